"""The warnings about a row that depend on the method: what its G means, and whether it passes by one reading only."""

import itertools
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from sidesway.cases.reading.problems import warn
from sidesway.cases.schedule.schedule import Row
from sidesway.design.engine.method import Method
from sidesway.design.engine.plane import Plane
from sidesway.design.mechanics.columns import Columns
from sidesway.models.frames import CRACKED_COLUMN
from sidesway.workflows.check.by_code import judged

ALIKE = 1.02
"""So small a difference in G moves a buckling load by under 2%, and is less than G's own rounding."""


def _gross_over_own(rows: Sequence[Row], method: Method) -> list[float]:
    """Each column's uncracked stiffness over that on which the code's user would base G, about its worse axis."""
    planes = [[plane for plane in row.case.planes if plane.section.axis in row.plain_G] for row in rows]
    c = Columns(list(itertools.chain(*planes)))
    own = np.where(c.type == "rc", CRACKED_COLUMN * c.Ec * c.Ig, Plane(c, method).EI_eff)
    ratios = iter((c.EI_gross / own)[:, 0].tolist())
    return [max(next(ratios) for _ in own_planes) for own_planes in planes]


def _of_G(row: Row, method: Method, ratio: float) -> str:
    up_to = "up to " * (len(row.plain_G) > 1)
    basis = f"G: was taken as based on the uncracked section, which is {up_to}{ratio:.2f} times as stiff as"
    if row.case.section.type == "rc":
        other = f"ACI's {CRACKED_COLUMN:.2f} Ec Ig. If it is ACI's ψ, the column is overrated: head it psi_top"
    else:
        other = f"{method.name}'s EIeff. If it is based on that, the column is overrated: multiply it by {ratio:.2f}"
    return f"{basis} {other}. The heading G_gross_top confirms the uncracked basis"


def _doubts(rows: dict[int, Row], method: Method) -> Iterator[tuple[int, str]]:
    if with_G := {at: row for at, row in rows.items() if row.plain_G}:
        ratios = zip(with_G, _gross_over_own(list(with_G.values()), method), strict=True)
        yield from ((at, _of_G(rows[at], method, ratio)) for at, ratio in ratios if ratio > ALIKE)
    others = [(at, doubt, other) for at, row in rows.items() for doubt, other in row.otherwise]
    pairs = [(row, method) for at, _, other in others for row in (rows[at], other)]
    found = [one.utilisation for one in judged(pairs, ignore_scope=True)]
    for (at, doubt, _), as_read, otherwise in zip(others, found[::2], found[1::2], strict=True):
        if as_read <= 1 < otherwise:
            yield at, doubt


def with_doubts(pairs: Sequence[tuple[Row, Method]], place: str) -> list[tuple[Row, Method]]:
    """The same rows, with the doubts that this also warns of."""
    found, messages = list(pairs), []
    for name, method in {method.name: method for _, method in pairs}.items():
        rows = {at: row for at, (row, own) in enumerate(pairs) if own.name == name}
        for at, doubt in dict.fromkeys(_doubts(rows, method)):
            row = found[at][0]
            found[at] = replace(row, doubts=(*row.doubts, doubt)), method
            messages.append(f"{place}, row {row.number}: {doubt}")
    warn(messages)
    return found
