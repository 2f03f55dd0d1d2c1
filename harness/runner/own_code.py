"""What a user's own material model or section type does. `MODEL_VERSION` vouches only for the built-in ones."""

import contextlib
import hashlib
import importlib.util
import itertools
from collections.abc import Iterable, Iterator
from functools import lru_cache
from pathlib import Path

import shapely

from sidesway.models.builders import Script
from sidesway.models.laws import MODELS
from sidesway.models.sections.section import KEPT_GEOMETRIES, Section
from sidesway.models.sections.types import MODULES

LAWS, SECTIONS = "sidesway.models.laws", "sidesway.models.sections"
BUILT_IN = {
    *(f"{LAWS}.{name}" for name in ("benchmark", "refined")),
    *(f"{SECTIONS}.{name}" for name in ("tubes", "encased", "reinforced", "steel")),
}


def _digest(parts: Iterable[object]) -> str:
    """Numbers are rounded, so that it does not hang on the last digit of a machine's arithmetic."""
    text = "\n".join(f"{part:.9g}" if isinstance(part, float) else str(part) for part in parts)
    return hashlib.sha256(text.encode()).hexdigest()[:16]


def _source(module: str) -> str:
    spec = importlib.util.find_spec(module)
    return _digest(Path(spec.origin).read_bytes().splitlines()) if spec and spec.origin else ""


_LISTED = {*(f"{LAWS}.{name}" for name in MODELS), *(f"{SECTIONS}.{name}" for name in MODULES)}
SOURCES = {module: _source(module) for module in sorted(_LISTED - BUILT_IN)}
"""They are read once, as Python reads a module once. A later edit is not what this process runs."""
ALL_SOURCES = _digest(SOURCES.values()) if SOURCES else ""


def _as_analysed(section: Section) -> Iterator[object]:
    """Each part's shape, and the commands that put its material into OpenSees."""
    for part in section.geometry.parts:
        script = Script()
        # The worker meets the same fault, and reports it with its case.
        with contextlib.suppress(Exception):
            part.material.define(script, itertools.count())
        yield from (part.role, part.material.creeps, shapely.to_wkt(part.shape, rounding_precision=8))
        for name, arguments in script.commands:
            yield from (name, *arguments)


@lru_cache(maxsize=KEPT_GEOMETRIES)
def own_content(section: Section) -> str:
    """A digest of what is the user's own in a section, which is empty if its type and its model are built in.

    The parts show what a module takes from other files, and its source shows the rest, such as `under_load`.
    """
    types = [kind.__module__ for kind in type(section).__mro__ if kind.__module__ in SOURCES]
    if not (own := [module for module in (f"{LAWS}.{section.model}", *types) if module not in BUILT_IN]):
        return ""
    return _digest([*map(SOURCES.get, own), *_as_analysed(section)])
