"""From a point of a space to a legal column of stock sizes, or to the reason why there is none."""

import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import Any

import numpy as np

from sidesway.cases.entries.sweeps import Built
from sidesway.cases.reading.quantities import unit_factor
from sidesway.cases.spaces.dials import Choice, Dial, Range, Steps
from sidesway.cases.spaces.proportions import Sizing, nearest
from sidesway.cases.spaces.space import Table
from sidesway.design.engine.catalogue import METHODS
from sidesway.design.engine.evaluation import Design
from sidesway.design.engine.method import Method
from sidesway.design.mechanics.columns import Columns
from sidesway.models.errors import Invalid
from sidesway.models.frames import Case
from sidesway.models.sections.reinforcement import are_balanced
from sidesway.models.sections.section import Section
from sidesway.models.units import Array

SHORTEST, LONGEST = 2, 100
"""A column's length, in its section's largest dimension. A suite warns of any other."""
TOO_SHORT, TOO_LONG = f"shorter than {SHORTEST} section depths", f"longer than {LONGEST} section depths"
BAR_GAP = 1.5
"""Between bars, both in bar diameters and in inches, so that concrete can pass (ACI 318-19 §25.2.3)."""
LENGTHS = ("lambda_oe", "length", "slenderness", "L_over_r")
YARDSTICK = METHODS["aisc2022-da"]
"""A space's λoe is by this method's stiffness, so that it holds the same columns whatever rule is judged on it."""


class Refused(Exception):
    """No column is drawn at this point. Its text says why."""


class OutOfScope(Refused):
    """The column could be built, but the method does not allow it."""


@dataclass(frozen=True, eq=False)
class Drawn:
    point: Array
    case: Case
    group: str
    """Its family, or the part of that which the code treats apart."""
    written: tuple[Built, Built]
    entries: tuple[dict[str, Any], dict[str, Any]]
    """Its section and its frame, as a suite file has them."""

    @property
    def column(self) -> Case:
        """The case without its ids, so that two draws of the same column are equal."""
        return Case(replace(self.case.section, id=""), replace(self.case.frame, id=""))


@lru_cache(maxsize=1024)
def _crowded(bars: Sequence[Any]) -> bool:
    pairs = ((math.dist(a[:2], b[:2]), a.diameter, b.diameter) for a, b in itertools.combinations(bars, 2))
    return any(gap - (one + other) / 2 < BAR_GAP * max(one, other, 1.0) for gap, one, other in pairs)


def fault_of(case: Case) -> str:
    """Why it would not be built, if it would not."""
    depths, bars = case.L / case.section.largest_dimension, getattr(case.section, "bars", ())
    faults = {
        TOO_SHORT: depths < 0.999999 * SHORTEST,
        TOO_LONG: depths > 1.000001 * LONGEST,
        "bars too close together for the concrete to pass": _crowded(bars),
        "bars not balanced about both axes, as an angle needs": case.frame.angle is not None and not are_balanced(bars),
    }
    return next((text for text, holds in faults.items() if holds), "")


def slenderness_rates(cases: Sequence[Case]) -> list[float]:
    """λoe over the length. The springs follow the length, so the two are in proportion."""
    columns = Columns(cases)
    return (Design(columns, YARDSTICK).lambda_oe / columns.L)[:, 0].tolist()


class Region:
    """The columns of one table of sections in all the frames of a space.

    A point has a place from 0 to 1 for each of the section's dials, one that chooses the table of frames, and one for
    each field that any of those tables varies.
    """

    def __init__(self, section: Table, frames: Sequence[Table], method: Method, model: str | None) -> None:
        self.section, self.frames, self.method, self.model = section, frames, method, model
        self._frame_choice = Choice(tuple(range(len(frames))), tuple(map(tuple, np.eye(len(frames)))))
        self.frame_axis = len(section.dials)
        self._frame_fields = list(dict.fromkeys(name for frame in frames for name in frame.dials))
        self.size = self.frame_axis + 1 + len(self._frame_fields)
        self.lengthwise = np.array(
            [0.0] * (self.frame_axis + 1) + [name in LENGTHS for name in self._frame_fields], float
        )

    @cached_property
    def _dials(self) -> list[tuple[int, int | None, Dial]]:
        """Each with its axis, and the table of frames that it belongs to, if it is not common to all."""
        common = [(axis, None, dial) for axis, dial in enumerate([*self.section.dials.values(), self._frame_choice])]
        return common + [
            (self.frame_axis + 1 + self._frame_fields.index(name), table, dial)
            for table, frame in enumerate(self.frames)
            for name, dial in frame.dials.items()
        ]

    def frame_of(self, points: Array) -> Any:
        return self._frame_choice.index(points[..., self.frame_axis])

    def even(self, shares: Array) -> Array:
        """The points at which each field lies these shares of the way through its range."""
        points, tables = shares.copy(), self.frame_of(shares)
        for axis, table, dial in self._dials:
            rows = slice(None) if table is None else tables == table
            points[rows, axis] = dial.even(shares[rows, axis])
        return points

    def dials_at(self, point: Array) -> list[tuple[int, Dial]]:
        """The dials that can change this point's column, each with its axis."""
        table, alone = self.frame_of(point), len(self.frames) == 1
        dials = ((axis, dial) for axis, owner, dial in self._dials if owner in (None, table))
        return [(axis, dial) for axis, dial in dials if not (alone and axis == self.frame_axis)]

    def features(self, points: Array) -> Array:
        """Numbers from 0 to 1 in which near points are alike. A field that a point's frame lacks is at its middle."""
        tables, columns = self.frame_of(points), dict[int, Array]()
        for axis, table, dial in self._dials:
            values = dial.features(points[:, axis])
            columns[axis] = (
                values if table is None else np.where((tables == table)[:, None], values, columns.get(axis, 0.5))
            )
        return np.hstack(list(columns.values()))

    def frame_places(self, point: Array) -> dict[str, float]:
        return dict(zip(self._frame_fields, point[self.frame_axis + 1 :].tolist(), strict=True))

    def drawn_value(self, point: Array, name: str) -> float | None:
        """Of a numerical field of its section or its frame, if it has that field. This builds nothing."""
        table, places = self.section, dict(zip(self.section.dials, point.tolist(), strict=False))
        if name not in table.fields:
            table, places = self.frames[self.frame_of(point)], self.frame_places(point)
        return table.number(name, places.get(name, 0.0)) if name in table.fields else None

    def section_at(self, places: Sequence[float], label: str, remarks: bool = False) -> tuple[Built, dict[str, Any]]:
        """With its entry in a suite file. Raises Invalid if it is impossible."""
        table = self.section
        sized = Sizing(table.values(dict(zip(table.dials, places, strict=False))), table.fields, table.reader).sized()
        written = table.built(entry := {"id": f"{table.name}-{label}", "type": table.type, **sized}, remarks)
        return written._replace(item=replace(written.item, model=self.model or written.item.model)), entry

    def _length_steps(self, table: Table) -> Steps:
        return table.reader.steps("length", self.section.reader.notation.metric)

    def length_at(
        self, section: Section, table: Table, place: float, rate: float, stretch: bool
    ) -> tuple[float, float]:
        """The stock length for the λoe at this place; and the place, which has moved if it had to be stretched."""
        dial, steps = table.fields["lambda_oe"], self._length_steps(table)
        wanted = table.number("lambda_oe", place)
        shortest = steps.around(SHORTEST * section.largest_dimension)[1]
        if wanted < shortest * rate:
            if not (stretch and isinstance(dial, Range) and dial.holds(shortest * rate)):
                raise Refused(TOO_SHORT)
            place = dial.place(shortest * rate)
        options = [(L, L * rate, 1.0) for L in steps.around(max(wanted / rate, shortest))]
        return nearest("lambda_oe", wanted, dial, options), place

    def draw(self, point: Array, label: str, stretch: bool = False, remarks: bool = False) -> Drawn:
        """`label` ends its ids. `remarks` asks for those of a suite's reader too.

        With `stretch`, a column that would be too short takes the least length, and its point moves to match.
        """
        table, places = self.frames[self.frame_of(point)], self.frame_places(point)
        try:
            written, entry = self.section_at(point.tolist(), label, remarks)
            frame = {"id": f"{table.name}-{label}", "type": table.type, **table.values(places)}
            if frame.pop("lambda_oe", None):
                (rate,) = slenderness_rates([Case(written.item, table.built(frame | {"slenderness": 1}).item)])
                length, place = self.length_at(written.item, table, places.get("lambda_oe", 0.0), rate, stretch)
                frame["length"] = self._length_steps(table).written(length)
                moved = [place if name == "lambda_oe" else at for name, at in places.items()]
                point = np.append(point[: self.frame_axis + 1], moved)
            built = table.built(frame, remarks)
        except Invalid as error:
            raise Refused(": ".join(error.problems[0])) from None
        bare_length = "length" in frame and not str(frame["length"])[-1].isalpha()
        if bare_length and table.reader.notation.system != self.section.reader.notation.system:
            # The frames are from a file in other units, and a suite that holds both has only those of the sections.
            unit = "mm" if self.section.reader.notation.metric else "in"
            frame["length"] = f"{built.item.length / unit_factor(unit, 'length'):.12g} {unit}"
        design = Design(Columns([case := Case(written.item, built.item)]), self.method)
        if reason := design.out_of_scope[0, 0] or design.breaches[0, 0]:
            raise OutOfScope(reason)
        if reason := fault_of(case):
            raise Refused(reason)
        return Drawn(point, case, design.groups[0], (written, built), (entry, frame))
