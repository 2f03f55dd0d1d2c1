"""What a formula may speak of, in kip and inch. docs/reference/formulas.md lists these."""

from collections.abc import Callable
from typing import Any

import numpy as np

from sidesway.design.mechanics.columns import SECTION_PROPERTIES, Columns
from sidesway.models.sections.section import Section
from sidesway.models.sections.tubes import Tube
from sidesway.models.units import KN, METRE, MM, MPA, PSI


def _weak(section: Section) -> bool:
    return section.axis == "weak" and hasattr(section, "bf")


def _wall(section: Section) -> float:
    return section.wall_slenderness() if isinstance(section, Tube) else 0.0


def _attribute(name: str) -> Callable[[Columns], Any]:
    return lambda c: getattr(c, name)


OF_CASE: dict[str, Callable[[Columns], Any]] = {
    **{name: _attribute(name) for name in (*SECTION_PROPERTIES, "Mn", "filled", "round")},
    "rho": lambda c: (c.As + c.Asr) / c.Ag,
    "rho_sr": lambda c: c.Asr / c.Ag,
    "delta": lambda c: c.Fy * c.As / c.Pno,
    "encased": lambda c: ~c.filled & (c.As > 0) & (c.Ac > 0),
    "bare": lambda c: c.Ac == 0,
    "weak": lambda c: c.by_section(_weak),
    "wall": lambda c: c.by_section(_wall),
    **{name: _attribute(name) for name in ("L", "sway", "gamma", "sustained", "creep")},
    "beta": lambda c: np.where(c.sway, 0.0, c.beta),
    "pi": lambda c: np.pi,
}
OF_LOAD = ("P", "p", "e_h")
OF_MEMBER = ("lambda_oe", "slenderness")
OF_DIAGRAM = ("chi", "pC", "mC", "pD", "mD")
ALL = ("available", *OF_CASE, *OF_LOAD, *OF_MEMBER, *OF_DIAGRAM)
_OF_ANALYSIS = ("available", *OF_CASE, *OF_LOAD, *OF_MEMBER)
BY_FIELD = {
    "stiffness": (*OF_CASE, *OF_LOAD),
    "analysis_stiffness": _OF_ANALYSIS,
    **dict.fromkeys(("tau_b", "steel_tau_b", "reduction", "notional_load", "extra_notional_load"), _OF_ANALYSIS),
    **dict.fromkeys(("column_curve", "Pno_factor", "Mn_factor", "phi_c", "phi_b"), (*OF_CASE, *OF_MEMBER)),
    "points": (*OF_CASE, *OF_MEMBER, *OF_DIAGRAM),
}
UNITS = {
    **{"ksi": 1.0, "psi": PSI, "MPa": MPA, "GPa": 1000 * MPA, "kip": 1.0, "kN": KN},
    **{"inch": 1.0, "ft": 12.0, "mm": MM, "metre": METRE, "meter": METRE},
}
"""Any field may use these, as in 275*MPa. A coefficient of the same name goes first.

There is no `m`, since a forgotten coefficient of that name would pass for a metre.
"""
MEASURED_IN = {
    **dict.fromkeys(("Es", "Ec", "Fy", "Fyr", "fc"), ("ksi", "MPa")),
    **dict.fromkeys(("depth", "L"), ("inch", "mm")),
    **dict.fromkeys(("As", "Asr", "Ac", "Ag"), ("inch^2", "mm^2")),
    **dict.fromkeys(("Is", "Isr", "Ic", "Ig"), ("inch^4", "mm^4")),
    **dict.fromkeys(("P", "Pno"), ("kip", "kN")),
    "Mn": ("kip*inch", "kN*metre"),
}
"""The unit of each name that has one, and the unit that a metric user may have had in mind."""
