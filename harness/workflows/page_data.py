"""The data behind the explorer page: an index of every case, and the curves and traces in chunks."""

import shlex
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import shapely

from sidesway.cases.suite import IN_MEMORY
from sidesway.design.engine.evaluation import Design
from sidesway.design.engine.titles import title
from sidesway.models.frames import Case
from sidesway.models.units import UNIT_SYSTEMS, Array
from sidesway.reports import bin_tables, wording
from sidesway.reports.zones import svg_zones
from sidesway.results import binning
from sidesway.results.case_result import elastic_gravity_trace
from sidesway.results.folder import Results

CASES_PER_CHUNK = 40
EPS_STEP = 1e-4
LINE_TOLERANCE = 5e-4


def _rounded(values: Any, digits: int) -> list[Any]:
    """Round to so many significant digits, to keep the JSON short. What is not finite becomes None."""
    values = np.asarray(values, float)
    usable = np.isfinite(values) & (np.abs(values) > 1e-12)
    places = np.clip(digits - 1 - np.floor(np.log10(np.abs(np.where(usable, values, 1)))), 0, None)
    return np.where(np.isfinite(values), np.round(values * 10**places) / 10**places, np.array(None)).tolist()


def _trace_options(results: Results, designs: Sequence[Design], files: dict[str, str], stage: str) -> str | None:
    """The options with which `trace` repeats a case, if it can. A search has a suite file for each of its stages."""
    provenance = results.provenance
    suite = str(results.folder / f"{stage}.toml") if stage else provenance["suite"]
    if str(IN_MEMORY) in (suite, provenance.get("sections_file")) or (stage and not Path(suite).is_file()):
        return None
    words = [] if suite == "paper" else ["--suite", suite]
    words += ["--sections", provenance["sections_file"]] if "sections_file" in provenance else []
    for name in (design.method.name for design in designs):
        words += ["--method", files.get(name, name)]
    words += [] if provenance["model"] == "benchmark" else ["--model", provenance["model"]]
    words += ["--nine-points"] if designs[0].nine_points else []
    return shlex.join([*words, "--solver", results._solver])


def _in_words(cases: Sequence[Case]) -> dict[str, Any]:
    """The parts of each case's name. They are listed by id, since thousands of cases may share a few of them."""
    sections, frames = {case.section.id: case.section for case in cases}, {case.frame.id: case.frame for case in cases}
    return {
        "section_words": {
            units: [
                {name: wording.section_in_brief(section, system, angled) for name, section in sections.items()}
                for angled in (False, True)
            ]
            for units, system in UNIT_SYSTEMS.items()
        },
        "frame_words": {name: [wording.frame_in_brief(frame), bool(frame.angle)] for name, frame in frames.items()},
    }


def index(
    results: Results,
    errors: pd.DataFrame,
    designs: Sequence[Design],
    files: dict[str, str],
    units: str,
    ignore_scope: bool,
) -> dict[str, Any]:
    """What the page needs before any case is opened. Most of it is lists with an entry for each case."""
    cases, binned = results._tables.cases, binning.with_bins(binning.tallied(errors, ignore_scope))
    labels, by_method = results._tables.labels(designs[0]), []
    stages, first = labels.get("stage", pd.Series("", labels.index)), binned[binned.method == designs[0].method.name]
    ratios = bin_tables.layout(first)[0]
    for design in designs:
        rows = binned[binned.method == design.method.name]
        numbers = [
            "lambda_oe",
            "lambda_low",
            "eps_min",
            "eps_conservative",
            "margin_least",
            "margin_mean",
            *(f"eps_{name}" for name in binning.RANGES),
        ]
        reasons = errors.outside_scope[rows.index].tolist()
        factors = [_rounded(phi[:, 0], 4) for phi in (design.phi_c, design.phi_b)] if design.factored else None
        about = {
            "name": design.method.name,
            "title": title(design.method),
            "outside_scope": reasons,
            "factors": factors,
        }
        by_method.append(about | {name: _rounded(rows[name], 6) for name in numbers})
    return {
        **{name: cases[name].tolist() for name in ("section", "frame", "frame_type", "status", "note")},
        "family": labels.family.tolist(),
        "stage": stages.tolist(),
        "sampled": results._tables.sampled.tolist(),
        "fc": _rounded(cases.fc, 6),
        "rho_s": first.rho_s.tolist(),
        "ratio_labels": list(ratios.items()),
        "methods": by_method,
        "edges": _rounded(binning.EDGES, 6),
        "quoted": {name: shlex.quote(name) for name in {*cases.section, *cases.frame}},
        "trace_options": {stage: _trace_options(results, designs, files, stage) for stage in stages.unique()},
        "chunk_size": CASES_PER_CHUNK,
        "eps_step": EPS_STEP,
        "units": units,
        "factored": wording.FACTORED,
        "ignore_scope": ignore_scope,
        "kinds": results._kinds(designs[0]),
        "L": _rounded(cases.L, 6),
        **_in_words(results._tables.case_list),
    }


def _differences(eps: Array) -> list[Any]:
    """Whole steps from each ray to the next, which compress well. The rays without an ε come last."""
    steps = np.diff(np.round(np.nan_to_num(eps) / EPS_STEP).astype(int), prepend=0)
    return [
        row[:count] for row, count in zip(steps.tolist(), np.isfinite(eps).cumprod(axis=1).sum(axis=1), strict=True)
    ]


def _lines(P: Array, M1: Array) -> list[Any]:
    """Each curve's corners, as P and M1, without the points that lie on a straight line to within LINE_TOLERANCE."""
    points = np.nan_to_num(np.stack([P, M1], axis=2))
    sizes = np.maximum(points.max(axis=1, keepdims=True), 1e-12)
    lines = shapely.simplify(shapely.linestrings(points / sizes), LINE_TOLERANCE, preserve_topology=False)
    return [_rounded((shapely.get_coordinates(line) * size).T, 4) for line, size in zip(lines, sizes, strict=True)]


def _about(case: Case) -> dict[str, Any]:
    frame = case.frame
    return {
        "words": {name: wording.dimensions(case, system) for name, system in UNIT_SYSTEMS.items()},
        "zones": svg_zones(case.section),
        "frame": {
            "sway": frame.sway,
            "G": _rounded([frame.G_bottom, frame.G_top], 3),
            "gamma": frame.gamma,
            "beta": frame.beta,
            "angle": frame.angle,
            "held": wording.held_in_words(frame),
        },
    }


def chunks(results: Results, designs: Sequence[Design]) -> Iterator[list[dict[str, Any]]]:
    tables = results._tables
    truth = tables.inelastic(designs[0].nine_points)
    arrays = [
        (
            np.stack([*design.curve, design.M2(*design.curve)], axis=1),
            np.stack(elastic_gravity_trace(design), axis=1),
            np.stack([design.drawn_diagram.P, design.drawn_diagram.M], axis=1),
            tables.eps(design),
            *design.judged_curve,
        )
        for design in designs
    ]
    names = ("curve", "gravity", "diagram", "eps", "line")
    for start in range(0, len(tables.ids), CASES_PER_CHUNK):
        rows = range(len(tables.ids))[start : start + CASES_PER_CHUNK]
        by_method = [
            zip(
                _rounded(curve[rows], 6),
                _rounded(gravity[rows], 4),
                _rounded(diagram[rows], 5),
                _differences(eps[rows]),
                _lines(P[rows], M1[rows]),
                strict=True,
            )
            for curve, gravity, diagram, eps, P, M1 in arrays
        ]
        lines = _lines(*(np.where(truth.failed[rows, None], np.nan, values[rows]) for values in (truth.P, truth.M1)))
        yield [
            {
                "curve": _rounded([[getattr(point, name) for point in points] for name in ("P", "M1", "M2")], 6),
                "line": line,
                "about": _about(tables.case_list[row]),
                "limit": [point.limit for point in points],
                "traces": [_rounded(point.trace.T, 5) for point in points],
                "methods": [dict(zip(names, data, strict=True)) for data in methods],
            }
            for row, points, line, *methods in zip(rows, results._points(rows), lines, *by_method, strict=True)
        ]
