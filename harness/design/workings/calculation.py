"""The calculation of loaded columns: what governs each, in words, and its steps as a table."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from sidesway.design.engine.catalogue import METHODS, available_form
from sidesway.design.engine.loaded import Cause, Loaded
from sidesway.design.engine.method import Method
from sidesway.design.mechanics.diagram import NO_COLUMN_CURVE
from sidesway.design.workings import aci, aisc, eurocode
from sidesway.design.workings.steps import ANY_METHOD, View, Working

_BY_CODE = {"aisc2022": aisc.WORKING, "en1994": eurocode.WORKING, "aci318-19": aci.WORKING}
_WORDS = {
    Cause.COMPRESSION: "axial strength",
    Cause.BUCKLING_CURVE: "buckling curve",
    Cause.INSTABILITY: "elastic buckling in the analysis",
    Cause.SECOND_ORDER: "limit on second-order effects",
    Cause.IMPERFECTION: "compression with the imperfection",
    Cause.BENDING: "compression and bending",
    Cause.BIAXIAL: "compression and biaxial bending",
}
PARTS = {"section": "The section", "strength": "Stiffness and strength", "loads": "Under the loads"}


def working_of(method: Method) -> Working:
    """A code's clauses are cited only for its own methods, since a method file can change any rule."""
    built_in = method.name in METHODS and available_form(METHODS[method.name]) == available_form(method)
    codes = (working for code, working in _BY_CODE.items() if built_in and method.name.startswith(code))
    return next(codes, ANY_METHOD)


def governs(design: Loaded) -> list[str]:
    """For each case, the axis, the check and its clause."""
    working, texts = working_of(design.method), []
    of_the_section = set(NO_COLUMN_CURVE) <= set(design.planes[0].interactions[0].idle)
    for row, (case, (cause, planes, jumps)) in enumerate(zip(design.c.cases, design.governing(), strict=True)):
        axes = [design.planes[plane].c.cases[row].section.axis for plane in planes]
        axis = f"{axes[0]} axis" if len(axes) == 1 else "both axes" if cause is Cause.BIAXIAL else "either axis"
        words = working.words.get(cause, _WORDS[cause])
        clause = working.clauses(case.section, design).get(cause)
        if cause is Cause.BIAXIAL and case.section.axisless:
            words, clause = (
                "compression and their resultant moment",
                working.clauses(case.section, design).get(Cause.BENDING),
            )
        axis = "cross-section" if cause is Cause.COMPRESSION and of_the_section else axis
        words += f", {working.jump}" * jumps
        words = words if design.P[row, 0] else words.replace("compression and ", "")
        texts.append("no load" if design.unloaded[row, 0] else f"{axis}: {words}" + f" ({clause})" * bool(clause))
    return texts


def steps(design: Loaded) -> list[list[dict[str, Any]]]:
    """For each case, its steps. Their `values` have a row for each plane, with None where the step does not apply.

    A step under the loads has two values in that row: at the loads as given, and at the largest that are permitted.
    """
    working, count = working_of(design.method), len(design.P)
    state = design.state(np.hstack([~design.unloaded, design.factor]))
    views = [View(design, state, index) for index in range(len(design.planes))]

    def of_part(part: str) -> Iterator[tuple[int, dict[str, Any]]]:
        shape = count, 2 if part == "loads" else 1
        for by_plane in zip(*map(getattr(working, part), views), strict=True):
            step = by_plane[0]
            values = [np.broadcast_to(one.value, shape).tolist() for one in by_plane]
            applies = [np.broadcast_to(one.applies, (count, 1))[:, 0] for one in by_plane]
            clauses = np.broadcast_to(step.clause, (count, 1))[:, 0].tolist()
            for row in np.flatnonzero(np.any(applies, axis=0)).tolist():
                cells = [value[row] if holds[row] else None for value, holds in zip(values, applies, strict=True)]
                texts = {"symbol": step.symbol, "meaning": step.meaning, "kind": step.kind, "clause": clauses[row]}
                yield row, {"part": PARTS[part], **texts, "values": cells}

    found: list[list[dict[str, Any]]] = [[] for _ in range(count)]
    for part in PARTS:
        for row, step in of_part(part):
            found[row].append(step)
    return found
