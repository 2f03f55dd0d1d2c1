"""The steps of EN 1994-1-1:2004."""

from collections.abc import Iterator

from sidesway.design import eurocode
from sidesway.design.engine.loaded import Cause
from sidesway.design.workings.steps import (
    Step,
    View,
    Working,
    applied,
    geometry,
    materials,
    springs,
    sway_buckling,
    verdict,
)
from sidesway.models.sections.section import Section


def _section(v: View) -> Iterator[Step]:
    c = v.c.counting(eurocode.counted)
    yield from geometry(c, "Aa", "As", "Ac", "Ia", "Is", "Ic")
    yield from materials(c, "fy", "fsk", "fck", "Ea")
    Ecm = c.measured_Ec_or(eurocode.Ecm(c.fc))
    yield Step("Ecm", "Modulus of the concrete: as given, or else by its class", "stress", Ecm, "EN 1992-1-1 Table 3.1")
    yield Step("Ec,eff", "With creep, Ecm / (1 + φt NG,Ed / NEd)", "stress", eurocode.Ec_eff(v.c), "Eq. 6.41")


def _alpha_M(section: Section) -> float:
    return eurocode.alpha_M(section.Fy)


def _strength(v: View) -> Iterator[Step]:
    c, (Npl, Npm, Mpl) = v.c, eurocode.polygon_points(v.c, factored=True)
    squash = "Aa fy + α Ac fck / 1.5 + As fsk / 1.15, with α = 1 in a tube and else 0.85"
    yield Step(
        "Npl,Rk", "Squash load without partial factors", "force", eurocode.polygon_points(c, False)[0], "§6.7.3.3(2)"
    )
    yield Step("Npl,Rd", f"Squash load, {squash}", "force", Npl, "Eq. 6.30")
    yield Step("δ", "Steel contribution ratio, from 0.2 to 0.9", "", eurocode.steel_contribution(c), "Eq. 6.38")
    yield Step("(EI)eff", "Ea Ia + Ea Is + 0.6 Ec,eff Ic", "rigidity", eurocode.EI_eff(c), "Eq. 6.40")
    yield Step("L", "Length", "length", c.L / c.given_K)
    yield from springs(c)
    yield Step("Lcr", "Buckling length", "length", c.derived(eurocode.buckling_length), "", c.sway | (c.given_K < 1))
    yield Step(
        "Ncr",
        "Elastic critical load, π² (EI)eff over the buckling length squared",
        "force",
        eurocode.Ncr(c),
        "§6.7.3.3(2)",
    )
    yield Step(
        "λ̄",
        "Relative slenderness, √(Npl,Rk / Ncr), at most 2",
        "",
        c.derived(eurocode.relative_slenderness),
        "Eq. 6.39",
    )
    confined = v.top > Npl * (1 + 1e-9)
    yield Step(
        "Npl,Rd,conf", "With confinement, which fades to nothing at e/d = 0.1", "force", v.top, "§6.7.3.2(6)", confined
    )
    if by_curve := v.plane.interactions[0].concentric:
        chi, concentric = c.derived(by_curve), ~c.sway & (v.design.M1 == 0)
        yield Step("χ", "Reduction by the buckling curve", "", chi, "§6.7.3.5(2)", concentric)
        yield Step(
            "χ Npl,Rd",
            "Resistance without any moment, in place of the bow",
            "force",
            chi * v.top,
            "Eq. 6.44",
            concentric,
        )
    yield Step("Npm,Rd", "Axial load at point C of the polygon, α Ac fck / 1.5", "force", Npm, "Fig. 6.19")
    yield Step("Mpl,Rd", "Plastic moment", "moment", Mpl, "Fig. 6.19")
    yield Step("αM", "Factor on the moment", "", c.by_section(_alpha_M), "§6.7.3.6(1)")
    yield Step("(EI)eff,II", "0.9 (Ea Ia + Ea Is + 0.5 Ec,eff Ic)", "rigidity", v.plane.EI_eff, "Eq. 6.42")
    yield Step("Ncr,eff", "π² (EI)eff,II / L²", "force", v.terms["Pe"][:, :1], "§6.7.3.4(5)")
    yield Step("e0", "Bow imperfection", "size", v.terms["e0"], "Table 6.5")
    yield Step("φ", "Sway imperfection", "", eurocode.phi_sway(c.L), "EN 1993-1-1 Eq. 5.5", c.sway)


def _loads(v: View) -> Iterator[Step]:
    terms, sway = v.terms, v.c.sway
    bent = sway | (v.design.shares[v.index] * v.design.M1 > 0)
    floor = "" if v.demand.at_ends else ", at least 1"
    yield from applied(v, "NEd", "M1,Ed")
    yield sway_buckling(v, "Ncr,sway")
    yield Step(
        "ksway",
        "Magnifier of the end moment, by exact analysis of the frame",
        "",
        terms["sway_gain"],
        "§6.7.3.4(1)",
        sway,
    )
    yield Step(
        "r2", "In place of r: the frame's own ratio, or the row's if that is greater", "", terms["r"], applies=sway
    )
    yield Step("β", "Equivalent moment factor, 0.66 + 0.44 r ≥ 0.44", "", terms["beta"], "Table 6.4", bent)
    yield Step(
        "k", f"Magnifier of the end moment, β / (1 − NEd / Ncr,eff){floor}", "", terms["k_ends"], "Eq. 6.43", bent
    )
    yield Step(
        "Mφ",
        "Moment of the sway imperfection, k ksway φ (1 + γ) NEd × arm",
        "moment",
        v.demand.added,
        "§6.7.3.4(1)",
        sway,
    )
    yield Step("kbow", "Magnifier of the bow, 1 / (1 − NEd / Ncr,eff)", "", terms["k_bow"], "Eq. 6.43")
    yield Step("Mbow", "Moment of the bow, kbow NEd e0", "moment", v.demand.bow, "§6.7.3.4(4)")
    required = "Required moment: k ksway M1,Ed, plus Mbow and any Mφ, each in the one direction where it is worst"
    yield Step("MEd", required, "moment", v.M2, "§6.7.3.4(5), §6.7.3.7(1)")
    unreduced = v.diagram.M[:, :1]
    mu = "(Npl,Rd − NEd) / (Npl,Rd − Npm,Rd) ≤ 1, unless confinement raises it"
    yield Step("μd", mu, "", v.strength / unreduced, "§6.7.3.6(1)")
    yield Step("MRd", "Resistance, αM μd Mpl,Rd", "moment", v.strength, "Eq. 6.45")
    yield from verdict(v, "MEd", "MRd", "The largest of the two ratios and αM times their sum", "Eqs. 6.46, 6.47")


_CLAUSES = {
    Cause.COMPRESSION: "§6.7.3.2",
    Cause.BUCKLING_CURVE: "§6.7.3.5(2)",
    Cause.INSTABILITY: "§6.7.3.4",
    Cause.IMPERFECTION: "§6.7.3.5(1)",
    Cause.BENDING: "§6.7.3.6",
    Cause.BIAXIAL: "§6.7.3.7",
}
WORKING = Working(
    _section,
    _strength,
    _loads,
    lambda *_: _CLAUSES,
    remarks=(
        "The partial factors are the recommended ones: 1.0 for steel, 1.5 for concrete and 1.15 for bars.",
        "Unless the schedule gives Es, the steel's modulus is 200 GPa, where EN 1993-1-1 has 210 GPa.",
        "Second-order effects are never neglected, and μd is never above 1.",
    ),
)
