"""Sorting the rows of one file or sheet into tables, each below its own header, and into what is left out."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from sidesway.cases.reading import delimited
from sidesway.cases.reading.alignment import aligned
from sidesway.cases.reading.cells import BLANK
from sidesway.cases.reading.files import plain_spaces
from sidesway.cases.reading.problems import shortened, summarised, warn
from sidesway.cases.reading.quantities import is_unit, kind_of, unit_factor
from sidesway.cases.reading.tables import LeftOut, Row, Table, is_bare_number, is_number
from sidesway.cases.reading.vocabulary import Vocabulary
from sidesway.cases.reading.workbooks import Cells
from sidesway.models.errors import InputError

LEAST_HEADINGS = 3
LEAST_CELLS = 5
"""Of a row that names a column, with its section and its load."""


def _trimmed(cell: Any) -> Any:
    if type(cell) is str:
        return plain_spaces(cell).strip().strip("\u200b\ufeff").strip()
    return "" if cell is None else cell


def _filled(cells: Cells) -> list[str]:
    return [str(cell) for cell in cells if cell != ""]


def _is_one_text(cells: Cells) -> bool:
    """A title that is merged across the table fills every cell of its row."""
    return len(texts := set(_filled(cells))) == 1 and not is_bare_number(texts.pop())


def _is_comment(cells: Cells) -> bool:
    """It may have separators of its own, but an id such as #3 starts no comment."""
    is_prose = str(cells[0]).startswith("# ") and not any(map(is_bare_number, cells))
    return is_prose or (str(cells[0]).startswith("#") and _is_one_text(cells))


def known_headings(cells: Cells, vocabulary: Vocabulary) -> int:
    texts = {text for text in _filled(list(map(_trimmed, cells))) if not is_number(text)}
    return sum(bool(vocabulary.meanings(name)) for name in {vocabulary.name_and_unit(text)[0] for text in texts})


def _units_in(cells: Cells) -> list[str] | None:
    """Those of a row that holds nothing else."""
    units = ["" if (text := str(cell).strip("[]()")).lower() in BLANK else text for cell in cells]
    # A number rules the row out at once, where asking whether its other cells are units would load Pint.
    if any(map(is_number, units)) or not all(unit in ("", "%") or is_unit(unit) for unit in units):
        return None
    return units


def _is_same_unit(one: str, other: str) -> bool:
    kind = kind_of(one)
    return one == other or bool(kind and kind == kind_of(other) and unit_factor(one, kind) == unit_factor(other, kind))


class _Block(NamedTuple):
    start: Row
    """Its header, or a further row of units under the header above."""
    header: Row
    below: list[Row]


@dataclass
class Sorter:
    place: str
    vocabulary: Vocabulary
    delimiter: str = ""
    point_is_usual: bool = False
    first_row: int = 1
    _left_out: list[LeftOut] = field(default_factory=list)
    _problems: list[str] = field(default_factory=list)
    _doubts: list[str] = field(default_factory=list)

    def _leave_out(self, row: Row, what: str) -> None:
        """One that is plainly a row of values is refused.

        It gets a warning if it has several numbers, or if it stands over certain columns, as a heading of them would.
        """
        texts = list(dict.fromkeys(_filled(row.cells)))
        self._left_out.append(line := LeftOut(row.number, what, " ".join(" ".join(texts).split())))
        if not self.vocabulary.strict:
            return
        pieces = [piece.strip() for text in texts for piece in re.split(f"[{delimited.DELIMITERS}]", text)]
        said = f"{self.place}, row {row.number}: {shortened(line.text, 60)!r}"
        if len(_filled(row.cells)) >= LEAST_CELLS and sum(map(is_number, texts)) >= 2:
            self._problems.append(f"{said} looks like a row of values, but no known header stands above it")
        elif "" in row.cells[: len(_filled(row.cells))] or sum(map(is_number, pieces)) >= 2:
            self._doubts.append(f"{said} was taken for {what}, and left out")

    def _blocks(self, rows: list[Row], known_header: Row) -> list[_Block]:
        blocks: list[_Block] = []
        for row in (row for row in rows if _filled(row.cells)):
            is_text, below = not any(map(is_number, row.cells)), blocks[-1].below if blocks else []
            is_header = is_text and known_headings(row.cells, self.vocabulary) >= LEAST_HEADINGS
            if is_header or row.cells == known_header.cells:
                while below and _is_one_text(below[-1].cells):
                    self._leave_out(below.pop(), "a title")
                blocks.append(_Block(row, row, []))
            elif _is_comment(row.cells):
                self._leave_out(row, "a comment")
            elif not blocks:
                self._leave_out(row, "a title")
            elif is_text and below and len(_filled(_units_in(row.cells) or [])) >= 2:
                blocks.append(_Block(row, blocks[-1].header, [row]))
            else:
                below.append(row)
        return blocks

    def _headed(self, header: Row, below: list[Row]) -> Table:
        """With the row of units, if the first of those below is one."""
        headings = list(map(str, header.cells))
        names, units = map(list, zip(*map(self.vocabulary.name_and_unit, headings), strict=True))
        if below and (stated := _units_in(below[0].cells)) is not None:
            for column, unit in enumerate(stated[: len(units)]):
                if unit and units[column] and not _is_same_unit(unit, units[column]):
                    cause = f"is in {unit} here, but in {units[column]} by its heading; keep one"
                    self._problems.append(f"{self.place}, row {below[0].number}: {names[column]}: {cause}")
                units[column] = units[column] or unit
            below = below[1:]
        return Table(self.place, self.vocabulary, headings, names, units, below, self._left_out, self.point_is_usual)

    def _joined(self, blocks: list[_Block], known_header: Row) -> Iterator[tuple[int, Table]]:
        """Each table with its first row. A header that comes again, with the same units or none, starts a new page."""
        last = None
        for start, header, below in blocks:
            table = self._headed(header, below)
            if last and last.header == table.header and (last.units == table.units or table.rows == below):
                last.rows.extend(table.rows)
                self._left_out.append(LeftOut(start.number, "the header again", " ".join(_filled(start.cells))))
            elif table.rows or header is known_header:
                yield start.number, (last := table)
            else:
                self._leave_out(start, "a title")

    def tables(self, grid: Sequence[Cells], at: int) -> list[Table]:
        """`at` is the index of a row that is known to be a header."""
        rows = [Row(number, list(map(_trimmed, cells))) for number, cells in enumerate(grid, self.first_row)]
        found = list(self._joined(self._blocks(rows, rows[at]), rows[at]))
        if self._problems:
            raise InputError(*summarised(self._problems))
        tables = []
        for start, typed in found:
            place = f"{self.place}, the part from row {start}" if len(found) > 1 else self.place
            table, doubts = aligned(replace(typed, place=place), self.delimiter)
            tables.append(table)
            self._doubts += [*doubts, *table.doubts()]
        warn(self._doubts)
        return tables
