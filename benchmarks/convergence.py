"""How much finer meshes change the curves and errors of a seeded sample of `paper`.

Usage: python benchmarks/convergence.py [CASES [FRAME_GLOB]]
"""

import random
import sys
import tempfile
import warnings
from pathlib import Path

import pandas as pd

import sidesway
from sidesway.cases.suite import BUILT_IN, read_suite

MESHES = {"12 elements": "elements = 12", "60 strips": "strips = 60"}


def analysed(cases: list[str], folder: Path, mesh: str = "") -> tuple[pd.DataFrame, pd.Series]:
    """The inelastic points, and each case's least ε under AISC 360-16."""
    suite, text = folder / "suite.toml", BUILT_IN["paper"].read_text("utf-8")
    suite.write_text(text.replace("slenderness =", f"{mesh}, slenderness =") if mesh else text, "utf-8")
    results = sidesway.run(suite, case=cases, methods="aisc2016-da", out=folder)
    print(f"{mesh or 'as published'}: {results.counts}")
    curves = results.export("curves").query("source == 'inelastic'").set_index(["section", "frame", "point"])
    return curves[["P", "M1"]], results.export("errors").set_index(["section", "frame"]).eps_min


def main(count: str = "600", frames: str = "*") -> None:
    # The paper's slender tubes are there on purpose.
    warnings.filterwarnings("ignore", ".*noncompact")
    cases = random.Random(0).sample(read_suite("paper").select(frames=[frames]), int(count))
    sample = sorted(f"{case.section.id}:{case.frame.id}" for case in cases)
    with tempfile.TemporaryDirectory() as scratch:
        base, base_eps = analysed(sample, Path(scratch))
        for name, mesh in MESHES.items():
            finer, eps = analysed(sample, Path(scratch), mesh)
            changes = (100 * (finer - base) / base.groupby(["section", "frame"]).transform("max")).stack()
            largest = changes.groupby(["section", "frame"]).agg(lambda values: max(values, key=abs))
            table = pd.DataFrame({"change": largest, "eps_change": 100 * (eps - base_eps)}).reset_index()
            table = table.assign(size=table.change.abs(), family=table.section.str[:4], frames=table.frame.str[:6])
            print(f"\n{name}: each case's largest change, in % of its curve's largest value")
            for by in (lambda _: "all", "family", "frames"):
                sizes = table.groupby(by)["size"]
                print(sizes.agg(["count", "median", "max"]).assign(over_1=sizes.agg(lambda s: (s > 1).sum())).round(2))
            print(table.nlargest(8, "size").iloc[:, :4].round(2).to_string(index=False))
            print("change of least ε (points):", table.eps_change.quantile([0, 0.01, 0.5, 0.99, 1]).round(2).to_dict())


if __name__ == "__main__":
    main(*sys.argv[1:])
