"""Every option of every command, through the command line, with its effect.

With SIDESWAY_WITHOUT_OPTIONS=1 each test runs without the option that it is for, and must then fail.
"""

import io
import json
import os
import re
import shutil
import tomllib
from pathlib import Path

import pandas as pd
import pytest
import typer

import sidesway
from sidesway.cli.main import app
from sidesway.runner import supervisor
from sidesway.workflows.calibrate import further_searches

pytestmark = [
    pytest.mark.filterwarnings("ignore::sidesway.models.errors.InputWarning"),
    pytest.mark.usefixtures("unrendered"),
]
ROOT = typer.main.get_command(app)
OPTIONS = {
    (name, parameter.opts[0]): parameter
    for name, command in {"": ROOT, **ROOT.commands}.items()
    for parameter in command.params
    if parameter.opts[0].startswith("--")
}
TESTED = set()
WITHOUT = bool(os.environ.get("SIDESWAY_WITHOUT_OPTIONS"))
SUITE = """
units = "si"
methods = ["aisc2022-da"]
sections = [
    { id = "tube", type = "ccft", D = 400, t = 6, Fy = 355, fc = 60 },
    { id = "box", type = "rcft", H = 250, B = 250, t = 6, Fy = 355, fc = 40 },
    { id = "strong", type = "ccft", D = 400, t = 10, Fy = 355, fc = 100 },
]
frames = [
    { id = "short", type = "braced", slenderness = 0.5, beta = 1 },
    { id = "long", type = "braced", slenderness = 1.5, beta = 1 },
    { id = "early", type = "sway", slenderness = 0.4, G_top = 0, G_bottom = inf, gamma = 1 },
]
"""
"""AISC 360-22 does not cover `strong`."""
ONE = ("s.toml", "--case", "tube:long")
TABLE = "id,type,D [mm],t [mm],Fy [MPa],fc [MPa]\nmine,ccft,300,8,355,30\n"
TESTS = "D (mm),t (mm),Fy (MPa),fc (MPa),L (mm),Pexp (kN)\n150,4,350,50,1500,1300\n"


def effect_of(command, option):
    TESTED.add((command, option))
    must_fail = pytest.mark.xfail(WITHOUT, reason="the option is left out", strict=True)
    return lambda test: must_fail(pytest.mark.parametrize("under_test", [(command, option)], ids=[option])(test))


@pytest.fixture(scope="module")
def stored(tmp_path_factory):
    """A folder whose latest run has six cases, and leaves out the three of an earlier run."""
    folder, suite = tmp_path_factory.mktemp("stored"), tomllib.loads(SUITE)
    sidesway.run(suite, frame="early", out=folder)
    sidesway.run(suite, frame=["short", "long"], out=folder)
    return folder


@pytest.fixture(scope="module")
def studied(stored, tmp_path_factory):
    """The extra analyses of every case in `stored`."""
    folder = shutil.copytree(stored, tmp_path_factory.mktemp("studied") / "r")
    sidesway.reliability(sidesway.load(folder, all_runs=True), ignore_scope=True)
    return folder / "reliability"


@pytest.fixture
def analysed(go, studied):
    shutil.copytree(studied, "r/reliability")


@pytest.fixture
def go(cli, under_test, stored, write, tmp_path):
    """Runs the command under test beside s.toml and the results folder r, and sees that its option was given."""
    command, option = under_test
    parameter, given = OPTIONS[under_test], []
    write("s.toml", SUITE)
    shutil.copytree(stored, tmp_path / "r")

    def go(*arguments, status=0):
        words = list(map(str, arguments))
        given.extend(word for word in words if word in parameter.opts)
        while WITHOUT and (at := next((i for i, word in enumerate(words) if word in parameter.opts), None)) is not None:
            del words[at : at + (1 if parameter.is_flag else 2)]
        return cli(*filter(None, [command]), *words, status=status)

    yield go
    assert given, f"the test of {command} {option} never gave that option"


@pytest.fixture
def workers(monkeypatch):
    """The worker processes that this process starts."""
    started, start = [], supervisor.Worker.__init__
    monkeypatch.setattr(supervisor.Worker, "__init__", lambda worker: (started.append(worker), start(worker))[1])
    return started


def table(done):
    return pd.read_csv(io.StringIO(done.stdout))


def cases(folder):
    found = sidesway.load(folder).export("cases")
    return set(found.section + ":" + found.frame)


def worst(text):
    return float(re.search(r"by ([\d.]+)% at worst", " ".join(text.split()))[1])


def least(folder="r", **view):
    return pytest.approx(
        -100 * sidesway.load(folder, **view).export("errors").query("outside_scope == ''").eps_min.min(), abs=0.051
    )


def by_chords(folder="r"):
    """The worst error by the paper's chords, which these cases tell apart from the resolved one."""
    assert least(folder, nine_points=True).expected != least(folder)
    return least(folder, nine_points=True)


def page_data(folder="r"):
    text = "".join(
        path.read_text("utf-8")
        for path in Path(folder, "report").rglob("*.*")
        if path.suffix in (".html", ".js") and path.stat().st_size < 1e6
    )
    return json.JSONDecoder().raw_decode(text[re.search(r'\{\s*"(section|chunk_size)"', text).start() :])[0]


def test_every_option_has_a_test_of_its_effect():
    assert TESTED == OPTIONS.keys()


@pytest.mark.parametrize("command", ROOT.commands)
def test_help_names_every_option(cli, command):
    text = cli(command, "--help").stdout
    assert [option for name, option in OPTIONS if name == command and option not in text] == []


@effect_of("", "--version")
def test_version(go):
    assert go("--version").stdout == f"sidesway {sidesway.__version__}\n"


class TestRun:
    @effect_of("run", "--section")
    def test_section(self, go):
        go("s.toml", "--section", "t*", "--section", "box", "--frame", "long", "--out", "r")
        assert cases("r") == {"tube:long", "box:long"}

    @effect_of("run", "--frame")
    def test_frame(self, go):
        go("s.toml", "--section", "box", "--frame", "*o*", "--out", "r")
        assert cases("r") == {"box:short", "box:long"}

    @effect_of("run", "--case")
    def test_case(self, go):
        go(*ONE, "--case", "box:short", "--out", "r")
        assert cases("r") == {"tube:long", "box:short"}

    @effect_of("run", "--sections")
    def test_sections(self, go, write):
        go("s.toml", "--sections", write("t.csv", TABLE), "--frame", "long", "--out", "r")
        assert cases("r") == {"mine:long"}

    @effect_of("run", "--method")
    def test_method(self, go):
        done = go(*ONE, "--method", "aci318-11", "-m", "proposed", "--out", "r")
        assert re.findall(r"\(CCFT, ([\w-]+)\)", done.stdout, re.MULTILINE) == ["aci318-11", "proposed"]

    @effect_of("run", "--jobs")
    def test_jobs(self, go, workers):
        go("s.toml", "--frame", "long", "--jobs", 1, "--out", "one")
        go("s.toml", "--frame", "long", "--jobs", 3, "--out", "three")
        assert len(workers) == 1 + 3

    @effect_of("run", "--scheduler")
    def test_scheduler(self, go, workers, scheduler):
        assert "1 judged, 0 failed" in go(*ONE, "--scheduler", scheduler).stdout and not workers

    @effect_of("run", "--out")
    def test_out(self, go):
        go(*ONE, "--out", "a/b")
        assert cases("a/b") == {"tube:long"} and not Path("results").exists()

    @effect_of("run", "--solver")
    def test_solver(self, go):
        steps = len(sidesway.load("r").case("tube", "long").traces.query("source == 'inelastic'"))
        go(*ONE, "--solver", "fine")
        assert len(sidesway.load("results/s").export("traces")) > 2 * steps

    @effect_of("run", "--model")
    def test_model(self, go):
        go("s.toml", "--case", "tube:short", "--model", "refined")
        refined, usual = (sidesway.load(name).export("cases").Pn_inelastic[0] for name in ("results/s-refined", "r"))
        assert refined > 1.03 * usual

    @effect_of("run", "--timeout")
    def test_timeout(self, go):
        assert "0 judged, 1 failed" in go(*ONE, "--timeout", 0.001, status=1).stdout

    @effect_of("run", "--report")
    def test_report(self, go):
        assert "index.html" in go(*ONE, "--report", "--out", "r").stdout and page_data()["section"] == ["tube"]

    @effect_of("run", "--brief")
    def test_brief(self, go, cli):
        words = "s.toml", "--frame", "*o*", "-m", "aisc2022-da", "-m", "en1994-2004", "--out", "r"
        done = go(*words, "--brief", "--report")
        assert len((done.stdout + done.stderr).splitlines()) <= 40 and done.stdout.endswith("index.html\n")
        assert Path("r/summary.txt").read_text("utf-8").endswith(cli("run", *words).stdout)

    @effect_of("run", "--nine-points")
    def test_nine_points(self, go):
        assert worst(go("s.toml", "--frame", "*o*", "--nine-points", "--out", "r").stdout) == by_chords()

    @effect_of("run", "--ignore-scope")
    def test_ignore_scope(self, go):
        assert "1 judged" in go("s.toml", "--case", "strong:long", "--ignore-scope", "--out", "r").stdout


class TestSearch:
    SPACE = """
    units = "us"
    sections = [{ id = "tube", type = "ccft", D = 16, t = 0.5, Fy = 50, fc = { min = 3, max = 10 } }]
    frames = [{ id = "f", type = "braced", slenderness = { min = 1, max = 2 }, beta = 1, elements = 2, strips = 8 }]
    """
    SMALL = ("aisc2022-da", "--space", "space.toml", "--budget", 1)
    FOLDER = "results/search-aisc2022-da-space"

    @pytest.fixture(autouse=True)
    def unconfirmed(self, write, monkeypatch):
        """space.toml. Confirming a column is slow, and test_search.py does it."""
        monkeypatch.setattr("sidesway.workflows.search.confirm.MOST_TRIED", 0)
        write("space.toml", self.SPACE)

    @effect_of("search", "--space")
    def test_space(self, go):
        go("aci318-19", "--space", "whole", "--budget", 1, "--out", "whole")
        go(*self.SMALL, "--out", "mine")
        assert [sidesway.load(name).provenance["suite"] for name in ("whole", "mine")] == ["aci-whole", "space.toml"]

    @effect_of("search", "--budget")
    def test_budget(self, go):
        go(*self.SMALL[:-1], 3)
        assert len(cases(self.FOLDER)) == 3

    @effect_of("search", "--seed")
    def test_seed(self, go):
        lengths = []
        for seed in (0, 1, 1):
            go(*self.SMALL, "--seed", seed, "--out", out := f"s{len(lengths)}")
            lengths.append(sidesway.load(out).export("cases").L.item())
        assert lengths[0] != lengths[1] == lengths[2]

    @effect_of("search", "--reliability")
    def test_reliability(self, go):
        assert "for the least reliable columns" in go(*self.SMALL, "--reliability").stdout
        assert len(cases(f"{self.FOLDER}-beta")) == 1

    @effect_of("search", "--variability")
    def test_variability(self, go, write, monkeypatch):
        monkeypatch.setattr("sidesway.workflows.search.confirm.MOST_TRIED", 1)
        betas = []
        for more in ([], ["--variability", write("v.toml", "[live]\ncov = 0.4")]):
            go(*self.SMALL, "--reliability", *more)
            betas.append(pd.read_csv(f"{self.FOLDER}-beta/worst.csv").beta_least.item())
        assert betas[1] < betas[0] - 0.3

    @effect_of("search", "--sample-only")
    def test_sample_only(self, go, monkeypatch):
        monkeypatch.setattr("sidesway.workflows.search.rounds.FIRST_STAGES", (6,))
        go(*self.SMALL[:-1], 5, "--sample-only", "--out", "even")
        assert sidesway.load("even").export("errors").stage.tolist() == ["sample"] * 5

    @effect_of("search", "--model")
    def test_model(self, go):
        go(*self.SMALL, "--model", "refined")
        assert sidesway.load(f"{self.FOLDER}-refined").provenance["model"] == "refined"

    @effect_of("search", "--out")
    def test_out(self, go):
        go(*self.SMALL, "--out", "a/b")
        assert Path("a/b/worst.csv").exists() and not Path("results").exists()

    @effect_of("search", "--jobs")
    def test_jobs(self, go, workers):
        go(*self.SMALL[:-1], 12, "--jobs", 3)
        assert len(workers) > 1

    @effect_of("search", "--scheduler")
    def test_scheduler(self, go, workers, scheduler):
        go(*self.SMALL, "--scheduler", scheduler)
        assert sidesway.load(self.FOLDER).counts["ok"] == 1 and not workers

    @effect_of("search", "--timeout")
    def test_timeout(self, go):
        assert "1 of 1 cases failed" in go(*self.SMALL, "--timeout", 0.001, status=1).stderr

    @effect_of("search", "--report")
    def test_report(self, go):
        go(*self.SMALL, "--report", "--out", "r")
        assert page_data()["section"] == ["tube-0001"]


class TestTrace:
    CASE = ("tube", "long", "--suite", "s.toml", "--solver", "adaptive")

    @pytest.fixture(autouse=True)
    def saved(self, monkeypatch):
        """Each case with the folder of its figures. Drawing them is slow, and test_commands.py does it."""
        saved = []
        monkeypatch.setattr(sidesway.CaseResult, "save", lambda case, to, units: saved.append((case, to, units)) or [])
        return saved

    def Pn(self, done):
        return float(re.search(r"^inelastic +0 +([\d.]+)", done.stdout, re.MULTILINE)[1])

    @effect_of("trace", "--suite")
    def test_suite(self, go):
        expected = sidesway.load("r").export("cases", units="si").set_index(["section", "frame"]).Pn_inelastic
        assert self.Pn(go(*self.CASE)) == pytest.approx(expected["tube", "long"], rel=1e-3)

    @effect_of("trace", "--sections")
    def test_sections(self, go, write):
        assert "mine in long" in go("mine", *self.CASE[1:], "--sections", write("t.csv", TABLE)).stdout

    @effect_of("trace", "--method")
    def test_method(self, go):
        assert len(re.findall("^aci318-11 ", go(*self.CASE, "--method", "aci318-11").stdout, re.MULTILINE)) == 9 + 1

    @effect_of("trace", "--out")
    def test_out(self, go, saved):
        go(*self.CASE, "--out", "here")
        assert saved[0][1] == Path("here")

    @effect_of("trace", "--solver")
    def test_solver(self, go, saved):
        go(*self.CASE)
        go(*self.CASE[:4])
        adaptive, fine = (len(case.traces.query("source == 'inelastic'")) for case, *_ in saved)
        assert fine > 2 * adaptive

    @effect_of("trace", "--model")
    def test_model(self, go):
        stocky = ("tube", "short", *self.CASE[2:])
        assert self.Pn(go(*stocky, "--model", "refined")) > 1.03 * self.Pn(go(*stocky))

    @effect_of("trace", "--units")
    def test_units(self, go, saved):
        assert self.Pn(go(*self.CASE)) / self.Pn(go(*self.CASE, "--units", "us")) == pytest.approx(4.448, rel=1e-3)
        assert [units for *_, units in saved] == ["si", "us"]

    @effect_of("trace", "--nine-points")
    def test_nine_points(self, go):
        shown = go(*self.CASE, "--nine-points").stdout.split("Unsafe by (%)")[1]
        chords, resolved = (
            sidesway.load("r").case("tube", "long", nine_points=n).errors.eps_min[0] for n in (True, False)
        )
        assert f" {-100 * chords:.2f}" in shown and f" {-100 * resolved:.2f}" not in shown


class TestBins:
    @effect_of("bins", "--method")
    def test_method(self, go):
        done = go("r", "--format", "csv", "--method", "proposed")
        assert set(table(done).method) == {"proposed"} and "proposed" in done.stderr and "360-22" not in done.stderr

    @effect_of("bins", "--format")
    def test_format(self, go):
        assert r"\begin{tabular}" in go("r", "--format", "latex").stdout
        assert "| ---" in go("r", "--format", "markdown").stdout
        assert table(go("r", "--format", "csv")).cases.sum() == 4

    @effect_of("bins", "--edge")
    def test_edge(self, go):
        assert set(table(go("r", "--format", "csv", "--edge", 0.3, "--edge", 1.1)).lambda_low) == {0.3, 1.1}

    @effect_of("bins", "--ignore-scope")
    def test_ignore_scope(self, go):
        done = go("r", "--format", "csv", "--ignore-scope")
        assert table(done).cases.sum() == 6 and "2 cases judged although they are outside" in done.stderr

    @effect_of("bins", "--nine-points")
    def test_nine_points(self, go):
        bins = table(go("r", "--format", "csv", "--nine-points"))
        assert bins[["axial", "intermediate", "moment"]].max(axis=None) == by_chords()

    @effect_of("bins", "--all-runs")
    def test_all_runs(self, go):
        assert table(go("r", "--format", "csv", "--all-runs")).cases.sum() == 6


class TestExport:
    @effect_of("export", "--method")
    def test_method(self, go):
        assert set(table(go("r", "curves", "--method", "proposed")).source) == {"inelastic", "proposed"}

    @effect_of("export", "--units")
    def test_units(self, go):
        done = go("r", "cases", "--units", "si")
        assert table(done).fc[0] == pytest.approx(60) and "in kN, m and MPa" in done.stderr

    @effect_of("export", "--to")
    def test_to(self, go):
        assert go("r", "errors", "--to", "e.parquet").stdout == "" and len(pd.read_parquet("e.parquet")) == 6

    @effect_of("export", "--nine-points")
    def test_nine_points(self, go):
        assert (
            -100 * table(go("r", "errors", "--nine-points")).query("section != 'strong'").eps_min.min() == by_chords()
        )

    @effect_of("export", "--all-runs")
    def test_all_runs(self, go):
        assert set(table(go("r", "cases", "--all-runs")).frame) == {"short", "long", "early"}


class TestReport:
    @pytest.fixture(autouse=True)
    def drawn(self, monkeypatch):
        """The cases that get figures, with their units. Drawing them is slow, and test_report.py does it."""
        drawn = []
        monkeypatch.setattr(
            sidesway.CaseResult, "save", lambda c, to, units: drawn.append((c.section, c.frame, units)) or []
        )
        return drawn

    @effect_of("report", "--method")
    def test_method(self, go):
        go("r", "--method", "proposed")
        assert [method["name"] for method in page_data()["methods"]] == ["proposed"]
        assert Path("r/report/figures/axial-strength-proposed.png").exists()

    @effect_of("report", "--case")
    def test_case(self, go, drawn):
        go("r", "--case", "box:short", "--case", "strong:long")
        assert drawn == [("box", "short", "si"), ("strong", "long", "si")]

    @effect_of("report", "--units")
    def test_units(self, go, drawn):
        go("r", "--units", "us")
        assert page_data()["units"] == drawn[0][2] == "us"

    @effect_of("report", "--ignore-scope")
    def test_ignore_scope(self, go):
        go("r", "--ignore-scope")
        assert None not in page_data()["methods"][0]["eps_min"]

    @effect_of("report", "--nine-points")
    def test_nine_points(self, go):
        go("r", "--nine-points")
        assert -100 * min(filter(None, page_data()["methods"][0]["eps_min"])) == by_chords()

    @effect_of("report", "--all-runs")
    def test_all_runs(self, go):
        go("r", "--all-runs")
        assert page_data()["frame"].count("early") == 3


class TestList:
    @effect_of("list", "--suite")
    def test_suite(self, go):
        assert table(go("frames", "--suite", "s.toml", "--format", "csv")).frame.tolist() == ["short", "long", "early"]

    @effect_of("list", "--sections")
    def test_sections(self, go, write):
        assert table(go("sections", "--sections", write("t.csv", TABLE), "--format", "csv")).section.tolist() == [
            "mine"
        ]

    @effect_of("list", "--units")
    def test_units(self, go):
        assert re.search(
            r"tube +CCFT +15.75 .*In in, ksi", go("sections", "--suite", "s.toml", "--units", "us").stdout, re.S
        )

    @effect_of("list", "--format")
    def test_format(self, go):
        assert go("methods", "--format", "markdown").stdout.startswith("| method | description |")


class TestCompare:
    def overall(self, done):
        return table(done).query("family == 'all'")

    @effect_of("compare", "--method")
    def test_method(self, go):
        done = go("r", "--format", "csv", "--method", "proposed", "aci318-11")
        assert self.overall(done).method.tolist() == ["proposed", "aci318-11"]

    @effect_of("compare", "--design")
    def test_design(self, go):
        done = go("r", "--format", "csv", "--design", "-m", "aisc2022-da", "en1994-2004")
        assert self.overall(done).get("left_out", pd.Series()).tolist() == [4, 4] and "do not rank" not in done.stderr

    @effect_of("compare", "--variability")
    def test_variability(self, go, analysed, write):
        more = ([], ["--variability", write("v.toml", "[live]\ncov = 0.4")])
        usual, wider = (self.overall(go("r", "--format", "csv", "--design", *one)).beta_mean.item() for one in more)
        assert wider < usual - 0.3

    @effect_of("compare", "--format")
    def test_format(self, go):
        done = go("r", "--format", "latex")
        assert done.stdout.strip().endswith(r"\end{table}") and worst(done.stderr) == least()

    @effect_of("compare", "--ignore-scope")
    def test_ignore_scope(self, go):
        assert self.overall(go("r", "--format", "csv", "--ignore-scope")).cases.item() == 6

    @effect_of("compare", "--nine-points")
    def test_nine_points(self, go):
        assert self.overall(go("r", "--format", "csv", "--nine-points")).worst.item() == by_chords()

    @effect_of("compare", "--all-runs")
    def test_all_runs(self, go):
        assert self.overall(go("r", "--format", "csv", "--all-runs")).cases.item() == 6


class TestCalibrate:
    FIT = ("r", "--fit", "tau_b", "--holdout", 0)
    BY_INDEX = ("r", "--method", "aisc2022-da", "--fit", "phi_c,phi_b", "--holdout", 0)

    @pytest.fixture(autouse=True)
    def without_the_front(self, monkeypatch):
        """It takes most of a small fit's time, and test_calibrate.py has it."""
        monkeypatch.setattr("sidesway.workflows.calibrate.fitting.Fit.other_aims", lambda fit: ())

    def errors(self, file="r/calibrated.toml", **view):
        return -100 * sidesway.load("r", **view).export("errors", file).eps_min

    def count(self, done, label):
        return int(re.search(rf"^{label} +\S+ +(\d+)", done.stdout, re.MULTILINE)[1])

    @effect_of("calibrate", "--fit")
    def test_fit(self, go):
        assert re.search(
            r"^tau_b = [\d.]+, C3.base = [\d.]+, C3.slope", go(*self.FIT, "--fit", "C3").stdout, re.MULTILINE
        )

    @effect_of("calibrate", "--method")
    def test_method(self, go):
        go(*self.FIT, "--method", "aisc2022-da")
        assert tomllib.loads(Path("r/calibrated.toml").read_text("utf-8"))["diagram"] == "aisc2022"

    @effect_of("calibrate", "--limit")
    def test_limit(self, go):
        go(*self.FIT, "--limit", 9)
        assert 8 < self.errors().max() <= 9

    @effect_of("calibrate", "--share")
    def test_share(self, go):
        go(*self.FIT, "--share", 66)
        assert 0 < (self.errors() > 5).sum() <= 2

    @effect_of("calibrate", "--worst")
    def test_worst(self, go):
        go(*self.FIT, "--share", 50, "--worst", 7)
        assert 6 < self.errors().max() <= 7

    def indices(self, **statistics):
        return sidesway.load("r").compare("r/calibrated.toml", design=True, **statistics).iloc[-1]

    @effect_of("calibrate", "--target")
    def test_target(self, go, analysed):
        go(*self.BY_INDEX, "--target", 2.8)
        assert 2.8 <= self.indices().beta_least < 2.9

    @effect_of("calibrate", "--least")
    def test_least(self, go, analysed):
        go(*self.BY_INDEX, "--target", 2.8, "--share", 10, "--least", 2.75)
        assert 2.75 <= self.indices().beta_least < 2.8

    @effect_of("calibrate", "--axial-mean")
    def test_axial_mean(self, go, analysed):
        go(*self.BY_INDEX, "--target", 2, "--axial-mean", 4)
        assert 4 <= self.indices().beta_axial < 4.1

    @effect_of("calibrate", "--variability")
    def test_variability(self, go, analysed, write):
        go(*self.BY_INDEX, "--target", 2.4, "--variability", path := write("v.toml", "[live]\ncov = 0.4"))
        assert 2.4 <= self.indices(variability=path).beta_least < 2.5

    @effect_of("calibrate", "--jobs")
    def test_jobs(self, go, workers):
        go(*self.BY_INDEX, "--target", 2.4, "--section", "box", "--jobs", 3)
        assert len(workers) > 1

    def searched(self, go, write, budget=2):
        write("space.toml", TestSearch.SPACE)
        return go(*self.FIT, "--worst", 5, "--rounds", 2, "--space", "space.toml", "--budget", budget).stdout

    @effect_of("calibrate", "--rounds")
    def test_rounds(self, go, write):
        assert "Searches of the fitted rule" in self.searched(go, write)

    @effect_of("calibrate", "--space")
    def test_space(self, go, write, monkeypatch):
        spaces, usable = [], further_searches.usable_regions
        monkeypatch.setattr(
            further_searches, "usable_regions", lambda *given: spaces.append(given[0].name) or usable(*given)
        )
        self.searched(go, write)
        assert set(spaces) == {"space"}

    @effect_of("calibrate", "--budget")
    def test_budget(self, go, write):
        assert re.search(r"^ +1 +3 ", self.searched(go, write, 3), re.MULTILINE)

    @effect_of("calibrate", "--holdout")
    def test_holdout(self, go):
        assert self.count(go(*self.FIT), "fitted") == 6
        done = go(*self.FIT[:-1], 50)
        assert (self.count(done, "fitted"), self.count(done, "held out")) == (4, 2)

    @effect_of("calibrate", "--section")
    def test_section(self, go):
        assert self.count(go(*self.FIT, "--section", "*o*"), "fitted") == 4

    @effect_of("calibrate", "--seed")
    def test_seed(self, go, monkeypatch):
        # With two folds, which of the two round tubes shares one with the box decides what each fit sees.
        monkeypatch.setattr("sidesway.workflows.calibrate.fitting.FOLDS", 2)
        texts = [go(*self.FIT, "--seed", seed).stdout for seed in (0, 3)]
        fits, folds = (
            {re.search(f"^{line}.*", text, re.MULTILINE)[0] for text in texts} for line in ("tau_b", "cross")
        )
        assert (len(fits), len(folds)) == (1, 2)

    @effect_of("calibrate", "--to")
    def test_to(self, go):
        go(*self.FIT, "--to", "rules/mine.toml")
        assert self.errors("rules/mine.toml").max() <= 5 and not Path("r/calibrated.toml").exists()

    @effect_of("calibrate", "--nine-points")
    def test_nine_points(self, go):
        go(*self.FIT, "--nine-points")
        assert self.errors(nine_points=True).max() <= 5 < self.errors().max()

    @effect_of("calibrate", "--all-runs")
    def test_all_runs(self, go):
        assert self.count(go(*self.FIT, "--all-runs"), "fitted") == 9


class TestReliability:
    def betas(self):
        return pd.read_csv("r/reliability.csv").dropna(subset="beta_axial")

    @effect_of("reliability", "--method")
    def test_method(self, go, analysed):
        go("r", "--method", "proposed")
        assert set(self.betas().method) == {"proposed"}

    @effect_of("reliability", "--variability")
    def test_variability(self, go, analysed, write):
        go("r")
        usual = self.betas().beta_axial
        go("r", "--variability", write("v.toml", '[live]\ncov = "0.4"'))
        assert (self.betas().beta_axial < usual - 0.3).all()

    @effect_of("reliability", "--target")
    def test_target(self, go, analysed):
        go("r", "--target", 6)
        high = pd.read_csv("r/reliability/factors.csv")
        go("r", "--target", 1)
        low = pd.read_csv("r/reliability/factors.csv")
        assert (set(high.below_target), set(low.below_target)) == ({100}, {0})
        assert (set(high.target), set(low.target)) == ({6}, {1})

    @effect_of("reliability", "--format")
    def test_format(self, go, analysed):
        assert table(go("r", "--format", "csv")).axial.min() == pytest.approx(self.betas().beta_axial.min())

    @effect_of("reliability", "--ignore-scope")
    def test_ignore_scope(self, go, analysed):
        go("r", "--ignore-scope")
        assert "strong" in set(self.betas().section)

    @effect_of("reliability", "--all-runs")
    def test_all_runs(self, go, analysed):
        go("r", "--all-runs")
        assert "early" in set(self.betas().frame)

    @effect_of("reliability", "--jobs")
    def test_jobs(self, go, workers):
        go("r", "--jobs", 3)
        assert len(workers) == 3

    @effect_of("reliability", "--scheduler")
    def test_scheduler(self, go, workers, scheduler):
        go("r", "--scheduler", scheduler)
        assert len(self.betas()) == 4 and not workers

    @effect_of("reliability", "--timeout")
    def test_timeout(self, go, cli):
        cli("run", *ONE, "--out", "r")
        assert "0 judged, 1 failed" in go("r", "--timeout", 0.001, status=1).stdout


class TestStudy:
    @effect_of("study", "--out")
    def test_out(self, go):
        go("virdi-dowling", "--quick", "--out", "here")
        assert len(pd.read_csv("here/summary.csv")) and not Path("results").exists()

    @effect_of("study", "--jobs")
    def test_jobs(self, go, workers):
        go("abdullah-salih", "--quick", "--jobs", 1, "--out", "one")
        go("abdullah-salih", "--quick", "--jobs", 3, "--out", "three")
        assert len(workers) == 1 + 3

    @effect_of("study", "--quick")
    def test_quick(self, go):
        go("abdullah-salih", "--quick", "--out", "slice")
        go("abdullah-salih", "--out", "whole")
        part, whole = (sum(len(pd.read_csv(path)) for path in Path(name).glob("*.csv")) for name in ("slice", "whole"))
        assert 0 < part < whole


class TestCheck:
    HEAD = "id,type,D [mm],t [mm],Fy [MPa],fc [MPa],length [m],Pu [kN],Mu [kNm]\n"

    @pytest.fixture(autouse=True)
    def schedule(self, write):
        """In x.csv the concrete is too strong for AISC."""
        for name, fc in (("c.csv", 40), ("x.csv", 90)):
            write(name, f"{self.HEAD}A,ccft,300,8,355,{fc},3,2000,50\n")

    def rows(self, folder="results/check-c"):
        return pd.read_csv(Path(folder, "check.csv"))

    @effect_of("check", "--method")
    def test_method(self, go):
        go("c.csv", "--code-only", "--method", "en1994-2004", "-m", "uniform")
        assert self.rows().method.tolist() == ["en1994-2004", "uniform"] and self.rows().utilisation.is_unique

    @effect_of("check", "--out")
    def test_out(self, go):
        go("c.csv", "--code-only", "--out", "here")
        assert Path("here/sheets/A.html").is_file() and not Path("results").exists()

    @effect_of("check", "--code-only")
    def test_code_only(self, go, workers):
        assert "The true strengths were not analysed" in go("c.csv", "--code-only").stdout
        assert self.rows().utilisation_inelastic.isna().all() and not workers

    @effect_of("check", "--model")
    def test_model(self, go):
        go("c.csv", "--out", "usual")
        go("c.csv", "--model", "refined")
        assert self.rows().P_inelastic.item() > 1.01 * self.rows("usual").P_inelastic.item()

    @effect_of("check", "--ignore-scope")
    def test_ignore_scope(self, go):
        go("x.csv", "--code-only", "--ignore-scope", status=1)
        assert 0 < self.rows("results/check-x").utilisation.item() < 1

    @effect_of("check", "--strong-axis")
    def test_strong_axis(self, go, write):
        write(
            "z.csv", "id,type,shape,Fy,fc,L [m],N [kN],My [kNm],Mz [kNm]\nA,rcft,RHS 300x150x8,S355,C30/37,3,500,90,9"
        )
        go("z.csv", "--code-only", "--strong-axis", "z", status=None)
        assert self.rows("results/check-z")[["M_strong", "M_weak"]].to_numpy().tolist() == [[9, 90]]

    @effect_of("check", "--jobs")
    def test_jobs(self, go, workers):
        go("c.csv", "--jobs", 3)
        assert len(workers) == 3

    @effect_of("check", "--scheduler")
    def test_scheduler(self, go, workers, scheduler):
        go("c.csv", "--scheduler", scheduler)
        assert self.rows().utilisation_inelastic.item() > 0 and not workers

    @effect_of("check", "--timeout")
    def test_timeout(self, go, monkeypatch):
        # Each of the curve's points would start two more workers, only to fail in the same way.
        monkeypatch.setattr("sidesway.workflows.check.by_model._eccentricities", lambda row: [row.e])
        assert "the analysis failed" in go("c.csv", "--timeout", 0.001, status=1).stdout
        assert self.rows().status.item() == "analysis failed" and self.rows().utilisation_inelastic.isna().all()
        assert "The analysis failed at 1 of" in Path("results/check-c/sheets/A.html").read_text("utf-8")


class TestValidate:
    @pytest.fixture(autouse=True)
    def tests(self, write, monkeypatch):
        """t.csv. Drawing the figures is slow, and test_validate.py does it."""
        monkeypatch.setattr("sidesway.reports.validation_report.save_figure", lambda *arguments: [])
        write("t.csv", TESTS)

    def specimen(self, folder="results/validation"):
        return pd.read_csv(Path(folder, "specimens.csv")).iloc[0]

    @effect_of("validate", "--method")
    def test_method(self, go):
        done, ratio = go("t.csv", "--method", "aisc2022-da"), self.specimen().filter(like="ratio_")
        assert list(ratio.index) == ["ratio_aisc2022-da"]
        assert re.search(rf"^aisc2022-da +CCFT .* {ratio.item():.2f} ", done.stdout, re.MULTILINE)

    @effect_of("validate", "--out")
    def test_out(self, go):
        go("t.csv", "--out", "here")
        assert self.specimen("here").status == "ok" and not Path("results").exists()

    @effect_of("validate", "--cube-factor")
    def test_cube_factor(self, go, write):
        go(write("cubes.csv", TESTS.replace("fc", "fcu")), "--cube-factor", 0.9)
        assert self.specimen().fc * 6.894757 == pytest.approx(45)

    @effect_of("validate", "--model")
    def test_model(self, go):
        go("t.csv")
        go("t.csv", "--model", "refined")
        assert self.specimen("results/validation-refined").P_inelastic > 1.03 * self.specimen().P_inelastic

    @effect_of("validate", "--units")
    def test_units(self, go, write):
        go(write("bare.csv", re.sub(r" \(\w+\)", "", TESTS)), "--units", "si")
        assert self.specimen().P_test * 4.448222 == pytest.approx(1300)

    @effect_of("validate", "--column")
    def test_column(self, go, write):
        text = TESTS.replace("Pexp", "Bruchlast")
        go(write("theirs.csv", text), "--column", "Pexp=Bruchlast", "--column", "fc_type=cube")
        assert (self.specimen().P_test * 4.448222, self.specimen().fc * 6.894757) == pytest.approx((1300, 35.5))

    @effect_of("validate", "--jobs")
    def test_jobs(self, go, write, workers):
        go(write("many.csv", TESTS + "".join(f"150,4,350,50,{L},1300\n" for L in range(900, 1400, 100))), "--jobs", 3)
        assert len(workers) == 3

    @effect_of("validate", "--scheduler")
    def test_scheduler(self, go, workers, scheduler):
        go("t.csv", "--scheduler", scheduler)
        assert self.specimen().status == "ok" and not workers

    @effect_of("validate", "--solver")
    def test_solver(self, go):
        go("t.csv", "--out", "usual")
        go("t.csv", "--solver", "reference")
        assert 0 < abs(self.specimen().ratio / self.specimen("usual").ratio - 1) < 0.005
        direct = sidesway.validate("t.csv", solver="reference", out="direct").specimens.ratio.item()
        assert self.specimen().ratio == pytest.approx(direct, rel=1e-9)
