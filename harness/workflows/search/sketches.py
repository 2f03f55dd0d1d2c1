"""The estimated errors at many points of a region at once. Points that share a section share most of the work."""

import contextlib
from dataclasses import replace
from functools import lru_cache
from typing import Any

import numpy as np

from sidesway.cases.spaces.space import Table
from sidesway.design.engine.evaluation import Design
from sidesway.design.mechanics.columns import Columns
from sidesway.models.errors import Invalid
from sidesway.models.frames import Case, Frame
from sidesway.models.sections.section import Section
from sidesway.models.units import Array
from sidesway.results.binning import RANGES
from sidesway.workflows.search.drawing import Refused, Region, fault_of, slenderness_rates
from sidesway.workflows.search.measures import Measure

KEPT = 2048
DECIMALS = 5
"""An estimate's last digits depend on how many others are made with it, and must not decide a tie."""


class Sketches:
    """Of the columns that `Region.draw` would give in one group, without the entries that a suite file needs."""

    def __init__(self, region: Region, group: str, measure: Measure) -> None:
        self.region, self.group, self.measure = region, group, measure
        self._section, self._frame = lru_cache(KEPT)(self._new_section), lru_cache(KEPT)(self._new_frame)

    def _new_section(self, *places: float) -> Section | None:
        try:
            return self.region.section_at(places, "trial")[0].item
        except Invalid:
            return None

    def _new_frame(self, table: int, *places: float) -> Frame:
        """Build a frame. Where its length follows from λoe, it gets a stand-in length for now."""
        frames = self.region.frames[table]
        entry = frames.values(dict(zip(_unrelated_to_section(frames), places, strict=True)))
        length = {"slenderness": 1} if entry.pop("lambda_oe", None) else {}
        return frames.built({"id": f"{frames.name}-trial", "type": frames.type, **entry, **length}).item

    def cases(self, points: Array, stretch: bool = True) -> dict[int, Case]:
        """The points' cases, by their rows. A point without a legal column is left out."""
        region, trials, cases = self.region, dict[int, tuple[Case, Table, Any]](), dict[int, Case]()
        for row, (point, at) in enumerate(zip(points, region.frame_of(points).tolist(), strict=True)):
            table, places = region.frames[at], region.frame_places(point)
            with contextlib.suppress(Invalid):
                if section := self._section(*point[: region.frame_axis].tolist()):
                    frame = self._frame(at, *(places[name] for name in _unrelated_to_section(table)))
                    trials[row] = Case(section, frame), table, places.get("lambda_oe", 0.0)
        rates = slenderness_rates([case for case, _, _ in trials.values()]) if trials else []
        for (row, (case, table, place)), rate in zip(trials.items(), rates, strict=True):
            with contextlib.suppress(Invalid, Refused):
                if "lambda_oe" in table.fields:
                    length, _ = region.length_at(case.section, table, place, rate, stretch)
                    case = Case(case.section, replace(case.frame, length=length, slenderness=None))
                if not fault_of(case):
                    cases[row] = case
        if not cases:
            return {}
        design = Design(Columns(list(cases.values())), region.method)
        legal = ((design.out_of_scope == "") & (design.breaches == ""))[:, 0] & (np.array(design.groups) == self.group)
        return {row: case for (row, case), is_legal in zip(cases.items(), legal, strict=True) if is_legal}

    def errors(self, points: Array) -> Array:
        """A row for each point and a column for each range of load. NaN where there is no column, or no such range."""
        errors = np.full((len(points), len(RANGES)), np.nan)
        if cases := self.cases(points):
            errors[list(cases)] = self.measure.estimated(list(cases.values()))
        return errors.round(DECIMALS)


def _unrelated_to_section(table: Table) -> list[str]:
    return [name for name in table.dials if name != "lambda_oe"]
