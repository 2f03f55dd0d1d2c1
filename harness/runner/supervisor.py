"""Worker processes under supervision.

OpenSees keeps global state, calls exit() and writes to the C-level stderr. So every joblib or Dask thread hands its
task to a process of its own, where a crash or a hang costs that task alone.
"""

import contextlib
import os
import pickle
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Iterator
from typing import Any

from sidesway.inelastic.points import Point
from sidesway.models.errors import SideswayError
from sidesway.models.opensees import unavailable
from sidesway.runner.tasks import Fingerprint, Outcome, Task

ATTEMPTS = 2
START_SECONDS, ENDING_SECONDS = 300, 5
# OpenSees leaks a little with each model.
TASKS_PER_WORKER = 2000
LOG_BYTES_PER_TASK = 20_000


class WorkerLost(Exception):
    pass


class Worker:
    def __init__(self) -> None:
        # The matrices are tiny, so BLAS threads would only fight over the cores.
        single_thread = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")
        self._chatter = tempfile.TemporaryFile(buffering=0)  # noqa: SIM115 - lives as long as the process
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-m", "sidesway.runner.worker"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=self._chatter,
            env={**os.environ, **single_thread, "PYTHONPATH": os.pathsep.join(filter(None, sys.path))},
            start_new_session=True,
        )
        self._fingerprint: Fingerprint | None = None
        self.tasks_done = 0

    def _exchange(self, request: Any, timeout: float) -> Any:
        assert self._process.stdin and self._process.stdout
        started, watchdog = time.monotonic(), threading.Timer(timeout, self.kill)
        watchdog.daemon = True
        watchdog.start()
        try:
            if request is not None:
                self._process.stdin.write(pickle.dumps(request))
                self._process.stdin.flush()
            return pickle.load(self._process.stdout)
        except (EOFError, OSError, pickle.UnpicklingError):
            status = self._process.wait()
            if time.monotonic() - started >= timeout:
                raise WorkerLost(f"the worker gave no answer in {timeout:g} s") from None
            ending = f"was killed by signal {-status}" if status < 0 else f"exited with status {status}"
            raise WorkerLost(f"the worker {ending}") from None
        finally:
            watchdog.cancel()

    def fingerprint(self) -> Fingerprint:
        if self._fingerprint is None:
            greeting = self._exchange(None, START_SECONDS)
            if isinstance(greeting, SideswayError):
                raise greeting
            self._fingerprint = greeting
        return self._fingerprint

    def perform(self, task: Task, timeout: float) -> list[Point]:
        answer = self._exchange((task, timeout), timeout)
        if isinstance(answer, str):
            raise WorkerLost(f"the analysis raised {answer}")
        self.tasks_done += 1
        return answer

    def take_chatter(self) -> str:
        size = self._chatter.seek(0, os.SEEK_END)
        self._chatter.seek(max(size - LOG_BYTES_PER_TASK, 0))
        text = self._chatter.read().decode(errors="replace")
        self._chatter.seek(0)
        self._chatter.truncate()
        return text

    def kill(self) -> None:
        self._process.kill()

    def close(self, idle: bool = False) -> None:
        """An idle worker ends by itself once its stdin closes. That lets it write out its coverage or profile."""
        if idle:
            with contextlib.suppress(OSError, ValueError, subprocess.TimeoutExpired):
                self._process.communicate(timeout=ENDING_SECONDS)
        self.kill()
        with contextlib.suppress(OSError, ValueError):
            self._process.communicate()
        self._chatter.close()


class WorkerPool:
    """Lends each calling thread a worker, starting one where none is idle."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._idle: list[Worker] = []
        self._busy: set[Worker] = set()
        self._closed = False

    @contextlib.contextmanager
    def _borrowed(self) -> Iterator[Worker]:
        with self._lock:
            if self._closed:
                raise SideswayError("the run has stopped")
            worker = self._idle.pop() if self._idle else Worker()
            self._busy.add(worker)
        reusable = False
        try:
            yield worker
            reusable = worker.tasks_done < TASKS_PER_WORKER
        finally:
            with self._lock:
                self._busy.remove(worker)
                if reusable and not self._closed:
                    self._idle.append(worker)
                else:
                    worker.close()

    def fingerprint(self) -> Fingerprint:
        with self._borrowed() as worker:
            try:
                return worker.fingerprint()
            except WorkerLost as loss:
                raise unavailable(f"{loss} while loading it. {worker.take_chatter()[-300:]}".strip()) from None

    def perform(self, task: Task, expected: Fingerprint, timeout: float) -> Outcome:
        """The task's points or, once every attempt has lost its worker, failed points that give the cause."""
        started, log = time.monotonic(), ""
        for _ in range(ATTEMPTS):
            try:
                with self._borrowed() as worker:
                    try:
                        if (found := worker.fingerprint()) != expected:
                            raise SideswayError(f"a worker has {found}, not {expected}; install the same on all")
                        points = worker.perform(task, timeout)
                        break
                    finally:
                        log += worker.take_chatter()
            except WorkerLost as loss:
                log += f"{loss}\n"
                points = [Point("failed", note=str(loss))] * task.points
        log = f"== {task.label}\n{log}" if log else ""
        return Outcome(task.key(expected), points, time.monotonic() - started, log)

    def close(self) -> None:
        with self._lock:
            self._closed = True
            for worker in self._busy:
                worker.kill()
            while self._idle:
                self._idle.pop().close(idle=True)
