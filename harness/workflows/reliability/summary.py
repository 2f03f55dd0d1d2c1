"""The reliability of columns that are designed exactly to a method's available strength."""

import contextlib
import warnings
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from sidesway.design.engine.catalogue import available
from sidesway.design.engine.evaluation import Design
from sidesway.design.engine.method_file import Methods
from sidesway.models.errors import InputError, InputWarning
from sidesway.reports import reliability_tables
from sidesway.reports.files import write_table
from sidesway.reports.names import IDS_ONLY, Names
from sidesway.results import binning
from sidesway.results.folder import Results, as_results
from sidesway.results.reliability.elasticities import FOLDER, Elasticities
from sidesway.results.reliability.variability import (
    BELOW,
    BUILT_IN,
    EFFECTS,
    VARIABLES,
    Variability,
    VariabilityLike,
    check_indices,
    is_outdated,
)
from sidesway.runner.batch import Execution
from sidesway.workflows.reliability.assessment import Assessment
from sidesway.workflows.reliability.for_report import Request, store_for_report


@dataclass(frozen=True, eq=False)
class Reliability:
    """β is the least on the rays of a range. Shares are in percent."""

    folder: Path
    target: float
    cases: pd.DataFrame
    """A row for each case and method, as in reliability.csv."""
    bins: pd.DataFrame
    reasons: pd.DataFrame
    """The cases outside a scope, by method, family and reason."""
    factors: pd.DataFrame
    """By method, family and range: β, the method's φ, and the φ that reaches the target on average and in all cases.

    A Eurocode method has the partial factors `gamma_a`, `gamma_c` and `gamma_s` in place of a φ. A factor of 1 means
    that the target is met without any reduction by it.
    """
    sensitivity: pd.DataFrame
    """Each case's least β under statistics that differ in one thing."""
    statistics: pd.DataFrame
    """The statistics that were used, with their sources."""
    targets: pd.DataFrame = field(default_factory=pd.DataFrame)
    """The same table as `factors`, for each of the targets 2.6, 3.0 and 3.5."""
    names: Names = field(default=IDS_ONLY, repr=False)

    def format(self, style: str = "text") -> str:
        """The tables as text, markdown or latex. As csv, it gives the bins alone."""
        tables = self.bins, self.reasons, self.factors, self.targets, self.sensitivity, self.statistics
        return reliability_tables.summary(*tables, self.target, style, self.names)

    def plot(self, ax: Any = None, family: str | None = None, method: str | None = None) -> Any:
        """One family and method, by default the first, as a heat map on matplotlib axes."""
        from sidesway.reports import style, suite_figures

        chosen = family or self.bins.family[0], method or self.bins.method[0]
        shading = suite_figures.index_shading(self.target)
        suite_figures.draw_bins(ax := ax or style.new_axes(), self.bins, self.reasons, self.names, *chosen, shading)
        return ax

    def __str__(self) -> str:
        return self.format()

    def _repr_html_(self) -> str:
        return self.format("html")


def _write(study: Reliability) -> None:
    folder = study.folder / FOLDER
    write_table(study.cases, study.folder / "reliability.csv")
    write_table(study.factors.assign(target=study.target), folder / "factors.csv")
    for name in ("targets", "sensitivity", "statistics"):
        write_table(getattr(study, name), folder / f"{name}.csv")
    # The user may have edited an earlier copy, perhaps into one that cannot be read.
    with contextlib.suppress(InputError):
        if not (template := folder / BUILT_IN.name).exists() or is_outdated(template):
            template.write_bytes(BUILT_IN.read_bytes())


def _statistics(variability: Variability, results: Results, scopes: Mapping[str, str]) -> pd.DataFrame:
    entries = {name: getattr(variability, name) for name in ("dead", "live", *EFFECTS, *VARIABLES, "bar_area")}
    rows = [
        (name, one.bias, one.cov, getattr(one, "distribution", "lognormal"), one.source)
        for name, one in entries.items()
    ]
    for model, kind in dict.fromkeys((case.section.model, case.section.type) for case in results._tables.case_list):
        error = variability.model_error(model, kind)
        rows.append((f"{model} model, {kind}", error.bias, error.own_cov, "lognormal", error.source))
        if bent := error.bending:
            rows.append((f"{model} model, {kind}, in bending", bent.bias, bent.own_cov, "lognormal", bent.source))
    for name, scope in scopes.items():
        words = f"over the nominal dead load, with a live load of {variability.live_to_dead:g} times that"
        words += f"; by the default load factors, since {scope!r} has none" * bool(variability.borrowed_factors(scope))
        rows.append((f"factored load, {name}", variability.factored_load(scope), np.nan, "", words))
    return pd.DataFrame(rows, columns=["variable", "bias", "cov", "distribution", "source"])


def _cases(one: Assessment, variability: Variability) -> pd.DataFrame:
    tables, design = one.tables, one.design
    return (
        tables.ids.assign(method=design.method.name)
        .join(one.indices(variability).add_prefix("beta_"))
        .assign(family=(labels := tables.labels(design)).family, rho_s=tables.cases.rho_s)
        .assign(lambda_oe=design.lambda_oe[:, 0], status=one.elasticities.status)
        .assign(outside_scope=design.out_of_scope[:, 0], note=one.elasticities.note)
        .join(labels.drop(columns="family"))
    )


def further_analyses(results: Results, wanted: np.ndarray, execution: Execution) -> Elasticities:
    """Make or resume the analyses that β needs, for the `wanted` cases of a folder."""
    tables = results._tables
    if thin := sum(not case.section.compact and case.section.model == "benchmark" for case in tables.case_list):
        message = f"{thin:,} cases have thin walls and the benchmark model has no local buckling"
        message += "; repeat the run with `--model refined`"
        warnings.warn(f"{results.folder}: {message}", InputWarning, stacklevel=3)
    return Elasticities.of(tables, wanted, results.folder / FOLDER, execution, results._run.keys)


def _designs(results: Results, request: Request) -> tuple[list[Design], np.ndarray]:
    """At available strength, and the analysed cases that any of them is to be judged on."""
    designs = [results._new_design(available(method), nine_points=False) for method in request.methods]
    covered = np.any([design.out_of_scope[:, 0] == "" for design in designs], axis=0)
    return designs, (covered | request.ignore_scope) & ~results._tables.inelastic().failed


def _joined(by_method: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    tables = [table.assign(method=name)[["method", *table]] for name, table in by_method.items()]
    # A method that covers no case has an empty table of factors, of which pandas would warn.
    return pd.concat([table for table in tables if len(table)] or tables, ignore_index=True)


def _study(
    results: Results, request: Request, designs: list[Design], elasticities: Elasticities, with_sensitivity: bool = True
) -> Reliability:
    methods, statistics, target, ignore_scope = request
    each = {design.method.name: Assessment(results._tables, design, elasticities, ignore_scope) for design in designs}
    cases = pd.concat([_cases(one, statistics) for one in each.values()], ignore_index=True)
    aims = dict.fromkeys([target, *BELOW.values()])
    by_target = _joined({name: one.factors(statistics, aims) for name, one in each.items()})
    sensitivity = pd.DataFrame()
    if with_sensitivity:
        sensitivity = _joined({name: one.sensitivity(statistics, target) for name, one in each.items()})
    factors = by_target[by_target.target == target].drop(columns="target").reset_index(drop=True)
    targets = by_target[by_target.target.isin(BELOW.values())].reset_index(drop=True)
    bins, reasons = binning.least_by_bin(cases, "beta", binning.EDGES, ignore_scope)
    used = _statistics(statistics, results, {method.name: method.scope for method in methods})
    names = results._names(design.method for design in designs)
    return Reliability(results.folder, target, cases, bins, reasons, factors, sensitivity, used, targets, names)


def reliability(
    results: Results | str | Path,
    *,
    methods: Methods = (),
    variability: VariabilityLike = None,
    target: float = 2.6,
    ignore_scope: bool | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    timeout: float | None = None,
    progress: bool = False,
) -> Reliability:
    """Write DIR/reliability.csv. Each method is taken at its available strength.

    `variability` is a file, or a dict shaped like one, that replaces some or all of the built-in statistics.
    Without it, DIR/reliability/variability.toml does so if it has been edited.
    The extra analyses are stored in DIR/reliability, and serve for any method, statistics and target.
    """
    check_indices(target=target)
    results = as_results(results)
    statistics, chosen = results._statistics(variability), results._methods(methods, at_design_strength=True)
    request = Request(chosen, statistics, target, results._ignores(ignore_scope))
    execution = Execution(results._solver, jobs, scheduler, timeout, progress)
    designs, wanted = _designs(results, request)
    if not wanted.any():
        verdicts = results.verdict([design.method for design in designs])
        causes = " ".join(f"{name}: {' '.join(lines)}" for name, lines in verdicts.items())
        raise InputError(f"{results.folder}: has no analysed case in a method's scope. {causes}")
    study = _study(results, request, designs, further_analyses(results, wanted, execution))
    _write(study)
    store_for_report(results, request, methods, variability)
    return study


def repeated(results: Results, request: Request) -> Reliability:
    """From the stored analyses alone, and without the table of sensitivity. This needs no OpenSees."""
    designs, wanted = _designs(results, request)
    elasticities = Elasticities.stored(results._tables, results._run.keys, results.folder / FOLDER)
    if not wanted.any() or (wanted & ~elasticities.analysed).any():
        advice = results._command("reliability", *["--ignore-scope"] * request.ignore_scope)
        raise InputError(f"{results.folder / FOLDER}: is of other cases than these; repeat {advice}")
    return _study(results, request, designs, elasticities, with_sensitivity=False)
