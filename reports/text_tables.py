"""Tables as plain text, Markdown, LaTeX and HTML. Every cell is escaped for its format."""

import html
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

import pandas as pd

from sidesway.models.errors import look_up
from sidesway.reports.files import csv_text
from sidesway.reports.names import IDS_ONLY, Names
from sidesway.reports.terminal import printable
from sidesway.reports.wording import number

_LATEX = {
    **{character: rf"\{character}" for character in "&%$#_{}"},
    **{character: f"{{{character}}}" for character in "[]*"},
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "–": "--",
    "ρ": r"$\rho$",
    "λ": r"$\lambda$",
    "β": r"$\beta$",
    "φ": r"$\phi$",
    "γ": r"$\gamma$",
    "ε": r"$\varepsilon$",
    "×": r"$\times$",
    "∞": r"$\infty$",
    "§": r"\S{}",
    "·": r"$\cdot$",
}


@dataclass(frozen=True)
class Grid:
    header: list[str]
    rows: list[list[str]]
    title: str = ""
    footer: str = ""
    left_aligned: set[int] = field(default_factory=set)

    def escaped(self, escape: Callable[[str], str]) -> "Grid":
        rows = [list(map(escape, row)) for row in self.rows]
        return Grid(list(map(escape, self.header)), rows, escape(self.title), escape(self.footer), self.left_aligned)

    def alignments(self, left: str, right: str) -> list[str]:
        return [left if column in self.left_aligned else right for column in range(len(self.header))]


def _text(grid: Grid) -> str:
    grid = grid.escaped(printable)
    widths = [max(map(len, column)) for column in zip(grid.header, *grid.rows, strict=True)]
    formats = [f"{side}{width}" for side, width in zip(grid.alignments("<", ">"), widths, strict=True)]
    rows = [grid.header, ["-" * width for width in widths], *grid.rows] if grid.rows else []
    lines = ["  ".join(map(format, row, formats)).rstrip() for row in rows]
    return "\n".join(filter(None, [grid.title, *lines, grid.footer]))


def _markdown(grid: Grid) -> str:
    grid = grid.escaped(lambda text: re.sub(r"([\\`*_\[\]<>|&~$#!])", r"\\\1", printable(text)))
    lines = [f"| {' | '.join(row)} |" for row in (grid.header, grid.alignments("---", "---:"), *grid.rows)]
    return "\n\n".join(filter(None, [grid.title and f"**{grid.title}**", "\n".join(lines), grid.footer]))


def _latex(grid: Grid) -> str:
    grid = grid.escaped(lambda text: "".join(_LATEX.get(c, c) for c in printable(text)))
    header, *rows = (" & ".join(row) + r" \\" for row in (grid.header, *grid.rows))
    columns = "".join(grid.alignments("l", "r"))
    tabular = [rf"\begin{{tabular}}{{{columns}}}", r"\hline", header, r"\hline", *rows, r"\hline", r"\end{tabular}"]
    caption, footer = grid.title and rf"\caption{{{grid.title}}}", grid.footer and rf"\par {grid.footer}"
    return "\n".join(
        filter(None, [r"\begin{table}[htbp]", r"\centering\scriptsize", caption, *tabular, footer, r"\end{table}"])
    )


def _html(grid: Grid) -> str:
    grid = grid.escaped(html.escape)
    classes = grid.alignments(' class="text"', "")

    def row(tag: str, cells: list[str]) -> str:
        return (
            "<tr>"
            + "".join(f"<{tag}{kind}>{cell}</{tag}>" for kind, cell in zip(classes, cells, strict=True))
            + "</tr>"
        )

    rows = row("th", grid.header) + "".join(row("td", cells) for cells in grid.rows)
    title, footer = grid.title and f"<p><b>{grid.title}</b></p>", grid.footer and f"<p>{grid.footer}</p>"
    # The title stands outside the part that scrolls, so that it wraps on a narrow screen.
    return f'{title}<div class="scroll"><table aria-label="{grid.title}">{rows}</table></div>{footer}'


STYLES = {"text": _text, "markdown": _markdown, "latex": _latex, "html": _html}


def renderer(style: str) -> Callable[[Grid], str]:
    return look_up("format", style, {**STYLES, "csv": _text})


def render(grid: Grid, style: str) -> str:
    return renderer(style)(grid)


def _cell(value: object, number_format: str) -> str:
    if pd.isna(value):
        return ""
    if isinstance(value, float):
        figures = re.fullmatch(r"\.(\d+)g", number_format)
        return number(value, int(figures[1])) if figures else format(value, number_format)
    return str(value)


def format_table(
    table: pd.DataFrame,
    style: str = "text",
    title: str = "",
    footer: str = "",
    headings: Mapping[str, str] | None = None,
    number_format: str = ".4g",
    formats: Mapping[str, str] | None = None,
    names: Names = IDS_ONLY,
) -> str:
    """`formats` are for the columns that do not take `number_format`, and `names` put methods and families in words.

    CSV is for programs, so it keeps the table's own headings, its ids and its full precision.
    """
    if style == "csv":
        return csv_text(table).rstrip("\n")
    if style == "html":
        table = names.spelt_out(table)
    else:
        footer = "\n".join(filter(None, [footer, names.key(table)]))
    by_column = [(formats or {}).get(name, number_format) for name in table]
    rows = [list(map(_cell, row, by_column)) for row in table.itertuples(index=False)]
    texts = {column for column, name in enumerate(table) if not pd.api.types.is_numeric_dtype(table[name])}
    return render(Grid([(headings or {}).get(name, name) for name in table], rows, title, footer, texts), style)
