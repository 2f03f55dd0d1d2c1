"""How surely and how soon a search of AISC's practical space finds each family's worst, and how random cases do.

Usage: python benchmarks/search.py DIR [SEEDS [BUDGET [RANDOM_CASES]]]

Each seed is searched into a folder of DIR, and timed if it was not there. The worst known is the worst that any
search in DIR has confirmed, so a longer one can be put there too.
"""

import itertools
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import pandas as pd

import sidesway
from sidesway.cases.spaces.space import read_space
from sidesway.design.engine.catalogue import METHODS
from sidesway.runner.batch import Execution, open_bench, work_through
from sidesway.workflows.search.drawing import Refused
from sidesway.workflows.search.measures import UnsafeError
from sidesway.workflows.search.rounds import curve_task, stored_tables
from sidesway.workflows.search.sample import even_points, usable_regions

METHOD = "aisc2022-da"


def searched(folder: Path, seed: int, budget: int) -> pd.DataFrame:
    """The cases in the order in which they were drawn."""
    if not (folder / "worst.csv").exists():
        options = ["--seed", str(seed), "--budget", str(budget), "--out", str(folder)]
        start = time.perf_counter()
        done = subprocess.run([sys.executable, "-m", "sidesway", "search", METHOD, *options], capture_output=True)
        print(f"seed {seed}: {time.perf_counter() - start:.0f} s, exit status {done.returncode}", flush=True)
    errors = (results := sidesway.load(folder)).export("errors")
    estimated = 100 * np.fmax.reduce(UnsafeError(METHODS[METHOD]).estimated(results._plan.cases), axis=1)
    return errors.assign(unsafe=-100 * errors.eps_min, estimated=estimated, number=np.arange(len(errors)) + 1)


def at_random(folder: Path, count: int) -> pd.DataFrame:
    """An even sample that no search has seen."""

    def legal(number, region):
        for point in even_points(region, [99, number]):
            try:
                yield region.draw(point, "random")
            except Refused:
                continue

    regions = usable_regions(read_space("aisc-practical"), METHODS[METHOD], None)
    in_turn = itertools.chain.from_iterable(zip(*itertools.starmap(legal, enumerate(regions)), strict=False))
    drawn = list(itertools.islice(in_turn, count))
    cases = [one.case for one in drawn]
    with open_bench(folder, Execution()) as bench:
        waiting = bench.waiting([curve_task(case, "adaptive") for case in cases])
        work_through(bench.analysed(waiting), count, count - len(waiting), shown=True)
        errors = UnsafeError(METHODS[METHOD]).analysed(stored_tables(bench, cases, "adaptive"))
    return pd.DataFrame({"family": [one.group for one in drawn], "unsafe": 100 * np.fmax.reduce(errors, axis=1)})


def main(folder: Path, seeds: int = 3, budget: int = 1200, random_cases: int = 2800) -> None:
    runs = {f"seed {seed}": searched(folder / f"seed{seed}", seed, budget) for seed in range(seeds)}
    confirmed = {path.parent.name: pd.read_csv(path, index_col="family").eps_min for path in folder.glob("*/worst.csv")}
    table = -100 * pd.DataFrame(confirmed).sort_index(axis=1)
    print("\nConfirmed worst errors (%)", table.assign(known=table.max(axis=1)).round(1), sep="\n")

    cases = pd.concat(runs.values()).query("unsafe > 0")
    missed = (cases.unsafe - cases.estimated).abs().groupby(cases.family).describe(percentiles=[0.5, 0.95])
    print("\nBy how many points the uncorrected estimate misses an unsafe case's error", missed.round(1), sep="\n")

    samples = [run[run.stage == "sample"] for run in runs.values()]
    chance = pd.concat([*samples, *([at_random(folder / "random", random_cases)] if random_cases else [])])
    by_chance = chance.groupby("family").unsafe.max()
    needed = {
        name: run[run.unsafe > run.family.map(by_chance)].groupby("family").number.min() for name, run in runs.items()
    }
    print(f"\nThe worst of {len(chance):,} random cases (%), of which {chance.unsafe.isna().sum()} failed,")
    print("and the cases of all families that each search took to pass it")
    print(pd.DataFrame({"random": by_chance.round(1), **needed}))


if __name__ == "__main__":
    main(Path(sys.argv[1]), *map(int, sys.argv[2:]))
