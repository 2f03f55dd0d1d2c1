"""The limit point of a column whose loads all grow in proportion."""

import math
from collections.abc import Callable
from dataclasses import replace

from sidesway.inelastic.column import Column, off_the_axes
from sidesway.inelastic.curve import checked_points, for_storing
from sidesway.inelastic.gravity import CREEP_GUESS, DIAGONAL, axial_strength
from sidesway.inelastic.points import Hint, Loading, Point
from sidesway.inelastic.sustained import consistent_limit, time_steps
from sidesway.models.frames import Case, Frame, shares
from sidesway.models.two_way import SAME_LENGTH, by_length, has_a_uniform_span, spans_with_a_short_one

PURE_BENDING = 1000
"""In section depths. At a greater eccentricity the axial load is under a thousandth of the squash load."""
CLEARLY_SOFTER = 1.15
LEADING = 2
"""In bows. A plane with a smaller eccentricity may still be the one in which the column gives way, by buckling."""


def _as_analysed(frame: Frame) -> Frame:
    """The frame without the fields that only codes read, so that those do not enter a result's key."""
    return replace(frame, id="", K=Frame.K, least_beta=Frame.least_beta, gravity_only=Frame.gravity_only)


def _unloaded(frame: Frame) -> Frame:
    """The frame without the fields that matter only under end moments."""
    return replace(frame, beta=1.0, upside_down=False, angle=None)


def simplest(case: Case, e: float) -> Case:
    """A case with the same strength at this eccentricity, which is quicker to analyse or which more rows share."""
    case = Case(case.section, _as_analysed(case.frame), case.across and _as_analysed(case.across))
    if not case.two_way:
        return replace(case, frame=replace(case.frame, upside_down=False) if e else _unloaded(case.frame))
    own, other = (plane.frame for plane in case.planes)
    bent = [frame for frame, share in zip((own, other), shares(case.frame.angle or 0), strict=True) if share]
    if case.section.axisless and _unloaded(own) == _unloaded(other) and len(set(bent)) == 1:
        return simplest(Case(case.section, bent[0]), e)
    return case if e else Case(case.section, replace(_unloaded(own), angle=0.0), _unloaded(other))


def _turned_over(frame: Frame) -> Frame:
    if frame.sway:
        return replace(frame, G_top=frame.G_bottom, G_bottom=frame.G_top)
    return replace(frame, upside_down=not frame.upside_down and abs(frame.beta) < 1)


def placings(case: Case, e: float) -> list[Case]:
    """The cases whose weakest gives a row's strength. They are the same if the row's column is turned over.

    A row gives the longest span between braces, but not where the braces are. Unless such spans fill the column, a
    short one is left, which may be at either end. It has that end's moment throughout, so it can be the weakest. It
    is longest where the braces are evenly spaced, and without that case too, a longer span could seem to help.
    """

    def either_way_up(case: Case) -> list[Case]:
        over = Case(case.section, _turned_over(case.frame), case.across and _turned_over(case.across))
        return sorted({simplest(one, e) for one in (case, over)}, key=lambda one: repr((one.frame, one.across)))

    if not case.two_way or not (spans := spans_with_a_short_one(case)):
        return either_way_up(case)[:1]
    if not (e and has_a_uniform_span(case)):
        return either_way_up(case)
    shorter, longer = by_length(case)
    # The last span must stay just short of the others, or it would be built as one of them.
    length = min(shorter.L, longer.L / (spans - 2 * SAME_LENGTH))
    own, other = (replace(one.frame, length=length) if one == shorter else one.frame for one in case.planes)
    even = Case(case.section, replace(own, angle=case.frame.angle), other)
    return list(dict.fromkeys([*either_way_up(case), *either_way_up(even)]))


def _flexibility(plane: Case) -> float:
    """(K L)² / EI, with Dumonteil's (1992) approximation of the alignment chart for a sway frame."""
    frame, K2 = plane.frame, 1.0
    if frame.sway:
        top, bottom = (min(G, 1e3) for G in (frame.G_top, frame.G_bottom))
        K2 = (1 + frame.gamma) * (1.6 * top * bottom + 4 * (top + bottom) + 7.5) / (top + bottom + 7.5)
    return K2 * plane.L**2 / plane.section.EI_gross


def _bow_angles(case: Case, e: float) -> tuple[float, ...]:
    """For the imperfections: where the column will probably give way, and any plane that the moments hardly bend.

    This only saves analyses, since the imperfections are then turned to where the column did give way.
    """
    if not case.two_way:
        return ()
    planes, e = case.planes, min(e, PURE_BENDING * case.section.depth)
    # Only the part of the end moments that is in single curvature bends a braced column as it would buckle.
    arms = [
        e * share * (1 if plane.frame.sway else (1 + plane.frame.beta) / 2)
        for plane, share in zip(planes, shares(case.frame.angle or 0), strict=True)
    ]
    bows, flexibility = [plane.L * plane.frame.out_of_straightness for plane in planes], list(map(_flexibility, planes))
    own, other = ((arm + bow / 10) * soft for arm, bow, soft in zip(arms, bows, flexibility, strict=True))
    likely = off_the_axes(math.degrees(math.atan2(other, own)))
    edges = off_the_axes(0), off_the_axes(90)
    unbent = [at for at in (0, 1) if arms[at] < LEADING * bows[at]]
    first = [edges[at] for at in unbent if flexibility[at] > CLEARLY_SOFTER * flexibility[1 - at]]
    between = [DIAGONAL] if len(unbent) == 2 and not first else []
    return (*first, likely, *(edges[at] for at in unbent), *between)


def _limit(case: Case, e: float, solver: str) -> Point:
    if e == 0:
        return axial_strength(case, solver)
    column, held = Column(case, solver), case.frame.sustained * case.creeps
    bow_angles = _bow_angles(case, e)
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
