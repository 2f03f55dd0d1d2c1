"""The report of test over predicted strength."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from sidesway.models.errors import look_up
from sidesway.models.sections.types import SECTION_TYPES
from sidesway.models.units import MPA
from sidesway.reports import reading
from sidesway.reports.files import write_table
from sidesway.reports.names import Names
from sidesway.reports.style import draw_series, label, panels_for, save_figure, shared_legend
from sidesway.reports.templates import render
from sidesway.reports.text_tables import format_table
from sidesway.reports.wording import counted

AXES = {
    "slenderness": "Slenderness",
    "wall_slenderness": "Wall slenderness / compact limit",
    "fc": "Concrete strength f′c (MPa)",
    "e_over_depth": "Eccentricity / depth",
}
HEADINGS = {"n": "tests", "cov": "CoV", "below_1": "share below 1"}
FAMILIES = Names(families={name.upper(): kind.words for name, kind in SECTION_TYPES.items()})
ASSUMED = (
    "Unless its row says otherwise, a column is pinned, is bowed by a thousandth of its length, and is loaded at a "
    "constant eccentricity until its load first peaks. A beam is its cross-section alone.",
    "There is no creep, shrinkage, twisting, shear deformation, or slip between steel and concrete.",
)
KEY = "Each ratio is a measured strength over the predicted one, so below 1 the prediction is unsafe."
LOADINGS = ("concentric", "eccentric", "beam", "held load", "cantilever", "biaxial")
OUTLIERS = 10
MOST_LISTED = 20
SERIES_WIDTH = 48


def draw_ratios(ax: Any, specimens: pd.DataFrame, against: str, by: str, legend: bool = True) -> None:
    axis = look_up("property", against, AXES)
    table = specimens[specimens.status == "ok"].assign(fc=lambda rows: rows.fc / MPA).dropna(subset=against)
    draw_series(ax, FAMILIES.spelt_out(table), against, "ratio", by, order=LOADINGS if by == "loading" else ())
    ax.axhline(1, color="black", linewidth=0.8)
    label(ax, axis, "Test / model; below 1 is unsafe", legend=legend)


def _ratios_figure(rows: pd.DataFrame, family: str, per_row: int) -> Any:
    against = [name for name in AXES if rows[name].notna().any()]
    figure, axes = panels_for(len(against), per_row, 3.8, 3.2 if per_row > 1 else 2.7)
    for ax, name in zip(axes, against, strict=True):
        draw_ratios(ax, rows, name, "loading", legend=False)
    figure.suptitle(FAMILIES.family(family), size=11)
    shared_legend(figure)
    return figure


def _statistics_table(statistics: pd.DataFrame, by: str, style: str, methods: Mapping[str, str] | None = None) -> str:
    """The ratios for the model, or for the design methods if their titles are given."""
    of_methods = methods is not None
    rows = statistics[(statistics.by == by) & ((statistics.prediction != "inelastic") == of_methods)]
    title = (
        f"Test over {'nominal strength, within each scope' if of_methods else 'modelled strength'}, by {by}".replace(
            "by all", "over all"
        )
    )
    rows = rows.drop(columns=["by", *([] if of_methods else ["prediction"]), *(["group"] if by == "family" else [])])
    rows, names = rows.rename(columns={"prediction": "method"}), Names(methods or {}, FAMILIES.families)
    return format_table(rows, style, title, headings={**HEADINGS, "group": by}, number_format=".2f", names=names)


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


def _methods_table(specimens: pd.DataFrame, statistics: pd.DataFrame, methods: Mapping[str, str], style: str) -> str:
    rows = statistics[statistics.prediction.isin(list(methods)) & statistics.by.isin(["loading", "all"])]
    rows = pd.concat(rows[rows.prediction == name] for name in methods).drop(columns="by")
    tested, left_out = specimens[specimens.status == "ok"], []
    for name in methods if len(tested) else ():
        reasons = tested[f"outside_scope_{name}"].value_counts().drop("", errors="ignore")
        left_out += [f"Outside the scope of {name}: {counted(reasons.items())}."] if len(reasons) else []
    rows, headings = rows.rename(columns={"prediction": "method"}), {**HEADINGS, "group": "loading"}
    title = "Test over each method's nominal strength"
    return format_table(rows, style, title, "\n".join(left_out), headings, ".2f", names=Names(methods))


def _outliers_and_omissions(specimens: pd.DataFrame, style: str) -> list[str]:
    ranked = specimens[specimens.status == "ok"].sort_values("ratio")
    ranked = ranked[["author", "year", "specimen", "family", "loading", "walls", "ratio", "tags"]]
    ranked = ranked.drop(columns=[] if ranked.tags.any() else "tags").assign(author=ranked.author.str[:SERIES_WIDTH])
    lowest, highest = ranked.head(OUTLIERS), ranked[OUTLIERS:][::-1].head(OUTLIERS)
    tables = [format_table(lowest, style, "Lowest ratios: the model is least safe", number_format=".2f")]
    tables += [format_table(highest, style, "Highest ratios", number_format=".2f")] * (len(highest) > 0)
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


def summary(specimens: pd.DataFrame, statistics: pd.DataFrame, methods: Mapping[str, str], style: str) -> str:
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
    return "\n\n".join([*tables, f"{_headline(specimens)}\n{KEY}"])


def write(
    folder: Path,
    specimens: pd.DataFrame,
    statistics: pd.DataFrame,
    columns: Sequence[str],
    methods: Mapping[str, str],
    provenance: dict[str, Any],
) -> None:
    write_table(specimens, folder / "specimens.csv")
    write_table(statistics, folder / "statistics.csv")
    figures = {}
    for family, rows in specimens[specimens.status == "ok"].groupby("family"):
        figures[name := f"ratios-{family}"] = FAMILIES.family(family)
        save_figure(
            _ratios_figure(rows, family, 2), rows[["author", "specimen", "loading", *AXES, "ratio"]], folder, name
        )
        # A phone shows this one, in which the panels stand one above another.
        _ratios_figure(rows, family, 1).savefig(folder / f"{name}-narrow.png", dpi=150)
    tables = [_statistics_table(statistics, by, "html") for by in statistics.by.unique()]
    tables += [
        _statistics_table(statistics, "loading", "html", methods),
        *_outliers_and_omissions(specimens, "html"),
    ]
    page = render(
        "validation.html",
        headline=_headline(specimens),
        provenance=provenance,
        columns=columns,
        assumed=[*ASSUMED, reading.LEFT_OUT.get(provenance["model"], "")],
        figures=figures,
        tables=tables,
    )
    (folder / "report.html").write_text(page, "utf-8")
