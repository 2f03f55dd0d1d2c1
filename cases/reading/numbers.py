"""Numbers as people write them: decimal commas, thousands separators and fractions."""

import math
import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache
from typing import Literal

DecimalMark = Literal["point", "comma", "probably point", "unknown"]

_FRACTION = re.compile(r"(?:(\d+)[ -])?(\d+)/([1-9]\d*)(?![\d.,])")
_NUMBER = re.compile(r"[+-]?(?:\d{1,3}(?:[ '’]\d{3})+(?!\d)[\d.,]*|[.,]?\d[\d.,]*)(?:[eE][+-]?\d+)?")
_GROUPED = {mark: re.compile(rf"[+-]?[1-9]\d{{0,2}}(?:[{mark}]\d{{3}})+") for mark in ".,"}


class Shown(str):
    """A spreadsheet's number as its format shows it, such as 80% or 007. It always has a decimal point."""


@lru_cache(maxsize=4096)
def normalised(text: str) -> str:
    """The text with plain digits, spaces and minus signs, and with ½ written as " 1/2"."""
    text = re.sub("([¼-¾⅐-⅞])", r" \1", text)
    text = unicodedata.normalize("NFKC", text).replace("\u2212", "-").replace("\u2013", "-").replace("\u2044", "/")
    return " ".join(text.split())


def marks_shown(cell: str) -> list[str]:
    """The cell's decimal mark, if it starts with a number that can only be read one way."""
    match = _NUMBER.match(normalised(cell))
    marks = re.findall("[.,]", match[0])[-1:] if match else []
    return [mark for mark in marks if match and not _GROUPED[mark].fullmatch(match[0])]


def may_be_thousands(cell: str, mark: DecimalMark) -> bool:
    """Whether it is like 5.600, and is read as a decimal."""
    sign = "," if mark == "comma" else "."
    return mark != "unknown" and bool(_GROUPED[sign].fullmatch(cell)) and cell.count(sign) == 1


def detect_decimal_mark(cells: Iterable[str], point_is_usual: bool) -> DecimalMark:
    seen = {mark for cell in cells for mark in marks_shown(cell)}
    if len(seen) == 1:
        return "point" if "." in seen else "comma"
    return "probably point" if point_is_usual and not seen else "unknown"


def _decimal(digits: str, mark: DecimalMark) -> float:
    digits = re.sub("[ '’]", "", digits)
    marks = re.findall("[.,]", digits)
    if len(set(marks)) == 2:
        whole, _, fraction = digits.rpartition(marks[-1])
        if not _GROUPED[marks[0]].fullmatch(whole):
            raise ValueError(f"{digits!r} is not a number")
        return float(f"{whole.replace(marks[0], '')}.{fraction}")
    if marks and _GROUPED[marks[0]].fullmatch(digits):
        as_thousands = digits.replace(marks[0], "")
        if len(marks) > 1 or (marks[0] == "," and mark == "point"):
            return float(as_thousands)
        if mark not in (("comma",) if marks[0] == "," else ("point", "probably point")):
            raise ValueError(f"{digits!r} is ambiguous: write {as_thousands} for thousands, or {digits}0 for a decimal")
    if len(marks) > 1:
        raise ValueError(f"{digits!r} is not a number")
    return float(digits.replace(",", "."))


def split_number(value: object, mark: DecimalMark) -> tuple[float, str]:
    """The finite number that a value starts with, and the text after it."""
    if isinstance(value, bool) or not isinstance(value, int | float | str):
        raise ValueError(f"{value} is a {type(value).__name__}, not a number")
    text = normalised(value if isinstance(value, str) else repr(value))
    if match := _FRACTION.match(text):
        number = float(match[1] or 0) + float(match[2]) / float(match[3])
    elif match := _NUMBER.match(text):
        number = _decimal(match[0], mark if isinstance(value, str) and not isinstance(value, Shown) else "point")
    if match is None or not math.isfinite(number):
        raise ValueError(f"{value!r} is not a finite number")
    return number, text[match.end() :].strip()


def plain_number(value: object, mark: DecimalMark) -> float:
    number, rest = split_number(value, mark)
    if rest:
        raise ValueError(f"{value!r} is not a plain number")
    return number


def is_fraction(value: object) -> bool:
    return isinstance(value, str) and bool(_FRACTION.match(normalised(value)))


def is_part_of_an_inch(value: object) -> bool:
    """Whether a fraction is one that a ruler has, such as 3/8 or 14 1/2. Any other, such as 24/12, is two values."""
    if (match := _FRACTION.match(normalised(str(value)))) is None or len(match[0]) > 20:
        return False
    above, below = int(match[2]), int(match[3])
    return above < below and (bool(match[1]) or (below in (2, 3, 4, 8, 16, 32, 64) and math.gcd(above, below) == 1))
