"""Round and rectangular steel tubes, hollow or filled with concrete."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, Literal, Self

import shapely

from sidesway.models.errors import Invalid
from sidesway.models.geometry import Shape, disc, rectangle, rounded_rectangle
from sidesway.models.materials import ColdFormedSteel, HotRolledSteel, Material, corner_Fy
from sidesway.models.sections.form import BarZone, Form
from sidesway.models.sections.reinforcement import Bar, bar_parts, bar_problems
from sidesway.models.sections.section import Part, Problem, Section, reaches
from sidesway.models.units import MM

HOT = "hot-finished"
ROUND_CHOICES = {"finish": ("cold-formed", HOT)}
RECTANGULAR_CHOICES = ROUND_CHOICES | {"corners": ("rounded", "square", HOT, "en10219")}


@dataclass(frozen=True, kw_only=True)
class Tube(Section):
    """`t` is the design thickness. Bars lie in the fill, and the tube alone confines it."""

    t: float
    bars: tuple[Bar, ...] = ()
    finish: Literal["cold-formed", "hot-finished"] = "cold-formed"

    @property
    def hot_finished(self) -> bool:
        return self.finish == HOT

    def wall_law(self) -> Material:
        """Heat leaves a hot-finished tube (EN 10210) almost free of residual stress, so it yields sharply."""
        return (HotRolledSteel if self.hot_finished else ColdFormedSteel)(self.Fy, E=self.Es, **self.hardening)

    @property
    def inside(self) -> Shape:
        raise NotImplementedError

    @property
    def width_over_t(self) -> float:
        """The width over the thickness of the most slender wall, as AISC measures it."""
        raise NotImplementedError

    def wall_parts(self) -> list[Part]:
        raise NotImplementedError

    def wall_problems(self) -> Iterator[Problem]:
        raise NotImplementedError

    def core_law(self) -> Material:
        return self.concrete()

    def wall_slenderness(self, flexure: bool = True) -> float:
        """Over AISC 360's limit for a compact wall (Tables I1.1a and b) or, if hollow, Tables B4.1a and b."""
        q = self.Es / self.Fy
        if self.round:
            in_flexure, in_compression = (0.09, 0.15) if self.filled else (0.07, 0.11)
        else:
            in_flexure, in_compression = (2.26, 2.26) if self.filled else (1.12, 1.40)
        return self.width_over_t / ((in_flexure if flexure else in_compression) * (q if self.round else q**0.5))

    @property
    def compact(self) -> bool:
        return self.wall_slenderness() <= 1

    def geometry_problems(self) -> Iterator[Problem]:
        yield from (faults := list(self.wall_problems()))
        if self.bars and not faults:
            yield from bar_problems(self.bars, self.inside, None, about_y=self.axis == "weak")

    def build_parts(self) -> list[Part]:
        parts = self.wall_parts()
        if self.filled:
            core = self.inside - shapely.union_all([bar.shape for bar in self.bars]) if self.bars else self.inside
            parts += [Part("concrete", "core", self.core_law(), core), *bar_parts(self.bars, self)]
        return parts


@dataclass(frozen=True, kw_only=True)
class RoundTube(Tube):
    """A round tube whose outside diameter is `D`."""

    type = "chs"
    words = "hollow round tubes"
    form = Form("round", stresses=("Fy",), choices=ROUND_CHOICES)

    D: float

    @property
    def round(self) -> bool:
        return True

    @property
    def inside(self) -> Shape:
        return disc(self.D - 2 * self.t)

    @property
    def width_over_t(self) -> float:
        return self.D / self.t

    def wall_problems(self) -> Iterator[Problem]:
        if reaches(self.t, self.D / 2):
            yield "t", "the wall is as thick as the radius or thicker"

    def wall_parts(self) -> list[Part]:
        return [Part("steel", "tube", self.wall_law(), disc(self.D) - self.inside)]


@dataclass(frozen=True, kw_only=True)
class CCFT(RoundTube):
    type = "ccft"
    words = "filled round tubes"
    form = Form("round", stresses=("Fy", "fc"), choices=ROUND_CHOICES, bars="untied")
    filled = True
    C2 = 0.95

    @property
    def bar_zone(self) -> BarZone:
        return BarZone(self.D - 2 * self.t, self.D - 2 * self.t, circular=True)

    def core_law(self) -> Material:
        hoop_stress = max(0.138 - 0.00174 * self.D / self.t, 0) * self.Fy
        fl = 2 * hoop_stress / (self.D / self.t - 2)
        return self.concrete(fl, fl)


@dataclass(frozen=True, kw_only=True)
class RectangularTube(Tube):
    """`H` is the depth in strong-axis bending and `B` in weak-axis bending.

    Cold-formed corners have radii t and 2t and are work-hardened. Without `Fu`, Fu/Fy is the benchmark's 58/46.
    With "en10219" they have that standard's radii, which are larger for a wall of over 6 mm.
    Hot-finished corners have the radii t and 1.5t of EN 10210-2, and are as strong as the flats.
    """

    type = "rhs"
    words = "hollow rectangular tubes"
    form = Form("rectangular", stresses=("Fy",), choices=RECTANGULAR_CHOICES)

    H: float
    B: float
    corners: Literal["rounded", "square", "en10219"] = "rounded"
    compressed: tuple[float, float] = (1.0, 1.0)
    """The shares of a flange's and of a web's width that are in compression, for laws with local buckling."""

    @classmethod
    def from_form(cls, **fields: Any) -> Self:
        if fields.get("corners") == HOT:
            fields |= {"corners": "rounded", "finish": HOT}
        if fields.get("finish") == HOT and fields.get("corners", "rounded") != "rounded":
            raise Invalid(("corners", f"a hot-finished tube has corners of its own, and not {fields['corners']} ones"))
        return cls(**fields)

    @property
    def inner_radius(self) -> float:
        if self.corners == "en10219":
            return self.t * (1 if reaches(6 * MM, self.t) else 1.5 if reaches(10 * MM, self.t) else 2)
        return self.t if self.corners == "rounded" else 0.0

    @property
    def outer_radius(self) -> float:
        return self.inner_radius and self.inner_radius + self.t * (0.5 if self.hot_finished else 1)

    @property
    def inside(self) -> Shape:
        return rounded_rectangle(self.B - 2 * self.t, self.H - 2 * self.t, self.inner_radius)

    @property
    def flats_over_t(self) -> tuple[float, float]:
        """The flat width over the thickness, for the flanges and then for the webs."""
        along_B, along_H = (side / self.t - (2 if self.corners == "square" else 3) for side in (self.B, self.H))
        return (along_B, along_H) if self.axis == "strong" else (along_H, along_B)

    @property
    def width_over_t(self) -> float:
        return max(self.flats_over_t)

    def wall_problems(self) -> Iterator[Problem]:
        if reaches(2 * self.t, min(self.H, self.B)):
            yield "t", "the wall is as thick as half the tube or thicker"
        elif reaches(2 * (self.t + self.inner_radius), min(self.H, self.B)):
            corners = f"corners of radius {self.outer_radius / self.t:g}t"
            yield "t", f"{corners} do not fit in the tube; for a welded box give corners = square"

    def wall_parts(self) -> list[Part]:
        radius = self.outer_radius
        tube = rounded_rectangle(self.B, self.H, radius) - self.inside
        if not radius:
            return [Part("steel", "flats", self.wall_law(), tube)]
        flats = rectangle(2 * self.B, self.H - 2 * radius) | rectangle(self.B - 2 * radius, 2 * self.H)
        if self.hot_finished:
            law = self.wall_law()
            return [Part("steel", "flats", law, tube & flats), Part("steel", "corners", law, tube - flats)]
        # As in the benchmark, Fu acts here through the corners alone.
        raised = corner_Fy(self.Fy, self.Fu or self.Fy * 58 / 46, self.inner_radius / self.t)
        return [
            Part("steel", "flats", ColdFormedSteel(self.Fy, E=self.Es), tube & flats),
            Part("steel", "corners", ColdFormedSteel(raised, E=self.Es), tube - flats),
        ]


@dataclass(frozen=True, kw_only=True)
class RCFT(RectangularTube):
    type = "rcft"
    words = "filled rectangular tubes"
    form = Form("rectangular", stresses=("Fy", "fc"), choices=RECTANGULAR_CHOICES, bars="untied")
    filled = True

    @property
    def bar_zone(self) -> BarZone:
        return BarZone(self.B - 2 * self.t, self.H - 2 * self.t)


TYPES = (CCFT, RCFT, RoundTube, RectangularTube)
