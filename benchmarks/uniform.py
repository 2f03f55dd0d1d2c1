"""The codes and `uniform` at design strength, under the refined model: the tables of the README and the findings.

Usage: python benchmarks/uniform.py DIR [CASES [PART...]]

It analyses whatever DIR does not hold yet, which takes one to two hours on two cores. CASES is the size of the
larger samples. The parts are those of PARTS, and by default all but `fit`, which fits `uniform` again.
"""

import sys
import warnings
from functools import cache
from pathlib import Path

import numpy as np

import sidesway
from sidesway.design.engine.catalogue import METHODS
from sidesway.design.engine.evaluation import Design
from sidesway.design.mechanics.search import largest
from sidesway.reports.design_tables import design_table
from sidesway.reports.reliability_tables import factors_tables
from sidesway.reports.text_tables import format_table
from sidesway.results.reliability.elasticities import FOLDER, Elasticities
from sidesway.results.reliability.index import Loading
from sidesway.results.reliability.strength import AsBuilt
from sidesway.results.reliability.variability import Variability, read_variability
from sidesway.runner.batch import Execution
from sidesway.workflows.reliability.assessment import alternatives
from sidesway.workflows.reliability.summary import further_analyses

AISC, EUROCODE, ACI = "aisc2022-da", "en1994-2004-curves", "aci318-19"
CODE, RULE = METHODS[f"{AISC}-available"], METHODS["uniform-available"]
SAMPLE_SIZE = 600
SAMPLES = {"fit": (AISC, 0, 1), "fresh": (AISC, 100, 1), "common": (EUROCODE, 0, 2 / 3), "aci": (ACI, 0, 1 / 3)}
"""The method whose practical space each is of, its seed, and its size over CASES."""
SEARCH_SHARE = 2 / 3
SEARCHED = [
    *((code, "practical", 200) for code in (AISC, EUROCODE, ACI)),
    *(("uniform", space, 201) for space in ("practical", "whole")),
]
"""Each method with a space and a seed. No fit has seen the columns of the seed that tests `uniform`."""
GOAL = {"target": 2.6, "share": 75, "least": 2.0, "axial_mean": 2.9}
"""Round figures that leave more load than AISC's even in the part of the sample that Eurocode 4 covers too."""
AIM = {"share": 95, "least": 2.3, "axial_mean": 3.0}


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
    found = sidesway.calibrate(both, method="uniform", rounds=8, space="whole", budget=budget, **GOAL)
    print(found, found.save_front(folder / "front.png"), sep="\n")
    aimed = sidesway.calibrate(both, method=found.method, **GOAL | AIM)
    print("With the reliability that was aimed at, before any search:", aimed, sep="\n")


class Judge:
    """The margins and β of any rule at design strength, on those cases of a sample that are not under Appendix 2."""

    def __init__(self, results: sidesway.Results, statistics: Variability | None = None) -> None:
        tables, statistics = results._tables, statistics or read_variability()
        slopes = Elasticities.stored(tables, results._run.keys, results.folder / FOLDER)
        rows = np.flatnonzero(slopes.known & tables.overall(Design(tables.columns, CODE))).tolist()
        self.built = AsBuilt.of(tables.case_list, tables.inelastic(), slopes.by_variable, statistics).take(rows)
        self.tables, self.loading = tables.take(rows), Loading.of(statistics, CODE.scope)

    def margins(self, method: sidesway.Method) -> np.ndarray:
        return self.tables.inelastic().margins(Design(self.tables.columns, method))

    def indices(self, margins: np.ndarray) -> np.ndarray:
        return self.built.indices(margins, self.loading)


def perfect(folder: Path, size: int) -> None:
    """The load of a rule that had the target β on every ray of every column."""
    judge = Judge(sample(folder, "fit", size))
    used = largest(lambda share: judge.indices(1 / share) >= GOAL["target"], np.full(judge.built.mean.shape, 2.0), 12)
    print(f"A perfect rule's load: {used.mean() / (1 / judge.margins(CODE)).mean():.3f}")


def moves(folder: Path, size: int) -> None:
    """Where `uniform` permits more than AISC and where less. A search for the least β cannot see wasted strength."""
    judge = Judge(sample(folder, "fresh", size))
    ours, theirs = (1 / judge.margins(method) for method in (RULE, CODE))
    truth, our_betas, their_betas = judge.tables.inelastic(), judge.indices(1 / ours), judge.indices(1 / theirs)
    for name, rays in truth.ranges.items():
        print(f"Load in the {name} range: {ours[rays].mean() / theirs[rays].mean():.3f}")
        for rule, betas in (("uniform", our_betas), (AISC, their_betas)):
            least = truth.least_by_range(betas)[name][rays.any(axis=1)]
            print(f"  {rule}: mean β {least.mean():.2f}, and {np.mean(least < 3):.0%} below 3.0")
    cases = judge.tables.ids.assign(load=ours.mean(axis=1) / theirs.mean(axis=1), least_ray=(ours / theirs).min(axis=1))
    cases = cases.assign(beta=our_betas.min(axis=1), aiscs_beta=their_betas.min(axis=1))
    print(f"It permits less in {(cases.load < 1).mean():.0%} of the columns. Its greatest β is {cases.beta.max():.2f},")
    print(f"and AISC's is {cases.aiscs_beta.max():.2f}.")
    print(format_table(cases.nsmallest(5, "load"), title="The columns that lose the most", number_format=".2f"))


def robustness(folder: Path, size: int) -> None:
    """Both rules under other statistics, on the same columns. `reliability` leaves out Appendix 2 for AISC alone."""
    results = sample(folder, "fresh", size)
    as_given = Judge(results)
    margins = {method.name: as_given.margins(method) for method in (CODE, RULE)}
    for change, statistics in alternatives(read_variability()):
        judge = Judge(results, statistics)
        least = {name: judge.indices(one).min(axis=1) for name, one in margins.items()}
        print(
            change,
            *(f"{name}: {b.mean():.3f}, {np.mean(b < 2.6):.1%} below 2.6" for name, b in least.items()),
            sep="; ",
        )


def bookkeeping(folder: Path, size: int) -> None:
    """How much of the gap between the two codes' nominal errors is the factor on moment, on the same columns."""
    without_alpha_M = "where(Fy <= 355.5*MPa, 1/0.9, 1/0.8)"
    methods = [
        AISC,
        sidesway.Method(name="AISC with its 0.9 on moment", based_on=AISC, Mn_factor=0.9),
        EUROCODE,
        sidesway.Method(name="Eurocode without its factor on moment", based_on=EUROCODE, Mn_factor=without_alpha_M),
    ]
    errors = sample(folder, "common", size).export("errors", methods)
    common = errors[errors.groupby(["section", "frame"]).outside_scope.transform(lambda reasons: (reasons == "").all())]
    unsafe = common.groupby("method").eps_min.agg(cases="size", beyond_5=lambda eps: 100 * (eps < -0.05).mean())
    print(format_table(unsafe.reset_index(), title="Unsafe by over 5% at nominal strength (%)", number_format=".1f"))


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
    settings = {"budget": max(round(SEARCH_SHARE * size), 1), "model": "refined"}
    for method, space, seed in SEARCHED:
        out = folder / f"least-{method}-{space}"
        print(
            sidesway.search(method, space=space, seed=seed, reliability=True, out=out, **settings),
            end="\n\n",
            flush=True,
        )


def suites(folder: Path, size: int) -> None:
    for name in ("aisc", "long-term", "biaxial"):
        show(f"The suite {name}", sidesway.run(name, model="refined", out=folder / name), AISC, "proposed", "uniform")


def indices(folder: Path, size: int) -> None:
    """β for a part of two suites, since the further analyses of all their cases would take another hour."""
    parts = {
        "Tubes under creep": ("long-term", ["CHS356x6-C25", "SHS400x8-C25"], "*creep1"),
        "Encased shapes under creep": ("long-term", "HEA200?-in-320-C25", "*creep2.5"),
        "Bent at 45°": ("biaxial", (), "*-45deg"),
    }
    for title, (name, sections, frames) in parts.items():
        results = sidesway.run(name, section=sections, frame=frames, model="refined", out=folder / name)
        further_analyses(results, ~results._tables.inelastic().failed, Execution())
        show(title, results, AISC, "uniform")


PARTS = {
    part.__name__: part
    for part in (fit, perfect, samples, moves, robustness, bookkeeping, factors, searches, suites, indices)
}


def main(folder: Path, size: int, parts: list[str]) -> None:
    warnings.filterwarnings("ignore", ".*(noncompact|calibrate: |latest run)")
    for name in parts or list(PARTS)[1:]:
        PARTS[name](folder, size)


if __name__ == "__main__":
    main(Path(sys.argv[1]), int(sys.argv[2]) if sys.argv[2:] else SAMPLE_SIZE, sys.argv[3:])
