"""Reading the ranges and lists of one table of a space."""

import math
import re
from collections.abc import Mapping
from functools import cache
from typing import Annotated, Any

from pydantic import BaseModel, Field, ValidationError, create_model

from sidesway.cases.entries.fields import Entry, Length, Number
from sidesway.cases.names import shapes
from sidesway.cases.names.bars import stock_bars
from sidesway.cases.names.grades import SteelGrade
from sidesway.cases.reading.numbers import split_number
from sidesway.cases.reading.problems import explain, folded
from sidesway.cases.reading.quantities import FILE_UNITS, Kind, Notation, unit_factor
from sidesway.cases.spaces.dials import Choice, Dial, Range, Steps
from sidesway.models.errors import unknown_name
from sidesway.models.sections.form import Form

PROPORTIONS: dict[str, Any] = {
    "lambda_oe": Annotated[Number, Field(ge=0.01, le=30)],
    "width_over_t": Annotated[Number, Field(gt=2, le=1000)],
    "H_over_B": Annotated[Number, Field(ge=0.05, le=20)],
    "bar_ratio": Annotated[Number, Field(gt=0, le=0.2)],
    "H_beyond_shape": Length,
    "B_beyond_shape": Length,
}
"""The fields that only a space has. Each stands for an ordinary one, which is worked out from it and then rounded."""

# In inches or ksi, and in mm or MPa.
_LENGTH_STEPS = {
    **dict.fromkeys(("t", "tf", "tw"), (1 / 16, 1)),
    **dict.fromkeys(("H", "B", "D", "H_beyond_shape", "B_beyond_shape"), (1, 10)),
    **{"cover": (1 / 4, 5), "tie_spacing": (1, 25), "length": (1, 10)},
}
_STRESS_STEPS = {
    **dict.fromkeys(("Fy", "Fyr", "Fyt", "Fu"), (1, 5)),
    **{"fc": (0.5, 1), "ft": (0.05, 0.1), "Es": (100, 1000), "Ec": (100, 1000)},
}
_OTHER_LENGTHS, _OTHER_STRESSES = (1 / 4, 5), (1, 5)
_NUMBER_STEPS = {
    **dict.fromkeys(("lambda_oe", "width_over_t", "H_over_B", "bar_ratio"), 0),
    **dict.fromkeys(("G_top", "G_bottom", "gamma", "creep"), 0.1),
    **dict.fromkeys(("out_of_plumb", "out_of_straightness"), 1e-4),
    **{"slenderness": 0.01, "L_over_r": 1, "beta": 0.05, "angle": 5, "sustained": 0.05},
}
_COUNT_STEPS = {"bars": 4, "tie_legs": 1}
LEAST_STEPS = 4
"""A narrow range gets finer steps than these, until it holds so many."""
_METRIC = r"(?<![a-z])(mm|cm|m|[kmg]pa)(?![a-z])|^[csb] ?\d"


@cache
def _alone(model: type[Entry], name: str) -> type[BaseModel]:
    field = model.model_fields.get(name)
    fields: dict[str, Any] = {name: (field.annotation, field) if field else (PROPORTIONS[name], ...)}
    return create_model("Alone", **fields)


class FieldReader:
    """Reads the fields of one kind of section or frame. A fault is a ValueError that gives its cause."""

    def __init__(self, model: type[Entry], notation: Notation) -> None:
        self.model, self.notation = model, notation
        self.form: Form = model.kind.form if hasattr(model, "kind") else Form()

    def read(self, name: str, value: Any) -> Any:
        """One value, as a suite would take it."""
        try:
            return getattr(_alone(self.model, name).model_validate({name: value}, context=self.notation), name)
        except ValidationError as error:
            raise ValueError(explain(error, [name])[0][1]) from None

    def number(self, name: str, value: Any) -> float:
        found = self.read(name, value)
        if isinstance(found, SteelGrade):
            return found.Fy(self.form.shape, thickness=0.0)
        if name == "bars" and (len(found) > 1 or found[0][1]):
            raise ValueError(f"must be only a number of bars here, not {value!r}; give their size as bar_size")
        return float(found[0][0] if name == "bars" else found)

    def steps(self, name: str, metric: bool | None = None) -> Steps:
        kind: Kind
        steps: tuple[float, float]
        if name in _NUMBER_STEPS or name in _COUNT_STEPS:
            return Steps((_NUMBER_STEPS | _COUNT_STEPS)[name])
        if name in _LENGTH_STEPS or name in self.form.dimensions:
            kind, steps = "length", _LENGTH_STEPS.get(name, _OTHER_LENGTHS)
        elif name in _STRESS_STEPS or name in self.form.stresses:
            kind, steps = "stress", _STRESS_STEPS.get(name, _OTHER_STRESSES)
        else:
            raise ValueError("cannot be a range; give one value, or a list to choose from")
        system = "si" if (self.notation.metric if metric is None else metric) else "us"
        unit = FILE_UNITS[system][kind]
        return Steps(steps[system == "si"], unit_factor(unit, kind), "" if system == self.notation.system else unit)

    def _ends(self, given: Mapping[str, Any], with_step: bool = False) -> dict[str, Any]:
        ends = {folded(key): value for key, value in given.items()}
        keys = ("min", "max", "step")[: 2 + with_step]
        if stray := [key for key in given if folded(key) not in keys]:
            raise ValueError(f"{unknown_name('key of a range', stray[0], keys)}")
        if len(ends) < len(given) or not {"min", "max"} <= ends.keys():
            raise ValueError("a range needs one min and one max, as in { min = 3, max = 10 }")
        return ends

    def _in_order(self, ends: Mapping[str, Any], low: float, high: float) -> None:
        if low > high:
            raise ValueError(f"is an empty range: min = {ends['min']!r} is above max = {ends['max']!r}")

    def _range(self, name: str, given: Mapping[str, Any]) -> Dial:
        ends = self._ends(given, with_step=_NUMBER_STEPS.get(name) != 0)
        text = str(ends["min"]).strip().lower()
        steps = self.steps(name, bool(re.search(_METRIC, text)) if re.search("[a-z]", text) else None)
        low, high = (self.number(name, ends[end]) for end in ("min", "max"))
        self._in_order(ends, low, high)
        if math.isinf(high):
            raise ValueError('a range cannot reach a pin; give the frame another table with "pinned" there')
        if low == high:
            return Choice((ends["min"],))
        step = steps.step
        if "step" in ends:
            plain = name in _NUMBER_STEPS or name in _COUNT_STEPS
            step = (split_number(ends["step"], "point")[0] if plain else self._stride(name, ends["step"])) / steps.size
            if not step > 0 or (name in _COUNT_STEPS and not step.is_integer()):
                raise ValueError(f"step: must be a {'whole ' * (name in _COUNT_STEPS)}number above zero")
        elif name not in _COUNT_STEPS:
            while LEAST_STEPS * step * steps.size > high - low:
                step /= 2
        return Range(low, high, Steps(step, steps.size, steps.unit))

    def _stride(self, name: str, step: Any) -> float:
        is_stress = name in _STRESS_STEPS or name in self.form.stresses
        return self.notation.quantity(step, "stress" if is_stress else "length", name)

    def _bar_sizes(self, name: str, given: Mapping[str, Any]) -> list[str]:
        ends = self._ends(given)
        low, high = ((self.read(name, ends[end]) or (0.0, 0.0))[0] for end in ("min", "max"))
        self._in_order(ends, low, high)
        stock = stock_bars(metric=not re.match(r"(us ?)?(#|no)", str(ends["min"]).strip().lower()))
        if sizes := [mark for mark, (diameter, _) in stock.items() if 0.999 * low <= diameter <= 1.001 * high]:
            return sizes
        raise ValueError(f"is an empty range: it holds none of {', '.join(stock)}")

    def _shapes(self, options: list[Any]) -> Choice:
        names: list[str] = []
        for option in options:
            ends = self._ends(option) if isinstance(option, Mapping) else None
            names += shapes.between(str(ends["min"]), str(ends["max"])) if ends else [self.read("shape", option)]
        traits = {}
        for name in names:
            size = shapes.dimensions(name, str(self.form.shape))
            depth, width, plate = (
                next(size[key] for key in keys if key in size)
                for keys in (("d", "H", "D"), ("bf", "B", "D"), ("tf", "t"))
            )
            traits[name] = math.log(width * plate), math.log(depth / width), math.log(depth)
        lightest_first = sorted(traits, key=traits.__getitem__)
        return Choice(tuple(lightest_first), tuple(traits[name] for name in lightest_first))

    def dial(self, name: str, given: Any) -> Dial:
        """A single value is a choice of one."""
        options = given if isinstance(given, list) and name != "bar_positions" else [given]
        if not options:
            raise ValueError("is an empty list")
        if name == "shape":
            return self._shapes(options)
        if isinstance(given, Mapping):
            is_bar = name in ("bar_size", "tie_size")
            return Choice(tuple(self._bar_sizes(name, given))) if is_bar else self._range(name, given)
        if any(isinstance(option, Mapping) for option in options):
            raise ValueError("a list cannot hold a range; give each range a table of its own")
        for option in options:
            self.read(name, option)
        return Choice(tuple(options))
