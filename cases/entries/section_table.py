"""Sections as the rows of a CSV or xlsx table, or of a DataFrame."""

import re
from collections.abc import Container
from pathlib import Path
from typing import Any

from sidesway.cases.entries.sections import SECTION_ENTRIES
from sidesway.cases.entries.sweeps import Written, canonical
from sidesway.cases.reading.quantities import FILE_UNITS, Notation
from sidesway.cases.reading.tables import BLANK, REMARKS, Known, Table, from_data_frame, read_tables
from sidesway.models.errors import InputError

_KEYS = {canonical(name) for model in SECTION_ENTRIES.values() for name in model.model_fields} | {"type", "units"}
_NEEDED = {"id": "id, a name for each", "type": f"type, one of {', '.join(SECTION_ENTRIES)}"}


def is_section_key(name: str) -> bool:
    return canonical(name) in _KEYS


def _as_list(cell: Any) -> Any:
    """ "[4, 8, 16] ksi" and "4 | 8 | 16" are sweeps."""
    if not isinstance(cell, str):
        return cell
    match = re.fullmatch(r"\[(.*)\](.*)", cell)
    items, unit = (match[1], match[2]) if match else (cell, "")
    if not match and "|" not in cell:
        return cell
    separator = next((mark for mark in ("|", ";", ", ") if mark in items), ",")
    return [f"{item.strip()} {unit.strip()}".strip() for item in items.split(separator) if item.strip()]


def one_table(source: Any, known: Known, what: str, example: str) -> Table:
    """From a file or a DataFrame. `what` names the argument, and `example` is of its headings."""
    if not isinstance(source, str | Path):
        if not hasattr(source, "columns"):
            raise InputError(f"{what}: must be the path of a table or a DataFrame, not {type(source).__name__}")
        return from_data_frame(source, known)
    first, *others = tables = read_tables(Path(source), known, example)
    if others:
        names = ", ".join(table.place.rpartition(", sheet ")[2] for table in tables)
        raise InputError(f"{source}: sheets {names} each hold a table; keep one")
    return first


def read_section_table(source: Any, system: str | None) -> tuple[list[Written], list[str]]:
    return written_rows(one_table(source, is_section_key, "sections", "id, type, D [mm], Fy [MPa]"), system)


def written_rows(table: Table, system: str | None, texts: Container[str] = ()) -> tuple[list[Written], list[str]]:
    """The rows, and the faults in the table's form. `system` holds where a row states none.

    `texts` names the columns, besides the id and the remarks, that are taken as they are written.
    """
    keys = [canonical(name) for name in table.names]
    if missing := [text for name, text in _NEEDED.items() if name not in keys]:
        raise InputError(f"{table.place}: has no column {'; and none '.join(missing)}")
    if not table.rows:
        raise InputError(f"{table.place}: has a header but no sections")
    entries, problems = [], []
    for number, cells in table.rows:
        place, row_system = f"{table.place}, row {number}", system
        fields: dict[str, Any] = {}
        column_units = {}
        for column, cell in enumerate(cells):
            name, key = (table.names[column], keys[column]) if column < len(keys) else ("", "")
            text = key in ("id", *REMARKS) or name in texts
            if cell == "" or (not text and str(cell).lower() in BLANK):
                continue
            if not name:
                problems.append(f"{place}: column {column + 1}: {cell!r} has no heading; is a decimal comma unquoted?")
            elif name in fields:
                problems.append(f"{place}: {name}: is given twice")
            elif key == "units":
                row_system = str(cell).lower()
            else:
                fields[name], column_units[name] = cell if text else _as_list(cell), table.units[column]
        if row_system not in (None, *FILE_UNITS):
            problems.append(f"{place}: units: should be 'us' or 'si', not {row_system!r}")
        else:
            entries.append(Written(place, fields, Notation(row_system, table.decimal_mark, column_units)))
    return entries, problems
