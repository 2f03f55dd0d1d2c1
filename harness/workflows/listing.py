"""What there is to choose from."""

from typing import Any

import pandas as pd

from sidesway.cases.reading.files import read_toml
from sidesway.cases.spaces.space import SPACES
from sidesway.cases.suite import BUILT_IN, Suite, SuiteLike, read_suite
from sidesway.design.engine.catalogue import METHODS
from sidesway.design.mechanics.plastic import plastic_points
from sidesway.models.errors import look_up
from sidesway.models.frames import Frame
from sidesway.models.sections.section import Section
from sidesway.reports.files import in_units


def _announced(suite: SuiteLike, table: Any) -> Suite:
    loaded = read_suite(suite, table)
    loaded.announce()
    return loaded


def sections(suite: SuiteLike = "paper", table: Any = None) -> dict[str, Section]:
    """A suite's sections by id, or those of a CSV or xlsx table, for the functions in `sidesway.design`."""
    return dict(_announced(suite, table).sections)


def _section_row(section: Section) -> dict[str, object]:
    names = ("family", "depth", "Fy", "fc", "rho_s", "As", "Asr", "Ac", "Pno")
    row = {"section": section.id, **{n: getattr(section, n) for n in names}, "Mn": plastic_points(section).B[0]}
    return row | {
        "t": getattr(section, "t", None),
        "Fyr": section.Fyr or None,
        "Fyt": ties.Fy if (ties := getattr(section, "ties", None)) else None,
        "Fu": section.Fu,
        "Es": None if section.Es == Section.Es else section.Es,
        "Ec": section.Ec_measured,
        **section.dimensions,
    }


def _frame_row(frame: Frame) -> dict[str, object]:
    names = (
        "type",
        "slenderness",
        "L_over_r",
        "length",
        *(("G_top", "G_bottom", "gamma") if frame.sway else ("beta",)),
    )
    later = {"angle": frame.angle, "sustained": frame.sustained or None, "creep": frame.creep or None}
    return {"frame": frame.id, **{name: getattr(frame, name) for name in names}, **later}


def _suite_row(name: str) -> dict[str, object]:
    suite = read_suite(name)
    return {"suite": name, "cases": len(suite.sections) * len(suite.frames), "description": suite.description}


def listing(kind: str, *, suite: SuiteLike = "paper", sections: Any = None, units: str | None = "us") -> pd.DataFrame:
    """A table of the `sections` or `frames` of a suite, or of the built-in `methods`, `suites` or `spaces`.

    With `units=None` it is in the suite's own, which its `attrs` name.
    """
    loaded = _announced(suite, sections) if kind in ("sections", "frames") else Suite("", "", {}, {})
    rows = {
        "sections": lambda: map(_section_row, loaded.sections.values()),
        "frames": lambda: map(_frame_row, loaded.frames.values()),
        "methods": lambda: ({"method": m.name, "description": m.description} for m in METHODS.values()),
        "suites": lambda: map(_suite_row, BUILT_IN),
        "spaces": lambda: ({"space": n, "description": read_toml(p)["description"]} for n, p in SPACES.items()),
    }
    table = pd.DataFrame(look_up("list", kind, rows)()).dropna(axis=1, how="all")
    lengths = list(dict.fromkeys(name for section in loaded.sections.values() for name in section.dimensions))
    table = in_units(table, units or loaded.units, lengths)
    table.attrs |= {"units": units or loaded.units, "suite_units": loaded.units, "dimensions": lengths}
    return table
