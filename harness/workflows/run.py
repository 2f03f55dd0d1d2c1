"""Running a suite, or one case of it."""

import tempfile
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, TypeVar

from sidesway.cases.suite import IN_MEMORY, EntryLike, Suite, SuiteLike, as_list, read_suite
from sidesway.design.engine.catalogue import DEFAULT_METHODS
from sidesway.design.engine.method import Method
from sidesway.design.engine.method_file import Methods, listed, method_files, resolve_methods
from sidesway.inelastic.curve import eccentric_column, interaction_curve
from sidesway.inelastic.later_peaks import later_peaks, traced_curve
from sidesway.inelastic.points import POINTS
from sidesway.models.errors import InputError
from sidesway.models.frames import Case
from sidesway.reports.files import file_stem
from sidesway.results.case_result import CaseResult
from sidesway.results.folder import Results
from sidesway.results.plan import Plan
from sidesway.runner.batch import Execution, run_batch
from sidesway.runner.store import open_store
from sidesway.runner.tasks import Task

T = TypeVar("T")
Globs = str | Sequence[str]


def _name(source: Any) -> str:
    return "" if source is None else str(source if isinstance(source, str | Path) else IN_MEMORY)


def _checked_input(
    read: Callable[[], Suite],
    methods: Methods,
    model: str | None,
    select: Callable[[Suite], list[Case]],
    suite_file: str,
    sections_file: str,
) -> tuple[str, Plan]:
    """The suite's name and what to run, or one error that lists every fault."""
    problems: list[str] = []

    def attempt(step: Callable[[], T]) -> T | None:
        try:
            return step()
        except InputError as error:
            problems.extend(error.problems)
            return None

    loaded = attempt(lambda: read().with_model(model))
    cases = attempt(lambda: select(loaded)) if loaded else None
    chosen: list[Method] | None = attempt(
        lambda: resolve_methods(methods or (loaded and loaded.methods) or DEFAULT_METHODS)
    )
    if loaded is None or cases is None or chosen is None:
        raise InputError(*problems)
    loaded.announce(cases)
    files = method_files([*loaded.methods, *listed(methods)])
    name = loaded.name if model in (None, "benchmark") else f"{loaded.name}-{model}"
    return name, Plan(suite_file, sections_file, cases, chosen, files, loaded.units)


def _analyse(plan: Plan, folder: Path, execution: Execution, **view: bool) -> Results:
    tasks = [
        Task(f"{case.section.id}:{case.frame.id}", interaction_curve, (case, execution.solver), POINTS)
        for case in plan.cases
    ]
    return Results(folder, plan, run_batch("benchmark", tasks, plan.to_data(folder), folder, execution), **view)


def run(
    suite: SuiteLike = "paper",
    *,
    section: Globs = (),
    frame: Globs = (),
    case: Globs = (),
    sections: Any = None,
    methods: Methods = (),
    out: str | Path | None = None,
    solver: str = "adaptive",
    model: str | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    timeout: float | None = None,
    progress: bool = False,
    nine_points: bool = False,
    ignore_scope: bool = False,
) -> Results:
    """Analyse a suite into the folder `out`, by default results/NAME. Cases that it already holds are reused.

    `suite` may also be a dict shaped like a suite file, or a DataFrame of sections to put in the paper's frames.
    `section` and `frame` are globs, `case` is SECTION:FRAME, and `sections` is a table or DataFrame that replaces the
    suite's sections. `timeout` is the seconds that one case may take. `nine_points` measures ε by the
    paper's chords. `model` replaces the suite's material laws.
    """
    execution = Execution(solver, jobs, scheduler, timeout, progress)
    selection = as_list(section), as_list(frame), as_list(case)
    name, plan = _checked_input(
        lambda: read_suite(suite, sections, resolve_methods),
        methods,
        model,
        lambda loaded: loaded.select(*selection),
        _name(suite),
        _name(sections),
    )
    return _analyse(
        plan,
        Path("results", file_stem(name)) if out is None else Path(out),
        execution,
        nine_points=nine_points,
        ignore_scope=ignore_scope,
    )


def trace(
    section: EntryLike,
    frame: EntryLike,
    *,
    suite: SuiteLike = "paper",
    sections: Any = None,
    methods: Methods = (),
    solver: str = "fine",
    model: str | None = None,
    nine_points: bool = False,
    units: str | None = None,
) -> CaseResult:
    """Analyse one case, by default in small steps for smooth traces. It needs no earlier run and stores nothing.

    The section and the frame are each an id in the suite, or a dict shaped like an entry of a suite file. `units`
    is for the numbers in such a dict that have none, and for the figures. Each path is followed past its limit point,
    to find `later_peaks` that are over 2% higher. A plane case is also analysed about its other axis, to decide
    `braced_sideways`.
    """
    execution = Execution(solver, jobs=1)

    def read() -> Suite:
        return read_suite(suite, sections, resolve_methods).narrowed(section, frame, units)

    _, plan = _checked_input(read, methods, model, Suite.select, _name(suite), _name(sections))
    (case,) = plan.cases
    label = f"{case.section.id}:{case.frame.id}"
    tasks = [Task(label, function, (case, solver), POINTS) for function in (traced_curve, later_peaks)]
    # The curve is found again by the default solver, so that any difference from `run` can be told.
    tasks.append(tasks[0] if solver == "adaptive" else Task(label, interaction_curve, (case, "adaptive"), POINTS))
    if case.frame.angle is None and not case.section.axisless:
        tasks.append(Task(label, eccentric_column, (case.crosswise, 0.0, solver), 1))
    with tempfile.TemporaryDirectory() as name:
        run = run_batch("benchmark", tasks, plan.to_data(folder := Path(name)), folder, execution)
        with open_store(folder) as store:
            own, beyond, usual, *other_axis = store.points(run.keys)
        results = Results(folder, plan, replace(run, keys=run.keys[:1]), nine_points=nine_points)
        found = results._case(case.section.id, case.frame.id, beyond=beyond)
    found._cross_check(own, usual, other_axis[0][0] if other_axis else None)
    return found
