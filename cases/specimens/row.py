"""The cells of one row of a table of tests."""

import math
import re
from dataclasses import dataclass
from typing import TypeVar

from sidesway.cases.reading.numbers import split_number
from sidesway.cases.reading.problems import folded
from sidesway.cases.reading.quantities import unit_factor
from sidesway.cases.reading.tables import BLANK
from sidesway.cases.reading.workbooks import Cells
from sidesway.cases.specimens.headings import FIELDS
from sidesway.cases.specimens.layout import Layout
from sidesway.models.sections.reinforcement import US_BARS
from sidesway.models.sections.section import Axis

T = TypeVar("T")


class Unreadable(Exception):
    def __init__(self, field: str, cause: object) -> None:
        super().__init__(f"{field}: {cause}")


@dataclass(frozen=True)
class Row:
    layout: Layout
    cells: Cells
    units: dict[str, str]
    """The unit of each kind of quantity, for the columns that state none."""
    axes: dict[str, Axis]

    def text(self, name: str) -> str:
        column = self.layout.columns.get(name)
        text = self.layout.constants.get(name, "") if column is None else str(self.cells[column])
        return "" if text.lower() in BLANK else text

    def cell(self, name: str) -> object:
        """As it is stored, so that a spreadsheet's number is not read again as text."""
        return self.cells[self.layout.columns[name]] if name in self.layout.columns else self.text(name)

    def is_filled(self, name: str) -> bool:
        """Compilers also write 0 for what does not apply."""
        return bool(self.text(name).strip("0.,"))

    def label(self, name: str) -> str:
        """A spreadsheet or a DataFrame may hold the year 2001, or the specimen 7, as 2001.0 and 7.0."""
        stored = self.cells[self.layout.columns[name]] if name in self.layout.columns else ""
        whole = name == "year" or isinstance(stored, float)
        return re.sub(r"^(\d+)[.,]0+$", r"\1", self.text(name)) if whole else self.text(name)

    def unit(self, name: str) -> str:
        """The unit of this field's cell, if the cell states none itself."""
        layout = self.layout
        beside = str(self.cells[layout.unit_columns[name]]) if name in layout.unit_columns else ""
        return beside or layout.table.units[layout.columns[name]] or self.units.get(str(FIELDS[name].kind), "")

    def choice(self, name: str, options: dict[str, T]) -> T:
        if folded(self.text(name)) not in options:
            raise Unreadable(name, f"{self.text(name)!r} is not one of {', '.join(filter(None, options))}")
        return options[folded(self.text(name))]

    def signed(self, name: str) -> float:
        if not self.text(name):
            raise Unreadable(name, "is missing")
        layout, kind = self.layout, FIELDS[name].kind or "length"
        try:
            number, unit = split_number(self.cells[layout.columns[name]], layout.table.decimal_mark)
            unit = unit or self.unit(name)
            if number and not unit:
                raise ValueError("has no unit")
            if match := re.fullmatch("ratio([dhb])", folded(unit)):
                if kind != "length" or name in ("D", "H", "B"):
                    raise ValueError(f"cannot be in {unit}")
                return number * self.size(match[1].upper())
            return number and number * unit_factor(unit, kind)
        except ValueError as error:
            raise Unreadable(name, error) from None

    def size(self, name: str) -> float:
        if not 1e-6 < (value := self.signed(name)) < 1e9:
            raise Unreadable(name, f"must be a plausible {FIELDS[name].kind} above zero, not {self.text(name)!r}")
        return value

    def measured(self, name: str) -> float | None:
        """Compilers also write 0 for what was not measured."""
        return abs(self.signed(name)) or None if self.text(name) else None

    def bar(self, name: str) -> tuple[float, float]:
        """Diameter and area."""
        if (match := re.fullmatch(r"#(\d+)", self.text(name))) and int(match[1]) in US_BARS:
            return US_BARS[int(match[1])]
        return self.size(name), math.pi * self.size(name) ** 2 / 4
