"""The figures of a whole suite, after the paper's Figs. 2, 4, 6, 7 and 8."""

from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd
from matplotlib import colormaps
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize
from matplotlib.patches import Rectangle

from sidesway.models.errors import look_up
from sidesway.reports.bin_tables import basis, cell_numbers, counts_line, layout, reasons_line
from sidesway.reports.files import file_stem
from sidesway.reports.names import Names
from sidesway.reports.style import (
    UNSAFE_AXIS,
    draw_series,
    is_narrow,
    label,
    literal,
    panels_for,
    save_figure,
    shared_legend,
    wrapped,
)

HEAT = ScalarMappable(Normalize(0, 25), colormaps["YlOrBr"])
MOST_NAMED_SECTIONS = 40
NEW_LINE = ",\n"


class Shading(NamedTuple):
    """What the numbers in a table of bins are, and how they are coloured. A worse number has a darker colour."""

    name: str
    heat: ScalarMappable
    is_bad: Callable[[float], bool]
    label: str
    key: str
    extend: str = "both"
    """The ends of the colour bar that values may pass."""


UNSAFE = Shading(
    "bins",
    HEAT,
    lambda error: error > 5,
    "Unsafe by (%)",
    "Worst overstatement of the true strength in %, bold above 5",
    "max",
)


def index_shading(target: float) -> Shading:
    heat = ScalarMappable(Normalize(target - 1, target + 0.5), colormaps["YlOrBr_r"])
    return Shading(
        "reliability", heat, lambda beta: beta < target, "Reliability index β", f"Least β, bold below {target:g}"
    )


def _draw_limit(ax: Any) -> None:
    ax.axhline(0, color="black", linewidth=0.8)
    ax.axhline(5, color="black", linestyle="--", linewidth=1, label="unsafe by 5%")


def _with_unsafe(ratios: pd.DataFrame) -> pd.DataFrame:
    """The paper plots the true strength over the method's. Here that becomes an error, which is positive if unsafe."""
    return ratios.assign(unsafe=100 * (1 / ratios.ratio - 1))


def draw_bins(
    ax: Any,
    bins: pd.DataFrame,
    reasons: pd.DataFrame | None,
    names: Names,
    family: str,
    method: str,
    shading: Shading = UNSAFE,
) -> None:
    of_family = look_up("family", family, dict(list(bins.groupby("family"))))
    cells = look_up("method", method, dict(list(of_family.groupby("method"))))
    ratios, columns = layout(of_family)
    ax.add_patch(Rectangle((0, 0), len(columns), len(ratios), facecolor="#EEEEEE", hatch="///", edgecolor="#BBBBBB"))
    for cell in cells[cells.cases > 0].itertuples():
        x, y = list(columns).index(cell.lambda_low), list(ratios).index(cell.rho_s)
        for third, (value, text) in enumerate(
            zip((cell.axial, cell.intermediate, cell.moment), cell_numbers(cell), strict=True)
        ):
            colour = (0.93, 0.93, 0.93) if pd.isna(value) else shading.heat.to_rgba(value)[:3]
            # Three numbers do not fit side by side in a narrow figure.
            block = (
                Rectangle((x, y + third / 3), 1, 1 / 3) if is_narrow(ax) else Rectangle((x + third / 3, y), 1 / 3, 1)
            )
            ax.add_patch(block).set_facecolor(colour)
            ink, weight = "white" if sum(colour) < 1.3 else "black", "bold" if shading.is_bad(value) else "normal"
            ax.text(
                *block.get_center(),
                text,
                ha="center",
                va="center",
                size=7 if is_narrow(ax) else 8,
                color=ink,
                weight=weight,
            )
    ax.vlines(range(len(columns) + 1), 0, len(ratios), color="#555555", linewidth=0.8)
    ax.hlines(range(len(ratios) + 1), 0, len(columns), color="#555555", linewidth=0.8)
    ax.set(xlim=(0, len(columns)), ylim=(len(ratios), 0), xlabel="Slenderness λoe", ylabel="Steel ratio ρs")
    ax.set_xticks([x + 0.5 for x in range(len(columns))], list(columns.values()))
    ax.set_yticks([y + 0.5 for y in range(len(ratios))], list(ratios.values()))
    counts, size = counts_line(cells, reasons_line(reasons, method, family)), 8 if is_narrow(ax) else 9
    title = f"{names.pair(family, method)}{basis(cells, NEW_LINE)}\n{counts}"
    ax.set_title(literal(wrapped(title, ax, size)), fontsize=size)


def draw_errors(ax: Any, errors: pd.DataFrame, names: Names) -> None:
    draw_series(ax, names.spelt_out(errors).assign(eps=-100 * errors.eps_min), "lambda_oe", "eps", "family")
    ax.axhline(5, color="black", linestyle="--", linewidth=1, label="unsafe by 5%")
    title = f"{names.method(errors.method.iloc[0])}{basis(errors, NEW_LINE)}\n{counts_line(errors)}"
    label(ax, "Slenderness λoe", UNSAFE_AXIS, title)


def save_bins(
    bins: pd.DataFrame, reasons: pd.DataFrame | None, names: Names, folder: Path, shading: Shading = UNSAFE
) -> list[Path]:
    saved = []
    for family, cells in bins.groupby("family"):
        methods = list(cells.method.unique())
        figure, axes = panels_for(len(methods), 1, width=8, height=1.7 + 0.36 * cells.rho_s.nunique())
        for ax, method in zip(axes, methods, strict=True):
            draw_bins(ax, cells, reasons, names, family, method, shading)
        figure.colorbar(
            shading.heat, ax=axes, label=shading.label, extend=shading.extend, pad=0.01, aspect=12 * len(axes) + 8
        )
        key = "Each cell: at high axial load | intermediate load | high moment. Hatched: no case. Dash: no such range."
        figure.supxlabel(f"{shading.key}.\n{key}", size=8)
        saved += save_figure(figure, cells, folder, f"{shading.name}-{family}")
    return saved


def save_flexure(ratios: pd.DataFrame, names: Names, folder: Path, caveat: str) -> list[Path]:
    """`ratios` has a row for each section and basis of nominal strength."""
    ratios = _with_unsafe(ratios)
    figure, axes = panels_for(ratios.family.nunique(), width=5.2)
    for ax, (family, rows) in zip(axes, ratios.groupby("family"), strict=True):
        position, ids = pd.factorize(rows.section)
        draw_series(
            ax, rows.assign(position=position), "position", "unsafe", "basis", order=list(ratios.basis.unique())
        )
        _draw_limit(ax)
        if len(ids) <= MOST_NAMED_SECTIONS:
            ax.set_xticks(range(len(ids)), [literal(name[:24]) for name in ids], rotation=90 * (len(ids) > 3), size=7)
        label(ax, "Section", UNSAFE_AXIS, names.family(family), legend=False)
    figure.suptitle(f"Nominal strength in bending alone, against the true one{caveat}")
    shared_legend(figure)
    return save_figure(figure, ratios, folder, "flexural-strength")


def save_axial(ratios: pd.DataFrame, names: Names, method: str, folder: Path, caveat: str) -> list[Path]:
    """`ratios` has a row for each case and strength level of one method."""
    ratios, levels = _with_unsafe(ratios), {"nominal": "at nominal strength"}
    levels["available"] = "at design strength, against the true strength\ntimes the same factor; not a margin"
    figure, axes = panels_for(ratios.family.nunique())
    for ax, (family, rows) in zip(axes, ratios.groupby("family"), strict=True):
        draw_series(
            ax, rows.replace({"strength": levels}), "lambda_oe", "unsafe", "strength", order=list(levels.values())
        )
        _draw_limit(ax)
        label(ax, "Slenderness λoe", UNSAFE_AXIS, names.family(family), legend=False)
    figure.suptitle(literal(f"Axial load alone, permitted against true{caveat}\n{names.method(method)}"), size=10)
    shared_legend(figure)
    return save_figure(figure, ratios, folder, file_stem(f"axial-strength-{method}"))
