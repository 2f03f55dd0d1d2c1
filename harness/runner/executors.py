"""Spreading tasks over this machine's cores or a Dask cluster."""

import asyncio
import contextlib
import itertools
import logging
import queue
import warnings
from collections.abc import Callable, Generator, Iterable, Iterator
from dataclasses import dataclass
from typing import Any

import joblib

from sidesway.models.errors import InputError, SideswayError
from sidesway.runner.supervisor import WorkerPool
from sidesway.runner.tasks import Fingerprint, Outcome, Task

CONNECT_SECONDS = 10
AHEAD = "16 * n_jobs"
"""Tasks that wait for a local worker, which keeps it busy while a search chooses more."""
QUEUED = 2000
"""A cluster may grow after the run starts, so its queue is not sized by today's workers."""
RESUMES = "What was stored is kept, and the same command resumes"
Timeout = Callable[[Task], float]

# Used on Dask workers only. Its processes end with the Dask worker, when their stdin closes.
_CLUSTER_POOL = WorkerPool()


def _cluster_fingerprint() -> Fingerprint:
    return _CLUSTER_POOL.fingerprint()


def _cluster_perform(task: Task, expected: Fingerprint, timeout: float) -> Outcome:
    return _CLUSTER_POOL.perform(task, expected, timeout)


@dataclass(frozen=True)
class Executor:
    fingerprint: Fingerprint
    outcomes: Callable[[Iterable[Task], Timeout], Generator[Outcome, None, None]]
    """Of the tasks, as soon as each ends. An iterator of them may be run by another thread."""


@contextlib.contextmanager
def local(jobs: int | None) -> Iterator[Executor]:
    def outcomes(tasks: Iterable[Task], timeout: Timeout) -> Generator[Outcome, None, None]:
        calls = (joblib.delayed(pool.perform)(task, fingerprint, timeout(task)) for task in tasks)
        parallel = joblib.Parallel(
            jobs or -1, backend="threading", return_as="generator_unordered", batch_size=1, pre_dispatch=AHEAD
        )
        stream = parallel(calls)
        try:
            # `yield from` would close the stream before its warning could be silenced.
            for outcome in stream:  # noqa: UP028
                yield outcome
        finally:
            # After an interruption joblib warns of the tasks that it dropped; the next run takes them up.
            with warnings.catch_warnings(action="ignore"):
                stream.close()

    with contextlib.closing(WorkerPool()) as pool:
        fingerprint = pool.fingerprint()
        yield Executor(fingerprint, outcomes)


def _as_completed(client: Any, calls: Iterator[tuple[Any, ...]]) -> Generator[Any, None, None]:
    """Straight through Dask. joblib would run everything on this machine if the cluster began with one thread."""
    ended: queue.SimpleQueue[Any] = queue.SimpleQueue()
    waiting: set[Any] = set()
    while True:
        try:
            for call in itertools.islice(calls, QUEUED - len(waiting)):
                waiting.add(future := client.submit(*call, pure=False))
                future.add_done_callback(ended.put)
            if not waiting:
                return
            waiting.remove(future := ended.get(timeout=1))
            result = future.result()
        except queue.Empty:
            if client.status != "running":
                raise SideswayError(f"the Dask scheduler was lost. {RESUMES}") from None
        except SideswayError:
            raise
        # A worker's own faults come back as outcomes. Dask tells of a lost cluster by many unrelated types.
        except (Exception, asyncio.CancelledError) as error:
            cause = f"{type(error).__name__}: {error}".splitlines()[0]
            raise SideswayError(f"the Dask cluster failed or its scheduler was lost ({cause}). {RESUMES}") from None
        else:
            yield result


@contextlib.contextmanager
def _without_dask_tracebacks() -> Iterator[None]:
    """Dask logs one for each attempt to reconnect."""
    loggers = {logging.getLogger(name): 0 for name in ("distributed", "distributed.client", "tornado", "asyncio")}
    for logger in loggers:
        loggers[logger] = logger.level
        logger.setLevel(logging.CRITICAL + 1)
    try:
        yield
    finally:
        for logger, level in loggers.items():
            logger.setLevel(level)


@contextlib.contextmanager
def cluster(address: str) -> Iterator[Executor]:
    try:
        import distributed
    except ImportError:
        raise InputError("--scheduler needs Dask: in Sidesway's folder, run `pip install '.[dask]'`") from None

    def outcomes(tasks: Iterable[Task], timeout: Timeout) -> Generator[Outcome, None, None]:
        return _as_completed(client, ((_cluster_perform, task, fingerprint, timeout(task)) for task in tasks))

    with _without_dask_tracebacks():
        try:
            client = distributed.Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError, TypeError) as error:
            raise InputError(f"--scheduler: cannot reach a Dask scheduler at {address!r}: {error}") from None
        try:
            (fingerprint,) = _as_completed(client, iter([(_cluster_fingerprint,)]))
            yield Executor(fingerprint, outcomes)
        finally:
            with contextlib.suppress(OSError, asyncio.CancelledError):
                client.close()
