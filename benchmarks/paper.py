"""The whole `paper` suite into a new folder: its time and memory, then the time of each step that follows it.

Usage: python benchmarks/paper.py DIR
"""

import sys
import time
from collections.abc import Callable
from pathlib import Path

from scaling import fifths, measure

import sidesway


def main(folder: Path) -> None:
    if folder.exists():
        sys.exit(f"{folder} exists; a run into it would reuse its results")
    run = measure(folder, jobs=2)
    print(f"store: {run.store_bytes / 1e6:.0f} MB")
    print("a worker's memory in each fifth of the run (MB):", *(f"{part.max():.0f}" for part in fifths(run.worker_mb)))

    def timed(name: str, step: Callable[..., object], *arguments: object) -> None:
        start = time.perf_counter()
        step(*arguments)
        seconds = time.perf_counter() - start
        print(f"{name}: {seconds:.2f} s, {seconds / run.seconds:.2%} of the run", flush=True)

    for method in sidesway.listing("methods").method:
        if not method.endswith("-available"):
            # From the stored file each time, so that no method gains from another's work.
            timed(f"errors of {method}", lambda name: sidesway.load(folder).export("errors", name), method)
    timed("report", sidesway.report, folder)
    timed("calibrate", lambda: print(sidesway.calibrate(folder)))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
