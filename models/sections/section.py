"""A section is geometry with materials. Its fibres and elastic properties derive from that."""

import itertools
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import Any, ClassVar, Literal, Self

import numpy as np
import shapely

from sidesway.models import materials
from sidesway.models.geometry import KEPT_SHAPES, Profile, Shape, profile_of, turned
from sidesway.models.laws import laws_of, under_load
from sidesway.models.materials import ES, FC_LIMIT, Material, Popovics, SpallingCover, confinement_K, hardening_to
from sidesway.models.sections.faults import faults_of_parts
from sidesway.models.sections.form import BarZone, Form
from sidesway.models.units import MPA, Array

KEPT_GEOMETRIES = 4096
"""Each rule of a code goes through all of a run's sections in turn, and a search has thousands of them."""
Role = Literal["steel", "bars", "concrete"]
Axis = Literal["strong", "weak"]
Problem = tuple[str, str]
"""A field's name and what is wrong with it."""


def reaches(size: float, limit: float) -> bool:
    """At least the limit, or short of it only by the rounding of a change of units."""
    return size >= limit * (1 - 1e-6)


@dataclass(frozen=True)
class Part:
    role: Role
    label: str
    material: Material
    shape: Shape


@dataclass(frozen=True)
class Fibres:
    """All fibres of one material."""

    material: Material
    y: Array
    area: Array
    x: Array | None = None
    """Only for bending about both axes."""


@dataclass(frozen=True, kw_only=True)
class Section:
    """Base of every section type. Lengths are in inches and stresses in ksi."""

    type: ClassVar[str]
    form: ClassVar[Form]
    words: ClassVar[str]
    """What several of them are called in a sentence."""
    filled: ClassVar[bool] = False
    C2: ClassVar[float] = 0.85
    """Concrete stress over f'c in the plastic stress distribution (AISC 360-16 §I1.2a)."""

    id: str = ""
    Fy: float = 0.0
    Fyr: float = 0.0
    fc: float = 0.0
    axis: Axis = "strong"
    Es: float = ES
    """The modulus of the shape or tube, and of the bars."""
    Ec_measured: float | None = None
    Fu: float | None = None
    """The tensile strength of the shape or tube."""
    model: str = "benchmark"
    """Whose material laws it has."""
    ft: float | None = None
    """The concrete's tensile strength, for a model that has tension. None leaves it to the model."""

    def __init_subclass__(cls) -> None:
        if "type" in vars(cls) and "words" not in vars(cls):
            cls.words = f"{cls.type} sections"

    @classmethod
    def from_form(cls, **fields: Any) -> Self:
        """From the fields of `form`, still without bars. Raises Invalid where they do not go together."""
        return cls(**fields)

    @property
    def bar_zone(self) -> BarZone:
        raise NotImplementedError

    def build_parts(self) -> list[Part]:
        """Parts that do not overlap, centred on the origin, as they lie for strong-axis bending about the x axis.

        They take no notice of `axis`: `geometry` turns them for the weak one.
        """
        raise NotImplementedError

    def geometry_problems(self) -> Iterator[Problem]:
        """Found by building the parts. A type may check its dimensions instead, which is faster and names the field."""
        fields = ", ".join(self.form.dimensions)
        return ((fields, cause) for cause in faults_of_parts(self.build_parts))

    def problems(self) -> Iterator[Problem]:
        """What makes this section impossible to build or analyse."""
        if self.fc > FC_LIMIT:
            in_ksi = f"{self.fc:.3g} ksi against {FC_LIMIT:.3g}"
            yield "fc", f"{self.fc / MPA:.0f} MPa is beyond the concrete law's {FC_LIMIT / MPA:.0f} ({in_ksi})"
        if self.Fu is not None and self.Fu < self.Fy:
            yield "Fu", "the tensile strength is below the yield stress"
        if self.ft and self.ft > self.fc / 4:
            yield "ft", "is over a quarter of f'c, which no concrete's tensile strength is; check its unit"
        if not 0.3 * ES < self.Es < 2 * ES:
            yield "Es", "is not a modulus of steel, about 200 GPa or 29,000 ksi; check its unit"
        if self.fc and not 0.2 < self.Ec / materials.Ec(self.fc) < 3:
            usual = materials.Ec(self.fc)
            yield (
                "Ec",
                f"is far from this concrete's usual {usual / MPA / 1000:.0f} GPa ({usual:,.0f} ksi); check its unit",
            )
        yield from self.geometry_problems()

    def concrete(self, fl1: float = 0.0, fl2: float = 0.0) -> Popovics:
        """Under these lateral pressures."""
        return Popovics(self.fc, confinement_K(self.fc, fl1, fl2) if fl1 or fl2 else 1.0, self.Ec_measured)

    @property
    def cover(self) -> SpallingCover:
        return SpallingCover(self.fc, self.Ec_measured)

    @property
    def hardening(self) -> dict[str, float]:
        """The argument with which a measured Fu replaces a steel law's own hardening."""
        return {"hardening": hardening_to(self.Fu, self.Fy, self.Es)} if self.Fu else {}

    @property
    def round(self) -> bool:
        return False

    @property
    def axisless(self) -> bool:
        """A round tube without bars has no axes of its own, so any plane is as good as a principal one."""
        return self.round and not self.Asr

    @property
    def largest_dimension(self) -> float:
        """The larger overall size. It is read from the fields if they give it, since building the geometry is slow."""
        return max(getattr(self, name, 0.0) for name in ("D", "H", "B", "d", "bf")) or max(
            self.depth, self.geometry.width
        )

    @property
    def dimensions(self) -> dict[str, float]:
        """The lengths that it is written with, those of a named shape included."""
        return {name: size for name in self.form.dimensions if (size := getattr(self, name, 0.0))}

    @property
    def family(self) -> str:
        return self.type.upper()

    @property
    def compact(self) -> bool:
        """Whether the walls yield before they buckle locally. Only tubes are classified."""
        return True

    @property
    def crosswise(self) -> Self:
        return replace(self, axis="weak" if self.axis == "strong" else "strong")

    @property
    def spalls(self) -> bool:
        """Whether it has cover, which sheds its load abruptly."""
        return any(isinstance(part.material, SpallingCover) for part in self.geometry.parts)

    @property
    def cracking_strain(self) -> float:
        """Zero where the concrete has no tension."""
        return self.geometry.ft / self.Ec if self.geometry.ft else 0.0

    @property
    def cracked(self) -> Self:
        """The section as it is at a crack, without tension in its concrete."""
        return replace(self, ft=0.0) if self.geometry.ft else self

    def under(self, P: float, angle: float | None = None, heading: float | None = None) -> Self:
        """With the laws that it has when it fails under this axial load and a moment at `angle`.

        `heading` is the angle in which the column gives way, where that may be another.
        """
        return under_load(self.model)(self, P, angle, heading)

    @property
    def geometry(self) -> "SectionGeometry":
        return _geometry(self)

    @property
    def depth(self) -> float:
        return self.geometry.depth

    @property
    def As(self) -> float:
        return self.geometry.steel.A

    @property
    def Asr(self) -> float:
        return self.geometry.bars.A

    @property
    def Ac(self) -> float:
        return self.geometry.concrete.A

    @property
    def Ag(self) -> float:
        return self.As + self.Asr + self.Ac

    @property
    def Is(self) -> float:
        return self.geometry.steel.I

    @property
    def Isr(self) -> float:
        return self.geometry.bars.I

    @property
    def Ic(self) -> float:
        return self.geometry.concrete.I

    @property
    def Ig(self) -> float:
        return self.Is + self.Isr + self.Ic

    @property
    def Ec(self) -> float:
        return self.Ec_measured or materials.Ec(self.fc)

    @property
    def rho_s(self) -> float:
        """Steel ratio: of the shape or tube, or of the bars where there is neither."""
        return (self.As or self.Asr) / self.Ag

    @cached_property
    def EI_gross(self) -> float:
        return self.Es * (self.Is + self.Isr) + self.Ec * self.Ic

    def squash_load(self, concrete_factor: float) -> float:
        return self.Fy * self.As + self.Fyr * self.Asr + concrete_factor * self.fc * self.Ac

    @property
    def Pno(self) -> float:
        """AISC 360-16 Eqs. I2-4 and I2-9b."""
        return self.squash_load(self.C2)

    def fibres(self, strips: int = 30) -> tuple[Fibres, ...]:
        return _fibres(self, strips)


class SectionGeometry:
    def __init__(self, parts: list[Part]) -> None:
        self.parts = list(itertools.compress(parts, shapely.area([part.shape for part in parts]) > 0))
        bounds = shapely.bounds([part.shape for part in self.parts])
        self.bottom, self.top = float(bounds[:, 1].min()), float(bounds[:, 3].max())
        self.depth, self.width = self.top - self.bottom, float(bounds[:, 2].max() - bounds[:, 0].min())
        self.ft: float = max(getattr(part.material, "ft", 0.0) for part in self.parts)

    def _profile(self, role: Role) -> Profile:
        return profile_of(*(part.shape for part in self.parts if part.role == role))

    @cached_property
    def steel(self) -> Profile:
        return self._profile("steel")

    @cached_property
    def bars(self) -> Profile:
        return self._profile("bars")

    @cached_property
    def concrete(self) -> Profile:
        return self._profile("concrete")


@lru_cache(maxsize=KEPT_GEOMETRIES // 2)
def _upright_parts(section: Section) -> list[Part]:
    return section.build_parts()


@lru_cache(maxsize=KEPT_GEOMETRIES)
def _geometry(section: Section) -> SectionGeometry:
    if section.id:
        return _geometry(replace(section, id=""))
    parts = _upright_parts(replace(section, axis="strong"))
    if section.axis == "weak":
        parts = [replace(part, shape=turned(part.shape)) for part in parts]
    return SectionGeometry(laws_of(section.model)(section, parts))


@lru_cache(maxsize=KEPT_SHAPES)
def _in_strips(shape: Shape, bottom: float, top: float, strips: int) -> list[tuple[float, float]]:
    """The height and the area of its part in each strip. A bar has no strips, and is one fibre."""
    if not strips:
        return [(float(np.round(shape.centroid.y, 9)), shape.area)]
    areas, first_moments, _ = np.diff(profile_of(shape).below(np.linspace(bottom, top, strips + 1)))
    present = areas > 1e-9 * shape.area
    return list(zip((first_moments[present] / areas[present]).round(9).tolist(), areas[present].tolist(), strict=True))


@lru_cache(maxsize=128)
def _fibres(section: Section, strips: int) -> tuple[Fibres, ...]:
    geometry = section.geometry
    # Area by height for each material, so that fibres of one material at one height are a single fibre.
    merged: dict[Material, dict[float, float]] = {}
    for part in geometry.parts:
        by_height = merged.setdefault(part.material, {})
        for y, area in _in_strips(part.shape, geometry.bottom, geometry.top, 0 if part.role == "bars" else strips):
            by_height[y] = by_height.get(y, 0.0) + area
    return tuple(Fibres(law, np.array(list(at)), np.array(list(at.values()))) for law, at in merged.items())
