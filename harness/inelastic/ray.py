"""The limit point of a column whose loads all grow in proportion."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache

from sidesway.inelastic.column import Column
from sidesway.inelastic.curve import checked_points, for_storing
from sidesway.inelastic.gravity import CREEP_GUESS, axial_strength
from sidesway.inelastic.points import Hint, Loading, Point
from sidesway.inelastic.sustained import consistent_limit, time_steps
from sidesway.models.frames import Case, Frame, shares

PURE_BENDING = 1000
"""In section depths. At a greater eccentricity the axial load is under a thousandth of the squash load."""
ALIKE = 0.02
"""Two planes whose axial strengths are this close may each be the one in which the column buckles."""


def _unloaded(frame: Frame) -> Frame:
    """Without what only the end moments depend on."""
    return replace(frame, beta=1.0, upside_down=False, angle=None)


def simplest(case: Case, e: float) -> Case:
    """A case with the same strength at this eccentricity, which is quicker to analyse or which more rows share."""
    if not case.two_way:
        return replace(case, frame=replace(case.frame, upside_down=False) if e else _unloaded(case.frame))
    own, other = (plane.frame for plane in case.planes)
    bent = [frame for frame, share in zip((own, other), shares(case.frame.angle or 0), strict=True) if share]
    if case.section.axisless and _unloaded(own) == _unloaded(other) and len(set(bent)) == 1:
        return simplest(Case(case.section, bent[0]), e)
    return case if e else Case(case.section, replace(_unloaded(own), angle=0.0), _unloaded(other))


@lru_cache(maxsize=16)
def _short_term_Pn(plane: Case) -> float:
    return axial_strength(replace(plane, frame=replace(plane.frame, sustained=0.0, creep=0.0)), "adaptive").P


def _weaker_plane(case: Case) -> float | None:
    """Its angle. Of two that are alike it is the one further from the loads, whose own plane is tried in any case."""
    if not case.two_way:
        return None
    own, other = (_short_term_Pn(replace(plane, frame=_unloaded(plane.frame))) for plane in case.planes)
    return 90.0 * ((case.frame.angle or 0) < 45 if abs(own - other) < ALIKE * own else other < own)


def _limit(case: Case, e: float, solver: str) -> Point:
    if e == 0:
        return axial_strength(case, solver)
    column, held = Column(case, solver), case.frame.sustained * case.creeps
    bow_angles = column.bow_angles(_weaker_plane(case))
    if math.isinf(e):
        return column.limit(lambda solve: solve(Loading(column.preload, dM1=1)), Hint(), 0.0, bow_angles=bow_angles)

    def analysis(solve: Callable[[Loading], Point]) -> Point:
        def after_holding(P: float) -> Point:
            steps = time_steps(case.frame, axial=True)
            return solve(Loading(held * P, dP=1, dM1=e, M1=held * e * P, sustained=held * P, time_steps=steps))

        short_term = solve(Loading(column.preload, dP=1, dM1=e))
        if not held:
            return short_term
        point = consistent_limit(after_holding, CREEP_GUESS * short_term.P, scale=0.0, axial=True)
        return replace(point, M1=e * point.P)

    return column.growing(analysis, held, bow_angles)


def along_ray(case: Case, e: float, solver: str) -> list[Point]:
    """With the first-order eccentricity e = M1 / P, which is infinite for bending alone.

    Under creep, the share `sustained` of every load is held, a lateral one too. Bending alone stays short-term.
    """
    e = math.inf if e > PURE_BENDING * case.section.depth else e
    return for_storing(checked_points(case, solver, lambda name: [_limit(case, e, name)]))


def share_of_strength(point: Point, P: float, M1: float, depth: float) -> float:
    """These loads over those of the limit point on their ray. Not a number if its analysis failed.

    A 3-D model starts from a small axial load, so far from the load axis the moment is the better measure.
    """
    return M1 / point.M1 if M1 > depth * P else P / point.P
