"""`run --brief` stays within forty lines, and still shows what was not judged."""

import re
import shlex
import shutil
from dataclasses import replace
from pathlib import Path

import pytest

import sidesway
from sidesway.inelastic.points import Point
from sidesway.runner.store import Store

pytestmark = pytest.mark.filterwarnings("ignore::sidesway.models.errors.InputWarning")
SMALL = "run", "quick", "--frame", "sway-[AC]-0.[49]?-g3", "--frame", "braced-[01].90-b[01]", "--out", "r", "--brief"


def methods(*names):
    return [word for name in names for word in ("--method", name)]


def rows(text):
    """The cells of the table of methods, by the method's id."""
    found = re.findall(r"^[^\n]*\(([\w.-]+)\)(?: \*)?  +(\d.*)$", text, re.MULTILINE)
    return {name: re.split("  +", cells) for name, cells in found}


@pytest.fixture
def stored(small_run, tmp_path):
    shutil.copytree(small_run.folder, tmp_path / "r")


def test_it_gives_each_codes_figures_with_their_basis_and_does_not_rank_them(cli, stored, small_run):
    said = cli(*SMALL, *methods("aisc2022-da", "en1994-2004", "aisc2016-da", "aci318-19")).stdout
    assert re.match("32 cases of the suite quick, at nominal strength, against .* benchmark", said)
    for name in ("aisc2022-da", "en1994-2004"):
        eps = small_run.export("errors", name).query("outside_scope == ''").eps_min
        unsafe = f"{(eps < -0.05).sum()} ({(eps < -0.05).mean():.1%})"
        assert rows(said)[name] == [str(len(eps)), unsafe, f"{-eps.min():.1%}", str(32 - len(eps))]
    assert rows(said)["aci318-19"] == ["0", "32"] and "aci318-19: not reinforced concrete" in said
    assert "aisc2016-da" not in rows(said) and "aisc2016-da: the same as aisc2022-da in every case" in said
    assert "do not rank" in said and said.count("ρs") == 1
    assert "on the same cases" in cli(*shlex.split(re.search("`sidesway ([^`]*)`", said)[1])).stdout


def test_its_bin_table_is_that_of_the_worst_case(cli, stored, small_run):
    said = cli(*SMALL, *methods("aisc2010-da", "aisc2016-da-available")).stdout
    worst = small_run.worst("aisc2010-da", count=1).iloc[0]
    assert max(map(float, re.findall(r"[\d.]+(?=/)|(?<=/)[\d.]+", said.replace("r/summary.", "")))) == round(
        worst.unconservative, 1
    )
    assert f"The worst is {worst.section}:{worst.frame}." in said
    assert "if marked * at design strength" in said and re.findall(r"\((\S+)\) \*", said) == ["aisc2016-da-available"]
    assert "do not rank" not in cli(*SMALL, *methods("aisc2010-da", "aisc2016-da")).stdout
    assert "do not rank" in cli(*SMALL, *methods("aisc2016-el", "aisc2016-da")).stdout


def test_many_methods_rows_warnings_and_faults_still_fit(cli, write, monkeypatch):
    save, saved = Store.save, []

    def with_faults(store, outcome):
        saved.append(outcome)
        first, *rest = outcome.points
        first = {1: Point("failed", note="it broke"), 2: replace(first, note="it is odd")}.get(len(saved), first)
        save(store, replace(outcome, points=[first, *rest]))

    monkeypatch.setattr(Store, "save", with_faults)
    walls = [round(0.06 * step, 2) for step in range(1, 21)]
    tubes = [f'{{ id = "t{t}", type = "ccft", D = 20, t = {t}, Fy = 50, fc = 5 }}' for t in walls]
    frame = '{ id = "f", type = "sway", length = 300, G_top = 0, G_bottom = inf, elements = 2, strips = 8 }'
    write("s.toml", f'units = "us"\nsections = [{", ".join(tubes)}]\nframes = [{frame}]')
    names = [name for name in sidesway.listing("methods").method if name.startswith("aisc2022-")][::2]
    done = cli(
        "run", "s.toml", "--brief", *methods("aisc2022-el", "en1994-2004", "uniform", "proposed", *names), status=1
    )
    said = " ".join(done.stdout.split())
    # A terminal has two more lines, of progress.
    assert len((done.stdout + done.stderr).splitlines()) == 38
    assert "1 case failed in the analysis, and 1 broke a consistency check: " in said and "it broke, in 1 case" in said
    assert "more methods are only in" in said and "These are the worst" in said and "Judged only at loads" in said
    assert "the tube is noncompact" in said and "noncompact" not in done.stderr
    assert "warning: s.toml" in Path("results/s/summary.txt").read_text("utf-8")


def test_it_counts_the_cases_that_are_taken_as_braced_sideways(cli):
    assert "which is the less stiff: 1 case." in cli("run", "steel", "--frame", "SCB_S80", "--brief").stdout
