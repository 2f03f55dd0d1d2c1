"""The authors' protocol: small fixed steps of displacement control."""

import numpy as np

from sidesway.inelastic.points import AnalysisFailed, Hint, Limit, Point, Row
from sidesway.inelastic.rig import Dof, Holding, Loading, Rig
from sidesway.inelastic.rigs import FrameRig, SectionRig
from sidesway.models.materials import STRAIN_LIMIT

GRAVITY_STEPS = 30
MAX_STEPS = 200_000
# Algorithms and shares of the step to try in turn, until one converges.
ATTEMPTS = [(name, share) for share in (1, 0.1, 0.01) for name in ("Newton", "KrylovNewton", "NewtonLineSearch")]


def _control(rig: Rig, loading: Loading) -> tuple[Dof, float, bool]:
    """The controlled displacement, its step, and whether the step shrinks as the stiffness falls."""
    if isinstance(rig, SectionRig):
        return rig.driver, 1e-4 / rig.section.depth, True
    assert isinstance(rig, FrameRig)
    L, top, plane = rig.case.L, rig.model.top, rig.leading_plane
    if rig.case.frame.sway:
        return (top, plane.along), L / (2000 if loading.dM1 else 50_000), True
    if loading.dM1:
        return (1, plane.about), -0.0003 * plane.sign, True
    return ((top + 1) // 2, plane.along), L / 200_000, False


def step(rig: Rig, dof: Dof, size: float) -> None:
    for algorithm, share in ATTEMPTS:
        rig.ops.algorithm(algorithm)
        rig.ops.integrator("DisplacementControl", *dof, size * share)
        if rig.ops.analyze(1) == 0:
            return
    raise AnalysisFailed("displacement control lost convergence before a limit point")


def fixed_steps(rig: Rig, loading: Loading, large_steps: int = MAX_STEPS, refinement: int = 1) -> tuple[Point, int]:
    """Step until the lowest eigenvalue reaches zero, the load falls, or the strain limit is reached.

    Takes at most `large_steps` before the steps shrink. Also returns how many it took if they never shrank, else 0.
    """
    rows: list[Row] = rig.start(loading, Holding(GRAVITY_STEPS, ("NormUnbalance", 1e-6 * rig.section.Pno, 20)))
    dof, size, may_shrink = _control(rig, loading)
    size /= refinement
    load, position, first_stiffness = 0.0, rig.ops.nodeDisp(*dof), 0.0
    u, moments = rig.displacements(), rig.moments()[1]
    stiffness = 0.0
    limit: Limit = "stability"
    for taken in range(MAX_STEPS):
        if may_shrink and (stiffness < first_stiffness / 4 or taken >= large_steps):
            size, may_shrink = size / 10, False
        step(rig, dof, size)
        new_load, new_position = rig.load_factor(), rig.ops.nodeDisp(*dof)
        if new_load < load:
            break
        strain, u, (M2, moments) = rig.edge_strains()[1], rig.displacements(), rig.moments()
        rows.append((*loading.at(new_load), M2, rig.deflection(u), strain))
        if strain >= STRAIN_LIMIT:
            limit = "strain"
            break
        if np.linalg.eigvalsh(rig.tangent())[0] <= 0:
            break
        stiffness = (new_load - load) / abs(new_position - position)
        load, position, first_stiffness = new_load, new_position, first_stiffness or stiffness
    else:
        raise AnalysisFailed(f"no limit point in {MAX_STEPS} steps")
    return Point.at_end_of(limit, rows, rig.shape(u, moments)), (taken + 1) * may_shrink


def find_limit(rig: Rig, loading: Loading, hint: Hint) -> Point:
    point, large_steps = fixed_steps(rig, loading)
    if large_steps:
        # A stocky frame can go from over a quarter of its stiffness to beyond its peak within one large step, which
        # would understate its strength by up to 6%. The last two large steps are then taken again as small ones.
        point, _ = fixed_steps(rig, loading, large_steps - 2)
    return point
