"""The peaks that follow a limit point and are clearly higher than it."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from sidesway.inelastic.points import TRACE_COLUMNS, Point
from sidesway.models.units import Array
from sidesway.results.comparator import ANGLES, radii

CLEARLY_HIGHER = 0.02
PEAK_COLUMNS = ["point", "P", "M1", "deflection", "strain", "gain"]


def later_peaks(points: Sequence[Point], beyond: Sequence[Point]) -> tuple[pd.DataFrame, pd.DataFrame, list[int]]:
    """The higher peaks, the paths to them from their limit points, and the points whose path was lost before its end.

    `beyond` has the highest peak on each point's path. `gain` is a share of the limit point's load.
    """
    peaks, paths, lost = [], [pd.DataFrame(columns=["point", *TRACE_COLUMNS], dtype=float)], []
    for number, first in enumerate(points if beyond else ()):
        later = beyond[min(number, len(beyond) - 1)]
        if first.limit == "failed":
            continue
        lost += [number] * (later.limit == "failed" or later.note != "")
        load = "M1" if number else "P"
        if (gain := getattr(later, load) / getattr(first, load) - 1) > CLEARLY_HIGHER:
            path, start = (
                pd.DataFrame(later.trace, columns=TRACE_COLUMNS),
                pd.DataFrame(first.trace[-1:], columns=TRACE_COLUMNS),
            )
            path = path[: int(np.argmin(np.abs(path[load] - getattr(later, load)))) + 1]
            peaks.append((number, later.P, later.M1, *path.iloc[-1][["deflection", "strain"]], gain))
            paths.append(pd.concat([start, path[path.strain > start.strain[0]]]).assign(point=number))
    table = pd.DataFrame(peaks, columns=PEAK_COLUMNS, dtype=float).astype({"point": int})
    return table.sort_values("P", ascending=False, ignore_index=True), pd.concat(paths).astype({"point": int}), lost


def eps_from_later_peaks(eps: Array, points: Sequence[Point], beyond: Sequence[Point]) -> tuple[float, bool]:
    """A case's least ε if the highest peak on each path were its limit point, given `eps` on each ray.

    Also returns whether the paths beside the ray that then governs were followed to their ends.
    """
    if np.isnan(eps).all() or len(points) != len(beyond) or any(point.limit == "failed" for point in beyond):
        return np.nan, False
    order = np.argsort([-point.P for point in points], kind="stable")
    first, later = (np.array([(curve[at].M1, curve[at].P) for at in order]) for curve in (points, beyond))
    first, later = (curve / [first[-1, 0], first[0, 1]] for curve in (first, later))
    eps = 1 - (1 - eps) * (radii(*first.T[:, None]) / radii(*later.T[:, None]))[0]
    ray = int(np.nanargmin(eps))
    after = int((np.arctan2(later[:, 1], later[:, 0]) > ANGLES[ray]).sum())
    return float(eps[ray]), not any(beyond[at].note for at in order[max(after - 1, 0) : after + 1])
