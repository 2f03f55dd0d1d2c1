"""A row as a case: about each axis its length, whether it sways, and its restraints."""

import math
import re
from collections.abc import Mapping
from dataclasses import replace
from functools import lru_cache
from typing import Any

from sidesway.cases.entries.frames import FRAME_ENTRIES
from sidesway.cases.entries.plausibility import length_fault
from sidesway.cases.entries.sweeps import Built, Written, build
from sidesway.cases.reading.numbers import DecimalMark
from sidesway.cases.reading.problems import folded
from sidesway.cases.reading.quantities import Notation
from sidesway.cases.schedule.cells import A_LIST, Cell, Cells
from sidesway.cases.schedule.headings import AXES
from sidesway.cases.schedule.loads import EndMoments
from sidesway.models.errors import Invalid
from sidesway.models.frames import Case, Frame
from sidesway.models.sections.reinforcement import are_balanced
from sidesway.models.sections.section import Problem, Section
from sidesway.models.two_way import MOST_SPANS, SAME_LENGTH

NEGLIGIBLE = 0.1
"""Of the larger end moment of a sway frame. The smaller one need not fit the frame if it is below this."""
_YES = dict.fromkeys(("yes", "y", "true", "1"), True) | dict.fromkeys(("no", "n", "false", "0"), False)
_SWAYS = dict.fromkeys(("sway", "unbraced"), True) | dict.fromkeys(("braced", "nonsway", "nosway"), False)
_FOR_ANY_FRAME = ("sustained", "creep", "out_of_straightness", "elements", "strips")
_FOR_SWAY = {
    "G_top": ("G", "top"),
    "G_bottom": ("G", "bottom"),
    "gamma": ("gamma", ""),
    "out_of_plumb": ("out_of_plumb", ""),
}


def _is_held_throughout(cells: Cells, axis: str) -> bool:
    cell = cells.get("length", axis)
    return bool(cell and (folded(str(cell.value)) == "braced" or cells.quantity(cell, "length") == 0))


def _free_axes(cells: Cells) -> list[str]:
    """Those that the column can bend about: both, unless the row says that one is braced along its whole length."""
    held = {axis for axis in AXES if _is_held_throughout(cells, axis)}
    if cell := cells.get("braced_axis"):
        words = {"strong": {"strong"}, "major": {"strong"}, "weak": {"weak"}, "minor": {"weak"}, "none": set[str]()}
        held |= (stated := cells.word(cell, words, "strong, weak or none"))
        for axis in stated:
            if (length := cells.get("length", axis)) and not _is_held_throughout(cells, axis):
                raise Invalid((length.name, f"does not go with {cell.name}, which braces that axis all along"))
    if len(held) > 1:
        raise Invalid(("length", "both axes are braced all along, so there is no column to check; give a length"))
    cells.assumed += [f"The {axis} axis is braced along the whole length, so it is not checked." for axis in held]
    return [axis for axis in AXES if axis not in held]


def _stated_sway(cells: Cells, axis: str) -> bool | None:
    """The word for this axis goes before that for both."""

    def meaning(field: str, cell: Cell) -> bool:
        if field == "frame":
            return cells.word(cell, _SWAYS, "braced or sway")
        sways = {word: yes == (field == "sway") for word, yes in _YES.items()} | _SWAYS
        return cells.word(cell, sways, "yes or no (to brace one axis all along, name it under `braced_axis`)")

    for marked in (axis, ""):
        given = {field: cell for field in ("frame", "sway", "braced") if (cell := cells.get(field, marked))}
        if len(stated := {meaning(*item) for item in given.items()}) > 1:
            raise Invalid((" and ".join(cell.name for cell in given.values()), "contradict each other"))
        if stated:
            return stated.pop()
    return None


def _sways(cells: Cells, axes: list[str]) -> dict[str, bool]:
    stated = {axis: _stated_sway(cells, axis) for axis in axes}
    for heading, cell in cells.of_field("G", "gamma", "out_of_plumb"):
        planes = [stated.get(heading.axis, False)] if heading.axis else list(stated.values())
        if all(plane is None for plane in planes):
            raise Invalid((cell.name, "is for a sway frame, but the row does not say whether it sways; add `frame`"))
        if not any(planes):
            cells.warnings.append((cell.name, "has no effect: a braced column is taken as pinned, unless it has a K"))
    unstated = [axis for axis, sway in stated.items() if sway is None]
    if unstated:
        about = f" about its {unstated[0]} axis" if len(unstated) < len(axes) else ""
        cells.assumed.append(f"No frame is given{about}, so the column is braced against sway and pinned at both ends.")
    return {axis: bool(sway) for axis, sway in stated.items()}


def _length(cells: Cells, axis: str, sway: bool, section: Section) -> float:
    if (cell := cells.about(axis, "length")) is None:
        raise Invalid(("length", f"is missing for the {axis} axis; give it, or name that axis under `braced_axis`"))
    if (length := cells.quantity(cell, "length")) <= 0:
        raise Invalid((cell.name, f"must be above zero, not {cell.value!r}"))
    metric = not re.match("in|f|[\"'’”′]", cells.units["length"].lower())
    cause, impossible = length_fault(length, [section.largest_dimension], metric) or ("", False)
    if impossible:
        raise Invalid((cell.name, cause))
    cells.warnings += [(cell.name, cause)] if cause else []
    if sway and re.match("l,?cr|kl|le(?!n)|l0|buckling", folded(cell.name)):
        raise Invalid((cell.name, "is a buckling length, but a sway frame needs the column's own; head that `length`"))
    if (factor := cells.about(axis, "K")) is None or (K := cells.number(factor)) == 1:
        return length
    if sway:
        raise Invalid((factor.name, "does not go with a sway frame, whose G_top, G_bottom and gamma decide its K"))
    if not 0.5 <= K < 1:
        advice = "; a column with a greater one sways, so give it frame = sway, G_top and G_bottom" * (K > 1)
        raise Invalid((factor.name, f"is from 0.5 to 1 in a braced frame, and not {factor.value}{advice}"))
    cells.assumed.append("With a K, the column is taken as a pinned one of the length K L, with the same end moments.")
    return K * length


def _under_sway(cells: Cells, frame: Frame, moments: EndMoments, axis: str) -> None:
    """The frame's only moments are those of a lateral load, so any that could not be are refused."""
    if not cells.about(axis, "gamma"):
        cells.assumed.append("A sway frame without gamma has no leaning columns, which would weaken it.")
    if not moments.larger:
        return
    pinned = [end for end, G in (("top", frame.G_top), ("bottom", frame.G_bottom)) if math.isinf(G)]
    ratio = moments.ratio or 0.0
    if ratio > NEGLIGIBLE or (pinned and (ratio < -NEGLIGIBLE or moments.larger_at in pinned)):
        what = f"a moment at its pinned {pinned[0]}" if pinned else "single curvature"
        cause = (
            f"a lateral load cannot give this sway frame {what}, and moments from other loads are not modelled there"
        )
        raise Invalid((moments.name, f"{cause}. Check the signs; if they are right, this row cannot be checked"))
    cells.assumed.append(
        "In a sway frame the larger end moment is taken as coming wholly from a lateral load, so all of it is "
        "magnified. It acts at the stiffer end, and the restraints decide the moment at the other."
    )


@lru_cache(maxsize=256)
def _built(fields: tuple[tuple[str, Any], ...], mark: DecimalMark) -> tuple[list[Built], list[Problem]]:
    """By the suites' own reader, with the length in inches. A column's rows mostly share their frames."""
    problems: list[Problem] = []
    return list(build(Written("", dict(fields), Notation("us", mark)), FRAME_ENTRIES, problems)), problems


def _frame_about(cells: Cells, axis: str, sway: bool, section: Section, moments: EndMoments) -> Frame:
    given = {name: cells.get(name) for name in _FOR_ANY_FRAME}
    given |= {name: cells.about(axis, *key) for name, key in _FOR_SWAY.items()} if sway else {}
    fields: dict[str, Any] = {name: cell.value for name, cell in given.items() if cell}
    fields |= {"id": axis, "type": "sway" if sway else "braced", "length": _length(cells, axis, sway, section)}
    fields |= {} if sway else {"beta": 1.0}
    if lists := [cell.name for cell in given.values() if cell and isinstance(cell.value, list)]:
        raise Invalid((", ".join(lists), A_LIST))
    built, problems = _built(tuple(fields.items()), cells.written.notation.decimal_mark)
    if problems:
        raise Invalid(*((cell.name if (cell := given.get(name)) else name, cause) for name, cause in problems))
    frame: Frame = built[0].item
    cells.warnings += [(remark.field, remark.text) for remark in built[0].remarks]
    if sway:
        _under_sway(cells, frame, moments, axis)
        return frame
    if moments.ratio is not None:
        return replace(frame, beta=round(moments.ratio, 6), upside_down=moments.larger_at == "top")
    cells.assumed += ["A single moment is uniform along the column, which is the worst case."] * (moments.larger > 0)
    return frame


def _two_way(cells: Cells, section: Section, frames: list[Frame], moments: Mapping[str, EndMoments]) -> Case:
    if not are_balanced(getattr(section, "bars", ())):
        raise Invalid(("bars", "must be balanced about both axes, unless one is named under `braced_axis`"))
    shorter, longer = sorted(frames, key=lambda frame: frame.length or 0)
    if (ratio := (longer.length or 0) / (shorter.length or 0)) > MOST_SPANS:
        raise Invalid(("length", f"one is over {MOST_SPANS} times the other; name that axis under `braced_axis`"))
    if ratio > 1 + SAME_LENGTH:
        cells.assumed.append(
            "Where the lengths differ, the column is as long as the longer. About the other axis it is divided into "
            "spans of the shorter length, which do not restrain each other, and that axis's end moments act on a span."
        )
    uneven = [one for one in moments.values() if one.larger and one.ratio not in (None, 1, -1)]
    if len(uneven) == 2 and not all(one.larger_at for one in uneven):
        cells.assumed.append("The larger end moments about the two axes act at the same end.")
        top = any(frame.upside_down or (frame.sway and frame.G_top < frame.G_bottom) for frame in frames)
        frames = [replace(frame, upside_down=top and not frame.sway) for frame in frames]
    angle = math.degrees(math.atan2(moments["weak"].larger, moments["strong"].larger))
    return Case(section, replace(frames[0], angle=round(angle, 6)), frames[1])


def case_of(cells: Cells, section: Section, moments: Mapping[str, EndMoments]) -> Case:
    """Two-way, with the strong axis as its own, unless one axis is braced all along."""
    axes = _free_axes(cells)
    swaying = _sways(cells, axes)
    if held := [axis for axis in AXES if axis not in axes and moments[axis].larger]:
        raise Invalid((moments[held[0]].name, f"is about the {held[0]} axis, which the row braces all along"))
    frames = [_frame_about(cells, axis, swaying[axis], section, moments[axis]) for axis in axes]
    if section.fc and not cells.get("sustained"):
        cells.assumed.append(
            "No load is sustained, so there is no creep. That is unsafe under permanent load, and Eurocode and ACI "
            "require it to be counted: give `sustained` and `creep`."
        )
    if "weak" in axes and (problems := _crosswise_problems(section)):
        raise Invalid(*problems)
    if len(axes) == 2:
        return _two_way(cells, section, frames, moments)
    return Case(section if axes == ["strong"] else section.crosswise, frames[0])


@lru_cache(maxsize=256)
def _crosswise_problems(section: Section) -> tuple[Problem, ...]:
    return tuple(section.crosswise.geometry_problems()) if getattr(section, "bars", ()) else ()
