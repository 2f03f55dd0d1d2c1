"""What the headings of a table can mean. Each kind of table states its own vocabulary, as data."""

import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Literal, NamedTuple

from sidesway.cases.reading.problems import folded
from sidesway.cases.reading.quantities import KINDS, Kind, is_unit, kind_of

Content = Kind | Literal["number", "word", "designation", "label", "remark"]
"""What a column holds. A designation is a name such as `CHS 273x8`, a label names its row, and a remark is not read."""
REMARKS = ("note", "notes", "comment", "comments", "remark", "remarks", "description")
LONGEST_HEADING = 200
WHOLE_WORD = 3
"""So many letters make a word. Anything shorter is a symbol."""
_PLAIN_BRACKETS = str.maketrans("（）［］【】", "()[][]")
# Without brackets, the ends of `P_n`, `N_k` and `fy_bar` are subscripts, although each is also the name of a unit.
_BARE_UNIT = re.compile(r"N$|(?i:[cm]?m|in|f(oo|ee)?t|[kmg]?pa|[kp]s[if]|[km]n|kip|lb|kg|t(on)?f|k.?(ft|in)|n.?m)")


class Term(NamedTuple):
    content: Content
    headings: str = ""
    """Its spellings, apart by spaces. Those after a semicolon serve only where a table has none of those before it."""
    marks: str = ""
    """The kinds of mark that may be added to a spelling. One that ends in ! must be."""

    @property
    def kind(self) -> Kind | None:
        return next((kind for kind in KINDS if kind == self.content), None)

    @property
    def is_numeric(self) -> bool:
        return self.content in (*KINDS, "number")

    def takes(self, measured: Kind | None) -> bool:
        """Whether it can be the field of a column whose unit measures this."""
        return measured in (None, self.kind) or (self.content, measured) == ("designation", "length")


class Meaning(NamedTuple):
    field: str
    axis: str = ""
    end: str = ""
    style: str = ""
    spelling: str = ""
    """Which of the field's spellings the heading has."""
    rank: int = 0


def key(name: str) -> str:
    return re.sub(r"[,.;:*#]", "", folded(name))


@dataclass(frozen=True)
class Vocabulary:
    terms: Mapping[str, Term]
    example: str
    """Of a header, for the message to one whose file has none."""
    marks: Mapping[str, Mapping[str, str]] = field(default_factory=dict)
    """For each kind of mark, the spellings of each mark. A kind is named for its part of a `Meaning`, up to a slash."""
    strict: bool = True
    """Whether every column must be understood. A table that was compiled for another purpose has many that are not."""

    def knowing(self, headings: Iterable[str]) -> "Vocabulary":
        """With more headings, which the user has said are those of values."""
        named = " ".join(key(self.name_and_unit(heading)[0]) for heading in headings)
        return replace(self, terms={**self.terms, "named by the user": Term("number", named)})

    @cached_property
    def _spellings(self) -> dict[str, list[Meaning]]:
        found: dict[str, list[Meaning]] = {}
        for name, term in self.terms.items():
            for rank, spellings in enumerate(term.headings.split(";")):
                for spelling in dict.fromkeys(map(key, spellings.split())):
                    found.setdefault(spelling, []).append(Meaning(name, spelling=spelling, rank=rank))
        return found

    def _marked(self, before: str, after: str, kinds: list[str], symbol: bool) -> Iterator[dict[str, str]]:
        """Each way to read the text around a spelling as marks. A kind serves once, so there are only a few to try."""
        if not before + after and not any(kind.endswith("!") for kind in kinds):
            yield {}
        for kind in kinds if before + after else ():
            others = [other for other in kinds if other != kind]
            for mark, spellings in self.marks[kind.rstrip("!")].items():
                for word in filter((before or after).startswith, spellings.split()):
                    # A symbol's subscripts follow it, so `DL` is no length.
                    if not (before and symbol and len(word) < WHOLE_WORD):
                        rest = (before[len(word) :], after) if before else ("", after[len(word) :])
                        part = kind.rstrip("!").partition("/")[0]
                        yield from ({part: mark, **more} for more in self._marked(*rest, others, symbol))

    def meanings(self, name: str) -> list[Meaning]:
        """All that a heading's name can mean, whatever its unit. One that is spelt whole is not taken apart."""
        if len(name) > LONGEST_HEADING:
            return []
        text = key(name)
        if whole := [one for one in self._spellings.get(text, ()) if "!" not in self.terms[one.field].marks]:
            return whole
        found: dict[tuple[str, ...], Meaning] = {}
        for spelling, meanings in self._spellings.items():
            for meaning in meanings if spelling in text else ():
                kinds = self.terms[meaning.field].marks.split()
                for at in (at for at in range(len(text)) if kinds and text.startswith(spelling, at)):
                    around = text[:at], text[at + len(spelling) :]
                    for marks in self._marked(*around, kinds, len(spelling) < WHOLE_WORD):
                        marked = meaning._replace(**marks)  # type: ignore[arg-type]
                        found.setdefault(marked[:4], marked)
        return list(found.values())

    def name_and_unit(self, heading: str) -> tuple[str, str]:
        """Split a heading such as "D [mm]", "D (mm)", "D, mm" or "D_mm"."""
        heading = heading.translate(_PLAIN_BRACKETS)
        if len(heading) > LONGEST_HEADING:
            return heading, ""
        if match := re.fullmatch(r"([^\[(]*)[\[(](.*)[\])]", heading, flags=re.DOTALL):
            name, pieces = match[1].strip(), [piece.strip() for piece in re.split(r"[\])]\s*[\[(]|,", match[2])]
            units = [piece for piece in pieces if piece in ("-", "%") or is_unit(piece)]
            # What is no unit qualifies the name, as in "fc (cube) (MPa)", "fc (MPa, cube)" and "K (weak)".
            qualified = " ".join([name, *(piece for piece in pieces if piece not in units)])
            if len(units) == 1 or (not units and self.meanings(qualified)):
                return qualified, "".join(units)
            return name, match[2].strip()
        match = re.fullmatch(r"(.+?)[\s,_/]+([^\s_]+)", heading)
        if match and not self.meanings(heading) and _BARE_UNIT.match(match[2]) and self.meanings(match[1]):
            return (match[1], match[2]) if is_unit(match[2]) else (heading, "")
        return heading, ""

    def fitting(self, name: str, unit: str) -> list[Meaning]:
        """The meanings that the unit leaves. A remark, such as a level in metres, may have any."""
        terms = ((meaning, self.terms[meaning.field]) for meaning in self.meanings(name))
        return [meaning for meaning, term in terms if term.content == "remark" or term.takes(kind_of(unit))]
