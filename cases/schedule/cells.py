"""One row of a schedule, by the meanings of its headings."""

import contextlib
import re
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple, TypeVar

from sidesway.cases.entries.sweeps import Written
from sidesway.cases.reading.numbers import plain_number, split_number
from sidesway.cases.reading.problems import folded
from sidesway.cases.reading.quantities import FILE_UNITS, Kind, unit_factor
from sidesway.cases.schedule.headings import Heading
from sidesway.models.errors import Invalid

T = TypeVar("T")
A_LIST = "holds a list, but a schedule has a row for each column and combination"
_OF_SYSTEM = {"si": {"force": "kN", "moment": "kN·m"}, "us": {"force": "kip"}}
"""An American moment is as often in kip·ft as in kip·in, so it needs its unit."""
_EXAMPLE = {"force": "[kN] or [kip]", "moment": "[kNm] or [kip-ft]", "length": "[m] or [ft]"}


class Cell(NamedTuple):
    name: str
    value: Any


class Cells:
    """Also gathers what was assumed in reading them, and the units that they were written in."""

    def __init__(self, written: Written, headings: Mapping[str, Heading]) -> None:
        self.written, self.headings = written, headings
        self._cells = {headings[name][:3]: Cell(name, value) for name, value in written.fields.items()}
        self.assumed: list[str] = []
        self.warnings: list[tuple[str, str]] = []
        self.units: dict[str, str] = {}
        self.doubts: list[str] = []
        """Warnings that the row's results must carry too."""
        self.not_modelled = ""
        """Why neither the code nor the model can be applied to the row."""

    def get(self, field: str, axis: str = "", end: str = "") -> Cell | None:
        return self._cells.get((field, axis, end))

    def about(self, axis: str, field: str, end: str = "") -> Cell | None:
        """The cell for this axis, or else the one for both."""
        return self.get(field, axis, end) or self.get(field, "", end)

    def of_field(self, *fields: str) -> list[tuple[Heading, Cell]]:
        return [(self.headings[cell.name], cell) for key, cell in self._cells.items() if key[0] in fields]

    @contextlib.contextmanager
    def _reading(self, cell: Cell) -> Iterator[None]:
        if isinstance(cell.value, list):
            raise Invalid((cell.name, A_LIST))
        try:
            yield
        except ValueError as error:
            raise Invalid((cell.name, str(error))) from None

    def quantity(self, cell: Cell, kind: Kind) -> float:
        """The cell's value in kip and inch, which may be negative."""
        notation = self.written.notation
        with self._reading(cell):
            number, unit = split_number(cell.value, notation.decimal_mark)
            if inches := re.fullmatch(r"(?:['’′]|ft)[ -]*(\d[^\"”′a-z]*)(?:[\"”]|′′|in)", unit):
                number, unit = number + plain_number(inches[1], notation.decimal_mark) / 12, "ft"
            usual = (FILE_UNITS[notation.system] | _OF_SYSTEM[notation.system]) if notation.system else {}
            unit = unit or notation.column_units.get(cell.name) or usual.get(kind, "")
            if not number and not unit:
                return 0.0
            if not unit:
                raise ValueError(f"{cell.value!r} has no unit; add one to the heading, such as {_EXAMPLE[kind]}")
            size = number * unit_factor(unit, kind)
            if abs(size) > 1e12 or 0 < abs(size) < 1e-30:
                raise ValueError(f"{cell.value!r} is not a plausible {kind}")
        self.units.setdefault(kind, unit)
        return float(f"{size:.12g}")

    def number(self, cell: Cell) -> float:
        with self._reading(cell):
            return plain_number(cell.value, self.written.notation.decimal_mark)

    def share(self, cell: Cell) -> Any:
        """A percentage as a fraction. Anything else is as it was written."""
        text = str(cell.value)
        if "%" not in (text[-1], self.written.notation.column_units.get(cell.name)):
            return cell.value
        return self.number(cell._replace(value=text.removesuffix("%"))) / 100

    def word(self, cell: Cell, meanings: Mapping[str, T], expected: str) -> T:
        with self._reading(cell):
            if (word := folded(str(cell.value)).removesuffix(".0")) not in meanings:
                raise ValueError(f"should be {expected}, not {cell.value!r}")
        return meanings[word]
