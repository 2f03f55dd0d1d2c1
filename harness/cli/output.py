"""What the commands print. Results go to stdout and everything else to stderr, always as plain text."""

import re
import sys
import textwrap
from typing import TYPE_CHECKING, Any

import typer

from sidesway.reports.terminal import printable

if TYPE_CHECKING:
    from sidesway import Results

WIDTH = 110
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
    "sampled": "in the sample",
    **dict.fromkeys(("beyond_5_low", "mean_conservative_low"), "from"),
    **dict.fromkeys(("beyond_5_high", "mean_conservative_high"), "to"),
}


def say(message: str) -> None:
    print(printable(message), file=sys.stderr)


def say_units(units: str, suite_units: str, chosen: bool) -> None:
    """A CSV table cannot state its units, and by default they are not the suite's."""
    from sidesway.models.units import UNIT_SYSTEMS

    advice = f" The suite's are {UNIT_SYSTEMS[suite_units].names}; add `--units {suite_units}` for those."
    say(f"Values are in {UNIT_SYSTEMS[units].names}." + advice * (units != suite_units and not chosen))


def finish(results: "Results") -> None:
    """Say what is missing from the results, and exit with status 1 if any case failed."""
    counts = results.counts
    total, details = sum(counts.values()), f"{results._command('export', 'cases')} gives the causes"
    if counts["pending"]:
        say(
            f"Incomplete: {counts['pending']:,} of {total:,} cases are not analysed yet. Repeat the run to finish them."
        )
    if counts["flagged"]:
        say(f"{counts['flagged']:,} of {total:,} cases broke a consistency check; {details}.")
    if counts["failed"]:
        say(f"{counts['failed']:,} of {total:,} cases failed and are left out of ε; {details}.")
        raise typer.Exit(1)


def _wrapped(text: str, first: str, others: str) -> str:
    """A command between backticks stays on one line, so that it can be copied."""
    glued = re.sub("`[^`]*`", lambda command: command[0].replace(" ", "\0"), text)
    lines = textwrap.fill(
        glued, WIDTH, initial_indent=first, subsequent_indent=others, break_long_words=False, break_on_hyphens=False
    )
    return lines.replace("\0", " ")


def verdict_text(verdicts: dict[str, list[str]]) -> str:
    paragraphs = []
    for name, (headline, *details) in verdicts.items():
        lines = [_wrapped(line, "  - ", "    ") for line in details]
        paragraphs.append("\n".join([_wrapped(f"{name}: {headline}", "", "  "), *lines]))
    return printable("\n\n".join(paragraphs))


def show_verdict(verdicts: dict[str, list[str]], style: str) -> None:
    """Under a text table. The other formats are for programs and papers, so there it goes to stderr."""
    print(f"\n{verdict_text(verdicts)}", file=sys.stdout if style == "text" else sys.stderr)


def show_notes(notes: list[str], style: str) -> None:
    text = printable("\n".join(_wrapped(note, "  - ", "    ") for note in notes))
    print(f"\n{text}", file=sys.stdout if style == "text" else sys.stderr)


def later_peaks_text(peaks: Any, unfollowed: list[int], units: Any) -> str:
    from sidesway.reports.text_tables import format_table

    if len(peaks):
        title = f"Later peaks that are over 2% above the limit point ({units.force_name}, {units.moment_name})"
        footer = (
            "The limit point is the first peak, and ε is measured from it. Past it the load falls, and then comes\n"
            "back higher within the strain limit of 5%. Points from 9 on lie between the nine above."
        )
        table = peaks[["point", "P", "M1"]].assign(
            gain=(100 * peaks.gain).round(1), strain=(100 * peaks.strain).round(2)
        )
        text = format_table(
            table, title=title, footer=footer, headings={"gain": "higher by (%)", "strain": "at strain (%)"}
        )
    else:
        text = "No later peak was found that is over 2% above its limit point."
    if unfollowed:
        numbers = ", ".join(map(str, unfollowed))
        text += f"\nThe path was lost some way past these points, so a higher peak is not ruled out there: {numbers}."
    return text
