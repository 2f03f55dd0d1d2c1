"""A 3-D column that has a length, restraints and end moments of its own in each principal plane.

The column is as long as the longer frame. In the plane of the shorter one it is hinged at the top of that frame, so
that its buckling length there is the frame's and no neighbouring part restrains it. A braced frame repeats up the
column as often as it fits.
Above a sway frame, the rest of the column moves sideways with that frame's top.
"""

import itertools
import math
from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from sidesway.models.builders import (
    TWIST,
    FrameModel,
    Load,
    Plane,
    Script,
    Y,
    add_elements,
    add_fibres,
    add_leaning_column,
    initial_offsets,
    planes,
)
from sidesway.models.frames import Case

SAME_LENGTH = 0.01
"""Of the shorter length. What is left of the column above the last whole span counts only if it is longer than this."""
MOST_SPANS = 20
ELEMENTS_IN_A_SPAN = ((1, math.inf), (6, 4), (math.inf, 2))
"""Up to so many spans, each has at most so many elements. The more there are, the stockier each is."""


@dataclass(frozen=True)
class TwoWayModel(FrameModel):
    imperfections: list[list[float]]
    """For each principal plane, the offsets of the column's nodes if the imperfections lay wholly in that plane."""
    span_tops: list[int]
    """For each principal plane, the node at the top of its lowest span."""


@dataclass(frozen=True)
class _Mesh:
    heights: list[float]
    joints: list[int]
    """The nodes at the ends of the shorter frame's spans, from the base to the top."""
    has_remainder: bool
    """Whether the last of those spans is only what is left of the column."""


def _mesh(shorter: Case, L: float) -> _Mesh:
    ratio = L / shorter.L
    spans = 1 if shorter.frame.sway else math.floor(ratio + SAME_LENGTH)
    each = int(min(shorter.frame.elements, next(count for most, count in ELEMENTS_IN_A_SPAN if spans <= most)))
    has_remainder = ratio - spans > SAME_LENGTH
    heights = np.linspace(0, spans * shorter.L if has_remainder else L, spans * each + 1).tolist()
    joints = list(range(1, len(heights) + 1, each))
    if has_remainder:
        heights += np.linspace(heights[-1], L, math.ceil(each * (ratio - spans)) + 1)[1:].tolist()
        joints.append(len(heights))
    return _Mesh(heights, joints, has_remainder)


def by_length(case: Case) -> list[Case]:
    """Its two planes, the shorter first."""
    return sorted(case.planes, key=lambda plane: plane.L)


def spans_with_a_short_one(case: Case) -> int:
    """How many spans the column has, where the last is only what is left of it. Otherwise 0."""
    shorter, longer = by_length(case)
    mesh = _mesh(shorter, longer.L)
    return (len(mesh.joints) - 1) * mesh.has_remainder


def has_a_uniform_span(case: Case) -> bool:
    """Whether a short span is left, with a uniform moment where the whole spans have a gradient."""
    frame = by_length(case)[0].frame
    return case.two_way and not frame.sway and frame.beta < 1 and bool(spans_with_a_short_one(case))


def _imperfections(case: Case, heights: list[float], joints: list[int]) -> list[float]:
    offsets = [0.0]
    for low, high in itertools.pairwise(joints):
        span = np.array(heights[low - 1 : high]) - heights[low - 1]
        if case.frame.sway and low > 1:
            offsets += [offsets[-1]] * (high - low)
        else:
            offsets += [span[-1] / case.L * offset for offset in initial_offsets(case, span[1:] / span[-1])]
    return offsets


class _Builder:
    def __init__(self, script: Script, positions: list[tuple[float, ...]], hinges: list[int]) -> None:
        self.script, self.positions, self.top = script, positions, len(positions)
        self._spare_nodes, self._materials = itertools.count(self.top + 1, 2), itertools.count(1)
        self.twins = {node: next(self._spare_nodes) for node in hinges}
        self.starts = [self.twins.get(node, node) for node in range(1, self.top)]
        self.held: dict[int, set[int]] = defaultdict(set, {1: {Y, TWIST}, self.top: {TWIST}})
        self.gravity: list[Load] = [(self.top, Y, -1.0)]
        self.lateral: list[Load] = []
        for node, position in enumerate(positions, start=1):
            script.node(node, *position)
        for node, twin in self.twins.items():
            script.node(twin, *positions[node - 1])
        add_elements(script, self.starts)

    def braced(self, case: Case, plane: Plane, joints: list[int], has_remainder: bool) -> None:
        """Every span has both end moments, so the column's own ends have theirs. A remainder keeps the top's."""
        bottom, top = (case.frame.beta, 1.0) if case.frame.upside_down else (1.0, case.frame.beta)
        for low, high in itertools.pairwise(joints):
            is_remainder = has_remainder and high == self.top
            for node, M in ((self.starts[low - 1], -(top if is_remainder else bottom)), (high, top)):
                self.held[node].add(plane.along)
                self.lateral.append((node, plane.about, plane.sign * plane.share * M))

    def sway(self, case: Case, plane: Plane, head: int) -> None:
        script, frame = self.script, case.frame
        self.held[1].add(plane.along)
        for node, G in ((1, frame.G_bottom), (head, frame.G_top)):
            if G == 0:
                self.held[node].add(plane.about)
            elif math.isfinite(G):
                script.node(anchor := next(self._spare_nodes), *self.positions[node - 1])
                script.hold_all_but(anchor)
                script.uniaxialMaterial("Elastic", spring := next(self._materials), case.spring(G))
                script.element("zeroLength", anchor, anchor, node, "-mat", spring, "-dir", plane.about)
        for node in range(head + 1, self.top + 1):
            script.equalDOF(head, node, plane.along)
        if frame.gamma:
            # It leans in its own plane alone.
            position = tuple(at * (axis in (Y, plane.along)) for axis, at in enumerate(self.positions[head - 1], 1))
            tags = next(self._spare_nodes), next(self._materials)
            self.gravity.append(add_leaning_column(script, case, head, position, [plane.along], *tags))
        self.lateral.append((head, plane.along, plane.share / case.lever))

    def finish(self, released: int) -> None:
        """The hinges are free to turn in the direction `released`."""
        for node, directions in self.held.items():
            self.script.hold(node, *directions)
        for node, twin in self.twins.items():
            self.script.equalDOF(node, twin, *sorted(set(range(1, 7)) - {released} - self.held[twin]))


def two_way_model(
    case: Case, at_first: bool = False, bow_angle: float | None = None, spalled: bool = False
) -> TwoWayModel:
    """The options are those of `frame_model`."""
    cases, both = case.planes, planes(case.frame.angle)
    bow_angle = case.frame.angle if bow_angle is None else bow_angle
    short = int(cases[1].L < cases[0].L)
    mesh = _mesh(cases[short], cases[1 - short].L)
    joints = [mesh.joints if index == short else [1, len(mesh.heights)] for index in (0, 1)]
    imperfections = [_imperfections(one, mesh.heights, ends) for one, ends in zip(cases, joints, strict=True)]
    x, z = (bow.share * np.array(offsets) for bow, offsets in zip(planes(bow_angle), imperfections, strict=True))
    add_fibres(script := Script(spatial=True), case, at_first, spalled)
    builder = _Builder(script, list(zip(x.tolist(), mesh.heights, z.tolist(), strict=True)), mesh.joints[1:-1])
    for index, (one, plane, ends) in enumerate(zip(cases, both, joints, strict=True)):
        if one.frame.sway:
            builder.sway(one, plane, ends[1])
        else:
            builder.braced(one, plane, ends, mesh.has_remainder and index == short)
    builder.finish(both[short].about)
    loads, tops = (builder.gravity, builder.lateral), [ends[1] for ends in joints]
    return TwoWayModel(
        script, mesh.heights, builder.starts, np.hypot(x, z).tolist(), bow_angle, *loads, imperfections, tops
    )
