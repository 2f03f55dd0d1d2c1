"""One case in full: its curves, force traces and errors."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from sidesway.design.engine.evaluation import Design
from sidesway.design.engine.method import Method
from sidesway.design.engine.titles import titles
from sidesway.inelastic.points import SHAPE_COLUMNS, Point
from sidesway.models.units import UNIT_SYSTEMS, Array
from sidesway.reports.case_data import FACTORED_FOR, CaseData
from sidesway.reports.files import in_units
from sidesway.reports.names import Names
from sidesway.results import cross_checks
from sidesway.results.comparator import ANGLES
from sidesway.results.later import later_peaks
from sidesway.results.tables import CLEARLY_WEAKER, Tables

GRAVITY_STEPS = 16
PUSH_STEPS = 2


def elastic_gravity_trace(design: Design) -> tuple[Array, Array]:
    """P and M2 under gravity and notional load alone, in steps that include the 9 levels of the design curve."""
    P = design.Pmax * np.linspace(0, 1, GRAVITY_STEPS + 1)
    return P, design.M2(P, np.zeros(P.shape))


def _elastic_traces(design: Design) -> pd.DataFrame:
    gravity_P, gravity_M2 = (values[0] for values in elastic_gravity_trace(design))
    parts = []
    for point, (P, M1) in enumerate(zip(design.curve[0][0], design.curve[1][0], strict=True)):
        held = slice(0, GRAVITY_STEPS * (8 - point) // 8 + 1)
        push = np.linspace(0, M1, PUSH_STEPS + 1)[None, 1:] if point else np.empty((1, 0))
        steps = {
            "P": [*gravity_P[held], *np.full(push.size, P)],
            "M1": [*0 * gravity_P[held], *push[0]],
            "M2": [*gravity_M2[held], *design.M2(np.full(push.shape, P), push)[0]],
        }
        parts.append(pd.DataFrame(steps).rename_axis("step").reset_index().assign(point=point))
    return pd.concat(parts).assign(source=design.method.name)


class CaseResult:
    """The tables are in kip and inch. `traces` holds the methods' elastic force traces as well as the inelastic."""

    def __init__(
        self,
        tables: Tables,
        points: list[Point],
        methods: Sequence[Method],
        nine_points: bool,
        units: str,
        beyond: Sequence[Point] = (),
    ) -> None:
        case, designs = tables.case_list[0], [Design(tables.columns, method, nine_points) for method in methods]
        self.section, self.frame = case.section.id, case.frame.id
        self.units = units
        """The units in which figures are drawn, which are the suite's."""
        self.status = str(tables.points.status[0])
        self.braced_sideways = bool(tables.braced_sideways[0])
        """Whether this plane case leaves out buckling about a weaker axis. Only `trace` finds that by an analysis."""
        self._note, self._remarks = str(tables.cases.note[0]), list[str]()
        self.curves = tables.curves(designs)
        self.errors = tables.errors(designs, margins=True)
        traces = pd.concat([tables.traces([points]), *map(_elastic_traces, designs)], ignore_index=True)
        self.traces = traces.assign(section=self.section, frame=self.frame)
        self.error_by_angle = pd.concat(
            pd.DataFrame(
                {"method": d.method.name, "angle": np.degrees(ANGLES), "eps": tables.eps(d)[0], "factored": d.factored}
            )
            for d in designs
        )
        diagrams = pd.concat(
            pd.DataFrame(
                {
                    "method": d.method.name,
                    "P": [*d.drawn_diagram.P[0], d.drawn_diagram.P[0, -1]],
                    "M2": [*d.drawn_diagram.M[0], 0],
                }
            ).assign(outside_scope=d.out_of_scope.item())
            for d in designs
        )
        shapes = pd.concat(pd.DataFrame(p.shape, columns=SHAPE_COLUMNS).assign(point=i) for i, p in enumerate(points))
        truth = tables.inelastic(nine_points)
        lines = {"inelastic": (truth.P, truth.M1)} | {design.method.name: design.judged_curve for design in designs}
        lines |= {FACTORED_FOR + d.method.name: truth.factored(d) for d in designs if d.factored}
        judged = pd.concat(pd.DataFrame({"source": name, "P": P[0], "M1": M1[0]}) for name, (P, M1) in lines.items())
        self.later_peaks, paths, self.unfollowed = later_peaks(points, beyond)
        """Only `trace` looks for peaks beyond the limit points. `unfollowed` are the points where it lost the path."""
        drawn = self.curves, judged, self.traces, diagrams, self.error_by_angle, shapes, self.later_peaks, paths
        self._data = CaseData(case, *drawn, Names(titles(methods)))

    def _cross_check(self, own: Sequence[Point], usual: Sequence[Point], other_axis: Point | None) -> None:
        """`usual` is the curve by the default solver, and `other_axis` a plane case's axial strength about that."""
        system = UNIT_SYSTEMS[self.units]
        if difference := " ".join(cross_checks.against_default_solver(own, usual, system)):
            self._remarks.append(difference)
        if other_axis and own[0].limit != "failed":
            unknown = other_axis.limit == "failed"
            self.braced_sideways = self.braced_sideways if unknown else bool(other_axis.P < CLEARLY_WEAKER * own[0].P)
            if unknown or self.braced_sideways:
                self._remarks.append(cross_checks.about_other_axis(own[0], other_axis, system))

    def plot(self, ax: Any = None, what: str = "interaction", *, units: str | None = None, point: int = 4) -> Any:
        """Draw on matplotlib axes, or without any on a new figure that is as wide as a journal's column.

        `what` is interaction, gap, gravity, deflection, error, frame, section, materials, shape or moment. `gap`
        shades where the first method is unsafe. The last two show the limit point numbered `point`.
        """
        from sidesway.reports import case_figures, style

        if isinstance(ax, str):
            ax, what = None, ax
        case_figures.draw(ax := ax or style.new_axes(), what, self._data, units or self.units, point)
        return ax

    def save(self, folder: str | Path, *, units: str | None = None) -> list[Path]:
        """Write the figures as PNG and PDF, and their data as CSV."""
        from sidesway.reports import case_figures

        return case_figures.save(self._data, Path(folder), units or self.units)

    def _repr_html_(self) -> str:
        return str(in_units(self.curves, self.units).to_html(index=False, na_rep=""))
