"""Where a group is unsafe, in a few conditions with round limits, checked on columns that are drawn afresh."""

import itertools
from collections.abc import Container, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from sklearn.ensemble import RandomForestClassifier

from sidesway.cases.spaces.ranges import PROPORTIONS
from sidesway.design.engine.evaluation import Design
from sidesway.design.engine.method import Method
from sidesway.design.mechanics.columns import Columns
from sidesway.models.frames import Case
from sidesway.models.units import UnitSystem
from sidesway.results.binning import ACCEPTED, share_interval
from sidesway.results.tables import SAMPLE
from sidesway.runner.batch import Bench, work_through
from sidesway.workflows.search.drawing import Drawn, Refused
from sidesway.workflows.search.rounds import Course, Step, curve_task, stored_tables, unsafe_errors
from sidesway.workflows.search.sample import even_points
from sidesway.workflows.search.traits import PINNED, SWAY, TRAITS, traits_of, varied, weights

MOST_CONDITIONS, TREES = 3, 200
LEAST_CASES = 5
"""Both of unsafe cases and of others. With fewer, there is nothing to draw a line between."""
CERTAINTY = 0.3
"""The weight of finding all unsafe cases, where that of naming only unsafe ones is 1."""
LEAST_SAMPLED, NARROW = 4, 0.06
PRICE = 0.01
"""What one more condition must add to a statement's score, which is at most 1."""
CHECKS, LEAST_CHECKS, BUDGET_FOR_A_CHECK = 20, 5, 60
"""So many fresh columns meet the conditions, and as many do not. A small search gets fewer."""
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
    *others, last = (condition.words(units) for condition in statement)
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
    traits, weight = varied(traits), weights(sampled)
    if min(unsafe.sum(), (~unsafe).sum()) < LEAST_CASES or traits.empty:
        return ()
    forest = RandomForestClassifier(TREES, max_depth=MOST_CONDITIONS, max_features=0.5, random_state=0)
    forest.fit(traits.to_numpy(), unsafe, weight)
    values, order = {name: traits[name].to_numpy() for name in traits}, list(TRAITS)

    def score(statement: Statement) -> float:
        inside = meets(statement, values)
        found = weight[inside & unsafe].sum()
        # The F-measure. One more safe case is counted, so that a few lucky ones do not make a statement.
        measure = (1 + CERTAINTY) * found / (weight[inside].sum() + 1 + CERTAINTY * weight[unsafe].sum())
        # Conditions that hardly a case of the sample meets are too narrow to check, or to be worth a limit.
        breadth = 1 - NARROW * max(LEAST_SAMPLED - (inside & sampled).sum(), 0)
        return 0.0 if inside.all() else float(breadth * measure - PRICE * len(statement))

    branches = (branch for tree in forest.estimators_ for branch in _branches(tree.tree_, list(traits), units))
    statements = sorted({tuple(sorted(one, key=lambda c: (order.index(c.trait), not c.above))) for one in branches})
    best = max(statements, key=score, default=())
    return best if best and score(best) > 0 else ()


def _traits(cases: Sequence[Case], method: Method) -> pd.DataFrame:
    return traits_of(Design(Columns(cases), method))


def _cannot_meet(statement: Statement, frame_type: str, drawn: dict[str, float]) -> bool:
    """From the values that were drawn, which spares building most of the columns that are not wanted."""
    known = drawn | ({"beta": SWAY} if frame_type == "sway" else {"gamma": 0.0, "G": PINNED})
    for one in (one for one in statement if one.trait in known):
        # A proportion is rounded to stock sizes, and a method's λoe is not quite the space's.
        slack = ROUGHLY if one.trait in PROPORTIONS else 1
        if not one.holds({one.trait: known[one.trait] * (slack if one.above else 1 / slack)}):
            return True
    return False


def _fresh_columns(
    course: Course, steps: Sequence[Step], statement: Statement, count: int, used: Container[Case]
) -> Iterator[tuple[bool, Drawn]]:
    """From an even sample of their own: up to `count` that meet the statement, and as many that do not."""
    group, wanted, builds = steps[0].drawn.group, {True: count, False: count}, BUILDS_FOR_A_CHECK * count
    regions = sorted({step.region for step in steps})
    streams = [even_points(course.regions[at], [course.seed, 2, at, *group.encode()]) for at in regions]
    draws = itertools.chain.from_iterable(zip(regions, points, strict=True) for points in zip(*streams, strict=False))
    for number, (at, point) in enumerate(itertools.islice(draws, DRAWS_FOR_A_CHECK * count), start=1):
        if not wanted[False] and _cannot_meet(statement, *course.regions[at].drawn_values(point)):
            continue
        if not any(wanted.values()) or not (builds := builds - 1):
            return
        try:
            drawn = course.regions[at].draw(point, f"check-{group}-{number:04}")
        except Refused:
            continue
        if drawn.group == group and drawn.column not in used:
            inside = bool(meets(statement, _traits([drawn.case], course.method))[0])
            if wanted[inside]:
                wanted[inside] -= 1
                yield inside, drawn


def checked_statements(
    bench: Bench, course: Course, steps: Sequence[Step], solver: str, units: UnitSystem, progress: bool
) -> tuple[pd.DataFrame, list[Drawn]]:
    """A row of COLUMNS for each group that has a statement, and the fresh columns. Shares and errors are in percent."""
    count = min(max(len(steps) // BUDGET_FOR_A_CHECK, LEAST_CHECKS), CHECKS)
    found: dict[str, tuple[list[Step], Statement, list[float]]] = {}
    for group in sorted({step.drawn.group for step in steps if not step.drawn.unsettled}):
        if own := [step for step in steps if step.drawn.group == group and not np.isnan(step.error)]:
            traits, errors = _traits([step.drawn.case for step in own], course.method), np.array([s.error for s in own])
            sampled = np.array([step.stage == SAMPLE for step in own])
            if statement := best_statement(traits, errors > ACCEPTED, sampled, units):
                found[group] = own, statement, errors[~meets(statement, traits)].tolist()
    used, fresh = {step.drawn.column for step in steps}, list[tuple[bool, Drawn]]()

    def tasks() -> Iterator[Any]:
        for own, statement, _ in found.values():
            for inside, drawn in _fresh_columns(course, own, statement, count, used):
                used.add(drawn.column)
                fresh.append((inside, drawn))
                yield from filter(bench.lacks, [curve_task(drawn.case, solver)])

    work_through(
        bench.analysed(tasks()), 2 * count * len(found), 0, progress and bool(found), "Checking the conditions"
    )
    rows = []
    for group, (_, statement, of_others) in found.items():
        own_fresh = [(inside, drawn.case) for inside, drawn in fresh if drawn.group == group]
        inside, errors = np.array([inside for inside, _ in own_fresh], bool), np.empty(0)
        if own_fresh:
            tables = stored_tables(bench, [case for _, case in own_fresh], solver)
            errors = np.fmax.reduce(unsafe_errors(tables, course.method), axis=1)
        within, others = (errors[part & ~np.isnan(errors)] for part in (inside, ~inside))
        unsafe = int((within > ACCEPTED).sum())
        rows.append(
            (
                *(group, in_words(statement, units), len(within), unsafe, *share_interval(unsafe, len(within))),
                *(len(others), int((others > ACCEPTED).sum()), 100 * max([*of_others, *others])),
                int(np.isnan(errors).sum()),
            )
        )
    return pd.DataFrame(rows, columns=COLUMNS), [drawn for _, drawn in fresh]
