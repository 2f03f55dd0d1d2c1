"""Bare I shapes. The web lies along the depth."""

from collections.abc import Iterator
from dataclasses import dataclass

import shapely

from sidesway.models.geometry import Shape, rectangle
from sidesway.models.materials import HotRolledSteel, Material
from sidesway.models.sections.form import Form
from sidesway.models.sections.section import Part, Problem, Section, reaches

FLANGE_SECTORS = 10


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
        return (rectangle(self.bf, self.d) - rectangle(2 * self.bf, self.dw)) | rectangle(self.tw, self.d)

    def geometry_problems(self) -> Iterator[Problem]:
        if reaches(2 * self.tf, self.d):
            yield "tf", "the flanges fill the whole depth"
        if reaches(self.tw, self.bf):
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
