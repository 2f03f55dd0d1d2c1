"""Longitudinal bars, their usual layouts, and the confinement that ties give."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import NamedTuple

import numpy as np
import shapely

from sidesway.models.geometry import Shape, disc
from sidesway.models.materials import HotRolledSteel
from sidesway.models.sections.section import Part, Problem, Section, reaches

# ASTM A615: nominal diameter (in) and area (in²) by bar number.
US_BARS = {
    3: (0.375, 0.11),
    4: (0.5, 0.20),
    5: (0.625, 0.31),
    6: (0.75, 0.44),
    7: (0.875, 0.60),
    8: (1.0, 0.79),
    9: (1.128, 1.00),
    10: (1.27, 1.27),
    11: (1.41, 1.56),
    14: (1.693, 2.25),
    18: (2.257, 4.00),
}
Point = tuple[float, float]


class Bar(NamedTuple):
    x: float
    y: float
    area: float

    @property
    def diameter(self) -> float:
        return math.sqrt(4 * self.area / math.pi)

    @property
    def shape(self) -> Shape:
        return disc(self.diameter, self.x, self.y, sides=24)


@dataclass(frozen=True)
class Ties:
    """Closed perimeter ties; `cover` is the clear cover to them."""

    diameter: float
    area: float
    spacing: float
    Fy: float
    cover: float
    legs: int = 2
    """The number of legs in each direction, cross-ties included."""

    @property
    def inset(self) -> float:
        """The distance from the concrete's face to the ties' centre line."""
        return self.cover + self.diameter / 2


def corner_groups(count: int, x: float, y: float, pitch: float) -> list[Point]:
    """One bar at each (±x, ±y) and the others along both faces from it. `count` is 4, 12, 20, ..."""
    offsets = [pitch * step for step in range(1, count // 8 + 1)]
    group = [(x, y), *((x - offset, y) for offset in offsets), *((x, y - offset) for offset in offsets)]
    return [(sx * bx, sy * by) for sx in (-1, 1) for sy in (-1, 1) for bx, by in group]


def two_faces(count: int, x: float, y: float) -> list[Point]:
    """Two even rows at ±y."""
    per_row = count // 2
    return [(x * (2 * step / (per_row - 1) - 1), row) for step in range(per_row) for row in (-y, y)]


def perimeter(count: int, x: float, y: float) -> list[Point]:
    """Evenly spaced on all four faces. Two bars that are left over go on the longer faces, or on a square's sides."""
    across = count // 4 + (count % 4 > 0 and x > y)
    down = count // 2 - across
    sides = [(side, y * (2 * step / down - 1)) for step in range(1, down) for side in (-x, x)]
    return two_faces(2 * (across + 1), x, y) + sides


def ring(count: int, radius: float) -> list[Point]:
    """Evenly spaced on a circle, with one bar on the bending axis so that any count is symmetric about it."""
    angles = [2 * math.pi * step / count for step in range(count)]
    return [(radius * math.cos(angle), radius * math.sin(angle)) for angle in angles]


def bar_parts(bars: Sequence[Bar], section: Section) -> list[Part]:
    return [Part("bars", "bars", HotRolledSteel(section.Fyr, E=section.Es), bar.shape) for bar in bars]


def bar_problems(bars: Sequence[Bar], concrete: Shape, steel: Shape | None, about_y: bool) -> Iterator[Problem]:
    """Bars must lie in the concrete, clear of each other and of the steel, and mirror about the bending axis."""
    # Bars may touch, and a table's bar area gives a diameter up to 1% above the nominal one.
    slack = 0.98
    centres = shapely.points(np.reshape([bar[:2] for bar in bars], (-1, 2)))
    radii = np.array([slack * bar.diameter / 2 for bar in bars])
    if not shapely.contains(concrete, centres).all() or (shapely.distance(concrete.boundary, centres) < radii).any():
        yield "bars", "a bar lies outside the concrete"
    if steel is not None and (shapely.distance(steel, centres) < radii).any():
        yield "bars", "a bar overlaps the steel shape"
    if any(math.dist(a[:2], b[:2]) < slack * (a.diameter + b.diameter) / 2 for a, b in combinations(bars, 2)):
        yield "bars", "bars overlap each other"
    mirrored = [Bar(-x, y, area) if about_y else Bar(x, -y, area) for x, y, area in bars]
    if any(min(math.dist(image, bar) for bar in bars) > 1e-3 for image in mirrored):
        yield "bars", "the bars are not symmetric about the bending axis"


def are_balanced(bars: Sequence[Bar]) -> bool:
    """Whether their centroid is the section's, as an analysis in three dimensions needs."""
    return abs(sum(bar.x * bar.area for bar in bars)) + abs(sum(bar.y * bar.area for bar in bars)) <= 1e-3


def tie_pressures(ties: Ties, bars: Sequence[Bar], B: float, H: float) -> tuple[float, float]:
    """Effective lateral pressures in a B × H section's core, the smaller first (Mander et al. 1988)."""
    bc, dc = B - 2 * ties.inset, H - 2 * ties.inset
    outline = shapely.MultiPoint([bar[:2] for bar in bars]).convex_hull
    if outline.area == 0:
        return 0.0, 0.0
    outer = [bar for bar in bars if outline.exterior.distance(shapely.Point(bar[:2])) < bar.diameter / 2]
    outer.sort(key=lambda bar: math.atan2(bar.y, bar.x))
    neighbours = zip(outer, outer[1:] + outer[:1], strict=True)
    arches = sum((math.dist(a[:2], b[:2]) - (a.diameter + b.diameter) / 2) ** 2 for a, b in neighbours) / 6
    clear = ties.spacing - ties.diameter
    confined = max(bc * dc - arches, 0) * max(1 - clear / (2 * bc), 0) * max(1 - clear / (2 * dc), 0)
    ke = confined / (bc * dc - sum(bar.area for bar in bars))
    force = ke * ties.legs * ties.area * ties.Fy / ties.spacing
    return force / max(bc, dc), force / min(bc, dc)


def hoop_pressure(ties: Ties, bars: Sequence[Bar], D: float) -> float:
    """Effective lateral pressure inside circular hoops (Mander et al. 1988)."""
    ds = D - 2 * ties.inset
    rho_cc = sum(bar.area for bar in bars) / (math.pi * ds**2 / 4)
    ke = max(1 - (ties.spacing - ties.diameter) / (2 * ds), 0) ** 2 / (1 - rho_cc)
    return ke * 2 * ties.area * ties.Fy / (ties.spacing * ds)


def tie_problems(ties: Ties | None, least_width: float) -> Iterator[Problem]:
    if ties and reaches(2 * (ties.cover + ties.diameter), least_width):
        yield "cover", "the cover and ties leave no core"
    if ties and ties.spacing < ties.diameter:
        yield "tie_spacing", "the ties overlap each other"
