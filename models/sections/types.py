"""Every section type, by the name that it is written and stored under."""

import importlib

from sidesway.models.errors import SideswayError
from sidesway.models.sections.section import Section

MODULES = ("tubes", "encased", "reinforced", "steel")
SECTION_TYPES: dict[str, type[Section]] = {}
for _kind in (kind for name in MODULES for kind in importlib.import_module(f"sidesway.models.sections.{name}").TYPES):
    if SECTION_TYPES.setdefault(_kind.type, _kind) is not _kind:
        raise SideswayError(f"two section types are named {_kind.type!r}; rename the new one")
