"""Telling an engineer that G here is based on a stiffer column than their code's alignment chart takes."""

import itertools
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from sidesway.cases.reading.problems import warn
from sidesway.cases.schedule.schedule import Row
from sidesway.design.engine.method import Method
from sidesway.design.engine.plane import Plane
from sidesway.design.mechanics.columns import Columns
from sidesway.models.frames import CRACKED_COLUMN

ALIKE = 1.02
"""So small a difference in G moves a buckling load by under 2%, and is less than G's own rounding."""


def _gross_over_own(rows: Sequence[Row], method: Method) -> list[float]:
    """Each column's uncracked stiffness over that on which the code's user would base G, about its worse axis."""
    planes = [[plane for plane in row.case.planes if plane.section.axis in row.plain_G] for row in rows]
    c = Columns(list(itertools.chain(*planes)))
    own = np.where(c.type == "rc", CRACKED_COLUMN * c.Ec * c.Ig, Plane(c, method).EI_eff)
    ratios = iter((c.EI_gross / own)[:, 0].tolist())
    return [max(next(ratios) for _ in own_planes) for own_planes in planes]


def _doubt(row: Row, ratio: float) -> str:
    basis = f"G: was taken as based on the uncracked section, which is {ratio:.2f} times as stiff as"
    if row.case.section.type == "rc":
        other = f"ACI's {CRACKED_COLUMN:.2f} Ec Ig. If it is ACI's ψ, the column is overrated: head it psi_top"
    else:
        other = f"the code's EIeff. If it is based on that, the column is overrated: multiply it by {ratio:.2f}"
    return f"{basis} {other}. The heading G_gross_top confirms the uncracked basis"


def with_doubts_of_G(pairs: Sequence[tuple[Row, Method]], place: str) -> list[tuple[Row, Method]]:
    """The same rows, each with a warning if the code's own meaning of its G would make it weaker."""
    found, messages = list(pairs), []
    for method in {method.name: method for row, method in pairs if row.plain_G}.values():
        asked = {at: row for at, (row, own) in enumerate(pairs) if own.name == method.name and row.plain_G}
        for (at, row), ratio in zip(asked.items(), _gross_over_own(list(asked.values()), method), strict=True):
            if ratio > ALIKE:
                found[at] = replace(row, doubts=(*row.doubts, _doubt(row, ratio))), method
                messages.append(f"{place}, row {row.number}: {_doubt(row, ratio)}")
    warn(messages)
    return found
