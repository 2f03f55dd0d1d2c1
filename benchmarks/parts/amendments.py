"""Which three one-line changes to AISC 360-22 remove the most risk for the load that they cost.

They are chosen on the sample that `uniform` was fitted to, and reported on the fresh one. Risk is the mean over the
cases of the probability of failure on each one's worst ray. Appendix 2 is left out.
"""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
import pandas as pd
import tomli_w
from scipy.special import ndtr

from parts import charts
from parts.analyses import AISC, Analyses, Judge
from parts.codes import SHARES
from parts.manual import Manual
from sidesway import Results
from sidesway.design.engine.catalogue import METHODS
from sidesway.results.reliability.variability import BELOW

CODE = METHODS[f"{AISC}-available"]
Scorer = Callable[[Mapping[str, Any]], dict[str, float]]
C = "where(filled, min(0.45 + 3*rho, 0.9), min(0.25 + 3*rho, 0.7))"
CANDIDATES: dict[str, tuple[str, str, tuple[Any, ...]]] = {
    "φb = {}": ("phi_b", "{}", (0.85, 0.8, 0.75)),
    "φb = {} for an encased member": ("phi_b", "where(encased, {}, 0.9)", (0.85, 0.8, 0.75)),
    "φc = {}": ("phi_c", "{}", (0.7, 0.65)),
    "τb = {}": ("tau_b", "{}", (0.7, 0.6, 0.5)),
    "τb = 0.8 − {} λ": ("tau_b", "max(0.8 - {}*slenderness, 0.1)", (0.05, 0.1, 0.15, 0.2)),
    "a further notional load of {}": ("extra_notional_load", "{}", (0.001, 0.002)),
    "H1.1 for every column": ("diagram", "{}", ("aisc2022-h1",)),
    "In the analysis, C at most {} + 2 P/Pno": (
        "analysis_stiffness",
        f"Es*(Is + Isr) + min({{}} + 2*p, {C})*Ec*Ic",
        (0.1, 0.2, 0.3),
    ),
    "in the analysis, C times {}": ("analysis_stiffness", f"Es*(Is + Isr) + {{}}*{C}*Ec*Ic", (0.8, 0.6, 0.4)),
    "Mn times {} about a shape's weak axis": ("Mn_factor", "where(weak*encased, {}, 1)", (0.9, 0.85, 0.8)),
    "Mn times 1 − {} δ for an encased member": ("Mn_factor", "1 - {}*delta*encased", (0.1, 0.2, 0.3)),
    "Mn times 1 − {} δ about a shape's weak axis": ("Mn_factor", "1 - {}*delta*weak*encased", (0.2, 0.3, 0.4, 0.5)),
    "Mn times 1 − {} (Fy − 50 ksi)/Fy if encased": (
        "Mn_factor",
        "1 - {}*encased*max(1 - 50*ksi/Fy, 0)",
        (0.25, 0.5, 0.75),
    ),
    "Pno times 1 − {} δ for an encased member": ("Pno_factor", "1 - {}*delta*encased", (0.1, 0.2, 0.3)),
}
"""For each change in words: the field of the method, its formula, and the round values that are tried."""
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


def price_of_load(judge: Scorer) -> float:
    """The power with which the risk follows the load, when every factor of the code is lowered alike."""
    lower = judge({name: 0.95 * getattr(CODE, name) for name in ("phi_c", "phi_b", "reduction")})
    return np.log(lower["risk"]) / np.log(lower["load"])


def chosen(judge: Scorer, price: float) -> dict[str, dict[str, Any]]:
    """Three changes, taken in turn. Each does the most beyond what lowering every factor would at the same cost."""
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
        taken[tried.index[0]] = options[tried.index[0]]
        so_far |= options[tried.index[0]]
    return taken | {"All three": so_far}


def write(analyses: Analyses, manual: Manual) -> None:
    on_fitted, on_fresh = (against_the_code(analyses.sample(name)) for name in ("fit", "fresh"))
    changes = chosen(on_fitted, price_of_load(on_fitted))
    rows = [{"change": words, **on_fresh(one)} for words, one in {"None": {}, **changes}.items()]
    load = rows[-1]["load"]
    rows.append(
        {"change": "For comparison, every factor lowered alike", "load": load, "risk": load ** price_of_load(on_fresh)}
    )
    table = pd.DataFrame(rows).assign(load=lambda rows: 100 * (1 - rows.load), risk=lambda rows: 100 * (1 - rows.risk))
    manual.table(
        "amendments",
        table,
        change=("Change", ""),
        load=("Load lost (%)", ".1f"),
        risk=("Risk removed (%)", ".0f"),
        least=("Least β", ".2f"),
        **SHARES,
    )
    manual.text("amended-method", f"```toml\n{tomli_w.dumps({'based_on': AISC, **changes['All three']})}```")
    series = {"risk": "risk removed", "load": "load lost"}
    manual.figure(
        "amendments", charts.bars(table[1:], "change", series, "Percent", "Changes to AISC 360-22, at design strength")
    )
