"""The limit points of a case."""

from collections.abc import Callable
from dataclasses import replace
from functools import cached_property, lru_cache

import numpy as np

from sidesway.inelastic import adaptive, reference
from sidesway.inelastic.checks import checked
from sidesway.inelastic.flexure import first_peak
from sidesway.inelastic.levels import GRID, doubtful, smoothed
from sidesway.inelastic.points import POINTS, TRACE_COLUMNS, AnalysisFailed, Hint, Point
from sidesway.inelastic.rig import Loading, Rig
from sidesway.inelastic.rigs import FrameRig, SectionRig
from sidesway.inelastic.sustained import consistent_limit, time_steps
from sidesway.models.builders import frame_model
from sidesway.models.frames import Case
from sidesway.models.sections.mesh import strips_for_fine_cells
from sidesway.models.sections.section import Section

SOLVERS: dict[str, Callable[[Rig, Loading, Hint], Point]] = {
    "adaptive": adaptive.find_limit,
    "fine": adaptive.find_limit_finely,
    "reference": reference.find_limit,
}
SECTION_TRACE_ROWS = 16
CREEP_GUESS = 0.85
"""Of the short-term axial strength, to start the search for the long-term one."""
SCALE_SHARE = 0.3
"""Of the flexural strength. A smaller limit moment need not be known more closely than one of this size."""


def limit_point(rig: Rig, loading: Loading, solver: str, hint: Hint | None = None) -> Point:
    try:
        return SOLVERS[solver](rig, loading, hint or Hint())
    except AnalysisFailed as failure:
        return Point("failed", note=str(failure))


@lru_cache(maxsize=32)
def flexural_strength(section: Section, strips: int, solver: str, angle: float | None = None) -> Point:
    """The cross-section's limit point at P = 0, in short steps unless they fail."""
    rig, loading = (
        SectionRig(section, strips if angle is None else strips_for_fine_cells(strips), angle),
        Loading(dM1=1),
    )
    try:
        point = reference.find_limit(rig, loading, Hint()) if solver == "reference" else first_peak(rig)
    except AnalysisFailed:
        point = limit_point(rig, loading, "fine")
    steps = len(point.trace)
    kept = np.unique(np.linspace(0, 1, min(steps, SECTION_TRACE_ROWS)) ** 3 * (steps - 1) // 1).astype(int)
    # A section has no second-order moment, so M2 differs from M1 only by the solver's tolerance.
    return replace(point, M2=point.M1, trace=point.trace[kept][:, [0, 1, 1, 3, 4]])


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
            on_grid[place] = curve.push(1 - place / GRID, above, float(smoothed(M1[None, :])[0, place]))
            points.append(on_grid[place])


class Curve:
    """The limit points of one case."""

    def __init__(self, case: Case, solver: str) -> None:
        self.case, self.solver, self.rig = case, solver, FrameRig(case)
        self.flexure = flexural_strength(case.section, case.frame.strips, solver, case.frame.angle)
        self.scale = 0.0 if self.flexure.limit == "failed" else SCALE_SHARE * self.flexure.M1
        self.held = case.frame.sustained * case.creeps
        if solver != "reference":
            self.rig.use_stand_ins()

    def _consistent(self, loading: Callable[[float], Loading], guess: float, hint: Hint, axial: bool) -> Point:
        try:
            solve = SOLVERS[self.solver]
            return consistent_limit(
                lambda load: solve(self.rig, loading(self.held * load), hint), guess, hint.scale, axial
            )
        except AnalysisFailed as failure:
            return Point("failed", note=str(failure))

    @cached_property
    def axial(self) -> Point:
        short_term = limit_point(self.rig, Loading(self.rig.preload, dP=1), self.solver)
        if not self.held or short_term.limit == "failed":
            return short_term
        steps = time_steps(self.case.frame, axial=True)
        return self._consistent(
            lambda P: Loading(P, dP=1, sustained=P, time_steps=steps), CREEP_GUESS * short_term.P, Hint(), axial=True
        )

    def push(self, share: float, above: Point, guess: float) -> Point:
        """At this share of Pn. `guess` is of M1, which a braced frame sustains with its axial load."""
        if self.axial.limit == "failed":
            return Point("failed", note="the axial strength is unknown")
        P, hint = share * self.axial.P, Hint(self.scale, _pushed_strain(above))
        loading = Loading(P, dM1=1, sustained=self.held * P, time_steps=time_steps(self.case.frame, axial=False))
        if self.case.frame.sway or not self.held:
            return limit_point(self.rig, loading, self.solver, hint)
        guess = guess if guess > 0 else self.scale / 3
        return self._consistent(lambda M1: replace(loading, M1=M1), guess, hint, axial=False)

    def at_no_load(self) -> Point:
        if not self.case.frame.redistributes:
            return self.flexure
        # This point is on a plateau, whose first slight dip depends on the mesh and on the steps.
        frame = self.case.frame
        rig = (
            FrameRig(replace(self.case, frame=replace(frame, strips=strips_for_fine_cells(frame.strips))))
            if self.rig.spatial
            else self.rig
        )
        return limit_point(rig, Loading(dM1=1), "fine" if self.solver == "adaptive" else self.solver, Hint(self.scale))


def unchecked_curve(case: Case, solver: str, count: int | None = None) -> list[Point]:
    curve = Curve(case, solver)
    points = [curve.axial]
    for share in np.linspace(1, 0, count or POINTS)[1:-1].tolist():
        # Halfway between the line and the parabola through the last points.
        trend = [point.M1 for point in points[-3:]]
        guess = float(np.dot(trend, [[0.0], [-1.0, 1.9], [0.5, -2.0, 2.5]][len(trend) - 1]))
        points.append(curve.push(share, points[-1], guess))
    points.append(curve.at_no_load())
    if count is None and solver != "reference":
        _add_levels(points, curve)
    return points


def _checked_points(case: Case, solver: str, solve: Callable[[str], list[Point]]) -> list[Point]:
    """Adaptive steps that break a check are taken again finely. What still breaks one stays flagged."""
    points = [checked(case, point) for point in solve(solver)]
    if solver == "adaptive" and any(point.note and point.limit != "failed" for point in points):
        again = [checked(case, point) for point in solve("fine")]
        return points if any(point.limit == "failed" for point in again) else again
    return points


def interaction_curve(case: Case, solver: str, count: int | None = None) -> list[Point]:
    """Gravity alone, then pushes at even steps of axial load down to P = 0.

    Without a `count` these are the paper's nine, followed by any that the curve needs between them.
    """
    return _checked_points(case, solver, lambda name: unchecked_curve(case, name, count))


def eccentric_column(case: Case, e: float, solver: str) -> list[Point]:
    """A braced column whose load grows at the eccentricities e and βe."""
    return _checked_points(case, solver, lambda name: [limit_point(FrameRig(case), Loading(dP=1, dM1=e), name)])


def beam(section: Section, strips: int, solver: str) -> list[Point]:
    return [flexural_strength(section, strips, solver)]


def midspan_loaded_column(case: Case, P: float, solver: str) -> list[Point]:
    """A braced column that holds P while a load Q at midspan grows; M1 is Q L / 4."""
    return [limit_point(FrameRig(case, frame_model(case, midspan_load=True)), Loading(P=P, dM1=1), solver)]
