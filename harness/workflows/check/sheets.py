"""Gathering what each column's calculation sheet shows."""

import math
from collections import Counter
from collections.abc import Sequence
from pathlib import Path

import pandas as pd

from sidesway.cases.reading.problems import some_of
from sidesway.cases.schedule.schedule import Row, Schedule
from sidesway.design.workings.calculation import working_of
from sidesway.models.units import Array
from sidesway.reports import check_sheets, check_tables
from sidesway.workflows.check import by_code
from sidesway.workflows.check.by_code import Judged


def assumed_for(rows: Sequence[Row]) -> list[str]:
    """Each assumption once, with its rows unless it holds for all."""
    counts = Counter(text for row in rows for text in row.assumed)
    return [
        text
        if count == len(rows)
        else f"{text} ({some_of('row', [one.number for one in rows if text in one.assumed])})"
        for text, count in counts.items()
    ]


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
            description=method.description.removesuffix("; at available strength"),
            case=row.case,
            written=row.written,
            lines=[lines[other] | {"ends": both} for other, both in zip(own, ends, strict=True)],
            governing=own.index(at),
            steps=work.steps if work else [],
            curves={"diagram": work.diagram, "permitted": work.permitted} if work else {},
            assumptions=[*assumed_for([judged[other].row for other in own]), *working_of(method).remarks],
        )
        part.curves.update({"true": curves[at]} if at in curves else {})
        by_id.setdefault(row.id, []).append(part)
    return check_sheets.write(folder, by_id, schedule.units, Path(schedule.place).name, general)
