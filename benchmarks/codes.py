"""The tables of docs/findings.md that the verdicts do not give: by wall class, by angle and by creep.

Usage: python benchmarks/codes.py DIR

It runs whatever DIR does not hold yet.
"""

import sys
import warnings
from pathlib import Path

import pandas as pd

import sidesway
from sidesway.design import aisc2022
from sidesway.models.sections.section import Section
from sidesway.models.sections.tubes import Tube

METHODS = ["aisc2022-da", "en1994-2004"]


def wall_class(section: Section) -> str | None:
    if not (section.filled and isinstance(section, Tube)):
        return None
    if aisc2022.is_high_strength(section):
        return "Appendix 2"
    compression, flexure = aisc2022.walls(section)
    way = max(wall.way for wall in (compression, *flexure))
    return f"{section.type} {'slender' if way > 1 else 'noncompact' if way else 'compact'}"


def judged(folder: Path, suite: str, methods: list[str], model: str = "benchmark") -> pd.DataFrame:
    results = sidesway.run(suite, model=model, out=folder / (suite if model == "benchmark" else f"{suite}-{model}"))
    cases = results.export("cases").assign(walls=[wall_class(case.section) for case in results._tables.case_list])
    errors = results.export("errors", methods).query("outside_scope == ''").drop(columns=["family", "rho_s", "status"])
    return errors.merge(cases).assign(model=model, unsafe=lambda rows: -100 * rows.eps_min)


def show(errors: pd.DataFrame, *by: str) -> None:
    groups = errors.groupby(list(by))
    table = groups.unsafe.agg(cases="size", beyond_5=lambda unsafe: 100 * (unsafe > 5).mean(), worst="max")
    print(table.assign(waste=100 * groups.eps_conservative.mean()).round(1).to_string(), end="\n\n")


def main(folder: Path) -> None:
    warnings.filterwarnings("ignore", ".*noncompact")
    show(pd.concat(judged(folder, "aisc", METHODS[:1], model) for model in ("benchmark", "refined")), "walls", "model")
    show(judged(folder, "biaxial", METHODS), "method", "angle")
    long_term = judged(folder, "long-term", METHODS)
    show(long_term, "method", "creep")
    show(long_term.assign(tube=long_term.walls.notna()), "method", "tube", "creep")
    strengths = long_term.assign(frame=long_term.frame.str.split("-creep").str[0])
    strengths = strengths.pivot_table("Pn_inelastic", ["section", "frame"], "creep")
    print("Loss of axial strength (%)", (100 * (1 - strengths.div(strengths[0], axis=0))).describe().round(1), sep="\n")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
