"""The drawings of the README and of docs/concepts.md. Each is drawn by Sidesway itself, and then labelled."""

from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.patches import Patch, Rectangle

import sidesway
from parts.analyses import AISC, Analyses
from parts.manual import Manual
from sidesway.cases.suite import read_suite
from sidesway.models.units import UNIT_SYSTEMS
from sidesway.reports import anatomy
from sidesway.reports.gap_figure import UNSAFE, on_rays
from sidesway.reports.style import COLOURS, label, panels, shared_legend
from sidesway.reports.wording import capital
from sidesway.reports.zones import zone_colour

SI = UNIT_SYSTEMS["si"]
EXAMPLE = "SRCw-AC-4", "braced-0.90-b1"
SWAYING = "CCFT-C-4", "sway-C-0.45-g1"
BINNED = "CCFT-C-4"
BARS = {"bars": "8T20", "Fyr": 500, "Fyt": 500, "cover": 30, "layout": "perimeter"}
TIES = {"tie_size": 8, "tie_spacing": 200, "tie_legs": 2}
SECTIONS = {
    "CCFT": {"type": "ccft", "shape": "CHS 323.9x12.5", "fc": 40},
    "RCFT": {"type": "rcft", "shape": "RHS 300x200x12.5", "fc": 40},
    "SRCs": {"type": "src", "shape": "HEB 260", "H": 480, "B": 480, "fc": 40, **BARS, **TIES},
    "SRCw": {"type": "src", "shape": "HEB 260", "H": 480, "B": 480, "fc": 40, "axis": "weak", **BARS, **TIES},
    "PEC": {"type": "pec", "shape": "HEB 260", "fc": 40},
    "RC": {"type": "rc", "H": 480, "B": 360, "fc": 40, **BARS, **TIES},
    "I shape": {"type": "steel", "shape": "HEB 260"},
    "RHS": {"type": "rhs", "shape": "RHS 300x200x12.5"},
}
FRAMES = {
    "A: fixed at both ends": "sway-A-0.45-g1",
    "B: a spring at each end": "sway-B-0.45-g1",
    "C: fixed and pinned": "sway-C-0.45-g1",
    "D: a spring and a pin": "sway-D-0.45-g1",
    "Braced: no sway": "braced-0.45-b1",
}


def _point_at(ax: Any, words: str, point: Any, offset: tuple[float, float], colour: str = "black") -> None:
    arrow = {"arrowstyle": "-", "color": colour, "linewidth": 0.8}
    side = "left" if offset[0] > 0 else "right"
    ax.annotate(words, point, offset, textcoords="offset points", arrowprops=arrow, color=colour, ha=side, va="center")


def _curve(case: sidesway.CaseResult, source: str) -> Any:
    judged = case._data.in_units("si").judged
    return judged[judged.source == source]


def _idea(case: sidesway.CaseResult) -> Figure:
    figure, (ax,) = panels(1, 1, 6.6, 2.9)
    case.plot(ax, "gap", units="si")
    ax.get_legend().remove()
    ax.set(title="", xlabel="Bending moment (kN·m)", ylabel="Axial load (kN)")
    truth, eps = _curve(case, "inelastic"), case.error_by_angle.query("method == @AISC").set_index("angle").eps

    def permitted(angle: float, share: float = 1.0) -> Any:
        return on_rays(truth, np.array(angle)) * (1 - share * np.interp(angle, eps.index, eps))

    _point_at(ax, "What the column truly carries\n(a computer model)", on_rays(truth, np.array(70.0)), (30, 24))
    _point_at(ax, "What the code permits,\nbefore its safety factors", permitted(12.0), (12, 34), COLOURS[0])
    _point_at(ax, "Strength wasted", permitted(86.0, 0.5), (26, 26), COLOURS[0])
    return figure


def _sections() -> Figure:
    entries = [{"id": name, **({} if one["type"] == "rc" else {"Fy": 355}), **one} for name, one in SECTIONS.items()]
    figure, axes = panels(2, 4, 1.75, 2.35)
    for ax, section in zip(axes, sidesway.sections({"units": "si", "sections": entries}).values(), strict=True):
        anatomy.draw_outline(ax, section, SI)
        axis = f",\n{section.axis} axis" * (section.type == "src")
        words = (
            capital(section.words)
            .removesuffix("s")
            .replace(" tube", "\ntube")
            .replace(" concrete column", "\nconcrete")
        )
        ax.set_title(f"{words.replace('encased shape', 'encased')}{axis}\n({section.family})", fontsize=9)
        ax.set(xlim=(-260, 260), ylim=(-260, 260))
        ax.axis("off")
    zones = {"steel": "tube", "bars": "bars", "concrete core": "core", "concrete cover": "cover"}
    zones["concrete between flanges"] = "between flanges"
    shared_legend(figure, [Patch(color=zone_colour(zone), label=words) for words, zone in zones.items()])
    return figure


def _frames() -> Figure:
    frames, (figure, axes) = read_suite("paper").frames, panels(2, 3, 2.4, 2.7)
    for ax, (words, name) in zip(axes, FRAMES.items(), strict=False):
        anatomy.sketch_frame(ax, frames[name], "L", "γ P", "ψ M")
        ax.set_title(words, fontsize=10)
    key = "Blue: the column\nGrey: a leaning column\nSpiral: a spring, for\nthe beams at that end"
    axes[-1].text(0.05, 0.5, key, va="center", linespacing=1.7)
    axes[-1].axis("off")
    return figure


def _four_curves(case: sidesway.CaseResult) -> Figure:
    figure, (ax,) = panels(1, 1, 6.2, 5.2)
    case.plot(ax, units="si")
    for text in ax.get_legend().get_texts():
        text.set_text(text.get_text().removesuffix(f", {AISC}"))
    true, permitted = (rows.iloc for _, rows in case._data.in_units("si").curves.groupby("source", sort=False))
    points = (
        (true[1].M1, true[1].P),
        (true[2].M2, true[2].P),
        (permitted[2].M2, permitted[2].P),
        (permitted[3].M1, permitted[3].P),
    )
    for number, (point, offset) in enumerate(
        zip(points, ((-4, 36), (4, 26), (16, 0), (-16, -14)), strict=True), start=1
    ):
        circle = {
            "boxstyle": "circle",
            "facecolor": "white",
            "edgecolor": (colour := COLOURS[0] if number > 2 else "black"),
        }
        line = {"arrowstyle": "-", "color": colour}
        ax.annotate(number, point, offset, textcoords="offset points", color=colour, bbox=circle, arrowprops=line)
    return figure


def _diagrams() -> Figure:
    words = {"acb": "A-C-B", "acdb": "A-C-D-B", "h1": "H1.1, as for bare steel"}
    methods = [sidesway.Method(name=name, based_on="aisc2016-da", diagram=name) for name in words]
    stub = sidesway.trace(
        "RCFT-D-8", {"type": "braced", "slenderness": 0.1, "beta": 1}, methods=methods, solver="adaptive"
    )
    diagrams, (figure, (ax,)) = dict(list(stub._data.in_units("si").diagrams.groupby("method"))), panels(1, 1, 5.6, 4.2)
    for at, (name, style) in enumerate(zip(words, ("-", "--", ":"), strict=True)):
        ax.plot(diagrams[name].M2, diagrams[name].P, style, color=COLOURS[at], linewidth=3 - at / 2, label=words[name])
    corners = diagrams["acdb"][["M2", "P"]].round(6).drop_duplicates().to_numpy()
    for letter, corner in zip("BDCA", corners, strict=True):
        ax.plot(*corner, "ko", clip_on=False, zorder=5)
        ax.annotate(
            letter, corner, (22, 2) if letter == "B" else (7, 6), textcoords="offset points", weight="bold", size=12
        )
    ax.margins(0.12)
    ax.set(xlim=(0, None), ylim=(0, None))
    label(ax, "Internal moment (kN·m)", "Axial load P (kN)", "Three interaction diagrams for a short filled tube")
    return figure


def _rays(case: sidesway.CaseResult) -> Figure:
    figure, (above, below) = panels(2, 1, 5.8, 3.9)
    case.plot(above, "gap", units="si")
    for angle in (15, 45, 60, 75):
        end = on_rays(_curve(case, "inelastic"), np.array(float(angle)))
        above.plot([0, end[0]], [0, end[1]], color="#999999", linewidth=0.6, zorder=0)
        above.annotate(f"{angle}°", 0.6 * end, color="#555555", size=8, ha="center", backgroundcolor="white")
    case.plot(below, "error")
    return figure


def _margin(case: sidesway.CaseResult) -> Figure:
    figure, (ax,) = panels(1, 1, 5.8, 4.4)
    curves = {
        "inelastic": ("true strength", "black", "-"),
        AISC: ("nominal strength", COLOURS[0], "--"),
        f"{AISC}-available": ("design strength", COLOURS[2], "-"),
    }
    for source, (words, colour, dashes) in curves.items():
        ax.plot(*_curve(case, source)[["M1", "P"]].to_numpy().T, dashes, color=colour, linewidth=2, label=words)
    truth, design = _curve(case, "inelastic"), _curve(case, f"{AISC}-available")
    far = on_rays(truth, np.array(62.0))
    near = on_rays(design, np.degrees(np.arctan2(far[1] / design.P.iloc[0], far[0] / design.M1.iloc[-1])))
    ax.plot([0, far[0]], [0, far[1]], color="#555555", linestyle=":", linewidth=1)
    ax.plot(*np.column_stack([near, far]), color=UNSAFE, marker="o")
    _point_at(
        ax, f"A margin of {far[1] / near[1]:.2f}: the true strength\nover the design strength", far, (24, 36), UNSAFE
    )
    ax.set(xlim=(0, None), ylim=(0, None))
    label(ax, "Applied moment (kN·m)", "Axial load P (kN)", "AISC 360-22 direct analysis, without and with its factors")
    return figure


def _bins(analyses: Analyses, manual: Manual) -> None:
    bins = sidesway.run("quick", section=BINNED, out=analyses.folder / "one-tube").bins(AISC)
    manual.text("bins", "```text\n{}\n```".format(str(bins).partition("\n\n")[2]))
    figure, (ax,) = panels(1, 1, 7.2, 2.7)
    bins.plot(ax)
    place = int(bins.table.intermediate.fillna(0).argmax())
    ax.add_patch(Rectangle((place, 0), 1, 1, fill=False, linewidth=2.5, zorder=5))
    for third, words in enumerate(("high axial load", "intermediate", "high moment")):
        ax.annotate(words, (place + (third + 0.5) / 3, 0.97), rotation=90, ha="center", va="bottom", size=7)
    for text in ax.texts[:-3]:
        text.set_y(0.16)
    manual.figure("bins", figure)


def write(analyses: Analyses, manual: Manual) -> None:
    example = sidesway.trace(*EXAMPLE, methods=AISC, solver="adaptive")
    with_factors = sidesway.trace(*EXAMPLE, methods=[AISC, f"{AISC}-available"], solver="adaptive")
    figures = {
        "idea": _idea(example),
        "sections": _sections(),
        "frames": _frames(),
        "curves": _four_curves(sidesway.trace(*SWAYING, methods=AISC)),
        "diagrams": _diagrams(),
        "rays": _rays(example),
        "margin": _margin(with_factors),
    }
    for name, figure in figures.items():
        manual.figure(name, figure)
    _bins(analyses, manual)
