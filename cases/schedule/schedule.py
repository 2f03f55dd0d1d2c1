"""Reading a whole schedule, with every fault reported at once."""

import math
import re
import warnings
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any, TypeVar

from sidesway.cases.entries.plausibility import OF_BENCHMARK
from sidesway.cases.entries.section_table import one_table, written_rows
from sidesway.cases.entries.sections import SECTION_ENTRIES
from sidesway.cases.entries.sweeps import LONGEST_ID, Written, build, canonical
from sidesway.cases.reading.problems import summarised
from sidesway.cases.reading.quantities import unit_factor
from sidesway.cases.reading.tables import Table
from sidesway.cases.schedule.cells import A_LIST, Cells
from sidesway.cases.schedule.frames import case_of
from sidesway.cases.schedule.headings import (
    AXES,
    TEXTS,
    Heading,
    as_in_a_section_table,
    heading_of,
    is_known,
    style_of,
    understood,
)
from sidesway.cases.schedule.loads import EndMoments, axial_load, end_moments
from sidesway.models.errors import InputError, InputWarning, Invalid
from sidesway.models.frames import Case
from sidesway.models.sections.section import Problem, Section
from sidesway.models.units import UNIT_SYSTEMS, UnitSystem

T = TypeVar("T")
_NEEDED = {"id": "id, a name for each column", "P": "axial load, such as NEd [kN] or Pu [kip]", "length": "length"}
_OF_THE_LOADS = ("combination", "P", "M", "beta", "curvature", "gravity_only", "remark", "shear")
_UNUSED = {"place": "is not used; the id alone tells columns apart", "shear": "is not used, since shear is not checked"}


@dataclass(frozen=True)
class Row:
    """One column under one load combination, in kip and inch."""

    id: str
    combination: str
    number: int
    """The row's number in the file."""
    case: Case
    """Two-way, with the strong axis as its own, unless one axis is braced all along."""
    P: float
    moments: Mapping[str, EndMoments]
    """The end moments about each axis, by the axis's name."""
    assumed: tuple[str, ...]
    written: str
    """The section's fields as the schedule has them."""
    doubts: tuple[str, ...]
    not_modelled: str
    """Why neither a code nor the model can be applied to it; otherwise empty."""

    @property
    def M1(self) -> float:
        return math.hypot(*(moments.larger for moments in self.moments.values()))

    @property
    def e(self) -> float:
        """Rounded, so that loads in the same proportions share a stored result."""
        return float(f"{self.M1 / self.P:.7g}") if self.P else math.inf


@dataclass(frozen=True)
class Schedule:
    place: str
    rows: list[Row]
    units: UnitSystem
    """The units that its loads and lengths are written in."""
    style: str
    """ "eurocode" or "american", by the headings of its loads; otherwise empty."""
    reading: list[str]
    """Which axis each heading was taken to mean, where it names that by a letter."""


class _Reader:
    def __init__(self, headings: Mapping[str, Heading], model: str) -> None:
        self.headings, self.model = headings, model
        self.rows: list[Row] = []
        self.problems: list[str] = []
        self.warnings: list[str] = []
        self.units: dict[str, str] = {}
        self._first: dict[str, Written] = {}
        self._sections: dict[str, tuple[Section | None, list[str]]] = {}
        self._section_of: dict[str, tuple[Section, str]] = {}
        self._combinations: dict[str, dict[str, str]] = {}
        self._last_id = ""

    def _of_section(self, written: Written) -> dict[str, Any]:
        return {name: value for name, value in written.fields.items() if self.headings[name].field == "section"}

    def _completed(self, written: Written) -> tuple[Written, list[str]]:
        """With what it leaves empty, except the loads, from its column's first row. Schedules are often laid out so."""
        label = str(written.fields.get("id", "" if self._of_section(written) else self._last_id)).strip()
        self._last_id, first = label, self._first.setdefault(label, written)
        # A row that gives its own type gives its whole section.
        own = (*_OF_THE_LOADS, "section") if "type" in map(canonical, written.fields) else _OF_THE_LOADS
        for name in sorted(written.fields.keys() - first.fields.keys()):
            if self.headings[name].field not in (*_OF_THE_LOADS, "section", "place"):
                later = written.place.rpartition(", ")[2]
                self.warnings.append(
                    f"{first.place}: {name}: is empty, so its default was taken, although {later} gives it"
                )
        kept = {name: value for name, value in first.fields.items() if self.headings[name].field not in own}
        if kept.keys() <= written.fields.keys():
            return written, []
        units = first.notation.column_units | written.notation.column_units
        notation = replace(
            written.notation, system=written.notation.system or first.notation.system, column_units=units
        )
        note = "What a row leaves empty, except the loads, is taken from its column's first row."
        return Written(written.place, kept | written.fields, notation), [note]

    def _built(self, written: Written) -> tuple[Section | None, list[str]]:
        """With the defaults that it took. Its faults and warnings stand once, at the first row that has it."""
        problems: list[Problem] = []
        if written.count > 1:
            lists = [name for name, value in written.fields.items() if isinstance(value, list)]
            problems.append((", ".join(lists), A_LIST))
        built = [] if problems else list(build(written, SECTION_ENTRIES, problems))
        self.problems += [f"{written.place}: {name}: {cause}" for name, cause in dict.fromkeys(problems)]
        if problems:
            return None, []
        section, notes = replace(built[0].item, model=self.model), []
        remarks = [one for one in built[0].remarks if self.model == "benchmark" or one.text not in OF_BENCHMARK]
        for field, text, is_warning in (remark for remark in remarks if remark.field != "axis"):
            self.warnings += [f"{written.place}: {field}: {text}"] * is_warning
            notes.append(f"{field}: {text}.")
        if getattr(section, "H", 0) < getattr(section, "B", 0):
            notes.append("H is less than B, so the axis that is called strong, with H as the depth, may be the weaker.")
        return section, notes

    def _section(self, written: Written) -> tuple[Section | None, list[str]]:
        fields = {"id": written.fields.get("id", ""), **self._of_section(written)}
        if (key := repr((fields, written.notation.system))) not in self._sections:
            self._sections[key] = self._built(replace(written, fields=fields))
        return self._sections[key]

    def _combination(self, cells: Cells, section: Section) -> str:
        """Its name, which is its number within the column where the row gives none."""
        place, earlier = cells.written.place.rpartition(", ")[2], self._combinations.setdefault(section.id, {})
        first, first_place = self._section_of.setdefault(section.id, (section, place))
        if replace(first, axis=section.axis) != section:
            raise Invalid(("id", f"{section.id!r} has another section in {first_place}; give each its own id"))
        cell = cells.get("combination")
        name = " ".join(str(cell.value).split()) if cell else str(len(earlier) + 1)
        if cell and (not name.isprintable() or len(name) > LONGEST_ID):
            raise Invalid((cell.name, f"must be printable text of at most {LONGEST_ID} characters"))
        if earlier.setdefault(name, place) != place:
            raise Invalid(
                (cell.name if cell else "combination", f"{section.id!r} already has {name!r} in {earlier[name]}")
            )
        return name

    def read(self, written: Written) -> None:
        def attempt(step: Callable[..., T], *arguments: Any) -> T | None:
            try:
                return step(*arguments)
            except Invalid as error:
                problems.extend(error.problems)
                return None

        problems: list[Problem] = []
        written, notes = self._completed(written)
        cells, (section, section_notes) = Cells(written, self.headings), self._section(written)
        P, usual_axis = attempt(axial_load, cells), section.axis if section else "strong"
        moments = {axis: attempt(end_moments, cells, axis, usual_axis) or EndMoments() for axis in AXES}
        combination = section and attempt(self._combination, cells, section)
        case = section and attempt(case_of, cells, section, moments)
        self.problems += [f"{written.place}: {name}: {cause}" for name, cause in dict.fromkeys(problems)]
        self.warnings += [f"{written.place}: {name}: {cause}" for name, cause in cells.warnings]
        self.units = cells.units | self.units
        if case and combination and P is not None:
            assumed = (*notes, *cells.assumed, *section_notes, *(f"{name}: {text}." for name, text in cells.warnings))
            number = int(written.place.rpartition(" ")[2])
            units = written.notation.column_units
            fields = "; ".join(
                f"{name} {value} {units[name]}".strip() for name, value in self._of_section(written).items()
            )
            texts = tuple(dict.fromkeys(assumed)), fields, tuple(dict.fromkeys(cells.doubts)), cells.not_modelled
            self.rows.append(Row(case.section.id, combination, number, case, P, moments, *texts))


def _units(written: Mapping[str, str], metric: bool) -> UnitSystem:
    """The schedule's own units of force, moment and length, and for the rest those of the same system."""
    if "force" in written:
        metric = not re.match("k$|kip|lb", written["force"].lower())
    usual = UNIT_SYSTEMS["si" if metric else "us"]
    force, length = written.get("force", usual.force_name), written.get("length", usual.length_name)
    moment = written.get("moment", "kN·m" if metric else "kip·ft")
    sizes = unit_factor(force, "force"), unit_factor(length, "length"), (moment, unit_factor(moment, "moment"))
    return replace(usual, force_name=force, length_name=length, force=sizes[0], length=sizes[1], own_moment=sizes[2])


def _headings(table: Table) -> dict[str, Heading]:
    headings, faults = understood(table.names)
    problems = [f"{table.place}: {name}: {cause}" for name, cause in faults]
    fields = {heading.field for heading in headings.values()}
    missing = [text for field, text in _NEEDED.items() if field not in fields]
    missing += [f"type, one of {', '.join(SECTION_ENTRIES)}"] * ("type" not in map(canonical, headings))
    problems += [f"{table.place}: has no column for the {text}" for text in missing]
    if problems or not table.rows:
        raise InputError(*problems or [f"{table.place}: has a header but no rows"])
    return headings


def read_schedule(source: Any, model: str) -> Schedule:
    """From the path of a table or a DataFrame. `model` is whose material laws its sections get."""
    if hasattr(source, "columns"):
        levels = [name for name in source.index.names if name and heading_of(str(name)) and name not in source]
        source = source.reset_index(levels) if levels else source
    table = one_table(source, is_known, "schedule", "id, type, shape, Fy, fc, length [m], NEd [kN], MEd [kNm]")
    names = [as_in_a_section_table(name) for name in table.names]
    headings = _headings(table := replace(table, names=names))
    texts = [name for name, heading in headings.items() if heading.field in (*TEXTS, "place")]
    entries, problems = written_rows(table, None, texts)
    reader = _Reader(headings, model)
    for written in entries:
        reader.read(written)
    if problems := [*problems, *reader.problems]:
        raise InputError(*summarised(problems))
    unused = [f"{table.place}: {name}: {_UNUSED[one.field]}" for name, one in headings.items() if one.field in _UNUSED]
    for warning in summarised([*unused, *reader.warnings]):
        warnings.warn(warning, InputWarning, stacklevel=3)
    lettered = {name: one.axis for name, one in headings.items() if one.field != "shear" and heading_of(name) != one}
    reading = [
        f"These headings are about the {axis} axis: {'; '.join(names)}."
        for axis in AXES
        if (names := [name for name, about in lettered.items() if about == axis])
    ]
    units = _units(reader.units, entries[0].metric)
    return Schedule(table.place, reader.rows, units, style_of(list(headings.values())), reading)
