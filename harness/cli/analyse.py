"""Commands that analyse."""

import importlib
import sys
import textwrap
import threading
from functools import partial
from pathlib import Path
from typing import Annotated

import typer

import sidesway
from sidesway.cli import options
from sidesway.cli.output import HEADINGS, WIDTH, finish, later_peaks_text, run_text, say, wrapped

OF_UNEQUAL_ENDS = (
    "\nThis frame's ends differ in stiffness. As the stiffer one yields, it passes moment to the other, so M1, which\n"
    "assumes an elastic column, can be greater than M2."
)


def run(
    suite: Annotated[str, typer.Argument(help="A built-in suite (see `list suites`) or a TOML file.")] = "paper",
    section: options.SectionGlobs = None,
    frame: Annotated[list[str] | None, typer.Option(metavar="GLOB", help="Only these frames. May be repeated.")] = None,
    case: options.Cases = None,
    sections: options.SectionsFile = None,
    method: options.Methods = None,
    jobs: options.Jobs = None,
    scheduler: options.Scheduler = None,
    out: options.Out = None,
    solver: options.Solver = "adaptive",
    model: options.Model = None,
    timeout: options.Timeout = None,
    report: Annotated[bool, typer.Option("--report", help="End by writing the report.")] = False,
    nine_points: options.NinePoints = False,
    ignore_scope: options.IgnoreScope = False,
    brief: Annotated[bool, typer.Option("--brief", help="Print at most 40 lines, and the rest to a file.")] = False,
) -> None:
    """Analyse a suite and print its bin tables. Repeating the command resumes it."""
    analysed = partial(
        sidesway.run,
        suite,
        section=section or (),
        frame=frame or (),
        case=case or (),
        sections=sections,
        methods=method or (),
        out=out,
        solver=solver,
        jobs=jobs,
        scheduler=scheduler,
        timeout=timeout,
        model=model,
        nine_points=nine_points,
        ignore_scope=ignore_scope,
    )
    if brief:
        from sidesway.cli.brief import brief_text, held_back

        with held_back() as messages:
            # Progress takes one line on a terminal, but ten in a log.
            results = analysed(progress=sys.stderr.isatty())
            text, page = run_text(results), sidesway.report(results) if report else None
        (details := results.folder / "summary.txt").write_text("\n".join([*dict.fromkeys(messages), text, ""]), "utf-8")
        print(brief_text(results, messages, details, page), flush=True)
    else:
        print(run_text(results := analysed(progress=True)), flush=True)
        if report:
            print(f"Report:  {sidesway.report(results)}")
    finish(results)


def search(
    method: Annotated[str, typer.Argument(metavar="METHOD", help="A built-in design method, or a method file.")],
    space: Annotated[
        str, typer.Option(metavar="NAME|FILE", help="The method's `practical` or `whole` space, or another.")
    ] = "practical",
    budget: Annotated[int, typer.Option(metavar="CASES", help="For the sample and the guided search together.")] = 1200,
    seed: Annotated[int, typer.Option(metavar="N", help="Another seed draws other columns.")] = 0,
    reliability: Annotated[
        bool, typer.Option("--reliability", help="Look for the least index β at design strength.")
    ] = False,
    variability: options.Variability = None,
    sample_only: Annotated[bool, typer.Option("--sample-only", help="Spend the budget on the even sample.")] = False,
    model: options.Model = None,
    out: options.Out = None,
    jobs: options.Jobs = None,
    scheduler: options.Scheduler = None,
    timeout: options.Timeout = None,
    report: Annotated[bool, typer.Option("--report", help="End by writing the report.")] = False,
) -> None:
    """Find the columns in which a method is least safe. Repeating it resumes it, and a larger budget continues it."""
    from sidesway.models.errors import typed

    found = sidesway.search(
        method,
        space=space,
        budget=budget,
        seed=seed,
        model=model,
        out=out,
        jobs=jobs,
        scheduler=scheduler,
        timeout=timeout,
        progress=True,
        reliability=reliability,
        variability=variability,
        sample_only=sample_only,
    )
    files = (
        "worst.csv"
        if reliability
        else "worst.csv and shares.csv"
        if sample_only
        else "worst.csv, shares.csv and where.csv"
    )
    print(found, f"Results: {found.folder}, with these figures in {files}", sep="\n\n")
    print("In worst.csv the errors are the signed fractions ε, which are negative where unsafe.")
    if len(found.confirmed):
        again = typed("sidesway", "run", str(found.folder / "worst.toml"), "--solver", "fine")
        print(f"{again} analyses the worst columns again.", flush=True)
    if report:
        print(f"Report:  {sidesway.report(found)}")
    finish(found)
    if found._unconfirmed:
        say("Some of the analyses that confirm or check these findings failed; the notes above say which.")
        raise typer.Exit(1)


def trace(
    section: str,
    frame: str,
    suite: options.Suite = "paper",
    sections: options.SectionsFile = None,
    method: options.Methods = None,
    out: options.Out = None,
    solver: options.Solver = "fine",
    model: options.Model = None,
    units: options.ShownUnits = None,
    nine_points: options.NinePoints = False,
) -> None:
    """Analyse one case: its curves as a table, and figures of its force traces."""
    from sidesway.models.units import UNIT_SYSTEMS
    from sidesway.reports import reading
    from sidesway.reports.files import in_units
    from sidesway.reports.text_tables import format_table
    from sidesway.reports.wording import case_in_brief, factored_note

    # The figures' library loads while the worker analyses.
    loader = threading.Thread(target=importlib.import_module, args=["matplotlib.backends.backend_pdf"], daemon=True)
    loader.start()
    case = sidesway.trace(
        section,
        frame,
        suite=suite,
        sections=sections,
        methods=method or (),
        solver=solver,
        model=model,
        nine_points=nine_points,
        units=units,
    )
    loader.join()
    units = case.units
    system = UNIT_SYSTEMS[units]
    words, names = case_in_brief(case._data.case, system), case._data.names
    title = f"{words}\n{section} in {frame} ({system.force_name}, {system.moment_name})"
    key = (
        "P is the axial load, M1 the moment that is applied, and M2 the largest moment in the deflected column.\n"
        "The rows `inelastic` are the true strength (Curves 1 and 2). A method's rows are what it permits (4 and 3).\n"
        "The limit says why an analysis ended, and `stability` means that the load peaked."
    ) + OF_UNEQUAL_ENDS * case._data.case.frame.redistributes
    print(format_table(in_units(case.curves, units).iloc[:, 2:], title=title, footer=key), end="\n\n")
    ranges = {"eps_axial": "high axial", "eps_intermediate": "intermediate", "eps_moment": "high moment"}
    errors = case.errors.assign(**{name: -100 * case.errors[name] for name in ranges})
    errors = errors[["method", "lambda_oe", "K", *ranges, "margin_least", "stability_sensitive", "outside_scope"]]
    title, headings = "Unsafe by (%), at worst in each range; negative is safe", HEADINGS | ranges
    headings |= {"stability_sensitive": "very slender", "margin_least": "least margin"}
    key = reading.in_brief(list(case.errors.factored), case._data.case.section.model)
    key += " The margin is the true strength over the design strength, which has the resistance factors. λoe is the"
    key += " slenderness and K the effective length factor. A very slender case may carry under 15% of its squash load."
    key = "\n".join(filter(None, [textwrap.fill(key, WIDTH), factored_note(case.errors)]))
    print(format_table(errors, "text", title, key, headings, ".2f", names=names))
    print("", later_peaks_text(in_units(case.later_peaks, units), case.unfollowed, system), sep="\n")
    for remark in case._remarks:
        print("", wrapped(remark), sep="\n")
    figures = [path for path in case.save(out or Path("results", "trace"), units=units) if path.suffix == ".png"]
    print("", *(f"Figure: {path}" for path in figures), "PDF and CSV files are beside them.", sep="\n")
    if case.status == "flagged":
        say(f"The analysis broke a consistency check: {case._note}.")
    if case.status == "failed":
        say(f"The analysis failed, so this case has no error to give. The cause: {case._note}.")
        raise typer.Exit(1)


def reliability(
    folder: options.Folder,
    method: options.Methods = None,
    variability: options.Variability = None,
    target: Annotated[float, typer.Option(metavar="BETA", help="The index that φ should reach.")] = 2.6,
    style: options.Format = "text",
    ignore_scope: options.IgnoreScope = False,
    all_runs: options.AllRuns = False,
    jobs: options.Jobs = None,
    scheduler: options.Scheduler = None,
    timeout: options.Timeout = None,
) -> None:
    """Give the reliability index β of columns designed exactly to a method. Repeating the command resumes it."""
    from sidesway.reports.text_tables import renderer

    # A mistyped format should not wait for the analyses to be reported.
    renderer(style)
    results = sidesway.load(folder, all_runs=all_runs)
    found = sidesway.reliability(
        results,
        methods=method or (),
        variability=variability,
        target=target,
        ignore_scope=ignore_scope,
        jobs=jobs,
        scheduler=scheduler,
        timeout=timeout,
        progress=True,
    )
    print(found.format(style), flush=True)
    tables = f"the resistance factors for each target to {found.folder / 'reliability' / 'targets.csv'}"
    say(f"Wrote each case's β to {found.folder / 'reliability.csv'}, and {tables}.")
    say(f"{results._command('report')} draws them.")
    cases = found.cases.drop_duplicates(["section", "frame"])
    if failed := int((cases.status == "failed").sum()):
        say(f"{failed:,} of {len(cases):,} cases have a failed analysis and no β; the file's notes give the causes.")
        raise typer.Exit(1)
    finish(results)


def study(
    name: Annotated[str, typer.Argument(help="tikka-mirza, khuntia-ghosh, virdi-dowling or abdullah-salih.")],
    out: options.Out = None,
    jobs: options.Jobs = None,
    quick: Annotated[bool, typer.Option("--quick", help="Run a small slice only.")] = False,
) -> None:
    """Reproduce a companion study, and set its numbers beside the paper's."""
    from sidesway.reports.text_tables import format_table

    result = sidesway.study(name, out=out, jobs=jobs, quick=quick, progress=True)
    print(format_table(result.summary), f"\nSummary: {result.folder / 'summary.csv'}", sep="\n")
    if result.failed:
        say(f"{result.failed} analyses failed and are left out of the statistics.")
        raise typer.Exit(1)


def validate(
    files: Annotated[list[Path], typer.Argument(metavar="FILE...", help="Tables of tests, as CSV or xlsx.")],
    method: options.Methods = None,
    out: options.Out = None,
    cube_factor: Annotated[str, typer.Option(metavar="NUMBER|en1992", help="f'c over a cube strength.")] = "0.71",
    model: options.Model = None,
    units: Annotated[
        str | None, typer.Option(metavar="si|us", help="Of headings without one: mm, MPa, kN or in, ksi, kip.")
    ] = None,
    column: Annotated[
        list[str] | None, typer.Option(metavar="FIELD=HEADING", help="What a column holds. May be repeated.")
    ] = None,
    jobs: options.Jobs = None,
    scheduler: options.Scheduler = None,
    solver: options.Solver = "adaptive",
) -> None:
    """Compare the model and the design methods with laboratory tests."""
    result = sidesway.validate(
        files,
        methods=method or (),
        out=out,
        cube_factor=cube_factor,
        model=model or "benchmark",
        units=units,
        column=column or (),
        jobs=jobs,
        scheduler=scheduler,
        solver=solver,
        progress=True,
    )
    print(result, end="\n\n")
    print(f"Specimens: {result.folder / 'specimens.csv'}, in kip, in and ksi; its last columns are in kN, m and MPa")
    print(f"Report:    {result.folder / 'report.html'}")
    if left_out := int((result.specimens.status != "ok").sum()):
        say(f"{left_out:,} of {len(result.specimens):,} rows are unreadable, failed or flagged; each is listed.")
        raise typer.Exit(1)
