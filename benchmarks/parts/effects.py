"""The codes on their suites, and what tension, thin walls, skew load and creep change: docs/findings/effects.md."""

import math
import tomllib

import pandas as pd

import sidesway
from parts import charts
from parts.analyses import ACI, AISC, SCORES, Analyses, named, scores
from parts.manual import Manual
from sidesway.cases.suite import BUILT_IN
from sidesway.design import aisc2022
from sidesway.models.sections.section import Section
from sidesway.models.sections.tubes import Tube

EUROCODE = "en1994-2004"
BOTH = {AISC: "AISC", EUROCODE: "Eurocode"}
MODULUS_OF_RUPTURE = 7.5
"""The tensile strength of ACI 318-19 Eq. 19.2.3.1, as a multiple of √f'c in psi."""
WORST, OVER_5 = SCORES["worst"][0], SCORES["over_5"][0]


def _side_by_side(table: pd.DataFrame, rows: list[str], across: str) -> pd.DataFrame:
    """With the columns of SCORES repeated for each value of the column `across`, as in `worst refined`."""
    wide = table.pivot_table([*SCORES, "cases"], rows, across, sort=False)
    return wide.set_axis([" ".join(map(str, names)) for names in wide.columns], axis=1).reset_index()


def _headings(sides: dict[str, str], *measures: str) -> dict[str, tuple[str, str]]:
    short = {"over_5": "cases over 5% (%)", "worst": "worst (%)", "wasted": "wasted (%)"}
    return {f"{name} {side}": (f"{words}: {short[name]}", ".1f") for side, words in sides.items() for name in measures}


def _suites(analyses: Analyses, manual: Manual) -> None:
    runs = [
        ("aisc", "benchmark", [AISC, f"{AISC}-h1", "aisc2022-el"]),
        ("aisc", "refined", [AISC]),
        ("eurocode", "benchmark", [EUROCODE]),
        ("rc", "refined", [ACI]),
    ]
    table = pd.concat(
        scores(analyses.suite(suite, model).export("errors", methods), "method").assign(
            suite=f"`{suite}`", model=f"`{model}`"
        )
        for suite, model, methods in runs
    )
    table = table.assign(words=table.method.map(named))
    text = {"words": ("Method", ""), "suite": ("Suite", ""), "model": ("Model", "")}
    manual.table("suites", table, **text, cases=("Cases", ",d"), partly=("Judged only in part", "d"), **SCORES)
    table = table.assign(words=table.words.str.split(" \\(").str[0] + "; " + table.model + " model")
    series = {"worst": "unsafe at worst", "wasted": "wasted on average"}
    manual.figure(
        "suites",
        charts.bars(
            table, "words", series, "Percent of the true strength", "Each code on its own suite, at nominal strength"
        ),
    )


def with_modulus_of_rupture() -> dict[str, object]:
    suite = tomllib.loads(BUILT_IN["rc"].read_text("utf-8"))
    sections = [
        entry | {"id": entry["id"].replace("{fc}", str(fc)), "fc": fc, "ft": MODULUS_OF_RUPTURE * math.sqrt(fc / 1000)}
        for entry in suite["sections"]
        for fc in entry["fc"]
    ]
    return suite | {"sections": sections, "model": "refined"}


def _tension(analyses: Analyses, manual: Manual) -> None:
    stiffnesses = {ACI: "0.2 Ec Ig + Es Ise", f"{ACI}-simple": "0.4 Ec Ig", f"{ACI}-by-load": "By the load"}
    runs = {
        "None": analyses.suite("rc"),
        "Low": analyses.suite("rc", "refined"),
        "Usual": sidesway.run(with_modulus_of_rupture(), out=analyses.folder / "rc-rupture"),
    }
    errors = pd.concat(
        results.export("errors", list(stiffnesses)).assign(tension=name) for name, results in runs.items()
    )
    table = scores(
        errors.sort_values("method", key=lambda names: names.map(list(stiffnesses).index), kind="stable"),
        "method",
        "tension",
    )
    table = table.assign(words=table.method.map(lambda name: f"{stiffnesses[name]} (`{name}`)"))
    manual.table("tension", table, words=("ACI's stiffness", ""), tension=("Tensile strength", ""), **SCORES)
    series = {f"worst {name}": f"tensile strength: {name.lower()}" for name in runs}
    title = "ACI 318-19 at nominal strength, with each of its three stiffnesses"
    manual.figure("tension", charts.bars(_side_by_side(table, ["words"], "tension"), "words", series, WORST, title))


def _wall_class(section: Section) -> str | None:
    if not (section.filled and isinstance(section, Tube)):
        return None
    if aisc2022.is_high_strength(section):
        return "Under Appendix 2"
    compression, flexure = aisc2022.walls(section)
    way = max(wall.way for wall in (compression, *flexure))
    return (
        f"{'Round' if section.round else 'Rectangular'}, {'slender' if way > 1 else 'noncompact' if way else 'compact'}"
    )


def _with_cases(results: sidesway.Results, methods: list[str]) -> pd.DataFrame:
    cases = results.export("cases").assign(walls=[_wall_class(case.section) for case in results._tables.case_list])
    return results.export("errors", methods).drop(columns=["family", "rho_s", "status"]).merge(cases)


def _thin_walls(analyses: Analyses, manual: Manual) -> None:
    models = {model: f"`{model}`" for model in ("benchmark", "refined")}
    errors = pd.concat(_with_cases(analyses.suite("aisc", model), [AISC]).assign(model=model) for model in models)
    table = _side_by_side(scores(errors, "walls", "model"), ["walls"], "model").sort_values("walls")
    count = {"cases benchmark": ("Cases", ".0f")}
    manual.table("thin-walls", table, walls=("Filled tubes", ""), **count, **_headings(models, *SCORES))
    series = {"worst benchmark": "benchmark model", "worst refined": "refined model"}
    manual.figure(
        "thin-walls", charts.bars(table, "walls", series, WORST, "AISC 360-22 direct analysis, at nominal strength")
    )


def _biaxial(analyses: Analyses, manual: Manual) -> None:
    errors = _with_cases(analyses.suite("biaxial"), list(BOTH))
    table = _side_by_side(scores(errors, "angle", "method"), ["angle"], "method").sort_values("angle")
    table = table.assign(angle=table.angle.map("{:g}°".format))
    manual.table("biaxial", table, angle=("Angle from the strong axis", ""), **_headings(BOTH, *SCORES))
    series = {f"worst {method}": words for method, words in BOTH.items()}
    manual.figure(
        "biaxial",
        charts.bars(
            table, "angle", series, WORST, "By the angle of the loads from the strong axis, at nominal strength"
        ),
    )


def _creep(analyses: Analyses, manual: Manual) -> None:
    errors = _with_cases(analyses.suite("long-term"), list(BOTH))
    errors = errors.assign(kind=errors.walls.notna().map({True: "Filled tubes", False: "Encased shapes"}))
    column = errors.section + errors.frame.str.split("-creep").str[0]
    short_term = errors.Pn_inelastic.where(errors.creep == 0).groupby(column).transform("max")
    losses = (100 * (1 - errors.Pn_inelastic / short_term)).groupby([errors.kind, errors.creep]).agg(["mean", "max"])
    table = _side_by_side(scores(errors, "kind", "creep", "method"), ["kind", "creep"], "method")
    table = table.join(losses, ["kind", "creep"]).sort_values(["kind", "creep"])
    manual.table(
        "creep",
        table,
        kind=("Columns", ""),
        creep=("Creep coefficient", "g"),
        mean=("Axial strength lost: mean (%)", ".1f"),
        max=("Greatest (%)", ".1f"),
        **_headings(BOTH, "over_5", "worst"),
    )
    table = table.assign(words=table.kind + ", creep coefficient " + table.creep.map("{:g}".format))
    series = {f"over_5 {method}": words for method, words in BOTH.items()}
    manual.figure(
        "creep", charts.bars(table, "words", series, OVER_5, "With 60% of the gravity load held, at nominal strength")
    )


def write(analyses: Analyses, manual: Manual) -> None:
    for part in (_suites, _tension, _thin_walls, _biaxial, _creep):
        part(analyses, manual)
