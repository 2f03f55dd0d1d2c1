"""Bare I shapes. The web lies along the depth."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache

import shapely

from sidesway.models.geometry import Shape, rectangle
from sidesway.models.materials import HotRolledSteel, Material
from sidesway.models.sections.form import Form
from sidesway.models.sections.section import Part, Problem, Section, reaches

FLANGE_SECTORS = 10


@lru_cache(maxsize=256)
def _outline(d: float, bf: float, dw: float, tw: float) -> Shape:
    return (rectangle(bf, d) - rectangle(2 * bf, dw)) | rectangle(tw, d)


@lru_cache(maxsize=256)
def _flange_sectors(d: float, bf: float, tf: float, count: int) -> list[Shape]:
    width, y, corners = bf / 2 / count, (d - tf) / 2, [(sx, sy) for sx in (-1, 1) for sy in (-1, 1)]
    middles = [(sector + 0.5) * width for sector in range(count)]
    return [shapely.union_all([rectangle(width, tf, sx * x, sy * y) for sx, sy in corners]) for x in middles]


@dataclass(frozen=True, kw_only=True)
class Steel(Section):
    """A bare I shape of three plates, with the Lehigh residual stress pattern."""

    type = "steel"
    words = "bare I shapes"
    form = Form("I", stresses=("Fy",))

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
        return _outline(self.d, self.bf, self.dw, self.tw)

    def geometry_problems(self) -> Iterator[Problem]:
        if reaches(2 * self.tf, self.d):
            yield "tf", "the flanges fill the whole depth"
        if reaches(self.tw, self.bf):
            yield "tw", "the web is as wide as the flanges or wider"

    def flange_parts(self, laws: list[Material]) -> list[Part]:
        """Both flanges in equal sectors, with one law for each from the web outwards."""
        sectors = _flange_sectors(self.d, self.bf, self.tf, len(laws))
        return [Part("steel", "flanges", law, shape) for law, shape in zip(laws, sectors, strict=True)]

    def _law(self, residual: float) -> Material:
        return HotRolledSteel(self.Fy, residual, E=self.Es, **self.hardening)

    def steel_parts(self) -> list[Part]:
        at_tips = 0.3 * self.Fy
        at_web = -at_tips * self.bf * self.tf / (self.bf * self.tf + self.tw * self.dw)
        residuals = [at_web + (at_tips - at_web) * (i + 0.5) / FLANGE_SECTORS for i in range(FLANGE_SECTORS)]
        web = Part("steel", "web", self._law(at_web), rectangle(self.tw, self.dw))
        return [web, *self.flange_parts([self._law(residual) for residual in residuals])]

    def encasement_parts(self) -> list[Part]:
        return []

    def build_parts(self) -> list[Part]:
        return self.steel_parts() + self.encasement_parts()


TYPES = (Steel,)
