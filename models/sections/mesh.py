"""Fibres over both directions of a section, for bending about both axes."""

import math
from collections.abc import Iterator
from functools import lru_cache

import numpy as np
import shapely

from sidesway.models.geometry import Profile, Shape, turned
from sidesway.models.materials import Material
from sidesway.models.sections.section import Fibres, Part, Section
from sidesway.models.units import Array

STRIPS_PER_CELL = 2.5
"""A frame's 30 strips give 12 by 12 cells."""


def strips_for_fine_cells(strips: int) -> int:
    """The number of strips that makes the 3-D cells as small as the plane model's strips."""
    return round(strips * STRIPS_PER_CELL)


def _pieces(shape: Shape, cell: tuple[float, float]) -> Iterator[Shape]:
    """Each connected piece is divided evenly, so that a plate thinner than a cell is not cut into slivers."""
    for polygon in shapely.get_parts(shape):
        if polygon.area > 1e-9 * shape.area:
            x0, y0, x1, y1 = polygon.bounds
            x, y = (
                np.linspace(a, b, max(round((b - a) / size), 1) + 1)
                for a, b, size in ((x0, x1, cell[0]), (y0, y1, cell[1]))
            )
            shapely.prepare(polygon)
            boxes = shapely.box(x[:-1, None], y[:-1], x[1:, None], y[1:]).ravel()
            cut = boxes[shapely.intersects(polygon, boxes)]
            # Cutting is slow, and most cells lie wholly inside.
            at_edge = ~shapely.contains(polygon, cut)
            cut[at_edge] = shapely.intersection(polygon, cut[at_edge])
            yield from cut[shapely.area(cut) > 1e-6 * polygon.area]


def _centroids(part: Part, cell: tuple[float, float]) -> Array:
    """Rows of x, y and area. They are spread just enough to make up the inertia that each piece has about itself."""
    pieces = [part.shape] if part.role == "bars" else list(_pieces(part.shape, cell))
    at, area = shapely.get_coordinates(shapely.centroid(pieces)), shapely.area(pieces)
    if part.role != "bars":
        lumped = area @ at**2
        exact = np.array([Profile([turned(part.shape)]).I, Profile([part.shape]).I])
        at *= np.where(lumped > 0.8 * exact, np.sqrt(exact / np.maximum(lumped, 1e-300)), 1.0)
    return np.column_stack([at, area])


@lru_cache(maxsize=32)
def cells(section: Section, strips: int) -> tuple[Fibres, ...]:
    geometry, count = section.geometry, math.ceil(strips / STRIPS_PER_CELL)
    by_material: dict[Material, list[Array]] = {}
    for part in geometry.parts:
        by_material.setdefault(part.material, []).append(
            _centroids(part, (geometry.width / count, geometry.depth / count))
        )
    tables = {material: np.concatenate(rows) for material, rows in by_material.items()}
    return tuple(Fibres(material, table[:, 1], table[:, 2], table[:, 0]) for material, table in tables.items())


@lru_cache(maxsize=8)
def grid(section: Section, count: int = 24) -> tuple[Array, Array, Array, np.ndarray]:
    """The x, y, area and role of small cells, for the codes' assumed stresses."""
    geometry = section.geometry
    tables = [_centroids(part, (geometry.width / count, geometry.depth / count)) for part in geometry.parts]
    x, y, area = np.concatenate(tables).T
    return x, y, area, np.repeat([part.role for part in geometry.parts], [len(table) for table in tables])


@lru_cache(maxsize=64)
def corners(section: Section, role: str | None = None) -> Array:
    """The x and y at which the strain of the whole section, or of one role's parts, can be greatest."""
    shapes = [part.shape for part in section.geometry.parts if role in (None, part.role)]
    return shapely.get_coordinates(shapely.GeometryCollection(shapes).convex_hull.simplify(1e-3 * section.depth))
