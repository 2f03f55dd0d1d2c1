"""The rules of every code, by name."""

import importlib
from typing import Any

import numpy as np

from sidesway.design.mechanics.code import Code
from sidesway.design.mechanics.demand import second_order
from sidesway.models.errors import SideswayError

MODULES = ("aisc2022", "aisc", "aci", "eurocode", "tikka_mirza", "khuntia_ghosh", "virdi_dowling")

_COMMON = Code(
    stiffness={"gross": lambda c: c.EI_gross, "bare-steel": lambda c: c.Es * np.where(c.As > 0, c.Is, c.Isr)},
    analysis={"second-order": second_order},
    scope={"any": lambda c: np.full(c.L.shape, "", dtype=object)},
)
CODES: list[Code] = [_COMMON, *(importlib.import_module(f"sidesway.design.{name}").CODE for name in MODULES)]


def _merged(*kinds: str) -> Any:
    """The rules of the first kind. A method's field chooses among all these kinds, so no name may stand twice."""
    names = [name for code in CODES for kind in kinds for name in getattr(code, kind)]
    if twice := [name for name in names if names.count(name) > 1]:
        raise SideswayError(f"two design codes have a {kinds[0]} rule named {twice[0]!r}; rename the new one")
    return {name: rule for code in CODES for name, rule in getattr(code, kinds[0]).items()}


_RULES = {kind: _merged(kind) for kind in vars(_COMMON) if kind != "methods"}
RULES = Code(**_RULES | {"stiffness": _merged("stiffness", "load_dependent_stiffness")})
