"""What a row could have meant instead, by the habits of other codes and programs or by the words around it."""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from sidesway.cases.reading.cells import Cell
from sidesway.cases.reading.problems import folded
from sidesway.cases.reading.quantities import kind_of, unit_factor
from sidesway.cases.schedule.cells import Cells
from sidesway.cases.schedule.headings import AXES, Key
from sidesway.models.sections.section import Section

CYLINDER_OVER_CUBE = 0.8
"""As in the classes of EN 206, such as C40/50."""
_NOT_FACTORED = re.compile(
    r"\b(un-?factored|serviceability|allowable stress|(sls|asd)(?![a-z])"
    r"|(service|working|characteristic)(?=\W{0,3}($|\d|load|level|comb|case|force)))",
    re.IGNORECASE,
)
_A_LOAD_CASE = re.compile(r"(dead|live)( loads?)?|s?dl|ll|[gq]k|self[ -]?weight", re.IGNORECASE)
_WITHOUT_FACTORS = re.compile(r"(1\.0+)? ?(dl?|gk?) ?\+ ?(1\.0+|0\.\d+)? ?(ll?|qk?)( ?\+[^ea]*)?", re.IGNORECASE)
"""Such as D+L. Only beside an earthquake or an accident does a code leave those two unfactored."""
_SWAYS = re.compile(
    r"(?<!non-)(?<!non )(?<!no )(?<!not part of )\b((side)?sway(?! (is )?(inhibited|prevented))"
    r"|cantilever(?! beam| slab)|(unbraced|not braced)(?! length| height)"
    r"|(moment|portal) frame|k ?= ?(1\.\d?[1-9]|2))",
    re.IGNORECASE,
)
_WEAK_AXIS = re.compile(r"\b(weak|minor)[ -]axis", re.IGNORECASE)
_CUBES = re.compile(r"\b(cubes?|fcu|is ?456|bs ?8110)\b", re.IGNORECASE)
_UNITS = re.compile(
    r"\b(k(?:ips?)?[-·.](?:ft|in)|ft[-·.]k(?:ips?)?)\b"
    r"|(?:\bin|\ben|\bunits?:?) (ton(?:ne|elada)?s?|(?:kips?|kn|mn|lbs?)(?:[-·. ]?(?:ft|in|m))?)\b",
    re.IGNORECASE,
)


class Other(NamedTuple):
    """The row's cells as they might have been meant. That is worth a warning only if the row then fails."""

    doubt: str
    given: dict[Key, Cell]


def _is_a_stress(cell: Cell | None) -> bool:
    """A class such as C30/37 says itself which strength is the cylinder's."""
    return cell is not None and not re.match(r"\D|\d+/", str(cell.value))


def other_readings(cells: Cells, section: Section) -> Iterator[Other]:
    """For a row that has been read without a fault."""
    given, meanings = cells.given, cells.headings.meanings

    def without(*keys: Key) -> dict[Key, Cell]:
        return {key: cell for key, cell in given.items() if key not in keys}

    if ratios := dict(cells.of_field("beta")):
        meaning = "was read as the end moment ratio, positive in single curvature"
        name, others = next(iter(ratios.values())).name, "another factor, or has the other sign"
        yield Other(doubt := f"{name}: {meaning}. If it is {others}, the row may fail", without(*ratios))
        # Older editions of ACI 318 call the sustained share β too.
        yield Other(doubt, {Key("sustained"): next(iter(ratios.values()))} | without(*ratios))
    ends = Key("M", end="1"), Key("M", end="2")
    if all(key in given for key in ends) and not cells.of_field("curvature"):
        doubt = "was read as the moment at one end. If it is about the weak axis, as in ETABS, the row fails"
        yield Other(f"{given[ends[1]].name}: {doubt}", without(*ends) | {Key("M", "weak"): given[ends[1]]})
    for axis, other in (AXES, AXES[::-1]):
        cell = given.get(key := Key("length", axis))
        if cell and folded(str(cell.value)) != "braced" and not cells.quantity(cell, "length"):
            doubt = "0 was read as braced all along. If that axis is not, the row fails; if it is, write braced"
            yield Other(f"{cell.name}: {doubt}", given | {key: given[cells.key_about(other, "length")]})
    fc = given.get(Key("fc"))
    if fc and _is_a_stress(fc) and meanings[Key("fc")].spelling == "fck" and cells.headings.style != "eurocode":
        doubt = "was read as a cylinder strength. If it is a cube's, as in IS 456, the row fails; if not, head it fc"
        of_cubes = replace(fc, value=CYLINDER_OVER_CUBE * section.fc, unit="ksi")
        yield Other(f"{fc.name}: {doubt}", given | {Key("fc"): of_cubes})


def doubt_the_words(cells: Cells, remarks: Sequence[tuple[str, str]]) -> None:
    """A title or a note is not read, but it must not contradict what was. Each of `remarks` has its place and text."""
    combination = cells.given.get(Key("combination"))
    texts = [*remarks, *((cell.name, str(cell.value)) for _, cell in cells.of_field("id", "combination"))]
    is_strong_by_default = Key("axis") not in cells.given and any(not key.axis for key, _ in cells.of_field("M"))
    contradictions = [
        (_NOT_FACTORED, True, "the loads were taken as factored"),
        (_SWAYS, not cells.of_field("frame", "sway", "braced"), "the column was taken as braced against sway"),
        (_WEAK_AXIS, is_strong_by_default, "a moment that names no axis was taken about the strong one"),
        (_CUBES, _is_a_stress(cells.given.get(Key("fc"))), "the concrete's strength was taken as a cylinder's"),
    ]
    for pattern, holds, taken in contradictions:
        found = ((place, word) for place, text in texts if holds and (word := pattern.search(text)))
        cells.doubts += [(place, f"says {word[0]!r}, but {taken}") for place, word in found][:1]
    for place, said in ((place, found[1] or found[2]) for place, text in texts for found in _UNITS.finditer(text)):
        kind = kind_of(unit := "tonf" if said.lower().startswith("ton") else said)
        used = cells.units.get(kind or "")
        if kind and used and not math.isclose(unit_factor(unit, kind), unit_factor(used, kind)):
            cells.doubts.append((place, f"says {said!r}, but the {kind} was taken in {used}"))
    if combination and _A_LOAD_CASE.fullmatch(str(combination.value)):
        cause = "sounds like one load case, but each row was checked alone, as a whole factored combination"
        cells.doubts.append((combination.name, cause))
    elif combination and _WITHOUT_FACTORS.fullmatch(str(combination.value)):
        cells.doubts.append((combination.name, "has no load factors in its name, but the loads were taken as factored"))
