"""Putting sections and frames into OpenSees, in two dimensions or in three."""

import itertools
import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any, NamedTuple

import numpy as np

from sidesway.models.creep import define_creep
from sidesway.models.frames import Case, shares
from sidesway.models.materials import SpallingCover
from sidesway.models.sections.mesh import cells
from sidesway.models.sections.section import Section
from sidesway.models.units import Array

X, Y, ROTATION = 1, 2, 3
"""In two dimensions. In three, X and Y stay, and Z, then the rotations about X, Y and Z, are 3 to 6."""
TWIST = 5
SECTION = 1
TORSION = 10
"""GJ over EI. Fibres know nothing of warping, so twisting is kept out of the analysis rather than got wrong."""
RESET_WHOLLY = {
    *("Concrete04", "Steel01", "Elastic", "ElasticPP", "ElasticMultiLinear"),
    *("Parallel", "Multiplier", "TensionOnly", "MinMax", "InitStrainMaterial"),
}
"""OpenSees' materials that keep nothing of their history through a `reset`. Not all of its materials are so."""
Load = tuple[int, int, float]
"""A node, one of its directions, and the force or moment in it."""
Command = tuple[str, tuple[Any, ...]]


class Plane(NamedTuple):
    """One principal plane of the column."""

    along: int
    about: int
    sign: float
    """Turns a rotation or moment in `about` into that of the two-dimensional frame."""
    share: float
    """The share of the loads that acts in this plane."""


def planes(angle: float | None) -> list[Plane]:
    if angle is None:
        return [Plane(X, ROTATION, 1.0, 1.0)]
    own, other = shares(angle)
    return [Plane(X, 6, 1.0, own), Plane(3, 4, -1.0, other)]


class Script:
    """OpenSees commands, recorded once and replayed whenever the model must be built."""

    def __init__(self, spatial: bool = False) -> None:
        self.commands: list[Command] = []
        self.dimensions, self.freedoms = (3, 6) if spatial else (2, 3)

    def __getattr__(self, name: str) -> Callable[..., None]:
        return lambda *arguments: self.commands.append((name, arguments))

    @cached_property
    def resets(self) -> bool:
        """Whether OpenSees' `reset` makes the finished model as good as new. Otherwise it must be built again."""
        used = {arguments[0] for name, arguments in self.commands if name == "uniaxialMaterial"}
        return used <= RESET_WHOLLY and all(name != "creep" for name, _ in self.commands)

    def hold(self, node: int, *directions: int) -> None:
        self.fix(node, *(int(direction in directions) for direction in range(1, self.freedoms + 1)))

    def hold_all_but(self, node: int, *directions: int) -> None:
        self.hold(node, *(set(range(1, self.freedoms + 1)) - set(directions)))

    def replay(self, ops: Any, more_creep: float = 1.0) -> None:
        """`more_creep` is a factor on every creep coefficient."""
        ops.wipe()
        ops.model("basic", "-ndm", self.dimensions, "-ndf", self.freedoms)
        for name, arguments in self.commands:
            if name == "creep":
                tag, law, coefficient = arguments
                define_creep(ops, tag, law, more_creep * coefficient)
            else:
                getattr(ops, name)(*arguments)


@lru_cache(maxsize=16)
def _fibre_section(
    section: Section, strips: int, spatial: bool, creep: float = 0.0, at_first: bool = False, spalled: bool = False
) -> list[Command]:
    script, tags, groups = Script(), itertools.count(10), []
    for fibres in cells(section, strips) if spatial else section.fibres(strips):
        if spalled and isinstance(fibres.material, SpallingCover):
            continue
        law = fibres.material.at_first()[0] if at_first else fibres.material
        tag = law.define(script, tags)
        if creep and fibres.material.creeps:
            short_term, tag = tag, next(tags)
            script.creep(tag, short_term, creep * law.stiffness_counted)
        groups.append((fibres, tag))
    script.section("Fiber", SECTION, *(("-GJ", TORSION * section.EI_gross) if spatial else ()))
    for fibres, material in groups:
        across = np.zeros_like(fibres.y) if fibres.x is None else fibres.x
        for y, z, area in np.column_stack([fibres.y, across, fibres.area]).tolist():
            script.fiber(y, z, area, material)
    return script.commands


def section_script(section: Section, strips: int, spatial: bool = False) -> Script:
    """One cross-section between nodes 1 and 2: X of node 2 is its axial strain, and its rotations are curvatures."""
    script = Script(spatial)
    script.commands += _fibre_section(section, strips, spatial)
    for node in (1, 2):
        script.node(node, *[0.0] * script.dimensions)
    script.hold_all_but(1)
    script.hold_all_but(2, X, *((5, 6) if spatial else (ROTATION,)))
    script.element("zeroLengthSection", 1, 1, 2, SECTION)
    return script


@dataclass(frozen=True)
class FrameModel:
    """Nodes 1 to `top` run up the column, and element i ends at node i + 1."""

    script: Script
    heights: list[float]
    starts: list[int]
    """The lower node of each element. That of element i is node i, or its twin above a hinge."""
    offsets: list[float]
    """Of each node of the column, in the plane of the imperfections."""
    bow_angle: float | None
    """The angle of that plane from the section's own, in degrees."""
    gravity: list[Load]
    """The nodal loads that make an axial load P of 1."""
    lateral: list[Load]
    """The nodal loads that make an applied moment M1 of 1."""

    @property
    def top(self) -> int:
        return len(self.heights)


def initial_offsets(case: Case, height: Array) -> list[float]:
    """How far the imperfections move the column sideways, at these shares of its length."""
    frame = case.frame
    bow = frame.out_of_straightness * np.sin(np.pi * height)
    if not frame.sway:
        return (case.L * bow).tolist()
    # Where the base is the stiffer end, the load bends the column away from its chord in the other direction.
    direction = -1 if frame.G_bottom < frame.G_top else 1
    return (case.L * (frame.out_of_plumb * height + direction * bow)).tolist()


def _position(bow_angle: float | None, offset: float, height: float) -> tuple[float, ...]:
    x, *z = (plane.share * offset for plane in planes(bow_angle))
    return x, height, *z


def _add_restraints(script: Script, case: Case, top: int, offsets: list[float], bow_angle: float | None) -> None:
    frame, both = case.frame, planes(case.frame.angle)
    turns, twist = [plane.about for plane in both], [TWIST] * (len(both) - 1)
    script.hold(1, Y, *(plane.along for plane in both), *twist, *turns * (frame.G_bottom == 0))
    if at_top := [*twist, *turns * (frame.G_top == 0)]:
        script.hold(top, *at_top)
    for end, (node, G, y) in enumerate([(1, frame.G_bottom, 0.0), (top, frame.G_top, case.L)], start=1):
        if 0 < G < math.inf:
            script.node(anchor := top + end, *_position(bow_angle, offsets[node - 1], y))
            script.hold_all_but(anchor)
            springs = {end: case.spring(G)} | ({end + 3: case.crosswise.spring(G)} if twist else {})
            for material, stiffness in springs.items():
                script.uniaxialMaterial("Elastic", material, stiffness)
            script.element("zeroLength", anchor, anchor, node, "-mat", *springs, "-dir", *turns)


def add_leaning_column(
    script: Script, case: Case, top: int, position: tuple[float, ...], sideways: list[int], foot: int, material: int
) -> Load:
    """Its head is node `foot` + 1. That is at `position`, and follows the node `top` in the directions `sideways`."""
    script.node(foot, *[0.0] * script.dimensions)
    script.node(head := foot + 1, *position)
    script.hold_all_but(foot)
    script.hold_all_but(head, Y, *sideways)
    script.equalDOF(top, head, *sideways)
    # It shortens by under 0.01% at the squash load. A stiffer truss would only slow Newton's method.
    script.uniaxialMaterial("Elastic", material, 1e4 * case.frame.gamma * case.section.squash_load(1.0))
    script.element("corotTruss", head, foot, head, 1.0, material)
    return head, Y, -case.frame.gamma


def add_fibres(script: Script, case: Case, at_first: bool, spalled: bool) -> None:
    creep, spatial = case.frame.creep * case.creeps, script.dimensions == 3
    script.commands += _fibre_section(case.section, case.frame.strips, spatial, creep, at_first, spalled)


def add_elements(script: Script, starts: list[int]) -> None:
    script.geomTransf("Corotational", 1, *((0.0, 0.0, 1.0) if script.dimensions == 3 else ()))
    script.beamIntegration("Lobatto", 1, SECTION, 3)
    for element, start in enumerate(starts, start=1):
        # Without -geomNonlinear the element ignores P-δ within its length.
        script.element("mixedBeamColumn", element, start, element + 1, 1, 1, "-geomNonlinear")


def frame_model(
    case: Case,
    elastic_EI: float | None = None,
    midspan_load: bool = False,
    at_first: bool = False,
    bow_angle: float | None = None,
    spalled: bool = False,
) -> FrameModel:
    """The frame with its fibre section or, to check the closed-form solution, with an elastic one.

    With `at_first`, the materials are their cheaper stand-ins for small strains. The imperfections of a 3-D frame lie
    at `bow_angle`, by default in the plane of the loads. With `spalled`, the cover is gone from the start.
    """
    frame, L, both = case.frame, case.L, planes(case.frame.angle)
    bow_angle = frame.angle if bow_angle is None else bow_angle
    script = Script(spatial := frame.angle is not None)
    if elastic_EI is None:
        add_fibres(script, case, at_first, spalled)
    else:
        script.section("Elastic", SECTION, 1.0, 1e6 * elastic_EI / L**2, elastic_EI)
    top = frame.elements + 1
    offsets, starts = initial_offsets(case, np.linspace(0, 1, top)), list(range(1, top))
    for index, offset in enumerate(offsets):
        script.node(index + 1, *_position(bow_angle, offset, L * index / frame.elements))
    add_elements(script, starts)
    gravity: list[Load] = [(top, Y, -1.0)]
    sideways = [plane.along for plane in both]
    if frame.sway:
        _add_restraints(script, case, top, offsets, bow_angle)
        if frame.gamma:
            head = _position(bow_angle, offsets[-1], L)
            gravity.append(add_leaning_column(script, case, top, head, sideways, foot=top + 3, material=3))
        lateral = [(top, p.along, p.share / case.lever) for p in both]
    else:
        script.hold(1, Y, *sideways, *[TWIST] * spatial)
        script.hold(top, *sideways, *[TWIST] * spatial)
        if midspan_load:
            lateral = [((top + 1) // 2, p.along, p.share * 4 / L) for p in both]
        else:
            lateral = [
                (node, p.about, p.sign * p.share * M) for node, M in ((1, -1.0), (top, frame.beta)) for p in both
            ]
    return FrameModel(script, np.linspace(0, L, top).tolist(), starts, offsets, bow_angle, gravity, lateral)
