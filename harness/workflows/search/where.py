"""Where each group is unsafe: its statement, checked on columns that are drawn afresh."""

import itertools
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from sidesway.cases.spaces.dials import Range
from sidesway.cases.spaces.ranges import PROPORTIONS
from sidesway.design.engine.evaluation import Design
from sidesway.design.mechanics.columns import Columns
from sidesway.models.frames import Case
from sidesway.models.units import Array, UnitSystem
from sidesway.results.binning import ACCEPTED, share_interval
from sidesway.results.tables import SAMPLE
from sidesway.runner.batch import Bench, work_through
from sidesway.runner.tasks import Task
from sidesway.workflows.search.drawing import Drawn, Region, slenderness_rates
from sidesway.workflows.search.rounds import Course, Step, curve_task, stored_tables
from sidesway.workflows.search.sample import even_points
from sidesway.workflows.search.statements import ESTIMATED, WITHIN, Statement, best_statement, in_words, meets
from sidesway.workflows.search.traits import PINNED, SWAY, TRAITS, traits_of

CHECKS, LEAST_CHECKS, BUDGET_FOR_A_CHECK = 20, 6, 60
"""So many fresh columns meet the conditions, and half as many do not. A small search gets fewer."""
BUILDS_FOR_A_CHECK, DRAWS_FOR_A_CHECK, BATCH = 40, 1000, 24
MOST_SECTIONS, FRAMES, KINDS_OF_FRAME = 80, 12, 256
"""In each step of the estimates. Each section is estimated in so many frames, out of so many."""
ROUGHLY, MARGIN = 1.4, 1.3
"""A trait may differ from its drawn proportion by the first factor, or by the second beyond the most that is seen."""
COLUMNS = [
    *("family", "conditions", "checked", "unsafe", "share_low", "share_high"),
    *("others_checked", "others_unsafe", "worst_of_others", "failed"),
]


class Candidate(NamedTuple):
    number: int
    """The number of the draw that gave its section."""
    region: int
    point: Array
    traits: dict[str, float]


def _drawn_trait(region: Region, point: Array, trait: str) -> float | None:
    """None where only the built column can tell."""
    if trait in ("beta", "gamma", "G") and (trait == "beta") == (region.frames[region.frame_of(point)].type == "sway"):
        return {"beta": SWAY, "gamma": 0.0, "G": PINNED}[trait]
    if trait == "G":
        return min([PINNED, *(G for end in ("G_top", "G_bottom") if (G := region.drawn_value(point, end)) is not None)])
    varies = any(
        isinstance(table.fields.get(trait), Range) for table in (region.section, region.frames[region.frame_of(point)])
    )
    return region.drawn_value(point, trait) if varies else None


def _may_meet(statement: Statement, region: Region, point: Array, roughly: float) -> bool:
    """From the values that were drawn, which spares building most of the columns that are not wanted."""
    for one in statement:
        slack, value = roughly if one.trait in PROPORTIONS else 1, _drawn_trait(region, point, one.trait)
        if value is not None and not one.holds({one.trait: value * (slack if one.above else 1 / slack)}):
            return False
    return True


class Conditions:
    """Finds each group's statement, and checks it.

    The sample has few unsafe cases, and the guided ones are all far from where the unsafe ones end. So the statement is
    fitted to estimates too: first of the sample's sections in other frames, and then of new sections that meet the
    conditions so far. It is checked by analyses alone.
    """

    def __init__(self, bench: Bench, course: Course, steps: Sequence[Step], solver: str, units: UnitSystem) -> None:
        self.bench, self.course, self.steps, self.solver, self.units = bench, course, steps, solver, units
        self._count = min(max(len(steps) // BUDGET_FOR_A_CHECK, LEAST_CHECKS), CHECKS)

    def _traits(self, cases: Sequence[Case]) -> pd.DataFrame:
        return traits_of(Design(Columns(cases), self.course.measure.method))

    def _own(self, group: str) -> dict[int, list[Step]]:
        """Its judged cases, by their region."""
        own = [step for step in self.steps if step.drawn.group == group and not np.isnan(step.error)]
        return {at: [step for step in own if step.region == at] for at in sorted({step.region for step in own})}

    def _slack(self, group: str) -> float:
        """A proportion is rounded to stock sizes, and a method's λoe is not the space's."""
        cases = [step.drawn.case for steps in self._own(group).values() for step in steps]
        ratios = self._traits(cases).lambda_oe / np.multiply(slenderness_rates(cases), [case.L for case in cases])
        return max(ROUGHLY, MARGIN * ratios.max(), MARGIN / ratios.min())

    def _paces(self, group: str) -> dict[int, float]:
        """Of drawing from each region. Each then gives as many legal columns, as it does in the sample."""
        draws = {}
        for at in self._own(group):
            sample = [step.refused for step in self.steps if step.region == at and step.refused is not None]
            draws[at] = 1 + sum(sum(refused.values()) for refused in sample) / len(sample)
        return {at: count / max(draws.values()) for at, count in draws.items()}

    def _points(self, group: str, at: int, purpose: str) -> Iterator[Array]:
        return even_points(self.course.regions[at], [self.course.seed, 2, at, *(purpose + group).encode()])

    def _frames(self, group: str, at: int) -> Iterator[Array]:
        return itertools.cycle(itertools.islice(self._points(group, at, "frames"), KINDS_OF_FRAME))

    def _in_frames(self, at: int, point: Array, others: Iterator[Array], count: int) -> list[Array]:
        """The point, and its section in the frames of others."""
        of_section = np.arange(len(point)) < self.course.regions[at].frame_axis
        return [point, *(np.where(of_section, point, other) for other in itertools.islice(others, count - 1))]

    def _legal(self, group: str, at: int, draws: Sequence[tuple[int, Array]]) -> list[Candidate]:
        points = np.array([point for _, point in draws])
        if not (draws and (cases := self.course.guide(at, group).sketches.cases(points, stretch=False))):
            return []
        traits = self._traits(list(cases.values())).to_dict("records")
        return [Candidate(draws[row][0], at, points[row], own) for row, own in zip(cases, traits, strict=True)]

    def _drawn(self, group: str, statement: Statement, purpose: str, frames: int) -> Iterator[Candidate]:
        """An even sample of its own, of the columns that meet the statement."""
        streams = {at: (self._points(group, at, purpose), self._frames(group, at)) for at in self._own(group)}
        numbers = iter(range(1, DRAWS_FOR_A_CHECK * self._count // frames))
        builds, paces, slack = BUILDS_FOR_A_CHECK * self._count / frames**0.5, self._paces(group), self._slack(group)
        while builds > 0:
            draws, taken = {at: list[tuple[int, Array]]() for at in streams}, set[tuple[int, int]]()
            for number in numbers:
                for at in (at for at, pace in paces.items() if int(number * pace) > int((number - 1) * pace)):
                    points, others = streams[at]
                    for point in self._in_frames(at, next(points), others, frames):
                        if _may_meet(statement, self.course.regions[at], point, slack):
                            draws[at].append((number, point))
                            taken.add((number, at))
                if len(taken) >= BATCH:
                    break
            builds = builds - len(taken) if taken else 0
            legal = sorted(
                (one for at in draws for one in self._legal(group, at, draws[at])), key=lambda one: one.number
            )
            yield from (one for one in legal if meets(statement, one.traits))

    def _estimated(self, group: str, candidates: Sequence[Candidate], stage: str) -> Iterator[pd.DataFrame]:
        for at, steps in self._own(group).items():
            if own := [one for one in candidates if one.region == at]:
                known, errors = np.array([step.drawn.point for step in steps]), np.array([step.error for step in steps])
                expected = self.course.guide(at, group).expected(known, errors, np.array([one.point for one in own]))
                yield pd.DataFrame([one.traits for one in own]).assign(error=expected, stage=stage).dropna()

    def _analysed(self, group: str) -> pd.DataFrame:
        """The traits of each of its cases, with its `error` and its `stage`."""
        steps = list(itertools.chain(*self._own(group).values()))
        traits = self._traits([step.drawn.case for step in steps])
        return traits.assign(error=[step.error for step in steps], stage=[step.stage for step in steps])

    def _statement(self, group: str) -> Statement:
        def fitted(first: Statement = ()) -> Statement:
            known = pd.concat(evidence)
            return best_statement(
                known[list(TRAITS)], (known.error > ACCEPTED).to_numpy(), known.stage, self.units, first
            )

        evidence = [self._analysed(group)]
        for at, steps in self._own(group).items():
            others, sample = self._frames(group, at), [s.drawn.point for s in steps if s.stage == SAMPLE]
            draws = [
                (0, one) for point in sample[:MOST_SECTIONS] for one in self._in_frames(at, point, others, FRAMES)[1:]
            ]
            evidence += self._estimated(group, self._legal(group, at, draws), ESTIMATED)
        if not (first := fitted()):
            return ()
        by_section = itertools.groupby(self._drawn(group, first, "trial", FRAMES), lambda one: one[:2])
        more = [one for _, own in itertools.islice(by_section, 3 * self._count) for one in own]
        evidence += self._estimated(group, more, WITHIN)
        return fitted(first)

    def _fresh(self, group: str, statement: Statement) -> Iterator[tuple[bool, Drawn]]:
        """Some that meet the statement, and half as many that do not."""
        used = {step.drawn.column for step in self.steps}

        def new(candidates: Iterable[Candidate], label: str) -> Iterator[Drawn]:
            for number, one in enumerate(candidates, start=1):
                drawn = self.course.regions[one.region].draw(one.point, f"{label}-{group}-{number:02}")
                if drawn.column not in used:
                    used.add(drawn.column)
                    yield drawn

        inside = new(self._drawn(group, statement, "check", 1), "check")
        others = new((one for one in self._drawn(group, (), "other", 1) if not meets(statement, one.traits)), "other")
        yield from ((True, drawn) for drawn in itertools.islice(inside, self._count))
        yield from ((False, drawn) for drawn in itertools.islice(others, self._count // 2))

    def _row(self, group: str, statement: Statement, fresh: pd.DataFrame) -> tuple[Any, ...]:
        within, others = (fresh.error[part].dropna() for part in (fresh.inside, ~fresh.inside))
        unsafe, known = int((within > ACCEPTED).sum()), self._analysed(group)
        return (
            *(group, in_words(statement, self.units), len(within), unsafe, *share_interval(unsafe, len(within))),
            *(len(others), int((others > ACCEPTED).sum())),
            100 * max([*known.error[~meets(statement, known)], *others], default=np.nan),
            int(fresh.error.isna().sum()),
        )

    def checked(self, progress: bool, beside: Sequence[Task], solver: str) -> tuple[pd.DataFrame, list[Drawn]]:
        """A row of COLUMNS for each group that has a statement, in percent; and the columns that checked them.

        The workers are given the tasks `beside`, of the slower `solver`, while the statements are being found.
        """
        groups = sorted({step.drawn.group for step in self.steps if not np.isnan(step.error)})
        statements, rows = dict[str, Statement](), []

        def tasks() -> Iterator[Task]:
            yield from beside
            for group in groups:
                if statement := self._statement(group):
                    statements[group] = statement
                    for inside, drawn in self._fresh(group, statement):
                        rows.append((group, inside, drawn))
                        yield from filter(self.bench.lacks, [curve_task(drawn.case, self.solver)])

        total = len(beside) + (self._count + self._count // 2) * len(groups)
        work_through(self.bench.analysed(tasks(), solver), total, 0, progress, "Confirming, and finding the conditions")
        fresh = pd.DataFrame(rows, columns=["group", "inside", "drawn"]).astype({"inside": bool}).assign(error=np.nan)
        if rows:
            tables = stored_tables(self.bench, [drawn.case for drawn in fresh.drawn], self.solver)
            fresh["error"] = np.fmax.reduce(self.course.measure.analysed(tables), axis=1)
        table = [self._row(group, statement, fresh[fresh.group == group]) for group, statement in statements.items()]
        return pd.DataFrame(table, columns=COLUMNS), fresh.drawn.tolist()
