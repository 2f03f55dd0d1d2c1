"""A fit: its answer, how that does on sections that it has not seen, and the trade between safety and strength."""

import itertools
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd

from sidesway.design.engine.catalogue import IN_FORCE, METHODS
from sidesway.design.engine.evaluation import Design
from sidesway.design.engine.method import Method
from sidesway.models.units import Array
from sidesway.reports.wording import cases_in_words
from sidesway.workflows.calibrate.coefficients import unknowns
from sidesway.workflows.calibrate.further_searches import FurtherSearches
from sidesway.workflows.calibrate.objectives import NOT_JUDGED, ByIndex, Goal, Judged, Objective
from sidesway.workflows.calibrate.search import Search

FOLDS = 4
USUAL_HOLDOUT = 30.0
FRONT_ROUNDS = 3
NEAR = 0.12
"""The first reach of a search that starts from the answer to a like problem."""
CUSHION = 0.6
"""In points, or 0.02 of β. A fit after a search stays this far inside the worst that it may have, since the next search
would otherwise always find a column that is a hair worse than the known ones."""


def _split(cases: pd.DataFrame, holdout: float) -> set[str]:
    """Whole sections, drawn from each family in proportion and the same on every call. Each family keeps one."""
    random = np.random.default_rng(0)
    held: list[str] = []
    for _, sections in cases.groupby("family").section.unique().items():
        held += list(random.permutation(sections)[: min(round(holdout / 100 * len(sections)), len(sections) - 1)])
    if holdout and not held:
        sections = cases.section.unique()
        held = list(random.permutation(sections)[: min(1, len(sections) - 1)])
    return set(map(str, held))


@dataclass
class Fit:
    """`x` is the answer so far, as places between the coefficients' bounds, and `answer` is how it does."""

    search: Search
    goal: Goal
    x: Array
    answer: Judged
    say: Callable[[str], object]
    """It is told of each stage as that begins."""
    searches: list[dict[str, Any]] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)
    cushion: float = 0.0

    @classmethod
    def of(cls, search: Search, goal: Goal, say: Callable[[str], object]) -> "Fit":
        names = ", ".join(one.name for one in search.unknowns)
        say(f"Fitting {names} to {cases_in_words(len(search.cases.tables.ids))}")
        x = search.descend(goal, search.start)[0]
        say("Rounding the coefficients")
        fit = cls(search, goal, *search.settle(goal, x), say)
        fit.verify()
        safe = fit.cautious
        if not fit.feasible and safe is not None and not goal.excess(search.cases.judge(search.method(safe))):
            fit.x, fit.answer = search.retreat(goal, fit.x, safe)
        return fit

    @property
    def feasible(self) -> bool:
        return not self.goal.excess(self.answer)

    @property
    def method(self) -> Method:
        return self.search.method(self.x)

    @property
    def cautious(self) -> Array | None:
        """The place that permits least. Nothing is known of which way a named coefficient is cautious."""
        bounds = [one.cautious for one in self.search.unknowns if one.cautious is not None]
        return self.search.place(bounds) if len(bounds) == len(self.search.unknowns) else None

    def _take(self, cases: Objective) -> None:
        self.search = Search(cases, self.search.base, self.search.unknowns)

    def _refit(self, afresh: bool = False) -> None:
        """New cases can leave the last answer in a poor hollow, so `afresh` tries the starting values too."""
        self.say("Fitting again, with the new analyses")
        self._take(self.search.cases)
        search, aim = self.search, replace(self.goal, worst=self.goal.worst - self.cushion)
        places = [search.descend(aim, x, reach=NEAR)[0] for x in (self.x, *[search.start] * afresh)]
        tried = [search.settle(aim, x) for x in places]
        self.x, self.answer = min(tried, key=lambda one: (self.goal.excess(one[1]), one[1].mean_waste))

    def verify(self) -> None:
        """Until the cases that decide the worst are known from analyses alone."""
        while self.search.cases.verify(self.method):
            self._refit()

    def other_aims(self) -> Iterator[tuple[str, Array, Judged]]:
        """Short searches outwards from the answer, for safer goals and for bolder ones."""
        sides, number = list(self.search.cases.other_aims(self.goal)), itertools.count(1)
        for aims in sides:
            at = self.x
            for name, aim in aims.items():
                self.say(f"The front: fit {next(number)} of {sum(map(len, sides))}")
                at = self.search.descend(aim, at, FRONT_ROUNDS, reach=NEAR)[0]
                if judged := self.search.judged(at, self.search.cases, rough=False):
                    yield name, at, judged

    def take_best(self, others: Sequence[tuple[str, Array, Judged]]) -> None:
        """The search is local, so one that aimed elsewhere may have found a better answer to the goal itself."""
        tried = [(self.x, self.answer), *((at, judged) for _, at, judged in others)]
        self.x, self.answer = min(tried, key=lambda one: (self.goal.excess(one[1]), one[1].mean_waste))
        self.verify()

    def hold_against(self, further: FurtherSearches) -> None:
        """Search the rule, add what is found, and fit again, until a search finds nothing beyond the goal."""
        for number in range(1, further.rounds + 1):
            found, known = further.cases(self.search.cases.measure(self.method), number), self.answer.unsafe.max()
            if failed := int(found.inelastic().failed.sum()):
                self.doubts.append(f"In search {number}, {cases_in_words(failed)} failed in the analysis.")
            cases, new = self.search.cases.joined(found), slice(len(self.answer.waste), None)
            while cases.verify(self.method):
                pass
            self._take(cases)
            self.answer = cases.judge(self.method)
            worst = self.answer.unsafe[new].max(initial=NOT_JUDGED)
            worse = bool(worst > self.goal.worst)
            figures = {"known": cases.in_own_terms(known), "found": cases.in_own_terms(worst), "worse": worse}
            self.searches.append({"search": number, "cases": len(found.ids), **figures})
            if not worse:
                return
            self.cushion = CUSHION
            self._refit(afresh=True)
            self.verify()
        self.doubts.append(
            f"Search {further.rounds}, the last, still found a worse column. The rule was fitted again, and no search "
            "has tested it since; more `--rounds` would."
        )

    def cross_validated(self, seed: int) -> tuple[pd.DataFrame, set[str]]:
        """The scores, and the coefficients that some fold could not fit.

        Every fold is fitted from the starting values, so that nothing of its own sections reaches it.
        """
        search, random = self.search, np.random.default_rng(seed)
        cases = search.cases.tables.cases
        dealt = [name for names in cases.groupby("family").section.unique() for name in random.permutation(names)]
        if len(dealt) < 2:
            return pd.DataFrame(), set()
        fold, parts = cases.section.map({name: at % FOLDS for at, name in enumerate(dealt)}), []
        idle: set[str] = set()
        for count, number in enumerate(fold.unique(), start=1):
            self.say(f"Cross-validation: fit {count} of {fold.nunique()}")
            seen, unseen = (search.cases.take(list(cases.index[rows])) for rows in (fold != number, fold == number))
            other = Search(seen, search.base, search.unknowns)
            idle.update(other.idle())
            parts.append(unseen.judge(other.method(other.descend(self.goal, other.start)[0], rounded=False)))
        scores = search.cases.scores(Judged(*map(np.concatenate, zip(*parts, strict=True))), self.goal)
        return pd.DataFrame([{"sections": "cross-validated", "method": search.base.name, **scores}]), idle

    def front(self, others: Sequence[tuple[str, Array, Judged]], start: Method) -> pd.DataFrame:
        """A search that ended no safer and no less wasteful than another is not on the front."""
        cases, goal = self.search.cases, self.goal
        kept = {self.search.base.name if self.feasible else "nearest": self.answer}
        for name, _, judged in sorted(others, key=lambda one: (-cases.safety(one[2], goal), one[2].mean_waste)):
            safety, waste = cases.safety(judged, goal), judged.mean_waste
            if not any(cases.safety(one, goal) >= safety and one.mean_waste <= waste for one in kept.values()):
                kept[name] = judged
        rows = [("front", name, judged) for name, judged in kept.items()]
        for method in {method.name: method for method in (start, *(METHODS[name] for name in IN_FORCE))}.values():
            design = Design(cases.tables.columns, method)
            in_scope = design.out_of_scope[:, 0] == ""
            # A load is a ratio to another code's, which means little on a part of the cases.
            if in_scope.any() and (in_scope.all() or not isinstance(cases, ByIndex)):
                rows.append(("method", method.name, cases.take(np.flatnonzero(in_scope).tolist()).judge(method)))
        rows.sort(key=lambda row: (row[0], -np.nan_to_num(cases.safety(row[2], goal), nan=-np.inf)))
        return pd.DataFrame({"kind": kind, "rule": name, **cases.scores(judged, goal)} for kind, name, judged in rows)

    def about_coefficients(self, idle_in_a_fold: set[str]) -> tuple[list[str], list[str]]:
        """Those that ended at a bound; and sentences on them, and on those that the cases say too little about."""
        values, idle = self.search.values(self.x), self.search.idle()
        doubts = [f"No fitted case responds to {name}, so it keeps its starting value." for name in idle]
        doubts += [
            f"Too few sections respond to {name} to cross-validate it, so that score depends on its starting value."
            for name in sorted(idle_in_a_fold - set(idle))
        ]
        if self.feasible and not idle and values == self.search.values(self.search.start):
            doubts.append("The fit found nothing better than the starting values, so the rule is unchanged.")
        # A bound with more decimals than its coefficient is as far as rounding lets that go.
        ends = [self.search.values(np.full(len(values), end)) for end in (0.0, 1.0)]
        at_bounds = [
            name for name in values if self.feasible and name not in idle and any(values[name] == e[name] for e in ends)
        ]
        return at_bounds, doubts + [
            f"{name} ended at its bound of {values[name]:g}, so the best value may lie beyond it." for name in at_bounds
        ]


def fitted_fields(
    every: Objective,
    start: Method,
    names: Sequence[str],
    goal: Goal,
    holdout: float | None,
    seed: int,
    further: FurtherSearches | None,
    say: Callable[[str], object],
) -> tuple[dict[str, Any], pd.DataFrame]:
    """Those of a `Calibration` that the fit gives, and the fitted cases. All are analysed and in the method's scope."""
    if holdout is None:
        holdout = 0 if start.coefficients.keys() & (names or start.coefficients) else USUAL_HOLDOUT
    cases = every.tables.cases
    held = _split(cases.assign(family=cases.family + np.where(every.tables.sampled, "", " guided")), holdout)
    seen, unseen = (list(cases.index[cases.section.isin(held) == is_held]) for is_held in (False, True))
    base, part = start.replace(name="calibrated"), every.take(seen)
    chosen = unknowns(names, start, part.tables.columns, with_factors=isinstance(every, ByIndex))
    if any(one.name == "tau_b" for one in chosen) and (part.tables.columns.Ac == 0).all():
        base = base.replace(steel_tau_b=None)
    fit = Fit.of(Search(part, base, chosen), goal, say)
    fit.take_best(others := list(fit.other_aims()))
    if further and fit.feasible:
        fit.hold_against(further)
        others = list(fit.other_aims())
    sets = {"fitted": fit.search.cases, **({"held out": every.take(unseen)} if unseen else {})}
    safest = fit.x if fit.cautious is None else fit.cautious
    answer = fit.search.method(place := fit.x if fit.feasible else safest)
    label = answer.name if fit.feasible else "nearest" if fit.cautious is None else "most cautious"
    while any(part.verify(answer) for name, part in sets.items() if name != "fitted"):
        pass
    scores = [
        {"sections": name, "method": words, **part.scores(part.judge(rule), goal)}
        for name, part in sets.items()
        for words, rule in ((start.name, start), (label, answer))
    ]
    unsafe = pd.concat(
        part.tables.ids.assign(points=part.judge(fit.search.method(safest)).unsafe) for part in sets.values()
    )
    # Without a most cautious rule, no case can be said to be beyond mending.
    governing = unsafe[(unsafe.points > goal.limit) & (not fit.feasible or fit.cautious is not None)]
    governing = governing.sort_values("points", ascending=False, kind="stable", ignore_index=True)
    cross_validation, idle_in_a_fold = fit.cross_validated(seed) if fit.feasible else (pd.DataFrame(), set())
    at_bounds, doubts = fit.about_coefficients(idle_in_a_fold)
    if no_index := int((unsafe.points <= NOT_JUDGED).sum()):
        doubts.append(f"{cases_in_words(no_index)} found by a search had no β, because an analysis failed.")
    return {
        "feasible": fit.feasible,
        "method": answer,
        "coefficients": fit.search.values(place),
        "held_out": tuple(sorted(held)),
        "scores": pd.DataFrame(scores),
        "governing": governing.assign(**{every.measured: every.in_own_terms(governing.pop("points"))}),
        "cross_validation": cross_validation,
        "front": fit.front(others, start),
        "at_bounds": tuple(at_bounds),
        "doubts": (*doubts, *fit.doubts),
        "searches": pd.DataFrame(fit.searches),
    }, fit.search.cases.tables.cases
