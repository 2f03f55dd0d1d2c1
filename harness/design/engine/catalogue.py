"""The built-in design methods."""

import tomllib
from pathlib import Path

from sidesway.design.engine.codes import CODES
from sidesway.design.engine.method import Method
from sidesway.design.mechanics.code import Fields, at_available_strength
from sidesway.models.errors import SideswayError

DEFAULT_METHODS = ("aisc2010-da", "aisc2016-da")
IN_FORCE = ("aisc2022-da", "en1994-2004", "aci318-19")
PROPOSED = Path(__file__).parent.parent / "proposed.toml"
METHODS: dict[str, Method] = {}


def _add(*methods: Fields) -> None:
    for method in (Method(**fields) for fields in methods):
        if METHODS.setdefault(method.name, method) is not method:
            raise SideswayError(f"two design codes have a method named {method.name!r}; rename the new one")


_add(*(fields for code in CODES for fields in code.methods))
_add(_proposed := tomllib.loads(PROPOSED.read_text("utf-8")), at_available_strength(_proposed))
