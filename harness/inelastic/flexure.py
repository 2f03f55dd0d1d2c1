"""The strength of a cross-section at P = 0."""

import numpy as np

from sidesway.inelastic.points import AnalysisFailed, Point, Row
from sidesway.inelastic.reference import step
from sidesway.inelastic.rig import Holding
from sidesway.inelastic.rigs import SectionRig
from sidesway.models.materials import STRAIN_LIMIT

FIRST_STRAIN = 2e-4
GROWTH = 0.1
"""Of the strain in each step, while the moment still rises steeply."""
PLATEAU_GROWTH = 0.015
"""On the plateau a slight dip is the first peak, and hardening after it would add up to 5%."""
PLATEAU_SLOPE = 0.25
"""Of the tangent over the secant."""
NEAR_CRUSHING = 0.0016
"""From this compressive strain on, concrete can peak without the slope giving notice."""
MAX_STEPS = 5000


def first_peak(rig: SectionRig) -> Point:
    """In steps that grow with the curvature. They are short enough to need no way back."""
    rows: list[Row] = rig.hold(0.0, Holding(test=("NormUnbalance", 1e-6 * rig.section.Pno, 20)))
    rig.apply(0.0, 1.0)
    dof, size = rig.driver, FIRST_STRAIN / rig.section.depth
    M = curvature = strain = 0.0
    for _ in range(MAX_STEPS):
        step(rig, dof, size)
        new_M, new_curvature, new_strain = rig.load_factor(), rig.ops.nodeDisp(*dof), rig.edge_strains()[1]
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
        crushing = rig.section.fc and rig.edge_strains()[0] > NEAR_CRUSHING
        size = curvature * (GROWTH if steep and not crushing else PLATEAU_GROWTH)
    raise AnalysisFailed(f"no limit point in {MAX_STEPS} steps")
