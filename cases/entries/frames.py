"""Frames as they are written in a suite file."""

from collections.abc import Iterator
from typing import Annotated, Any

from pydantic import Field

from sidesway.cases.entries.fields import Count, Entry, Imperfection, Length, Number, Remark, Restraint
from sidesway.models.creep import HELD_STRENGTH
from sidesway.models.frames import Frame

MOST_ELEMENTS, MOST_STRIPS = 48, 400


class FrameEntry(Entry):
    length: Length | None = None
    slenderness: Annotated[Number, Field(ge=0.01, le=10)] | None = None
    L_over_r: Annotated[Number, Field(ge=1, le=1000)] | None = None
    out_of_straightness: Imperfection = Frame.out_of_straightness
    elements: Annotated[Count, Field(ge=2, le=MOST_ELEMENTS)] = Frame.elements
    strips: Annotated[Count, Field(ge=8, le=MOST_STRIPS)] = Frame.strips
    angle: Annotated[Number, Field(ge=0, le=90)] | None = None
    sustained: Annotated[Number, Field(ge=0, le=1)] = 0.0
    creep: Annotated[Number, Field(ge=0, le=6)] = 0.0

    def remarks(self, built: Any, metric: bool) -> Iterator[Remark]:
        if self.creep and "sustained" not in self.model_fields_set:
            yield Remark("creep", "has no effect without sustained")
        if self.sustained > HELD_STRENGTH and self.creep == 0 and "creep" in self.model_fields_set:
            yield Remark("creep", "0 gives the short-term strength, which concrete cannot hold at this share")
        if self.sustained and "creep" not in self.model_fields_set:
            yield Remark("sustained", "without creep it changes only ACI's βdns, and not the true strength")

    def build(self) -> Frame:
        fields: dict[str, Any] = dict(self)
        return Frame(type="sway" if isinstance(self, SwayEntry) else "braced", **fields)


class SwayEntry(FrameEntry):
    G_top: Restraint
    G_bottom: Restraint
    gamma: Annotated[Number, Field(ge=0, le=100)] = 0.0
    out_of_plumb: Imperfection = Frame.out_of_plumb


class BracedEntry(FrameEntry):
    beta: Annotated[Number, Field(ge=-1, le=1)]


FRAME_ENTRIES: dict[str, type[Entry]] = {"sway": SwayEntry, "braced": BracedEntry}
