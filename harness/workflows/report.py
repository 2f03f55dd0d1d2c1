"""The report of a results folder: the paper's figures and the explorer page."""

import warnings
from collections.abc import Sequence
from html import escape
from pathlib import Path

import pandas as pd

from sidesway.cases.suite import as_list, split_case
from sidesway.design.engine.catalogue import available_form, can_be_ranked
from sidesway.design.engine.codes import RULES
from sidesway.design.engine.evaluation import Design
from sidesway.design.engine.method import Method
from sidesway.design.engine.method_file import Methods, method_files
from sidesway.models.errors import InputError, InputWarning, look_up
from sidesway.models.units import UNIT_SYSTEMS
from sidesway.reports import (
    contour_figure,
    explorer,
    reading,
    reliability_tables,
    search_figures,
    suite_figures,
    wording,
)
from sidesway.reports.design_tables import design_table
from sidesway.reports.files import file_stem
from sidesway.reports.names import Names
from sidesway.results import binning
from sidesway.results.folder import DO_NOT_RANK, Results, as_results
from sidesway.results.reliability.variability import Variability
from sidesway.results.tables import Tables
from sidesway.workflows import page_data
from sidesway.workflows.reliability.for_report import last_request
from sidesway.workflows.reliability.summary import repeated
from sidesway.workflows.search.findings import summary as search_summary

MOST_CONTOURS = 12


def _flexural_ratios(tables: Tables, designs: Sequence[Design], ignore_scope: bool) -> pd.DataFrame:
    parts = [
        tables.cases.assign(
            basis=RULES.diagram[design.method.diagram].basis,
            ratio=tables.points.M2[:, -1] / design.nominal_diagram.M[:, 0],
        )[((design.out_of_scope[:, 0] == "") | ignore_scope) & tables.cases.angle.isna()]
        for design in designs
    ]
    return pd.concat(parts)[["section", "family", "basis", "ratio"]].dropna().drop_duplicates(["section", "basis"])


def _axial_ratios(tables: Tables, design: Design, ignore_scope: bool) -> pd.DataFrame:
    """The true axial strength over the permitted one, for the cases in which the method may be used up to that load."""
    parts = []
    for strength in ("nominal", "available") if design.method.analysis == "second-order" else (design.method.strength,):
        level = Design(tables.columns, design.method.replace(strength=strength))
        ratio = level.phi_c * tables.points.P[:, :1] / level.Pmax
        table = tables.cases[["section", "frame", "family"]].assign(strength=strength)
        usable = (((level.out_of_scope == "") | ignore_scope) & (level.Pmax <= level.P_allowed))[:, 0]
        parts.append(table.assign(lambda_oe=design.lambda_oe[:, 0], ratio=ratio[:, 0])[usable])
    return pd.concat(parts).dropna()


def _worst_sweeps(contours: pd.DataFrame, errors: pd.DataFrame) -> pd.DataFrame:
    """The least safe sweep of each section, of at most MOST_CONTOURS sections."""
    ranked = contours.merge(errors[errors.outside_scope == ""], "left", ["section", "frame"]).sort_values("eps_min")
    return contours[contours.sweep.isin(ranked.drop_duplicates("section").sweep.head(MOST_CONTOURS))]


def _error_map(
    results: Results, design: Design, errors: pd.DataFrame, folder: Path, units: str, ignore_scope: bool
) -> list[Path]:
    # Only the report of a search needs scikit-learn, which is slow to load.
    from sidesway.workflows.search.traits import error_map

    name = design.method.name
    own = binning.tallied(errors[errors.method == name].reset_index(drop=True), ignore_scope)
    if (table := error_map(design, own, UNIT_SYSTEMS[units])).empty:
        return []
    words = results._names([design.method]).method(name)
    return search_figures.save_error_map(table, results._kinds(design), words, folder, f"search-{file_stem(name)}")


def _summary(errors: pd.DataFrame, ignore_scope: bool) -> pd.DataFrame:
    """A row for each method, over all the cases that it covers."""
    judged = binning.tallied(errors, ignore_scope).query("cases")
    least, mean = (
        judged.groupby("method").margin_least.min(),
        binning.sampled(judged).groupby("method").margin_mean.mean(),
    )
    return binning.comparison(errors, ignore_scope).query("family == 'all'").join(least, "method").join(mean, "method")


def _reliability(
    results: Results, methods: Sequence[Method], ignore_scope: bool, folder: Path
) -> tuple[str, list[Path], Variability | None]:
    """The folder's last study, worked out again: its tables as HTML, its figures, and its statistics."""
    try:
        if not (request := last_request(results, methods)):
            return "", [], None
        request = request._replace(ignore_scope=request.ignore_scope or ignore_scope)
        study, statistics = repeated(results, request), request.statistics
    except InputError as error:
        warnings.warn(f"the report leaves reliability out. {error}", InputWarning, stacklevel=3)
        return "", [], None
    notes = [f"β is by {statistics.in_words()}.", "Cases outside a method's scope count too." * request.ignore_scope]
    notes += dict.fromkeys(statistics.borrowed_factors(method.scope) for method in request.methods)
    tables = reliability_tables.factors_tables(study.factors, study.targets, study.target, "html", study.names)
    shading = suite_figures.index_shading(study.target)
    figures = suite_figures.save_bins(study.bins, study.reasons, study.names, folder, shading)
    return f"<p>{escape(' '.join(filter(None, notes)))}</p>{tables}", figures, statistics


def _at_design_strength(
    results: Results,
    methods: Sequence[Method],
    ignore_scope: bool,
    nine_points: bool | None,
    statistics: Variability | None,
) -> dict[str, object]:
    if not (factored := [method for method in methods if available_form(method)]):
        return {"design": ""}
    try:
        table = results.compare(
            factored, ignore_scope=ignore_scope, nine_points=nine_points, design=True, variability=statistics
        )
    except InputError as error:
        # A half-edited file of statistics must not cost the rest of the report.
        warnings.warn(f"the report leaves out the table at design strength. {error}", InputWarning, stacklevel=3)
        return {"design": ""}
    without = [f"{method.name} has no resistance factors." for method in methods if method not in factored]
    return {
        "design": design_table(table, results.provenance["model"], "html", results._names(methods)),
        "design_notes": [*table.attrs["notes"], *without],
    }


def _suite_figures(
    tables: Tables,
    designs: Sequence[Design],
    errors: pd.DataFrame,
    names: Names,
    folder: Path,
    caveat: str,
    ignore_scope: bool,
) -> list[Path]:
    bins = binning.Bins.of(errors, ignore_scope=ignore_scope)
    written = suite_figures.save_bins(bins.table, bins.reasons, names, folder)
    if len(flexure := _flexural_ratios(tables, designs, ignore_scope)):
        written += suite_figures.save_flexure(flexure, names, folder, caveat)
    for design in designs:
        if len(axial := _axial_ratios(tables, design, ignore_scope)):
            written += suite_figures.save_axial(axial, names, design.method.name, folder, caveat)
    return written


def _contours(
    tables: Tables, designs: Sequence[Design], errors: pd.DataFrame, names: Names, folder: Path, units: str
) -> list[Path]:
    if tables.cases.angle.isna().all() or (contours := tables.contours(designs)).empty:
        return []
    shown, sections = _worst_sweeps(contours, errors), {case.section.id: case.section for case in tables.case_list}
    words = {
        sweep: wording.section_in_brief(sections[section], UNIT_SYSTEMS[units], angled=True)
        for sweep, section in zip(shown.sweep, shown.section, strict=True)
    }
    return contour_figure.save_contours(shown, words, names, folder, units)


def _how_to_read(tables: Tables, designs: Sequence[Design]) -> dict[str, object]:
    return {
        "basis": reading.basis([design.factored for design in designs]),
        "support": list(reading.support(case.section for case in tables.case_list)),
        "assumed": list(reading.assumptions(tables.case_list)),
        "do_not_rank": DO_NOT_RANK * (not can_be_ranked(design.method for design in designs)),
        "factored": wording.FACTORED,
    }


def report(
    results: Results | str | Path,
    *,
    methods: Methods = (),
    case: str | Sequence[str] = (),
    units: str | None = None,
    nine_points: bool | None = None,
    ignore_scope: bool | None = None,
) -> Path:
    """Write DIR/report and return the path of its page.

    `case` names the cases to draw, as SECTION:FRAME; by default they are each method's worst.
    """
    results = as_results(results)
    units, ignore_scope = units or results._plan.units, results._ignores(ignore_scope)
    look_up("unit system", units, UNIT_SYSTEMS)
    tables, designs = results._tables, results._judged(methods, nine_points)
    chosen, errors, counts = [design.method for design in designs], tables.errors(designs, margins=True), results.counts
    names, known = results._names(chosen), (set(tables.ids.section), set(tables.ids.frame))
    ids = [split_case(name, *known) for name in as_list(case)]
    if not ids:
        worst = binning.worst_cases(errors, 1, ignore_scope)
        worst = worst if len(worst) else tables.ids[tables.points.status != "pending"].head(1)
        ids = list(dict.fromkeys(zip(worst.section, worst.frame, strict=True)))
    drawn = [results.case(section, frame, chosen, nine_points=nine_points) for section, frame in ids]

    with explorer.report_folder(results.folder / "report") as (folder, written):
        missing = [f"{counts[name]:,} {name}" for name in ("pending", "failed") if counts[name]]
        caveat = f" (without {' and '.join(missing)} cases)" if missing else ""
        figures = folder / "figures"
        for design in designs if tables.stages else ():
            written += _error_map(results, design, errors, figures, units, ignore_scope)
        written += _suite_figures(tables, designs, errors, names, figures, caveat, ignore_scope)
        written += _contours(tables, designs, errors, names, figures, units)
        factors, of_indices, statistics = _reliability(results, chosen, ignore_scope, figures)
        written += of_indices
        for one in drawn:
            written += one.save(figures, units=units)
        files = {**results._plan.method_files, **method_files(methods)}
        index = page_data.index(results, errors, designs, files, units, ignore_scope)
        summary = _summary(errors, ignore_scope)
        descriptions = {method.name: method.description for method in chosen}
        context: dict[str, object] = {"counts": counts, "provenance": results.provenance, "descriptions": descriptions}
        context |= {"nine_points": designs[0].nine_points, "hidden": results.hidden, "reliability": factors}
        context |= _how_to_read(tables, designs)
        context |= _at_design_strength(results, chosen, ignore_scope, nine_points, statistics)
        named = {*ids, *zip(summary.worst_section, summary.worst_frame, strict=True)}
        cases = {pair: one for one in tables.case_list if (pair := (one.section.id, one.frame.id)) in named}
        context["cases"] = {pair: wording.case_in_brief(one, UNIT_SYSTEMS[units]) for pair, one in cases.items()}
        context["names"] = names
        context["search"] = search_summary(results, "html")
        context["verdicts"] = results.verdict(chosen, ignore_scope=ignore_scope, nine_points=nine_points, units=units)
        written += explorer.write(folder, summary, context, index, page_data.chunks(results, designs), written)
    return folder / "index.html"
