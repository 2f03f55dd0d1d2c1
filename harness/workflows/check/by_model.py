"""The true strength of a schedule's rows, each along its own ray."""

import contextlib
import itertools
import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from sidesway.cases.schedule.schedule import Row
from sidesway.inelastic.points import Point
from sidesway.inelastic.ray import along_ray, placings, share_of_strength
from sidesway.models.units import Array
from sidesway.runner.batch import Bench, Execution, open_bench, work_through
from sidesway.runner.tasks import Task

CURVE = np.array([0.04, 0.13, 0.35, 1.1])
"""Eccentricities, in section depths, at which a sheet's true curve is analysed between the two axes."""
CURVE_STRIPS = 15
"""The curve is only drawn, so its section has half the usual strips, and a quarter of the cells in 3-D."""
SOLVER = "adaptive"


def _tasks(row: Row, e: float) -> list[Task]:
    cases = placings(row.case, e)
    if e != row.e:
        cases = [replace(one, frame=replace(one.frame, strips=min(one.frame.strips, CURVE_STRIPS))) for one in cases]
    return [Task(f"{row.id}, {row.combination}", along_ray, (case, e, SOLVER), 1) for case in cases]


def _weakest(points: Sequence[Point], row: Row, e: float) -> Point:
    """Unless one of the analyses failed, since that one may have been."""
    loads = (0.0, 1.0) if math.isinf(e) else (1.0, e)
    failed = (point for point in points if point.limit == "failed")
    return next(failed, None) or max(points, key=lambda point: share_of_strength(point, *loads, row.case.depth))


def _eccentricities(row: Row) -> list[float]:
    """Those of a true curve. The row's own, which is analysed already, takes the place of the nearest."""
    inner = [float(f"{e:.4g}") for e in CURVE * row.case.depth]
    if 0 < row.e < math.inf:
        inner[int(np.abs(np.log(np.array(inner) / row.e)).argmin())] = row.e
    return [0.0, *inner, math.inf]


class TrueStrengths:
    """Analyses into a results folder, and reuses what that already holds."""

    def __init__(self, bench: Bench, inputs: dict[str, str], progress: bool) -> None:
        self._bench, self._inputs, self._progress = bench, inputs, progress
        self._keys: list[str] = []

    def _points(self, tasks: Sequence[Task], doing: str) -> list[Point]:
        bench, keys, tried = self._bench, self._bench.keys(tasks), set(self._keys)
        self._keys += [key for key in keys if key not in tried]
        bench.record("check", list(self._keys), self._inputs, grows=bool(tried))
        new = {key: task for key, task in zip(keys, tasks, strict=True) if key not in tried}
        waiting = bench.waiting(list(new.values()))
        work_through(bench.analysed(waiting), len(new), len(new) - len(waiting), self._progress, doing)
        return [points[0] for points in bench.store.points(keys)]

    def _limits(self, rays: Sequence[tuple[Row, float]], doing: str) -> list[Point]:
        tasks = [_tasks(*ray) for ray in rays]
        points = iter(self._points(list(itertools.chain(*tasks)), doing))
        return [_weakest([next(points) for _ in own], *ray) for own, ray in zip(tasks, rays, strict=True)]

    def of(self, rows: Sequence[Row]) -> list[tuple[float, Point | None]]:
        """Each row's loads over the largest that the model carries, and its limit point if it has loads."""
        analysed = [bool(row.P or row.M1) and not row.not_modelled for row in rows]
        rays = [(row, row.e) for row in itertools.compress(rows, analysed)]
        points = iter(self._limits(rays, "Analysing each row's true strength"))

        def of_row(row: Row, is_analysed: bool) -> tuple[float, Point | None]:
            if not is_analysed:
                return math.nan if row.not_modelled else 0.0, None
            return share_of_strength(point := next(points), row.P, row.M1, row.case.depth), point

        return list(map(of_row, rows, analysed))

    def curves(self, rows: Sequence[Row]) -> list[Array]:
        """In each row's frame, a row of M1 and a row of P. A point whose analysis failed is not a number."""
        rays = [(row, e) for row in rows for e in _eccentricities(row)]
        points = self._limits(rays, "Analysing the true curves for the sheets")
        return (
            list(np.array([(point.M1, point.P) for point in points]).reshape(len(rows), -1, 2).swapaxes(1, 2))
            if rows
            else []
        )


@contextlib.contextmanager
def true_strengths(folder: Path, inputs: dict[str, str], **options: Any) -> Iterator[TrueStrengths]:
    """`options` are those of an `Execution`."""
    execution = Execution(SOLVER, **options)
    with open_bench(folder, execution) as bench:
        yield TrueStrengths(bench, inputs, execution.progress)
