"""What a fit is judged by: the error ε at the method's own strength, or the index β at design strength.

Either puts each case's distance from safety, and the strength that is wasted, in points: percentages of strength.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from sidesway.design.engine.catalogue import available
from sidesway.design.engine.evaluation import Design
from sidesway.design.engine.method import Method
from sidesway.models.units import Array
from sidesway.results.comparator import mean_of_rays
from sidesway.results.reliability.elasticities import Elasticities
from sidesway.results.reliability.index import Loading
from sidesway.results.reliability.strength import STRENGTH_PER_INDEX, AsBuilt
from sidesway.results.reliability.variability import BELOW, Variability
from sidesway.results.tables import Tables
from sidesway.runner.batch import Execution
from sidesway.workflows.search.estimate import estimated_elasticities
from sidesway.workflows.search.measures import LowIndex, Measure, UnsafeError

POINTS = 100 * STRENGTH_PER_INDEX
"""A fit counts in points, which are percents of strength. One unit of β is worth this many."""
NOT_JUDGED = -1e3
FRONT_SHARES = (99.5, 98.0, 95.0, 90.0, 80.0)
FRONT_SHIFTS = (0.2, 0.4, 0.6)
"""The front is found by moving every index in the goal up and down by these amounts."""
VERIFIED = 12
"""So many of the guided cases with the least β have it from analyses alone."""


class Judged(NamedTuple):
    """How each case does under one rule, in points."""

    parts: Array
    """How unsafe it is, overall or in each range of load from the axial on. The ranges change the more smoothly."""
    waste: Array
    sampled: np.ndarray
    """Those that count in a share or a mean. The guided cases of a search count only for the worst."""

    @property
    def unsafe(self) -> Array:
        return self.parts.max(axis=1)

    def _mean(self, values: Array) -> float:
        counted = self.sampled & (values > NOT_JUDGED / 2)
        return float(values[counted].mean()) if counted.any() else math.nan

    @property
    def mean_waste(self) -> float:
        return self._mean(self.waste)

    @property
    def mean_axial(self) -> float:
        return self._mean(self.parts[:, 0])

    def of(self, rows: Any) -> "Judged":
        return Judged(*(values[rows] for values in self))

    def moved(self, change: Array) -> "Judged":
        return self._replace(parts=self.parts + change)


@dataclass(frozen=True)
class Goal:
    """At least `share` percent of the cases within `limit`, all within `worst`, and their mean within `axial` there."""

    limit: float
    share: float
    worst: float = math.inf
    axial: float = math.inf

    def deciding(self, judged: Judged, smooth: bool = False) -> float:
        """What `share` of the cases are within. `smooth` blends that case with its neighbours in rank."""
        ranked = np.sort(judged.unsafe[judged.sampled])
        rank = math.ceil(round(self.share / 100 * len(ranked), 9)) - 1
        width = min(len(ranked) // 200, len(ranked) - 1 - rank, rank) * smooth
        return ranked[rank - width : rank + width + 1].mean() if len(ranked) else -math.inf

    def missed_by(self, judged: Judged) -> int:
        """The number of cases beyond the limit, guided ones included."""
        return int((judged.unsafe > self.limit).sum())

    def misses(self, judged: Judged, smooth: bool = False) -> list[float]:
        """By how much each part of the goal is missed. A negative figure means that it is met."""
        beyond = (judged.unsafe.max() - self.worst) / 2 if math.isfinite(self.worst) else -1.0
        axial = [judged.mean_axial - self.axial] if math.isfinite(self.axial) else []
        misses = self.deciding(judged, smooth) - self.limit, beyond, *axial
        # A fold of a cross-validation may hold guided cases alone.
        return [miss if math.isfinite(miss) else -1.0 for miss in misses]

    def excess(self, judged: Judged, smooth: bool = False) -> float:
        """Zero where the goal is met."""
        return sum(miss for miss in self.misses(judged, smooth) if miss > 0)


@dataclass(frozen=True, eq=False)
class ByError:
    tables: Tables
    nine_points: bool
    measured = "unconservative"

    def in_own_terms(self, points: Any) -> Any:
        return points

    def take(self, rows: Sequence[int]) -> "ByError":
        return replace(self, tables=self.tables.take(rows))

    def joined(self, guided: Tables) -> "ByError":
        return replace(self, tables=self.tables.joined(guided))

    def judge(self, method: Method, rough: bool = False) -> Judged:
        eps = self.tables.eps(Design(self.tables.columns, method, self.nine_points, rough))
        least, waste = self.tables.inelastic(self.nine_points).overall(eps)
        return Judged(np.nan_to_num(-100 * least)[:, None], np.nan_to_num(100 * waste), self.tables.sampled)

    def verify(self, method: Method) -> bool:
        """Every error is already from analyses alone."""
        return False

    def measure(self, method: Method) -> Measure:
        return UnsafeError(method)

    def scores(self, judged: Judged, goal: Goal) -> dict[str, float]:
        unsafe = judged.unsafe
        within = 100 * float(np.mean(unsafe[judged.sampled] <= goal.limit)) if judged.sampled.any() else math.nan
        scores = {"within_limit": within, "worst": max(unsafe.max(), 0.0), "mean_conservative": judged.mean_waste}
        return {"cases": len(unsafe), **scores, "sampled": int(judged.sampled.sum()), "missed": goal.missed_by(judged)}

    def safety(self, judged: Judged, goal: Goal) -> float:
        """Along the front."""
        return self.scores(judged, goal)["within_limit"]

    def other_aims(self, goal: Goal) -> Iterator[dict[str, Goal]]:
        """By their names: the safer ones outwards from the goal, and then the bolder ones."""
        for shares in (FRONT_SHARES[::-1], FRONT_SHARES):
            beyond = [share for share in shares if (share - goal.share) * (shares[-1] - shares[0]) > 0]
            yield {f"aiming at {100 - share:g}%": Goal(goal.limit, share) for share in beyond}


@dataclass(frozen=True, eq=False)
class ByIndex:
    """A point of `waste` is a hundredth less load than the `reference` method permits.

    How a guided case's strength follows each variable is only estimated, until it is among the least reliable.
    """

    tables: Tables
    built: AsBuilt
    analysed: np.ndarray
    """The cases whose row of `built` rests on analyses alone."""
    reference: Method
    variability: Variability
    folder: Path
    execution: Execution
    loadings: dict[str, Loading]
    """The loading of each scope, which is worked out when it is first needed."""
    measured = "beta"

    def in_own_terms(self, points: Any) -> Any:
        return -points / POINTS

    def take(self, rows: Sequence[int]) -> "ByIndex":
        return replace(self, tables=self.tables.take(rows), built=self.built.take(rows), analysed=self.analysed[rows])

    def joined(self, guided: Tables) -> "ByIndex":
        more = AsBuilt.of(
            guided.case_list, guided.inelastic(), estimated_elasticities(guided.case_list), self.variability
        )
        built = AsBuilt(*map(np.vstack, zip(self.built, more, strict=True)))
        analysed = np.append(self.analysed, np.zeros(len(guided.ids), bool))
        return replace(self, tables=self.tables.joined(guided), built=built, analysed=analysed)

    def _margins(self, method: Method, rough: bool = False) -> Array:
        return self.tables.inelastic().margins(Design(self.tables.columns, available(method), rough=rough))

    @cached_property
    def _used_by_reference(self) -> Array:
        return mean_of_rays(1 / self._margins(self.reference))

    def judge(self, method: Method, rough: bool = False) -> Judged:
        if method.scope not in self.loadings:
            self.loadings[method.scope] = Loading.of(self.variability, method.scope)
        margins, sampled = self._margins(method, rough), self.tables.sampled
        betas = self.tables.inelastic().least_in_columns(self.built.indices(margins, self.loadings[method.scope]))
        usual = np.nanmean(self._used_by_reference[sampled]) if sampled.any() else 1.0
        waste = np.nan_to_num(100 - 100 * mean_of_rays(1 / margins) / usual, nan=NOT_JUDGED)
        return Judged(np.nan_to_num(-POINTS * betas, nan=NOT_JUDGED), waste, sampled)

    def verify(self, method: Method) -> bool:
        """Analyse the least reliable guided cases further. Says whether any needed that."""
        guided = np.flatnonzero(~self.tables.sampled)
        lowest = guided[np.argsort(-self.judge(method).unsafe[guided], kind="stable")[:VERIFIED]]
        if not (rows := lowest[~self.analysed[lowest]].tolist()):
            return False
        part = self.tables.take(rows)
        slopes = Elasticities.of(part, np.ones(len(rows), bool), self.folder, self.execution)
        built = AsBuilt.of(part.case_list, part.inelastic(), slopes.by_variable, self.variability)
        self.built.mean[rows], self.built.sigma[rows], self.analysed[rows] = *built, True
        return True

    def measure(self, method: Method) -> Measure:
        return LowIndex(method, self.variability)

    def scores(self, judged: Judged, goal: Goal) -> dict[str, float]:
        beta = -judged.unsafe[judged.sampled] / POINTS
        shares = {"below_target": -goal.limit / POINTS, **BELOW}
        return {
            "cases": len(judged.waste),
            "sampled": len(beta),
            "load": 1 - judged.mean_waste / 100,
            "beta_mean": beta.mean() if len(beta) else math.nan,
            "beta_share": self.safety(judged, goal) if len(beta) else math.nan,
            "beta_least": -judged.unsafe.max() / POINTS,
            "beta_axial": -judged.mean_axial / POINTS,
            **{name: 100 * np.mean(beta < target) if len(beta) else math.nan for name, target in shares.items()},
            "missed": goal.missed_by(judged),
        }

    def safety(self, judged: Judged, goal: Goal) -> float:
        return -goal.deciding(judged) / POINTS

    def other_aims(self, goal: Goal) -> Iterator[dict[str, Goal]]:
        for sign in (1, -1):
            moves = [-sign * POINTS * shift for shift in FRONT_SHIFTS]
            aims = [Goal(goal.limit + by, goal.share, goal.worst + by, goal.axial + by) for by in moves]
            yield {f"aiming at {-aim.limit / POINTS:.3g}": aim for aim in aims}


Objective = ByError | ByIndex
