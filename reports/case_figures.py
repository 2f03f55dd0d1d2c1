"""The figures of one case: its curves and force traces, and what it is made of."""

import itertools
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from sidesway.models.errors import look_up
from sidesway.models.units import UNIT_SYSTEMS, Array, UnitSystem
from sidesway.reports import anatomy, gap_figure
from sidesway.reports.case_data import FACTORED_FOR, CaseData
from sidesway.reports.files import file_stem, write_table
from sidesway.reports.meanwhile import meanwhile
from sidesway.reports.section_tables import section_tables
from sidesway.reports.style import (
    COLOURS,
    UNSAFE_AXIS,
    add_legend,
    draw_series,
    is_narrow,
    label,
    literal,
    save_figure,
    series_style,
)
from sidesway.reports.wording import case_in_brief, force_in_words

LATER: dict[str, Any] = {"marker": "*", "markersize": 9, "markerfacecolor": "white"}
EDGES: dict[str, Any] = {"left": 0.075, "right": 0.985}


def _draw_traces(ax: Any, traces: pd.DataFrame, colour: str, name: str) -> None:
    for index, (_, trace) in enumerate(traces.groupby("point")):
        ax.plot(trace.M2, trace.P, color=colour, linewidth=0.6, alpha=0.55, label=None if index else name)


def _draw_applied(ax: Any, data: CaseData, source: str, name: str | None, color: str, marker: str) -> None:
    line, points = (table[table.source == source] for table in (data.judged, data.curves))
    ax.plot(line.M1, line.P, color=color, marker=marker, markersize=4, markevery=[], label=name)
    ax.plot(points.M1, points.P, linestyle="none", color=color, marker=marker, markersize=4)


def _draw_later(ax: Any, data: CaseData, point: int, load: str, color: str, units: UnitSystem) -> None:
    if len(path := data.later_paths[data.later_paths.point == point]):
        ax.plot(_small(path.deflection, units), path[load], color=color, markevery=[-1], **LATER, linestyle=":")


def _name_later(ax: Any, data: CaseData, points: range) -> None:
    if data.later_peaks.point.isin(points).any():
        ax.plot([], [], color="black", label="later, higher peak", **LATER, linestyle=":")


def _up_to(diagram: pd.DataFrame, top: float) -> tuple[Array, Array]:
    """The moments and loads of a diagram as far as this load. In a slender frame it would tower over all the rest."""
    M, P = diagram.M2.to_numpy(), diagram.P.to_numpy()
    if (P <= top).all():
        return M, P
    return np.append(M[P < top], np.interp(top, P, M)), np.append(P[P < top], top)


def draw_interaction(ax: Any, data: CaseData, units: UnitSystem, methods: list[str] | None = None) -> None:
    """The paper's Curves 1 to 4 (Fig. 5) with the force traces that reach them (Fig. 3)."""
    inelastic = data.curves[data.curves.source == "inelastic"]
    _draw_applied(ax, data, "inelastic", "1: true strength, applied moment", color="black", marker="o")
    ax.plot(
        inelastic.M2, inelastic.P, "k--o", markersize=4, fillstyle="none", label="2: true strength, internal moment"
    )
    _draw_traces(ax, data.traces[data.traces.source == "inelastic"], "black", "force traces in the fibre model")
    if len(later := data.later_peaks):
        ax.plot(later.M1, later.P, color="black", label="later, higher peak", **LATER, linestyle="none")
    caveats = []
    for index, method in enumerate(data.diagrams.method.unique()):
        if methods and method not in methods:
            continue
        style, diagram = series_style(index), data.diagrams[data.diagrams.method == method]
        name = "" if methods else f", {literal(method)}"
        ax.plot(
            *_up_to(diagram, 1.15 * data.curves.P.max()),
            "--",
            color=style["color"],
            label=f"3: limit on internal moment{name}",
        )
        _draw_applied(ax, data, method, f"4: permitted applied moment{name}", **style)
        if len(factored := data.judged[data.judged.source == FACTORED_FOR + method]):
            words = f"1 factored, for the error{name}"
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
    ax.set(xlim=(0, None), ylim=(0, None))
    ax.locator_params(axis="x", nbins=5)
    title = "\n".join([*map(data.names.method, methods or ()), *caveats])
    label(ax, f"Moment ({units.moment_name})", f"Axial load P ({units.force_name})", title, legend=False)
    lines = ax.get_legend_handles_labels()[0]
    add_legend(ax, [line for line in lines if not (is_narrow(ax) and "traces" in line.get_label())])


def _small(lengths: pd.Series, units: UnitSystem) -> pd.Series:
    """Tables hold metric lengths in metres, but people read deflections in millimetres."""
    return lengths * units.length / units.size


def draw_deflection(ax: Any, data: CaseData, units: UnitSystem) -> None:
    traces = data.traces[(data.traces.source == "inelastic") & data.traces.point.between(1, 7)]
    for index, (point, trace) in enumerate(traces.groupby("point")):
        name = force_in_words(trace.P.iloc[-1], units)
        ax.plot(
            _small(trace.deflection, units), trace.M1, markevery=[-1], markersize=5, label=name, **series_style(index)
        )
        _draw_later(ax, data, point, "M1", series_style(index)["color"], units)
    _name_later(ax, data, range(1, 8))
    ax.locator_params(axis="x", nbins=5)
    label(
        ax,
        f"Deflection ({units.size_name})",
        f"Applied moment M1 ({units.moment_name})",
        "Pushed while these axial loads are held",
    )


def draw_gravity(ax: Any, data: CaseData, units: UnitSystem) -> None:
    trace = data.traces[(data.traces.source == "inelastic") & (data.traces.point == 0)]
    ax.plot(_small(trace.deflection, units), trace.P, "k-o", markevery=[-1] if len(trace) else None, markersize=5)
    _draw_later(ax, data, 0, "P", "black", units)
    _name_later(ax, data, range(1))
    ax.locator_params(axis="x", nbins=5)
    label(ax, f"Deflection ({units.size_name})", f"Axial load P ({units.force_name})", "Gravity alone")


def draw_error(ax: Any, data: CaseData, units: UnitSystem) -> None:
    names = data.errors.method + np.where(data.errors.factored, ", factored", "")
    draw_series(ax, data.errors.assign(eps=-100 * data.errors.eps, method=names), "angle", "eps", "method", lines=True)
    # Two methods often agree, and the dashes keep the later one from hiding the earlier.
    for line, dashes in zip(ax.lines[-names.nunique() :], itertools.cycle(("-", "--", "-.", ":"))):
        line.set_linestyle(dashes)
    ax.axhline(0, color="black", linewidth=0.8)
    ax.axhline(5, color="black", linestyle=":", label="unsafe by 5%")
    ax.set(xlim=(0, 90), xticks=range(0, 91, 15))
    label(ax, "Angle from the moment axis (°)", UNSAFE_AXIS, "Radial error")


def _draw_along_height(ax: Any, data: CaseData, units: UnitSystem, point: int, moment: bool) -> None:
    shape = data.shapes[data.shapes.point == point]
    if moment:
        ax.fill_betweenx(shape.height, shape.moment, color=COLOURS[0], alpha=0.2)
        ax.plot(shape.moment, shape.height, "-o", color=COLOURS[0], markersize=4)
    else:
        ax.plot(_small(shape.offset, units), shape.height, "k--", label="initial imperfection")
        ax.plot(
            _small(shape.offset + shape.deflection, units),
            shape.height,
            "-o",
            color=COLOURS[0],
            markersize=4,
            label="deflected",
        )
    ax.locator_params(axis="x", nbins=5)
    across = f"Moment ({units.moment_name})" if moment else f"Lateral position ({units.size_name})"
    title = f"{'Moments' if moment else 'Shape'} at limit point {point}{'' if len(shape) else ': none'}"
    label(ax, across, f"Height ({units.length_name})", title)


def draw(ax: Any, what: str, data: CaseData, units: str, point: int) -> None:
    system, converted = look_up("unit system", units, UNIT_SYSTEMS), data.in_units(units)
    drawings: dict[str, Callable[[], None]] = {
        "interaction": lambda: draw_interaction(ax, converted, system),
        "gap": lambda: gap_figure.draw_gap(ax, converted, system),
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


def _title(data: CaseData, units: str) -> str:
    failed = (data.curves.limit == "failed").sum()
    ids = f"{data.case.section.id} in {data.case.frame.id}, {data.case.section.model} model"
    title = f"{case_in_brief(data.case, UNIT_SYSTEMS[units])}\n{ids}"
    return literal(title) + (f" ({failed} points FAILED)" if failed else "")


def _curves_figure(data: CaseData, units: str, point: int) -> Figure:
    system, converted = UNIT_SYSTEMS[units], data.in_units(units)
    methods = list(data.diagrams.method.unique())
    # The margins are fixed, in inches, because working them out would take as long as the drawing.
    height = 4.6 * len(methods) + 4.2
    figure = Figure(figsize=(12, height))
    upper = figure.add_gridspec(
        len(methods), 2, top=1 - 1.1 / height, bottom=4.7 / height, hspace=0.3, wspace=0.17, **EDGES
    )
    lower = figure.add_gridspec(1, 3, top=3.8 / height, bottom=0.55 / height, wspace=0.27, **EDGES)
    for row, method in enumerate(methods):
        gap_figure.draw_gap(figure.add_subplot(upper[row, 0]), converted, system, method)
        draw_interaction(figure.add_subplot(upper[row, 1]), converted, system, [method])
    for place, what in enumerate(("gravity", "deflection", "error")):
        draw(figure.add_subplot(lower[place]), what, data, units, point)
    figure.suptitle(_title(data, units), y=1 - 0.1 / height, size=11)
    return figure


def _model_figure(data: CaseData, units: str, point: int) -> Figure:
    figure = Figure(figsize=(12, 7.8))
    axes = figure.subplots(
        2, 3, gridspec_kw={"top": 0.88, "bottom": 0.07, "hspace": 0.5, "wspace": 0.28, **EDGES}
    ).ravel()
    for ax, what in zip(axes[:-1], ("frame", "section", "materials", "shape", "moment"), strict=True):
        draw(ax, what, data, units, point)
    _draw_limit_points(axes[-1], data.in_units(units), UNIT_SYSTEMS[units], point)
    figure.suptitle(_title(data, units), size=11)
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
        **section_tables(data.case, data.curves[data.curves.source == "inelastic"].P.tolist(), units),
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
    ax.margins(x=0.35, y=0.08)
    ax.set_xlim(left=0)
    ax.locator_params(axis="x", nbins=4)
    label(ax, f"Applied moment M1 ({units.moment_name})", f"Axial load P ({units.force_name})", "Limit points")
