"""Tables of laboratory tests, as their compilers save them."""

from pathlib import Path
from typing import Any

from sidesway.cases.reading.problems import warn
from sidesway.cases.reading.reader import read_tables
from sidesway.cases.reading.tables import SUMMARY, Table
from sidesway.cases.specimens import loads, sections
from sidesway.cases.specimens.concrete import CUBE_FACTOR, CubeFactor
from sidesway.cases.specimens.headings import LABELS, TESTS
from sidesway.cases.specimens.layout import Answers, Asked, layout_of
from sidesway.cases.specimens.questions import questions
from sidesway.cases.specimens.row import Row
from sidesway.cases.specimens.specimen import Specimen
from sidesway.cases.specimens.words import axes_of
from sidesway.models.errors import InputError, Invalid, look_up

UNITS = {
    "si": {"length": "mm", "stress": "MPa", "force": "kN", "moment": "kN m"},
    "us": {"length": "in", "stress": "ksi", "force": "kip", "moment": "kip in"},
}


class Reader:
    """Gathers the specimens of several tables, with an account of how each was understood."""

    def __init__(self, cube_factor: CubeFactor = CUBE_FACTOR, units: str | None = None, columns: Answers = ()) -> None:
        self.cube_factor, self.units = cube_factor, look_up("unit system", units, UNITS) if units else {}
        self.asked = Asked.of(columns)
        self.headings: list[str] = []
        self.specimens: list[Specimen] = []
        self.accounts: list[str] = []

    def _fields(self, row: Row, doubts: list[str]) -> dict[str, Any]:
        if fault := row.layout.table.faults.get(row.row.number):
            raise Invalid(("row", fault))
        if row.text("units"):
            row.choice("units", UNITS)
        if summary := next((cell for cell in row.cells[:3] if SUMMARY.fullmatch(str(cell))), None):
            raise Invalid(("row", f"is headed {summary!r}, so it is taken for no specimen"))
        load = loads.loading(row, doubts)
        section, angle = sections.section(row, bool(load.get("e") or load.get("is_beam")), self.cube_factor, doubts)
        doubts += sections.oddities(row, section, load.get("L"))
        return {**load, "section": section, "angle": angle, "doubts": "; ".join(doubts)}

    def _read_table(self, table: Table, name: str) -> None:
        self.headings += filter(None, table.header)
        layout = layout_of(table, self.asked)
        if unanswered := questions(layout, self.units, size_counts=self.cube_factor == "en1992"):
            raise InputError(*(f"{table.place}: {question}" for question in unanswered))
        self.accounts.append(layout.describe(self.units))
        axes, messages = axes_of(layout.cells(layout.columns["axis"]) if "axis" in layout.columns else []), []
        for read in table.rows:
            number, units = read.number, UNITS.get(layout.system_of(read.cells), self.units)
            row, doubts = Row(layout, read, units, axes), list[str]()
            fields: dict[str, Any] = {"family": sections.family(row), "is_beam": "Pexp" not in layout.columns}
            try:
                fields |= self._fields(row, doubts)
            except Invalid as error:
                fields["problem"] = ": ".join(error.problems[0])
            messages += [f"{table.place}, row {number}: {doubt}" for doubt in doubts]
            author, year, label, tags = map(row.label, LABELS)
            self.specimens.append(Specimen(name, number, author, year, label, tags, **fields))
        warn(messages)

    def read(self, source: Any) -> None:
        """One specimen for every row of a file or a DataFrame, readable or not."""
        problems: list[str] = []
        for table in read_tables(source, TESTS.knowing(self.asked.fields.values())):
            try:
                name = source.name + table.place.removeprefix(str(source)) if isinstance(source, Path) else table.place
                self._read_table(table, name)
            except InputError as error:
                problems += error.problems
        if problems:
            raise InputError(*problems)


def read_specimens(path: Path, cube_factor: CubeFactor = CUBE_FACTOR) -> list[Specimen]:
    (reader := Reader(cube_factor)).read(path)
    return reader.specimens
