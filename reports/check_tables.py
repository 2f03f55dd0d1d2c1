"""The table of a checked schedule: its marks, and how it looks in a terminal and in a workbook."""

import html
import textwrap
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from sidesway.reports.files import write_table
from sidesway.reports.terminal import printable
from sidesway.reports.text_tables import format_table

FAILS, FAILS_IN_MODEL, OUTSIDE_SCOPE = "fails", "fails in the model", "outside scope"
ANALYSIS_FAILED, LOW_MARGIN, PASSES = "analysis failed", "low margin", "passes"
PASSING = (PASSES, LOW_MARGIN)
TOLERATED = 0.05
"""The unconservative error that Denavit et al. (2016) accept."""
MEANINGS = {
    FAILS: "the loads are more than the code permits",
    FAILS_IN_MODEL: "the model cannot carry the loads, although the code does not refuse them",
    OUTSIDE_SCOPE: "the check does not cover the row, so it is not shown to pass",
    ANALYSIS_FAILED: "the row passes the code, but its true strength was not found",
    LOW_MARGIN: f"the row passes, but the code intends a margin over {TOLERATED:.0%} greater than it truly has",
}
FILLS = {
    FAILS: "F4B6AE",
    FAILS_IN_MODEL: "F4B6AE",
    OUTSIDE_SCOPE: "D9D9D9",
    ANALYSIS_FAILED: "D9D9D9",
    LOW_MARGIN: "FBE0A6",
}
DISCLAIMER = "Sidesway is a research tool. This is no substitute for the engineer's own check."
KEY = (
    "A utilisation is the loads over the largest loads in the same proportions that the code permits at design "
    "strength, or that the model carries (true). Above 1, the column fails."
)
BY_STRENGTH = "by strength alone the utilisation is"
FILES = ("check.csv", "check.xlsx")
OUTDATED = ".outdated"
"""Added to the names of an earlier check's files when a later one is refused."""
MOST_SHOWN, WIDTH = 40, 110


def governing_lines(table: pd.DataFrame) -> list[int]:
    """For each column and method, the position of the row with the highest of its two utilisations."""
    worst = np.fmax(table.utilisation, table.utilisation_inelastic).fillna(-1.0)
    return list(worst.groupby([table.id, table.method], sort=False).idxmax().tolist())


def as_shown(utilisation: Any) -> Any:
    """Never rounded down to 1.000 from above."""
    return np.where(utilisation > 1, np.maximum(utilisation, 1.001), utilisation)


def _rows(count: int) -> str:
    return f"{count:,} {'row' if count == 1 else 'rows'}"


def _findings(table: pd.DataFrame) -> Iterator[str]:
    counts = table.status.value_counts()
    yield f"Of {_rows(len(table))}, {counts.get(PASSES, 'none')} passed without a mark."
    for status, meaning in MEANINGS.items():
        if status in counts:
            yield f'{_rows(counts[status])} marked "{status}": {meaning}.'
    if table.utilisation_inelastic.isna().all() and not table.notes.str.contains("the analysis failed").any():
        yield "The true strengths were not analysed."
    elif len(high := table[table.unsafe_by > TOLERATED]):
        worst = high.loc[high.unsafe_by.idxmax()]
        yield (
            f"In {_rows(len(high))} the code's nominal strength is over {TOLERATED:.0%} above the true one, whatever "
            f"the size of the loads. The most is {worst.unsafe_by:.0%}, for {worst.id} under {worst.combination!r}."
        )
    elif table.unsafe_by.notna().any():
        yield f"In no row that was compared is the code's nominal strength over {TOLERATED:.0%} above the true one."
    notes = table.set_index("id").notes.str.split("; ").explode()
    own = notes[(notes != "") & ~notes.str.startswith(BY_STRENGTH)]
    for _, alike in own.groupby(own.str.replace(r"(up to )?\d[\d.,]*", "", regex=True).to_numpy(), sort=False):
        ids, varies = list(dict.fromkeys(alike.index)), " The others' `notes` have their own figures."
        named = f"{', '.join(ids[:4])}{f' and {len(ids) - 4} more' * (len(ids) > 4)}"
        yield f"{named}: {alike.iloc[0]}.{varies * (alike.nunique() > 1)}"
    if capped := int(notes.str.startswith(BY_STRENGTH).sum()):
        yield f"A limit on second-order effects governs {_rows(capped)}. Their `notes` have the utilisation without it."


def _shown(table: pd.DataFrame, style: str) -> str:
    title, force, moment = "Utilisations", table.force_unit[0], table.moment_unit[0]
    rows = table.assign(**{name: as_shown(table[name]) for name in ("utilisation", "utilisation_inelastic")})
    if len(table) > MOST_SHOWN:
        title += ": each column's highest, and every marked row. check.csv has all"
        rows = rows[table.index.isin(governing_lines(table)) | (table.status != PASSES)]
    names = ["id", "combination", "method", "P", "M_strong", "M_weak", "utilisation", "utilisation_inelastic"]
    idle = {"method": table.method.nunique() == 1, "M_weak": not table.M_weak.any()}
    idle["utilisation_inelastic"] = table.utilisation_inelastic.isna().all()
    rows = rows.assign(status=rows.status.where(rows.status == PASSES, rows.status.str.upper()))
    rows = rows[[name for name in (*names, "status", "governs") if not idle.get(name)]]
    headings = {"M_strong": "M strong", "M_weak": "M weak", "utilisation": "code", "utilisation_inelastic": "true"}
    title = f"{title} ({force}, {moment}{f'; {table.method[0]}' * idle['method']})"
    return format_table(rows, style, title, headings=headings, formats=dict.fromkeys(names[-2:], ".3f"))


def summary(table: pd.DataFrame, assumptions: Sequence[str], style: str) -> str:
    def paragraph(text: str, bullet: str = "") -> str:
        if style == "html":
            return f"<p>{bullet}{html.escape(text)}</p>"
        indents = {"initial_indent": bullet, "subsequent_indent": " " * len(bullet)}
        return textwrap.fill(printable(text), WIDTH, break_on_hyphens=False, **indents)  # type: ignore[arg-type]

    assumed = [paragraph("How the schedule was read"), *(paragraph(text, "  - ") for text in assumptions)]
    found = [paragraph(text, "  - ") for text in _findings(table)]
    return "\n".join([*assumed, "", _shown(table, style), paragraph(KEY), "", *found, "", paragraph(DISCLAIMER)])


def is_in(folder: Path) -> bool:
    """Whether the folder's check.csv is one that a check wrote."""
    if not (path := folder / FILES[0]).is_file():
        return False
    with path.open("rb") as file:
        return file.readline(200).startswith(b"id,method,utilisation,")


def write(folder: Path, table: pd.DataFrame, assumptions: Sequence[str]) -> None:
    def dress(book: Any) -> None:
        from openpyxl.styles import PatternFill

        sheet, fills = book.active, {status: PatternFill("solid", fgColor=colour) for status, colour in FILLS.items()}
        sheet.title, sheet.freeze_panes, sheet.auto_filter.ref = "check", "B2", sheet.dimensions
        for name, (heading, *cells) in zip(table, sheet.iter_cols(), strict=True):
            numeric = pd.api.types.is_float_dtype(table[name])
            longest = 0 if numeric else int(table[name].astype(str).str.len().max())
            sheet.column_dimensions[heading.column_letter].width = min(max(longest, len(name), 8) + 3, 70)
            if name.startswith(("utilisation", "margin", "unsafe")):
                for cell in cells:
                    cell.number_format = "0.0%" if name == "unsafe_by" else "0.000"
            if name in ("id", "status"):
                for cell, status in zip(cells, table.status, strict=True):
                    if status in fills:
                        cell.fill = fills[status]
        notes = book.create_sheet("notes")
        notes.column_dimensions["A"].width = 200
        for text in (DISCLAIMER, KEY, *_findings(table), "", "How the schedule was read", *assumptions):
            notes.append([printable(text)])

    for name in FILES:
        path = write_table(table, folder / name, dress)
        path.with_stem(path.stem + OUTDATED).unlink(missing_ok=True)
