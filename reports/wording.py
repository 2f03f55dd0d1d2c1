"""Sections and frames in plain words."""

import math
from collections.abc import Iterable
from typing import Any

from sidesway.models.frames import Case, Frame
from sidesway.models.sections.section import Section
from sidesway.models.sections.tubes import HOT
from sidesway.models.units import UnitSystem

_STRESSES = {"Fy": "Fy", "fc": "f′c", "Fyr": "Fyr", "Fu": "Fu", "Ec_measured": "Ec"}
FACTORED = "against the true strength times the same resistance factors"
"""How the error ε of a method at available strength is measured."""
NEED_NOT_FAIL = "so an unsafe case need not fail under the factored loads"


def factored_note(table: Any) -> str:
    """For a table with the columns `method` and `factored`. It is empty if no method is at available strength."""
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


def section_in_words(section: Section, units: UnitSystem) -> list[str]:
    fields = vars(section)

    def size(value: float) -> str:
        return f"{value / units.size:.4g}"

    sizes = ", ".join(f"{name} = {size(value)}" for name, value in section.dimensions.items())
    parts = [f"{sizes} {units.size_name}" + ", hot-finished" * (fields.get("finish") == HOT)]
    if bars := fields.get("bars"):
        diameters = sorted({size(bar.diameter) for bar in bars}, key=float)
        parts.append(f"{len(bars)} bars of {' and '.join(diameters)} {units.size_name}")
    if ties := fields.get("ties"):
        parts.append(f"ties of {size(ties.diameter)} at {size(ties.spacing)} {units.size_name}")
    stresses = (f"{label} = {fields[name] / units.stress:.5g}" for name, label in _STRESSES.items() if fields.get(name))
    return [*parts, f"{', '.join(stresses)} {units.stress_name}"]


def frame_in_words(case: Case, units: UnitSystem, end_moments: bool = True) -> list[str]:
    frame, parts = case.frame, [f"L = {case.L / case.frame.K / units.length:.4g} {units.length_name}"]
    parts += [f"K = {frame.K:g}"] * (frame.K != 1)
    if frame.sway:
        ends = ["pinned" if math.isinf(G) else f"G = {G:g}" if G else "fixed" for G in (frame.G_top, frame.G_bottom)]
        parts.append(f"top {ends[0]}, base {ends[1]}, leaning load γ = {frame.gamma:g}")
    elif end_moments:
        parts.append(f"end moment ratio β = {frame.beta:g}")
    if frame.angle is not None:
        parts.append(f"loaded at {frame.angle:g}° to its own plane")
    if frame.sustained:
        parts.append(
            f"{frame.sustained:.0%} of the gravity load sustained, with a creep coefficient of {frame.creep:g}"
        )
    return parts


def dimensions(case: Case, units: UnitSystem) -> str:
    """Of the section and the frame, in one line."""
    return "; ".join([*section_in_words(case.section, units), *frame_in_words(case, units)]) + "."
