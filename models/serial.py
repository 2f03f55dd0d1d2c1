"""Sections and frames as plain data. Stored results depend on these field names."""

from dataclasses import asdict
from typing import Any

from sidesway.models.concrete import RC
from sidesway.models.frames import Frame
from sidesway.models.reinforcement import Bar, Ties
from sidesway.models.section import Section
from sidesway.models.shapes import PEC, SRC, Steel
from sidesway.models.tubes import CCFT, RCFT

SECTION_TYPES: dict[str, type[Section]] = {kind.type: kind for kind in (CCFT, RCFT, SRC, PEC, RC, Steel)}


def to_data(item: Section | Frame) -> dict[str, Any]:
    return {"type": item.type, **asdict(item)}


def section_from_data(data: dict[str, Any]) -> Section:
    fields = {name: value for name, value in data.items() if name != "type"}
    if "bars" in fields:
        fields["bars"] = tuple(Bar(*bar) for bar in fields["bars"])
    if fields.get("ties"):
        fields["ties"] = Ties(**fields["ties"])
    return SECTION_TYPES[data["type"]](**fields)
