"""Design methods by name and as TOML files."""

import json
import re
import warnings
from collections.abc import Collection, Iterable, Iterator
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from sidesway.cases.reading.files import read_toml
from sidesway.cases.reading.problems import explain, folded
from sidesway.design.engine.catalogue import METHODS, factored_twin, lacks_factors
from sidesway.design.engine.method import NAMED, Coefficient, Method
from sidesway.design.engine.variables import BY_FIELD
from sidesway.design.mechanics.diagram import OWN_FACTORS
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


def _about_factors(method: Method, given: Collection[str], at_design_strength: bool) -> Iterator[str]:
    """On resistance factors that are given and do not act, or that act and are not given."""
    numbers = [name for name in OWN_FACTORS if name in given and not isinstance(getattr(method, name), str)]
    advice = 'add strength = "available"'
    if method.strength == "nominal":
        for name in (name for name in numbers if name not in method.idle_fields()):
            if lacks_factors(method):
                yield f"{name}: has no effect, since this code has no φ of that kind; to use it all the same, {advice}"
            elif not at_design_strength:
                where = "on the error at nominal strength, only on the margin and β"
                yield f"{name}: has no effect {where}; for the error, {advice}"
    elif lacks_factors(method) and (missing := [name for name in ("phi_c", "phi_b") if name not in given]):
        values = " and ".join(f"{name} = {getattr(method, name)}" for name in missing)
        twin = factored_twin(method)
        own = f'; for the factors of the code itself, write based_on = "{twin.name}"' if twin else ""
        yield f'strength: "available" takes AISC\'s {values}, since this diagram has no factors of its own{own}'


def _warn_of_fields(place: str, method: Method, given: Collection[str], at_design_strength: bool) -> None:
    idle = method.idle_fields()
    remarks = [f"{name}: has no effect {idle[name]}" for name in given if name in idle]
    for remark in (*remarks, *_about_factors(method, given, at_design_strength)):
        warnings.warn(f"{place}: {remark}", InputWarning, stacklevel=2)


def _coefficient_names(fields: dict[str, Any]) -> list[str]:
    return list(table) if isinstance(table := fields.get("coefficients"), dict) else []


def _method_and_fields(path: Path) -> tuple[Method, list[str]]:
    """Read a method file, and also give the names of the fields that it sets."""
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
    return method, list(_canonical(written))


def read_method(path: Path, at_design_strength: bool = False) -> Method:
    method, given = _method_and_fields(path)
    _warn_of_fields(str(path), method, given, at_design_strength)
    return method


def listed(methods: Any) -> list[MethodLike]:
    return (
        list(methods) if isinstance(methods, Iterable) and not isinstance(methods, str | Method | dict) else [methods]
    )


def method_files(methods: Methods) -> dict[str, str]:
    """The path of each method that is given as a file, by the method's name."""
    paths = [str(method) for method in listed(methods) if not isinstance(method, Method) and Path(method).is_file()]
    return {_method_and_fields(Path(path))[0].name: path for path in paths if path not in METHODS}


def resolve_methods(methods: Methods, at_design_strength: bool = False) -> list[Method]:
    """Methods from built-in names, TOML files and objects, with every fault reported at once.

    `at_design_strength` says that the caller will apply the resistance factors of a nominal method too.
    """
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
                _warn_of_fields(f"method {method.name!r}", method, changed, at_design_strength)
            else:
                if Path(method).suffix.lower() != ".toml" and not Path(method).is_file():
                    raise InputError(unknown_name("method", str(method), METHODS))
                method = read_method(Path(method), at_design_strength)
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
