"""Sorting the rows of one file or sheet into tables, each below its own header, and into what is left out."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from sidesway.cases.reading import delimited
from sidesway.cases.reading.cells import BLANK
from sidesway.cases.reading.files import plain_spaces
from sidesway.cases.reading.problems import shortened, summarised, warn
from sidesway.cases.reading.quantities import is_unit, kind_of, unit_factor
from sidesway.cases.reading.tables import LeftOut, Row, Table, is_number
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
    return len(texts := set(_filled(cells))) == 1 and not re.fullmatch(r"[-\d.,]+", texts.pop())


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
        """It gets a warning unless it is plainly prose. One that is plainly a row of values is refused."""
        texts = list(dict.fromkeys(_filled(row.cells)))
        self._left_out.append(line := LeftOut(row.number, what, " ".join(" ".join(texts).split())))
        if not self.vocabulary.strict:
            return
        pieces = [piece.strip() for text in texts for piece in re.split(f"[{delimited.DELIMITERS}]", text)]
        said = f"{self.place}, row {row.number}: {shortened(line.text, 60)!r}"
        if len(_filled(row.cells)) >= LEAST_CELLS and sum(map(is_number, texts)) >= 2:
            self._problems.append(f"{said} looks like a row of values, but no known header stands above it")
        elif len(texts) > 1 or row.cells[0] == "" or sum(map(is_number, pieces)) >= 2:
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
            elif str(row.cells[0]).startswith("#") and _is_one_text(row.cells):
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

    def _squared(self, typed: Table) -> Table:
        """With a cell under each heading. A separator too many or too few moves a row's later cells under others."""
        width, strict = len(typed.header), self.vocabulary.strict
        table = replace(typed, rows=[Row(number, cells + [""] * (width - len(cells))) for number, cells in typed.rows])
        remarks, labels = table.holding("remark"), table.holding("label")
        last_read = max((at for at, name in enumerate(table.names) if name and not remarks[at]), default=0)
        is_ragged = len({len(row.cells) for row in typed.rows}) > 1
        for number, cells in typed.rows:
            split = delimited.split_thousands(cells, table.numeric, labels) if self.delimiter == "," else []
            spilt = any(
                re.fullmatch(r"-?[\d.,]+", cell)
                for cell in (str(cells[at]) for at in table.note_columns if at < len(cells))
            )
            count, wider = f"has {len(cells)} cells, but the header has {width}", len(cells) > width
            # A compiler's last column is often a note with commas of its own.
            if not strict and wider and remarks[-1] and cells[width - 1] != "" and not spilt:
                continue
            if surely := [text for text in split if ",0" in text]:
                table.faults[number] = f"{count}: " * wider + f"{surely[0]} is split in two by its comma; delete that"
            elif extra := [at for at in range(width, len(cells)) if cells[at] != ""]:
                cause = f"{shortened(str(cells[extra[0]]), 60)!r} has no heading; is a decimal comma unquoted?"
                table.faults[number] = f"column {extra[0] + 1}: {cause} The row {count}"
            elif wider and (spilt or (is_ragged and strict)):
                table.faults[number] = f"{count}; is there a comma in a number, or a separator too many?"
            elif split and (wider or spilt):
                self._doubts.append(
                    f"{self.place}, row {number}: {split[0]!r} was read as two cells, not as one number"
                )
            elif strict and len(cells) <= last_read:
                self._doubts.append(f"{self.place}, row {number}: {count}, so the last were taken as empty")
        return table

    def tables(self, grid: Sequence[Cells], at: int) -> list[Table]:
        """`at` is the index of a row that is known to be a header."""
        rows = [Row(number, list(map(_trimmed, cells))) for number, cells in enumerate(grid, self.first_row)]
        found = list(self._joined(self._blocks(rows, rows[at]), rows[at]))
        if self._problems:
            raise InputError(*summarised(self._problems))
        tables = [
            self._squared(replace(table, place=f"{self.place}, the part from row {start}") if found[1:] else table)
            for start, table in found
        ]
        warn([*self._doubts, *(doubt for table in tables for doubt in table.doubts())])
        return tables
