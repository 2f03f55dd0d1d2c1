"""Fitting a rule's coefficients to a results folder."""

import logging
import math
import time
import warnings
from collections.abc import Callable, Sequence
from dataclasses import replace
from numbers import Integral
from pathlib import Path

import numpy as np

from sidesway.cases.spaces.space import SpaceLike
from sidesway.cases.suite import IN_MEMORY, as_list, matching
from sidesway.design.engine.catalogue import IN_FORCE, METHODS, available
from sidesway.design.engine.codes import RULES
from sidesway.design.engine.evaluation import Design
from sidesway.design.engine.method import Method
from sidesway.design.engine.method_file import MethodLike
from sidesway.models.errors import InputError, InputWarning
from sidesway.reports.wording import cases_in_words
from sidesway.results.folder import Results, as_results
from sidesway.results.reliability.elasticities import FOLDER
from sidesway.results.reliability.strength import AsBuilt
from sidesway.results.reliability.variability import VariabilityLike, check_indices
from sidesway.runner.batch import Execution
from sidesway.workflows.calibrate.calibration import Calibration, IndexCalibration
from sidesway.workflows.calibrate.coefficients import unknowns
from sidesway.workflows.calibrate.fitting import fitted_fields
from sidesway.workflows.calibrate.further_searches import FurtherSearches
from sidesway.workflows.calibrate.objectives import POINTS, ByError, ByIndex, Goal, Objective
from sidesway.workflows.reliability.summary import further_analyses
from sidesway.workflows.search.search import SOLVER, check_settings, space_for

USUAL_LIMIT, USUAL_BUDGET = 5.0, 400


def _goal(
    limit: float, share: float, worst: float | None, target: float | None, least: float | None, axial_mean: float | None
) -> Goal:
    check_indices(target=target, least=least, axial_mean=axial_mean)
    if target is None:
        return Goal(limit, share, math.inf if worst is None else worst)
    return Goal(
        -POINTS * target, share, *(math.inf if beta is None else -POINTS * beta for beta in (least, axial_mean))
    )


def _usable(results: Results, start: Design, section: Sequence[str]) -> np.ndarray:
    stored, problems = results._tables, list[str]()
    chosen = matching("section", section, stored.ids.section.unique(), problems)
    usable = stored.ids.section.isin(chosen).to_numpy() & ~stored.inelastic().failed & (start.out_of_scope[:, 0] == "")
    if problems or not (usable & stored.sampled).any():
        raise InputError(*problems or [f"{results.folder}: has no analysed case in the scope of {start.method.name!r}"])
    return usable


def _by_index(
    results: Results, start: Method, usable: np.ndarray, variability: VariabilityLike, execution: Execution
) -> ByIndex:
    stored, statistics = results._tables, results._statistics(variability)
    slopes = further_analyses(results, usable & stored.sampled, execution)
    if failed := int((usable & stored.sampled & ~slopes.known).sum()):
        message = f"calibrate: {cases_in_words(failed)} left out of the fit, since an analysis for β failed"
        warnings.warn(message, InputWarning, stacklevel=3)
    if not (rows := np.flatnonzero(usable & slopes.known).tolist()):
        raise InputError(f"{results.folder}: has no case with a β to fit to")
    sample, built = stored.take(rows), AsBuilt.of(stored.case_list, stored.inelastic(), slopes.by_variable, statistics)
    codes = (METHODS[name] for name in IN_FORCE)
    reference = next((code for code in codes if (Design(sample.columns, code).out_of_scope == "").all()), start)
    known, folder = np.ones(len(rows), bool), results.folder / FOLDER
    cases = ByIndex(sample, built.take(rows), known, reference, statistics, folder, execution, {})
    guided = np.flatnonzero(usable & ~stored.sampled).tolist()
    return cases.joined(stored.take(guided)) if guided else cases


def _further(
    results: Results, start: Method, rounds: int, space: SpaceLike | None, budget: int, execution: Execution
) -> FurtherSearches:
    """The searches take the folder's own space by default, if the folder holds one search alone."""
    model, own = results.provenance["model"], results._plan.suite if results._plan.search else "practical"
    if "," in model:
        raise InputError(f"rounds: needs cases of one material model, but {results.folder} has {model}")
    if space is None and own == str(IN_MEMORY):
        raise InputError(
            f"space: {results.folder} was searched in a space that is not a file, so give that space again"
        )
    loaded = space_for(start, own if space is None else space)
    return FurtherSearches(rounds, loaded, model, budget, results.folder, replace(execution, solver=SOLVER))


def _stages_told(shown: bool) -> Callable[[str], None]:
    """A line for each stage. A bar would not do, since the analyses within a fit have bars of their own."""
    started = time.monotonic()

    def say(stage: str) -> None:
        if shown:
            logging.getLogger("sidesway").warning("%s (%.0f s so far).", stage, time.monotonic() - started)

    return say


def calibrate(
    results: Results | str | Path,
    fit: str | Sequence[str] = (),
    *,
    method: MethodLike = "aisc2016-da",
    limit: float = USUAL_LIMIT,
    share: float = 95.0,
    worst: float | None = None,
    holdout: float | None = None,
    section: str | Sequence[str] = (),
    seed: int = 0,
    nine_points: bool | None = None,
    target: float | None = None,
    least: float | None = None,
    axial_mean: float | None = None,
    variability: VariabilityLike = None,
    rounds: int = 0,
    space: SpaceLike | None = None,
    budget: int = USUAL_BUDGET,
    jobs: int | None = None,
    progress: bool = False,
) -> Calibration:
    """Fit some of `method`'s named coefficients, or of C1, C3, tau_b, notional_load, phi_c, phi_b and reduction.

    At least `share` percent of the fitted cases must be unconservative by no more than `limit` percent, and none by
    more than `worst`. With a `target`, the fit is at design strength and for the most load: that share must have a β
    of `target`, all of `least`, and their mean at high axial load must be `axial_mean`.

    With `rounds`, the fitted rule is searched in `space` with `budget` cases and fitted again, up to so many times,
    until a search finds nothing worse.

    `holdout` percent of the sections are kept out of the fit: by default 30, or none for named coefficients.
    `section` holds globs. `seed` deals the sections into folds, and does not affect the fit.
    """
    goal, results, names = _goal(limit, share, worst, target, least, axial_mean), as_results(results), as_list(fit)
    by_index, chords = target is not None, results._by_chords(nine_points)
    rules = {
        "limit: must be from 0 to 100 percent": 0 <= limit <= 100,
        "share: must be above 1 and at most 100 percent; write 95 for 95%": 1 < share <= 100,
        "least: must not be above the target" if by_index else "worst: must not be below the limit": goal.worst
        >= goal.limit,
        "holdout: must be 0, or from 1 to 90 percent": not holdout or 1 <= holdout <= 90,
        "seed: must not be negative": seed >= 0,
        "limit, worst and nine-points: are for a fit to the error ε, and cannot go with a target for β": not by_index
        or (limit, worst, chords) == (USUAL_LIMIT, None, False),
        "least, axial-mean and variability: are for a fit to β, so they need a target": by_index
        or all(one is None for one in (least, axial_mean, variability)),
        "rounds: must be a whole number from 0 up": isinstance(rounds, Integral) and rounds >= 0,
        f"rounds: needs {'least' if by_index else 'worst'}, since what a search finds counts only for that": not rounds
        or math.isfinite(goal.worst),
        "space: is for further searches, which need rounds": rounds or space is None,
        "budget: is for further searches, which need rounds": rounds or budget == USUAL_BUDGET,
    }
    if problems := [message for message, holds in rules.items() if not holds]:
        raise InputError(*problems)
    check_settings(budget, seed)
    (given,), execution = results._methods(method, by_index), Execution(results._solver, jobs, progress=progress)
    start = available(given) if by_index else given
    usable = _usable(results, results._new_design(start, chords), as_list(section))
    tables = results._tables.take(np.flatnonzero(usable).tolist())
    # A mistyped name should not wait for the analyses.
    unknowns(names, start, tables.columns, by_index)
    further = _further(results, start, rounds, space, budget, execution) if rounds else None
    cases: Objective = (
        _by_index(results, start, usable, variability, execution) if by_index else ByError(tables, chords)
    )
    if axial_mean is not None and math.isnan(cases.judge(start).mean_axial):
        raise InputError(f"axial-mean: {start.name!r} judges none of these cases at high axial load")
    fields, fitted = fitted_fields(cases, start, names, goal, holdout, seed, further, _stages_told(progress))
    if by_index and RULES.diagram[start.diagram].partial_factors:
        advice = "`sidesway reliability` gives those that reach a target"
        fields["doubts"] += (f"The partial factors of {given.name} are not fitted; {advice}.",)
    if isinstance(cases, ByIndex) and target is not None:
        more = {"axial_mean": axial_mean, "reference": cases.reference.name}
        found: Calibration = IndexCalibration(limit=target, share=share, worst=least, **fields, **more)  # type: ignore[arg-type]
    else:
        front = fields["front"]
        front.insert(3, "beyond_limit", 100 - front.pop("within_limit"))
        found = Calibration(limit=limit, share=share, worst=worst, **fields)
    sections = f"{fitted.section.nunique():,} of the run's sections ({', '.join(fitted.family.unique())})"
    sections = (
        sections.replace("of the run's sections", "sections of the run and its searches") if further else sections
    )
    basis = ", judged by the paper's nine points" * chords + f", under the {results.provenance['model']} model"
    description = " ".join([f"{start.name} refitted to {len(fitted):,} cases of {sections}{basis}.", *found._claims()])
    for caveat in found._caveats():
        warnings.warn(f"calibrate: {caveat}", InputWarning, stacklevel=2)
    return replace(found, method=found.method.replace(description=description))
