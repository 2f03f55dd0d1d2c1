"""How a section type is written in a suite file or a table. The readers build their checks from this."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

SHAPE_DIMENSIONS = {"I": ("d", "bf", "tf", "tw"), "round": ("D", "t"), "rectangular": ("H", "B", "t")}


@dataclass(frozen=True)
class Form:
    shape: str | None = None
    """The kind of named shape that may stand for its SHAPE_DIMENSIONS."""
    lengths: tuple[str, ...] = ()
    stresses: tuple[str, ...] = ()
    optional: tuple[str, ...] = ()
    """The lengths and stresses that may be left out."""
    choices: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    bars: Literal["none", "untied", "tied"] = "none"

    @property
    def dimensions(self) -> tuple[str, ...]:
        return *SHAPE_DIMENSIONS.get(self.shape or "", ()), *self.lengths


class BarZone(NamedTuple):
    """The concrete's outline, from which the cover is measured."""

    B: float
    H: float
    circular: bool = False
