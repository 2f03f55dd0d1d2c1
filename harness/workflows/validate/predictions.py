"""Each specimen as a case, and its strength by the inelastic model and by design methods."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from sidesway.cases.specimens.specimen import Specimen
from sidesway.design.engine.catalogue import METHODS
from sidesway.design.engine.evaluation import Design
from sidesway.design.engine.method import Method
from sidesway.design.engine.plane import Plane
from sidesway.design.engine.slips import warn_of_slips
from sidesway.design.mechanics import elastic
from sidesway.design.mechanics.columns import Columns
from sidesway.design.mechanics.plastic import plastic_points
from sidesway.design.mechanics.search import largest
from sidesway.inelastic.curve import beam, eccentric_column, interaction_curve
from sidesway.inelastic.points import POINTS, Point
from sidesway.models.frames import Case, Frame
from sidesway.models.sections.tubes import Tube
from sidesway.models.units import KN, METRE, MPA, Array
from sidesway.runner.tasks import Task

# Small enough that the sections' geometry stays cached from one method to the next.
METRIC = {
    **dict.fromkeys(("P_test", "P_inelastic"), ("kN", KN)),
    **dict.fromkeys(("M_test", "M_inelastic"), ("kNm", KN * METRE)),
    **dict.fromkeys(("fc", "Fy"), ("MPa", MPA)),
}
"""These columns are in kip and inch, and each is repeated in a metric unit, which ends its name."""
BATCH = 200
LEAST_RATIO, GREATEST_RATIO = 1 / 3, 5.0
"""Of test over model. Beyond these a row holds a slip: even ends that are fixed unawares only quadruple a strength."""
GREATEST_LIKELY_RATIO = 3.0


def as_case(specimen: Specimen) -> Case:
    """A pinned column or a cantilever. A beam's length has no effect, since it is taken at P = 0."""
    assert specimen.section is not None
    length, bow = 1.0 if specimen.is_beam else specimen.L, specimen.bow or Frame.out_of_straightness
    frame = Frame(type="braced", length=length, beta=specimen.beta, out_of_straightness=bow, angle=specimen.angle)
    return Case(specimen.section, replace(frame, type="sway", G_bottom=0.0) if specimen.sway else frame)


def as_task(specimen: Specimen, solver: str) -> Task:
    label, case = f"{specimen.file}, row {specimen.row}", as_case(specimen)
    if specimen.is_beam:
        return Task(label, beam, (case.section, case.frame.strips, solver), 1)
    if specimen.held:
        return Task(label, interaction_curve, (case, solver), POINTS)
    return Task(label, eccentric_column, (case, specimen.e, solver), 1)


def prediction(specimen: Specimen, points: list[Point]) -> Point:
    """With the load held, it is where the ray through the test meets the curve.

    The ratio of moments at that load would not exist above the model's Pn, and would be unbounded near it. The
    point's M1 is the model's moment at that load all the same.
    """
    faulty = [point for point in points if point.limit == "failed"] or [point for point in points if point.note]
    if len(points) == 1 or (faulty and faulty[0].limit == "failed"):
        return (faulty or points)[0]
    ordered = sorted(points, key=lambda point: -point.P)
    P, M = np.array([(point.P, getattr(point, specimen.held)) for point in ordered]).T
    spare = M - specimen.e * P
    first = int(np.argmax(spare >= 0))
    load = float(np.interp(0, spare[first - 1 : first + 1], P[first - 1 : first + 1])) if first else float(P[0])
    at_held_load = float(np.interp(specimen.strength, P[::-1], M[::-1], right=math.nan))
    return Point(ordered[first].limit, load, at_held_load, note=faulty[0].note if faulty else "")


def _least_EI(specimen: Specimen, section: Any) -> float:
    """The least gross stiffness about any axis that the column is free to bend about."""
    return section.EI_gross if specimen.angle is None else min(section.EI_gross, section.crosswise.EI_gross)


def _beyond_a_pinned_column(specimen: Specimen, section: Any) -> str:
    """Bounds that no choice of material law could reach, which point to fixed ends or a misprint."""
    if specimen.is_beam:
        return ""
    share = specimen.strength / (math.pi**2 * _least_EI(specimen, section) / specimen.effective_length**2)
    if share > 1:
        return "above the Euler load of the uncracked section"
    moment = specimen.strength * specimen.e * (specimen.angle is None)
    if specimen.held != "M2":
        moment *= float(elastic.braced(np.array(math.pi * math.sqrt(share)), np.array(specimen.beta)))
    return (
        "an elastic moment over twice the plastic one" if moment and moment > 2 * plastic_points(section).D[0] else ""
    )


def _loading(specimen: Specimen) -> str:
    kinds = {
        "beam": specimen.is_beam,
        "concentric": specimen.e == 0,
        "cantilever": specimen.sway,
        "held load": specimen.held,
        "biaxial": (specimen.angle or 0) % 90,
    }
    return next((name for name, applies in kinds.items() if applies), "eccentric")


def _properties(specimen: Specimen, section: Any, ratio: float) -> dict[str, Any]:
    loading, wall = _loading(specimen), math.nan
    walls = "encased" if section.As and section.Ac else "open" if section.As else "none"
    if isinstance(section, Tube):
        wall = section.wall_slenderness(flexure=loading != "concentric")
        walls = "compact" if wall <= 1 else "noncompact"
    squash_over_EI = section.squash_load(1.0) / _least_EI(specimen, section)
    return {
        "loading": loading,
        "walls": walls,
        "slenderness": specimen.effective_length / math.pi * math.sqrt(squash_over_EI),
        "wall_slenderness": wall,
        "e_over_depth": math.nan if specimen.is_beam else specimen.e / as_case(specimen).depth,
        "fc": section.fc,
        "Fy": section.Fy,
        "implausible": _beyond_a_pinned_column(specimen, section)
        or ("over three times the model's strength" if ratio > GREATEST_LIKELY_RATIO else ""),
    }


def _status(point: Point | None, ratio: float, problem: str) -> tuple[str, str]:
    """A specimen's status, and the reason for it."""
    if point is None:
        return "unreadable", problem
    if point.limit == "failed" or point.note:
        return "failed" if point.limit == "failed" else "flagged", point.note
    if not LEAST_RATIO <= ratio <= GREATEST_RATIO:
        return "flagged", f"the test is {ratio:.2g} times the model's strength; check the row's units and headings"
    return "ok", ""


def specimen_row(specimen: Specimen, point: Point | None) -> dict[str, Any]:
    """`point` is None for a specimen that could not be read."""
    force = "M" if specimen.is_beam else "P"
    predicted = math.nan if point is None else point.M1 if specimen.is_beam else point.P
    ratio = specimen.strength / predicted
    status, reason = _status(point, ratio, specimen.problem)
    return (
        {
            "author": specimen.author,
            "year": specimen.year,
            "specimen": specimen.name,
            "P_test": math.nan,
            "P_inelastic": math.nan,
            "ratio": ratio,
            "status": status,
            "reason": reason,
            "M_test": math.nan,
            "M_inelastic": math.nan,
            "limit": "" if point is None else point.limit,
            "family": specimen.family,
            **dict.fromkeys(("loading", "walls"), ""),
            **dict.fromkeys(("slenderness", "wall_slenderness", "e_over_depth", "fc", "Fy"), math.nan),
            "tags": specimen.tags,
            "file": specimen.file,
            "row": specimen.row,
            "series": f"{specimen.author} {specimen.year}".strip() or specimen.file,
            "implausible": "",
            "doubts": specimen.doubts,
            "moment_ratio": specimen.e * specimen.strength / point.M1 if point and specimen.held else math.nan,
        }
        | {f"{force}_test": specimen.strength, f"{force}_inelastic": predicted}
        | (_properties(specimen, specimen.section, ratio) if specimen.section else {})
    )


def _on_diagram(design: Design, e: Array) -> Array:
    """The load at which a measured internal moment, which needs no amplifying, reaches the diagram."""
    return largest(lambda P: e * P <= design.diagram.moment(P), design.diagram.P[:, -1:])


def design_ratios(specimens: Sequence[Specimen], methods: Sequence[Method], margins: bool = False) -> pd.DataFrame:
    """For each method, test over nominal strength and the reason, if any, why the specimen is outside its scope.

    With `margins`, test over design strength too.
    """
    columns = Columns([as_case(specimen) for specimen in specimens])
    e, is_beam, measured = (np.array([[getattr(s, name)] for s in specimens]) for name in ("e", "is_beam", "strength"))
    internal, table = np.array([[s.held == "M2"] for s in specimens]), {}

    def strength(design: Design) -> Array:
        P = np.where(internal, _on_diagram(design, e), design.strength(e)) if internal.any() else design.strength(e)
        return np.where(is_beam, design.diagram.M[:, :1], P)

    for method in methods:
        nominal = strength(design := Design(columns, method))
        too_slender = ~is_beam & (nominal > design.P_allowed) & (design.out_of_scope == "")
        reasons = np.where(too_slender, "second-order effects too large", design.out_of_scope)
        table[f"ratio_{method.name}"] = (measured / nominal)[:, 0]
        table[f"outside_scope_{method.name}"] = reasons[:, 0]
        if margins and (designed := design.at_design_strength()):
            table[f"margin_{method.name}"] = (measured / strength(designed))[:, 0]
    return pd.DataFrame(table)


def specimen_table(
    specimens: Sequence[Specimen], points: dict[int, Point], methods: Sequence[Method], margins: bool = False
) -> pd.DataFrame:
    """A row for every specimen. `points` holds the limit point of each readable one, by its position."""
    if points and (own := [method for method in methods if METHODS.get(method.name) != method]):
        columns = Columns([as_case(specimens[i]) for i in points])
        for method in own:
            warn_of_slips(Plane(columns, method))
    parts = []
    for start in range(0, len(specimens), BATCH):
        positions = range(len(specimens))[start : start + BATCH]
        part = pd.DataFrame([specimen_row(specimens[i], points.get(i)) for i in positions], index=positions)
        if readable := [i for i in positions if i in points]:
            part = part.join(design_ratios([specimens[i] for i in readable], methods, margins).set_axis(readable))
        parts.append(part)
    table = pd.concat(parts)
    return table.assign(**{f"{name}_{unit}": table[name] / size for name, (unit, size) in METRIC.items()})
