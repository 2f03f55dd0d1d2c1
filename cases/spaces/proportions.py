"""From a section's proportions to the stock sizes that come nearest to them."""

import itertools
import math
from collections.abc import Iterable, Mapping
from typing import Any, TypeVar

from sidesway.cases.names import shapes
from sidesway.cases.names.bars import stock_bars
from sidesway.cases.spaces.dials import Dial, Range
from sidesway.cases.spaces.ranges import FieldReader
from sidesway.models.errors import Invalid
from sidesway.models.units import MM

T = TypeVar("T")
STANDS_FOR = {
    **{"lambda_oe": "length", "width_over_t": "t", "H_over_B": "B", "bar_ratio": "bar_size"},
    **{"H_beyond_shape": "H", "B_beyond_shape": "B"},
}
THINNEST_WALL = 3 * MM
THINNEST_BAR = 12 * MM
GIVE = 0.1
"""A tube's width and the number of bars may leave their drawn values, but that counts this much against a match."""


def nearest(name: str, wanted: float, dial: Dial, options: Iterable[tuple[T, float, float]]) -> T:
    """Each option comes with the proportion that it gives, and the factor by which it moves another field."""
    allowed = [one for one in options if not isinstance(dial, Range) or dial.holds(one[1])]
    if not allowed:
        raise Invalid((name, "no stock size gives a value within its range"))
    return min(allowed, key=lambda one: abs(math.log(one[1] / wanted)) + GIVE * abs(math.log(one[2])))[0]


class Sizing:
    """Replaces the proportions among the `fields` of one drawn section. Raises Invalid where no size fits."""

    def __init__(self, fields: dict[str, Any], dials: Mapping[str, Dial], reader: FieldReader) -> None:
        self.fields, self.dials, self.reader = dict(fields), dials, reader
        self.wanted = {name: reader.number(name, self.fields.pop(name)) for name in STANDS_FOR if name in fields}

    def _get(self, name: str) -> float:
        return self.reader.number(name, self.fields[name])

    def _set(self, name: str, value: float) -> None:
        dial = self.dials.get(name)
        self.fields[name] = (dial.steps if isinstance(dial, Range) else self.reader.steps(name)).written(value)

    def _encase(self, side: str, plate: str) -> None:
        name, shape = f"{side}_beyond_shape", self.fields.get("shape")
        steel = shapes.dimensions(shape, "I")[plate] if shape else self._get(plate)
        sizes = self.reader.steps(side).around(steel + self.wanted[name])
        options = [(size, size - steel, 1.0) for size in sizes if size > steel]
        self._set(side, nearest(name, self.wanted[name], self.dials[name], options))

    def _B_for(self, H: float) -> float:
        if "H_over_B" not in self.wanted:
            return self._get("B") if "B" in self.fields else H
        options = [(B, H / B, 1.0) for B in self.reader.steps("B").around(H / self.wanted["H_over_B"]) if B]
        return nearest("H_over_B", self.wanted["H_over_B"], self.dials["H_over_B"], options)

    def _wall(self) -> None:
        """Plates come in coarse steps, so a width that has a range is then suited to the plate."""
        side, ratio = "D" if "D" in self.fields else "H", self.wanted["width_over_t"]
        drawn, dial = self._get(side), self.dials[side]
        width, steps, options = max(drawn, self._B_for(drawn)), self.reader.steps("t"), []
        for t in steps.around(max(width / ratio, steps.around(THINNEST_WALL)[1])):
            sizes = [drawn]
            if isinstance(dial, Range):
                sizes += map(dial.within, dial.steps.around(drawn * ratio * t / width))
            options += [((size, t), max(size, self._B_for(size)) / t, size / drawn) for size in sizes]
        size, t = nearest("width_over_t", ratio, self.dials["width_over_t"], options)
        if size != drawn:
            self._set(side, size)
        self._set("t", t)

    def _bars(self) -> None:
        """Where the number of bars may vary, it gives way to their area."""
        area = math.pi / 4 * self._get("D") ** 2 if "D" in self.fields else self._get("H") * self._get("B")
        dial, drawn = self.dials["bars"], self._get("bars")
        if isinstance(dial, Range):
            counts = sorted({dial.within(count) for count in range(int(dial.low), int(dial.high) + 1)})
        else:
            counts = [self.reader.number("bars", option) for option in dial.options]
        options = [
            ((int(count), mark), count * one / area, count / max(drawn, 1))
            for count, (mark, (diameter, one)) in itertools.product(
                counts, stock_bars(self.reader.notation.metric).items()
            )
            if count and diameter >= 0.999 * THINNEST_BAR
        ]
        found = nearest("bar_ratio", self.wanted["bar_ratio"], self.dials["bar_ratio"], options)
        self.fields["bars"], self.fields["bar_size"] = found

    def sized(self) -> dict[str, Any]:
        for side, plate in (("H", "d"), ("B", "bf")):
            if f"{side}_beyond_shape" in self.wanted:
                self._encase(side, plate)
        if "width_over_t" in self.wanted:
            self._wall()
        if "H_over_B" in self.wanted:
            self._set("B", self._B_for(self._get("H")))
        if "bar_ratio" in self.wanted:
            self._bars()
        return self.fields
