"""The limit points of a case."""

from collections.abc import Callable
from dataclasses import replace
from functools import cached_property

import numpy as np

from sidesway.inelastic.checks import checked
from sidesway.inelastic.column import Column
from sidesway.inelastic.flexure import flexural_strength
from sidesway.inelastic.gravity import axial_strength
from sidesway.inelastic.levels import GRID, doubtful, smoothed
from sidesway.inelastic.points import POINTS, TRACE_COLUMNS, Hint, Loading, Point
from sidesway.inelastic.rigs import FrameRig
from sidesway.inelastic.solvers import limit_point
from sidesway.inelastic.sustained import consistent_limit, time_steps
from sidesway.models.builders import frame_model
from sidesway.models.frames import Case
from sidesway.models.sections.mesh import strips_for_fine_cells
from sidesway.models.sections.section import Section

SCALE_SHARE = 0.3
"""A limit moment below this share of the flexural strength is found only as closely as one of that size would be."""
FLATTENING = 0.95
"""An interaction curve bulges, so its third point lies a little inside the straight line through the first two."""


def _next_moment(moments: list[float]) -> float:
    """A guess at the limit moment under the next axial load, from those at the equally spaced loads above it."""
    if len(moments) == 1:
        return 0.0
    on_line = np.array([-1.0, 2.0])
    if len(moments) == 2:
        # The first moment is zero, since that point is under gravity alone.
        return float(np.dot(moments, FLATTENING * on_line))
    # A straight line through the last two points overshoots a bulging curve, and a parabola through three falls short.
    on_parabola = np.array([1.0, -3.0, 3.0])
    return float(np.dot(moments[-3:], (np.append(0.0, on_line) + on_parabola) / 2))


def _pushed_strain(point: Point) -> float:
    strains = point.trace[:, TRACE_COLUMNS.index("strain")]
    return float(strains[-1] - strains[point.trace[:, 1] == 0].max()) if len(strains) else 0.0


def _add_levels(points: list[Point], curve: "Curve") -> None:
    """Analyse between the nine points wherever the curve through them is in doubt."""
    on_grid = {place * GRID // (POINTS - 1): point for place, point in enumerate(points)}
    while all(point.limit != "failed" for point in points):
        M1 = np.array([on_grid[place].M1 if place in on_grid else np.nan for place in range(GRID + 1)])
        if not (places := doubtful(M1)):
            return
        for place in places:
            above = on_grid[max(known for known in on_grid if known < place)]
            added = curve.push(1 - place / GRID, above, float(smoothed(M1[None, :])[0, place]))
            if added.limit == "failed":
                # A failed point has no load, and no table shows an added one, so its note must say where it is.
                added = replace(added, note=f"at {1 - place / GRID:.0%} of the axial strength, {added.note}")
            on_grid[place] = added
            points.append(added)


class Curve:
    """The limit points of one case."""

    def __init__(self, case: Case, solver: str) -> None:
        self.case, self.solver, self.column = case, solver, Column(case, solver)
        self.flexure = flexural_strength(case.section.cracked, case.frame.strips, solver, case.frame.angle)
        self.scale = 0.0 if self.flexure.limit == "failed" else SCALE_SHARE * self.flexure.M1
        self.held = case.frame.sustained * case.creeps

    @cached_property
    def axial(self) -> Point:
        return axial_strength(self.case, self.solver)

    def push(self, share: float, above: Point, guess: float) -> Point:
        """The limit point at which the moment has grown while this share of Pn is held.

        `guess` is an estimate of that moment. A braced frame under creep needs one, since it sustains a share of it.
        """
        if self.axial.limit == "failed":
            return Point("failed", note="the axial strength is unknown")
        P, frame = share * self.axial.P, self.case.frame
        loading = Loading(P, dM1=1, sustained=self.held * P, time_steps=time_steps(frame, axial=False))

        def analysis(solve: Callable[[Loading], Point]) -> Point:
            if frame.sway or not self.held:
                return solve(loading)
            first = guess if guess > 0 else self.scale / 3
            return consistent_limit(lambda M1: solve(replace(loading, M1=self.held * M1)), first, self.scale, False)

        # The lateral load is short-term, and causes the more of the stress the smaller the axial load is.
        held, hint = self.held * (share if frame.sway else 1), Hint(self.scale, _pushed_strain(above))
        return self.column.limit(analysis, hint, P, held, self.column.bow_angles(above.heading))

    def at_no_load(self) -> Point:
        frame = self.case.frame
        if not frame.redistributes:
            return self.flexure
        # This point is on a plateau, whose first slight dip depends on the mesh and on the steps.
        strips = frame.strips if frame.angle is None else strips_for_fine_cells(frame.strips)
        case = Case(self.case.section.cracked, replace(frame, strips=strips))
        column = Column(case, "fine" if self.solver == "adaptive" else self.solver)
        return column.limit(lambda solve: solve(Loading(dM1=1)), Hint(self.scale), P=0.0)


def unchecked_curve(case: Case, solver: str, count: int | None = None) -> list[Point]:
    """The limit points from Pn down to no axial load, before they are checked for equilibrium and strength."""
    curve = Curve(case, solver)
    points = [curve.axial]
    for share in np.linspace(1, 0, count or POINTS)[1:-1].tolist():
        points.append(curve.push(share, points[-1], _next_moment([point.M1 for point in points])))
    points.append(curve.at_no_load())
    if count is None and solver != "reference":
        _add_levels(points, curve)
    return points


def checked_points(case: Case, solver: str, solve: Callable[[str], list[Point]]) -> list[Point]:
    """Adaptive steps that break a check are taken again finely. What still breaks one stays flagged."""
    points = [checked(case, point) for point in solve(solver)]
    if solver == "adaptive" and any(point.note and point.limit != "failed" for point in points):
        again = [checked(case, point) for point in solve("fine")]
        return points if any(point.limit == "failed" for point in again) else again
    return points


def for_storing(points: list[Point]) -> list[Point]:
    return [replace(point, setup=None, loading=None) for point in points]


def curve_with_setups(case: Case, solver: str, count: int | None = None) -> list[Point]:
    return checked_points(case, solver, lambda name: unchecked_curve(case, name, count))


def interaction_curve(case: Case, solver: str, count: int | None = None) -> list[Point]:
    """Gravity alone, then pushes at even steps of axial load down to P = 0.

    Without a `count` these are the paper's nine, followed by any that the curve needs between them.
    """
    return for_storing(curve_with_setups(case, solver, count))


def eccentric_column(case: Case, e: float, solver: str) -> list[Point]:
    """A braced column whose load grows at the eccentricities e and βe."""

    def points(name: str) -> list[Point]:
        if not e:
            return [axial_strength(case, name)]
        column, section = Column(case, name), case.section
        weaker = 90.0 if case.frame.angle is not None and section.crosswise.EI_gross < section.EI_gross else 0.0
        loading = Loading(column.preload, dP=1, dM1=e)
        return [column.growing(lambda solve: solve(loading), bow_angles=column.bow_angles(weaker))]

    return for_storing(checked_points(case, solver, points))


def beam(section: Section, strips: int, solver: str) -> list[Point]:
    return [flexural_strength(section, strips, solver)]


def midspan_loaded_column(case: Case, P: float, solver: str) -> list[Point]:
    """A braced column that holds P while a load Q at midspan grows; M1 is Q L / 4."""
    return [limit_point(FrameRig(case, frame_model(case, midspan_load=True)), Loading(P=P, dM1=1), solver)]
