"""The figure of a search: each family's error against the two traits that tell most about it."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from sidesway.reports.style import label, literal, panels_for, save_figure, shared_legend
from sidesway.reports.suite_figures import HEAT
from sidesway.reports.wording import capital

MARKERS = {"sample": ("o", "even sample"), "guided": ("^", "guided")}
SAFE = "#FFFFFF"


def _placed(axis: Any, values: pd.Series, otherwise: str) -> pd.Series:
    """Cases that have no such value, as a sway frame has no end moment ratio, get a place and a tick of their own."""
    if values.notna().all():
        return values
    low, high = (values.min(), values.max()) if values.notna().any() else (0.0, 0.0)
    gap = 0.25 * (high - low or 1)
    place = low - gap if otherwise == "sway" else high + gap
    ticks = [tick for tick in MaxNLocator(5).tick_values(low, high) if low - 1e-9 <= tick <= high + 1e-9]
    axis.set_ticks([*ticks, place], [*(f"{round(tick, 9) + 0.0:g}" for tick in ticks), otherwise])
    return values.fillna(place)


def draw_error_map(ax: Any, cases: pd.DataFrame, title: str) -> None:
    cases, first = cases.sort_values("unsafe"), cases.iloc[0]
    x, y = _placed(ax.xaxis, cases.x, first.x_otherwise), _placed(ax.yaxis, cases.y, first.y_otherwise)
    for stage, (marker, _) in MARKERS.items():
        rows = (cases.stage == "sample") == (stage == "sample")
        colours = np.where((cases.unsafe[rows] > 0).to_numpy()[:, None], HEAT.to_rgba(cases.unsafe[rows].to_numpy()), 1)
        edges = np.where(cases.unsafe[rows] > 5, "black", "#BBBBBB")
        ax.scatter(x[rows], y[rows], 30, colours, marker=marker, edgecolors=edges, linewidths=0.6)
    ax.scatter(x.iloc[-1], y.iloc[-1], 260, "none", marker="o", edgecolors="#0072B2", linewidths=1.5)
    ax.margins(0.07)
    worst = cases.unsafe.iloc[-1]
    label(
        ax,
        first.x_label,
        first.y_label,
        f"{title}\n" + (f"unsafe by up to {worst:.1f}%" if worst > 0 else "never unsafe"),
    )


def error_map_figure(table: pd.DataFrame, kinds: Mapping[str, str], method: str) -> Figure:
    families = list(table.groupby("family"))
    figure, axes = panels_for(len(families), per_row=2, width=4.6 if families[1:] else 7)
    for ax, (family, cases) in zip(axes, families, strict=True):
        draw_error_map(ax, cases, capital(kinds[family]))
    figure.colorbar(HEAT, ax=axes, label="Unsafe by (%)", extend="max", pad=0.01, aspect=35)
    look: dict[str, Any] = {"linestyle": "none", "markerfacecolor": SAFE}
    keys = [Line2D([], [], marker=shape, color="#999999", label=words, **look) for shape, words in MARKERS.values()]
    keys.append(Line2D([], [], marker="o", color="black", label="black edge: unsafe by over 5%", **look))
    keys.append(
        Line2D([], [], marker="o", color="#0072B2", markersize=11, label="the worst, before confirming", **look)
    )
    shared_legend(figure, keys)
    figure.suptitle(literal(method), size=11)
    return figure


def save_error_map(table: pd.DataFrame, kinds: Mapping[str, str], method: str, folder: Path, name: str) -> list[Path]:
    figure = error_map_figure(table, kinds, method)
    return save_figure(figure, table.drop(columns=["x_otherwise", "y_otherwise"]), folder, name)
