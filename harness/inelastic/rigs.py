"""The two things that are loaded: a cross-section, and a frame."""

import math
from collections.abc import Callable
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from sidesway.inelastic.rig import Dof, Gauges, Moments, Rig
from sidesway.models.builders import ROTATION, FrameModel, Plane, X, Y, frame_model, planes, section_script
from sidesway.models.creep import beyond_linear
from sidesway.models.frames import Case, shares
from sidesway.models.sections.mesh import cells
from sidesway.models.sections.section import Section
from sidesway.models.two_way import TwoWayModel, two_way_model
from sidesway.models.units import Array


class SectionRig(Rig):
    def __init__(self, section: Section, strips: int, angle: float | None = None) -> None:
        super().__init__(section_script(section, strips, angle is not None), section)
        self._shares = {ROTATION: 1.0} if angle is None else dict(zip((6, 5), shares(angle), strict=True))
        self._halves = dict(zip(self._shares, (self._half_depth, section.geometry.width / 2), strict=False))
        self.gravity, self.lateral = [(2, X, -1.0)], [(2, dof, share) for dof, share in self._shares.items()]
        stiffness = dict(
            zip(self._shares, (section.EI_gross, section.crosswise.EI_gross if self.spatial else 0), strict=False)
        )
        self.driver: Dof = 2, max(self._shares, key=lambda dof: self._shares[dof] / stiffness[dof])

    def _section_deformations(self) -> list[float]:
        moved = self.ops.nodeDisp(2)
        return [moved[dof - 1] for dof in (X, *self._shares)]

    def gauges(self, with_axial: bool) -> Gauges:
        terms = [(2, X, -float(with_axial)), *((2, dof, half) for dof, half in self._halves.items())]
        return Gauges(self._row(*terms)[None, :], [[self.driver]])

    def moments(self) -> Moments:
        forces = self.ops.eleResponse(1, "force")
        return Moments(math.hypot(*(forces[dof - 1] for dof in self._shares)), [])


class FrameRig(Rig):
    """Its deflections and nodal moments are those in the plane of the loads."""

    model_of: Callable[..., FrameModel] = staticmethod(frame_model)

    def __init__(self, case: Case, model: FrameModel | None = None, strength_kept: float = 1.0) -> None:
        """`strength_kept` is the share of the concrete's short-term strength that the case's section was given."""
        self.case, self.model, self.planes = case, model or self.model_of(case), planes(case.frame.angle)
        super().__init__(self.model.script, case.section)
        self.creep, self._strength_kept = case.frame.creep, strength_kept
        self.gravity, self.lateral = self.model.gravity, self.model.lateral
        self._elements, self._nodes = range(1, self.model.top), range(1, self.model.top + 1)
        self._heights = self.model.heights

    def use_stand_ins(self) -> None:
        """Begin with the materials' simpler laws for small strains. The solver must ask `outgrows` after every step."""
        limit = min(part.material.at_first()[1] for part in self.section.geometry.parts)
        if np.isfinite(limit):
            self._stand_in = self.model_of(self.case, at_first=True, bow_angle=self.model.bow_angle).script, limit

    @property
    def leading_plane(self) -> Plane:
        """The one that deflects more."""
        stiffness = self.section.EI_gross, self.section.crosswise.EI_gross if self.spatial else 0
        return max(zip(self.planes, stiffness, strict=False), key=lambda pair: pair[0].share / pair[1])[0]

    def _section_deformations(self) -> list[float]:
        read = self.ops.eleResponse
        return [value for element in self._elements for value in read(element, "sectionDeformation_Force")]

    @cached_property
    def _bending_gauges(self) -> Gauges:
        """The curvature of each element's cubic at both its ends, driven by the rotations there."""
        rows, drivers = [], []
        for (along, about, sign, _), half in zip(
            self.planes, (self._half_depth, self.section.geometry.width / 2), strict=False
        ):
            for i, start, h in zip(self._elements, self.model.starts, np.diff(self._heights).tolist(), strict=True):
                for near, far in ((start, i + 1), (i + 1, start)):
                    terms = (
                        (near, about, 4.0 * sign),
                        (far, about, 2.0 * sign),
                        (i + 1, along, 6 / h),
                        (start, along, -6 / h),
                    )
                    rows.append(self._row(*terms) * half / h)
                    drivers.append([dof for dof in ((near, about), (far, about)) if dof in self.equations])
        return Gauges(np.array(rows), drivers)

    def gauges(self, with_axial: bool) -> Gauges:
        bending, top = self._bending_gauges, self.model.top
        if not with_axial:
            return bending
        shortening = self._row((top, Y, -1 / self._heights[-1]))
        return Gauges(np.vstack([bending.rows, shortening]), [*bending.drivers, [(top, Y)]])

    def moments(self) -> Moments:
        if self.spatial:
            return self._spatial_moments()
        forces = [self.ops.basicForce(element) for element in self._elements]
        moments = [moment for force in forces for moment in force[1:]]
        moments += [self.ops.sectionForce(element, 2, 2) for element in self._elements]
        return Moments(max(map(abs, moments)), [-forces[0][1], *(force[2] for force in forces)])

    def _spatial_moments(self) -> Moments:
        ends = np.array([self.ops.eleForce(element) for element in self._elements])
        at_nodes = np.vstack([-ends[:1, :6], ends[:, 6:]])[:, [plane.about - 1 for plane in self.planes]]
        midway = [self.ops.sectionForce(element, 2)[1:3] for element in self._elements]
        own, other = max(*at_nodes.tolist(), *midway, key=lambda parts: math.hypot(*parts))
        angle = math.degrees(math.atan2(abs(other), abs(own)))
        return Moments(math.hypot(own, other), self._moments_of_shape(at_nodes), angle)

    def _moments_of_shape(self, at_nodes: Array) -> list[float]:
        """The moments in the plane of the loads, from a row for each node with its moments about both axes."""
        return (at_nodes @ [plane.sign * plane.share for plane in self.planes]).tolist()

    def creep_beyond_linear(self) -> float:
        """The mean over all concrete in compression, each fibre weighted by the work that its creep does."""
        section, strips = self.section, self.case.frame.strips
        axial, *curvatures = np.reshape(self._section_deformations(), (3 * len(self._elements), -1, 1)).swapaxes(0, 1)
        lengths, work, raised = np.outer(np.diff(self._heights), [1, 4, 1]).reshape(-1, 1), 0.0, 0.0
        for fibres in cells(section, strips) if self.spatial else section.fibres(strips):
            if (law := fibres.material).creeps:
                strain = curvatures[0] * fibres.y - axial - (curvatures[1] * fibres.x if self.spatial else 0)
                stress, strength = np.maximum(law.stress(strain), 0), getattr(law, "K", 1) * section.fc
                each = lengths * fibres.area * stress**2
                work += each.sum()
                raised += (each * beyond_linear(self._strength_kept * stress / strength)).sum()
        return float(raised / work) if work else 1.0

    def heading(self, change: Array) -> float | None:
        # An imperfection weakens a column by the work that gravity does on it as the column gives way.
        if not self.spatial:
            return None
        work = []
        for plane, offsets in zip(self.planes, self._imperfections, strict=True):
            slopes = np.diff(offsets) / np.diff(self._heights)
            weights = zip(self._nodes, np.append(0, slopes) - np.append(slopes, 0), strict=True)
            work.append(abs(self._row(*((node, plane.along, weight) for node, weight in weights)) @ change))
        return math.degrees(math.atan2(work[1], work[0]))

    @property
    def _imperfections(self) -> list[list[float]]:
        """The offsets that each principal plane would have, if the imperfections lay wholly in it."""
        return [self.model.offsets] * 2

    @cached_property
    def _sideways(self) -> Array:
        return np.array(
            [self._row(*((node, plane.along, plane.share) for plane in self.planes)) for node in self._nodes]
        )

    @cached_property
    def _upwards(self) -> Array:
        return np.array([self._row((node, Y, 1.0)) for node in self._nodes])

    def deflection(self, u: Array) -> float:
        sideways = (self._sideways @ u).tolist()
        return sideways[-1] if self.case.frame.sway else max(sideways, key=abs)

    def shape(self, u: Array, moments: ArrayLike) -> Array:
        turn = math.radians((self.model.bow_angle or 0) - (self.case.frame.angle or 0))
        offsets = math.cos(turn) * np.array(self.model.offsets)
        return np.array([self._heights + self._upwards @ u, offsets, self._sideways @ u, moments])


class TwoWayRig(FrameRig):
    """A column with a frame of its own in each principal plane.

    Its shape has the nodes of the frame about the section's own axis, and then those of the frame about the other.
    """

    model: TwoWayModel
    model_of = staticmethod(two_way_model)

    @property
    def _imperfections(self) -> list[list[float]]:
        return self.model.imperfections

    def _moments_of_shape(self, at_nodes: Array) -> list[float]:
        each = zip(at_nodes.T, self.planes, self.model.span_tops, strict=True)
        return np.concatenate([plane.sign * moments[:top] for moments, plane, top in each]).tolist()

    def shape(self, u: Array, moments: ArrayLike) -> Array:
        heights, parts = self._heights + self._upwards @ u, []
        for bow, offsets, top in zip(
            planes(self.model.bow_angle), self._imperfections, self.model.span_tops, strict=True
        ):
            deflections = [self._row((node, bow.along, 1.0)) @ u for node in self._nodes]
            parts.append(np.array([heights, bow.share * np.array(offsets), deflections])[:, :top])
        return np.vstack([np.hstack(parts), moments])
