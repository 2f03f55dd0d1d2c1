"""Methods side by side at design strength."""

import pandas as pd

from sidesway.reports.names import IDS_ONLY, Names
from sidesway.reports.text_tables import format_table

HEADINGS = {
    "sampled": "in the sample",
    "margin_least": "least margin",
    "margin_mean": "mean margin",
    "beta_mean": "mean β",
    "beta_least": "least β",
    "beta_axial": "mean β, high axial",
    "below_2_6": "β < 2.6 (%)",
    "below_3_0": "β < 3.0 (%)",
    "below_3_5": "β < 3.5 (%)",
    "left_out": "left out",
    "partly_judged": "in part",
}
KEY = (
    "The margin is the model's strength, unfactored, over the design strength: below 1 the column fails under the\n"
    "factored loads. Load is the mean design strength, over that of {first}. A case is left out if some method does\n"
    "not cover it, and is judged in part if some method forbids its higher loads."
)
OF_BETA = "\nβ is the reliability index: the higher, the less likely a failure. Each case counts with its least β."
TARGETS = (2.6, 3.0, 3.5)
FORMATS = {"load": ".3f", **{name: ".1f" for name in HEADINGS if name.startswith("below")}}


def kept_below_limits(table: pd.DataFrame, *more_targets: float | None) -> pd.DataFrame:
    """The table ready for printing to two decimals, at which a value that just misses a limit would seem to meet it."""
    shown = table.copy()
    for name in table.columns.intersection(["margin_least", "beta_least", "beta_share", "beta_mean"]):
        for limit in (1.0,) if name == "margin_least" else filter(None, (*TARGETS, *more_targets)):
            shown[name] = shown[name].mask(table[name].between(limit - 0.005, limit, "left"), limit - 0.01)
    return shown


def sample_beside_cases(table: pd.DataFrame) -> pd.DataFrame:
    """The table with the count that its shares are of, `sampled`, next to that of all its cases."""
    place = {name: at for at, name in enumerate(table)}
    return table[sorted(table, key=lambda name: place["cases" if name == "sampled" else name])]


def design_table(table: pd.DataFrame, model: str, style: str, names: Names = IDS_ONLY) -> str:
    if style == "csv":
        return format_table(table, style)
    footer = KEY.format(first=table.method[0]) + OF_BETA * bool(table.beta_mean.notna().any())
    unneeded = ["worst_section", "worst_frame", *(name for name in ("failed", "pending") if not table[name].any())]
    unneeded += ["sampled"] * ("sampled" in table and table.sampled.equals(table.cases))
    # The notes say why a family has no case.
    shown = table[(table.cases > 0) | (table.family == "all")].drop(columns=unneeded).dropna(axis=1, how="all")
    if style == "html":
        shown = shown.sort_values("family", key=lambda families: families != "all", kind="stable")
    title = f"At design strength, on the same cases, against the {model} model"
    return format_table(kept_below_limits(shown), style, title, footer, HEADINGS, ".2f", FORMATS, names)
