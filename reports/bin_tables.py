"""Bin tables laid out as in the paper: steel ratio down, slenderness across, three numbers a cell."""

import math

import pandas as pd

from sidesway.reports.names import Names
from sidesway.reports.text_tables import Grid, format_table, render
from sidesway.reports.wording import FACTORED, counted

COUNTS = {
    "cases": "judged",
    "failed": "failed",
    "pending": "not analysed yet",
    "flagged": "flagged by a consistency check",
    "outside_scope": "outside the method's scope",
}
LAYOUT = (
    "A cell has three numbers: at high axial load / at intermediate load / at high moment. Rows are the steel ratio\n"
    "ρs, which is the steel's share of the area, and columns are ranges of the slenderness λoe. A dash means that\n"
    "the curve has no such part, and a blank cell has no case. A failed case is one whose analysis did not finish."
)
LEGEND = (
    "Worst unconservative error (%): how far the loads that a method permits are above those that the column carries\n"
    f"in the fibre model. Positive is unsafe, and 0.0 means that every case is on the safe side.\n{LAYOUT}"
)


def column_label(low: float, high: float) -> str:
    return f"{low:g}–{'∞' if math.isinf(high) else format(high, 'g')}"


def cell_numbers(cell: pd.Series) -> list[str]:
    return ["–" if math.isnan(value) else f"{value:.1f}" for value in (cell.axial, cell.intermediate, cell.moment)]


def reasons_line(reasons: pd.DataFrame | None, method: str, family: str) -> str:
    rows = () if reasons is None else reasons[(reasons.method == method) & (reasons.family == family)].to_numpy()
    return counted((reason, count) for *_, reason, count in rows)


def counts_line(cells: pd.DataFrame, reasons: str = "") -> str:
    totals = cells[list(COUNTS)].sum()
    shown = [f"{totals[name]:,} {text}" for name, text in COUNTS.items() if totals[name] or name in ("cases", "failed")]
    return f"Cases: {', '.join(shown)}{f' ({reasons})' if reasons else ''}."


def row_label(low: float, high: float) -> str:
    """A search's row is a range of steel ratios. A suite's row is a single ratio, and its `high` is NaN."""
    return f"{low:.2f}" if math.isnan(high) else f"{low:.2f}–{high:.2f}"


def layout(cells: pd.DataFrame) -> tuple[dict[float, str], dict[float, str]]:
    """The label of each row from the top down, and of each column, by its lower edge."""
    rows = sorted(dict(zip(cells.rho_s, cells.get("rho_high", cells.rho_s * math.nan), strict=True)).items())
    edges = sorted(set(zip(cells.lambda_low, cells.lambda_high, strict=True)))
    return {low: row_label(low, high) for low, high in rows[::-1]}, {
        low: column_label(low, high) for low, high in edges
    }


def basis(cells: pd.DataFrame, start: str = ", ") -> str:
    """The words that follow a method's name if its errors are measured from the factored curve."""
    return f"{start}{FACTORED}" if "factored" in cells and cells.factored.any() else ""


def grid(title: str, cells: pd.DataFrame, reasons: str) -> Grid:
    ratios, columns = layout(cells)
    texts = {(cell.rho_s, cell.lambda_low): "/".join(cell_numbers(cell)) for cell in cells.itertuples() if cell.cases}
    rows = [[label, *(texts.get((ratio, low), "") for low in columns)] for ratio, label in ratios.items()]
    if not texts:
        return Grid(["ρs"], [], f"{title}: nothing was judged", counts_line(cells, reasons))
    return Grid(["ρs", *columns.values()], rows, f"{title}{basis(cells)}", counts_line(cells, reasons))


def format_bins(
    bins: pd.DataFrame, reasons: pd.DataFrame | None, names: Names, style: str, legend: str = LEGEND
) -> str:
    if style == "csv":
        return format_table(bins, "csv")
    groups = bins.groupby(["method", "family"], sort=False)
    tables = [render(grid(names.pair(f, m), cells, reasons_line(reasons, m, f)), style) for (m, f), cells in groups]
    legend = "% " + legend.replace("\n", "\n% ") if style == "latex" else legend
    return "\n\n".join([legend, *tables])
