"""One cell of a table, read as a quantity, a number or a word."""

import contextlib
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any, TypeVar

from sidesway.cases.reading.numbers import DecimalMark, is_fraction, plain_number, split_number
from sidesway.cases.reading.problems import folded
from sidesway.cases.reading.quantities import Kind, number_and_unit, unit_factor
from sidesway.models.errors import Invalid

T = TypeVar("T")
BLANK = ("", "-", "–", "—", "n/a", "na", "null")
A_LIST = "holds a list, but this table has a row for each value"


@dataclass(frozen=True)
class Cell:
    name: str
    """What a message calls it."""
    value: Any
    unit: str
    """That of its column, which holds unless the cell states its own."""
    mark: DecimalMark

    @property
    def swept(self) -> Any:
        """A list for a sweep, such as "[4, 8, 16] ksi" or "4 | 8 | 16". Any other value is as it was written."""
        if not isinstance(self.value, str):
            return self.value
        match = re.fullmatch(r"\[(.*)\](.*)", self.value)
        items, unit = (match[1], match[2]) if match else (self.value, "")
        if not match and "|" not in items:
            return self.value
        separator = next((mark for mark in ("|", ";", ", ") if mark in items), ",")
        return [f"{item.strip()} {unit.strip()[:30]}".strip() for item in items.split(separator) if item.strip()]

    @contextlib.contextmanager
    def _reading(self) -> Iterator[None]:
        if isinstance(self.swept, list):
            raise Invalid((self.name, A_LIST))
        try:
            yield
        except ValueError as error:
            raise Invalid((self.name, str(error))) from None

    def quantity(self, kind: Kind, usual_unit: str = "") -> tuple[float, str]:
        """Its size in kip and inch, which may be negative, and the unit that it was in. Only a zero may have none."""
        with self._reading():
            number, unit = number_and_unit(self.value, kind, self.unit or usual_unit, self.mark)
            size = number * unit_factor(unit, kind) if unit else 0.0
            if abs(size) > 1e12 or 0 < abs(size) < 1e-30:
                raise ValueError(f"{self.value!r} is not a plausible {kind}")
        return size, unit

    @property
    def is_percentage(self) -> bool:
        return self.unit == "%" or str(self.value).endswith("%")

    def number(self, ratio: bool = False) -> float:
        """Only a `ratio` may be a fraction, since 1/2 may as well be two values."""
        with self._reading():
            if is_fraction(self.value) and not ratio:
                raise ValueError(f"{self.value!r} may be two values; give one, as a decimal")
            number, rest = split_number(self.value, self.mark)
            if rest != "%":
                number = plain_number(self.value, self.mark)
        return number / 100 if self.is_percentage else number

    @property
    def spelling(self) -> str:
        """Without what people vary freely. A spreadsheet stores a typed 1 as 1.0."""
        return folded(str(self.value)).removesuffix(".0")

    def word(self, meanings: Mapping[str, T], expected: str) -> T:
        with self._reading():
            if (word := self.spelling) not in meanings:
                raise ValueError(f"should be {expected}, not {self.value!r}")
        return meanings[word]
