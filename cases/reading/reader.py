"""The one reader of tables. It finds those in a CSV file, a workbook or a DataFrame, and loses no row in silence."""

import itertools
import re
import warnings
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from sidesway.cases.reading import delimited
from sidesway.cases.reading.cells import BLANK
from sidesway.cases.reading.files import decoded, plain, plain_spaces, read_bytes
from sidesway.cases.reading.problems import folded, shortened, some_of, summarised
from sidesway.cases.reading.quantities import is_unit, kind_of, unit_factor
from sidesway.cases.reading.tables import LeftOut, Row, Table, is_number
from sidesway.cases.reading.vocabulary import Vocabulary
from sidesway.cases.reading.workbooks import Cells, Sheet, check_size, sheets
from sidesway.models.errors import InputError, InputWarning

HEADER_SEARCH_ROWS = 50
LEAST_HEADINGS = 3
IN_MEMORY = "DataFrame"
LEAST_CELLS = 5
"""Of a row that names a column, with its section and its load."""


def _warn(*messages: str) -> None:
    for message in summarised(messages):
        warnings.warn(message, InputWarning, stacklevel=3)


def _trimmed(cell: Any) -> Any:
    if type(cell) is str:
        return plain_spaces(cell).strip().strip("\u200b\ufeff").strip()
    return "" if cell is None else cell


def _filled(cells: Cells) -> list[str]:
    return [str(cell) for cell in cells if cell != ""]


def _score(cells: Cells, vocabulary: Vocabulary) -> int:
    """How many known headings the row has."""
    texts = {text for text in _filled(list(map(_trimmed, cells))) if not is_number(text)}
    return sum(bool(vocabulary.meanings(name)) for name in {vocabulary.name_and_unit(text)[0] for text in texts})


def _best_header(grid: Sequence[Cells], vocabulary: Vocabulary) -> tuple[int, int]:
    """The most known headings in any one of the first rows, and that row's index."""
    scores = [_score(cells, vocabulary) for cells in grid[:HEADER_SEARCH_ROWS]]
    return (max(scores), scores.index(max(scores))) if scores else (0, 0)


def _units_in(cells: Cells) -> list[str] | None:
    """Those of a row that holds nothing else."""
    units = ["" if (text := str(cell).strip("[]()")).lower() in BLANK else text for cell in cells]
    # A number rules the row out at once, where asking whether its other cells are units would load Pint.
    return (
        None if any(map(is_number, units)) or not all(unit in ("", "%") or is_unit(unit) for unit in units) else units
    )


def _is_same_unit(one: str, other: str) -> bool:
    kind = kind_of(one)
    return one == other or bool(kind and kind == kind_of(other) and unit_factor(one, kind) == unit_factor(other, kind))


class _Finder:
    """Sorts the rows of one grid into tables, each below its own header, and into what is left out."""

    def __init__(self, place: str, vocabulary: Vocabulary, delimiter: str = "", first_row: int = 1) -> None:
        self.place, self.vocabulary, self.delimiter, self.first_row = place, vocabulary, delimiter, first_row
        self.problems: list[str] = []
        self.doubts: list[str] = []

    def _left_out(self, row: Row, what: str) -> LeftOut:
        """It gets a warning unless it is plainly prose. One that is plainly a row of values is refused."""
        filled = list(dict.fromkeys(_filled(row.cells)))
        text = " ".join(" ".join(filled).split())
        pieces = [piece.strip() for cell in filled for piece in re.split(f"[{delimited.DELIMITERS}]", cell)]
        said = f"{self.place}, row {row.number}: {shortened(text, 60)!r}"
        if len(_filled(row.cells)) >= LEAST_CELLS and sum(map(is_number, filled)) >= 2 and self.vocabulary.strict:
            self.problems.append(f"{said} looks like a row of values, but no known header stands above it")
        elif len(filled) > 1 or row.cells[0] == "" or sum(map(is_number, pieces)) >= 2:
            self.doubts += [f"{said} was taken for {what}, and left out"] * self.vocabulary.strict
        return LeftOut(row.number, what, text)

    def _headed(self, header: Row, below: list[Row]) -> Table:
        """With the row of units, if the first of those below is one."""
        headings = list(map(str, header.cells))
        names, units = map(list, zip(*map(self.vocabulary.name_and_unit, headings), strict=True))
        if below and (stated := _units_in(below[0].cells)) is not None:
            for column, unit in enumerate(stated[: len(units)]):
                if unit and units[column] and not _is_same_unit(unit, units[column]):
                    cause = f"is in {unit} here, but in {units[column]} by its heading; keep one"
                    self.problems.append(f"{self.place}, row {below[0].number}: {names[column]}: {cause}")
                units[column] = units[column] or unit
            below = below[1:]
        point_is_usual = self.delimiter == "," or self.place == IN_MEMORY
        return Table(self.place, self.vocabulary, headings, names, units, below, point_is_usual=point_is_usual)

    def _blocks(self, rows: list[Row], first: Row) -> Iterator[tuple[Row | None, list[Row]]]:
        """Each header with the rows below it. A further row of units starts a table too, under the same header."""
        header, below = None, list[Row]()
        for row in rows:
            is_text = not any(map(is_number, row.cells))
            if row.cells == first.cells or (is_text and _score(row.cells, self.vocabulary) >= LEAST_HEADINGS):
                yield header, below
                header, below = row, []
            elif is_text and header and below and len(_filled(_units_in(row.cells) or [])) >= 2:
                yield header, below
                below = [row]
            else:
                below.append(row)
        yield header, below

    def _check_width(self, table: Table) -> Table:
        """A separator too many or too few moves every later cell of its row under another heading."""
        width, widths, as_typed = len(table.header), {len(row.cells) for row in table.rows}, table.rows
        table = replace(table, rows=[Row(number, cells + [""] * (width - len(cells))) for number, cells in as_typed])
        remarks, labels = table.holding("remark"), table.holding("label")
        read = max((at for at, is_remark in enumerate(remarks) if table.names[at] and not is_remark), default=0)
        for number, cells in as_typed:
            split = delimited.split_thousands(cells, table.numeric, labels) if self.delimiter == "," else []
            spilt = any(re.fullmatch(r"-?[\d.,]+", str(cell)) for cell in itertools.compress(cells, remarks))
            extra, wider = _filled(cells[width:]), len(cells) > width
            # A compiler's last column is often a note with commas of its own.
            in_a_note = not self.vocabulary.strict and remarks[-1] and cells[width - 1 :] and not (spilt or split)
            count = f"has {len(cells)} cells, but the header has {width}"
            if zeros := [text for text in split if ",0" in text]:
                table.faults[number] = f"{count}: " * wider + f"{zeros[0]} is split in two by its comma; delete that"
            elif extra and not in_a_note:
                cause = f"{shortened(extra[0], 60)!r} has no heading; is a decimal comma unquoted?"
                table.faults[number] = (
                    f"column {list(map(str, cells)).index(extra[0], width) + 1}: {cause} The row {count}"
                )
            elif wider and (spilt or (len(widths) > 1 and (split or self.vocabulary.strict))):
                table.faults[number] = f"{count}; is there a comma in a number, or a separator too many?"
            elif split and (wider or spilt):
                self.doubts.append(f"{self.place}, row {number}: {split[0]!r} was read as two cells, not as one number")
            elif len(cells) <= read and self.vocabulary.strict:
                self.doubts.append(f"{self.place}, row {number}: {count}, so the last were taken as empty")
        return table

    def tables(self, grid: Sequence[Cells], at: int) -> list[Table]:
        """`at` is the index of a row that is known to be a header. Those that repeat one are pages of one table."""
        numbered = [Row(number, list(map(_trimmed, cells))) for number, cells in enumerate(grid, self.first_row)]
        rows, left_out, found = list[Row](), list[LeftOut](), list[Table]()
        for row in (row for row in numbered if _filled(row.cells)):
            is_comment = str(row.cells[0]).startswith("#") and len(set(_filled(row.cells))) == 1
            left_out += [self._left_out(row, "a comment")] if is_comment else []
            rows += [] if is_comment else [row]
        starts, blocks = list[int](), list(self._blocks(rows, numbered[at]))
        for index, (header, below) in enumerate(blocks):
            titles = [] if header else below
            while header and below and index + 1 < len(blocks) and len(set(_filled(below[-1].cells))) == 1:
                titles.append(below.pop())
            left_out += [self._left_out(row, "a title") for row in titles]
            if header is None:
                continue
            table = self._headed(header, below)
            last = found[-1] if found else None
            if last and last.header == table.header and (last.units == table.units or table.rows == below):
                last.rows.extend(table.rows)
                left_out.append(LeftOut(header.number, "the header again", " ".join(_filled(header.cells))))
            elif table.rows or header is numbered[at]:
                found.append(table)
                starts.append(below[0].number if last and header is blocks[index - 1][0] else header.number)
            else:
                left_out.append(self._left_out(header, "a title"))
        if len(found) > 1:
            found = [
                replace(one, place=f"{self.place}, the part from row {row}")
                for one, row in zip(found, starts, strict=True)
            ]
        found = [self._check_width(replace(table, left_out=left_out)) for table in found]
        if self.problems:
            raise InputError(*summarised(self.problems))
        _warn(*self.doubts)
        for table in found:
            table.warn_of_numbers()
        return found


def _from_text(path: Path, text: str, vocabulary: Vocabulary) -> list[Table]:
    def start(delimiter: str) -> list[Cells]:
        return list(itertools.islice(delimited.rows_of(path, text, delimiter), HEADER_SEARCH_ROWS))

    headers = {delimiter: _best_header(start(delimiter), vocabulary) for delimiter in delimited.DELIMITERS}
    delimiter = max(headers, key=lambda mark: headers[mark][0])
    score, at = headers[delimiter]
    if score < LEAST_HEADINGS:
        return []
    grid = delimited.whole_rows(path, text, delimiter, len(start(delimiter)[at]))
    return _Finder(str(path), vocabulary, delimiter).tables(grid, at)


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
    tables = _Finder(place, vocabulary).tables(sheet.grid, at)
    if merged:
        _warn(f"{place}: {some_of('range', sorted(map(str, merged)))}: merged; each cell was given the value shown")
    for table in tables:
        rows = sorted({row.number for row in table.rows} & set(sheet.hidden_rows))
        columns = [name for column, name in enumerate(table.header, 1) if name and column in sheet.hidden_columns]
        for kind, hidden in (("row", rows), ("column", columns)):
            if hidden:
                _warn(f"{place}: {some_of(kind, hidden)}: hidden, but read; delete what should be left out")
    return tables


def _from_workbook(path: Path, data: bytes, vocabulary: Vocabulary) -> Iterator[Table]:
    found, passed_over = [], []
    for sheet in sheets(path, data):
        score, at = _best_header(sheet.grid, vocabulary)
        if score >= LEAST_HEADINGS and not sheet.hidden:
            found.append((sheet, at))
        elif sheet.grid:
            passed_over.append(repr(sheet.name))
    if passed_over and found:
        _warn(f"{path}: {some_of('sheet', passed_over, shown=None)}: not read, being hidden or without known headings")
    for sheet, at in found:
        yield from _from_sheet(f"{path}, sheet {sheet.name!r}" if len(found) > 1 else str(path), sheet, at, vocabulary)


def _from_data_frame(frame: Any, vocabulary: Vocabulary) -> list[Table]:
    """Its rows are counted from 0, and each level of its index that has a known name is a column."""
    place = IN_MEMORY
    check_size(place, *frame.shape)
    named = [name for name in frame.index.names if name is not None and name not in frame]
    if levels := [name for name in named if vocabulary.meanings(vocabulary.name_and_unit(str(name))[0])]:
        frame = frame.reset_index(levels)
    if not any(map(folded, map(str, frame.columns))):
        raise InputError(f"{place}: has no columns")
    cells = plain(frame.astype(object).where(frame.notna(), None).to_numpy().tolist())
    return _Finder(place, vocabulary, first_row=-1).tables([list(map(str, frame.columns)), *cells], 0)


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
