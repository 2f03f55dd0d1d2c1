"""The radial error ε between inelastic and design curves (Denavit et al. 2016, Eq. 13). Negative is unconservative."""

from functools import cached_property

import numpy as np

from sidesway.design.engine.evaluation import Design
from sidesway.inelastic.levels import smoothed
from sidesway.inelastic.points import POINTS
from sidesway.models.units import Array

RAYS = 300
ANGLES = np.linspace(0, np.pi / 2, RAYS)
"""The angles of the rays run from the moment axis to the load axis."""
HIGH = 0.8
CHORDS = 96
"""A smooth curve is stood in for by this many straight pieces."""


def radii(M: Array, P: Array) -> Array:
    """How far each ray runs to each curve. A curve is a row of points from the load axis to the moment axis."""
    M, P = M[:, ::-1], P[:, ::-1]
    # Each segment lies on a line a M + b P = 1.
    cross = M[:, :-1] * P[:, 1:] - M[:, 1:] * P[:, :-1]
    with np.errstate(divide="ignore", invalid="ignore"):
        a, b = np.diff(P) / cross, -np.diff(M) / cross
    corners = np.maximum.accumulate(np.arctan2(P, M)[:, 1:-1], axis=1)
    last_ray = np.minimum(np.searchsorted(ANGLES, corners, side="right"), RAYS - 1)
    rays_per_segment = np.diff(last_ray, prepend=0, append=RAYS).ravel()
    a, b = (np.repeat(v.ravel(), rays_per_segment).reshape(-1, RAYS) for v in (a, b))
    with np.errstate(divide="ignore", invalid="ignore"):
        r = 1 / (a * np.cos(ANGLES) + b * np.sin(ANGLES))
    # The segments at the ends may have no length.
    r[:, 0], r[:, -1] = M[:, 0], P[:, -1]
    return r


def _extreme(pick: np.ufunc, eps: Array, within: np.ndarray | bool = True) -> Array:
    return pick.reduce(eps, axis=1, where=within, initial=np.nan)


def least_of_rays(values: Array) -> Array:
    return _extreme(np.fmin, values)


def mean_of_rays(values: Array) -> Array:
    """Each case's mean over those of its rays that have a value."""
    rays = (~np.isnan(values)).sum(axis=1)
    return np.nansum(values, axis=1) / np.where(rays, rays, np.nan)


class InelasticCurves:
    """Inelastic curves to judge methods against. A failed one has no Pn, and so no ε."""

    def __init__(self, Pn: Array, M1: Array, nine_points: bool = False) -> None:
        """`M1` is at even steps of load from Pn down to zero, and NaN at those that were not analysed."""
        self.Pn, self.M0, self.failed = Pn, M1[:, -1:], np.isnan(Pn[:, 0])
        intervals = M1.shape[1] - 1
        self.M1 = M1[:, :: intervals // (POINTS - 1)] if nine_points else smoothed(M1, CHORDS // intervals)
        self.P = Pn * np.linspace(1, 0, self.M1.shape[1])
        self.r = np.where(self.failed[:, None], np.nan, radii(self.M1 / self.M0, self.P / Pn))

    @cached_property
    def ranges(self) -> dict[str, np.ndarray]:
        axial = self.r * np.sin(ANGLES) >= HIGH
        moment = np.logical_or.accumulate((self.r * np.cos(ANGLES) >= HIGH)[:, ::-1], axis=1)[:, ::-1]
        return {"axial": axial, "intermediate": ~axial & ~moment, "moment": moment}

    def eps(self, design: Design, factored: bool = True) -> Array:
        """On every ray; NaN where the method may not be used. If `factored`, the design's φ act on both curves."""
        P, M1 = design.judged_curve
        Pn, M0 = (design.phi_c * self.Pn, design.phi_b * self.M0) if factored else (self.Pn, self.M0)
        m, p = M1 / M0, P / Pn
        r = radii(m, p)
        eps = 1 - r / self.r
        if np.isfinite(design.P_allowed).any():
            eps[r * np.sin(ANGLES) * Pn > design.P_allowed] = np.nan
        if not design.nine_points:
            self._add_corners(eps, m, p, P <= design.P_allowed)
        return eps

    def factored(self, design: Design) -> tuple[Array, Array]:
        """P and M1 of the curve that ε is measured from."""
        return design.phi_c * self.P, design.phi_b * self.M1

    def margins(self, design: Design) -> Array:
        """The true strength, unfactored, over the design's, on every ray."""
        with np.errstate(divide="ignore"):
            return 1 / (1 - self.eps(design, factored=False))

    @cached_property
    def moment_share(self) -> Array:
        """By what share of a change in the moment alone the column comes nearer its limit. The axial load has the rest.

        It is above 1 where more axial load would strengthen the column.
        """
        slope = np.gradient(np.log(self.r), ANGLES, axis=1)
        return np.cos(ANGLES) * (np.cos(ANGLES) + slope * np.sin(ANGLES))

    def least_by_range(self, values: Array) -> dict[str, Array]:
        return {name: _extreme(np.fmin, values, rays) for name, rays in self.ranges.items()}

    def least_in_columns(self, values: Array) -> Array:
        """The values of `least_by_range` as one array, with a column for each range."""
        return np.column_stack(list(self.least_by_range(values).values()))

    def _add_corners(self, eps: Array, m: Array, p: Array, allowed: np.ndarray) -> None:
        """A corner between two rays can be worse than both. Its ε then goes to the nearer one."""
        place = np.nan_to_num(np.arctan2(p, m)) / ANGLES[1]
        below, rows = np.minimum(place.astype(int), RAYS - 2), np.arange(len(eps))[:, None]
        share = place - below
        at_corner = 1 - np.hypot(m, p) * ((1 - share) / self.r[rows, below] + share / self.r[rows, below + 1])
        lower, upper = eps[rows, below], eps[rows, below + 1]
        worse = allowed & (at_corner < np.fmin(lower, upper))
        nearer = below + ((share > 0.5) & ~np.isnan(upper) | np.isnan(lower))
        np.fmin.at(eps, (np.nonzero(worse)[0], nearer[worse]), at_corner[worse])

    def overall(self, eps: Array) -> tuple[Array, Array]:
        """Each case's least ε, and its conservative error averaged over the rays."""
        return least_of_rays(eps), mean_of_rays(np.maximum(eps, 0))

    def summary(self, design: Design) -> dict[str, Array]:
        eps = self.eps(design)
        least, conservative = self.overall(eps)
        by_range = {f"eps_{name}": values for name, values in self.least_by_range(eps).items()}
        return {**by_range, "eps_max": _extreme(np.fmax, eps), "eps_min": least, "eps_conservative": conservative}
