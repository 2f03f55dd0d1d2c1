"""Searching a space for the columns in which a method is least safe."""

import contextlib
import hashlib
import json
import logging
import warnings
from collections import Counter
from collections.abc import Iterator
from numbers import Integral
from pathlib import Path
from typing import Any

import pandas as pd
from threadpoolctl import threadpool_limits

from sidesway.cases.spaces.space import EXTENTS, Space, SpaceLike, read_space
from sidesway.cases.suite import MAX_CASES
from sidesway.design.engine.codes import RULES
from sidesway.design.engine.method import Method
from sidesway.design.engine.method_file import MethodLike, method_files, resolve_methods
from sidesway.design.engine.plane import FaultyRule
from sidesway.models.errors import InputError, InputWarning, look_up, typed
from sidesway.models.laws import MODELS
from sidesway.models.units import UNIT_SYSTEMS, UnitSystem
from sidesway.reports import wording
from sidesway.reports.files import file_stem
from sidesway.results.plan import Plan
from sidesway.results.reliability.elasticities import FOLDER
from sidesway.results.reliability.variability import BUILT_IN, VariabilityLike, chosen_variability
from sidesway.results.tables import GUIDED, SAMPLE
from sidesway.runner.batch import Bench, Execution, open_bench, work_through
from sidesway.runner.store import Run
from sidesway.workflows.search.confirm import SOLVER as CONFIRMING_SOLVER
from sidesway.workflows.search.confirm import Confirmation
from sidesway.workflows.search.drawing import Drawn
from sidesway.workflows.search.findings import Findings, Search
from sidesway.workflows.search.measures import LowIndex, UnsafeError
from sidesway.workflows.search.rounds import Course, curve_task
from sidesway.workflows.search.sample import usable_regions
from sidesway.workflows.search.suite_files import refuse_to_overwrite, write_suite
from sidesway.workflows.search.where import COLUMNS, Conditions

SOLVER = "adaptive"
USUAL_BUDGET = 1200


def space_for(method: Method, space: SpaceLike) -> Space:
    if not isinstance(space, str) or space.lower() not in EXTENTS:
        return read_space(space)
    name = f"{RULES.spaces.get(method.scope, 'aisc')}-{space.lower()}"
    if method.scope not in RULES.spaces:
        note = "note: the scope %r of %r has no space of its own, so the search takes %s; `--space` chooses another"
        logging.getLogger("sidesway").warning(note, method.scope, method.name, name)
    return read_space(name)


def check_settings(budget: Any, seed: Any) -> None:
    rules = {
        f"budget: must be a number of cases from 1 to {MAX_CASES:,}, not {budget!r}": (budget, 1, MAX_CASES),
        f"seed: must be a whole number from 0 up, not {seed!r}": (seed, 0, float("inf")),
    }
    if problems := [
        text for text, (n, low, high) in rules.items() if not (isinstance(n, Integral) and low <= int(n) <= high)
    ]:
        raise InputError(*problems)


def _identity(method: Method, space: Space, seed: int, model: str, *more: Any) -> str | None:
    """The settings that decide which cases a search takes. A method that holds a Python function has none."""
    tables = [(t.name, t.type, t.reader.notation.system, repr(t.fields)) for t in (*space.sections, *space.frames)]
    text = json.dumps([method.as_data(), tables, seed, model, *filter(None, more)])
    return hashlib.sha256(text.encode()).hexdigest()[:32] if method.as_data() else None


def _earlier_trail(bench: Bench, identity: str | None, budget: int) -> tuple[list[Any], list[Any]]:
    """With its errors. A search is guided by its analyses, so one whose cases have other keys today does not count."""
    same = [
        run
        for run in bench.store.runs("benchmark")
        if identity
        and run.inputs.get("search", {}).get("identity") == identity
        and run.keys == bench.keys(curve_task(case, SOLVER) for case in Plan.from_data(run.inputs).cases)
    ]
    if (most := max((len(run.keys) for run in same), default=0)) > budget:
        message = (
            f"{bench.folder}: holds {most:,} cases of this search, and a budget of {budget:,} leaves out the later "
            f"ones, which may be worse. {typed('--budget', str(most))} brings them back"
        )
        warnings.warn(message, InputWarning, stacklevel=3)
    records: list[dict[str, Any]] = [run.inputs["search"] for run in same]
    longest = max(records, key=lambda about: len(about["trail"]), default={})
    return longest.get("trail", []), longest.get("errors", [])


@contextlib.contextmanager
def describing_faults(units: UnitSystem) -> Iterator[None]:
    """A drawn column's id tells the user nothing."""
    try:
        yield
    except FaultyRule as fault:
        cause = str(fault).replace(f"{fault.case.section.id}:{fault.case.frame.id}", "a column of the space")
        advice = "Guard the formula with min, max or where, or narrow the space. Any analyses so far are kept."
        raise InputError(f"{cause}. That column has {wording.dimensions(fault.case, units)}. {advice}") from None


def search(
    method: MethodLike,
    *,
    space: SpaceLike = "practical",
    budget: int = USUAL_BUDGET,
    seed: int = 0,
    model: str | None = None,
    out: str | Path | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    timeout: float | None = None,
    progress: bool = False,
    reliability: bool = False,
    variability: VariabilityLike = None,
    sample_only: bool = False,
) -> Search:
    """Find the worst column of each family, the share of unsafe columns, and the conditions in which they lie.

    `space` is `practical` or `whole` for the method's own, the name of a built-in one, a TOML file, or a dict shaped
    like such a file. `budget` is the number of cases in the even sample and the guided search together. Repeating the
    call resumes it, and a larger budget continues it.

    With `reliability`, the worst column is the one with the least β at design strength, by the statistics that
    `variability` gives or the built-in ones. With `sample_only`, every case is of the even sample. Neither gives
    conditions.
    """
    execution = Execution(SOLVER, jobs, scheduler, timeout, progress)
    check_settings(budget, seed)
    (rule,), files = resolve_methods([method], at_design_strength=reliability), method_files([method])
    budget, seed = int(budget), int(seed)
    loaded = space_for(rule, space)
    model = look_up("model", model or loaded.model or "benchmark", dict(zip(MODELS, MODELS, strict=True)))
    if variability is not None and not reliability:
        raise InputError("variability: bears only on a search for the least β; add `--reliability`")
    marks = {model: model != "benchmark", "beta": reliability, "sample": sample_only, f"seed{seed}": seed > 0}
    name = "-".join(["search", rule.name, loaded.name, *(mark for mark, applies in marks.items() if applies)])
    folder = Path("results", file_stem(name)) if out is None else Path(out)
    refuse_to_overwrite(folder, method, space)
    statistics = chosen_variability(variability, folder / FOLDER / BUILT_IN.name) if reliability else None
    measure = LowIndex(rule, statistics) if statistics else UnsafeError(rule)
    with describing_faults(units := UNIT_SYSTEMS[loaded.units]):
        course = Course(usable_regions(loaded, rule, model), measure, seed, sample_only)
    about: dict[str, Any] = {
        "identity": _identity(rule, loaded, seed, model, statistics and statistics.model_dump(), sample_only),
        "method": rule.name,
        "seed": seed,
        "budget": budget,
        **{name: True for name, given in (("reliability", reliability), ("sample_only", sample_only)) if given},
    }
    keys: list[str] = []

    # One thread keeps the fits the same on every run, and leaves the cores to the workers.
    with threadpool_limits(1), describing_faults(units), open_bench(folder, execution) as bench:

        def record(**more: Any) -> tuple[Plan, Run]:
            steps = course.steps[:budget]
            cases, stages = [step.drawn.case for step in steps], {s.drawn.case.section.id: s.stage for s in steps}
            keys.extend(bench.keys(curve_task(case, SOLVER) for case in cases[len(keys) :]))
            plan = Plan(
                loaded.source,
                "",
                cases,
                [rule],
                files,
                loaded.units,
                stages,
                {**about, "trail": course.trail(), "errors": course.errors(), **more},
            )
            return plan, bench.record("benchmark", list(keys), plan.to_data(folder), grows=True)

        course.retrace(*_earlier_trail(bench, about["identity"], budget))
        retraced = [curve_task(step.drawn.case, SOLVER) for step in course.steps[:budget]]
        stored = len(retraced) - len(bench.waiting(retraced))
        work_through(course.analysed(bench, budget, SOLVER, record), budget, stored, progress, "Searching")
        if not (steps := course.steps[:budget]):
            raise InputError(f"{loaded.source}: too few of its draws give a column to search it; narrow its ranges")
        for stage in (SAMPLE, GUIDED):
            write_suite(folder, stage, [step.drawn for step in steps if step.stage == stage], loaded, rule)
        confirmation, where, fresh = (
            Confirmation(bench, measure, SOLVER, progress),
            pd.DataFrame(columns=COLUMNS),
            list[Drawn](),
        )
        if not (reliability or sample_only):
            conditions = Conditions(bench, course, steps, SOLVER, units)
            where, fresh = conditions.checked(progress, confirmation.likely_tasks(steps), CONFIRMING_SOLVER)
        worst, chosen = confirmation.worst(steps)
        if isinstance(measure, LowIndex) and chosen:
            worst = confirmation.indices(measure, worst, chosen, execution)
        write_suite(folder, "worst", [step.drawn for step in chosen], loaded, rule)
        write_suite(folder, "checks", fresh, loaded, rule)
        refused = sum((Counter(step.refused) for step in steps), Counter[str]())
        findings = Findings.of(worst, where, refused, chosen, loaded.units)
        found = Search(folder, *record(findings=findings.to_data()))
        found._write_tables()
    return found
