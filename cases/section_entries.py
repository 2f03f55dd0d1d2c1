"""Sections as they are written in a suite file or a table. Reinforcement defaults to the benchmark's."""

from typing import Annotated, Any, Literal

from pydantic import Field

from sidesway.cases import aisc_shapes
from sidesway.cases.fields import BarSize, Count, Entry, Invalid, Length, Positions, Stress, Word
from sidesway.models import reinforcement
from sidesway.models.concrete import RC
from sidesway.models.reinforcement import US_BARS, Bar, Point, Ties
from sidesway.models.section import Axis, Problem
from sidesway.models.shapes import PEC, SRC, Steel
from sidesway.models.tubes import CCFT, RCFT


class ShapeEntry(Entry):
    shape: str | None = None
    Fy: Stress
    axis: Annotated[Axis, Word] = "strong"

    def dimensions(self, kind: str, *names: str) -> dict[str, Any]:
        """From the named AISC shape or from the fields, never both."""
        if self.shape is None:
            if missing := [(name, "is missing; give it, or a shape") for name in names if getattr(self, name) is None]:
                raise Invalid(*missing)
            return {name: getattr(self, name) for name in names}
        if both := list(self.stray(*names, reason="is set by the shape; give one or the other")):
            raise Invalid(*both)
        try:
            return aisc_shapes.dimensions(self.shape, kind)
        except ValueError as error:
            raise Invalid(("shape", str(error))) from None


class CcftEntry(ShapeEntry):
    D: Length | None = None
    t: Length | None = None
    fc: Stress

    def build(self) -> CCFT:
        return CCFT(id=self.id, Fy=self.Fy, fc=self.fc, **self.dimensions("round", "D", "t"))


class RcftEntry(ShapeEntry):
    H: Length | None = None
    B: Length | None = None
    t: Length | None = None
    Fu: Stress | None = None
    fc: Stress
    corners: Annotated[Literal["rounded", "square"], Word] = "rounded"

    def build(self) -> RCFT:
        size = self.dimensions("rectangular", "H", "B", "t")
        return RCFT(id=self.id, Fy=self.Fy, Fu=self.Fu, fc=self.fc, axis=self.axis, corners=self.corners, **size)


class SteelEntry(ShapeEntry):
    d: Length | None = None
    bf: Length | None = None
    tf: Length | None = None
    tw: Length | None = None

    def steel_fields(self) -> dict[str, Any]:
        return {"id": self.id, "Fy": self.Fy, "axis": self.axis, **self.dimensions("I", "d", "bf", "tf", "tw")}

    def build(self) -> Steel:
        return Steel(**self.steel_fields())


class BarsEntry(Entry):
    fc: Stress
    bars: Annotated[Count, Field(ge=0, le=400)] | None = None
    bar_size: BarSize = None
    layout: Annotated[Literal["perimeter", "corners", "faces"], Word] = "perimeter"
    bar_positions: Positions | None = None
    Fyr: Stress = 60.0
    cover: Length = 1.5

    def _laid_out(self, count: int, x: float, y: float, diameter: float, circular: bool) -> list[Point]:
        if min(x, y) <= 0:
            raise Invalid(("cover", "leaves no room for the bars"))
        if circular:
            return reinforcement.ring(count, x)
        step = {"perimeter": 4, "corners": 8, "faces": 2}[self.layout]
        if count < 4 or (count - 4) % step:
            raise Invalid(
                ("bars", f"the {self.layout} layout takes 4, {4 + step}, {4 + 2 * step}, ... bars, not {count}")
            )
        if self.layout == "corners":
            return reinforcement.corner_groups(count, x, y, 2.5 * diameter)
        return (reinforcement.perimeter if self.layout == "perimeter" else reinforcement.two_faces)(count, x, y)

    def concrete_fields(self, B: float, H: float, tie: float = 0.0, circular: bool = False) -> dict[str, Any]:
        """With the bars inside a B × H outline, the cover and ties of this diameter."""
        problems: list[Problem] = []
        if self.bar_positions:
            problems += self.stray("layout", reason="does not go with bar_positions")
            if self.bars not in (None, len(self.bar_positions)):
                problems.append(("bars", f"is {self.bars}, but bar_positions holds {len(self.bar_positions)}"))
        elif self.bars is None and self.bar_size:
            problems.append(("bars", "is missing, although there is a bar_size"))
        if (self.bars or self.bar_positions) and not self.bar_size:
            problems.append(("bar_size", "is missing"))
        if circular:
            problems += self.stray("layout", reason="does not apply to a circular section")
        if problems:
            raise Invalid(*problems)
        if not self.bar_size or not (self.bars or self.bar_positions):
            return {"fc": self.fc, "bars": ()}
        diameter, area = self.bar_size
        inset = self.cover + tie + diameter / 2
        points = self.bar_positions or self._laid_out(self.bars or 0, B / 2 - inset, H / 2 - inset, diameter, circular)
        return {"fc": self.fc, "Fyr": self.Fyr, "bars": tuple(Bar(x, y, area) for x, y in points)}


class TiedEntry(BarsEntry):
    tie_size: BarSize = US_BARS[3]
    tie_spacing: Length = 12.0
    Fyt: Stress = 60.0

    def tied_fields(self, B: float, H: float, circular: bool = False) -> dict[str, Any]:
        ties = Ties(*self.tie_size, self.tie_spacing, self.Fyt, self.cover) if self.tie_size else None
        fields = self.concrete_fields(B, H, ties.diameter if ties else 0.0, circular)
        return {**fields, "B": B, "H": H, "ties": ties if fields["bars"] else None}


class SrcEntry(SteelEntry, TiedEntry):
    H: Length
    B: Length

    def build(self) -> SRC:
        return SRC(**self.steel_fields(), **self.tied_fields(self.B, self.H))


class PecEntry(SteelEntry, BarsEntry):
    def build(self) -> PEC:
        steel = self.steel_fields()
        return PEC(**steel, **self.concrete_fields(steel["bf"], steel["d"] - 2 * steel["tf"]))


class RcEntry(TiedEntry):
    H: Length | None = None
    B: Length | None = None
    D: Length | None = None
    axis: Annotated[Axis, Word] = "strong"

    def build(self) -> RC:
        if self.D and not (self.H or self.B):
            return RC(id=self.id, axis=self.axis, circular=True, **self.tied_fields(self.D, self.D, circular=True))
        if self.H and self.B and not self.D:
            return RC(id=self.id, axis=self.axis, **self.tied_fields(self.B, self.H))
        raise Invalid(("H", "give either H and B, or the diameter D"))


SECTION_ENTRIES: dict[str, type[Entry]] = {
    "ccft": CcftEntry,
    "rcft": RcftEntry,
    "src": SrcEntry,
    "pec": PecEntry,
    "rc": RcEntry,
    "steel": SteelEntry,
}
