"""What makes any section's parts impossible, whatever its type."""

from collections.abc import Callable, Iterator, Sequence
from itertools import combinations
from typing import TYPE_CHECKING

import shapely
from shapely import affinity

from sidesway.models.geometry import ImpossibleShape

if TYPE_CHECKING:
    from sidesway.models.sections.section import Part

TOLERANCE = 1e-4
"""The share of the area that rounding may leave overlapping, or without a mirror image."""


def faults_of_parts(build: Callable[[], Sequence["Part"]]) -> Iterator[str]:
    try:
        parts = build()
    except ImpossibleShape as error:
        yield str(error)
        return
    if empty := [part.label for part in parts if not (part.shape.is_valid and part.shape.area > 0)]:
        yield from (f"leave no room for the {label}" for label in empty)
        return
    slack = TOLERANCE * sum(part.shape.area for part in parts)
    for one, other in combinations(parts, 2):
        if (one.shape & other.shape).area > slack:
            yield f"the {one.label} and the {other.label} overlap"
    # The solvers and the design methods take the origin for the centroid, and a moment's sign for indifferent.
    for material in {part.material for part in parts}:
        shape = shapely.union_all([part.shape for part in parts if part.material == material])
        images = (affinity.scale(shape, *signs, origin=(0, 0)) for signs in ((1, -1), (-1, 1)))
        if any((shape - image).area > slack for image in images):
            yield "the section is not symmetric about both axes"
            return
