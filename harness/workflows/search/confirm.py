"""The worst case of each group, analysed again more finely, under each material model, and past its first peaks."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd

from sidesway.cases.entries.frames import MOST_ELEMENTS, MOST_STRIPS
from sidesway.design.engine.evaluation import Design
from sidesway.inelastic.later_peaks import later_peaks
from sidesway.models.frames import Case
from sidesway.models.laws import MODELS
from sidesway.results.binning import RANGES, range_of_least
from sidesway.results.comparator import least_of_rays
from sidesway.results.later import CLEARLY_HIGHER, eps_from_later_peaks
from sidesway.results.reliability.elasticities import FOLDER, Elasticities
from sidesway.runner.batch import Bench, Execution, work_through
from sidesway.runner.tasks import Task
from sidesway.workflows.search.measures import LowIndex, Measure
from sidesway.workflows.search.rounds import Step, curve_task, stored_tables

SOLVER = "fine"
TIE = 0.001
"""Of the cases this near the worst, the shortest is taken. The size of a column often has no bearing on its error."""
SLACK, MOST_TRIED = 0.01, 3
"""The next case is tried too, if the finer analysis leaves the worst this far below it."""


def finer(case: Case) -> Case:
    frame = case.frame
    elements, strips = min(2 * frame.elements, MOST_ELEMENTS), min(2 * frame.strips, MOST_STRIPS)
    return Case(case.section, replace(frame, elements=elements, strips=strips))


def _under(case: Case, model: str) -> Case:
    return Case(replace(case.section, model=model), case.frame)


def _ranked(steps: Iterable[Step]) -> list[Step]:
    judged = sorted((step for step in steps if not np.isnan(step.error)), key=lambda step: -step.error)
    if not judged:
        return []
    shortest = min((step for step in judged if step.error >= judged[0].error - TIE), key=lambda step: step.drawn.case.L)
    # The others that are tied with it mostly differ only in size, and would be confirmed or fail just as it is.
    behind = [step for step in judged if step.error < judged[0].error - TIE]
    return [shortest, *(behind or [step for step in judged if step is not shortest])][:MOST_TRIED]


def _by_group(steps: Sequence[Step]) -> dict[str, list[Step]]:
    groups = sorted({step.drawn.group for step in steps})
    return {group: _ranked(step for step in steps if step.drawn.group == group) for group in groups}


@dataclass
class Confirmation:
    bench: Bench
    measure: Measure
    solver: str
    """The search's own. Paths are followed past their peaks with that, which takes a fifth of the time."""
    progress: bool
    _asked: set[str] = field(default_factory=set)

    def _new(self, tasks: Sequence[Task]) -> list[Task]:
        """A fine analysis that has just failed is too slow to try again."""
        waiting = self.bench.waiting(tasks)
        new = {key: task for key, task in zip(self.bench.keys(waiting), waiting, strict=True) if key not in self._asked}
        self._asked.update(new)
        return list(new.values())

    def _analyse(self, tasks: Sequence[Task]) -> None:
        if waiting := self._new(tasks):
            work_through(self.bench.analysed(waiting, SOLVER), len(waiting), 0, self.progress, "Confirming")

    def _errors(self, case: Case, solver: str = SOLVER) -> pd.Series:
        tables = stored_tables(self.bench, [case], solver)
        errors = tables.errors([Design(tables.columns, self.measure.method)])
        return errors.assign(note=tables.cases.note, range=range_of_least(errors)).iloc[0]

    def _confirmed(self, step: Step) -> float:
        """Lowest of all where the analysis failed."""
        errors = self.measure.analysed(stored_tables(self.bench, [finer(step.drawn.case)], SOLVER))
        return float(np.nan_to_num(np.fmax.reduce(errors[0]), nan=-np.inf))

    def _tried(self, ranked: dict[str, list[Step]]) -> dict[str, list[Step]]:
        tried: dict[str, list[Step]] = {group: [] for group in ranked}
        for rank in range(MOST_TRIED):
            rivals = {
                group: steps[rank]
                for group, steps in ranked.items()
                if steps[rank:] and all(self._confirmed(one) < steps[rank].error - SLACK for one in tried[group])
            }
            self._analyse([curve_task(finer(step.drawn.case), SOLVER) for step in rivals.values()])
            for group, step in rivals.items():
                tried[group].append(step)
        return tried

    def _later(self, case: Case) -> tuple[float, bool]:
        """The least ε from the highest peak on each path, and whether the paths that govern were followed whole."""
        keys = self.bench.keys(curve_task(case, self.solver, function) for function in (None, later_peaks))
        tables = stored_tables(self.bench, [case], self.solver)
        eps = tables.eps(Design(tables.columns, self.measure.method))[0]
        return eps_from_later_peaks(eps, *self.bench.store.points(keys))

    def _row(self, step: Step, tried: list[Step]) -> dict[str, Any]:
        case = finer(step.drawn.case)
        errors, (later, followed) = self._errors(case), self._later(step.drawn.case)
        searched = self._errors(step.drawn.case, self.solver).eps_min
        by_model = {model: self._errors(_under(case, model)) for model in MODELS}
        notes = [f"{one.status} under {model}: {one.note}" for model, one in by_model.items() if one.status != "ok"]
        for other in (other for other in tried if other is not step):
            name, found = (
                f"{other.drawn.case.section.id}, at {self.measure.in_words(other.error)},",
                self._errors(finer(other.drawn.case)),
            )
            if found.status == "failed":
                notes.append(f"{name} failed in the finer analysis: {found.note}")
            elif other.error > step.error:
                notes.append(f"{name} came to {self.measure.in_words(self._confirmed(other))} in the finer analysis")
        return {
            **{"family": step.drawn.group, "section": case.section.id, "frame": case.frame.id},
            **{"eps_min": errors.eps_min, "eps_searched": searched},
            **{f"eps_{model}": one.eps_min for model, one in by_model.items()},
            **{"eps_later_peaks": later, "first_peak": bool((1 - searched) / (1 - later) > 1 + CLEARLY_HIGHER)},
            "peaks_followed": followed,
            **{name: errors[name] for name in ("range", "lambda_oe", "rho_s", "unsettled", "status")},
            "note": "; ".join(notes),
        }

    def _tasks(self, chosen: Sequence[Step]) -> list[Task]:
        cases = [finer(step.drawn.case) for step in chosen]
        tasks = [curve_task(one, SOLVER) for case in cases for one in (case, *(_under(case, m) for m in MODELS))]
        return tasks + [curve_task(step.drawn.case, self.solver, later_peaks) for step in chosen]

    def likely_tasks(self, steps: Sequence[Step]) -> list[Task]:
        """All that `worst` needs if each group's first case holds up. They can be run beside other work."""
        return self._new(self._tasks([ranked[0] for ranked in _by_group(steps).values() if ranked]))

    def worst(self, steps: Sequence[Step]) -> tuple[pd.DataFrame, list[Step]]:
        """A row for each group that has a judged case, and the step that each row is of."""
        tried = [ones for ones in self._tried(_by_group(steps)).values() if ones]
        chosen = [max(ones, key=self._confirmed) for ones in tried]
        self._analyse(self._tasks(chosen))
        rows = [self._row(step, ones) for step, ones in zip(chosen, tried, strict=True)]
        return pd.DataFrame(rows, columns=None if rows else ["family", "section", "frame", "eps_min"]), chosen

    def indices(
        self, measure: LowIndex, worst: pd.DataFrame, chosen: Sequence[Step], execution: Execution
    ) -> pd.DataFrame:
        """`worst` with each column's β, from its finer analysis and from one more analysis for each variable."""
        cases = [step.drawn.case for step in chosen]
        searched, fine = (
            stored_tables(self.bench, cases, self.solver),
            stored_tables(self.bench, [*map(finer, cases)], SOLVER),
        )
        slopes = Elasticities.of(searched, np.ones(len(cases), bool), self.bench.folder / FOLDER, execution)
        design = Design(fine.columns, measure.designed)
        betas = np.where(slopes.known[:, None], measure.indices(design, fine.inelastic(), slopes.by_variable), np.nan)
        failures = np.where(slopes.known, "", "an analysis for its β failed, with " + slopes.note)
        return worst.assign(
            beta_least=np.fmin.reduce(betas, axis=1),
            beta_range=np.array(RANGES)[np.nan_to_num(betas, nan=np.inf).argmin(axis=1)],
            margin_least=least_of_rays(fine.inelastic().margins(design)),
            note=["; ".join(filter(None, notes)) for notes in zip(worst.note, failures, strict=True)],
        )
