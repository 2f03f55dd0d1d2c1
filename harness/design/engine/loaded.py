"""A design method for columns whose loads are known: how much of the strength they use, and what governs."""

from collections.abc import Sequence
from enum import Enum, auto
from functools import cached_property
from typing import NamedTuple

import numpy as np

from sidesway.design.engine.evaluation import Design, Trial
from sidesway.design.engine.method import Method
from sidesway.design.mechanics.columns import Columns
from sidesway.design.mechanics.demand import Demand
from sidesway.design.mechanics.search import largest
from sidesway.models.frames import Case
from sidesway.models.units import Array

HALVINGS = 26
JUST_BEYOND = 1 + 1e-5
JUMP = 1e-3
ALIKE = 1e-4
"""Two planes whose values are this close, as a share, govern equally."""


class Cause(Enum):
    """What keeps the loads from being any larger."""

    COMPRESSION = auto()
    """The top of the interaction diagram."""
    BUCKLING_CURVE = auto()
    INSTABILITY = auto()
    """The elastic analysis has no solution."""
    SECOND_ORDER = auto()
    """The method's limit on second-order effects."""
    IMPERFECTION = auto()
    """A bow, a notional load or a least moment, without any applied moment."""
    BENDING = auto()
    BIAXIAL = auto()


class Governing(NamedTuple):
    cause: Cause
    planes: tuple[int, ...]
    """0 for the section's own plane and 1 for the other."""
    jumps: bool = False
    """Whether the required moment leaps past the strength, where one rule gives way to another."""


class State(NamedTuple):
    """At one set of loads. Each list has an item for each principal plane."""

    P: Array
    M1: list[Array]
    demands: list[Demand]
    strengths: list[Array]
    moments: list[Array]
    """The required ones, in the trial that uses the most."""
    used: Array


def _least(values: Sequence[float]) -> tuple[int, ...]:
    return tuple(plane for plane, value in enumerate(values) if value <= min(values) + ALIKE * abs(min(values)))


class Loaded(Design):
    """`P` and the resultant first-order moment `M1` have a row for each case, and a column for each set of loads.

    The cases are all two-way or all plane.
    """

    def __init__(self, cases: Sequence[Case], method: Method, P: Array, M1: Array) -> None:
        super().__init__(Columns(cases), method)
        self.unloaded = (P == 0) & (M1 == 0)
        self.P, self.M1 = np.where(self.unloaded, 1.0, P), M1
        # A suite's M1 is found at gross stiffness. Here it is the engineer's own, so this analysis must start from it.
        for plane, demand in zip(self.planes, self._demands(0 * self.c.L, 0 * self.c.L), strict=True):
            first_order = np.max([place.gain for place in demand.places], axis=0)
            plane.c.lever = plane.c.lever * np.where(plane.c.sway, first_order, 1.0)

    @cached_property
    def _by_analysis(self) -> Array:
        strongest = np.max([diagram.M.max(axis=1, keepdims=True) for diagram in self.diagrams], axis=0)
        with np.errstate(divide="ignore"):
            ceiling = np.minimum(self._top / self.P, 2 * strongest / self.M1)
        return largest(lambda factor: self._excess(factor * self.P)(factor * self.M1) <= 0, ceiling, HALVINGS)

    @cached_property
    def strength_factor(self) -> Array:
        """The largest factor on the loads that the strength permits."""
        by_curve = np.divide(self._concentric, self.P, out=np.zeros(self.P.shape), where=self.M1 == 0)
        return np.maximum(self._by_analysis, by_curve)

    @cached_property
    def factor(self) -> Array:
        """The same, within the method's limit on second-order effects too."""

        def allowed(factor: Array) -> np.ndarray:
            return np.all([self._is_allowed(one) for one in self._demands(factor * self.P, factor * self.M1)], axis=0)

        if (within := allowed(self.strength_factor)).all():
            return self.strength_factor
        return np.where(within, self.strength_factor, largest(allowed, self.strength_factor, HALVINGS))

    @cached_property
    def utilisation(self) -> Array:
        with np.errstate(divide="ignore"):
            return np.where(self.unloaded, 0.0, 1 / self.factor)

    @property
    def shares(self) -> list[Array]:
        return self.c.shares if self.biaxial else [np.ones(self.c.L.shape)]

    def _trials(self, P: Array, M1: Array, demands: list[Demand], strengths: list[Array]) -> list[Trial]:
        if self.biaxial:
            return self._biaxial_trials(P, M1, demands, strengths)
        return [Trial(M2, 0 * P, M2 / strengths[0]) for M2 in (demands[0].M2(0 * P), demands[0].M2(M1))]

    def state(self, factor: Array) -> State:
        """With the loads times `factor`. Above the top of the diagram there is no strength."""
        P, M1 = factor * self.P, factor * self.M1
        demands, strengths = self._demands(P, M1), self._strengths(P)
        with np.errstate(invalid="ignore", over="ignore"):
            trials = np.array(self._trials(P, M1, demands, strengths))
        worst = np.nan_to_num(trials[:, 2], nan=-1.0).argmax(axis=0)
        *moments, used = np.take_along_axis(trials, worst[None, None], axis=0)[0]
        above = P > self._top * JUST_BEYOND
        strengths, used = [np.where(above, 0.0, one) for one in strengths], np.where(above, np.inf, used)
        return State(P, [share * M1 for share in self.shares], demands, strengths, moments[: len(demands)], used)

    def _buckling_loads(self) -> list[Array]:
        """By which the plane that limits the axial strength is told, where one does."""
        if share := self.planes[0].interactions[0].concentric:
            return [plane.c.derived(share) for plane in self.planes]
        return [plane.euler(plane.EI_eff, plane.K) for plane in self.planes]

    def governing(self) -> list[Governing]:
        """What limits each case's strength, under the first of its sets of loads."""
        beyond, buckling = self.state(self.factor * JUST_BEYOND), np.hstack(self._buckling_loads())
        too_large = np.hstack([~self._is_allowed(demand)[:, :1] for demand in beyond.demands])
        unstable = np.hstack([~np.isfinite(demand.gain + demand.bow)[:, :1] for demand in beyond.demands])
        with np.errstate(invalid="ignore", divide="ignore"):
            alone = np.hstack(
                [(d.M2(0 * beyond.P) / s)[:, :1] for d, s in zip(beyond.demands, beyond.strengths, strict=True)]
            )
        bent, used = np.hstack([moment[:, :1] > 0 for moment in beyond.moments]), self.state(self.factor).used

        def of_case(row: int) -> Governing:
            def where(holds: np.ndarray) -> tuple[int, ...]:
                return tuple(np.flatnonzero(holds[row]).tolist())

            if self.factor[row, 0] < self.strength_factor[row, 0]:
                return Governing(Cause.SECOND_ORDER, where(too_large))
            if self.strength_factor[row, 0] > self._by_analysis[row, 0]:
                return Governing(Cause.BUCKLING_CURVE, _least(buckling[row]))
            if beyond.P[row, 0] > self._top[row, 0]:
                return Governing(Cause.COMPRESSION, _least(buckling[row]))
            if unstable[row].any():
                return Governing(Cause.INSTABILITY, where(unstable))
            if alone[row].max() > 1:
                return Governing(Cause.IMPERFECTION, where(alone > 1))
            cause = Cause.BIAXIAL if bent[row].sum() > 1 else Cause.BENDING
            return Governing(cause, where(bent), jumps=bool(used[row, 0] < 1 - JUMP))

        return [of_case(row) for row in range(len(self.P))]
