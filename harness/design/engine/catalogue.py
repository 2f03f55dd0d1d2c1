"""The built-in design methods."""

import tomllib
from collections.abc import Iterable
from pathlib import Path

from sidesway.design.engine.codes import CODES, RULES
from sidesway.design.engine.method import Method
from sidesway.design.mechanics.code import Fields, at_available_strength
from sidesway.models.errors import InputError, SideswayError

DEFAULT_METHODS = ("aisc2010-da", "aisc2016-da")
IN_FORCE = ("aisc2022-da", "en1994-2004", "aci318-19")
OWN_RULES = [Path(__file__).parent.parent / f"{name}.toml" for name in ("proposed", "uniform")]
METHODS: dict[str, Method] = {}


def _add(*methods: Fields) -> None:
    for method in (Method(**fields) for fields in methods):
        if METHODS.setdefault(method.name, method) is not method:
            raise SideswayError(f"two design codes have a method named {method.name!r}; rename the new one")


_add(*(fields for code in CODES for fields in code.methods))
for _rule in (tomllib.loads(path.read_text("utf-8")) for path in OWN_RULES):
    _add(_rule, at_available_strength(_rule))


def lacks_factors(method: Method) -> bool:
    """Whether it is of another code than AISC, with a diagram that holds none of that code's resistance factors."""
    return method.analysis != "second-order" and not RULES.diagram[method.diagram].available


def factored_twin(method: Method) -> Method | None:
    """For a method that lacks factors, the built-in one whose diagram has those of its code."""
    related = (name for name, one in METHODS.items() if (one.diagram, one.scope) == (method.diagram, method.scope))
    return next((METHODS[twin] for name in related if (twin := f"{name}-available") in METHODS), None)


def available_form(method: Method) -> Method | None:
    """The method with its resistance factors, under its own name. None if it has none."""
    if method.strength == "available":
        return method
    if not lacks_factors(method):
        return method.replace(strength="available")
    twin = factored_twin(method)
    return method.replace(strength="available", diagram=twin.diagram) if twin else None


def available(method: Method) -> Method:
    if form := available_form(method):
        return form
    advice = 'choose one with an -available form, or give it strength = "available", phi_c and phi_b'
    raise InputError(f"method {method.name!r}: has no resistance factors, so no design to judge; {advice}")


def _footing(method: Method) -> tuple[object, ...]:
    """The errors ε of two methods can be ranked only if this is the same: the same factors then follow on them."""
    code = method.analysis.partition("-")[0]
    return code, method.strength, "available" in method.names_used(), method.phi_c, method.phi_b


def can_be_ranked(methods: Iterable[Method]) -> bool:
    return len({_footing(method) for method in methods}) < 2
