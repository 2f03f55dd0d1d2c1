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


_SAME_FIELD = {"stiffness": ("load_dependent_stiffness",)}
"""The other kinds of rule that a method's field chooses among, whose names must therefore differ too."""


def _merged(kind: str) -> Any:
    kinds = (kind, *_SAME_FIELD.get(kind, ()))
    names = [name for code in CODES for one in kinds for name in getattr(code, one)]
    if twice := [name for name in names if names.count(name) > 1]:
        raise SideswayError(f"two design codes have a {kind} rule named {twice[0]!r}; rename the new one")
    return {name: rule for code in CODES for name, rule in getattr(code, kind).items()}


RULES = Code(**{kind: _merged(kind) for kind in vars(_COMMON) if kind != "methods"})
