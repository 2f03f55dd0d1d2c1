"""Effective flexural stiffness as a table of coefficients."""

from collections.abc import Callable
from typing import Annotated, Literal

import numpy as np
from pydantic import Field, ValidatorFunctionWrapHandler, field_validator

from sidesway.cases.reading.settings import QUOTED, Settings
from sidesway.design.mechanics.columns import Columns
from sidesway.models.units import Array

Factor = Annotated[float, Field(ge=0, le=2, strict=True), QUOTED]


class ConcreteShare(Settings):
    """C = min(base + slope × ratio, cap). The ratio is (As + Asr)/Ag if "total", and As/(As + Ac) if "shape"."""

    base: Factor
    slope: Annotated[float, Field(ge=0, le=20, strict=True), QUOTED] = 0.0
    cap: Factor = 2.0
    ratio: Literal["total", "shape"] = "total"

    def __call__(self, c: Columns) -> Array:
        ratio = (c.As + c.Asr) / c.Ag if self.ratio == "total" else c.As / (c.As + c.Ac)
        return np.minimum(self.base + self.slope * ratio, self.cap)


class Stiffness(Settings):
    """EI = steel × Es Is + bars × Es Isr + C × Ec Ic, where C is C3 in a filled tube and C1 elsewhere.

    Text is a formula, which the method that holds this table checks and evaluates.
    """

    steel: Annotated[Factor, Field(gt=0)] | str = 1.0
    bars: Annotated[Factor, Field(gt=0)] | str = 1.0
    C1: ConcreteShare | str = ConcreteShare(base=0.25, slope=3, cap=0.7)
    C3: ConcreteShare | str = ConcreteShare(base=0.45, slope=3, cap=0.9)

    @field_validator("C1", "C3", mode="wrap")
    @classmethod
    def _number_is_constant(cls, value: object, handler: ValidatorFunctionWrapHandler) -> object:
        if isinstance(value, str):
            return value
        return ConcreteShare.model_validate({"base": value} if isinstance(value, int | float) else value)

    def __call__(self, c: Columns, formula: Callable[[str, str, np.ndarray], Array] | None = None) -> Array:
        """`formula` evaluates a term from its name, its text and the cases that it bears on."""

        def value(name: str, bears: np.ndarray) -> Array:
            term = getattr(self, name)
            if isinstance(term, str):
                assert formula is not None
                term = formula(name, term, bears)
            return np.where(bears, term(c) if callable(term) else term, 0)

        concrete = value("C3", (c.Ac > 0) & c.filled) + value("C1", (c.Ac > 0) & ~c.filled)
        return c.Es * (value("steel", c.Is > 0) * c.Is + value("bars", c.Isr > 0) * c.Isr) + concrete * c.Ec * c.Ic
