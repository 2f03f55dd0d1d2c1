"""Where to look next: Bayesian optimisation of a region's unsafe error.

A method goes wrong in several unrelated ways, and an optimiser that has found one of them seldom leaves it. Those ways
mostly differ in the range of load or in the kind of frame, so each such niche is searched for a worst case of its own.
The niches that are near the lead, and still rising, get the most turns.
"""

from collections.abc import Callable, Iterator
from typing import NamedTuple, TypeVar

import numpy as np
from scipy.optimize import differential_evolution
from scipy.special import erfcx

from sidesway.models.units import Array
from sidesway.workflows.search.drawing import Region
from sidesway.workflows.search.surrogate import Surrogate

SAFE_SIDE = 0.15
"""Errors on the safe side are squeezed into this much, since their size says little about where the worst is."""
WORTHWHILE = 0.003
"""A gain of less than this is not sought, which keeps the search from polishing one column for ever."""
DOUBT = 1.5
"""The factor on the surrogate's standard deviation. It is too sure of itself far from the known points."""
NEAR_THE_LEAD = 0.25
"""A niche that cannot hope to come within this share of the worst error gets about a third as many turns."""
POPULATION, GENERATIONS = 48, 12
PAST_THE_ENDS = 0.25
"""The optimiser may go this far beyond a range, and counts as at its end. The worst columns mostly lie at ends."""
SCOUTS, LEADERS, MOST_BARRED = 400, 3, 120
MOST_REPAIRS, HALVINGS = 8, 3
T = TypeVar("T")


class Niche(NamedTuple):
    load_range: int
    frame_type: str


def _squeezed(errors: Array) -> Array:
    """A range of load that has no error of its own takes the least of the others."""
    errors = np.where(np.isnan(errors), np.nanmin(errors, axis=1, keepdims=True), errors)
    return np.where(errors > 0, errors, SAFE_SIDE * np.tanh(errors / SAFE_SIDE))


def _log_expected_gain(mean: Array, deviation: Array, over: float) -> Array:
    """The logarithm of the expected improvement, which stays finite where there is next to no hope."""
    z = np.clip((mean - over) / deviation, -1e3, 25)
    return np.log(deviation) - z**2 / 2 + np.log1p(z * np.sqrt(np.pi / 2) * erfcx(-z / np.sqrt(2)))


class Guide:
    def __init__(
        self, region: Region, points: Array, errors: Array, barred: Array, random: np.random.Generator
    ) -> None:
        """`errors` has a column for each range of load. The `barred` points were wanted before, but had no column."""
        self.region, self.points, self.random = region, points, random
        self._features, self._errors = region.features(points), _squeezed(errors)
        self._types = np.array([frame.type for frame in region.frames])
        self._surrogates = [Surrogate(self._features, column) for column in self._errors.T]
        self._niches = [Niche(at, kind) for at in range(errors.shape[1]) for kind in dict.fromkeys(self._types)]
        self._tried = barred[-MOST_BARRED:]
        self._believed = [0] * len(self._surrogates)

    def _type_of(self, points: Array) -> np.ndarray:
        return self._types[self.region.frame_of(points)]

    def _best(self, niche: Niche) -> float:
        errors = self._errors[:, niche.load_range]
        return float(errors.max(where=self._type_of(self.points) == niche.frame_type, initial=errors.min()))

    def _surrogate(self, load_range: int) -> Surrogate:
        """It expects nothing more of the points that have been tried, whose results are pending or will never come."""
        surrogate, new = self._surrogates[load_range], self._tried[self._believed[load_range] :]
        if len(new):
            best = {kind: self._best(Niche(load_range, kind)) for kind in set(self._types)}
            surrogate.believe(self.region.features(new), np.array([best[kind] for kind in self._type_of(new)]))
            self._believed[load_range] = len(self._tried)
        return surrogate

    def _into(self, niche: Niche, points: Array) -> Array:
        """With the choice of frames narrowed to the niche's."""
        tables, points = np.flatnonzero(self._types == niche.frame_type), points.clip(0, 1)
        place = points[:, self.region.frame_axis]
        other = tables[(place * len(self._types) * len(tables)).astype(int) % len(tables)]
        fits = self._type_of(points) == niche.frame_type
        points[:, self.region.frame_axis] = np.where(fits, place, (other + 0.5) / len(self._types))
        return points

    def _scouts(self, niche: Niche) -> Array:
        """Points all over the region, and others that differ from the niche's leaders in a few fields."""
        random, shape = self.random, (SCOUTS, self.region.size)
        outside = self._type_of(self.points) != niche.frame_type
        leaders = self.points[np.lexsort([-self._errors[:, niche.load_range], outside])[:LEADERS]]
        points, anywhere = leaders[random.integers(len(leaders), size=SCOUTS)], random.uniform(-0.5, 1.5, shape)
        nudged = points + random.normal(0, 1, shape) * random.choice([0.05, 0.2], (SCOUTS, 1))
        changed = random.random(shape) < random.choice([0.15, 0.3, 0.5, 1], (SCOUTS, 1))
        return self._into(niche, np.where(changed, np.where(random.random(shape) < 0.5, nudged, anywhere), points))

    def _predict(self, niche: Niche, points: Array) -> tuple[Array, Array]:
        mean, deviation = self._surrogate(niche.load_range).predict(self.region.features(points))
        return mean, DOUBT * deviation

    def _weight(self, niche: Niche) -> float:
        mean, deviation = self._predict(niche, self._scouts(niche))
        lead, best, hope = self._errors.max(), self._best(niche), np.max(mean + deviation)
        behind = max(lead - max(hope, best), 0) / (NEAR_THE_LEAD * max(lead, 0.05))
        return float(np.exp(-behind) * np.clip((hope - best) / (3 * WORTHWHILE), 0.1, 1))

    def _most_promising(self, niche: Niche) -> Array:
        over, scouts = self._best(niche) + WORTHWHILE, self._scouts(niche)

        def loss(points: Array) -> Array:
            return -_log_expected_gain(*self._predict(niche, self._into(niche, points.T)), over)

        first = scouts[np.argsort(loss(scouts.T), kind="stable")[:POPULATION]]
        found = differential_evolution(
            loss,
            [(-PAST_THE_ENDS, 1 + PAST_THE_ENDS)] * self.region.size,
            init=first + PAST_THE_ENDS / 2 * np.sign(first - 0.5) * (first % 1 == 0),
            maxiter=GENERATIONS,
            mutation=(0.3, 0.8),
            recombination=0.5,
            tol=0,
            seed=self.random,
            polish=False,
            vectorized=True,
            updating="deferred",
        )
        return self._into(niche, found.x[None])[0].round(4)

    def proposals(self, count: int) -> Iterator[tuple[Array, Array, list[int]]]:
        """Each wanted point, a known one that is like it, and the fields in which they differ, the weightiest first.

        Every `count` of them are shared among the niches in proportion to their weights.
        """
        edges = np.cumsum([self._weight(niche) for niche in self._niches])
        while True:
            for at in np.searchsorted(
                edges, (self.random.permutation(count) + self.random.random()) / count * edges[-1]
            ):
                niche = self._niches[at]
                point, surrogate = self._most_promising(niche), self._surrogate(niche.load_range)
                known = self.points[np.argmax(surrogate.likeness(self.region.features(point[None]), self._features))]
                without = np.where(np.eye(len(point), dtype=bool), known, point)
                order = np.argsort(np.add(*self._predict(niche, without)), kind="stable")
                yield point, known, [axis for axis in order.tolist() if known[axis] != point[axis]]
                self._tried = np.vstack([self._tried, point])


def repaired(wanted: Array, point: Array, axes: list[int], draw: Callable[[Array], T | None]) -> tuple[Array, T | None]:
    """From a `point` that has a column, as far towards a `wanted` one that has none as the scope allows.

    The worst columns often lie on the edge of a scope, and the optimiser knows nothing of where that is. So the fields
    are changed in ever smaller lots, and those that cannot go all the way go part of it.
    """

    def with_wanted(some: list[int]) -> Array:
        return np.where(np.isin(np.arange(len(point)), some), wanted, point)

    def halves(some: list[int]) -> list[list[int]]:
        return [some[: len(some) // 2], some[len(some) // 2 :]] if len(some) > 1 else []

    lots, column = halves(axes), None
    for _ in range(MOST_REPAIRS):
        if not lots:
            break
        if found := draw(trial := with_wanted(lot := lots.pop(0))):
            point, column = trial, found
        else:
            lots = halves(lot) + lots
    for _ in range(HALVINGS):
        if found := draw(middle := ((point + wanted) / 2).round(4)):
            point, column = middle, found
        else:
            wanted = middle
    return point, column
