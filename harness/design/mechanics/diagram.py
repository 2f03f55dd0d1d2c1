"""Beam-column interaction diagrams (the paper's Curve 3) as straight lines between knots."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

import numpy as np

from sidesway.design.mechanics.columns import Columns
from sidesway.models.units import Array

MOST_CORNERS = 16


@dataclass(frozen=True)
class Diagram:
    """A row of knots for each case, with P rising from zero."""

    P: Array
    M: Array

    @classmethod
    def of(cls, *knots: tuple[Array | float, Array | float]) -> "Diagram":
        values = np.broadcast_arrays(*(value for knot in knots for value in knot))
        return cls(np.hstack(values[::2]), np.hstack(values[1::2]))

    def at_corners(self, values: Array) -> Array:
        """P or M at the inner knots or, where many knots stand for a curve, at its greatest moment."""
        if self.P.shape[1] <= MOST_CORNERS:
            return values[:, 1:-1]
        return np.take_along_axis(values, self.M.argmax(axis=1)[:, None], axis=1)

    @property
    def corners(self) -> Array:
        return self.at_corners(self.P)

    def moment(self, P: Array) -> Array:
        """The strength at each axial load up to the last knot's."""
        upper = np.clip((P[:, :, None] > self.P[:, None, :]).sum(axis=2), 1, self.P.shape[1] - 1)
        P0, P1, M0, M1 = (np.take_along_axis(v, i, axis=1) for v in (self.P, self.M) for i in (upper - 1, upper))
        # Two knots may be at one load, where a diagram is cut off at its top or has a step at its foot.
        return M0 + (M1 - M0) * (P - P0) / np.where(P1 > P0, P1 - P0, np.inf)

    def scaled(self, P: Array | float, M: Array | float) -> "Diagram":
        return Diagram(P * self.P, M * self.M)

    def where(self, condition: np.ndarray, other: "Diagram") -> "Diagram":
        """This diagram for the cases that meet the condition, and the other for the rest."""
        knots = max(self.P.shape[1], other.P.shape[1])
        P, M, other_P, other_M = (
            np.pad(v, ((0, 0), (0, knots - v.shape[1])), mode="edge") for v in (self.P, self.M, other.P, other.M)
        )
        return Diagram(np.where(condition, P, other_P), np.where(condition, M, other_M))


@dataclass(frozen=True)
class Member:
    """What a diagram is drawn for."""

    c: Columns
    chi: Callable[[Array], Array]
    """Pn / Pno for a given Pno, by the method's stiffness, K and column curve."""
    steel_Pe: Array
    """The Euler load of the bare steel."""
    phi_c: Array
    phi_b: Array | float
    steel_phi_c: float


Biaxial = Callable[[Columns, bool, Array, Array, Array], Array]
"""How much of the strength is used, at most 1 where that is permitted.

It takes the columns, whether strength is available, P over its greatest value, and each moment over the diagram's.
"""


def moments_add(c: Columns, available: bool, p: Array, own: Array, other: Array) -> Array:
    """AISC 360 §H1.1, Eq. I5-1 and the Commentary's A-C-B all come to this."""
    return own + other


@dataclass(frozen=True)
class Interaction:
    """A code's way to draw the diagram."""

    basis: str
    """What its strength in bending is based on, in words."""
    nominal: Callable[[Member], Diagram]
    available: Callable[[Member], Diagram] | None = None
    """Where that is not just the nominal diagram times the method's φc and φb."""
    idle: tuple[str, ...] = ()
    """The fields of a method that it takes no notice of."""
    biaxial: Biaxial | None = None
    concentric: Callable[[Columns], Array] | None = None
    """The share of the diagram's greatest load that a column without any moment may take, by a buckling curve."""
    partial_factors: Mapping[str, float] = field(default_factory=dict)
    """By their symbols, where these divide the strengths of the materials in place of a φ."""

    def factored(self, member: Member) -> Diagram:
        return self.available(member) if self.available else self.nominal(member).scaled(member.phi_c, member.phi_b)


NO_COLUMN_CURVE = ("K", "column_curve")
"""For a code that puts the length effect into the required moment."""
OWN_FACTORS = ("phi_c", "phi_b", "steel_phi_c")
