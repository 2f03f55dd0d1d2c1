"""A few conditions with round limits, which part the unsafe cases from the rest."""

import itertools
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from sklearn.ensemble import RandomForestClassifier

from sidesway.models.units import UnitSystem
from sidesway.workflows.search.traits import PINNED, TRAITS, varied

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
