"""The strength under gravity alone."""

from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache

from sidesway.inelastic.column import Column
from sidesway.inelastic.points import Loading, Point
from sidesway.inelastic.sustained import consistent_limit, time_steps
from sidesway.models.frames import Case

CREEP_GUESS = 0.85
"""Of the short-term strength, to start the search for the long-term one."""
CLEARLY_STRONGER = 1.15
"""Unless one principal plane is this much stronger than the other, a direction between them may be weaker than both."""
DIAGONAL = 45.0


def _at(case: Case, angle: float | None) -> Case:
    return replace(case, frame=replace(case.frame, id="", angle=angle))


def _as_it_leans(case: Case, solver: str) -> Point:
    """With the imperfections in the plane of the case's loads to begin with."""
    held, steps = case.frame.sustained * case.creeps, time_steps(case.frame, axial=True)
    column = Column(case, solver)

    def analysis(solve: Callable[[Loading], Point]) -> Point:
        short_term = solve(Loading(column.preload, dP=1))
        if not held:
            return short_term
        return consistent_limit(
            lambda P: solve(Loading(held * P, dP=1, sustained=held * P, time_steps=steps)),
            CREEP_GUESS * short_term.P,
            scale=0.0,
            axial=True,
        )

    return column.growing(analysis, held, column.bow_angles(None))


@lru_cache(maxsize=16)
def _in_any_direction(plane: Case, solver: str) -> Point:
    points = [replace(_as_it_leans(case, solver), heading=at) for case, at in ((plane, 0.0), (plane.crosswise, 90.0))]
    weaker, stronger = sorted(point.P for point in points)
    if stronger < CLEARLY_STRONGER * weaker and not plane.section.round:
        points.append(_as_it_leans(_at(plane, DIAGONAL), solver))
    return next((point for point in points if point.limit == "failed"), None) or min(points, key=lambda point: point.P)


def axial_strength(case: Case, solver: str) -> Point:
    """Of a 3-D case, the least for imperfections in any direction. No load acts at its angle, so that has no part."""
    return _as_it_leans(case, solver) if case.frame.angle is None else _in_any_direction(_at(case, None), solver)
