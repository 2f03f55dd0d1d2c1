"""Sections and frames in plain words."""

import math
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from sidesway.models.frames import Case, Frame
from sidesway.models.sections.section import Section
from sidesway.models.sections.tubes import HOT
from sidesway.models.units import UnitSystem

_STRESSES = {"Fy": "Fy", "fc": "f′c", "Fyr": "Fyr", "Fu": "Fu", "Ec_measured": "Ec"}
FACTORED = "against the true strength times the same resistance factors"
"""How the error of a method at design strength is measured."""
NEED_NOT_FAIL = "so an unsafe case need not fail under the factored loads"
RANGES = {"axial": "high axial load", "intermediate": "intermediate load", "moment": "high moment"}
"""The three parts of an interaction curve, by the names that they have in tables."""


def number(value: float, figures: int = 4) -> str:
    """Rounded to so many significant figures, or to a whole number if that has more, and never with an exponent."""
    if abs(value) >= 10 ** (figures - 1):
        return f"{value:.0f}"
    return np.format_float_positional(round(value, 9) + 0.0, figures, unique=False, fractional=False, trim="-")


def force_in_words(force: float, units: UnitSystem) -> str:
    """Such as "11,120 kN", of a force that is already in these units."""
    return f"{f'{force:,.0f}' if abs(force) >= 100 else number(force, 3)} {units.force_name}"


def capital(text: str) -> str:
    return text[:1].upper() + text[1:]


def listed(words: Sequence[str]) -> str:
    return " and ".join(filter(None, [", ".join(words[:-1]), words[-1]]))


def factored_note(table: Any) -> str:
    """A footnote for a table with the columns `method` and `factored`, or nothing if no method is factored."""
    if "factored" not in table or not (names := list(dict.fromkeys(table.method[table.factored]))):
        return ""
    return f"For {', '.join(names)}, the error is measured {FACTORED},\n{NEED_NOT_FAIL}."


def cases_in_words(count: int) -> str:
    return f"{count:,} {'case' if count == 1 else 'cases'}"


def counted(reasons: Iterable[tuple[str, int]]) -> str:
    """Such as "no ties, in 3 cases; no concrete, in 1 case"."""
    return "; ".join(f"{reason}, in {cases_in_words(count)}" for reason, count in reasons)


def kind_of(section: Section, angled: bool = False) -> str:
    in_one_plane = hasattr(section, "bf") and not angled
    return f"{section.words} bent about the {section.axis} axis" if in_one_plane else section.words


def loading_of(frame: Frame) -> str:
    if frame.sway:
        return f"in sway frames {'with' if frame.gamma else 'without'} leaning columns"
    if frame.beta == 0:
        return "braced with a moment at one end"
    return f"braced in {'single' if frame.beta > 0 else 'double'} curvature"


def length_in_words(length: float, units: UnitSystem) -> str:
    return f"{number(length / units.length)} {units.length_name}"


def section_in_brief(section: Section, units: UnitSystem, angled: bool = False) -> str:
    """Such as "Filled round tube of 324 mm"."""
    sides = [section.depth] if section.round else [section.depth, section.geometry.width]
    size = " × ".join(number(side / units.size, 3 if units.size_name == "mm" else 4) for side in sides)
    axis = f", bent about its {section.axis} axis" * (hasattr(section, "bf") and not angled)
    return f"{capital(section.words).removesuffix('s')} of {size} {units.size_name}{axis}"


def frame_in_brief(frame: Frame) -> str:
    """Such as "in a sway frame with a leaning column", to follow the section and the length."""
    kind = loading_of(frame).replace("sway frames", "a sway frame").replace("leaning columns", "a leaning column")
    more = [f"loaded at {frame.angle:g}°"] if frame.angle else []
    return ", ".join([kind, *more, *["under creep"] * bool(frame.sustained and frame.creep)])


def held_in_words(frame: Frame) -> str:
    """What a sketch says of the sustained load, or nothing if there is none."""
    held = f"{frame.sustained:.0%} of {'P' if frame.sway else 'P and M'} is held for 50 years"
    return f"{held}; creep coefficient {frame.creep:g}" if frame.sustained else ""


def case_in_brief(case: Case, units: UnitSystem) -> str:
    """Enough to picture a case. The explorer page joins the same three parts in its own script."""
    section = section_in_brief(case.section, units, angled=bool(case.frame.angle))
    return f"{section}, {length_in_words(case.L, units)} long, {frame_in_brief(case.frame)}"


def section_in_words(section: Section, units: UnitSystem) -> list[str]:
    fields = vars(section)

    def size(value: float) -> str:
        return number(value / units.size)

    sizes = ", ".join(f"{name} = {size(value)}" for name, value in section.dimensions.items())
    parts = [f"{sizes} {units.size_name}" + ", hot-finished" * (fields.get("finish") == HOT)]
    if bars := fields.get("bars"):
        diameters = sorted({size(bar.diameter) for bar in bars}, key=float)
        parts.append(f"{len(bars)} bars of {' and '.join(diameters)} {units.size_name}")
    if ties := fields.get("ties"):
        parts.append(f"ties of {size(ties.diameter)} at {size(ties.spacing)} {units.size_name}")
    given = {label: fields[name] for name, label in _STRESSES.items() if fields.get(name)}
    stresses = (f"{label} = {number(value / units.stress, 5)}" for label, value in given.items())
    return [*parts, f"{', '.join(stresses)} {units.stress_name}"]


def frame_in_words(case: Case, units: UnitSystem, end_moments: bool = True) -> list[str]:
    frame, parts = case.frame, [f"L = {length_in_words(case.L / case.frame.K, units)}"]
    parts += [f"K = {frame.K:g}"] * (frame.K != 1)
    if frame.sway:
        ends = ["pinned" if math.isinf(G) else f"G = {G:g}" if G else "fixed" for G in (frame.G_top, frame.G_bottom)]
        parts.append(f"top {ends[0]}, base {ends[1]}, leaning load γ = {frame.gamma:g}")
    elif end_moments:
        parts.append(f"end moment ratio {frame.beta:g}")
    if frame.angle is not None:
        parts.append(f"loaded at {frame.angle:g}° to its own plane")
    if frame.sustained:
        parts.append(
            f"{frame.sustained:.0%} of the gravity load sustained, with a creep coefficient of {frame.creep:g}"
        )
    return parts


def dimensions(case: Case, units: UnitSystem) -> str:
    """All the dimensions of the section and the frame, in one line."""
    return "; ".join([*section_in_words(case.section, units), *frame_in_words(case, units)]) + "."
