"""A unit of work, and the key that its result is stored under."""

import hashlib
import json
import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

from sidesway.inelastic.points import Point
from sidesway.models.frames import Case, Frame
from sidesway.models.sections.section import Section
from sidesway.models.serial import to_data
from sidesway.runner.own_code import own_content


@dataclass(frozen=True)
class Fingerprint:
    """The software that determines a result."""

    opensees: str
    model_version: int
    own_code: str = ""
    """A digest of the modules that a user has added. A key holds only those that its section uses."""

    def __str__(self) -> str:
        own = f" with added modules {self.own_code}" * bool(self.own_code)
        return f"OpenSeesPy {self.opensees} and model version {self.model_version}{own}"


@lru_cache(maxsize=1024)
def _described(item: Section | Frame) -> str:
    own = own_content(item) if isinstance(item, Section) else ""
    return json.dumps({**to_data(item), "id": None}, sort_keys=True) + own


def _describe(argument: Any) -> str:
    if isinstance(argument, Case):
        return "".join(_described(part) for part in (argument.section, argument.frame, argument.across) if part)
    return _described(argument) if isinstance(argument, Section) else repr(argument)


@dataclass(frozen=True)
class Task:
    label: str
    function: Callable[..., list[Point]]
    arguments: tuple[Any, ...]
    points: int

    @property
    def patience(self) -> int:
        """The factor on the default timeout. An angle, and creep, each make an analysis several times longer."""
        cases = [argument for argument in self.arguments if isinstance(argument, Case)]
        for_creep = (3 * math.ceil(case.frame.creep / 2) if case.creeps else 1 for case in cases)
        return math.prod(for_creep) * math.prod(1 if case.frame.angle is None else 3 for case in cases)

    def key(self, fingerprint: Fingerprint) -> str:
        """Everything that determines the result, and nothing else: a renamed section keeps its key."""
        parts = [
            fingerprint.opensees,
            str(fingerprint.model_version),
            self.function.__name__,
            *map(_describe, self.arguments),
        ]
        return hashlib.sha256("\n".join(parts).encode()).hexdigest()[:32]


@dataclass(frozen=True)
class Outcome:
    key: str
    points: list[Point]
    seconds: float
    log: str
