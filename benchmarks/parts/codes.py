"""The codes in force at design strength: docs/findings/codes.md, and the README's first table."""

import numpy as np
import pandas as pd

import sidesway
from parts import charts
from parts.analyses import ACI, AISC, EUROCODE, RULE, Analyses, Judge, confirmed, named, scores, without_appendix_2
from parts.manual import Manual
from sidesway.design.engine.catalogue import METHODS
from sidesway.design.engine.titles import title
from sidesway.reports.wording import RANGES, capital
from sidesway.results.reliability.variability import read_variability
from sidesway.workflows.reliability.assessment import alternatives

SHARES = {f"below_{name}": (f"Below {name.replace('_', '.')} (%)", ".0f") for name in ("2_6", "3_0", "3_5")}
MEASURES = {
    "load": ("Load (AISC = 100)", ".1f"),
    "margin_mean": ("Mean margin", ".2f"),
    "margin_least": ("Least margin", ".2f"),
    "beta_mean": ("Mean β", ".2f"),
    "beta_least": ("Least β", ".2f"),
    "beta_axial": ("Mean β at high axial load", ".2f"),
    **SHARES,
}
NOTICEABLE = 0.04
"""A change to the statistics is listed if it moves AISC's mean β by this much."""


def compared(results: sidesway.Results, *methods: str) -> pd.DataFrame:
    """The table of `compare --design`, with the load in percent and with each method and family in words."""
    table, families = results.compare(methods, design=True), results._names(results._methods(methods)).families
    kinds = table.family.map(lambda family: capital(families.get(family, "all")))
    return table.assign(load=100 * table.load, words=table.method.map(named), kind=kinds)


def _on_common_columns(analyses: Analyses, manual: Manual) -> None:
    results = analyses.sample("common")
    table = compared(results, AISC, f"{AISC}-h1", EUROCODE, "en1994-2004-k2", RULE)
    overall = table[table.family == "all"]
    manual.table("codes", overall, words=("Method", ""), cases=("Columns", "d"), **MEASURES)
    short = {AISC: "AISC 360-22", EUROCODE: "Eurocode 4", RULE: "`uniform`"}
    manual.table(
        "headline",
        overall[overall.method.isin(short)].assign(words=lambda rows: rows.method.map(short)),
        words=("With the safety factors", ""),
        cases=("Columns", "d"),
        load=("Load permitted (AISC = 100)", ".0f"),
        margin_mean=("True over permitted load: mean", ".2f"),
        margin_least=("True over permitted load: least", ".2f"),
        beta_mean=("Reliability index: mean", ".2f"),
        below_2_6=("Columns below 2.6 (%)", ".0f"),
    )
    aisc, eurocode = (table[(table.method == name) & (table.cases > 0)].set_index("kind") for name in (AISC, EUROCODE))
    manual.table(
        "codes-by-family",
        eurocode.join(aisc, rsuffix="_aisc").query("family != 'all'").reset_index(),
        kind=("Family", ""),
        cases=("Columns", "d"),
        load=("Eurocode's load (AISC = 100)", ".0f"),
        beta_mean_aisc=("AISC's mean β", ".2f"),
        beta_mean=("Eurocode's mean β", ".2f"),
        beta_axial_aisc=("AISC's at high axial load", ".2f"),
        beta_axial=("Eurocode's at high axial load", ".2f"),
    )
    judge = Judge(results)
    indices = {title(METHODS[name]): judge.least_indices(name) for name in short}
    manual.figure("codes", charts.shares_below(indices, f"The same {len(judge.rows)} columns, at design strength"))


def _factor_on_moment(analyses: Analyses, manual: Manual) -> None:
    """How much of the gap between the two codes' nominal errors comes from where each counts its factor on moment."""
    without_alpha_M = "where(Fy <= 355.5*MPa, 1/0.9, 1/0.8)"
    methods = [
        sidesway.Method(name="AISC without its factor on moment, as is usual", based_on=AISC),
        sidesway.Method(name="Eurocode without its factor", based_on=EUROCODE, Mn_factor=without_alpha_M),
        sidesway.Method(name="AISC with its factor", based_on=AISC, Mn_factor=0.9),
        sidesway.Method(name="Eurocode with its factor, as is usual", based_on=EUROCODE),
    ]
    errors = analyses.sample("common").export("errors", methods)
    common = errors[errors.groupby(["section", "frame"]).outside_scope.transform(lambda reasons: (reasons == "").all())]
    table, heading = scores(common, "method"), "Columns unsafe by over 5% (%)"
    manual.table(
        "factor-on-moment", table, method=("Nominal strength of", ""), cases=("Columns", "d"), over_5=(heading, ".1f")
    )
    manual.figure(
        "factor-on-moment",
        charts.bars(table, "method", {"over_5": ""}, heading, "The same columns, at nominal strength"),
    )


def _concrete(analyses: Analyses, manual: Manual) -> None:
    results = analyses.sample("aci")
    study = sidesway.reliability(results, methods=ACI)
    no_credit = study.sensitivity.set_index("change").beta_mean["model: no credit for its bias"]
    table = compared(results, ACI).query("family == 'all'").assign(no_credit=no_credit)
    manual.table(
        "aci",
        table.assign(axial=study.cases.beta_axial.count()),
        cases=("Columns", "d"),
        partly_judged=("Judged only in part", "d"),
        axial=("Judged at high axial load", "d"),
        **{name: MEASURES[name] for name in ("margin_mean", "margin_least", "beta_mean")},
        no_credit=("Mean β without credit for the model's bias", ".2f"),
        **SHARES,
    )
    indices = {f"At {words}": study.cases[f"beta_{name}"] for name, words in RANGES.items()}
    manual.figure(
        "aci", charts.shares_below(indices, "ACI 318-19 at design strength, where its limits allow the loads")
    )


def _resistance_factors(analyses: Analyses, manual: Manual) -> None:
    study = sidesway.reliability(without_appendix_2(analyses.sample("fresh")), methods=AISC)
    overall = study.targets[study.targets.family == "all"]
    table = overall[overall.target == 2.6].set_index("range")
    for target, rows in overall.groupby("target"):
        ending, rows = f"{target:.1f}".replace(".", "_"), rows.set_index("range")
        table = table.assign(**{f"below_{ending}": rows.below_target, f"phi_{ending}": rows.phi_for_mean})
    manual.table(
        "phi",
        table.assign(words=table.index.map(RANGES).map(capital)),
        words=("Range", ""),
        cases=("Columns", "d"),
        **{name: MEASURES[name] for name in ("beta_mean", "beta_least")},
        **SHARES,
        phi=("φ now", ".2f"),
        **{f"phi_{name}": (f"φ for {name.replace('_', '.')}", ".2f") for name in ("2_6", "3_0", "3_5")},
    )
    indices = {f"At {words}": study.cases[f"beta_{name}"] for name, words in RANGES.items()}
    manual.figure("phi", charts.shares_below(indices, "AISC 360-22 direct analysis, at design strength"))


def _least_reliable(analyses: Analyses, manual: Manual) -> None:
    rows = []
    for method in (AISC, EUROCODE, ACI, RULE):
        worst = confirmed(analyses.least_reliable(method))
        rows.append(worst[~worst.apart].nsmallest(1, "beta_least").assign(method=named(method)))
    table = pd.concat(rows)
    manual.table(
        "least-reliable",
        table,
        method=("Method", ""),
        beta_least=("Least β", ".2f"),
        margin_least=("Its margin", ".2f"),
        words=("That column", ""),
    )
    title = "The least reliable column that one search found in each method's own practical range"
    manual.figure(
        "least-reliable", charts.bars(table, "method", {"beta_least": ""}, "Reliability index β", title, ".2f")
    )


def _other_statistics(analyses: Analyses, manual: Manual) -> None:
    judge, rows = Judge(analyses.sample("fresh")), []
    margins = {"aisc": judge.margins(AISC), "rule": judge.margins(RULE)}
    for change, statistics in (("as given", read_variability()), *alternatives(read_variability())):
        row: dict[str, object] = {"change": capital(change) if ":" not in change else change}
        for name, own in margins.items():
            least = np.nanmin(judge.indices(own, statistics), axis=1)
            row |= {name: least.mean(), f"{name}_below": 100 * np.mean(least < 2.6)}
        rows.append(row)
    table = pd.DataFrame(rows).assign(
        shift=lambda rows: rows.aisc - rows.aisc[0], gain=lambda rows: rows.rule - rows.aisc
    )
    table = table[(table["shift"].abs() >= NOTICEABLE) | (table.index == 0)]
    manual.table(
        "statistics",
        table,
        change=("Change to the statistics", ""),
        aisc=("AISC's mean β", ".2f"),
        shift=("Its change", "+.2f"),
        gain=("`uniform`'s mean β is higher by", ".2f"),
        aisc_below=("AISC below 2.6 (%)", ".0f"),
        rule_below=("`uniform` below 2.6 (%)", ".0f"),
    )
    title = "How each change to the statistics moves the reliability of AISC 360-22"
    manual.figure("statistics", charts.bars(table[1:], "change", {"shift": ""}, "Change in the mean β", title, "+.2f"))


def write(analyses: Analyses, manual: Manual) -> None:
    for part in (
        _on_common_columns,
        _factor_on_moment,
        _concrete,
        _resistance_factors,
        _other_statistics,
        _least_reliable,
    ):
        part(analyses, manual)
