"""One row of a schedule, by the meanings of its headings."""

from sidesway.cases.entries.section_table import SECTION_TERMS
from sidesway.cases.reading.cells import Cell
from sidesway.cases.reading.numbers import normalised
from sidesway.cases.reading.quantities import FILE_UNITS, Kind, rounded
from sidesway.cases.schedule.headings import Headings, Key

_OF_SYSTEM = {"si": FILE_UNITS["si"] | {"force": "kN", "moment": "kN·m"}, "us": FILE_UNITS["us"] | {"force": "kip"}}
"""An American moment is as often in kip·ft as in kip·in, so it needs its unit."""


class Cells:
    """Also gathers what was assumed in reading them, which of them were used, and the units that they are in."""

    def __init__(self, given: dict[Key, Cell], system: str | None, headings: Headings) -> None:
        self.given, self.system, self.headings = given, system, headings
        self.used: set[Key] = set()
        self.assumed: list[str] = []
        self.doubts: list[tuple[str, str]] = []
        """Warnings, each with its heading. The row's results carry them too."""
        self.units: dict[str, str] = {}
        self.not_modelled = ""
        """Why neither the code nor the model can be applied to the row."""

    def get(self, field: str, axis: str = "", end: str = "") -> Cell | None:
        self.used.add(key := Key(field, axis, end))
        return self.given.get(key)

    def key_about(self, axis: str, field: str, end: str = "") -> Key:
        """That of the cell for this axis, or else of the one for both."""
        return key if (key := Key(field, axis, end)) in self.given else Key(field, "", end)

    def about(self, axis: str, field: str, end: str = "") -> Cell | None:
        return self.get(*self.key_about(axis, field, end))

    def of_field(self, *fields: str) -> list[tuple[Key, Cell]]:
        return [(key, cell) for key, cell in self.given.items() if key.field in fields]

    def with_unit(self, cell: Cell, kind: Kind) -> tuple[float, str]:
        """The cell's value in kip and inch, which may be negative, and the unit that it was in."""
        size, unit = cell.quantity(kind, _OF_SYSTEM[self.system].get(kind, "") if self.system else "")
        if unit:
            self.units.setdefault(kind, unit)
        by_system = kind == "moment" and size and not cell.unit and unit not in normalised(str(cell.value))
        if by_system and (force := self.units.get("force", "kN")).lower() != "kn":
            self.doubts.append((cell.name, f"has no unit, so it was read in {unit}, although the load is in {force}"))
        return rounded(size), unit

    def quantity(self, cell: Cell, kind: Kind) -> float:
        return self.with_unit(cell, kind)[0]

    def took_default(self, fields: tuple[str, ...], axes: tuple[str, ...], taken_as: str) -> None:
        """A default that may be unsafe. Where the table has a place for the value, it may have been forgotten."""
        names = [name for key, name in self.headings.names.items() if key.field in fields and key.axis in axes]
        if names:
            self.doubts.append((names[0], f"is empty, so it was taken as {taken_as}"))

    def doubt_the_unused(self) -> None:
        """The reader of sections accounts for their cells itself."""
        unused = (key for key in self.given if key not in self.used and key.field not in SECTION_TERMS)
        self.doubts += [(self.given[key].name, "has no effect on this row") for key in unused]
