"""What the words in a table of tests mean: axes, kinds of tube and end conditions."""

import re

from sidesway.cases.reading.problems import folded
from sidesway.models.sections.section import Axis

AXES: dict[str, Axis] = {
    **dict.fromkeys(("strong", "major", "x", "xx"), "strong"),
    **dict.fromkeys(("weak", "minor", "y", "z", "zz"), "weak"),
}


def axes_of(cells: list[str]) -> dict[str, Axis]:
    """y-y is the strong axis in Europe and the weak one in America, so only a column's other cells can tell."""
    words = set(map(folded, cells))
    if words & {"z", "zz"}:
        return AXES | {"y": "strong", "yy": "strong"}
    return AXES | {"yy": "weak"} if "xx" in words else AXES


def is_welded(tube: str) -> bool | None:
    """None for a text that names no kind of tube."""
    if re.fullmatch("|cold(formed|rolled)|hot(rolled|finished)", folded(tube)):
        return False
    return True if re.search("weld|builtup|fabricated", folded(tube)) else None


def is_pinned(ends: str) -> bool:
    return (
        re.fullmatch(r"((pin(ned|s)?|hinged?|knifeedges?)(end(s|ed)?)?[/,]?){1,2}|pp|simplysupported", folded(ends))
        is not None
    )


def families_named(cell: str) -> set[str] | None:
    """Those that a cell such as "Square" fits, perhaps none. None for a cell that names no kind of specimen."""
    word = re.sub("(steel)?(tubes?|sections?|columns?|specimens?|cfs?t)$", "", folded(cell))
    if re.fullmatch("circular|circle|round|chs", word) or folded(cell) == "ccft":
        return {"CCFT"}
    if re.fullmatch("square|rectang(le|ular)|box|[sr]hs", word) or folded(cell) == "rcft":
        return {"RCFT", "SRC"}
    other = "hollow|empty|unfilled|bare|ellip(se|tical)|oval|(oct|hex|poly)agon(al)?|roundended|doubleskin|cfdst"
    return set() if re.fullmatch(other, word) else None
