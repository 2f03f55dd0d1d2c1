"""A row as a case: about each axis its length, whether it sways, and its restraints."""

import math
from collections.abc import Mapping
from dataclasses import replace
from functools import lru_cache
from typing import Any

from sidesway.cases.entries.frames import FRAME_ENTRIES
from sidesway.cases.entries.plausibility import length_fault
from sidesway.cases.entries.sweeps import Built, Written, build
from sidesway.cases.reading.cells import A_LIST, Cell
from sidesway.cases.reading.numbers import DecimalMark
from sidesway.cases.reading.problems import folded
from sidesway.cases.reading.quantities import Notation, in_both_units, is_metric, unit_factor
from sidesway.cases.schedule.cells import Cells
from sidesway.cases.schedule.headings import AXES, BUCKLING_LENGTHS, Key, about
from sidesway.cases.schedule.loads import EndMoments
from sidesway.models.errors import Invalid
from sidesway.models.frames import CRACKED_COLUMN, Case, Frame
from sidesway.models.sections.section import Problem, Section
from sidesway.models.two_way import MOST_SPANS, SAME_LENGTH, spans_with_a_short_one

NEGLIGIBLE = 0.1
"""Of the larger end moment of a sway frame. The smaller one need not fit the frame if it is below this."""
MISMATCH = 0.25
"""Of the larger end moment, by which the row may exceed what the frame gives at its softer end without a warning."""
LOW_STOREY = 60.0
"""In inches. A shorter length that is read in inches or mm may have been meant in feet or cm."""
LATERAL_LOAD = (
    "A sway frame's combination is taken to have a lateral load, beside which AISC adds no notional load up to a drift "
    "ratio of 1.7. For one that has none, write yes under `gravity_only`."
)
_YES = dict.fromkeys(("yes", "y", "true", "1"), True) | dict.fromkeys(("no", "n", "false", "0"), False)
_SWAYS = dict.fromkeys(("sway", "unbraced"), True) | dict.fromkeys(("braced", "nonsway", "nosway"), False)
_FOR_ANY_FRAME = ("sustained", "creep", "out_of_straightness", "elements", "strips")
_OF_SWAY = ("frame", "sway", "braced")
ENDS = ("top", "bottom")


def _is_held_throughout(cells: Cells, axis: str) -> bool:
    cell = cells.get("length", axis)
    return bool(cell and (folded(str(cell.value)) == "braced" or cells.quantity(cell, "length") == 0))


def _free_axes(cells: Cells) -> list[str]:
    """Those that the column can bend about: both, unless the row says that one is braced along its whole length."""
    held = {axis for axis in AXES if _is_held_throughout(cells, axis)}
    if cell := cells.get("braced_axis"):
        words = {"strong": {"strong"}, "major": {"strong"}, "weak": {"weak"}, "minor": {"weak"}, "none": set[str]()}
        held |= (stated := cell.word(words, "strong, weak or none"))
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
            return cell.word(_SWAYS, "braced or sway")
        sways = {word: yes == (field == "sway") for word, yes in _YES.items()} | _SWAYS
        return cell.word(sways, "yes or no (to brace one axis all along, name it under `braced_axis`)")

    for marked in (axis, ""):
        given = {field: cell for field in _OF_SWAY if (cell := cells.get(field, marked))}
        if len(stated := {meaning(*item) for item in given.items()}) > 1:
            raise Invalid((" and ".join(cell.name for cell in given.values()), "contradict each other"))
        if stated:
            return stated.pop()
    return None


def _sways(cells: Cells, axes: list[str]) -> dict[str, bool]:
    stated = {axis: _stated_sway(cells, axis) for axis in axes}
    for key, cell in cells.of_field("G", "psi", "gamma", "out_of_plumb"):
        planes = [stated.get(key.axis, False)] if key.axis else list(stated.values())
        if all(plane is None for plane in planes):
            raise Invalid((cell.name, "is for a sway frame, but the row does not say whether it sways; add `frame`"))
        if not any(planes):
            cells.used.add(key)
            cells.doubts.append((cell.name, "has no effect: a braced column is taken as pinned, unless it has a K"))
    unstated = [axis for axis, sway in stated.items() if sway is None]
    if unstated:
        which = f" about its {unstated[0]} axis" if len(unstated) < len(axes) else ""
        cells.assumed.append(f"No frame is given{which}, so the column is braced against sway and pinned at both ends.")
        cells.took_default(_OF_SWAY, (*unstated, ""), "braced against sway")
    return {axis: bool(sway) for axis, sway in stated.items()}


def _length_and_K(cells: Cells, axis: str, sway: bool, section: Section) -> tuple[float, float]:
    if (cell := cells.about(axis, "length")) is None:
        raise Invalid(("length", f"is missing for the {axis} axis; give it, or name that axis under `braced_axis`"))
    length, unit = cells.with_unit(cell, "length")
    if length <= 0:
        raise Invalid((cell.name, f"must be above zero, not {cell.value!r}"))
    metric = is_metric(unit)
    cause, impossible = length_fault(length, [section.largest_dimension], metric) or ("", False)
    if impossible:
        raise Invalid((cell.name, cause))
    if not cause and length < LOW_STOREY and unit_factor(unit, "length") <= 1:
        cause = f"{in_both_units(length, 'length', metric)} is very short for a column; check its unit"
    cells.doubts += [(cell.name, cause)] if cause else []
    K = factor.number() if (factor := cells.about(axis, "K")) else 1.0
    if cells.headings.meanings[cells.key_about(axis, "length")].spelling in BUCKLING_LENGTHS.split():
        if sway or K != 1:
            needs = "a sway frame" if sway else "K"
            raise Invalid((cell.name, f"is a buckling length, but {needs} needs the column's own; head that `length`"))
        cells.assumed.append(
            "A buckling length is taken as the column's own. If the column is longer, give its `length` and `K`: "
            "Eurocode bases the bow and the magnifier on the whole length."
        )
    if factor is None or K == 1:
        return length, 1.0
    if sway:
        raise Invalid((factor.name, "does not go with a sway frame, whose G_top, G_bottom and gamma decide its K"))
    if not 0.5 <= K < 1:
        advice = "; a column with a greater one sways, so give it frame = sway, G_top and G_bottom" * (K > 1)
        raise Invalid((factor.name, f"is from 0.5 to 1 in a braced frame, and not {factor.value}{advice}"))
    cells.assumed.append("With a K, the column is taken as a pinned one of the length K L, with the same end moments.")
    return length, K


def _compare_with_restraints(cells: Cells, frame: Frame, moments: EndMoments) -> None:
    """The frame's only moments are those of a lateral load, and the row's may not be such."""
    softer, ratio = "top" if frame.G_top > frame.G_bottom else "bottom", moments.ratio or 0.0
    stiff, soft = sorted((frame.G_top, frame.G_bottom))
    at_softer_end, by_frame = 1.0 if moments.larger_at == softer else -ratio, (3 + stiff) / (3 + soft)
    if ratio > NEGLIGIBLE or (math.isinf(soft) and at_softer_end > NEGLIGIBLE):
        what = "single curvature" if ratio > NEGLIGIBLE else f"a moment at its pinned {softer}"
        cells.not_modelled = f"a sway frame with {what} is not modelled, since a lateral load cannot cause that"
    elif at_softer_end > by_frame + MISMATCH:
        shares = f"{at_softer_end:.0%} of the larger moment, but its restraints give it {by_frame:.0%}"
        risk = "The end moments do not fit the restraints, so both utilisations may be too low"
        cells.doubts.append((moments.name, f"the {softer} has {shares}. {risk}; check G_top and G_bottom"))


def _under_sway(cells: Cells, frame: Frame, moments: EndMoments, axis: str) -> Frame:
    if not cells.about(axis, "gamma"):
        cells.assumed.append("A sway frame without gamma is taken to have no leaning columns, which would weaken it.")
        cells.took_default(("gamma",), (axis, ""), "0, with no leaning columns")
    cell = cells.get("gravity_only")
    frame = replace(frame, gravity_only=bool(cell and cell.word(_YES, "yes or no")))
    if not moments.larger:
        return frame
    cells.assumed.append(
        "In a sway frame the larger end moment is magnified as if it all came from a lateral load. It acts at the "
        "stiffer end, and the restraints decide the moment at the other."
    )
    if not cell:
        cells.assumed.append(LATERAL_LOAD)
        cells.took_default(("gravity_only",), ("",), "no")
    if moments.is_minor:
        return frame
    _compare_with_restraints(cells, frame, moments)
    return frame if moments.ratio is None else replace(frame, least_beta=round(moments.ratio, 6))


@lru_cache(maxsize=256)
def _built(fields: tuple[tuple[str, Any], ...], mark: DecimalMark) -> tuple[list[Built], list[Problem]]:
    """By the suites' own reader, with the length in inches. A column's rows mostly share their frames."""
    problems: list[Problem] = []
    return list(build(Written("", dict(fields), Notation("us", mark)), FRAME_ENTRIES, problems)), problems


def _field(name: str, cell: Cell) -> Any:
    """As a suite would have it."""
    if isinstance(cell.swept, list):
        raise Invalid((cell.name, A_LIST))
    if not cell.is_percentage:
        return cell.value
    if name == "sustained" and "%" not in str(cell.value) and 0 < cell.number() <= 0.01:
        raise Invalid((cell.name, f"{cell.value} under % may be a percentage or a fraction; write it with its % sign"))
    return cell.number()


def _restraint(cells: Cells, axis: str, end: str) -> tuple[Cell | None, bool]:
    """The cell that gives it, and whether that is ACI's ψ."""
    G, psi = (cells.about(axis, field, end) for field in ("G", "psi"))
    if G and psi:
        raise Invalid((psi.name, f"and {G.name} each give the restraint of the {end}; keep one"))
    return G or psi, psi is not None


def _G_over_psi(section: Section, axis: str, name: str) -> float:
    """Both stand for the same spring, which G relates to the uncracked section and ψ to a cracked one."""
    if section.type != "rc":
        raise Invalid((name, "is ACI's ψ, which is for reinforced concrete; give G for this section"))
    plane = about(axis, section)
    return plane.EI_gross / (CRACKED_COLUMN * plane.Ec * plane.Ig)


def axes_with_a_plain_G(cells: Cells, case: Case) -> tuple[str, ...]:
    """Those about which a spring is given by a G that does not say which stiffness of the column it is based on."""

    def is_plain(plane: Case, end: str) -> bool:
        key = cells.key_about(plane.section.axis, "G", end)
        is_spring = 0 < getattr(plane.frame, f"G_{end}") < math.inf
        return is_spring and key in cells.given and not cells.headings.meanings[key].style

    swaying = [plane for plane in case.planes if plane.frame.sway]
    return tuple(plane.section.axis for plane in swaying if any(is_plain(plane, end) for end in ENDS))


def _frame_about(cells: Cells, axis: str, sway: bool, section: Section, moments: EndMoments) -> Frame:
    given = {name: cells.get(name) for name in _FOR_ANY_FRAME}
    restraints = {f"G_{end}": _restraint(cells, axis, end) for end in ENDS} if sway else {}
    given |= {name: cell for name, (cell, _) in restraints.items()}
    given |= {name: cells.about(axis, name) for name in ("gamma", "out_of_plumb")} if sway else {}
    fields: dict[str, Any] = {name: _field(name, cell) for name, cell in given.items() if cell}
    length, K = _length_and_K(cells, axis, sway, section)
    fields |= {"id": axis, "type": "sway" if sway else "braced", "length": K * length}
    fields |= {} if sway else {"beta": 1.0}
    built, problems = _built(tuple(fields.items()), next(iter(cells.given.values())).mark)
    if problems:
        raise Invalid(*((cell.name if (cell := given.get(name)) else name, cause) for name, cause in problems))
    frame: Frame = built[0].item
    for name, text, _ in built[0].remarks:
        # One who heads a column βdns is asking for just that.
        if name == "sustained" and section.type == "rc" and (cell := given[name]) and folded(cell.name) != name:
            cells.assumed.append(f"{name}: {text}.")
        else:
            cells.doubts.append((name, text))
    for name in (name for name in ("out_of_straightness", "out_of_plumb") if given.get(name, True) is None):
        cells.took_default((name,), ("",), f"L/{1 / getattr(frame, name):.0f}")
    for name, (cell, is_psi) in restraints.items():
        if cell and is_psi:
            changed: dict[str, Any] = {name: getattr(frame, name) * _G_over_psi(section, axis, cell.name)}
            frame = replace(frame, **changed)
            cells.assumed.append(f"ψ is ACI's, for a column of {CRACKED_COLUMN:.2f} Ec Ig. The sheet has the equal G.")
    if sway:
        return _under_sway(cells, frame, moments, axis)
    frame = replace(frame, K=K)
    if moments.ratio is not None:
        return replace(frame, beta=round(moments.ratio, 6), upside_down=moments.larger_at == "top")
    cells.assumed += ["A single moment is uniform along the column, which is the worst case."] * (moments.larger > 0)
    return frame


def _two_way(cells: Cells, section: Section, frames: list[Frame], moments: Mapping[str, EndMoments]) -> Case:
    shorter, longer = sorted(frames, key=lambda frame: frame.length or 0)
    if (ratio := (longer.length or 0) / (shorter.length or 0)) > MOST_SPANS:
        raise Invalid(("length", f"one is over {MOST_SPANS} times the other; name that axis under `braced_axis`"))
    if ratio > 1 + SAME_LENGTH:
        cells.assumed.append(
            "Where the lengths differ, the column is as long as the longer. About the other axis it is divided into "
            "spans of the shorter length, which do not restrain each other, and that axis's end moments act on each."
        )
    if spans_with_a_short_one(Case(section, replace(frames[0], angle=0.0), frames[1])):
        cells.assumed.append(
            "The longer length is no multiple of the shorter, so a short span is left. It has its end's moment "
            "throughout, and the true strength is the least for any placing of it, which is on the safe side."
        )
    bent = [(frame, one) for frame, one in zip(frames, moments.values(), strict=True) if one.larger]
    uneven = [one for frame, one in bent if not frame.sway and abs(frame.beta) < 1]
    swaying = [frame for frame in frames if frame.sway]
    if uneven and (swaying or (len(uneven) == 2 and not all(one.larger_at for one in uneven))):
        # The model does not keep a sway moment at the end where the row has it, so the worst place is taken for both.
        cells.assumed.append("The larger end moments about the two axes are taken to act at the same end.")
        top = any(frame.G_top < frame.G_bottom for frame in swaying)
        frames = [replace(frame, upside_down=top and not frame.sway) for frame in frames]
    angle = math.degrees(math.atan2(moments["weak"].larger, moments["strong"].larger))
    return Case(section, replace(frames[0], angle=round(angle, 6)), frames[1])


def _check_the_unused_length(cells: Cells, frames: list[Frame]) -> None:
    """Beside a length for each axis, one for both can only be the column's whole length again."""
    if (cell := cells.given.get(key := Key("length"))) and key not in cells.used:
        cells.used.add(key)
        longest = max((frame.length or 0) / frame.K for frame in frames)
        if not math.isclose(cells.quantity(cell, "length"), longest, rel_tol=SAME_LENGTH):
            others = " and ".join(other.name for own, other in cells.of_field("length") if own.axis)
            cause = f"{cell.value} conflicts with {others}, which the check would use; keep it or them"
            raise Invalid((cell.name, cause))


def case_of(cells: Cells, section: Section, moments: Mapping[str, EndMoments]) -> Case:
    """Two-way, with the strong axis as its own, unless one axis is braced all along."""
    axes = _free_axes(cells)
    swaying = _sways(cells, axes)
    if held := [axis for axis in AXES if axis not in axes and moments[axis].larger]:
        raise Invalid((moments[held[0]].name, f"is about the {held[0]} axis, which the row braces all along"))
    frames = [_frame_about(cells, axis, swaying[axis], section, moments[axis]) for axis in axes]
    _check_the_unused_length(cells, frames)
    unmarked = [cell.name for key, cell in cells.of_field("M") if not key.axis and moments[section.axis].larger]
    if unmarked and any(swaying.values()) and not swaying[section.axis]:
        cause = f"names no axis, so it was taken about the {section.axis} one, and not about the one that sways"
        cells.doubts.append((unmarked[0], cause))
    if section.fc and not cells.get("sustained"):
        cells.took_default(("sustained",), ("",), "0, which is unsafe under permanent load")
        cells.assumed.append(
            "No load is sustained, so there is no creep. That is unsafe under permanent load, and Eurocode and ACI "
            "require it to be counted: give `sustained` and `creep`."
        )
    if axes != [section.axis] and (problems := _crosswise_problems(section)):
        raise Invalid(*((name, f"about the {section.crosswise.axis} axis, {cause}") for name, cause in problems))
    section = replace(section, axis="strong")
    if len(axes) == 2:
        return _two_way(cells, section, frames, moments)
    return Case(section if axes == ["strong"] else section.crosswise, frames[0])


@lru_cache(maxsize=256)
def _crosswise_problems(section: Section) -> tuple[Problem, ...]:
    return tuple(section.crosswise.geometry_problems()) if getattr(section, "bars", ()) else ()
