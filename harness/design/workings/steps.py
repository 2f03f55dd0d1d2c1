"""What a calculation is made of, and the steps that any method has."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from sidesway.design.engine.loaded import Cause, Loaded, State
from sidesway.design.mechanics import elastic
from sidesway.design.mechanics.columns import Columns, Sections
from sidesway.models.sections.section import Section
from sidesway.models.units import Array


class Step(NamedTuple):
    symbol: str
    meaning: str
    kind: str
    """What it measures, such as "force"; empty for a plain number."""
    value: Any
    """An array with a row for each case."""
    clause: Any = ""
    """One for all cases, or a row for each."""
    applies: Any = True
    """Whether the step applies, for all the cases or for each."""


class View:
    """One principal plane of loaded columns. Values that depend on the loads have a column for each set of them."""

    def __init__(self, design: Loaded, state: State, index: int) -> None:
        self.design, self.plane, self.diagram = design, design.planes[index], design.diagrams[index]
        self.c, self.P, self.M1, self.demand = self.plane.c, state.P, state.M1[index], state.demands[index]
        self.M2, self.strength, self.used = state.moments[index], state.strengths[index], state.used
        self.index, self.terms = index, self.demand.terms

    @property
    def top(self) -> Array:
        return self.diagram.P[:, -1:]


Steps = Callable[[View], Iterator[Step]]


@dataclass(frozen=True)
class Working:
    section: Steps
    strength: Steps
    loads: Steps
    clauses: Callable[[Section, Loaded], Mapping[Cause, str]] = lambda *_: {}
    """That each cause comes from."""
    words: Mapping[Cause, str] = field(default_factory=dict)
    """Where the code has its own for a cause."""
    remarks: tuple[str, ...] = ()
    """How the code is read, for the sheet."""
    jump: str = "where the required moment jumps"


def geometry(c: Sections, *symbols: str) -> Iterator[Step]:
    """`symbols` are the code's own for the areas, and then the second moments, of steel, bars and concrete."""
    names, parts = ("As", "Asr", "Ac", "Is", "Isr", "Ic"), ("steel", "bars", "concrete")
    meanings = [
        (f"{words} of the {part}", kind)
        for words, kind in (("Area", "area"), ("Second moment", "inertia"))
        for part in parts
    ]
    for name, symbol, (meaning, kind) in zip(names, symbols or names, meanings, strict=True):
        yield Step(symbol, meaning, kind, getattr(c, name), applies=getattr(c, name) > 0)


def materials(c: Sections, Fy: str, Fyr: str, fc: str, Es: str) -> Iterator[Step]:
    """Under these symbols."""
    yield Step(Fy, "Yield stress of the steel", "stress", c.Fy, applies=c.As > 0)
    yield Step(Fyr, "Yield stress of the bars", "stress", c.Fyr, applies=c.Asr > 0)
    yield Step(fc, "Cylinder strength of the concrete", "stress", c.fc, applies=c.Ac > 0)
    yield Step(Es, "Modulus of the steel and the bars", "stress", c.Es)


def plain_section(v: View) -> Iterator[Step]:
    yield from geometry(v.c)
    yield from materials(v.c, "Fy", "Fyr", "f′c", "Es")
    yield Step("Ec", "Modulus of the concrete: as given, or else 57,000 √f′c in psi", "stress", v.c.Ec, "", v.c.Ac > 0)


def springs(c: Columns) -> Iterator[Step]:
    yield Step("EIg", "Uncracked stiffness, on which G is based", "rigidity", c.EI_gross, applies=c.sway)
    for end, k in (("top", c.k_top), ("base", c.k_bottom)):
        yield Step(f"k,{end}", f"Spring at the {end} for each radian, 6 EIg / (G L)", "moment", k, applies=c.sway)


def sway_buckling(v: View, symbol: str) -> Step:
    """By which the exact magnifier of a sway frame can be checked. The method's `reduction` must be a number."""
    K = elastic.sway_K(*v.c.fixities(v.terms["EI"], float(v.design.method.reduction)), v.c.gamma)
    meaning = "Axial load that buckles this frame; its magnifier is close to 1 / (1 − the load over this)"
    return Step(symbol, meaning, "force", v.terms["Pe"] / K**2, applies=v.c.sway)


def applied(v: View, P: str, M: str) -> Iterator[Step]:
    """Under these symbols."""
    bent = v.design.shares[v.index] * v.design.M1 > 0
    yield Step(P, "Axial load", "force", v.P)
    yield Step(M, "Larger first-order end moment", "moment", v.M1)
    yield Step(
        "r", "Smaller end moment over the larger, positive in single curvature", "", v.c.beta, "", bent & ~v.c.sway
    )
    yield Step("arm", "Larger first-order end moment for each unit of lateral load", "length", v.c.lever, "", v.c.sway)
    yield Step("γ", "Load on leaning columns over the column's own", "", v.c.gamma, applies=v.c.sway)


def verdict(v: View, required: str, resistance: str, joined: str, clause: str = "") -> Iterator[Step]:
    """`joined` says how the code joins the ratios about the two axes."""
    with np.errstate(divide="ignore", invalid="ignore"):
        ratio = np.where(v.M2 > 0, v.M2 / v.strength, 0.0)
    both, axisless = v.design.biaxial, v.c.axisless
    yield Step(f"{required} / {resistance}", "Ratio about this axis in the worst check, at most 1", "", ratio)
    yield Step("Both axes", f"{joined}, at most 1", "", v.used, clause, both & ~axisless)
    yield Step("Both axes", "The resultant of the two ratios, at most 1", "", v.used, applies=both & axisless)


def _strength(v: View) -> Iterator[Step]:
    c, plane = v.c, v.plane
    Pe = plane.euler(plane.EI_eff, plane.K)
    yield Step("Pno", "Squash load of the plastic section", "force", c.Pno)
    yield Step("EIeff", "Effective stiffness", "rigidity", plane.EI_eff, "stiffness")
    yield Step("L", "Length, times any K that the schedule gives", "length", c.L)
    yield from springs(c)
    yield Step("K", "Effective length factor", "", plane.K, "K")
    yield Step("Pe", "Euler load, π² EIeff / (K L)²", "force", Pe)
    yield Step("λ", "Slenderness, √(Pno / Pe)", "", np.sqrt(c.Pno / Pe))
    yield Step("Pc", "Design strength under axial load alone", "force", v.top, "diagram")
    yield Step("Mc", "Design strength in bending alone", "moment", v.diagram.M[:, :1], "diagram")


def _loads(v: View) -> Iterator[Step]:
    demand = v.demand
    yield from applied(v, "P", "M1")
    yield Step("EI*", "Stiffness in the elastic analysis", "rigidity", v.terms["EI"], "reduction, tau_b")
    yield Step("Pe*", "π² EI* / L²", "force", v.terms["Pe"])
    yield Step("B", "Magnifier of the first-order moment", "", demand.gain, "analysis")
    yield Step("Mi", "Moment that the sway imperfection adds", "moment", demand.added, "notional_load", v.c.sway)
    yield Step("Mbow", "Moment of the bow", "moment", demand.bow, "analysis", np.any(demand.bow))
    yield Step("Mleast", "Least moment", "moment", demand.least, "", np.any(demand.least > 0, axis=1, keepdims=True))
    yield Step("M2", "Required moment", "moment", v.M2)
    yield Step("M(P)", "Design strength in bending at this axial load", "moment", v.strength, "diagram")
    yield from verdict(v, "M2", "M(P)", "The two ratios, joined by the diagram's rule", "diagram")


ANY_METHOD = Working(
    plain_section,
    _strength,
    _loads,
    remarks=("This method is not one of the codes in force, so the steps cite its fields in place of clauses.",),
)
