"""Small schedules, and ways to check them."""

import warnings

import pandas as pd

import sidesway
from sidesway.cases.schedule.schedule import read_schedule
from sidesway.design.engine.catalogue import METHODS, available
from sidesway.workflows.check import by_code

TUBE = {"id": "T", "type": "rcft", "shape": "RHS 300x200x10", "Fy": "S355", "fc": "C40/50", "length [m]": 5}
HSS = {
    "id": "I.6",
    "type": "rcft",
    "shape": "HSS10X6X3/8",
    "Fy": "50 ksi",
    "fc": "5 ksi",
    "Ec": "3900 ksi",
    "L [ft]": 14,
}


def table(*rows):
    """A key whose value is None is left out."""
    return pd.DataFrame([{name: value for name, value in row.items() if value is not None} for row in rows])


def read(*rows):
    return read_schedule(table(*rows), "benchmark")


def row_of(fields):
    return read(fields).rows[0]


def checked(folder, *rows, code_only=True, **options):
    with warnings.catch_warnings(action="ignore", category=sidesway.models.errors.InputWarning):
        return sidesway.check(table(*rows), out=folder, code_only=code_only, **options)


def judged(fields, method):
    return by_code.judged([(row_of(fields), available(METHODS[method]))], ignore_scope=False)[0]


def steps(fields, method):
    """By symbol, an item for each axis. A step under the loads has its value as given, and at the limit."""
    (worked,) = by_code.worked([(row_of(fields), available(METHODS[method]))])
    return {step["symbol"]: [v if v is None or len(v) > 1 else v[0] for v in step["values"]] for step in worked.steps}
