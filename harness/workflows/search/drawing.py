"""From a point of a space to a legal column of stock sizes, or to the reason why there is none."""

import itertools
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from sidesway.cases.entries.sweeps import Built
from sidesway.cases.reading.quantities import unit_factor
from sidesway.cases.spaces.dials import Choice, Dial, Range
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
NUDGES = (-0.15, -0.04, 0.04, 0.15)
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
    unsettled: bool
    written: tuple[Built, Built]
    entries: tuple[dict[str, Any], dict[str, Any]]
    """Its section and its frame, as a suite file has them."""

    @property
    def column(self) -> Case:
        """Without the ids."""
        return Case(replace(self.case.section, id=""), replace(self.case.frame, id=""))


def _crowded(bars: Sequence[Any]) -> bool:
    pairs = ((math.dist(a[:2], b[:2]), a.diameter, b.diameter) for a, b in itertools.combinations(bars, 2))
    return any(gap - (one + other) / 2 < BAR_GAP * max(one, other, 1.0) for gap, one, other in pairs)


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

    def alternatives(self, point: Array) -> Array:
        """The point itself, and with each other option in turn of each of the section's choices."""
        points = [point]
        for axis, dial in enumerate(self.section.dials.values()):
            count = len(dial.options) if isinstance(dial, Choice) else 0
            points += [np.where(np.arange(self.size) == axis, (at + 0.5) / count, point) for at in range(count)]
        return np.array(points)

    def neighbours(self, point: Array) -> Array:
        """The point with one field changed: to another option, to an end, or by a little. Its frame may change too."""
        points, axes = [self.alternatives(point)], np.eye(self.size, dtype=bool)
        for table in range(len(self.frames)):
            base = np.where(axes[self.frame_axis], (table + 0.5) / len(self.frames), point)
            own = table == self.frame_of(point)
            changed = axes[np.arange(self.size) != self.frame_axis] if own else axes[self.frame_axis + 1 :]
            places: tuple[Any, ...] = (0.0, 1.0, *(base + nudge for nudge in NUDGES if own))
            points += [base[None], *(np.where(changed, place, base) for place in places)]
        return np.vstack(points).clip(0, 1).round(4)

    def with_other_shapes(self, point: Array) -> Iterator[tuple[float, Array]]:
        """For each shape: how unlike the point's it is, and the point with it and each range at a few places."""
        if not isinstance(shapes := self.section.dials.get("shape"), Choice):
            return
        axes, own = np.eye(self.size, dtype=bool), list(self.section.dials).index("shape")
        ranges = axes[[at for at, dial in enumerate(self.section.dials.values()) if isinstance(dial, Range)]]
        points = np.vstack([point, *(np.where(ranges, place, point) for place in np.linspace(0, 1, 7))])
        for place in (np.arange(len(shapes.options)) + 0.5) / len(shapes.options):
            unlikeness = np.ptp(shapes.features(np.array([place, point[own]])), axis=0).sum()
            yield float(unlikeness), np.where(axes[own], place, points).round(4)

    def features(self, points: Array) -> Array:
        """Numbers from 0 to 1 in which near points are alike. A field that a point's frame lacks is at its middle."""
        tables, columns = self.frame_of(points), dict[int, Array]()
        for axis, table, dial in self._dials:
            values = dial.features(points[:, axis])
            columns[axis] = (
                values if table is None else np.where((tables == table)[:, None], values, columns.get(axis, 0.5))
            )
        return np.hstack(list(columns.values()))

    def _places(self, point: Array) -> tuple[Table, dict[str, float], dict[str, float]]:
        places = point.tolist()
        of_frame = dict(zip(self._frame_fields, places[self.frame_axis + 1 :], strict=True))
        return self.frames[self.frame_of(point)], dict(zip(self.section.dials, places, strict=False)), of_frame

    def drawn_values(self, point: Array) -> tuple[str, dict[str, float]]:
        """The frame's type, and the value of each field that has a range. This builds nothing."""
        frame, *places = self._places(point)
        tables = zip((self.section, frame), places, strict=True)
        dials = ((name, dial, at[name]) for table, at in tables for name, dial in table.dials.items())
        return frame.type, {name: dial.number(at) for name, dial, at in dials if isinstance(dial, Range)}

    def _with_length(self, section: Section, table: Table, entry: dict[str, Any], stretch: bool) -> float | None:
        """Replace the entry's λoe by a length. If that had to be stretched, returns the place of its λoe."""
        wanted, dial = table.reader.number("lambda_oe", entry.pop("lambda_oe")), table.fields["lambda_oe"]
        steps = table.reader.steps("length", self.section.reader.notation.metric)
        # The springs follow the length, so λoe is in proportion to it.
        trial = Case(section, table.built(entry | {"slenderness": 1}).item)
        rate = float(Design(Columns([trial]), YARDSTICK).lambda_oe[0, 0]) / trial.L
        shortest = steps.around(SHORTEST * section.largest_dimension)[1]
        place = None
        if wanted < shortest * rate:
            if not (stretch and isinstance(dial, Range) and dial.holds(shortest * rate)):
                raise Refused(TOO_SHORT)
            place = dial.place(shortest * rate)
        options = [(L, L * rate, 1.0) for L in steps.around(max(wanted / rate, shortest))]
        entry["length"] = steps.written(nearest("lambda_oe", wanted, dial, options))
        return place

    def _check(self, case: Case) -> Design:
        section, bars = case.section, getattr(case.section, "bars", ())
        design = Design(Columns([case]), self.method)
        if reason := design.out_of_scope[0, 0] or design.breaches[0, 0]:
            raise OutOfScope(reason)
        faults = {
            TOO_SHORT: case.L < 0.999999 * SHORTEST * section.largest_dimension,
            TOO_LONG: case.L > 1.000001 * LONGEST * section.largest_dimension,
            "bars too close together for the concrete to pass": _crowded(bars),
            "bars not balanced about both axes, as an angle needs": case.frame.angle is not None
            and not are_balanced(bars),
        }
        if reason := next((text for text, holds in faults.items() if holds), ""):
            raise Refused(reason)
        return design

    def draw(self, point: Array, label: str, stretch: bool = False, remarks: bool = False) -> Drawn:
        """`label` ends its ids. `remarks` asks for those of a suite's reader too.

        With `stretch`, a column that would be too short takes the least length, and its point moves to match.
        """
        table, of_section, of_frame = self._places(point)
        try:
            sized = Sizing(self.section.values(of_section), self.section.fields, self.section.reader).sized()
            entry = {"id": f"{self.section.name}-{label}", "type": self.section.type, **sized}
            written = self.section.built(entry, remarks)
            section = replace(written.item, model=self.model) if self.model else written.item
            frame = {"id": f"{table.name}-{label}", "type": table.type, **table.values(of_frame)}
            if "lambda_oe" in frame and (place := self._with_length(section, table, frame, stretch)):
                axis = self.frame_axis + 1 + self._frame_fields.index("lambda_oe")
                point = np.where(np.arange(self.size) == axis, place, point)
            built = table.built(frame, remarks)
        except Invalid as error:
            raise Refused(": ".join(error.problems[0])) from None
        if built.item.length and table.reader.notation.system != self.section.reader.notation.system:
            # The frames are from a file in other units, and a suite that holds both has only those of the sections.
            unit = "mm" if self.section.reader.notation.metric else "in"
            frame["length"] = f"{built.item.length / unit_factor(unit, 'length'):.12g} {unit}"
        design = self._check(case := Case(section, built.item))
        both = written._replace(item=section), built
        return Drawn(point, case, design.groups[0], bool(design.unsettled[0, 0]), both, (entry, frame))
