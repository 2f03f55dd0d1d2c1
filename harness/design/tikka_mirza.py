"""Tikka and Mirza (2006): flexural stiffness of slender encased columns in major-axis bending. Consistent units."""

import numpy as np

from sidesway.design import aci
from sidesway.design.mechanics.code import Code
from sidesway.design.mechanics.columns import Columns, Notes, first_broken
from sidesway.design.mechanics.limits import require
from sidesway.models.sections.section import Section
from sidesway.models.units import Array

__all__ = ["EI", "PHI_K", "EI_aci_11", "EI_aci_12", "EI_regression", "EI_theoretical", "alpha_c"]

Number = Array | float
PHI_K = 0.85
REGRESSIONS = {17: (0.332, -0.202, 0.0028, 0.818, 0.802), 18: (0.388, -0.202, 0.0, 0.818, 0.802)}


def EI_theoretical(P: Number, L: Number, Mcol: Number, Mcs: Number) -> Array:
    """Eq. 8: the EI with which the secant formula takes the end moment Mcol to the section's strength Mcs."""
    require("Eq. 8", "Mcol/Mcs", np.divide(Mcol, Mcs), 0, 1)
    return P * L**2 / (4 * np.arccos(np.divide(Mcol, Mcs)) ** 2)


def EI_aci_11(section: Section, beta_d: float = 0.0) -> float:
    """Eqs. 9 and 11: ACI 318-02 Eq. 10-21."""
    require("Eq. 9", "βd", beta_d, 0, 1)
    return 0.2 * section.Ec * section.Ig / (1 + beta_d) + section.Es * section.Is


def EI_aci_12(section: Section, beta_d: float = 0.0) -> float:
    """Eqs. 10 and 12: ACI 318-02 Eq. 10-12."""
    require("Eq. 10", "βd", beta_d, 0, 1)
    return 0.4 * section.Ec * section.Ig / (1 + beta_d)


def EI_regression(section: Section, e_h: Number, l_h: Number, equation: int = 17) -> Number:
    """Eq. 17, or Eq. 18 without the slenderness term, within the range of the columns that they were fitted to."""
    require("The regression", "equation", equation, 17, 18)
    require(f"Eq. {equation}", "e/h", e_h, 0.05, 1)
    require(f"Eq. {equation}", "l/h", l_h, 10, 30)
    a_k, a_1, a_2, a_ss, a_rs = REGRESSIONS[equation]
    concrete = (a_k + a_1 * e_h + a_2 * l_h) * section.Ec * (section.Ig - section.Is)
    return concrete + section.Es * (a_ss * section.Is + a_rs * section.Isr)


def unlimited_alpha_c(e_h: Number, l_h: Number) -> Array:
    return np.maximum(0.47 - 3.5 * e_h / (1 + 9.5 * e_h) + 0.003 * l_h, 0)


def unlimited_EI(s: Section | Columns, alpha_c: Number) -> Number:
    return alpha_c * s.Ec * (s.Ig - s.Is) + 0.8 * s.Es * (s.Is + s.Isr)


def alpha_c(e_h: Number, l_h: Number = 10.0) -> Array:
    """Eq. 22, which is Eq. 21 at l/h = 10. An e/h below 0.1 counts as 0.1."""
    require("Eq. 22", "e/h", e_h, 0)
    require("Eq. 22", "l/h", l_h, 0, 30)
    return unlimited_alpha_c(np.maximum(e_h, 0.1), l_h)


def EI(section: Section, e_h: Number, l_h: Number, beta_d: float = 0.0) -> Number:
    """Eq. 24, which is Eq. 23 for short-term load (βd = 0)."""
    require("Eq. 24", "ρss", section.As / section.Ag, 0.04)
    require("Eq. 24", "ρrs", section.Asr / section.Ag, 0.01)
    require("Eq. 24", "βd", beta_d, 0, 1)
    require("Eq. 24", "major-axis bending", section.axis == "strong", 1, 1)
    return unlimited_EI(section, alpha_c(e_h, l_h) / (1 + beta_d))


def stiffness_rule(c: Columns, P: Array, e: Array) -> Array:
    return np.asarray(
        unlimited_EI(c, unlimited_alpha_c(np.maximum(e / c.depth, 0.1), c.L / c.depth) / (1 + c.sustained))
    )


def _major_axis_encased(section: Section) -> bool:
    return section.type == "src" and section.axis == "strong"


def scope(c: Columns) -> Notes:
    return first_broken(
        (~c.by_section(_major_axis_encased), "not an encased shape in major-axis bending"),
        (c.As < 0.04 * c.Ag, "steel shape below 4% of the area"),
        (c.Asr < 0.01 * c.Ag, "bars below 1% of the area"),
        (c.L > 30 * c.depth, "l/h above 30"),
    )


_METHOD = aci.MAGNIFIER | {
    **dict.fromkeys(("name", "stiffness", "scope"), "tikka-mirza"),
    "description": "aci318-11 with the EI of Tikka and Mirza (2006) and φK = 0.85",
    "reduction": PHI_K,
}
CODE = Code(
    methods=[_METHOD],
    load_dependent_stiffness={"tikka-mirza": stiffness_rule},
    scope={"tikka-mirza": scope},
    spaces={"tikka-mirza": "aisc"},
)
