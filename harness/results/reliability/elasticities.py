"""How a case's true strength follows each random variable: one more analysis for each."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from sidesway.inelastic.curve import interaction_curve
from sidesway.inelastic.points import POINTS
from sidesway.models.frames import Case
from sidesway.models.sections.section import Section
from sidesway.models.units import Array
from sidesway.results.comparator import RAYS, InelasticCurves, radii
from sidesway.results.tables import LimitPoints, Tables
from sidesway.runner.batch import Execution, open_bench
from sidesway.runner.store import FILE_NAME, open_store
from sidesway.runner.tasks import Task

FOLDER = "reliability"
"""Within a results folder."""
STEPS = {"Fy": 0.85, "fc": 0.8, "Ec": 0.8, "thickness": 0.88, "Es": 0.88, "imperfection": 0.6}
"""Downwards, where a failing column's values lie, and far enough that the solver's tolerance does not show.

They do not depend on the statistics, so other statistics need no new analysis.
"""
OF_CONCRETE = ("fc", "Ec")
Job = tuple[int, str, str, float]
"""A case's row, the variable or "" for none, the key of that analysis, and the case's lever over the varied one's."""


def varied_section(section: Section, factors: Mapping[str, float]) -> Section:
    on = dict.fromkeys(STEPS, 1.0) | dict(factors)
    scales = {
        **dict.fromkeys(("Fy", "Fyr", "Fu"), on["Fy"]),
        **dict.fromkeys(("t", "tf", "tw"), on["thickness"]),
        **{"fc": on["fc"], **dict.fromkeys(("Ec_measured", "ft"), on["fc"] ** 0.5), "Es": on["Es"]},
    }
    changes: dict[str, Any] = {name: by * value for name, by in scales.items() if (value := getattr(section, name, 0))}
    if on["Ec"] != 1 and section.fc:
        changes["Ec_measured"] = float(f"{on['Ec'] * on['fc'] ** 0.5 * section.Ec:.9g}")
    if bars := getattr(section, "bars", ()):
        changes["bars"] = tuple(bar._replace(area=on["thickness"] * bar.area) for bar in bars)
    return replace(section, **changes)


def varied(case: Case, factors: Mapping[str, float]) -> Case:
    """The column as built. Its length and the springs of the beams around it stay as designed."""
    frame, built, on_imperfection = case.frame, varied_section(case.section, factors), factors.get("imperfection", 1.0)
    # Rounded, so that a key does not hang on the last digit of a machine's arithmetic.
    softer, length = round(built.EI_gross / case.section.EI_gross, 8), float(f"{case.L:.9g}")
    springs = {"G_top": softer * frame.G_top, "G_bottom": softer * frame.G_bottom}
    bent = {name: on_imperfection * getattr(frame, name) for name in ("out_of_plumb", "out_of_straightness")}
    return Case(built, replace(frame, length=length, slenderness=None, L_over_r=None, **springs, **bent))  # type: ignore[arg-type]


def log_radii(points: LimitPoints, truth: InelasticCurves, rows: Sequence[int] | np.ndarray) -> Array:
    """Of the curves through nine points, on the rays of these rows of `truth`. NaN where an analysis failed."""
    curves = InelasticCurves(points.Pn, points.M1)
    r = radii(curves.M1 / truth.M0[rows], curves.P / truth.Pn[rows])
    return np.where(curves.failed[:, None], np.nan, np.log(r))


@dataclass(frozen=True)
class Elasticities:
    by_variable: dict[str, Array]
    """d ln(strength) / d ln(variable), for each case and ray."""
    status: np.ndarray
    """Each case has the status of the worst of its analyses."""
    note: np.ndarray
    analysed: np.ndarray
    """The cases whose further analyses were made."""

    @property
    def known(self) -> np.ndarray:
        return self.analysed & np.isin(self.status, ["ok", "flagged"])

    @classmethod
    def of(
        cls, tables: Tables, wanted: np.ndarray, folder: Path, execution: Execution, keys: Sequence[str] = ()
    ) -> "Elasticities":
        """`keys` are those of the cases' stored points, by which `stored` finds these analyses again.

        Points that other software or another solver made are no fit base for a difference, so they are made afresh.
        """
        cases, rows = tables.case_list, np.flatnonzero(wanted).tolist()
        # Variable by variable, so that a worker meets the frames of one section in a row.
        pairs = [(row, name) for name in STEPS for row in rows if name not in OF_CONCRETE or cases[row].section.fc]
        tasks, levers = [], []
        with open_bench(folder, execution) as bench:
            today = bench.keys(Task("", interaction_curve, (case, execution.solver), POINTS) for case in cases)
            pairs += [(row, "") for row in rows if keys and keys[row] != today[row]]
            for row, name in pairs:
                built = varied(cases[row], factors := {name: STEPS[name]} if name else {})
                label = f"{built.section.id}:{built.frame.id} {factors}"
                tasks.append(Task(label, interaction_curve, (built, execution.solver, POINTS), POINTS))
                levers.append(cases[row].lever / built.lever)
            about = [[keys[row], name, lever] for (row, name), lever in zip(pairs, levers, strict=True) if keys]
            run = bench.run("reliability", tasks, {"varied": about})
        jobs = [(*pair, key, lever) for pair, key, lever in zip(pairs, run.keys, levers, strict=True)]
        return cls._read(tables, jobs, folder)

    @classmethod
    def stored(cls, tables: Tables, keys: Sequence[str], folder: Path) -> "Elasticities":
        """Read the elasticities that the folder holds. This needs no OpenSees."""
        by_case: dict[str, list[tuple[str, str, float]]] = {}
        if (folder / FILE_NAME).is_file():
            with open_store(folder) as store:
                runs = store.runs("reliability")
            for run in reversed(runs):
                own: dict[str, list[tuple[str, str, float]]] = {}
                for (case, name, lever), key in zip(run.inputs.get("varied", ()), run.keys, strict=False):
                    own.setdefault(case, []).append((name, key, lever))
                by_case |= own
        return cls._read(tables, [(row, *job) for row, key in enumerate(keys) for job in by_case.get(key, ())], folder)

    @classmethod
    def _read(cls, tables: Tables, jobs: Sequence[Job], folder: Path) -> "Elasticities":
        count, truth = len(tables.ids), tables.inelastic()
        by_variable = {name: np.zeros((count, RAYS)) for name in STEPS}
        status, note = tables.points.status.astype(object), tables.cases.note.to_numpy(object).copy()
        if not jobs:
            return cls(by_variable, status, note, np.zeros(count, bool))
        of_job, names, keys, levers = map(np.array, zip(*jobs, strict=True))
        with open_store(folder) as store:
            points = LimitPoints.from_rows(store.limit_points(POINTS, keys.tolist()), keys.tolist())
        # M1 is to stand for the same lateral load as in the case as designed.
        moved = log_radii(replace(points, M1=points.M1 * levers[:, None]), truth, of_job)
        base = log_radii(tables.points, truth, np.arange(count))
        base[of_job[names == ""]] = moved[names == ""]
        for name, values in by_variable.items():
            at = of_job[names == name]
            values[at] = (moved[names == name] - base[at]) / np.log(STEPS[name])
        for worse in ("flagged", "failed"):
            for job in np.flatnonzero(points.status == worse):
                cause = next(filter(None, points.notes[job]), "")
                status[of_job[job]], note[of_job[job]] = worse, f"{names[job] or 'nothing'} varied: {cause}"
        unfinished = np.isin(np.arange(count), of_job[points.status == "pending"])
        return cls(by_variable, status, note, np.isin(np.arange(count), of_job) & ~unfinished)
