"""The verdict of a run on one screen. All that it leaves out goes to a file."""

import logging
import textwrap
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import pandas as pd

from sidesway.cli.output import WIDTH, wrapped
from sidesway.design.engine.catalogue import can_be_ranked
from sidesway.models.units import UNIT_SYSTEMS
from sidesway.reports import bin_tables, reading, wording
from sidesway.reports.terminal import printable
from sidesway.reports.text_tables import Grid, render
from sidesway.results import binning
from sidesway.results.folder import Results
from sidesway.results.verdict import causes

LINES = 36
"""With the two lines of progress, and the two that count any failed and flagged cases, that makes forty."""
MOST_METHODS = 5
HEADINGS = ["method", "judged", "unsafe by over 5%", "unsafe at worst", "outside its scope"]
CELLS = (
    "A cell has three figures: at high axial load / at intermediate load / at high moment. 0.0 is on the safe side, "
    "and a dash is a range that has no figure. Rows are the steel's share of the area, and columns the slenderness."
)


@contextmanager
def held_back() -> Iterator[list[str]]:
    """Collects the warnings and notes that would be printed, as they would be printed."""
    messages, logger = list[str](), logging.getLogger("sidesway")

    def hold(record: logging.LogRecord) -> bool:
        messages.append(record.getMessage())
        return False

    logger.addFilter(hold)
    try:
        with warnings.catch_warnings():
            warnings.showwarning = lambda message, *_, **__: messages.append(f"warning: {message}")
            yield messages
    finally:
        logger.removeFilter(hold)


def _clipped(text: str, lines: int) -> str:
    """For text that holds a user's names or any number of reasons."""
    return textwrap.fill(printable(text), WIDTH, subsequent_indent="  ", max_lines=lines, placeholder=" …")


def _distinct(errors: pd.DataFrame) -> dict[str, list[str]]:
    """Each method that differs from all before it, with the later ones that judge every case just as it does."""
    figures, alike = dict[str, np.ndarray](), dict[str, list[str]]()
    for name, rows in errors.groupby("method", sort=False):
        own = rows[[*(f"eps_{part}" for part in binning.RANGES), "factored"]].to_numpy(float)
        same = (first for first in alike if np.allclose(own, figures[first], rtol=0, atol=1e-6, equal_nan=True))
        if rows.cases.any() and (first := next(same, None)):
            alike[first].append(name)
        else:
            figures[name], alike[name] = own, []
    return alike


def _row(title: str, rows: pd.DataFrame) -> list[str]:
    judged, unsafe, least = rows.cases.sum(), (rows.eps_min < -binning.ACCEPTED).sum(), rows.eps_min.min()
    found = [f"{unsafe:,} ({unsafe / judged:.1%})", f"{-least:.1%}" if least < 0 else "never"] if judged else ["", ""]
    return [title, f"{judged:,}", *found, f"{rows.beyond_scope.sum():,}"]


def _strength(errors: pd.DataFrame) -> str:
    if errors.factored.all() or not errors.factored.any():
        return "at design strength" if errors.factored.any() else "at nominal strength"
    return "at nominal strength, or if marked * at design strength"


def _methods(results: Results, errors: pd.DataFrame) -> Iterator[str]:
    alike, names = _distinct(errors), results._names(results._methods(()))
    shown, mixed = list(alike)[:MOST_METHODS], errors.factored.nunique() > 1
    by_method = dict(list(errors.groupby("method")))
    marks = {name: " *" if mixed and any(by_method[name].factored) else "" for name in shown}
    rows = [_row(names.method(name) + marks[name], by_method[name]) for name in shown]
    sample = f"{wording.cases_in_words(sum(results.counts.values()))} of the suite {Path(results._plan.suite).name}"
    model = f"against the fibre model with its {results.provenance['model']} materials"
    chords = ", by the paper's nine points" * results._nine_points
    yield render(Grid(HEADINGS, rows, _clipped(f"{sample}, {_strength(errors)}, {model}{chords}:", 2), "", {0}), "text")
    more = [f"{len(alike) - len(shown)} more methods are only in the details."] * (len(alike) > len(shown))
    twins = [f"{wording.listed(alike[name])}: the same as {name} in every case." for name in shown if alike[name]]
    if more or twins:
        yield _clipped(" ".join(more + twins), 1)
    unevenly = errors.groupby(["section", "frame"]).cases.nunique().max() > 1 or any(errors.partly_judged)
    if len(by_method) > 1 and (unevenly or not can_be_ranked(results._methods(()))):
        yield "These rows do not rank the methods, which differ in the cases, loads or safety factors that they count."
        yield f"{results._command('compare', '--design')} does, on the same cases at design strength."


def _caveats(results: Results, errors: pd.DataFrame, messages: list[str]) -> Iterator[str]:
    counts, cases = results.counts, results._tables.cases
    faults = f": {causes(cases.note[cases.note != ''])}" if counts["failed"] or counts["flagged"] else ""
    failed = wording.cases_in_words(counts["failed"])
    tally = f"{failed} failed in the analysis, and {counts['flagged']:,} broke a consistency check"
    partly = errors[errors.cases & errors.partly_judged].method.value_counts(sort=False).items()
    yield _clipped(f"{tally}{faults}.", 2)
    if errors.beyond_scope.any():
        fate = "judged all the same" if results._ignore_scope else "not judged"
        reasons = errors[errors.beyond_scope].value_counts(["scope_note", "method"]).items()
        counted = wording.counted((f"{method}: {reason}", count) for (reason, method), count in reasons)
        yield _clipped(f"Outside a scope, and {fate}: {counted}.", 2)
    if limited := wording.counted(partly):
        yield _clipped(f"Judged only at loads within its own limit on second-order effects: {limited}.", 1)
    if sideways := int(results._tables.braced_sideways.sum()):
        yield f"Taken as braced about the other axis, which is the less stiff: {wording.cases_in_words(sideways)}."
    if warned := [one.removeprefix("warning: ") for one in dict.fromkeys(messages) if one.startswith("warning: ")]:
        yield _clipped(f"{'Warning' if len(warned) == 1 else f'The first of {len(warned)} warnings'}: {warned[0]}", 2)


def _worst_bins(results: Results, errors: pd.DataFrame, room: int) -> list[str]:
    """Of the first method that judged any case, for the family in which it does worst, in at most `room` lines."""
    if (judged := errors.dropna(subset="eps_min")).empty:
        return []
    own = judged[judged.method == judged.method.iloc[0]]
    worst, names = own.loc[own.eps_min.idxmin()], results._names(results._methods(()))
    cells = results.bins().table.query("method == @worst.method and family == @worst.family and cases > 0")
    case = next(
        one for one in results._tables.case_list if (one.section.id, one.frame.id) == (worst.section, worst.frame)
    )
    title = f"Unsafe at worst (%) under {worst.method} {_strength(own)}, for its worst family:"
    title += f" {names.families[worst.family]} ({wording.cases_in_words(cells.cases.sum())})"
    words = wording.case_in_brief(case, UNIT_SYSTEMS[results.units])
    above, below = _clipped(title, 2), _clipped(f"The worst is {worst.section}:{worst.frame}. {words}.", 2)
    by_ratio = cells.groupby("rho_s")[list(binning.RANGES)].max().max(axis=1)
    room -= f"{above}\n{wrapped(CELLS)}\n{below}".count("\n") + 3
    kept = by_ratio if len(by_ratio) <= room else by_ratio.nlargest(max(room - 1, 1))
    left_out = f"These are the worst {len(kept)} of its {len(by_ratio)} rows." * (len(kept) < len(by_ratio))
    grid = bin_tables.grid("", cells[cells.rho_s.isin(kept.index)], "")
    return [
        above,
        render(Grid(["ρs \\ λoe", *grid.header[1:]], grid.rows, footer=left_out), "text"),
        wrapped(CELLS),
        below,
    ]


def brief_text(results: Results, messages: list[str], details: Path, page: Path | None) -> str:
    """`messages` are the warnings and notes that were held back. They are in the file `details`, with all else."""
    errors = results._errors(())
    errors = errors.assign(beyond_scope=errors.outside_scope != "", scope_note=errors.outside_scope)
    errors = binning.tallied(errors, results._ignore_scope)
    top = [*_methods(results, errors), *_caveats(results, errors, messages)]
    meanings = ["Nominal strength is before a code's resistance factors."] * (not errors.factored.all())
    meanings += ["At design strength, the true strength has the same factors as the code's."] * any(errors.factored)
    key = " ".join(["Unsafe by 10% means that a method permits 1.1 times what the model carries.", *meanings])
    end = [
        wrapped(f"{key} {reading.NOT_ADVICE}"),
        printable(f"Details: {details} has every bin table, each method's verdict, and any notes on the input."),
        *([printable(f"Report:  {page}")] if page else []),
    ]
    table = _worst_bins(results, errors, LINES - "\n".join([*top, "", "", *end]).count("\n") - 1)
    return "\n\n".join("\n".join(part) for part in (top, table, end) if part)
