"""The search for the least waste within a goal.

A case's error changes smoothly with the coefficients, although the share of unsafe cases does not. So each round
takes every case's slopes, and solves the problem on those within a trust region. It draws no random numbers.
"""

import itertools
import math
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor

import joblib
import numpy as np
from scipy.optimize import minimize

from sidesway.design.engine.method import Method
from sidesway.models.errors import InputError
from sidesway.models.units import Array
from sidesway.workflows.calibrate.coefficients import Unknown, with_values
from sidesway.workflows.calibrate.objectives import NOT_JUDGED, Goal, Judged, Objective

MOST_CASES = 2500
"""The search runs on an even sample of so many, and on all guided cases. The answer is settled and judged on all."""
ROUNDS, SETTLING_ROUNDS = 14, 8
FIRST_REACH, LEAST_REACH, PROBE = 0.25, 0.004, 0.004
"""These sizes of step are shares of each coefficient's range."""
PENALTY = 6.0
"""The points of waste that one point beyond the goal is worth."""


class Search:
    """Places run from 0 at each coefficient's lower bound to 1 at its upper."""

    def __init__(self, cases: Objective, base: Method, unknowns: Sequence[Unknown]) -> None:
        self.cases, self.base, self.unknowns = cases, base, unknowns
        kept, sampled = np.ones(len(cases.tables.ids), bool), np.flatnonzero(cases.tables.sampled)
        # Steps of the golden ratio keep clear of the period of a suite's frames.
        kept[sampled[np.argsort(np.arange(len(sampled)) * 0.6180339887 % 1)[MOST_CASES:]]] = False
        self.sample = cases if kept.all() else cases.take(np.flatnonzero(kept).tolist())
        self._low, self._span = np.array([(one.low, one.high - one.low) for one in unknowns]).T
        self.start = self.place([one.start for one in unknowns])

    def place(self, values: Sequence[float]) -> Array:
        return (np.array(values) - self._low) / self._span

    def values(self, x: Array, rounded: bool = True) -> dict[str, float]:
        pairs = zip(self.unknowns, (self._low + x * self._span).tolist(), strict=True)
        return {one.name: min(max(round(v, one.decimals if rounded else 15), one.low), one.high) for one, v in pairs}

    def method(self, x: Array, rounded: bool = True) -> Method:
        return with_values(self.base, self.values(x, rounded))

    def judged(self, x: Array, cases: Objective, rough: bool) -> Judged | None:
        """None where the values take a formula out of its range."""
        try:
            return cases.judge(self.method(x, rounded=not rough), rough)
        except InputError:
            return None

    def _slopes(self, x: Array, here: Judged, cases: Objective) -> tuple[Array, Array]:
        """Of each part of each case's unsafe error, and of the mean waste."""

        def probed(which: int) -> tuple[Array, float]:
            for step in (PROBE, -PROBE):
                moved = x + step * (np.arange(len(x)) == which)
                if 0 <= moved[which] <= 1 and (there := self.judged(moved, cases, rough=True)):
                    change = np.where(np.minimum(there.parts, here.parts) > NOT_JUDGED, there.parts - here.parts, 0)
                    return change / step, here._replace(waste=there.waste - here.waste).mean_waste / step
            return 0 * here.parts, 0.0

        with ThreadPoolExecutor(joblib.cpu_count()) as pool:
            unsafe, waste = zip(*pool.map(probed, range(len(x))), strict=True)
        return np.stack(unsafe, axis=2), np.array(waste)

    def idle(self) -> list[str]:
        """The coefficients that no case responds to, at the start or at either bound. A search leaves them alone."""
        here, names = self.judged(self.start, self.sample, rough=True), []
        for which, one in enumerate(self.unknowns):
            places = (np.where(np.arange(len(self.start)) == which, bound, self.start) for bound in (0.0, 1.0))
            if all(_same(self.judged(x, self.sample, rough=True), here) for x in places):
                names.append(one.name)
        return names

    def descend(self, goal: Goal, x: Array, rounds: int = ROUNDS, reach: float = FIRST_REACH) -> tuple[Array, Judged]:
        def merit(judged: Judged | None) -> float:
            return math.inf if judged is None else judged.mean_waste + PENALTY * goal.excess(judged, smooth=True)

        here = self.sample.judge(self.method(x, rounded=False), rough=True)
        for _ in range(rounds):
            slopes = self._slopes(x, here, self.sample)
            while reach > LEAST_REACH:
                trial = np.clip(
                    x + _best_step(goal, here, *slopes, np.maximum(-reach, -x), np.minimum(reach, 1 - x)), 0, 1
                )
                there = self.judged(trial, self.sample, rough=True)
                if there and merit(there) < merit(here) - 1e-3:
                    x, here, reach = trial, there, min(1.3 * reach, FIRST_REACH)
                    break
                reach /= 2
            else:
                break
        return x, here

    def settle(self, goal: Goal, x: Array) -> tuple[Array, Judged]:
        """The best rounded values near x, judged exactly on every case. Those that meet the goal come first."""
        grid, tried = np.array([10.0**-one.decimals for one in self.unknowns]) / self._span, {}
        rough = self.judged(x, self.cases, rough=True)
        unsafe, waste = self._slopes(x, rough, self.cases) if rough else (np.zeros((1, 1, len(x))), 0 * x)
        for _ in range(SETTLING_ROUNDS):
            x = self.place(list(self.values(x).values()))
            if tuple(x) in tried or (here := self.judged(x, self.cases, rough=False)) is None:
                break
            tried[tuple(x)] = here
            x = x + _best_whole_steps(goal, here, unsafe, waste, grid, x)
        if not tried:
            raise InputError(f"method {self.base.name!r}: the rounded coefficients take a formula out of its range")
        best = min(tried, key=lambda at: (goal.excess(tried[at]), tried[at].mean_waste))
        return np.array(best), tried[best]

    def retreat(self, goal: Goal, x: Array, safe: Array) -> tuple[Array, Judged]:
        """The first place on the way from x that meets the goal, which `safe` is known to."""
        for _ in range(SETTLING_ROUNDS):
            there = self.judged(middle := (x + safe) / 2, self.cases, rough=False)
            x, safe = (x, middle) if there and not goal.excess(there) else (middle, safe)
        return self.settle(goal, safe)


def _same(one: Judged | None, other: Judged | None) -> bool:
    return all(map(np.array_equal, one, other)) if one and other else one is other


def _best_step(goal: Goal, here: Judged, slopes: Array, waste: Array, low: Array, high: Array) -> Array:
    """By the slopes alone. The goal is a constraint with a slack that costs PENALTY."""
    if not (size := np.max(high - low)):
        return low

    def spare(step: Array) -> Array:
        misses = goal.misses(here.moved(slopes @ (size * step[:-1])), smooth=True)
        # The slack must cover the sum of whichever parts of the goal are missed.
        sums = (sum(some) for count in range(len(misses)) for some in itertools.combinations(misses, count + 1))
        return step[-1] - np.fromiter(sums, float)

    found = minimize(
        lambda step: size * waste @ step[:-1] + PENALTY * step[-1],
        [*0 * low, goal.excess(here, smooth=True)],
        method="SLSQP",
        bounds=[*zip(low / size, high / size, strict=True), (0, None)],
        constraints={"type": "ineq", "fun": spare},
        options={"maxiter": 60, "eps": 0.01, "ftol": 1e-4},
    )
    return size * found.x[:-1]


def _best_whole_steps(goal: Goal, here: Judged, slopes: Array, waste: Array, grid: Array, x: Array) -> Array:
    """A few moves of one or two coefficients by their last printed digit, again by the slopes alone."""
    singles = [sign * row for row in np.diag(grid) for sign in (1, -1)]
    moves = [0 * x, *singles, *(a + b for i, a in enumerate(singles) for b in singles[:i] if (a + b).any())]
    step = 0 * x
    for _ in range(4):
        within = [step + move for move in moves if ((x + step + move > -1e-9) & (x + step + move < 1 + 1e-9)).all()]
        step = min(
            within,
            key=lambda to: waste @ to + 10 * PENALTY * (miss := goal.excess(here.moved(slopes @ to))) + (miss > 0),
        )
    return step
