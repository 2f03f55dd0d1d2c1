"""The one reader of tables. It finds those in a CSV file, a workbook or a DataFrame, and loses no row in silence."""

import itertools
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from sidesway.cases.reading import delimited
from sidesway.cases.reading.files import decoded, plain, read_bytes
from sidesway.cases.reading.problems import folded, some_of, warn
from sidesway.cases.reading.sorting import LEAST_HEADINGS, Sorter, known_headings
from sidesway.cases.reading.tables import Table
from sidesway.cases.reading.vocabulary import Vocabulary
from sidesway.cases.reading.workbooks import Cells, Sheet, check_size, sheets
from sidesway.models.errors import InputError

HEADER_SEARCH_ROWS = 50
IN_MEMORY = "DataFrame"


def _best_header(grid: Sequence[Cells], vocabulary: Vocabulary) -> tuple[int, int]:
    """The most known headings in any one of the first rows, and that row's index."""
    scores = [known_headings(cells, vocabulary) for cells in grid[:HEADER_SEARCH_ROWS]]
    return (max(scores), scores.index(max(scores))) if scores else (0, 0)


def _from_text(path: Path, text: str, vocabulary: Vocabulary) -> list[Table]:
    def start(delimiter: str) -> list[Cells]:
        return list(itertools.islice(delimited.rows_of(path, text, delimiter), HEADER_SEARCH_ROWS))

    headers = {delimiter: _best_header(start(delimiter), vocabulary) for delimiter in delimited.DELIMITERS}
    delimiter = max(headers, key=lambda mark: headers[mark][0])
    score, at = headers[delimiter]
    if score < LEAST_HEADINGS:
        return []
    grid = delimited.whole_rows(path, text, delimiter, len(start(delimiter)[at]))
    return Sorter(str(path), vocabulary, delimiter, point_is_usual=delimiter == ",").tables(grid, at)


def _from_sheet(place: str, sheet: Sheet, at: int, vocabulary: Vocabulary) -> list[Table]:
    """A merged cell counts for every row and column that it covers, as it appears to."""
    if empty := [cell.coordinate for cell in sheet.uncalculated if cell.row > at]:
        advice = "open the file in a spreadsheet and save it, or type the values"
        raise InputError(f"{place}: {some_of('cell', empty)}: a formula has no stored value; {advice}")
    merged = [block for block in sheet.merged if block.min_row > at + 1 and block.min_row <= len(sheet.grid)]
    for block in merged:
        for row in sheet.grid[block.min_row - 1 : block.max_row]:
            for column in range(block.min_col - 1, min(block.max_col, len(row))):
                row[column] = sheet.grid[block.min_row - 1][block.min_col - 1]
    tables = Sorter(place, vocabulary).tables(sheet.grid, at)
    if merged:
        warn([f"{place}: {some_of('range', sorted(map(str, merged)))}: merged; each cell was given the value shown"])
    if sheet.commented:
        warn([f"{place}: {some_of('cell', sheet.commented)}: has a comment, which is not read"])
    for table in tables:
        rows = sorted({row.number for row in table.rows} & set(sheet.hidden_rows))
        columns = [name for column, name in enumerate(table.header, 1) if name and column in sheet.hidden_columns]
        struck = sorted({row.number for row in table.rows} & sheet.struck_rows)
        looks = ("row", rows, "hidden"), ("column", columns, "hidden"), ("row", struck, "struck through")
        advice = "but read; delete what should be left out"
        warn(f"{place}: {some_of(kind, found)}: {look}, {advice}" for kind, found, look in looks if found)
    return [replace(table, sheet=sheet.name) for table in tables]


def _from_workbook(path: Path, data: bytes, vocabulary: Vocabulary) -> Iterator[Table]:
    found, passed_over = [], []
    for sheet in sheets(path, data):
        score, at = _best_header(sheet.grid, vocabulary)
        if score >= LEAST_HEADINGS and not sheet.hidden:
            found.append((sheet, at))
        elif sheet.grid:
            passed_over.append(repr(sheet.name))
    if passed_over and found:
        warn([f"{path}: {some_of('sheet', passed_over, shown=None)}: not read, being hidden or without known headings"])
    for sheet, at in found:
        yield from _from_sheet(f"{path}, sheet {sheet.name!r}" if len(found) > 1 else str(path), sheet, at, vocabulary)


def _from_data_frame(frame: Any, vocabulary: Vocabulary) -> list[Table]:
    """Its rows are counted from 0, and each level of its index that has a known name is a column."""
    check_size(IN_MEMORY, *frame.shape)
    named = [name for name in frame.index.names if name is not None and name not in frame]
    if levels := [name for name in named if vocabulary.meanings(vocabulary.name_and_unit(str(name))[0])]:
        frame = frame.reset_index(levels)
    if not any(folded(str(name)) for name in frame.columns):
        raise InputError(f"{IN_MEMORY}: has no columns")
    cells = plain(frame.astype(object).where(frame.notna(), None).to_numpy().tolist())
    return Sorter(IN_MEMORY, vocabulary, point_is_usual=True, first_row=-1).tables(
        [list(map(str, frame.columns)), *cells], 0
    )


def read_tables(source: Any, vocabulary: Vocabulary, argument: str = "table") -> list[Table]:
    """From the path of a file, or a DataFrame. `argument` is what a message calls anything else."""
    if not isinstance(source, str | Path):
        if not hasattr(source, "columns"):
            raise InputError(f"{argument}: must be the path of a table or a DataFrame, not {type(source).__name__}")
        return _from_data_frame(source, vocabulary)
    data = read_bytes(path := Path(source))
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(f"{path}: is an old or encrypted Excel file; save it as xlsx or CSV")
    if data.startswith(b"PK\x03\x04"):
        tables = list(_from_workbook(path, data, vocabulary))
    else:
        tables = _from_text(path, decoded(path, data), vocabulary)
    if not tables:
        raise InputError(f"{path}: has no header row with headings such as {vocabulary.example}")
    return tables


def read_table(source: Any, vocabulary: Vocabulary, argument: str) -> Table:
    """The only one that the source may hold."""
    first, *others = tables = read_tables(source, vocabulary, argument)
    if others:
        name = str(source) if isinstance(source, str | Path) else IN_MEMORY
        places = " and ".join(table.place.removeprefix(f"{name}, ") for table in tables)
        raise InputError(f"{name}: {places} each hold a table; keep one, or join them under one header")
    return first
