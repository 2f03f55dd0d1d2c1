"""Load contours: the moments about both axes that a column carries, and that methods permit, at a few axial loads."""

import math
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import shapely
from matplotlib.lines import Line2D

from sidesway.models.units import UNIT_SYSTEMS, UnitSystem
from sidesway.reports.files import in_units
from sidesway.reports.names import Names
from sidesway.reports.style import COLOURS, MARKERS, label, literal, panels_for, save_figure, shared_legend
from sidesway.reports.wording import force_in_words

DASHES = ("--", ":", "-.")
LABEL_PLACES = (0.3, 0.62, 0.5)
"""How far along its contour each load's label stands. They differ because contours can lie close together."""


def _look(place: int) -> dict[str, Any]:
    """The source in the first place is the true strength, and the others are methods."""
    dashes = DASHES[(place - 1) % len(DASHES)] if place else "-"
    return {
        "linestyle": dashes,
        "linewidth": 1.1 if place else 2,
        "marker": MARKERS[place % len(MARKERS)],
        "markersize": 3,
    }


def _label_load(ax: Any, line: pd.DataFrame, level: int, units: UnitSystem) -> None:
    """The label lies along its own contour, as on a map."""
    points = line[["M_own", "M_other"]].to_numpy()
    contour = shapely.LineString(points / points.max(axis=0).clip(1e-12))
    around = contour.interpolate(LABEL_PLACES[level] + np.array([-0.1, 0, 0.1]), normalized=True)
    before, at, after = shapely.get_coordinates(around) * points.max(axis=0)
    slope = math.degrees(math.atan2(*(before - after)[::-1]))
    box = {"boxstyle": "square,pad=0.1", "facecolor": "white", "linewidth": 0}
    along = {
        "rotation": slope,
        "rotation_mode": "anchor",
        "transform_rotates_text": True,
        "ha": "center",
        "va": "center",
    }
    words = f"P = {force_in_words(line.P.iloc[0], units)}"
    ax.text(*at, words, color=COLOURS[level], size=8, bbox=box, **along)


def save_contours(contours: pd.DataFrame, cases: dict[int, str], names: Names, folder: Path, units: str) -> list[Path]:
    """`contours` has a row for each sweep, source, level of load and angle. `cases` has each sweep in words."""
    contours, system = in_units(contours, units), UNIT_SYSTEMS[units]
    figure, axes = panels_for(contours.sweep.nunique(), width=5, height=4.6)
    sources = list(contours.source.unique())
    for ax, (number, sweep) in zip(axes, contours.sort_values("angle").groupby("sweep"), strict=True):
        for (source, level), line in sweep.groupby(["source", "level"]):
            ax.plot(line.M_own, line.M_other, color=COLOURS[level], **_look(sources.index(source)))
            if source == "inelastic":
                _label_load(ax, line, level, system)
        ax.margins(0.15)
        ax.set(xlim=(0, None), ylim=(0, None))
        ax.locator_params(nbins=5)
        about = (f"Applied moment about {axis} ({system.moment_name})" for axis in ("its own axis", "the other"))
        title = f"{cases[number]} ({sweep.section.iloc[0]}, from {sweep.frame.iloc[0]})"
        label(ax, next(about), next(about), title, legend=False)
    words = ["True strength", *(literal(names.method(source)) for source in sources[1:])]
    shared_legend(figure, [Line2D([], [], color="black", label=text, **_look(at)) for at, text in enumerate(words)])
    return save_figure(figure, contours, folder, "load-contours")
