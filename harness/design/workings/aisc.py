"""The steps of AISC 360-22."""

from collections.abc import Iterator

import numpy as np

from sidesway.design import aisc, aisc2022
from sidesway.design.engine.loaded import Cause, Loaded
from sidesway.design.workings.steps import Step, View, Working, applied, plain_section, springs, sway_buckling, verdict
from sidesway.models.sections.section import Section
from sidesway.models.sections.tubes import Tube


def _walls(section: Section) -> list[float]:
    """The ratio with its compact and noncompact limits: in compression, and of the worst wall in flexure."""
    if not (isinstance(section, Tube) and section.filled):
        return [np.nan] * 6
    compression, flexure = aisc2022.walls(section)
    return [*compression[:3], *max(flexure, key=lambda wall: wall.way)[:3]]


def _section(v: View) -> Iterator[Step]:
    yield from plain_section(v)
    values = iter(np.hsplit(v.c.by_section(_walls), 6))
    for action, table in (("compression", "Table I1.1a"), ("flexure", "Table I1.1b")):
        for symbol, meaning in (("λ", "Width over thickness"), ("λp", "Compact limit"), ("λr", "Noncompact limit")):
            yield Step(symbol, f"{meaning} of the wall in {action}", "", next(values), table, v.c.filled)


def _knee(v: View, clause: np.ndarray) -> Iterator[Step]:
    P, M = v.diagram.P[:, 1:2], v.diagram.M[:, 1:2]
    cut_off, stepped = v.diagram.P[:, -1:] <= P, P == 0
    usual = ~cut_off & ~stepped
    yield Step("Pknee", "Axial load at the knee of the design diagram", "force", P, clause, usual)
    yield Step("Mknee", "Moment at that knee", "moment", M, clause, usual)
    yield Step("Pknee", "Pc, since cp ≥ 1 and so Eq. I5-1b holds at every load", "force", P, clause, cut_off)
    yield Step("Mknee", "Moment at that load, Mc (1 + (cm − 1) / cp)", "moment", M, clause, cut_off)
    yield Step("Pknee", "Zero, since cp ≤ 0 and so Eq. I5-1a holds at every load", "force", P, clause, stepped)
    yield Step("Mknee", "Moment just above that load, Mc cm / (1 − cp)", "moment", M, clause, stepped)


def _strength(v: View) -> Iterator[Step]:
    c, plane, diagram, nominal = v.c, v.plane, v.diagram, v.design.nominal_diagrams[v.index]
    Pno, Pe = c.by_section(aisc2022.strengths)[:, :1], plane.euler(plane.EI_eff, plane.K)
    bare, high = c.Ac == 0, c.by_section(aisc2022.is_high_strength)
    axial = np.select([bare, high, c.filled], ["§E3", "Appendix 2", "§I2.2b"], "§I2.1b")
    flexure = np.select([bare, high, c.filled], ["Chapter F", "Appendix 2", "§I3.4b"], "§I3.3")
    knee = np.select([high, bare | ("h1" in v.design.method.diagram)], ["Appendix 2", "§H1.1"], "§I5")
    C1, C3 = aisc.EI_2016.C1, aisc.EI_2016.C3
    assert callable(C1) and callable(C3)
    yield Step("Pno", "Squash load, for the class of its wall", "force", Pno, axial)
    yield Step(
        "C1", "Share of the concrete's stiffness, 0.25 + 3 (As + Asr) / Ag ≤ 0.7", "", C1(c), axial, ~bare & ~c.filled
    )
    yield Step("C3", "Share of the concrete's stiffness, 0.45 + 3 (As + Asr) / Ag ≤ 0.9", "", C3(c), axial, c.filled)
    yield Step("EIeff", "Effective stiffness, Es Is + Es Isr + C Ec Ic", "rigidity", plane.EI_eff, axial)
    yield Step("L", "Length, times any K that the schedule gives", "length", c.L)
    yield from springs(c)
    yield Step("K", "Effective length factor", "", plane.K, "§C3" if v.design.method.K == 1 else "Appendix 7.2")
    yield Step("Pe", "Euler load, π² EIeff / (K L)²", "force", Pe, axial)
    yield Step("Pno / Pe", "Slenderness, squared", "", Pno / Pe, axial)
    curve = "By the more slender axis: Pno 0.658^(Pno/Pe), or 0.877 Pe above 2.25; at least the bare steel's"
    yield Step("Pn", curve, "force", nominal.P[:, -1:], axial)
    yield Step("Pc", "Design strength: 0.75 Pn, and at least 0.9 times the bare steel's Pn", "force", v.top, axial)
    yield Step("Mn", "Nominal strength in bending", "moment", nominal.M[:, :1], flexure)
    yield Step("Mc", "Design strength in bending, 0.9 Mn", "moment", diagram.M[:, :1], flexure)
    yield from _knee(v, knee)


def _loads(v: View) -> Iterator[Step]:
    demand, sway, direct = v.demand, v.c.sway, v.design.method.K == 1
    analysis = "§C2.1" if direct else "Appendix 7.2"
    yield from applied(v, "Pr", "M1")
    stiffness = (
        "0.8 τb EIeff, with τb = 0.8 if composite, and 0.8 times any springs"
        if direct
        else "EIeff, times 0.8 with the diagrams of §I5"
    )
    yield Step(
        "EI*",
        f"Stiffness in the analysis: {stiffness}",
        "rigidity",
        v.terms["EI"],
        "§C2.3, §I1.5" if direct else "§I1.5",
    )
    yield Step("Pe*", "π² EI* / L²", "force", v.terms["Pe"], analysis)
    exact = "Exact magnifier, √(1 + (max(r − cos u, 0) / sin u)²) with u = π √(Pr / Pe*)"
    yield Step("B1", exact, "", demand.gain, analysis, ~sway & (v.design.shares[v.index] * v.design.M1 > 0))
    yield sway_buckling(v, "Pcr*")
    yield Step("Δ2 / Δ1", "Second-order over first-order drift", "", demand.drift_ratio, analysis, sway)
    yield Step("B2", "Magnifier of the end moment, by exact analysis of the frame", "", demand.gain, analysis, sway)
    yield Step(
        "Mnotional", "Moment of the notional load, B2 × 0.002 (1 + γ) Pr × arm", "moment", demand.least, "§C2.2b", sway
    )
    yield Step(
        "Madded",
        "All of that without lateral load, or in direct analysis above a drift ratio of 1.7",
        "moment",
        demand.added,
        "§C2.2b",
        sway,
    )
    yield Step(
        "Mr",
        "Required moment in the worst check: B M1, plus any Madded and at least any Mnotional",
        "moment",
        v.M2,
        analysis,
    )
    yield Step(
        "Mc(Pr)",
        "Design moment on the lines from (Mc, 0) through the knee to (0, Pc)",
        "moment",
        v.strength,
        "§I5, §H1.1",
    )
    yield from verdict(v, "Mr", "Mc(Pr)", "The sum of the two ratios", "§I5, §H1.1")


def _clauses(section: Section, design: Loaded) -> dict[Cause, str]:
    direct, high = design.method.K == 1, aisc2022.is_high_strength(section)
    axial = "Appendix 2" if high else "§I2.2b" if section.filled else "§I2.1b" if section.Ac else "§E3"
    bending = "Appendix 2" if high else "§I5" if section.Ac and "h1" not in design.method.diagram else "§H1.1"
    return {
        Cause.COMPRESSION: axial,
        Cause.INSTABILITY: "§C2.3" if direct else "Appendix 7.2",
        Cause.SECOND_ORDER: "Appendix 7.2.1",
        Cause.IMPERFECTION: "§C2.2b",
        Cause.BENDING: bending,
        Cause.BIAXIAL: bending,
    }


WORKING = Working(
    _section,
    _strength,
    _loads,
    _clauses,
    {Cause.IMPERFECTION: "compression with the notional load", Cause.SECOND_ORDER: "the drift ratio reaches 1.5"},
    (
        "The loads are taken as those of LRFD, and the strengths have their resistance factors φ.",
        "Where both axes sway, the notional load acts along the resultant moment, and also alone about each axis.",
    ),
    "once the drift ratio passes 1.7 and the notional load is added",
)
