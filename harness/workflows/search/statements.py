"""A few conditions with round limits, which part the unsafe cases from the rest."""

import itertools
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from sklearn.ensemble import RandomForestClassifier

from sidesway.models.units import UnitSystem
from sidesway.results.tables import GUIDED, SAMPLE
from sidesway.workflows.search.traits import PINNED, TRAITS, varied

ESTIMATED, WITHIN = "estimated", "estimated within a first statement"
MOST_CONDITIONS, TREES = 3, 120
LEAST_CASES = 5
"""Both of unsafe cases and of others. With fewer, there is nothing to draw a line between."""
CERTAINTY = 0.2
"""The weight of finding all unsafe cases, where that of naming only unsafe ones is 1."""
WEIGHTS = {SAMPLE: 1.0, ESTIMATED: 0.5, GUIDED: 0.02}
"""Estimated cases share their sections. Guided ones show where the errors are, but they crowd into a few corners."""
DOUBTING = 1.5
"""So many safe cases are added within any conditions, which keeps a few lucky ones from making a statement."""
PRICE = 0.005
"""What one more condition must add to a statement's score, which is at most 1."""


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


def meets(statement: Statement, traits: Any) -> Any:
    """`traits` are of one case, or of many."""
    return np.all([condition.holds(traits) for condition in statement], axis=0)


def in_words(statement: Statement, units: UnitSystem) -> str:
    # A limit can be rounded up to the greatest end moment ratio that there is, and then it says nothing.
    statement = tuple(one for one in statement if one != ("beta", False, 1)) or statement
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


def best_statement(
    traits: pd.DataFrame, unsafe: np.ndarray, stages: pd.Series, units: UnitSystem, first: Statement = ()
) -> Statement:
    """Of the branches of a random forest, the one that best parts the unsafe cases from the rest. It may be empty.

    Cases of the stage WITHIN were drawn to meet the `first` statement. They add to what is known of its columns, but
    not to how common those are.
    """
    within, evidence = (stages == WITHIN).to_numpy(), stages.replace(WITHIN, ESTIMATED).map(WEIGHTS).to_numpy()
    weight, crowded = evidence.copy(), meets(first, traits) & (stages != GUIDED).to_numpy()
    if within.any():
        weight[crowded] *= (evidence[crowded & ~within].sum() + 0.5) / evidence[crowded].sum()
    traits = varied(traits)
    if min(unsafe.sum(), (~unsafe).sum()) < LEAST_CASES or traits.empty:
        return ()
    forest = RandomForestClassifier(TREES, max_depth=MOST_CONDITIONS, max_features=0.5, random_state=0)
    forest.fit(traits.to_numpy(), unsafe, np.sqrt(evidence))
    values, order = {name: traits[name].to_numpy() for name in traits}, list(TRAITS)

    def score(statement: Statement) -> float:
        inside = meets(statement, values)
        if inside.all() or not (found := weight[inside & unsafe].sum() / weight[unsafe].sum()):
            return 0.0
        sure = weight[inside & unsafe].sum() / weight[inside].sum() / (1 + DOUBTING / evidence[inside].sum())
        # The F-measure of the two.
        return float((1 + CERTAINTY) / (1 / sure + CERTAINTY / found) - PRICE * len(statement))

    branches = (branch for tree in forest.estimators_ for branch in _branches(tree.tree_, list(traits), units))
    statements = sorted(
        {tuple(sorted(one, key=lambda c: (order.index(c.trait), not c.above))) for one in (*branches, first) if one}
    )
    best = max(statements, key=score, default=())
    return best if best and score(best) > 0 else ()
