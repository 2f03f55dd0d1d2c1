"""The rows of a CSV file, and the stray quotes that would make one cell of several."""

import csv
import io
import re
from collections.abc import Iterator
from pathlib import Path

from sidesway.cases.reading.workbooks import Cells, check_size
from sidesway.models.errors import InputError

DELIMITERS = ",;\t|"
_END = "\uffff"
"""A line that is added to the file. It comes back as a row of its own unless a quote is still open."""
_QUOTE_ADVICE = 'delete the quote, or write it as """"'


def rows_of(path: Path, text: str, delimiter: str) -> Iterator[Cells]:
    check_size(path, text.count("\n"))
    reader, line = csv.reader(io.StringIO(f"{text}\n{_END}"), delimiter=delimiter, skipinitialspace=True), 0
    try:
        for count, row in enumerate(reader, start=1):
            check_size(path, count, len(row))
            yield row
            line = reader.line_num
    except csv.Error as error:
        hint = f'is a quote (") left open in line {line + 1}?'
        raise InputError(f"{path}: is not a readable table: {error}; {hint}") from None


def _holds_a_row(cell: str, delimiter: str, width: int) -> bool:
    """A note may run over several lines, but it does not have the separators or the bare numbers of a row."""
    pieces = re.split(f"[{delimiter}\n]", cell)
    bare = sum(bool(re.fullmatch(r"[-\d.,]*", piece.strip())) for piece in pieces[1:-1])
    return cell.count(delimiter) >= 3 and (2 * cell.count(delimiter) >= width or bare >= 2)


def whole_rows(path: Path, text: str, delimiter: str, width: int) -> list[Cells]:
    """Every row, unless a stray quote has made one cell of several. `width` is the number of headings."""
    grid, line = list(rows_of(path, text, delimiter)), 1
    for row in grid:
        for cell in row:
            if cell.endswith(f"\n{_END}"):
                raise InputError(f'{path}, line {line}: a quote (") opens a cell and is never closed; {_QUOTE_ADVICE}')
            last = line + cell.count("\n")
            if last > line and _holds_a_row(cell, delimiter, width):
                cause = f'a quote (") opens a cell that swallows the rows down to line {last}'
                raise InputError(f"{path}, line {line}: {cause}; {_QUOTE_ADVICE}")
            line = last
        line += 1
    return grid[:-1]
