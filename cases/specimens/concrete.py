"""From the strength of a test specimen of concrete to that of a standard cylinder."""

import re
from typing import NamedTuple

import numpy as np

from sidesway.cases.names.grades import CONCRETE_CLASSES
from sidesway.models.errors import InputError
from sidesway.models.units import MPA

CUBE_FACTOR = 0.71
CubeFactor = float | str
_SHAPES = {
    "cube": "(f|fc|fck|fcm)?(cube|cu)|cubic(al)?",
    "cylinder": "(f|fc|fck|fcm)?(cylinder|cyl|cy)|cylindrical",
    "prism": "prism|fcp",
}
_SIZE_EFFECT = {"cube": 0.001, "cylinder": 0.0006, "prism": 0.0}
"""For each mm above 150. A 100 mm cube counts 0.95 and a 200 mm one 1.05; a 100 mm cylinder counts 0.97."""


class Sample(NamedTuple):
    shape: str = "cylinder"
    millimetres: float = 150.0


def sample(text: str) -> Sample | None:
    """From Cube, Cyl, Cube/150mm, "100 mm cube", Cylinder 4x8in, fcu150 and the like."""
    # An age is no size, and what a text denies is not what was tested.
    text = re.sub(r"(?<!\d)\d+[ -]?d(ays?)?\b|\b(not|no|non)[ -](an? )?(cub|cyl|prism)\w*", " ", text.casefold())
    shapes = [shape for shape, words in _SHAPES.items() if re.search(rf"(?<![a-z])({words})s?(?![a-z])", text)]
    # A strength that was converted is no longer that of the specimen which the text names.
    if len(shapes) != 1 or "convert" in text:
        return None
    if (size := re.search(r"\d+(\.\d+)?", text)) is None:
        return Sample(shapes[0])
    millimetres = float(size[0]) * (
        25.4 if re.search(r'\d[ -]?(in(ch(es)?)?\b|")', text) else 10 if re.search(r"\d ?cm", text) else 1
    )
    return Sample(shapes[0], millimetres) if 40 <= millimetres <= 320 else None


def is_mark(text: str) -> bool:
    """Whether a text names a specimen of concrete and says nothing else, as "Cube 150" does."""
    words = re.findall("[a-z]+", text.casefold())
    named = [word for word in words if word not in ("mm", "cm", "in", "inch", "x", "d", "day", "standard", "strength")]
    return len(named) == 1 and named[0] not in ("cu", "cy") and sample(text) is not None


def checked_factor(cube_factor: CubeFactor) -> CubeFactor:
    if str(cube_factor).strip().lower() == "en1992":
        return "en1992"
    try:
        if 0.3 <= float(cube_factor) <= 1.2:
            return float(cube_factor)
    except ValueError:
        pass
    raise InputError(f"cube factor: must be from 0.3 to 1.2, or en1992, not {cube_factor}")


def cylinder_strength(strength: float, tested: Sample, cube_factor: CubeFactor) -> float:
    """A prism counts as a cylinder. Only `en1992` allows for size."""
    if not isinstance(cube_factor, str):
        return strength * (cube_factor if tested.shape == "cube" else 1)
    strength *= 1 + _SIZE_EFFECT[tested.shape] * (tested.millimetres - 150)
    if tested.shape != "cube":
        return strength
    # The classes of EN 1992-1-1 Table 3.1, without the two that only BS 8500 has.
    classes = {cube: cylinder for cylinder, cube in CONCRETE_CLASSES.items() if cylinder not in (28, 32, 100)}
    cube = float(np.clip(strength / MPA, min(classes), max(classes)))
    return strength * float(np.interp(cube, list(classes), list(classes.values()))) / cube
