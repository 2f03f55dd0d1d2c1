"""A unit of work, and the key that its result is stored under."""

import hashlib
import json
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, lru_cache
from pathlib import Path
from typing import Any

from sidesway import inelastic, models
from sidesway.inelastic.points import Point
from sidesway.models.frames import Case, Frame
from sidesway.models.section import Section
from sidesway.models.serial import to_data


@dataclass(frozen=True)
class Fingerprint:
    """The software that determines a result."""

    opensees: str
    analysis_code: str


@cache
def analysis_code_digest() -> str:
    """Of the models' and solvers' source, so that no change to them can reuse an older result."""
    folders = [Path(str(package.__file__)).parent for package in (models, inelastic)]
    source = "".join(path.read_text("utf-8") for folder in folders for path in sorted(folder.glob("*.py")))
    return hashlib.sha256(source.encode()).hexdigest()[:16]


@lru_cache(maxsize=1024)
def _described(item: Section | Frame) -> str:
    return json.dumps({**to_data(item), "id": None}, sort_keys=True)


def _describe(argument: Any) -> str:
    if isinstance(argument, Case):
        return _described(argument.section) + _described(argument.frame)
    return _described(argument) if isinstance(argument, Section) else repr(argument)


@dataclass(frozen=True)
class Task:
    label: str
    function: Callable[..., list[Point]]
    arguments: tuple[Any, ...]
    points: int

    def key(self, fingerprint: Fingerprint) -> str:
        """Everything that determines the result, and nothing else: a renamed section keeps its key."""
        parts = [repr(fingerprint), self.function.__name__, *map(_describe, self.arguments)]
        return hashlib.sha256("\n".join(parts).encode()).hexdigest()[:32]


@dataclass(frozen=True)
class Outcome:
    key: str
    points: list[Point]
    seconds: float
    log: str
