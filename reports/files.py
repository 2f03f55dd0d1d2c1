"""Tables leaving as files: units, formats, and ids that stay text."""

import hashlib
import os
import re
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from sidesway.models.errors import InputError, look_up
from sidesway.models.units import UNIT_SYSTEMS

# What each column measures, and the power of that unit.
DIMENSIONS = {
    **dict.fromkeys(("P", "Pno", "Pmax", "Pn_inelastic"), ("force", 1)),
    **dict.fromkeys(("M1", "M2", "Mn", "M_inelastic", "M_own", "M_other", "moment"), ("moment", 1)),
    **dict.fromkeys(("L", "length", "depth", "deflection", "height", "offset", "y", "t"), ("length", 1)),
    **dict.fromkeys(("As", "Asr", "Ac", "area"), ("length", 2)),
    **dict.fromkeys(("fc", "Fy", "Fyr", "Fyt", "Fu", "Es", "Ec", "stress"), ("stress", 1)),
}
XLSX_ROWS = 1_048_575
Dress = Callable[[Any], None]
"""Formats an openpyxl workbook before it is saved."""
_DEVICE = re.compile(r"con|prn|aux|nul|(com|lpt)\d", re.IGNORECASE)
"""Windows reserves these names, whatever follows a point."""
_FORMULA = re.compile(r"\s*[=+\-@]")


def in_units(table: pd.DataFrame, units: str, lengths: Sequence[str] = ()) -> pd.DataFrame:
    """`lengths` names further columns that hold one."""
    system, dimensions = look_up("unit system", units, UNIT_SYSTEMS), DIMENSIONS | dict.fromkeys(lengths, ("length", 1))
    sizes = {name: getattr(system, kind) ** power for name, (kind, power) in dimensions.items() if name in table}
    return table.assign(**{name: table[name] / size for name, size in sizes.items()})


def file_stem(text: str) -> str:
    """A name that is safe in any folder on any system. Different texts get different names."""
    stem = re.sub(r"[^A-Za-z0-9._-]+|\.{2,}", "_", text).strip(".-")[:80]
    stem = f"_{stem}" if _DEVICE.fullmatch(stem.partition(".")[0]) else stem
    return stem if stem == text else f"{stem}-{hashlib.sha256(text.encode()).hexdigest()[:8]}"


def _text_columns(table: pd.DataFrame) -> list[str]:
    return [name for name in table if not pd.api.types.is_numeric_dtype(table[name])]


def csv_text(table: pd.DataFrame) -> str:
    """Text that a spreadsheet would run as a formula gets a leading apostrophe."""
    guarded = table.copy()
    for name in _text_columns(table):
        risky = [text for text in table[name].unique() if isinstance(text, str) and _FORMULA.match(text)]
        if risky:
            guarded[name] = table[name].replace({text: f"'{text}" for text in risky})
    return str(guarded.to_csv(index=False, float_format="%.9g", lineterminator="\n"))


def _write_xlsx(table: pd.DataFrame, path: Path, dress: Dress | None) -> None:
    if len(table) > XLSX_ROWS:
        raise InputError(f"{len(table):,} rows do not fit in an xlsx sheet; write .csv or .parquet")
    with path.open("wb") as file, pd.ExcelWriter(file, engine="openpyxl") as writer:
        table.to_excel(writer, index=False)
        if dress:
            dress(writer.book)
        for row in (row for sheet in writer.book for row in sheet.iter_rows()):
            for cell in row:
                if cell.data_type in ("f", "e"):
                    cell.data_type = "s"


_WRITERS: dict[str, Callable[[pd.DataFrame, Path, Dress | None], object]] = {
    ".csv": lambda table, path, _: path.write_text(csv_text(table), "utf-8", newline=""),
    ".parquet": lambda table, path, _: table.to_parquet(path, index=False),
    ".xlsx": _write_xlsx,
}


def write_table(table: pd.DataFrame, path: Path, dress: Dress | None = None) -> Path:
    """In the format that the suffix names. A write that fails leaves an earlier file whole."""
    if path.suffix.lower() not in _WRITERS:
        raise InputError(f"{path}: the file name must end in {', '.join(_WRITERS)}")
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f".{path.name}.{os.getpid()}.partial")
    try:
        _WRITERS[path.suffix.lower()](table, partial, dress)
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)
    return path
