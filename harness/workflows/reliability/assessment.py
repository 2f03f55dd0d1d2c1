"""One method's reliability in every case: as it stands, with other factors φ, and under other statistics."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from sidesway.design.engine.catalogue import METHODS
from sidesway.design.engine.codes import RULES
from sidesway.design.engine.evaluation import Design
from sidesway.design.engine.method import Method
from sidesway.models.errors import InputError
from sidesway.models.units import Array
from sidesway.results.binning import RANGES
from sidesway.results.comparator import ANGLES
from sidesway.results.tables import Tables
from sidesway.workflows.reliability.elasticities import Elasticities
from sidesway.workflows.reliability.index import Loading, log_moments
from sidesway.workflows.reliability.variability import AXIAL_UP_TO, BENDING_FROM, VARIABLES, Scatter, Variability

SCALES = np.array([0.4, 0.55, 0.7, 0.85, 1.0, 1.15, 1.35, 1.6])
"""Of the resistance factors. A slender column's strength does not follow them in proportion, so each is designed."""
WORSE_MEAN, WIDER = 0.05, 1.5


def available(method: Method) -> Method:
    """The method's form with resistance factors, under its own name."""
    if method.strength == "available":
        return method
    twin = METHODS.get(f"{method.name}-available")
    if twin and METHODS.get(method.name) == method:
        return twin.replace(name=method.name)
    if method.analysis == "second-order" or RULES.diagram[method.diagram].available:
        return method.replace(strength="available")
    advice = 'choose one with an -available form, or give it strength = "available", phi_c and phi_b'
    raise InputError(f"method {method.name!r}: has no resistance factors, so no design to judge; {advice}")


def _scaled(design: Design, scale: float) -> Design:
    """With all resistance factors times `scale`."""
    other = Design(design.c, design.method)
    other.diagrams = [diagram.scaled(scale, scale) for diagram in design.diagrams]
    return other


def alternatives(given: Variability) -> Iterator[tuple[str, Variability]]:
    """Statistics that differ from these in one thing each."""

    def changed(name: str, by_bias: float = 1.0, by_cov: float = 1.0, **values: float) -> Variability:
        def of(one: Scatter) -> Scatter:
            bending = {"bending": of(bent)} if (bent := getattr(one, "bending", None)) else {}
            return one.model_copy(update={"bias": by_bias * one.bias, "cov": by_cov * one.cov, **values, **bending})

        if name != "model":
            return given.model_copy(update={name: of(getattr(given, name))})
        errors = {model: {kind: of(one) for kind, one in entries.items()} for model, entries in given.model.items()}
        return given.model_copy(update={name: errors})

    for name in (*VARIABLES, "model", "dead", "live"):
        up = name in ("imperfection", "dead", "live")
        words = f"{name}: mean {WORSE_MEAN:.0%} {'higher' if up else 'lower'}"
        yield words, changed(name, by_bias=1 + WORSE_MEAN if up else 1 - WORSE_MEAN)
        yield f"{name}: CoV × {WIDER:g}", changed(name, by_cov=WIDER)
    yield "model: no credit for its bias", changed("model", bias=1.0)
    yield "model: no error at all", changed("model", bias=1.0, cov=0.0)
    for ratio in (1.0, 5.0):
        yield f"live over dead load = {ratio:g}", given.model_copy(update={"live_to_dead": ratio})


def model_errors(tables: Tables, variability: Variability) -> tuple[Array, Array]:
    """The bias and the CoV of the model on every ray, from that for axial load to that for bending."""
    truth, cases = tables.inelastic(), tables.case_list
    errors = [variability.model_error(case.section.model, case.section.type) for case in cases]
    axial, bent = (
        np.array([[one.bias, one.own_cov] for one in entries]).T[:, :, None]
        for entries in (errors, [one.bending or one for one in errors])
    )
    with np.errstate(divide="ignore"):
        e_over_depth = truth.M0 / truth.Pn / np.tan(ANGLES) / np.array([[case.depth] for case in cases])
    bias, cov = axial + np.interp(e_over_depth, (AXIAL_UP_TO, BENDING_FROM), (0, 1)) * (bent - axial)
    return bias, cov


class Assessment:
    """`design` is at available strength. Cases that are not `judged` get no β."""

    def __init__(self, tables: Tables, design: Design, elasticities: Elasticities, ignore_scope: bool) -> None:
        self.tables, self.elasticities, self.design = tables, elasticities, design
        covered = (self.design.out_of_scope[:, 0] == "") | ignore_scope
        self.judged = covered & np.isin(elasticities.status, ["ok", "flagged"])
        self.margin = self._margin(self.design)

    def _margin(self, design: Design) -> Array:
        """ln(true strength / available strength) on every ray, with all variables at their nominal values."""
        with np.errstate(divide="ignore"):
            return -np.log(1 - self.tables.inelastic().eps(design, factored=False))

    def scatter(self, variability: Variability) -> tuple[Array, Array]:
        """The mean and standard deviation of ln(strength as built / strength at nominal values), on every ray."""
        mean, variance = log_moments(*model_errors(self.tables, variability))
        for name, slope in self.elasticities.by_variable.items():
            own_mean, own_variance = log_moments(getattr(variability, name).bias, getattr(variability, name).cov)
            mean, variance = mean + slope * own_mean, variance + slope**2 * own_variance
        return mean, np.sqrt(variance)

    def indices(self, variability: Variability, margin: Array | None = None) -> pd.DataFrame:
        """Each case's least β in each range; NaN where the range is empty."""
        mean, sigma = self.scatter(variability)
        margin = np.where(self.judged[:, None], mean + (self.margin if margin is None else margin), np.nan)
        beta = Loading.of(variability, self.design.method.scope).index(margin, sigma)
        ranges = self.tables.inelastic().ranges
        return pd.DataFrame({name: np.fmin.reduce(beta, 1, where=ranges[name], initial=np.nan) for name in RANGES})

    def _figures(self, beta: pd.Series, target: float) -> tuple[float, float, float]:
        """The mean, the least, and the percentage below the target. Guided cases count only for the least."""
        sample = beta[self.tables.sampled[beta.index]]
        return sample.mean(), beta.min(), 100 * (sample < target).mean()

    def factors(self, variability: Variability, target: float) -> pd.DataFrame:
        """By family and range: β, the method's φ, and the φ with which the mean β, and the least, reach the target.

        φc and φb are scaled together. The one shown is φb at high moment, and φc elsewhere.
        """
        by_scale = [
            self.indices(variability, self.margin if scale == 1 else self._margin(_scaled(self.design, scale)))
            for scale in SCALES
        ]
        by_range = {name: np.array([table[name] for table in by_scale]) for name in RANGES}
        families, rows = self.tables.labels(self.design).family.to_numpy(), []
        for family in (*dict.fromkeys(families), "all"):
            for name, betas in by_range.items():
                as_it_is = betas[SCALES == 1][0]
                members = self.tables.overall(self.design) if family == "all" else families == family
                if not (chosen := members & ~np.isnan(as_it_is)).any():
                    continue
                phi = float(np.median((self.design.phi_b if name == "moment" else self.design.phi_c)[chosen]))
                scaled = pd.DataFrame(betas[:, chosen].T)
                mean, least, below = self._figures(pd.Series(as_it_is)[chosen], target)
                rows.append(
                    {"family": family, "range": name, "cases": len(scaled), "beta_mean": mean}
                    | {"beta_least": least, "below_target": below, "phi": phi}
                    | {"phi_for_mean": phi * _reaching(scaled[self.tables.sampled[chosen]].mean().to_numpy(), target)}
                    | {"phi_for_all": phi * _reaching(scaled.min().to_numpy(), target)}
                )
        return pd.DataFrame(rows)

    def sensitivity(self, variability: Variability, target: float) -> pd.DataFrame:
        """Of each case's least β."""
        rows = []
        for change, statistics in (("as given", variability), *alternatives(variability)):
            beta = self.indices(statistics).min(axis=1)[self.tables.overall(self.design)].dropna()
            rows.append((change, *self._figures(beta, target)))
        return pd.DataFrame(rows, columns=["change", "beta_mean", "beta_least", "below_target"])


def _reaching(betas: Array, target: float) -> float:
    """The scale at which β, given at SCALES, falls to the target. NaN if that is beyond them."""
    if not (known := ~np.isnan(betas)).any():
        return np.nan
    falling = np.minimum.accumulate(betas[known])
    return float(np.exp(np.interp(-target, -falling, np.log(SCALES[known]), left=np.nan, right=np.nan)))
