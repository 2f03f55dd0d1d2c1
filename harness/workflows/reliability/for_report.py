"""A folder's last reliability study, for its report. Only the settings are stored, so no β can be out of date."""

import json
import warnings
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from sidesway.design.engine.catalogue import METHODS
from sidesway.design.engine.method import Method
from sidesway.design.engine.method_file import Methods, listed, method_files
from sidesway.models.errors import InputError, InputWarning
from sidesway.results.folder import Results
from sidesway.results.reliability.elasticities import FOLDER
from sidesway.results.reliability.variability import Variability, VariabilityLike
from sidesway.results.stored_methods import as_edited, seen_from

FOR_REPORT = "for-report.json"


class Request(NamedTuple):
    methods: list[Method]
    statistics: Variability
    target: float
    ignore_scope: bool


def store_for_report(results: Results, request: Request, methods: Methods, variability: VariabilityLike) -> None:
    """`methods` and `variability` are as the user gave them. Each file is stored with a copy, in case it goes."""
    files = {name: seen_from(results.folder, path) for name, path in method_files(methods).items()}
    given = {*files, *(one.name for one in listed(methods) if isinstance(one, Method))}
    data = {
        "methods": [
            {"name": one.name, "by_name": one.name not in given, "file": files.get(one.name), "copy": one.as_data()}
            for one in request.methods
        ],
        "statistics": None if variability is None else request.statistics.model_dump(),
        "statistics_file": seen_from(results.folder, variability) if isinstance(variability, str | Path) else None,
        "target": float(request.target),
        "ignore_scope": bool(request.ignore_scope),
    }
    (results.folder / FOLDER / FOR_REPORT).write_text(json.dumps(data), "utf-8")


def _method(stored: Mapping[str, Any], results: Results, shown: Sequence[Method]) -> Method | None:
    """One name means one rule on a page, so the report's own method of that name comes first."""
    by_name = (*METHODS.values(), *results._plan.methods) if stored["by_name"] else ()
    if method := {one.name: one for one in (*by_name, *shown)}.get(stored["name"]):
        return method
    if not stored["copy"]:
        message = f"the report leaves out β for {stored['name']!r}, which held a Python function; pass it as `methods`"
        warnings.warn(message, InputWarning, stacklevel=5)
        return None
    copy = Method(**stored["copy"])
    return as_edited(copy, (results.folder / stored["file"]).resolve()) if stored["file"] else copy


def _statistics(data: Mapping[str, Any], results: Results) -> Variability:
    if data["statistics_file"] and (file := (results.folder / data["statistics_file"]).resolve()).is_file():
        return results._statistics(file)
    return Variability(**data["statistics"]) if data["statistics"] else results._statistics(None)


def _of_an_earlier_release(data: Mapping[str, Any], known: Sequence[Method]) -> dict[str, Any]:
    """It stored the tables in place of the settings, so only the methods' names and the target are known."""
    table = data["tables"]["factors"]
    names = dict.fromkeys(row[table["columns"].index("method")] for row in table["data"])
    lost = names.keys() - {*METHODS, *(one.name for one in known)}
    message = "an earlier release made this folder's reliability study, without storing its settings. The report "
    message += "works it out again with the folder's own statistics" + f", and without {', '.join(lost)}" * bool(lost)
    warnings.warn(message, InputWarning, stacklevel=5)
    methods = [{"name": name, "by_name": True} for name in names if name not in lost]
    return {**data, "methods": methods, "statistics": None, "statistics_file": None, "ignore_scope": False}


def last_request(results: Results, shown: Sequence[Method]) -> Request | None:
    """With its files as they are now. `shown` are the report's methods. Raises InputError if it cannot be repeated."""
    if not (path := results.folder / FOLDER / FOR_REPORT).is_file():
        return None
    try:
        data = json.loads(path.read_text("utf-8"))
        data = _of_an_earlier_release(data, [*results._plan.methods, *shown]) if "tables" in data else data
        methods = [method for stored in data["methods"] if (method := _method(stored, results, shown))]
        request = Request(methods, _statistics(data, results), float(data["target"]), data["ignore_scope"])
    except InputError:
        raise
    except (ValueError, KeyError, TypeError):
        advice = f"repeat {results._command('reliability')}, which reuses its analyses"
        raise InputError(f"{path}: is damaged; {advice}") from None
    return request if methods else None
