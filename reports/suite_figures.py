"""The figures of a whole suite, after the paper's Figs. 2, 4, 6, 7 and 8."""

import textwrap
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd
from matplotlib import colormaps
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize
from matplotlib.lines import Line2D
from matplotlib.patches import Rectangle

from sidesway.models.errors import look_up
from sidesway.models.units import UNIT_SYSTEMS
from sidesway.reports.bin_tables import basis, cell_numbers, counts_line, layout, reasons_line
from sidesway.reports.files import file_stem, in_units
from sidesway.reports.style import draw_series, is_narrow, label, literal, panels_for, save_figure, series_style
from sidesway.reports.wording import FACTORED

HEAT = ScalarMappable(Normalize(0, 25), colormaps["YlOrBr"])
MOST_NAMED_SECTIONS = 40
NEW_LINE = ",\n"


class Shading(NamedTuple):
    """What the numbers in bins are. The worse one is, the darker."""

    name: str
    heat: ScalarMappable
    is_bad: Callable[[float], bool]
    label: str
    key: str
    extend: str = "both"
    """The ends of the colour bar that values may pass."""


UNSAFE = Shading("bins", HEAT, lambda error: error > 5, "Unsafe by (%)", "Unsafe by, at worst, in %", "max")


def index_shading(target: float) -> Shading:
    heat = ScalarMappable(Normalize(target - 1, target + 0.5), colormaps["YlOrBr_r"])
    return Shading(
        "reliability", heat, lambda beta: beta < target, "Reliability index β", f"Least β, bold below {target:g}"
    )


def _draw_limit(ax: Any) -> None:
    """For a ratio of inelastic to design strength, ε = -5% is 1/1.05."""
    ax.axhline(1, color="black", linewidth=0.8)
    ax.axhline(1 / 1.05, color="black", linestyle="--", linewidth=1, label="unsafe by 5%")


def draw_bins(
    ax: Any, bins: pd.DataFrame, reasons: pd.DataFrame | None, family: str, method: str, shading: Shading = UNSAFE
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
            ax.text(*block.get_center(), text, ha="center", va="center", size=7, color=ink, weight=weight)
    ax.vlines(range(len(columns) + 1), 0, len(ratios), color="#555555", linewidth=0.8)
    ax.hlines(range(len(ratios) + 1), 0, len(columns), color="#555555", linewidth=0.8)
    ax.set(xlim=(0, len(columns)), ylim=(len(ratios), 0), xlabel="Slenderness λoe", ylabel="Steel ratio ρs")
    ax.set_xticks([x + 0.5 for x in range(len(columns))], list(columns.values()))
    ax.set_yticks([y + 0.5 for y in range(len(ratios))], list(ratios.values()))
    counts = textwrap.fill(counts_line(cells, reasons_line(reasons, method, family)), 50 if is_narrow(ax) else 95)
    ax.set_title(literal(f"{family}, {method}{basis(cells, NEW_LINE)}\n{counts}"), fontsize=8 if is_narrow(ax) else 9)


def draw_errors(ax: Any, errors: pd.DataFrame) -> None:
    draw_series(ax, errors.assign(eps=-100 * errors.eps_min), "lambda_oe", "eps", "family")
    ax.axhline(5, color="black", linestyle="--", linewidth=1, label="unsafe by 5%")
    label(
        ax,
        "Slenderness λoe",
        "Unsafe by (%); negative is safe",
        f"{errors.method.iloc[0]}{basis(errors, NEW_LINE)}\n{counts_line(errors)}",
    )


def save_bins(bins: pd.DataFrame, reasons: pd.DataFrame | None, folder: Path, shading: Shading = UNSAFE) -> list[Path]:
    saved = []
    for family, cells in bins.groupby("family"):
        methods = list(cells.method.unique())
        figure, axes = panels_for(len(methods), width=6.6, height=2.1 + 0.42 * cells.rho_s.nunique())
        for ax, method in zip(axes, methods, strict=True):
            draw_bins(ax, cells, reasons, family, method, shading)
        figure.colorbar(shading.heat, ax=axes, label=shading.label, extend=shading.extend, pad=0.01)
        key = f"{shading.key} (high axial | intermediate | high moment). Hatched: no case. Dash: empty range."
        figure.supxlabel(key, size=8)
        saved += save_figure(figure, cells, folder, f"{shading.name}-{family}")
    return saved


def save_flexure(ratios: pd.DataFrame, folder: Path, caveat: str) -> list[Path]:
    """`ratios` has a row for each section and basis of nominal strength."""
    figure, axes = panels_for(ratios.family.nunique(), width=6)
    for ax, (family, rows) in zip(axes, ratios.groupby("family"), strict=True):
        position, names = pd.factorize(rows.section)
        draw_series(ax, rows.assign(position=position), "position", "ratio", "basis")
        _draw_limit(ax)
        if len(names) <= MOST_NAMED_SECTIONS:
            ax.set_xticks(range(len(names)), [literal(name[:24]) for name in names], rotation=90, size=6.5)
        label(ax, "Section", "M inelastic / Mn", family)
    figure.suptitle(f"Flexural strength{caveat}")
    return save_figure(figure, ratios, folder, "flexural-strength")


def save_axial(ratios: pd.DataFrame, method: str, folder: Path, caveat: str) -> list[Path]:
    """`ratios` has a row for each case and strength level of one method."""
    figure, axes = panels_for(ratios.family.nunique())
    for ax, (family, rows) in zip(axes, ratios.groupby("family"), strict=True):
        named = rows.replace({"strength": {"available": "available, with P inelastic factored alike"}})
        draw_series(ax, named, "lambda_oe", "ratio", "strength")
        _draw_limit(ax)
        label(ax, "Slenderness λoe", "P inelastic / Pmax", family)
    figure.suptitle(literal(f"Axial strength, {method}{caveat}"))
    return save_figure(figure, ratios, folder, file_stem(f"axial-strength-{method}"))


def save_contours(contours: pd.DataFrame, folder: Path, units: str) -> list[Path]:
    """`contours` has a row for each sweep, source, level of load and angle."""
    contours, system = in_units(contours, units), UNIT_SYSTEMS[units]
    figure, axes = panels_for(contours.sweep.nunique(), per_row=3, width=4.2, height=3.8)
    sources = list(contours.source.unique())
    looks = [
        {"color": "black", "marker": "o"},
        *({"linestyle": "--", **series_style(i)} for i in range(len(sources) - 1)),
    ]
    for ax, (_, sweep) in zip(axes, contours.sort_values("angle").groupby("sweep"), strict=True):
        for (source, level), line in sweep.groupby(["source", "level"]):
            style = looks[sources.index(source)] | {
                "markersize": 3,
                "alpha": 1 - 0.3 * level,
                "linewidth": 1.8 - 0.5 * level,
            }
            ax.plot(line.M_own, line.M_other, label=None if level else literal(source), **style)
        loads = ", ".join(f"{P:.0f}" for P in sweep.groupby("level").P.first())
        title = f"{sweep.section.iloc[0]}, from {sweep.frame.iloc[0]}\n"
        title += f"P = {loads} {system.force_name}, from bold to faint"
        label(
            ax,
            f"M1 about its own axis ({system.moment_name})",
            f"M1 about the other ({system.moment_name})",
            title,
            legend=False,
        )
        ax.set(xlim=(0, None), ylim=(0, None))
    handles = [Line2D([], [], label=literal(source), **look) for source, look in zip(sources, looks, strict=True)]
    figure.legend(handles=handles, loc="outside upper center", ncols=4)
    return save_figure(figure, contours, folder, "load-contours")


def _draw_rules(ax: Any, front: pd.DataFrame, x: str, y: str) -> None:
    line = front[front.kind == "front"]
    ax.plot(line[x], line[y], "k-o", markersize=4, label="this form of rule, at its best")
    if len(fitted := line[line.rule == "calibrated"]):
        ax.plot(fitted[x], fitted[y], "ko", markersize=12, fillstyle="none", label="the fitted rule")
    for index, (_, row) in enumerate(front[front.kind != "front"].iterrows()):
        name = literal(f"{row.rule} ({row.get('sampled', row.cases):,} cases)")
        ax.plot(row[x], row[y], linestyle="none", markersize=7, label=name, **series_style(index))


def draw_front(ax: Any, front: pd.DataFrame, limit: float, factored: bool) -> None:
    _draw_rules(ax, front, "beyond_limit", "mean_conservative")
    ax.set(xlim=(0, None), ylim=(0, None))
    title = "Safety against waste" + f"{NEW_LINE}{FACTORED}" * factored
    label(ax, f"Cases unsafe by over {limit:g}% (%)", "Strength wasted (%)", title)


def draw_index_front(ax: Any, front: pd.DataFrame, share: float, reference: str) -> None:
    ax.axhline(1, color="#999999", linewidth=0.8)
    _draw_rules(ax, front, "beta_share", "load")
    across, up = f"Reliability index β that {share:g}% of the cases reach", literal(f"Load over that of {reference}")
    label(ax, across, up, "Load against reliability, at design strength")
