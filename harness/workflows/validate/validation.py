"""Analysing the specimens in tables of laboratory tests."""

import warnings
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import pandas as pd

from sidesway.cases.entries.plausibility import NO_TENSION
from sidesway.cases.specimens.concrete import CUBE_FACTOR, CubeFactor, checked_factor
from sidesway.cases.specimens.database import Reader
from sidesway.cases.specimens.layout import Answers
from sidesway.design.engine.catalogue import METHODS
from sidesway.design.engine.method_file import Methods, resolve_methods
from sidesway.design.engine.titles import titles
from sidesway.models.errors import InputError, InputWarning, look_up
from sidesway.models.laws import MODELS
from sidesway.reports import validation_report
from sidesway.reports.style import new_axes
from sidesway.reports.terminal import printable
from sidesway.runner.batch import Execution, run_batch
from sidesway.runner.store import open_store
from sidesway.workflows.validate.predictions import as_task, prediction, specimen_table
from sidesway.workflows.validate.statistics import statistics


@dataclass(frozen=True, eq=False)
class Validation:
    """`specimens` has a row for every row of the files, in kip and inch. `statistics` is of test over predicted."""

    folder: Path
    specimens: pd.DataFrame
    statistics: pd.DataFrame
    columns: tuple[str, ...] = ()
    """For each table, how its columns were understood and which were not used."""
    methods: tuple[str, ...] = ()
    """The design methods that were asked for by name, whose statistics are printed beside the model's."""
    titles: Mapping[str, str] = field(default_factory=dict, repr=False)

    def _summary(self, style: str) -> str:
        methods = {name: self.titles.get(name, name) for name in self.methods}
        return validation_report.summary(self.specimens, self.statistics, methods, style)

    def plot(self, ax: Any = None, against: str = "slenderness") -> Any:
        """Test over inelastic strength against slenderness, wall_slenderness, fc or e_over_depth."""
        validation_report.draw_ratios(ax := ax or new_axes(), self.specimens, against, by="family")
        return ax

    def __str__(self) -> str:
        summary = self._summary("text")
        return printable("\n".join([*self.columns, "", summary]))

    def _repr_html_(self) -> str:
        return self._summary("html")


def _sources(files: Any) -> list[Any]:
    """Each path once, and each DataFrame."""
    one = isinstance(files, str | Path) or hasattr(files, "columns") or isinstance(files, Mapping)
    sources: dict[object, Any] = {}
    for source in files if isinstance(files, Iterable) and not one else [files]:
        if isinstance(source, str | Path):
            sources[Path(source).resolve()] = Path(source)
        elif hasattr(source, "columns"):
            sources[id(source)] = source
        else:
            raise InputError(f"files: must be paths of tables or DataFrames, not {type(source).__name__}")
    if not sources:
        raise InputError("no file was given")
    return list(sources.values())


def _read(sources: Sequence[Any], reader: Reader) -> None:
    problems: list[str] = []
    for source in sources:
        try:
            reader.read(source)
        except InputError as error:
            problems += error.problems
    # A mistyped heading comes first, since it is often the cause of the other faults.
    if problems := [*(reader.asked.unused(reader.headings) if reader.headings else ()), *problems]:
        raise InputError(*problems)


def validate(
    files: str | Path | pd.DataFrame | Sequence[str | Path | pd.DataFrame],
    *,
    methods: Methods = (),
    out: str | Path | None = None,
    cube_factor: CubeFactor = CUBE_FACTOR,
    model: str = "benchmark",
    units: str | None = None,
    column: Answers = (),
    solver: str = "adaptive",
    jobs: int | None = None,
    scheduler: str | None = None,
    progress: bool = False,
) -> Validation:
    """Write specimens.csv, statistics.csv and report.html to `out`, by default results/validation.

    `files` are paths or DataFrames. f'c is `cube_factor` times a cube strength, or follows EN 1992's classes with
    "en1992". `units` is for headings without one, and `column` maps fields to headings that are not recognised.
    By default every built-in method predicts too, at nominal strength.
    """
    execution = Execution(solver, jobs, scheduler, progress=progress)
    chosen = resolve_methods(methods or [method for method in METHODS.values() if method.strength == "nominal"])
    if factored := [method.name for method in chosen if method.strength != "nominal"]:
        raise InputError(f"method: tests are compared with nominal strength, not with {', '.join(factored)}")
    sources = _sources(files)
    look_up("model", model, dict.fromkeys(MODELS))
    _read(sources, reader := Reader(checked_factor(cube_factor), units, column))
    specimens = [replace(one, section=one.section and replace(one.section, model=model)) for one in reader.specimens]
    if model == "benchmark" and any(one.section and one.section.ft for one in specimens):
        warnings.warn(f"ft: {NO_TENSION}", InputWarning, stacklevel=2)
    folder = (
        Path("results", "validation" if model == "benchmark" else f"validation-{model}") if out is None else Path(out)
    )
    readable = [position for position, specimen in enumerate(specimens) if specimen.section]
    file_names = ", ".join(source.name if isinstance(source, Path) else "DataFrame" for source in sources)
    inputs = {"files": file_names, "cube_factor": reader.cube_factor, "model": model}
    run = run_batch("validation", [as_task(specimens[i], solver) for i in readable], inputs, folder, execution)
    with open_store(folder) as store:
        points = {i: prediction(specimens[i], found) for i, found in zip(readable, store.points(run.keys), strict=True)}
    table = specimen_table(specimens, points, chosen, margins=bool(methods))
    names = titles(chosen)
    judged = tuple(names)
    result = Validation(
        folder, table, statistics(table, judged), tuple(reader.accounts), judged if methods else (), names
    )
    validation_report.write(
        folder, result.specimens, result.statistics, result.columns, names, {**inputs, **run.provenance}
    )
    return result
