"""What the estimates miss: a Gaussian process through the gaps between analysed errors and estimated ones."""

import warnings
from functools import lru_cache
from typing import Any

import numpy as np
import sklearn
from scipy.optimize import minimize
from sklearn.exceptions import ConvergenceWarning
from sklearn.gaussian_process import GaussianProcessRegressor
from sklearn.gaussian_process.kernels import ConstantKernel, Matern, WhiteKernel

from sidesway.models.units import Array

MOST_FITTED, MOST_TUNED = 400, 140
"""Of the known points. The work grows with the cube of their number."""
RETUNED_AT = 1.7
"""The length scales are tuned again whenever the known points have grown by this factor."""
TUNING_STEPS = 20
LEAST_SCALE = 0.005


def _telling(errors: Array, most: int) -> np.ndarray:
    """The rows of the highest errors, and an even share of the rest."""
    order, top = np.argsort(-errors, kind="stable"), most // 4
    if len(order) <= most:
        return order
    return np.append(order[:top], order[np.linspace(top, len(order) - 1, most - top).astype(int)])


@lru_cache(maxsize=64)
def _tuned_kernel(features: bytes, gaps: bytes) -> Any:
    def optimiser(loss: Any, start: Array, bounds: Array) -> tuple[Array, float]:
        found = minimize(loss, start, jac=True, bounds=bounds, method="L-BFGS-B", options={"maxfun": TUNING_STEPS})
        return found.x, found.fun

    y = np.frombuffer(gaps)
    X = np.frombuffer(features).reshape(len(y), -1)
    kernel = ConstantKernel(1.0, (0.5, 20)) * Matern(np.full(X.shape[1], 1.5), (0.15, 8), nu=2.5)
    process = GaussianProcessRegressor(kernel + WhiteKernel(0.01, (1e-3, 0.2)), optimizer=optimiser)
    # A scale that ends at its bound only says that a field hardly matters.
    with warnings.catch_warnings(action="ignore", category=ConvergenceWarning):
        return process.fit(X, y).kernel_


class Surrogate:
    """It depends only on what it is given, so a search that is resumed goes the way that it would have gone."""

    def __init__(self, features: Array, errors: Array, estimates: Array) -> None:
        gaps = errors - estimates
        early = _telling(errors[: int(RETUNED_AT ** int(np.log(len(errors)) / np.log(RETUNED_AT)))], MOST_TUNED)
        self._mean, self._scale = gaps[early].mean(), max(gaps[early].std(), LEAST_SCALE)
        y, rows = (gaps - self._mean) / self._scale, _telling(errors, MOST_FITTED)
        kernel = _tuned_kernel(features[early].tobytes(), y[early].tobytes())
        self._process = GaussianProcessRegressor(kernel.k1, alpha=kernel.k2.noise_level, optimizer=None)
        self._process.fit(features[rows], y[rows])

    def predict(self, features: Array) -> tuple[Array, Array]:
        """The expected gap, and its standard deviation."""
        with warnings.catch_warnings(action="ignore", category=UserWarning), sklearn.config_context(assume_finite=True):
            mean, deviation = self._process.predict(features, return_std=True)
        return self._mean + self._scale * mean, self._scale * deviation

    def guesses(self, features: Array, count: int, random: np.random.Generator) -> Array:
        """Rows of gaps that these points might have, each as likely as the known ones make it."""
        mean, covariance = self._process.predict(features, return_cov=True)
        drawn = random.multivariate_normal(mean, covariance + 1e-6 * np.eye(len(mean)), count, method="cholesky")
        return self._mean + self._scale * drawn
