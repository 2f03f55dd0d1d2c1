"""The SQLite file of a results folder. docs/reference/results.md describes its format."""

import contextlib
import json
import sqlite3
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

import numpy as np

from sidesway.inelastic.points import SHAPE_COLUMNS, TRACE_COLUMNS, Limit, Point
from sidesway.models.errors import InputError, SideswayError, typed
from sidesway.runner.tasks import Outcome

FILE_NAME = "results.sqlite"
FORMAT_VERSION = 3
"""Format 3 records how many points each result has. Format 2 added points to format 1's nine, in the same tables."""
LOST = "the store has lost this limit point; repeat the run to analyse the case again"
APPLICATION_ID = 0x53575759
_SCHEMA = f"""
BEGIN;
CREATE TABLE runs (
    id INTEGER PRIMARY KEY, kind TEXT NOT NULL, started TEXT NOT NULL,
    inputs TEXT NOT NULL, keys TEXT NOT NULL, provenance TEXT NOT NULL
);
CREATE TABLE results (key TEXT PRIMARY KEY, finished TEXT NOT NULL, seconds REAL NOT NULL, points INTEGER);
CREATE TABLE points (
    key TEXT NOT NULL REFERENCES results, point INTEGER NOT NULL, "limit" TEXT NOT NULL,
    P REAL, M1 REAL, M2 REAL, note TEXT NOT NULL, trace BLOB NOT NULL, shape BLOB NOT NULL,
    PRIMARY KEY (key, point)
);
PRAGMA application_id = {APPLICATION_ID};
PRAGMA user_version = {FORMAT_VERSION};
COMMIT;
"""


@dataclass(frozen=True)
class Run:
    """What was asked for. Its results are those stored under its keys, one key for each case."""

    kind: str
    started: str
    inputs: dict[str, Any]
    keys: list[str]
    provenance: dict[str, Any]


def now() -> str:
    return datetime.now(UTC).isoformat(timespec="seconds")


def _packed(table: np.ndarray) -> bytes:
    return table.astype("<f4").tobytes()


def _unpacked(blob: bytes, columns: tuple[str, ...]) -> np.ndarray:
    return np.frombuffer(blob, "<f4").astype(float).reshape(-1, len(columns))


def _point(limit: Limit, P: Any, M1: Any, M2: Any, trace: bytes, shape: bytes, note: str) -> Point:
    P, M1, M2 = (np.nan if force is None else force for force in (P, M1, M2))
    return Point(limit, P, M1, M2, _unpacked(trace, TRACE_COLUMNS), _unpacked(shape, SHAPE_COLUMNS), note)


class Store:
    def __init__(self, connection: sqlite3.Connection) -> None:
        self._db = connection

    @property
    def _counts_points(self) -> bool:
        return "points" in [name for _, name, *_ in self._db.execute("PRAGMA table_info(results)").fetchall()]

    def begin(self, run: Run, grows: bool = False) -> None:
        """Bring the file to today's format and record a run, unless it only resumes the last one.

        A run that `grows` replaces the last one if it is the same but for having more cases.
        """
        row = (run.kind, json.dumps(run.inputs), json.dumps(run.keys), json.dumps(run.provenance))
        columns = "kind, inputs, keys, provenance"
        if not self._counts_points:
            with self._db:
                self._db.execute("BEGIN")
                self._db.execute("ALTER TABLE results ADD COLUMN points INTEGER")
                # An older release would misread what this one adds to its file, so it must refuse the file.
                self._db.execute(f"PRAGMA user_version = {FORMAT_VERSION}")
        number, *last = self._db.execute(f"SELECT id, {columns} FROM runs ORDER BY id DESC LIMIT 1").fetchone() or (0,)
        if tuple(last) == row:
            return
        with self._db:
            if grows and last and (last[0], last[3]) == (row[0], row[3]) and row[2].startswith(last[2][:-1]):
                self._db.execute("UPDATE runs SET inputs = ?, keys = ? WHERE id = ?", (*row[1:3], number))
            else:
                self._db.execute(f"INSERT INTO runs ({columns}, started) VALUES (?, ?, ?, ?, ?)", (*row, run.started))

    def runs(self, kind: str, most: int = -1) -> list[Run]:
        """The latest first."""
        query = "SELECT started, inputs, keys, provenance FROM runs WHERE kind = ? ORDER BY id DESC LIMIT ?"
        return [
            Run(kind, row[0], *map(json.loads, row[1:])) for row in self._db.execute(query, (kind, most)).fetchall()
        ]

    def keys(self) -> set[str]:
        return {key for (key,) in self._db.execute("SELECT key FROM results").fetchall()}

    def save(self, outcome: Outcome) -> None:
        """All of a case's points or, if the write is cut short, none."""
        rows = [
            (outcome.key, number, p.limit, p.P, p.M1, p.M2, p.note, _packed(p.trace), _packed(p.shape))
            for number, p in enumerate(outcome.points)
        ]
        with self._db:
            result = outcome.key, now(), outcome.seconds, len(rows)
            self._db.execute("INSERT OR REPLACE INTO results VALUES (?, ?, ?, ?)", result)
            self._db.execute("DELETE FROM points WHERE key = ?", (outcome.key,))
            self._db.executemany("INSERT OR REPLACE INTO points VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)", rows)

    def _whole(self, columns: str, least: int, key: str | None = None) -> dict[str, list[tuple[Any, ...] | None]]:
        """These columns of each result's points, or of one's, with None for each point that the store has lost.

        A result of an older format does not say how many points it had. It had at least `least`, without gaps.
        """
        where, arguments = ("", ()) if key is None else ("AND key = ?", (key,))
        count = "points" if self._counts_points else "NULL"
        counts = self._db.execute(f"SELECT key, {count} FROM results WHERE TRUE {where}", arguments).fetchall()
        intact = """("limit" = 'failed' OR P + M1 + M2 IS NOT NULL)"""
        query = f"SELECT key, point, {intact}, {columns} FROM points WHERE TRUE {where}"
        found: dict[str, dict[int, Any]] = {name: dict.fromkeys(range(count or least)) for name, count in counts}
        for name, point, is_intact, *values in self._db.execute(query, arguments).fetchall():
            found.setdefault(name, dict.fromkeys(range(least)))[point] = tuple(values) if is_intact else None
        return {name: [points.get(at) for at in range(max(points) + 1)] for name, points in found.items()}

    def sound_counts(self) -> dict[str, int]:
        """The number of points of each result that has no failed or lost one."""
        results = self._whole('"limit"', 1).items()
        return {key: len(points) for key, points in results if None not in points and ("failed",) not in points}

    def limit_points(self, least: int = 1, keys: Iterable[str | None] = (None,)) -> list[tuple[Any, ...]]:
        """Key, point, limit, P, M1, M2 and note of each point, by default of all. A lost one counts as failed."""
        lost, results = ("failed", None, None, None, LOST), dict[str, Any]()
        for key in keys:
            results |= self._whole('"limit", P, M1, M2, note', least, key)
        return [(key, at, *(point or lost)) for key, points in results.items() for at, point in enumerate(points)]

    def points(self, keys: Iterable[str], least: int = 1) -> Iterator[list[Point]]:
        """For each key, its points with their traces; none if it has no result yet."""
        for key in keys:
            rows = self._whole('"limit", P, M1, M2, trace, shape, note', least, key).get(key, [])
            yield [_point(*row) if row else Point("failed", note=LOST) for row in rows]


def _check_whole(db: sqlite3.Connection, path: Path) -> None:
    """SQLite reads a page that was cut short as zeros, and notices damage only where a query happens to pass."""
    db.execute("BEGIN")
    verdict = db.execute("PRAGMA quick_check(1)").fetchone()[0]
    pages, size = (db.execute(f"PRAGMA {name}").fetchone()[0] for name in ("page_count", "page_size"))
    length = path.stat().st_size
    db.rollback()
    if length < pages * size or (length and not pages):
        raise sqlite3.DatabaseError("it was cut short")
    if verdict != "ok":
        raise sqlite3.DatabaseError(verdict.splitlines()[-1])


def _check_format(db: sqlite3.Connection, path: Path, create: bool) -> None:
    application, version = (db.execute(f"PRAGMA {name}").fetchone()[0] for name in ("application_id", "user_version"))
    if application == 0 and db.execute("SELECT count(*) FROM sqlite_master").fetchone()[0] == 0:
        if not create:
            raise InputError(f"{path}: is damaged, or its run stopped before it stored anything: it is empty")
        db.executescript(_SCHEMA)
    elif application != APPLICATION_ID:
        raise InputError(f"{path}: is not a Sidesway results file; choose another folder")
    elif version > FORMAT_VERSION:
        raise InputError(f"{path}: has format {version}, but this Sidesway reads up to {FORMAT_VERSION}; upgrade it")


@contextlib.contextmanager
def open_store(folder: Path, create: bool = False, verify: bool = False) -> Iterator[Store]:
    path = folder / FILE_NAME
    if not create and not path.is_file():
        advice = typed("sidesway", "run", "quick", "--out", str(folder))
        raise InputError(f"{folder}: holds no {FILE_NAME}; {advice} makes one")
    try:
        # The default rollback journal, unlike WAL, works on network file systems and leaves a single file.
        with contextlib.closing(sqlite3.connect(path, timeout=60)) as db:
            if create or verify:
                _check_whole(db, path)
            _check_format(db, path, create)
            yield Store(db)
    except (sqlite3.DatabaseError, json.JSONDecodeError, UnicodeDecodeError) as error:
        if (
            isinstance(error, sqlite3.OperationalError)
            and getattr(error, "sqlite_errorname", "SQLITE_ERROR") != "SQLITE_ERROR"
        ):
            advice = "Check the disk's free space and permissions; the same command then resumes."
            raise SideswayError(f"{path}: {error}. What was stored is kept. {advice}") from None
        raise InputError(f"{path}: is damaged or not a Sidesway results file ({error}); it was left as it is") from None
