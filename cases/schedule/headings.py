"""What a schedule's headings mean, in the notations of Eurocode, of American practice and in plain words."""

import re
from collections.abc import Collection, Iterator
from typing import NamedTuple

from sidesway.cases.entries.section_table import SECTION_TERMS, SECTIONS
from sidesway.cases.reading.quantities import kind_of
from sidesway.cases.reading.tables import Table
from sidesway.cases.reading.vocabulary import Meaning, Term, Vocabulary
from sidesway.models.errors import unknown_name
from sidesway.models.sections.section import Section

AXES = ("strong", "weak")
LETTERS = ("x", "y", "z")
BUCKLING_LENGTHS = "lcr lc le l0 kl bucklinglength"
_AXIS = {"strong": "strong major", "weak": "weak minor", "x": "x xx", "y": "y yy", "z": "z zz"}
_TOP_OR_BOTTOM = {"top": "top", "bottom": "bottom bot base"}
SCHEDULE = Vocabulary(
    {
        **SECTIONS.terms,
        "combination": Term("label", "combination combo comb loadcombination loadcombo loadcase case lc"),
        "P": Term("force", "p n axial axialload axialforce", "style"),
        "M": Term("moment", "m moment", "axis end style"),
        "beta": Term("number", "beta β psi ψ", "axis"),
        "curvature": Term("word", "curvature", "axis"),
        "length": Term("length", f"length l lu height unbracedlength {BUCKLING_LENGTHS}", "axis"),
        "K": Term("number", "k", "axis"),
        **{name: Term("word", name, "axis") for name in ("sway", "braced")},
        "frame": Term("word", "frame frametype", "axis"),
        "G": Term("number", "g", "axis end/restraint! style/restraint"),
        "psi": Term("number", "psi ψ", "axis end/restraint!"),
        "gamma": Term("number", "gamma γ", "axis"),
        "gravity_only": Term("word", "gravityonly"),
        "braced_axis": Term("word", "bracedaxis bracedabout restrainedaxis"),
        "sustained": Term("number", "sustained βdns betadns βd betad"),
        "creep": Term("number", "creep φt phit"),
        **{name: Term("number", name) for name in ("out_of_plumb", "out_of_straightness", "elements", "strips")},
        "shear": Term("remark", "v shear", "axis end style"),
        "place": Term("remark", "level storey story floor grid location no nr"),
    },
    example="id, type, shape, Fy, fc, length [m], NEd [kN], MEd [kNm]",
    marks={
        "axis": {
            axis: " ".join(f"{word} {word}axis axis{word}" for word in words.split()) for axis, words in _AXIS.items()
        },
        "end": _TOP_OR_BOTTOM | {"1": "1 i", "2": "2 j", "01": "01", "02": "02"},
        "style": {"eurocode": "ed sd", "american": "u f r", "": "d"},
        "end/restraint": _TOP_OR_BOTTOM,
        "style/restraint": {"gross": "gross uncracked"},
    },
)
UNUSED = {"place": "is not used; the id alone tells columns apart", "shear": "is not used, since shear is not checked"}
_SUGGESTED = (
    *("combination", "length", "length_strong", "length_weak", "frame", "G_top", "G_bottom", "psi_top", "psi_bottom"),
    *("NEd", "My,Ed", "Mz,Ed", "Pu", "Mux", "Muy", "M_top", "M_bottom", "M_strong", "M_weak", "curvature", "notes"),
    *("gamma", "gravity_only", "braced_axis", "sustained", "creep", "out_of_plumb", "out_of_straightness"),
    *SECTION_TERMS,
)


class Key(NamedTuple):
    """What a cell gives. Its axis is strong, weak or empty."""

    field: str
    axis: str = ""
    end: str = ""


class Headings(NamedTuple):
    keys: dict[int, Key]
    """Of the columns that are read."""
    meanings: dict[Key, Meaning]
    """As the heading has it, perhaps with a letter for its axis."""
    names: dict[Key, str]
    style: str
    """ "eurocode" or "american" where the loads are all written in that way; otherwise empty."""
    in_doubt: bool
    """Whether y was taken as the strong axis, or z as the weak one, although some programs have the reverse."""


def about(axis: str, section: Section) -> Section:
    return section if section.axis == axis else section.crosswise


def _unknown(name: str, measured: str | None) -> str:
    if name.casefold() == "ed":
        return "is half of a heading such as My,Ed; between commas put that in quotes, or write My_Ed"
    advice = "docs/reference/schedule.md lists them; one headed `notes` is not read"
    usual = {"force": "The axial load is headed P", "moment": "A moment is headed M_strong or M_weak"}
    advice = f"{usual[measured]}. {advice}" if measured in usual else advice
    return f"{unknown_name('heading', name[:100], _SUGGESTED, 0.7)}. {advice}"


def _by_its_cells(table: Table, column: int) -> list[Meaning]:
    """A heading without a unit, such as Lc, may be a label's or a quantity's. Bare numbers fit both."""
    meanings, texts = table.meanings[column], table.texts(column)
    endings = [re.fullmatch(r"[-\d.,]+ ?(.{0,30})", text) for text in texts] if len(meanings) > 1 else []
    if not all(endings) or any(found and found[1] and not kind_of(found[1][:2].strip("-")) for found in endings):
        return [one for one in meanings if not SCHEDULE.terms[one.field].is_numeric]
    if any(found and found[1] for found in endings):
        return [one for one in meanings if SCHEDULE.terms[one.field].is_numeric]
    # Load combinations are numbered under LC, and a symbol's subscript is never a capital.
    is_abbreviation = table.names[column].isupper() and all(map(str.isdigit, texts))
    return meanings[:1] if is_abbreviation or not texts else meanings


def _style(meanings: Collection[Meaning]) -> str:
    styles = {meaning.style for meaning in meanings} & {"eurocode", "american"}
    return styles.pop() if len(styles) == 1 else ""


def _meaning_of_y(meanings: Collection[Meaning]) -> set[str]:
    """The axes that y can be. Eurocode's y is the strong axis, beside z, and the American y the weak one, beside x."""
    by_style, by_axis = {"eurocode": "strong", "american": "weak"}, {"z": "strong", "x": "weak"}
    found = {by_axis[one.axis] for one in meanings if one.axis in by_axis}
    found |= {by_style[one.style] for one in meanings if one.axis == "y" and one.style in by_style}
    return found or ({by_style[style]} if (style := _style(meanings)) else set(AXES))


def _is_eurocodes(meanings: Collection[Meaning]) -> bool:
    """Whether the letters of the axes are plainly Eurocode's. Moments from a program are often pasted beside NEd."""
    moments = [one for one in meanings if one.field == "M" and one.axis in LETTERS]
    return _style(moments or meanings) == "eurocode"


def _meanings(table: Table, problems: list[tuple[str, str]]) -> Iterator[tuple[int, Meaning]]:
    faults = dict(table.unit_faults())
    for column, name in enumerate(table.names):
        if column in faults:
            problems.append((name, faults[column]))
        elif not name or column in table.units_beside.values():
            continue
        elif not (found := _by_its_cells(table, column)):
            problems.append((name, _unknown(name, table.kinds[column])))
        elif len(found) > 1:
            readings = " or ".join(f"the {one.field}" for one in found)
            problems.append((name, f"may be {readings}; head it with that word, or give its unit"))
        elif SCHEDULE.terms[found[0].field].content != "remark" and found[0].field != "units":
            yield column, found[0]


def understood(table: Table, strong_axis: str | None) -> tuple[Headings, list[tuple[str, str]]]:
    """With each faulty heading and the cause. `strong_axis` is its letter, where the user has said which that is."""
    problems: list[tuple[str, str]] = []
    found = dict(_meanings(table, problems))
    y = _meaning_of_y(found.values())
    axes = {"x": "strong", "z": "weak", "y": min(y)}
    if strong_axis:
        axes = {letter: AXES[letter != strong_axis] for letter in LETTERS}
    lettered = any(one.axis in LETTERS for one in found.values())
    in_doubt = lettered and not strong_axis and y == {"strong"} and not _is_eurocodes(found.values())
    headings = Headings({}, {}, {}, _style(found.values()), in_doubt)
    for column, meaning in found.items():
        name = table.names[column]
        headings.keys[column] = key = Key(meaning.field, axes.get(meaning.axis, meaning.axis), meaning.end)
        headings.meanings.setdefault(key, meaning)
        if meaning.axis in LETTERS and len(y) > 1 and not strong_axis:
            both = "y is the strong axis in Eurocode (beside z) and the weak one in American practice (beside x)"
            advice = "write strong and weak, as in M_strong, or give the strong one's letter as in `--strong-axis y`"
            problems.append((name, f"its axis can be read two ways: {both}; {advice}"))
        elif (other := headings.names.setdefault(key, name)) != name and key.field not in SECTION_TERMS.keys() - {"id"}:
            spellings = {meaning.spelling, headings.meanings[key].spelling}
            if len(spellings & set(BUCKLING_LENGTHS.split())) == 1:
                advice = "keep the buckling length alone, or else the column's own with its `K` or its sway `frame`"
                problems.append((name, f"means the same as {other}, since the check takes only one length; {advice}"))
            else:
                problems.append((name, f"means the same as {other}; keep one"))
    return headings, problems
