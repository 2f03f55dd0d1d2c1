"""The exported tables, built from cases, their limit points and design methods. All in kip and inch."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np
import pandas as pd

from sidesway.design.aisc import chi
from sidesway.design.engine.evaluation import SENSITIVE_BELOW, Design
from sidesway.design.mechanics.columns import Columns
from sidesway.design.mechanics.elastic import sway_K
from sidesway.inelastic.levels import GRID
from sidesway.inelastic.points import POINTS, TRACE_COLUMNS, Point
from sidesway.models.frames import Case
from sidesway.models.sections.section import Section
from sidesway.models.units import Array
from sidesway.reports import wording
from sidesway.results.comparator import InelasticCurves, least_of_rays, mean_of_rays

CONTOUR_LEVELS = np.array([0, 0.3, 0.6])
"""Contours are drawn at these shares of the column's least axial strength at any angle."""
CLEARLY_WEAKER = 0.95
SAMPLE, GUIDED = "sample", "guided"
"""The stages of a search. A guided case was chosen for being unsafe, so no share or mean may count it."""


def _EI_crosswise(section: Section) -> float:
    return section.crosswise.EI_gross


@dataclass(frozen=True)
class LimitPoints:
    """A row of 9 for each case. `limit` is empty where the case has not been analysed yet."""

    P: Array
    M1: Array
    M2: Array
    limit: np.ndarray
    note: np.ndarray
    grid: Array
    """M1 on the grid of loads, with the points between the nine; NaN where there is none."""
    between: np.ndarray
    """The status and the note of the worst of those points."""

    @classmethod
    def from_rows(cls, rows: list[tuple[Any, ...]], keys: Sequence[str]) -> "LimitPoints":
        stored = pd.DataFrame(rows, columns=["key", "point", "limit", "P", "M1", "M2", "note"])
        wanted = pd.DataFrame({"key": np.repeat(keys, POINTS), "point": np.tile(np.arange(POINTS), len(keys))})
        stored = stored.astype({"key": wanted.key.dtype, "point": int})
        table = wanted.merge(stored, how="left")
        P, M1, M2 = (table[name].to_numpy(float).reshape(-1, POINTS) for name in ("P", "M1", "M2"))
        limit, note = (table[name].to_numpy(object, na_value="").reshape(-1, POINTS) for name in ("limit", "note"))
        grid, between = np.full((len(keys), GRID + 1), np.nan), np.full((len(keys), 2), "", object)
        grid[:, :: GRID // (POINTS - 1)] = M1
        extra = pd.DataFrame({"key": wanted.key[::POINTS].array}).reset_index().merge(stored[stored.point >= POINTS])
        sound = extra[(extra.limit != "failed") & (limit[extra["index"], 0] != "failed")]
        place = np.rint(GRID * (1 - sound.P.to_numpy(float) / P[sound["index"], 0])).astype(int)
        grid[sound["index"], place] = sound.M1.to_numpy(float)
        for status, faulty in (("flagged", extra[extra.note != ""]), ("failed", extra[extra.limit == "failed"])):
            between[faulty["index"], 0], between[faulty["index"], 1] = status, faulty.note
        return cls(P, M1, M2, limit, note, grid, between)

    def take(self, rows: Sequence[int]) -> "LimitPoints":
        return LimitPoints(*(getattr(self, field.name)[list(rows)] for field in fields(self)))

    @cached_property
    def status(self) -> np.ndarray:
        failed = (self.limit == "failed").any(axis=1) | (self.between[:, 0] == "failed")
        conditions = [self.limit[:, 0] == "", failed, (self.notes != "").any(axis=1)]
        return np.select(conditions, ["pending", "failed", "flagged"], "ok")

    @property
    def notes(self) -> np.ndarray:
        return np.hstack([self.note, self.between[:, 1:]])

    @property
    def Pn(self) -> Array:
        """NaN unless the whole curve is known."""
        return np.where(self.status[:, None] == "failed", np.nan, self.P[:, :1])


class Tables:
    def __init__(self, cases: Sequence[Case], points: LimitPoints, stages: Mapping[str, str] | None = None) -> None:
        """`stages` are those of a search, by section."""
        self.case_list, self.points, self.stages = cases, points, stages or {}
        self._summaries: WeakKeyDictionary[Design, dict[str, Array]] = WeakKeyDictionary()
        self._inelastic: dict[bool, InelasticCurves] = {}
        self.ids = pd.DataFrame([(case.section.id, case.frame.id) for case in cases], columns=["section", "frame"])

    def take(self, rows: Sequence[int]) -> "Tables":
        return Tables([self.case_list[row] for row in rows], self.points.take(rows), self.stages)

    def joined(self, guided: "Tables") -> "Tables":
        """With further cases, of other ids, that count only for the worst."""
        columns = (np.concatenate([getattr(one.points, f.name) for one in (self, guided)]) for f in fields(LimitPoints))
        stages = {
            **(self.stages or dict.fromkeys(self.ids.section, SAMPLE)),
            **dict.fromkeys(guided.ids.section, GUIDED),
        }
        return Tables([*self.case_list, *guided.case_list], LimitPoints(*columns), stages)

    @cached_property
    def sampled(self) -> np.ndarray:
        """The cases that shares and means may count: those of a search's even sample, or all of a suite's."""
        return np.array(
            [not self.stages or self.stages.get(case.section.id) == SAMPLE for case in self.case_list], bool
        )

    def labels(self, design: Design) -> pd.DataFrame:
        """Each case's `family`. In a search, a group that the code treats apart is one, and there is a `stage` too."""
        if not self.stages:
            return self.cases[["family"]]
        return pd.DataFrame({"family": design.groups, "stage": self.ids.section.map(self.stages).fillna("")})

    @cached_property
    def columns(self) -> Columns:
        return Columns(self.case_list)

    def inelastic(self, nine_points: bool = False) -> InelasticCurves:
        if nine_points not in self._inelastic:
            self._inelastic[nine_points] = InelasticCurves(self.points.Pn, self.points.grid, nine_points)
        return self._inelastic[nine_points]

    def eps(self, design: Design) -> Array:
        return self.inelastic(design.nine_points).eps(design)

    @cached_property
    def cases(self) -> pd.DataFrame:
        c, points, frames = self.columns, self.points, [case.frame for case in self.case_list]
        return self.ids.assign(
            family=[case.section.family for case in self.case_list],
            frame_type=[frame.type for frame in frames],
            status=points.status,
            **{name: getattr(c, name)[:, 0] for name in ("fc", "Fy", "rho_s", "L")},
            **{
                name: [getattr(frame, name) if frame.sway == (name != "beta") else np.nan for frame in frames]
                for name in ("G_top", "G_bottom", "gamma", "beta")
            },
            Pno=c.Pno[:, 0],
            Mn=c.Mn[:, 0],
            Pn_inelastic=points.P[:, 0],
            M_inelastic=points.M1[:, -1],
            note=["; ".join(dict.fromkeys(filter(None, notes))) for notes in points.notes],
            angle=np.array([frame.angle for frame in frames], float),
            sustained=c.sustained[:, 0],
            creep=c.creep[:, 0],
        )

    @cached_property
    def braced_sideways(self) -> np.ndarray:
        """The plane cases that may be clearly weaker if they could buckle about their other axis.

        That is judged by AISC's column curve at gross stiffness, with the same restraints about both axes. Concrete
        cracks and softens before the column fails, so only an analysis can say which axis is truly the weaker.
        """
        c = self.columns
        K = np.where(c.sway, sway_K(*c.fixities(c.EI_gross), c.gamma), 1.0)
        own, other = (chi(K * c.L / np.pi * np.sqrt(c.Pno / EI)) for EI in (c.EI_gross, c.by_section(_EI_crosswise)))
        return (other < CLEARLY_WEAKER * own)[:, 0] & self.cases.angle.isna().to_numpy()

    @cached_property
    def traits(self) -> pd.DataFrame:
        """Each case in words and in the numbers that an engineer would describe it by."""
        kinds = [wording.kind_of(case.section, case.frame.angle is not None) for case in self.case_list]
        thin = [not case.section.compact for case in self.case_list]
        loadings = [wording.loading_of(case.frame) for case in self.case_list]
        return self.ids.assign(
            kind=kinds,
            thin_walls=thin,
            braced_sideways=self.braced_sideways,
            note=self.cases.note,
            angle=self.cases.angle,
            loading=loadings,
            fc=self.columns.fc[:, 0],
            Fy=self.columns.Fy[:, 0],
        )

    def _long(self, source: str, counter: str, **values: Any) -> pd.DataFrame:
        """A row for each entry of arrays that have a row for each case."""
        width = next(iter(values.values())).shape[1]
        table = self.ids.loc[self.ids.index.repeat(width)]
        table = table.assign(source=source, **{counter: np.tile(np.arange(width), len(self.ids))})
        return table.assign(**{name: np.ravel(value) if np.ndim(value) else value for name, value in values.items()})

    def curves(self, designs: Sequence[Design]) -> pd.DataFrame:
        p = self.points
        parts = [self._long("inelastic", "point", P=p.P, M1=p.M1, M2=p.M2, limit=p.limit, note=p.note)]
        for design in designs:
            P, M1 = design.curve
            parts.append(self._long(design.method.name, "point", P=P, M1=M1, M2=design.M2(P, M1), limit="", note=""))
        table = pd.concat(parts).sort_index(kind="stable")
        return table[p.status[table.index] != "pending"].reset_index(drop=True)

    def contours(self, designs: Sequence[Design]) -> pd.DataFrame:
        """Where a column was analysed at several angles, its applied moments about both axes at a few axial loads."""
        sweeps: dict[Case, list[int]] = {}
        for row, case in enumerate(self.case_list):
            if case.frame.angle is not None and self.points.status[row] in ("ok", "flagged"):
                sweeps.setdefault(Case(case.section, replace(case.frame, id="", angle=None)), []).append(row)
        truth, loads, sweep = (
            self.inelastic(),
            np.zeros((len(self.ids), len(CONTOUR_LEVELS))),
            np.full(len(self.ids), -1),
        )
        for number, rows in enumerate(rows for rows in sweeps.values() if len(rows) > 1):
            loads[rows], sweep[rows] = truth.Pn[rows].min() * CONTOUR_LEVELS, number
        moments = {
            "inelastic": np.array(
                [
                    np.interp(P, *curve[:, ::-1])
                    for P, curve in zip(loads, np.stack([truth.P, truth.M1], axis=1), strict=True)
                ]
            )
        }
        for design in designs:
            usable = (loads <= np.minimum(design.Pmax, design.P_allowed)) & (design.out_of_scope == "")
            moments[design.method.name] = np.where(usable, design.permitted_M1(np.minimum(loads, design.Pmax)), np.nan)
        table = pd.concat(self._long(source, "level", P=loads, M1=M1) for source, M1 in moments.items())
        table = table.assign(sweep=sweep[table.index], angle=self.cases.angle.to_numpy()[table.index]).query(
            "sweep >= 0"
        )
        turn = np.radians(table.angle)
        return table.assign(M_own=table.M1 * np.cos(turn), M_other=table.M1 * np.sin(turn)).reset_index(drop=True)

    def _margins(self, design: Design) -> dict[str, Array | float]:
        if not (designed := design.at_design_strength()):
            return dict.fromkeys(("margin_least", "margin_mean"), np.nan)
        margins = self.inelastic(design.nine_points).margins(designed)
        return {"margin_least": least_of_rays(margins), "margin_mean": mean_of_rays(margins)}

    def errors(self, designs: Sequence[Design], margins: bool = False) -> pd.DataFrame:
        """With a row for pending cases too, so that they can be counted. `margins` take a second design each."""
        parts = []
        for design in designs:
            if design not in self._summaries:
                self._summaries[design] = self.inelastic(design.nine_points).summary(design)
            summary, sensitivity = self._summaries[design], design.Pmax / self.columns.Pno
            table = self.ids.assign(method=design.method.name, rho_s=self.cases.rho_s, lambda_oe=design.lambda_oe[:, 0])
            table = table.assign(
                **summary,
                family=(labels := self.labels(design)).family,
                status=self.points.status,
                outside_scope=design.out_of_scope[:, 0],
                K=design.buckling_K[:, 0],
                Pmax=design.Pmax[:, 0],
                stability_sensitive=sensitivity[:, 0] < SENSITIVE_BELOW,
                partly_judged=np.isfinite(design.P_allowed[:, 0]),
                detailing=design.detailing[:, 0],
                # No rule is unsettled, but programs may read the column.
                unsettled=False,
                factored=design.factored,
                **(self._margins(design) if margins else {}),
            )
            parts.append(table.join(labels.drop(columns="family")))
        return pd.concat(parts).sort_index(kind="stable").reset_index(drop=True)

    def traces(self, points: Sequence[list[Point]]) -> pd.DataFrame:
        """`points` holds each case's points with their traces."""
        blocks = [(row, number, p.trace) for row, case in enumerate(points) for number, p in enumerate(case)]
        lengths = np.array([len(trace) for _, _, trace in blocks], int)
        rows, numbers = (np.repeat(np.array([block[i] for block in blocks], int), lengths) for i in (0, 1))
        values = np.concatenate([np.empty((0, len(TRACE_COLUMNS))), *(trace for _, _, trace in blocks)])
        steps = np.arange(len(rows)) - np.repeat(np.cumsum(lengths) - lengths, lengths)
        table = self.ids.iloc[rows].reset_index(drop=True).assign(source="inelastic", point=numbers, step=steps)
        return table.assign(**dict(zip(TRACE_COLUMNS, values.T, strict=True)))
