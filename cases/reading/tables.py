"""A table as it was read: what each column means, its rows, and an account of all that was left out."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from sidesway.cases.reading.cells import BLANK, Cell
from sidesway.cases.reading.numbers import DecimalMark, detect_decimal_mark, marks_shown, may_be_thousands
from sidesway.cases.reading.problems import shortened, some_of
from sidesway.cases.reading.quantities import Kind, kind_of
from sidesway.cases.reading.vocabulary import Meaning, Term, Vocabulary, key
from sidesway.cases.reading.workbooks import Cells

NO_UNIT = re.compile(
    r"[-–—1]?|ratio|fraction|factor|share|0 ?(-|–|to) ?1|nos?\.?|nr\.?|number|count|pcs", re.IGNORECASE
)
"""What people put in the brackets of a heading to say that it has no unit."""
SUMMARY = re.compile(
    r"(mean|average|avg|median|(sub|grand)?[ -]?totals?|cov|st(an)?d(ard)?\.? ?dev(iation)?)\b.*"
    r"|(sum|σ|m(in|ax)(imum)?)[.:]?",
    re.IGNORECASE,
)
"""A cell that heads a row of totals or statistics. Min and Sum are also authors' names, so they count only alone."""
LONGEST_QUOTE = 200
_A_NUMBER = re.compile(r"[-+−]?[.,]?\d")


class Row(NamedTuple):
    number: int
    """As a spreadsheet would show it."""
    cells: Cells
    """Trimmed, with "" where empty, and at least one for each heading."""


class LeftOut(NamedTuple):
    number: int
    what: str
    text: str


def is_number(cell: object) -> bool:
    """Whether it starts as one."""
    return bool(_A_NUMBER.match(str(cell)))


def is_bare_number(cell: object) -> bool:
    return bool(re.fullmatch(r"-?[.,]?\d[\d.,]*", str(cell)))


@dataclass(frozen=True)
class Table:
    place: str
    """The file, and the sheet or the first row where it holds several tables."""
    vocabulary: Vocabulary
    header: list[str]
    names: list[str]
    units: list[str]
    """Of each column, from its heading or from the row below; "" where it has none."""
    rows: list[Row]
    left_out: list[LeftOut] = field(default_factory=list)
    """Every other row that is not empty, except the header and its row of units."""
    point_is_usual: bool = True
    """Whether a point is a decimal point unless the table shows otherwise, as it is between commas."""
    faults: dict[int, str] = field(default_factory=dict)
    """By their numbers, the rows whose cells cannot be trusted to stand under their own headings."""
    sheet: str = ""

    @cached_property
    def keys(self) -> list[str]:
        return [key(name) for name in self.names]

    @cached_property
    def units_beside(self) -> dict[int, int]:
        """The columns that give each row's own unit, as `D_units` does for `D`, by the column that they serve."""
        first = {name: column for column, name in reversed(list(enumerate(self.keys)))}
        return {
            column: first[f"{name}units"] for column, name in enumerate(self.keys) if name and f"{name}units" in first
        }

    def texts(self, column: int) -> list[str]:
        """The column's cells that are not blank."""
        texts = (str(row.cells[column]) for row in self.rows)
        return [text for text in texts if text.lower() not in BLANK]

    @cached_property
    def _stated_units(self) -> list[str]:
        beside = {column: next(iter(self.texts(at)), "") for column, at in self.units_beside.items()}
        return [beside.get(column) or unit for column, unit in enumerate(self.units)]

    @cached_property
    def kinds(self) -> list[Kind | None]:
        """What each column's unit measures, where it states one that is known."""
        return list(map(kind_of, self._stated_units))

    @cached_property
    def meanings(self) -> list[list[Meaning]]:
        """What each column can be, by its name and its unit."""
        return [self.vocabulary.fitting(*pair) for pair in zip(self.names, self._stated_units, strict=True)]

    @cached_property
    def terms(self) -> list[list[Term]]:
        return [[self.vocabulary.terms[meaning.field] for meaning in meanings] for meanings in self.meanings]

    @cached_property
    def numeric(self) -> list[bool]:
        """Which columns hold numbers. The digits in a label such as "1.2D+1.6L" say nothing of the decimal mark."""
        return [bool(terms) and all(term.is_numeric for term in terms) for terms in self.terms]

    @cached_property
    def labels(self) -> list[bool]:
        return [any(term.content == "label" for term in terms) for terms in self.terms]

    @cached_property
    def unread(self) -> list[bool]:
        return [any(term.content == "remark" for term in terms) for terms in self.terms]

    @cached_property
    def _typed_numbers(self) -> list[tuple[int, int, str]]:
        """The row, the column and the text of each that has a point or a comma."""
        columns = [column for column, numeric in enumerate(self.numeric) if numeric]
        found = ((number, column, cells[column]) for number, cells in self.rows for column in columns)
        return [(row, at, text) for row, at, text in found if type(text) is str and ("." in text or "," in text)]

    @cached_property
    def decimal_mark(self) -> DecimalMark:
        return detect_decimal_mark([text for *_, text in self._typed_numbers], self.point_is_usual)

    def cell(self, row: Row, column: int) -> Cell | None:
        """None where it is blank. A dash is a label as good as any."""
        value = row.cells[column]
        if value == "" or (not (self.labels[column] or self.unread[column]) and str(value).lower() in BLANK):
            return None
        unit = str(row.cells[self.units_beside[column]]) if column in self.units_beside else ""
        unit = self.units[column] if unit.lower() in BLANK else unit
        return Cell(self.names[column], value, "" if NO_UNIT.fullmatch(unit) else unit, self.decimal_mark)

    def unit_faults(self) -> Iterator[tuple[int, str]]:
        """The columns whose names are known, but whose brackets hold what does not go with them."""
        for column, (name, unit) in enumerate(zip(self.names, self._stated_units, strict=True)):
            terms = [self.vocabulary.terms[meaning.field] for meaning in self.vocabulary.meanings(name)]
            if terms and not self.meanings[column]:
                wanted = " or ".join(dict.fromkeys(term.kind or f"a {term.content}" for term in terms))
                own = f"is not a unit of {wanted}" if terms[0].kind else f"is a unit, but {name} is read as {wanted}"
                yield column, f"{unit!r} {own}"
            elif self.numeric[column] and not (self.kinds[column] or NO_UNIT.fullmatch(unit)):
                is_share = unit == "%" and not terms[0].kind
                if not is_share and any(map(is_number, self.texts(column))):
                    advice = "; for tonnes-force, write tonf" * bool(re.match(r"m?t(on(ne)?s?)?\b", unit.lower()))
                    yield column, f"{unit!r} is not a known unit, and may change what the heading means{advice}"

    def _doubtful_numbers(self) -> Iterator[tuple[int, int, str]]:
        by_mark: dict[str, list[tuple[int, int, str]]] = {".": [], ",": []}
        by_column: dict[int, list[tuple[int, int, str]]] = {}
        for typed in self._typed_numbers:
            by_column.setdefault(typed[1], []).append(typed)
            for mark in marks_shown(typed[2]):
                by_mark[mark].append(typed)
        for number, column, text in min(by_mark.values(), key=len):
            yield number, column, f"{text!r} was read as one decimal number, but others have another decimal mark"
        for column, typed_here in by_column.items():
            texts = [text for *_, text in typed_here]
            is_load = self.terms[column][0].kind in ("force", "moment") and not self.units[column].startswith("M")
            if is_load and all(may_be_thousands(text, self.decimal_mark) for text in texts):
                beside_whole = any(re.fullmatch(r"-?[1-9]\d+", text) for text in self.texts(column))
                for number, _, text in typed_here if beside_whole or all(text[-1] == "0" for text in texts) else ():
                    yield (
                        number,
                        column,
                        f"{text!r} was read as a decimal; if it is in thousands, write it without a mark",
                    )

    def doubts(self) -> list[str]:
        """Of the numbers that were read in one way, although another is likely too."""
        return [f"{self.place}, row {row}: {self.names[at]}: {text}" for row, at, text in self._doubtful_numbers()]

    @cached_property
    def note_columns(self) -> list[int]:
        return [at for at, meanings in enumerate(self.meanings) if any(one.field == "remark" for one in meanings)]

    @property
    def remarks(self) -> list[str]:
        """The headings of the columns that hold something, but are never read."""
        return [name for at, name in enumerate(self.header) if self.unread[at] and self.texts(at)]

    @property
    def notes(self) -> list[str]:
        """The texts of the titles and the comments."""
        return [line.text for line in self.left_out if line.what in ("a title", "a comment")]

    def account(self, unused: list[str]) -> str:
        """How many rows were read, and all that was not. `unused` are the headings of such columns."""
        count, by_kind, parts = len(self.rows), dict[str, list[LeftOut]](), []
        for line in sorted(self.left_out):
            by_kind.setdefault(line.what, []).append(line)
        for what, lines in by_kind.items():
            quoted = shortened(" | ".join(dict.fromkeys(line.text for line in lines)), LONGEST_QUOTE)
            parts.append(f"the lines {quoted!r} ({some_of('row', [line.number for line in lines], None)}, as {what})")
        parts += [some_of("the column", list(map(repr, unused)), None)] * bool(unused)
        text = f"{count:,} {'row was' if count == 1 else 'rows were'} read."
        text += f" Not read: {'; '.join(parts)}." * bool(parts)
        typed = (*self.units, *(cell for row in self.rows for cell in row.cells if isinstance(cell, str)))
        return text + " A tonf is the metric tonne-force, 9.807 kN." * any("tonf" in one.lower() for one in typed)
