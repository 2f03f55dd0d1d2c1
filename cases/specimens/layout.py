"""Which column of a table of tests holds which field."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from sidesway.cases.reading.cells import BLANK
from sidesway.cases.reading.problems import folded
from sidesway.cases.reading.quantities import Kind
from sidesway.cases.reading.tables import Table
from sidesway.cases.specimens.concrete import is_mark, sample
from sidesway.cases.specimens.headings import EFFECTIVE_LENGTH, FIELDS, LABELS, SHAPE_DEPTH, SUITE_FIELDS, is_surely
from sidesway.cases.specimens.words import AXES, families_named, is_cantilever, is_pinned, is_welded
from sidesway.models.errors import InputError, typed, unknown_name
from sidesway.models.sections.types import SECTION_TYPES

NONE, IGNORE = "none", "ignore"
Answers = Mapping[str, str | Sequence[str]] | str | Sequence[str]
"""What `--column` was given: texts of the form FIELD=HEADING, or headings by field."""
_OF_THE_DATABASE = {"db": "bar_size", "dbties": "tie_size", "s": "tie_spacing", "fylr": "Fyr", "fytr": "Fyt"}
_IS_VALUE = {
    "axis": lambda text: folded(text) in AXES,
    "fc_type": lambda text: sample(text) is not None,
    "SteelTubeType": lambda text: is_welded(text) is not None,
    "K": lambda text: re.fullmatch(r"\d*\.?\d+", text) is not None,
    "ends": lambda text: is_pinned(text) or is_cantilever(text),
    "type": lambda text: folded(text) in SECTION_TYPES,
}
"""The fields that may be given one value for every row, in place of a heading."""


def option(name: str, answer: str) -> str:
    return typed("--column", f"{name}={answer}")


@dataclass
class Asked:
    """The user's answers, and those of them that some table has had a use for."""

    fields: dict[str, str] = field(default_factory=dict)
    ignored: list[str] = field(default_factory=list)
    used: set[tuple[str, str]] = field(default_factory=set)

    @classmethod
    def of(cls, answers: Answers) -> "Asked":
        names = {folded(name): name for name in (*FIELDS, IGNORE)} | {"bendingaxis": "axis", "e1": "et", "e2": "eb"}
        asked, problems = cls(), []
        for written, answer in _pairs(answers):
            if not (written and answer):
                problems.append(f"column: {f'{written}={answer}'.rstrip('=')!r} is not of the form FIELD=HEADING")
            elif (name := names.get(folded(written))) is None:
                problems.append(f"column: {unknown_name('field', written, (*FIELDS, IGNORE))}")
            elif name == IGNORE:
                asked.ignored.append(answer)
            elif asked.fields.setdefault(name, answer) != answer:
                problems.append(f"column: {name}: is given twice, as {asked.fields[name]!r} and as {answer!r}")
        if problems:
            raise InputError(*problems)
        return asked

    @property
    def pairs(self) -> list[tuple[str, str]]:
        return [*self.fields.items(), *((IGNORE, heading) for heading in self.ignored)]

    def unused(self, headings: Iterable[str]) -> Iterator[str]:
        for name, answer in self.pairs:
            if (name, answer) not in self.used:
                nor = f", and it is no value of {name}" * (name in _IS_VALUE)
                others = "".join(unknown_name("heading", answer, headings).partition("; ")[1:])
                yield f"column: {name}: no table has the heading {answer!r}{nor}{others}"


def _pairs(answers: Answers) -> Iterator[tuple[str, str]]:
    if isinstance(answers, Mapping):
        for name, given in answers.items():
            yield from ((name, str(one).strip()) for one in (given if isinstance(given, list | tuple) else [given]))
    else:
        for text in [answers] if isinstance(answers, str) else answers:
            yield text.partition("=")[0].strip(), text.partition("=")[2].strip()


@dataclass
class Layout:
    table: Table
    columns: dict[str, int] = field(default_factory=dict)
    constants: dict[str, str] = field(default_factory=dict)
    """What `--column` gave a field in place of a heading."""
    settled: set[str] = field(default_factory=set)
    """The fields that the user has spoken for."""
    ignored: set[int] = field(default_factory=set)
    rivals: dict[str, list[int]] = field(default_factory=dict)
    """Where several columns could each be one field."""

    @property
    def keys(self) -> list[str]:
        return self.table.keys

    @property
    def kinds(self) -> list[Kind | None]:
        return self.table.kinds

    def has_unit(self, column: int) -> bool:
        return bool(self.table.units[column]) or column in self.table.units_beside

    @property
    def given(self) -> set[str]:
        return {*self.columns, *self.constants}

    @property
    def is_typed(self) -> bool:
        """Whether it names each section's type, as a table of sections does."""
        return "type" in self.given

    @property
    def may_be_hollow(self) -> bool:
        """Whether it has tubes that a concrete strength would make filled ones."""
        types = self.cells(self.columns["type"]) if "type" in self.columns else [self.constants.get("type", "")]
        return any(folded(cell) in ("chs", "rhs") for cell in types) if self.is_typed else "bf" not in self.columns

    @property
    def unused(self) -> list[int]:
        used = {*self.columns.values(), *map(self.table.units_beside.get, self.columns.values())}
        return [column for column in range(len(self.table.header)) if column not in used]

    @property
    def length_is_effective(self) -> bool:
        name = self.keys[self.columns["L"]] if "L" in self.columns else ""
        return is_surely(name, "L") or re.search(EFFECTIVE_LENGTH, name) is not None

    def system_of(self, cells: Sequence[object]) -> str:
        """A row's own `us` or `si`, for its numbers without a unit."""
        return str(cells[self.columns["units"]]).lower() if "units" in self.columns else ""

    def cells(self, column: int) -> list[str]:
        return self.table.texts(column)

    def describe(self, units: Mapping[str, str]) -> str:
        header, parts = self.table.header, []
        for name, column in self.columns.items():
            unit = "" if self.has_unit(column) else units.get(str(FIELDS[name].kind))
            parts.append(f"{name} = {header[column]!r}" + (f" in {unit}" if unit else ""))
        parts += [f"{name} = {value}" for name, value in self.constants.items()]
        unused = [repr(header[at] or f"column {at + 1}") for at in self.unused if header[at] or self.cells(at)]
        lines = [f"{self.table.place}: {', '.join(parts)}.", f"  {self.table.account([])}"]
        lines += [f"  Not used: {', '.join(unused)}."] * bool(unused)
        assumed = "; ".join(self._assumptions())
        return "\n".join(lines + ([f"  Taken for granted: {assumed}."] if assumed else []))

    def _concrete_assumptions(self) -> Iterator[str]:
        if "fc" not in self.columns:
            yield from ["the tubes are hollow"] * self.may_be_hollow
            return
        usual = (sample(self.table.names[self.columns["fc"]]) or ("cylinder",))[0]
        if "fc_type" not in self.given:
            yield f"fc is a {usual} strength"
        elif "fc_type" in self.columns and (blank := len(self.table.rows) - len(self.cells(self.columns["fc_type"]))):
            yield f"fc is a {usual} strength where fc_type is blank ({blank:,} of {len(self.table.rows):,} rows)"

    def _assumptions(self) -> Iterator[str]:
        given = self.given
        yield from self._concrete_assumptions()
        if given & {"ex", "ey"}:
            yield "ex runs along B and ey along H, at both ends"
        if "Vexp" in given:
            yield "Vexp acts at the height L on a cantilever that holds Pexp, is L/500 out of plumb, and excludes P-Δ"
        if "Pexp" in given:
            if not given & {"eb", "ex", "ey", "M1exp", "M2exp", "Vexp"}:
                yield (
                    "the eccentricity is the same at both ends (eb equals et)"
                    if "et" in given
                    else "the load is concentric"
                )
            if self.length_is_effective and given & {"K", "ends"}:
                yield "L is already the effective length, so K and the ends are not applied to it"
            elif "K" in given:
                column = "a column without Vexp" if "Vexp" in given else "the column"
                yield f"{column} is a pinned one of length K L" + ", with K = 1 where it is marked pinned" * (
                    "K" in self.constants and "ends" in self.columns
                )
            elif not given & {"ends", "Vexp"}:
                yield "the ends are pinned"
            if "bow" not in given:
                yield "the bow is L/1000"
        if {"B", "t"} <= given and not given & {"SteelTubeType", "radius", "corners"}:
            yield "corners are rounded"


def _headed(table: Table, heading: str) -> list[int]:
    """The columns of this heading, with or without its unit. Letter case counts only where it tells two apart."""
    for spelt in (str, folded):
        for names in (table.header, table.names):
            if found := [column for column, name in enumerate(names) if spelt(name) == spelt(heading)]:
                return found
    return []


def _candidates(layout: Layout, name: str) -> list[int]:
    """The free columns under the field's surest heading."""
    meanings = layout.table.meanings
    ranks = {
        at: one.rank for at in layout.unused if at not in layout.ignored for one in meanings[at] if one.field == name
    }
    free = list(ranks)
    if name == "Mexp":
        free = [column for column in free if layout.has_unit(column) or layout.table.names[column] != "mu"]
    if name == "K":
        free = [column for column in free if not layout.has_unit(column) or layout.table.units[column] in BLANK]
    if name == "type":
        free = [column for column in free if _names_types(layout.cells(column))]
    if name == "shape":
        free = [column for column in free if any(families_named(cell) is None for cell in layout.cells(column))]
    found = [column for column in free if ranks[column] == min(ranks[other] for other in free)]
    # Of `n` and `N (kN)`, only the second can be a load.
    return [column for column in found if layout.kinds[column]] or found


def _names_types(cells: list[str]) -> bool:
    """A column headed Type may as well hold words such as "stub"."""
    return 2 * sum(folded(cell) in SECTION_TYPES for cell in cells) > len(cells)


def _read_as_a_suite(layout: Layout) -> None:
    """As in a table of sections, `d` may stand beside `D`. Without its layouts, the database's names are a suite's."""
    names = layout.table.names
    if "D" not in layout.settled and "D" in names and "d" in names:
        layout.columns[SHAPE_DEPTH] = names.index("d")
    for heading, name in () if "configlongitudinal" in layout.keys else _OF_THE_DATABASE.items():
        free = [at for at in layout.unused if layout.keys[at] == heading and at not in layout.ignored]
        if free and name not in layout.settled and not _candidates(layout, name):
            layout.columns[name] = free[0]


def _read_a_bare_modulus(layout: Layout) -> None:
    """In a table without concrete, a column headed only E can only be the steel's modulus."""
    free = [at for at in layout.unused if at not in layout.ignored and layout.kinds[at] == "stress"]
    if len(found := [column for column in free if layout.keys[column] in ("e", "e0")]) == 1:
        layout.columns["Es"] = found[0]


def _names_concrete_specimens(cells: list[str]) -> bool:
    """Compilers give that column any heading, but cells such as "Cube 150" leave no doubt."""
    return 2 * sum(map(is_mark, cells)) > len(cells)


def layout_of(table: Table, asked: Asked) -> Layout:
    """The user's answers come first, then the usual headings. Answers that this table uses are marked in `asked`."""
    layout = Layout(table)
    for name, answer in asked.pairs:
        found = _headed(table, answer)
        if name == IGNORE and found:
            layout.ignored.update(found)
        elif found:
            layout.columns[name], layout.rivals[name] = found[0], found
        elif name in _IS_VALUE and _IS_VALUE[name](answer):
            layout.constants[name] = answer
        elif name == IGNORE or answer.lower() != NONE:
            continue
        layout.settled.add(name)
        asked.used.add((name, answer))
    for name in FIELDS:
        wanted = name not in layout.settled | layout.given and (layout.is_typed or name not in SUITE_FIELDS)
        if wanted and (found := _candidates(layout, name)):
            layout.columns[name], layout.rivals[name] = found[0], found
        if name == "type" and layout.is_typed:
            _read_as_a_suite(layout)
    if not {"fc", "Es"} & layout.given and "Es" not in layout.settled:
        _read_a_bare_modulus(layout)
    if "fc_type" not in layout.given | layout.settled:
        free = [column for column in layout.unused if column not in layout.ignored]
        if found := [column for column in free if _names_concrete_specimens(layout.cells(column))]:
            layout.columns["fc_type"], layout.rivals["fc_type"] = found[0], found
    layout.rivals = {name: found for name, found in layout.rivals.items() if len(found) > 1 and name not in LABELS}
    return layout
