"""Reading text and TOML as people really save them."""

import codecs
import re
import tomllib
import warnings
from pathlib import Path
from typing import Any

from sidesway.models.errors import InputError, InputWarning

# UTF-32's little-endian mark starts with UTF-16's, so it comes first.
_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
]
MOST_MEGABYTES = 20


def read_bytes(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            data = file.read(MOST_MEGABYTES * 10**6 + 1)
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}") from None
    if len(data) > MOST_MEGABYTES * 10**6:
        raise InputError(f"{path}: is larger than the limit of {MOST_MEGABYTES} MB; split it")
    return data


def decoded(path: Path, data: bytes) -> str:
    """With plain newlines and spaces. Text pasted from a web page holds no-break ones, which nobody could type back."""
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    if encoding is None and data.count(0) > len(data) / 4:
        encoding = "utf-16-le" if data[1::2].count(0) > data[::2].count(0) else "utf-16-be"
    for attempt in [encoding] if encoding else ["utf-8", "cp1252"]:
        try:
            text = data.decode(attempt).rstrip("\x00\x1a").lstrip("\ufeff")
        except UnicodeDecodeError:
            continue
        if "\x00" in text:
            continue
        # The signs in units and bar marks leave no doubt about the code page.
        if attempt == "cp1252" and (word := re.search(r"\w{0,20}[^\x00-\x7f\xa0²³×Øø°’–]\w{0,20}", text)):
            message = f"{path}: is not UTF-8, so it was read as Windows-1252; if {word[0]!r} is wrong, save it as UTF-8"
            warnings.warn(message, InputWarning, stacklevel=2)
        return plain_spaces(text.replace("\r\n", "\n").replace("\r", "\n"))
    raise InputError(f"{path}: is not text in UTF-8, UTF-16 or Windows-1252; save it as UTF-8")


def plain_spaces(text: str) -> str:
    return text.replace("\xa0", " ").replace("\u202f", " ")


def read_toml(path: Path) -> dict[str, Any]:
    text = decoded(path, read_bytes(path))
    try:
        return tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path}: is not valid TOML: {error}") from None


def plain(value: Any) -> Any:
    """With lists and numbers in place of tuples, ranges and NumPy's types, as TOML would give them."""
    if isinstance(value, dict):
        return {str(key): plain(item) for key, item in value.items() if item is not None}
    if isinstance(value, list | tuple | range):
        return [plain(item) for item in value]
    if isinstance(value, Path):
        return str(value)
    return value.tolist() if hasattr(value, "tolist") else value
