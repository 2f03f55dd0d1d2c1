"""The reliability index of a lognormal strength under dead and live load, by numerical integration."""

import warnings
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from scipy import ndimage, special, stats

from sidesway.models.errors import InputWarning
from sidesway.models.units import Array
from sidesway.results.reliability.variability import Load, Variability

NORMAL = np.linspace(-9, 9, 361)
WEIGHTS = np.exp(-(NORMAL**2) / 2) / np.exp(-(NORMAL**2) / 2).sum()
LOG_LOADS = np.linspace(-6, 6, 4801)
MARGINS, SIGMA_STEP = np.linspace(-3, 4, 701), 0.01
GREATEST_INDEX = 8.0
"""Beyond this the integration cannot tell one index from another, and the statistics mean nothing."""


def log_moments(bias: Any, cov: Any) -> tuple[Any, Any]:
    """The mean and the variance of a lognormal variable's logarithm."""
    variance = np.log1p(np.square(cov))
    return np.log(bias) - variance / 2, variance


def distribution(load: Load, nominal: float) -> Any:
    mean, cov = max(load.bias * nominal, 1e-9), max(load.cov, 1e-6)
    if load.distribution == "normal":
        return stats.norm(mean, cov * mean)
    if load.distribution == "lognormal":
        mu, variance = log_moments(mean, cov)
        return stats.lognorm(np.sqrt(variance), scale=np.exp(mu))
    scale = cov * mean * np.sqrt(6) / np.pi
    return stats.gumbel_r(mean - np.euler_gamma * scale, scale)


@dataclass(frozen=True, eq=False)
class Loading:
    """Dead and live load together, over the factored load that the column was designed for."""

    exceeded: Array
    """The probability of more than each of LOG_LOADS."""
    _by_sigma: dict[int, Array] = field(default_factory=dict)

    @classmethod
    def of(cls, variability: Variability, scope: str) -> "Loading":
        if borrowed := variability.borrowed_factors(scope):
            warnings.warn(borrowed, InputWarning, stacklevel=1)
        dead = 1 / variability.factored_load(scope)
        loads = distribution(variability.dead, dead), distribution(variability.live, variability.live_to_dead * dead)
        # The wider of the two keeps the integrand smooth.
        narrow, wide = sorted(loads, key=lambda load: load.std())
        values = np.where(NORMAL < 0, narrow.ppf(special.ndtr(NORMAL)), narrow.isf(special.ndtr(-NORMAL)))
        with np.errstate(over="ignore"):
            return cls(wide.sf(np.exp(LOG_LOADS)[:, None] - values[::4]) @ WEIGHTS[::4] / WEIGHTS[::4].sum())

    def failure(self, margin: Array, sigma: float) -> Array:
        """The probability, where ln(true strength / available strength) has this mean and standard deviation."""
        return np.interp(margin[:, None] + sigma * NORMAL, LOG_LOADS, self.exceeded) @ WEIGHTS

    def _indices(self, steps: int) -> Array:
        """At each of MARGINS, for a standard deviation of so many steps."""
        if steps not in self._by_sigma:
            beta = -special.ndtri(np.clip(self.failure(MARGINS, SIGMA_STEP * steps), 0, 1))
            self._by_sigma[steps] = np.clip(beta, -GREATEST_INDEX, GREATEST_INDEX)
        return self._by_sigma[steps]

    def index(self, margin: Array, sigma: Array) -> Array:
        """β for many such, from a table that spans them. NaN stays NaN."""
        known, beta = np.isfinite(margin + sigma), np.full(margin.shape, np.nan)
        if not known.any():
            return beta
        rows, steps = (margin[known] - MARGINS[0]) / (MARGINS[1] - MARGINS[0]), sigma[known] / SIGMA_STEP
        first = int(steps.min())
        table = np.column_stack([self._indices(one) for one in range(first, int(steps.max()) + 2)])
        beta[known] = ndimage.map_coordinates(table, [rows, steps - first], order=1, mode="nearest")
        return beta
