"""A whole search of a small space, and every command on its folder."""

import json
import re
import shlex
import shutil
import sqlite3
import tomllib
from contextlib import closing
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import sidesway
from sidesway.models.errors import InputWarning
from sidesway.runner.store import Store
from sidesway.workflows.search import rounds, statements
from sidesway.workflows.search.measures import UnsafeError

pytestmark = pytest.mark.filterwarnings("ignore::sidesway.models.errors.InputWarning")
SPACE = tomllib.loads("""
units = "us"
[[sections]]
id = "box"
type = "rcft"
corners = "square"
axis = "strong"
H = 16
B = 32
t = { min = 0.375, max = 1 }
Fy = { min = 36, max = 75 }
fc = { min = 3, max = 14 }

[[frames]]
id = "braced"
type = "braced"
lambda_oe = { min = 0.5, max = 2.5 }
beta = { min = 0.5, max = 1 }
elements = 2
strips = 10
""")
BUDGET = 48


@pytest.fixture(scope="module", autouse=True)
def short_stages():
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(rounds, "FIRST_STAGES", (BUDGET,))
        patch.setattr(statements, "LEAST_CASES", 3)
        yield


def search(out, **options):
    return sidesway.search("aisc2022-da", **{"space": SPACE, "budget": BUDGET, "out": out, **options})


@pytest.fixture(scope="module")
def found(tmp_path_factory, short_stages):
    return search(tmp_path_factory.mktemp("search"), jobs=2)


@pytest.fixture
def folder(found, tmp_path):
    return shutil.copytree(found.folder, tmp_path / "my search")


def analysed(folder):
    with closing(sqlite3.connect(folder / "results.sqlite")) as db:
        return set(db.execute("SELECT key, finished, seconds FROM results").fetchall())


def test_the_worst_of_each_family_is_confirmed_and_its_suite_gives_it_again(found, cli):
    worst, errors = pd.read_csv(found.folder / "worst.csv"), found.export("errors")
    assert list(worst)[:4] == ["family", "section", "frame", "eps_min"] and list(worst.family) == ["RCFT", "RCFT-App2"]
    assert errors.stage.tolist() == ["sample"] * 16 + ["guided"] * 32 and set(errors.outside_scope) == {""}
    assert worst.eps_searched.tolist() == pytest.approx(errors.groupby("family").eps_min.min().tolist(), abs=0.03)
    assert (errors.groupby(["family", "stage"]).eps_min.min().unstack().eval("guided < sample")).all()
    cli("run", found.folder / "worst.toml", "--solver", "fine", "--out", "again")
    again = sidesway.load("again")
    assert again.export("errors").section.tolist() == worst.section.tolist()
    assert again.export("errors").eps_min.tolist() == pytest.approx(worst.eps_min.tolist(), abs=1e-7)
    assert {(case.frame.elements, case.frame.strips) for case in again._plan.cases} == {(4, 20)}
    refined = sidesway.run(found.folder / "worst.toml", section=worst.section[0], model="refined", solver="fine")
    assert refined.export("errors").eps_min.item() == pytest.approx(worst.eps_refined[0], abs=1e-7)


def test_a_worst_case_that_falls_when_it_is_confirmed_is_named(folder, monkeypatch):
    def overstated(measure, tables):
        searched = [[case.section.id == "box-0001" and case.frame.elements == 2] for case in tables.case_list]
        return analysed(measure, tables) + 9 * np.array(searched)

    analysed = UnsafeError.analysed
    monkeypatch.setattr(UnsafeError, "analysed", overstated)
    again = search(folder)
    assert "box-0001" not in set(again.confirmed.section) and not again._unconfirmed
    assert re.search(r"box-0001, at \d+\.\d%, came to -?\d+\.\d% in the finer", " ".join(str(again).split()))


def test_appendix_2_counts_in_the_headline(found):
    ordinary, apart = -found.confirmed.eps_min
    text, verdict = " ".join(str(found).split()), found.verdict()["aisc2022-da"]
    assert apart > 2 * ordinary and f"The worst column found is {apart:.1%} unsafe, among high-strength boxes" in text
    assert float(re.match(r"Unsafe by up to ([\d.]+)%", verdict[0])[1]) == pytest.approx(100 * apart, abs=3)
    assert found.compare().set_index("family").worst["all"] == pytest.approx(100 * apart, abs=3)
    assert found.compare("aisc2022-da-cm2").worst[1] < found.compare().worst[1]


def test_shares_and_means_are_of_the_sample_alone(found):
    errors, shares = found.export("errors"), found.compare().set_index("family")
    sampled, z = errors.query("stage == 'sample'"), 1.959964
    for row, sample in ((shares.loc["all"], sampled), (shares.loc["RCFT"], sampled.query("family == 'RCFT'"))):
        k, n = (sample.eps_min < -0.05).sum(), len(sample)
        wilson = [(k + z**2 / 2 + sign * z * (k * (n - k) / n + z**2 / 4) ** 0.5) / (n + z**2) for sign in (-1, 1)]
        assert (row.sampled, row.beyond_5) == (n, pytest.approx(100 * k / n))
        assert [row.beyond_5_low / 100, row.beyond_5_high / 100] == pytest.approx(wilson, abs=1e-6)
        assert row.mean_conservative == pytest.approx(100 * sample.eps_conservative.mean())
    assert (errors.query("family == 'RCFT'").eps_min < -0.05).mean() > k / n + 0.1


def test_conditions_are_checked_on_columns_that_did_not_produce_them(found, tmp_path):
    row, total = next(found.where.itertuples()), found.where.sum(numeric_only=True)
    assert list(found.where.family) == ["RCFT", "RCFT-App2"] and row.checked + row.others_checked == 9
    checks = sidesway.run(found.folder / "checks.toml", out=shutil.copytree(found.folder, tmp_path / "copy"))
    assert len(errors := checks.export("errors")) == total.checked + total.others_checked
    assert (errors.eps_min < -0.05).sum() == total.unsafe + total.others_unsafe
    assert not set(checks._run.keys) & set(found._run.keys)
    assert f"{row.conditions}: unsafe in {row.unsafe} of {row.checked}" in " ".join(str(found).split())


def test_stopped_resumed_and_continued_with_other_jobs_it_ends_the_same(found, tmp_path, monkeypatch):
    save, saved = Store.save, []

    def interrupted(store, outcome):
        if len(saved) == 20:
            raise KeyboardInterrupt
        saved.append(save(store, outcome))

    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(Store, "save", interrupted)
        search(tmp_path, jobs=1, budget=30)
    with pytest.warns(InputWarning, match="its search stopped after 16 cases"):
        assert sidesway.load(tmp_path).counts["ok"] == 16
    before = analysed(tmp_path)
    assert len(search(tmp_path, jobs=1, budget=30).export("errors")) == 30
    again = search(tmp_path, jobs=3)
    assert before < analysed(tmp_path) and again.hidden == 0
    pd.testing.assert_frame_equal(again.export("errors"), found.export("errors"))
    assert str(again) == str(found)


def test_a_finished_search_is_repeated_without_choosing_or_analysing(found, folder, monkeypatch):
    monkeypatch.setattr(rounds.Guide, "columns", None)
    before = analysed(folder)
    assert str(search(folder)) == str(found) and analysed(folder) == before


def test_a_space_with_few_columns_ends_when_it_has_none_left(tmp_path, monkeypatch):
    monkeypatch.setattr(rounds, "MOST_TRIES", 16)
    section = SPACE["sections"][0] | {"t": 1, "Fy": 50, "fc": {"min": 4, "max": 6, "step": 1}}
    frame = SPACE["frames"][0] | {"lambda_oe": 1, "beta": 1}
    section |= {"H": 32, "B": 16}
    few = search(tmp_path, space=SPACE | {"sections": [section], "frames": [frame]})
    assert sorted(few.export("cases").fc) == [4, 5, 6] and "gave no more columns" in " ".join(str(few).split())
    assert "3 cases analysed in one plane" in " ".join(str(few).split())


def test_bins_have_ranges_of_steel_ratio(found, folder, cli):
    errors, bins = found.export("errors"), found.bins().table
    for cell in bins.itertuples():
        inside = errors.query(
            "family == @cell.family and @cell.rho_s <= rho_s < @cell.rho_high"
            " and @cell.lambda_low <= lambda_oe < @cell.lambda_high"
        )
        assert cell.cases == len(inside) and cell.moment == pytest.approx(max(-100 * inside.eps_moment.min(), 0))
    assert bins.cases.sum() == BUDGET and "0.08–0.12" in cli("bins", folder).stdout
    said = " ".join(cli("compare", folder, "-m", "proposed").stdout.split())
    assert "95% confidence" in said and "The search was guided by aisc2022-da" in said


def test_the_report_shows_the_findings_and_its_command_traces_a_guided_case(found, folder, cli):
    page = Path(cli("report", folder).stdout.strip())
    assert "What the search found" in page.read_text("utf-8") and found.where.conditions[0] in page.read_text("utf-8")
    drawn = pd.read_csv(page.parent / "figures/search-aisc2022-da.csv")
    assert drawn.unsafe.max() == pytest.approx(-100 * found.export("errors").eps_min.min()) and len(drawn) == BUDGET
    index = json.loads((page.parent / "data/index.js").read_text("utf-8").partition("=")[2].strip(" ;\n"))
    assert sum(index["sampled"]) == 16 and set(index["kinds"]) == {"RCFT", "RCFT-App2"}
    options = shlex.split(index["trace_options"]["guided"])
    case = sidesway.trace(index["section"][-1], index["frame"][-1], suite=options[1], solver="adaptive")
    assert case.errors.eps_min[0] == pytest.approx(found.export("errors").eps_min.iloc[-1])


def test_calibration_takes_shares_from_the_sample_and_the_worst_from_all(found):
    rule = sidesway.Method(based_on="aisc2022-da", Mn_factor="a", coefficients={"a": {"start": 1, "bounds": [0.2, 1]}})
    usual, strict = (sidesway.calibrate(found, method=rule, share=70, worst=worst) for worst in (None, 6))
    start, shares = usual.scores.iloc[0], found.compare().set_index("family").loc["all"]
    assert (100 - start.within_limit, start.mean_conservative, start.worst) == pytest.approx(
        (shares.beyond_5, shares.mean_conservative, shares.worst)
    )
    errors, row = found.export("errors", usual.method), usual.scores.iloc[-1]
    sample, beyond = errors.stage == "sample", errors.eps_min < -0.05
    assert (row.cases, row.sampled, row.missed) == (len(errors), sample.sum(), beyond.sum()) and not sample.all()
    for text in (str(usual), usual.method.description):
        assert f"of the sample's {sample.sum()} fitted cases" in text
        assert f"{beyond.sum()} of all {len(errors)} cases are beyond 5%" in text
    assert strict.coefficients["a"] < usual.coefficients["a"] and strict.scores.worst.iloc[-1] <= 6


def test_reliability_takes_means_from_the_sample_and_the_least_from_all(found, folder):
    study = sidesway.reliability(folder)
    cases, row = study.cases, study.factors.query("family == 'all' and range == 'moment'")
    assert row.beta_mean.item() == pytest.approx(cases.query("stage == 'sample'").beta_moment.mean())
    assert row.beta_least.item() == pytest.approx(cases.beta_moment.min()) and "0.08–0.12" in str(study)
    assert row.sampled.item() == (cases.stage == "sample").sum() < row.cases.item() and "in the sample" in str(study)


def test_guided_cases_of_an_earlier_search_count_in_no_share(found, folder):
    sidesway.run("steel", frame="SCB_S80", methods="aisc2022-da", out=folder)
    shares = sidesway.load(folder, all_runs=True).compare().set_index("family")
    assert shares.beyond_5["RCFT"] == found.compare().beyond_5[found.compare().family == "RCFT"].item()


def test_the_sample_of_another_search_in_the_folder_counts_in_no_share(found, folder):
    search(folder, seed=1, budget=2)
    together = sidesway.load(folder, all_runs=True).compare()
    assert together.sampled[together.family != "all"].sum() == 2 and together.cases.sum() > BUDGET


def test_a_smaller_budget_says_what_it_leaves_out(found, folder):
    with pytest.warns(InputWarning, match=f"leaves out the later ones, which may be worse. `--budget {BUDGET}`"):
        search(folder, budget=1)
    assert str(search(folder)) == str(found)
