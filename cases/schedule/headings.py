"""What a schedule's headings mean, in the notations of Eurocode, of American practice and in plain words."""

import re
from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

from sidesway.cases.entries.section_table import is_section_key
from sidesway.cases.entries.sections import SECTION_ENTRIES
from sidesway.cases.entries.sweeps import canonical
from sidesway.cases.reading.problems import folded
from sidesway.cases.reading.tables import REMARKS
from sidesway.models.errors import unknown_name

AXES = ("strong", "weak")
_WHOLE = {
    "combination": "combination combo comb loadcombination loadcombo loadcase case lc",
    "braced_axis": "bracedaxis bracedabout restrainedaxis",
    "gravity_only": "gravityonly",
    "sustained": "sustained βdns betadns",
    "creep": "creep φt phit",
    "out_of_plumb": "outofplumb",
    "out_of_straightness": "outofstraightness",
    "elements": "elements",
    "strips": "strips",
}
_OF_A_SECTION = {
    "id": "id name column member mark columnid memberid columnmark columnname element",
    "shape": "section profile",
    "Fy": "steel steelgrade grade",
    "fc": "concrete concreteclass concretegrade",
    "bars": "rebar reinforcement",
}
_STEMS = {
    "P": "p n axial axialload axialforce",
    "M": "m moment",
    "length": "length l lcr lc lu le l0 kl height bucklinglength unbracedlength",
    "K": "k",
    "G": "g",
    "gamma": "gamma γ",
    "beta": "beta β psi ψ",
    "curvature": "curvature",
    "frame": "frame frametype",
    "sway": "sway",
    "braced": "braced",
    "shear": "v shear",
}
_AXIS = {"strong": "strong major", "weak": "weak minor", "x": "x xx", "y": "y yy", "z": "z zz"}
_END = {"top": "top", "bottom": "bottom bot base", "1": "1 i", "2": "2 j", "01": "01", "02": "02"}
_STYLE = {"eurocode": "ed sd", "american": "u f r", "": "d axis"}
_WORDS = sorted(
    (
        (word, part, meaning)
        for part, table in (("field", _STEMS), ("axis", _AXIS), ("end", _END), ("style", _STYLE))
        for meaning, words in table.items()
        for word in words.split()
    ),
    key=lambda item: -len(item[0]),
)
_MAY_HAVE = {"P": {"style"}, "M": {"axis", "end", "style"}, "G": {"axis", "end"}, "shear": {"axis", "end", "style"}}
_PLACES = ("level", "storey", "story", "floor", "grid", "location", "no", "nr")
TEXTS = ("id", "combination")
_SUGGESTED = (
    *("combination", "type", "length", "length_strong", "length_weak", "frame", "G_top", "G_bottom", "gamma", "notes"),
    *("NEd", "My,Ed", "Mz,Ed", "Pu", "Mux", "Muy", "M_top", "M_bottom", "M_strong", "M_weak", "curvature", *_WHOLE),
    *(name for entry in SECTION_ENTRIES.values() for name in entry.model_fields),
)


class Heading(NamedTuple):
    field: str
    axis: str = ""
    end: str = ""
    style: str = ""


def _readings(text: str) -> Iterator[dict[str, str]]:
    """Each way to split the text into words, with at most one word for each part of a heading."""
    if not text:
        yield {}
    for word, part, meaning in _WORDS:
        if text.startswith(word):
            yield from ({part: meaning, **rest} for rest in _readings(text[len(word) :]) if part not in rest)


def _plain(name: str) -> str:
    return re.sub(r"[,.;:*#]", "", folded(name))[:40]


def as_in_a_section_table(name: str) -> str:
    """A schedule has plainer words for a column's id and for some fields of its section."""
    return next((field for field, others in _OF_A_SECTION.items() if _plain(name) in others.split()), name)


@lru_cache(maxsize=1024)
def heading_of(name: str) -> Heading | None:
    """None for a name that is not known. The fields of a section all have the field "section"."""
    text = _plain(name)
    if is_section_key(name := as_in_a_section_table(name)):
        return Heading("id" if canonical(name) == "id" else "section")
    if text in (*REMARKS, *_PLACES):
        return Heading("remark" if text in REMARKS else "place")
    if whole := [field for field, words in _WHOLE.items() if text in words.split()]:
        return Heading(whole[0])
    for parts in _readings(text):
        field, given = parts.get("field", ""), {part for part, meaning in parts.items() if meaning}
        ends_fit = field != "G" or parts.get("end") in ("top", "bottom")
        if field and given - {"field"} <= _MAY_HAVE.get(field, {"axis"}) and ends_fit:
            return Heading(**parts)
    return None


def is_known(name: str) -> bool:
    """Whether the column is one of values. The digits in a name such as "1.2D+1.6L" say nothing of the decimal mark."""
    heading = heading_of(name)
    return is_section_key(name) or (heading is not None and heading.field not in (*TEXTS, "remark", "place"))


def style_of(headings: Sequence[Heading]) -> str:
    """ "eurocode" or "american" where the loads are all written in that way; otherwise empty."""
    styles = {heading.style for heading in headings if heading.style}
    return styles.pop() if len(styles) == 1 else ""


def _meaning_of_y(headings: Sequence[Heading]) -> set[str]:
    """The axes that y can be. Eurocode's y is the strong axis, beside z, and the American y the weak one, beside x."""
    by_style, by_axis = {"eurocode": "strong", "american": "weak"}, {"z": "strong", "x": "weak"}
    found = {by_axis[one.axis] for one in headings if one.axis in by_axis}
    found |= {by_style[one.style] for one in headings if one.axis == "y" and one.style}
    return found or ({by_style[style]} if (style := style_of(headings)) else set(AXES))


def _unknown(name: str) -> str:
    if folded(name) == "ed":
        return "is half of a heading such as My,Ed; between commas put that in quotes, or write My_Ed"
    advice = "docs/reference/schedule.md lists them; one headed `notes` is not read"
    return f"{unknown_name('heading', name, _SUGGESTED, 0.7)}. {advice}"


def understood(names: Sequence[str]) -> tuple[dict[str, Heading], list[tuple[str, str]]]:
    """Each name's heading, with its axis as strong or weak, and each faulty name with the cause."""
    found = {name: heading for name in names if name and (heading := heading_of(name))}
    problems = [(name, _unknown(name)) for name in names if name and name not in found]
    y = _meaning_of_y([heading for heading in found.values() if heading.field != "shear"])
    axes = {"x": "strong", "z": "weak", "y": min(y)}
    first_name: dict[Heading, str] = {}
    for name, heading in found.items():
        if heading.axis in axes and heading.field != "shear" and len(y) > 1:
            both = "y is the strong axis in Eurocode (beside z) and the weak one in American practice (beside x)"
            problems.append((name, f"its axis can be read two ways: {both}; write strong and weak, as in M_strong"))
        found[name] = heading = heading._replace(axis=axes.get(heading.axis, heading.axis))
        other = first_name.setdefault(heading._replace(style=""), name)
        may_repeat = heading.field in ("section", "remark", "place", "shear")
        if other != name and not may_repeat and not (problems and problems[-1][0] == name):
            problems.append((name, f"means the same as {other}; keep one"))
    return found, problems
