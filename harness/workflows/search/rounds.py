"""The course of a search: rounds of the even sample, and rounds of cases that the results so far have chosen.

The order of the cases does not depend on the budget, which only says where to stop. So a larger budget continues a
search, and ends just where a search with that budget from the start would.
"""

import contextlib
import itertools
from collections import Counter
from collections.abc import Callable, Generator, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cache
from typing import Any

import numpy as np

from sidesway.inelastic.curve import interaction_curve
from sidesway.inelastic.points import POINTS
from sidesway.models.frames import Case
from sidesway.models.units import Array
from sidesway.results.binning import RANGES
from sidesway.results.tables import GUIDED, SAMPLE, LimitPoints, Tables
from sidesway.runner.batch import Bench
from sidesway.runner.tasks import Task
from sidesway.workflows.search.drawing import Drawn, Refused, Region
from sidesway.workflows.search.guide import Guide
from sidesway.workflows.search.measures import Measure
from sidesway.workflows.search.sample import MOST_TRIES, even_points

FIRST_STAGES = (120, 400, 1200)
"""The cases at the end of each stage. Each later stage ends at three times as many as the one before it."""
SAMPLE_SHARE = 1 / 3
"""A stage first brings the sample up to this share of its cases."""
LEAST_ROUND, LEAST_EACH, GROWTH = 12, 4, 0.09
"""A guided round adds this share to the cases so far. They are analysed side by side, but their number must not follow
that of the workers, as the result would."""
SAMPLE_ROUND = 48
SAME_ERROR = 1e-4
"""A retraced case whose error has moved by more than this is no longer judged by the rule that guided its search."""
REPEATED = "the same column as an earlier draw"


@dataclass
class Step:
    """One case of a search."""

    region: int
    drawn: Drawn
    refused: dict[str, int] | None = None
    """In the sample, the draws before it that gave no column, by their reason. None for a guided case."""
    leads: list[list[float]] = field(default_factory=list)
    """The points from which its group's next guided round goes on. Only the group's latest case has them."""
    errors: Array = field(default_factory=lambda: np.full(len(RANGES), np.nan))
    """By the search's measure, in each range of load, once that is known."""

    @property
    def stage(self) -> str:
        return GUIDED if self.refused is None else SAMPLE

    @property
    def error(self) -> float:
        return float(np.fmax.reduce(self.errors))


def curve_task(case: Case, solver: str, function: Callable[..., Any] | None = None) -> Task:
    return Task(f"{case.section.id}:{case.frame.id}", function or interaction_curve, (case, solver), POINTS)


def stored_tables(bench: Bench, cases: Sequence[Case], solver: str) -> Tables:
    keys = bench.keys(curve_task(case, solver) for case in cases)
    return Tables(cases, LimitPoints.from_rows(bench.store.limit_points(POINTS, keys), keys))


def _stage_end(done: int) -> int:
    ends = itertools.chain(FIRST_STAGES, (FIRST_STAGES[-1] * 3**power for power in itertools.count(1)))
    return next(end for end in ends if end > done)


def _in_turn(sources: list[Iterator[Step]]) -> Iterator[Step]:
    while sources:
        if step := next(source := sources.pop(0), None):
            sources.append(source)
            yield step


class Course:
    def __init__(self, regions: Sequence[Region], measure: Measure, seed: int, sample_only: bool = False) -> None:
        self.regions, self.measure, self.seed, self.sample_only = regions, measure, seed, sample_only
        self.rounds: list[list[Step]] = []
        self._seen: set[Case] = set()
        self._recorded: list[float] = []
        """The errors that the retraced cases had in the earlier run."""
        self._used_up: set[int] = set()
        """The regions whose sample finds no new column."""
        self.guide = cache(lambda region, group: Guide(regions[region], group, measure))

    @property
    def steps(self) -> list[Step]:
        return list(itertools.chain.from_iterable(self.rounds))

    def trail(self) -> list[Any]:
        """All that `retrace` needs, as plain data."""
        return [[[s.region, s.drawn.point.tolist(), s.refused, s.leads] for s in steps] for steps in self.rounds]

    def errors(self) -> list[float | None]:
        return [None if np.isnan(step.error) else round(step.error, 6) for step in self.steps]

    def retrace(self, trail: list[Any], errors: Sequence[float | None] = ()) -> None:
        """Draw the cases of an earlier run of this same search, which spares choosing them again."""
        self._recorded = [np.nan if error is None else error for error in errors]
        try:
            for steps in trail:
                self.rounds.append([])
                for region, point, refused, leads in steps:
                    drawn = self._draw(region, np.array(point), guided=refused is None)
                    self.rounds[-1].append(Step(region, replace(drawn, point=np.array(point)), refused, leads))
                    self._seen.add(drawn.column)
        except (Refused, IndexError, ValueError):
            # Another release drew these, by other rules.
            self._forget()

    def _forget(self) -> None:
        self.rounds, self._seen, self._recorded = [], set(), []

    def _draw(self, region: int, point: Array, guided: bool) -> Drawn:
        return self.regions[region].draw(point, f"{len(self._seen) + 1:04}", stretch=guided)

    def _sampled(self, region: int, earlier: list[Step]) -> Iterator[Step]:
        own = [step.refused for step in earlier if step.region == region and step.refused is not None]
        refused = Counter[str]()
        for point in even_points(self.regions[region], [self.seed, 0, region], sum(1 + sum(r.values()) for r in own)):
            try:
                if (drawn := self._draw(region, point, guided=False)).column in self._seen:
                    raise Refused(REPEATED)
            except Refused as refusal:
                refused[str(refusal)] += 1
                if refused[REPEATED] >= MOST_TRIES or refused.total() >= 8 * MOST_TRIES:
                    self._used_up.add(region)
                    return
            else:
                yield Step(region, drawn, dict(refused))
                refused = Counter()

    def _guided(self, region: int, group: str, earlier: list[Step], count: int) -> Iterator[Step]:
        own = [step for step in earlier if (step.region, step.drawn.group) == (region, group)]
        known, errors = np.array([step.drawn.point for step in own]), np.array([step.error for step in own])
        leads = np.reshape([point for step in own for point in step.leads], (-1, self.regions[region].size))
        random = np.random.default_rng([self.seed, 1, region, len(earlier), *group.encode()])

        def draw(point: Array) -> Drawn | None:
            try:
                drawn = self._draw(region, point, guided=True)
            except Refused:
                return None
            return drawn if drawn.group == group else None

        for drawn, further in self.guide(region, group).columns(known, errors, leads, count, random, draw, self._seen):
            for step in own:
                step.leads = []
            own = [Step(region, drawn, leads=further.tolist())]
            yield own[0]

    def _guided_round(self, earlier: list[Step], room: int) -> Iterator[Step]:
        """Each region is searched for its commonest group, and each other group where it is commonest."""
        counts = Counter((step.region, step.drawn.group) for step in earlier if step.stage == SAMPLE)
        targets: list[tuple[int, str]] = []
        for which in (0, 1):
            for pair, _ in counts.most_common():
                targets += [pair] * all(pair[which] != other[which] for other in targets)
        size = max(GROWTH * len(earlier), LEAST_ROUND, LEAST_EACH * len(targets))
        ends = np.linspace(0, room / max(round(room / size), 1), len(targets) + 1)
        # One group after another, so that the workers have the cases of one while those of the next are chosen.
        for (region, group), count in zip(sorted(targets), np.diff(ends.round()).astype(int).tolist(), strict=True):
            yield from self._guided(region, group, earlier, count) if count else ()

    def _sample_round(self, earlier: list[Step]) -> Iterator[Step]:
        """The regions with the fewest cases go first, so that all have an equal part in the sample."""
        taken = Counter(step.region for step in earlier if step.stage == SAMPLE)
        regions = sorted(set(range(len(self.regions))) - self._used_up, key=lambda at: (taken[at], at))
        return _in_turn([self._sampled(region, earlier) for region in regions])

    def _next_round(self) -> Iterator[Step]:
        """Where one kind of round finds no new column, the other is tried."""
        earlier = self.steps
        end = _stage_end(len(earlier))
        lacking = round((1 if self.sample_only else SAMPLE_SHARE) * end) - sum(step.stage == SAMPLE for step in earlier)
        size = min(lacking, max(round(GROWTH * len(earlier)), SAMPLE_ROUND)) if lacking > 0 else LEAST_ROUND
        sample = itertools.islice(self._sample_round(earlier), size)
        guided = self._guided_round(earlier, end - len(earlier)) if earlier and not self.sample_only else ()
        for kind in (sample, guided) if lacking > 0 else (guided, sample):
            for step in kind:
                self._seen.add(step.drawn.column)
                yield step
            if len(self._seen) > len(earlier):
                return

    def _judge(self, bench: Bench, steps: list[Step], solver: str) -> None:
        tables = stored_tables(bench, [step.drawn.case for step in steps], solver)
        for step, errors in zip(steps, self.measure.analysed(tables), strict=True):
            step.errors = errors

    def _new_round(self, bench: Bench, room: int, solver: str) -> Generator[object, None, list[Step]]:
        """The workers start on it while the rest is being chosen. It is chosen whole, even without room for all."""
        steps: list[Step] = []

        def tasks() -> Iterator[Task]:
            for step in self._next_round():
                steps.append(step)
                if len(steps) <= room and bench.lacks(task := curve_task(step.drawn.case, solver)):
                    yield task

        analysed = 0
        with contextlib.closing(bench.analysed(tasks())) as outcomes:
            for outcome in outcomes:
                analysed += 1
                yield outcome
        yield from steps[analysed:room]
        return steps

    def analysed(
        self, bench: Bench, budget: int, solver: str, record: Callable[[], object]
    ) -> Generator[object, None, None]:
        """Yields once for each case, but for those that were retraced and are stored. `record` follows each round."""
        yield from bench.analysed(bench.waiting([curve_task(step.drawn.case, solver) for step in self.steps[:budget]]))
        room = budget
        for number in itertools.count():
            if is_new := number == len(self.rounds):
                if not (steps := (yield from self._new_round(bench, room, solver))):
                    return
                self.rounds.append(steps)
            self._judge(bench, self.rounds[number][:room], solver)
            if is_new:
                record()
            elif any(abs(step.error - was) > SAME_ERROR for step, was in zip(self.steps, self._recorded, strict=False)):
                # A design code's own module has been edited, so the guided cases were chosen for another rule.
                self._forget()
                yield from self.analysed(bench, budget, solver, record)
                return
            if (room := room - len(self.rounds[number])) <= 0:
                return
