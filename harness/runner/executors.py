"""Spreading tasks over this machine's cores or a Dask cluster, through joblib."""

import contextlib
import warnings
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import Any

import joblib

from sidesway.models.errors import InputError, SideswayError
from sidesway.runner.supervisor import WorkerPool
from sidesway.runner.tasks import Fingerprint, Outcome, Task

CONNECT_SECONDS = 10
# A batch queue may take this long to start the first worker.
FIRST_WORKER_SECONDS = 24 * 3600

# Used on Dask workers only. Its processes end with the Dask worker, when their stdin closes.
_CLUSTER_POOL = WorkerPool()


def _cluster_fingerprint() -> Fingerprint:
    return _CLUSTER_POOL.fingerprint()


def _cluster_perform(task: Task, expected: Fingerprint, timeout: float) -> Outcome:
    return _CLUSTER_POOL.perform(task, expected, timeout)


@dataclass(frozen=True)
class Executor:
    fingerprint: Fingerprint
    perform: Callable[[Task, Fingerprint, float], Outcome]
    options: dict[str, Any]

    @contextlib.contextmanager
    def outcomes(self, tasks: Iterable[Task], timeout: float) -> Iterator[Iterator[Outcome]]:
        """Each as soon as it ends."""
        calls = (joblib.delayed(self.perform)(task, self.fingerprint, timeout) for task in tasks)
        stream = joblib.Parallel(return_as="generator_unordered", batch_size=1, **self.options)(calls)
        try:
            yield stream
        finally:
            # After an interruption joblib warns of the tasks that it dropped; the next run takes them up.
            with warnings.catch_warnings(action="ignore"):
                stream.close()


@contextlib.contextmanager
def local(jobs: int | None) -> Iterator[Executor]:
    with contextlib.closing(WorkerPool()) as pool:
        yield Executor(pool.fingerprint(), pool.perform, {"n_jobs": jobs or joblib.cpu_count(), "backend": "threading"})


@contextlib.contextmanager
def cluster(address: str) -> Iterator[Executor]:
    try:
        import distributed
    except ImportError:
        raise InputError("--scheduler needs Dask: in Sidesway's folder, run `pip install '.[dask]'`") from None
    try:
        client = distributed.Client(address, timeout=CONNECT_SECONDS)
    except (OSError, ValueError, TypeError) as error:
        raise InputError(f"--scheduler: cannot reach a Dask scheduler at {address!r}: {error}") from None
    with client, joblib.parallel_config(backend="dask", wait_for_workers_timeout=FIRST_WORKER_SECONDS):
        try:
            fingerprint = client.submit(_cluster_fingerprint, pure=False).result()
            # A cluster may grow after the run starts, so the queue is not sized by today's workers.
            yield Executor(fingerprint, _cluster_perform, {"n_jobs": -1, "pre_dispatch": 2000})
        except (distributed.KilledWorker, distributed.CancelledError, distributed.comm.CommClosedError) as error:
            raise SideswayError(f"the Dask cluster failed ({error!r}); the same command resumes") from None
