"""Sections as they are written in a suite file or a table. Each type's fields come from its form."""

import math
import re
from collections.abc import Iterator
from dataclasses import replace
from typing import Annotated, Any, ClassVar, Literal

from pydantic import create_model

from sidesway.cases.entries.fields import (
    ConcreteStress,
    Entry,
    Length,
    Modulus,
    Remark,
    Stress,
    StressOrZero,
    Word,
    YieldStress,
)
from sidesway.cases.entries.plausibility import NO_TENSION, section_warnings
from sidesway.cases.entries.reinforcement import Bars, Tied, Unreinforced
from sidesway.cases.names import shapes
from sidesway.cases.names.grades import SteelGrade
from sidesway.cases.reading.quantities import rounded
from sidesway.models.errors import Invalid
from sidesway.models.sections.form import SHAPE_DIMENSIONS
from sidesway.models.sections.section import Axis, Section
from sidesway.models.sections.tubes import HOT, RectangularTube
from sidesway.models.sections.types import SECTION_TYPES

_STRESSES: dict[str, Any] = {"Fy": YieldStress, "fc": ConcreteStress}
_MEASURED: dict[str, dict[str, Any]] = {"Fy": {"Fu": (Stress | None, None)}, "fc": {"Ec": (Modulus | None, None)}}


def _lost_to_en10219(tube: Section) -> float:
    """The share of a cold-formed tube's steel that the rounder corners of EN 10219-2 would take away."""
    if not isinstance(tube, RectangularTube) or tube.hot_finished:
        return 0.0
    return 2 * (4 - math.pi) * tube.t * (replace(tube, corners="en10219").inner_radius - tube.t) / tube.As


class SectionEntry(Unreinforced):
    kind: ClassVar[type[Section]]

    axis: Annotated[Axis, Word] = "strong"
    Es: Modulus | None = None

    @property
    def _grade(self) -> SteelGrade | None:
        return Fy if isinstance(Fy := getattr(self, "Fy", None), SteelGrade) else None

    def _shape_dimensions(self, table: str) -> dict[str, float]:
        """The dimensions come from the named shape or from the fields, and never from both."""
        given, names = dict(self), SHAPE_DIMENSIONS[table]
        if given["shape"] is None:
            if missing := [(name, "is missing; give it, or a shape") for name in names if given[name] is None]:
                raise Invalid(*missing)
            return {name: given[name] for name in names}
        if both := list(self.stray(*names, reason="is set by the shape; give one or the other")):
            raise Invalid(*both)
        try:
            return shapes.dimensions(given["shape"], table, bool(self._grade and self._grade.nominal_wall))
        except ValueError as error:
            raise Invalid(("shape", str(error))) from None

    def build(self) -> Section:
        form, given = self.kind.form, dict(self)
        names = ("id", "axis", "Es", "Fu", "ft", *form.lengths, *form.stresses, *form.choices)
        fields = {name: given[name] for name in names if given.get(name) is not None}
        fields |= self._shape_dimensions(form.shape) if form.shape else {}
        if self._grade:
            try:
                Fy = self._grade.Fy(form.shape, max(fields.get(name, 0) for name in ("t", "tf", "tw")))
            except ValueError as error:
                raise Invalid(("Fy", str(error))) from None
            fields["Fy"] = rounded(Fy)
        if fields.get("corners") == HOT and "finish" in self.model_fields_set and fields["finish"] != HOT:
            raise Invalid(("finish", f"is {fields['finish']}, but the corners are {HOT}; give one or the other"))
        section = self.kind.from_form(**fields, Ec_measured=given.get("Ec"))
        return replace(section, **self.reinforcement_fields(section))

    def remarks(self, built: Any, metric: bool) -> Iterator[Remark]:
        yield from self.reinforcement_remarks(built, metric)
        yield from (Remark(*warning) for warning in section_warnings(built, metric))
        if self._grade and self._grade.assumption:
            yield Remark("Fy", self._grade.assumption)
        if built.ft:
            yield Remark("ft", NO_TENSION)
        if built.round and self.axis == "weak" and not getattr(built, "bars", ()):
            yield Remark("axis", "has no effect on a round section")
        european = re.search("[CSR]HS", str(getattr(self, "shape", "")).upper())
        if european and not self.model_fields_set & {"finish", "corners"}:
            yield Remark("finish", f"not given, so taken as cold-formed; an EN 10210 tube is {HOT}", is_warning=False)
        if european and "corners" not in self.model_fields_set and (lost := _lost_to_en10219(built)) > 0.005:
            text = f"not given, so of radius 2t; the rounder corners = en10219 would leave {lost:.0%} less steel"
            yield Remark("corners", text, is_warning=False)
        sizes = built.dimensions
        square = sizes.keys() <= {"H", "B", "t"} and sizes.get("H", 0) == sizes.get("B")
        if "axis" not in self.model_fields_set and not built.round and not square:
            yield Remark("axis", "not given, so taken as strong", is_warning=False)


def _entry(kind: type[Section]) -> type[SectionEntry]:
    form = kind.form
    fields: dict[str, Any] = {}
    if form.shape:
        fields = {"shape": (str | None, None), **dict.fromkeys(SHAPE_DIMENSIONS[form.shape], (Length | None, None))}
    quantities = dict.fromkeys(form.lengths, Length) | {name: _STRESSES.get(name, Stress) for name in form.stresses}
    for name, quantity in quantities.items():
        fields |= {
            name: (quantity | None, None) if name in form.optional else (quantity, ...),
            **_MEASURED.get(name, {}),
        }
    if "fc" in form.stresses and not kind.filled:
        fields["ft"] = (StressOrZero | None, None)
    fields |= {name: (Annotated[Literal[words], Word], words[0]) for name, words in form.choices.items()}
    bases: Any = (SectionEntry, *{"none": (), "untied": (Bars,), "tied": (Tied,)}[form.bars])
    entry = create_model(kind.__name__, __base__=bases, **fields)
    entry.kind = kind
    return entry


SECTION_ENTRIES: dict[str, type[Entry]] = {name: _entry(kind) for name, kind in SECTION_TYPES.items()}
