"""AISC 360-10 and 360-16 as Denavit et al. (2016) apply them, and the composite column of LRFD 1999."""

import math
from typing import NamedTuple

import numpy as np

from sidesway.design.mechanics.code import Code, Fields, at_available_strength
from sidesway.design.mechanics.columns import first_broken
from sidesway.design.mechanics.diagram import Diagram, Interaction, Member, moments_add
from sidesway.design.mechanics.limits import require
from sidesway.design.mechanics.stiffness import ConcreteShare, Stiffness
from sidesway.models.sections.section import Section
from sidesway.models.units import Array

__all__ = ["Lrfd1999", "chi", "lrfd1999", "tau_b", "tau_lrfd"]


def chi(lambda_oe: Array) -> Array:
    """Pn / Pno, AISC 360-16 Eqs. I2-2 and I2-3, with λoe = √(Pno/Pe)."""
    require("The column curve", "λoe", lambda_oe, 0)
    return np.where(lambda_oe <= 1.5, 0.658 ** (lambda_oe**2), 0.877 / np.maximum(lambda_oe, 1.5) ** 2)


def tau_b(p: Array) -> Array:
    """AISC 360-16 Eq. C2-2, with p = P / Pno."""
    require("Eq. C2-2", "P/Pno", p, 0, 1)
    return np.where(p <= 0.5, 1.0, 4 * p * (1 - p))


def tau_lrfd(p: Array) -> Array:
    """The tangent-modulus factor implied by the LRFD column curve, with p = P / Pno."""
    require("τ", "P/Pno", p, 0, 1)
    return np.where(p <= 0.39, 1.0, -2.724 * p * np.log(np.maximum(p, 0.39)))


class Lrfd1999(NamedTuple):
    Pe: float
    Pn: float


def lrfd1999(section: Section, KL: float) -> Lrfd1999:
    """Euler load and strength (kip) of an encased column, by the modified properties of LRFD 1999 §I2.2."""
    Fmy = section.Fy + (0.7 * section.Fyr * section.Asr + 0.6 * section.fc * section.Ac) / section.As
    Em = section.Es + 0.2 * section.Ec * section.Ac / section.As
    rm = max(math.sqrt(section.Is / section.As), 0.3 * section.depth)
    lambda_c = KL / (rm * math.pi) * math.sqrt(Fmy / Em)
    return Lrfd1999(section.As * Fmy / lambda_c**2, section.As * Fmy * float(chi(np.array(lambda_c))))


EI_2016 = Stiffness()
EI_2010 = Stiffness(
    bars=0.5,
    C1=ConcreteShare(base=0.1, slope=2, cap=0.3, ratio="shape"),
    C3=ConcreteShare(base=0.6, slope=2, cap=0.9, ratio="shape"),
)


def acb(member: Member) -> Diagram:
    """The simplified plastic diagram of Commentary §I5."""
    c, length_effect = member.c, member.chi(member.c.Pno)
    Mn, PC, _, _ = np.hsplit(c.plastic, 4)
    return Diagram.of((0.0, Mn), (length_effect * PC, Mn), (length_effect * c.Pno, 0.0))


def acdb(member: Member) -> Diagram:
    c, length_effect = member.c, member.chi(member.c.Pno)
    Mn, PC, MD, PD = np.hsplit(c.plastic, 4)
    return Diagram.of((0.0, Mn), (length_effect * PD, MD), (length_effect * PC, Mn), (length_effect * c.Pno, 0.0))


def h1_through(Pn: Array, Mn: Array) -> Diagram:
    """Eqs. H1-1a and H1-1b."""
    return Diagram.of((0.0, Mn), (0.2 * Pn, 0.9 * Mn), (Pn, 0.0))


def h1(member: Member) -> Diagram:
    return h1_through(member.chi(member.c.Pno) * member.c.Pno, member.c.Mn)


DIRECT_ANALYSIS: Fields = {
    "stiffness": "aisc2016",
    "reduction": 0.8,
    "tau_b": 0.8,
    "notional_load": 0.002,
    "steel_tau_b": "aisc",
    "steel_diagram": "h1",
    "scope": "aisc",
}
EFFECTIVE_LENGTH: Fields = {
    "notional_load": 0.002,
    "notional_additive": "never",
    "K": "buckling",
    "steel_diagram": "h1",
    "max_drift_ratio": 1.5,
    "scope": "aisc",
}


AS_IN_THE_PAPER = "as the 2016 paper applied it, without limits on materials or walls"


def _direct(name: str, description: str, **changes: object) -> Fields:
    return DIRECT_ANALYSIS | {"name": name, "description": f"{description}; {AS_IN_THE_PAPER}", **changes}


def _effective_length(year: str, suffix: str, diagram: str, label: str) -> Fields:
    description = f"AISC 360-{year[2:]} effective length, {label}, up to a drift ratio of 1.5; {AS_IN_THE_PAPER}"
    fields = {"name": f"aisc{year}-el{suffix}", "description": description, "stiffness": f"aisc{year}"}
    return EFFECTIVE_LENGTH | fields | {"diagram": diagram}


_NOMINAL = [
    _direct(
        "aisc2010-da", "AISC 360-10 direct analysis: 0.8 τb EIeff, K = 1, A-C-B", stiffness="aisc2010", tau_b="aisc"
    ),
    _direct("aisc2016-da", "AISC 360-16 direct analysis: τb = 0.8, K = 1, A-C-B"),
    _direct("aisc2016-da-tau0.4", "aisc2016-da with τb = 0.4", tau_b=0.4),
    _direct(
        "aisc2016-da-tau1",
        "aisc2016-da with τb = 1 and 0.1% more notional load",
        tau_b=1.0,
        steel_tau_b=1.0,
        extra_notional_load=0.001,
    ),
    _direct(
        "aisc2016-da-bare-steel",
        "aisc2016-da analysed with the stiffness of the bare steel",
        analysis_stiffness="bare-steel",
        tau_b="aisc",
    ),
    *(
        _effective_length(year, *variant)
        for year in ("2010", "2016")
        for variant in (("", "acb", "A-C-B"), ("-h1", "h1", "H1.1 interaction"))
    ),
]
CODE = Code(
    methods=[*_NOMINAL, *map(at_available_strength, _NOMINAL)],
    stiffness={"aisc2010": EI_2010, "aisc2016": EI_2016},
    tau_b={"aisc": tau_b, "lrfd": tau_lrfd},
    column_curve={"aisc": lambda c, slenderness: chi(slenderness)},
    diagram={
        "acb": Interaction("AISC plastic stress", acb, biaxial=moments_add),
        "acdb": Interaction("AISC plastic stress", acdb),
        "h1": Interaction("AISC plastic stress", h1, biaxial=moments_add),
    },
    scope={"aisc": lambda c: first_broken((c.As == 0, "no steel shape or tube"))},
    spaces={"aisc": "aisc"},
)
