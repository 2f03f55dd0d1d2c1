"""A design method, as data."""

import keyword
import re
from collections.abc import Callable, Iterator
from typing import Annotated, Any, Literal

from pydantic import (
    AfterValidator,
    Field,
    ValidationInfo,
    ValidatorFunctionWrapHandler,
    field_validator,
    model_validator,
)

from sidesway.cases.reading.settings import QUOTED, Settings
from sidesway.design.engine import variables
from sidesway.design.engine.codes import RULES
from sidesway.design.mechanics import formulas
from sidesway.design.mechanics.columns import Columns
from sidesway.design.mechanics.diagram import OWN_FACTORS
from sidesway.design.mechanics.stiffness import Stiffness
from sidesway.models.errors import unknown_name
from sidesway.models.units import Array


def _named(kind: str) -> AfterValidator:
    def check(name: str) -> str:
        if name not in (known := getattr(RULES, kind)):
            raise ValueError(unknown_name(kind, name, known))
        return name

    return AfterValidator(check)


NAMED = {
    **dict.fromkeys(("stiffness", "analysis_stiffness"), (*RULES.stiffness, *RULES.load_dependent_stiffness)),
    **dict.fromkeys(("tau_b", "steel_tau_b"), tuple(RULES.tau_b)),
    "column_curve": tuple(RULES.column_curve),
}
"""The rules that a field may name in place of a formula."""
MOST_COEFFICIENTS, MOST_POINTS = 40, 12
Reduction = Annotated[float, Field(gt=0, le=1, strict=True), QUOTED]
NotionalLoad = Annotated[float, Field(ge=0, le=0.05, strict=True), QUOTED]
Ratio = Annotated[float, Field(ge=1, strict=True), QUOTED]
TauB = Reduction | str
Share = Annotated[float, Field(ge=0, le=5, strict=True), QUOTED] | str
Scale = Annotated[float, Field(gt=0, le=5, strict=True), QUOTED] | str
Diagram = Annotated[str, _named("diagram")]
StiffnessRule = Stiffness | str | Callable[[Columns], Array]


class Coefficient(Settings):
    """A name for formulas. It has the value `start`, and `calibrate` may move it between the bounds."""

    start: Annotated[float, Field(strict=True), QUOTED]
    min: Annotated[float, Field(strict=True), QUOTED] | None = None
    max: Annotated[float, Field(strict=True), QUOTED] | None = None

    @model_validator(mode="before")
    @classmethod
    def _other_forms(cls, value: Any) -> Any:
        if isinstance(value, dict) and isinstance(bounds := value.get("bounds"), list | tuple) and len(bounds) == 2:
            return {"min": bounds[0], "max": bounds[1], **{key: item for key, item in value.items() if key != "bounds"}}
        return {"start": value} if isinstance(value, int | float | str) else value

    @model_validator(mode="after")
    def _within_bounds(self) -> "Coefficient":
        if (self.min is None) != (self.max is None):
            raise ValueError("needs both min and max, or neither")
        if (
            self.min is not None
            and self.max is not None
            and not (self.min <= self.start <= self.max and self.min < self.max)
        ):
            raise ValueError(
                f"start = {self.start:g} must lie between min = {self.min:g} and a larger max = {self.max:g}"
            )
        return self


def _formulas_in(field: str, value: Any) -> Iterator[tuple[str, str]]:
    """Each with its place within the field."""
    if isinstance(value, Stiffness):
        yield from ((f"{name}: ", term) for name, term in value if isinstance(term, str))
    elif isinstance(value, tuple):
        yield from (
            (f"point {i}: ", term) for i, point in enumerate(value, 1) for term in point if isinstance(term, str)
        )
    elif isinstance(value, str) and value not in NAMED.get(field, ()):
        yield "", value


class Method(Settings):
    """What an engineer would do. The defaults are an unreduced second-order analysis with K = 1.

    docs/reference/formulas.md describes every field. `stiffness` may also be a function from `Columns` to EI in
    kip·in². With `based_on`, the name of a built-in method, that method supplies the defaults.
    """

    name: str
    description: str = ""
    coefficients: dict[str, Coefficient] = Field(default={}, max_length=MOST_COEFFICIENTS)
    stiffness: StiffnessRule = "aisc2016"
    analysis_stiffness: StiffnessRule | None = None
    analysis: Annotated[str, _named("analysis")] = "second-order"
    reduction: Reduction | str = 1.0
    tau_b: TauB = 1.0
    notional_load: NotionalLoad | str = 0.0
    notional_additive: Ratio | Literal["always", "never"] = 1.7
    extra_notional_load: NotionalLoad | str = 0.0
    K: Annotated[float, Field(gt=0, le=100, strict=True), QUOTED] | Literal["buckling", "alignment-chart"] = 1.0
    column_curve: str = "aisc"
    diagram: Diagram = "acb"
    Pno_factor: Scale = 1.0
    Mn_factor: Scale = 1.0
    points: Annotated[tuple[tuple[Share, Share], ...], Field(max_length=MOST_POINTS)] | None = None
    steel_tau_b: TauB | None = None
    steel_diagram: Diagram | None = None
    strength: Literal["nominal", "available"] = "nominal"
    phi_c: Reduction | str = 0.75
    phi_b: Reduction | str = 0.9
    steel_phi_c: Reduction = 0.9
    max_drift_ratio: Ratio | None = None
    max_moment_ratio: Ratio | None = None
    scope: Annotated[str, _named("scope")] = "any"

    @model_validator(mode="before")
    @classmethod
    def _inherited(cls, fields: Any) -> Any:
        if not isinstance(fields, dict) or "based_on" not in fields:
            return fields
        # The catalogue is made of methods, so it cannot be imported before this class exists.
        from sidesway.design.engine.catalogue import METHODS

        fields = dict(fields)
        if (parent := fields.pop("based_on")) is None:
            return fields
        if str(parent) not in METHODS:
            raise ValueError(f"based_on: {unknown_name('method', str(parent), METHODS)}")
        base = METHODS[parent]
        table = RULES.stiffness.get(base.stiffness) if isinstance(base.stiffness, str) else base.stiffness
        if isinstance(fields.get("stiffness"), dict) and isinstance(table, Stiffness):
            fields["stiffness"] = dict(table) | fields["stiffness"]
        if isinstance(fields.get("coefficients"), dict):
            fields["coefficients"] = base.coefficients | fields["coefficients"]
        return dict(base) | {"name": f"{parent}-modified", "description": f"based on {parent}"} | fields

    @field_validator("points")
    @classmethod
    def _below_the_top(cls, points: Any) -> Any:
        for at, (_, p) in enumerate(points or (), start=1):
            if not isinstance(p, str) and p > 1:
                raise ValueError(f"point {at}: P/Pn must be from 0 to 1, not {p:g}; a point is [M/Mn, P/Pn]")
        return points

    @field_validator("name")
    @classmethod
    def _printable_name(cls, name: str) -> str:
        if not name.strip() or not name.isprintable() or name == "inelastic":
            raise ValueError("must be printable text, and not 'inelastic'")
        return name

    @field_validator("stiffness", "analysis_stiffness", mode="wrap")
    @classmethod
    def _known_rule(cls, rule: Any, handler: ValidatorFunctionWrapHandler) -> Any:
        if isinstance(rule, dict):
            return Stiffness.model_validate(rule)
        if rule is not None and not isinstance(rule, str) and not callable(rule):
            raise ValueError("must be the name of a rule or a table of coefficients")
        return handler(rule)

    @field_validator("coefficients")
    @classmethod
    def _usable_names(cls, coefficients: dict[str, Coefficient]) -> dict[str, Coefficient]:
        for name in coefficients:
            if not name.isidentifier() or keyword.iskeyword(name) or name in (*variables.ALL, *formulas.FUNCTIONS):
                raise ValueError(f"{name!r} is taken, or is not a name that a formula can hold")
        return coefficients

    @field_validator(*variables.BY_FIELD)
    @classmethod
    def _sound_formulas(cls, value: Any, info: ValidationInfo) -> Any:
        field = str(info.field_name)
        names = [*variables.BY_FIELD[field], *variables.UNITS, *info.data.get("coefficients", ())]
        # A faulty table of coefficients has its own message, and would make every name look unknown.
        for place, text in _formulas_in(field, value) if "coefficients" in info.data else ():
            if (
                field in NAMED
                and not place
                and re.fullmatch(r"[a-z][a-z0-9-]+", text)
                and not set(text.split("-")) & set(names)
            ):
                raise ValueError(unknown_name(f"{field} rule", text, [*NAMED[field], *info.data["coefficients"]]))
            try:
                formulas.check(text, names, variables.ALL)
            except ValueError as error:
                raise ValueError(f"{place}{error}") from None
        return value

    def formulas(self, *fields: str) -> Iterator[tuple[str, str]]:
        """Each with its field, of these fields or by default of all."""
        for field in fields or variables.BY_FIELD:
            yield from ((field, text) for _, text in _formulas_in(field, getattr(self, field)))

    def names_used(self, *fields: str) -> set[str]:
        return {name for _, text in self.formulas(*fields) for name in formulas.names_in(text)}

    def __hash__(self) -> int:
        return hash(self.name)

    def idle_fields(self) -> dict[str, str]:
        """The fields that the other fields leave without effect, each with the reason."""
        ignored = [set(RULES.diagram[name].idle) for name in (self.diagram, self.steel_diagram or self.diagram)]
        idle = dict.fromkeys(ignored[0] & ignored[1], f"with the diagram {self.diagram}")
        if (own := RULES.diagram[self.diagram]).partial_factors:
            plain = next(name for name, one in RULES.diagram.items() if one.basis == own.basis and not one.available)
            advice = f'for a φ in their place, write diagram = "{plain}" and strength = "available" in the method'
            idle |= dict.fromkeys(idle.keys() & OWN_FACTORS, f"beside the partial factors of this code; {advice}")
        if not self.notional_load:
            idle["notional_additive"] = "without a notional_load"
        if unused := self.coefficients.keys() - self.names_used():
            idle["coefficients"] = f"for {', '.join(sorted(unused))}, which no formula uses"
        return idle

    def replace(self, **changes: Any) -> "Method":
        """A copy with some fields changed, and checked."""
        return Method(**{**dict(self), **changes})

    def as_data(self) -> dict[str, Any] | None:
        """Plain values that rebuild the method, or None if it holds a Python function."""
        rules = (self.stiffness, self.analysis_stiffness)
        if any(callable(rule) and not isinstance(rule, Stiffness) for rule in rules):
            return None
        data = {key: value.model_dump() if isinstance(value, Stiffness) else value for key, value in self}
        return data | {
            "coefficients": {name: one.model_dump(exclude_none=True) for name, one in self.coefficients.items()}
        }
