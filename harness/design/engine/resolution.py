"""Following a design curve closely, through corners and jumps whose places are not known in advance."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from sidesway.models.units import Array


class Effort(NamedTuple):
    intervals: int
    """A curve starts with this many intervals of even size, and each of them is then halved."""
    rounds: int
    splits: int
    """In each round, so many of the intervals that are least straight are halved again."""


FULL = Effort(16, 9, 4)
ROUGH = Effort(6, 2, 2)
"""A calibration needs only the slopes of the errors, for which this lower effort is enough."""
SEARCHED = Effort(10, 5, 4)
"""Where each level takes a search of its own."""


def resolved(moment: Callable[[Array], Array], top: Array, corners: Array, effort: Effort) -> tuple[Array, Array]:
    """P, falling from `top` to zero, and the moment at each. `corners` are loads that must be among them."""
    even = top * np.linspace(0, 1, effort.intervals + 1)
    on_even = moment(even)
    corners = np.minimum(corners, top)
    P, M = [even, corners], [on_even, moment(corners)]
    halves = np.stack([even[:, :-1], even[:, 1:], on_even[:, :-1], on_even[:, 1:]])
    intervals, doubt = halves[:, :, :0], even[:, :0]
    rows = np.arange(len(top))[:, None]
    for _ in range(effort.rounds + 1):
        low, high, M_low, M_high = halves
        P.append(middle := (low + high) / 2)
        M.append(found := moment(middle))
        children = np.stack([low, middle, M_low, found]), np.stack([middle, high, found, M_high])
        intervals = np.concatenate([intervals, *children], axis=2)
        doubt = np.hstack([doubt, *[np.abs(found - (M_low + M_high) / 2)] * 2])
        chosen = np.argpartition(-doubt, effort.splits, axis=1)[:, : effort.splits]
        halves, doubt[rows, chosen] = intervals[:, rows, chosen], -1.0
    loads = np.hstack(P)
    order = np.argsort(-loads, axis=1)
    return loads[rows, order], np.hstack(M)[rows, order]
