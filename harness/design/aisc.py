"""AISC 360: the column curve and stiffness reductions, and the composite column of the 1999 LRFD Specification."""

import math
from typing import NamedTuple

import numpy as np

from sidesway.models.materials import ES
from sidesway.models.section import Section
from sidesway.models.units import Array

__all__ = ["Lrfd1999", "chi", "lrfd1999", "tau_b", "tau_lrfd"]


def chi(lambda_oe: Array) -> Array:
    """Pn / Pno, AISC 360-16 Eqs. I2-2 and I2-3, with λoe = √(Pno/Pe)."""
    return np.where(lambda_oe <= 1.5, 0.658 ** (lambda_oe**2), 0.877 / np.maximum(lambda_oe, 1.5) ** 2)


def tau_b(p: Array) -> Array:
    """AISC 360-16 Eq. C2-2, with p = P / Pno."""
    return np.where(p <= 0.5, 1.0, 4 * p * (1 - p))


def tau_lrfd(p: Array) -> Array:
    """The tangent-modulus factor implied by the LRFD column curve, with p = P / Pno."""
    return np.where(p <= 0.39, 1.0, -2.724 * p * np.log(np.maximum(p, 0.39)))


class Lrfd1999(NamedTuple):
    Pe: float
    Pn: float


def lrfd1999(section: Section, KL: float) -> Lrfd1999:
    """Euler load and strength (kip) of an encased column, by the modified properties of LRFD 1999 §I2.2."""
    Fmy = section.Fy + (0.7 * section.Fyr * section.Asr + 0.6 * section.fc * section.Ac) / section.As
    Em = ES + 0.2 * section.Ec * section.Ac / section.As
    rm = max(math.sqrt(section.Is / section.As), 0.3 * section.depth)
    lambda_c = KL / (rm * math.pi) * math.sqrt(Fmy / Em)
    return Lrfd1999(section.As * Fmy / lambda_c**2, section.As * Fmy * float(chi(np.array(lambda_c))))
