"""Plane shapes and their area moments. Bending is about the x axis, so y runs along the depth."""

import math
from functools import lru_cache

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry as Shape

from sidesway.models.units import Array

__all__ = [
    "ImpossibleShape",
    "Profile",
    "Shape",
    "disc",
    "outlines",
    "profile_of",
    "rectangle",
    "rounded_rectangle",
    "turned",
]
KEPT_SHAPES = 2048
"""Sections that differ in a field or two share most of their shapes, and a search builds thousands of them."""


class ImpossibleShape(ValueError):
    """Shapely would turn a negative size into a positive one, and so hide dimensions that do not fit together."""


def _require_size(*sizes: float) -> None:
    if min(sizes) < 0:
        raise ImpossibleShape("do not fit together: they give a part a size below zero")


@lru_cache(maxsize=KEPT_SHAPES)
def rectangle(width: float, height: float, x: float = 0.0, y: float = 0.0) -> Shape:
    _require_size(width, height)
    return shapely.box(x - width / 2, y - height / 2, x + width / 2, y + height / 2)


@lru_cache(maxsize=256)
def disc(diameter: float, x: float = 0.0, y: float = 0.0, sides: int = 192) -> Shape:
    """A regular polygon with exactly the circle's area."""
    _require_size(diameter)
    step = 2 * math.pi / sides
    radius = diameter / 2 * math.sqrt(step / math.sin(step))
    angle = (np.arange(sides) + 0.5) * step
    return shapely.polygons(np.column_stack([x + radius * np.cos(angle), y + radius * np.sin(angle)]))


@lru_cache(maxsize=256)
def rounded_rectangle(width: float, height: float, radius: float) -> Shape:
    if radius == 0:
        return rectangle(width, height)
    return rectangle(width - 2 * radius, height - 2 * radius).buffer(radius, quad_segs=48)


@lru_cache(maxsize=KEPT_SHAPES)
def turned(shape: Shape) -> Shape:
    """The shape with x and y exchanged, for bending about the other axis."""
    return shapely.transform(shape, lambda points: points[:, ::-1])


def _rings(shapes: list[Shape]) -> tuple[Array, np.ndarray]:
    """The (x, y) of closed rings, and the ring of each: anticlockwise around material, clockwise around holes."""
    parts = shapely.get_parts(shapes)
    polygons = shapely.orient_polygons(parts[shapely.area(parts) > 0])
    return shapely.get_coordinates(shapely.get_rings(polygons), return_index=True)


def outlines(shape: Shape) -> list[Array]:
    points, ring = _rings([shape])
    return np.split(points, np.flatnonzero(np.diff(ring)) + 1) if len(points) else []


class Profile:
    """A shape's width along y, which is piecewise linear, so that its moments up to any level are exact."""

    def __init__(self, shapes: list[Shape]) -> None:
        points, ring = _rings(shapes)
        edges = np.hstack([points[:-1], points[1:]])[ring[:-1] == ring[1:]] if len(points) else np.eye(4)[3:]
        edges[:, 1::2] = edges[:, 1::2].round(10)
        x0, y0, x1, y1 = edges[edges[:, 1] != edges[:, 3]].T
        self._levels = np.unique(np.concatenate([y0, y1]))
        self.top = float(self._levels[-1])
        low, height = self._levels[:-1], np.diff(self._levels)
        # One entry for each band that each edge crosses.
        first, last = (np.searchsorted(self._levels, end(y0, y1)) for end in (np.minimum, np.maximum))
        edge = np.repeat(np.arange(len(y0)), last - first)
        band = last[edge] - np.cumsum(last - first)[edge] + np.arange(len(edge))
        side, slope = np.sign(y1 - y0)[edge], ((x1 - x0) / (y1 - y0))[edge]
        self._width = np.bincount(band, side * (x0[edge] + slope * (low[band] - y0[edge])), len(low))
        self._flare = np.bincount(band, side * slope, len(low))
        bands = self._within_band(np.arange(len(low)), height)
        self._below_band = np.cumsum(bands, axis=1) - bands
        self.A, self.Q, self.I = (float(total) for total in bands.sum(axis=1))

    def _within_band(self, band: np.ndarray, height: Array) -> Array:
        moments = np.zeros((3, *np.shape(height)))
        for gauss_point in (0.5 - 0.5 / math.sqrt(3), 0.5 + 0.5 / math.sqrt(3)):
            rise = gauss_point * height
            area, y = (self._width[band] + self._flare[band] * rise) * height / 2, self._levels[band] + rise
            moments += np.array([area, area * y, area * y * y])
        return moments

    def below(self, y: Array) -> Array:
        """Area, first and second moment about y = 0 of the part below each level, stacked on the first axis."""
        y = np.clip(y, self._levels[0], self._levels[-1])
        band = np.minimum(np.searchsorted(self._levels, y, side="right") - 1, len(self._width) - 1)
        return self._below_band[:, band] + self._within_band(band, y - self._levels[band])


@lru_cache(maxsize=KEPT_SHAPES)
def profile_of(*shapes: Shape) -> Profile:
    return Profile(list(shapes))
