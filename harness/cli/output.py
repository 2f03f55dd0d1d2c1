"""What the commands print. Results go to stdout and everything else to stderr, always as plain text."""

import sys
from typing import TYPE_CHECKING

import typer

from sidesway.reports.terminal import printable

if TYPE_CHECKING:
    from sidesway import Results

HEADINGS = {
    "rho_s": "ρs",
    "lambda_oe": "λoe",
    "unconservative": "unconservative %",
    "worst": "worst %",
    "p99": "99th pct %",
    "beyond_5": "beyond 5% (%)",
    "mean_conservative": "mean conservative %",
    "outside_scope": "outside scope",
    "worst_section": "worst section",
    "worst_frame": "worst frame",
}


def say(message: str) -> None:
    print(printable(message), file=sys.stderr)


def finish(results: "Results") -> None:
    """Say what is missing from the results, and exit with status 1 if any case failed."""
    counts = results.counts
    total, details = sum(counts.values()), f"`sidesway export {results.folder} cases` gives the causes"
    if counts["pending"]:
        say(
            f"Incomplete: {counts['pending']:,} of {total:,} cases are not analysed yet. Repeat the run to finish them."
        )
    if counts["flagged"]:
        say(f"{counts['flagged']:,} of {total:,} cases broke a consistency check; {details}.")
    if counts["failed"]:
        say(f"{counts['failed']:,} of {total:,} cases failed and are left out of ε; {details}.")
        raise typer.Exit(1)
