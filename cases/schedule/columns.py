"""The columns of a schedule: which one each row belongs to, its section, and what a row takes from an earlier one."""

import re
from collections.abc import Container
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from sidesway.cases.entries.fields import Remark
from sidesway.cases.entries.plausibility import OF_BENCHMARK
from sidesway.cases.entries.section_table import SECTION_TERMS, as_written
from sidesway.cases.entries.sections import SECTION_ENTRIES
from sidesway.cases.entries.sweeps import LONGEST_ID, build
from sidesway.cases.reading.cells import A_LIST, Cell
from sidesway.cases.reading.quantities import is_metric
from sidesway.cases.schedule.cells import Cells
from sidesway.cases.schedule.headings import AXES, LETTERS, Key, about
from sidesway.models.errors import Invalid
from sidesway.models.sections.section import Problem, Section

ID = Key("id")
_OF_THE_LOADS = ("combination", "P", "M", "beta", "curvature", "gravity_only")
_MAY_WEAKEN = {"Es": "the usual modulus", "Ec": "the usual modulus", "finish": "cold-formed", "corners": "rounded"}
"""The fields whose defaults may overrate a section, besides those of its bars, with those defaults."""


class Scheduled(NamedTuple):
    """A section as it was built from a row."""

    section: Section | None
    problems: list[Problem]
    remarks: list[Remark]


@dataclass
class Column:
    """One of the building's, as its rows so far have given it."""

    first: dict[Key, Cell]
    system: str | None
    latest: dict[Key, tuple[int, Cell]] = field(default_factory=dict)
    """The last cell that was filled in under each heading, with its row."""
    section: tuple[int, Section] | None = None
    combinations: dict[str, int] = field(default_factory=dict)
    loads: list[float] = field(default_factory=list)

    def complete(self, cells: Cells, number: int, dashed: Container[Key]) -> None:
        """Fill in what the row leaves empty, except the loads, from the first row. Schedules are often laid out so.

        A dash may mean "none" instead. So may any empty cell, in a row that writes its other values out again, and
        an empty length may have been meant to change with the other.
        """
        # A row that gives its own type gives its whole section.
        own = (*_OF_THE_LOADS, *(SECTION_TERMS.keys() - {"id"} if Key("type") in cells.given else ()))
        filled = {key: (number, cell) for key, cell in cells.given.items()}
        restates = any(
            _is_same(cell, self.first[key])
            for key, cell in cells.given.items()
            if key in self.first and key.field not in ("id", *_OF_THE_LOADS)
        )
        lengths = ((self.first.get(key), cell) for key, cell in cells.of_field("length"))
        new_length = any(first and not _is_same(first, cell) for first, cell in lengths)
        for key, (row, above) in self.latest.items():
            if key in filled or key.field in own:
                continue
            if (first := self.first.get(key)) is not None:
                cells.given[key] = first
                cells.assumed.append("What a row leaves empty, except the loads, is taken from its column's first row.")
            if first is None or not _is_same(first, above):
                taken = f"{first.value} was taken from its column's first row" if first else "none was taken"
                cells.doubts.append((above.name, f"is empty, so {taken}, and not the {above.value} of row {row}"))
            elif (
                restates or key in dashed or (new_length and key.field == "length")
            ) and key.field not in SECTION_TERMS:
                cells.doubts.append(
                    (above.name, f"has no value, so {first.value} was taken from its column's first row")
                )
        self.latest |= filled
        cells.system = cells.system or self.system

    def combination(self, cells: Cells, number: int, section: Section) -> str:
        """Its name, which is its number within the column where the row gives none."""
        row, first = self.section = self.section or (number, section)
        if replace(first, axis=section.axis) != section:
            raise Invalid(("id", f"{section.id!r} has another section in row {row}; give each its own id"))
        cell = cells.get("combination")
        name = " ".join(str(cell.value).split()) if cell else str(len(self.combinations) + 1)
        if cell and (not name.isprintable() or len(name) > LONGEST_ID):
            raise Invalid((cell.name, f"must be printable text of at most {LONGEST_ID} characters"))
        if (row := self.combinations.setdefault(name, number)) != number:
            raise Invalid((cell.name if cell else "combination", f"{section.id!r} already has {name!r} in row {row}"))
        return name


def _is_same(one: Cell, other: Cell) -> bool:
    return (one.spelling, one.unit) == (other.spelling, other.unit)


def section_cells(cells: Cells) -> dict[str, Cell]:
    return {key.field: cell for key, cell in cells.given.items() if key.field in SECTION_TERMS}


def section_as_written(cells: Cells) -> str:
    own = (cell for name, cell in section_cells(cells).items() if name != "id")
    return "; ".join(f"{cell.name} {cell.value} {cell.unit}".strip() for cell in own)


def scheduled(cells: dict[str, Cell], system: str | None, model: str) -> Scheduled:
    problems = [(cell.name, A_LIST) for name, cell in cells.items() if name != "id" and isinstance(cell.swept, list)]
    built = [] if problems else list(build(as_written("", cells, system), SECTION_ENTRIES, problems))
    if problems:
        return Scheduled(None, problems, [])
    section = replace(built[0].item, model=model)
    remarks = [one for one in built[0].remarks if model == "benchmark" or one.text not in OF_BENCHMARK]
    return Scheduled(section, [], remarks)


def doubt_the_section(cells: Cells, section: Section, remarks: list[Remark]) -> None:
    """Of each default that its row could have forgotten, and of each way in which its axes could be mistaken."""
    fields = SECTION_ENTRIES[section.type].model_fields
    defaults = {name: text for name, text in _MAY_WEAKEN.items() if name in fields and Key(name) not in cells.given}
    for remark in (remark for remark in remarks if remark.text.startswith("not given")):
        defaults |= {name: "the default" for name in remark.field.split(", ") if name not in defaults}
    if "axis" in defaults and any(not key.axis for key, _ in cells.of_field("M")):
        cells.took_default(("axis",), ("",), "strong")
    if Key("corners") in cells.given or getattr(section, "hot_finished", False):
        defaults = {name: text for name, text in defaults.items() if name not in ("finish", "corners")}
    for name in sorted(defaults.keys() - {"axis"}):
        cells.took_default((name,), ("",), defaults[name])
    marks = " ".join(str(cell.value).upper() for _, cell in cells.of_field("bars", "bar_size"))
    if "Fyr" in defaults and re.search(r"(?<![A-Z])R ?\d", marks):
        cells.doubts.append(("bars", "R marks plain bars, which are weaker than the default Fyr; give theirs"))
    if is_metric(cells.units["length"]) and (size := re.search(r"(?<!US )(?<!US)(?:#|NO\.?) ?(14|18)", marks)):
        cause = f"No. {size[1]} was read as the US bar, of over 40 mm; write Ø{size[1]}, or US #{size[1]} to confirm it"
        cells.doubts.append(("bars", cause))
    strong, weak = (about(axis, section) for axis in AXES)
    differ = abs(strong.EI_gross / weak.EI_gross - 1) > 1e-3 or section.form.shape == "I"
    if weak.EI_gross > 1.001 * strong.EI_gross:
        cells.doubts.append(("H", "the axis that is called strong has H as its depth, and here it is the less stiff"))
    if (shape := cells.given.get(Key("shape"))) and section.form.shape == "rectangular":
        sides = re.search(r"RHS\D{0,3}(\d+)\D{1,3}(\d+)", str(shape.value).upper())
        if sides and int(sides[1]) < int(sides[2]):
            cells.doubts.append((shape.name, "its longer side was taken as the depth for the strong axis"))
    meanings = {key: cells.headings.meanings[key] for key in cells.given}
    lettered = [cells.given[key].name for key, meaning in meanings.items() if meaning.axis in LETTERS]
    in_words = Key("braced_axis") in meanings or any(meaning.axis in AXES for meaning in meanings.values())
    if cells.headings.in_doubt and lettered and (differ or in_words):
        taken = "y was taken as the STRONG axis and z as the WEAK one, as in Eurocode"
        advice = "In STAAD and Pynite z is the strong one. Say which it is, with `--strong-axis y` or `--strong-axis z`"
        cells.doubts.append((" and ".join(lettered), f"{taken}. {advice}"))
