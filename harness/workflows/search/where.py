"""Where each group is unsafe: its statement, checked on columns that are drawn afresh."""

import itertools
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from sidesway.cases.spaces.ranges import PROPORTIONS
from sidesway.design.engine.evaluation import Design
from sidesway.design.mechanics.columns import Columns
from sidesway.models.frames import Case
from sidesway.models.units import Array, UnitSystem
from sidesway.results.binning import ACCEPTED, share_interval
from sidesway.results.tables import SAMPLE
from sidesway.runner.batch import Bench, work_through
from sidesway.runner.tasks import Task
from sidesway.workflows.search.drawing import Drawn, Refused
from sidesway.workflows.search.rounds import Course, Step, curve_task, stored_tables, unsafe_errors
from sidesway.workflows.search.sample import even_points
from sidesway.workflows.search.statements import Statement, best_statement, in_words, meets
from sidesway.workflows.search.traits import PINNED, SWAY, traits_of

CHECKS, LEAST_CHECKS, BUDGET_FOR_A_CHECK = 20, 6, 60
"""So many fresh columns meet the conditions, and half as many do not. A small search gets fewer."""
BUILDS_FOR_A_CHECK, DRAWS_FOR_A_CHECK = 25, 500
ROUGHLY = 1.4
COLUMNS = [
    *("family", "conditions", "checked", "unsafe", "share_low", "share_high"),
    *("others_checked", "others_unsafe", "worst_of_others", "failed"),
]


class Evidence(NamedTuple):
    """Analysed columns of one group."""

    cases: list[Case]
    errors: Array
    even: np.ndarray
    """Those that were drawn evenly, if only within some conditions, and not guided."""


def _cannot_meet(statement: Statement, frame_type: str, drawn: dict[str, float]) -> bool:
    """From the values that were drawn, which spares building most of the columns that are not wanted."""
    known = drawn | ({"beta": SWAY} if frame_type == "sway" else {"gamma": 0.0, "G": PINNED})
    for one in (one for one in statement if one.trait in known):
        # A proportion is rounded to stock sizes, and a method's λoe is not quite the space's.
        slack = ROUGHLY if one.trait in PROPORTIONS else 1
        if not one.holds({one.trait: known[one.trait] * (slack if one.above else 1 / slack)}):
            return True
    return False


class Conditions:
    """Finds each group's statement, and checks it.

    The sample has few unsafe cases, and the guided ones are all far from where the unsafe ones end. So a first
    statement only says where to draw more columns. The second is fitted to those too, and is checked on yet others.
    """

    def __init__(self, bench: Bench, course: Course, steps: Sequence[Step], solver: str, units: UnitSystem) -> None:
        self.bench, self.course, self.steps, self.solver, self.units = bench, course, steps, solver, units
        self._count = min(max(len(steps) // BUDGET_FOR_A_CHECK, LEAST_CHECKS), CHECKS)
        self._used = {step.drawn.column for step in steps}

    def _traits(self, cases: Sequence[Case]) -> pd.DataFrame:
        return traits_of(Design(Columns(cases), self.course.method))

    def _statements(self, evidence: Mapping[str, Evidence]) -> dict[str, Statement]:
        found = {
            group: best_statement(self._traits(one.cases), one.errors > ACCEPTED, one.even, self.units)
            for group, one in evidence.items()
        }
        return {group: statement for group, statement in found.items() if statement}

    def _fresh(self, group: str, statement: Statement, purpose: str, others: int) -> Iterator[tuple[bool, Drawn]]:
        """From an even sample of their own: some that meet the statement, and so many `others` that do not."""
        course, wanted, builds = self.course, {True: self._count, False: others}, BUILDS_FOR_A_CHECK * self._count
        regions = sorted({step.region for step in self.steps if step.drawn.group == group})
        streams = [even_points(course.regions[at], [course.seed, 2, at, *(purpose + group).encode()]) for at in regions]
        draws = (pair for points in zip(*streams, strict=False) for pair in zip(regions, points, strict=True))
        for number, (at, point) in enumerate(itertools.islice(draws, DRAWS_FOR_A_CHECK * self._count), start=1):
            if not wanted[False] and _cannot_meet(statement, *course.regions[at].drawn_values(point)):
                continue
            if not any(wanted.values()) or not (builds := builds - 1):
                return
            try:
                drawn = course.regions[at].draw(point, f"{purpose}-{group}-{number:04}")
            except Refused:
                continue
            if drawn.group == group and drawn.column not in self._used:
                inside = bool(meets(statement, self._traits([drawn.case]))[0])
                if wanted[inside]:
                    wanted[inside] -= 1
                    self._used.add(drawn.column)
                    yield inside, drawn

    def _analysed(self, statements: Mapping[str, Statement], purpose: str, others: int, doing: str) -> pd.DataFrame:
        """A row for each fresh column: its `group`, whether it is `inside`, the column as `drawn`, and its `error`."""
        rows = []

        def tasks() -> Iterator[Task]:
            for group, statement in statements.items():
                for inside, drawn in self._fresh(group, statement, purpose, others):
                    rows.append((group, inside, drawn))
                    yield from filter(self.bench.lacks, [curve_task(drawn.case, self.solver)])

        total = (self._count + others) * len(statements)
        work_through(self.bench.analysed(tasks()), total, 0, bool(doing and total), doing)
        table = pd.DataFrame(rows, columns=["group", "inside", "drawn"]).astype({"inside": bool})
        if not rows:
            return table.assign(error=np.nan)
        tables = stored_tables(self.bench, [drawn.case for drawn in table.drawn], self.solver)
        return table.assign(error=np.fmax.reduce(unsafe_errors(tables, self.course.method), axis=1))

    def _row(self, group: str, statement: Statement, known: Evidence, fresh: pd.DataFrame) -> tuple[Any, ...]:
        within, others = (fresh.error[part].dropna() for part in (fresh.inside, ~fresh.inside))
        unsafe, outside = int((within > ACCEPTED).sum()), ~meets(statement, self._traits(known.cases))
        return (
            *(group, in_words(statement, self.units), len(within), unsafe, *share_interval(unsafe, len(within))),
            *(len(others), int((others > ACCEPTED).sum()), 100 * max([*known.errors[outside], *others])),
            int(fresh.error.isna().sum()),
        )

    def checked(self, progress: bool) -> tuple[pd.DataFrame, list[Drawn]]:
        """A row of COLUMNS for each group that has a statement, in percent; and the columns that checked them."""
        evidence = {}
        for group in sorted({step.drawn.group for step in self.steps if not step.drawn.unsettled}):
            if own := [step for step in self.steps if step.drawn.group == group and not np.isnan(step.error)]:
                errors, even = np.array([s.error for s in own]), np.array([s.stage == SAMPLE for s in own])
                evidence[group] = Evidence([step.drawn.case for step in own], errors, even)
        first = self._statements(evidence)
        more = self._analysed(first, "trial", 0, "Finding the conditions" * progress).dropna()
        for group, rows in more.groupby("group"):
            cases, errors, even = evidence[group]
            cases = [*cases, *(drawn.case for drawn in rows.drawn)]
            evidence[group] = Evidence(cases, np.append(errors, rows.error), np.append(even, [True] * len(rows)))
        statements = self._statements({group: evidence[group] for group in first})
        fresh = self._analysed(statements, "check", self._count // 2, "Checking the conditions" * progress)
        rows = [self._row(g, one, evidence[g], fresh[fresh.group == g]) for g, one in statements.items()]
        return pd.DataFrame(rows, columns=COLUMNS), fresh.drawn.tolist()
