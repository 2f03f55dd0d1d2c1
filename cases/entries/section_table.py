"""Sections as the rows of a table. Their vocabulary is part of a schedule's, and of that of laboratory tests."""

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from sidesway.cases.entries.sections import SECTION_ENTRIES
from sidesway.cases.entries.sweeps import ALIASES, Written
from sidesway.cases.reading.cells import Cell
from sidesway.cases.reading.problems import folded, located, shortened
from sidesway.cases.reading.quantities import FILE_UNITS, Notation
from sidesway.cases.reading.reader import read_table
from sidesway.cases.reading.tables import Row, Table
from sidesway.cases.reading.vocabulary import REMARKS, Content, Term, Vocabulary
from sidesway.models.errors import InputError, Invalid
from sidesway.models.sections.types import SECTION_TYPES

_CONTENTS: dict[str, Content] = {
    **{name: "length" for kind in SECTION_TYPES.values() for name in kind.form.dimensions},
    **{name: "stress" for kind in SECTION_TYPES.values() for name in kind.form.stresses},
    **dict.fromkeys(("cover", "bar_size", "bar_positions", "tie_size", "tie_spacing"), "length"),
    **dict.fromkeys(("Fu", "Es", "Ec", "ft", "Fyr", "Fyt"), "stress"),
    **{"id": "label", "shape": "designation", "bars": "designation", "tie_legs": "number"},
}
_PLAINER = {
    "id": "column member mark columnid memberid columnmark columnname columnno element ref columnref",
    "shape": "section profile",
    "Fy": "steel steelgrade grade",
    "fc": "concrete concreteclass concretegrade",
    "bars": "rebar reinforcement",
}


def _term(name: str) -> Term:
    aliases = [alias for alias, meant in ALIASES.items() if meant == folded(name)]
    return Term(_CONTENTS.get(name, "word"), " ".join([name, *aliases, _PLAINER.get(name, "")]))


# Letter case is free, so one heading serves for a diameter `D` and a shape's depth `d`.
_NAMES = ["type", *(name for entry in SECTION_ENTRIES.values() for name in entry.model_fields if name != "d")]
SECTION_TERMS = {name: _term(name) for name in _NAMES}
SECTIONS = Vocabulary(
    SECTION_TERMS | {"units": Term("word", "units"), "remark": Term("remark", " ".join(REMARKS))},
    example="id, type, D [mm], Fy [MPa]",
)
NEEDED = {"id": "id, a name for each", "type": f"type, one of {', '.join(SECTION_ENTRIES)}"}


class Filled(NamedTuple):
    """A row's cells that are not blank, by their fields."""

    cells: dict[Any, Cell]
    system: str | None
    """The row's own `us` or `si`."""


def filled(table: Table, row: Row, fields: Mapping[int, Any]) -> Filled:
    """`fields` has that of each column whose cells are wanted. Raises Invalid for a fault in the row's form."""
    if row.number in table.faults:
        raise Invalid(("", table.faults[row.number]))
    if len(set(map(str, row.cells)) - {""}) == 1 and row.cells[0] != "" and not table.numeric[0]:
        cause = f"holds only {shortened(str(row.cells[0]), 60)!r}; if that is a title or a note, start it with #"
        raise Invalid(("", cause))
    cells, system, problems = dict[Any, Cell](), None, []
    for column, cell in ((column, table.cell(row, column)) for column in range(len(table.header))):
        if cell and not cell.name:
            problems.append(
                (f"column {column + 1}", f"{cell.value!r} has no heading; each column needs its own, in one row")
            )
        elif cell and table.keys[column] == "units":
            if (system := str(cell.value).lower()) not in FILE_UNITS:
                problems.append(("units", f"should be 'us' or 'si', not {system!r}"))
        elif cell and column in fields and cells.setdefault(fields[column], cell) is not cell:
            problems.append((cell.name, "is given twice"))
    if problems:
        raise Invalid(*problems)
    return Filled(cells, system)


def as_written(place: str, cells: Mapping[str, Cell], system: str | None) -> Written:
    """For the suites' own reader."""
    mark = next(iter(cells.values())).mark if cells else Notation.decimal_mark
    notation = Notation(system, mark, {name: cell.unit for name, cell in cells.items()})
    return Written(place, {name: cell.value if name == "id" else cell.swept for name, cell in cells.items()}, notation)


def missing(table: Table, needed: Mapping[str, str]) -> Iterator[str]:
    found = {meaning.field for name in table.names for meaning in table.vocabulary.meanings(name)}
    return (f"{table.place}: has no column {text}" for field, text in needed.items() if field not in found)


def read_section_table(source: Any, system: str | None) -> tuple[list[Written], list[str], str]:
    """The rows, the faults in their form, and an account of the table. `system` holds where a row states none."""
    table = read_table(source, SECTIONS, "sections")
    problems = [
        *missing(table, NEEDED),
        *located(table.place, ((table.names[at], cause) for at, cause in table.unit_faults())),
    ]
    if problems or not table.rows:
        raise InputError(*problems or [f"{table.place}: has a header but no sections"])
    # An unknown heading keeps its name, so that a row which fills it is told the nearest field of its own type.
    fields = {at: meant[0].field if meant else table.names[at] for at, meant in enumerate(table.meanings)}
    fields = {at: name for at, name in fields.items() if name != "remark" and at not in table.units_beside.values()}
    entries = []
    for row in table.rows:
        place = f"{table.place}, row {row.number}"
        try:
            cells, own = filled(table, row, fields)
            entries.append(as_written(place, cells, own or system))
        except Invalid as error:
            problems += located(place, error.problems)
    return entries, problems, f"{table.place}: {table.account(table.remarks)}"
