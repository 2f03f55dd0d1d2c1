"""The figures of one case: its curves and force traces, and what it is made of."""

import textwrap
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from sidesway.models.errors import look_up
from sidesway.models.units import UNIT_SYSTEMS, UnitSystem
from sidesway.reports import anatomy
from sidesway.reports.case_data import FACTORED_FOR, CaseData
from sidesway.reports.files import file_stem, in_units, write_table
from sidesway.reports.meanwhile import meanwhile
from sidesway.reports.style import (
    COLOURS,
    draw_series,
    is_narrow,
    label,
    legend_above_data,
    literal,
    save_figure,
    series_style,
)

LATER: dict[str, Any] = {"marker": "*", "markersize": 9, "markerfacecolor": "white"}
EDGES: dict[str, Any] = {"left": 0.065, "right": 0.985}


def _draw_traces(ax: Any, traces: pd.DataFrame, colour: str, name: str) -> None:
    for index, (_, trace) in enumerate(traces.groupby("point")):
        ax.plot(trace.M2, trace.P, color=colour, linewidth=0.6, alpha=0.55, label=None if index else name)


def _draw_applied(ax: Any, data: CaseData, source: str, name: str | None, color: str, marker: str) -> None:
    line, points = (table[table.source == source] for table in (data.judged, data.curves))
    ax.plot(line.M1, line.P, color=color, marker=marker, markersize=4, markevery=[], label=name)
    ax.plot(points.M1, points.P, linestyle="none", color=color, marker=marker, markersize=4)


def _draw_later(ax: Any, data: CaseData, point: int, load: str, color: str) -> None:
    if len(path := data.later_paths[data.later_paths.point == point]):
        ax.plot(path.deflection, path[load], color=color, markevery=[-1], **LATER, linestyle=":")


def _name_later(ax: Any, data: CaseData, points: range) -> None:
    if data.later_peaks.point.isin(points).any():
        ax.plot([], [], color="black", label="later, higher peak", **LATER, linestyle=":")


def draw_interaction(ax: Any, data: CaseData, units: UnitSystem, methods: list[str] | None = None) -> None:
    """The paper's Curves 1 to 4 (Fig. 5) with the force traces that reach them (Fig. 3)."""
    inelastic = data.curves[data.curves.source == "inelastic"]
    _draw_applied(ax, data, "inelastic", "1: inelastic, applied M1", color="black", marker="o")
    ax.plot(inelastic.M2, inelastic.P, "k--o", markersize=4, fillstyle="none", label="2: inelastic, internal M2")
    _draw_traces(ax, data.traces[data.traces.source == "inelastic"], "black", "inelastic force traces")
    if len(later := data.later_peaks):
        ax.plot(later.M1, later.P, color="black", label="later, higher peak of M1", **LATER, linestyle="none")
    caveats = []
    for index, method in enumerate(data.diagrams.method.unique()):
        if methods and method not in methods:
            continue
        style, diagram = series_style(index), data.diagrams[data.diagrams.method == method]
        name = "" if methods else f", {literal(method)}"
        ax.plot(diagram.M2, diagram.P, "--", color=style["color"], label=f"3: strength for M2{name}")
        _draw_applied(ax, data, method, f"4: permitted M1{name}", **style)
        if len(factored := data.judged[data.judged.source == FACTORED_FOR + method]):
            words = f"Curve 1 factored, from which ε is measured{name}"
            ax.plot(
                factored.M1,
                factored.P,
                color="black" if methods else style["color"],
                linestyle=":",
                linewidth=2,
                label=words,
            )
        _draw_traces(ax, data.traces[data.traces.source == method], style["color"], f"elastic force traces{name}")
        if reason := diagram.outside_scope.iloc[0]:
            caveats.append(f"Outside the scope{name}: {reason}")
    # In a slender frame Curve 3 towers over the rest, and is cut off.
    ax.set(xlim=(0, None), ylim=(0, 1.3 * min(ax.get_ylim()[1], 1.3 * data.curves.P.max())))
    label(ax, f"Moment ({units.moment_name})", f"Axial load P ({units.force_name})", legend=False)
    narrow = is_narrow(ax)
    lines = [textwrap.fill(line, 45 if narrow else 75) for line in (*(methods or ()), *caveats)]
    ax.set_title(literal("\n".join(lines)), fontsize=9 if narrow else 10)
    if narrow:
        handles = [line for line in ax.get_legend_handles_labels()[0] if "traces" not in line.get_label()]
        ax.legend(
            handles=handles, fontsize=7, loc="upper center", bbox_to_anchor=(0.5, -0.2), frameon=False, labelspacing=0.2
        )
    else:
        ax.legend(fontsize=7.5, ncols=2, loc="upper center")


def draw_deflection(ax: Any, data: CaseData, units: UnitSystem) -> None:
    traces = data.traces[(data.traces.source == "inelastic") & data.traces.point.between(1, 7)]
    for index, (point, trace) in enumerate(traces.groupby("point")):
        name = f"P = {trace.P.iloc[-1]:.4g} {units.force_name}"
        ax.plot(trace.deflection, trace.M1, markevery=[-1], markersize=5, label=name, **series_style(index))
        _draw_later(ax, data, point, "M1", series_style(index)["color"])
    _name_later(ax, data, range(1, 8))
    ax.locator_params(axis="x", nbins=5)
    label(ax, f"Deflection ({units.length_name})", f"Applied moment M1 ({units.moment_name})", "Pushes at constant P")


def draw_gravity(ax: Any, data: CaseData, units: UnitSystem) -> None:
    trace = data.traces[(data.traces.source == "inelastic") & (data.traces.point == 0)]
    ax.plot(trace.deflection, trace.P, "k-o", markevery=[-1] if len(trace) else None, markersize=5)
    _draw_later(ax, data, 0, "P", "black")
    _name_later(ax, data, range(1))
    ax.locator_params(axis="x", nbins=5)
    label(ax, f"Deflection ({units.length_name})", f"Axial load P ({units.force_name})", "Gravity alone")


def draw_error(ax: Any, data: CaseData, units: UnitSystem) -> None:
    names = data.errors.method + np.where(data.errors.factored, ", from Curve 1 factored", "")
    draw_series(ax, data.errors.assign(eps=-100 * data.errors.eps, method=names), "angle", "eps", "method", lines=True)
    ax.axhline(0, color="black", linewidth=0.8)
    ax.axhline(5, color="black", linestyle=":", label="unsafe by 5%")
    ax.set(xlim=(0, 90), xticks=range(0, 91, 15))
    label(ax, "Angle from the moment axis (°)", "Unsafe by (%); negative is safe", "Radial error", legend=False)
    legend_above_data(ax)


def _draw_along_height(ax: Any, data: CaseData, units: UnitSystem, point: int, moment: bool) -> None:
    shape = data.shapes[data.shapes.point == point]
    if moment:
        ax.fill_betweenx(shape.height, shape.moment, color=COLOURS[0], alpha=0.2)
        ax.plot(shape.moment, shape.height, "-o", color=COLOURS[0], markersize=4)
    else:
        ax.plot(shape.offset, shape.height, "k--", label="initial imperfection")
        ax.plot(shape.offset + shape.deflection, shape.height, "-o", color=COLOURS[0], markersize=4, label="deflected")
    ax.locator_params(axis="x", nbins=5)
    across = f"Moment ({units.moment_name})" if moment else f"Lateral position ({units.length_name})"
    title = f"{'Moments' if moment else 'Shape'} at limit point {point}{'' if len(shape) else ': none'}"
    label(ax, across, f"Height ({units.length_name})", title)


def draw(ax: Any, what: str, data: CaseData, units: str, point: int) -> None:
    system, converted = look_up("unit system", units, UNIT_SYSTEMS), data.in_units(units)
    drawings: dict[str, Callable[[], None]] = {
        "interaction": lambda: draw_interaction(ax, converted, system),
        "deflection": lambda: draw_deflection(ax, converted, system),
        "gravity": lambda: draw_gravity(ax, converted, system),
        "error": lambda: draw_error(ax, converted, system),
        "frame": lambda: anatomy.draw_frame(ax, data.case, system),
        "section": lambda: anatomy.draw_section(ax, data.case, system),
        "materials": lambda: anatomy.draw_materials(ax, data.case, system),
        "shape": lambda: _draw_along_height(ax, converted, system, point, moment=False),
        "moment": lambda: _draw_along_height(ax, converted, system, point, moment=True),
    }
    look_up("drawing", what, drawings)()


def _title(data: CaseData) -> str:
    failed = (data.curves.limit == "failed").sum()
    title = f"{data.case.section.id} in {data.case.frame.id}, {data.case.section.model} model"
    return literal(title) + (f" ({failed} points FAILED)" if failed else "")


def _curves_figure(data: CaseData, units: str, point: int) -> Figure:
    system, converted = UNIT_SYSTEMS[units], data.in_units(units)
    methods = list(data.diagrams.method.unique())
    rows = -(-len(methods) // 2)
    # Fixed margins, in inches: working them out would take as long as the drawing.
    height = 4.6 * rows + 3.6
    figure = Figure(figsize=(12, height))
    upper = figure.add_gridspec(
        rows, min(len(methods), 2), top=1 - 0.8 / height, bottom=4.1 / height, hspace=0.3, wspace=0.17, **EDGES
    )
    lower = figure.add_gridspec(1, 3, top=3.2 / height, bottom=0.55 / height, wspace=0.27, **EDGES)
    for place, method in enumerate(methods):
        draw_interaction(figure.add_subplot(upper[place]), converted, system, [method])
    for place, what in enumerate(("gravity", "deflection", "error")):
        draw(figure.add_subplot(lower[place]), what, data, units, point)
    figure.suptitle(_title(data), y=1 - 0.1 / height)
    return figure


def _model_figure(data: CaseData, units: str, point: int) -> Figure:
    figure = Figure(figsize=(12, 7.8))
    axes = figure.subplots(
        2, 3, gridspec_kw={"top": 0.92, "bottom": 0.07, "hspace": 0.5, "wspace": 0.28, **EDGES}
    ).ravel()
    for ax, what in zip(axes[:-1], ("frame", "section", "materials", "shape", "moment"), strict=True):
        draw(ax, what, data, units, point)
    _draw_limit_points(axes[-1], data.in_units(units), UNIT_SYSTEMS[units], point)
    figure.suptitle(_title(data))
    return figure


def save(data: CaseData, folder: Path, units: str, point: int = 4) -> list[Path]:
    stem, converted = file_stem(f"{data.case.section.id}_{data.case.frame.id}"), data.in_units(units)
    with meanwhile(lambda: save_figure(_model_figure(data, units, point), converted.shapes, folder, f"{stem}-model")):
        paths = save_figure(_curves_figure(data, units, point), converted.curves, folder, stem)
    paths += [folder / f"{stem}-model{path.suffix}" for path in paths]
    tables = {
        "judged": converted.judged,
        "traces": converted.traces,
        "diagrams": converted.diagrams,
        "error": data.errors,
        "fibres": in_units(anatomy.fibre_table(data.case), units),
        "materials": in_units(anatomy.material_table(data.case), units),
    }
    tables |= {"later": converted.later_paths} if len(converted.later_paths) else {}
    return paths + [write_table(table, folder / f"{stem}-{name}.csv") for name, table in tables.items()]


def _draw_limit_points(ax: Any, data: CaseData, units: UnitSystem, point: int) -> None:
    curve = data.curves[data.curves.source == "inelastic"]
    _draw_applied(ax, data, "inelastic", None, color="black", marker="o")
    for row in curve[np.isfinite(curve.P)].itertuples():
        weight = "bold" if row.point == point else "normal"
        ax.annotate(
            f"{row.point}: {row.limit}", (row.M1, row.P), (5, 3), textcoords="offset points", size=8, weight=weight
        )
    ax.margins(x=0.25, y=0.08)
    ax.set_xlim(left=0)
    label(ax, f"Applied moment M1 ({units.moment_name})", f"Axial load P ({units.force_name})", "Limit points")
