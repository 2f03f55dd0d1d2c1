"""Stored inelastic results, judged against design methods on demand."""

import re
import warnings
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from html import escape
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from sidesway.design.engine.catalogue import IN_FORCE, METHODS, available, can_be_ranked
from sidesway.design.engine.codes import RULES
from sidesway.design.engine.evaluation import Design
from sidesway.design.engine.method import Method
from sidesway.design.engine.method_file import MethodLike, Methods, listed, method_files, resolve_methods
from sidesway.design.engine.slips import warn_of_slips
from sidesway.design.engine.titles import titles
from sidesway.inelastic.points import POINTS, Point
from sidesway.models.errors import InputError, InputWarning, look_up, typed, unknown_name
from sidesway.models.frames import Case
from sidesway.models.units import UNIT_SYSTEMS
from sidesway.reports.files import in_units
from sidesway.reports.names import Names
from sidesway.reports.wording import cases_in_words
from sidesway.results import binning
from sidesway.results.binning import Bins
from sidesway.results.case_result import CaseResult
from sidesway.results.history import shown
from sidesway.results.plan import Plan
from sidesway.results.stored_methods import methods_of_run
from sidesway.results.tables import LimitPoints, Tables
from sidesway.results.verdict import verdict
from sidesway.runner.store import FILE_NAME, Run, open_store

if TYPE_CHECKING:
    from sidesway.results.reliability.variability import Variability, VariabilityLike

DO_NOT_RANK = (
    "These errors show how accurate each method is on its own terms, and do not rank the methods: codes differ in the "
    "cases that they cover, and in which safety factors they count as part of the nominal strength."
)
OLDER_MODEL = (
    "with an angle, creep or the refined model may be from an older model, which made some such columns too strong; "
    "repeat the run to analyse them again"
)
OUTDATED = "point 8 is the section's and not the frame's, which overstates ε; repeat the run"


def _flag_outdated(cases: Sequence[Case], points: LimitPoints) -> None:
    """Release 0.1.0 took the section's strength at P = 0 in frames that redistribute too."""
    redistributes = np.array([case.frame.redistributes for case in cases])
    points.note[redistributes & (points.M1[:, -1] == points.M2[:, -1]), -1] = OUTDATED


def _of_an_older_model(cases: Sequence[Case], analysis_codes: str) -> int:
    """Model version 4 corrected these. The earliest releases name their model by a hash, and not by a version."""
    versions = [re.fullmatch(r"model version (\d+)", code) for code in analysis_codes.split(", ")]
    if all(version and int(version[1]) >= 4 for version in versions):
        return 0
    return sum(case.frame.angle is not None or case.creeps or case.section.model == "refined" for case in cases)


class Results:
    """The cases of a folder's latest run. Where `methods` is empty, that run's methods are used.

    `nine_points` and `ignore_scope`, wherever they are left out, are what `run` or `load` was given.
    """

    def __init__(
        self,
        folder: Path,
        plan: Plan,
        run: Run,
        nine_points: bool = False,
        all_runs: bool = False,
        ignore_scope: bool = False,
    ) -> None:
        self.folder, self._nine_points, self._ignore_scope = folder, nine_points, ignore_scope
        self._all_runs = all_runs
        self._solver: str = run.provenance["solver"]
        """The solver of the latest run. When earlier runs are shown too, `provenance` may name several."""
        with open_store(folder) as store:
            self._plan, self._run, self.hidden = shown(store, plan, run, all_runs)
            points = LimitPoints.from_rows(store.limit_points(POINTS), self._run.keys)
        _flag_outdated(self._plan.cases, points)
        self._tables = Tables(self._plan.cases, points, self._plan.stages)
        self._designs: list[Design] = []
        if outdated := _of_an_older_model(self._plan.cases, self._run.provenance["analysis_code"]):
            message = f"{folder}: {outdated:,} case{'s' * (outdated > 1)} {OLDER_MODEL}"
            warnings.warn(message, InputWarning, stacklevel=3)
        if plan.search and "findings" not in plan.search:
            message = f"{folder}: its search stopped after {len(plan.cases):,} cases; repeat the search to finish it"
            warnings.warn(message, InputWarning, stacklevel=3)
        if self.hidden:
            message = (
                f"{folder}: shows only the cases of its latest run ({len(plan.cases):,}); {self.hidden:,} more from "
                "earlier runs are stored but left out. To see them all, add `--all-runs` to bins, compare, export or "
                "report (in Python, load(folder, all_runs=True))"
            )
            warnings.warn(message, InputWarning, stacklevel=3)

    @property
    def provenance(self) -> dict[str, Any]:
        """The inputs' names, the solver and the software's versions."""
        inputs = {"suite": self._plan.suite, "sections_file": self._plan.sections_file, "started": self._run.started}
        inputs["model"] = ", ".join(dict.fromkeys(case.section.model for case in self._plan.cases))
        return {name: value for name, value in {**inputs, **self._run.provenance}.items() if value != ""}

    @property
    def counts(self) -> dict[str, int]:
        """Cases by status: ok, flagged (broke a consistency check), failed, and pending (not analysed yet)."""
        return {
            name: int((self._tables.points.status == name).sum()) for name in ("ok", "flagged", "failed", "pending")
        }

    @property
    def units(self) -> str:
        """The units in which the results are shown, `us` or `si`. They follow the suite."""
        return self._plan.units

    def _command(self, name: str, *more: str) -> str:
        """A command on these same cases, as a message advises it."""
        return typed("sidesway", name, str(self.folder), *more, *["--all-runs"] * self._all_runs)

    def _new_design(self, method: Method, nine_points: bool) -> Design:
        design = Design(self._tables.columns, method, nine_points)
        warn_of_slips(design.planes[0])
        return design

    def _methods(self, methods: Methods, at_design_strength: bool = False) -> list[Method]:
        own = {method.name: method for method in self._plan.methods}
        chosen = [own.get(method, method) if isinstance(method, str) else method for method in listed(methods)]
        return resolve_methods(chosen or own.values(), at_design_strength)

    def _by_chords(self, nine_points: bool | None) -> bool:
        return self._nine_points if nine_points is None else nine_points

    def _ignores(self, ignore_scope: bool | None) -> bool:
        return self._ignore_scope if ignore_scope is None else ignore_scope

    def _judged(self, methods: Methods, nine_points: bool | None = None) -> list[Design]:
        chords = self._by_chords(nine_points)
        # A Python function may read values that have changed since it was last called.
        known = [design for design in self._designs if design.nine_points == chords and design.method.as_data()]
        self._designs = [
            next((d for d in known if d.method == method), None) or self._new_design(method, chords)
            for method in self._methods(methods)
        ]
        return self._designs

    def _errors(self, methods: Methods, nine_points: bool | None = None) -> pd.DataFrame:
        return self._tables.errors(self._judged(methods, nine_points))

    def _points(self, rows: Sequence[int]) -> list[list[Point]]:
        with open_store(self.folder) as store:
            return [points[:POINTS] for points in store.points((self._run.keys[row] for row in rows), POINTS)]

    def export(
        self, table: str, methods: Methods = (), *, units: str = "us", nine_points: bool | None = None
    ) -> pd.DataFrame:
        """`curves`, `errors`, `traces`, `cases` or `contours`, in `us` (kip, in) or `si` (kN, m) units."""
        # A stored method that is faulty must not stand in the way of the tables that need none.
        unneeded = table in ("traces", "cases") and not methods
        tables, designs = self._tables, [] if unneeded else self._judged(methods, nine_points)
        builders = {
            "curves": lambda: tables.curves(designs),
            "errors": lambda: tables.errors(designs, margins=True).query("status != 'pending'").reset_index(drop=True),
            "traces": lambda: tables.traces(self._points(range(len(tables.ids)))),
            "cases": lambda: tables.cases,
            "contours": lambda: tables.contours(designs),
        }
        return in_units(look_up("table", table, builders)(), units)

    def bins(
        self,
        methods: Methods = (),
        *,
        edges: Sequence[float] = binning.EDGES,
        ignore_scope: bool | None = None,
        nine_points: bool | None = None,
    ) -> Bins:
        """`edges` divide the slenderness λoe. With `ignore_scope`, cases outside a code's scope are judged too."""
        bins = Bins.of(self._errors(methods, nine_points), edges, self._ignores(ignore_scope))
        return replace(bins, names=self._names(self._methods(methods)))

    def compare(
        self,
        methods: Methods = (),
        *,
        ignore_scope: bool | None = None,
        nine_points: bool | None = None,
        design: bool = False,
        variability: "VariabilityLike" = None,
    ) -> pd.DataFrame:
        """Worst, 99th-percentile and mean conservative error and the share beyond 5%, in percent, by family.

        Of a search, only the worst is of all cases. The rest is of its even sample, with 95% confidence intervals.

        With `design`, the methods are compared at design strength on the cases that all of them cover: by margin, by
        load over the first method's, and by β once `reliability` has run. `attrs["notes"]` says what was left out.
        """
        if design:
            return self._compared_at_design_strength(methods, ignore_scope, nine_points, variability)
        if variability is not None:
            raise InputError(
                "variability: bears only on β, which is in the comparison at design strength; add `--design`"
            )
        errors = self._errors(methods, nine_points)
        if not can_be_ranked(design.method for design in self._designs):
            message = f"{DO_NOT_RANK} `--design` compares them at design strength, on the same cases."
            warnings.warn(message, InputWarning, stacklevel=2)
        return binning.comparison(errors, self._ignores(ignore_scope))

    def _statistics(self, given: "VariabilityLike") -> "Variability":
        from sidesway.results.reliability.variability import BUILT_IN, chosen_variability

        return chosen_variability(given, self.folder / "reliability" / BUILT_IN.name)

    def _compared_at_design_strength(
        self, methods: Methods, ignore_scope: bool | None, nine_points: bool | None, variability: "VariabilityLike"
    ) -> pd.DataFrame:
        # These load scipy, which the other tables can do without.
        from sidesway.results.design_comparison import DesignComparison
        from sidesway.results.reliability.elasticities import FOLDER, Elasticities

        chosen, ignore_scope = self._methods(methods, at_design_strength=True), self._ignores(ignore_scope)
        designs = [self._new_design(available(method), self._by_chords(nine_points)) for method in chosen]
        elasticities = Elasticities.stored(self._tables, self._run.keys, self.folder / FOLDER)
        comparison = DesignComparison(self._tables, designs, elasticities, self._statistics(variability), ignore_scope)
        first = {**self._plan.method_files, **method_files(methods)}.get(chosen[0].name, chosen[0].name)
        table = comparison.table()
        table.attrs["notes"] = comparison.notes(
            self._command("reliability", "--method", first, *["--ignore-scope"] * ignore_scope)
        )
        return table

    def worst(self, methods: Methods = (), *, count: int = 5, nine_points: bool | None = None) -> pd.DataFrame:
        """The most unconservative cases of each method."""
        return binning.worst_cases(self._errors(methods, nine_points), count, self._ignore_scope)

    def _kinds(self, design: Design) -> dict[str, str]:
        """Each family in words."""
        families, rule = self._tables.labels(design).family, RULES.apart.get(design.method.scope)
        apart = families != self._tables.cases.family
        return dict(zip(families, self._tables.traits.kind.mask(apart, rule.words if rule else ""), strict=True))

    def _names(self, methods: Iterable[Method]) -> Names:
        """These methods in words, and every family of the cases, with any group that a code treats apart."""
        chosen, kinds = list(methods), dict(zip(self._tables.cases.family, self._tables.traits.kind, strict=True))
        apart = [rule for method in chosen if (rule := RULES.apart.get(method.scope))]
        return Names(titles(chosen), kinds | {f"{name}-{rule.suffix}": rule.words for name in kinds for rule in apart})

    def _described(self, design: Design) -> pd.DataFrame:
        """One method's errors, with each case's traits."""
        return self._tables.errors([design]).join(self._tables.traits.drop(columns=["section", "frame"]))

    def _codes_that_cover(self, uncovered: np.ndarray) -> Iterator[str]:
        """For the cases that none of the chosen methods covers, each code in force that does, with its command."""
        for name in IN_FORCE if uncovered.any() else ():
            if count := (uncovered & (Design(self._tables.columns, METHODS[name]).out_of_scope[:, 0] == "")).sum():
                command = self._command("bins", "--method", name)
                yield f"Of those outside the scope, {cases_in_words(count)} would be covered by {name}: see {command}."

    def verdict(
        self,
        methods: Methods = (),
        *,
        ignore_scope: bool | None = None,
        nine_points: bool | None = None,
        units: str | None = None,
    ) -> dict[str, list[str]]:
        """For each method, sentences that say where it is unsafe and what was not judged. The first sums up."""
        system = look_up("unit system", units or self._plan.units, UNIT_SYSTEMS)
        designs, sentences = self._judged(methods, nine_points), {}
        uncovered = np.all([design.out_of_scope[:, 0] != "" for design in designs], axis=0)
        advice = [] if self._ignores(ignore_scope) else list(self._codes_that_cover(uncovered))
        for design in designs:
            errors = self._described(design)
            name, guide = design.method.name, self._plan.search.get("method")
            unguided = [f"The search was guided by {guide}, so its own search may find worse cases for {name}."]
            more = [*unguided * (guide not in (None, name)), *advice]
            sentences[name] = verdict(errors, system, self._ignores(ignore_scope), more)
        return sentences

    def case(self, section: str, frame: str, methods: Methods = (), *, nine_points: bool | None = None) -> CaseResult:
        return self._case(section, frame, methods, nine_points)

    def _case(
        self,
        section: str,
        frame: str,
        methods: Methods = (),
        nine_points: bool | None = None,
        beyond: Sequence[Point] = (),
    ) -> CaseResult:
        ids = self._tables.ids
        if section not in set(ids.section):
            raise InputError(unknown_name("section", section, ids.section.unique()))
        rows = ids[ids.section == section]
        row = look_up("frame", frame, dict(zip(rows.frame, rows.index, strict=True)))
        if self._tables.points.status[row] == "pending":
            raise InputError(f"{section}:{frame} has not been analysed yet; repeat the run to finish it")
        tables, chosen = self._tables.take([row]), self._methods(methods)
        # Among other cases, a comparison that this one does not meet is no sign of a slip.
        for method in chosen if len(ids) == 1 else ():
            self._new_design(method, self._by_chords(nine_points))
        return CaseResult(tables, self._points([row])[0], chosen, self._by_chords(nine_points), self.units, beyond)

    def plot(self, ax: Any = None, method: MethodLike | None = None, *, nine_points: bool | None = None) -> Any:
        """Draw by how much each case is unsafe at worst, against its slenderness, on matplotlib axes."""
        from sidesway.reports import style, suite_figures

        errors = self._errors(self._methods(method or ())[0], nine_points)
        suite_figures.draw_errors(
            ax := ax or style.new_axes(),
            binning.tallied(errors, self._ignore_scope),
            self._names(self._methods(method or ())),
        )
        return ax

    def __repr__(self) -> str:
        return f"Results({str(self.folder)!r}, {self.counts})"

    def _repr_html_(self) -> str:
        verdicts, names = self.verdict(), self._names(self._methods(()))
        words = "".join(
            f"<p><b>{escape(names.method(name))}</b>: {escape(' '.join(lines))}</p>" for name, lines in verdicts.items()
        )
        return str(self.compare().to_html(index=False, float_format="{:.1f}".format, na_rep="")) + words


def load(folder: str | Path, *, nine_points: bool = False, all_runs: bool = False) -> Results:
    """Open a results folder. This needs no OpenSees.

    `nine_points` measures ε by the paper's chords. `all_runs` adds the cases that only earlier runs had.
    """
    folder = Path(folder)
    if folder.name == FILE_NAME and folder.is_file():
        folder = folder.parent
    with open_store(folder, verify=True) as store:
        runs = store.runs("benchmark", most=1)
    if not runs:
        raise InputError(f"{folder}: holds no benchmark run; if a search into it was stopped early, repeat that")
    plan = Plan.from_data(runs[0].inputs, methods_of_run(runs[0].inputs, folder))
    return Results(folder, plan, runs[0], nine_points, all_runs)


def as_results(results: Results | str | Path) -> Results:
    return results if isinstance(results, Results) else load(results)
