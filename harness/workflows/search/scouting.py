"""Evolving columns by their estimated errors, which cost so little that dozens are tried for each one analysed.

A method goes wrong in several unrelated ways, and an optimiser that has found one of them seldom leaves it. Those ways
mostly differ in the range of load or in the type of frame, so each such niche keeps a leader of its own. It also keeps
its best column in each third of each field's range, through which two fields can change where neither could alone.
"""

import itertools
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.optimize import differential_evolution
from scipy.special import softmax

from sidesway.models.units import Array
from sidesway.results.binning import RANGES
from sidesway.workflows.search.drawing import Region

NONE = -9.0
"""The worth of a point without a column, or of a range of load that its column does not have."""
NEAR_THE_LEAD, FOR_ALL = 0.2, 0.25
"""What is this share behind the worst error gets about a third as many turns. Some turns are shared evenly."""
PROGRESS, HALF_STALE, STALE_TURNS = 0.01, 20, 0.25
"""A niche that has not gained a point in so many analyses is half stale. A stale one keeps this share of its turns."""
LEADERS, ALIKE = 14, 3
"""Points whose worths agree to so many decimals are one leader. The size of a column often has no bearing on them."""
NEWEST = 5
"""The newest rival gets so many times the turns of the oldest."""
FROM_A_RIVAL = (0.3, 0.85)
"""The share of the changes that start from a rival and not from the leader, in a rising niche and in a stale one."""
CROSSED, TAKEN = 0.25, 0.35
"""The share of new sections that mix a leader with a rival, and of their fields that come from the second parent."""
STEPS = (0.05, 5.0)
"""The least and the greatest change, in ranges. A great one goes to a range's end, where most worst columns lie."""
OTHER_FRAMES, LENGTH_STEP = 2, 0.12
GENERATIONS, PAST_THE_ENDS = 3, 0.2
"""Of differential evolution, which may go this far beyond a range and then counts as at its end."""
Worth = Callable[[Array], Array]
"""For each point, the error that may be hoped for in each range of load."""


class Niche(NamedTuple):
    load_range: int
    leaders: np.ndarray
    """Rows of the pool, the best first."""
    rivals: np.ndarray
    """The best in each third of each feature, where that is not the first leader."""
    staleness: float

    @property
    def rows(self) -> np.ndarray:
        return np.append(self.leaders, self.rivals)


def shares_of_turns(worths: Array) -> Array:
    return (1 - FOR_ALL) * softmax(worths / (NEAR_THE_LEAD * max(worths.max(), 0.05))) + FOR_ALL / len(worths)


class Pool:
    """The points that have been tried in one round."""

    def __init__(self, region: Region, worth: Worth, known: Array, leads: Array, random: np.random.Generator) -> None:
        self.region, self._worth, self.random = region, worth, random
        self.points, self.worths = np.empty((0, region.size)), np.empty((0, len(RANGES)))
        self._types = np.array([frame.type for frame in region.frames])
        self.add(known)
        self._known = len(self.points)
        if len(leads):
            self.add(leads)

    def add(self, points: Array) -> Array:
        worths = self._worth(points := points.clip(0, 1).round(4))
        legal = worths.max(axis=1) > NONE
        self.points, self.worths = np.vstack([self.points, points[legal]]), np.vstack([self.worths, worths[legal]])
        return worths

    def _type_of(self, points: Array) -> np.ndarray:
        return self._types[self.region.frame_of(points)]

    def niches(self, among: np.ndarray | bool = True) -> list[Niche]:
        thirds, niches = np.minimum(3 * self.region.features(self.points), 2).astype(int), []
        for load_range, frame_type in itertools.product(range(len(RANGES)), dict.fromkeys(self._types)):
            worths = self.worths[:, load_range]
            rows = np.flatnonzero(among & (self._type_of(self.points) == frame_type) & (worths > NONE))
            if len(rows := rows[np.argsort(-worths[rows], kind="stable")]):
                unlike = np.sort(np.unique(self.worths[rows[: 20 * LEADERS]].round(ALIKE), True, axis=0)[1])
                firsts = np.unique([(thirds[rows] == third).argmax(axis=0) for third in range(3)])
                age = max(self._known - rows[worths[rows] > worths[rows[0]] - PROGRESS].min(), 0)
                niches.append(Niche(load_range, rows[unlike[:LEADERS]], rows[firsts[1:]], age / (age + HALF_STALE)))
        return niches

    def turns(self, niches: list[Niche], count: int) -> list[Niche]:
        shares = shares_of_turns(np.array([self.worths[niche.leaders[0], niche.load_range] for niche in niches]))
        shares *= [1 - (1 - STALE_TURNS) * niche.staleness for niche in niches]
        marks = (self.random.permutation(count) + self.random.random()) / count * shares.sum()
        return [niches[at] for at in np.searchsorted(np.cumsum(shares)[:-1], marks)]

    def rival(self, niche: Niche) -> int:
        """One that is level with the leader is mostly the leader again. One that has just risen may rise further."""
        if not len(rows := np.sort(niche.rivals)):
            return int(niche.leaders[0])
        worths = self.worths[rows, niche.load_range]
        behind = self.worths[niche.leaders[0], niche.load_range] - worths
        weights = (
            shares_of_turns(worths) * np.clip(behind / (2 * PROGRESS), 0.05, 1) * np.geomspace(1, NEWEST, len(rows))
        )
        return int(self.random.choice(rows, p=weights / weights.sum()))

    def _changed(self, point: Array, of_section: bool) -> Array:
        """The point changed in one field of its section or of its frame, or in a few."""
        point, random = point.copy(), self.random
        dials = [pair for pair in self.region.dials_at(point) if (pair[0] < self.region.frame_axis) == of_section]
        if dials:
            weights, count = np.array([dial.breadth for _, dial in dials]), min(random.geometric(0.45), len(dials))
            for at in random.choice(len(dials), count, replace=False, p=weights / weights.sum()):
                axis, dial = dials[at]
                point[axis] = dial.moved(point[axis], np.exp(random.uniform(*np.log(STEPS))), random)
        return point

    def _offspring(self, niche: Niche, niches: list[Niche]) -> list[Array]:
        """One new section. It costs as much as twenty frames, so it is tried in several."""
        random, region = self.random, self.region
        from_rival = random.random() < np.interp(niche.staleness, (0, 1), FROM_A_RIVAL)
        parent = self.points[self.rival(niche) if from_rival else niche.leaders[0]]
        child, of_section = self._changed(parent, of_section=True), np.arange(region.size) < region.frame_axis
        if random.random() < CROSSED:
            crossed = of_section & (random.random(region.size) < TAKEN)
            mate = self.points[niche.leaders[0] if from_rival else self.rival(niche)]
            child = np.where(crossed, mate, parent) if (mate != parent)[crossed].any() else child
        others = [self.points[niches[at].leaders[0]] for at in random.permutation(len(niches))[:OTHER_FRAMES]]
        return [
            *(child + region.lengthwise * LENGTH_STEP * step for step in (0, random.random(), -random.random())),
            *(np.where(of_section, child, other) for other in others),
            *(self._changed(point, of_section=False) for point in (child, parent, parent)),
        ]

    def breed(self, sections: int) -> None:
        niches = self.niches()
        self.add(np.array([one for niche in self.turns(niches, sections) for one in self._offspring(niche, niches)]))

    def refine(self) -> None:
        """Differential evolution among one niche's best. It follows ridges and edges that run across the fields."""
        (niche,) = self.turns(self.niches(), 1)
        rivals = [self.rival(niche) for _ in range(4 * LEADERS)]
        first = self.points[list(dict.fromkeys([*niche.leaders[: LEADERS // 2], *rivals, *niche.leaders]))]
        frame_type = self._type_of(first[0])

        def loss(points: Array) -> Array:
            worths = self.add(points.T)[:, niche.load_range]
            return -np.where(self._type_of(points.T.clip(0, 1)) == frame_type, worths, NONE)

        try:
            differential_evolution(
                loss,
                [(-PAST_THE_ENDS, 1 + PAST_THE_ENDS)] * self.region.size,
                init=np.resize(first, (LEADERS, self.region.size)),
                maxiter=GENERATIONS,
                recombination=0.8,
                tol=0,
                seed=self.random,
                polish=False,
                vectorized=True,
                updating="deferred",
            )
        except RuntimeError as error:
            # scipy takes any ValueError, such as a fault in the user's method, for a wrong use of itself.
            raise (error.__cause__ or error) from None

    def leads(self) -> Array:
        """The points from which another round can go on."""
        return self.points[np.unique(np.concatenate([niche.rows for niche in self.niches()]))]
