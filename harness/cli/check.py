"""The command that checks a schedule of columns."""

from pathlib import Path
from typing import Annotated

import typer

import sidesway
from sidesway.cli import options


def check(
    schedule: Annotated[
        Path,
        typer.Argument(metavar="SCHEDULE", help="A CSV or xlsx table: a row for each column and load combination."),
    ],
    method: options.Methods = None,
    out: options.Out = None,
    code_only: Annotated[
        bool, typer.Option("--code-only", help="Leave out the true strengths, which take most of the time.")
    ] = False,
    model: options.Model = None,
    ignore_scope: options.IgnoreScope = False,
    strong_axis: Annotated[
        str | None, typer.Option(metavar="x|y|z", help="The letter that the headings give the strong axis.")
    ] = None,
    jobs: options.Jobs = None,
    scheduler: options.Scheduler = None,
    timeout: options.Timeout = None,
) -> None:
    """Check your own columns against a code and against their true strength. Repeating the command resumes it."""
    found = sidesway.check(
        schedule,
        methods=method or (),
        out=out,
        code_only=code_only,
        model=model or "benchmark",
        ignore_scope=ignore_scope,
        strong_axis=strong_axis,
        jobs=jobs,
        scheduler=scheduler,
        timeout=timeout,
        progress=True,
    )
    print(found, end="\n\n")
    print(f"Table:  {found.folder / 'check.csv'} and check.xlsx")
    print(f"Sheets: {found.folder / 'sheets'}, with a page for each column")
    if not found.passes:
        raise typer.Exit(1)
