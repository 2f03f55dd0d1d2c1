"""Dimensions with units, converted to kip and inch as they enter."""

import contextlib
import math
import re
from dataclasses import dataclass, field
from functools import cache
from typing import Any, Literal

from sidesway.cases.reading.numbers import DecimalMark, Shown, is_fraction, is_part_of_an_inch, normalised, split_number
from sidesway.models.units import KN, METRE, MM, MPA, PSI

Kind = Literal["length", "stress", "force", "moment"]
KINDS: tuple[Kind, ...] = ("length", "stress", "force", "moment")
INTERNAL = {"length": "inch", "stress": "ksi", "force": "kip", "moment": "kip*inch"}
LONGEST_UNIT = 30
FILE_UNITS = {"us": {"length": "in", "stress": "ksi"}, "si": {"length": "mm", "stress": "MPa"}}

# Pint is sensitive to case, and would read "mpa" as nothing and "Mm" as megametres; engineers are not.
_SPELLINGS = {
    **{name.lower(): name for name in ("Pa", "kPa", "MPa", "GPa", "N", "daN", "kN", "MN")},
    **dict.fromkeys(("in", '"', "”", "′′", "''", "’’"), "inch"),
    **dict.fromkeys(("'", "’", "′"), "foot"),
    **dict.fromkeys(("k", "kips"), "kip"),
    **dict.fromkeys(("lb", "lbs"), "lbf"),
    "kg": "kgf",
    "tonne": "metric_ton_force",
    "tf": "metric_ton_force",
    "tonf": "metric_ton_force",
    "longton": "long_ton_force",
    "kgscm": "kgf/cm**2",
    "tscm": "metric_ton_force/cm**2",
    **{"knm": "kN*m", "kncm": "kN*cm", "knmm": "kN*mm", "mnm": "MN*m", "nm": "N*m", "nmm": "N*mm"},
    **{"kft": "kip*foot", "kipft": "kip*foot", "kipin": "kip*inch"},
}
# Loading Pint takes half a second, which most files then never need.
_COMMON: dict[str, dict[str, float]] = {
    "length": {"in": 1.0, "inch": 1.0, "ft": 12.0, "mm": MM, "m": METRE},
    "stress": {"ksi": 1.0, "psi": PSI, "mpa": MPA, "gpa": 1000 * MPA},
    "force": {"kip": 1.0, "kips": 1.0, "kn": KN},
    "moment": {
        **{f"kn{joint}m": KN * METRE for joint in ("", " ", "-", "·", ".", "*")},
        **{f"kip{joint}{unit}": size for joint in " -·*" for unit, size in (("in", 1.0), ("ft", 12.0))},
    },
}
_AND_INCHES = re.compile(
    r"(?:['’′]|ft|feet)[ -]*(\d[\d .,/-]{0,20}?) ?(?:[\"”]|['’′]{2}|in|inch|inches)?", re.IGNORECASE
)
_EXAMPLES = {"length": "mm", "stress": "MPa", "force": "kN", "moment": "kNm"}
_TERM = r"([a-z_]{1,20}|[\"”'’′]{1,2})(?:\^?(-?[1-4]))?"


@cache
def _registry() -> Any:
    import pint

    return pint.UnitRegistry()


@cache
def unit_factor(unit: str, kind: Kind) -> float:
    """The size of a unit in the units inside."""
    text = normalised(unit).lower().rstrip(".").replace("**", "^")
    if len(text) > LONGEST_UNIT:
        raise ValueError(f"{unit!r} is not a known unit")
    if text in _COMMON[kind]:
        return _COMMON[kind][text]
    import pint

    # Only names and small powers reach Pint, which would otherwise evaluate any arithmetic.
    terms = []
    for side, product in enumerate(text.split("/")):
        for term in re.split(r"[*·. ]+|-(?!\d)", product.strip()):
            match = re.fullmatch(_TERM, term)
            if match is None:
                raise ValueError(f"{unit!r} is not a known unit")
            terms.append(f"({_SPELLINGS.get(match[1], match[1])})**{int(match[2] or 1) * (-1 if side else 1)}")
    try:
        return float(_registry().Quantity(1.0, "*".join(terms)).to(INTERNAL[kind]).magnitude)
    except pint.DimensionalityError:
        raise ValueError(f"{unit!r} is not a unit of {kind}") from None
    except (pint.PintError, ValueError, TypeError):
        raise ValueError(f"{unit!r} is not a known unit") from None


def kind_of(unit: str) -> Kind | None:
    """What a unit measures; None for a text that is no known unit."""
    if not re.match("[^\\d.]", unit):
        return None
    # The common units first, so that they never load Pint.
    for kind in sorted(KINDS, key=lambda kind: unit.lower() not in _COMMON[kind]):
        with contextlib.suppress(ValueError):
            if unit_factor(unit, kind) > 0:
                return kind
    return None


def is_unit(text: str) -> bool:
    return kind_of(text) is not None


def is_metric(unit_of_length: str) -> bool:
    return not re.match("in|f|[\"'’”′]", unit_of_length.lower())


def number_and_unit(value: object, kind: Kind, usual: str, mark: DecimalMark) -> tuple[float, str]:
    """A quantity as it is written, anywhere. The `usual` unit holds unless it states one. Only a zero may have none."""
    number, own = split_number(value, mark)
    if inches := _AND_INCHES.fullmatch(own):
        part, unit = number_and_unit(inches[1], "length", "in", mark)
        return number + math.copysign(part * unit_factor(unit, "length") / 12, number), "ft"
    unit = own or usual
    if is_fraction(value) and not (
        is_part_of_an_inch(value) and kind == "length" and unit_factor(unit or "in", kind) in (1, 12)
    ):
        cause = "may be two values, or a fraction, which is read only for a part of an inch or a foot"
        raise ValueError(f"{value!r} {cause}; give one value, as a decimal")
    if number and not unit:
        advice = f"write one, as in '{number:g} {_EXAMPLES[kind]}' or in the heading"
        raise ValueError(f"{value!r} has no unit; {advice}" + ", or state units = us or si" * (kind != "moment"))
    if isinstance(value, Shown) and own and usual and unit_factor(own, kind) != unit_factor(usual, kind):
        raise ValueError(f"is in {own} by its cell's number format, but in {usual} by its heading; change one")
    if own.lower() == "k" and not re.match("$|k$|kip|lb", usual.lower()):
        raise ValueError(f"{value!r} may be in kips, or in thousands of {usual}; write it out")
    return number, unit


def rounded(size: float) -> float:
    """This makes 406.4 mm and 16 in the same number, and so the same stored result."""
    return float(f"{size:.12g}")


@dataclass(frozen=True)
class Notation:
    """How one file writes its values."""

    system: str | None = None
    decimal_mark: DecimalMark = "probably point"
    column_units: dict[str, str] = field(default_factory=dict)
    metric: bool = False
    """Whether this entry's lengths are, so that messages and bar numbers can follow."""

    def quantity(self, value: object, kind: Kind, name: str = "") -> float:
        usual = self.column_units.get(name) or (FILE_UNITS[self.system][kind] if self.system else "")
        number, unit = number_and_unit(value, kind, usual, self.decimal_mark)
        return rounded(number * unit_factor(unit, kind)) if unit else 0.0


def in_both_units(value: float, kind: Kind, metric: bool) -> str:
    """The user's own first."""
    units = FILE_UNITS["us"][kind], FILE_UNITS["si"][kind]
    us, si = (f"{float(f'{value / unit_factor(unit, kind):.4g}'):g} {unit}" for unit in units)
    return f"{si} ({us})" if metric else f"{us} ({si})"
