"""The methods that a results folder remembers. A copy of a method file serves only while the file is out of reach."""

import os
import warnings
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from sidesway.design.engine.catalogue import DEFAULT_METHODS, METHODS
from sidesway.design.engine.method import Method
from sidesway.design.engine.method_file import read_method
from sidesway.models.errors import InputError, InputWarning


def _warn(message: str) -> None:
    warnings.warn(message, InputWarning, stacklevel=4)


def _differ(one: Method, other: Method) -> bool:
    return one.replace(description="").as_data() != other.replace(description="").as_data()


def seen_from(folder: Path, file: str | Path) -> str:
    """A path that still leads to the file from another working directory, or if both are moved together."""
    try:
        return Path(os.path.relpath(Path(file).resolve(), folder.resolve())).as_posix()
    except ValueError:
        # Windows has no relative path to another drive.
        return str(Path(file).resolve())


def as_edited(copy: Method, file: Path) -> Method:
    """What the file holds now, under the copy's name. It is the copy itself if the file is unchanged or gone."""
    if not file.is_file():
        return copy
    try:
        with warnings.catch_warnings(action="ignore"):
            now = read_method(file).replace(name=copy.name)
    except InputError as error:
        _warn(f"the stored copy of {copy.name!r} is used, since its file has become faulty. {error}")
        return copy
    return now if _differ(now, copy) else copy


def _restored(fields: dict[str, Any], inputs: Mapping[str, Any], folder: Path) -> Method:
    copy, is_search = Method(**fields), "search" in inputs
    name, again = copy.name, f"repeat the {'search' if is_search else 'run'}"
    if not (written := inputs["method_files"].get(name)):
        if _differ(copy, METHODS.get(name, copy)):
            _warn(
                f"{folder}: its run stored {name!r} with other coefficients or fields than the built-in rule has, and "
                f"those are used here. For the built-in rule, {again}"
            )
        return copy
    # Earlier releases recorded only the path as it was typed.
    file = (folder / inputs["method_paths"][name]).resolve() if "method_paths" in inputs else Path(written)
    if (now := as_edited(copy, file)) is copy:
        return copy
    if is_search:
        _warn(f"{file}: has changed since the search, whose own copy is used here. For the rule as it is now, {again}")
        return copy
    _warn(f"{file}: has changed since the run into {folder}, and is used as it is now")
    return now


def methods_of_run(inputs: Mapping[str, Any], folder: Path) -> list[Method]:
    """The methods that judge a stored run by default, with a warning wherever they are not those that it was given."""
    methods = []
    for fields in inputs["methods"]:
        try:
            methods.append(_restored(fields, inputs, folder))
        except InputError as error:
            # An earlier release may have accepted it. The analyses beside it are sound, and must still open.
            _warn(f"the stored method {fields['name']!r} is faulty, and is left out. {error}")
    # Earlier releases did not name them.
    if unstored := ", ".join(map(repr, inputs.get("functions", ()))) or "its method" * (not inputs["methods"]):
        _warn(f"{folder}: {unstored} held a Python function, which is not stored; pass it again as `methods`")
    if not methods:
        _warn(f"{folder}: has no stored method, so it is judged by {' and '.join(DEFAULT_METHODS)} unless you give one")
    return methods or [METHODS[name] for name in DEFAULT_METHODS]
