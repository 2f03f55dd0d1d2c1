"""How the fitted rule `uniform` does: docs/findings/uniform.md."""

import shutil
from pathlib import Path

import numpy as np
import pandas as pd

import sidesway
from parts import charts
from parts.analyses import AISC, APPENDIX_2, RULE, Analyses, Judge, confirmed, without_appendix_2
from parts.codes import MEASURES, compared
from parts.manual import Manual
from sidesway.design.engine.catalogue import METHODS
from sidesway.design.engine.titles import title
from sidesway.design.mechanics.search import largest
from sidesway.reports.style import panels
from sidesway.reports.wording import RANGES, capital
from sidesway.runner.batch import Execution
from sidesway.workflows.reliability.summary import further_analyses

GOAL = {"target": 2.6, "share": 75, "least": 2.0, "axial_mean": 2.9}
"""What `uniform` is fitted to. These round figures leave it more load than AISC even where Eurocode 4 applies too."""
STRICTER = {"share": 95, "least": 2.3, "axial_mean": 3.0}
HARD_COLUMNS = Path(__file__).parent.parent / "hard-columns.toml"


def _beside_aisc(table: pd.DataFrame) -> pd.DataFrame:
    """The rule's rows of a comparison, with AISC's figures beside them as `aisc_margin_least` and so on."""
    ours, theirs = (table[table.method == name].set_index("family") for name in (RULE, AISC))
    return ours.join(theirs.add_prefix("aisc_")).reset_index()


def _pair(name: str, words: str, style: str = ".2f") -> dict[str, tuple[str, str]]:
    return {f"aisc_{name}": (f"{words}: AISC", style), name: (f"{words}: `uniform`", style)}


def _by_range(judge: Judge) -> pd.DataFrame:
    margins, rows = {"aisc_": judge.margins(AISC), "": judge.margins(RULE)}, []
    for name, rays in judge.truth.ranges.items():
        row = {"kind": f"At {RANGES[name]}", "cases": rays.any(axis=1).sum()}
        row["load"] = 100 * (1 / margins[""][rays]).sum() / (1 / margins["aisc_"][rays]).sum()
        for start, own in margins.items():
            least = pd.Series(judge.truth.least_by_range(judge.indices(own))[name]).dropna()
            shares = {"below_2_6": 100 * (least < 2.6).mean(), "below_3_0": 100 * (least < 3).mean()}
            row |= {f"{start}{key}": value for key, value in {"beta_mean": least.mean(), **shares}.items()}
        rows.append(row)
    return pd.DataFrame(rows)


def _on_fresh_columns(analyses: Analyses, manual: Manual) -> None:
    results = analyses.sample("fresh")
    table, judge = compared(without_appendix_2(results), AISC, f"{AISC}-h1", "proposed", RULE), Judge(results)
    families = _beside_aisc(compared(results, AISC, RULE)).query("family != 'all'")
    manual.table("uniform", table[table.family == "all"], words=("Method", ""), cases=("Columns", "d"), **MEASURES)
    manual.table(
        "uniform-parts",
        pd.concat([_by_range(judge), families]),
        kind=("Part of the sample", ""),
        cases=("Columns", "d"),
        load=("Load (AISC = 100)", ".0f"),
        **_pair("beta_mean", "Mean β"),
        **_pair("below_2_6", "Below 2.6 (%)", ".0f"),
        **_pair("below_3_0", "Below 3.0 (%)", ".0f"),
    )
    loads = 100 * (1 / judge.margins(RULE)).mean(axis=1) / (1 / judge.margins(AISC)).mean(axis=1)
    manual.text(
        "uniform-losers",
        f"Of these columns, {np.mean(loads < 100):.0%} get less load than under AISC, and the one that loses most "
        f"gets {100 - loads.min():.0f}% less.",
    )
    for row in families[families.family == APPENDIX_2].itertuples():
        least = f"{row.beta_least:.2f} under `uniform` and {row.aisc_beta_least:.2f} under AISC"
        manual.text("uniform-appendix-2", f"The least β of the {row.cases} tubes under Appendix 2 is {least}.")
    indices = {title(METHODS[name]): judge.least_indices(name) for name in (AISC, RULE)}
    manual.figure("uniform", charts.shares_below(indices, f"The same {len(judge.rows)} columns, at design strength"))


def _on_other_columns(analyses: Analyses, manual: Manual) -> None:
    def row(words: str, results: sidesway.Results) -> pd.DataFrame:
        return _beside_aisc(compared(results, AISC, RULE)).query("family == 'all'").assign(words=words)

    suites = {"aisc": "The suite `aisc`, with its bare steel", "biaxial": "Bent about both axes (`biaxial`)"}
    suites["long-term"] = "Under long-term load (`long-term`)"
    rows = [row(words, analyses.suite(name, "refined")) for name, words in suites.items()]
    # β is found for only a part of these suites, since the further analyses of all their cases would take an hour.
    parts = {
        "Part of it: tubes, with a creep coefficient of 1": ("long-term", ["CHS356x6-C25", "SHS400x8-C25"], "*creep1"),
        "Part of it: encased shapes, with 2.5": ("long-term", "HEA200?-in-320-C25", "*creep2.5"),
        "Part of it: bent at 45°": ("biaxial", (), "*-45deg"),
    }
    for words, (name, sections, frames) in parts.items():
        results = analyses.suite(name, "refined", section=sections, frame=frames)
        further_analyses(results, ~results._tables.inelastic().failed, Execution())
        rows.insert(2 if name == "biaxial" else len(rows), row(words, results))
    manual.table(
        "uniform-elsewhere",
        pd.concat(rows),
        words=("Columns", ""),
        cases=("Cases", ",d"),
        load=MEASURES["load"],
        **_pair("margin_least", "Least margin"),
        **_pair("beta_mean", "Mean β"),
    )
    whole = pd.concat(rows).query("not words.str.startswith('Part')")
    series = {"aisc_margin_least": "AISC 360-22", "margin_least": "uniform"}
    manual.figure(
        "uniform-elsewhere",
        charts.bars(whole, "words", series, "Least margin", "On three suites, at design strength", ".2f", 1),
    )


def _weakest(analyses: Analyses, manual: Manual) -> None:
    found = {space: confirmed(analyses.least_reliable(RULE, space)) for space in ("practical", "whole")}
    table = found["practical"].join(found["whole"].set_index("family").beta_least.rename("whole"), "family")
    manual.table(
        "uniform-weakest",
        table,
        kind=("Family", ""),
        whole=("Least β in the whole range", ".2f"),
        beta_least=("Least β in the practical range", ".2f"),
        words=("That practical column", ""),
    )


def with_hard_columns(analyses: Analyses) -> sidesway.Results:
    """A copy of the fitted sample, with the hard columns run into it. They then count only for the least β."""
    folder = analyses.folder / "fit-with-hard-columns"
    if not folder.exists():
        shutil.copytree(analyses.sample("fit").folder, folder)
    sidesway.run(HARD_COLUMNS, out=folder)
    return sidesway.load(folder, all_runs=True)


def _fits(analyses: Analyses, manual: Manual) -> None:
    judge, columns = Judge(analyses.sample("fit")), with_hard_columns(analyses)
    found = sidesway.calibrate(columns, method=RULE, **GOAL)
    stricter = sidesway.calibrate(columns, method=found.method, **GOAL | STRICTER)
    used = largest(lambda share: judge.indices(1 / share) >= GOAL["target"], np.full(judge.built.mean.shape, 2.0), 12)
    perfect = {"load": used.mean() / (1 / judge.margins(AISC)).mean(), "below_2_6": 0.0}
    rows = {
        "`uniform` as it ships": found.scores.head(1),
        "Fitted again to the same goal": found.scores.tail(1),
        "That fit, judged on sections that it left out": found.cross_validation,
        "Fitted to the stricter goal": stricter.scores.tail(1),
        "A perfect rule, with β = 2.6 for every load": pd.DataFrame([perfect]),
    }
    table = pd.concat(one.assign(words=capital(words)) for words, one in rows.items())
    shown = {name: MEASURES[name] for name in ("load", "below_2_6", "beta_least", "beta_axial")}
    manual.table("uniform-fits", table.assign(load=100 * table.load), words=("Rule", ""), **shown)
    figure, (ax,) = panels(1, 1, charts.WIDTH, 4.8)
    found.plot(ax)
    manual.figure("front", figure)


def write(analyses: Analyses, manual: Manual) -> None:
    for part in (_on_fresh_columns, _on_other_columns, _weakest, _fits):
        part(analyses, manual)
