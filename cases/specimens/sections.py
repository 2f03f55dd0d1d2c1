"""The section of the specimen in a row. A compiler's conventions become fields for the suites' own reader."""

import contextlib
import math
import re
from dataclasses import replace
from typing import Any

from sidesway.cases.entries.plausibility import OF_BENCHMARK, length_fault, section_warnings
from sidesway.cases.entries.sections import SECTION_ENTRIES
from sidesway.cases.entries.sweeps import Built, Written, build
from sidesway.cases.names.grades import concrete_class
from sidesway.cases.reading.problems import folded
from sidesway.cases.reading.quantities import Notation
from sidesway.cases.specimens.concrete import CubeFactor, Sample, cylinder_strength, sample
from sidesway.cases.specimens.headings import SHAPE_DEPTH, SUITE_FIELDS
from sidesway.cases.specimens.layout import IGNORE, option
from sidesway.cases.specimens.loads import along_the_sides
from sidesway.cases.specimens.row import Row
from sidesway.cases.specimens.words import families_named, is_hollow, is_welded
from sidesway.models.errors import Invalid, unknown_name
from sidesway.models.sections.reinforcement import Ties, are_balanced
from sidesway.models.sections.section import Axis, Problem, Section
from sidesway.models.sections.tubes import RectangularTube
from sidesway.models.sections.types import SECTION_TYPES

SHARED_FIELDS = ("D", "H", "B", "t", "bf", "tf", "tw", "Fy", "Fu", "Es", "fc", "Ec", "cover")
"""The fields that tables of tests and suites have in common."""
FILLED = {"chs": "ccft", "rhs": "rcft"}


def _sides(row: Row) -> tuple[float, float]:
    return row.size("H" if "H" in row.layout.columns else "B"), row.size("B")


def _is_round_by_radius(row: Row) -> bool:
    """Some compilers list a round tube as a square one whose corner radius is half its side."""
    with contextlib.suppress(Invalid):
        (H, B), radius = _sides(row), row.measured("radius") or 0
        return math.isclose(H, B, rel_tol=0.01) and math.isclose(radius, H / 2, rel_tol=0.01)
    return False


def _words(row: Row) -> list[tuple[str, str]]:
    """The headings and cells that may say what kind of specimen it is, without naming a type."""
    layout = row.layout
    columns = [column for column in layout.unused if column not in layout.ignored]
    columns += (
        [layout.columns["type"]] if "type" in layout.columns and folded(row.text("type")) not in SECTION_TYPES else []
    )
    return [(layout.table.header[column], str(row.cells[column])) for column in columns]


def _type(row: Row) -> str:
    """The one that the row names, or else the one that its columns imply. Compilers call a filled tube a CHS too."""
    if (named := folded(row.text("type"))) in SECTION_TYPES:
        return FILLED.get(named, named) if row.is_filled("fc") else named
    if "bf" in row.layout.columns and (row.is_filled("bf") or not row.layout.is_typed):
        return "src"
    tube = "chs" if ("D" in row.layout.columns and not row.is_filled("B")) or _is_round_by_radius(row) else "rhs"
    said_to_be_hollow = not row.is_filled("fc") and any(is_hollow(cell) for _, cell in _words(row))
    return tube if "fc" not in row.layout.columns or said_to_be_hollow else FILLED[tube]


def family(row: Row) -> str:
    return _type(row).upper()


def _check_words(row: Row) -> None:
    """A cell that names another kind of specimen must not be passed over."""
    layout, named = row.layout, row.text("type")
    if layout.is_typed and folded(named) not in SECTION_TYPES and families_named(named) is None:
        raise Invalid(("type", unknown_name("type", named, SECTION_TYPES) if named else "is missing"))
    for heading, cell in _words(row):
        if (fits := families_named(cell)) is not None and family(row) not in fits:
            cause = f"its columns are those of type {_type(row)}" if fits else "such specimens are not analysed"
            raise Invalid((heading, f"is {cell!r}, but {cause}; if that is no matter, say {option(IGNORE, heading)}"))
    for column in () if row.text("fc") else (column for column in layout.unused if column not in layout.ignored):
        if row.cells[column] and layout.kinds[column] == "stress" and sample(layout.table.names[column]):
            heading = layout.table.header[column]
            raise Invalid(("fc", f"is missing; move the value of {heading!r} there, and mark it in a column fc_type"))


def _tested(row: Row) -> Sample:
    """The specimen on which the concrete's strength was measured."""
    heading = row.layout.table.names[row.layout.columns["fc"]]
    tested = sample(row.text("fc_type") or heading)
    if tested is None and row.text("fc_type"):
        raise Invalid(("fc_type", f"{row.text('fc_type')!r} is not a cylinder, a cube or a prism"))
    if tested is None and re.search("cub|fcu", heading.casefold()):
        choices = " or ".join(option("fc_type", shape) for shape in ("cube", "cylinder"))
        raise Invalid(("fc", f"its heading {heading.casefold()!r} mentions cubes; say {choices}"))
    return tested or Sample()


def _database_bars(row: Row) -> tuple[dict[str, Any], Ties | None]:
    """`cover` is to the bars' centre, and "3x-2y" has three bars along B and two along H."""
    layout = folded(row.text("config_longitudinal"))
    if layout in ("", "none"):
        return {}, None
    match = re.fullmatch(r"([2-9])x([2-9])y", layout)
    if match is None:
        raise Invalid(("config_longitudinal", f"{row.text('config_longitudinal')!r} is not 'none' or like '2x-2y'"))
    (diameter, area), cover, nx, ny = row.bar("db"), row.size("cover"), int(match[1]), int(match[2])
    x, y = row.size("B") / 2 - cover, row.size("H") / 2 - cover
    grid = [(i, j) for i in range(nx) for j in range(ny) if i in (0, nx - 1) or j in (0, ny - 1)]
    places = [[f"{x * (2 * i / (nx - 1) - 1)} in", f"{y * (2 * j / (ny - 1) - 1)} in"] for i, j in grid]
    ties = None
    if row.choice("config_lateral", {"": False, "none": False, "ties": True}):
        tie, tie_area = row.bar("dbTies")
        ties = Ties(tie, tie_area, row.size("s"), row.size("Fytr"), cover - diameter / 2 - tie)
    size = f"{math.sqrt(4 * area / math.pi)} in"
    return {"bar_positions": places, "bar_size": size, "tie_size": "none", "Fyr": f"{row.size('Fylr')} ksi"}, ties


def _corners(row: Row) -> dict[str, str]:
    if (welded := is_welded(row.text("SteelTubeType"))) is None:
        raise Invalid(("SteelTubeType", f"{row.text('SteelTubeType')!r} is not cold-formed, hot-rolled or welded"))
    radius = row.signed("radius") if row.text("radius") else None
    square = radius == 0 or welded
    if not row.text("shape"):
        side, t = min(_sides(row)), row.size("t")
        if radius and radius > max(4 * t, side / 10):
            raise Invalid(("radius", "the tube is neither round nor rectangular"))
        # A bar-like tube has no room for corners of radius 2t.
        square = square or 4 * t >= side
    if square and folded(corners := row.text("corners")) in ("rounded", "hotfinished", "en10219"):
        raise Invalid(("corners", f"is {corners.lower()}, but the tube's radius, kind or thickness makes them square"))
    return {"corners": "square"} if square else {}


def _built(row: Row, kind: str) -> Built:
    known = {"D" if name == "d" else name for name in SECTION_ENTRIES[kind].model_fields}
    names = [name for name in (*SHARED_FIELDS, *SUITE_FIELDS) if name != "units" and row.text(name)]
    # A zero stands for what was not measured or does not apply, unless the type needs the field or zero is a value.
    needed = {*SECTION_TYPES[kind].form.stresses, "t", "ft"} & known
    names = [name for name in names if row.is_filled(name) or name in needed]
    names = [name for name in names if name != "shape" or families_named(row.text(name)) is None]
    fields: dict[str, Any] = {name: row.cell(name).value for name in names if name in known or row.layout.is_typed}
    units = {name: row.cell(name).unit for name in fields}
    fields |= {name: f"{row.size(name)} in" for name in fields if folded(units[name]).startswith("ratio")}
    if SHAPE_DEPTH in fields:
        fields["d"], units["d"] = fields.pop(SHAPE_DEPTH), units[SHAPE_DEPTH]
    form, ties = SECTION_TYPES[kind].form, None
    if form.shape == "round" and _is_round_by_radius(row):
        fields = {name: value for name, value in fields.items() if name not in ("H", "B")}
        fields["D"] = f"{sum(_sides(row)) / 2} in"
    elif form.shape == "rectangular":
        fields |= _corners(row) | (
            {} if "H" in row.layout.columns or "B" not in fields else {"H": f"{row.size('B')} in"}
        )
    if "config_longitudinal" in row.layout.columns:
        fields.pop("cover", None)
        bars, ties = _database_bars(row)
        fields |= bars
    problems: list[Problem] = []
    written = Written(
        "", {"id": "specimen", "type": kind} | fields, Notation(None, row.layout.table.decimal_mark, units)
    )
    built = next(build(written, SECTION_ENTRIES, problems), None)
    if built is None or problems:
        raise Invalid(problems[0])
    # The database's ties may lie at the very face, where a suite asks for some cover.
    return built._replace(item=replace(built.item, id="", **({"ties": ties} if ties else {})))


def _is_alike_both_ways(built: Section) -> bool:
    if built.Asr:
        return built.form.shape != "I" and math.isclose(built.EI_gross, built.crosswise.EI_gross, rel_tol=1e-4)
    return isinstance(built, RectangularTube) and math.isclose(built.H, built.B, rel_tol=0.02)


def _axis(row: Row, built: Section, bent: bool) -> Axis:
    if built.round:
        return "strong"
    if folded(row.text("axis")) in row.axes:
        return row.choice("axis", row.axes)
    if _is_alike_both_ways(built):
        return "strong"
    if not (bent or row.text("axis")):
        return "weak" if built.crosswise.EI_gross < built.EI_gross else "strong"
    cause = f"{row.text('axis')!r} does not say which axis is the strong one" if row.text("axis") else "is missing"
    raise Invalid(("axis", f"{cause}; say {option('axis', 'strong')} or {option('axis', 'weak')}, or name its column"))


def _upright(row: Row, built: Section) -> Section:
    """A tube with its longer side as H. The Composite Column Database's "strong" has the depth H as it is."""
    if not isinstance(built, RectangularTube) or built.H >= built.B:
        return built
    if row.layout.columns.get("H") in row.layout.table.units_beside and row.text("axis"):
        return built
    return replace(built, H=built.B, B=built.H, bars=tuple(bar._replace(x=bar.y, y=bar.x) for bar in built.bars))


def _turned(row: Row, built: Section, bent: bool, doubts: list[str]) -> tuple[Section, float | None]:
    """The section about its axis of bending or, where it is free to bend about both, with the load's angle."""
    ex, ey = along_the_sides(row) if "Pexp" in row.layout.columns else (0.0, 0.0)
    if built.round or not (ex or ey) or (not (ex and ey) and _is_alike_both_ways(built)):
        upright = _upright(row, built)
        if (
            row.layout.is_typed
            and row.text("axis")
            and built.dimensions.get("B", 0) > built.dimensions.get("H", math.inf)
        ):
            side = "H, as in a suite" if upright is built else "B, the tube's longer side, unlike in a suite"
            doubts.append(f"axis: B is greater than H, and strong bending was taken to have the depth {side}")
        return replace(upright, axis=_axis(row, upright, bent)), None
    if not are_balanced(getattr(built, "bars", ())):
        raise Invalid(("bars", "must be balanced about both axes for a load with ex and ey"))
    doubts += ["axis: is not used, since ex and ey say how the column was bent"] * bool(row.text("axis"))
    return built, round(math.degrees(math.atan2(ex, ey)), 6)


def section(row: Row, bent: bool, cube_factor: CubeFactor, doubts: list[str]) -> tuple[Section, float | None]:
    """With the angle of a biaxial load. The defaults that were taken are added to `doubts`."""
    _check_words(row)
    tested = _tested(row) if row.is_filled("fc") else None
    built, _, metric, remarks = _built(row, _type(row))
    said_elsewhere = {cause for _, cause in section_warnings(built, metric)} | set(OF_BENCHMARK)
    # The table's own columns settle these, and the account of its layout says how.
    remarks = [remark for remark in remarks if remark.field not in ("axis", "finish", "corners")]
    doubts += [f"{name}: {text}" for name, text, _ in remarks if text not in said_elsewhere]
    # A class such as C30/37 stands for its cylinder strength already.
    if tested and concrete_class(row.text("fc")) is None:
        built = replace(built, fc=cylinder_strength(built.fc, tested, cube_factor))
    built, angle = _turned(row, built, bent, doubts)
    for field, cause in built.problems():
        raise Invalid((field, cause))
    return built, angle


def oddities(row: Row, section: Section, length: float | None) -> list[str]:
    """The warnings that a suite would get. A length that no such column could have makes the row unreadable."""
    stress = next(name for name in ("Fy", "fc", "L", "Mexp") if row.text(name))
    metric = bool(re.search(r"mm|cm|\bm\b|pa\b", f"{row.cell(stress).unit} {row.text(stress)}".lower()))
    found = [f"{name}: {cause}" for name, cause in section_warnings(section, metric) if cause not in OF_BENCHMARK]
    if length and (fault := length_fault(length, [section.largest_dimension], metric)):
        cause, impossible = fault
        if impossible:
            raise Invalid(("L", cause))
        # Stubs are short on purpose.
        found += [f"L: {cause}"] * (length > 2 * section.largest_dimension)
    return found
