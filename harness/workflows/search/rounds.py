"""The course of a search: rounds of the even sample, and rounds of cases that the results so far have chosen.

The order of the cases does not depend on the budget, which only says where to stop. So a larger budget continues a
search, and ends just where a search with that budget from the start would.
"""

import itertools
from collections import Counter
from collections.abc import Callable, Generator, Iterator, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import numpy as np

from sidesway.design.engine.evaluation import Design
from sidesway.design.engine.method import Method
from sidesway.inelastic.curve import interaction_curve
from sidesway.inelastic.points import POINTS
from sidesway.models.frames import Case
from sidesway.models.units import Array
from sidesway.results.binning import RANGES
from sidesway.results.tables import GUIDED, SAMPLE, LimitPoints, Tables
from sidesway.runner.batch import Bench
from sidesway.runner.tasks import Task
from sidesway.workflows.search.drawing import Drawn, Refused, Region
from sidesway.workflows.search.guide import Guide, repaired
from sidesway.workflows.search.sample import MOST_TRIES, even_points

FIRST_STAGES = (120, 400, 1200)
"""The cases at the end of each stage. Each later stage ends at three times as many as the one before it."""
SAMPLE_SHARE = 1 / 3
"""A stage first brings the sample up to this share of its cases."""
LEAST_ROUND, LEAST_EACH, ROUNDS_IN_A_STAGE = 12, 5, 48
MOST_PROPOSALS = 4
"""For each case that is wanted."""
REPEATED = "the same column as an earlier draw"


@dataclass
class Step:
    """One case of a search."""

    region: int
    point: list[float]
    refused: dict[str, int] | None
    """In the sample, the draws before it that gave no column, by their reason. None for a guided case."""
    barred: list[list[float]]
    """The points that the optimiser wanted for a guided case, but that had no column, or only a known one."""
    drawn: Drawn
    errors: Array = field(default_factory=lambda: np.full(len(RANGES), np.nan))
    """By how much the method is unsafe in each range of load, once that is known."""

    @property
    def stage(self) -> str:
        return GUIDED if self.refused is None else SAMPLE

    @property
    def error(self) -> float:
        return float(np.fmax.reduce(self.errors))


def curve_task(case: Case, solver: str, function: Callable[..., Any] = interaction_curve) -> Task:
    return Task(f"{case.section.id}:{case.frame.id}", function, (case, solver), POINTS)


def stored_tables(bench: Bench, cases: Sequence[Case], solver: str) -> Tables:
    keys = bench.keys(curve_task(case, solver) for case in cases)
    return Tables(cases, LimitPoints.from_rows(bench.store.limit_points(POINTS, keys), keys))


def _stage_end(done: int) -> int:
    ends = itertools.chain(FIRST_STAGES, (FIRST_STAGES[-1] * 3**power for power in itertools.count(1)))
    return next(end for end in ends if end > done)


class Course:
    def __init__(self, regions: Sequence[Region], method: Method, seed: int) -> None:
        self.regions, self.method, self.seed = regions, method, seed
        self.rounds: list[list[Step]] = []
        self._seen: set[Case] = set()
        self._used_up: set[int] = set()
        """The regions whose sample finds no new column."""

    @property
    def steps(self) -> list[Step]:
        return list(itertools.chain.from_iterable(self.rounds))

    def trail(self) -> list[Any]:
        """All that `retrace` needs, as plain data."""
        return [[[step.region, step.point, step.refused, step.barred] for step in steps] for steps in self.rounds]

    def retrace(self, trail: list[Any]) -> None:
        """Draw the cases of an earlier run of this same search, which spares choosing them again."""
        try:
            for steps in trail:
                self.rounds.append([])
                for region, point, refused, barred in steps:
                    self._take(
                        Step(region, point, refused, barred, self._draw(region, np.array(point), refused is None))
                    )
        except (Refused, IndexError, ValueError):
            # Another release drew these, by other rules.
            self.rounds, self._seen = [], set()

    def _draw(self, region: int, point: Array, guided: bool) -> Drawn:
        return self.regions[region].draw(point, f"{len(self._seen) + 1:04}", stretch=guided)

    def _take(self, step: Step) -> None:
        self._seen.add(step.drawn.column)
        self.rounds[-1].append(step)

    def _sampled(self, region: int, earlier: list[Step]) -> Iterator[None]:
        """Adds a case of the sample to the round at each turn."""
        draws = sum(
            1 + sum(step.refused.values()) for step in earlier if step.region == region and step.refused is not None
        )
        refused = Counter[str]()
        for point in even_points(self.regions[region], [self.seed, 0, region], draws):
            try:
                if (drawn := self._draw(region, point, guided=False)).column in self._seen:
                    raise Refused(REPEATED)
            except Refused as refusal:
                refused[str(refusal)] += 1
                if refused[REPEATED] >= MOST_TRIES or refused.total() >= 8 * MOST_TRIES:
                    self._used_up.add(region)
                    return
            else:
                self._take(Step(region, point.tolist(), dict(refused), [], drawn))
                refused = Counter()
                yield

    def _legal(self, region: int, group: str, point: Array) -> Drawn | None:
        try:
            drawn = self._draw(region, point, guided=True)
        except Refused:
            return None
        return drawn if drawn.group == group else None

    def _guided(self, region: int, group: str, earlier: list[Step], count: int) -> Iterator[None]:
        """Adds a guided case to the round at each turn."""
        own = [step for step in earlier if (step.region, step.drawn.group) == (region, group)]
        if not (known := [step for step in own if not np.isnan(step.error)]):
            return
        # A failed analysis is no place to look again.
        barred = [point for step in own for point in step.barred + [step.point] * bool(np.isnan(step.error))]
        guide = Guide(
            self.regions[region],
            np.array([step.point for step in known]),
            np.array([step.errors for step in known]),
            np.reshape(barred, (-1, self.regions[region].size)),
            np.random.default_rng([self.seed, 1, region, len(earlier), *group.encode()]),
        )
        legal, barred, taken = partial(self._legal, region, group), [], 0
        for wanted, start, axes in itertools.islice(guide.proposals(count), MOST_PROPOSALS * count):
            point, drawn = (wanted, drawn) if (drawn := legal(wanted)) else repaired(wanted, start, axes, legal)
            is_new = drawn is not None and drawn.column not in self._seen
            barred += [wanted.tolist()] * (point is not wanted or not is_new)
            if drawn and is_new:
                self._take(Step(region, point.tolist(), None, barred, drawn))
                barred, taken = [], taken + 1
                yield
                if taken == count:
                    return

    def _targets(self, earlier: list[Step]) -> list[tuple[int, str]]:
        """Each region is searched for its commonest group, and each other group where it is commonest."""
        counts = Counter((step.region, step.drawn.group) for step in earlier if step.stage == SAMPLE)
        targets: list[tuple[int, str]] = []
        for which in (0, 1):
            for pair, _ in counts.most_common():
                targets += [pair] * all(pair[which] != other[which] for other in targets)
        return sorted(targets)

    def extend(self) -> bool:
        """Draw the next round. False if the space has no column left."""
        earlier = self.steps
        end, open_regions = _stage_end(len(earlier)), set(range(len(self.regions))) - self._used_up
        lacking = round(SAMPLE_SHARE * end) - sum(step.stage == SAMPLE for step in earlier)
        self.rounds.append([])
        if lacking <= 0 or not open_regions:
            targets = self._targets(earlier)
            each = max(LEAST_EACH, max(LEAST_ROUND, end // ROUNDS_IN_A_STAGE) // len(targets))
            # No headline rests on a group whose rules are unsettled, so the others get most of its turns.
            unsettled = {step.drawn.group for step in earlier if step.drawn.unsettled}
            sources = [self._guided(at, group, earlier, each // (1 + (group in unsettled))) for at, group in targets]
            _in_turn(sources, min(each * len(targets), end - len(earlier)))
        if not self.rounds[-1]:
            # The regions with the fewest cases go first, so that all have an equal part in the sample.
            taken = Counter(step.region for step in earlier if step.stage == SAMPLE)
            sources = [
                self._sampled(region, earlier) for region in sorted(open_regions, key=lambda at: (taken[at], at))
            ]
            _in_turn(
                sources, min(lacking if lacking > 0 else LEAST_ROUND, max(4 * LEAST_ROUND, end // ROUNDS_IN_A_STAGE))
            )
        return bool(self.rounds[-1]) or bool(self.rounds.pop())

    def analysed(
        self, bench: Bench, budget: int, solver: str, record: Callable[[list[Step]], object]
    ) -> Generator[None, None, None]:
        """Yields once for each case that had no stored result at the start. `record` gets the cases so far."""
        done, retraced = 0, len(self.rounds)
        for number in itertools.count():
            if done >= budget or (number == len(self.rounds) and not self.extend()):
                return
            steps = self.rounds[number][: budget - done]
            cases, done = [step.drawn.case for step in steps], done + len(steps)
            if waiting := bench.waiting([curve_task(case, solver) for case in cases]):
                record(self.steps[:budget])
            yield from (None for _ in range((len(cases) - len(waiting)) * (number >= retraced)))
            yield from (None for _ in bench.analysed(waiting))
            tables = stored_tables(bench, cases, solver)
            summary = tables.inelastic().summary(Design(tables.columns, self.method))
            for step, eps in zip(steps, np.column_stack([summary[f"eps_{name}"] for name in RANGES]), strict=True):
                step.errors = -eps


def _in_turn(sources: list[Iterator[None]], count: int) -> None:
    """Take one from each source in turn, until there are `count` or all have run dry."""
    while sources and count > 0:
        source = sources.pop(0)
        for _ in itertools.islice(source, 1):
            sources, count = [*sources, source], count - 1
