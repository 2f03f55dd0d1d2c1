"""The fields that a search may vary. Each is set by a place from 0 to 1, and gives a value as a suite file has it."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any, ClassVar

import numpy as np

from sidesway.models.units import Array


@dataclass(frozen=True)
class Steps:
    """The round numbers in which a quantity is built. Values come in and go out in kip and inch."""

    step: float
    size: float = 1.0
    """The size of the unit in which `step` is given."""
    unit: str = ""
    """The unit to write after a number, where that is not the file's own."""

    def around(self, value: float) -> list[float]:
        """The round numbers on both sides."""
        count, step = round(value / self.size / self.step, 6), self.step * self.size
        return [step * math.floor(count), step * math.ceil(count)]

    def nearest(self, value: float) -> float:
        return min(self.around(value), key=lambda option: abs(option - value)) if self.step else value

    def written(self, value: float) -> float | str:
        number = float(f"{value / self.size:.9g}") + 0.0
        return f"{number:.9g} {self.unit}" if self.unit else int(number) if number.is_integer() else number


@dataclass(frozen=True)
class Range:
    low: float
    high: float
    steps: Steps
    breadth: ClassVar[float] = 1.0

    @property
    def _offset(self) -> float:
        """Places are even in log(value + offset). Over a wide range, a column changes fastest at the low end."""
        if self.low < 0 or self.high <= 3 * self.low:
            return 1e4 * (self.high - self.low) - self.low
        return 0.0 if self.low else self.high / 10

    def even(self, shares: Array) -> Array:
        """The places of values that lie these shares of the way from the low end to the high."""
        growth = (self.high - self.low) / (self.low + self._offset)
        return np.log1p(shares * growth) / math.log1p(growth)

    def place(self, value: float) -> float:
        return float(self.even(np.array((value - self.low) / (self.high - self.low))))

    def within(self, value: float) -> float:
        return min(max(self.steps.nearest(value), self.low), self.high)

    def holds(self, value: float) -> bool:
        return self.low * (1 - 1e-9) <= value <= self.high * (1 + 1e-9)

    def number(self, place: float) -> float:
        if not 0 < place < 1:
            return self.low if place <= 0 else self.high
        start, end = self.low + self._offset, self.high + self._offset
        return self.within(start * (end / start) ** place - self._offset)

    def value(self, place: float) -> Any:
        return self.steps.written(self.number(place))

    def features(self, places: Array) -> Array:
        return places[:, None]

    def moved(self, place: float, size: float, random: np.random.Generator) -> float:
        """By about this share of the range, and inwards from an end. A size over 1 takes it to an end."""
        if size > 1:
            return float(random.random() < 0.2 + 0.6 * place) if 0 < place < 1 else 1 - place
        step = random.normal(0, size)
        return min(max(place + (abs(step) if place <= 0 else -abs(step) if place >= 1 else step), 0.0), 1.0)


@dataclass(frozen=True)
class Choice:
    options: tuple[Any, ...]
    traits: tuple[tuple[float, ...], ...] = ()
    """Numbers that say which options are alike. By default, those are neighbours in the list."""

    def even(self, shares: Array) -> Array:
        return shares

    def index(self, places: Array | float) -> Any:
        return np.minimum(np.multiply(places, len(self.options)).astype(int), len(self.options) - 1)

    def value(self, place: float) -> Any:
        return self.options[self.index(place)]

    @cached_property
    def _features(self) -> Array:
        traits = np.array(self.traits or np.arange(len(self.options))[:, None], float)
        return (traits - traits.min(axis=0)) / np.maximum(np.ptp(traits, axis=0), 1e-9)

    def features(self, places: Array) -> Array:
        return self._features[self.index(places)]

    @property
    def breadth(self) -> float:
        """How many fields it stands for."""
        return float(self._features.shape[1])

    def moved(self, place: float, size: float, random: np.random.Generator) -> float:
        """To another option, whose traits differ by about this share of their ranges."""
        own = self.index(place)
        wanted = self._features[own] + random.normal(0, np.clip(size / 2, 0.05, 0.5), self._features.shape[1])
        distances = np.linalg.norm(self._features - wanted, axis=1)
        distances[own] = np.inf
        return float((np.argmin(distances) + 0.5) / len(self.options))


Dial = Range | Choice
