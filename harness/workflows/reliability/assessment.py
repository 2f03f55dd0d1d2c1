"""One method's reliability in every case: as it stands, with other factors φ, and under other statistics."""

import itertools
from collections.abc import Iterable, Iterator, Mapping

import numpy as np
import pandas as pd

from sidesway.design.engine.codes import RULES
from sidesway.design.engine.evaluation import Design
from sidesway.models.units import Array
from sidesway.results.binning import RANGES
from sidesway.results.reliability.elasticities import Elasticities
from sidesway.results.reliability.index import Loading
from sidesway.results.reliability.strength import AsBuilt
from sidesway.results.reliability.variability import BELOW, EFFECTS, VARIABLES, Scatter, Variability
from sidesway.results.tables import Tables

SCALES = np.array([0.4, 0.55, 0.7, 0.85, 1.0, 1.15, 1.35, 1.6])
"""Of the resistance factors. A slender column's strength does not follow them in proportion, so each is designed."""
WORSE_MEAN, WIDER = 0.05, 1.5


def _scaled(design: Design, scale: float) -> Design:
    """The design with all its resistance factors multiplied by `scale`."""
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
            names = {"thickness": ("thickness", "bar_area"), "load effect": EFFECTS}.get(name, (name,))
            return given.model_copy(update={one: of(getattr(given, one)) for one in names})
        errors = {model: {kind: of(one) for kind, one in entries.items()} for model, entries in given.model.items()}
        return given.model_copy(update={name: errors})

    for name in (*VARIABLES, "model", "load effect", "dead", "live"):
        up = name in ("imperfection", "load effect", "dead", "live")
        words = f"{name}: mean {WORSE_MEAN:.0%} {'higher' if up else 'lower'}"
        yield words, changed(name, by_bias=1 + WORSE_MEAN if up else 1 - WORSE_MEAN)
        yield f"{name}: CoV × {WIDER:g}", changed(name, by_cov=WIDER)
    yield "model: no credit for its bias", changed("model", bias=1.0)
    yield "model: no error at all", changed("model", bias=1.0, cov=0.0)
    yield "load effect: no error at all", changed("load effect", bias=1.0, cov=0.0)
    for ratio in (1.0, 5.0):
        yield f"live over dead load = {ratio:g}", given.model_copy(update={"live_to_dead": ratio})


class Assessment:
    """`design` is at available strength. Cases that are not `judged` get no β."""

    def __init__(self, tables: Tables, design: Design, elasticities: Elasticities, ignore_scope: bool) -> None:
        self.tables, self.elasticities, self.design = tables, elasticities, design
        self.judged = ((self.design.out_of_scope[:, 0] == "") | ignore_scope) & elasticities.known
        self.margins = self._margins(self.design)

    def _margins(self, design: Design) -> Array:
        return np.where(self.judged[:, None], self.tables.inelastic().margins(design), np.nan)

    def _by_margins(self, variability: Variability, margins: Iterable[Array]) -> list[pd.DataFrame]:
        truth, loading = self.tables.inelastic(), Loading.of(variability, self.design.method.scope)
        built = AsBuilt.of(self.tables.case_list, truth, self.elasticities.by_variable, variability)
        return [pd.DataFrame(truth.least_by_range(built.indices(one, loading))) for one in margins]

    def indices(self, variability: Variability) -> pd.DataFrame:
        """Each case's least β in each range; NaN where the range is empty."""
        return self._by_margins(variability, [self.margins])[0]

    def _figures(self, beta: pd.Series, target: float) -> tuple[float, float, float]:
        """The mean, the least, and the percentage below the target. Guided cases count only for the least."""
        sample = beta[self.tables.sampled[beta.index]]
        return sample.mean(), beta.min(), 100 * (sample < target).mean()

    def _sampled(self, rows: np.ndarray) -> dict[str, int]:
        """Of a search, the number of these cases that a share or a mean is of."""
        return {"sampled": int(self.tables.sampled[rows].sum())} if self.tables.stages else {}

    def _factors(self, name: str, chosen: np.ndarray, scales: Mapping[str, float]) -> dict[str, float]:
        """The method's φ for this range, or its partial factors; as they are, and at each of the scales.

        No factor may add strength, so each stops at 1. That only makes the design safer than its target.
        """
        if partial := RULES.diagram[self.design.method.diagram].partial_factors:
            own = {
                f"{symbol}{end}": np.maximum(value / scale, 1.0)
                for symbol, value in partial.items()
                for end, scale in scales.items()
            }
            return {f"phi{end}": np.nan for end in scales} | own
        phi = float(np.median((self.design.phi_b if name == "moment" else self.design.phi_c)[chosen]))
        return {f"phi{end}": np.minimum(phi * scale, 1.0) for end, scale in scales.items()}

    def factors(self, variability: Variability, targets: Iterable[float]) -> pd.DataFrame:
        """By target, family and range: β, and the factors with which the mean β, and the least, reach the target.

        All resistance factors are scaled together. The φ shown is φb at high moment, and φc elsewhere.
        """
        by_scale = self._by_margins(
            variability,
            (self.margins if scale == 1 else self._margins(_scaled(self.design, scale)) for scale in SCALES),
        )
        families, rows = self.tables.labels(self.design).family.to_numpy(), []
        for target, family, name in itertools.product(targets, (*dict.fromkeys(families), "all"), RANGES):
            betas = np.array([table[name] for table in by_scale])
            as_it_is = betas[SCALES == 1][0]
            members = (families == family) | (family == "all")
            if not (chosen := members & ~np.isnan(as_it_is)).any():
                continue
            scaled = pd.DataFrame(betas[:, chosen].T)
            mean, least, below = self._figures(pd.Series(as_it_is)[chosen], target)
            scales = {"": 1.0, "_for_mean": _reaching(scaled[self.tables.sampled[chosen]].mean().to_numpy(), target)}
            scales["_for_all"] = _reaching(scaled.min().to_numpy(), target)
            rows.append(
                {"target": target, "family": family, "range": name, "cases": len(scaled), "beta_mean": mean}
                | {"beta_least": least, "below_target": below, **self._factors(name, chosen, scales)}
                | self._sampled(chosen)
            )
        return pd.DataFrame(rows, columns=None if rows else ["target"])

    def sensitivity(self, variability: Variability, target: float) -> pd.DataFrame:
        """How each case's least β changes, on the whole, with each change to the statistics."""
        rows = []
        for change, statistics in (("as given", variability), *alternatives(variability)):
            beta = self.indices(statistics).min(axis=1).dropna()
            rows.append(
                (change, *self._figures(beta, target), *(self._figures(beta, one)[2] for one in BELOW.values()))
            )
        table = pd.DataFrame(rows, columns=["change", "beta_mean", "beta_least", "below_target", *BELOW])
        return table.assign(cases=len(beta), **self._sampled(beta.index))


def _reaching(betas: Array, target: float) -> float:
    """The scale at which β, given at SCALES, falls to the target. It is NaN below them, and stops at the last."""
    if not (known := ~np.isnan(betas)).any():
        return np.nan
    falling = np.minimum.accumulate(betas[known])
    return float(np.exp(np.interp(-target, -falling, np.log(SCALES[known]), left=np.nan)))
