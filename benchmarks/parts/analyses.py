"""The runs, samples and searches that the findings rest on. Each is made once, and kept in its own folder."""

import hashlib
import json
import tomllib
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

import sidesway
from sidesway.cases.spaces.space import SPACES
from sidesway.cases.suite import BUILT_IN, read_suite
from sidesway.design.aisc2022 import is_high_strength
from sidesway.design.engine.catalogue import METHODS, available, available_form
from sidesway.design.engine.evaluation import Design
from sidesway.design.engine.titles import title
from sidesway.design.mechanics.columns import Columns
from sidesway.inelastic.version import MODEL_VERSION
from sidesway.models.units import UNIT_SYSTEMS
from sidesway.reports import wording
from sidesway.results.reliability.elasticities import FOLDER, Elasticities
from sidesway.results.reliability.index import Loading
from sidesway.results.reliability.strength import AsBuilt
from sidesway.results.reliability.variability import Variability, read_variability
from sidesway.runner.batch import Execution
from sidesway.workflows.reliability.summary import further_analyses

AISC, EUROCODE, ACI, RULE = "aisc2022-da", "en1994-2004-curves", "aci318-19", "uniform"
APPENDIX_2 = "RCFT-App2"
"""This family has rules of its own, and errors of another order, so the findings give its figures apart."""
SAMPLES = {"fit": (AISC, 0, 600), "fresh": (AISC, 100, 600), "common": (EUROCODE, 0, 400), "aci": (ACI, 0, 200)}
"""For each even sample, the method from whose practical space it is drawn, its seed and its size."""
PROBES = {
    "aisc": (AISC, f"{AISC}-h1", "aisc2022-el", RULE, "proposed"),
    "quick": ("aisc2010-da", "aisc2016-da", "aisc2016-el", "aci318-11"),
    "eurocode": ("en1994-2004", EUROCODE, "en1994-2004-k2"),
    "rc": (ACI, f"{ACI}-simple", f"{ACI}-by-load"),
    "biaxial": (AISC, "en1994-2004"),
    "long-term": (RULE, "en1994-2004"),
}
"""The suites on a few of whose cases each method is tried, to notice a change in what it permits."""


def _permitted() -> list[str]:
    figures = []
    for name, methods in PROBES.items():
        suite = read_suite(name)
        frames = list(suite.frames)
        cases = [suite.case(section, frames[7 * at % len(frames)]) for at, section in enumerate(suite.sections)]
        columns = Columns(cases[:: max(len(cases) // 12, 1)])
        for method in (METHODS[name] for name in methods):
            curves = (Design(columns, form).curve for form in (method, available_form(method)) if form)
            figures += [f"{np.nansum(curve):.6g}" for curve in curves]
    return figures


def current_basis() -> str:
    """A digest that changes with the model, the methods, the statistics, the suites or the spaces."""
    files = {name: tomllib.loads(path.read_text("utf-8")) for name, path in (BUILT_IN | SPACES).items()}
    inputs = {name: data | {"description": ""} for name, data in files.items()}
    facts = [MODEL_VERSION, _permitted(), read_variability().model_dump(), inputs]
    return hashlib.sha256(json.dumps(facts, sort_keys=True).encode()).hexdigest()[:16]


def named(method: str) -> str:
    return f"{title(METHODS[method])} (`{method}`)"


def column_in_words(results: sidesway.Results, section: str) -> str:
    """Of a search, in which each section has one case."""
    case, units = (
        next(one for one in results._tables.case_list if one.section.id == section),
        UNIT_SYSTEMS[results.units],
    )
    steel = case.section.Fy or case.section.Fyr
    Fy, fc = (f"{wording.number(stress / units.stress, 3)} {units.stress_name}" for stress in (steel, case.section.fc))
    return f"{wording.case_in_brief(case, units)}; {case.section.rho_s:.0%} steel of {Fy}, and concrete of {fc}"


def scores(errors: pd.DataFrame, *by: str) -> pd.DataFrame:
    """The share unsafe by over 5%, the worst error and the waste of each group of exported errors, in percent."""
    judged = errors[errors.outside_scope == ""].assign(unsafe=lambda rows: -100 * rows.eps_min)
    judged = judged.assign(over_5=100.0 * (judged.unsafe > 5), wasted=100 * judged.eps_conservative)
    if (faulty := (judged.status != "ok").sum()) > 0:
        raise SystemExit(f"{faulty} cases failed or were flagged, but the pages say that none of a suite's did")
    measures = {"over_5": ("over_5", "mean"), "worst": ("unsafe", "max"), "wasted": ("wasted", "mean")}
    groups = judged.groupby(list(by), sort=False)
    return groups.agg(cases=("unsafe", "size"), partly=("partly_judged", "sum"), **measures).reset_index()


SCORES = {
    "over_5": ("Cases unsafe by over 5% (%)", ".1f"),
    "worst": ("Unsafe at worst (%)", ".1f"),
    "wasted": ("Strength wasted (%)", ".1f"),
}


@dataclass
class Analyses:
    folder: Path
    scale: float = 1.0
    tests: tuple[str, ...] = ()
    _made: dict[str, sidesway.Results] = field(default_factory=dict)

    @cached_property
    def basis(self) -> str:
        return current_basis() + f" at a scale of {self.scale:g}" * (self.scale != 1)

    def suite(self, name: str, model: str = "benchmark", **selection: Any) -> sidesway.Results:
        out = self.folder / (name if model == "benchmark" else f"{name}-{model}")
        return sidesway.run(name, model=model, out=out, **selection)

    def search(self, name: str, method: str, budget: int, **settings: Any) -> sidesway.Results:
        """Even resuming a search takes minutes, so one that ended on the same basis is only opened."""
        if name not in self._made:
            settings["budget"] = max(round(self.scale * budget), 1)
            stamp, wanted = self.folder / name / "basis.txt", f"{self.basis} {method} {sorted(settings.items())}"
            if not stamp.exists() or stamp.read_text("utf-8") != wanted:
                sidesway.search(method, out=self.folder / name, **settings)
                stamp.write_text(wanted, "utf-8")
            self._made[name] = sidesway.load(self.folder / name)
        return self._made[name]

    def sample(self, name: str) -> sidesway.Results:
        """One of SAMPLES under the refined model, with the further analyses that β needs."""
        method, seed, size = SAMPLES[name]
        known, found = name in self._made, self.search(name, method, size, seed=seed, model="refined", sample_only=True)
        if not known:
            outside = Design(found._tables.columns, METHODS[ACI if name == "aci" else AISC]).out_of_scope[:, 0] != ""
            further_analyses(found, ~outside & ~found._tables.inelastic().failed, Execution())
        return found

    def least_reliable(self, method: str, space: str = "practical") -> sidesway.Results:
        # The fit of `uniform` has seen the columns of other seeds, and never those of this one.
        settings = {"space": space, "seed": 201 if method == RULE else 200, "model": "refined", "reliability": True}
        return self.search(f"least-{method}-{space}", method, 400, **settings)


def without_appendix_2(results: sidesway.Results) -> sidesway.Results:
    plan, run = results._plan, results._run
    rows = [row for row, case in enumerate(plan.cases) if not is_high_strength(case.section)]
    cases, keys = [plan.cases[row] for row in rows], [run.keys[row] for row in rows]
    return sidesway.Results(results.folder, replace(plan, cases=cases), replace(run, keys=keys))


def confirmed(results: sidesway.Results) -> pd.DataFrame:
    """The worst column of each family that a search confirmed, with the family and the column in words."""
    worst, names = pd.read_csv(results.folder / "worst.csv"), results._names(results._methods(()))
    # A search that could confirm nothing has none of these columns.
    figures = ["eps_min", "eps_benchmark", "eps_refined", "beta_least"]
    worst = worst.reindex(columns=worst.columns.union(figures)).astype(dict.fromkeys(figures, float))
    kinds = [wording.capital(names.families[family]) for family in worst.family]
    words = [column_in_words(results, section) for section in worst.section]
    return worst.assign(kind=kinds, words=words, apart=worst.family == APPENDIX_2)


class Judge:
    """The margins and β of any rule at design strength, on those cases of a sample that are not under Appendix 2."""

    def __init__(self, results: sidesway.Results) -> None:
        tables = results._tables
        self.slopes = Elasticities.stored(tables, results._run.keys, results.folder / FOLDER)
        code = Design(tables.columns, METHODS[AISC])
        self.rows = np.flatnonzero(self.slopes.known & ~code.apart[:, 0]).tolist()
        self.whole, self.tables = tables, tables.take(self.rows)
        self.truth = self.tables.inelastic()
        self.built = self._as_built(read_variability())

    def _as_built(self, statistics: Variability) -> AsBuilt:
        whole = self.whole
        return AsBuilt.of(whole.case_list, whole.inelastic(), self.slopes.by_variable, statistics).take(self.rows)

    def margins(self, method: sidesway.Method | str) -> np.ndarray:
        return self.truth.margins(Design(self.tables.columns, available(METHODS.get(method, method))))

    def indices(
        self, margins: np.ndarray, statistics: Variability | None = None, scope: str = "aisc2022"
    ) -> np.ndarray:
        """β on every ray. `scope` is that of the code whose load factors apply."""
        built = self._as_built(statistics) if statistics else self.built
        return built.indices(margins, Loading.of(statistics or read_variability(), scope))

    def least_indices(self, method: str) -> np.ndarray:
        return np.nanmin(self.indices(self.margins(method), scope=METHODS[method].scope), axis=1)
