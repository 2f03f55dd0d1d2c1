"""Bars and ties as they are written. What is left out is the benchmark's."""

import math
from collections.abc import Iterator
from typing import Annotated, Any, Literal

from pydantic import Field

from sidesway.cases.entries.fields import BarGroups, BarSize, BarStress, Count, Entry, Length, Positions, Remark, Word
from sidesway.cases.names.bars import Size
from sidesway.cases.reading.quantities import in_both_units
from sidesway.models.errors import Invalid
from sidesway.models.sections import reinforcement
from sidesway.models.sections.form import BarZone
from sidesway.models.sections.reinforcement import US_BARS, Bar, Point, Ties
from sidesway.models.sections.section import Problem, Section


class Unreinforced(Entry):
    def reinforcement_fields(self, section: Section) -> dict[str, Any]:
        return {}

    def reinforcement_remarks(self, section: Any, metric: bool) -> Iterator[Remark]:
        yield from ()


class Bars(Unreinforced):
    bars: BarGroups | None = None
    bar_size: BarSize = None
    layout: Annotated[Literal["perimeter", "corners", "faces"], Word] = "perimeter"
    bar_positions: Positions | None = None
    Fyr: BarStress = 60.0
    cover: Length = 1.5

    def _problems(self, circular: bool) -> Iterator[Problem]:
        count = sum(count for count, _ in self.bars or ())
        sizes = [bar[-1] for bar in self.bar_positions or (self.bars if count else None) or ()]
        if self.bar_positions:
            yield from self.stray("layout", reason="does not go with bar_positions")
            if self.bars and (count != len(self.bar_positions) or self.bars[0][1]):
                yield "bars", f"must be just the number of bar_positions, {len(self.bar_positions)}, or be left out"
        elif self.bars is None and self.bar_size:
            yield "bars", "is missing, although there is a bar_size"
        if None in sizes and not self.bar_size:
            yield "bar_size", "is missing"
        if sizes and None not in sizes and self.bar_size and set(sizes) != {self.bar_size}:
            yield "bar_size", "differs from the size written with the bars; give one or the other"
        if circular:
            yield from self.stray("layout", reason="does not apply to a circular section")

    def _places(self, count: int, zone: BarZone, diameter: float, tie: float) -> list[Point]:
        x, y = (side / 2 - self.cover - tie - diameter / 2 for side in zone[:2])
        if min(x, y) <= 0:
            raise Invalid(("cover", "leaves no room for the bars"))
        if zone.circular:
            return reinforcement.ring(count, x)
        step = {"perimeter": 2, "corners": 8, "faces": 2}[self.layout]
        if count < 4 or (count - 4) % step:
            raise Invalid(
                ("bars", f"the {self.layout} layout takes 4, {4 + step}, {4 + 2 * step}, ... bars, not {count}")
            )
        if self.layout == "corners":
            return reinforcement.corner_groups(count, x, y, 2.5 * diameter)
        return (reinforcement.perimeter if self.layout == "perimeter" else reinforcement.two_faces)(count, x, y)

    def _laid_out(self, groups: list[tuple[int, Size]], zone: BarZone, tie: float) -> list[Bar]:
        """Of two sizes, the first takes the corners or is spread evenly round a ring. Each keeps the cover."""
        total, first = sum(count for count, _ in groups), groups[0][0]
        places = [self._places(total, zone, diameter, tie) for _, (diameter, _) in groups]
        if len(groups) == 1:
            return [Bar(x, y, groups[0][1][1]) for x, y in places[0]]
        if len(groups) > 2 or not first or (total % first if zone.circular else first != 4):
            rule = "a number that divides the ring evenly" if zone.circular else "the four corner bars"
            raise Invalid(("bars", f"two sizes may be mixed, the first being {rule}; otherwise give bar_positions"))
        outermost = sorted(range(total), key=lambda i: -abs(places[0][i][0]) - abs(places[0][i][1]))
        leading = range(0, total, total // first) if zone.circular else outermost[:4]
        return [Bar(*places[i not in leading][i], groups[i not in leading][1][1]) for i in range(total)]

    def _bar_fields(self, zone: BarZone, tie: float = 0.0) -> dict[str, Any]:
        if problems := list(self._problems(zone.circular)):
            raise Invalid(*problems)
        usual = self.bar_size or (0.0, 0.0)
        if self.bar_positions:
            bars = [Bar(x, y, (size or usual)[1]) for x, y, size in self.bar_positions]
        elif self.bars and any(count for count, _ in self.bars):
            bars = self._laid_out([(count, size or usual) for count, size in self.bars], zone, tie)
        else:
            return {}
        return {"Fyr": self.Fyr, "bars": tuple(bars)}

    def reinforcement_fields(self, section: Section) -> dict[str, Any]:
        return self._bar_fields(section.bar_zone)

    def _in_effect(self, section: Any, metric: bool) -> dict[str, str]:
        """The fields that bear on a section with bars, each as it would be written."""
        fields = {"Fyr": in_both_units(self.Fyr, "stress", metric)}
        if not self.bar_positions or getattr(section, "ties", None):
            fields["cover"] = in_both_units(self.cover, "length", metric)
        if not (self.bar_positions or section.round):
            fields["layout"] = self.layout
        return fields

    def reinforcement_remarks(self, section: Any, metric: bool) -> Iterator[Remark]:
        used = self._in_effect(section, metric) if section.bars else {}
        if defaults := {name: text for name, text in used.items() if name not in self.model_fields_set}:
            paired = [f"{name} = {text}" if len(defaults) > 1 else text for name, text in defaults.items()]
            yield Remark(", ".join(defaults), f"not given, so taken as {', '.join(paired)}", is_warning=False)
        if used.get("layout") == "perimeter" and len(section.bars) % 4:
            x, y = (max(bar[at] for bar in section.bars) for at in (0, 1))
            faces = f"faces of length {'B' if x > y else 'H'}"
            if math.isclose(x, y):
                advice = 'for the other two, write layout = "faces" or give bar_positions'
                yield Remark("bars", f"the two extra bars were put on the {faces}, although it is square; {advice}")
            else:
                yield Remark("bars", f"the two extra bars are on the longer faces, the {faces}", is_warning=False)
        idle = {"Fyr", "cover", "layout", "tie_spacing", "Fyt", "tie_legs"} - used.keys()
        idle -= {"tie_legs"} if section.round and getattr(section, "ties", None) else set()
        idle |= set() if section.bars else {name for name in ("bar_size", "tie_size") if getattr(self, name, None)}
        for name in sorted(idle & self.model_fields_set):
            yield Remark(name, f"has no effect without {'ties' if section.bars else 'bars'}")


class Tied(Bars):
    tie_size: BarSize = US_BARS[3]
    tie_spacing: Length = 12.0
    tie_legs: Annotated[Count, Field(ge=2, le=20)] = 2
    Fyt: BarStress = 60.0

    def reinforcement_fields(self, section: Section) -> dict[str, Any]:
        ties = Ties(*self.tie_size, self.tie_spacing, self.Fyt, self.cover, self.tie_legs) if self.tie_size else None
        fields = self._bar_fields(section.bar_zone, ties.diameter if ties else 0.0)
        if self.tie_legs > 2 and section.round:
            raise Invalid(("tie_legs", "does not apply to a circular section"))
        if fields and 4 * (self.tie_legs - 1) > max(len(fields["bars"]), 4):
            raise Invalid(("tie_legs", f"{self.tie_legs} legs each way need {4 * (self.tie_legs - 1)} bars to hold"))
        return {**fields, "ties": ties} if fields else {}

    def _in_effect(self, section: Any, metric: bool) -> dict[str, str]:
        if not self.tie_size:
            return super()._in_effect(section, metric)
        return super()._in_effect(section, metric) | {
            "tie_size": in_both_units(self.tie_size[0], "length", metric),
            "tie_spacing": in_both_units(self.tie_spacing, "length", metric),
            **({} if section.round else {"tie_legs": str(self.tie_legs)}),
            "Fyt": in_both_units(self.Fyt, "stress", metric),
        }
