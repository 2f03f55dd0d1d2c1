"""The suite files from which any column of a search can be analysed again."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import tomli_w

from sidesway.cases.spaces.space import Space
from sidesway.design.engine.catalogue import METHODS
from sidesway.design.engine.method import Method
from sidesway.design.engine.method_file import method_toml
from sidesway.models.errors import InputError
from sidesway.workflows.search.confirm import finer
from sidesway.workflows.search.drawing import Drawn

DESCRIPTIONS = {
    "sample": "The even sample of a search",
    "guided": "The cases that a search chose for being unsafe. Their shares and means say nothing about its space",
    "checks": "The columns on which a search's conditions were checked: most meet them, and the others do not",
    "worst": "The worst column of each family that a search found, with the finer mesh. Run it with --solver fine",
}
METHOD_FILE = "searched-method.toml"


def refuse_to_overwrite(folder: Path, *inputs: Any) -> None:
    ours = {(folder / name).resolve() for name in (*(f"{name}.toml" for name in DESCRIPTIONS), METHOD_FILE)}
    for path in (Path(one) for one in inputs if isinstance(one, str | Path)):
        if path.resolve() in ours:
            raise InputError(f"{path}: is a file that the search writes, so it would be lost; choose another --out")


def _method_names(folder: Path, method: Method) -> list[str]:
    if METHODS.get(method.name) == method:
        return [method.name]
    if method.as_data() is None:
        return []
    (folder / METHOD_FILE).write_text(method_toml(method), "utf-8")
    return [METHOD_FILE]


def write_suite(folder: Path, name: str, columns: Sequence[Drawn], space: Space, method: Method) -> None:
    path = folder / f"{name}.toml"
    if not columns:
        path.unlink(missing_ok=True)
        return
    frames = [drawn.entries[1] for drawn in columns]
    if name == "worst":
        meshes = (finer(drawn.case).frame for drawn in columns)
        frames = [
            one | {"elements": mesh.elements, "strips": mesh.strips} for one, mesh in zip(frames, meshes, strict=True)
        ]
    suite = {
        "description": f"{DESCRIPTIONS[name]}.",
        "units": space.sections[0].reader.notation.system,
        "model": columns[0].case.section.model,
        "methods": _method_names(folder, method),
        "cases": [f"{drawn.case.section.id}:{drawn.case.frame.id}" for drawn in columns],
        "sections": [drawn.entries[0] for drawn in columns],
        "frames": frames,
    }
    path.write_text(tomli_w.dumps({key: value for key, value in suite.items() if value}), "utf-8")
