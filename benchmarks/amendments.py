"""Which three one-line changes to AISC 360-22 remove the most risk for the load that they cost.

Usage: python benchmarks/amendments.py DIR [CASES]

They are chosen on the sample that `uniform` was fitted to, and reported on the fresh one. Risk is the mean over the
cases of the probability of failure on each one's worst ray. Appendix 2 is left out.
"""

import sys
import warnings
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import ndtr
from uniform import CODE, SAMPLE_SIZE, Judge, sample

from sidesway import Results
from sidesway.reports.text_tables import format_table
from sidesway.results.reliability.variability import BELOW

Scorer = Callable[[Mapping[str, Any]], dict[str, float]]
C = "where(filled, min(0.45 + 3*rho, 0.9), min(0.25 + 3*rho, 0.7))"
CANDIDATES: dict[str, tuple[str, str, tuple[Any, ...]]] = {
    "φb = {}": ("phi_b", "{}", (0.85, 0.8, 0.75)),
    "φb = {} if encased": ("phi_b", "where(encased, {}, 0.9)", (0.85, 0.8, 0.75)),
    "φc = {}": ("phi_c", "{}", (0.7, 0.65)),
    "τb = {}": ("tau_b", "{}", (0.7, 0.6, 0.5)),
    "τb = 0.8 − {} λ": ("tau_b", "max(0.8 - {}*slenderness, 0.1)", (0.05, 0.1, 0.15, 0.2)),
    "a further notional load of {}": ("extra_notional_load", "{}", (0.001, 0.002)),
    "H1.1 for every column": ("diagram", "{}", ("aisc2022-h1",)),
    "in the analysis, C at most {} + 2 P/Pno": (
        "analysis_stiffness",
        f"Es*(Is + Isr) + min({{}} + 2*p, {C})*Ec*Ic",
        (0.1, 0.2, 0.3),
    ),
    "in the analysis, C times {}": ("analysis_stiffness", f"Es*(Is + Isr) + {{}}*{C}*Ec*Ic", (0.8, 0.6, 0.4)),
    "Mn times {} about a shape's weak axis": ("Mn_factor", "where(weak*encased, {}, 1)", (0.9, 0.85, 0.8)),
    "Mn times 1 − {} δ if encased": ("Mn_factor", "1 - {}*delta*encased", (0.1, 0.2, 0.3)),
    "Mn times 1 − {} δ about a shape's weak axis": ("Mn_factor", "1 - {}*delta*weak*encased", (0.2, 0.3, 0.4, 0.5)),
    "Mn times 1 − {} (Fy − 50 ksi)/Fy if encased": (
        "Mn_factor",
        "1 - {}*encased*max(1 - 50*ksi/Fy, 0)",
        (0.25, 0.5, 0.75),
    ),
    "Pno times 1 − {} δ if encased": ("Pno_factor", "1 - {}*delta*encased", (0.1, 0.2, 0.3)),
}
"""In words: the field of the method, its formula, and the round values that are tried."""
SMALL = 0.03
"""The share of the load that one change may cost."""


def figures(judge: Judge, changes: Mapping[str, Any]) -> dict[str, float]:
    margins = judge.margins(CODE.replace(**changes))
    beta = judge.indices(margins).min(axis=1)
    shares = {name: 100 * np.mean(beta < target) for name, target in BELOW.items()}
    return {"load": (1 / margins).mean(), "risk": ndtr(-beta).mean(), "least": beta.min(), **shares}


def against_the_code(results: Results) -> Scorer:
    """Gives the figures of the code with some changes, with the load and the risk over those of the code as it is."""
    judge = Judge(results)
    code = figures(judge, {})

    def score(changes: Mapping[str, Any]) -> dict[str, float]:
        found = figures(judge, changes)
        return found | {name: found[name] / code[name] for name in ("load", "risk")}

    return score


def chosen(judge: Scorer) -> dict[str, dict[str, Any]]:
    """One after another, each the small change that does most beyond lowering every factor at the same cost in load."""
    lower = judge({name: 0.95 * getattr(CODE, name) for name in ("phi_c", "phi_b", "reduction")})
    price = np.log(lower["risk"]) / np.log(lower["load"])
    print(f"Lowering every factor so that the load falls by 1% removes {1 - 0.99**price:.1%} of the risk.")
    taken: dict[str, dict[str, Any]] = {}
    so_far: dict[str, Any] = {}
    for _ in range(3):
        options = {
            words.format(value): {field: text.format(value)}
            for words, (field, text, values) in CANDIDATES.items()
            for value in values
            if field not in so_far and judge({field: text.format(value)})["load"] >= 1 - SMALL
        }
        tried = pd.DataFrame({words: judge(so_far | change) for words, change in options.items()}).T
        tried = tried.assign(gain=price * np.log(tried.load) - np.log(tried.risk)).sort_values("gain", ascending=False)
        print(f"\n{tried.head(6).round(3).to_string()}")
        taken[tried.index[0]] = options[tried.index[0]]
        so_far |= options[tried.index[0]]
    return taken | {"all three": so_far}


def main(folder: Path, size: int = SAMPLE_SIZE) -> None:
    warnings.filterwarnings("ignore", ".*latest run")
    changes, judge = (
        chosen(against_the_code(sample(folder, "fit", size))),
        against_the_code(sample(folder, "fresh", size)),
    )
    table = pd.DataFrame({"change": words, **judge(one)} for words, one in {"none": {}, **changes}.items())
    print(
        format_table(table, "markdown", "On the fresh sample", number_format=".3f"),
        changes["all three"],
        sep="\n",
    )


if __name__ == "__main__":
    main(Path(sys.argv[1]), *map(int, sys.argv[2:]))
