"""Where a group is unsafe, in a few conditions with round limits, checked on columns that are drawn afresh."""

import itertools
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from sklearn.ensemble import RandomForestClassifier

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
from sidesway.workflows.search.traits import PINNED, SWAY, TRAITS, traits_of, varied

MOST_CONDITIONS, TREES = 3, 200
LEAST_CASES = 5
"""Both of unsafe cases and of others. With fewer, there is nothing to draw a line between."""
CERTAINTY = 0.2
"""The weight of finding all unsafe cases, where that of naming only unsafe ones is 1."""
GUIDED_WEIGHT = 0.2
"""Beside a case of the sample. Guided cases show where the errors are, but they crowd into a few corners."""
GUIDED_EVIDENCE, DOUBTING = 0.04, 1.5
"""In the share of unsafe cases within some conditions, a guided case counts this little, and so many safe ones are
added. That keeps a few lucky cases, or one crowded corner, from making a statement."""
PRICE = 0.005
"""What one more condition must add to a statement's score, which is at most 1."""
CHECKS, LEAST_CHECKS, BUDGET_FOR_A_CHECK = 20, 6, 60
"""So many fresh columns meet the conditions, and half as many do not. A small search gets fewer."""
BUILDS_FOR_A_CHECK, DRAWS_FOR_A_CHECK = 25, 500
ROUGHLY = 1.4
COLUMNS = [
    *("family", "conditions", "checked", "unsafe", "share_low", "share_high"),
    *("others_checked", "others_unsafe", "worst_of_others", "failed"),
]


class Condition(NamedTuple):
    trait: str
    above: bool
    limit: float

    def holds(self, traits: Any) -> Any:
        return (traits[self.trait] > self.limit + 1e-9 * abs(self.limit)) == self.above

    def words(self, units: UnitSystem) -> str:
        size, _, unit = TRAITS[self.trait].scale(units)
        if (self.trait == "beta" and self.limit < -1) or (self.trait == "G" and self.limit >= PINNED / 2):
            return "a braced frame" if self.above else "a sway frame"
        text = f"{TRAITS[self.trait].words} {'above' if self.above else 'up to'} {self.limit / size + 0.0:.4g}{unit}"
        implied = {
            ("beta", True): " in a braced frame",
            ("beta", False): " (or a sway frame)",
            ("G", True): " (or a braced frame)",
            ("G", False): " in a sway frame",
        }
        return text + implied.get((self.trait, self.above), "")


Statement = tuple[Condition, ...]


def meets(statement: Statement, traits: pd.DataFrame) -> np.ndarray:
    return np.all([condition.holds(traits) for condition in statement], axis=0)


def in_words(statement: Statement, units: UnitSystem) -> str:
    words = [condition.words(units) for condition in statement]
    for at, (low, high) in enumerate(itertools.pairwise(statement)):
        if low.trait == high.trait and low.trait not in ("beta", "G"):
            words[at : at + 2] = f"{words[at]} but{words[at + 1].removeprefix(TRAITS[low.trait].words)}", ""
    *others, last = filter(None, words)
    return f"{', '.join(others)} and {last}" if others else last


def _branches(
    tree: Any, names: Sequence[str], units: UnitSystem, node: int = 0, way: Statement = ()
) -> Iterator[Statement]:
    """The conditions that lead to each node of a decision tree, with their limits rounded."""
    if tree.children_left[node] < 0:
        return
    size, step, _ = TRAITS[name := names[tree.feature[node]]].scale(units)
    limit = round(tree.threshold[node] / size / step) * step * size
    for above, child in ((False, tree.children_left[node]), (True, tree.children_right[node])):
        further = (*(one for one in way if one[:2] != (name, above)), Condition(name, above, limit))
        yield further
        yield from _branches(tree, names, units, child, further)


def best_statement(traits: pd.DataFrame, unsafe: np.ndarray, sampled: np.ndarray, units: UnitSystem) -> Statement:
    """Of the branches of a random forest, the one that best parts the unsafe cases from the rest. It may be empty."""
    traits, weight, evidence = (
        varied(traits),
        np.where(sampled, 1, GUIDED_WEIGHT),
        np.where(sampled, 1, GUIDED_EVIDENCE),
    )
    if min(unsafe.sum(), (~unsafe).sum()) < LEAST_CASES or traits.empty:
        return ()
    forest = RandomForestClassifier(TREES, max_depth=MOST_CONDITIONS, max_features=0.5, random_state=0)
    forest.fit(traits.to_numpy(), unsafe, weight)
    values, order = {name: traits[name].to_numpy() for name in traits}, list(TRAITS)

    def score(statement: Statement) -> float:
        inside = meets(statement, values)
        if inside.all() or not (found := weight[inside & unsafe].sum() / weight[unsafe].sum()):
            return 0.0
        sure = evidence[inside & unsafe].sum() / (evidence[inside].sum() + DOUBTING)
        # The F-measure of the two.
        return float((1 + CERTAINTY) / (1 / sure + CERTAINTY / found) - PRICE * len(statement))

    branches = (branch for tree in forest.estimators_ for branch in _branches(tree.tree_, list(traits), units))
    statements = sorted({tuple(sorted(one, key=lambda c: (order.index(c.trait), not c.above))) for one in branches})
    best = max(statements, key=score, default=())
    return best if best and score(best) > 0 else ()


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
