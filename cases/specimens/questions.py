"""What a table of tests leaves in doubt. Each question stops the reading, and names the options that answer it."""

import itertools
import re
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from sidesway.cases.reading.problems import shortened
from sidesway.cases.reading.quantities import Kind
from sidesway.cases.reading.tables import LONGEST_QUOTE
from sidesway.cases.specimens.concrete import is_mark, sample
from sidesway.cases.specimens.headings import EFFECTIVE_LENGTH, FIELDS, SUITE_FIELDS, is_surely
from sidesway.cases.specimens.layout import IGNORE, NONE, Layout, option
from sidesway.cases.specimens.words import is_cantilever


class Suspect(NamedTuple):
    """A kind of column that would change the result if it is what it looks like."""

    words: str
    pattern: str
    """Found in the heading's key."""
    kinds: tuple[Kind | None, ...]
    """What its unit may measure."""
    fields: tuple[str, ...] = ()
    """Those that it could be. It is no longer suspect once all are given. Without any, it is not modelled."""


_ANY: tuple[Kind | None, ...] = (None, "length", "stress", "force", "moment")
_BARS = "bars in the concrete"
SUSPECTS = (
    Suspect(
        "an eccentricity", r"ecc(?!s)|offset|^e([1-9a-np-z]|[xy][0-9tb]|[0-9tb][xy])?$", (None, "length"), ("et", "eb")
    ),
    Suspect("an eccentricity or an initial bow", r"^e[0o]$", (None, "length"), ("et", "bow")),
    Suspect("a measured modulus", r"^e.?$|modulus|young", ("stress",), ("Es", "Ec")),
    Suspect("a measured modulus", r"modulus|young", (None,), ("Es", "Ec")),
    Suspect("the effective length", EFFECTIVE_LENGTH, (None, "length"), ("L",)),
    Suspect(
        "the ends' restraint", r"boundary|support|restrain|fixity|^end|^(bc|mu|μ)$|lengthfactor", (None,), ("ends", "K")
    ),
    Suspect("an initial bow", r"imperfect|crooked|camber|straightness", (None, "length"), ("bow",)),
    Suspect("the angle of the load", r"(?<!rect)(?<!tri)angle|^(θ|theta)$", (None,)),
    Suspect("a lateral load", r"lateral|shear|horizontal|^(v|vu|h|hu|q)$", ("force",), ("Vexp",)),
    Suspect(_BARS, r"rebar|reinforc|^bars?|^(asr|nbars?|fyr|fysr|ρ[lr]|rho[lr])$", _ANY),
    Suspect("an inner tube or a stiffener", r"inner(tube|wall|thick)|^(ti|fyi)$|stiffener|hollowratio", _ANY),
    Suspect("heat, or a load that was held beforehand", r"temp(erature|$)|fire|preload|sustained", _ANY),
)
_RESTRAINED = re.compile(r"(fixed|clamped|cantilever)\b.{0,12}|.{0,12}\b(fixed|clamped)", flags=re.IGNORECASE)
_TYPE_ADVICE = "add a column `type` and the fields of a table of sections"
_DOUBLE = r"(double|reversed?).?(curv|ended|cantilever)|^d[ce]$"
_CUBES = "cub(e|ic)|fcu|würfel"
_END_RATIO = r"^([em][12tb]/[em][12tb]|β|beta|ψ|psi|κ|kappa|cm)$|curvature|(moment|end|eccentricity)ratio"
_OF_ENCASED = ("tf", "tw", "db", "dbTies", "s", "cover", "Fylr", "Fytr", "config_longitudinal", "config_lateral")


def _say(*options: str) -> str:
    return f"say {' or '.join(options)}"


def _is_filled(layout: Layout, column: int) -> bool:
    return any(cell.strip("0.,") and cell.lower() not in (NONE, "no") for cell in layout.cells(column))


def _free(layout: Layout) -> list[int]:
    """The columns that hold something and have not been accounted for."""
    rivals = {column for columns in layout.rivals.values() for column in columns}
    units = layout.table.units_beside.values()
    return [at for at in layout.unused if at not in {*layout.ignored, *rivals, *units} and _is_filled(layout, at)]


def _name(layout: Layout, column: int) -> str:
    return layout.table.header[column]


def _is_bent(layout: Layout) -> bool:
    """Whether some column already says how the specimens were bent."""
    names = layout.columns.keys() & {"et", "eb", "ex", "ey", "M1exp", "M2exp", "Vexp"}
    return any(_is_filled(layout, layout.columns[name]) for name in names)


def _by_heading(layout: Layout, column: int) -> list[Suspect]:
    return [
        one for one in SUSPECTS if layout.kinds[column] in one.kinds and re.search(one.pattern, layout.keys[column])
    ]


def _may_be_concrete(layout: Layout) -> list[int]:
    """The columns that keep a table without fc from being taken for one of hollow tubes."""

    def may_be(column: int) -> bool:
        numbers = any(re.search(r"\d", cell) for cell in layout.cells(column))
        return layout.kinds[column] in ("stress", None) and numbers and not _by_heading(layout, column)

    return [column for column in _free(layout) if may_be(column)]


def _is_hollow(layout: Layout) -> bool:
    texts = (layout.table.place.rpartition("/")[2], *layout.table.notes, *layout.table.header)
    filled = any(re.search("concrete|filled|cfs?t", text.casefold()) for text in texts) or "fc_type" in layout.given
    return "fc" in layout.settled or not (filled or _may_be_concrete(layout))


def _missing(layout: Layout) -> Iterator[str]:
    """In a table with types, what a section lacks is found row by row."""
    given = layout.columns.keys()
    if not (layout.is_typed or {"D", "t"} <= given or {"B", "t"} <= given or {"D", "bf", "H", "B"} <= given):
        advice = f"name those that it has with --column FIELD=HEADING; for other sections, {_TYPE_ADVICE}"
        yield f"has none of the section columns D and t; H, B and t; or H, B, d and bf; {advice}"
        return
    wanted = ["Mexp"] if "Mexp" in given and "Pexp" not in given else ["Pexp", "L"]
    if layout.may_be_hollow and not _is_hollow(layout):
        wanted = ["fc", *wanted]
    if not layout.is_typed:
        wanted = ["Fy", *wanted, *["fc", "tf", "tw"] * ("bf" in given)]
    for name in (name for name in wanted if name not in given):
        alike = [at for at in _free(layout) if layout.kinds[at] == FIELDS[name].kind]
        alike = _may_be_concrete(layout) if name == "fc" else alike
        likely = [option(name, _name(layout, at)) for at in alike if name == "L" or not _by_heading(layout, at)]
        advice = f"if one of its columns holds that, {_say(*likely[:4] or [f'--column {name}=HEADING'])}"
        hollow = f"; for hollow tubes, {_say(option('fc', NONE))}" * (name == "fc" and layout.may_be_hollow)
        yield f"has no column {name}; {advice}{hollow}"


def _rivals(layout: Layout) -> Iterator[str]:
    for name, columns in layout.rivals.items():
        headings = [_name(layout, column) for column in columns]
        alike = len(set(headings)) < len(headings)
        advice = "rename or delete one" if alike else _say(*(option(name, heading) for heading in headings))
        yield f"{' and '.join(map(repr, headings))} could each be {name}; {advice}"


def _loosely_headed(layout: Layout) -> Iterator[str]:
    """A heading such as `Nu` may be a prediction's, and `n` or `k` may be anything."""
    for name in ("Pexp", "Mexp", "K"):
        if name not in layout.columns or name in layout.settled or name in layout.rivals:
            continue
        column, kind = layout.columns[name], FIELDS[name].kind
        others = [at for at in _free(layout) if kind and layout.kinds[at] == kind]
        others += [at for at in _free(layout) if name == "Pexp" and at not in others and _may_be_the_load(layout, at)]
        letter = len(layout.keys[column]) == 1 and not layout.has_unit(column)
        odd_one_out = name == "Pexp" and any(layout.kinds)
        if (others and not is_surely(layout.keys[column], name)) or (
            letter and (layout.table.names[column].islower() or odd_one_out)
        ):
            choices = [option(name, _name(layout, at)) for at in (column, *others)]
            choices += [option(name, NONE)] * (name == "K")
            meaning = "the effective length factor" if name == "K" else "the measured strength"
            yield f"{_name(layout, column)!r} may not be {meaning}; {_say(*choices)}"


def _may_be_the_load(layout: Layout, column: int) -> bool:
    return layout.kinds[column] is None and bool(re.search("load$|capacity|force", layout.keys[column]))


def _suspects(layout: Layout) -> Iterator[str]:
    spoken_for = layout.given | layout.settled
    if layout.length_is_effective or spoken_for & {"K", "ends"}:
        spoken_for |= {"K", "ends"}
    if not (layout.length_is_effective or "L" in layout.settled):
        spoken_for -= {"L"}
    if spoken_for & {"M1exp", "M2exp", "Vexp"} or {"ex", "ey"} <= spoken_for or "et" in layout.settled - layout.given:
        spoken_for |= {"et", "eb"}
    for column in _free(layout):
        heading, kind = _name(layout, column), layout.kinds[column]
        suspects = _by_heading(layout, column)
        if any(map(_RESTRAINED.fullmatch, layout.cells(column))):
            suspects.append(Suspect("the ends' restraint", "", _ANY, ("ends",)))
        if "Pexp" in layout.columns and kind == "moment" and not _is_bent(layout):
            suspects.append(Suspect("a moment that acted with the load", "", _ANY, ("M1exp", "M2exp")))
        for words, _, _, fields in suspects:
            if open_fields := [name for name in fields if name not in spoken_for]:
                choices = [option(name, heading) for name in (*open_fields[: 1 if "eb" in fields else None], IGNORE)]
                yield f"{heading!r} may be {words}; {_say(*choices)}"
                break
            if not fields:
                advice = f"if it does not bear on these tests, {_say(option(IGNORE, heading))}"
                how = "which validate does not read"
                if words == _BARS:
                    how = "which are read from the fields of a table of sections, beside a column `type`"
                yield f"{heading!r} may be {words}, {how}; {advice}"
                break


def _ratios(layout: Layout) -> Iterator[str]:
    """A length over another, such as e/D, would be taken for a length in the units of `--units`."""
    advice = "multiply it out into a column of lengths"
    for name, column in layout.columns.items():
        if FIELDS[name].kind and "/" in layout.keys[column] and not layout.has_unit(column):
            yield f"{_name(layout, column)!r} is a ratio, so it cannot be {name}; {advice}"
    for column in () if _is_bent(layout) or "et" in layout.settled else _free(layout):
        if re.match(r"(e[0-9a-z]?|ecc\w*)/", layout.keys[column]):
            heading = _name(layout, column)
            yield f"{heading!r} may be an eccentricity over a size; {advice}, or {_say(option(IGNORE, heading))}"


def _sizes_of_cubes(layout: Layout) -> Iterator[str]:
    for column in _free(layout):
        if re.search("(cube|cylinder|prism)(size|side|edge|diameter)", layout.keys[column]):
            heading, advice = _name(layout, column), "write the size in a column fc_type, as in 'Cube 100'"
            yield f"{heading!r} may be a size that en1992 allows for; {advice}, or {_say(option(IGNORE, heading))}"


def _takes_cylinders_for_granted(layout: Layout) -> bool:
    if "fc_type" in layout.given | layout.settled or "fc" not in layout.columns:
        return False
    return not sample(layout.table.names[layout.columns["fc"]])


def _takes_equal_ends_for_granted(layout: Layout) -> bool:
    eccentric = any(_is_filled(layout, at) for name, at in layout.columns.items() if name in ("et", "ex", "ey"))
    return eccentric and "eb" not in layout.given | layout.settled


def _end_ratios(layout: Layout) -> Iterator[str]:
    for column in _free(layout) if _takes_equal_ends_for_granted(layout) else ():
        if layout.kinds[column] is None and re.search(_END_RATIO, layout.keys[column]):
            heading, advice = _name(layout, column), "give the other end's eccentricity in a column eb"
            yield f"{heading!r} may say that the two ends differ; {advice}, or {_say(option(IGNORE, heading))}"


def _remarks(layout: Layout) -> Iterator[str]:
    """A title, a comment or a remark that contradicts what would be taken for granted."""
    notes, spoken_for = layout.table.notes, layout.given | layout.settled
    remarks = [cell for at in _free(layout) if not _by_heading(layout, at) for cell in layout.cells(at)]
    is_column = "Pexp" in layout.columns
    doubts = [
        (
            _takes_cylinders_for_granted(layout),
            notes,
            _CUBES,
            f"cubes; {_say(option('fc_type', 'cube'), option('fc_type', 'cylinder'))}",
        ),
        (
            is_column and not _is_bent(layout) and "et" not in layout.settled,
            notes + remarks,
            r"eccentri|\be ?= ?[0.,]*[1-9]",
            f"an eccentricity; give it in a column et, or {_say(option('et', NONE))}",
        ),
        (
            _takes_equal_ends_for_granted(layout),
            notes + remarks,
            r"(double|reversed?).curvature|unequal.(end|ecc)",
            f"unequal ends; give the other end's eccentricity in a column eb, or {_say(option('eb', NONE))}",
        ),
        (
            is_column and not layout.length_is_effective and not spoken_for & {"K", "ends", "Vexp"},
            notes,
            r"\b(fixed|clamped|cantilever)",
            f"restrained ends; give the effective length factor, as in {option('K', '0.5')}",
        ),
    ]
    for is_open, texts, pattern, question in doubts:
        if is_open and (text := next((text for text in texts if re.search(pattern, text.casefold())), None)):
            yield f"{shortened(text, LONGEST_QUOTE)!r} mentions {question}"


def _cantilevers(layout: Layout) -> Iterator[str]:
    """A column in double curvature is twice as strong as the cantilever that it would be taken for."""
    if "Vexp" not in layout.columns or "ends" in layout.given | layout.settled:
        return
    advice = "L must be the shear span, which in double curvature is half the height"
    advice += f"; if it is, {_say(option('ends', 'cantilever'))}"
    for column in _free(layout):
        cells = [cell for cell in layout.cells(column) if not is_cantilever(cell)]
        by_heading = cells and re.search("config|setup|curvature", layout.keys[column])
        if by_heading or any(re.search(_DOUBLE, cell.casefold()) for cell in cells):
            yield f"{_name(layout, column)!r} may say that a column was no cantilever. {advice}"
    if note := next((note for note in layout.table.notes if re.search(_DOUBLE, note.casefold())), None):
        yield f"{shortened(note, LONGEST_QUOTE)!r} may say that a column was no cantilever. {advice}"


def _cubes(layout: Layout) -> Iterator[str]:
    if not _takes_cylinders_for_granted(layout):
        return
    for column in (*_free(layout), *(at for name, at in layout.columns.items() if name == "tags")):
        heading, cells = _name(layout, column), layout.cells(column)
        in_cells = any(re.search(_CUBES, cell.casefold()) for cell in cells)
        if in_cells or ("cube" in heading.casefold() and layout.kinds[column] != "stress"):
            choices = [*[heading] * any(map(is_mark, cells)), "cube", "cylinder"]
            advice = f"{_say(*(option('fc_type', choice) for choice in choices))}; for a mixture, add a column fc_type"
            yield f"{heading!r} mentions cubes; {advice}"


def _in_one_row(layout: Layout, present: tuple[str, ...]) -> bool:
    columns = [layout.columns.get(name) for name in present]
    return None not in columns and any(
        all(str(cells[column]).strip("0.,-") for column in columns if column is not None)
        for _, cells in layout.table.rows
    )


def _idle(layout: Layout) -> Iterator[str]:
    """Columns that were recognised, but that this kind of specimen would take no notice of."""
    columns, encased = layout.columns, "bf" in layout.columns

    def question(name: str, cause: str, *others: str) -> str:
        heading = _name(layout, columns[name])
        return f"{heading!r} {cause}; {_say(*(option(other, heading) for other in (*others, IGNORE)))}"

    for name in () if layout.is_typed else (name for name in SUITE_FIELDS if name in columns):
        yield f"{_name(layout, columns[name])!r} is read only where each section's type is given; {_TYPE_ADVICE}"
    for name in _OF_ENCASED:
        of_suites = layout.is_typed and name in ("tf", "tw", "cover")
        if name in columns and _is_filled(layout, columns[name]) and not of_suites:
            if not (encased or layout.is_typed):
                yield question(name, "is read only for encased shapes, and these are tubes")
            elif name not in ("tf", "tw") and "config_longitudinal" not in columns:
                yield question(name, "is of bars or ties, but no column config_longitudinal lays them out")
            elif name in ("dbTies", "s", "Fytr") and "config_lateral" not in columns:
                yield question(name, "is of ties, but no column config_lateral says which specimens have them")
    if encased or layout.is_typed:
        return
    if _in_one_row(layout, ("D", "B")):
        yield question("D", "stands beside a width, so it may be no diameter", *["H"] * ("H" not in columns))
    if "B" not in columns and _in_one_row(layout, ("D", "H")):
        yield question("H", "stands beside a diameter", "B" if "L" in columns else "L")


def _loads(layout: Layout) -> Iterator[str]:
    columns = layout.columns
    if "Pexp" in columns and "Mexp" in columns and not _is_bent(layout) and _is_filled(layout, columns["Mexp"]):
        heading = _name(layout, columns["Mexp"])
        choices = _say(*(option(name, heading) for name in ("M1exp", "M2exp")))
        yield f"{heading!r} stands beside the load; for the applied moment or the internal one, {choices}"
    ends = [layout.keys[columns[name]] for name in ("et", "eb") if name in columns]
    if len(ends) == 2 and all(is_surely(heading, "ex") or is_surely(heading, "ey") for heading in ends):
        if columns["et"] != columns["eb"]:
            yield "et and eb are at the two ends, but were given headings of the two axes; leave those options out"
        return
    ways = [("et", "eb"), ("ex", "ey"), ("M1exp", "M2exp", "Vexp")]
    pairs = (pair for one, other in itertools.combinations(ways, 2) for pair in itertools.product(one, other))
    if pair := next((pair for pair in pairs if _in_one_row(layout, pair)), None):
        headings = [_name(layout, columns[name]) for name in pair]
        advice = _say(*(option(IGNORE, heading) for heading in headings))
        yield f"{' and '.join(map(repr, headings))} each say how the specimens were bent; {advice}"


def _without_units(layout: Layout) -> Iterator[str]:
    bare = [
        _name(layout, column)
        for name, column in layout.columns.items()
        if FIELDS[name].kind and not layout.has_unit(column)
        if any(re.fullmatch(r"[-+.\d](.*\d)?", cell) and cell.strip("0.") for cell in layout.cells(column))
    ]
    if bare:
        yield f"no unit is given for {', '.join(bare)}; add them to the headings, or say `--units si` or `--units us`"


def questions(layout: Layout, units: Mapping[str, str], size_counts: bool) -> list[str]:
    """`units` are those of headings that state none. `size_counts` says that a cube's size bears on f'c."""
    if not layout.table.rows:
        return ["has a header but no specimens"]
    checks = [_missing, _rivals, _loosely_headed, _suspects, _ratios, _end_ratios, _remarks, _cubes, _idle, _loads]
    checks += [_cantilevers]
    checks += [_without_units] * (not units and "units" not in layout.columns) + [_sizes_of_cubes] * size_counts
    return [question for check in checks for question in check(layout)]
