"""The limit load of a column that holds a share of that very load while its concrete creeps."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from sidesway.inelastic.points import AnalysisFailed, HoldLost, Point
from sidesway.models.frames import Frame

TOLERANCE = 0.004
"""The iteration ends once the limit load is known to this share of itself."""
USUAL_SLOPE = -0.3
"""Of the strength after the hold against the load that was assumed, until two trials give a better one."""
LOST_RESERVE = 0.25
"""A hold that is lost counts as buckling only if one just below it left less strength to spare than this share."""
FINEST_BRACKET = 2e-4
"""Much creep uses up that strength within a narrow range of load, so the search may close in this far to see it go."""
AXIAL_STEPS, PUSH_STEPS = (8, 28), (4, 8)
MOST_TRIALS = 40
HOLD_END = 2
"""The trace's row after the creep."""


def time_steps(frame: Frame, axial: bool) -> int:
    """OpenSees steps creep explicitly, which errs most where the held load is nearest to buckling the column."""
    base, near_buckling = AXIAL_STEPS if axial else PUSH_STEPS
    return math.ceil(base + near_buckling * frame.sustained**2)


def _buckled(survivor: Point, load: float, axial: bool) -> Point:
    """The trace ends with the last hold that the column survives."""
    P, M1 = (load, 0.0) if axial else (survivor.P, load)
    return replace(
        survivor,
        limit="creep",
        P=P,
        M1=M1,
        M2=survivor.trace[HOLD_END, 2],
        trace=survivor.trace[: HOLD_END + 1],
        shape=np.empty((0, 4)),
    )


def consistent_limit(after_holding: Callable[[float], Point], guess: float, scale: float, axial: bool) -> Point:
    """The point at which `after_holding(load)`, which sustains its share of `load`, reaches `load` itself."""
    low, high, load, slope = 0.0, math.inf, guess, USUAL_SLOPE
    survivor: tuple[Point, float] | None = None
    last: tuple[float, float] | None = None
    for _ in range(MOST_TRIALS):
        size = max(load, scale)
        try:
            point = after_holding(load)
        except HoldLost:
            high, load = load, (low + load) / 2 if low else 0.8 * load
        else:
            strength = point.P if axial else point.M1
            if last and load != last[0]:
                slope = min((strength - last[1]) / (load - last[0]), 0.0)
            root, last = load + (strength - load) / (1 - slope), (load, strength)
            if abs(strength - root) <= TOLERANCE * size / 2 and abs(strength - load) <= 5 * TOLERANCE * size:
                held = point.trace[HOLD_END, 0 if axial else 1]
                return _buckled(point, strength, axial) if strength - held <= 2 * TOLERANCE * size else point
            low, high, survivor = (load, high, (point, strength)) if strength > load else (low, load, survivor)
            load = root if low < root < high - 0.1 * (high - low) or math.isinf(high) else (low + high) / 2
        if high - low <= TOLERANCE * max(low, scale):
            if survivor and survivor[1] - low <= LOST_RESERVE * max(low, scale):
                return _buckled(survivor[0], low, axial)
            if high - low <= FINEST_BRACKET * max(low, scale):
                raise AnalysisFailed("lost convergence under the sustained load with strength to spare")
    raise AnalysisFailed(f"the sustained load did not settle in {MOST_TRIALS} trials")
