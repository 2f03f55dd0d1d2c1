"""Whether each cell stands under its own heading. A separator too many or too few moves all those after it."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import replace
from statistics import median

from sidesway.cases.reading.problems import shortened
from sidesway.cases.reading.tables import Row, Table, is_bare_number
from sidesway.cases.reading.workbooks import Cells

FAR_SMALLER = 30
"""A number that has lost its thousands is far smaller than the others of its column, by about this factor or more."""


def _split_thousands(cells: Cells, table: Table) -> dict[int, str]:
    """The pairs of cells that may be one number, such as 1,050, by the column in which each starts."""
    return {
        at: f"{cells[at]},{cells[at + 1]}"
        for at in range(min(len(cells) - 1, len(table.header)))
        if table.numeric[at] and re.fullmatch(r"-?[1-9]\d{0,2}", cells[at])
        # A label may have leading zeros of its own.
        if re.match(r"\d{3}($|\.\d| )", cells[at + 1]) and not any(table.labels[at + 1 : at + 2])
    }


def _usual_sizes(table: Table) -> dict[int, float]:
    """Of each column's plain numbers: the middle one of their larger half."""
    found = {}
    for at in (at for at, numeric in enumerate(table.numeric) if numeric):
        sizes = sorted(abs(float(text)) for text in table.texts(at) if re.fullmatch(r"-?\d{1,12}(\.\d+)?", text))
        found[at] = median(sizes[len(sizes) // 2 :] or [0.0])
    return found


def _fault(cells: Cells, table: Table, split: Mapping[int, str], is_ragged: bool) -> str:
    width, strict = len(table.header), table.vocabulary.strict
    count, wider = f"has {len(cells)} cells, but the header has {width}", len(cells) > width
    spilt = any(is_bare_number(cells[at]) for at in table.note_columns if at < len(cells))
    # A compiler's last column is often a note with commas of its own.
    if not strict and wider and width - 1 in table.note_columns and cells[width - 1] != "" and not spilt:
        return ""
    if surely := [text for text in split.values() if ",0" in text]:
        return f"{count}: " * wider + f"{surely[0]} is split in two by its comma; delete that"
    if extra := [at for at in range(width, len(cells)) if cells[at] != ""]:
        cause = f"{shortened(str(cells[extra[0]]), 60)!r} has no heading; is a decimal comma unquoted?"
        return f"column {extra[0] + 1}: {cause} The row {count}"
    if wider and (spilt or (is_ragged and strict)):
        return f"{count}; is there a comma in a number, or a separator too many?"
    return ""


def _doubts(cells: Cells, table: Table, split: Mapping[int, str], usual: Mapping[int, float]) -> Iterator[str]:
    width, unread = len(table.header), table.unread
    for at, text in split.items():
        is_load, size = table.terms[at][0].kind in ("force", "moment"), abs(int(cells[at]))
        has_room = len(cells) > width or unread[-1]
        if FAR_SMALLER * size < usual[at] or (is_load and size < 10 and has_room):
            yield f"{text!r} was read as two cells, not as one number"
    if table.vocabulary.strict and any(
        name and not unread[at] for at, name in enumerate(table.names) if at >= len(cells)
    ):
        yield f"has {len(cells)} cells, but the header has {width}, so the last were taken as empty"


def _stray_numbers(table: Table) -> Iterator[str]:
    """A number among words or blanks may have slipped there. Many may refer to a list, so they get one warning."""
    for at in table.note_columns if table.vocabulary.strict else ():
        numbers = [row for row in table.rows if is_bare_number(row.cells[at]) and row.number not in table.faults]
        if len(numbers) > 1 and 2 * len(numbers) >= len(table.texts(at)):
            yield f"{table.place}: {table.names[at]}: holds numbers, which are not read; is that its right heading?"
            continue
        for row in numbers:
            cause = f"holds only the number {row.cells[at]}, which is not read; has it slipped from another column?"
            yield f"{table.place}, row {row.number}: {table.names[at]}: {cause}"


def aligned(typed: Table, delimiter: str) -> tuple[Table, list[str]]:
    """The table with a cell under each heading and with its `faults`, and the warnings about its other rows."""
    width, is_ragged = len(typed.header), len({len(row.cells) for row in typed.rows}) > 1
    table = replace(typed, rows=[Row(number, cells + [""] * (width - len(cells))) for number, cells in typed.rows])
    usual, doubts = _usual_sizes(table) if delimiter == "," else {}, []
    for number, cells in typed.rows:
        split = _split_thousands(cells, table) if delimiter == "," else {}
        if fault := _fault(cells, table, split, is_ragged):
            table.faults[number] = fault
        else:
            doubts += [f"{table.place}, row {number}: {text}" for text in _doubts(cells, table, split, usual)]
    return table, [*doubts, *_stray_numbers(table)]
