"""Where to look next: Bayesian optimisation of a region's unsafe error.

A method goes wrong in several unrelated ways, and an optimiser that has found one of them seldom leaves it. Those ways
mostly differ in the range of load or in the kind of frame, so each such niche is searched for a worst case of its own.
The niches that are near the lead, and still rising, get the most turns.
"""

from collections.abc import Callable, Container, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
from scipy.optimize import differential_evolution
from scipy.special import erfcx, logit, softmax

from sidesway.models.frames import Case
from sidesway.models.sections.section import Section
from sidesway.models.units import Array
from sidesway.workflows.search.drawing import Drawn, Region
from sidesway.workflows.search.surrogate import Surrogate

SAFE_SIDE = 0.15
"""Errors on the safe side are squeezed into this much, since their size says little about where the worst is."""
WORTHWHILE = 0.003
"""A gain of less than this is not sought, which keeps the search from polishing one column for ever."""
AIMS = ((0.0, 0.0), (0.0, 0.0), (0.03, 0.0), (0.12, 0.0), (0.0, 0.45))
"""Each turn takes one of these pairs: a further gain to seek, and a distance to keep from its niche's leader.

The gain is a share of the error, and the distance a share of that to an unrelated column. Both lead to ridges and
second hills, for which the optimiser would otherwise never leave its leader.
"""
PROBED, LEAST_KNOWN = 0.35, 40
"""Once so many columns are known, this share of the turns changes one field of a leader instead.

A surrogate that has never seen a field matter takes it for idle, and so never tries it. Such a probe does.
"""
EXCHANGED, SAME_SHARE = 0.35, 0.15
"""The share of the probes that exchange the shape, and by how much the log odds of the steel's share may then move."""
PROBE_REACH = 0.1
"""As a share of the worst error: how far behind it a leader may be and still be probed often, and a probe may fall."""
ALIKE = 0.025
"""A column whose error is not expected to differ from a known one's by this share of the worst is not analysed."""
DOUBT = 1.5
"""The factor on the surrogate's standard deviation. It is too sure of itself far from the known points."""
NEAR_THE_LEAD = 0.25
"""A niche that cannot hope to come within this share of the worst error gets about a third as many turns."""
TOO_NEAR = 1e6
POPULATION, GENERATIONS = 56, 11
PAST_THE_ENDS = 0.25
"""The optimiser may go this far beyond a range, and counts as at its end. The worst columns mostly lie at ends."""
SCOUTS, LEADERS, MOST_BARRED = 300, 3, 120
MOST_REPAIRS, HALVINGS = 8, 3
MOST_PROPOSALS = 4
"""For each column that is wanted."""
Draw = Callable[[Array], Drawn | None]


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


def _steel_shares(section: Section) -> list[float]:
    """Of the squash load and of the stiffness, as log odds. The ridges of a method's error mostly run along these."""
    strength, stiffness = (
        1 - section.fc * section.Ac / section.squash_load(1.0),
        1 - section.Ec * section.Ic / section.EI_gross,
    )
    return logit(np.clip([strength, stiffness], 0.01, 0.99)).tolist()


class Guide:
    def __init__(
        self, region: Region, known: Sequence[Drawn], errors: Array, barred: Array, random: np.random.Generator
    ) -> None:
        """`errors` has a column for each range of load. The `barred` points were wanted before, but had no column."""
        self.region, self.points, self.random = region, np.array([drawn.point for drawn in known]), random
        shares = np.array([_steel_shares(drawn.case.section) for drawn in known])
        self._features, self._errors = region.features(self.points), _squeezed(errors)
        self._types = np.array([frame.type for frame in region.frames])
        self._surrogates = [Surrogate(self._features, shares, column) for column in self._errors.T]
        self._niches = [Niche(at, kind) for at in range(errors.shape[1]) for kind in dict.fromkeys(self._types)]
        self._tried = barred[-MOST_BARRED:]
        self._alike = ALIKE * self._errors.max()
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

    def _leaders(self, niche: Niche, among: Any = True) -> np.ndarray:
        """Their rows. Others make up the number where the niche has too few."""
        outside = (self._type_of(self.points) != niche.frame_type) | ~np.asarray(among)
        return np.lexsort([-self._errors[:, niche.load_range], outside])[:LEADERS]

    def _scouts(self, niche: Niche, leaders: Array) -> Array:
        """Points all over the region, and others that differ from the leaders in a few fields."""
        random, shape = self.random, (SCOUTS, self.region.size)
        points, anywhere = leaders[random.integers(len(leaders), size=SCOUTS)], random.uniform(-0.5, 1.5, shape)
        nudged = points + random.normal(0, 1, shape) * random.choice([0.05, 0.2], (SCOUTS, 1))
        changed = random.random(shape) < random.choice([0.15, 0.3, 0.5, 1], (SCOUTS, 1))
        return self._into(niche, np.where(changed, np.where(random.random(shape) < 0.5, nudged, anywhere), points))

    def _predict(self, niche: Niche, points: Array) -> tuple[Array, Array]:
        mean, deviation = self._surrogate(niche.load_range).predict(self.region.features(points))
        return mean, DOUBT * deviation

    def _weight(self, niche: Niche) -> float:
        mean, deviation = self._predict(niche, self._scouts(niche, self.points[self._leaders(niche)]))
        lead, best, hope = self._errors.max(), self._best(niche), np.max(mean + deviation)
        behind = max(lead - max(hope, best), 0) / (NEAR_THE_LEAD * max(lead, 0.05))
        return float(np.exp(-behind) * np.clip((hope - best) / (3 * WORTHWHILE), 0.1, 1))

    def _most_promising(self, niche: Niche) -> Array:
        surrogate, leader = self._surrogate(niche.load_range), self._features[self._leaders(niche)[:1]]
        distances = surrogate.differences(leader, self._features)
        leap, away = AIMS[self.random.integers(len(AIMS))]
        radius = away * np.quantile(distances, 0.85)
        rows = self._leaders(niche, distances >= radius)
        best = min(self._errors[rows[0], niche.load_range], self._best(niche))
        over = best + WORTHWHILE + leap * abs(best)

        def loss(points: Array) -> Array:
            features = self.region.features(self._into(niche, points.T))
            mean, deviation = surrogate.predict(features)
            too_near = surrogate.differences(leader, features) < radius if radius else False
            return TOO_NEAR * too_near - _log_expected_gain(mean, DOUBT * deviation, over)

        scouts = np.vstack([self._scouts(niche, self.points[rows]), self.region.alternatives(self.points[rows[0]])])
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
        # Neighbours in a list of shapes are not alike, so evolution finds the best of them only by luck.
        others = self.region.alternatives(self._into(niche, found.x[None])[0])
        return others[np.argmin(loss(others.T))].round(4)

    def _changes(self, niche: Niche, leader: int, reach: float) -> Array:
        """The leader with one field changed, if that is not expected to lose much. The most promising come first."""
        points = self.region.neighbours(self.points[leader])
        mean, deviation = self._surrogates[niche.load_range].predict(features := self.region.features(points))
        hope = mean + deviation + reach / 2 * np.abs(features - self._features[leader]).max(axis=1)
        return points[np.argsort(-hope, kind="stable")[: (hope > self._best(niche) - reach).sum()]]

    def _exchanges(self, niche: Niche, leader: int) -> Array:
        """The leader with another shape, and one more field changed so that the steel keeps its share of the strength.

        The shapes that are least like its own come first.
        """
        surrogate, own, found = self._surrogates[niche.load_range], self._features[[leader]], []
        for unlikeness, points in self.region.with_other_shapes(self.points[leader]):
            features = self.region.features(points)
            if (kept := np.abs(surrogate.shares(features) - surrogate.shares(own))[:, 0] < SAME_SHARE).any():
                found.append((unlikeness, points[kept][np.argmax(surrogate.predict(features[kept])[0])]))
        return np.reshape([point for _, point in sorted(found, key=lambda one: -one[0])], (-1, self.region.size))

    def _probe(self) -> tuple[Niche, Array] | None:
        """A change to a leader that has not been tried near it."""
        reach = PROBE_REACH * max(self._errors.max(), 0.05)
        weights = softmax(np.array([self._best(niche) for niche in self._niches]) / reach)
        niche = self._niches[self.random.choice(len(weights), p=weights)]
        leader, tried = self._leaders(niche)[0], np.vstack([self._features, self.region.features(self._tried)])
        exchanges = self._exchanges(niche, leader) if self.random.random() < EXCHANGED else ()
        for point in (*exchanges, *self._changes(niche, leader, reach)):
            change = np.abs((features := self.region.features(point[None]))[0] - self._features[leader])
            halfway = np.abs(tried - features) @ change <= change @ change / 2
            if (
                change.any()
                and not (halfway & (self._surrogates[niche.load_range].differences(features, tried) < reach)).any()
            ):
                return niche, point
        return None

    def _turns(self, count: int) -> Iterator[Niche]:
        """Every `count` of them are shared among the niches in proportion to their weights."""
        edges = np.cumsum([self._weight(niche) for niche in self._niches])
        for _ in range(MOST_PROPOSALS):
            marks = (self.random.permutation(count) + self.random.random()) / count * edges[-1]
            yield from (self._niches[at] for at in np.searchsorted(edges, marks))

    def _differences(self, niche: Niche, point: Array) -> Array:
        """By how much its error may differ from that of each known point."""
        return self._surrogates[niche.load_range].differences(self.region.features(point[None]), self._features)

    def _within_scope(self, niche: Niche, wanted: Array, draw: Draw) -> Drawn | None:
        if drawn := draw(wanted):
            return drawn
        known = self.points[np.argmin(self._differences(niche, wanted))]
        without_each = np.where(np.eye(len(wanted), dtype=bool), known, wanted)
        weightiest = np.argsort(np.add(*self._predict(niche, without_each)), kind="stable").tolist()
        return repaired(wanted, known, [axis for axis in weightiest if known[axis] != wanted[axis]], draw)

    def columns(self, count: int, draw: Draw, seen: Container[Case]) -> Iterator[tuple[Drawn, list[list[float]]]]:
        """Up to `count` new ones, each with the points that were wanted in vain since the one before it."""
        barred, left = list[list[float]](), count
        for niche in self._turns(count):
            probe = self._probe() if len(self.points) >= LEAST_KNOWN and self.random.random() < PROBED else None
            niche, wanted = probe or (niche, self._most_promising(niche))
            drawn = self._within_scope(niche, wanted, draw)
            self._tried = np.vstack([self._tried, wanted])
            least_difference = 0.0 if probe else self._alike
            if drawn is None or drawn.column in seen or self._differences(niche, drawn.point).min() < least_difference:
                barred.append(wanted.tolist())
                continue
            if drawn.point is not wanted:
                self._tried, barred = np.vstack([self._tried, drawn.point]), [*barred, wanted.tolist()]
            yield drawn, barred
            if not (left := left - 1):
                return
            barred = []


def repaired(wanted: Array, point: Array, axes: list[int], draw: Draw) -> Drawn | None:
    """From a `point` that has a column, as far towards a `wanted` one that has none as the scope allows.

    The worst columns often lie on the edge of a scope, and the optimiser knows nothing of where that is. So the fields
    are changed in ever smaller lots, and those that cannot go all the way go part of it.
    """

    def halves(some: list[int]) -> list[list[int]]:
        return [some[: len(some) // 2], some[len(some) // 2 :]] if len(some) > 1 else []

    lots, drawn = halves(axes), None
    for _ in range(MOST_REPAIRS):
        if not lots:
            break
        if found := draw(trial := np.where(np.isin(np.arange(len(point)), lot := lots.pop(0)), wanted, point)):
            point, drawn = trial, found
        else:
            lots = halves(lot) + lots
    for _ in range(HALVINGS):
        if found := draw(middle := (point + wanted) / 2):
            point, drawn = middle, found
        else:
            wanted = middle
    return drawn
