"""Many sections in few frames, start to finish: the command's default solver against the authors' fixed steps.

Usage: python benchmarks/scattered.py [CASES [SEED [SUITE]]]

SUITE may be a search's sample.toml, in which every case has a section of its own.
"""

import random
import subprocess
import sys
import tempfile
import time

from sidesway.cases.suite import read_suite


def seconds(*arguments: str) -> float:
    with tempfile.TemporaryDirectory() as scratch:
        start = time.perf_counter()
        done = subprocess.run([sys.executable, "-m", "sidesway", *arguments, "--out", scratch], capture_output=True)
    if done.returncode:
        print(done.stderr.decode().splitlines()[-1])
    return time.perf_counter() - start


def main(count: int = 115, seed: int = 0, suite: str = "paper") -> None:
    cases = random.Random(seed).sample(read_suite(suite).select(), count)
    options = [suite, *(f"--case={case.section.id}:{case.frame.id}" for case in cases)]
    print(f"one case: {seconds('run', *options[:2]):.1f} s")
    # A shared machine's speed drifts, so the short run is timed both before and after the long one.
    before, fixed, after = (
        seconds("run", *options, "--solver", name) for name in ("adaptive", "reference", "adaptive")
    )
    print(
        f"{count} cases of {len({case.section.id for case in cases})} sections: {before:.1f} and {after:.1f} s "
        f"against {fixed:.0f} s, {2 * fixed / (before + after):.1f} times as fast"
    )


if __name__ == "__main__":
    main(*map(int, sys.argv[1:3]), *sys.argv[3:])
