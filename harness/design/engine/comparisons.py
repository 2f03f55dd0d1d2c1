"""Pointing out a formula's comparisons that decide nothing, which is how a slip of units shows."""

import warnings
from collections.abc import Iterator

import numpy as np

from sidesway.design.engine.plane import Plane
from sidesway.design.engine.variables import MEASURED_IN, OF_DIAGRAM
from sidesway.design.mechanics.formulas import comparisons, names_in
from sidesway.models.errors import InputWarning

LEVELS, ECCENTRICITIES = (grid.ravel() for grid in np.meshgrid(np.linspace(0, 1, 21), [0, 0.05, 0.2, 0.5, 1, 100]))
"""The values of P/Pno and e/h at which a comparison that involves the load is tried."""
FAR = 2
"""A bound in `min`, `max` or `clip` is suspect when it is this many times beyond every case's value."""


def _idle(plane: Plane, text: str) -> Iterator[str]:
    for comparison, *sides in comparisons(text):
        if any(names_in(side) & set(OF_DIAGRAM) for side in sides):
            continue
        load = {"P": LEVELS * plane.c.Pno, "p": LEVELS, "e_h": ECCENTRICITIES}
        name, number = sides if sides[0] in MEASURED_IN else sides[::-1]
        holds = plane.formula(comparison, load) > 0 if comparison else None
        advice, far = "", False
        if name in MEASURED_IN and not names_in(number) and (bound := plane.formula(number, load)):
            values, (ours, metric) = plane.formula(name, load), MEASURED_IN[name]
            far = bool(values.any()) and not values.min() / FAR <= bound <= FAR * values.max()
            span = " to ".join(dict.fromkeys(f"{value:.4g}" for value in (values.min(), values.max())))
            advice = f"; {name} is in {ours}, and here it is {span}. "
            advice += f"Write the unit, as in {number}*{metric} or {number}*{ours}"
        if holds is None and far:
            yield f"the bound {number} is far from {name} in every case{advice}"
        elif holds is not None and not holds.any():
            yield f"{comparison} holds in none of these cases{advice}"
        elif holds is not None and holds.all() and advice:
            yield f"{comparison} holds in all of these cases{advice}"


def warn_of_idle_comparisons(plane: Plane) -> None:
    for field, text in plane.method.formulas():
        for remark in _idle(plane, text):
            warnings.warn(f"method {plane.method.name!r}: {field}: {remark}", InputWarning, stacklevel=2)
