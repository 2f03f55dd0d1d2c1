"""What all figures share."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from sidesway.reports.files import write_table
from sidesway.reports.zones import COLOURS

MARKERS = "os^Dv<>"
COLUMN_WIDTH = 3.5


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
    """Of a journal's column width, and known to pyplot so that a notebook shows them."""
    from matplotlib import pyplot

    with pyplot.rc_context({"font.size": 8}):
        ax = pyplot.subplots(figsize=(COLUMN_WIDTH, height), dpi=150, layout="constrained")[1]
    ax.tick_params(labelsize=8)
    return ax


def is_narrow(ax: Any) -> bool:
    return ax.get_position().width * ax.get_figure().bbox.width / ax.get_figure().dpi < COLUMN_WIDTH


def panels_for(count: int, per_row: int = 2, width: float = 4.6, height: float = 3.4) -> tuple[Figure, Any]:
    columns = min(count, per_row)
    figure, axes = panels(-(-count // columns), columns, width, height)
    for spare in axes[count:]:
        spare.remove()
    return figure, axes[:count]


def label(ax: Any, x: str, y: str, title: str = "", legend: bool = True) -> None:
    ax.set(xlabel=x, ylabel=y)
    ax.set_title(literal(title), fontsize=9 if is_narrow(ax) else 10)
    ax.grid(alpha=0.25)
    if legend and ax.get_legend_handles_labels()[0]:
        ax.legend(fontsize=7.5)


def legend_above_data(ax: Any) -> None:
    """Raise the top of the axes until the legend has a band to itself."""
    legend = ax.legend(fontsize=7.5, loc="upper right")
    band = min(legend.get_window_extent().height / ax.get_window_extent().height + 0.04, 0.6)
    bottom, top = ax.get_ylim()
    ax.set_ylim(bottom, bottom + (top - bottom) / (1 - band))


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
    """As PNG and PDF, with its data as CSV."""
    paths = [folder / f"{name}.png", folder / f"{name}.pdf", write_table(data, folder / f"{name}.csv")]
    figure.savefig(paths[0], dpi=130)
    # The layout is settled by now, and working it out again would take as long as the drawing.
    figure.set_layout_engine(None)
    figure.savefig(paths[1], dpi=200)
    return paths
