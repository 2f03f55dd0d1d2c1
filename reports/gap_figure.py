"""The simplest picture of a case: its true strength, what one method permits, and the gap between the two."""

from typing import Any

import numpy as np
import pandas as pd

from sidesway.models.units import Array, UnitSystem
from sidesway.reports.case_data import FACTORED_FOR, CaseData
from sidesway.reports.style import COLOURS, label

UNSAFE, WASTED = COLOURS[1], COLOURS[5]


def on_rays(curve: pd.DataFrame, degrees: Array) -> Array:
    """A row of moments and a row of axial loads, where each ray meets a curve that runs from Pn down to no load."""
    M, P = curve.M1.to_numpy()[::-1], curve.P.to_numpy()[::-1]
    angles = np.degrees(np.maximum.accumulate(np.arctan2(P / P[-1], M / M[0])))
    return np.array([np.interp(degrees, angles, M), np.interp(degrees, angles, P)])


def _shade(ax: Any, true: Array, permitted: Array, rays: np.ndarray, colour: str, words: str) -> None:
    """Fill between the two curves, over each unbroken run of these rays."""
    chosen = np.flatnonzero(rays)
    for at, run in enumerate(np.split(chosen, np.flatnonzero(np.diff(chosen) > 1) + 1) if len(chosen) else ()):
        outline = np.hstack([true[:, run], permitted[:, run[::-1]]])
        ax.fill(*outline, color=colour, alpha=0.45, linewidth=0, label=None if at else words)


def _mark_worst(ax: Any, true: Array, permitted: Array, outermost: Array, unsafe: float) -> None:
    """Each of the three is a point on the worst ray. The label stands beyond the last, where no curve runs."""
    ax.plot([0, outermost[0]], [0, outermost[1]], color="#555555", linestyle=":", linewidth=1)
    ax.plot(*np.column_stack([true, permitted]), color=UNSAFE, marker="o", markersize=4, linewidth=1.5)
    ax.annotate(f"{unsafe:.1%}\nunsafe", outermost, (6, 6), textcoords="offset points", color=UNSAFE, weight="bold")


def draw_gap(ax: Any, data: CaseData, units: UnitSystem, method: str | None = None) -> None:
    """For one method, by default the first. Where its limit on second-order effects forbids it, it is dashed."""
    method = method or data.diagrams.method.iloc[0]
    curves, errors = dict(list(data.judged.groupby("source"))), data.errors[data.errors.method == method]
    truth, eps = curves.get(FACTORED_FOR + method, curves["inelastic"]), errors.eps.to_numpy()
    ax.plot(curves["inelastic"].M1, curves["inelastic"].P, color="black", linewidth=2, label="true strength")
    if truth is not curves["inelastic"]:
        ax.plot(truth.M1, truth.P, "k:", linewidth=2, label="true strength, factored alike")
    basis = "design" if errors.factored.any() else "nominal"
    whole, look = (
        curves[method][["M1", "P"]].to_numpy().T,
        {"color": COLOURS[0], "label": f"permitted at {basis} strength"},
    )
    if np.isfinite(eps).all() or np.isnan(eps).all():
        ax.plot(*whole, linewidth=2, **look)
    if np.isfinite(eps).any():
        true = on_rays(truth, errors.angle.to_numpy())
        permitted, worst = true * (1 - eps), np.nanargmin(eps)
        if np.isnan(eps).any():
            ax.plot(*permitted, linewidth=2, **look)
            ax.plot(*whole, "--", color=COLOURS[0], linewidth=0.8, label="beyond the method's limit; not judged")
        _shade(ax, true, permitted, eps < 0, UNSAFE, "unsafe")
        _shade(ax, true, permitted, eps >= 0, WASTED, "strength wasted")
        if eps[worst] < 0:
            ray, outer = permitted[:, worst], curves["inelastic"]
            angle = np.degrees(np.arctan2(ray[1] / outer.P.iloc[0], ray[0] / outer.M1.iloc[-1]))
            _mark_worst(ax, true[:, worst], ray, np.maximum(ray, on_rays(outer, angle)), -eps[worst])
    ax.margins(x=0.2, y=0.14)
    ax.set(xlim=(0, None), ylim=(0, None))
    ax.locator_params(axis="x", nbins=5)
    reason = data.diagrams.outside_scope[data.diagrams.method == method].iloc[0]
    title = data.names.method(method) + f"\nOutside the scope: {reason}" * bool(reason)
    label(ax, f"Applied moment ({units.moment_name})", f"Axial load P ({units.force_name})", title)
