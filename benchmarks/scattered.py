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

PARTS = 4


def seconds(*arguments: str) -> float:
    with tempfile.TemporaryDirectory() as scratch:
        start = time.perf_counter()
        done = subprocess.run([sys.executable, "-m", "sidesway", *arguments, "--out", scratch], capture_output=True)
    if done.returncode:
        print(done.stderr.decode().splitlines()[-1])
    return time.perf_counter() - start


def main(count: int = 115, seed: int = 0, suite: str = "paper") -> None:
    cases = random.Random(seed).sample(read_suite(suite).select(), count)
    options = [f"--case={case.section.id}:{case.frame.id}" for case in cases]
    # A shared machine's speed drifts, so the long run is timed in parts, with the whole short run after each.
    parts, fixed, ours = min(PARTS, count), [], []
    for part in range(parts):
        fixed.append(seconds("run", suite, *options[part::parts], "--solver", "reference"))
        ours.append(seconds("run", suite, *options))
        print(f"part {part + 1}: {fixed[-1]:.0f} s; all cases with the default solver: {ours[-1]:.1f} s", flush=True)
    one = seconds("run", suite, options[0])
    whole, usual = sum(fixed) - (parts - 1) * one, sum(ours) / parts
    print(f"one case: {one:.1f} s, which is taken off each part but the first, as its start-up")
    sections = len({case.section.id for case in cases})
    print(
        f"{count} cases of {sections} sections: {usual:.1f} s against {whole:.0f} s, {whole / usual:.1f} times as fast"
    )


if __name__ == "__main__":
    main(*map(int, sys.argv[1:3]), *sys.argv[3:])
