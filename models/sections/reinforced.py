"""Reinforced concrete sections."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, Self

import shapely

from sidesway.models.errors import Invalid
from sidesway.models.geometry import Shape, disc, rectangle
from sidesway.models.sections.form import BarZone, Form
from sidesway.models.sections.reinforcement import (
    Bar,
    Ties,
    bar_parts,
    bar_problems,
    hoop_pressure,
    tie_pressures,
    tie_problems,
)
from sidesway.models.sections.section import Part, Problem, Section


@dataclass(frozen=True, kw_only=True)
class RC(Section):
    """An H × B rectangle, or with `circular` a circle of diameter H = B. Without ties it is all cover."""

    type = "rc"
    words = "reinforced concrete columns"
    form = Form(lengths=("H", "B", "D"), stresses=("fc",), optional=("H", "B", "D"), bars="tied")

    H: float
    B: float
    circular: bool = False
    bars: tuple[Bar, ...] = ()
    ties: Ties | None = None

    @classmethod
    def from_form(cls, **fields: Any) -> Self:
        if (given := fields.keys() & {"H", "B", "D"}) == {"D"}:
            D = fields.pop("D")
            return cls(H=D, B=D, circular=True, **fields)
        if given != {"H", "B"}:
            raise Invalid(("H", "give either H and B, or the diameter D"))
        return cls(**fields)

    @property
    def bar_zone(self) -> BarZone:
        return BarZone(self.B, self.H, self.circular)

    @property
    def round(self) -> bool:
        return self.circular

    @property
    def dimensions(self) -> dict[str, float]:
        return {"D": self.H} if self.circular else super().dimensions

    def outline(self, inset: float = 0.0) -> Shape:
        return disc(self.H - 2 * inset) if self.circular else rectangle(self.B - 2 * inset, self.H - 2 * inset)

    def geometry_problems(self) -> Iterator[Problem]:
        yield from tie_problems(self.ties, min(self.B, self.H))
        yield from bar_problems(self.bars, self.outline(), None, about_y=self.axis == "weak")
        if len({round(bar.y if self.axis == "strong" else bar.x, 6) for bar in self.bars}) < 2:
            yield "bars", "a reinforced concrete column needs bars on both sides of the bending axis"

    def build_parts(self) -> list[Part]:
        concrete = self.outline() - shapely.union_all([bar.shape for bar in self.bars])
        parts = bar_parts(self.bars, self)
        if self.ties:
            if self.circular:
                fl1 = fl2 = hoop_pressure(self.ties, self.bars, self.H)
            else:
                fl1, fl2 = tie_pressures(self.ties, self.bars, self.B, self.H)
            core = self.outline(self.ties.inset)
            confined = self.concrete(fl1, fl2)
            parts.append(Part("concrete", "inside ties", confined, concrete & core))
            concrete -= core
        parts.append(Part("concrete", "cover", self.cover, concrete))
        return parts


TYPES = (RC,)
