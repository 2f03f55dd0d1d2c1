"""Khuntia and Ghosh (2004): effective stiffness of reinforced concrete members, each as a ratio EIe / (Ec Ig).

Steel ratios are fractions. `b_d` is a beam's width over its effective depth.
"""

import numpy as np

from sidesway.design import aci
from sidesway.design.mechanics.code import Code
from sidesway.design.mechanics.columns import Columns, Notes, first_broken
from sidesway.design.mechanics.limits import require
from sidesway.models.units import PSI, Array

__all__ = ["I_cr", "P_ratio", "beam", "column", "column_by_eccentricity", "column_by_load", "t_beam_factor"]

Number = Array | float


def _beam(rho: Number, b_d: Number, strength_factor: float = 1.0) -> Array:
    return np.minimum((0.10 + 25 * rho) * np.minimum(1.2 - 0.2 * b_d, 1.0) * strength_factor, 0.6)


def _column(rho_g: Number, load_term: Number, b_d: Number) -> Array:
    """Between the stiffness of a beam with half the steel, and the gross stiffness."""
    return np.clip((0.80 + 25 * rho_g) * load_term, _beam(rho_g / 2, b_d), 1.0)


def column(rho_g: Number, e_h: Number, P_Po: Number, b_d: Number = 1.0) -> Array:
    """Eq. 3."""
    require("Eq. 3", "ρg", rho_g, 0, 0.08)
    require("Eq. 3", "e/h", e_h, 0)
    require("Eq. 3", "Pu/Po", P_Po, 0, 1)
    return _column(rho_g, 1 - e_h - 0.5 * P_Po, b_d)


def P_ratio(e_h: Number) -> Number:
    """Eq. 4: Pu/Po near the design strength curve."""
    require("Eq. 4", "e/h", e_h, 0, 0.7)
    return 0.7 - e_h


def column_by_eccentricity(rho_g: Number, e_h: Number, b_d: Number = 1.0) -> Array:
    """Eq. 5."""
    require("Eq. 5", "ρg", rho_g, 0, 0.08)
    require("Eq. 5", "e/h", e_h, 0)
    return _column(rho_g, 0.65 - 0.5 * e_h, b_d)


def column_by_load(rho_g: Number, P_Po: Number, b_d: Number = 1.0) -> Array:
    """Eq. 6."""
    require("Eq. 6", "ρg", rho_g, 0, 0.08)
    require("Eq. 6", "Pu/Po", P_Po, 0, 1)
    return _column(rho_g, 0.30 + 0.5 * P_Po, b_d)


def beam(rho: Number, b_d: Number, fc: float | None = None) -> Array:
    """Eq. 7 or, given f'c in ksi, Eq. 8."""
    require("Eq. 7", "ρ", rho, 0, 0.08)
    require("Eq. 7", "b/d", b_d, 0, 5)
    if fc is None:
        return _beam(rho, b_d)
    require("Eq. 8", "f'c (ksi)", fc, 4, 12)
    return _beam(rho, b_d, 1.15 - 4e-5 * fc / PSI)


def I_cr(b: float, d: float, As: float, n: float) -> float:
    """Eq. 9: the cracked second moment of area itself, for the modular ratio n."""
    require("Eq. 9", "As/(b d)", As / (b * d), 0, 0.08)
    c = n * As / b * ((1 + 2 * b * d / (n * As)) ** 0.5 - 1)
    return b * c**3 / 3 + n * As * (d - c) ** 2


def t_beam_factor(tf_h: Number) -> Array:
    """Eq. 10: a T-beam's stiffness over that of its web, with the flange in compression."""
    require("Eq. 10", "tf/h", tf_h, 0, 1)
    return np.minimum(1 + 2 * tf_h, 1.4)


def stiffness_rule(c: Columns, P: Array, e: Array) -> Array:
    return c.Ec * c.Ig * _column(c.Asr / c.Ag, 1 - e / c.depth - 0.5 * P / c.Pno, 1.0) / (1 + c.sustained)


def scope(c: Columns) -> Notes:
    return first_broken((c.type != "rc", "not reinforced concrete"), (c.Asr > 0.08 * c.Ag, "bars above 8% of the area"))


_METHOD = aci.MAGNIFIER | {
    **dict.fromkeys(("name", "stiffness", "scope"), "khuntia-ghosh"),
    "description": "aci318-11 with the EI of Khuntia and Ghosh (2004)",
}
CODE = Code(
    methods=[_METHOD],
    load_dependent_stiffness={"khuntia-ghosh": stiffness_rule},
    scope={"khuntia-ghosh": scope},
    spaces={"khuntia-ghosh": "aci"},
)
