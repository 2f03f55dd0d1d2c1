"""Commands that work from stored results or from no results at all. None of them needs OpenSees."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

import sidesway
from sidesway.cli import options
from sidesway.cli.output import HEADINGS, finish, say, say_units, show_notes, show_verdict

if TYPE_CHECKING:
    import pandas as pd

    from sidesway.reports.names import Names

ERRORS_KEY = (
    "Positive is unsafe. `cases over 5%` is the share that is unsafe by more than that, and `wasted` is the mean\n"
    "share of the true strength that the method leaves unused."
)
OF_A_SEARCH = (
    "The worst is of all the search's cases, before any is confirmed. The other figures are of its even sample alone,\n"
    "and from and to are the ends of a 95% confidence interval."
)


def bins(
    folder: options.Folder,
    method: options.Methods = None,
    style: options.Format = "text",
    edge: Annotated[
        list[float] | None, typer.Option(help="A slenderness at which columns divide. May be repeated.")
    ] = None,
    ignore_scope: options.IgnoreScope = False,
    nine_points: options.NinePoints = False,
    all_runs: options.AllRuns = False,
) -> None:
    """Print the unconservative-error bin tables."""
    from sidesway.results.binning import EDGES

    results = sidesway.load(folder, nine_points=nine_points, all_runs=all_runs)
    print(results.bins(method or (), edges=edge or EDGES, ignore_scope=ignore_scope).format(style))
    show_verdict(results, method or (), style, ignore_scope)
    finish(results)


def export(
    folder: options.Folder,
    table: Annotated[str, typer.Argument(metavar="curves|errors|traces|cases|contours", show_default=False)],
    method: options.Methods = None,
    units: options.Units = "us",
    to: Annotated[Path | None, typer.Option(metavar="FILE", help="A .csv, .parquet or .xlsx file.")] = None,
    nine_points: options.NinePoints = False,
    all_runs: options.AllRuns = False,
) -> None:
    """Write a table as CSV on stdout, or to a file."""
    from sidesway.reports.files import csv_text, write_table
    from sidesway.reports.wording import factored_note

    results = sidesway.load(folder, nine_points=nine_points, all_runs=all_runs)
    data = results.export(table, method or (), units=units)
    if to:
        say(f"Wrote {len(data):,} rows to {write_table(data, to)}")
    else:
        sys.stdout.write(csv_text(data))
    say_units(units, results.units, chosen=units != "us")
    if note := factored_note(data):
        say(note)
    finish(results)


def compare(
    folder: options.Folder,
    more: options.MoreMethods = None,
    method: options.Methods = None,
    design: Annotated[
        bool, typer.Option("--design", help="At design strength, on the cases that all the methods cover.")
    ] = False,
    variability: options.Variability = None,
    style: options.Format = "text",
    ignore_scope: options.IgnoreScope = False,
    nine_points: options.NinePoints = False,
    all_runs: options.AllRuns = False,
) -> None:
    """Set design methods side by side, from stored results. To rank different codes, add --design."""
    from sidesway.reports.design_tables import design_table

    results, methods = (
        sidesway.load(folder, nine_points=nine_points, all_runs=all_runs),
        [*(method or ()), *(more or ())],
    )
    table = results.compare(methods, ignore_scope=ignore_scope, design=design, variability=variability)
    names = results._names(results._methods(methods, at_design_strength=design))
    if design:
        print(design_table(table, results.provenance["model"], style, names))
        show_notes(table.attrs["notes"], style)
    else:
        print(_errors_table(table, style, names))
        show_verdict(results, methods, style, ignore_scope)
    finish(results)


def _errors_table(table: "pd.DataFrame", style: str, names: "Names") -> str:
    from sidesway.reports.text_tables import format_table
    from sidesway.reports.wording import factored_note

    footer = "\n".join(filter(None, [ERRORS_KEY, OF_A_SEARCH * ("sampled" in table), factored_note(table)]))
    if style != "csv":
        table = table.drop(columns="factored")
        table = table.drop(columns=[name for name in ("pending", "flagged", "outside_scope") if not table[name].any()])
        # Each interval goes beside its figure.
        place = {name: at for at, name in enumerate(table)}
        table = table[sorted(table, key=lambda name: place[name.removesuffix("_low").removesuffix("_high")])]
    return format_table(table, style, "Unconservative error of each method (%)", footer, HEADINGS, ".1f", names=names)


def report(
    folder: options.Folder,
    method: options.Methods = None,
    case: options.Cases = None,
    units: options.ShownUnits = None,
    ignore_scope: options.IgnoreScope = False,
    nine_points: options.NinePoints = False,
    all_runs: options.AllRuns = False,
) -> None:
    """Write the figures and the explorer page to DIR/report. Each method's worst case, or each --case, is drawn."""
    results = sidesway.load(folder, nine_points=nine_points, all_runs=all_runs)
    print(sidesway.report(results, methods=method or (), case=case or (), units=units, ignore_scope=ignore_scope))
    finish(results)


def list_(
    kind: Annotated[str, typer.Argument(metavar="sections|frames|methods|suites|spaces", show_default=False)],
    suite: options.Suite = "paper",
    sections: options.SectionsFile = None,
    units: options.ShownUnits = None,
    style: options.Format = "text",
) -> None:
    """List what there is to choose from."""
    from sidesway.models.units import UNIT_SYSTEMS
    from sidesway.reports.text_tables import format_table

    # CSV is for programs, so it keeps one set of units whatever the suite's.
    table = sidesway.listing(kind, suite=suite, sections=sections, units=units or ("us" if style == "csv" else None))
    system, footer = UNIT_SYSTEMS[table.attrs["units"]], ""
    if style == "csv":
        if kind in ("sections", "frames"):
            say_units(table.attrs["units"], table.attrs["suite_units"], chosen=bool(units))
    elif "length" in table:
        footer = f"Lengths in {system.length_name}."
    elif "Pno" in table:
        powers = dict.fromkeys(("depth", *table.attrs["dimensions"]), 1) | dict.fromkeys(("As", "Asr", "Ac"), 2)
        table = table.assign(**{name: table[name] * (system.length / system.size) ** n for name, n in powers.items()})
        footer = f"In {system.size_name}, {system.stress_name}, {system.force_name} and {system.moment_name}."
    print(format_table(table, style, footer=footer))
