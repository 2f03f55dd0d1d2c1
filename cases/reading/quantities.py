"""Dimensions with units, converted to kip and inch as they enter."""

import contextlib
import re
from dataclasses import dataclass, field
from functools import cache
from typing import Any, Literal

from sidesway.cases.reading.numbers import DecimalMark, is_fraction, normalised, split_number
from sidesway.models.units import KN, METRE, MM, MPA, PSI

Kind = Literal["length", "stress", "force", "moment"]
KINDS: tuple[Kind, ...] = ("length", "stress", "force", "moment")
INTERNAL = {"length": "inch", "stress": "ksi", "force": "kip", "moment": "kip*inch"}
FILE_UNITS = {"us": {"length": "in", "stress": "ksi"}, "si": {"length": "mm", "stress": "MPa"}}

# Pint is sensitive to case, and would read "mpa" as nothing and "Mm" as megametres; engineers are not.
_SPELLINGS = {
    **{name.lower(): name for name in ("Pa", "kPa", "MPa", "GPa", "N", "kN", "MN")},
    **dict.fromkeys(("in", '"', "”", "′′", "''"), "inch"),
    **dict.fromkeys(("'", "’", "′"), "foot"),
    **dict.fromkeys(("k", "kips"), "kip"),
    **dict.fromkeys(("lb", "lbs"), "lbf"),
    "kg": "kgf",
    "tonne": "metric_ton_force",
    "tf": "metric_ton_force",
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
_TERM = r"([a-z_]{1,20}|[\"”'’′]{1,2})(?:\^?(-?[1-4]))?"


@cache
def _registry() -> Any:
    import pint

    return pint.UnitRegistry()


@cache
def unit_factor(unit: str, kind: Kind) -> float:
    """The size of a unit in the units inside."""
    text = normalised(unit).lower().rstrip(".").replace("**", "^")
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
    if len(unit) > 30 or not re.match("[^\\d.]", unit):
        return None
    # The common units first, so that they never load Pint.
    for kind in sorted(KINDS, key=lambda kind: unit.lower() not in _COMMON[kind]):
        with contextlib.suppress(ValueError):
            if unit_factor(unit, kind) > 0:
                return kind
    return None


def is_unit(text: str) -> bool:
    return kind_of(text) is not None


@dataclass(frozen=True)
class Notation:
    """How one file writes its values."""

    system: str | None = None
    decimal_mark: DecimalMark = "probably point"
    column_units: dict[str, str] = field(default_factory=dict)
    metric: bool = False
    """Whether this entry's lengths are, so that messages and bar numbers can follow."""

    def quantity(self, value: object, kind: Kind, name: str = "") -> float:
        number, unit = split_number(value, self.decimal_mark)
        unit = unit or self.column_units.get(name) or (FILE_UNITS[self.system][kind] if self.system else "")
        if not unit:
            example = FILE_UNITS["si"][kind]
            raise ValueError(
                f"{value!r} has no unit; write one, as in '{number:g} {example}', or state units = us or si"
            )
        if is_fraction(value) and (kind != "length" or unit_factor(unit, kind) not in (1, 12)):
            raise ValueError(f"{value!r} is a fraction, which is read only for inches and feet; write a decimal")
        # Rounding makes 406.4 mm and 16 in the same number, and so the same stored result.
        return float(f"{number * unit_factor(unit, kind):.12g}")


def in_both_units(value: float, kind: Kind, metric: bool) -> str:
    """The user's own first."""
    units = FILE_UNITS["us"][kind], FILE_UNITS["si"][kind]
    us, si = (f"{float(f'{value / unit_factor(unit, kind):.4g}'):g} {unit}" for unit in units)
    return f"{si} ({us})" if metric else f"{us} ({si})"
