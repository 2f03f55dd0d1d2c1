"""A printable calculation sheet for each column. It lays out the values that it is given, and works out none."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import groupby
from pathlib import Path
from typing import Any

import numpy as np

from sidesway.models.frames import Case
from sidesway.models.sections.section import Section
from sidesway.models.units import METRE, Array, UnitSystem
from sidesway.reports import check_tables, reading
from sidesway.reports.files import file_stem
from sidesway.reports.templates import render
from sidesway.reports.wording import frame_in_words, number, section_in_words
from sidesway.reports.zones import COLOURS, svg_zones

MARK = '<meta name="generator" content="Sidesway calculation sheet">'
"""Every sheet carries this, so that one from an earlier check can be told from the user's own files."""
PLOT = {"left": 62, "right": 408, "top": 10, "bottom": 250}
CURVES = {
    "true": ("True strength, analysed at the dots", "#000000", ""),
    "permitted": ("Permitted by the code, at design strength", COLOURS[0], ""),
    "diagram": ("The code's diagram for the magnified moment", COLOURS[6], "5 3"),
}


@dataclass(frozen=True)
class Part:
    """One column by one method."""

    method: str
    title: str
    description: str
    case: Case
    """The case of the governing combination. The steps and the curves are of that combination too."""
    written: str
    """The section, as the schedule has it."""
    lines: list[dict[str, Any]]
    """Its rows of the table. Their `ends` have, by axis, the larger moment, the ratio and the larger one's end."""
    governing: int
    steps: list[dict[str, Any]]
    curves: dict[str, Array]
    """By the names in CURVES, each a row of moments and a row of axial loads."""
    assumptions: list[str]


def figure(value: float) -> str:
    """To four figures, without an exponent unless it is very large or small."""
    if not math.isfinite(value):
        return "∞" if value > 0 else "–"
    if value and not 1e-4 <= abs(value) < 1e6:
        digits, power = f"{value:.3e}".split("e")
        return f"{digits}×10{str(int(power)).translate(str.maketrans('-0123456789', '⁻⁰¹²³⁴⁵⁶⁷⁸⁹'))}"
    decimals = max(3 - int(f"{value:.3e}".partition("e")[2]), 0)
    return f"{value:,.{decimals}f}".replace("-", "−") if value else "0"


def _unit_of(kind: str, units: UnitSystem) -> tuple[str, float]:
    arm = ("m", METRE) if units.size_name == "mm" else ("in", 1.0)
    return {
        "force": (units.force_name, units.force),
        "moment": (units.moment_name, units.moment),
        "length": (units.length_name, units.length),
        "stress": (units.stress_name, units.stress),
        "size": (units.size_name, units.size),
        "area": (f"{units.size_name}²", units.size**2),
        "inertia": (f"{units.size_name}⁴", units.size**4),
        "rigidity": (f"{units.force_name}·{arm[0]}²", units.force * arm[1] ** 2),
    }.get(kind, ("", 1.0))


def _step(step: Mapping[str, Any], units: UnitSystem) -> dict[str, Any]:
    """With its cells, each a text and a span. A value that both axes share stands once, across them."""
    unit, size = _unit_of(step["kind"], units)
    count, cells = max(len(values or ()) for values in step["values"]), list[tuple[str, int]]()
    for at in range(count):
        texts = [figure(values[at] / size) if values else "" for values in step["values"]]
        cells += [(texts[0], len(texts))] if len(set(texts)) == 1 else [(text, 1) for text in texts]
    return {**step, "unit": unit, "cells": cells}


def _ticks(most: float) -> Array:
    power = 10 ** math.floor(math.log10(most / 5))
    step = next(size * power for size in (1, 2, 2.5, 5, 10) if 6 * size * power >= most)
    return step * np.arange(math.ceil(most / step) + 1, dtype=float)


def _plot(part: Part, units: UnitSystem) -> dict[str, Any] | None:
    if not part.curves:
        return None
    curves = {name: part.curves[name] / [[units.moment], [units.force]] for name in CURVES if name in part.curves}
    loads = np.array([[math.hypot(line["M_strong"], line["M_weak"]), line["P"]] for line in part.lines]).T
    most = 1.03 * np.nanmax(np.hstack([loads, *curves.values()]), axis=1)
    x_ticks, y_ticks = (_ticks(value or 1.0) for value in most)

    def x(values: Array) -> list[float]:
        return list(np.interp(values, x_ticks[[0, -1]], [PLOT["left"], PLOT["right"]]).round(1).tolist())

    def y(values: Array) -> list[float]:
        return list(np.interp(values, y_ticks[[0, -1]], [PLOT["bottom"], PLOT["top"]]).round(1).tolist())

    def points(values: Array) -> list[tuple[float, float]]:
        return list(zip(x(values[0]), y(values[1]), strict=True))

    def path(values: Array) -> str:
        """The points as an SVG path, with a gap where an analysis failed."""
        runs = (run for found, run in groupby(points(values), lambda at: not math.isnan(at[0])) if found)
        return "".join("M" + " ".join(f"{a},{b}" for a, b in run) for run in runs)

    true = points(curves["true"]) if "true" in curves else []
    dots, given = [at for at in true if not math.isnan(at[0])], loads[:, [part.governing]]
    with np.errstate(divide="ignore"):
        reach = np.min(np.array([[x_ticks[-1]], [y_ticks[-1]]]) / given) if given.any() else 0.0
    return {
        **PLOT,
        "x_ticks": list(zip(x(x_ticks), (f"{tick:,.10g}" for tick in x_ticks), strict=True)),
        "y_ticks": list(zip(y(y_ticks), (f"{tick:,.10g}" for tick in y_ticks), strict=True)),
        "curves": [(*CURVES[name], path(values)) for name, values in curves.items()],
        "dots": dots,
        "failed": len(true) - len(dots),
        "loads": points(loads),
        "ray": points(reach * given)[0],
    }


def _end_moments(ends: tuple[float, float | None, str], units: UnitSystem) -> str:
    larger, ratio, larger_at = ends
    both = [figure(larger / units.moment), *([] if ratio is None else [figure(ratio * larger / units.moment)])]
    return " / ".join(both[::-1] if larger_at == "bottom" else both)


def _laid_out(part: Part, units: UnitSystem) -> dict[str, Any]:
    planes = part.case.planes

    def utilisation(value: float) -> str:
        return "–" if math.isnan(value) else f"{check_tables.as_shown(value):.3f}"

    lines = [
        line
        | {"load": figure(line["P"]), "moments": [_end_moments(ends, units) for ends in line["ends"].values()]}
        | {"code": utilisation(line["utilisation"]), "true": utilisation(line["utilisation_inelastic"])}
        for line in part.lines
    ]
    frames = [
        (one.section.axis, "sway" if one.frame.sway else "braced", frame_in_words(one, units, end_moments=False))
        for one in planes
    ]
    notes: dict[str, list[str]] = {}
    for line in part.lines:
        for note in filter(None, line["notes"].split("; ")):
            notes.setdefault(note, []).append(line["combination"])
    steps = [_step(step, units) for step in part.steps]
    return {
        **vars(part),
        "lines": lines,
        "worst": lines[part.governing],
        "notes": notes,
        "frames": frames,
        "tables": [(name, list(rows)) for name, rows in groupby(steps, lambda step: step["part"])],
        "plot": _plot(part, units),
        "marks": {
            mark: text for mark, text in check_tables.MEANINGS.items() if any(one["status"] == mark for one in lines)
        },
    }


def _bars(section: Section, units: UnitSystem) -> list[str]:
    """Where they lie, which the section's second moments and plastic strength depend on."""
    places = sorted(
        {(round(abs(bar.x) / units.size, 2), round(abs(bar.y) / units.size, 2)) for bar in getattr(section, "bars", ())}
    )
    listed = ", ".join(f"({number(x)}, {number(y)})" for x, y in places)
    return [
        f"bar centres at {listed} {units.size_name} from the weak and the strong axis, and their mirror images"
    ] * bool(places)


def _file_names(ids: Sequence[str]) -> dict[str, str]:
    """Ids that differ only in letter case would share a file on Windows and macOS."""
    alike = Counter(name.casefold() for name in ids)
    return {name: f"{file_stem(name + ' ' * (alike[name.casefold()] > 1))}.html" for name in ids}


def written_in(folder: Path) -> list[Path]:
    return [path for path in folder.glob("*.html") if MARK.encode() in path.read_bytes()[:500]]


def write(
    folder: Path, columns: Mapping[str, Sequence[Part]], units: UnitSystem, source: str, assumptions: Sequence[str]
) -> dict[str, Path]:
    """Sheets that an earlier check left there are removed, so that none is taken for one of this check."""
    folder.mkdir(parents=True, exist_ok=True)
    for old in written_in(folder):
        old.unlink()
    paths = {name: folder / file for name, file in _file_names(list(columns)).items()}
    for name, parts in columns.items():
        section = replace(parts[0].case.section, axis="strong")
        page = render(
            "sheet.html",
            mark=MARK,
            id=name,
            source=source,
            kind=section.words,
            section=[*section_in_words(section, units), *_bars(section, units)],
            written=parts[0].written,
            zones=svg_zones(section),
            sizes=[number(size / units.size) for size in (section.geometry.width, section.depth)],
            units=units,
            parts=[_laid_out(part, units) for part in parts],
            assumptions=assumptions,
            disclaimer=check_tables.DISCLAIMER,
            key=check_tables.KEY,
            fills=check_tables.FILLS,
            support=list(reading.support([section])),
            assumed=list(reading.assumptions([parts[0].case])),
        )
        paths[name].write_text(page, "utf-8")
    return paths
