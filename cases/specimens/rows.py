"""A row of a table of tests as a section and its loading."""

import contextlib
import math
import re
from dataclasses import dataclass
from typing import Any, TypeVar

from sidesway.cases.entries.plausibility import THIN_WALLS, length_fault, section_warnings
from sidesway.cases.reading.numbers import plain_number, split_number
from sidesway.cases.reading.problems import folded
from sidesway.cases.reading.quantities import unit_factor
from sidesway.cases.reading.tables import BLANK
from sidesway.cases.reading.workbooks import Cells
from sidesway.cases.specimens.concrete import CubeFactor, Sample, cylinder_strength, sample
from sidesway.cases.specimens.headings import FIELDS
from sidesway.cases.specimens.layout import IGNORE, Layout, option
from sidesway.cases.specimens.words import families_named, is_pinned, is_welded
from sidesway.models.sections.encased import SRC
from sidesway.models.sections.reinforcement import US_BARS, Bar, Ties
from sidesway.models.sections.section import Axis, Section
from sidesway.models.sections.tubes import CCFT, RCFT

GREATEST_BOW = 0.02
LEAST_K, GREATEST_K = 0.5, 10.0
"""A column that is fixed at both ends has the least effective length factor."""
T = TypeVar("T")


class Unreadable(Exception):
    def __init__(self, field: str, cause: object) -> None:
        super().__init__(f"{field}: {cause}")


@dataclass(frozen=True)
class Row:
    layout: Layout
    cells: Cells
    units: dict[str, str]
    """For each kind of quantity, where a column states none."""
    axes: dict[str, Axis]

    def text(self, name: str) -> str:
        column = self.layout.columns.get(name)
        text = self.layout.constants.get(name, "") if column is None else str(self.cells[column])
        return "" if text.lower() in BLANK else text

    def label(self, name: str) -> str:
        """A spreadsheet or a DataFrame may hold the year 2001, or the specimen 7, as 2001.0 and 7.0."""
        stored = self.cells[self.layout.columns[name]] if name in self.layout.columns else ""
        whole = name == "year" or isinstance(stored, float)
        return re.sub(r"^(\d+)[.,]0+$", r"\1", self.text(name)) if whole else self.text(name)

    def unit(self, name: str) -> str:
        """Of a cell that states none itself."""
        layout = self.layout
        beside = str(self.cells[layout.unit_columns[name]]) if name in layout.unit_columns else ""
        return beside or layout.table.units[layout.columns[name]] or self.units.get(str(FIELDS[name].kind), "")

    def choice(self, name: str, options: dict[str, T]) -> T:
        if folded(self.text(name)) not in options:
            raise Unreadable(name, f"{self.text(name)!r} is not one of {', '.join(filter(None, options))}")
        return options[folded(self.text(name))]

    def signed(self, name: str) -> float:
        if not self.text(name):
            raise Unreadable(name, "is missing")
        layout, kind = self.layout, FIELDS[name].kind or "length"
        try:
            number, unit = split_number(self.cells[layout.columns[name]], layout.table.decimal_mark)
            unit = unit or self.unit(name)
            if number and not unit:
                raise ValueError("has no unit")
            if match := re.fullmatch("ratio([dhb])", folded(unit)):
                if kind != "length" or name in ("D", "H", "B"):
                    raise ValueError(f"cannot be in {unit}")
                return number * self.size(match[1].upper())
            return number and number * unit_factor(unit, kind)
        except ValueError as error:
            raise Unreadable(name, error) from None

    def size(self, name: str) -> float:
        if not 1e-6 < (value := self.signed(name)) < 1e9:
            raise Unreadable(name, f"must be a plausible {FIELDS[name].kind} above zero, not {self.text(name)!r}")
        return value

    def measured(self, name: str) -> float | None:
        """Compilers also write 0 for what was not measured."""
        return abs(self.signed(name)) or None if self.text(name) else None

    def bar(self, name: str) -> tuple[float, float]:
        """Diameter and area."""
        if (match := re.fullmatch(r"#(\d+)", self.text(name))) and int(match[1]) in US_BARS:
            return US_BARS[int(match[1])]
        return self.size(name), math.pi * self.size(name) ** 2 / 4


def _reinforcement(row: Row) -> dict[str, Any]:
    """`cover` is to the bars' centre, and "3x-2y" has three bars along B and two along H."""
    layout = folded(row.text("config_longitudinal"))
    if layout in ("", "none"):
        return {}
    match = re.fullmatch(r"([2-9])x([2-9])y", layout)
    if match is None:
        raise Unreadable("config_longitudinal", f"{row.text('config_longitudinal')!r} is not 'none' or like '2x-2y'")
    (diameter, area), cover, nx, ny = row.bar("db"), row.size("cover"), int(match[1]), int(match[2])
    x, y = row.size("B") / 2 - cover, row.size("H") / 2 - cover
    grid = [(i, j) for i in range(nx) for j in range(ny) if i in (0, nx - 1) or j in (0, ny - 1)]
    bars = tuple(Bar(x * (2 * i / (nx - 1) - 1), y * (2 * j / (ny - 1) - 1), area) for i, j in grid)
    ties = None
    if row.choice("config_lateral", {"": False, "none": False, "ties": True}):
        tie, tie_area = row.bar("dbTies")
        ties = Ties(tie, tie_area, row.size("s"), row.size("Fytr"), cover - diameter / 2 - tie)
    return {"bars": bars, "ties": ties, "Fyr": row.size("Fylr")}


def _axis(row: Row, alike: bool, bent: bool) -> Axis:
    if folded(row.text("axis")) in row.axes:
        return row.choice("axis", row.axes)
    if alike or not (bent or row.text("axis")):
        return "strong" if alike else "weak"
    cause = f"{row.text('axis')!r} does not say which axis is the strong one" if row.text("axis") else "is missing"
    raise Unreadable("axis", f"{cause}; say {option('axis', 'strong')} or {option('axis', 'weak')}, or name its column")


def _sides(row: Row) -> tuple[float, float]:
    return row.size("H" if "H" in row.layout.columns else "B"), row.size("B")


def _is_round_by_radius(row: Row) -> bool:
    """Some compilers list a round tube as a square one whose corner radius is half its side."""
    (H, B), radius = _sides(row), row.measured("radius") or 0
    return math.isclose(H, B, rel_tol=0.01) and math.isclose(radius, H / 2, rel_tol=0.01)


def _rectangular_tube(row: Row, bent: bool, **common: Any) -> Section:
    (H, B), t, radius = _sides(row), row.size("t"), row.signed("radius") if row.text("radius") else None
    if radius and radius > max(4 * t, min(H, B) / 10):
        raise Unreadable("radius", "the tube is neither round nor rectangular")
    if (welded := is_welded(row.text("SteelTubeType"))) is None:
        raise Unreadable("SteelTubeType", f"{row.text('SteelTubeType')!r} is not cold-formed, hot-rolled or welded")
    # A bar-like tube has no room for corners of radius 2t.
    square = radius == 0 or welded or 4 * t >= min(H, B)
    # The Composite Column Database's "strong" has the depth H, even where B is the longer side.
    H, B = (H, B) if "H" in row.layout.unit_columns and row.text("axis") else (max(H, B), min(H, B))
    axis = _axis(row, math.isclose(H, B, rel_tol=0.02), bent)
    return RCFT(H=H, B=B, t=t, corners="square" if square else "rounded", axis=axis, **common)


def family(row: Row) -> str:
    if "bf" in row.layout.columns:
        return "SRC"
    if "D" in row.layout.columns and not row.text("B").strip("0.,"):
        return "CCFT"
    with contextlib.suppress(Unreadable):
        if _is_round_by_radius(row):
            return "CCFT"
    return "RCFT"


def _check_unused_cells(row: Row) -> None:
    """The family follows from the columns, so a cell that names another kind of specimen must not be passed over."""
    layout = row.layout
    for column in (column for column in layout.unused if column not in layout.ignored):
        heading, cell = layout.table.header[column], str(row.cells[column])
        if (named := families_named(cell)) is not None and family(row) not in named:
            cause = f"its dimensions are those of a {family(row)}" if named else "such specimens are not analysed"
            raise Unreadable(heading, f"is {cell!r}, but {cause}; if that is no matter, say {option(IGNORE, heading)}")
        if not row.text("fc") and cell and layout.kinds[column] == "stress" and sample(layout.table.names[column]):
            raise Unreadable("fc", f"is missing; move the value of {heading!r} there, and mark it in a column fc_type")


def section(row: Row, bent: bool, cube_factor: CubeFactor) -> Section:
    _check_unused_cells(row)
    tested = sample(row.text("fc_type") or row.layout.table.names[row.layout.columns["fc"]])
    if tested is None and row.text("fc_type"):
        raise Unreadable("fc_type", f"{row.text('fc_type')!r} is not a cylinder, a cube or a prism")
    if tested is None and re.search("cub|fcu", heading := row.layout.table.names[row.layout.columns["fc"]].casefold()):
        choices = " or ".join(option("fc_type", shape) for shape in ("cube", "cylinder"))
        raise Unreadable("fc", f"its heading {heading!r} mentions cubes; say {choices}")
    common: dict[str, Any] = {
        "Fy": row.size("Fy"),
        "fc": cylinder_strength(row.size("fc"), tested or Sample(), cube_factor),
        "Fu": row.measured("Fu"),
        "Es": row.measured("Es") or Section.Es,
        "Ec_measured": row.measured("Ec"),
    }
    built: Section
    if family(row) == "CCFT":
        built = CCFT(D=sum(_sides(row)) / 2 if row.measured("B") else row.size("D"), t=row.size("t"), **common)
    elif family(row) == "RCFT":
        built = _rectangular_tube(row, bent, **common)
    else:
        sizes: dict[str, Any] = {name: row.size(name) for name in ("bf", "tf", "tw", "H", "B")}
        built = SRC(d=row.size("D"), axis=_axis(row, False, bent), **sizes, **_reinforcement(row), **common)
    for field, cause in built.problems():
        raise Unreadable(field, cause)
    return built


def oddities(row: Row, section: Section, length: float | None) -> list[str]:
    """The warnings that a suite would get. A length that no such column could have makes the row unreadable."""
    metric = bool(re.search(r"mm|cm|\bm\b|pa\b", f"{row.unit('Fy')} {row.text('Fy')}".lower()))
    found = [f"{name}: {cause}" for name, cause in section_warnings(section, metric) if cause != THIN_WALLS]
    if length and (fault := length_fault(length, [section.largest_dimension], metric)):
        cause, impossible = fault
        if impossible:
            raise Unreadable("L", cause)
        # Stubs are short on purpose.
        found += [f"L: {cause}"] * (length > 2 * section.largest_dimension)
    return found


def _K(row: Row, doubts: list[str]) -> float:
    pinned = "ends" in row.layout.columns and is_pinned(row.text("ends"))
    if row.layout.length_is_effective or (pinned and "K" in row.layout.constants):
        return 1.0
    if not row.text("K"):
        if row.text("ends") and not is_pinned(row.text("ends")):
            advice = f"add a column K of effective length factors, or give one for all, as in {option('K', '0.5')}"
            raise Unreadable("ends", f"{row.text('ends')!r} is not pinned; {advice}")
        if "K" in row.layout.columns and not row.text("ends"):
            raise Unreadable("K", "is missing")
        return 1.0
    try:
        K = plain_number(row.text("K"), row.layout.table.decimal_mark)
    except ValueError as error:
        raise Unreadable("K", error) from None
    if not LEAST_K <= K <= GREATEST_K:
        raise Unreadable("K", f"{K:g} is no effective length factor, which is from {LEAST_K:g} to {GREATEST_K:g}")
    if pinned and K != 1:
        doubts.append(f"K: is {K:g} although the ends are pinned; it was used")
    return K


def _column(row: Row, e: float, doubts: list[str]) -> dict[str, Any]:
    """The length and the bow of the pinned column that stands for the specimen."""
    L, bow = row.size("L"), row.measured("bow")
    if bow and (bow > GREATEST_BOW * L or math.isclose(bow, e)):
        doubts.append("bow: equals the eccentricity or is over L/50, so it is no bow; L/1000 was used")
        bow = None
    return {"L": _K(row, doubts) * L, "bow": bow and bow / L, "e": e}


def _held_load(row: Row, doubts: list[str]) -> dict[str, Any]:
    held = next((name for name in ("M2", "M1") if row.text(f"{name}exp")), None)
    if held is None:
        raise Unreadable("M2exp", "is missing, and so is M1exp")
    P, M = row.signed("Pexp"), abs(row.signed(f"{held}exp"))
    if not M:
        return {"strength": row.size("Pexp"), **_column(row, 0.0, doubts)}
    if P < 0:
        raise Unreadable("Pexp", "is tension, which is not modelled")
    return {"strength": P, "held": held, **_column(row, M / P, doubts)} if P else {"strength": M, "is_beam": True}


def _about_the_axes(row: Row) -> float:
    """The eccentricity that `ex` and `ey` come to, where that is a plane test whichever way the axes run."""
    ex, ey = (row.signed(name) if name in row.layout.columns else 0.0 for name in ("ex", "ey"))
    if (ex or ey) and family(row) != "CCFT":
        if ex and ey:
            raise Unreadable("ex, ey", "the load is eccentric about both axes, and biaxial tests are not analysed")
        if family(row) != "RCFT" or not math.isclose(*_sides(row), rel_tol=0.02):
            raise Unreadable("ex, ey", "do not say which axis is the strong one; give the columns et and axis instead")
    return math.hypot(ex, ey)


def loading(row: Row, doubts: list[str]) -> dict[str, Any]:
    columns = row.layout.columns
    if "Pexp" not in columns:
        return {"strength": row.size("Mexp"), "is_beam": True}
    eccentric = any(row.measured(name) for name in ("et", "eb", "ex", "ey"))
    if columns.keys() & {"M1exp", "M2exp"} and not eccentric:
        return _held_load(row, doubts)
    if not eccentric and row.measured("Mexp"):
        raise Unreadable("Mexp", "stands beside a load without an eccentricity; give it in a column M1exp or M2exp")
    top = _about_the_axes(row) or (row.signed("et") if "et" in columns else 0.0)
    small, large = sorted((top, row.signed("eb") if row.text("eb") else top), key=abs)
    return {"strength": row.size("Pexp"), "beta": small / large if large else 1.0, **_column(row, abs(large), doubts)}
