"""Checking a schedule of columns."""

import logging
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from sidesway.cases.schedule.loads import SIGNS
from sidesway.cases.schedule.schedule import Schedule, read_schedule
from sidesway.design.engine.method import Method
from sidesway.design.engine.method_file import Methods
from sidesway.models.errors import InputError, look_up
from sidesway.models.laws import MODELS
from sidesway.models.units import Array
from sidesway.reports import check_sheets, check_tables
from sidesway.reports.files import file_stem
from sidesway.reports.meanwhile import meanwhile
from sidesway.workflows.check import by_code
from sidesway.workflows.check.doubts import with_doubts
from sidesway.workflows.check.sheets import assumed_for, write_sheets
from sidesway.workflows.check.table import check_table

LOADS = "The loads are factored, and the moments are first-order: the check magnifies them, and adds the imperfections."


@dataclass(frozen=True, eq=False)
class Check:
    """`table` is check.csv: a row for each row of the schedule and each method, in the schedule's units."""

    folder: Path
    table: pd.DataFrame
    assumptions: tuple[str, ...]
    sheets: dict[str, Path]
    """The calculation sheet of each column, by its id."""

    @property
    def passes(self) -> bool:
        """Whether every row is within its code's scope and passes it, and the model carries it if it was analysed."""
        return bool(self.table.status.isin(check_tables.PASSING).all())

    def __str__(self) -> str:
        return check_tables.summary(self.table, self.assumptions, "text")

    def _repr_html_(self) -> str:
        return check_tables.summary(self.table, self.assumptions, "html")


def _read(source: Any, methods: Methods, model: str, strong_axis: str | None) -> tuple[Schedule, list[Method]]:
    """Or one error that lists the faults of both."""
    look_up("model", model, dict.fromkeys(MODELS))
    problems: list[str] = []
    try:
        chosen = by_code.chosen_methods(methods)
    except InputError as error:
        problems += error.problems
    try:
        schedule = read_schedule(source, model, strong_axis)
    except InputError as error:
        problems += error.problems
    if problems:
        raise InputError(*problems)
    return schedule, chosen


def _folder(source: Any, out: str | Path | None) -> Path:
    is_file = isinstance(source, str | Path)
    name = f"check-{file_stem(Path(source).stem)}" if is_file else "check"
    folder = Path("results", name) if out is None else Path(out)
    if is_file and any((path := folder / own).exists() and path.samefile(source) for own in check_tables.FILES):
        raise InputError(f"{source}: the results would replace this schedule; write them to another folder")
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder}: cannot be used as a results folder: it is a file")
    return folder


def _set_aside(folder: Path) -> list[str]:
    """Rename what an earlier check wrote, which would otherwise pass for the result of a schedule that was refused."""
    if not check_tables.is_in(folder):
        return []
    earlier = [path for name in check_tables.FILES if (path := folder / name).exists()]
    for path in (*earlier, *check_sheets.written_in(folder / "sheets")):
        if not path.stem.endswith(check_tables.OUTDATED):
            path.replace(path.with_stem(path.stem + check_tables.OUTDATED))
    return [f"{folder}: its results are those of an earlier check, so their names now have {check_tables.OUTDATED}"]


def _of_the_model(model: str) -> str:
    return (
        f"The true strength is that of a fibre model with the `{model}` materials at their nominal strengths, without "
        "any safety factor. All loads grow in proportion. Unless the schedule gives them, it has a bow of L/1000 and, "
        "in a sway frame, a lean of L/500."
    )


def check(
    schedule: str | Path | pd.DataFrame,
    *,
    methods: Methods = (),
    out: str | Path | None = None,
    code_only: bool = False,
    model: str = "benchmark",
    ignore_scope: bool = False,
    strong_axis: str | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    timeout: float | None = None,
    progress: bool = False,
) -> Check:
    """Write check.csv, check.xlsx and a calculation sheet for each column to `out`, by default results/check-NAME.

    `schedule` is a table with a row for each column and load combination. Every method is taken at design strength;
    by default it is the code in force that the headings and the section's type point to. True strengths that the
    folder already holds are reused, and `code_only` leaves them out. `ignore_scope` gives a utilisation outside a
    code's scope too. `strong_axis` is the letter by which the headings name the strong axis: x, y or z.
    """
    folder = _folder(schedule, out)
    try:
        read, chosen = _read(schedule, methods, model, strong_axis)
        pairs, general = [(row, method) for row in read.rows for method in chosen], [LOADS, SIGNS, *read.reading]
        if not chosen:
            pairs, why = by_code.code_in_force(read)
            general.append(why)
        judged = by_code.judged(with_doubts(pairs, read.place), ignore_scope)
    except InputError as error:
        raise InputError(*error.problems, *_set_aside(folder)) from None

    def written(table: pd.DataFrame, curves: dict[int, Array], *more: str) -> Check:
        assumptions = (read.account, *general, *more, *assumed_for(judged))
        folder.mkdir(parents=True, exist_ok=True)
        with meanwhile(lambda: check_tables.write(folder, table, assumptions)):
            sheets = write_sheets(folder / "sheets", read, judged, table, curves, [*general, *more])
        return Check(folder, table, assumptions, sheets)

    if code_only:
        return written(check_table(judged, read.units), {})
    # Loading the runner's libraries would add a tenth to a check by the code alone.
    from sidesway.workflows.check.by_model import true_strengths

    options = {"jobs": jobs, "scheduler": scheduler, "timeout": timeout, "progress": progress}
    with true_strengths(folder, {"schedule": read.place, "model": model}, **options) as truth:
        # So an interruption leaves this schedule's check by the code, and not an earlier schedule's results.
        failing = (written(check_table(judged, read.units), {}).table.status == check_tables.FAILS).sum()
        if progress:
            logging.getLogger("sidesway").warning(f"Rows that fail the code: {failing:,} of {len(judged):,}.")
        table = check_table(
            judged, read.units, truth.of([row for row, _ in pairs]), by_code.nominal_utilisations(pairs)
        )
        drawn = [at for at in check_tables.governing_lines(table) if not judged[at].row.not_modelled]
        curves = dict(zip(drawn, truth.curves([judged[at].row for at in drawn]), strict=True))
        return written(table, curves, _of_the_model(model))
