"""The sheets of an xlsx file, with what a spreadsheet shows differently from what it stores."""

import io
import re
import warnings
import zipfile
import zlib
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from sidesway.cases.reading.numbers import Shown
from sidesway.models.errors import InputError

MOST_ROWS = 100_000
MOST_COLUMNS = 1000
MOST_CELLS = 5_000_000
MOST_UNPACKED_MEGABYTES = 100
Cells = list[Any]


@dataclass
class Sheet:
    """Rows and columns are counted from 1."""

    name: str
    grid: list[Cells]
    hidden: bool = False
    hidden_rows: list[int] = field(default_factory=list)
    hidden_columns: list[int] = field(default_factory=list)
    merged: list[Any] = field(default_factory=list)
    uncalculated: list[Any] = field(default_factory=list)
    """The cells whose formula has no stored value."""
    commented: list[str] = field(default_factory=list)
    struck_rows: set[int] = field(default_factory=set)


def check_size(path: Path | str, rows: int, columns: int = 1) -> None:
    if rows > MOST_ROWS or columns > MOST_COLUMNS or rows * columns > MOST_CELLS:
        limits = f"{MOST_ROWS:,} rows, {MOST_COLUMNS:,} columns and {MOST_CELLS:,} cells"
        raise InputError(f"{path}: is larger than the limit of {limits}; split it")


def _has_more_than_values(path: Path, data: bytes) -> bool:
    """Formulas or struck-through text. Also checks the size, before openpyxl spends minutes on too large a file."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(item.file_size for item in archive.infolist()) > MOST_UNPACKED_MEGABYTES * 10**6:
            raise InputError(f"{path}: unpacks to more than the limit of {MOST_UNPACKED_MEGABYTES} MB; split it")
        found = False
        for name in archive.namelist():
            if "worksheets/" in name or "sharedStrings" in name:
                xml = archive.read(name)
                check_size(path, xml.count(b"row>"))
                found = found or bool(re.search(b"[<:](f[ >]|strike)", xml))
        return found


def _is_partly_struck(cell: Any) -> bool:
    """Text in several fonts is a list of pieces. Its value holds the struck ones too."""
    return isinstance(cell.value, list) and any(not isinstance(one, str) and one.font.strike for one in cell.value)


def _filled(sheet: Any) -> list[Any]:
    # iter_rows would create every cell up to the last one that is merely formatted.
    return [cell for cell in sheet._cells.values() if cell.value is not None]


def _as_shown(cell: Any) -> Any:
    """A number's format can add what its writer meant: a percent sign, a unit, or the leading zeros of an id."""
    value, form = cell.value, cell.number_format.partition(";")[0]
    if isinstance(value, bool) or not isinstance(value, int | float) or form == "General":
        return value
    literal = r'"([^"]*)"|\\(.)'
    if "%" in re.sub(literal, "", form):
        return Shown(f"{100 * value:.12g}%")
    if re.fullmatch("00+", form) and value % 1 == 0:
        return Shown(f"{int(value):0{len(form)}d}")
    # Whatever stands after the last digit counts, since a unit that is not known must be refused too.
    suffix = re.fullmatch(rf"(?:{literal}|[^\"\\])*?[0#?]((?:{literal}|[^0#?\"\\])*)", form)
    unit = "".join(map("".join, re.findall(literal, suffix[3]))).strip() if suffix else ""
    return Shown(f"{value:.15g} {unit}") if re.search("[^\\W\\d]|[%'\"]", unit) else value


def sheets(path: Path, data: bytes) -> Iterator[Sheet]:
    try:
        has_more = _has_more_than_values(path, data)
        import openpyxl

        with warnings.catch_warnings(action="ignore"):
            workbook = openpyxl.load_workbook(io.BytesIO(data), data_only=True)
            as_typed = openpyxl.load_workbook(io.BytesIO(data), rich_text=True) if has_more else workbook
    except InputError:
        raise
    except (zipfile.BadZipFile, zlib.error, EOFError, KeyError, ValueError, TypeError, OSError, SyntaxError) as error:
        raise InputError(f"{path}: is not a readable xlsx workbook: {error}") from None
    for sheet, typed in zip(workbook.worksheets, as_typed.worksheets, strict=True):
        cells = _filled(sheet)
        rows, columns = (max((getattr(cell, name) for cell in cells), default=0) for name in ("row", "column"))
        check_size(path, rows, columns)
        grid: list[Cells] = [[None] * columns for _ in range(rows)]
        for cell in cells:
            grid[cell.row - 1][cell.column - 1] = _as_shown(cell)
        stored = {cell.coordinate: sheet[cell.coordinate] for cell in _filled(typed) if cell.data_type == "f"}
        yield Sheet(
            sheet.title,
            grid,
            sheet.sheet_state != "visible",
            [row for row, look in sheet.row_dimensions.items() if look.hidden],
            [c for look in sheet.column_dimensions.values() if look.hidden for c in range(look.min, look.max + 1)],
            list(sheet.merged_cells.ranges),
            # A formula that gave empty text is stored as text.
            [cell for cell in stored.values() if cell.value is None and cell.data_type == "n"],
            [cell.coordinate for cell in sheet._cells.values() if cell.comment],
            {cell.row for cell in cells if cell.has_style and cell.font.strike}
            | {cell.row for cell in _filled(typed) if _is_partly_struck(cell)},
        )
