"""Every command and example of the README and the manual, run as it is written on a few of a suite's cases."""

import re
import runpy
import shlex
import shutil
import subprocess
import sys
import tomllib
import types
from contextlib import contextmanager
from dataclasses import replace
from functools import cache
from pathlib import Path

import openpyxl
import pandas as pd
import pytest

import sidesway
from sidesway.cases import suite
from sidesway.cases.entries.frames import FrameEntry
from sidesway.cases.schedule import frames
from sidesway.cases.specimens.database import read_specimens
from sidesway.cases.suite import Suite
from sidesway.design.engine.method_file import read_method
from sidesway.inelastic import curve, solvers
from sidesway.models.frames import Case
from sidesway.results.reliability.variability import read_variability
from sidesway.workflows.calibrate.fitting import Fit

pytestmark = [
    pytest.mark.filterwarnings("ignore::sidesway.models.errors.InputWarning"),
    pytest.mark.usefixtures("unrendered"),
]
ROOT = Path(__file__).parent.parent
PAGES = {page.name: page for page in (ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md")))}
NUMBER = r"\d+\.\d+"
FEW = 4
STARTS = r"(?:sidesway|make|python|pip|source) |\.ci/run"
PRINTS = {
    "run": "judged, 0 failed",
    "run --brief": "0 cases failed in the analysis",
    "search": "The worst column found",
    "trace": "Unsafe by (%), at worst in each range",
    "bins": "Cases: ",
    "compare": "Unconservative error of each method",
    "compare --design": "At design strength, on the same cases",
    "calibrate": "Front: ",
    "check": "Utilisations (",
    "export": "Values are in ",
    "list": "-----",
    "reliability": "reliability.csv",
    "report": "index.html",
    "study": "Summary: ",
    "validate": "Test over model averages",
    "convergence.py": "60 strips: each case's largest change",
    "damage.py": "2 damaged schedules: {",
    "drawn.py": "{'ok': 2}",
    "extensions.py": "creep, braced frames: ",
    "findings.py": "Tables that changed: ",
    "page.py": "a case: median",
    "paper.py": "calibrate: ",
    "reliability.py": "largest gap",
    "resolution.py": "as stored: 100.0% within",
    "scaling.py": "a worker's memory",
    "scattered.py": "times as fast",
    "schedule.py": "Against five times finer steps",
    "search.py": "each search took to pass it",
    "solver.py": "speed ratio",
    "tension.py": "against Newmark",
    "aci369.py": "tests. Left out: ",
    "breaks.py": "breaks, each of which applies",
}
"""What shows that each command, or each script in benchmarks/, has done its job."""
SMALLER = {
    "convergence.py": ["2"],
    "damage.py": ["2"],
    "drawn.py": ["bench", "2"],
    "extensions.py": ["1"],
    "page.py": ["results/quick/report", "1", "1"],
    "reliability.py": ["bench", "2", "1"],
    "resolution.py": ["2"],
    "scattered.py": ["1", "8"],
    "schedule.py": ["bench", "1"],
    "search.py": ["bench", "1", "1", "2"],
    "solver.py": ["1"],
    "breaks.py": ["check"],
    "aci369.py": ["rc.csv", "circular.csv"],
}
"""The first arguments of the scripts that would otherwise run for long."""
ACI_369 = """References,Authors,Col.Name,Section diameter,Clear Cover,a [in.],No.of bars,Bar dia. [in.],fy (longi),pL,\
Trans. bar dia,Spacing of trans,fy (trans),f'c [psi],Axial load(P),Spliced longi. bars,\
Maximum lateral load (primary),Vp1/Vo1
descriptions
DATASTART
Made up (2001),A,1,16,1,80,12,0.75,60000,0.0264,0.375,3,60000,5000,200,0,30,0.4
Made up (2001),A,2,16,1,30,12,0.75,60000,0.0264,0.375,3,60000,5000,200,0,80,0.9
"""


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", PAGES[page].read_text("utf-8"), flags=re.DOTALL)


def commands(page):
    """Those in its shell blocks, then those in its text."""
    text = re.sub(r"```.*?```", "", PAGES[page].read_text("utf-8"), flags=re.DOTALL)
    lines = [line for line in "".join(blocks(page, "sh")).splitlines() if line]
    inline = [
        code for code in re.findall("`([^`]+)`", text) if re.match(f"{STARTS}|(benchmarks/)?[a-z]+\\.py [\\dD]", code)
    ]
    inline += [f"python {script}" for script in re.findall(r"`(benchmarks/\w+\.py)`", text)]
    return [" ".join(line.split()) for line in (*lines, *inline)]


def spelt_out(line):
    """The words of a command, with real names for the manual's stand-ins, and with small data."""
    words = shlex.split(line, comments=True)
    if words[0].endswith(".py"):
        words = ["python", f"benchmarks/{Path(words[0]).name}", *words[1:]]
    if words[0] == "python":
        script, given = (
            Path(words[1]).name,
            [{"DIR": "bench", "FILE...": "CCFT_tests.csv"}.get(w, w) for w in words[2:]],
        )
        smaller = SMALLER.get(script, [])
        elsewhere = ["--scale", "0.001", "--into", "clone"] * (script == "findings.py")
        return ("python", script, *smaller, *given[len(smaller) :], *elsewhere)
    names = {"DIR": "results/quick", "SUITE": "quick", "FILE": "tower.toml"}
    smaller = {"study": ["--quick"], "search": ["--budget", "1"]}.get(words[1], []) if words[0] == "sidesway" else []
    smaller = ["--rounds", "1", "--budget", "1", "--fit", "phi_moment"] if "--rounds" in words else smaller
    return (*(names.get(word, word) for word in words), *smaller)


def _all_commands():
    """Each once, under the first page that shows it."""
    found = {}
    for page in PAGES:
        for words in map(spelt_out, commands(page)):
            found.setdefault(words, page)
    return found


COMMANDS = _all_commands()
SET_UP = [
    words for words in COMMANDS if words[0] in ("pip", "source", ".ci/run") or words[0] == "make" != words[1] != "run"
]
SCRIPTS = [words for words in COMMANDS if words[0] == "python"]


@pytest.fixture
def few_cases(monkeypatch):
    """A suite gives a few of its cases, from its first section to its last, and every case that is named."""
    select = Suite.select

    def few(suite, sections=(), frames=(), cases=()):
        chosen = select(suite, sections, frames) if sections or frames or not cases else []
        spread = dict.fromkeys(chosen[(len(chosen) - 1) * step // max(FEW - 1, 1)] for step in range(FEW) if chosen)
        return [*spread, *(select(suite, cases=cases) if cases else ())]

    monkeypatch.setattr(Suite, "select", few)


@pytest.fixture
def coarse_meshes(few_cases, monkeypatch):
    """For commands that search, or that run suites in 3-D and with creep. They are slow even for a few cases."""
    select, build = Suite.select, FrameEntry.build

    def coarse(frame):
        return replace(frame, elements=2, strips=8)

    def of_suite(*arguments, **options):
        return [Case(case.section, coarse(case.frame)) for case in select(*arguments, **options)]

    # These keep the frames that they have built, and later tests must not get coarse ones.
    for module, name in ((suite, "_built_in"), (frames, "_built")):
        monkeypatch.setattr(module, name, cache(getattr(module, name).__wrapped__))
    monkeypatch.setattr(Suite, "select", of_suite)
    monkeypatch.setattr(FrameEntry, "build", lambda entry: coarse(build(entry)))


@pytest.fixture
def users_files(write, tmp_path):
    """Those that the manual's commands name."""
    files = [*blocks("own-columns.md", "toml"), *blocks("own-columns.md", "csv"), *blocks("fit.md", "toml")]
    for name, text in zip(("tower.toml", "flat.toml", "columns.csv", "mine.toml"), files, strict=True):
        write(name, text)
    write("schedule.csv", blocks("check.md", "csv")[0])
    write("tests.csv", *blocks("validate.md", "csv"))
    write("tubes.toml", *blocks("search.md", "toml"))
    common, values = "Author,Fy (MPa),fc (MPa),L (mm),Pexp (kN)", "A,350,40,1500"
    write("CCFT_tests.csv", f"{common},D (mm),t (mm)\n{values},1200,150,4\nC{values[1:]},1500,170,4")
    write("RCFT_tests.csv", f"{common},B (mm),t (mm)\n{values},1500,150,4")
    write("SRC_C+PBC.csv", f"{common},H (mm),B (mm),d (mm),bf (mm),tf (mm),tw (mm)\n{values},2200,200,200,100,100,10,6")
    write("circular.csv", ACI_369)
    book = openpyxl.Workbook()
    for row in (
        ["H", "B", "t", "fy", "fc", "L", "e", "Failure load"],
        *([200, 100, 5, 350, 40, L, 30, 1000] for L in (900, 1500)),
    ):
        book.active.append(row)
    book.save(tmp_path / "theirs.xlsx")


def results_for(words):
    """Runs the suites whose folders a command reads, as the reader is taken to have done."""
    for folder in {match[0] for word in words if (match := re.match(r"results/(quick|paper|aisc)(?![\w-])", word))}:
        if not Path(folder).exists():
            sidesway.run(Path(folder).name)


def run_by_make(words):
    """The words of the one command that `make run` ends in."""
    if not shutil.which("make"):
        pytest.skip("needs make")
    recipe = subprocess.check_output(
        [*words, "--dry-run", "--old-file=install", "--no-print-directory"], cwd=ROOT, text=True
    )
    program, *arguments = shlex.split(recipe)
    assert program.endswith("/bin/sidesway")
    return ["sidesway", *arguments]


@pytest.mark.parametrize("page", {page: None for words, page in COMMANDS.items() if words not in SET_UP + SCRIPTS})
def test_commands(page, cli, coarse_meshes, users_files, request):
    for words in (words for words, shown in COMMANDS.items() if shown == page and words not in SET_UP + SCRIPTS):
        program, *arguments = run_by_make(words) if words[0] == "make" else words
        assert program == "sidesway", f"nothing here runs {program}"
        if "--scheduler" in arguments:
            arguments[arguments.index("--scheduler") + 1] = request.getfixturevalue("scheduler")
        results_for(arguments)
        arguments = arguments[: arguments.index(">")] if ">" in arguments else arguments
        done = cli(
            *(
                str(name)
                for word in arguments
                for name in (sorted(Path().glob(word)) if word.endswith("*.csv") else [word])
            ),
            # One column of the example schedule fails.
            status=int(arguments[0] == "check"),
        )
        kind = " ".join([arguments[0], *{"--design", "--brief"}.intersection(arguments)])
        assert PRINTS[kind] in done.stdout + done.stderr, words
        assert words[0] != "make" or len((done.stdout + done.stderr).splitlines()) <= 40
        assert words[0] != "make" or Path(done.stdout.rpartition("Report:")[2].strip()).is_file()


@pytest.mark.parametrize("words", SCRIPTS, ids=lambda words: " ".join(words[1:]))
def test_scripts(words, users_files, tmp_path, monkeypatch, capsys, request):
    _, script, *arguments = words
    if not (script in SMALLER and arguments[0].isdigit()):
        request.getfixturevalue("few_cases")
    if script in ("findings.py", "search.py", "paper.py"):
        request.getfixturevalue("coarse_meshes")
    if script == "findings.py":
        shutil.copytree(ROOT / "docs", tmp_path / "clone/docs", ignore=shutil.ignore_patterns("images"))
        shutil.copy(ROOT / "README.md", tmp_path / "clone")
        # It searches many times. Confirming a column is slow, and the search's own tests do it.
        monkeypatch.setattr("sidesway.workflows.search.confirm.MOST_TRIED", 0)
        # Its fits' fronts and folds, and most of its slow suites, add nothing to what other tests show.
        monkeypatch.setitem(globals(), "FEW", 1)
        monkeypatch.setattr(Fit, "other_aims", lambda fit: ())
        monkeypatch.setattr(Fit, "cross_validated", lambda fit, seed: (pd.DataFrame(), set()))
    if script == "schedule.py":
        # It times the command in new processes, each of which would spend seconds on its imports.
        cli, run = request.getfixturevalue("cli"), subprocess.run
        monkeypatch.setattr(
            "subprocess.run",
            lambda words, **how: cli(*words[3:], status=None) if "check" in words else run(words, **how),
        )
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "argv", [script, *arguments])
    monkeypatch.setitem(solvers.SOLVERS, "timed", None)
    if script == "extensions.py":
        # It times whole curves in fine 3-D meshes and with creep. Three coarse points show as well that it runs.
        whole = curve.interaction_curve

        def coarse(case, solver, count=None):
            return whole(Case(case.section, replace(case.frame, elements=2, strips=8)), solver, 3)

        monkeypatch.setattr(curve, "interaction_curve", coarse)
    results_for(arguments)
    if script == "page.py":
        if not shutil.which("chromium"):
            pytest.skip("needs chromium on PATH")
        sidesway.report("results/quick")
    runpy.run_path(str(ROOT / "benchmarks" / script), run_name="__main__")
    printed = capsys.readouterr().out
    assert PRINTS[script] in printed
    if script == "findings.py":
        places = re.findall(r"generated: ([\w-]+) ", "".join(page.read_text("utf-8") for page in PAGES.values()))
        unchanged = set(places) - set(printed.rpartition(": ")[2].rstrip(".\n").split(", "))
        assert len(places) > 40 and len(unchanged) < 5, "a small sample must give other tables than the manual's"
        assert "--tests" in arguments and not unchanged & {"tests", "headline-tests"}, "its file gives these tables"


def test_the_laboratory_findings_need_their_tests(tmp_path, monkeypatch, capsys):
    monkeypatch.syspath_prepend(ROOT / "benchmarks")
    monkeypatch.setattr(sys, "argv", ["findings.py", str(tmp_path), "laboratory"])
    with pytest.raises(SystemExit, match="2"):
        runpy.run_path(str(ROOT / "benchmarks/findings.py"), run_name="__main__")
    assert "needs the tables of tests, as --tests FILE..." in capsys.readouterr().err


@pytest.mark.parametrize("words", SET_UP, ids=" ".join)
def test_commands_that_set_up_or_run_these_tests(words):
    """A test cannot run these, so `.ci/run` does, or what they name must at least exist."""
    ci, makefile = ((ROOT / name).read_text("utf-8") for name in (".ci/run", "Makefile"))
    if words[0] == "make":
        assert re.search(rf"^{words[1]}:", makefile, re.MULTILINE)
        assert f"make {words[1]}" in ci or words[1] in ("install", "coverage")
    elif words[0] == "pip":
        extras = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]["optional-dependencies"]
        assert (
            words[1:] in [("install", "."), *(("install", f".[{extra}]") for extra in extras)] and "pip install" in ci
        )
    elif words[0] == "source":
        assert f"VENV ?= {words[1].removesuffix('/bin/activate')}\n" in makefile
    else:
        assert words == (".ci/run",) and ci.startswith("#!")


def test_the_worked_example_prints_what_the_page_shows(users_files, cli):
    _, bins, from_table = (cli(*words[1:]).stdout for words in map(spelt_out, commands("own-columns.md")[:3]))
    (shown,) = blocks("own-columns.md", "text")
    bins = bins.partition("\n\n")[2].partition("\n\nHow to read this")[0]
    assert re.sub(NUMBER, "", bins).split() == re.sub(NUMBER, "", shown).split()
    ours, documented = (list(map(float, re.findall(NUMBER, text))) for text in (bins, shown))
    assert ours == pytest.approx(documented, abs=0.11)
    assert "CCFT, flat" in from_table and "8 judged, 0 failed" in from_table


def test_the_example_schedules_give_what_the_page_shows(users_files, write, cli):
    printed, (shown,) = cli("check", "schedule.csv", status=1).stdout, blocks("check.md", "text")
    printed = printed[printed.index("Utilisations (") :][: len(shown)]
    assert re.sub(NUMBER, "", printed) == re.sub(NUMBER, "", shown)
    ours, documented = (list(map(float, re.findall(NUMBER, text))) for text in (printed, shown))
    assert ours == pytest.approx(documented, abs=0.004)
    worst = pd.read_csv("results/check-schedule/check.csv").iloc[-1]
    assert (worst.margin_intended, worst.unsafe_by) == pytest.approx((1.15, 0.16), abs=0.006)
    assert "en1994-2004" in cli("check", write("short.csv", blocks("check.md", "csv")[1]), "--code-only").stdout


def test_the_converters_other_reading_of_a_shear(users_files, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, more in (("applied.csv", []), ("internal.csv", ["--internal"])):
        monkeypatch.setattr(sys, "argv", ["aci369.py", name, "circular.csv", *more])
        runpy.run_path(str(ROOT / "benchmarks/aci369.py"), run_name="__main__")
    applied, internal = (read_specimens(tmp_path / name)[0] for name in ("applied.csv", "internal.csv"))
    assert (applied.held, internal.held) == ("M1", "M2") and applied.e == internal.e == 30 * 80 / 200


def test_the_example_of_a_table_of_tests(write, tmp_path):
    found = sidesway.validate(write("t.csv", *blocks("test-tables.md", "text")), methods="aisc2022-da", out=tmp_path)
    assert found.specimens.loading.tolist() == ["cantilever", "biaxial", "concentric"]
    assert found.specimens.ratio.between(0.85, 1.25).all()


def test_python_example(write, tmp_path):
    (script,) = blocks("python.md", "python")
    output = subprocess.check_output([sys.executable, write("example.py", script)], cwd=tmp_path)
    assert all(words in output for words in (b"16 judged, 0 failed", b"utilisation", b"half", b"softer"))
    assert (tmp_path / "mine.png").exists()


def test_cluster_example_with_a_local_cluster_in_place_of_slurm(few_cases, scheduler, tmp_path, monkeypatch, capsys):
    @contextmanager
    def cluster(**settings):
        yield types.SimpleNamespace(scale=lambda jobs: None, scheduler_address=scheduler)

    monkeypatch.chdir(tmp_path)
    monkeypatch.setitem(sys.modules, "dask_jobqueue", types.SimpleNamespace(SLURMCluster=cluster))
    exec(*blocks("commands.md", "python"), {})
    assert "judged, 0 failed" in capsys.readouterr().out


def test_examples_of_method_files_and_statistics(write, small_run):
    for text in (*blocks("formulas.md", "toml"), *blocks("uniform.md", "toml")):
        assert small_run.compare(read_method(write("mine.toml", text))).cases.sum() > 0
    assert read_variability(write("v.toml", *blocks("reliability.md", "toml"))).fc.cov == 0.18


def test_no_example_is_left_out():
    counts = {(page, kind): len(blocks(page, kind)) for page in PAGES for kind in ("python", "toml", "csv")}
    here = {"python.md", "commands.md", "own-columns.md", "formulas.md", "reliability.md", "search.md", "uniform.md"}
    assert {page for (page, _), count in counts.items() if count} == here | {
        "architecture.md",
        "check.md",
        "fit.md",
        "validate.md",
    }


def test_links_lead_somewhere():
    def anchors(page):
        headings = re.findall(r"^#+ (.+)", page.read_text("utf-8"), re.MULTILINE)
        return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}

    broken, count = [], 0
    for page in PAGES.values():
        for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
            target, count = page.parent / path if path else page, count + 1
            if not target.exists() or (anchor and anchor not in anchors(target)):
                broken.append((page.name, path, anchor))
    assert count and broken == []


def test_the_readme_leads_to_every_page():
    readme = PAGES["README.md"].read_text("utf-8")
    assert [name for name in PAGES if f"/{name})" not in readme] == ["README.md"]


def test_make_run_judges_the_codes_in_force_and_windows_does_the_same():
    by_make = run_by_make(["make", "run"])
    assert {"aisc2022-da", "en1994-2004", "aisc2010-da", "aisc2016-da"} < set(by_make)
    assert "--method" not in run_by_make(["make", "run", "SUITE=rc"])
    *set_up, run = blocks("README.md", "powershell")[0].splitlines()
    assert run.replace(" -m ", " --method ").removeprefix(".venv\\Scripts\\").split() == by_make
    assert set_up[-1].endswith("pip install .")


def test_the_first_job_prints_what_its_page_shows(cli):
    """The whole suite is slow, so this runs only its worst case."""
    (shown,) = blocks("benchmark.md", "text")
    printed = cli(*run_by_make(["make", "run"])[1:], "--case", "SRCw-BB-4:sway-A-0.22-g3").stdout
    ours, documented = (text.splitlines() for text in (printed, shown))
    assert ours[0].partition(" of ")[2] == documented[0].partition(" of ")[2] and ours[1] == documented[1]
    assert ours[3].split()[-2] == documented[3].split()[-2] and ours[-7:] == documented[-7:]
