"""Summaries of the errors table: bins, methods side by side, and the worst cases."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from sidesway.models.errors import InputError
from sidesway.reports import bin_tables
from sidesway.reports.names import IDS_ONLY, Names
from sidesway.results.tables import SAMPLE

EDGES = (0.0, 0.5, 1.0, 1.5, 2.0, 3.0, np.inf)
RANGES = ("axial", "intermediate", "moment")
ACCEPTED = 0.05
RATIO_EDGES = np.array([0, 0.02, 0.04, 0.06, 0.08, 0.12, 0.16, 0.24, 0.32, 1])
"""The rows of a search's bins are ranges, because nearly every one of its cases has a steel ratio of its own."""
CONFIDENCE = 0.95


def is_of_search(errors: pd.DataFrame) -> bool:
    return "stage" in errors


def sampled(errors: pd.DataFrame) -> pd.DataFrame:
    """The rows that shares and means may count."""
    return errors[errors.stage == SAMPLE] if is_of_search(errors) else errors


def share_interval(count: int, total: int) -> tuple[float, float]:
    """Wilson's confidence interval, in percent."""
    from scipy import stats

    low, high = stats.binomtest(count, total).proportion_ci(CONFIDENCE, "wilson") if total else (np.nan, np.nan)
    return 100 * low, 100 * high


def _intervals(unsafe: pd.Series, waste: pd.Series) -> dict[str, float]:
    """The confidence intervals that independent draws would have. An even sample scatters less, so these are wide."""
    from scipy import stats

    reach = stats.t.ppf((1 + CONFIDENCE) / 2, waste.count() - 1) * waste.sem()
    ends = (
        *share_interval(int((unsafe > 100 * ACCEPTED).sum()), len(unsafe)),
        np.maximum(waste.mean() - reach, 0),
        waste.mean() + reach,
    )
    names = [f"{name}_{end}" for name in ("beyond_5", "mean_conservative") for end in ("low", "high")]
    return {"sampled": len(unsafe), **dict(zip(names, ends, strict=True))}


def tallied(errors: pd.DataFrame, ignore_scope: bool) -> pd.DataFrame:
    """The errors with a 0-or-1 column for each count, and no ε for a case that is not judged."""
    analysed = errors.status.isin(["ok", "flagged"])
    outside = analysed & (errors.outside_scope != "") & (not ignore_scope)
    judged = analysed & ~outside
    eps = {name: errors[name].where(judged) for name in errors if name.startswith("eps_")}
    counts = {name: errors.status == name for name in ("failed", "pending", "flagged")}
    return errors.assign(
        **eps, **counts, cases=judged, outside_scope=outside, reason=errors.outside_scope.where(outside, "")
    )


def with_bins(errors: pd.DataFrame, edges: Sequence[float] = EDGES) -> pd.DataFrame:
    """Adds the edges of each case's column, and its row: the steel ratio to two decimals, or a search's range of it."""
    bounds = np.array(sorted({0.0, *edges, np.inf}))
    if bounds[0] < 0 or np.isnan(bounds).any():
        raise InputError("edges: must be slenderness values from 0 up")
    column = np.searchsorted(bounds, errors.lambda_oe, side="right")
    errors = errors.assign(lambda_low=bounds[column - 1], lambda_high=bounds[column])
    if not is_of_search(errors):
        return errors.assign(rho_s=errors.rho_s.round(2))
    row = np.searchsorted(RATIO_EDGES[:-1], errors.rho_s, side="right")
    return errors.assign(rho_s=RATIO_EDGES[row - 1], rho_high=RATIO_EDGES[row])


def least_by_bin(
    errors: pd.DataFrame, measure: str, edges: Sequence[float], ignore_scope: bool
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Each bin's least `measure` in each range, with its counts; and the cases outside a scope, by reason."""
    cases = with_bins(tallied(errors, ignore_scope), edges)
    groups = cases.groupby(
        ["method", "family", "rho_s", *["rho_high"] * is_of_search(errors), "lambda_low", "lambda_high"]
    )
    least = groups[[f"{measure}_{name}" for name in RANGES]].min().set_axis(RANGES, axis=1)
    table = least.join(groups[list(bin_tables.COUNTS)].sum()).reset_index()
    order = {name: position for position, name in enumerate(errors.method.unique())}
    table = table.sort_values("method", key=lambda names: names.map(order), kind="stable", ignore_index=True)
    return table, cases[cases.outside_scope].value_counts(["method", "family", "reason"]).reset_index()


def _percent_unsafe(eps: Any) -> Any:
    return (-100 * eps).clip(lower=0) + 0.0


@dataclass(frozen=True, eq=False)
class Bins:
    """The worst unconservative error in each bin and range, as a positive percentage; NaN where there is none."""

    table: pd.DataFrame
    reasons: pd.DataFrame | None = None
    """The cases outside a scope, by method, family and reason."""
    names: Names = field(default=IDS_ONLY, repr=False)

    @classmethod
    def of(cls, errors: pd.DataFrame, edges: Sequence[float] = EDGES, ignore_scope: bool = False) -> "Bins":
        table, reasons = least_by_bin(errors, "eps", edges, ignore_scope)
        table = table.assign(factored=table.method.isin(errors.method[errors.factored]))
        return cls(table.assign(**{name: _percent_unsafe(table[name]) for name in RANGES}), reasons)

    def format(self, style: str = "text") -> str:
        """The tables as text, csv, markdown or latex."""
        return bin_tables.format_bins(self.table, self.reasons, self.names, style)

    def plot(self, ax: Any = None, family: str | None = None, method: str | None = None) -> Any:
        """One family and method, by default the first, as a heat map on matplotlib axes."""
        from sidesway.reports import style, suite_figures

        ax = ax or style.new_axes()
        suite_figures.draw_bins(
            ax, self.table, self.reasons, self.names, family or self.table.family[0], method or self.table.method[0]
        )
        return ax

    def __str__(self) -> str:
        return self.format()

    def _repr_html_(self) -> str:
        return bin_tables.format_bins(self.table, self.reasons, self.names, "html")


def comparison(errors: pd.DataFrame, ignore_scope: bool = False) -> pd.DataFrame:
    """A row for each family and method, then for all families. Errors are in percent.

    Of a search, the worst is of all cases and the rest is of the even sample, with confidence intervals.
    """
    table = tallied(errors, ignore_scope)
    together = table.assign(family="all")
    table = table.sort_values("family", kind="stable") if is_of_search(table) else table
    rows = []
    for (family, method), group in pd.concat([table, together]).groupby(["family", "method"], sort=False):
        every, sample = _percent_unsafe(group.eps_min.dropna()), sampled(group)
        unsafe, waste = _percent_unsafe(sample.eps_min.dropna()), 100 * sample.eps_conservative
        worst = group.loc[every.idxmax()] if every.max() > 0 else None
        rows.append(
            {
                "family": family,
                "method": method,
                "worst": every.max(),
                "p99": unsafe.quantile(0.99),
                "beyond_5": 100 * (unsafe > 100 * ACCEPTED).mean(),
                "mean_conservative": 100 * sample.eps_conservative.mean(),
                **group[list(bin_tables.COUNTS)].sum().to_dict(),
                "worst_section": "" if worst is None else worst.section,
                "worst_frame": "" if worst is None else worst.frame,
                **(_intervals(unsafe, waste) if is_of_search(table) else {}),
                "factored": bool(group.factored.any()),
            }
        )
    return pd.DataFrame(rows)


def range_of_least(errors: pd.DataFrame) -> np.ndarray:
    return np.array(RANGES)[errors[[f"eps_{name}" for name in RANGES]].fillna(np.inf).to_numpy().argmin(axis=1)]


def worst_cases(errors: pd.DataFrame, count: int, ignore_scope: bool = False) -> pd.DataFrame:
    """For each method, its most unconservative cases, with the error in percent and the range that it is in."""
    table = tallied(errors, ignore_scope)
    table = table[table.eps_min < 0]
    unsafe = pd.concat([table[table.method == name].nsmallest(count, "eps_min") for name in errors.method.unique()])
    chosen = unsafe[["method", "section", "frame", "rho_s", "lambda_oe"]]
    return chosen.assign(
        unconservative=-100 * unsafe.eps_min, range=range_of_least(unsafe), factored=unsafe.factored
    ).reset_index(drop=True)
