"""The two kinds of chart that lead the findings."""

import textwrap
from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from sidesway.reports.style import COLOURS, label, panels
from sidesway.results.reliability.variability import BELOW

WIDTH = 6.2


def bars(
    table: pd.DataFrame,
    names: str,
    series: Mapping[str, str],
    axis: str,
    title: str,
    style: str = ".1f",
    start: float = 0,
) -> Figure:
    """A group of bars for each row, named by the column `names`. `series` gives the words for each column of values."""
    figure, (ax,) = panels(1, 1, WIDTH, 1.5 + len(table) * (0.17 + 0.2 * len(series)))
    height, places = 0.8 / len(series), np.arange(len(table))
    for at, (name, words) in enumerate(series.items()):
        values, offset = table.reindex(columns=[name])[name].astype(float), (at + 0.5) * height - 0.4
        drawn = ax.barh(
            places + offset, values - start, height, start, color=COLOURS[at], label=words if len(series) > 1 else None
        )
        texts = ["" if np.isnan(value) else format(value, style).replace("-", "−") for value in values]
        ax.bar_label(drawn, texts, padding=2, size=8)
    ax.set_yticks(places, [textwrap.fill(str(name).replace("`", ""), 27) for name in table[names]], size=9)
    ax.axvline(start, color="black", linewidth=0.8)
    ax.invert_yaxis()
    ax.use_sticky_edges = False
    ax.margins(x=0.14)
    label(ax, axis, "")
    ax.grid(False, axis="y")
    figure.suptitle(textwrap.fill(title, 75), size=10)
    return figure


def shares_below(indices: Mapping[str, Sequence[float]], title: str) -> Figure:
    """For each set of columns, the share that lies below any index β, with the three targets marked."""
    figure, (ax,) = panels(1, 1, WIDTH, 4.2)
    for at, (words, values) in enumerate(indices.items()):
        values = np.sort(pd.Series(values, dtype=float).dropna())
        dashes = ["-", "--", "-."][at % 3]
        ax.plot(values, np.linspace(0, 100, len(values)), dashes, color=COLOURS[at], linewidth=2, label=words)
    for target in BELOW.values():
        ax.axvline(target, color="#555555", linestyle=":", linewidth=1)
    ax.secondary_xaxis("top").set_xticks(list(BELOW.values()), [f"target\n{one:.1f}" for one in BELOW.values()], size=8)
    label(ax, "Reliability index β; further right is safer", "Columns below this β (%)", title)
    return figure
