"""How a run's time, store and memory grow with workers and cases. Run it on an idle machine.

Usage: python benchmarks/scaling.py
"""

import contextlib
import tempfile
import threading
import time
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import psutil

import sidesway


class Measured(NamedTuple):
    seconds: float
    store_bytes: int
    worker_mb: list[float]
    """The largest worker's resident memory, ten times a second."""


def measure(folder: Path, **settings: Any) -> Measured:
    memory, done = [], threading.Event()

    def watch() -> None:
        while not done.wait(0.1):
            # A worker may end between being listed and being measured.
            with contextlib.suppress(psutil.NoSuchProcess):
                workers = [child.as_dict(["memory_info"])["memory_info"] for child in psutil.Process().children()]
                memory.extend(sorted(info.rss / 1e6 for info in workers if info)[-1:])

    threading.Thread(target=watch, daemon=True).start()
    start = time.perf_counter()
    results = sidesway.run(out=folder, **settings)
    seconds = time.perf_counter() - start
    done.set()
    print(
        f"{settings.get('suite', 'paper')}, {settings['jobs']} workers: {seconds:.1f} s, {results.counts}", flush=True
    )
    return Measured(seconds, (folder / "results.sqlite").stat().st_size, memory)


def ten_times_quick(folder: Path) -> Path:
    """Each section of `quick` ten times. A change of f'c by a few millionths keeps results from being reused."""
    text = (Path(__file__).parent.parent / "cases/suites/quick.toml").read_text("utf-8")
    path = folder / "ten.toml"
    path.write_text(text.replace("fc = 4 ", f"fc = {[4 + i * 1e-6 for i in range(10)]} "), "utf-8")
    return path


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        suite = ten_times_quick(folder)
        # Loads the libraries, so that the first measurement does not pay for them.
        sidesway.run("steel", frame="SCB_S80", out=folder / "warm")
        quick = measure(folder / "quick", suite="quick", jobs=2)
        two, one = (measure(folder / f"ten-{jobs}", suite=suite, jobs=jobs) for jobs in (2, 1))
    print(f"two workers over one: {one.seconds / two.seconds:.2f} times as fast")
    print(f"ten times the cases: {two.seconds / quick.seconds:.1f} times the time, ", end="")
    print(f"{two.store_bytes / quick.store_bytes:.1f} times the store")
    print("a worker's memory in each fifth of 3,200 cases (MB):", *(f"{p.max():.0f}" for p in fifths(one.worker_mb)))


def fifths(values: list[float]) -> list[np.ndarray]:
    return np.array_split(np.array(values), 5)


if __name__ == "__main__":
    main()
