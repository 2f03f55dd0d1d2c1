"""EN 1994-1-1:2004 §6.7.3, the simplified method."""

from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from sidesway.design.aci import delta
from sidesway.design.mechanics import elastic
from sidesway.design.mechanics.code import Code, Fields, at_available_strength
from sidesway.design.mechanics.columns import Columns, Notes, first_broken, outside
from sidesway.design.mechanics.demand import Demand, Structure
from sidesway.design.mechanics.diagram import NO_COLUMN_CURVE, OWN_FACTORS, Diagram, Interaction, Member
from sidesway.design.mechanics.limits import require
from sidesway.design.mechanics.plastic import plastic_points
from sidesway.models.sections.encased import SRC
from sidesway.models.sections.section import Section
from sidesway.models.sections.steel import Steel
from sidesway.models.sections.tubes import CCFT, RCFT
from sidesway.models.units import METRE, MM, MPA, Array

__all__ = ["IMPERFECTION_FACTORS", "Ecm", "alpha_M", "chi", "k", "phi_sway"]

IMPERFECTION_FACTORS = {"a": 0.21, "b": 0.34, "c": 0.49}
# Table 6.5 pairs each buckling curve with a member imperfection e0 / L.
BOWS = {"a": 1 / 300, "b": 1 / 200, "c": 1 / 150}
GAMMA_C, GAMMA_S = 1.5, 1.15
"""The recommended partial factors of concrete and of bars. That of structural steel is 1."""
CONFINED_KNOTS = 6


def Ecm(fck: Array) -> Array:
    """EN 1992-1-1:2004 Table 3.1, in ksi."""
    require("Table 3.1", "fck (ksi)", fck, 0, 50)
    return 22_000 * ((fck / MPA + 8) / 10) ** 0.3 * MPA


def chi(slenderness: Array, alpha: Array | float) -> Array:
    """The European buckling curves, EN 1993-1-1:2005 Eq. 6.49."""
    require("Eq. 6.49", "the slenderness", slenderness, 0)
    phi = 0.5 * (1 + alpha * (slenderness - 0.2) + slenderness**2)
    return np.minimum(1 / (phi + np.sqrt(phi**2 - slenderness**2)), 1.0)


def k(beta: Array | float, N: Array, Ncr: Array) -> Array:
    """Eq. 6.43."""
    return delta(beta, N, Ncr)


def beta_end_moments(r: Array) -> Array:
    """Table 6.4."""
    return np.maximum(0.66 + 0.44 * r, 0.44)


def alpha_M(Fy: float) -> float:
    """§6.7.3.6(1): 0.9 up to S355 and 0.8 above."""
    return 0.9 if Fy <= 355.5 * MPA else 0.8


def phi_sway(L: Array) -> Array:
    """EN 1993-1-1:2005 Eq. 5.5 with αm = 1, for a storey height in inches."""
    return np.clip(2 / np.sqrt(L / METRE), 2 / 3, 1) / 200


def buckling_curve(section: Section) -> str:
    """Table 6.5."""
    if section.filled:
        return "a" if section.Asr <= 0.03 * section.Ac else "b"
    return "b" if section.axis == "strong" else "c"


def bow(section: Section) -> float:
    return BOWS[buckling_curve(section)]


def concrete_factor(section: Section) -> float:
    """§6.7.3.2(1)."""
    return 1.0 if section.filled else 0.85


def counted(section: Any) -> Section:
    """With no more cover and bars than may be counted (§6.7.3.1(2) and (3))."""
    if isinstance(section, SRC):
        section = replace(section, H=min(section.H, 1.6 * section.d), B=min(section.B, 1.8 * section.bf))
    if section.Asr > 0.06 * section.Ac and getattr(section, "bars", ()):
        share = 0.06 / 1.06 * (section.Ac + section.Asr) / section.Asr
        section = replace(section, bars=tuple(bar._replace(area=share * bar.area) for bar in section.bars))
    return section


def _polygon(section: Section, factored: bool) -> list[float]:
    """Npl, Npm and Mpl."""
    gamma_c, gamma_s = (GAMMA_C, GAMMA_S) if factored else (1, 1)
    points = plastic_points(section, concrete_factor(section) / gamma_c, 1 / gamma_s)
    return [points.A[1], points.C[1], points.B[0]]


_POLYGONS = {factored: partial(_polygon, factored=factored) for factored in (False, True)}


def buckling_length(c: Columns) -> Array:
    """The frame's own."""
    return np.where(c.sway, elastic.sway_K(*c.fixities(EI_eff(c)), c.gamma), 1.0) * c.L


def Ncr(c: Columns) -> Array:
    return np.pi**2 * EI_eff(c) / c.derived(buckling_length) ** 2


def polygon_points(c: Columns, factored: bool) -> list[Array]:
    """Npl, Npm and Mpl of the section as it is counted."""
    return np.hsplit(c.counting(counted).by_section(_POLYGONS[factored]), 3)


def relative_slenderness(c: Columns) -> Array:
    """Eq. 6.39."""
    return np.sqrt(polygon_points(c, factored=False)[0] / Ncr(c))


def steel_contribution(c: Columns) -> Array:
    """δ of Eq. 6.38."""
    return c.Fy * c.As / polygon_points(c, factored=True)[0]


def eta(slenderness: Array, e_d: Array) -> tuple[Array, Array]:
    """ηa and ηc of Eqs. 6.34 to 6.37, for a relative slenderness up to 0.5 and e/d up to 0.1."""
    eta_a0 = np.minimum(0.25 * (3 + 2 * slenderness), 1)
    eta_c0 = np.maximum(4.9 - 18.5 * slenderness + 17 * slenderness**2, 0)
    return eta_a0 + (1 - eta_a0) * 10 * e_d, eta_c0 * (1 - 10 * e_d)


def _t_over_d(section: Section) -> float:
    return section.t / section.D if isinstance(section, CCFT) else 0.0


def _alpha_M(section: Section) -> float:
    return alpha_M(section.Fy)


def diagram(member: Member, factored: bool = False) -> Diagram:
    """The polygon B-C-A. Since μd ≤ 1 (§6.7.3.6(2)), point D adds nothing."""
    c = member.c.counting(counted)
    Npl, Npm, Mpl = polygon_points(member.c, factored)
    M, slenderness, t_d = c.by_section(_alpha_M) * Mpl, member.c.derived(relative_slenderness), c.by_section(_t_over_d)
    polygon, confined = Diagram.of((0.0, M), (Npm, M), (Npl, 0.0)), (t_d > 0) & (slenderness <= 0.5)
    if not confined.any():
        return polygon
    # §6.7.3.2(6) raises Npl the more, the smaller e/d. Each e has a knot where its ray meets its own polygon.
    e_d = np.linspace(0.1, 0, CONFINED_KNOTS)
    eta_a, eta_c = eta(slenderness, e_d)
    gain = (eta_a - 1) * c.Fy * c.As + eta_c * t_d * c.Fy * c.Ac / (GAMMA_C if factored else 1)
    top, e = Npl + np.maximum(gain, 0), e_d * c.depth
    N = np.maximum(top / (1 + e * (top - Npm) / M), Npm)
    knots = Diagram(np.hstack([polygon.P[:, :2], N]), np.hstack([M, M, M * (top - N) / (top - Npm)]))
    return knots.where(confined, polygon)


def Ec_eff(c: Columns) -> Array:
    """Eq. 6.41."""
    return c.measured_Ec_or(Ecm(c.fc)) / (1 + c.sustained * c.creep)


def EI_eff(c: Columns, Ke: float = 0.6) -> Array:
    """Eq. 6.40, for the relative slenderness."""
    part = c.counting(counted)
    return part.Es * (part.Is + part.Isr) + Ke * Ec_eff(c) * part.Ic


def EI_eff_II(c: Columns) -> Array:
    """Eq. 6.42, for second-order analysis."""
    return 0.9 * EI_eff(c, Ke=0.5)


def _buckles_locally(section: Section) -> bool:
    """Table 6.3."""
    if isinstance(section, CCFT):
        return section.D / section.t > 90 * 235 * MPA / section.Fy
    if isinstance(section, RCFT):
        return max(section.H, section.B) / section.t > 52 * (235 * MPA / section.Fy) ** 0.5
    if isinstance(section, SRC) and (section.H - section.d) / 2 >= 0.999 * max(40 * MM, section.bf / 6):
        return False
    return isinstance(section, Steel) and section.bf / section.tf > 44 * (235 * MPA / section.Fy) ** 0.5


def _aspect(section: Section) -> float:
    return section.depth / section.geometry.width


def _composite(section: Section) -> bool:
    return section.filled or (isinstance(section, Steel) and section.fc > 0)


def scope(c: Columns) -> Notes:
    part = c.counting(counted)
    return first_broken(
        (~c.by_section(_composite), "not a composite section"),
        (outside(c.fc / MPA, 20, 50), "concrete not C20/25 to C50/60 (§6.7.1(2))"),
        # Plates over 40 mm of S235 have 215 MPa.
        (outside(c.Fy / MPA, 215, 460), "steel not S235 to S460 (§6.7.1(2))"),
        (outside(steel_contribution(c), 0.2, 0.9), "steel contribution ratio not 0.2 to 0.9 (§6.7.1(4))"),
        (c.by_section(_buckles_locally), "local buckling governs (Table 6.3)"),
        (outside(c.by_section(_aspect), 0.2, 5), "depth over width not 0.2 to 5 (§6.7.3.1(4))"),
        ((c.type == "src") & outside(c.Asr, 0.003 * part.Ac, np.inf), "bars below 0.3% of the concrete (§6.7.5.2(1))"),
        (c.derived(relative_slenderness) > 2, "relative slenderness above 2 (§6.7.3.1(1))"),
    )


def detailing(c: Columns) -> Notes:
    part = c.counting(counted)
    return first_broken(
        (part.Ag < 0.999 * c.Ag, "cover counted only up to 0.3 h and 0.4 b (§6.7.3.1(2))"),
        (part.Asr < 0.999 * c.Asr, "bars counted only up to 6% of the concrete (§6.7.3.1(3))"),
    )


def analysis(frame: Structure, P: Array, floored: bool = True) -> Demand:
    """Second-order end moments with the sway imperfection, then the member with its bow (§6.7.3.4).

    Eq. 6.43 keeps k at 1 or more. By the first reading that floor holds for the end moment's own k, before the bow's
    moment is added. By the second it holds for their sum, since the bow adds nothing at the ends.
    """
    c, sway = frame.c, frame.sway(P)
    beta, gain = beta_end_moments(r := frame.end_ratio(sway)), np.where(c.sway, frame.gain(sway), 1.0)
    # §6.7.3.4(5) takes the column's own length, whatever restrains its ends.
    Ncr_eff, e0 = frame.Pe * c.given_K**2, c.by_section(bow) * c.L / c.given_K
    k_bow, drift_ratio = k(1.0, P, Ncr_eff), sway.drift / frame.first_order.drift
    k_ends = k(beta, P, Ncr_eff) if floored else beta * k_bow

    def demand(gain: Array) -> Demand:
        # EN 1993-1-1 §5.3.2(8) asks for the sway imperfection in each direction, one at a time.
        return frame.demand(P, gain, drift_ratio, phi_sway(c.L))._replace(leans_any_way=True)

    along = demand(gain * k_ends).showing(Pe=Ncr_eff, e0=e0, sway_gain=gain, r=r, beta=beta, k_ends=k_ends, k_bow=k_bow)
    return along._replace(bow=k_bow * P * e0, at_ends=None if floored else demand(gain))


def biaxial(c: Columns, available: bool, p: Array, own: Array, other: Array) -> Array:
    """Eqs. 6.46 and 6.47. The diagram already holds αM, which the sum of the two is spared."""
    return np.maximum(np.maximum(own, other), c.by_section(_alpha_M) * (own + other))


def _imperfection_factor(section: Section) -> float:
    return IMPERFECTION_FACTORS[buckling_curve(section)]


def concentric(c: Columns) -> Array:
    """§6.7.3.5(2). A sway frame's imperfection bends its column, so that is never concentric."""
    return np.where(c.sway, 0.0, chi(c.derived(relative_slenderness), c.by_section(_imperfection_factor)))


_SIMPLIFIED: Fields = {
    "name": "en1994-2004",
    "description": "EN 1994-1-1:2004 simplified method",
    **dict.fromkeys(("stiffness", "analysis", "diagram", "scope"), "en1994"),
}
_CURVES = _SIMPLIFIED | {
    "name": "en1994-2004-curves",
    "description": "en1994-2004, with the buckling curves for a concentric load",
    "diagram": "en1994-curves",
}
_SECOND_READING = _CURVES | {
    "name": "en1994-2004-k2",
    "description": "en1994-2004-curves with the second reading of the end moment's factor k, which may fall below 1",
    "analysis": "en1994-k2",
}
_BASIS = "Eurocode αM Mpl"
_FACTORED = Interaction(
    _BASIS,
    diagram,
    partial(diagram, factored=True),
    NO_COLUMN_CURVE + OWN_FACTORS,
    biaxial,
    partial_factors={"gamma_a": 1.0, "gamma_c": GAMMA_C, "gamma_s": GAMMA_S},
)
CODE = Code(
    methods=[
        _SIMPLIFIED,
        at_available_strength(_SIMPLIFIED | {"diagram": "en1994-partial-factors"}),
        *(form for nominal in (_CURVES, _SECOND_READING) for form in (nominal, at_available_strength(nominal))),
    ],
    stiffness={"en1994": EI_eff_II},
    analysis={"en1994": analysis, "en1994-k2": partial(analysis, floored=False)},
    column_curve={"european": lambda c, slenderness: chi(slenderness, c.by_section(_imperfection_factor))},
    diagram={
        "en1994": Interaction(_BASIS, diagram, idle=NO_COLUMN_CURVE, biaxial=biaxial),
        "en1994-partial-factors": _FACTORED,
        "en1994-curves": replace(_FACTORED, concentric=concentric),
    },
    scope={"en1994": scope},
    detailing={"en1994": detailing},
    spaces={"en1994": "eurocode"},
)
