"""The tables of a reliability study."""

from collections.abc import Iterator

import pandas as pd

from sidesway.reports.bin_tables import LAYOUT, format_bins
from sidesway.reports.design_tables import kept_below_limits, sample_beside_cases
from sidesway.reports.names import Names
from sidesway.reports.text_tables import format_table

LEGEND = (
    "Least reliability index β of columns that are designed exactly to the method's design strength. The higher β is,\n"
    f"the less likely a failure in fifty years: 2.6 is about 1 in 200, and 3.0 is 1 in 700.\n{LAYOUT}"
)
HEADINGS = {
    "sampled": "in the sample",
    "beta_mean": "mean β",
    "beta_least": "least β",
    "below_target": "below target (%)",
    "phi": "φ now",
    "phi_for_mean": "φ for the mean",
    "phi_for_all": "φ for every case",
    "gamma": "γa/γc/γs now",
    "gamma_for_mean": "for the mean",
    "gamma_for_all": "for every case",
    "bias": "mean/nominal",
    "cov": "CoV",
}
FORMATS = {"target": ".1f", "below_target": ".1f"}
ENDS = ("", "_for_mean", "_for_all")
ABOUT_PHI = (
    "φc and φb are scaled together; the one shown is φb at high moment and φc elsewhere, as a median of the cases.\n"
    "Neither may go above 1, so 1.00 means that the target is met without any reduction by that factor. None is\n"
    "tried above 1.6 times the method's, and it is blank where even 0.4 times the method's misses the target."
)
ABOUT_GAMMA = (
    "γa, γc and γs divide the strengths of the steel, the concrete and the bars, and are scaled together.\n"
    "None may go below 1, so 1.00 means that the target is met without any reduction of that material. They are\n"
    "blank where even 2.5 times the method's miss the target."
)
OF_A_SEARCH = (
    "Means and shares are of the search's even sample alone. The least β is of its guided cases too, which were\n"
    "chosen for their β only if the search had a target."
)


def _partial_factors(factors: pd.DataFrame) -> pd.DataFrame:
    """The rows that have them, with each set of three as one text."""
    rows = factors[factors.reindex(columns=["gamma_a"]).gamma_a.notna()]
    sets = {
        f"gamma{end}": [
            "" if pd.isna(values[0]) else "/".join(f"{value:.2f}" for value in values)
            for values in rows.reindex(columns=[f"gamma_{material}{end}" for material in "acs"]).to_numpy()
        ]
        for end in ENDS
    }
    return rows[[name for name in rows if not name.startswith(("phi", "gamma"))]].assign(**sets)


def _tables(factors: pd.DataFrame, title: str, style: str, names: Names, target: float | None = None) -> Iterator[str]:
    """One table for the methods that have a φ, and one for those with partial factors."""
    factors = sample_beside_cases(factors)
    partial = _partial_factors(factors)
    by_phi = factors.drop(index=partial.index, columns=[name for name in factors if name.startswith("gamma")])
    for table, words, key in ((by_phi, "resistance factor φ", ABOUT_PHI), (partial, "partial factors", ABOUT_GAMMA)):
        if len(table):
            key += f"\n{OF_A_SEARCH}" * ("sampled" in table)
            yield format_table(
                kept_below_limits(table, target), style, title.format(words), key, HEADINGS, ".2f", FORMATS, names
            )


def factors_tables(factors: pd.DataFrame, targets: pd.DataFrame, target: float, style: str, names: Names) -> str:
    tables = list(_tables(factors, f"The {{}} for β = {target:g}", style, names, target))
    if len(targets):
        overall = targets[targets.family == "all"].drop(columns="family")
        tables += _tables(overall, "All families against three targets, with the {} for each", style, names)
    return "\n\n".join(tables)


def summary(
    bins: pd.DataFrame,
    reasons: pd.DataFrame,
    factors: pd.DataFrame,
    targets: pd.DataFrame,
    sensitivity: pd.DataFrame,
    statistics: pd.DataFrame,
    target: float,
    style: str,
    names: Names,
) -> str:
    if style == "csv":
        return format_bins(bins, reasons, names, style)
    means = sensitivity.pivot_table("beta_mean", "change", "method", sort=False).reset_index()
    title = "The mean of each case's least β, with one change to the statistics"
    return "\n\n".join(
        [
            format_table(statistics, style, "Statistics", headings=HEADINGS, number_format=".2f"),
            format_bins(bins, reasons, names, style, LEGEND),
            format_table(means, style, title, number_format=".2f"),
            factors_tables(factors, targets, target, style, names),
        ]
    )
