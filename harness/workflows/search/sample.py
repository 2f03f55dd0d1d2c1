"""The even sample of a region, and the check that a space holds any column at all."""

import warnings
from collections import Counter
from collections.abc import Iterator, Sequence

import numpy as np
from scipy.stats import qmc

from sidesway.cases.reading.problems import summarised
from sidesway.cases.spaces.space import Space, Table
from sidesway.cases.suite import Suite
from sidesway.design.engine.method import Method
from sidesway.models.errors import InputError, InputWarning
from sidesway.models.units import Array
from sidesway.workflows.search.drawing import Drawn, OutOfScope, Refused, Region

BLOCK = 128
MOST_TRIES = 256
"""A table in which so many draws in a row give no column is taken to have none."""
SHOWN_REASONS = 3


def even_points(region: Region, seed: Sequence[int], skipped: int = 0) -> Iterator[Array]:
    """A scrambled Sobol' sequence. Its first points are evenly spread however many are taken."""
    sobol = qmc.Sobol(region.size, seed=np.random.default_rng(seed))
    while True:
        points = region.even(sobol.random(BLOCK))
        yield from points[skipped:]
        skipped = max(skipped - BLOCK, 0)


def _first_column(region: Region) -> Drawn | list[Refused]:
    refusals = []
    for point, _ in zip(even_points(region, [0]), range(MOST_TRIES), strict=False):
        try:
            return region.draw(point, "example", remarks=True)
        except Refused as refusal:
            refusals.append(refusal)
    return refusals


def _why_none(table: Table, refusals: list[Refused], method: Method) -> tuple[str, bool]:
    """A message, and whether the method's scope is the cause."""
    reasons = Counter(map(str, refusals)).most_common(SHOWN_REASONS)
    causes = "; ".join(f"{reason}, in {count}" for reason, count in reasons)
    start = f"{table.place}: none of {len(refusals)} columns drawn from it"
    if 2 * sum(isinstance(one, OutOfScope) for one in refusals) >= len(refusals):
        return f"{start} is within the scope of {method.name!r}: {causes}", True
    return f"{start} can be built: {causes}. Check its sizes, the lengths of the frames, and the units of both", False


def usable_regions(space: Space, method: Method, model: str | None) -> list[Region]:
    """A table that the method's scope rules out is left out with a warning. One that cannot be built is an error."""
    faults, examples = list[tuple[str, bool]](), list[Drawn]()

    def has_columns(table: Table, regions: Sequence[Region]) -> bool:
        refusals: list[Refused] = []
        for found in map(_first_column, regions):
            if isinstance(found, Drawn):
                examples.append(found)
                return True
            refusals += found
        faults.append(_why_none(table, refusals, method))
        return False

    sections = [one for one in space.sections if has_columns(one, [Region(one, space.frames, method, model)])]
    frames = [
        frame
        for frame in (space.frames if sections else ())
        if has_columns(frame, [Region(one, [frame], method, model) for one in sections])
    ]
    if errors := [text for text, by_scope in faults if not (by_scope and frames)]:
        raise InputError(*summarised(errors))
    for text, _ in faults:
        warnings.warn(f"{text}. It is left out of the search", InputWarning, stacklevel=3)
    # A suite of one column from each table says which defaults are taken, and which values look like slips.
    written = list({built.place: built for one in examples for built in one.written}.values())
    cases = [one.case for one in examples]
    of_sections, of_frames = {c.section.id: c.section for c in cases}, {c.frame.id: c.frame for c in cases}
    remarks_only = [built._replace(item=None) if built.item.id in of_frames else built for built in written]
    Suite(space.name, "", of_sections, of_frames, written=remarks_only).announce(cases)
    return [Region(one, frames, method, model) for one in sections]
