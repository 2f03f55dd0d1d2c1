"""Drawings of what a case is: its frame, its fibre section and its materials."""

import math
from typing import Any

import numpy as np
from matplotlib.patches import Patch, PathPatch
from matplotlib.path import Path

from sidesway.models.frames import Case, Frame, shares
from sidesway.models.geometry import outlines
from sidesway.models.sections.mesh import STRIPS_PER_CELL
from sidesway.models.sections.section import Part, Section
from sidesway.models.units import UnitSystem
from sidesway.reports.style import label, wrapped
from sidesway.reports.wording import held_in_words, length_in_words
from sidesway.reports.zones import COLOURS, zone_colour

DRAWN_STRAINS = np.linspace(-0.004, 0.012, 321)


def _zones(case: Case) -> dict[str, Part]:
    """One part to stand for each zone. For the flanges it is their tips, which have the most residual compression."""
    return {part.label: part for part in case.section.geometry.parts}


def draw_outline(ax: Any, section: Section, units: UnitSystem) -> None:
    """The section's zones in their colours, and the axis about which it bends."""
    for part in section.geometry.parts:
        outline = Path.make_compound_path(*(Path(ring / units.size, closed=True) for ring in outlines(part.shape)))
        ax.add_patch(PathPatch(outline, color=zone_colour(part.label), linewidth=0.3))
    ax.axhline(0, color="black", linestyle="-.", linewidth=0.6, zorder=3)
    ax.autoscale_view()
    ax.set_aspect("equal")


def _draw_direction(ax: Any, angle: float, reach: float) -> None:
    """An arrow in the plane of the loads, which is turned by `angle` from the section's own plane of bending."""
    up, across = shares(angle)
    ax.plot([0, 0], [0, 1.15 * reach], color="black", linestyle=":", linewidth=0.8)
    arrow = {"arrowstyle": "<|-", "color": "black", "linewidth": 1.6, "shrinkB": 0}
    ax.annotate("", (0, 0), (1.15 * reach * across, 1.15 * reach * up), arrowprops=arrow, zorder=4)
    ax.text(0, 1.2 * reach, f"loaded at {angle:g}°", ha="center", va="bottom")
    ax.set(xlim=(-1.25 * reach, 1.25 * reach), ylim=(-1.05 * reach, 1.45 * reach))


def draw_section(ax: Any, case: Case, units: UnitSystem) -> None:
    geometry, frame = case.section.geometry, case.frame
    draw_outline(ax, case.section, units)
    half_width, top = geometry.width / 2 / units.size, geometry.top / units.size
    if frame.angle is None:
        strips = np.linspace(geometry.bottom, geometry.top, frame.strips + 1) / units.size
        ax.hlines(strips, -half_width, half_width, color="white", linewidth=0.3)
        mesh = f"{frame.strips} strips"
    else:
        _draw_direction(ax, frame.angle, max(half_width, top))
        mesh = "about {0} by {0} cells".format(round(frame.strips / STRIPS_PER_CELL))
    ax.set(xlabel=f"x, its own bending axis ({units.size_name})", ylabel=f"y ({units.size_name})")
    ax.set_title(f"Fibre section, {mesh}", fontsize=10)
    handles = [Patch(color=zone_colour(name), label=name) for name in _zones(case)]
    ax.legend(handles=handles, fontsize=7.5, ncols=3, loc="upper center", bbox_to_anchor=(0.5, -0.2), frameon=False)


def draw_materials(ax: Any, case: Case, units: UnitSystem) -> None:
    for name, part in _zones(case).items():
        text = "flange tips" if name == "flanges" else name
        ax.plot(
            100 * DRAWN_STRAINS, part.material.stress(DRAWN_STRAINS) / units.stress, color=zone_colour(name), label=text
        )
    ax.locator_params(axis="x", nbins=5)
    label(ax, "Strain (%)", f"Stress ({units.stress_name})", "Materials, compression positive")


def _arrow(ax: Any, start: tuple[float, float], end: tuple[float, float], text: str, bend: float = 0.0) -> None:
    style = {"arrowstyle": "-|>", "color": COLOURS[1], "connectionstyle": f"arc3,rad={bend}"}
    ax.annotate(text, end, start, arrowprops=style, color=COLOURS[1], ha="center", va="center")


def _end(ax: Any, x: float, y: float, G: float, text: bool = True) -> None:
    if G == 0:
        ax.plot([x - 0.1, x + 0.1], [y, y], color="black", linewidth=5, solid_capstyle="butt")
    elif math.isfinite(G):
        turn = np.linspace(0, 5 * np.pi, 120)
        ax.plot(x + 0.005 * turn * np.cos(turn), y + 0.005 * turn * np.sin(turn), color="black", linewidth=1)
    else:
        ax.plot(x, y, "o", color="black", markerfacecolor="white")
    if text:
        ax.text(x + 0.1, abs(y - 0.09), "fixed" if G == 0 else "pinned" if math.isinf(G) else f"G = {G:g}", va="center")


def sketch_frame(ax: Any, frame: Frame, length: str, leaning: str, top_moment: str) -> None:
    """The column with its supports and loads. The three texts label its length, the leaning load and the top moment."""
    ax.plot([0, 0], [0, 1], color=COLOURS[0], linewidth=4)
    _end(ax, 0, 0, frame.G_bottom)
    _end(ax, 0, 1, frame.G_top)
    _arrow(ax, (0, 1.32), (0, 1.08), "P")
    ax.text(0.06, 0.5, length)
    if frame.sway:
        _arrow(ax, (-0.4, 1), (-0.1, 1), "H")
    else:
        _arrow(ax, (-0.2, -0.1), (-0.08, 0.14), "M", bend=-0.5)
        _arrow(ax, (-0.24, 1.1), (-0.08, 0.86), top_moment, bend=0.5)
        ax.plot([0.07, 0.07], [0, 1], "k<", markersize=9)
    if frame.sway and frame.gamma:
        ax.plot([0.75, 0.75, 0], [0, 1, 1], color="#777777", linewidth=1.5, zorder=1)
        for y in (0, 1):
            _end(ax, 0.75, y, math.inf, text=False)
        _arrow(ax, (0.75, 1.32), (0.75, 1.05), leaning)
    ax.set(xlim=(-0.5, 1), ylim=(-0.2, 1.4), aspect="equal")
    ax.axis("off")


def draw_frame(ax: Any, case: Case, units: UnitSystem) -> None:
    frame = case.frame
    sketch_frame(ax, frame, f"L = {length_in_words(case.L, units)}", f"{frame.gamma:g} P", f"{frame.beta:g} M")
    turned = f", in a plane at {frame.angle:g}°" if frame.angle is not None else ""
    ax.set_title(f"{frame.type.capitalize()} frame{turned}", fontsize=10)
    ax.text(0.25, -0.22, wrapped(held_in_words(frame), ax, 10), ha="center", va="top", size=9, color=COLOURS[1])
