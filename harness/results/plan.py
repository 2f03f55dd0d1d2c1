"""The inputs of a benchmark run, in the form that is stored with its results."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from sidesway.design.engine.method import Method
from sidesway.models.frames import Case, Frame
from sidesway.models.serial import section_from_data, to_data
from sidesway.results.stored_methods import seen_from
from sidesway.runner.own_code import own_content


@dataclass(frozen=True)
class Plan:
    suite: str
    sections_file: str
    cases: list[Case]
    methods: list[Method]
    method_files: dict[str, str]
    """The file that each of the user's methods came from."""
    units: str = "us"
    """The units in which the results are shown."""
    stages: dict[str, str] = field(default_factory=dict)
    """By section, whether a search took it for its sample or was guided to it. A suite has none."""
    search: dict[str, Any] = field(default_factory=dict)
    """A search's own record of its settings, its course and its findings."""
    edited: frozenset[str] = frozenset()
    """The sections whose type or material model is the user's own, and has been edited since they were analysed."""

    def to_data(self, folder: Path) -> dict[str, Any]:
        sections = {case.section.id: case.section for case in self.cases}
        frames = {case.frame.id: case.frame for case in self.cases}
        optional = {
            "own_code": {name: content for name, section in sections.items() if (content := own_content(section))},
            "method_paths": {name: seen_from(folder, path) for name, path in self.method_files.items()},
            "functions": [method.name for method in self.methods if not method.as_data()],
        }
        return {
            "suite": self.suite,
            "sections_file": self.sections_file,
            "sections": [to_data(section) for section in sections.values()],
            "frames": [to_data(frame) for frame in frames.values()],
            "cases": [[case.section.id, case.frame.id] for case in self.cases],
            "methods": [data for method in self.methods if (data := method.as_data())],
            "method_files": self.method_files,
            "units": self.units,
            **{name: value for name, value in optional.items() if value},
        } | ({"stages": self.stages, "search": self.search} if self.stages else {})

    @classmethod
    def from_data(cls, data: dict[str, Any], methods: Sequence[Method] = ()) -> "Plan":
        """`methods_of_run` gives the methods, where they are needed."""
        sections = {item["id"]: section_from_data(item) for item in data["sections"]}
        frames = {item["id"]: Frame(**item) for item in data["frames"]}
        cases = [Case(sections[section], frames[frame]) for section, frame in data["cases"]]
        later: dict[str, Any] = {name: data[name] for name in ("units", "stages", "search") if name in data}
        own = data.get("own_code", {})
        later["edited"] = frozenset(name for name, content in own.items() if content != own_content(sections[name]))
        return cls(data["suite"], data["sections_file"], cases, list(methods), data["method_files"], **later)
