"""Reading a whole schedule, with every fault reported at once."""

import contextlib
import math
import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any, TypeVar

from sidesway.cases.entries.section_table import NEEDED, SECTION_TERMS, filled, missing
from sidesway.cases.reading import tables
from sidesway.cases.reading.problems import LONGEST_MESSAGE, located, summarised, warn
from sidesway.cases.reading.quantities import is_metric, unit_factor
from sidesway.cases.reading.reader import read_table
from sidesway.cases.reading.tables import SUMMARY, LeftOut, Table
from sidesway.cases.schedule.cells import Cells
from sidesway.cases.schedule.columns import (
    ID,
    Column,
    Scheduled,
    doubt_the_section,
    scheduled,
    section_as_written,
    section_cells,
)
from sidesway.cases.schedule.frames import axes_with_a_plain_G, case_of
from sidesway.cases.schedule.headings import AXES, LETTERS, SCHEDULE, UNUSED, Headings, Key, understood
from sidesway.cases.schedule.loads import EndMoments, axial_load, doubt_the_load, end_moments, without_rounding
from sidesway.cases.schedule.other_readings import doubt_the_words, other_readings
from sidesway.models.errors import InputError, Invalid, look_up
from sidesway.models.frames import Case
from sidesway.models.sections.section import Problem, Section
from sidesway.models.units import UNIT_SYSTEMS, UnitSystem

T = TypeVar("T")
_NEEDED = NEEDED | {"P": "for the axial load, such as NEd [kN] or Pu [kip]", "length": "for the length"}
_DITTO = re.compile(
    r"[\W_]{1,4}|\W?(do|ditto|dito|dto|idem|same|(same )?as above|cont|cont'?d|continued|n/a)\W{0,2}", re.I
)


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
    """The warnings about its own cells."""
    not_modelled: str
    """Why neither a code nor the model can be applied to it; otherwise empty."""
    plain_G: tuple[str, ...]
    """The axes about which it gives a G without saying which stiffness of the column that is based on."""
    otherwise: tuple[tuple[str, "Row"], ...] = ()
    """The rows that it might have meant, each with the warning that is due if only that one fails."""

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
    account: str
    """How many rows were read, and all that was left out."""


class _Reader:
    def __init__(self, table: Table, headings: Headings, model: str) -> None:
        self.table, self.headings, self.model = table, headings, model
        self.rows: list[Row] = []
        self.problems: list[str] = []
        self.warnings: list[str] = []
        self.units: dict[str, str] = {}
        self._columns: dict[str, Column] = {}
        self._sections: dict[str, Scheduled] = {}
        self._last_id, self._total = "", 0.0
        self._last_row = 0
        titles = " | ".join(dict.fromkeys(table.notes))[:LONGEST_MESSAGE]
        self._titles = [("a title or a comment", titles), ("the sheet's name", table.sheet)]

    def _section(self, cells: Cells, place: str) -> Scheduled:
        """Its faults and warnings stand once, at the first row that has it."""
        if (key := repr((own := section_cells(cells), cells.system))) not in self._sections:
            self._sections[key] = found = scheduled(own, cells.system, self.model)
            self.problems += located(place, found.problems)
            self.warnings += located(place, ((one.field, one.text) for one in found.remarks if one.is_warning))
        return self._sections[key]

    def _doubt_a_total(self, cells: Cells, column: Column, P: float) -> None:
        """For a row that has no id, and so continues the column above."""
        name = cells.given.get(Key("combination"))
        if not P or (name and not SUMMARY.fullmatch(str(name.value))):
            return
        if len(self._columns) > 1 and math.isclose(P, self._total, rel_tol=1e-3):
            cause = "has no id, and its load is the sum of those above, so it is taken for a row of totals"
            raise Invalid(("", f"{cause}; delete it, or give it its column's id"))
        if len(column.loads) > 1 and math.isclose(P, sum(column.loads), rel_tol=1e-3):
            cause = "is the sum of its column's loads above, but was checked as a further combination"
            cells.doubts.append((self.headings.names[Key("P")], cause))

    def _remarks(self, row: tables.Row) -> list[tuple[str, str]]:
        own = [(self.table.names[at], str(row.cells[at])) for at in self.table.note_columns]
        return [*own, *self._titles]

    def _otherwise(self, row: Row, cells: Cells, section: Section) -> Iterator[tuple[str, Row]]:
        """A reading that makes no valid row is ruled out by the row itself."""
        for doubt, given in other_readings(cells, section):
            other = Cells(given, cells.system, self.headings)
            is_same = section_cells(other) == section_cells(cells)
            if built := section if is_same else scheduled(section_cells(other), cells.system, self.model).section:
                with contextlib.suppress(Invalid):
                    moments = {axis: end_moments(other, axis, built.axis) for axis in AXES}
                    moments = without_rounding(other, built, row.P, moments)
                    yield doubt, replace(row, case=case_of(other, built, moments), moments=moments)

    def read(self, row: tables.Row) -> None:
        def attempt(step: Callable[..., T], *arguments: Any) -> T | None:
            try:
                return step(*arguments)
            except Invalid as error:
                problems.extend(error.problems)
                return None

        place, problems = f"{self.table.place}, row {row.number}", list[Problem]()
        if (found := attempt(filled, self.table, row, self.headings.keys)) is None:
            self.problems += located(place, problems)
            return
        cells = Cells(*found, self.headings)
        continues, follows_a_gap, self._last_row = not section_cells(cells), row.number > self._last_row + 1, row.number
        if continues and follows_a_gap and self._last_id:
            cells.doubts.append(("id", f"is empty after a gap, and the row was taken as one of {self._last_id!r}"))
        if ID in cells.given and _DITTO.fullmatch(label := str(cells.given[ID].value)):
            problems.append(("id", f"{label!r} is no name; write the column's id again, or leave the cell empty"))
        self._last_id = str(cells.given[ID].value) if ID in cells.given else self._last_id * continues
        column = self._columns.setdefault(self._last_id, Column(dict(cells.given), cells.system))
        column.complete(cells, row.number, {key for at, key in self.headings.keys.items() if row.cells[at] != ""})
        section, _, remarks = self._section(cells, place)
        P, usual_axis = attempt(axial_load, cells), section.axis if section else "strong"
        moments = {axis: attempt(end_moments, cells, axis, usual_axis) or EndMoments() for axis in AXES}
        if P is not None:
            if continues:
                attempt(self._doubt_a_total, cells, column, P)
            column.loads.append(P)
            self._total += P
        if section is None:
            self.problems += located(place, problems)
            return
        moments = without_rounding(cells, section, P or 0.0, moments)
        combination = attempt(column.combination, cells, row.number, section)
        case = attempt(case_of, cells, section, moments)
        self.problems += located(place, problems)
        self.units = cells.units | self.units
        if case and combination and P is not None:
            doubt_the_load(cells, section, P)
            doubt_the_section(cells, section, remarks)
            doubt_the_words(cells, self._remarks(row))
            cells.doubt_the_unused()
            self.warnings += located(place, cells.doubts)
            assumed = (*cells.assumed, *(f"{one.field}: {one.text}." for one in remarks if one.field != "axis"))
            texts = tuple(dict.fromkeys(assumed)), section_as_written(cells), tuple(located("", cells.doubts))
            flags = cells.not_modelled, axes_with_a_plain_G(cells, case)
            read = Row(section.id, combination, row.number, case, P, moments, *texts, *flags)
            self.rows.append(replace(read, otherwise=tuple(self._otherwise(read, cells, section))))


def _units(written: Mapping[str, str], metric: bool) -> UnitSystem:
    """The schedule's own units of force, moment and length, and for the rest those of the same system."""
    if "force" in written:
        metric = not re.match("k$|kip|lb", written["force"].lower())
    usual = UNIT_SYSTEMS["si" if metric else "us"]
    force, length = written.get("force", usual.force_name), written.get("length", usual.length_name)
    moment = written.get("moment", "kN·m" if metric else "kip·ft")
    sizes = unit_factor(force, "force"), unit_factor(length, "length"), (moment, unit_factor(moment, "moment"))
    return replace(usual, force_name=force, length_name=length, force=sizes[0], length=sizes[1], own_moment=sizes[2])


def _without_totals(table: Table, headings: Headings) -> Table:
    """Such a row has a word such as Total for its id, and no section."""
    of_sections = {at: key for at, key in headings.keys.items() if key.field in SECTION_TERMS}
    rows, totals = [], []
    for row in table.rows:
        given = [(key, cell) for at, key in of_sections.items() if (cell := table.cell(row, at))]
        label = str(given[0][1].value) if [key for key, _ in given] == [ID] else ""
        if SUMMARY.fullmatch(label):
            totals.append(LeftOut(row.number, "a total", label))
        else:
            rows.append(row)
    return replace(table, rows=rows, left_out=[*table.left_out, *totals]) if totals else table


def _warnings(table: Table, headings: Headings, strong_axis: str | None) -> Iterator[str]:
    """About the table as a whole."""
    for name, meanings in zip(table.names, table.meanings, strict=True):
        yield from (f"{table.place}: {name}: {UNUSED[one.field]}" for one in meanings if one.field in UNUSED)
    for number, _, text in (line for line in table.left_out if line.what == "a total"):
        yield f"{table.place}, row {number}: {text!r} was taken for a row of totals, and left out"
    if strong_axis and not any(meaning.axis in LETTERS for meaning in headings.meanings.values()):
        yield "strong_axis: has no effect, since no heading names an axis by a letter"


def read_schedule(source: Any, model: str, strong_axis: str | None = None) -> Schedule:
    """From the path of a table or a DataFrame. `model` is whose material laws its sections get."""
    if strong_axis is not None:
        look_up("strong axis", strong_axis := str(strong_axis).lower(), dict.fromkeys(LETTERS))
    table = read_table(source, SCHEDULE, "schedule")
    headings, faults = understood(table, strong_axis)
    problems = [*located(table.place, faults), *missing(table, _NEEDED)]
    if problems or not (table := _without_totals(table, headings)).rows:
        raise InputError(*summarised(problems) or [f"{table.place}: has a header but no rows"])
    reader = _Reader(table, headings, model)
    for row in table.rows:
        reader.read(row)
    if reader.problems:
        raise InputError(*summarised(reader.problems))
    assert len(reader.rows) == len(table.rows), "a row was neither read nor refused"
    warn([*_warnings(table, headings, strong_axis), *reader.warnings])
    lettered = [key for key, meaning in headings.meanings.items() if meaning.axis in LETTERS]
    reading = [
        f"These headings are about the {axis} axis: {'; '.join(names)}."
        for axis in AXES
        if (names := [headings.names[key] for key in lettered if key.axis == axis])
    ]
    units = _units(reader.units, is_metric(reader.units["length"]))
    return Schedule(table.place, reader.rows, units, headings.style, reading, table.account(table.remarks))
