"""The steps of ACI 318-19."""

from collections.abc import Iterator

import numpy as np

from sidesway.design import aci
from sidesway.design.engine.loaded import Cause
from sidesway.design.workings.steps import Step, View, Working, applied, plain_section, springs, verdict
from sidesway.models.sections.section import Section
from sidesway.models.units import Array

_STIFFNESS = {
    "aci318": "(0.2 Ec Ig + Es Isr)",
    "aci318-simple": "0.4 Ec Ig",
    "aci318-by-load": "Ec I of Table 6.6.3.1.1(b)",
}


def _section(v: View) -> Iterator[Step]:
    yield from plain_section(v)
    yield Step("Ig", "Second moment of the whole section", "inertia", v.c.Ig)
    yield Step("h", "Depth", "size", v.c.depth)


def _Po_and_beta_1(section: Section) -> tuple[float, float]:
    return aci.counted(section).squash_load(0.85), aci.beta_1(section.fc)


def _strength(v: View) -> Iterator[Step]:
    c, (Po, beta_1) = v.c, np.hsplit(v.c.by_section(_Po_and_beta_1), 2)
    yield Step("Po", "Squash load, 0.85 f′c Ac + Fyr Asr", "force", Po, "§22.4.2.2")
    yield Step("φPn,max", "Greatest axial load of a tied column, 0.65 × 0.80 Po", "force", v.top, "§22.4.2.1")
    yield Step("β1", "Depth of the stress block over that of the neutral axis", "", beta_1, "Table 22.2.2.4.3")
    yield Step("φMn,0", "Design strength in bending alone", "moment", v.diagram.M[:, :1], "§22.2")
    yield Step("ℓu", "Length, times any K that the schedule gives", "length", c.L)
    yield from springs(c)
    yield Step(
        "ℓu / r", "Slenderness, with r = √(Ig / Ag); it is never neglected", "", c.L / np.sqrt(c.Ig / c.Ag), "§6.2.5"
    )
    yield Step("βdns", "Sustained share of the load", "", c.sustained, "§6.6.4.4.4")
    yield Step(
        "k", "Effective length factor for sway, from columns of 0.70 Ec Ig", "", v.terms["k"], "§6.6.4.4.3", c.sway
    )


def _neutral_axis(v: View) -> tuple[Array, Array]:
    """Its depth at each axial load, and the φ that goes with that."""
    depths, factors = [], []
    for case, loads in zip(v.c.cases, v.P, strict=True):
        c, P, _ = aci.strength_by_depth(section := aci.counted(case.section), True)
        depths.append(np.interp(loads, P, c))
        factors.append(aci.phi_at(section, depths[-1]))
    return np.where(v.strength > 0, depths, np.nan), np.where(v.strength > 0, factors, np.nan)


def _loads(v: View) -> Iterator[Step]:
    terms, sway, method, (depth, phi) = v.terms, v.c.sway, v.design.method, _neutral_axis(v)
    stiffness, reduction = f"{_STIFFNESS[str(method.stiffness)]} / (1 + βdns)", float(method.reduction)
    yield from applied(v, "Pu", "M2")
    yield Step("(EI)eff", stiffness, "rigidity", terms["EI"] / reduction, "§6.6.4.4.4")
    yield Step(
        "Pc,sway",
        "Critical load at k ℓu, without βdns",
        "force",
        terms["sway_Pc"] / reduction,
        "§6.6.4.4.2",
        sway,
    )
    yield Step(
        "δs", "Sway magnifier, 1 / (1 − (1 + γ) Pu / (0.75 Pc,sway))", "", terms["delta_s"], "§6.6.4.6.2(b)", sway
    )
    yield Step("Pc", "Critical load, π² (EI)eff / ℓu²", "force", terms["Pe"] / reduction, "§6.6.4.4.2")
    yield Step(
        "Cm",
        "0.6 + 0.4 r, under sway with the frame's own r if that is greater, and 1 without end moments",
        "",
        terms["Cm"],
        "§6.6.4.5.3",
    )
    yield Step("δ", "Magnifier along the column, Cm / (1 − Pu / (0.75 Pc)) ≥ 1", "", terms["delta"], "§6.6.4.5.2")
    yield Step("δ δs", "Second-order over first-order moment, at most 1.4", "", v.demand.gain, "§6.2.5.3")
    yield Step(
        "M2,min",
        "Least moment, Pu (0.6 in + 0.03 h), about one axis at a time",
        "moment",
        aci.M2_min(v.P, v.c.depth),
        "§6.6.4.5.4",
    )
    yield Step("δ M2,min", "Magnified least moment, a check of its own", "moment", v.demand.least, "§6.6.4.5.4")
    yield Step("Mc", "Required moment in the worst check: δ δs M2, or δ M2,min", "moment", v.M2, "§6.6.4.5.1")
    yield Step("c", "Depth of the neutral axis at which φPn = Pu", "size", depth, "§22.2")
    yield Step("φ", "Resistance factor, by the strain of the outermost bar", "", phi, "Table 21.2.2")
    yield Step("φMn", "Design strength in bending at this axial load", "moment", v.strength, "§22.2")
    yield from verdict(v, "Mc", "φMn", "The moments over the strength about a skew neutral axis", "§22.2")


_CLAUSES = {
    Cause.COMPRESSION: "§22.4.2.1",
    Cause.INSTABILITY: "§6.6.4",
    Cause.SECOND_ORDER: "§6.2.5.3",
    Cause.IMPERFECTION: "§6.6.4.5.4",
    Cause.BENDING: "§22.4",
    Cause.BIAXIAL: "§22.4",
}
WORKING = Working(
    _section,
    _strength,
    _loads,
    lambda *_: _CLAUSES,
    {Cause.IMPERFECTION: "compression with the least moment", Cause.SECOND_ORDER: "the magnifier reaches 1.4"},
    ("The column is taken as tied, even if it is round. A spiral would raise its φ and its greatest axial load.",),
)
