"""From entries as they are written to sections and frames: spelling of keys, sweeps, and every fault at once."""

import itertools
import math
import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any, NamedTuple

from pydantic import ValidationError

from sidesway.cases.entries.fields import Entry, Remark
from sidesway.cases.reading.problems import explain, folded
from sidesway.cases.reading.quantities import Notation
from sidesway.cases.reading.vocabulary import REMARKS
from sidesway.models.errors import Invalid, unknown_name
from sidesway.models.sections.section import Problem

ALIASES = {
    "name": "id",
    "fysr": "fyr",
    "db": "barsize",
    "ea": "es",
    "ecm": "ec",
    "fck": "fc",
    "gbot": "gbottom",
    "γ": "gamma",
    "β": "beta",
}
LONGEST_ID = 200
TOP_LEVEL_KEYS = ("description", "units", "methods", "model", "sections", "frames", "cases")


@lru_cache(maxsize=4096)
def canonical(key: str) -> str:
    return ALIASES.get(folded(key), folded(key))


def _is_sweep(key: str, value: Any) -> bool:
    return isinstance(value, list) and canonical(key) not in ("barpositions", "id", "type", *REMARKS)


@dataclass(frozen=True)
class Written:
    """One table of a suite file or one row of a sheet, before its lists are swept."""

    place: str
    fields: dict[str, Any]
    notation: Notation
    quiet: bool = False
    """Whether there is nobody to tell of its defaults and oddities, which take longer to find than to build it."""

    @property
    def metric(self) -> bool:
        """Whether its lengths are, or with none written its stresses or its file."""
        names = [key for key in self.fields if canonical(key) not in ("id", "type", *REMARKS)]
        text = " ".join(f"{self.fields[key]} {self.notation.column_units.get(key, '')}" for key in names).lower()
        return self.notation.system == "si" or bool(
            re.search(r"(?<![a-z])(mm|cm|mpa|[csr]hs|he[abm]?|ipe)(?![a-z])|\d ?m\b", text)
        )

    @property
    def count(self) -> int:
        return math.prod(len(value) for key, value in self.fields.items() if _is_sweep(key, value))


class Built(NamedTuple):
    """A section or a frame, with where and how it was written."""

    item: Any
    place: str
    metric: bool
    remarks: list[Remark]


def _swept_id(template: str, values: dict[str, Any]) -> str:
    """Each swept value fills its `{field}` or `{field:.2f}` in the id, or else is added to the end."""
    for name, value in values.items():
        text = f"{value:.12g}" if isinstance(value, float) else str(value).replace(" ", "")
        slot = re.search(rf"\{{{re.escape(name)}(?::(\.\df?))?\}}", template, flags=re.IGNORECASE)
        if slot is None:
            template += f"-{name}{text}"
            continue
        if slot[1] and isinstance(value, int | float if slot[1].endswith("f") else str):
            text = format(value, slot[1])
        template = template.replace(slot[0], text)
    return template


def spelt_out(written: Written, known: Iterable[str]) -> tuple[dict[str, Any], Notation, list[Problem]]:
    """The fields under the `known` spellings of their names."""
    names = {folded(name): name for name in known}
    fields: dict[str, Any] = {}
    units, problems = {}, []
    for key, value in written.fields.items():
        if canonical(key) in ("type", *REMARKS):
            continue
        name = names.get(canonical(key), key)
        if name in fields:
            problems.append((name, "is given twice"))
        if value == []:
            problems.append((name, "is an empty list"))
        fields[name], units[name] = value, written.notation.column_units.get(key, "")
    label = fields.get("id", "")
    if isinstance(label, bool) or not isinstance(label, str | int | float):
        problems.append(("id", "must be text"))
    elif not str(label).isprintable() or len(str(label)) > LONGEST_ID:
        problems.append(("id", f"must be one line of printable text, at most {LONGEST_ID} characters"))
    elif not str(label).strip():
        problems.append(("id", "is missing"))
    fields["id"] = str(label).strip()
    return fields, replace(written.notation, column_units=units, metric=written.metric), problems


def unknown_key(kind: str, name: str, known: Iterable[str]) -> str:
    if folded(name) in TOP_LEVEL_KEYS:
        return "is a key of the whole suite; move it above the first table"
    return unknown_name(f"{kind} key", name, known)


def model_of(
    written: Written, models: Mapping[str, type[Entry]], problems: list[Problem]
) -> tuple[str, type[Entry]] | None:
    """An entry's type, and the model of its fields."""
    kind = next((str(value) for key, value in written.fields.items() if canonical(key) == "type"), None)
    if kind is None or folded(kind) not in models:
        missing = f"is missing; it is one of {', '.join(models)}"
        problems.append(("type", missing if kind is None else unknown_name("type", kind, models)))
        return None
    return folded(kind), models[folded(kind)]


def _is_range(value: Any) -> bool:
    return isinstance(value, dict) or (isinstance(value, list) and any(isinstance(item, dict) for item in value))


def build(written: Written, models: Mapping[str, type[Entry]], problems: list[Problem]) -> Iterator[Built]:
    """Each section or frame of one entry. Its faults are added to `problems`."""
    if not (found := model_of(written, models, problems)):
        return
    kind, model = found
    fields, notation, faults = spelt_out(written, model.model_fields)
    problems += faults
    if ranges := [name for name, value in fields.items() if _is_range(value)]:
        problems.append(
            (", ".join(ranges), "a range makes this file a space; give it to `sidesway search` as `--space`")
        )
        return
    swept = {name: value for name, value in fields.items() if _is_sweep(name, value)}
    for combination in itertools.product(*swept.values()):
        values = dict(zip(swept, combination, strict=True))
        entry = {**fields, **values, "id": _swept_id(fields["id"], values)}
        # An unknown key is left out, so that it does not hide what else is wrong.
        unknown = [name for name in entry if name not in model.model_fields]
        problems += [(name, unknown_key(kind, name, model.model_fields)) for name in unknown]
        try:
            known = {name: value for name, value in entry.items() if name not in unknown}
            checked = model.model_validate(known, context=notation)
            built = checked.build()
        except ValidationError as error:
            problems += explain(error, model.model_fields)
        except Invalid as error:
            problems += error.problems
        else:
            where = f" (in {built.id!r})" if swept else ""
            impossible = [(name, cause + where) for name, cause in built.problems()]
            problems += impossible
            if not impossible:
                remarks = [] if written.quiet else list(checked.remarks(built, notation.metric))
                yield Built(built, written.place, notation.metric, remarks)


def build_all(entries: list[Written], models: Mapping[str, type[Entry]]) -> tuple[list[Built], list[str]]:
    """Each section or frame, and a message for every fault."""
    built: list[Built] = []
    messages: list[str] = []
    first_use: dict[str, str] = {}
    for written in entries:
        problems: list[Problem] = []
        items = list(build(written, models, problems))
        built += items
        # An entry with other faults still claims its id.
        as_written = [str(value).strip() for key, value in written.fields.items() if canonical(key) == "id"]
        for label in [one.item.id for one in items] or (as_written if written.count == 1 else []):
            if label and label in first_use:
                problems.append(("id", f"duplicate id {label!r}, first used at {first_use[label]}"))
            first_use.setdefault(label, written.place)
        messages += [f"{written.place}: {name}: {cause}" for name, cause in dict.fromkeys(problems)]
    return built, messages
