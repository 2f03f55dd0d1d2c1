"""How long a schedule takes, and whether its analyses hold up, on random columns with ten load combinations each.

Every column has a section of its own, and they are of every type that a code in force covers. A quarter have a brace
at midheight about the weak axis, and a quarter sway about one axis or both. Two thirds of the rows bend about both
axes. `hard` draws from far wider ranges of section, length, restraint and load, with either model and some creep.

Usage: python benchmarks/schedule.py DIR [COLUMNS [hard]]
"""

import math
import random
import shutil
import sqlite3
import subprocess
import sys
import time
import warnings
from contextlib import closing
from datetime import datetime
from pathlib import Path
from typing import Any

import pandas as pd
from drawn import between, drawn

from sidesway.cases.schedule.schedule import read_schedule
from sidesway.cases.suite import read_suite
from sidesway.inelastic.ray import along_ray, share_of_strength, simplest
from sidesway.models.errors import InputWarning
from sidesway.models.laws import MODELS
from sidesway.runner.batch import Execution, run_batch
from sidesway.runner.store import open_store
from sidesway.runner.tasks import Task

COMBINATIONS = 10
SHAPES = ["W10X49", "W12X65", "W12X96", "W14X90", "W14X132"]
Entry = dict[str, Any]


def _usual_section(draw: random.Random, kind: str) -> Entry:
    size, fc = round(draw.uniform(10, 20), 1), draw.choice([4, 5, 6])
    bars = {
        "bars": draw.choice([8, 12]),
        "bar_size": "#8",
        "Fyr": 60,
        "cover": 1.5,
        "tie_size": "#4",
        "tie_spacing": 10,
    }
    finish = {"finish": draw.choice(["cold-formed", "hot-finished"]), "Fy": 50, "fc": fc}
    return {"type": kind} | {
        "ccft": {"D": size, "t": round(size / draw.uniform(25, 50), 3)} | finish,
        "rcft": {"H": size, "B": round(size * draw.choice([1, 0.7]), 1), "t": round(size / 30, 3)} | finish,
        "src": {"shape": draw.choice(SHAPES), "Fy": 50, "fc": fc, "H": size / 2 + 19, "B": size / 2 + 19} | bars,
        "rc": {"H": size + 6, "B": size + draw.choice([4, 6]), "fc": fc} | bars,
        "steel": {"shape": draw.choice(SHAPES), "Fy": round(draw.uniform(36, 50), 1)},
    }[kind]


def _usual_frame(draw: random.Random) -> Entry:
    length, kind = round(draw.uniform(130, 200)), draw.randrange(8)
    restraints = {"G_top": round(draw.uniform(1, 4), 1), "G_bottom": 1, "gamma": 1}
    if kind < 2:
        return {"length_strong": 1.5 * length, "length_weak": 0.75 * length}
    frames = {2: ("sway", "braced"), 3: ("sway", "sway")}.get(kind, ("braced", "braced"))
    lengths = {"length_strong": length, "length_weak": length}
    return lengths | {"frame_strong": frames[0], "frame_weak": frames[1]} | (restraints if "sway" in frames else {})


def _hard_frame(draw: random.Random, size: float) -> Entry:
    frame: Entry = {"sustained": between(draw, 0.2, 1), "creep": between(draw, 0.5, 3)} if draw.random() < 0.1 else {}
    length = size * between(draw, 4, 40)
    for axis in ("strong", "weak"):
        frame[f"length_{axis}"] = round(max(length / draw.choice([1, 1, 2, between(draw, 1, 4)]), 2 * size), 1)
        frame[f"frame_{axis}"] = draw.choice(["braced", "braced", "sway"])
        if frame[f"frame_{axis}"] == "sway":
            ends = draw.sample([0, math.inf, between(draw, 0.2, 10), between(draw, 0.2, 10)], 2)
            frame |= {f"G_top_{axis}": ends[0], f"G_bottom_{axis}": ends[1], f"gamma_{axis}": draw.choice([0, 2])}
    return frame


def _loads(draw: random.Random, frame: Entry, section: Any, hard: bool) -> Entry:
    P = section.Pno * draw.uniform(0.1, 0.45) * (not hard or draw.random() > 0.1)
    loads: Entry = {"Pu [kip]": round(P, 1)}
    for axis, size in (("strong", section.depth), ("weak", section.geometry.width)):
        M = section.Pno * size * (between(draw, 1e-4, 1) if hard else draw.uniform(0.002, 0.045))
        M *= draw.random() < (0.7 if hard or axis == "weak" else 0.95)
        if frame.get(f"frame_{axis}") == "sway":
            loads[f"M_{axis} [kip-in]"] = round(M, 1)
        else:
            ends = draw.sample([M, M * draw.choice([0, 1, -1, draw.uniform(-1, 1), draw.uniform(-1, 1)])], 2)
            loads |= {
                f"M_{axis}_{end} [kip-in]": round(value, 1) for end, value in zip(("top", "bottom"), ends, strict=True)
            }
    return loads


def schedule(count: int, hard: bool = False, first: int = 0, combinations: int = COMBINATIONS) -> pd.DataFrame:
    rows = []
    for number in range(first, first + count):
        draw = random.Random(number)
        entry = (
            drawn(9 * number)[0] if hard else _usual_section(draw, ("ccft", "rcft", "src", "rc", "steel")[number % 5])
        )
        entry = {name: value for name, value in entry.items() if name != "axis"} | {"id": f"C{number}"}
        if hard and entry["type"] in ("ccft", "chs", "rcft", "rhs") and entry.get("corners") != "square":
            entry["finish"] = draw.choice(["cold-formed", "hot-finished"])
        (section,) = read_suite({"units": "us", "sections": [entry]}).sections.values()
        frame = _hard_frame(draw, section.largest_dimension) if hard else _usual_frame(draw)
        rows += [{"units": "us"} | entry | frame | _loads(draw, frame, section, hard) for _ in range(combinations)]
    return pd.DataFrame(rows)


def _timed(*arguments: object) -> float:
    start = time.perf_counter()
    done = subprocess.run(
        [sys.executable, "-m", "sidesway", "check", *map(str, arguments)], capture_output=True, text=True
    )
    assert done.returncode in (0, 1) and "Traceback" not in done.stderr, done.stderr
    return time.perf_counter() - start


def _seconds_for_first(count: int, folder: Path) -> float:
    """From the start of the analyses. The rest of the stored results are the sheets' curves."""
    with closing(sqlite3.connect(folder / "results.sqlite")) as db:
        (start,) = db.execute("SELECT min(started) FROM runs").fetchone()
        *_, (end,) = db.execute("SELECT finished FROM results ORDER BY rowid LIMIT ?", (count,))
    return (datetime.fromisoformat(end) - datetime.fromisoformat(start)).total_seconds()


def _against_finer_steps(file: Path, model: str, table: pd.DataFrame, folder: Path) -> None:
    """On the first row of every other column."""
    rows = read_schedule(file, model).rows
    chosen = [at for at in table.drop_duplicates("id").index[::2] if rows[at].P or rows[at].M1]
    tasks = [
        Task(rows[at].id, along_ray, (simplest(rows[at].case, rows[at].e), rows[at].e, "fine"), 1) for at in chosen
    ]
    run = run_batch("check", tasks, {}, folder, Execution("fine"))
    with open_store(folder) as store:
        points = [found[0] for found in store.points(run.keys)]
    fine = [
        share_of_strength(point, rows[at].P, rows[at].M1, rows[at].case.depth)
        for at, point in zip(chosen, points, strict=True)
    ]
    gaps = (table.utilisation_inelastic[chosen] / fine - 1).abs()
    spread = f"a median of {gaps.median():.2%}, and at most {gaps.max():.2%}"
    print(f"  Against five times finer steps, {gaps.count()} rows differ by {spread}")


def main(folder: Path, count: int = 100, hard: bool = False) -> None:
    warnings.simplefilter("ignore", InputWarning)
    folder.mkdir(parents=True, exist_ok=True)
    for at, model in enumerate(MODELS if hard else MODELS[:1]):
        file, out = folder / f"{model}.csv", folder / model
        schedule(count, hard, at * count, 2 if hard else COMBINATIONS).to_csv(file, index=False)
        shutil.rmtree(out, ignore_errors=True)
        code, whole, again = (_timed(file, "--model", model, "--out", out, *more) for more in (["--code-only"], [], []))
        table = pd.read_csv(out / "check.csv").fillna({"notes": ""})
        print(f"{model}: {len(table):,} rows; {table.status.value_counts().to_dict()}")
        times = f"all of it {whole:.0f} s ({whole / code:.0f} times that), and a repeat {again:.1f} s"
        print(f"  The code alone took {code:.1f} s, {times}")
        print(f"  The rows' own analyses took {_seconds_for_first(len(table), out):.0f} s of that")
        for row in table[table.notes.str.contains("the analysis")].itertuples():
            print(f"  {row.id}, row {row.row}: {row.notes}")
        _against_finer_steps(file, model, table, out / "fine")


if __name__ == "__main__":
    main(Path(sys.argv[1]), *map(int, sys.argv[2:3]), hard=sys.argv[3:] == ["hard"])
