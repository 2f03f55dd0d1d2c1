"""The inputs of a benchmark run, in the form that is stored with its results."""

import warnings
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from sidesway.design.engine.catalogue import DEFAULT_METHODS, METHODS
from sidesway.design.engine.method import Method
from sidesway.models.errors import InputError, InputWarning
from sidesway.models.frames import Case, Frame
from sidesway.models.serial import section_from_data, to_data
from sidesway.runner.own_code import own_content


def _stored_methods(stored: list[dict[str, Any]]) -> Iterator[Method]:
    """An earlier release may have accepted a faulty method. The analyses beside it are sound, and must still open."""
    for fields in stored:
        try:
            yield Method(**fields)
        except InputError as error:
            message = f"the stored method {fields['name']!r} is faulty, and is left out. {error}"
            warnings.warn(message, InputWarning, stacklevel=2)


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

    def unlike_built_ins(self) -> list[str]:
        """The stored methods that have the name of a built-in rule, but the coefficients of an earlier release."""
        named = (one for one in self.methods if one.name in METHODS and one.name not in self.method_files)
        return [one.name for one in named if one.coefficients != METHODS[one.name].coefficients]

    def to_data(self) -> dict[str, Any]:
        sections = {case.section.id: case.section for case in self.cases}
        frames = {case.frame.id: case.frame for case in self.cases}
        own = {name: content for name, section in sections.items() if (content := own_content(section))}
        return {
            "suite": self.suite,
            "sections_file": self.sections_file,
            "sections": [to_data(section) for section in sections.values()],
            "frames": [to_data(frame) for frame in frames.values()],
            "cases": [[case.section.id, case.frame.id] for case in self.cases],
            "methods": [data for method in self.methods if (data := method.as_data())],
            "method_files": self.method_files,
            "units": self.units,
            **({"own_code": own} if own else {}),
        } | ({"stages": self.stages, "search": self.search} if self.stages else {})

    @classmethod
    def from_data(cls, data: dict[str, Any]) -> "Plan":
        sections = {item["id"]: section_from_data(item) for item in data["sections"]}
        frames = {item["id"]: Frame(**item) for item in data["frames"]}
        cases = [Case(sections[section], frames[frame]) for section, frame in data["cases"]]
        methods = list(_stored_methods(data["methods"])) or [METHODS[name] for name in DEFAULT_METHODS]
        later = {name: data[name] for name in ("units", "stages", "search") if name in data}
        edited = frozenset(name for name, was in data.get("own_code", {}).items() if was != own_content(sections[name]))
        return cls(data["suite"], data["sections_file"], cases, methods, data["method_files"], edited=edited, **later)
