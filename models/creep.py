"""Linear creep with ageing, by ACI 209R-92's functions of time. Shrinkage is left out."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from sidesway.models.units import Array

LOADED_AT, DAYS = 28.0, 50 * 365.0
POWER, HALF = 0.6, 10.0
"""Creep grows as t^POWER / (HALF + t^POWER), with t in days under load."""
TAPER = 2.2
STEADY_CREEP = 3.0
"""Up to this coefficient, OpenSees' explicit steps through time are stable.

Each step's change of stress creeps in the next and causes an opposite change. Beyond this, that change can be larger.
"""


def _grown(days: float) -> float:
    return days**POWER / (HALF + days**POWER)


def creeping(ops: Any, tags: Iterator[int], law: int, coefficient: float) -> int:
    """The law, with a creep strain of `coefficient` times its initial elastic one after DAYS. Loading is at time 0."""
    no_shrinkage = 0.0, 0.0, 35.0
    growth = LOADED_AT, coefficient / _grown(DAYS), POWER, HALF
    ops.uniaxialMaterial("Creep", tag := next(tags), law, *no_shrinkage, *growth, -LOADED_AT)
    return tag


def times(steps: int) -> Array:
    """In days, from 0. Each step adds less creep than the last, since the late ones decide whether a column buckles."""
    grown = _grown(DAYS) * (1 - np.linspace(1, 0, steps + 1) ** TAPER)
    return (HALF * grown / (1 - grown)) ** (1 / POWER)
