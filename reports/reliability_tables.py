"""The tables of a reliability study."""

import pandas as pd

from sidesway.reports.bin_tables import LAYOUT, format_bins
from sidesway.reports.text_tables import format_table

LEGEND = (
    "Least reliability index β in the high axial / intermediate / high moment range, of columns designed exactly to\n"
    f"the method's available strength.\n{LAYOUT}"
)
HEADINGS = {
    "beta_mean": "mean β",
    "beta_least": "least β",
    "below_target": "below target (%)",
    "phi": "φ now",
    "phi_for_mean": "φ for the mean",
    "phi_for_all": "φ for every case",
    "bias": "mean/nominal",
    "cov": "CoV",
}
ABOUT_PHI = (
    "φc and φb are scaled together; the one shown is φb at high moment and φc elsewhere, as a median of the cases.\n"
    "It is blank where no φ from 0.4 to 1.6 times the method's gives the target."
)
OF_A_SEARCH = (
    "Means and shares are of the search's even sample alone. The least β is of its guided cases too, but those were\n"
    "chosen for their error and not for their β. A family whose rules are unsettled is left out of `all`."
)


def factors_table(factors: pd.DataFrame, target: float, style: str) -> str:
    title = f"The resistance factor φ that reaches β = {target:g}"
    return format_table(factors, style, title, ABOUT_PHI, HEADINGS, ".2f")


def summary(
    bins: pd.DataFrame,
    reasons: pd.DataFrame,
    factors: pd.DataFrame,
    sensitivity: pd.DataFrame,
    statistics: pd.DataFrame,
    target: float,
    style: str,
) -> str:
    if style == "csv":
        return format_bins(bins, reasons, style)
    means = sensitivity.pivot_table("beta_mean", "change", "method", sort=False).reset_index()
    title = "The mean of each case's least β, with one change to the statistics"
    return "\n\n".join(
        [
            format_table(statistics, style, "Statistics", headings=HEADINGS, number_format=".2f"),
            format_bins(bins, reasons, style, LEGEND),
            format_table(means, style, title, number_format=".2f"),
            factors_table(factors, target, style),
            *[OF_A_SEARCH] * ("rho_high" in bins and style in ("text", "markdown")),
        ]
    )
