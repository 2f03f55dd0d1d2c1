"""Columns of `rc` in single curvature, solved again by Newmark's integration, without and with concrete tension.

That method shares only the materials' stress-strain envelopes with the OpenSees model.

Usage: python benchmarks/tension.py DIR
"""

import sys
from pathlib import Path

import numpy as np

import sidesway
from parts.effects import with_modulus_of_rupture
from sidesway.models.frames import Case
from sidesway.models.units import Array
from sidesway.studies.newmark import end_moment_strength, moment_curvature

EVERY_NTH = 5


def newmark_moments(case: Case, loads: Array) -> Array:
    """The greatest end moments past any dip from cracking, with no more at midheight than a crack can carry."""
    curvatures = np.geomspace(2e-5, 0.03, 160) / case.section.depth
    between, at_crack = (
        moment_curvature(one.fibres(), loads, curvatures) for one in (case.section, case.section.cracked)
    )
    curves = np.minimum(between, np.nanmax(at_crack, axis=1, keepdims=True))
    L, bow = np.array([case.L]), case.frame.out_of_straightness
    return np.array(
        [end_moment_strength(curvatures, curve, P, L, bow)[0] for P, curve in zip(loads, curves, strict=True)]
    )


def against_newmark(results: sidesway.Results) -> str:
    tables = results._tables
    rows = [row for row, case in enumerate(tables.case_list) if not case.frame.sway and case.frame.beta == 1][
        ::EVERY_NTH
    ]
    if not rows:
        return "no case in single curvature"
    P, M1 = tables.points.P[rows, 1:8], tables.points.M1[rows, 1:8]
    theirs = np.array([newmark_moments(tables.case_list[row], loads) for row, loads in zip(rows, P, strict=True)])
    gaps = 100 * np.abs(M1 - theirs) / tables.points.M1[rows].max(axis=1, keepdims=True)
    return f"{len(rows)} cases: median {np.median(gaps):.2f}%, largest {gaps.max():.2f}%"


def main(folder: Path) -> None:
    runs = {
        "none": sidesway.run("rc", out=folder / "rc"),
        "4 √f'c": sidesway.run("rc", model="refined", out=folder / "rc-refined"),
        "7.5 √f'c": sidesway.run(with_modulus_of_rupture(), out=folder / "rc-rupture"),
    }
    for name, results in runs.items():
        print(f"Tensile strength {name}: {results.counts}; against Newmark, {against_newmark(results)}")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
