"""The benchmark's frames, and a case: one section in one frame."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Literal

from sidesway.models.sections.section import Problem, Section

CRACKED_COLUMN = 0.70
"""The share of Ec Ig that ACI 318 gives a column when it compares that with its beams (Table 6.6.3.1.1(a))."""


@dataclass(frozen=True, kw_only=True)
class Frame:
    """A sway column with end springs and a leaning column, or a pinned braced column with end moments M and βM.

    Exactly one of `length` (in), `slenderness` (λoe1g) and `L_over_r` is given. G = 0 is fixed and G = ∞ is pinned.
    Imperfections are fractions of the length.
    """

    id: str = ""
    type: Literal["sway", "braced"]
    length: float | None = None
    slenderness: float | None = None
    L_over_r: float | None = None
    G_top: float = math.inf
    G_bottom: float = math.inf
    gamma: float = 0.0
    beta: float = 1.0
    out_of_plumb: float = 1 / 500
    out_of_straightness: float = 1 / 1000
    elements: int = 6
    strips: int = 30
    angle: float | None = None
    """Degrees from the section's own plane of bending to the plane of the loads. Any value makes the case 3-D."""
    sustained: float = 0.0
    """The share of the gravity load that is held while the concrete creeps."""
    creep: float = 0.0
    """The concrete's final creep coefficient."""
    upside_down: bool = False
    """Whether a braced frame has M at its top and βM at its base. That matters only beside a frame `across` it."""
    K: float = 1.0
    """The effective length factor that a braced frame's length includes. Only codes read this and the next two."""
    least_beta: float = -1.0
    """An end moment ratio that a sway frame is known to have, which counts where it is worse than the frame's own."""
    gravity_only: bool = False
    """Whether a sway frame's moments come from gravity, so that no lateral load stands in for a notional one."""

    @property
    def sway(self) -> bool:
        return self.type == "sway"

    @property
    def redistributes(self) -> bool:
        """Whether the stiffer end can shed moment as it yields, so that M1 may exceed the section's strength."""
        return self.sway and self.G_top != self.G_bottom and math.isfinite(self.G_top + self.G_bottom)

    def problems(self) -> Iterator[Problem]:
        if sum(size is not None for size in (self.length, self.slenderness, self.L_over_r)) != 1:
            yield "length", "give exactly one of length, slenderness and L_over_r"
        if self.sway and math.isinf(self.G_top) and math.isinf(self.G_bottom):
            yield "G_top", "a sway frame that is pinned at both ends is a mechanism"
        needed = "out_of_plumb" if self.sway else "out_of_straightness"
        if getattr(self, needed) <= 0:
            yield needed, "must be above zero, or the frame has no limit point under gravity alone"
        if self.elements % 2:
            yield "elements", "must be even, so that there is a node at midheight"


@dataclass(frozen=True)
class Case:
    section: Section
    frame: Frame
    across: Frame | None = None
    """The frame about the section's other axis, where that is not `frame` again. It counts only with an `angle`."""

    @property
    def two_way(self) -> bool:
        """Whether each principal plane has a length, restraints and end moments of its own."""
        return self.across is not None and self.frame.angle is not None

    @property
    def planes(self) -> list["Case"]:
        """Of a two-way case, the plane case about the section's own axis and that about the other. Else itself."""
        if not self.two_way:
            return [self]
        return [Case(case.section, replace(case.frame, angle=None)) for case in (self, self.crosswise)]

    @property
    def L(self) -> float:
        section, frame = self.section, self.frame
        if frame.slenderness is not None:
            return frame.slenderness * math.pi * math.sqrt(section.EI_gross / section.squash_load(1.0))
        if frame.L_over_r is not None:
            return frame.L_over_r * math.sqrt(section.Ig / section.Ag)
        assert frame.length is not None
        return frame.length

    @property
    def creeps(self) -> bool:
        return self.frame.sustained * self.frame.creep * self.section.fc > 0

    @property
    def crosswise(self) -> "Case":
        """The same column, bent about its other axis."""
        if self.across is None:
            return self.with_section(self.section.crosswise)
        return Case(self.section.crosswise, replace(self.across, angle=self.frame.angle), self.frame)

    def with_section(self, section: Section) -> "Case":
        """The case with another section, at the same length."""
        return Case(section, replace(self.frame, length=self.L, slenderness=None, L_over_r=None), self.across)

    @property
    def depth(self) -> float:
        """Of the section, in the plane of the loads. Between its two axes it is that of the inscribed ellipse."""
        own, other = shares(self.frame.angle or 0.0)
        return 1 / math.hypot(own / self.section.depth, other / self.section.geometry.width)

    def spring(self, G: float) -> float:
        """Rotational stiffness 6 EIg / (G L) of an end spring."""
        return 6 * self.section.EI_gross / (G * self.L) if G > 0 else math.inf

    @property
    def lever(self) -> float:
        """The largest first-order moment of a sway frame per unit lateral load, at gross stiffness."""
        G_top, G_bottom = self.frame.G_top, self.frame.G_bottom
        if math.isinf(G_top) or math.isinf(G_bottom):
            return self.L
        return self.L * (3 + max(G_top, G_bottom)) / (6 + G_top + G_bottom)


def shares(angle: float) -> tuple[float, float]:
    """Of a moment about the section's own axis and about the other. Exactly zero where one has none."""
    return round(math.cos(math.radians(angle)), 15), round(math.sin(math.radians(angle)), 15)
