"""Both material models on laboratory tests: by family and by group, and the model errors for `reliability`.

Usage: python benchmarks/refined.py DIR FILE...
"""

import sys
import zlib
from pathlib import Path

import pandas as pd

import sidesway
from sidesway.models.laws import MODELS
from sidesway.models.units import MPA
from sidesway.results.reliability.variability import AXIAL_UP_TO, BENDING_FROM

METHODS = ["aisc2022-da", "uniform", "aci318-19"]
LEAST_GROUP = 30
STUB = 0.25
"""The slenderness up to which the test machine's platens may confine a specimen."""


def was_fitted(specimens: pd.DataFrame) -> pd.Series:
    """Half of the Composite Column Database's series of filled tubes, by a hash of author and year."""
    even = specimens.series.map(lambda series: zlib.crc32(series.encode()) % 2 == 0)
    return even & specimens.file.str.match("[CR]CFT_")


def analysed(folder: Path, files: list[str], cube_factor: float | str) -> pd.DataFrame:
    parts = []
    for model in MODELS:
        out = folder / f"{model}-{cube_factor}"
        found = sidesway.validate(files, methods=METHODS, out=out, model=model, cube_factor=cube_factor).specimens
        print(f"{model}, cube factor {cube_factor}: {found.status.value_counts().to_dict()}")
        parts.append(found.query("status == 'ok'").assign(model=model))
    specimens = pd.concat(parts, ignore_index=True)
    grade = pd.cut(specimens.Fy / MPA, [0, 400, 550, 1e4], labels=["Fy to 400", "400 to 550", "above 550"])
    return specimens.assign(grade=grade, unseen=~was_fitted(specimens), all="all")


def show(title: str, specimens: pd.DataFrame, *by: str, least: int = 1) -> None:
    ratios = specimens.groupby([*by, "model"], observed=True)
    table = ratios.agg(n=("ratio", "size"), series=("series", "nunique"), mean=("ratio", "mean"), CoV=("ratio", "std"))
    table = table.assign(CoV=table.CoV / table["mean"])
    print(f"\n{title}\n{table[table.n >= least].unstack().round(3).to_string()}", flush=True)


def main(folder: Path, files: list[str]) -> None:
    for cube_factor in (0.71, "en1992"):
        specimens = analysed(folder, files, cube_factor)
        plausible = specimens[specimens.implausible == ""]
        show("All tests", specimens, "all")
        show("Plausible tests", plausible, "all")
        show("Plausible tests, by family", plausible, "family", "loading")
        for by in (["all"], ["family", "walls"], ["family", "grade"], ["family", "loading"]):
            show("Plausible tests that were not fitted", plausible[plausible.unseen], *by)
        crossed = "family", "walls", "grade", "loading"
        show("The same, by all four at once", plausible[plausible.unseen], *crossed, least=LEAST_GROUP)
    bent = (plausible.loading == "beam") | (plausible.e_over_depth >= (AXIAL_UP_TO + BENDING_FROM) / 2)
    sample = plausible.assign(action=bent.map({True: "bending", False: "axial"}))[bent | (plausible.slenderness > STUB)]
    show("Model errors for variability.toml", sample, "family", "action")
    for name in METHODS:
        covered = plausible[(plausible.model == "benchmark") & (plausible[f"outside_scope_{name}"] == "")]
        for basis, column in (("nominal", f"ratio_{name}"), ("design", f"margin_{name}")):
            ratios = pd.concat([covered, covered.assign(family="all")]).groupby("family")[column]
            scores = ratios.agg(
                n="size", mean="mean", CoV=lambda r: r.std() / r.mean(), below_1=lambda r: (r < 1).mean()
            )
            print(f"\nTest over the {basis} strength of {name}\n{scores.round(3).to_string()}")


if __name__ == "__main__":
    main(Path(sys.argv[1]), sys.argv[2:])
