"""Gathering what each column's calculation sheet shows."""

import math
from collections.abc import Sequence
from pathlib import Path

import pandas as pd

from sidesway.cases.reading.problems import some_of
from sidesway.cases.schedule.frames import LATERAL_LOAD
from sidesway.cases.schedule.schedule import Schedule
from sidesway.design.engine.titles import title
from sidesway.design.workings.calculation import working_of
from sidesway.models.units import Array
from sidesway.reports import check_sheets, check_tables
from sidesway.workflows.check import by_code
from sidesway.workflows.check.by_code import Judged


def assumed_for(judged: Sequence[Judged]) -> list[str]:
    """Each assumption that bears on these methods once, with its rows unless it holds for all."""
    rows, numbers = {one.row.number: one.row for one in judged}, dict[str, list[int]]()
    for row in rows.values():
        for text in row.assumed:
            numbers.setdefault(text, []).append(row.number)
    if not any(one.method.notional_load for one in judged):
        numbers.pop(LATERAL_LOAD, None)
    return [text if len(own) == len(rows) else f"{text} ({some_of('row', own)})" for text, own in numbers.items()]


def write_sheets(
    folder: Path,
    schedule: Schedule,
    judged: Sequence[Judged],
    table: pd.DataFrame,
    curves: dict[int, Array],
    general: list[str],
) -> dict[str, Path]:
    """`curves` are the true ones, by the position of their row in the table. `general` holds for every row."""
    governing = check_tables.governing_lines(table)
    within = [at for at in governing if not math.isnan(judged[at].utilisation)]
    worked = dict(zip(within, by_code.worked([(judged[at].row, judged[at].method) for at in within]), strict=True))
    lines, by_id = table.to_dict("records"), dict[str, list[check_sheets.Part]]()
    positions = table.groupby(["id", "method"], sort=False).indices
    for at in governing:
        row, method, work = judged[at].row, judged[at].method, worked.get(at)
        own = positions[row.id, method.name].tolist()
        ends = [{axis: moments[:3] for axis, moments in judged[other].row.moments.items()} for other in own]
        part = check_sheets.Part(
            method=method.name,
            title=title(method),
            description=method.description.removesuffix("; at available strength"),
            case=row.case,
            written=row.written,
            lines=[lines[other] | {"ends": both} for other, both in zip(own, ends, strict=True)],
            governing=own.index(at),
            steps=work.steps if work else [],
            curves={"diagram": work.diagram, "permitted": work.permitted} if work else {},
            assumptions=[*assumed_for([judged[other] for other in own]), *working_of(method).remarks],
        )
        part.curves.update({"true": curves[at]} if at in curves else {})
        by_id.setdefault(row.id, []).append(part)
    return check_sheets.write(folder, by_id, schedule.units, Path(schedule.place).name, general)
