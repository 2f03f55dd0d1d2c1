"""One limit point of a case, with the materials and the imperfections that govern at that point."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from sidesway.inelastic.cracks import CrackedStrength
from sidesway.inelastic.points import AnalysisFailed, Hint, HoldLost, Loading, Point, Setup
from sidesway.inelastic.rig import preload
from sidesway.inelastic.rigs import FrameRig, TwoWayRig
from sidesway.inelastic.solvers import SOLVERS
from sidesway.models.creep import strength_kept
from sidesway.models.frames import Case

NEAR_ENOUGH = 15.0
"""Degrees. Imperfections that lie this far from the worst direction still have 97% of its effect."""
MOST_TURNS = 2
NEAR_BUCKLING = 0.99
"""Of the axial strength without tension. Above it, that column's failure to hold the load is no fault of the solver."""
OFF_AXIS = 2
"""Degrees. In a plane of symmetry, a column would give no sign of being about to buckle out of that plane."""
Analysis = Callable[[Callable[[Loading], Point]], Point]
"""Finds a limit point, given a way to solve for any loading. Under sustained load it needs several."""


def load_of(point: Point) -> float:
    """The one that grew."""
    return point.P if point.loading and point.loading.dP else point.M1


def off_the_axes(angle: float) -> int:
    """The nearest whole number of degrees that keeps clear of both principal axes."""
    return min(max(round(angle), OFF_AXIS), 90 - OFF_AXIS)


def rig_for(setup: Setup, spalled: bool = False) -> FrameRig:
    rig = TwoWayRig if setup.case.two_way else FrameRig
    return rig(setup.case, rig.model_of(setup.case, bow_angle=setup.bow_angle, spalled=spalled), setup.strength_kept)


def without_tension(setup: Setup) -> Setup:
    return setup._replace(case=replace(setup.case, section=setup.case.section.cracked))


class Column:
    def __init__(self, case: Case, solver: str) -> None:
        self.case, self.solver = case, solver
        self.preload = preload(case.section, case.frame.angle is not None)
        """The small axial load from which a growing one starts."""
        self._rigs: dict[Setup, FrameRig] = {}

    def _setup(self, P: float | None, held: float, bow_angle: float | None) -> Setup:
        case, kept = self.case, strength_kept(held)
        section = case.section if P is None else case.section.under(P, case.frame.angle, bow_angle)
        if kept < 1:
            section = replace(section, fc=kept * section.fc, Ec_measured=section.Ec)
        return Setup(case if section == case.section else case.with_section(section), bow_angle, kept)

    def _analysed(self, setup: Setup, analysis: Analysis, hint: Hint) -> Point:
        if (rig := self._rigs.get(setup)) is None:
            rig = self._rigs[setup] = rig_for(setup)
            if self.solver != "reference":
                rig.use_stand_ins()
        cracks = replace(hint, cracked_strength=CrackedStrength(setup.case)) if rig.section.cracking_strain else hint

        def solve(loading: Loading) -> Point:
            return replace(SOLVERS[self.solver](rig, loading, cracks), setup=setup, loading=loading)

        point = analysis(solve)
        # Where one end has reached its strength at a crack, a frame that redistributes goes on while that end yields.
        frames = [case.frame for case in setup.case.planes]
        if point.outlasts_tension or (point.limit == "section" and any(frame.redistributes for frame in frames)):
            bare = self._without_tension(point, analysis, hint)
            return max(point, bare, key=load_of) if bare else point
        return point

    def _without_tension(self, point: Point, analysis: Analysis, hint: Hint) -> Point | None:
        """None where only its tension lets the column hold the point's axial load."""
        assert point.setup is not None
        try:
            return self._analysed(setup := without_tension(point.setup), analysis, hint)
        except HoldLost:
            return None
        except AnalysisFailed:
            axial = self._analysed(setup, lambda solve: solve(Loading(self.preload, dP=1)), Hint())
            if point.P < NEAR_BUCKLING * axial.P:
                raise
            return None

    def limit(
        self, analysis: Analysis, hint: Hint, P: float | None, held: float = 0.0, bow_angles: Sequence[float] = ()
    ) -> Point:
        """For a failure at the axial load `P`, if that is known, of whose stress the share `held` was sustained.

        The worst imperfections lie in the direction in which the column gives way, so they are turned towards that
        from the first of `bow_angles`, and the point's `heading` is where that led. A column can give way in more than
        one direction, so the other angles are tried too.
        """

        def is_new(angle: float) -> bool:
            return all(abs(angle - (tried or 0.0)) > NEAR_ENOUGH for tried in points)

        def analyse(angle: float | None) -> float | None:
            points[angle] = self._analysed(self._setup(P, held, angle), analysis, hint)
            return points[angle].heading

        points: dict[float | None, Point] = {}
        try:
            heading = analyse(bow_angles[0] if bow_angles else None)
            while bow_angles and len(points) <= MOST_TURNS and heading is not None and is_new(heading):
                heading = analyse(round(heading))
            for angle in filter(is_new, bow_angles[1:]):
                analyse(angle)
        except AnalysisFailed as failure:
            return Point("failed", note=str(failure))
        return replace(min(points.values(), key=load_of), heading=heading)

    def growing(self, analysis: Analysis, held: float = 0.0, bow_angles: Sequence[float] = ()) -> Point:
        """Under an axial load that grows. A wall's effective width may depend on where it ends, hence a second pass."""
        point, case = self.limit(analysis, Hint(), None, held, bow_angles), self.case
        if point.limit != "failed" and case.section.under(point.P, case.frame.angle) != case.section:
            return self.limit(analysis, Hint(), point.P, held, bow_angles)
        return point

    def bow_angles(self, heading: float | None) -> tuple[float, ...]:
        """To try under a moment, given the direction in which the column gave way at a higher axial load."""
        angle = self.case.frame.angle
        if angle is None or heading is None or self.case.section.round:
            return () if angle is None else (angle,)
        return off_the_axes(heading), angle
