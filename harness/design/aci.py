"""ACI 318: strain compatibility and moment magnification. 318-11 also covers composite columns; 318-19 does not.

Clauses are those of 318-11 unless they say otherwise.
"""

from dataclasses import replace
from functools import lru_cache, partial
from typing import Any

import numpy as np
import shapely

from sidesway.design.mechanics import elastic
from sidesway.design.mechanics.code import Code, Fields, at_available_strength
from sidesway.design.mechanics.columns import Columns, Notes, first_broken, outside
from sidesway.design.mechanics.demand import Demand, Structure
from sidesway.design.mechanics.diagram import NO_COLUMN_CURVE, OWN_FACTORS, Diagram, Interaction, Member
from sidesway.design.mechanics.limits import require
from sidesway.design.mechanics.plastic import elastic_plastic, uniform
from sidesway.design.mechanics.search import root
from sidesway.models.frames import CRACKED_COLUMN, Case, Frame
from sidesway.models.sections.mesh import corners, grid
from sidesway.models.sections.section import Section
from sidesway.models.sections.tubes import CCFT, RCFT
from sidesway.models.units import Array

__all__ = ["Cm", "M2_min", "Pn_max", "beta_1", "delta", "section_strength"]

CRUSHING_STRAIN = 0.003
KNOTS = 81
CONTOUR_SIZE = 17
KEPT_SECTIONS = 1024
MOST_FY, MOST_FYR = 50.0, 80.0
FAR_BELOW = 0.05
PHI_TIED, PHI_FLEXURE = 0.65, 0.9


def beta_1(fc: float) -> float:
    """§10.2.7.3, with f'c in ksi."""
    require("β1", "f'c (ksi)", fc, 0, 50)
    return min(max(0.85 - 0.05 * (fc - 4), 0.65), 0.85)


def _extreme_fibre(section: Section) -> float:
    return section.geometry.concrete.top if section.Ac else section.geometry.top


def section_strength(section: Section, c: Array) -> tuple[Array, Array]:
    """Pn and Mn (kip, in) by §10.2, with the neutral axis at the depth c below the extreme concrete fibre."""
    geometry, top, slope = section.geometry, _extreme_fibre(section), section.Es * CRUSHING_STRAIN / c
    forces = 0.85 * section.fc * uniform(geometry.concrete, top - beta_1(section.fc) * c, np.inf)
    for steel, Fy in ((geometry.steel, section.Fy), (geometry.bars, section.Fyr)):
        if steel.A:
            forces = forces + elastic_plastic(steel, top - c, slope, Fy)
    return forces[0], forces[1]


def Pn_max(section: Section) -> float:
    """§10.3.6: 0.85 Po for a composite column and 0.80 Po for a tied one."""
    return (0.85 if section.As else 0.80) * section.squash_load(0.85)


def phi(section: Section, eps_t: Array) -> Array:
    """318-19 Table 21.2.2 for a tied column, by the strain of the extreme bar in tension."""
    return PHI_TIED + (PHI_FLEXURE - PHI_TIED) * np.clip((eps_t - section.Fyr / section.Es) / 0.003, 0, 1)


def phi_at(section: Section, c: Array) -> Array:
    """The resistance factor φ when the neutral axis is at the depth c."""
    bars = [part.shape for part in section.geometry.parts if part.role == "bars"]
    lowest = shapely.get_y(shapely.centroid(bars)).min() if bars else section.geometry.bottom
    return phi(section, CRUSHING_STRAIN * (_extreme_fibre(section) - lowest - c) / c)


def design_strength(section: Section, c: Array) -> tuple[Array, Array]:
    """φPn and φMn at the neutral axis depth c."""
    factor, (P, M) = phi_at(section, c), section_strength(section, c)
    return factor * P, factor * M


def counted(section: Section) -> Section:
    """With no more yield stress than a design may be based on (§9.4, §10.13.8.1)."""
    Fy = min(section.Fy, MOST_FY) if section.type == "src" else section.Fy
    return replace(section, id="", Fy=Fy, Fyr=min(section.Fyr, MOST_FYR))


@lru_cache(maxsize=KEPT_SECTIONS)
def strength_by_depth(section: Section, available: bool) -> tuple[Array, Array, Array]:
    """Depths of the neutral axis from pure bending on, with the P, which rises, and the M of each."""
    pure_bending = root(lambda c: section_strength(section, c)[0], 1e-6 * section.depth, section.depth)
    depths = np.geomspace(pure_bending, 50 * section.depth, 600)
    P, M = (design_strength if available else section_strength)(section, depths)
    # Where φ falls faster than Pn rises, φPn turns back. A load then has the first, largest moment that it meets.
    rising = np.concatenate([[True], np.diff(np.maximum.accumulate(P)) > 0])
    return depths[rising], P[rising], M[rising]


def _knots(section: Section, available: bool = False) -> Array:
    """P at even steps up to the cap, then M at each."""
    _, P, M = strength_by_depth(section := counted(section), available)
    loads = np.linspace(0, min((PHI_TIED if available else 1) * Pn_max(section), P[-1]), KNOTS)
    return np.concatenate([loads, np.interp(loads, P, M)])


_factored_knots = partial(_knots, available=True)


def nominal_diagram(member: Member) -> Diagram:
    return Diagram(*np.hsplit(member.c.by_section(_knots), 2))


def available_diagram(member: Member) -> Diagram:
    return Diagram(*np.hsplit(member.c.by_section(_factored_knots), 2))


def skew_strength(section: Section, turn: float, c: Array, available: bool = False) -> tuple[Array, Array, Array]:
    """P and the moments about both axes, with the neutral axis turned by `turn` radians from the section's own."""
    x, y, area, role = grid(section)
    level, concrete = x * np.sin(turn) + y * np.cos(turn), role == "concrete"
    top = np.max(corners(section, "concrete" if section.Ac else "steel") @ [np.sin(turn), np.cos(turn)])
    depth, c = top - level, c[:, None]
    steel, levers = ~concrete, area[:, None] * np.column_stack([np.ones(len(area)), y, x])
    strain, Fy = CRUSHING_STRAIN * (1 - depth[steel] / c), np.where(role[steel] == "bars", section.Fyr, section.Fy)
    # A cell that the block's edge crosses counts in part.
    block = np.clip((beta_1(section.fc) * c - depth[concrete]) / np.sqrt(area[concrete]) + 0.5, 0, 1)
    forces = 0.85 * section.fc * (block @ levers[concrete]) + np.clip(section.Es * strain, -Fy, Fy) @ levers[steel]
    P, own, other = (phi(section, -strain.min(axis=1)) if available else 1.0) * forces.T
    return P, own, other


@lru_cache(maxsize=KEPT_SECTIONS)
def _contours(section: Section, available: bool) -> Array:
    """Load contours of the moments over their uniaxial values, as radii at even steps of load and direction."""
    depths = np.geomspace(0.02, 6, 60) * section.largest_dimension
    loads = np.linspace(0, (PHI_TIED if available else 1) * Pn_max(section), CONTOUR_SIZE)
    aspect, moments = section.depth / section.geometry.width, []
    for turn in np.arctan(aspect * np.tan(np.linspace(0, np.pi / 2, CONTOUR_SIZE))):
        P, *both = skew_strength(section, turn, depths, available)
        moments.append([np.interp(loads, np.maximum.accumulate(P), M) for M in both])
    own, other = np.transpose(moments, (1, 2, 0))
    own, other = own / own[:, :1], other / other[:, -1:]
    directions = np.linspace(0, np.pi / 2, CONTOUR_SIZE)
    return np.ravel([np.interp(directions, np.arctan2(b, a), np.hypot(a, b)) for a, b in zip(own, other, strict=True)])


def _counted_contours(section: Section, available: bool) -> Array:
    return _contours(counted(section), available)


_CONTOURS = {available: partial(_counted_contours, available=available) for available in (False, True)}


def biaxial(c: Columns, available: bool, p: Array, own: Array, other: Array, by_strain: bool = True) -> Array:
    """Strain compatibility with a skew neutral axis."""
    radii, last = c.by_section(_CONTOURS[available and by_strain]), CONTOUR_SIZE - 1
    row, column = (np.nan_to_num(at).clip(0, 1 - 1e-12) * last for at in (p, np.arctan2(other, own) / (np.pi / 2)))
    radius = sum(
        np.take_along_axis(radii, (row.astype(int) + i) * CONTOUR_SIZE + column.astype(int) + j, axis=1)
        * np.abs(1 - i - row % 1)
        * np.abs(1 - j - column % 1)
        for i in (0, 1)
        for j in (0, 1)
    )
    return np.hypot(own, other) / radius


def Cm(beta: Array) -> Array:
    """Eq. 10-16; β is the smaller end moment over the larger, positive in single curvature."""
    require("Cm", "β", beta, -1, 1)
    return 0.6 + 0.4 * beta


def delta(Cm: Array | float, P: Array, Pc: Array) -> Array:
    """Eqs. 10-12 and 10-21, with the factor 0.75 already in Pc. Infinite from Pc on."""
    return np.where(P < Pc, np.maximum(Cm / np.maximum(1 - P / Pc, 1e-300), 1.0), np.inf)


def M2_min(P: Array, h: Array) -> Array:
    """Eq. 10-17, in kip and inch."""
    return P * (0.6 + 0.03 * h)


def with_its_Cm(plane: Case, e: float, far_below: float = FAR_BELOW) -> Frame:
    """The frame of a column whose larger end moment is P e.

    Below the least moment, §10.10.6.5 takes Cm either as 1 or from the end moments. Those serve here, as in the PCA's
    examples, unless they are so far below it that their signs are an accident.
    """
    is_accidental = e < far_below * M2_min(np.ones(1), np.array(plane.section.depth)).item()
    return replace(plane.frame, beta=1.0) if is_accidental else plane.frame


def EI(c: Columns) -> Array:
    """Eq. 10-23 with the shape or tube, or Eq. 10-14 with the bars where there is neither."""
    concrete, beta_dns = 0.2 * c.Ec * c.Ig, c.sustained
    return np.where(c.As > 0, concrete / (1 + beta_dns) + c.Es * c.Is, (concrete + c.Es * c.Isr) / (1 + beta_dns))


def EI_simple(c: Columns) -> Array:
    """Eq. 10-15."""
    return np.where(c.Ac > 0, 0.4 * c.Ec * c.Ig / (1 + c.sustained), c.EI_gross)


def EI_by_load(c: Columns, P: Array, e: Array) -> Array:
    """318-19 Eq. 6.6.4.4.4c, with I from Table 6.6.3.1.1(b)."""
    share = np.clip((0.80 + 25 * c.Asr / c.Ag) * (1 - e / c.depth - 0.5 * P / c.Pno), 0.35, 0.875)
    return np.where(c.Ac > 0, share * c.Ec * c.Ig / (1 + c.sustained), c.EI_gross)


def _sway_frame(c: Columns) -> tuple[Array, elastic.Sway]:
    """k and the first-order moments, with columns of 0.70 Ec Ig (§10.10.4.1, 10.10.7.2) and the springs as they are."""
    fixities = c.fixities(np.where(c.Ac > 0, CRACKED_COLUMN * c.Ec * c.Ig, c.EI_gross))
    return elastic.alignment_chart_K(*fixities), elastic.sway(np.zeros(1), *fixities, 0.0)


def magnifier(frame: Structure, P: Array) -> Demand:
    """δs of the storey (Eq. 10-21), then δ along the member with k = 1 (§10.10.2.2) and the least moment."""
    c = frame.c
    k, first_order = c.derived(_sway_frame)
    # The leaning column adds to ΣPu and nothing to ΣPc. The lateral load is short-term, so βds is zero.
    sway_Pc, end_factor = frame.short_term_Pe / k**2, Cm(frame.end_ratio(first_order))
    delta_s, delta_ns = delta(1.0, (1 + c.gamma) * P, sway_Pc), delta(end_factor, P, frame.Pe)
    demand = frame.demand(P, np.where(c.sway, delta_s * frame.gain(first_order), 1.0) * delta_ns, delta_s)
    demand = demand.showing(k=k, sway_Pc=sway_Pc, delta_s=delta_s, Cm=end_factor, delta=delta_ns)
    # §10.10.6.5 lets the least moment take the end moments' Cm, which also keeps it within the limit of 1.4.
    return demand._replace(least=np.maximum(demand.least, delta_ns * M2_min(P, c.depth)))


def _wall_too_thin(section: Section) -> bool:
    if isinstance(section, CCFT):
        return section.t < section.D * (section.Fy / (8 * section.Es)) ** 0.5
    return isinstance(section, RCFT) and section.t < max(section.H, section.B) * (section.Fy / (3 * section.Es)) ** 0.5


def _has_ties(section: Section) -> bool:
    return getattr(section, "ties", None) is not None


def scope_2011(c: Columns) -> Notes:
    reinforced = (c.type == "src") | (c.type == "rc")
    bar_ratio = c.Asr / np.where(c.type == "src", c.Ac, c.Ag)
    return first_broken(
        (c.Ac == 0, "no concrete"),
        (~c.filled & ~c.by_section(_has_ties), "no ties (§7.10, §10.13.8)"),
        (outside(c.fc, 2.465, np.inf), "f'c below 2,500 psi or 17 MPa"),
        (c.by_section(_wall_too_thin), "tube wall too thin (§10.13.6.1)"),
        (reinforced & outside(bar_ratio, 0.01, 0.08), "bars not 1 to 8% of the area"),
    )


def scope_2019(c: Columns) -> Notes:
    return np.where(
        c.type == "rc", scope_2011(c), "not reinforced concrete; 318-19 leaves composite columns to AISC 360"
    ).astype(object)


def _ties_too_light(section: Any) -> bool:
    if not _has_ties(section):
        return False
    ties, sides, bars = section.ties, (section.H, section.B), [bar.diameter for bar in section.bars]
    if section.As:
        least, side = min(max(0.02 * max(sides), 0.375), 0.625), min(sides) / 2
    else:
        least, side = 0.5 if max(bars) > 1.3 else 0.375, min(sides)
    return ties.diameter < 0.94 * least or ties.spacing > 1.01 * min(side, 48 * ties.diameter, 16 * min(bars))


def _light_ties(c: Columns) -> tuple[np.ndarray, str]:
    return c.by_section(_ties_too_light), "ties smaller or further apart than the code asks"


def detailing(c: Columns) -> Notes:
    return first_broken(
        ((c.type == "src") & outside(c.Fy, 0, MOST_FY), "Fy of the core counted as 50 ksi (§10.13.8.1)"),
        (outside(c.Fyr, 0, MOST_FYR), "bars counted as 80 ksi"),
        _light_ties(c),
    )


MAGNIFIER: Fields = {
    "name": "aci318-11",
    "description": "ACI 318-11: moment magnifier and strain-compatibility diagram",
    **dict.fromkeys(("stiffness", "analysis", "diagram", "scope"), "aci318"),
    "reduction": 0.75,
    "max_moment_ratio": 1.4,
}
_2019 = [
    MAGNIFIER
    | {"name": f"aci318-19{suffix}", "description": f"ACI 318-19 moment magnifier, with EI = {words}"}
    | {"stiffness": f"aci318{suffix}", "diagram": "aci318-19", "scope": "aci318-19"}
    for suffix, words in (
        ("", "0.2 Ec Ig + Es Ise"),
        ("-simple", "0.4 Ec Ig"),
        ("-by-load", "Ec I of Table 6.6.3.1.1(b)"),
    )
]
_BASIS = "ACI strain compatibility"
CODE = Code(
    methods=[*_2019, *map(at_available_strength, _2019), MAGNIFIER],
    stiffness={"aci318": EI, "aci318-simple": EI_simple},
    load_dependent_stiffness={"aci318-by-load": EI_by_load},
    analysis={"aci318": magnifier},
    diagram={
        "aci318": Interaction(_BASIS, nominal_diagram, idle=NO_COLUMN_CURVE, biaxial=partial(biaxial, by_strain=False)),
        "aci318-19": Interaction(_BASIS, nominal_diagram, available_diagram, NO_COLUMN_CURVE + OWN_FACTORS, biaxial),
    },
    scope={"aci318": scope_2011, "aci318-19": scope_2019},
    detailing=dict.fromkeys(("aci318", "aci318-19"), detailing),
    breaches=dict.fromkeys(("aci318", "aci318-19"), lambda c: first_broken(_light_ties(c))),
    spaces=dict.fromkeys(("aci318", "aci318-19"), "aci"),
)
