"""Searches over arrays."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from sidesway.models.units import Array


def largest(holds: Callable[[Array], NDArray[np.bool_]], ceiling: Array, halvings: int = 36) -> Array:
    """For each element, the largest value up to `ceiling` that `holds`, by bisection."""
    low, step = np.zeros_like(ceiling), ceiling
    for _ in range(halvings):
        step = step / 2
        low = low + step * holds(low + step)
    return low


def largest_of_one(holds: Callable[[Array], NDArray[np.bool_]], ceiling: Array) -> Array:
    """As `largest`, for a single element. Trying many values at once then takes no longer than trying one."""
    low, step = np.zeros_like(ceiling), ceiling
    for _ in range(6):
        step = step / 64
        low = low + step * np.logical_and.accumulate(holds(low + step * np.arange(1, 64)).ravel()).sum()
    return low


def root(rising: Callable[[Array], Array], low: float, high: float) -> float:
    """Where a rising function of an array passes zero. Loading scipy for this would take longer than most commands."""
    for _ in range(4):
        places = np.linspace(low, high, 65)
        values = rising(places)
        above = int(np.clip(np.searchsorted(values, 0), 1, 64))
        low, high = places[above - 1 : above + 1]
    return float(np.interp(0, values[above - 1 : above + 1], [low, high]))


def crossing(excess: Callable[[Array], Array], ceiling: Array, halvings: int) -> Array:
    """As `largest`, for where a rising function passes zero. It is taken as straight in the last interval."""
    low = largest(lambda x: excess(x) <= 0, ceiling, halvings)
    step = ceiling / 2**halvings
    with np.errstate(divide="ignore", invalid="ignore"):
        under = excess(low)
        return low + step * np.clip(np.nan_to_num(under / (under - excess(low + step))), 0, 1) * (under <= 0)
