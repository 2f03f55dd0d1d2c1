"""A column's strength as built, over the load effect, is lognormal on every ray. A design's β follows from that."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from sidesway.models.frames import Case
from sidesway.models.units import Array
from sidesway.results.comparator import ANGLES, InelasticCurves
from sidesway.results.reliability.index import Loading, log_moments
from sidesway.results.reliability.variability import AXIAL_UP_TO, BENDING_FROM, Variability

STRENGTH_PER_INDEX = 0.3
"""About this share more strength raises β by 1. It only puts β on the scale of an error, for a search or a fit."""


def model_errors(cases: Sequence[Case], truth: InelasticCurves, variability: Variability) -> tuple[Array, Array]:
    """The bias and the CoV of the model on every ray, from that for axial load to that for bending."""
    errors = [variability.model_error(case.section.model, case.section.type) for case in cases]
    axial, bent = (
        np.array([[one.bias, one.own_cov] for one in entries]).T[:, :, None]
        for entries in (errors, [one.bending or one for one in errors])
    )
    with np.errstate(divide="ignore", invalid="ignore"):
        e_over_depth = truth.M0 / truth.Pn / np.tan(ANGLES) / np.array([[case.depth] for case in cases])
    bias, cov = axial + np.interp(e_over_depth, (AXIAL_UP_TO, BENDING_FROM), (0, 1)) * (bent - axial)
    return bias, cov


def _log_moments_of(name: str, cases: Sequence[Case], variability: Variability) -> tuple[Array, Array]:
    own = [
        variability.bar_area if name == "thickness" and not c.section.As else getattr(variability, name) for c in cases
    ]
    return log_moments(*np.array([[[one.bias], [one.cov]] for one in own]).swapaxes(0, 1))


class AsBuilt(NamedTuple):
    """The mean and the standard deviation of ln(strength as built / strength at nominal values), on every ray.

    The error of the load effect is counted here too, as if it were one of the strength.
    """

    mean: Array
    sigma: Array

    @classmethod
    def of(
        cls, cases: Sequence[Case], truth: InelasticCurves, elasticities: Mapping[str, Array], variability: Variability
    ) -> "AsBuilt":
        mean, variance = log_moments(*model_errors(cases, truth, variability))
        effects = {"moment_effect": -truth.moment_share, "axial_effect": truth.moment_share - 1}
        for name, slope in {**elasticities, **effects}.items():
            own_mean, own_variance = _log_moments_of(name, cases, variability)
            mean, variance = mean + slope * own_mean, variance + slope**2 * own_variance
        return cls(mean, np.sqrt(variance))

    def take(self, rows: Sequence[int] | np.ndarray) -> "AsBuilt":
        return AsBuilt(self.mean[rows], self.sigma[rows])

    def indices(self, margins: Array, loading: Loading) -> Array:
        """β on every ray, where the true strength at nominal values is `margins` times the design strength."""
        return loading.index(self.mean + np.log(margins), self.sigma)
