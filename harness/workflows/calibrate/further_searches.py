"""Searching a fitted rule for columns that are worse than any that it was fitted to."""

from dataclasses import dataclass, replace
from pathlib import Path

from threadpoolctl import threadpool_limits

from sidesway.cases.spaces.space import Space
from sidesway.models.frames import Case
from sidesway.models.units import UNIT_SYSTEMS
from sidesway.results.tables import GUIDED, Tables
from sidesway.runner.batch import Execution, open_bench, work_through
from sidesway.workflows.search.measures import Measure
from sidesway.workflows.search.rounds import Course, stored_tables
from sidesway.workflows.search.sample import usable_regions
from sidesway.workflows.search.search import describing_faults
from sidesway.workflows.search.suite_files import write_suite

FOLDER = "searches"
"""Within a results folder. It holds their analyses, and a folder with a suite file for each search."""
FIRST_SEED = 1001
"""Clear of the seeds that users give to searches of their own, so that those stay fresh."""


@dataclass(frozen=True)
class FurtherSearches:
    rounds: int
    space: Space
    model: str
    budget: int
    folder: Path
    execution: Execution

    def cases(self, measure: Measure, number: int) -> Tables:
        """All that search `number` analyses. Their ids end in that number."""
        solver, doing = self.execution.solver, f"Search {number} of at most {self.rounds}"
        with (
            threadpool_limits(1),
            describing_faults(UNIT_SYSTEMS[self.space.units]),
            open_bench(self.folder / FOLDER, self.execution) as bench,
        ):
            course = Course(usable_regions(self.space, measure.method, self.model), measure, FIRST_SEED + number)
            analyses = course.analysed(bench, self.budget, solver, record=lambda: None)
            work_through(analyses, self.budget, 0, self.execution.progress, doing)
            drawn = [step.drawn for step in course.steps[: self.budget]]
            (own := bench.folder / str(number)).mkdir(exist_ok=True)
            write_suite(own, GUIDED, drawn, self.space, measure.method)
            cases = [one.case for one in drawn]
            renamed = [
                Case(replace(case.section, id=f"{case.section.id}-search{number}"), case.frame) for case in cases
            ]
            return stored_tables(bench, renamed, solver)
