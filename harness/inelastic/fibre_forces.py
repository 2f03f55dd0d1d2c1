"""Section forces straight from the fibres' envelopes, without OpenSees."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np
import shapely

from sidesway.models.frames import shares
from sidesway.models.materials import STRAIN_LIMIT, Material
from sidesway.models.sections.mesh import cells, corners
from sidesway.models.sections.section import Fibres, Section
from sidesway.models.units import Array

CREEP_SHARES = (0.25, 0.5, 1.0)
"""Of the creep coefficient. Fibres creep by different amounts, so the envelope is taken over several."""
HELD_STRAINS = (0.0015, 0.0022, 0.003, 0.0045)
"""Steel that has yielded under the axial load unloads as the column bends, which adds a few percent of moment."""


@dataclass(frozen=True)
class Crept(Material):
    """Concrete whose strain is `stretch` times the short-term one.

    With `at_most`, it may have crept by any amount up to that, and has the greatest stress that this allows.
    """

    law: Material
    stretch: float
    at_most: bool = False

    def stress(self, strain: Array) -> Array:
        stretches = np.geomspace(1, self.stretch, 12) if self.at_most else [self.stretch]
        return np.max([self.law.stress(strain / stretch) for stretch in stretches], axis=0)


@dataclass(frozen=True)
class Preloaded(Material):
    """A fibre that an axial load has brought to the strain `held`. Below that it unloads elastically."""

    law: Material
    held: float

    def stress(self, strain: Array) -> Array:
        at_rest, at_first, when_held = self.law.stress(np.array([0.0, 1e-6, self.held]))
        unloaded = when_held - (at_first - at_rest) / 1e-6 * (self.held - strain)
        reversed_yield = self.law.stress(-np.maximum(np.abs(strain), self.held))
        return np.where(strain < self.held, np.maximum(unloaded, reversed_yield), self.law.stress(strain))


def _histories(fibres: Sequence[Fibres], creep: float, closely: bool) -> Iterator[Sequence[Fibres]]:
    """The section as each history leaves it. Creep lets steel and concrete peak together."""
    yield fibres
    for share, at_most in (*((share, False) for share in CREEP_SHARES), (1.0, True)) if creep else ():
        stretch = 1 + share * creep
        yield [replace(f, material=Crept(f.material, stretch, at_most)) if f.material.creeps else f for f in fibres]
    for held in HELD_STRAINS if closely else ():
        yield [replace(f, material=Preloaded(f.material, held)) for f in fibres]


def section_forces(fibres: Sequence[Fibres], strain: Array, curvature: Array) -> tuple[Array, Array]:
    """P and M about y = 0, for the strain there and a curvature that compresses the top."""
    P, M = np.zeros((2, *np.broadcast_shapes(np.shape(strain), np.shape(curvature))))
    for group in fibres:
        stress = group.material.stress(np.asarray(strain)[..., None] + np.asarray(curvature)[..., None] * group.y)
        P, M = P + stress @ group.area, M + stress @ (group.area * group.y)
    return P, M


@lru_cache(maxsize=16)
def strength_envelope(
    section: Section, strips: int, angle: float | None = None, creep: float = 0.0, closely: bool = False
) -> tuple[Array, Array]:
    """P, rising, and the largest M with it: the convex hull of all plane strain states within the strain limit.

    With an `angle`, M is the moment's part in that plane, which is greatest with the neutral axis square to it.
    `creep` is the coefficient of concrete that has held a load. `closely` tries more strains, and fibres that unload.
    """
    fibres, depth = section.fibres(strips), section.depth
    if angle is not None:
        own, other = shares(angle)
        fibres = tuple(replace(f, y=own * f.y + other * np.asarray(f.x)) for f in cells(section, strips))
        depth = float(np.ptp(corners(section) @ [other, own]))
    density = 2 if closely else 1
    top = np.geomspace(5e-4, STRAIN_LIMIT, 48 * density)[:, None]
    stretched = np.concatenate([-np.geomspace(2e-4, STRAIN_LIMIT, 24 * density), [0.0]])
    bottom = np.hstack(
        [np.broadcast_to(stretched, (len(top), len(stretched))), top * np.linspace(0.15, 1, 7 * density)]
    )
    forces = [
        section_forces(one, (top + bottom) / 2, (top - bottom) / depth) for one in _histories(fibres, creep, closely)
    ]
    P, M = np.stack(forces, axis=1)
    states = np.column_stack([np.tile(P.ravel(), 2), np.concatenate([M.ravel(), -M.ravel()])])
    outline = np.asarray(shapely.linestrings(states).convex_hull.exterior.coords)
    upper = outline[outline[:, 1] >= 0]
    P_hull, M_hull = upper[np.argsort(upper[:, 0])].T
    return P_hull, M_hull
