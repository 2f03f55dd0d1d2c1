"""What can be fitted: a method's named coefficients, and some of its fields."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from sidesway.design.engine.codes import RULES
from sidesway.design.engine.method import Method
from sidesway.design.mechanics.columns import Columns
from sidesway.design.mechanics.stiffness import ConcreteShare, Stiffness
from sidesway.models.errors import InputError, unknown_name

FACTORS = ("phi_c", "phi_b", "reduction")
"""The resistance factors and the stiffness factor."""
FIELDS = ("C1", "C3", "tau_b", "notional_load", *FACTORS)
LEAST_STEPS = 50


@dataclass(frozen=True)
class Unknown:
    name: str
    start: float
    low: float
    high: float
    cautious: float | None = None
    """The bound that permits least, where that is known."""

    @property
    def decimals(self) -> int:
        """As few as leave LEAST_STEPS values between the bounds, so that the answer could be printed in a code."""
        return -math.floor(math.log10((self.high - self.low) / LEAST_STEPS))


def _stiffness_rule(base: Method) -> object:
    return RULES.stiffness.get(base.stiffness) if isinstance(base.stiffness, str) else base.stiffness


def _stiffness_table(base: Method) -> Stiffness:
    if not isinstance(rule := _stiffness_rule(base), Stiffness):
        raise InputError(f"fit: the stiffness of {base.name!r} has no C1 or C3; fit tau_b or notional_load")
    return rule


def _of_field(name: str, base: Method) -> list[Unknown]:
    value = getattr(_stiffness_table(base) if name in ("C1", "C3") else base, name)
    if isinstance(value, ConcreteShare):
        cap = min(value.cap, 1.0)
        return [
            Unknown(f"{name}.base", min(value.base, cap), 0, cap, 0),
            Unknown(f"{name}.slope", min(value.slope, 6), 0, 6, 0),
        ]
    if isinstance(value, str) and value not in RULES.tau_b:
        raise InputError(f"fit: {name} is a formula; name its coefficients in [coefficients], and fit those")
    if name in FACTORS:
        return [Unknown(name, max(float(value), 0.4), 0.4, 1, 0.4)]
    if name == "tau_b":
        return [Unknown(name, 0.8 if isinstance(value, str) else max(value, 0.2), 0.2, 1, 0.2)]
    return [Unknown(name, min(float(value), 0.02), 0, 0.02, 0.02)]


def unknowns(fit: Sequence[str], base: Method, c: Columns, with_factors: bool = False) -> list[Unknown]:
    """By default the method's coefficients that have bounds or, without any, C1 and C3.

    `with_factors` adds those of FACTORS that are plain numbers to that default.
    """
    bears = {"C1": (~c.filled & (c.Ac > 0)).any(), "C3": c.filled.any(), "tau_b": True, "notional_load": c.sway.any()}
    bears |= {name: name not in base.idle_fields() and (name != "phi_c" or c.Ac.any()) for name in FACTORS}
    unfactored = [name for name in ("phi_c", "phi_b") if bears[name] and base.strength == "nominal"]
    bears |= dict.fromkeys(unfactored, False)
    bears |= {name: name in base.names_used() for name in base.coefficients}
    bounded = [name for name, one in base.coefficients.items() if one.min is not None and bears[name]]
    tabled = isinstance(_stiffness_rule(base), Stiffness) or not with_factors
    factors = [name for name in FACTORS if with_factors and bears[name] and not isinstance(getattr(base, name), str)]
    usual = bounded or [name for name in ("C1", "C3") if bears[name] and tabled]
    names = list(dict.fromkeys(fit or [*usual, *factors] or ["tau_b"]))
    problems = [unknown_name("coefficient", name, bears) for name in names if name not in bears]
    why = base.idle_fields()
    why |= dict.fromkeys(unfactored, "on the error at nominal strength; fit it to the index β, with `--target`")
    problems += [
        f"fit: {name} has no effect {why.get(name, 'on any of the fitted cases')}"
        for name in names
        if not bears.get(name, True)
    ]
    problems += [
        f"fit: {name} needs a min and a max"
        for name in names
        if bears.get(name) and name in base.coefficients.keys() - bounded
    ]
    if problems:
        raise InputError(*problems)
    found = []
    for name in names:
        one = base.coefficients.get(name)
        found += [Unknown(name, one.start, one.min or 0, one.max or 0)] if one else _of_field(name, base)
    return found


def with_values(base: Method, values: dict[str, float]) -> Method:
    named = {
        name: one.model_copy(update={"start": values.get(name, one.start)}) for name, one in base.coefficients.items()
    }
    changes: dict[str, object] = {name: value for name, value in values.items() if name in FIELDS and name not in named}
    if terms := [name for name in values if "." in name]:
        table = _stiffness_table(base).model_dump()
        for name in terms:
            share, term = name.split(".")
            table[share][term] = values[name]
        changes["stiffness"] = table
    return base.replace(coefficients=named, **changes)
