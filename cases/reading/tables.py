"""Tables from CSV, xlsx or a DataFrame, wherever their header is."""

import csv
import io
import re
import warnings
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from sidesway.cases.reading.files import decoded, plain_spaces, read_bytes
from sidesway.cases.reading.numbers import DecimalMark, detect_decimal_mark
from sidesway.cases.reading.problems import some_of
from sidesway.cases.reading.quantities import is_unit
from sidesway.cases.reading.workbooks import Cells, Sheet, check_size, sheets
from sidesway.models.errors import InputError, InputWarning

HEADER_SEARCH_ROWS = 50
LEAST_HEADINGS = 3
REMARKS = ("note", "notes", "comment", "comments", "remark", "remarks", "description")
BLANK = ("", "-", "–", "—", "n/a", "na", "null")
_PLAIN_BRACKETS = str.maketrans("（）［］【】", "()[][]")
Known = Callable[[str], bool]
"""Whether a name, without its unit, is one of the reader's."""


@dataclass(frozen=True)
class Table:
    place: str
    """The file, and the sheet where it holds several tables."""
    header: list[str]
    names: list[str]
    units: list[str]
    """Of each column, from its heading or from the row below; "" where it has none."""
    rows: list[tuple[int, Cells]]
    """Each row's number in the file and its trimmed cells, at least one for each heading; "" where empty."""
    decimal_mark: DecimalMark
    notes: list[str]
    """The lines above the header, and those that are commented out with #."""


def name_and_unit(heading: str, known: Known) -> tuple[str, str]:
    """Split a heading such as "D [mm]", "D (mm)", "D, mm" or "D_mm"."""
    heading = heading.translate(_PLAIN_BRACKETS)
    if match := re.fullmatch(r"([^\[(]*?)\s*[\[(]\s*(.*?)\s*[\])]", heading[:200], flags=re.DOTALL):
        pieces = re.split(r"[\])]\s*[\[(]|,\s*", match[2])
        if len(pieces) == 2 and sum(map(is_unit, pieces)) == 1:
            # The other piece qualifies the name, as in "fc (cube) (MPa)" and "fc (MPa, cube)".
            qualifier, unit = sorted(pieces, key=is_unit)
            return f"{match[1]} {qualifier}", unit
        return match[1], match[2]
    match = re.fullmatch(r"(.+?)[\s,_/]+([^\s_]+)", heading[:200])
    if not known(heading) and match and known(match[1]) and is_unit(match[2]):
        return match[1], match[2]
    return heading, ""


def _trimmed(cell: Any) -> Any:
    return (
        plain_spaces(cell).strip().strip("\u200b\ufeff").strip()
        if isinstance(cell, str)
        else ""
        if cell is None
        else cell
    )


def _header(grid: list[Cells], known: Known) -> tuple[int, int]:
    """The most known headings in any one of the first rows, and that row's index."""
    rows = grid[:HEADER_SEARCH_ROWS]
    names = [{name_and_unit(str(_trimmed(cell)), known)[0] for cell in row if cell} for row in rows]
    scores = [sum(map(known, row)) for row in names]
    return (max(scores), scores.index(max(scores))) if scores else (0, 0)


def _is_free_text(name: str) -> bool:
    return name.casefold().startswith(("ref", "source", "author", "spec")) or name.casefold() in (
        "id",
        "name",
        "tags",
        *REMARKS,
    )


def _is_comment(row: Cells) -> bool:
    return bool(row) and str(row[0])[:1] == "#" and not any(row[1:])


def _table(place: str, grid: list[Cells], at: int, known: Known, semicolons: bool = False) -> Table:
    grid = [[_trimmed(cell) for cell in row] for row in grid]
    header = [str(cell) for cell in grid[at]]
    rows = [
        (number, row + [""] * (len(header) - len(row)))
        for number, row in enumerate(grid[at + 1 :], start=at + 2)
        if row != grid[at] and any(cell != "" for cell in row) and not _is_comment(row)
    ]
    names, units = map(list, zip(*(name_and_unit(heading, known) for heading in header), strict=True))
    below = [str(cell).strip("[]()") for cell in rows[0][1]] if rows else []
    # A number rules the row out at once, where asking whether its other cells are units would load Pint.
    if (
        below
        and not any(cell[:1].isdigit() for cell in below)
        and all(cell in BLANK or is_unit(cell) for cell in below)
    ):
        units = [unit or ("" if cell in BLANK else cell) for unit, cell in zip(units, below, strict=False)]
        rows = rows[1:]
    read = [column for column, name in enumerate(names) if known(name) and not _is_free_text(name)]
    texts = [row[column] for _, row in rows for column in read if isinstance(row[column], str)]
    lines = (" ".join(map(str, row)).split() for row in (*grid[:at], *filter(_is_comment, grid[at + 1 :])))
    notes = [" ".join(words) for words in lines if words]
    return Table(place, header, names, units, rows, detect_decimal_mark(texts, semicolons), notes)


def _from_text(path: Path, text: str, known: Known) -> Iterator[Table]:
    check_size(path, text.count("\n"))

    def split(delimiter: str, most: int | None = None) -> list[Cells]:
        try:
            grid = []
            for row in csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True):
                grid.append(row)
                check_size(path, len(grid), len(row))
                if len(grid) == most:
                    break
            return grid
        except csv.Error as error:
            raise InputError(f"{path}: is not a readable table: {error}") from None

    headers = {delimiter: _header(split(delimiter, HEADER_SEARCH_ROWS), known) for delimiter in ",;\t|"}
    delimiter = max(headers, key=lambda mark: headers[mark][0])
    if headers[delimiter][0] >= LEAST_HEADINGS:
        yield _table(str(path), split(delimiter), headers[delimiter][1], known, semicolons=delimiter == ";")


def _warn(message: str) -> None:
    warnings.warn(message, InputWarning, stacklevel=3)


def _from_sheet(place: str, sheet: Sheet, at: int, known: Known) -> Table:
    """A merged cell counts for every row and column that it covers, as it appears to."""
    if empty := [cell.coordinate for cell in sheet.uncalculated if cell.row > at]:
        advice = "open the file in a spreadsheet and save it, or type the values"
        raise InputError(f"{place}: {some_of('cell', empty)}: a formula has no stored value; {advice}")
    merged = [block for block in sheet.merged if block.min_row > at + 1 and block.min_row <= len(sheet.grid)]
    for block in merged:
        for row in sheet.grid[block.min_row - 1 : block.max_row]:
            for column in range(block.min_col - 1, min(block.max_col, len(row))):
                row[column] = sheet.grid[block.min_row - 1][block.min_col - 1]
    table = _table(place, sheet.grid, at, known)
    if merged:
        _warn(f"{place}: {some_of('range', sorted(map(str, merged)))}: merged; each cell was given the value shown")
    hidden_rows = sorted({number for number, _ in table.rows} & set(sheet.hidden_rows))
    hidden_columns = [name for column, name in enumerate(table.header, 1) if name and column in sheet.hidden_columns]
    for kind, hidden in (("row", hidden_rows), ("column", hidden_columns)):
        if hidden:
            _warn(f"{place}: {some_of(kind, hidden)}: hidden, but read; delete what should be left out")
    return table


def _from_workbook(path: Path, data: bytes, known: Known) -> Iterator[Table]:
    found, passed_over = [], []
    for sheet in sheets(path, data):
        score, at = _header(sheet.grid, known)
        if score >= LEAST_HEADINGS and not sheet.hidden:
            found.append((sheet, at))
        elif sheet.grid:
            passed_over.append(repr(sheet.name))
    if passed_over and found:
        _warn(f"{path}: {some_of('sheet', passed_over)}: not read, being hidden or without known headings")
    for sheet, at in found:
        yield _from_sheet(f"{path}, sheet {sheet.name!r}" if len(found) > 1 else str(path), sheet, at, known)


def read_tables(path: Path, known: Known, example: str) -> list[Table]:
    """That of a CSV file, or one for each sheet of a workbook. The header is the row with the most known headings."""
    data = read_bytes(path)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(f"{path}: is an old or encrypted Excel file; save it as xlsx or CSV")
    workbook = data.startswith(b"PK\x03\x04")
    if tables := list(_from_workbook(path, data, known) if workbook else _from_text(path, decoded(path, data), known)):
        return tables
    raise InputError(f"{path}: has no header row with headings such as {example}")


def from_data_frame(frame: Any, known: Known) -> Table:
    """Its rows are counted from 0, and an index with a known name is a column."""
    place = "DataFrame"
    check_size(place, *frame.shape)
    if frame.index.name and known(str(frame.index.name)) and frame.index.name not in frame:
        frame = frame.reset_index()
    if frame.columns.empty:
        raise InputError(f"{place}: has no columns")
    cells = frame.astype(object).where(frame.notna(), None).to_numpy().tolist()
    table = _table(place, [list(frame.columns), *plain(cells)], 0, known)
    return replace(table, rows=[(number - 2, row) for number, row in table.rows])


def plain(value: Any) -> Any:
    """With lists and numbers in place of tuples, ranges and NumPy's types, as TOML would give them."""
    if isinstance(value, dict):
        return {str(key): plain(item) for key, item in value.items() if item is not None}
    if isinstance(value, list | tuple | range):
        return [plain(item) for item in value]
    if isinstance(value, Path):
        return str(value)
    return value.tolist() if hasattr(value, "tolist") else value
