"""What a reliability study leaves for the report, which so need not repeat it."""

import hashlib
import json
import warnings

import numpy as np
import pandas as pd

from sidesway.models.errors import InputWarning
from sidesway.results.folder import Results
from sidesway.results.reliability.elasticities import FOLDER

FOR_REPORT = "for-report.json"


def _digest(results: Results) -> str:
    tables = results._tables
    cases = [results._run.keys, tables.ids.to_numpy().tolist(), tables.points.status.tolist()]
    return hashlib.sha256(json.dumps(cases).encode()).hexdigest()


def store_for_report(results: Results, target: float, **tables: pd.DataFrame) -> None:
    plain = {name: table.to_dict("split", index=False) for name, table in tables.items()}
    data = {"cases": _digest(results), "target": target, "tables": plain}
    (results.folder / FOLDER / FOR_REPORT).write_text(json.dumps(data), "utf-8")


def stored_for_report(results: Results) -> tuple[float, dict[str, pd.DataFrame]] | None:
    """The target and the tables of the folder's last study, if that was of these very cases."""
    if not (path := results.folder / FOLDER / FOR_REPORT).is_file():
        return None
    try:
        data = json.loads(path.read_text("utf-8"))
        if data["cases"] == _digest(results):
            tables = {name: pd.DataFrame(**table).fillna(np.nan) for name, table in data["tables"].items()}
            return data["target"], tables
        cause = "is of other cases than these"
    except (ValueError, KeyError, TypeError):
        cause = "is damaged"
    advice = f"repeat {results._command('reliability')}"
    warnings.warn(f"{path}: {cause}, so the report leaves reliability out; {advice}", InputWarning, stacklevel=3)
    return None
