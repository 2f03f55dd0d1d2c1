"""Running tasks into a results folder: locked against a second run, stored as each ends, resumed when repeated."""

import contextlib
import importlib.metadata
import os
import platform
from collections.abc import Generator, Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

import filelock
from rich import progress as bars
from rich.console import Console

from sidesway.inelastic.solvers import SOLVERS
from sidesway.models.errors import InputError, SideswayError, look_up
from sidesway.runner import executors
from sidesway.runner.own_code import ALL_SOURCES
from sidesway.runner.store import FORMAT_VERSION, Run, Store, now, open_store
from sidesway.runner.tasks import Fingerprint, Outcome, Task

LOG_NAME = "opensees.log"
DEFAULT_TIMEOUTS = {"adaptive": 120.0, "fine": 600.0, "reference": 3600.0}
LONG_ENOUGH_TO_LOG = (10, 50)
"""Tasks, in a whole run and in a named part of one."""
T = TypeVar("T")


@dataclass(frozen=True)
class Execution:
    """How to run. Only `solver` affects the numbers."""

    solver: str = "adaptive"
    jobs: int | None = None
    scheduler: str | None = None
    timeout: float | None = None
    progress: bool = False

    def __post_init__(self) -> None:
        look_up("solver", self.solver, SOLVERS)
        if self.jobs is not None and self.jobs < 1:
            raise InputError(f"jobs: must be at least 1, not {self.jobs}")
        if self.timeout is not None and not 0 < self.timeout <= 1e6:
            raise InputError(f"timeout: must be between 0 and 1,000,000 s, not {self.timeout:g}")


def _provenance(fingerprint: Fingerprint, execution: Execution) -> dict[str, Any]:
    return {
        "sidesway": importlib.metadata.version("sidesway"),
        "opensees": fingerprint.opensees,
        "analysis_code": f"model version {fingerprint.model_version}",
        "solver": execution.solver,
        "format": FORMAT_VERSION,
        "python": platform.python_version(),
        "numpy": importlib.metadata.version("numpy"),
        "platform": f"{platform.system()} {platform.machine()}, {os.cpu_count()} cores",
    }


@contextlib.contextmanager
def _exclusive(folder: Path) -> Iterator[None]:
    """The operating system releases the lock however the run ends."""
    lock = filelock.FileLock(folder / "run.lock")
    try:
        folder.mkdir(parents=True, exist_ok=True)
        lock.acquire(timeout=0)
    except filelock.Timeout:
        raise InputError(
            f"{folder}: is in use by another run; wait for that to end, or work in another folder"
        ) from None
    except OSError as error:
        raise InputError(f"{folder}: cannot be used as a results folder: {error.strerror}") from None
    try:
        yield
    finally:
        lock.release()


def with_progress(
    items: Iterable[T], total: int, stored: int, shown: bool, doing: str = ""
) -> Generator[T, None, None]:
    """A bar with the time remaining on a terminal, and a line every tenth of the way in a log.

    `doing` names one of several parts of a command.
    """
    console = Console(stderr=True, quiet=not shown, markup=False, highlight=False)
    if stored:
        console.print(f"{stored:,} of {total:,} are already stored.")
    columns = bars.BarColumn(), bars.MofNCompleteColumn(), bars.TimeElapsedColumn(), bars.TimeRemainingColumn()
    hidden = not (shown and console.is_terminal)
    if hidden and doing:
        console.print(f"{doing}.")
    least = LONG_ENOUGH_TO_LOG[bool(doing)]
    with bars.Progress(
        doing or "Analysing", *columns, "left", console=console, disable=hidden, speed_estimate_period=120
    ) as bar:
        job = bar.add_task("", total=total, completed=stored)
        for done, item in enumerate(items, start=stored + 1):
            yield item
            bar.advance(job)
            if hidden and total >= least and done * 10 // total > (done - 1) * 10 // total:
                console.print(f"Analysed {done:,} of {total:,}; about {bar.tasks[0].time_remaining or 0:.0f} s left.")


def _append_log(folder: Path, text: str) -> None:
    try:
        with (folder / LOG_NAME).open("a", encoding="utf-8") as log:
            log.write(text)
    except OSError as error:
        advice = "What was stored is kept. Free some space; the same command then resumes."
        raise SideswayError(f"{folder / LOG_NAME}: {error.strerror}. {advice}") from None


class Bench:
    """A results folder that is locked and has its workers, for tasks that may depend on the results of earlier ones."""

    def __init__(self, folder: Path, execution: Execution, executor: executors.Executor, store: Store) -> None:
        self.folder, self.store, self._execution, self._executor = folder, store, execution, executor
        self._sound = store.sound_counts()

    def keys(self, tasks: Iterable[Task]) -> list[str]:
        return [task.key(self._executor.fingerprint) for task in tasks]

    def record(self, kind: str, keys: list[str], inputs: dict[str, Any], grows: bool = False) -> Run:
        """A run that `grows` takes the place of the last one, if that had only its first cases."""
        run = Run(kind, now(), inputs, keys, _provenance(self._executor.fingerprint, self._execution))
        self.store.begin(run, grows)
        _append_log(self.folder, "")
        return run

    def lacks(self, task: Task) -> bool:
        """Whether it has no stored result. One that failed in an earlier run has none."""
        return self._sound.get(task.key(self._executor.fingerprint), 0) < task.points

    def waiting(self, tasks: Sequence[Task]) -> list[Task]:
        """The tasks that have no result yet, without repeats."""
        return list(filter(self.lacks, dict(zip(self.keys(tasks), tasks, strict=True)).values()))

    def analysed(self, tasks: Iterable[Task], solver: str | None = None) -> Generator[Outcome, None, None]:
        """Each as soon as it is stored. `solver` is the tasks', if that is not the run's."""

        def timeout(task: Task) -> float:
            return self._execution.timeout or DEFAULT_TIMEOUTS[solver or self._execution.solver] * task.patience

        with contextlib.closing(self._executor.outcomes(tasks, timeout)) as outcomes:
            for outcome in outcomes:
                self.store.save(outcome)
                self._sound[outcome.key] = len(outcome.points)
                if outcome.log:
                    _append_log(self.folder, outcome.log)
                yield outcome

    def run(self, kind: str, tasks: Sequence[Task], inputs: dict[str, Any]) -> Run:
        """Bring the store up to date for these tasks. Failed ones are tried again."""
        run, waiting = self.record(kind, self.keys(tasks), inputs), self.waiting(tasks)
        total = len(set(run.keys))
        work_through(self.analysed(waiting), total, total - len(waiting), self._execution.progress)
        return run


def work_through(steps: Generator[Any, None, None], total: int, stored: int, shown: bool, doing: str = "") -> None:
    """Take the steps to their end, with a progress bar if it is to be `shown`."""
    with contextlib.closing(steps), contextlib.closing(with_progress(steps, total, stored, shown, doing)) as tracked:
        for _ in tracked:
            pass


@contextlib.contextmanager
def open_bench(folder: Path, execution: Execution) -> Iterator[Bench]:
    workers = executors.cluster(execution.scheduler) if execution.scheduler else executors.local(execution.jobs)
    with _exclusive(folder), workers as executor, open_store(folder, create=True) as store:
        if executor.fingerprint.own_code != ALL_SOURCES:
            raise SideswayError(
                "a material model or section type of your own is not the same in the workers as here. If you have "
                "edited it, start Python again; on a cluster, install the same on all machines"
            )
        yield Bench(folder, execution, executor, store)


def run_batch(kind: str, tasks: Sequence[Task], inputs: dict[str, Any], folder: Path, execution: Execution) -> Run:
    with open_bench(folder, execution) as bench:
        return bench.run(kind, tasks, inputs)
