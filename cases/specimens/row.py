"""The cells of one row of a table of tests."""

import math
import re
from dataclasses import dataclass, replace
from typing import TypeVar

from sidesway.cases.reading import tables
from sidesway.cases.reading.cells import BLANK, Cell
from sidesway.cases.reading.problems import folded
from sidesway.cases.reading.workbooks import Cells
from sidesway.cases.specimens.headings import FIELDS
from sidesway.cases.specimens.layout import Layout
from sidesway.models.errors import Invalid
from sidesway.models.sections.reinforcement import US_BARS
from sidesway.models.sections.section import Axis

T = TypeVar("T")


@dataclass(frozen=True)
class Row:
    layout: Layout
    row: tables.Row
    units: dict[str, str]
    """The unit of each kind of quantity, for the columns that state none."""
    axes: dict[str, Axis]

    @property
    def cells(self) -> Cells:
        return self.row.cells

    def text(self, name: str) -> str:
        column = self.layout.columns.get(name)
        text = self.layout.constants.get(name, "") if column is None else str(self.cells[column])
        return "" if text.lower() in BLANK else text

    def cell(self, name: str) -> Cell:
        """With the unit that holds unless it states its own."""
        table, columns = self.layout.table, self.layout.columns
        if not self.text(name):
            raise Invalid((name, "is missing"))
        cell = table.cell(self.row, columns[name]) if name in columns else Cell(name, self.text(name), "", "point")
        assert cell is not None
        return replace(cell, name=name, unit=cell.unit or self.units.get(str(FIELDS[name].kind), ""))

    def is_filled(self, name: str) -> bool:
        """Compilers also write 0 for what does not apply."""
        return bool(self.text(name).strip("0.,"))

    def label(self, name: str) -> str:
        """A spreadsheet or a DataFrame may hold the year 2001, or the specimen 7, as 2001.0 and 7.0."""
        stored = self.cells[self.layout.columns[name]] if name in self.layout.columns else ""
        whole = name == "year" or isinstance(stored, float)
        return re.sub(r"^(\d+)[.,]0+$", r"\1", self.text(name)) if whole else self.text(name)

    def choice(self, name: str, options: dict[str, T]) -> T:
        if folded(self.text(name)) not in options:
            raise Invalid((name, f"{self.text(name)!r} is not one of {', '.join(filter(None, options))}"))
        return options[folded(self.text(name))]

    def signed(self, name: str) -> float:
        cell, kind = self.cell(name), FIELDS[name].kind or "length"
        if match := re.fullmatch("ratio([dhb])", folded(cell.unit)):
            if kind != "length" or name in ("D", "H", "B"):
                raise Invalid((name, f"cannot be in {cell.unit}"))
            return cell.number(ratio=True) * self.size(match[1].upper())
        return cell.quantity(kind)[0]

    def size(self, name: str) -> float:
        if not 1e-6 < (value := self.signed(name)) < 1e9:
            raise Invalid((name, f"must be a plausible {FIELDS[name].kind} above zero, not {self.text(name)!r}"))
        return value

    def measured(self, name: str) -> float | None:
        """Compilers also write 0 for what was not measured."""
        return abs(self.signed(name)) or None if self.text(name) else None

    def bar(self, name: str) -> tuple[float, float]:
        """Diameter and area."""
        if (match := re.fullmatch(r"#(\d+)", self.text(name))) and int(match[1]) in US_BARS:
            return US_BARS[int(match[1])]
        return self.size(name), math.pi * self.size(name) ** 2 / 4
