"""Steps along an equilibrium path, with a way back from a step that went too far."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from sidesway.inelastic.points import AnalysisFailed, Loading, Row
from sidesway.inelastic.rig import Dof, Holding, Rig
from sidesway.models.units import Array

LOST = "lost convergence while the tangent stiffness was still positive"
Algorithm = tuple[Any, ...]
"""The arguments of OpenSees' `algorithm`."""
NEWTON: Algorithm = ("Newton",)


@dataclass(frozen=True, eq=False)
class State:
    u: Array
    load: float
    correction: Array
    """Displacements that would remove what is left of the unbalance, at this load."""
    rate: Array
    """Displacements per unit load along the tangent."""
    stable: bool
    """Whether the lowest eigenvalue of the tangent stiffness is above zero."""
    compression: float
    tension: float
    M2: float
    moments: list[float]
    """The moment at each node of the column."""
    M2_angle: float
    deflection: float

    @property
    def strain(self) -> float:
        return max(self.compression, self.tension)

    def slope(self, control: Array) -> float:
        """How fast the load grows with the displacement `control` · u."""
        return 1 / float(control @ self.rate)

    def load_at(self, control: Array) -> float:
        """The load once the unbalance is removed with `control` · u held, to first order."""
        return self.load - float(control @ self.correction) * self.slope(control)


@dataclass(frozen=True)
class Step:
    dof: Dof
    size: float
    energy_tolerance: float
    algorithm: Algorithm
    iterations: int


class Stepper:
    def __init__(self, rig: Rig, loading: Loading, holding: Holding) -> None:
        self.rig, self.loading, self._holding = rig, loading, holding
        self._taken: list[Step] = []
        self.gravity_rows = self._start()
        self.pattern = rig.load_vector(loading.dP, loading.dM1)

    def _start(self, traced: bool = True) -> list[Row]:
        self._disturbed = False
        return self.rig.start(self.loading, self._holding, traced)

    def read(self, balanced: bool = False) -> State:
        rig = self.rig
        unbalance = np.zeros_like(self.pattern) if balanced else rig.unbalance()
        K = rig.tangent()
        try:
            correction, rate = np.linalg.solve(K, np.array([unbalance, self.pattern]).T).T
        except np.linalg.LinAlgError:
            raise AnalysisFailed(LOST) from None
        if not np.isfinite(rate).all():
            raise AnalysisFailed(LOST)
        try:
            np.linalg.cholesky(K)
            stable = True
        except np.linalg.LinAlgError:
            stable = False
        u, load, strains, (M2, moments, angle) = (
            rig.displacements(),
            rig.load_factor(),
            rig.edge_strains(),
            rig.moments(),
        )
        return State(u, load, correction, rate, stable, *strains, M2, moments, angle, rig.deflection(u))

    def take(self, step: Step) -> bool:
        """Whether the step converged. If not, `rewind` before the next."""
        ops = self.rig.ops
        ops.algorithm(*step.algorithm)
        ops.test("EnergyIncr", step.energy_tolerance, step.iterations)
        ops.integrator("DisplacementControl", *step.dof, step.size)
        if ops.analyze(1) != 0:
            # Reverting ends with an update, in which the mixed element iterates away from the committed state.
            self._disturbed = True
            return False
        self._taken.append(step)
        return True

    def __len__(self) -> int:
        return len(self._taken)

    def rewind(self, count: int) -> None:
        """Keep the first `count` steps. OpenSees cannot undo a step, so they are taken again from the start."""
        if count == len(self._taken) and not self._disturbed and self.rig.is_live:
            return
        steps, self._taken = self._taken[:count], []
        self._start(traced=False)
        if not all(self.take(step) for step in steps):
            raise AnalysisFailed(LOST)
