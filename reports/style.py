"""What all figures share."""

import textwrap
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import ScalarFormatter
from matplotlib.transforms import offset_copy

from sidesway.reports.files import write_table
from sidesway.reports.zones import COLOURS

MARKERS = "os^Dv<>"
COLUMN_WIDTH = 3.5
"""The width of one column of a journal, in inches."""
LEGEND_SIZE = 7.5
LETTER = 0.57 / 72
"""The mean width of a letter in inches, for each point of the font's size."""
UNSAFE_AXIS = "Unsafe by (%); negative is safe"


def series_style(index: int) -> dict[str, Any]:
    return {"color": COLOURS[index % len(COLOURS)], "marker": MARKERS[(index + index // len(COLOURS)) % len(MARKERS)]}


def literal(text: str) -> str:
    """A user's id, which matplotlib must neither read as mathematics nor hide from a legend."""
    return ("\u200b" if text.startswith("_") else "") + text.replace("$", r"\$")


def panels(rows: int, columns: int, width: float = 4.2, height: float = 3.4) -> tuple[Figure, Any]:
    """A figure that is independent of pyplot's state, and its axes as a flat list."""
    figure = Figure(figsize=(width * columns, height * rows), layout="constrained")
    return figure, figure.subplots(rows, columns, squeeze=False).ravel()


def new_axes(height: float = 3.4) -> Any:
    """Axes as wide as a journal's column. They are made through pyplot, so that a notebook shows them."""
    from matplotlib import pyplot

    with pyplot.rc_context({"font.size": 8}):
        ax = pyplot.subplots(figsize=(COLUMN_WIDTH, height), dpi=150, layout="constrained")[1]
    ax.tick_params(labelsize=8)
    return ax


def _inches_wide(ax: Any) -> float:
    return ax.get_position().width * ax.get_figure().bbox.width / ax.get_figure().dpi


def is_narrow(ax: Any) -> bool:
    return _inches_wide(ax) < COLUMN_WIDTH


def wrapped(text: str, ax: Any, size: float) -> str:
    """Broken into lines that are little wider than the axes, in a font of this size."""
    width = max(int(1.1 * _inches_wide(ax) / (LETTER * size)), 20)
    return "\n".join(textwrap.fill(line, width, break_on_hyphens=False) for line in text.splitlines())


def panels_for(count: int, per_row: int = 2, width: float = 4.6, height: float = 3.4) -> tuple[Figure, Any]:
    columns = min(count, per_row)
    figure, axes = panels(-(-count // columns), columns, width, height)
    for spare in axes[count:]:
        spare.remove()
    return figure, axes[:count]


def label(ax: Any, x: str, y: str, title: str = "", legend: bool = True) -> None:
    """Finish a plot. Call it after all the data are drawn, so that the legend can keep clear of them."""
    size = 9 if is_narrow(ax) else 10
    ax.set(xlabel=x, ylabel=y)
    ax.set_title(literal(wrapped(title, ax, size)), fontsize=size)
    ax.grid(alpha=0.25)
    for axis in (ax.xaxis, ax.yaxis):
        if isinstance(formatter := axis.get_major_formatter(), ScalarFormatter):
            formatter.set_scientific(False)
            formatter.set_useOffset(False)
    if legend:
        add_legend(ax)


def _legend_columns(handles: Sequence[Any], inches: float, size: float) -> int:
    entry = (max(len(handle.get_label()) for handle in handles) + 7) * LETTER * size
    return min(max(int(inches / entry), 1), len(handles))


def add_legend(ax: Any, handles: Sequence[Any] = ()) -> None:
    """A legend that covers no data.

    It goes beneath the axes if the figure lays itself out. Otherwise it might be cut off there, so it gets a band of
    its own at the top of the axes.
    """
    if not (handles := handles or ax.get_legend_handles_labels()[0]):
        return
    figure, columns = ax.get_figure(), _legend_columns(handles, _inches_wide(ax), LEGEND_SIZE)
    look = {"handles": handles, "ncols": columns, "fontsize": LEGEND_SIZE, "frameon": False, "columnspacing": 1.2}
    if figure.get_layout_engine():
        below_the_label = offset_copy(ax.transAxes, figure, y=-2.2 * ax.xaxis.label.get_size() - 10, units="points")
        ax.legend(loc="upper center", bbox_to_anchor=(0.5, 0), bbox_transform=below_the_label, **look)
        return
    legend = ax.legend(loc="upper center", **look | {"frameon": True, "edgecolor": "none", "framealpha": 1})
    band = min(legend.get_window_extent().height / ax.get_window_extent().height + 0.04, 0.8)
    bottom, top = ax.get_ylim()
    ax.set_ylim(bottom, bottom + (top - bottom) / (1 - band))


def shared_legend(figure: Figure, handles: Sequence[Any] = ()) -> None:
    """One legend beneath all the panels. By default it has each of their entries once."""
    drawn = {one.get_label(): one for ax in figure.axes for one in ax.get_legend_handles_labels()[0]}
    if handles := handles or list(drawn.values()):
        columns = _legend_columns(handles, figure.get_figwidth(), 8.5)
        figure.legend(handles=handles, loc="outside lower center", ncols=columns, fontsize=8.5, frameon=False)


def draw_series(
    ax: Any, table: pd.DataFrame, x: str, y: str, by: str, lines: bool = False, order: Sequence[Any] = ()
) -> None:
    """One series for each value of the column `by`, as points or as lines."""
    for index, name in enumerate(order or table[by].unique()):
        rows, style = table[table[by] == name], series_style(index)
        if lines:
            ax.plot(rows[x], rows[y], label=literal(str(name)), markersize=3.5 * (len(rows) < 25), **style)
        elif len(rows):
            size, crowded = (2.5, True) if len(table) > 400 else (5, False)
            points = {"linestyle": "none", "markersize": size, "fillstyle": "none", "rasterized": crowded}
            ax.plot(
                rows[x], rows[y], label=literal(str(name)), markeredgewidth=0.5 if crowded else 1, **points, **style
            )


def save_figure(figure: Figure, data: pd.DataFrame, folder: Path, name: str) -> list[Path]:
    """Write the figure as PNG and PDF, and its data as CSV."""
    paths = [folder / f"{name}.png", folder / f"{name}.pdf", write_table(data, folder / f"{name}.csv")]
    figure.savefig(paths[0], dpi=130)
    # The layout is settled by now, and working it out again would take as long as the drawing.
    figure.set_layout_engine(None)
    figure.savefig(paths[1], dpi=200)
    return paths
