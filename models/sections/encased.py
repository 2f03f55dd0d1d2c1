"""I shapes that are fully or partially encased. The web lies along H."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import shapely

from sidesway.models.geometry import Shape, rectangle
from sidesway.models.materials import Material
from sidesway.models.sections.form import BarZone, Form
from sidesway.models.sections.reinforcement import Bar, Ties, bar_parts, bar_problems, tie_pressures, tie_problems
from sidesway.models.sections.section import Part, Problem, reaches
from sidesway.models.sections.steel import Steel


@lru_cache(maxsize=256)
def _concrete_shapes(
    envelope: Shape, steel: Shape, bars: tuple[Bar, ...], bf: float, dw: float, tw: float
) -> tuple[Shape, Shape]:
    apex, height = max(bf / 2 - dw / 4, tw / 2), np.linspace(-1, 1, 49)
    side = np.column_stack([apex + (bf / 2 - apex) * height**2, height * dw / 2])
    arches = shapely.Polygon(np.concatenate([side, -side]))
    concrete = envelope - shapely.union_all([steel, *(bar.shape for bar in bars)])
    return concrete & arches, concrete - arches


@dataclass(frozen=True, kw_only=True)
class Encased(Steel):
    """What full and partial encasement share: bars, and concrete confined by the flanges."""

    bars: tuple[Bar, ...] = ()

    @property
    def envelope(self) -> Shape:
        raise NotImplementedError

    def geometry_problems(self) -> Iterator[Problem]:
        yield from super().geometry_problems()
        if self.dw > 0:
            yield from bar_problems(self.bars, self.envelope, self.outline, about_y=self.axis == "weak")

    @property
    def flange_pressure(self) -> float:
        """The uniform pressure that first yields a flange outstand as a cantilever."""
        return self.tf**2 * self.Fy / (3 * ((self.bf - self.tw) / 2) ** 2)

    def concrete_shapes(self) -> tuple[Shape, Shape]:
        """The concrete inside the parabolas through the flange tips, and the rest of it."""
        return _concrete_shapes(self.envelope, self.outline, self.bars, self.bf, self.dw, self.tw)


@dataclass(frozen=True, kw_only=True)
class SRC(Encased):
    """An I shape encased in an H × B rectangle. Without ties, all concrete outside the flanges is cover."""

    type = "src"
    words = "encased shapes"
    form = Form("I", lengths=("H", "B"), stresses=("Fy", "fc"), bars="tied")

    H: float
    B: float
    ties: Ties | None = None

    @property
    def bar_zone(self) -> BarZone:
        return BarZone(self.B, self.H)

    @property
    def envelope(self) -> Shape:
        return rectangle(self.B, self.H)

    def geometry_problems(self) -> Iterator[Problem]:
        yield from super().geometry_problems()
        yield from tie_problems(self.ties, min(self.B, self.H))
        if not reaches(self.H, self.d):
            yield "H", "the steel shape is deeper than the concrete"
        if not reaches(self.B, self.bf):
            yield "B", "the steel shape is wider than the concrete"

    def concrete_laws(self) -> tuple[Material, Material, Material]:
        """Of the cover, the concrete inside the ties, and the concrete between the flanges."""
        fl1, fl2 = tie_pressures(self.ties, self.bars, self.B, self.H) if self.ties else (0.0, 0.0)
        return (
            self.cover,
            self.concrete(fl1, fl2),
            self.concrete(fl1, fl2 + self.flange_pressure),
        )

    def encasement_parts(self) -> list[Part]:
        between_flanges, rest = self.concrete_shapes()
        core = rectangle(self.B - 2 * self.ties.inset, self.H - 2 * self.ties.inset) if self.ties else shapely.Polygon()
        cover_law, core_law, flange_law = self.concrete_laws()
        return [
            *bar_parts(self.bars, self),
            Part("concrete", "cover", cover_law, rest - core),
            Part("concrete", "inside ties", core_law, rest & core),
            Part("concrete", "between flanges", flange_law, between_flanges),
        ]


@dataclass(frozen=True, kw_only=True)
class PEC(Encased):
    """An I shape with concrete between its flanges only. Concrete outside the parabolas spalls like cover."""

    type = "pec"
    words = "partially encased shapes"
    form = Form("I", stresses=("Fy", "fc"), bars="untied")

    @property
    def bar_zone(self) -> BarZone:
        return BarZone(self.bf, self.dw)

    @property
    def envelope(self) -> Shape:
        return rectangle(self.bf, self.d)

    def encasement_parts(self) -> list[Part]:
        between_flanges, rest = self.concrete_shapes()
        confined = self.concrete(0.0, self.flange_pressure)
        return [
            *bar_parts(self.bars, self),
            Part("concrete", "cover", self.cover, rest),
            Part("concrete", "between flanges", confined, between_flanges),
        ]


TYPES = (SRC, PEC)
