"""AISC 360-22's column rules: Chapter I and Appendix 2, and Chapters E, F and H for bare steel. In kip and inch."""

import math
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import shapely

from sidesway.design import aisc
from sidesway.design.mechanics.code import Apart, Code, Fields, at_available_strength
from sidesway.design.mechanics.columns import Columns, Notes, first_broken, outside
from sidesway.design.mechanics.diagram import Diagram, Interaction, Member, moments_add
from sidesway.design.mechanics.plastic import elastic_plastic, linear, plastic_points, pure_bending, uniform
from sidesway.models.sections.section import Section
from sidesway.models.sections.steel import Steel
from sidesway.models.sections.tubes import RectangularTube, Tube
from sidesway.models.units import MPA, Array

# §I1.3 and Appendix 2 give each limit in ksi and in MPa. These are the larger.
MOST_FC, MOST_FY, MOST_FYR = 69 * MPA, 525 * MPA, 80.0
APPENDIX_2_FC, APPENDIX_2_FY = 15.0, 690 * MPA


class Wall(NamedTuple):
    """A width-to-thickness ratio and its limits."""

    ratio: float
    compact: float
    noncompact: float
    greatest: float

    @property
    def way(self) -> float:
        """From 0 at the compact limit to 1 at the noncompact one; above 1 is slender."""
        return max((self.ratio - self.compact) / (self.noncompact - self.compact), 0.0)


def walls(tube: Tube) -> tuple[Wall, list[Wall]]:
    """Of a filled tube in compression (Table I1.1a), and in flexure with the flange first (Table I1.1b)."""
    q = tube.Es / tube.Fy
    if not isinstance(tube, RectangularTube):
        ratio = tube.width_over_t
        return Wall(ratio, 0.15 * q, 0.19 * q, 0.31 * q), [Wall(ratio, 0.09 * q, 0.31 * q, 0.31 * q)]
    r, (flange, web) = math.sqrt(q), tube.flats_over_t
    limits = 2.26 * r, 3.00 * r, 5.00 * r
    return Wall(max(flange, web), *limits), [Wall(flange, *limits), Wall(web, 3.00 * r, 5.70 * r, 5.70 * r)]


def Fcr(tube: Tube, ratio: float) -> float:
    """The buckling stress of a slender wall, which the Specification calls Fn (§I2.2b)."""
    return 0.72 * tube.Fy / (ratio * tube.Fy / tube.Es) ** 0.2 if tube.round else 9 * tube.Es / ratio**2


def _transformed_fill(tube: Tube) -> float:
    return tube.fc * (tube.Ac + tube.Asr * tube.Es / tube.Ec)


def Pp(tube: Tube) -> float:
    return tube.Fy * tube.As + tube.C2 * _transformed_fill(tube)


def Py(tube: Tube) -> float:
    return tube.Fy * tube.As + 0.7 * _transformed_fill(tube)


def filled_Pno(tube: Tube) -> float:
    """§I2.2b."""
    wall, _ = walls(tube)
    if wall.way <= 1:
        return Pp(tube) - (Pp(tube) - Py(tube)) * wall.way**2
    return Fcr(tube, wall.ratio) * tube.As + 0.7 * _transformed_fill(tube)


def _linear_fill(tube: Tube, axis: Array, slope: Array) -> Array:
    """Concrete rising to 0.7 f'c at its top, and bars that follow the steel's strain."""
    concrete = tube.geometry.concrete
    fill = 0.7 * tube.fc / np.maximum(concrete.top - axis, 1e-9) * linear(concrete, axis, axis, np.inf)
    return fill + elastic_plastic(tube.geometry.bars, axis, slope, tube.Fyr)


def My(tube: Tube) -> float:
    """§I3.4b: first yield of the compression flange."""

    def forces(axis: Array) -> Array:
        slope = tube.Fy / (tube.geometry.top - axis)
        return elastic_plastic(tube.geometry.steel, axis, slope, tube.Fy) + _linear_fill(tube, axis, slope)

    return pure_bending(tube, forces)


def Mcr(tube: Tube, flange: float) -> float:
    """§I3.4b: the compression flange at its buckling stress and the tension flange at yield."""
    steel, top, bottom = tube.geometry.steel, tube.geometry.top, tube.geometry.bottom
    # Only a web that is outside the scope brings a flange here that yields before it buckles.
    stress = min(Fcr(tube, flange), tube.Fy)

    def forces(axis: Array) -> Array:
        pushed, pulled = stress / (top - axis), tube.Fy / (axis - bottom)
        walls = pushed * linear(steel, axis, axis, top) + pulled * linear(steel, axis, bottom, axis)
        return walls + _linear_fill(tube, axis, pulled)

    return pure_bending(tube, forces)


def filled_Mn(tube: Tube) -> float:
    """§I3.4b."""
    _, flexure = walls(tube)
    way, Mp = max(wall.way for wall in flexure), plastic_points(tube).B[0]
    if way > 1 and not tube.round:
        return Mcr(tube, flexure[0].ratio)
    # A round wall beyond the noncompact limit in flexure is outside the scope, and the code gives it no strength.
    return Mp - (Mp - My(tube)) * min(way, 1) if way else Mp


def cp_and_cm(tube: Tube) -> tuple[float, float]:
    """Table I5.1."""
    csr = (tube.As * tube.Fy + tube.Asr * tube.Fyr) / (tube.Ac * tube.fc)
    if tube.round:
        cp, heavy, light = 0.27 * csr**-0.4, 1.10 * csr**-0.08, 0.95 * csr**-0.32
    else:
        cp, heavy, light = 0.17 * csr**-0.4, 1.06 * csr**-0.11, 0.90 * csr**-0.36
    return cp, max(heavy, 1.0) if csr >= 0.5 else min(light, 1.67)


def is_high_strength(section: Section) -> bool:
    """Whether Appendix 2 takes the place of Chapter I."""
    beyond = section.fc > 1.001 * MOST_FC or section.Fy > 1.001 * MOST_FY
    return beyond and section.filled and isinstance(section, RectangularTube)


def _appendix_2_ratio(box: RectangularTube) -> float:
    return box.width_over_t * math.sqrt(box.Fy / box.Es)


def _high_strength(box: RectangularTube) -> tuple[float, float]:
    """Pno and Mn by Appendix 2, in which bars add nothing."""
    box = replace(box, bars=(), Fyr=0.0)
    # The floor keeps a wall that is far outside the scope from having a negative strength.
    Fn, geometry = max(1 - 0.075 * _appendix_2_ratio(box), 0.01) * box.Fy, box.geometry

    def forces(axis: Array) -> Array:
        steel = Fn * uniform(geometry.steel, axis, np.inf) - box.Fy * uniform(geometry.steel, -np.inf, axis)
        return steel + 0.85 * box.fc * uniform(geometry.concrete, axis, np.inf)

    return Fn * box.As + 0.85 * box.fc * box.Ac, 0.9 * pure_bending(box, forces)


def _bare_walls(section: Any) -> list[Wall]:
    """The wall that can lower Mn (Table B4.1b), then any other. `greatest` is the nonslender limit (Table B4.1a)."""
    q = section.Es / section.Fy
    r = math.sqrt(q)
    if isinstance(section, Steel):
        flange, web = section.bf / (2 * section.tf), section.dw / section.tw
        return [Wall(flange, 0.38 * r, 1.0 * r, 0.56 * r), Wall(web, 3.76 * r, 5.70 * r, 1.49 * r)]
    if isinstance(section, RectangularTube):
        limit = (1.49 if section.corners == "square" else 1.40) * r
        return [
            Wall(section.flats_over_t[0], 1.12 * r, limit, limit),
            Wall(section.flats_over_t[1], 2.42 * r, 5.70 * r, limit),
        ]
    return [Wall(section.width_over_t, 0.07 * q, 0.31 * q, 0.11 * q)]


def bare_Mn(section: Section) -> float:
    """§F2, F3 and F6 for I shapes that are braced laterally, §F7 and §F8 for tubes.

    A slender flange is outside the scope, and is given the strength at the noncompact limit.
    """
    wall, S, Mp = _bare_walls(section)[0], 2 * section.Is / section.depth, plastic_points(section).B[0]
    if section.round:
        return min(Mp, (0.021 * section.Es / wall.ratio + section.Fy) * S) if wall.way else Mp
    if isinstance(section, Steel):
        Mp = min(Mp, 1.6 * section.Fy * S) if section.axis == "weak" else Mp
        return Mp - (Mp - 0.7 * section.Fy * S) * min(wall.way, 1)
    return Mp - (Mp - section.Fy * S) * min(wall.way, 1)


def Lp(shape: Section) -> float:
    """Eq. F2-5: the longest unbraced length at which an I shape does not buckle laterally before it is plastic."""
    return 1.76 * math.sqrt(replace(shape, axis="weak").Is / shape.As * shape.Es / shape.Fy)


class Strengths(NamedTuple):
    """Of the cross-section, with the knee of its diagram at cp Pno and cm Mn."""

    Pno: float
    Mn: float
    cp: float
    cm: float
    thin: bool = False
    """Noncompact or slender, so that the plastic diagram is not allowed."""


def strengths(section: Section) -> Strengths:
    plastic = plastic_points(section)
    if not section.Ac and isinstance(section, Steel | Tube):
        return Strengths(section.Pno, bare_Mn(section), 0.2, 0.9)
    if not isinstance(section, Tube):
        return Strengths(section.Pno, plastic.B[0], plastic.C[1] / section.Pno, 1.0)
    if isinstance(section, RectangularTube) and is_high_strength(section):
        return Strengths(*_high_strength(section), math.nan, math.nan)
    Pno, Mn, (compression, flexure) = filled_Pno(section), filled_Mn(section), walls(section)
    if any(wall.way for wall in (compression, *flexure)):
        return Strengths(Pno, Mn, *cp_and_cm(section), thin=True)
    return Strengths(Pno, Mn, plastic.C[1] / Pno, 1.0)


def _appendix_2_terms(section: Section) -> tuple[float, float]:
    """λ f'c / Fy, and the depth over the width."""
    if not isinstance(section, RectangularTube):
        return 0.0, 1.0
    return _appendix_2_ratio(section) * section.fc / section.Fy, section.depth / section.geometry.width


def knee(cp: Array, cm: Array) -> tuple[Array, Array]:
    """Pr/Pc and Mr/Mc at the corner of Eq. I5-1, which is (cp, cm) unless cp lies beyond the loads that can occur.

    Above a cp of 1, Eq. I5-1b holds at every load, and the corner is where it meets Pc. Below a cp of 0, Eq. I5-1a
    holds at every load, and the corner is where it starts. Bending alone still has Mc.
    """
    p = cp.clip(0, 1)
    return p, np.where(cp > 1, 1 + (cm - 1) / np.maximum(cp, 1), cm / (1 - np.minimum(cp, 0)))


def cp_and_cm_of(member: Member, cm2: bool = False) -> tuple[Array, Array]:
    """With the member's length. `cm2` omits the factor B/H that Eq. A-2-4 has, as Denavit's library does."""
    c = member.c
    Pno, _, cp, cm, thin = np.hsplit(c.by_section(strengths), 5)
    chi, high = member.chi(Pno), c.by_section(is_high_strength)
    # The Commentary withdraws the bulge from long members and beside heavily loaded leaning columns.
    cm = np.where((thin > 0) & ((c.L > 20 * c.depth) | (c.gamma >= 1)), np.minimum(cm, 1), cm)
    term, aspect = np.hsplit(c.by_section(_appendix_2_terms), 2)
    bulge = 0.6 * term / (1 if cm2 else aspect) * 100 / np.where(high, c.Fy, 1)
    return np.where(high, 0.175 - 0.075 * aspect + 0.3 * term / chi, cp), np.where(high, 0.6 + 0.3 * chi**2 + bulge, cm)


def diagram(member: Member, available: bool = False, h1: bool = False, cm2: bool = False) -> Diagram:
    """A-C-B where §I5 allows it, Eq. I5-1 for other filled tubes, and §H1.1 for bare steel or with `h1`."""
    c = member.c
    Pno, Mn, _, _, thin = np.hsplit(c.by_section(strengths), 5)
    high, (p, m) = c.by_section(is_high_strength), knee(*cp_and_cm_of(member, cm2))
    phi_c, steel_phi_c, phi_b = (member.phi_c, member.steel_phi_c, member.phi_b) if available else (1.0, 1.0, 1.0)
    # §I2.1b and I2.2b: no less than the bare steel's strength. A slender bare wall would need §E7, and gets none.
    Py = c.Fy * c.As * ~c.by_section(_slender_when_bare) * (c.Ac > 0)
    composite = phi_c * member.chi(Pno) * Pno
    Pc = np.maximum(composite, steel_phi_c * Py * aisc.chi(np.sqrt(Py / np.maximum(member.steel_Pe, 1e-300))))
    # Eq. I5-1 is written in shares of Pc, but the point C belongs to the composite section, whatever the floor.
    drawn = Diagram.of((0.0, phi_b * Mn), (p * np.where(high | (thin > 0), Pc, composite), phi_b * m * Mn), (Pc, 0.0))
    return aisc.h1_through(Pc, phi_b * Mn).where(~high, drawn) if h1 else drawn


def _slender_when_bare(section: Section) -> bool:
    return isinstance(section, Steel | Tube) and any(wall.ratio > wall.greatest for wall in _bare_walls(section))


def _wall_too_thin(section: Section) -> bool:
    return section.filled and isinstance(section, Tube) and walls(section)[0].ratio > 1.001 * walls(section)[0].greatest


def _has_ties(section: Section) -> bool:
    return getattr(section, "ties", None) is not None


def scope(c: Columns) -> Notes:
    bare, encased, bars = np.isin(c.type, ("steel", "chs", "rhs")), c.type == "src", c.Asr / c.Ag
    high = c.by_section(is_high_strength)
    return first_broken(
        (c.As == 0, "no steel shape or tube"),
        (c.type == "pec", "only partially encased (§I2.1a)"),
        (~(bare | encased | c.filled), "not a section that it covers"),
        (bare & c.by_section(_slender_when_bare), "bare steel with a slender element, whose §E7 is not built in"),
        (~bare & outside(c.fc, 3, np.inf), "f'c below 3 ksi (§I1.3)"),
        (~bare & ~high & outside(c.fc, 0, MOST_FC), "f'c above 10 ksi (§I1.3)"),
        (~bare & ~high & outside(c.Fy, 0, MOST_FY), "Fy above 75 ksi (§I1.3)"),
        (outside(c.fc, 0, APPENDIX_2_FC), "f'c above 15 ksi (Appendix 2)"),
        (outside(c.Fy, 0, APPENDIX_2_FY), "Fy above 100 ksi"),
        (~high & outside(c.Fyr, 0, MOST_FYR), "bars above 80 ksi (§I1.3)"),
        (outside(c.As / c.Ag, 0.01, 1), "steel below 1% of the area (§I2.1a, I2.2a)"),
        (c.by_section(_wall_too_thin), "tube wall too thin (Table I1.1a)"),
        (
            (encased | (c.Asr > 0) & ~high) & outside(bars, 0.004, 0.08),
            "bars not 0.4 to 8% of the area (§I2.1a, I3.4a)",
        ),
        (encased & ~c.by_section(_has_ties), "no ties (§I2.1a)"),
    )


def _ties_too_light(section: Any) -> bool:
    if not _has_ties(section):
        return False
    ties = section.ties
    return ties.diameter < 0.37 or ties.spacing > 1.001 * min(
        12 if ties.diameter < 0.47 else 16, section.H / 2, section.B / 2
    )


def _bars_too_near(section: Section) -> bool:
    parts = section.geometry.parts
    bars = [part.shape for part in parts if part.role == "bars"]
    steel = shapely.GeometryCollection([part.shape for part in parts if part.role == "steel" and bars])
    return bool(np.any(shapely.distance(bars, steel) < 0.98 * np.maximum(1.5, 3 * np.sqrt(shapely.area(bars) / np.pi))))


def detailing(c: Columns) -> Notes:
    return first_broken(
        (c.by_section(_ties_too_light), "ties smaller or further apart than §I2.1a asks"),
        (c.by_section(_bars_too_near), "bars nearer the steel than 1.5 diameters or 1.5 in (§I2.1e)"),
    )


_DIRECT = aisc.DIRECT_ANALYSIS | {"steel_diagram": None, "scope": "aisc2022"}
_EFFECTIVE = aisc.EFFECTIVE_LENGTH | {"steel_diagram": None, "scope": "aisc2022"}


def _method(base: Fields, suffix: str, description: str, **changes: object) -> Fields:
    diagram = "aisc2022-h1" if suffix.endswith("h1") else "aisc2022"
    return base | {
        "name": f"aisc2022-{suffix}",
        "description": f"AISC 360-22 {description}",
        "diagram": diagram,
        **changes,
    }


_NOMINAL = [
    _method(_DIRECT, "da", "direct analysis, with wall classes, Appendix 2 and the limits of §I1.3"),
    _method(_DIRECT, "da-h1", "direct analysis with the H1.1 interaction"),
    _method(_EFFECTIVE, "el", "effective length: 0.8 EIeff with the §I5 diagrams", tau_b=0.8, steel_tau_b=1.0),
    _method(_EFFECTIVE, "el-h1", "effective length: EIeff with the H1.1 interaction"),
]
_NOMINAL += [
    first
    | {"name": f"{first['name']}-cm2", "diagram": f"{first['diagram']}-cm2"}
    | {"description": f"{first['name']} without the factor B/H that Appendix 2 has in its cm"}
    for first in _NOMINAL
]
_DIAGRAMS = {
    "aisc2022" + "-h1" * h1 + "-cm2" * cm2: partial(diagram, h1=h1, cm2=cm2)
    for cm2 in (False, True)
    for h1 in (False, True)
}
CODE = Code(
    methods=[*_NOMINAL, *map(at_available_strength, _NOMINAL)],
    diagram={
        name: Interaction("AISC 360-22 Mn", rule, partial(rule, available=True), biaxial=moments_add)
        for name, rule in _DIAGRAMS.items()
    },
    scope={"aisc2022": scope},
    detailing={"aisc2022": detailing},
    breaches={"aisc2022": detailing},
    apart={"aisc2022": Apart("App2", "high-strength boxes under Appendix 2", is_high_strength)},
    spaces={"aisc2022": "aisc"},
)
