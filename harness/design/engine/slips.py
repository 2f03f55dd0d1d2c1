"""Formulas that can be evaluated but are probably not what was meant, mostly for want of a unit."""

import warnings
from collections.abc import Iterator

import numpy as np

from sidesway.design.engine.plane import Plane
from sidesway.design.engine.variables import MEASURED_IN, OF_DIAGRAM
from sidesway.design.mechanics.formulas import comparisons, names_in
from sidesway.models.errors import InputWarning

LEVELS, ECCENTRICITIES = (grid.ravel() for grid in np.meshgrid(np.linspace(0, 1, 21), [0, 0.05, 0.2, 0.5, 1, 100]))
"""The values of P/Pno and e/h at which a formula that involves the load is tried."""
FAR = 2
"""A bare number beside a quantity is suspect when it is this many times beyond every case's value."""
YIELD_IN_MPA = 200, 700
"""A quantity is divided by bare numbers for many reasons, as in L/1000. Only 235/Fy and its like are suspect."""
USUAL_STIFFNESS = 0.001, 1.5
"""A stiffness is plausible between these multiples of the gross stiffness."""


def _without_units(plane: Plane, text: str) -> Iterator[str]:
    load = {"P": LEVELS * plane.c.Pno, "p": LEVELS, "e_h": ECCENTRICITIES}
    for comparison, *sides in comparisons(text):
        name, number = sides if sides[0] in MEASURED_IN else sides[::-1]
        advice, far = "", False
        if name in MEASURED_IN and not names_in(number) and (bound := plane.formula(number, load)):
            values, (ours, metric) = plane.formula(name, load), MEASURED_IN[name]
            far = bool(values.any()) and not values.min() / FAR <= bound <= FAR * values.max()
            far &= comparison != "/" or (name.startswith("Fy") and bool(YIELD_IN_MPA[0] <= bound <= YIELD_IN_MPA[1]))
            span = " to ".join(dict.fromkeys(f"{value:.4g}" for value in (values.min(), values.max())))
            advice = f"; {name} is in {ours}, and here it is {span}. "
            advice += f"Write the unit, as in {number}*{metric} or {number}*{ours}"
        if comparison in ("+", "/", "min"):
            yield from [f"{number} is far from {name} in every case{advice}"] * far
        elif not names_in(comparison) & set(OF_DIAGRAM):
            holds = plane.formula(comparison, load) > 0
            if not holds.any() or (holds.all() and advice):
                yield f"{comparison} holds in {'all' if holds.any() else 'none'} of these cases{advice}"


def _remarks(plane: Plane) -> Iterator[str]:
    method = plane.method
    for field, text in method.formulas():
        yield from (f"{field}: {remark}" for remark in _without_units(plane, text))
    for field, EI in (("stiffness", plane.EI_eff), ("analysis_stiffness", plane.unloaded_EI[0])):
        shares, (low, high) = EI / plane.c.EI_gross, USUAL_STIFFNESS
        if (callable(getattr(method, field)) or any(method.formulas(field))) and (
            shares.max() > high or shares.min() < low
        ):
            span = f"{shares.min():.2g} to {shares.max():.2g} times the gross stiffness"
            yield f"{field}: gives {span}; it should give EI in kip·in², with moduli in ksi"
    if any(method.formulas("column_curve")):
        greatest = plane.formula(method.column_curve, {"slenderness": np.linspace(0, 3, 31)}).max()
        yield from [f"column_curve: gives up to {greatest:.3g} times the squash load"] * bool(greatest > 1.001)


def warn_of_slips(plane: Plane) -> None:
    for remark in _remarks(plane):
        warnings.warn(f"method {plane.method.name!r}: {remark}", InputWarning, stacklevel=2)
