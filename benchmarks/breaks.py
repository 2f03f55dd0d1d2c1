"""Break one piece of logic at a time, in a copy of the package, and see whether the tests notice.

Usage: python benchmarks/breaks.py [check | NUMBER...]

With `check` it only sees that each break still applies to the source.
"""

import os
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).parent.parent


class Break(NamedTuple):
    what: str
    file: str
    old: str
    new: str
    nearest: str
    """The tests that should notice it."""


BREAKS = [
    Break(
        "a schedule's end moments of opposite sign are read as single curvature",
        "cases/schedule/loads.py",
        "1.0 if first * second >= 0 else -1.0",
        "1.0",
        "check",
    ),
    Break(
        "the spans of a column's shorter length restrain each other",
        "models/two_way.py",
        "- {released} -",
        "-",
        "check",
    ),
    Break(
        "a steel grade's yield stress is taken at the web's thickness",
        "cases/entries/sections.py",
        'max(fields.get(name, 0) for name in ("t", "tf", "tw"))',
        'max(fields.get(name, 0) for name in ("t", "tw"))',
        "cases",
    ),
    Break(
        "a metric ton is read as a short one",
        "cases/reading/quantities.py",
        '"tf": "metric_ton_force"',
        '"tf": "ton_force"',
        "cases",
    ),
    Break(
        "y-y stays the weak axis beside z-z",
        "cases/specimens/words.py",
        '{"y": "strong", "yy": "strong"}',
        '{"y": "weak", "yy": "weak"}',
        "cases",
    ),
    Break(
        "a test's internal moment is taken for the applied one",
        "cases/specimens/loads.py",
        '"held": HELD[given]',
        '"held": "M1"',
        "cases",
    ),
    Break(
        "the notional load leaves out the leaning column",
        "harness/design/mechanics/demand.py",
        "gain * (1 + c.gamma) * P",
        "gain * P",
        "design",
    ),
    Break(
        "Eurocode's bow is L/200 about the weak axis too",
        "harness/design/eurocode.py",
        '"c": 1 / 150',
        '"c": 1 / 200',
        "design",
    ),
    Break(
        "a biaxial case takes its stronger axis's Euler load",
        "harness/design/engine/evaluation.py",
        "Pe = np.min([p.euler(p.EI_eff, p.K)",
        "Pe = np.max([p.euler(p.EI_eff, p.K)",
        "design",
    ),
    Break(
        "ACI's sway magnifier counts the sustained load",
        "harness/design/aci.py",
        "frame.short_term_Pe / k**2",
        "frame.Pe / k**2",
        "design",
    ),
    Break(
        "a flagged case is not taken again in finer steps",
        "harness/inelastic/curve.py",
        'if solver == "adaptive" and any(',
        'if solver == "fine" and any(',
        "inelastic/test_failures.py",
    ),
    Break(
        "a lost hold counts as buckling whatever strength was left",
        "harness/inelastic/sustained.py",
        "LOST_RESERVE = 0.25",
        "LOST_RESERVE = 25.0",
        "inelastic/test_failures.py",
    ),
    Break(
        "hardly any level is added",
        "harness/inelastic/levels.py",
        "DOUBT = 0.0015",
        "DOUBT = 0.15",
        "inelastic/test_version.py",
    ),
    Break("round walls buckle sooner", "models/laws/refined.py", "0.038 /", "0.019 /", "inelastic/test_version.py"),
    Break(
        "creep excuses any moment",
        "harness/inelastic/checks.py",
        "case.frame.angle is None else np.abs",
        "case.frame.angle is None and not case.creeps else 0 * np.abs",
        "inelastic/test_version.py",
    ),
]


def broken(one: Break, text: str) -> str:
    if text.count(one.old) != 1:
        sys.exit(f"{one.file} no longer holds {one.old!r} once; bring this script up to date")
    return text.replace(one.old, one.new)


def noticed_by(breaks: list[Break], tests: str) -> str | None:
    """The first test that fails with all of these breaks made."""
    with tempfile.TemporaryDirectory() as scratch:
        package = shutil.copytree(ROOT / "harness", Path(scratch, "sidesway"))
        for folder in ("models", "cases", "reports"):
            shutil.copytree(ROOT / folder, package / folder)
        for one in breaks:
            path = package / one.file.removeprefix("harness/")
            path.write_text(broken(one, path.read_text("utf-8")), "utf-8")
        words = [sys.executable, "-m", "pytest", "--exitfirst", "--numprocesses=2", "--dist=worksteal", tests]
        environment = os.environ | {"PYTHONPATH": scratch, "OPENBLAS_NUM_THREADS": "1"}
        done = subprocess.run(words, cwd=ROOT, env=environment, capture_output=True, text=True)
    failed = re.search(r"^(?:FAILED|ERROR) (\S+)", done.stdout, re.MULTILINE)
    if done.returncode and not failed:
        sys.exit(f"pytest could not run:\n{done.stdout}{done.stderr}")
    return failed[1] if failed else None


def main(arguments: list[str]) -> None:
    for one in BREAKS:
        broken(one, (ROOT / one.file).read_text("utf-8"))
    print(f"{len(BREAKS)} breaks, each of which applies", flush=True)
    left = []
    for number in [] if arguments == ["check"] else map(int, arguments or range(1, len(BREAKS) + 1)):
        one = BREAKS[number - 1]
        test = noticed_by([one], f"tests/{one.nearest}")
        print(f"{number}. {one.what}: {test or f'not noticed in tests/{one.nearest}'}", flush=True)
        left += [] if test else [one]
    # The whole suite takes minutes, so it is run once for all that are left.
    if left:
        print(f"Those {len(left)} together, in all tests: {noticed_by(left, 'tests') or 'NOT NOTICED'}")


if __name__ == "__main__":
    main(sys.argv[1:])
