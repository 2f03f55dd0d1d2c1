"""The worst columns that searches find: docs/findings/worst-columns.md, and the README's second table."""

import pandas as pd

import sidesway
from parts import charts
from parts.analyses import ACI, AISC, APPENDIX_2, Analyses, confirmed, named, without_appendix_2
from parts.manual import Manual
from sidesway.design.engine.catalogue import METHODS
from sidesway.design.engine.evaluation import Design
from sidesway.models.units import UNIT_SYSTEMS
from sidesway.reports import search_figures
from sidesway.reports.style import panels
from sidesway.results import binning
from sidesway.workflows.search.traits import error_map

CODES = {
    "aisc": ("AISC 360-22", AISC, "benchmark"),
    "eurocode": ("Eurocode 4", "en1994-2004", "benchmark"),
    "aci": ("ACI 318-19", ACI, "refined"),
}
"""Each code's name, method and material model. Concrete columns need the model that has tension."""
BUDGETS = {"practical": 1200, "whole": 400}
OVER_5 = "Sample unsafe by over 5% (%)"


def _search(analyses: Analyses, code: str, space: str) -> sidesway.Results:
    _, method, model = CODES[code]
    return analyses.search(
        f"search-{code}-{space}-0", method, BUDGETS[space], space=f"{code}-{space}", model=model, seed=0
    )


def _worst_of(results: sidesway.Results) -> pd.DataFrame:
    """Each family's worst confirmed column, with its errors in percent unsafe."""
    table = confirmed(results)
    return table.assign(**{name: -100 * table[f"eps_{name}"] for name in ("min", "benchmark", "refined")})


def _draw_worst(results: sidesway.Results, row: pd.Series, name: str, manual: Manual) -> None:
    figure, (ax,) = panels(1, 1, 5.6, 4.6)
    results.case(row.section, row.frame).plot(ax, "gap")
    manual.figure(f"worst-{name}", figure)


def _draw_map(results: sidesway.Results, manual: Manual) -> None:
    design = Design(results._tables.columns, METHODS[AISC])
    errors = binning.tallied(results._errors(AISC), False)
    if len(table := error_map(design, errors, UNIT_SYSTEMS[results.units])):
        figure = search_figures.error_map_figure(table, results._kinds(design), named(AISC).replace("`", ""))
        manual.figure("search", figure)


def _practical(analyses: Analyses, manual: Manual, code: str) -> pd.DataFrame:
    """Write one code's tables, and give its rows of the headline."""
    name, _, model = CODES[code]
    results = _search(analyses, code, "practical")
    worst, families = _worst_of(results), results.compare().query("family != 'all'")
    shares = pd.concat([families, without_appendix_2(results).compare().query("family == 'all'")]).set_index("family")
    usual, apart = worst[~worst.apart], worst[worst.apart]
    overall = usual.nlargest(1, "min").assign(family="all", kind="All of these", code=name)
    table = pd.concat([usual, overall[: len(usual) - 1], apart]).join(shares, "family", rsuffix="_shares")
    other = "refined" if model == "benchmark" else "benchmark"
    manual.table(
        f"worst-{code}",
        table,
        kind=("Family", ""),
        min=("Unsafe at worst (%)", ".1f"),
        **{other: (f"The same column under `{other}` (%)", ".1f")},
        sampled=("Columns in the sample", ",.0f"),
        beyond_5=(OVER_5, ".1f"),
        beyond_5_low=("From", ".1f"),
        beyond_5_high=("To", ".1f"),
        mean_conservative=("Strength wasted (%)", ".1f"),
        failed=("Failed analyses", ".0f"),
    )
    manual.text(f"columns-{code}", "\n".join(f"- {row.words}." for row in usual.itertuples()))
    where = pd.read_csv(results.folder / "where.csv")
    manual.table(
        f"where-{code}",
        where.assign(kind=where.family.map(dict(zip(worst.family, worst.kind, strict=True)))),
        kind=("Family", ""),
        conditions=("Conditions", ""),
        checked=("Fresh columns that meet them", "d"),
        unsafe=("Unsafe by over 5%", "d"),
        others_checked=("Fresh columns that do not", "d"),
        others_unsafe=("Unsafe by over 5%", "d"),
        worst_of_others=("Worst seen outside them (%)", ".0f"),
    )
    if len(overall):
        _draw_worst(results, overall.iloc[0], code, manual)
    rows = pd.concat([overall, apart.assign(code=f"{name}, its Appendix 2")])
    return rows.join(shares, "family", rsuffix="_shares").assign(model=f"`{model}`")


def _other_rules(analyses: Analyses, manual: Manual) -> None:
    """The cases of AISC's search, under the other rule that a designer might apply to them."""
    results = without_appendix_2(_search(analyses, "aisc", "practical"))
    table = pd.concat(results.compare(method) for method in (AISC, f"{AISC}-h1")).query("family == 'all'")
    manual.table(
        "worst-other-rules",
        table.assign(words=table.method.map(named)),
        words=("Rule", ""),
        worst=("Unsafe at worst, before confirming (%)", ".1f"),
        beyond_5=(OVER_5, ".1f"),
    )
    _draw_map(results, manual)


def _appendix_2(analyses: Analyses, manual: Manual) -> None:
    searches = {space: _search(analyses, "aisc", space) for space in BUDGETS}
    table = pd.concat(_worst_of(results).assign(space=f"`{space}`") for space, results in searches.items())
    table = table[table.family == APPENDIX_2]
    manual.table(
        "worst-appendix-2",
        table,
        space=("Range", ""),
        min=("Unsafe at worst (%)", ".1f"),
        refined=("The same column under `refined` (%)", ".1f"),
        words=("That column", ""),
    )
    for _, row in table[table.space == "`practical`"].iterrows():
        _draw_worst(searches["practical"], row, "appendix-2", manual)


def _whole(analyses: Analyses, manual: Manual) -> None:
    rows = []
    for code, (name, _, model) in CODES.items():
        worst = _worst_of(_search(analyses, code, "whole")).query("not apart")
        practical = _worst_of(_search(analyses, code, "practical")).set_index("family")["min"]
        other = worst["refined" if model == "benchmark" else "benchmark"]
        kinds = [f"{name}, {kind.lower()}" for kind in worst.kind]
        rows.append(worst.assign(practical=worst.family.map(practical), other=other, kind=kinds))
    table = pd.concat(rows).query("min > practical")
    manual.table(
        "worst-whole",
        table,
        kind=("Code and family", ""),
        practical=("Worst in the practical range (%)", ".1f"),
        min=("Worst in the whole range (%)", ".1f"),
        other=("The same column under the other model (%)", ".1f"),
        words=("That column", ""),
    )
    series = {"practical": "practical range", "min": "whole range"}
    manual.figure("worst-whole", charts.bars(table, "kind", series, "Unsafe at worst (%)", "At nominal strength"))


def write(analyses: Analyses, manual: Manual) -> None:
    manual.table(
        "headline-worst",
        pd.concat(_practical(analyses, manual, code) for code in CODES),
        code=("At nominal strength", ""),
        cases=("Columns judged", ",.0f"),
        min=("Unsafe at worst (%)", ".0f"),
        beyond_5=("Share unsafe by over 5% (%)", ".0f"),
        model=("Material model", ""),
    )
    _other_rules(analyses, manual)
    _appendix_2(analyses, manual)
    _whole(analyses, manual)
