"""A live OpenSees model: load it, step it, and read its forces, tangent stiffness and strains."""

import operator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import ClassVar, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from sidesway.inelastic.points import SHAPE_COLUMNS, AnalysisFailed, HoldLost, Loading, Row
from sidesway.models import creep, opensees
from sidesway.models.builders import Load, Script
from sidesway.models.materials import STRAIN_LIMIT
from sidesway.models.sections.mesh import corners
from sidesway.models.sections.section import Section
from sidesway.models.units import Array

Dof = tuple[int, int]
"""A node and one of its directions."""
Test = tuple[str, float, int]
"""The kind of convergence test, its tolerance, and the iterations that it allows."""
# DisplacementControl takes its reference load to be the unbalance at one more unit of the load factor. The pattern
# is this large so that what is left of the last step's unbalance vanishes beside it.
PATTERN_SIZE = 1e10
LOST_UNDER_GRAVITY = "load control lost convergence under gravity"
LOAD_STEPS, CAREFUL_LOAD_STEPS = 2, 24
"""To the sustained load, and again from it to the full axial load: at first, and where that does not converge."""
PRELOAD = 1e-4
"""The share of the squash load that a 3-D model is given before any other load.

Concrete has no stiffness above zero strain. In an unloaded 3-D model, rounding alone decides which fibres count as
cracked, so its tangent is noise. A small load closes them all, and a long step can then start from there.
"""


def preload(section: Section, spatial: bool) -> float:
    return PRELOAD * section.Pno * spatial


@dataclass(frozen=True)
class Holding:
    """How a model is brought to the load that it holds."""

    steps: int = 1
    test: Test = ("RelativeEnergyIncr", 1e-3, 25)
    unbalance: float = 2e-4
    """Of the squash load. Under a sustained load, this is the test's tolerance."""


@dataclass(frozen=True)
class Gauges:
    """Estimates of edge strain from the displacements, and for each the displacements that can drive it."""

    rows: Array
    drivers: list[list[Dof]]


class Strains(NamedTuple):
    """The largest at any section's extreme edge."""

    compression: float
    tension: float

    @property
    def largest(self) -> float:
        return max(self)


class Moments(NamedTuple):
    largest: float
    at_nodes: list[float]
    angle: float = 0.0
    """The direction of the largest moment, in degrees from the section's own plane."""


class Rig:
    """The model of this process. Any number of rigs may exist, but only the last one started is live."""

    gravity: list[Load]
    lateral: list[Load]
    creep = 0.0
    _live: ClassVar["Rig | None"] = None

    def __init__(self, script: Script, section: Section) -> None:
        self.ops = opensees.load()
        self.section, self.spatial = section, script.dimensions == 3
        self.preload = preload(section, self.spatial)
        self._script = script
        self._half_depth = section.depth / 2
        self._built: Script | None = None
        self._patterns = 0
        self._stand_in: tuple[Script, float] | None = None
        self._more_creep: dict[tuple[float, float], float] = {}

    @property
    def is_live(self) -> bool:
        return Rig._live is self

    def outgrows(self, compression: float) -> bool:
        """Whether this strain is beyond the stand-in materials. If so, the next model has the true ones."""
        if self._stand_in is None or compression < self._stand_in[1]:
            return False
        self._stand_in = None
        return True

    def _build(self, test: Test, more_creep: float = 1.0) -> None:
        ops, script = self.ops, self._stand_in[0] if self._stand_in else self._script
        # A case needs about twenty models, and building one costs as much as a step.
        if self.is_live and self._built is script and script.resets:
            for pattern in range(1, self._patterns + 1):
                ops.remove("loadPattern", pattern)
                ops.remove("timeSeries", pattern)
            ops.wipeAnalysis()
            ops.reset()
        else:
            script.replay(ops, more_creep)
        Rig._live, self._built = self, script
        ops.system("FullGeneral")
        ops.numberer("Plain")
        ops.constraints("Plain")
        ops.test(*test)
        ops.algorithm("Newton")
        ops.integrator("LoadControl", 1 / PATTERN_SIZE)
        ops.analysis("Static")
        self._patterns = 0

    def _present_row(self, P: float, M1: float) -> Row:
        return P, M1, *self.response(), self.edge_strains().largest

    def _preload(self, P: float) -> float:
        """Apply the first part of `P` if the model needs it, and return that part."""
        if not self.preload or P <= self.preload:
            return 0.0
        self._add_pattern(self.preload, 0.0)
        self.ops.integrator("LoadControl", 1 / PATTERN_SIZE)
        if self.ops.analyze(1) != 0:
            raise AnalysisFailed(LOST_UNDER_GRAVITY)
        return self.preload

    def _begin_loading(self, P: float, M1: float, steps: int) -> None:
        """Each of the next `steps` analyses adds an equal part of these loads."""
        self._add_pattern(P, M1)
        self.ops.integrator("LoadControl", 1 / steps / PATTERN_SIZE)

    def hold(self, P: float, holding: Holding, traced: bool = True) -> list[Row]:
        """Bring the model back to its start, and load it to `P`. Returns the trace so far, if it is wanted."""
        self._build(holding.test)
        steps = holding.steps
        rows: list[Row] = [(0.0, 0.0, 0.0, 0.0, 0.0)]
        if P:
            first = self._preload(P)
            self._begin_loading(P - first, 0.0, steps)
            for step in range(1, steps + 1):
                if self.ops.analyze(1) != 0:
                    raise AnalysisFailed(LOST_UNDER_GRAVITY)
                if traced:
                    rows.append(self._present_row(first + (P - first) * step / steps, 0.0))
        return rows

    def _settle(self, steps: int = 1) -> None:
        if self.ops.analyze(steps) != 0:
            raise HoldLost("lost convergence under the sustained load")

    def _creep(self, times: list[float]) -> None:
        self.ops.loadConst("-time", 0.0)
        self.ops.setCreep(1)
        try:
            # The first step takes no time. CreepShrinkageACI209 notes a stress only in a step that has creep turned on.
            for days in np.diff(times, prepend=0.0).tolist():
                self.ops.integrator("LoadControl", days)
                self._settle()
        finally:
            self.ops.setCreep(0)
        if self.edge_strains().largest >= STRAIN_LIMIT:
            raise HoldLost("the strain limit was passed under the sustained load")

    def _load_to_sustain(self, loading: Loading, holding: Holding, steps: int) -> float:
        """Returns the factor on the creep coefficient that the stresses under this load call for."""
        loads = loading.sustained, loading.M1
        # A step in time changes no load, so only the unbalance after it can show that the concrete has crept.
        test = "NormUnbalance", holding.unbalance * self.section.Pno, holding.test[2]
        self._build(test, more := self._more_creep.get(loads, 1.0))
        self.ops.setCreep(0)
        self._begin_loading(loading.sustained - self._preload(loading.sustained), loading.M1, steps)
        self._settle(steps)
        if loads not in self._more_creep:
            self._more_creep[loads] = round(self.creep_beyond_linear(), 3)
        return more if more == self._more_creep[loads] else self._load_to_sustain(loading, holding, steps)

    def sustain(self, loading: Loading, holding: Holding) -> list[Row]:
        """As `hold`, with the concrete creeping on the way. The trace has a row before and after the creep."""
        steps, creeping = max(holding.steps, LOAD_STEPS), False
        try:
            more = self._load_to_sustain(loading, holding, steps)
            rows, creeping = [(0.0, 0.0, 0.0, 0.0, 0.0), self._present_row(loading.sustained, loading.M1)], True
            self._creep(creep.times(loading.time_steps, more * self.creep))
            rows, creeping = [*rows, self._present_row(loading.sustained, loading.M1)], False
            if loading.P > loading.sustained:
                self._begin_loading(loading.P - loading.sustained, 0.0, steps)
                self._settle(steps)
                rows.append(self._present_row(loading.P, loading.M1))
        except HoldLost:
            if creeping or steps >= CAREFUL_LOAD_STEPS:
                raise
            # A lost hold is taken for too large a load, so it must not come from a long step of load alone.
            return self.sustain(loading, replace(holding, steps=CAREFUL_LOAD_STEPS))
        return rows

    def start(self, loading: Loading, holding: Holding, traced: bool = True) -> list[Row]:
        """Bring a new model to where the load factor starts to grow."""
        sustained = loading.sustained or loading.M1
        rows = self.sustain(loading, holding) if sustained else self.hold(loading.P, holding, traced)
        self.ops.test(*holding.test)
        self.apply(loading.dP, loading.dM1)
        return rows

    def _loads(self, P: float, M1: float) -> list[Load]:
        scaled = [(P, load) for load in self.gravity] + [(M1, load) for load in self.lateral]
        return [(node, dof, factor * value) for factor, (node, dof, value) in scaled if factor * value]

    def apply(self, P: float, M1: float) -> None:
        """Hold the loads so far, and let these grow from zero with the load factor."""
        self._add_pattern(P, M1)
        self.ops.initialize()

    def _add_pattern(self, P: float, M1: float) -> None:
        self._patterns += 1
        self.ops.loadConst("-time", 0.0)
        self.ops.timeSeries("Linear", self._patterns)
        self.ops.pattern("Plain", self._patterns, self._patterns)
        for node, dof, value in self._loads(P * PATTERN_SIZE, M1 * PATTERN_SIZE):
            self.ops.load(node, *(value * (other == dof) for other in range(1, self._script.freedoms + 1)))

    def load_factor(self) -> float:
        return self.ops.getTime() * PATTERN_SIZE

    @cached_property
    def equations(self) -> dict[Dof, int]:
        """The equation number of each free displacement. Needs an applied load."""
        nodes = self.ops.getNodeTags()
        return {(n, dof): eq for n in nodes for dof, eq in enumerate(self.ops.nodeDOFs(n), start=1) if eq >= 0}

    @cached_property
    def _dofs(self) -> list[Dof]:
        by_equation = {equation: dof for dof, equation in self.equations.items()}
        return [by_equation[equation] for equation in range(len(by_equation))]

    def _row(self, *terms: tuple[int, int, float]) -> Array:
        row = np.zeros(len(self._dofs))
        for node, dof, weight in terms:
            if (node, dof) in self.equations:
                row[self.equations[node, dof]] += weight
        return row

    def load_vector(self, P: float, M1: float) -> Array:
        return self._row(*self._loads(P, M1))

    def displacements(self) -> Array:
        read = self.ops.nodeDisp
        return np.array([read(node, dof) for node, dof in self._dofs])

    def tangent(self) -> Array:
        size = len(self._dofs)
        K = np.fromiter(self.ops.printA("-ret"), float, size * size).reshape(size, size)
        # Rotations in space make it slightly unsymmetric.
        return (K + K.T) / 2 if self.spatial else K

    def unbalance(self) -> list[float]:
        """What the last Newton iteration left."""
        return self.ops.printB("-ret")

    def edge_strains(self) -> Strains:
        values, half_depth = self._section_deformations(), self._half_depth
        if self.spatial:
            axial, *curvatures = np.reshape(values, (-1, 3)).T
            edges = np.outer(curvatures[1], corners(self.section)[:, 0]) - np.outer(
                curvatures[0], corners(self.section)[:, 1]
            )
            strains = axial[:, None] + edges
            return Strains(float(-strains.min()), float(strains.max()))
        bending, stretch = [abs(curvature) * half_depth for curvature in values[1::2]], values[::2]
        return Strains(max(map(operator.sub, bending, stretch)), max(map(operator.add, bending, stretch)))

    def _section_deformations(self) -> list[float]:
        """Axial strain and curvatures of each section in turn."""
        raise NotImplementedError

    def gauges(self, with_axial: bool) -> Gauges:
        """The gauges of the strains from bending alone, or from the column's shortening too."""
        raise NotImplementedError

    def creep_beyond_linear(self) -> float:
        """The factor on the creep coefficient for the present stresses."""
        raise NotImplementedError

    def moments(self) -> Moments:
        raise NotImplementedError

    def heading(self, change: Array) -> float | None:
        """The angle at which imperfections would do most to help this change of displacements along."""
        return None

    def deflection(self, u: Array) -> float:
        return 0.0

    def response(self) -> tuple[float, float]:
        """The largest internal moment, and the deflection."""
        return self.moments().largest, self.deflection(self.displacements())

    def shape(self, u: Array, moments: ArrayLike) -> Array:
        """Present height, initial offset, deflection and moment, each at every node of the column."""
        return np.empty((len(SHAPE_COLUMNS), 0))
