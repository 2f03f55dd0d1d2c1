"""Writing tables and figures into the manual."""

import re
import tomllib
from collections.abc import Mapping
from pathlib import Path

import pandas as pd
import tomli_w
from matplotlib.figure import Figure

RECORD = Path("benchmarks", "parts", "made-with.toml")
BLOCK = re.compile(r"(<!-- generated: ([\w-]+) -->\n).*?(<!-- end -->)", re.DOTALL)
"""A page marks the place of a table with these two comments. The first names the table."""


def markdown(table: pd.DataFrame, columns: Mapping[str, tuple[str, str]]) -> str:
    """`columns` gives the heading and the format of each column that is shown. A column of text has no format."""

    def cell(value: object, style: str) -> str:
        return (
            ""
            if pd.isna(value)
            else re.sub(r"^-(?=[0.]+$)", "", format(value, style)).replace("-", "−" if style else "-")
        )

    headings, styles = zip(*columns.values(), strict=True)
    rows = [list(map(cell, row, styles)) for row in table.reindex(columns=list(columns)).itertuples(index=False)]
    rule = ["---:" if style else "---" for style in styles]
    return "\n".join(f"| {' | '.join(row)} |" for row in (headings, rule, *rows))


class Manual:
    def __init__(self, root: Path) -> None:
        self.root, self.changed = root, list[str]()

    def text(self, name: str, text: str) -> None:
        """Put this between the markers of that name, on whichever page has them."""
        pages = [self.root / "README.md", *(self.root / "docs").rglob("*.md")]
        if len(holders := [page for page in pages if f"<!-- generated: {name} -->" in page.read_text("utf-8")]) != 1:
            raise SystemExit(f"{len(holders)} pages have a place for the table {name!r}, and exactly one should")
        old = holders[0].read_text("utf-8")
        new = BLOCK.sub(lambda block: f"{block[1]}\n{text}\n\n{block[3]}" if block[2] == name else block[0], old)
        if new != old:
            holders[0].write_text(new, "utf-8")
            self.changed.append(name)

    def table(self, name: str, table: pd.DataFrame, **columns: tuple[str, str]) -> None:
        self.text(name, markdown(table, columns))

    def image(self, name: str) -> Path:
        (folder := self.root / "docs" / "images").mkdir(exist_ok=True)
        return folder / f"{name}.png"

    def figure(self, name: str, figure: Figure) -> None:
        figure.savefig(self.image(name), dpi=120)

    def record(self, part: str, basis: str) -> None:
        """Note what a part was made with. A test fails once that no longer holds."""
        path = self.root / RECORD
        known = tomllib.loads(path.read_text("utf-8")) if path.exists() else {}
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(tomli_w.dumps(dict(sorted((known | {part: basis}).items()))), "utf-8")
