"""The suite `paper`, beside what Denavit et al. (2016) report: docs/findings/papers/denavit.md."""

import pandas as pd

import sidesway
from parts.analyses import SCORES, Analyses, named, scores
from parts.manual import Manual
from sidesway.reports.style import panels

DIRECT = ["aisc2010-da", "aisc2016-da"]
REMEDIES = ["aisc2016-da-tau0.4", "aisc2016-da-bare-steel", "aisc2016-da-tau1"]
EFFECTIVE_LENGTH = ["aisc2016-el", "aisc2016-el-h1"]
FAMILIES = {
    "CCFT": "Round tubes",
    "RCFT": "Rectangular tubes",
    "SRCs": "Encased, strong axis",
    "SRCw": "Encased, weak axis",
}
BY_FAMILY = {family: (words, ".1f") for family, words in FAMILIES.items()}


def _by_family(errors: pd.DataFrame, value: str, how: str, words: str) -> pd.DataFrame:
    table = errors.pivot_table(value, "method", "family", how, sort=False).reset_index()
    return table.assign(words=words, method=table.method.map(named))


def _methods(results: sidesway.Results, manual: Manual) -> None:
    methods = [*DIRECT, *EFFECTIVE_LENGTH, "aisc2022-da", "aci318-11", "en1994-2004"]
    resolved, chords = (scores(results.export("errors", methods, nine_points=nine), "method") for nine in (False, True))
    table = resolved.merge(chords, on="method", suffixes=("", "_chords"), validate="1:1")
    table = table.sort_values("method", key=lambda names: names.map(methods.index))
    manual.table(
        "paper-methods",
        table.assign(method=table.method.map(named)),
        method=("Method", ""),
        cases=("Cases judged", ",d"),
        **SCORES,
        over_5_chords=("By nine points: cases over 5% (%)", ".1f"),
        worst_chords=("By nine points: worst (%)", ".1f"),
    )


def _strengths(cases: pd.DataFrame, errors: pd.DataFrame, manual: Manual) -> None:
    """The errors in bending alone and under axial load alone."""
    bending = (100 * (cases.Mn / cases.M_inelastic - 1)).groupby(cases.family).agg(["min", "max"]).T
    bending = bending.assign(words=["The safest section", "The least safe section"])
    manual.table("paper-bending", bending, words=("Error of the plastic moment (%)", ""), **BY_FAMILY)
    direct = errors[errors.method.str.removesuffix("-available").isin(DIRECT)]
    factor = direct.method.str.endswith("available").map({True: 0.75, False: 1.0})
    direct = direct.assign(axial=100 * (direct.Pmax / (factor * direct.Pn_inelastic) - 1))
    rows = [
        _by_family(direct, "axial", "median", "Median"),
        _by_family(direct, "axial", "max", "Worst"),
        _by_family(direct[direct.lambda_oe > 2], "axial", "max", "Worst above λoe = 2"),
    ]
    manual.table(
        "paper-axial",
        pd.concat(rows),
        words=("Error of the axial strength (%)", ""),
        method=("Method", ""),
        **BY_FAMILY,
    )


def _interaction(errors: pd.DataFrame, manual: Manual) -> None:
    errors = errors[~errors.method.str.endswith("available")].assign(unsafe=lambda rows: -100 * rows.eps_min)
    proposal = errors[errors.method == "aisc2016-da"]
    marked = errors.merge(proposal[["section", "frame"]].assign(sensitive=proposal.stability_sensitive))
    rows = [
        _by_family(errors[errors.method.isin([*DIRECT, *EFFECTIVE_LENGTH])], "unsafe", "max", "All"),
        _by_family(marked[~marked.sensitive & (marked.method == "aisc2016-da")], "unsafe", "max", "Not sensitive"),
        _by_family(
            marked[marked.sensitive & marked.method.isin(["aisc2016-da", *REMEDIES])], "unsafe", "max", "Sensitive"
        ),
    ]
    manual.table("paper-worst", pd.concat(rows), words=("Cases", ""), method=("Method", ""), **BY_FAMILY)


def write(analyses: Analyses, manual: Manual) -> None:
    results = analyses.suite("paper")
    _methods(results, manual)
    methods = [*DIRECT, *(f"{name}-available" for name in DIRECT), *REMEDIES, *EFFECTIVE_LENGTH]
    cases = results.export("cases")
    errors = results.export("errors", methods, nine_points=True).merge(cases[["section", "frame", "Pn_inelastic"]])
    _strengths(cases, errors, manual)
    _interaction(errors, manual)
    bins = results.bins(DIRECT, nine_points=True)
    for family in bins.table.family.unique():
        figure, axes = panels(len(DIRECT), 1, 7.6, 2.9)
        for ax, method in zip(axes, DIRECT, strict=True):
            bins.plot(ax, family, method)
        manual.figure(f"paper-{family}", figure)
