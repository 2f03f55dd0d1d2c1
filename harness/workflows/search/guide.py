"""Which columns to analyse next: those that evolution finds worst, by estimates that the analyses so far correct."""

from collections.abc import Callable, Container, Iterator

import numpy as np

from sidesway.models.frames import Case
from sidesway.models.units import Array
from sidesway.workflows.search.drawing import Drawn, Region
from sidesway.workflows.search.measures import Measure
from sidesway.workflows.search.scouting import NONE, Pool
from sidesway.workflows.search.sketches import DECIMALS, Sketches
from sidesway.workflows.search.surrogate import Surrogate

SAFE_SIDE = 0.1
"""Errors on the safe side are squeezed into this much, since their size says little about where the worst is."""
SECTIONS, SECTIONS_FOR_A_FIELD = 2, 0.7
"""So many new sections are estimated for each case that is analysed."""
CASES_FOR_A_GENERATION = 2
REFINED_AFTER = 4
"""Generations."""
HOPE = 0.3
"""Standard deviations of the correction. They draw evolution to where the estimates have not been put to the test."""
DOUBT = 1.5
"""The factor on that standard deviation when cases are chosen. It is too sure of itself far from the known points."""
ALIKE = 0.01
"""Two columns whose estimates are this close in every range of load are taken to fail in the same way."""
MOST_PROPOSALS = 4
"""At most this many columns are proposed for each one that is wanted."""
Draw = Callable[[Array], Drawn | None]


def _squeezed(errors: Array) -> Array:
    """As logarithms, so that an estimate misses a huge error by no more than a small one."""
    return np.where(errors > 0, np.log1p(np.abs(errors)), SAFE_SIDE * np.tanh(errors / SAFE_SIDE))


class Guide:
    """For one group of one region. It keeps estimates from round to round only to spare making them again."""

    def __init__(self, region: Region, group: str, measure: Measure) -> None:
        self.region, self.sketches, self._estimated = region, Sketches(region, group, measure), dict[bytes, Array]()

    def _estimates(self, points: Array) -> Array:
        if new := {point.tobytes(): point for point in points if point.tobytes() not in self._estimated}:
            self._estimated.update(zip(new, _squeezed(self.sketches.errors(np.array([*new.values()]))), strict=True))
        return np.array([self._estimated[point.tobytes()] for point in points])

    def _features(self, points: Array) -> Array:
        """An estimate misses by other amounts in each range of load, so it matters which of them governs."""
        estimates = self._estimates(points)
        behind = np.fmax.reduce(estimates, axis=1, keepdims=True) - estimates
        return np.hstack([self.region.features(points), np.tanh(np.nan_to_num(behind, nan=1.0) / SAFE_SIDE)])

    def _surrogate(self, known: Array, errors: Array) -> Surrogate | None:
        estimates = np.fmax.reduce(self._estimates(known), axis=1)
        if not (judged := ~np.isnan(errors + estimates)).any():
            return None
        return Surrogate(self._features(known[judged]), _squeezed(errors[judged]), estimates[judged])

    def expected(self, known: Array, errors: Array, points: Array) -> Array:
        """The corrected estimates at these points. Those on the safe side are only roughly to scale."""
        if not (surrogate := self._surrogate(known, errors)):
            return np.full(len(points), np.nan)
        return np.expm1(np.fmax.reduce(self._estimates(points), axis=1) + surrogate.predict(self._features(points))[0])

    def _evolved(
        self, surrogate: Surrogate, known: Array, leads: Array, count: int, random: np.random.Generator
    ) -> Pool:
        def worth(points: Array) -> Array:
            gap, deviation = surrogate.predict(self._features(points))
            return np.nan_to_num(self._estimates(points) + (gap + HOPE * deviation)[:, None], nan=NONE).round(DECIMALS)

        pool, generations = Pool(self.region, worth, known, leads, random), -(-count // CASES_FOR_A_GENERATION)
        sections = SECTIONS + SECTIONS_FOR_A_FIELD * sum(dial.breadth for dial in self.region.section.dials.values())
        for left in reversed(range(generations if len(pool.points) else 0)):
            pool.breed(round(sections * count / generations))
            if left % REFINED_AFTER == 1:
                pool.refine()
        return pool

    def _proposals(self, pool: Pool, surrogate: Surrogate, known: Array, errors: Array, count: int) -> Iterator[Array]:
        """By Thompson sampling: each is the worst under one guess at what the estimates miss.

        Every other one is the worst of some niche only, since the estimates may miss a whole way of failing.
        """
        analysed = {point.tobytes() for point in known.round(4)}
        if not (niches := pool.niches(np.array([point.tobytes() not in analysed for point in pool.points], bool))):
            return
        rows = np.unique(np.concatenate([niche.rows for niche in niches]))
        estimates, features = (
            np.nan_to_num(self._estimates(pool.points[rows]), nan=NONE),
            self._features(pool.points[rows]),
        )
        gaps, deviations = surrogate.predict(features)
        is_open, seen_like = np.ones(len(rows), bool), np.nan_to_num(self._estimates(known), nan=NONE)
        hopeless = estimates.max(axis=1) + gaps + DOUBT * deviations < np.nanmax(_squeezed(errors))
        failed = np.flatnonzero(np.isnan(errors))
        guesses = gaps + DOUBT * (surrogate.guesses(features, MOST_PROPOSALS * count, pool.random) - gaps)
        turns = [niche for _ in range(MOST_PROPOSALS) for niche in pool.turns(niches, count)]
        for turn, (niche, guess) in enumerate(zip(turns, guesses, strict=True)):
            # One that is like an analysed column tells nothing new if it cannot be the worst, or if that one failed.
            apart = np.abs(estimates[:, None] - seen_like).max(axis=2)
            idle = (apart.min(axis=1) < ALIKE) & (hopeless | np.isin(apart.argmin(axis=1), failed))
            worths = guess + (estimates[:, niche.load_range] if turn % 2 else estimates.max(axis=1))
            elsewhere = (turn % 2 == 1) & ~np.isin(rows, niche.rows)
            if is_open[at := np.lexsort([-worths, elsewhere, idle, ~is_open])[0]]:
                is_open[at], seen_like = False, np.vstack([seen_like, estimates[at]])
                yield pool.points[rows[at]]

    def columns(
        self,
        known: Array,
        errors: Array,
        leads: Array,
        count: int,
        random: np.random.Generator,
        draw: Draw,
        seen: Container[Case],
    ) -> Iterator[tuple[Drawn, Array]]:
        """Up to `count` new ones, each with the leads for the next round. `errors` are of the `known` points."""
        if not (surrogate := self._surrogate(known, errors)):
            return
        pool = self._evolved(surrogate, known, leads, count, random)
        if not len(pool.points):
            return
        leads = pool.leads()
        for point in self._proposals(pool, surrogate, known, errors, count):
            if count and (drawn := draw(point)) and drawn.column not in seen:
                count -= 1
                yield drawn, leads
        kept = {point.tobytes() for point in (*known, *known.round(4), *leads)}
        self._estimated = {key: value for key, value in self._estimated.items() if key in kept}
