"""The report of test over predicted strength."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from sidesway.models.errors import look_up
from sidesway.models.units import MPA
from sidesway.reports.files import write_table
from sidesway.reports.style import draw_series, label, panels, save_figure
from sidesway.reports.templates import render
from sidesway.reports.text_tables import format_table
from sidesway.reports.wording import counted

AXES = {
    "slenderness": "Slenderness λoe1g",
    "wall_slenderness": "Wall slenderness / compact limit",
    "fc": "f'c (MPa)",
    "e_over_depth": "Eccentricity / depth",
}
HEADINGS = {"cov": "CoV", "below_1": "share below 1"}
LOADINGS = ("concentric", "eccentric", "beam", "held load", "cantilever", "biaxial")
OUTLIERS = 10
MOST_LISTED = 20
SERIES_WIDTH = 48


def draw_ratios(ax: Any, specimens: pd.DataFrame, against: str, by: str, title: str = "") -> None:
    axis = look_up("property", against, AXES)
    table = specimens[specimens.status == "ok"].assign(fc=lambda rows: rows.fc / MPA).dropna(subset=against)
    draw_series(
        ax,
        table,
        against,
        "ratio",
        by,
        order=LOADINGS if by == "loading" else (),
    )
    ax.axhline(1, color="black", linewidth=0.8)
    label(ax, axis, "Test / inelastic", title)


def _statistics_table(statistics: pd.DataFrame, by: str, style: str, of_methods: bool = False) -> str:
    rows = statistics[(statistics.by == by) & ((statistics.prediction != "inelastic") == of_methods)]
    title = f"Test over {'nominal design strength, within each scope' if of_methods else 'inelastic strength'}, by {by}"
    rows = rows.drop(columns=["by", *([] if of_methods else ["prediction"]), *(["group"] if by == "family" else [])])
    return format_table(rows, style, title, headings={**HEADINGS, "group": by}, number_format=".2f")


def _headline(specimens: pd.DataFrame) -> str:
    counts, ratio = specimens.status.value_counts(), specimens.ratio[specimens.status == "ok"]
    odd = (specimens.doubts[ratio.index] != "").sum()
    return (
        (
            f"Of {len(specimens):,} specimens, {counts.get('ok', 0):,} are in the statistics. Left out: "
            f"{counts.get('flagged', 0)} flagged as inconsistent or absurd, {counts.get('failed', 0)} failed and "
            f"{counts.get('unreadable', 0)} that could not be read."
        )
        + (
            f" Test over model averages {ratio.mean():.2f}, with a CoV of {ratio.std() / ratio.mean():.2f}."
            if len(ratio) > 1
            else ""
        )
        + (f" Unusual values, which may be slips, are in {odd:,} of them; see the column `doubts`." if odd else "")
    )


def _methods_table(specimens: pd.DataFrame, statistics: pd.DataFrame, methods: Sequence[str], style: str) -> str:
    rows = statistics[statistics.prediction.isin(methods) & statistics.by.isin(["loading", "all"])]
    rows = pd.concat(rows[rows.prediction == name] for name in methods).drop(columns="by")
    tested, left_out = specimens[specimens.status == "ok"], []
    for name in methods if len(tested) else ():
        reasons = tested[f"outside_scope_{name}"].value_counts().drop("", errors="ignore")
        left_out += [f"Outside the scope of {name}: {counted(reasons.items())}."] if len(reasons) else []
    headings = {**HEADINGS, "prediction": "method", "group": "loading"}
    return format_table(rows, style, "Test over nominal design strength", "\n".join(left_out), headings, ".2f")


def _outliers_and_omissions(specimens: pd.DataFrame, style: str) -> list[str]:
    ranked = specimens[specimens.status == "ok"].sort_values("ratio")
    ranked = ranked[["author", "year", "specimen", "family", "loading", "walls", "ratio", "tags"]]
    ranked = ranked.assign(author=ranked.author.str[:SERIES_WIDTH])
    tables = [
        format_table(ranked.head(OUTLIERS), style, "Lowest ratios: the model is least safe", number_format=".2f"),
        format_table(ranked[::-1].head(OUTLIERS), style, "Highest ratios", number_format=".2f"),
    ]
    noted = specimens[specimens.reason != ""][["file", "row", "author", "specimen", "status", "reason"]]
    odd = (
        specimens[(specimens.implausible != "") & (specimens.status == "ok")]
        .groupby(["series", "implausible"])
        .ratio.agg(["size", "mean"])
        .reset_index()
    )
    if len(odd):
        title = "Implausible tests; they stay in the statistics"
        tables.append(
            format_table(
                odd.assign(series=odd.series.str[:SERIES_WIDTH]),
                style,
                title,
                headings={"size": "n"},
                number_format=".2f",
            )
        )
    if len(noted):
        many = style == "text" and len(noted) > MOST_LISTED
        shown = noted.value_counts(["file", "status", "reason"]).reset_index().head(MOST_LISTED) if many else noted
        tables.append(format_table(shown, style, "Rows not read, not analysed or flagged", "specimens.csv has each."))
    return tables


def summary(specimens: pd.DataFrame, statistics: pd.DataFrame, methods: Sequence[str], style: str) -> str:
    series = statistics[statistics.by == "series"].sort_values("mean")
    if cut := len(series) > MOST_LISTED:
        series = pd.concat([series.head(MOST_LISTED // 2), series.tail(MOST_LISTED // 2)])
    tables = [
        _statistics_table(statistics, "loading", style),
        _statistics_table(series.assign(group=series.group.str[:SERIES_WIDTH]), "series", style)
        + "\nThese are the most biased; statistics.csv has all." * cut,
        *([_methods_table(specimens, statistics, methods, style)] if methods else []),
        *_outliers_and_omissions(specimens, style),
    ]
    return "\n\n".join([*tables, _headline(specimens)])


def write(
    folder: Path, specimens: pd.DataFrame, statistics: pd.DataFrame, columns: Sequence[str], provenance: dict[str, Any]
) -> None:
    write_table(specimens, folder / "specimens.csv")
    write_table(statistics, folder / "statistics.csv")
    figures = []
    for family, rows in specimens[specimens.status == "ok"].groupby("family"):
        against = [name for name in AXES if rows[name].notna().any()]
        figure, axes = panels(1, len(against), 3.6, 3.2)
        for ax, name in zip(axes, against, strict=True):
            draw_ratios(ax, rows, name, "loading", family)
        figures.append(f"ratios-{family}")
        save_figure(figure, rows[["author", "specimen", "loading", *AXES, "ratio"]], folder, figures[-1])
    tables = [_statistics_table(statistics, by, "html") for by in statistics.by.unique()]
    tables += [
        _statistics_table(statistics, "loading", "html", of_methods=True),
        *_outliers_and_omissions(specimens, "html"),
    ]
    page = render(
        "validation.html",
        headline=_headline(specimens),
        provenance=provenance,
        columns=columns,
        figures=figures,
        tables=tables,
    )
    (folder / "report.html").write_text(page, "utf-8")
