"""The kinds of value that a section or a frame is given by."""

import math
import re
from collections.abc import Callable, Iterator
from functools import partial
from typing import Annotated, Any, NamedTuple

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, ValidationInfo

from sidesway.cases.names.bars import Size, bar_groups, bar_size
from sidesway.cases.names.grades import SteelGrade, bar_grade, concrete_class
from sidesway.cases.reading.numbers import normalised, plain_number, split_number
from sidesway.cases.reading.quantities import Kind, Notation, rounded
from sidesway.models.sections.section import Problem

# In inches and ksi: wide enough for anything built, and narrow enough to keep the arithmetic sound.
_RANGES = {"length": (1e-4, 1e6), "stress": (1e-3, 1e3)}
MOST_BARS = 400


class Remark(NamedTuple):
    field: str
    text: str
    is_warning: bool = True
    """Otherwise it only says which defaults were taken."""


class Entry(BaseModel):
    """One section or frame as it is written."""

    model_config = ConfigDict(extra="forbid", frozen=True)

    id: str

    def build(self) -> Any:
        raise NotImplementedError

    def remarks(self, built: Any, metric: bool) -> Iterator[Remark]:
        yield from ()

    def stray(self, *names: str, reason: str) -> Iterator[Problem]:
        return ((name, reason) for name in names if name in self.model_fields_set)


def _notation(info: ValidationInfo) -> Notation:
    assert isinstance(info.context, Notation)
    return info.context


def _dimension(value: object, info: ValidationInfo, kind: Kind) -> float:
    size = _notation(info).quantity(value, kind, info.field_name or "")
    if size <= 0:
        raise ValueError(f"must be above zero, not {value!r}")
    if not _RANGES[kind][0] <= size <= _RANGES[kind][1]:
        raise ValueError(f"{value!r} is not a plausible {kind}; check its unit")
    return size


def _number(value: object, info: ValidationInfo) -> float:
    return plain_number(value, _notation(info).decimal_mark)


def _restraint(value: object, info: ValidationInfo) -> float:
    words = {"fixed": 0.0, **dict.fromkeys(("inf", "+inf", "infinity", "∞", "pinned"), math.inf)}
    word = str(value).strip().lower()
    if word not in words and word[:1].isalpha():
        raise ValueError(f"should be a number, fixed or pinned, not {value!r}")
    return words[word] if word in words else _number(value, info)


def _imperfection(value: object, info: ValidationInfo) -> float:
    if isinstance(value, str) and (match := re.fullmatch(r"[l1] ?/ ?(.+)", normalised(value).lower())):
        # L/1,000 is never L/1.
        divisor = plain_number(match[1], "point")
        return 1 / divisor if divisor else math.inf
    return _number(value, info)


def _bar_size(value: object, info: ValidationInfo) -> Size | None:
    return None if str(value).strip().lower() == "none" else bar_size(value, _notation(info), info.field_name or "")


def _bar_groups(value: object, info: ValidationInfo) -> list[tuple[int, Size | None]]:
    groups = bar_groups(value, _notation(info))
    if sum(count for count, _ in groups) > MOST_BARS:
        raise ValueError(f"is more than {MOST_BARS} bars")
    return groups


def _positions(value: object, info: ValidationInfo) -> list[tuple[float, float, Size | None]]:
    """Lists [x, y] or [x, y, size], or text such as "(-200 250) (200 250 T25) mm"."""
    notation, bars = _notation(info), value
    if isinstance(value, str):
        unit = value.rpartition(")")[2].strip()
        if re.sub(r"\([^()]*\)|[\s,;]", "", value.rpartition(")")[0] + ")"):
            raise ValueError("has text outside the brackets; write pairs as in '(-200 250) (200 250) mm'")
        items = [re.split(r"[,;]?\s+|;", bar.strip()) for bar in re.findall(r"\(([^()]*)\)", value)]
        items = [bar if len(bar) > 1 else bar[0].split(",") for bar in items]
        bars = [
            [f"{item} {unit}" if item.lstrip("+-.")[:1].isdigit() and item[-1].isdigit() else item for item in bar]
            for bar in items
        ]
    if not isinstance(bars, list) or not bars or any(not isinstance(b, list) or len(b) not in (2, 3) for b in bars):
        raise ValueError("must be pairs of x and y, as in '(-200 250) (200 250) mm'")
    if len(bars) > MOST_BARS:
        raise ValueError(f"holds more than {MOST_BARS} bars")
    place = partial(notation.quantity, kind="length", name="bar_positions")
    return [
        (place(x), place(y), bar_size(size[0], notation, "bar_positions") if size else None) for x, y, *size in bars
    ]


def _ungraded(value: object, info: ValidationInfo) -> float:
    if isinstance(value, str) and value.strip()[:1].isalpha():
        raise ValueError(f"{value!r} is not a grade that is known here; give its strength, with a unit")
    return _dimension(value, info, "stress")


def _graded(grade: Callable[[str], float | None]) -> BeforeValidator:
    def stress(value: object, info: ValidationInfo) -> float:
        named = grade(value) if isinstance(value, str) else None
        return _ungraded(value, info) if named is None else rounded(named)

    return BeforeValidator(stress)


def _yield_stress(value: object, info: ValidationInfo) -> float | SteelGrade:
    return SteelGrade.of(value) or _ungraded(value, info)


def _modulus(value: object, info: ValidationInfo) -> float:
    if (modulus := _notation(info).quantity(value, "stress", info.field_name or "")) <= 0:
        raise ValueError(f"must be above zero, not {value!r}")
    return modulus


def _stress_or_zero(value: object, info: ValidationInfo) -> float:
    nothing = str(value).strip().lower() == "none" or split_number(value, _notation(info).decimal_mark)[0] == 0
    return 0.0 if nothing else _dimension(value, info, "stress")


def _count(value: object, info: ValidationInfo) -> float:
    number, rest = split_number(value, _notation(info).decimal_mark)
    if rest or not number.is_integer():
        raise ValueError(f"{value!r} is not a whole number")
    return int(number)


Length = Annotated[float, BeforeValidator(lambda value, info: _dimension(value, info, "length"))]
Stress = Annotated[float, BeforeValidator(lambda value, info: _dimension(value, info, "stress"))]
StressOrZero = Annotated[float, BeforeValidator(_stress_or_zero)]
Number = Annotated[float, BeforeValidator(_number)]
Count = Annotated[int, BeforeValidator(_count)]
Restraint = Annotated[float, Field(ge=0), BeforeValidator(_restraint)]
Imperfection = Annotated[float, Field(ge=0, le=0.05), BeforeValidator(_imperfection)]
Modulus = Annotated[float, BeforeValidator(_modulus)]
YieldStress = Annotated[Any, BeforeValidator(_yield_stress)]
"""A stress, or a grade whose stress may depend on the shape."""
BarStress = Annotated[float, _graded(bar_grade)]
ConcreteStress = Annotated[float, _graded(concrete_class)]
BarSize = Annotated[Size | None, BeforeValidator(_bar_size)]
BarGroups = Annotated[list[tuple[int, Size | None]], BeforeValidator(_bar_groups)]
Positions = Annotated[list[tuple[float, float, Size | None]], BeforeValidator(_positions)]
Word = BeforeValidator(lambda value: value.strip().lower() if isinstance(value, str) else value)
