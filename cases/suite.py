"""Suites: built in or from a user's files, checked whole before anything is analysed."""

import fnmatch
import logging
import warnings
from collections.abc import Callable, Container, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path
from typing import Any

from sidesway.cases.entries.frames import FRAME_ENTRIES
from sidesway.cases.entries.plausibility import OF_BENCHMARK, length_fault
from sidesway.cases.entries.section_table import read_section_table
from sidesway.cases.entries.sections import SECTION_ENTRIES
from sidesway.cases.entries.sweeps import TOP_LEVEL_KEYS, Built, Written, build_all
from sidesway.cases.reading.files import plain, read_toml
from sidesway.cases.reading.problems import folded, summarised
from sidesway.cases.reading.quantities import FILE_UNITS, Notation
from sidesway.models.errors import InputError, InputWarning, look_up, typed, unknown_name
from sidesway.models.frames import Case, Frame
from sidesway.models.laws import MODELS
from sidesway.models.sections.reinforcement import are_balanced
from sidesway.models.sections.section import Section

_NAMES = ("aisc", "eurocode", "rc", "biaxial", "long-term", "paper", "quick", "steel")
BUILT_IN = {name: Path(__file__).parent / "suites" / f"{name}.toml" for name in _NAMES}
MAX_CASES = 1_000_000
IN_MEMORY = Path("python")
"""Stands for the file of a suite that has none."""
SuiteLike = str | Path | Mapping[str, Any] | Any
"""A built-in name, a TOML file, a dict shaped like one, or a DataFrame of sections."""
EntryLike = str | Mapping[str, Any]
"""An id in a suite, or a dict shaped like one of a suite file's sections or frames."""


@dataclass(frozen=True)
class Suite:
    """Every section in every frame, unless it names its `cases`."""

    name: str
    description: str
    sections: Mapping[str, Section]
    frames: Mapping[str, Frame]
    methods: tuple[str, ...] = ()
    """Built-in names and paths of method files."""
    units: str = "us"
    """The units in which its results are shown: those that it states, or else those of most of its sections."""
    written: Sequence[Built] = ()
    """What there is to say about a user's own sections and frames."""
    cases: tuple[tuple[str, str], ...] = ()
    account: str = ""
    """Of a table of sections: how many rows were read, and what was left out."""

    def with_model(self, model: str | None) -> "Suite":
        if model is None:
            return self
        model = look_up("model", model, dict(zip(MODELS, MODELS, strict=True)))
        return replace(self, sections={name: replace(one, model=model) for name, one in self.sections.items()})

    def announce(self, cases: Sequence[Case] | None = None) -> None:
        """Refuse or warn of what is implausible in these cases, by default in all, and log the defaults taken."""
        sections = self.sections if cases is None else {case.section.id: case.section for case in cases}
        depth = {name: section.largest_dimension for name, section in sections.items()}
        extremes = [min(depth.values()), max(depth.values())]
        beside = {name: extremes for name in self.frames if cases is None}
        for case in cases or ():
            beside.setdefault(case.frame.id, []).append(depth[case.section.id])
        problems, messages = [], [(self.account, False)] * bool(self.account)
        for item, place, metric, remarks in self.written:
            if isinstance(item, Section) and item.id not in sections:
                continue
            refined = isinstance(item, Section) and sections[item.id].model != "benchmark"
            remarks = [remark for remark in remarks if not (refined and remark.text in OF_BENCHMARK)]
            messages += [(f"{place}: {remark.field}: {remark.text}", remark.is_warning) for remark in remarks]
            if isinstance(item, Frame) and item.length and item.id in beside:
                cause, impossible = length_fault(item.length, beside[item.id], metric) or ("", False)
                if impossible:
                    problems.append(f"{place}: length: {cause}")
                elif cause:
                    messages.append((f"{place}: length: {cause}", True))
        angled = [name for name, frame in self.frames.items() if frame.angle is not None]
        turned = cases or [self.case(*pair) for pair in self._pairs(list(sections), angled)]
        for name in dict.fromkeys(case.section.id for case in turned if case.frame.angle is not None):
            if not are_balanced(getattr(sections[name], "bars", ())):
                problems.append(f"section {name!r}: bars: must be balanced about both axes in a frame with an angle")
        if problems:
            raise InputError(*summarised(problems))
        for note in summarised(text for text, is_warning in messages if not is_warning):
            logging.getLogger("sidesway").warning("note: %s", note)
        for warning in summarised(text for text, is_warning in messages if is_warning):
            warnings.warn(warning, InputWarning, stacklevel=4)

    def case(self, section: str, frame: str) -> Case:
        wanted = (("section", section, self.sections), ("frame", frame, self.frames))
        if problems := [unknown_name(kind, name, known) for kind, name, known in wanted if name not in known]:
            raise InputError(*problems)
        return Case(self.sections[section], self.frames[frame])

    def narrowed(self, section: EntryLike, frame: EntryLike, units: str | None = None) -> "Suite":
        """With one section and one frame. `units` is for the numbers in a dict, and for showing the results."""
        look_up("unit system", units or self.units, FILE_UNITS)
        problems: list[str] = []
        written: list[Built] = []

        def chosen(kind: str, given: EntryLike, known: Mapping[str, Any], entries: Any) -> dict[str, Any]:
            if isinstance(given, str) and given in known:
                written.extend(
                    one for one in self.written if one.item.id == given and isinstance(one.item, type(known[given]))
                )
                return {given: known[given]}
            if isinstance(given, str):
                problems.append(unknown_name(kind, given, known))
            elif not isinstance(given, Mapping):
                problems.append(f"{kind}: must be an id or a dict, not {type(given).__name__}")
            elif (entry := Written(kind, {"id": kind} | plain(dict(given)), Notation(units))).count > 1:
                problems.append(f"{kind}: holds a list, but a trace is of one case; `run` takes sweeps")
            else:
                built, faults = build_all([entry], entries)
                written.extend(built)
                problems.extend(faults)
                return {one.item.id: one.item for one in built}
            return {}

        sections = chosen("section", section, self.sections, SECTION_ENTRIES)
        frames = chosen("frame", frame, self.frames, FRAME_ENTRIES)
        if problems:
            raise InputError(*problems)
        shown = units or (self.units if isinstance(section, str) else _units_of(written[:1]))
        narrow = replace(self, sections=sections, frames=frames, written=written, units=shown, cases=())
        return narrow.with_model(next(iter(self.sections.values())).model)

    def _pairs(self, sections: Sequence[str], frames: Sequence[str]) -> list[tuple[str, str]]:
        if not self.cases:
            return [(section, frame) for section in sections for frame in frames]
        wanted = set(sections), set(frames)
        return [(section, frame) for section, frame in self.cases if section in wanted[0] and frame in wanted[1]]

    def select(self, sections: Sequence[str] = (), frames: Sequence[str] = (), cases: Sequence[str] = ()) -> list[Case]:
        """The cases that match both lists of globs, and those named as SECTION:FRAME; all if none is given."""
        problems: list[str] = []
        section_ids = matching("section", sections, self.sections, problems)
        frame_ids = matching("frame", frames, self.frames, problems)
        pairs = self._pairs(section_ids, frame_ids) if sections or frames or not cases else []
        for name in cases:
            try:
                case = self.case(*split_case(name, self.sections, self.frames))
                pairs.append((case.section.id, case.frame.id))
            except InputError as error:
                problems += error.problems
        if problems or not pairs:
            raise InputError(*problems or ["none of the suite's `cases` has both such a section and such a frame"])
        return [Case(self.sections[s], self.frames[f]) for s, f in dict.fromkeys(pairs)]


def _units_of(sections: Sequence[Built]) -> str:
    return "si" if 2 * sum(one.metric for one in sections) > len(sections) else "us"


def as_list(names: str | Iterable[str]) -> list[str]:
    return [names] if isinstance(names, str) else list(names)


def split_case(name: str, sections: Container[str], frames: Container[str]) -> tuple[str, str]:
    """The ids in SECTION:FRAME, either of which may hold a colon itself."""
    splits = [(name[:at], name[at + 1 :]) for at, character in enumerate(name) if character == ":"]
    if not splits:
        raise InputError(f"case {name!r} is not of the form SECTION:FRAME")
    return max(splits, key=lambda ids: (ids[0] in sections) + (ids[1] in frames))


def matching(kind: str, globs: Sequence[str], ids: Iterable[str], problems: list[str]) -> list[str]:
    """The ids that match any glob, or all without one. A glob that matches nothing is added to `problems`."""
    known, chosen = list(ids), set[str]()
    for glob in globs:
        matches = [glob] if glob in known else [name for name in known if fnmatch.fnmatchcase(name, glob)]
        if not matches:
            problems.append(unknown_name(kind, glob, known))
        chosen.update(matches)
    return [name for name in known if name in chosen or not globs]


def tables_under(
    path: Path, data: dict[str, Any], key: str, problems: list[str], known: Mapping[str, Path] = BUILT_IN
) -> list[Written]:
    """The tables under `key`. The name of a `known` file stands for that file's."""
    tables = data.get(key, "paper" if key == "frames" else [])
    if isinstance(tables, str):
        if tables in known:
            return tables_under(known[tables], read_toml(known[tables]), key, problems, known)
        problems.append(f"{path}: {key}: {unknown_name('suite', tables, known)}")
        return []
    if not tables or not isinstance(tables, list) or not all(isinstance(table, dict) for table in tables):
        problems.append(f"{path}: {key}: needs at least one [[{key}]] table")
        return []
    # The built-in suites' slender tubes are there on purpose.
    notation, quiet = Notation(data.get("units")), path in known.values()
    return [Written(f"{path}, {key[:-1]} {at}", table, notation, quiet) for at, table in enumerate(tables, start=1)]


def top_level(path: Path, given: dict[str, Any], problems: list[str]) -> dict[str, Any]:
    data: dict[str, Any] = {}
    for key, value in given.items():
        if folded(key) not in TOP_LEVEL_KEYS:
            problems.append(f"{path}: {key}: {unknown_name('key', key, TOP_LEVEL_KEYS)}")
        elif folded(key) in data:
            problems.append(f"{path}: {key}: is given twice")
        data[folded(key)] = value
    if "units" in data:
        data["units"] = str(data["units"]).strip().lower()
        if data["units"] not in FILE_UNITS:
            problems.append(f"{path}: units: should be 'us' or 'si', not {data.pop('units')!r}")
    if "model" in data:
        data["model"] = str(data["model"]).strip().lower()
        if data["model"] not in MODELS:
            problems.append(f"{path}: model: {unknown_name('model', data.pop('model'), MODELS)}")
    methods = data.get("methods", [])
    methods = [methods] if isinstance(methods, str) else methods
    if not isinstance(methods, list) or not all(isinstance(name, str) for name in methods):
        problems.append(f"{path}: methods: must be a list of names and file names")
        methods = []
    data["methods"] = tuple(str(path.parent / name) if name.lower().endswith(".toml") else name for name in methods)
    return data


def _named_cases(
    path: Path, names: Any, sections: list[Built], frames: list[Built], problems: list[str]
) -> tuple[tuple[str, str], ...]:
    if not names or not isinstance(names, list) or not all(isinstance(name, str) and ":" in name for name in names):
        problems.append(f'{path}: cases: must be a list of names such as "SECTION:FRAME"')
        return ()
    ids = [dict.fromkeys(one.item.id for one in built) for built in (sections, frames)]
    pairs = tuple(split_case(name, *ids) for name in names)
    for pair in pairs:
        unknown = (one for one in zip(("section", "frame"), pair, ids, strict=True) if one[1] not in one[2])
        problems += [f"{path}: cases: {unknown_name(*one)}" for one in unknown]
    return pairs


def _read(
    path: Path, given: dict[str, Any], table: Any, check_methods: Callable[[Sequence[str]], object] | None
) -> Suite:
    problems: list[str] = []
    data, built_in = top_level(path, given, problems), path in BUILT_IN.values()
    frame_entries, section_entries = tables_under(path, data, "frames", problems), list[Written]()
    account = ""
    if table is None and hasattr(data.get("sections"), "columns"):
        table = data["sections"]
    # A built-in suite's units say nothing about a user's table.
    stated_units = None if built_in and table is not None else data.get("units")
    try:
        if table is None:
            section_entries = tables_under(path, data, "sections", problems)
        else:
            section_entries, table_problems, account = read_section_table(table, stated_units)
            problems += table_problems
    except InputError as error:
        problems += error.problems
    source = Path(table) if isinstance(table, str | Path) else path if table is None else IN_MEMORY
    counts = [sum(entry.count for entry in entries) for entries in (section_entries, frame_entries)]
    named = data.get("cases") if table is None else None
    if (max(counts) if named else max(counts[0], 1) * max(counts[1], 1)) > MAX_CASES:
        size = f"{counts[0]:,} sections × {counts[1]:,} frames"
        raise InputError(*summarised(problems), f"{source}: {size} is above the limit of {MAX_CASES:,} cases")
    sections, section_problems = build_all(section_entries, SECTION_ENTRIES)
    frames, frame_problems = build_all(frame_entries, FRAME_ENTRIES)
    problems += section_problems + frame_problems
    pairs = () if problems or named is None else _named_cases(path, named, sections, frames, problems)
    try:
        if check_methods:
            check_methods(data["methods"])
    except InputError as error:
        problems += [f"{path}: methods: {problem}" for problem in error.problems]
    if problems:
        raise InputError(*summarised(problems))
    ours = tuple(f"{built_in_path}," for built_in_path in BUILT_IN.values())
    return Suite(
        source.stem,
        str(data.get("description", "")),
        {one.item.id: one.item for one in sections},
        {one.item.id: one.item for one in frames},
        data["methods"],
        stated_units or _units_of(sections),
        [one for one in sections + frames if not one.place.startswith(ours)],
        pairs,
        account,
    ).with_model(data.get("model"))


@cache
def _built_in(name: str) -> Suite:
    return _read(BUILT_IN[name], read_toml(BUILT_IN[name]), None, None)


def read_suite(
    suite: SuiteLike, sections: Any = None, check_methods: Callable[[Sequence[str]], object] | None = None
) -> Suite:
    """`sections` is a table that replaces the suite's own. `check_methods` raises InputError for bad method names."""
    if hasattr(suite, "columns"):
        suite = {"sections": suite}
    if isinstance(suite, Mapping):
        return _read(IN_MEMORY, plain(dict(suite)), sections, check_methods)
    if not isinstance(suite, str | Path):
        raise InputError(f"suite: must be a name, a path, a dict or a DataFrame, not {type(suite).__name__}")
    if isinstance(suite, str) and suite in BUILT_IN:
        return (
            _built_in(suite) if sections is None else _read(BUILT_IN[suite], read_toml(BUILT_IN[suite]), sections, None)
        )
    if Path(suite).suffix.lower() in (".csv", ".xlsx"):
        table, schedule = typed("--sections", str(suite)), typed("sidesway", "check", str(suite))
        advice = f"give a table of sections as {table}, or one with loads to {schedule}"
        raise InputError(f"{suite}: a suite is a TOML file; {advice}")
    if Path(suite).suffix.lower() != ".toml" and not Path(suite).is_file():
        raise InputError(unknown_name("suite", str(suite), BUILT_IN))
    return _read(Path(suite), read_toml(Path(suite)), sections, check_methods)
