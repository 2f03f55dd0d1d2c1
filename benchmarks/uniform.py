"""The codes and `uniform` at design strength, under the refined model: the tables of the README and the findings.

Usage: python benchmarks/uniform.py DIR [CASES [PART...]]

It analyses whatever DIR does not hold yet, which takes about an hour and a half on two cores. CASES is the size of the
larger samples. The parts are those of PARTS, and by default all but `fit`, which fits `uniform` again.
"""

import sys
import warnings
from functools import cache
from pathlib import Path

import numpy as np

import sidesway
from sidesway.design.mechanics.search import largest
from sidesway.reports.design_tables import design_table
from sidesway.reports.reliability_tables import factors_tables
from sidesway.reports.text_tables import format_table
from sidesway.results.reliability.elasticities import FOLDER, Elasticities
from sidesway.results.reliability.index import Loading
from sidesway.results.reliability.strength import AsBuilt
from sidesway.results.reliability.variability import read_variability
from sidesway.runner.batch import Execution
from sidesway.workflows.reliability.summary import further_analyses

AISC, EUROCODE, ACI = "aisc2022-da", "en1994-2004-curves", "aci318-19"
SAMPLE_SIZE = 600
SAMPLES = {"fit": (AISC, 0, 1), "fresh": (AISC, 100, 1), "common": (EUROCODE, 0, 2 / 3), "aci": (ACI, 0, 1 / 3)}
"""The method whose practical space each is of, its seed, and its size over CASES."""
SEARCH_SEED, SEARCH_SHARE = 200, 2 / 3
GOAL = {"target": 2.6, "share": 85, "least": 2.1, "axial_mean": 3.02}
"""The mean at high axial load has some room above the 3.0 that is aimed at, for other samples."""
AIM = {"share": 95, "least": 2.3}


@cache
def sample(folder: Path, name: str, size: int) -> sidesway.Results:
    """With the further analyses for β."""
    method, seed, share = SAMPLES[name]
    settings = {"budget": max(round(share * size), 1), "seed": seed, "model": "refined", "sample_only": True}
    found = sidesway.search(method, out=folder / name, **settings)
    covered = found.export("errors", ACI if name == "aci" else AISC).query("outside_scope == '' and status != 'failed'")
    further_analyses(found, found._tables.ids.section.isin(covered.section).to_numpy(), Execution())
    return found


def show(title: str, results: sidesway.Results, *methods: str) -> None:
    table = results.compare(methods, design=True)
    print(
        f"\n{title}",
        design_table(table, results.provenance["model"], "text"),
        *table.attrs["notes"],
        sep="\n",
        flush=True,
    )


def fit(folder: Path, size: int) -> None:
    """To the sample and the hard columns, which are run into its folder and so count only for the least β."""
    sample(folder, "fit", size)
    sidesway.run(Path(__file__).with_name("hard-columns.toml"), out=folder / "fit")
    both, budget = sidesway.load(folder / "fit", all_runs=True), max(round(SEARCH_SHARE * size), 1)
    found = sidesway.calibrate(both, method="uniform", rounds=8, space="practical", budget=budget, **GOAL)
    print(found, found.save_front(folder / "front.png"), sep="\n")
    aimed = sidesway.calibrate(both, method=found.method, **GOAL | AIM)
    print("With the reliability that was aimed at, before any search:", aimed, sep="\n")


def perfect(folder: Path, size: int) -> None:
    """The load of a rule that had the target β on every ray of every column."""
    results, statistics = sample(folder, "fit", size), read_variability()
    tables, design = results._tables, results._judged(f"{AISC}-available")[0]
    slopes = Elasticities.stored(tables, results._run.keys, results.folder / FOLDER)
    built = AsBuilt.of(tables.case_list, tables.inelastic(), slopes.by_variable, statistics)
    loading, rows = Loading.of(statistics, design.method.scope), slopes.known & tables.overall(design)
    used = largest(
        lambda share: built.indices(1 / share, loading) >= GOAL["target"], np.full(built.mean.shape, 2.0), 12
    )
    print(f"A perfect rule's load: {used[rows].mean() / (1 / tables.inelastic().margins(design))[rows].mean():.3f}")


def samples(folder: Path, size: int) -> None:
    show("Within both codes", sample(folder, "common", size), AISC, f"{AISC}-h1", EUROCODE, "en1994-2004-k2", "uniform")
    show("A fresh sample of AISC's space", sample(folder, "fresh", size), AISC, f"{AISC}-h1", "proposed", "uniform")
    show("Reinforced concrete", sample(folder, "aci", size), ACI)


def factors(folder: Path, size: int) -> None:
    for name, methods in {"fresh": [AISC, "uniform"], "aci": [ACI]}.items():
        study = sidesway.reliability(sample(folder, name, size), methods=methods)
        print(factors_tables(study.factors, study.targets, study.target, "text"))
        print(format_table(study.sensitivity, title=f"Other statistics, on the {name} sample", number_format=".2f"))


def searches(folder: Path, size: int) -> None:
    for method in (AISC, EUROCODE, ACI, "uniform"):
        settings = {"budget": max(round(SEARCH_SHARE * size), 1), "seed": SEARCH_SEED, "model": "refined"}
        print(
            sidesway.search(method, reliability=True, out=folder / f"least-{method}", **settings),
            end="\n\n",
            flush=True,
        )


def suites(folder: Path, size: int) -> None:
    """Without β, whose further analyses would take another hour."""
    for name in ("aisc", "long-term", "biaxial"):
        show(f"The suite {name}", sidesway.run(name, model="refined", out=folder / name), AISC, "proposed", "uniform")


PARTS = {part.__name__: part for part in (fit, perfect, samples, factors, searches, suites)}


def main(folder: Path, size: int, parts: list[str]) -> None:
    warnings.filterwarnings("ignore", ".*(noncompact|calibrate: |latest run)")
    for name in parts or list(PARTS)[1:]:
        PARTS[name](folder, size)


if __name__ == "__main__":
    main(Path(sys.argv[1]), int(sys.argv[2]) if sys.argv[2:] else SAMPLE_SIZE, sys.argv[3:])
