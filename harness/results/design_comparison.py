"""Methods on one yardstick: at design strength, on the cases and the rays that all of them cover."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from sidesway.design.engine.codes import RULES
from sidesway.design.engine.evaluation import Design
from sidesway.models.units import Array
from sidesway.reports.wording import cases_in_words, counted
from sidesway.results.comparator import least_of_rays, mean_of_rays
from sidesway.results.reliability.elasticities import Elasticities
from sidesway.results.reliability.index import Loading
from sidesway.results.reliability.strength import AsBuilt
from sidesway.results.reliability.variability import BELOW, Variability
from sidesway.results.tables import Tables


def factors_in_words(design: Design, rows: np.ndarray) -> str:
    """Its partial factors, or what its φ come to in these cases."""
    if partial := RULES.diagram[design.method.diagram].partial_factors:
        return ", ".join(f"γ{name[-1]} = {value:g}" for name, value in partial.items())
    spans = (
        dict.fromkeys(f"{end:.2f}" for end in (phi[rows].min(), phi[rows].max()))
        for phi in (design.phi_c, design.phi_b)
    )
    return "φc = {}, φb = {}".format(*(" to ".join(span) for span in spans))


@dataclass(frozen=True, eq=False)
class DesignComparison:
    """`designs` are at design strength, and the first is the one that loads are relative to."""

    tables: Tables
    designs: Sequence[Design]
    elasticities: Elasticities
    variability: Variability
    ignore_scope: bool

    @cached_property
    def _analysed(self) -> np.ndarray:
        return np.isin(self.tables.points.status, ["ok", "flagged"])

    @cached_property
    def _outside(self) -> list[np.ndarray]:
        return [self._analysed & (design.out_of_scope[:, 0] != "") for design in self.designs]

    @cached_property
    def _margins(self) -> Array:
        """By method, case and ray. A ray that any of the methods leaves out has none."""
        truth = self.tables.inelastic(self.designs[0].nine_points)
        margins = np.array([truth.margins(design) for design in self.designs])
        covered = ~np.any(self._outside, axis=0) | self.ignore_scope
        return np.where(covered[:, None] & ~np.isnan(margins).any(axis=0), margins, np.nan)

    @cached_property
    def _common(self) -> np.ndarray:
        return ~np.isnan(self._margins[0]).all(axis=1)

    @cached_property
    def _partly(self) -> np.ndarray:
        return self._common & np.any([np.isfinite(design.P_allowed[:, 0]) for design in self.designs], axis=0)

    @cached_property
    def _has_beta(self) -> bool:
        """A β of some of the cases alone would not be of the same sample as the margins beside it."""
        return bool(self.elasticities.analysed[self._common].all())

    def _by_case(self) -> Iterator[pd.DataFrame]:
        tables, truth = self.tables, self.tables.inelastic(self.designs[0].nine_points)
        built = AsBuilt.of(tables.case_list, truth, self.elasticities.by_variable, self.variability)
        known = (self.elasticities.known & self._has_beta)[:, None]
        for design, margins in zip(self.designs, self._margins, strict=True):
            beta = built.indices(np.where(known, margins, np.nan), Loading.of(self.variability, design.method.scope))
            yield tables.ids.assign(
                margin_least=least_of_rays(margins),
                margin_mean=mean_of_rays(margins),
                used=mean_of_rays(1 / margins),
                used_by_first=mean_of_rays(1 / self._margins[0]),
                beta=least_of_rays(beta),
                beta_axial=truth.least_by_range(beta)["axial"],
            )

    def _row(self, cases: pd.DataFrame, members: np.ndarray) -> dict[str, Any]:
        every, sample = cases[members & self._common], cases[members & self._common & self.tables.sampled]
        status, beta = self.tables.points.status[members], sample.beta.dropna()
        worst = every.loc[every.margin_least.idxmin()] if len(every) else {"section": "", "frame": ""}
        return {
            "cases": len(every),
            **({"sampled": len(sample)} if self.tables.stages else {}),
            "margin_least": every.margin_least.min(),
            "margin_mean": sample.margin_mean.mean(),
            "load": sample.used.mean() / sample.used_by_first.mean(),
            "beta_mean": beta.mean(),
            "beta_least": every.beta.min(),
            "beta_axial": sample.beta_axial.mean(),
            **{name: 100 * (beta < target).mean() for name, target in BELOW.items()},
            "left_out": int((members & self._analysed & ~self._common).sum()),
            "partly_judged": int((members & self._partly).sum()),
            **{name: int((status == name).sum()) for name in ("failed", "pending")},
            **{f"worst_{name}": worst[name] for name in ("section", "frame")},
        }

    def table(self) -> pd.DataFrame:
        """A row for each family and method, then for all families. Of a search, only the least are of all cases."""
        tables = self.tables
        families = tables.labels(max(self.designs, key=lambda design: design.apart.sum())).family.to_numpy()
        groups = {name: families == name for name in (sorted if tables.stages else list)(dict.fromkeys(families))}
        groups["all"] = np.ones(len(families), bool)
        by_method = list(zip(self.designs, self._by_case(), strict=True))
        return pd.DataFrame(
            {"family": family, "method": design.method.name, **self._row(cases, members)}
            for family, members in groups.items()
            for design, cases in by_method
        )

    def _about_cases(self) -> Iterator[str]:
        common, left_out = int(self._common.sum()), self._analysed & ~self._common
        counts = f"{left_out.sum():,} left out, and {self._partly.sum():,} judged only in part"
        yield f"Compared on {common:,} of {cases_in_words(len(self._common))}, with {counts}."
        by_reasons: dict[tuple[int, str], list[str]] = {}
        for design, outside in zip(self.designs, self._outside, strict=True):
            if outside.any():
                reasons = counted(pd.Series(design.out_of_scope[outside, 0]).value_counts().items())
                by_reasons.setdefault((outside.sum(), reasons), []).append(design.method.name)
        fate = "judged all the same, although" if self.ignore_scope else "left out for every method, being"
        for (count, reasons), names in by_reasons.items():
            yield f"{cases_in_words(count)} {fate} outside the scope of {' and '.join(names)}: {reasons}."
        if self._partly.any():
            yield (
                "A case is judged in part where a method limits second-order effects. Every method is then judged only "
                "at the loads within that limit."
            )
        if not self.tables.sampled.all():
            yield "The least margin and the least β are of all the search's cases. The rest is of its even sample."

    def _about_factors(self) -> Iterator[str]:
        first, factored = self.designs[0].method, self.variability.factored_load
        yield (
            "Factors: "
            + "; ".join(f"{d.method.name} has {factors_in_words(d, self._common)}" for d in self.designs)
            + "."
        )
        by_gain: dict[float, list[str]] = {}
        for method in (design.method for design in self.designs):
            by_gain.setdefault(factored(first.scope) / factored(method.scope), []).append(method.name)
        for gain, names in by_gain.items():
            if gain != 1:
                yield (
                    f"The load factors differ too for {' and '.join(names)}. With a live load of "
                    f"{self.variability.live_to_dead:g} times the dead load, multiply that load by {gain:.3f} to "
                    "compare unfactored loads. β already allows for this."
                )

    def notes(self, command: str) -> list[str]:
        """On what was left out, and the factors. `command` is the one that makes the analyses for β."""
        if not self._common.any():
            return [*self._about_cases(), "No case is left to compare. Choose methods whose scopes overlap."]
        notes = [*self._about_cases(), *self._about_factors()]
        if not self._has_beta:
            lacking = f"{(self._common & ~self.elasticities.analysed).sum():,} of the {self._common.sum():,} lack them"
            return [*notes, f"β needs further analyses of each case, and {lacking}. {command} makes them."]
        notes.append(f"β is by {self.variability.in_words()}.")
        notes += filter(None, dict.fromkeys(self.variability.borrowed_factors(d.method.scope) for d in self.designs))
        if failed := (self._common & ~self.elasticities.known).sum():
            notes.append(f"{cases_in_words(failed)} without a β, since one of the further analyses failed.")
        return notes
