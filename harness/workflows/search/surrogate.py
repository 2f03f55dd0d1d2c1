"""A quick stand-in for the analysis: a Gaussian process through the errors that are known."""

import warnings
from functools import lru_cache
from typing import Any

import numpy as np
import sklearn
from scipy.optimize import minimize
from sklearn.exceptions import ConvergenceWarning
from sklearn.gaussian_process import GaussianProcessRegressor
from sklearn.gaussian_process.kernels import ConstantKernel, Matern, WhiteKernel
from sklearn.linear_model import Ridge

from sidesway.models.units import Array

MOST_FITTED, MOST_TUNED = 400, 160
"""Of the known points. The work grows with the cube of their number."""
RETUNED_AT = 1.5
"""The length scales are tuned again whenever the known points have grown by this factor."""
TUNING_STEPS = 20
SHARE_SPAN = 3.0
"""The change in a share that counts like the whole range of a field."""


def _telling(errors: Array, most: int) -> np.ndarray:
    """The rows of the highest errors, and an even share of the rest."""
    order, top = np.argsort(-errors, kind="stable"), most // 4
    if len(order) <= most:
        return order
    return np.append(order[:top], order[np.linspace(top, len(order) - 1, most - top).astype(int)])


@lru_cache(maxsize=64)
def _tuned_kernel(features: bytes, errors: bytes) -> Any:
    y = np.frombuffer(errors)
    X, rows = np.frombuffer(features).reshape(len(y), -1), _telling(y, MOST_TUNED)

    def optimiser(loss: Any, start: Array, bounds: Array) -> tuple[Array, float]:
        found = minimize(loss, start, jac=True, bounds=bounds, method="L-BFGS-B", options={"maxfun": TUNING_STEPS})
        return found.x, found.fun

    kernel = ConstantKernel(1.0, (0.5, 20)) * Matern(np.full(X.shape[1], 1.5), (0.15, 8), nu=2.5)
    process = GaussianProcessRegressor(kernel + WhiteKernel(0.01, (1e-3, 0.2)), optimizer=optimiser)
    # A scale that ends at its bound only says that a field hardly matters.
    with warnings.catch_warnings(action="ignore", category=ConvergenceWarning):
        return process.fit(X[rows], y[rows]).kernel_


class Surrogate:
    """It depends only on what it is given, so a search that is resumed goes the way that it would have gone."""

    def __init__(self, features: Array, shares: Array, errors: Array) -> None:
        """`shares` are numbers of each known column that its error may follow more simply than any one field.

        Only a column that has been built has them, so their best straight fit to the features stands in for them.
        """
        early = errors[: int(RETUNED_AT ** int(np.log(len(errors)) / np.log(RETUNED_AT)))]
        self._mean, self._scale = early.mean(), max(early.std(), 0.01)
        self._blend = Ridge(0.01).fit(features[: len(early)], shares[: len(early)]).coef_.T
        features, y = self._widened(features), (errors - self._mean) / self._scale
        kernel = _tuned_kernel(features[: len(early)].tobytes(), y[: len(early)].tobytes())
        self._process = GaussianProcessRegressor(kernel.k1, alpha=kernel.k2.noise_level, optimizer=None)
        rows = _telling(y, MOST_FITTED)
        self._process.fit(features[rows], y[rows])

    def shares(self, features: Array) -> Array:
        """As they are estimated, but for a constant."""
        # Row by row, so that a point's estimate does not depend on how many others there are.
        return (features[:, :, None] * self._blend).sum(axis=1)

    def _widened(self, features: Array) -> Array:
        return np.hstack([features, self.shares(features) / SHARE_SPAN])

    def predict(self, features: Array) -> tuple[Array, Array]:
        """The expected error, and its standard deviation."""
        with warnings.catch_warnings(action="ignore", category=UserWarning), sklearn.config_context(assume_finite=True):
            mean, deviation = self._process.predict(self._widened(features), return_std=True)
        return self._mean + self._scale * mean, self._scale * np.maximum(deviation, 1e-6)

    def differences(self, one: Array, others: Array) -> Array:
        """The standard deviation of the gap between one point's error and each other's, before any is known."""
        kernel, one, others = self._process.kernel_, self._widened(one), self._widened(others)
        return self._scale * np.sqrt(2 * np.maximum(kernel.diag(one) - kernel(one, others)[0], 0))

    def believe(self, features: Array, at_most: Array) -> None:
        """Take the errors at these points to be as expected, but no higher than `at_most`. None is then in doubt."""
        errors, process = np.minimum(self.predict(features)[0], at_most), self._process
        process.fit(
            np.vstack([process.X_train_, self._widened(features)]),
            np.append(process.y_train_, (errors - self._mean) / self._scale),
        )
