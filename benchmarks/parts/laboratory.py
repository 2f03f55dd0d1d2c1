"""The model against laboratory tests: docs/findings/laboratory.md, and the figures that every report quotes."""

import zlib
from pathlib import Path

import pandas as pd
import tomli_w

import sidesway
from parts import charts
from parts.analyses import ACI, AISC, RULE, Analyses
from parts.manual import Manual
from sidesway.models.laws import MODELS
from sidesway.models.units import MPA
from sidesway.reports.validation_report import FAMILIES
from sidesway.reports.wording import capital
from sidesway.results.reliability.variability import AXIAL_UP_TO, BENDING_FROM

EVIDENCE = Path("reports", "evidence.toml")
ABOUT_EVIDENCE = (
    "# Measured over modelled strength in the plausible laboratory tests. benchmarks/findings.py writes this.\n"
)
CUBE_FACTORS = (0.71, "en1992")
STUB = 0.25
"""The slenderness up to which the test machine's platens may confine a specimen."""
LOADINGS = {"held load": "Moment under a held load", "cantilever": "Cantilever (sway)"}
MEAN = "Measured over modelled strength, on average"
COUNTS = {"n": ("Tests", ",.0f"), "series": ("Series", ".0f")}
BY_MODEL = {f"{name} {model}": (f"`{model}`: {name}", ".2f") for model in MODELS for name in ("mean", "CoV")}


def _was_fitted(specimens: pd.DataFrame) -> pd.Series:
    """`refined` was fitted to half of the database's series of filled tubes, chosen by a hash of author and year."""
    even = specimens.series.map(lambda series: zlib.crc32(series.encode()) % 2 == 0)
    return even & specimens.file.str.match("[CR]CFT_")


def _analysed(analyses: Analyses, cube_factor: float | str) -> pd.DataFrame:
    parts = []
    for model in MODELS:
        settings = {"out": analyses.folder / f"laboratory-{model}", "model": model, "cube_factor": cube_factor}
        found = sidesway.validate(list(analyses.tests), methods=[AISC, RULE, ACI], **settings).specimens
        if faulty := found.status.isin(["failed", "flagged"]).sum():
            raise SystemExit(f"{faulty} specimens failed or were flagged, but the page says that none did")
        parts.append(found.query("status == 'ok'").assign(model=model))
    specimens = pd.concat(parts, ignore_index=True)
    grades = ["Fy up to 400 MPa", "Fy of 400 to 550 MPa", "Fy above 550 MPa"]
    return specimens.assign(
        kind=specimens.family.map(FAMILIES.families).map(capital),
        load=specimens.loading.map(lambda name: LOADINGS.get(name, capital(name))),
        grade=pd.cut(specimens.Fy / MPA, [0, 400, 550, 1e4], labels=grades).astype(str),
        wall=specimens.walls.map(capital) + " walls",
        unseen=~_was_fitted(specimens),
    )


def _statistics(specimens: pd.DataFrame, *by: str, ratio: str = "ratio") -> pd.DataFrame:
    table = specimens.groupby(list(by)).agg(
        n=(ratio, "size"),
        series=("series", "nunique"),
        mean=(ratio, "mean"),
        CoV=(ratio, "std"),
        below=(ratio, lambda ratios: 100 * (ratios < 1).mean()),
    )
    return table.assign(CoV=table.CoV / table["mean"])


def _under_both_models(specimens: pd.DataFrame, *by: str) -> pd.DataFrame:
    each = {model: _statistics(rows, *by) for model, rows in specimens.groupby("model")}
    beside = [table[["mean", "CoV"]].add_suffix(f" {model}") for model, table in each.items()]
    return each["benchmark"][["n", "series"]].join(beside).reset_index()


def _overall(specimens: pd.DataFrame, plausible: pd.DataFrame, manual: Manual) -> None:
    groups = pd.concat([specimens.assign(words="All tests"), plausible.assign(words="Plausible tests")])
    table = _under_both_models(groups, "words")
    manual.table("tests", table, words=("Measured over modelled strength", ""), **COUNTS, **BY_MODEL)
    every = table.iloc[0]
    manual.text(
        "headline-tests",
        f"In {every.n:,} laboratory tests, the measured strength averaged {every['mean benchmark']:.2f} times that of "
        f"the `benchmark` model and {every['mean refined']:.2f} times that of the `refined` one, with a scatter "
        f"(coefficient of variation) of {every['CoV refined']:.0%}.",
    )
    by_family = _under_both_models(plausible, "kind", "load")
    manual.table("tests-by-family", by_family, kind=("Family", ""), load=("Loading", ""), **COUNTS, **BY_MODEL)
    by_kind = _under_both_models(plausible, "kind")
    series = {f"mean {model}": f"{model} model" for model in MODELS}
    title = "The plausible laboratory tests; below 1 the model is too strong"
    manual.figure("tests", charts.bars(by_kind, "kind", series, MEAN, title, ".2f", start=1))
    evidence: dict[str, dict[str, object]] = {}
    for (model, family), row in _statistics(plausible, "model", "family").dropna().iterrows():
        figures = {"count": int(row.n), "mean": round(row["mean"], 3), "cov": round(row.CoV, 3)}
        evidence.setdefault(model, {})[family.lower()] = figures
    (manual.root / EVIDENCE).parent.mkdir(exist_ok=True)
    (manual.root / EVIDENCE).write_text(ABOUT_EVIDENCE + tomli_w.dumps(evidence), "utf-8")


def _unseen_tubes(by_factor: dict[float | str, pd.DataFrame], manual: Manual) -> None:
    def means(specimens: pd.DataFrame) -> pd.DataFrame:
        tubes = specimens.query("unseen and model == 'refined' and family in ('CCFT', 'RCFT')")
        groups = pd.concat(
            tubes.assign(group=tubes[name], order=at) for at, name in enumerate(("wall", "grade", "load"))
        )
        return _statistics(groups, "kind", "order", "group")

    usual, converted = map(means, by_factor.values())
    table = usual.assign(converted=converted["mean"]).reset_index()
    names = table.kind.str.split().str[1].str.capitalize() + ": " + table.group
    title = "Tubes that the refined model was not fitted to"
    manual.figure("tests-unseen", charts.bars(table.assign(names=names), "names", {"mean": ""}, MEAN, title, ".2f", 1))
    manual.table(
        "tests-unseen",
        table,
        kind=("Family", ""),
        group=("Group", ""),
        **COUNTS,
        mean=("Mean", ".2f"),
        converted=("Mean, with cubes converted by EN 1992", ".2f"),
    )


def _model_errors(plausible: pd.DataFrame, manual: Manual) -> None:
    """The figures from which variability.toml takes the model's own error."""
    bent = (plausible.loading == "beam") | (plausible.e_over_depth >= (AXIAL_UP_TO + BENDING_FROM) / 2)
    sample = plausible.assign(action=bent.map({True: "Bending", False: "Axial"}))[bent | (plausible.slenderness > STUB)]
    table = _under_both_models(sample, "kind", "action")
    manual.table("model-errors", table, kind=("Family", ""), action=("Mostly", ""), **COUNTS, **BY_MODEL)


def _methods(plausible: pd.DataFrame, manual: Manual) -> None:
    covered = plausible[(plausible.model == "benchmark") & (plausible[f"outside_scope_{AISC}"] == "")]
    encased = covered[covered.family == "SRC"].assign(load="Encased shapes, under any loading")
    groups = pd.concat(
        [covered.assign(load="All"), covered[covered.loading.isin(["concentric", "eccentric", "beam"])], encased]
    )
    aisc, rule = (_statistics(groups, "load", ratio=f"margin_{name}") for name in (AISC, RULE))
    table = rule.join(aisc.add_prefix("aisc_")).reset_index()
    manual.table(
        "uniform-tests",
        table,
        load=("Tests", ""),
        n=("Count", ",d"),
        aisc_mean=("Test over design strength: AISC", ".2f"),
        mean=("Test over design strength: `uniform`", ".2f"),
        aisc_below=("Tests below it (%): AISC", ".1f"),
        below=("Tests below it (%): `uniform`", ".1f"),
    )
    series = {"aisc_below": "AISC 360-22", "below": "uniform"}
    axis = "Specimens that failed below the design strength (%)"
    manual.figure(
        "uniform-tests", charts.bars(table, "load", series, axis, "The plausible laboratory tests that AISC covers")
    )


def write(analyses: Analyses, manual: Manual) -> None:
    specimens = {factor: _analysed(analyses, factor) for factor in CUBE_FACTORS}
    plausible = {factor: table[table.implausible == ""] for factor, table in specimens.items()}
    _overall(specimens[0.71], plausible[0.71], manual)
    _unseen_tubes(plausible, manual)
    _model_errors(plausible["en1992"], manual)
    _methods(plausible["en1992"], manual)
