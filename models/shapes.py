"""Sections around an I shape: bare, fully encased and partially encased. The web lies along H."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
import shapely

from sidesway.models.geometry import Shape, rectangle, turned
from sidesway.models.materials import HotRolledSteel, Material, Popovics, SpallingCover, confinement_K
from sidesway.models.reinforcement import Bar, Ties, bar_parts, bar_problems, tie_pressures, tie_problems
from sidesway.models.section import Part, Problem, Section

FLANGE_SECTORS = 10


@dataclass(frozen=True, kw_only=True)
class Steel(Section):
    """A bare I shape of three plates, with the Lehigh residual stress pattern."""

    type = "steel"

    d: float
    bf: float
    tf: float
    tw: float

    @property
    def family(self) -> str:
        return self.type.upper() + self.axis[0]

    @property
    def dw(self) -> float:
        return self.d - 2 * self.tf

    @property
    def outline(self) -> Shape:
        return (rectangle(self.bf, self.d) - rectangle(2 * self.bf, self.dw)) | rectangle(self.tw, self.d)

    def problems(self) -> Iterator[Problem]:
        yield from super().problems()
        if self.dw <= 0:
            yield "tf", "the flanges fill the whole depth"
        if self.tw >= self.bf:
            yield "tw", "the web is as wide as the flanges or wider"

    def flange_parts(self, laws: list[Material]) -> list[Part]:
        """Both flanges in equal sectors, with one law for each from the web outwards."""
        width, y = self.bf / 2 / len(laws), (self.d - self.tf) / 2
        parts = []
        for sector, law in enumerate(laws):
            x = (sector + 0.5) * width
            plates = [rectangle(width, self.tf, sx * x, sy * y) for sx in (-1, 1) for sy in (-1, 1)]
            parts.append(Part("steel", "flanges", law, shapely.union_all(plates)))
        return parts

    def steel_parts(self) -> list[Part]:
        at_tips = 0.3 * self.Fy
        at_web = -at_tips * self.bf * self.tf / (self.bf * self.tf + self.tw * self.dw)
        residuals = [at_web + (at_tips - at_web) * (i + 0.5) / FLANGE_SECTORS for i in range(FLANGE_SECTORS)]
        web = Part("steel", "web", HotRolledSteel(self.Fy, at_web), rectangle(self.tw, self.dw))
        return [web, *self.flange_parts([HotRolledSteel(self.Fy, residual) for residual in residuals])]

    def encasement_parts(self) -> list[Part]:
        return []

    def build_parts(self) -> list[Part]:
        parts = self.steel_parts() + self.encasement_parts()
        return parts if self.axis == "strong" else [replace(part, shape=turned(part.shape)) for part in parts]


@dataclass(frozen=True, kw_only=True)
class Encased(Steel):
    """What full and partial encasement share: bars, and concrete confined by the flanges."""

    bars: tuple[Bar, ...] = ()

    @property
    def envelope(self) -> Shape:
        raise NotImplementedError

    def problems(self) -> Iterator[Problem]:
        yield from super().problems()
        if self.dw > 0:
            yield from bar_problems(self.bars, self.envelope, self.outline, about_y=self.axis == "weak")

    @property
    def flange_pressure(self) -> float:
        """The uniform pressure that first yields a flange outstand as a cantilever."""
        return self.tf**2 * self.Fy / (3 * ((self.bf - self.tw) / 2) ** 2)

    def concrete_shapes(self) -> tuple[Shape, Shape]:
        """The concrete inside the parabolas through the flange tips, and the rest of it."""
        apex = max(self.bf / 2 - self.dw / 4, self.tw / 2)
        height = np.linspace(-1, 1, 49)
        side = np.column_stack([apex + (self.bf / 2 - apex) * height**2, height * self.dw / 2])
        arches = shapely.Polygon(np.concatenate([side, -side]))
        concrete = self.envelope - shapely.union_all([self.outline, *(bar.shape for bar in self.bars)])
        return concrete & arches, concrete - arches


@dataclass(frozen=True, kw_only=True)
class SRC(Encased):
    """An I shape encased in an H × B rectangle. Without ties, all concrete outside the flanges is cover."""

    type = "src"

    H: float
    B: float
    ties: Ties | None = None

    @property
    def envelope(self) -> Shape:
        return rectangle(self.B, self.H)

    def problems(self) -> Iterator[Problem]:
        yield from super().problems()
        yield from tie_problems(self.ties, min(self.B, self.H))
        if self.d > self.H:
            yield "H", "the steel shape is deeper than the concrete"
        if self.bf > self.B:
            yield "B", "the steel shape is wider than the concrete"

    def concrete_laws(self) -> tuple[Material, Material, Material]:
        """Of the cover, the concrete inside the ties, and the concrete between the flanges."""
        fl1, fl2 = tie_pressures(self.ties, self.bars, self.B, self.H) if self.ties else (0.0, 0.0)
        return (
            SpallingCover(self.fc),
            Popovics(self.fc, confinement_K(self.fc, fl1, fl2)),
            Popovics(self.fc, confinement_K(self.fc, fl1, fl2 + self.flange_pressure)),
        )

    def encasement_parts(self) -> list[Part]:
        between_flanges, rest = self.concrete_shapes()
        core = rectangle(self.B - 2 * self.ties.inset, self.H - 2 * self.ties.inset) if self.ties else shapely.Polygon()
        cover_law, core_law, flange_law = self.concrete_laws()
        return [
            *bar_parts(self.bars, self.Fyr),
            Part("concrete", "cover", cover_law, rest - core),
            Part("concrete", "inside ties", core_law, rest & core),
            Part("concrete", "between flanges", flange_law, between_flanges),
        ]


@dataclass(frozen=True, kw_only=True)
class PEC(Encased):
    """An I shape with concrete between its flanges only. Concrete outside the parabolas spalls like cover."""

    type = "pec"

    @property
    def envelope(self) -> Shape:
        return rectangle(self.bf, self.d)

    def encasement_parts(self) -> list[Part]:
        between_flanges, rest = self.concrete_shapes()
        confined = Popovics(self.fc, confinement_K(self.fc, 0.0, self.flange_pressure))
        return [
            *bar_parts(self.bars, self.Fyr),
            Part("concrete", "cover", SpallingCover(self.fc), rest),
            Part("concrete", "between flanges", confined, between_flanges),
        ]
