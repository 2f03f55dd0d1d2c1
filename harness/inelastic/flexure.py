"""The strength of a cross-section at P = 0."""

from dataclasses import replace
from functools import lru_cache

import numpy as np

from sidesway.inelastic import reference
from sidesway.inelastic.points import AnalysisFailed, Hint, Loading, Point, Row
from sidesway.inelastic.rig import Holding
from sidesway.inelastic.rigs import SectionRig
from sidesway.inelastic.solvers import limit_point
from sidesway.models.materials import STRAIN_LIMIT
from sidesway.models.sections.mesh import strips_for_fine_cells
from sidesway.models.sections.section import Section

FIRST_STRAIN = 2e-4
GROWTH = 0.1
"""Of the strain in each step, while the moment still rises steeply."""
PLATEAU_GROWTH = 0.015
"""On the plateau a slight dip is the first peak, and hardening after it would add up to 5%."""
PLATEAU_SLOPE = 0.25
"""The moment has reached its plateau once its slope is below this share of the moment over the curvature."""
NEAR_CRUSHING = 0.0016
"""From this compressive strain on, concrete can peak without the slope giving notice."""
MAX_STEPS = 5000
TRACE_ROWS = 16


def first_peak(rig: SectionRig) -> Point:
    """In steps that grow with the curvature. They are short enough to need no way back."""
    rows: list[Row] = rig.hold(0.0, Holding(test=("NormUnbalance", 1e-6 * rig.section.Pno, 20)))
    rig.apply(0.0, 1.0)
    dof, size = rig.driver, FIRST_STRAIN / rig.section.depth
    M = curvature = strain = 0.0
    for _ in range(MAX_STEPS):
        reference.step(rig, dof, size)
        strains = rig.edge_strains()
        new_M, new_curvature, new_strain = rig.load_factor(), rig.ops.nodeDisp(*dof), strains.largest
        if new_M < M:
            return Point.at_end_of("stability", rows, np.empty((4, 0)))
        if new_strain >= STRAIN_LIMIT:
            M += (new_M - M) * (STRAIN_LIMIT - strain) / (new_strain - strain)
            return Point.at_end_of("strain", [*rows, (0.0, M, M, 0.0, STRAIN_LIMIT)], np.empty((4, 0)))
        rows.append((0.0, new_M, new_M, 0.0, new_strain))
        steep = (new_M - M) / (new_curvature - curvature) > PLATEAU_SLOPE * new_M / new_curvature
        if not steep and np.linalg.det(rig.tangent()) <= 0:
            return Point.at_end_of("stability", rows, np.empty((4, 0)))
        M, curvature, strain = new_M, new_curvature, new_strain
        crushing = rig.section.fc and strains.compression > NEAR_CRUSHING
        size = curvature * (GROWTH if steep and not crushing else PLATEAU_GROWTH)
    raise AnalysisFailed(f"no limit point in {MAX_STEPS} steps")


def section_rig(section: Section, strips: int, angle: float | None) -> SectionRig:
    """The section as it is in pure bending, at a crack."""
    strips = strips if angle is None else strips_for_fine_cells(strips)
    return SectionRig(section.cracked.under(0.0, angle), strips, angle)


@lru_cache(maxsize=32)
def flexural_strength(section: Section, strips: int, solver: str, angle: float | None = None) -> Point:
    """The cross-section's limit point at P = 0, in short steps unless they fail."""
    rig, loading = section_rig(section, strips, angle), Loading(dM1=1)
    try:
        point = reference.find_limit(rig, loading, Hint()) if solver == "reference" else first_peak(rig)
    except AnalysisFailed:
        point = limit_point(rig, loading, "fine")
    steps = len(point.trace)
    kept = np.unique(np.linspace(0, 1, min(steps, TRACE_ROWS)) ** 3 * (steps - 1) // 1).astype(int)
    # A section has no second-order moment, so M2 differs from M1 only by the solver's tolerance.
    return replace(point, M2=point.M1, trace=point.trace[kept][:, [0, 1, 1, 3, 4]])
