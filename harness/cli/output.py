"""What the commands print. Results go to stdout and everything else to stderr, always as plain text."""

import re
import sys
import textwrap
from typing import TYPE_CHECKING, Any

import typer

from sidesway.reports.terminal import printable

if TYPE_CHECKING:
    from collections.abc import Sequence

    from sidesway import Results

WIDTH = 110
HEADINGS = {
    "rho_s": "ρs",
    "lambda_oe": "λoe",
    "worst": "worst",
    "p99": "99th percentile",
    "beyond_5": "cases over 5%",
    "mean_conservative": "wasted",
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
    """Say which units were written, because a CSV table cannot state them, and they need not be the suite's."""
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
        say(f"{counts['failed']:,} of {total:,} cases failed and are left out of every error; {details}.")
        raise typer.Exit(1)


def wrapped(text: str, first: str = "", others: str = "") -> str:
    """A command between backticks stays on one line, so that it can be copied."""
    glued = re.sub("`[^`]*`", lambda command: command[0].replace(" ", "\0"), text)
    lines = textwrap.fill(
        glued, WIDTH, initial_indent=first, subsequent_indent=others, break_long_words=False, break_on_hyphens=False
    )
    return lines.replace("\0", " ")


def _verdict_text(results: "Results", methods: "Sequence[str]", ignore_scope: bool | None) -> str:
    """Each method's verdict, and then what its figures mean."""
    from sidesway.design.engine.catalogue import can_be_ranked
    from sidesway.reports import reading
    from sidesway.results.folder import DO_NOT_RANK

    verdicts, designs, paragraphs = results.verdict(methods, ignore_scope=ignore_scope), results._judged(methods), []
    names = results._names(design.method for design in designs)
    for name, (headline, *details) in verdicts.items():
        lines = [wrapped(line, "  - ", "    ") for line in details]
        paragraphs.append("\n".join([wrapped(f"{names.method(name)}: {headline}", "", "  "), *lines]))
    key = reading.in_brief([design.factored for design in designs], results.provenance["model"])
    if not can_be_ranked(design.method for design in designs):
        key += f" {DO_NOT_RANK} `compare --design` does rank them."
    return printable("\n\n".join([*paragraphs, wrapped(f"How to read this: {key}", "", "  ")]))


def show_verdict(
    results: "Results", methods: "Sequence[str]" = (), style: str = "text", ignore_scope: bool | None = None
) -> None:
    """It goes beneath a text table. The other formats are for programs and papers, so with those it goes to stderr."""
    print(f"\n{_verdict_text(results, methods, ignore_scope)}", file=sys.stdout if style == "text" else sys.stderr)


def _worst_cases_text(results: "Results") -> str:
    """Each method's most unsafe cases in words, with the ids that `trace` and `--case` take."""
    from sidesway.models.units import UNIT_SYSTEMS
    from sidesway.reports.wording import RANGES, case_in_brief, factored_note

    worst, names, units = results.worst(), results._names(results._methods(())), UNIT_SYSTEMS[results.units]
    cases, parts = {(case.section.id, case.frame.id): case for case in results._tables.case_list}, []
    for method, rows in worst.groupby("method", sort=False):
        lines = [
            wrapped(
                f"{case_in_brief(cases[row.section, row.frame], units)} ({row.section}:{row.frame}).",
                f"  {row.unconservative:5.1f}% unsafe at {RANGES[row.range]}: ",
                " " * 9,
            )
            for row in rows.itertuples()
        ]
        parts.append("\n".join([f"Worst cases under {names.method(method)}", *lines]))
    return printable("\n\n".join(filter(None, [*parts, factored_note(worst)])))


def run_text(results: "Results") -> str:
    """The bin tables, the worst cases and the verdicts, and where the results are."""
    files = f"Results: {results.folder / 'results.sqlite'}\nLog:     {results.folder / 'opensees.log'}"
    parts = str(results.bins()), _worst_cases_text(results), _verdict_text(results, (), None), files
    return "\n\n".join(filter(None, parts))


def show_notes(notes: list[str], style: str) -> None:
    text = printable("\n".join(wrapped(note, "  - ", "    ") for note in notes))
    print(f"\n{text}", file=sys.stdout if style == "text" else sys.stderr)


def later_peaks_text(peaks: Any, unfollowed: list[int], units: Any) -> str:
    from sidesway.reports.text_tables import format_table

    if len(peaks):
        title = f"Later peaks that are over 2% above the limit point ({units.force_name}, {units.moment_name})"
        footer = (
            "The limit point is the first peak, and the error is measured from it. Past it the load falls, and then\n"
            "comes back higher within the strain limit of 5%. Points from 9 on lie between the nine above."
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
        text += (
            f"\nThe analysis could not follow the falling load to its end past these points: {numbers}. Their first\n"
            "peaks stand, but a later and higher one is not ruled out."
        )
    return text
