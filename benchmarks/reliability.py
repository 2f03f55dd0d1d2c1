"""β from one more analysis for each variable, against direct sampling of the full model.

Usage: python benchmarks/reliability.py DIR [SAMPLES [CASES]]
"""

import sys
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
from scipy import stats

import sidesway
from sidesway.design.engine.catalogue import METHODS
from sidesway.design.engine.evaluation import Design
from sidesway.inelastic.curve import interaction_curve
from sidesway.inelastic.points import POINTS
from sidesway.results.comparator import InelasticCurves, radii
from sidesway.results.reliability.elasticities import varied
from sidesway.results.reliability.strength import model_errors
from sidesway.results.reliability.variability import VARIABLES, read_variability
from sidesway.results.tables import LimitPoints
from sidesway.runner.batch import Execution, run_batch
from sidesway.runner.store import open_store
from sidesway.runner.tasks import Task

CASES = [
    "HSS12.750X0.375-6:braced-0.90-b1",
    "pipe30-10:sway-C-0.90-g3",
    "HSS6X6X1/2-3:sway-A-0.22-g0",
    "box24-8:sway-B-0.45-g1",
    "W8X31s-in-28-6:braced-1.90-b1",
    "W14X426w-in-28-3:sway-D-0.22-g1",
    "W14X90w:braced-0.90-b1",
    "HSS10X10X3/8:sway-C-0.45-g0",
]
METHOD, DRAWS = "aisc2022-da-available", 50_000
EFFECTS_EACH = 16
"""Each analysed column meets so many draws of the load effects' errors."""
GIVEN = read_variability()


def lognormal(bias: float, cov: float, normal: np.ndarray) -> np.ndarray:
    return bias / np.sqrt(1 + cov**2) * np.exp(np.sqrt(np.log(1 + cov**2)) * normal)


def with_load_effects(m: np.ndarray, p: np.ndarray, random: np.random.Generator) -> tuple[np.ndarray, np.ndarray]:
    """Each sampled curve in terms of the forces that the designer worked out, which the true ones differ from."""
    normal = stats.qmc.MultivariateNormalQMC(np.zeros(2), seed=random).random(len(m))[random.permutation(len(m))]
    on_M, on_P = (
        lognormal(one.bias, one.cov, normal[:, [i]]) for i, one in enumerate([GIVEN.moment_effect, GIVEN.axial_effect])
    )
    return m / on_M, p / on_P


def failures(margins: np.ndarray, bias: float, cov: float) -> np.ndarray:
    """The probability at each true over available strength. It shares no integration with the product.

    Dead load and the model's error are sampled. The live load's tail is exact, since counting could not reach β = 5.
    """
    random, ratio, live = np.random.default_rng(0), GIVEN.live_to_dead, GIVEN.live
    dead = GIVEN.dead.bias * (1 + GIVEN.dead.cov * random.standard_normal(DRAWS))
    error, scale = lognormal(bias, cov, random.standard_normal(DRAWS)), live.bias * live.cov * np.sqrt(6) / np.pi
    grid = np.linspace(margins.min(), margins.max() + 1e-9, 60)
    spare = (((1.2 + 1.6 * ratio) * margin * error - dead) / ratio for margin in grid)
    on_grid = [stats.gumbel_r.sf(load, live.bias - np.euler_gamma * scale, scale).mean() for load in spare]
    return np.exp(np.interp(margins, grid, np.log(on_grid)))


def main(folder: Path, samples: int = 256, count: int = len(CASES)) -> None:
    warnings.filterwarnings("ignore", ".*noncompact")
    results = sidesway.run("aisc", case=CASES[:count], model="refined", methods=METHOD, out=folder)
    ours, tables = sidesway.reliability(results).cases, results._tables
    truth, (P, M1) = tables.inelastic(), Design(tables.columns, METHODS[METHOD]).judged_curve
    designed = radii(M1 / truth.M0, P / truth.Pn)
    normal = stats.qmc.MultivariateNormalQMC(np.zeros(len(VARIABLES)), seed=0).random(samples)
    scatters = [getattr(GIVEN, name) for name in VARIABLES]
    factors = np.column_stack([lognormal(one.bias, one.cov, normal[:, i]) for i, one in enumerate(scatters)]).tolist()
    rows = []
    for row, case in enumerate(tables.case_list):
        built = [varied(case, dict(zip(VARIABLES, values, strict=True))) for values in factors]
        tasks = [Task("sample", interaction_curve, (one, "adaptive"), POINTS) for one in built]
        run = run_batch("sampling", tasks, {}, folder / "samples", Execution())
        with open_store(folder / "samples") as store:
            points = LimitPoints.from_rows(store.limit_points(), run.keys)
        curves = InelasticCurves(points.Pn, points.grid)
        sound = (
            np.tile(values[~curves.failed], (EFFECTS_EACH, 1))
            for values in (curves.M1 / truth.M0[row], curves.P / truth.Pn[row])
        )
        margins = radii(*with_load_effects(*sound, np.random.default_rng(0))) / designed[row]
        errors = np.column_stack([values[row] for values in model_errors(tables.case_list, truth, GIVEN)]).round(3)
        beta = np.empty(len(errors))
        for error in np.unique(errors, axis=0):
            rays = (errors == error).all(axis=1)
            beta[rays] = stats.norm.isf(failures(margins[:, rays], *error).mean(axis=0))
        for name, rays in truth.ranges.items():
            if rays[row].any():
                both = ours[f"beta_{name}"][row], beta[rays[row]].min()
                rows.append((case.section.id, case.frame.id, name, *both, curves.failed.sum()))
    table = pd.DataFrame(rows, columns=["section", "frame", "range", "ours", "sampled", "failed samples"])
    print(
        table.round(3).to_string(index=False), f"largest gap {(table.ours - table.sampled).abs().max():.3f}", sep="\n"
    )


if __name__ == "__main__":
    main(Path(sys.argv[1]), *map(int, sys.argv[2:]))
