"""The figure of a fit: the best that a form of rule does at each level of safety, with the codes marked beside it."""

from typing import Any

import pandas as pd

from sidesway.reports.names import Names
from sidesway.reports.style import label, literal, series_style
from sidesway.reports.wording import FACTORED


def _draw_rules(ax: Any, front: pd.DataFrame, names: Names, x: str, y: str) -> None:
    line = front[front.kind == "front"]
    ax.plot(line[x], line[y], "k-o", markersize=4, label="this form of rule, at its best")
    if len(fitted := line[line.rule == "calibrated"]):
        ax.plot(fitted[x], fitted[y], "ko", markersize=12, fillstyle="none", label="the fitted rule")
    for index, (_, row) in enumerate(front[front.kind != "front"].iterrows()):
        name = literal(f"{names.method(row.rule)}, on {row.get('sampled', row.cases):,} cases")
        ax.plot(row[x], row[y], linestyle="none", markersize=7, label=name, **series_style(index))


def draw_front(ax: Any, front: pd.DataFrame, names: Names, limit: float, factored: bool) -> None:
    _draw_rules(ax, front, names, "beyond_limit", "mean_conservative")
    ax.set(xlim=(0, None), ylim=(0, None))
    title = "Safety against waste" + f",\n{FACTORED}" * factored
    label(ax, f"Cases unsafe by over {limit:g}% (%)", "Strength wasted (%)", title)


def draw_index_front(ax: Any, front: pd.DataFrame, names: Names, share: float, reference: str) -> None:
    ax.axhline(1, color="#999999", linewidth=0.8)
    _draw_rules(ax, front, names, "beta_share", "load")
    across, up = f"Reliability index β that {share:g}% of the cases reach", literal(f"Load over that of {reference}")
    label(ax, across, up, "Load against reliability, at design strength")
