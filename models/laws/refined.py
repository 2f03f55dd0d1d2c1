"""The laws that laboratory tests bear out: local buckling and confinement in tubes, and tension in exposed concrete.

docs/reference/model.md gives the sources, and docs/findings/laboratory.md the fit.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from sidesway.models.frames import shares
from sidesway.models.geometry import rectangle
from sidesway.models.materials import ColdFormedSteel, HotRolledSteel, Material, Popovics, SpallingCover, hardening_to
from sidesway.models.sections.section import Part, Section
from sidesway.models.sections.tubes import RectangularTube, Tube
from sidesway.models.units import MPA, PSI, Array

HOOP_STRESS, GREATEST_HOOP_SHARE = 100 * MPA, 0.4
"""In a round tube, and the most that it is of Fy. The swelling core sets it, so stronger steel confines no better."""
ROUND_ENOUGH = 11.0
"""A flat wall resists the core only by bending, so it has this many times t/B of that stress. All three are fitted."""
TENSILE_STRENGTH = 4.0
"""Over √f'c in psi: the cracking stress in direct tension (Vecchio and Collins 1986)."""
PROPORTIONAL_LIMIT, KNEE_SLOPE = 0.75, 0.5
"""Over Fy and over Es: the benchmark's first two slopes, the second now running on to Fy."""
HARDENING = 0.01
"""The slope of the steel's hardening as a share of Es, unless a measured Fu sets it."""
WALL_POINTS = 50
LEAST_SLOPE = 1e-4
"""Over Es. It keeps a wall that has yielded throughout from making the tangent singular."""


@dataclass(frozen=True)
class BucklingWall(Material):
    """Steel that reaches only `effective` × Fy in compression, and stops hardening there once it has buckled."""

    Fy: float
    E: float
    hardening: float
    effective: float
    buckling_strain: float
    proportional_limit: float = PROPORTIONAL_LIMIT

    def _springs(self) -> list[tuple[float, float, float]]:
        """Side by side, each with its stiffness and its yield strains in compression and in tension."""
        first = self.proportional_limit * self.Fy / self.E
        second = first + (1 - self.proportional_limit) * self.Fy / (KNEE_SLOPE * self.E)
        return [
            ((1 - KNEE_SLOPE) * self.E, self.effective * first, first),
            ((KNEE_SLOPE - self.hardening) * self.E, self.effective * second, second),
            (self.hardening * self.E, max(self.effective * second, self.buckling_strain), 1.0),
            (LEAST_SLOPE * self.E, 1.0, 1.0),
        ]

    def stress(self, strain: Array) -> Array:
        return np.sum([k * np.clip(strain, -pulled, pushed) for k, pushed, pulled in self._springs()], axis=0)

    def define(self, ops: Any, tags: Iterator[int]) -> int:
        springs = {next(tags): spring for spring in self._springs()}
        for spring, (k, pushed, pulled) in springs.items():
            ops.uniaxialMaterial("ElasticPP", spring, k, pulled, -pushed)
        ops.uniaxialMaterial("Parallel", tag := next(tags), *springs)
        return tag


def effective_width(slenderness: float, filled: bool) -> float:
    """Winter's share for (b/t) √(Fy/Es), which allows for a real plate's waviness and residual stress.

    A fill lets the wall buckle only outwards, which raises the buckling coefficient from 4 to 10.67.
    """
    plate = 1.052 * slenderness / math.sqrt(10.67 if filled else 4.0)
    return 1.0 if plate <= 0.673 else min((1 - 0.22 / plate) / plate, 1.0)


def _wall(tube: Tube, Fy: float, effective: float, buckling_over_yield: float) -> Material:
    # A hot-finished tube stays elastic up to Fy, and then has the yield plateau of a rolled shape.
    limit, usual = (1.0, HotRolledSteel.hardening) if tube.hot_finished else (PROPORTIONAL_LIMIT, HARDENING)
    hardening = min(hardening_to(tube.Fu, tube.Fy, tube.Es), 0.1) if tube.Fu else usual
    return BucklingWall(Fy, tube.Es, hardening, effective, buckling_over_yield * Fy / tube.Es, limit)


def _round_wall(tube: Tube) -> Material:
    R = tube.width_over_t * tube.Fy / tube.Es
    # AISC 360 Eq. E7-7. A yielding round wall bulges outwards, so a fill does not hold it back.
    effective = min(0.038 / R + 2 / 3, 1.0)
    return _wall(tube, tube.Fy, effective, 0.214 * R**-1.413)


def _flat_wall(tube: Tube, flat_over_t: float, side: float, compressed: float) -> Material:
    """Only the share `compressed` of its width can buckle, as in EN 1993-1-1 §6.2.2.4."""
    root = compressed * math.sqrt(tube.Fy / tube.Es)
    return _wall(
        tube, tube.Fy, effective_width(flat_over_t * root, tube.filled), 3.14 * (side / tube.t * root) ** -1.48
    )


def _core(tube: Tube) -> Material:
    """Sakino et al.'s form: a hoop stress gives a lateral pressure, and the strength gains 4.1 times that."""
    size, hoop_stress = tube.largest_dimension, min(HOOP_STRESS, GREATEST_HOOP_SHARE * tube.Fy)
    if not tube.round:
        hoop_stress *= min(ROUND_ENOUGH * tube.t / size, 1.0)
    pressure = 2 * tube.t / (size - 2 * tube.t) * hoop_stress
    return Popovics(tube.fc, 1 + 4.1 * pressure / tube.fc, tube.Ec_measured)


def _sides(tube: RectangularTube) -> tuple[float, float]:
    """The widths of a flange and of a web."""
    return (tube.B, tube.H) if tube.axis == "strong" else (tube.H, tube.B)


def _rectangular_walls(tube: RectangularTube, part: Part) -> Iterator[Part]:
    assert isinstance(part.material, ColdFormedSteel | HotRolledSteel)
    if part.label == "corners":
        yield replace(part, material=_wall(tube, part.material.Fy, 1.0, 0.0))
        return
    width, depth = _sides(tube)
    between_flanges = rectangle(2 * width, depth - 2 * tube.t)
    shapes = part.shape - between_flanges, part.shape & between_flanges
    for shape, *wall in zip(shapes, tube.flats_over_t, (width, depth), tube.compressed, strict=True):
        yield replace(part, material=_flat_wall(tube, *wall), shape=shape)


def _compressed_shares(box: RectangularTube, P: float, slope: tuple[float, float]) -> Array:
    """Of a flange and of a web, once the box has yielded in bending. `slope` is that of the strain along y and x."""
    (width, depth), slenderness = _sides(box), np.array(box.flats_over_t) * math.sqrt(box.Fy / box.Es)
    # Each row is a wall, the more compressed flange and web first.
    along, edge = (np.arange(WALL_POINTS) + 0.5) / WALL_POINTS - 0.5, np.full(WALL_POINTS, 0.5)
    x, y = width * np.array([along, edge, along, -edge]), depth * np.array([edge, along, -edge, along])
    height, areas = slope[0] * y + slope[1] * x, np.tile([width, depth], 2) / (2 * (width + depth)) * box.As
    for level in np.unique(height)[::-1]:
        pushed = (height >= level).mean(axis=1)
        effective = np.tile([effective_width(s, filled=False) for s in slenderness * pushed[:2]], 2)
        if box.Fy * areas @ (effective * pushed - (1 - pushed)) >= P:
            break
    return np.maximum(pushed[:2], 1 / WALL_POINTS)


def under_load(section: Section, P: float, angle: float | None, heading: float | None) -> Section:
    """A hollow box with the share of each wall that is compressed, by the moment or as the column gives way.

    A filled box keeps its whole walls' effective widths. Its concrete leaves little of a web in compression.
    """
    if not isinstance(section, RectangularTube) or section.filled:
        return section
    if effective_width(section.width_over_t * math.sqrt(section.Fy / section.Es), filled=False) == 1:
        return section
    own, other = shares(angle or 0.0)
    slopes = [(own / section.Is, other / section.crosswise.Is), *([] if heading is None else [shares(heading)])]
    flange, web = np.max([_compressed_shares(section, P, slope) for slope in slopes], axis=0).tolist()
    return replace(section, compressed=(flange, web))


def _with_tension(section: Section, law: Material) -> Material:
    if not isinstance(law, Popovics | SpallingCover):
        return law
    return replace(law, ft=TENSILE_STRENGTH * math.sqrt(section.fc * PSI) if section.ft is None else section.ft)


def parts(section: Section, benchmark: list[Part]) -> list[Part]:
    if not isinstance(section, Tube):
        return [replace(part, material=_with_tension(section, part.material)) for part in benchmark]
    refined: list[Part] = []
    for part in benchmark:
        if part.role == "steel" and isinstance(section, RectangularTube):
            refined += _rectangular_walls(section, part)
        elif part.role == "bars":
            refined.append(part)
        else:
            refined.append(replace(part, material=_round_wall(section) if part.role == "steel" else _core(section)))
    return refined
