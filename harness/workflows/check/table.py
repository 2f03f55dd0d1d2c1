"""The table of a check: each row's two utilisations, and its mark."""

import math
from collections.abc import Sequence
from typing import Any

import pandas as pd

from sidesway.inelastic.points import Point
from sidesway.models.two_way import has_a_uniform_span
from sidesway.models.units import UnitSystem
from sidesway.reports import check_tables as marks
from sidesway.workflows.check.by_code import Judged

Truth = tuple[float, Point | None]
"""A row's utilisation by the model, and its limit point."""
UNIFORM_SPAN = (
    "one length is no multiple of the other, so the model has a short span under a uniform moment, which the code's "
    "check lacks. The true strength may be far too low, and a low margin is then no fault of the code"
)


def _status(one: Judged, true: float, point: Point | None, intended: float) -> str:
    in_order = (
        (one.utilisation > 1, marks.FAILS),
        (true > 1, marks.FAILS_IN_MODEL),
        (bool(one.outside_scope), marks.OUTSIDE_SCOPE),
        (point is not None and point.limit == "failed", marks.ANALYSIS_FAILED),
        (true * intended > 1 + marks.TOLERATED, marks.LOW_MARGIN),
    )
    return next((status for holds, status in in_order if holds), marks.PASSES)


def _line(one: Judged, truth: Truth, of_nominal: float, units: UnitSystem) -> dict[str, Any]:
    row, (true, point), intended = one.row, truth, one.by_strength / of_nominal
    judged = one.utilisation > 0 and true > 0
    trouble = (
        f"the analysis {'failed' if math.isnan(true) else 'is in doubt'}: {point.note}" if point and point.note else ""
    )
    of_span = UNIFORM_SPAN * (point is not None and has_a_uniform_span(row.case))
    notes = trouble, of_span, *(note.replace("; ", ": ") for note in one.notes)

    def at_limit(load: float, unit: float, utilisation: float) -> float:
        return load / unit / utilisation if utilisation else math.nan

    return {
        "id": row.id,
        "method": one.method.name,
        "utilisation": one.utilisation,
        "utilisation_inelastic": true,
        "governs": one.governs,
        "combination": row.combination,
        "status": _status(one, true, point, intended),
        "margin": one.by_strength / true if judged else math.nan,
        "margin_intended": intended if judged else math.nan,
        "unsafe_by": true / of_nominal - 1 if judged else math.nan,
        "P": row.P / units.force,
        **{f"M_{axis}": moments.larger / units.moment for axis, moments in row.moments.items()},
        "P_design": at_limit(row.P, units.force, one.utilisation),
        "M_design": at_limit(row.M1, units.moment, one.utilisation),
        "P_inelastic": at_limit(row.P, units.force, true),
        "M_inelastic": at_limit(row.M1, units.moment, true),
        "force_unit": units.force_name,
        "moment_unit": units.moment_name,
        "outside_scope": one.outside_scope,
        "notes": "; ".join(filter(None, notes)),
        "row": row.number,
    }


def check_table(
    judged: Sequence[Judged],
    units: UnitSystem,
    truths: Sequence[Truth] = (),
    nominal: Sequence[float] = (),
) -> pd.DataFrame:
    """With `truths`, `nominal` has each row's loads over the nominal strength."""
    truths, nominal = truths or [(math.nan, None)] * len(judged), nominal or [math.nan] * len(judged)
    return pd.DataFrame([_line(*parts, units) for parts in zip(judged, truths, nominal, strict=True)])
