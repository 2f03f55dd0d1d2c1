"""Design methods by name and as TOML files."""

import json
import re
import warnings
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from sidesway.cases.reading.files import read_toml
from sidesway.cases.reading.problems import explain, folded
from sidesway.design.engine.catalogue import METHODS
from sidesway.design.engine.method import NAMED, Coefficient, Method
from sidesway.design.engine.variables import BY_FIELD
from sidesway.design.mechanics.stiffness import ConcreteShare, Stiffness
from sidesway.models.errors import InputError, InputWarning, unknown_name

MethodLike = str | Path | Method
Methods = MethodLike | Iterable[MethodLike]
_KEYS = [
    *Method.model_fields,
    *Stiffness.model_fields,
    *ConcreteShare.model_fields,
    "based_on",
    *Coefficient.model_fields,
]
_RESERVED_NAMES = "aisc201[06]-.*|aci318-11|en1994-2004|tikka-mirza|khuntia-ghosh"
"""Those of the first release. A user's file may have had a later method's name before that method existed."""
_FREE_TEXT = ("name", "description")


def _canonical(table: dict[str, Any]) -> dict[str, Any]:
    """The table with its keys and choices in the case that `Method` expects."""
    spelling = {folded(key): key for key in _KEYS}
    result: dict[str, Any] = {}
    for written, value in table.items():
        key = spelling.get(folded(written), written)
        if isinstance(value, dict) and key != "coefficients":
            value = _canonical(value)
        elif isinstance(value, str) and key not in _FREE_TEXT:
            # Letter case matters in a formula.
            may_be_formula = key in BY_FIELD or key in Stiffness.model_fields
            value = (
                value.strip()
                if may_be_formula and value.strip().lower() not in NAMED.get(key, ())
                else value.strip().lower()
            )
        # A second spelling of one key keeps its own, and so is reported as unknown.
        result[f"{written} (given twice)" if key in result else key] = value
    return result


def _warn_of_idle(place: str, method: Method, given: Iterable[str]) -> None:
    idle = method.idle_fields()
    for name in given:
        if name in idle:
            warnings.warn(f"{place}: {name}: has no effect {idle[name]}", InputWarning, stacklevel=2)


def _coefficient_names(fields: dict[str, Any]) -> list[str]:
    return list(table) if isinstance(table := fields.get("coefficients"), dict) else []


def read_method(path: Path) -> Method:
    if not (written := read_toml(path)):
        raise InputError(f"{path}: is empty; a method needs at least one field, such as based_on or stiffness")
    fields = {"name": path.stem, **_canonical(written)}
    problems = []
    if str(fields["name"]) in METHODS and re.fullmatch(_RESERVED_NAMES, str(fields["name"])):
        problems.append(f"{path}: name: {fields['name']!r} is a built-in method; choose another name")
    if "based_on" in fields and str(fields["based_on"]) not in METHODS:
        problems.append(f"{path}: based_on: {unknown_name('method', str(fields.pop('based_on')), METHODS)}")
    try:
        method = Method.model_validate(fields)
    except ValidationError as error:
        problems += [
            f"{path}: {field}: {cause}" for field, cause in explain(error, [*_KEYS, *_coefficient_names(fields)])
        ]
    if problems:
        raise InputError(*problems)
    _warn_of_idle(str(path), method, _canonical(written).keys())
    return method


def listed(methods: Any) -> list[MethodLike]:
    return (
        list(methods) if isinstance(methods, Iterable) and not isinstance(methods, str | Method | dict) else [methods]
    )


def method_files(methods: Methods) -> dict[str, str]:
    """The path of each method that is given as a file, by the method's name."""
    paths = [str(method) for method in listed(methods) if not isinstance(method, Method) and Path(method).is_file()]
    return {read_method(Path(path)).name: path for path in paths if path not in METHODS}


def resolve_methods(methods: Methods) -> list[Method]:
    """Methods from built-in names, TOML files and objects, with every fault reported at once."""
    resolved: dict[str, Method] = {}
    problems: list[str] = []
    for method in listed(methods):
        try:
            if isinstance(method, str) and method in METHODS:
                method = METHODS[method]
            elif not isinstance(method, str | Path | Method):
                raise InputError(f"method: must be a name, a file or a Method, not {type(method).__name__}")
            elif isinstance(method, Method):
                changed = [name for name, value in method if value != Method.model_fields[name].default]
                _warn_of_idle(f"method {method.name!r}", method, changed)
            else:
                if Path(method).suffix.lower() != ".toml" and not Path(method).is_file():
                    raise InputError(unknown_name("method", str(method), METHODS))
                method = read_method(Path(method))
            if resolved.setdefault(method.name, method) != method:
                raise InputError(f"two different methods are named {method.name!r}")
        except InputError as error:
            problems += error.problems
    if problems:
        raise InputError(*problems)
    return list(resolved.values())


def _toml_value(value: Any) -> str:
    if isinstance(value, dict):
        return "{ " + ", ".join(f"{key} = {_toml_value(item)}" for key, item in value.items()) + " }"
    return json.dumps(value, ensure_ascii=False)


def method_toml(method: Method) -> str:
    """The text of a method file."""
    data = method.as_data()
    if data is None:
        raise InputError(f"method {method.name!r} holds a Python function, so it cannot be written as a file")
    changed = {key: value for key, value in data.items() if value != Method.model_fields[key].default}
    lines = [f"{key} = {_toml_value(value)}" for key, value in changed.items() if not isinstance(value, dict)]
    for key, table in changed.items():
        if isinstance(table, dict):
            lines += [
                "",
                f"[{key}]",
                *(
                    f"{name if name.isascii() else _toml_value(name)} = {_toml_value(value)}"
                    for name, value in table.items()
                ),
            ]
    return "\n".join(lines) + "\n"
