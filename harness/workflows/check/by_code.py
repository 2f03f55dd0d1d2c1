"""A schedule's rows by a design method."""

import itertools
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any, TypeVar

import numpy as np

from sidesway.cases.schedule.schedule import Row, Schedule
from sidesway.design import aci
from sidesway.design.aisc2022 import Lp
from sidesway.design.engine.catalogue import METHODS, available
from sidesway.design.engine.loaded import Loaded
from sidesway.design.engine.method import Method
from sidesway.design.engine.method_file import Methods, resolve_methods
from sidesway.design.workings import calculation
from sidesway.models.frames import Case
from sidesway.models.units import Array
from sidesway.reports.check_tables import BY_STRENGTH

RAYS = np.linspace(0, np.pi / 2, 61)
USUAL_ARM = 0.2
"""A section's strength in bending over its squash load, roughly, in depths. It spreads the rays evenly."""
ACCIDENTAL_ENDS = f"end moments under {aci.FAR_BELOW:.0%} of ACI's least moment do not set Cm, which is then 1"
ONLY_BY_ITS_ENDS = (
    "its end moments are below ACI's least moment, and it passes only because they set Cm. The code allows that, but "
    "with its other choice, Cm = 1, the row fails"
)
T = TypeVar("T")


@dataclass(frozen=True)
class Judged:
    """One row by one method, which is at design strength."""

    row: Row
    method: Method
    utilisation: float
    by_strength: float
    """The utilisation without the method's limit on second-order effects."""
    governs: str
    outside_scope: str
    notes: tuple[str, ...]


@dataclass(frozen=True)
class Worked:
    steps: list[dict[str, Any]]
    permitted: Array
    """The first-order loads that the method permits in the row's frame, as a row of M1 and a row of P."""
    diagram: Array
    """The same for the interaction diagram, against which the magnified moment is checked."""


def chosen_methods(methods: Methods) -> list[Method]:
    return [available(method) for method in resolve_methods(methods, at_design_strength=True)]


def code_in_force(schedule: Schedule) -> tuple[list[tuple[Row, Method]], str]:
    """Each row with its method, and why. Loads that were factored for one code must not meet another's resistances."""
    if schedule.style == "eurocode":
        names, why = ["en1994-2004"] * len(schedule.rows), "the loads have Eurocode's headings"
    else:
        names = ["aci318-19" if row.case.section.type == "rc" else "aisc2022-da" for row in schedule.rows]
        why = "the loads do not have Eurocode's headings, such as NEd"
    methods = {name: available(METHODS[name]) for name in dict.fromkeys(names)}
    note = f"No method was given, and {why}, so the check is by {' and '.join(methods)}."
    return [(row, methods[name]) for row, name in zip(schedule.rows, names, strict=True)], note


def _as_designed(row: Row, method: Method, far_below: float = aci.FAR_BELOW) -> Case:
    """ACI magnifies a least moment by the end moments' Cm, so it must be decided whether those count."""
    if method.analysis != "aci318" or not row.P:
        return row.case
    arms = [(plane, row.moments[plane.section.axis].larger / row.P) for plane in row.case.planes]
    own, *other = (aci.with_its_Cm(plane, e, far_below) for plane, e in arms)
    return Case(row.case.section, replace(own, angle=row.case.frame.angle), *other)


def _as_given(rows: Sequence[Row], method: Method, far_below: float = aci.FAR_BELOW) -> Loaded:
    P, M1 = np.array([[[row.P], [row.M1]] for row in rows]).swapaxes(0, 1)
    return Loaded([_as_designed(row, method, far_below) for row in rows], method, P, M1)


def _in_batches(pairs: Sequence[tuple[Row, Method]], each: Callable[[list[Row], Method], Iterator[T]]) -> list[T]:
    """The engine takes all of a method's rows at once, but the plane ones apart from the two-way ones."""
    batches: dict[tuple[str, bool], list[int]] = {}
    for at, (row, method) in enumerate(pairs):
        batches.setdefault((method.name, row.case.two_way), []).append(at)
    found: dict[int, T] = {}
    for batch in batches.values():
        found |= dict(zip(batch, each([pairs[at][0] for at in batch], pairs[batch[0]][1]), strict=True))
    return [found[at] for at in range(len(pairs))]


def _may_twist(row: Row) -> str:
    """The engine and the model both take a bare I shape as braced against that, which a schedule's need not be."""
    case = row.case
    if not (case.section.type == "steel" and case.two_way and row.moments["strong"].larger):
        return ""
    too_long = case.crosswise.L / case.crosswise.frame.K > Lp(case.section)
    return (
        "lateral-torsional buckling (AISC 360 §F2.2) may govern, and neither the check nor the model has it" * too_long
    )


def _notes_of_Cm(rows: Sequence[Row], design: Loaded) -> list[str]:
    """Where end moments below the least moment did not set Cm, or where a row passes only because they did."""
    cases, method = design.c.cases, design.method
    notes = [ACCIDENTAL_ENDS * (case != row.case) for row, case in zip(rows, cases, strict=True)]
    passing = [at for at, row in enumerate(rows) if method.analysis == "aci318" and design.utilisation[at, 0] <= 1]
    if chosen := [at for at in passing if _as_designed(rows[at], method, far_below=1) != cases[at]]:
        otherwise = _as_given([rows[at] for at in chosen], method, far_below=1).utilisation[:, 0]
        for at in itertools.compress(chosen, otherwise > 1):
            notes[at] = ONLY_BY_ITS_ENDS
    return notes


def judged(pairs: Sequence[tuple[Row, Method]], ignore_scope: bool) -> list[Judged]:
    """Outside its scope a method's number can be far off, so it is given only on request."""

    def each(rows: list[Row], method: Method) -> Iterator[Judged]:
        of_Cm = _notes_of_Cm(rows, design := _as_given(rows, method))
        for at, (row, governs) in enumerate(zip(rows, calculation.governs(design), strict=True)):
            reason = row.not_modelled or design.out_of_scope[at, 0] or _may_twist(row)
            if row.not_modelled or (reason and not ignore_scope):
                yield Judged(row, method, np.nan, np.nan, f"outside the scope: {reason}", reason, row.doubts)
                continue
            utilisation = float(design.utilisation[at, 0])
            by_strength = utilisation * float(design.factor[at, 0] / design.strength_factor[at, 0])
            capped = f"{BY_STRENGTH} {by_strength:.3f}" * (by_strength < utilisation)
            notes = (*row.doubts, of_Cm[at], design.detailing[at, 0], capped)
            yield Judged(row, method, utilisation, by_strength, governs, reason, notes)

    return _in_batches(pairs, each)


def nominal_utilisations(pairs: Sequence[tuple[Row, Method]]) -> list[float]:
    """Each row's loads over the nominal strength, without any limit on second-order effects."""

    def each(rows: list[Row], method: Method) -> Iterator[float]:
        yield from (1 / _as_given(rows, method.replace(strength="nominal")).strength_factor[:, 0]).tolist()

    return _in_batches(pairs, each)


def worked(pairs: Sequence[tuple[Row, Method]]) -> list[Worked]:
    def each(rows: list[Row], method: Method) -> Iterator[Worked]:
        design = _as_given(rows, method)
        P, M1 = design.c.Pno * np.cos(RAYS).round(12), design.c.Pno * design.c.depth * USUAL_ARM * np.sin(RAYS)
        factor, diagram = Loaded(design.c.cases, method, P, M1).factor, design.drawn_diagram
        for at, steps in enumerate(calculation.steps(design)):
            closed = np.array([[*diagram.M[at], 0.0], [*diagram.P[at], diagram.P[at, -1]]])
            yield Worked(steps, factor[at] * np.array([M1[at], P[at]]), closed)

    return _in_batches(pairs, each)
