"""A space: a suite file whose fields may be ranges, and whose lists are choices."""

import warnings
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from sidesway.cases.entries.fields import Entry
from sidesway.cases.entries.frames import FRAME_ENTRIES
from sidesway.cases.entries.sections import SECTION_ENTRIES
from sidesway.cases.entries.sweeps import Built, Written, build, model_of, spelt_out, unknown_key
from sidesway.cases.reading.files import plain, read_toml
from sidesway.cases.reading.problems import summarised
from sidesway.cases.spaces.dials import Choice, Dial, Range
from sidesway.cases.spaces.proportions import STANDS_FOR
from sidesway.cases.spaces.ranges import PROPORTIONS, FieldReader
from sidesway.cases.suite import BUILT_IN, IN_MEMORY, tables_under, top_level
from sidesway.models.errors import InputError, InputWarning, Invalid, typed, unknown_name
from sidesway.models.sections.section import Problem

EXTENTS = ("practical", "whole")
SPACES = {
    f"{code}-{extent}": Path(__file__).with_name(f"{code}-{extent}.toml")
    for code in ("aisc", "eurocode", "aci")
    for extent in EXTENTS
}
SpaceLike = str | Path | Mapping[str, Any]


@dataclass(frozen=True)
class Table:
    """One [[sections]] or [[frames]] table."""

    name: str
    type: str
    place: str
    fields: dict[str, Dial]
    """In the order in which they were written. One that is fixed is a choice of one."""
    reader: FieldReader
    quiet: bool

    @property
    def dials(self) -> dict[str, Dial]:
        return {name: one for name, one in self.fields.items() if isinstance(one, Range) or len(one.options) > 1}

    def values(self, places: Mapping[str, float]) -> dict[str, Any]:
        return {name: dial.value(places.get(name, 0.0)) for name, dial in self.fields.items()}

    def number(self, name: str, place: float) -> float:
        dial = self.fields[name]
        return dial.number(place) if isinstance(dial, Range) else self.reader.number(name, dial.value(place))

    def built(self, entry: dict[str, Any], remarks: bool = False) -> Built:
        """Build the entry as a suite would read it. Raises Invalid if it is impossible."""
        problems: list[Problem] = []
        written = Written(self.place, entry, self.reader.notation, quiet=self.quiet or not remarks)
        found = list(build(written, {self.type: self.reader.model}, problems))
        if problems:
            raise Invalid(*problems)
        return found[0]

    def by_family(self) -> list["Table"]:
        """An I shape's axes are families of their own."""
        axes = self.dials.get("axis")
        if not isinstance(axes, Choice) or self.reader.form.shape != "I":
            return [self]
        return [
            replace(
                self,
                name=f"{self.name}-{self.reader.read('axis', axis)}",
                fields=self.fields | {"axis": Choice((axis,))},
            )
            for axis in axes.options
        ]


@dataclass(frozen=True)
class Space:
    name: str
    source: str
    sections: list[Table]
    frames: list[Table]
    units: str
    """The units in which its results are shown."""
    model: str | None


def _needs(name: str, model: type[Entry]) -> tuple[str, ...]:
    """The fields that a proportion is worked out from."""
    sides = ("D",) if "H" not in model.model_fields else ("H",)
    return {"width_over_t": sides, "H_over_B": ("H",), "bar_ratio": ("bars",)}.get(name, ())


def _gaps(given: Mapping[str, Any], model: type[Entry]) -> Iterator[Problem]:
    """The fields that are missing, or that are given twice by way of a proportion."""
    known = set(given)
    for name in (name for name in STANDS_FOR if name in given):
        twins = known & ({"length", "slenderness", "L_over_r"} if name == "lambda_oe" else {STANDS_FOR[name]})
        yield from ((name, f"stands for {twin}; give one or the other") for twin in sorted(twins))
        known.add(STANDS_FOR[name])
    for name in (name for name in STANDS_FOR if name in given):
        needs = _needs(name, model)
        if name == "bar_ratio" and "D" not in known:
            needs += ("H", "B") if "H" in model.model_fields else ("D",)
        if name.endswith("beyond_shape") and "shape" not in known:
            needs = ("d", "bf")
        yield from ((need, f"is missing, and {name} needs it") for need in needs if need not in known)
    required = (name for name, field in model.model_fields.items() if field.is_required() and name != "id")
    yield from ((name, "is missing") for name in required if name not in known)


def _proportions_of(model: type[Entry]) -> list[str]:
    fields = model.model_fields
    return [
        name
        for name in PROPORTIONS
        if STANDS_FOR[name] in fields and (not name.endswith("beyond_shape") or "bf" in fields)
    ]


def _table(written: Written, models: Mapping[str, type[Entry]], messages: list[str]) -> Table | None:
    problems: list[Problem] = []
    table = None
    if found := model_of(written, models, problems):
        kind, model = found
        names = [*model.model_fields, *_proportions_of(model)]
        given, notation, faults = spelt_out(written, names)
        problems += [*faults, *_gaps(given, model)]
        # The stock sizes are those of the file's units, even where some values are written in others.
        notation = replace(notation, metric=notation.system == "si") if notation.system else notation
        reader, label, dials = FieldReader(model, notation), given.pop("id"), {}
        for name, value in given.items():
            try:
                if name not in names:
                    raise ValueError(unknown_key(kind, name, names))
                dials[name] = reader.dial(name, value)
            except ValueError as error:
                problems.append((name, str(error)))
        table = Table(label.partition("{")[0].strip("-_ ") or kind, kind, written.place, dials, reader, written.quiet)
    messages += [f"{written.place}: {name}: {cause}" for name, cause in dict.fromkeys(problems)]
    return table


def _read(path: Path, given: dict[str, Any]) -> Space:
    problems: list[str] = []
    data, known = top_level(path, given, problems), BUILT_IN | SPACES
    sections, frames = (
        [table for one in tables_under(path, data, key, problems, known) if (table := _table(one, models, problems))]
        for key, models in (("sections", SECTION_ENTRIES), ("frames", FRAME_ENTRIES))
    )
    if "cases" in data:
        problems.append(f"{path}: cases: a space draws its own cases; leave this key out")
    if not problems and not any(
        isinstance(d, Range) or d.traits[1:] for t in sections + frames for d in t.dials.values()
    ):
        advice = "write one as in fc = { min = 3, max = 10 }, or analyse it as it is with "
        advice += typed("sidesway", "run", str(path))
        problems.append(f"{path}: has no range to search; {advice}")
    if problems:
        raise InputError(*summarised(problems))
    if data["methods"]:
        warnings.warn(f"{path}: methods: has no effect, since a search is given its method", InputWarning, stacklevel=4)
    source = path.stem if path in SPACES.values() else str(path)
    units = data.get("units") or ("si" if sections[0].reader.notation.metric else "us")
    families = [table for one in sections for table in one.by_family()]
    return Space(path.stem, source, families, frames, units, data.get("model"))


def read_space(space: SpaceLike) -> Space:
    """From the name of a built-in one, a TOML file, or a dict shaped like such a file."""
    if isinstance(space, Mapping):
        return _read(IN_MEMORY, plain(dict(space)))
    if not isinstance(space, str | Path):
        raise InputError(f"space: must be a name, a path or a dict, not {type(space).__name__}")
    path = SPACES.get(folded_name := str(space).lower(), Path(space))
    if path.suffix.lower() != ".toml" and not path.is_file():
        raise InputError(unknown_name("space", folded_name, [*EXTENTS, *SPACES]))
    return _read(path, read_toml(path))
