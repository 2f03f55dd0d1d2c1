"""The reliability index, against closed forms, sampling and AISC's own figure."""

import json
import shutil
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import sidesway
from sidesway.design.engine.catalogue import METHODS
from sidesway.models.errors import InputWarning
from sidesway.reports.reliability_tables import factors_tables
from sidesway.results.comparator import ANGLES, InelasticCurves
from sidesway.results.reliability import elasticities
from sidesway.results.reliability.index import Loading
from sidesway.results.reliability.strength import AsBuilt
from sidesway.results.reliability.variability import BUILT_IN, EFFECTS, VARIABLES, read_variability
from sidesway.runner.store import open_store
from sidesway.runner.supervisor import Worker

DATA = Path(__file__).parent.parent / "data"
BETAS = ["beta_axial", "beta_intermediate", "beta_moment"]
SHAPE = {"id": "W", "type": "steel", "shape": "W14X132", "Fy": 50, "axis": "strong"}
TUBE = {"id": "tube", "type": "rcft", "H": 10, "B": 10, "t": 0.35, "Fy": 50, "fc": 5}
BRACED = [{"id": f"b{size}", "type": "braced", "slenderness": size, "beta": 1} for size in (0.3, 0.9, 3.0)]
SWAY = {"id": "sway", "type": "sway", "slenderness": 0.5, "G_top": 1, "G_bottom": 3, "gamma": 1}
FIXED = {"bias": 1.0, "cov": 0.0}


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    suite = {"units": "us", "methods": ["aisc2022-da"], "sections": [SHAPE, TUBE], "frames": [*BRACED, SWAY]}
    return sidesway.run(suite, out=tmp_path_factory.mktemp("reliability"))


@pytest.fixture(scope="module")
def study(run):
    return sidesway.reliability(run)


@given(st.floats(-0.2, 0.9), st.floats(0.02, 0.4), st.floats(0.1, 0.4))
def test_lognormal_strength_and_load_have_a_closed_form(margin, sigma, cov):
    one_load = {"live_to_dead": 0, "dead": {"bias": 1.0, "cov": cov, "distribution": "lognormal"}}
    beta = Loading.of(read_variability(one_load), "any").index(np.array([margin]), np.array([sigma]))
    variance = np.log(1 + cov**2)
    assert beta[0] == pytest.approx(
        min((margin + np.log(1.4) + variance / 2) / np.sqrt(sigma**2 + variance), 8), abs=0.02
    )


@pytest.mark.parametrize(("scope", "factored"), [("aisc2022", 6.0), ("en1994", 5.85)])
def test_dead_and_live_load_agree_with_sampling(scope, factored):
    random, draws = np.random.default_rng(1), 2_000_000
    live = stats.gumbel_r(1 - 0.45005 * 0.25, 0.77970 * 0.25).rvs(draws, random_state=random)
    failures = np.exp(random.normal(0.15, 0.14, draws)) < (random.normal(1.05, 0.105, draws) + 3 * live) / factored
    beta = Loading.of(read_variability(), scope).index(np.array([0.15]), np.array([0.14]))
    assert beta[0] == pytest.approx(-stats.norm.ppf(failures.mean()), abs=0.02)


def test_a_steel_column_is_near_aiscs_index(study):
    assert study.cases.query("section == 'W'").beta_axial.mean() == pytest.approx(2.6, abs=0.2)


def test_a_beam_follows_fy_and_a_very_slender_column_follows_es(run, study):
    def beta(**scatter):
        statistics = (
            dict.fromkeys([*VARIABLES, *EFFECTS], FIXED) | {"model": {"benchmark": {"default": FIXED}}} | scatter
        )
        statistics |= {"live_to_dead": 0, "dead": FIXED}
        return sidesway.reliability(run, variability=statistics).cases.set_index(["section", "frame"])

    # With one variable and fixed loads, β is the margin over that variable's scatter.
    case = run.export("cases")
    slender = case.query("section == 'W' and frame == 'b3.0'").iloc[0]
    sigma = np.sqrt(np.log(1 + 0.2**2))
    expected = (np.log(1.4 * slender.M_inelastic / (0.9 * slender.Mn)) - sigma**2 / 2) / sigma
    assert beta(Fy={"bias": 1.0, "cov": 0.2}).beta_moment["W", "b3.0"] == pytest.approx(expected, rel=0.04)
    slopes = elasticities.Elasticities.of(
        run._tables, np.ones(8, bool), run.folder / "reliability", elasticities.Execution()
    ).by_variable
    assert [slopes[name][2, -1] for name in ("Es", "Fy", "fc")] == pytest.approx([1, 0, 0], abs=0.07)
    # At a fixed depth, the flanges' plastic modulus follows tf (d - tf).
    by_thickness = 1 - 1.03 / (14.7 - 1.03)
    assert [slopes[name][2, 0] for name in ("Es", "Fy", "thickness")] == pytest.approx([0, 1, by_thickness], abs=0.07)


def test_a_column_as_built_keeps_its_length_and_its_springs(run):
    case = run._tables.case_list[-1]
    built = elasticities.varied(case, {"fc": 0.7, "Es": 0.9, "thickness": 0.9})
    assert built.section.EI_gross < 0.85 * case.section.EI_gross
    assert (built.L, built.spring(built.frame.G_top)) == pytest.approx((case.L, case.spring(1)))


def test_the_factor_that_is_given_reaches_the_target(run):
    row = sidesway.reliability(run, target=3.0).factors.set_index(["family", "range"]).loc["RCFT", "axial"]
    for phi, statistic in ((row.phi_for_mean, "mean"), (row.phi_for_all, "min")):
        method = METHODS["aisc2022-da-available"].replace(name="mine", phi_c=phi, phi_b=min(phi / 0.75 * 0.9, 1))
        cases = sidesway.reliability(run, methods=method).cases.query("family == 'RCFT'")
        assert cases.beta_axial.agg(statistic) == pytest.approx(3.0, abs=0.06)


def test_worse_statistics_lower_the_index(study):
    means = study.sensitivity.set_index("change").beta_mean
    assert means["as given"] == pytest.approx(study.cases[BETAS].min(axis=1).mean())
    # Softer concrete also peaks at a larger strain, which can help the steel beside it.
    worse = means.drop("Ec: mean 5% lower").filter(regex="lower|higher|(live|model|effect): CoV")
    assert len(worse) == 12 and (worse < means["as given"]).all()


def test_the_command_resumes_writes_its_table_and_feeds_the_report(run, study, cli, tmp_path):
    folder = shutil.copytree(run.folder, tmp_path / "copy")
    done = cli("reliability", folder, "--method", "proposed", "-m", "aci318-19", "--variability", BUILT_IN)
    assert "40 of 40 are already stored" in done.stderr and "(STEELs, aci318-19): nothing was judged" in done.stdout
    assert "deprecated" not in done.stderr
    table = pd.read_csv(folder / "reliability.csv")
    assert list(table)[:6] == ["section", "frame", "method", *BETAS]
    assert table.beta_axial.notna().tolist() == (table.method == "proposed").tolist()
    page = sidesway.report(folder).read_text("utf-8")
    assert "figures/reliability-RCFT.png" in page and "φ for every case" in page
    with pytest.warns(InputWarning) as caught:
        other = sidesway.run("steel", frame="SCB_S80", out=folder)
        assert "reliability-RCFT" not in sidesway.report(other).read_text("utf-8")
    assert any("of other cases" in str(one.message) for one in caught)


def test_a_failed_analysis_leaves_its_case_without_an_index(cli, tmp_path):
    sidesway.run("steel", frame="SCB_S80", out=tmp_path / "one")
    done = cli("reliability", "one", "-m", "aisc2022-da", "--timeout", "0.001", status=1)
    table = pd.read_csv(tmp_path / "one" / "reliability.csv")
    assert "0 judged, 1 failed" in done.stdout and table[BETAS].isna().all(axis=None) and "varied" in table.note[0]


def test_a_store_of_the_first_release_is_judged_too(tmp_path):
    folder = shutil.copytree(DATA / "format-1", tmp_path / "old")
    cases = sidesway.reliability(folder, methods="aisc2016-da").cases
    assert cases.beta_axial.between(2, 6).tolist() == (cases.outside_scope == "").tolist()


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("[fc]\ncov = 15", "v.toml: fc.cov: should be less than or equal to 1"),
        ("[Fy]\nmean = 1.1", "unknown key 'mean'"),
        ("[model.rc]\nbias = 1", "model.rc: needs its material model first"),
        ("[model.benchmark]\ncft = {bias = 1, cov = 0.1}", "model.benchmark: unknown type 'cft'"),
        ('[live]\ndistribution = "weibull"', "live.distribution"),
        ("[load_factors]\ndefault = [[0, 0]]", "no load"),
        ("dead = 1", "dead"),
        ("", "is empty"),
    ],
)
def test_a_faulty_file_of_statistics(run, write, text, message):
    with pytest.raises(sidesway.InputError, match=message):
        sidesway.reliability(run, variability=write("v.toml", text))


def test_what_a_file_leaves_out_is_named_and_its_numbers_lose_the_built_in_source(write, caplog):
    read = read_variability(write("v.toml", "[fc]\ncov = 0.1"))
    assert (read.fc.bias, read.fc.cov, read.fc.source) == (1.1, 0.1, "") and "fc.bias" in caplog.text


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"target": -1}, "target"),
        ({"methods": "aci318-11"}, "no resistance factors"),
        ({"methods": "aci318-19"}, "scope"),
    ],
)
def test_bad_settings(run, settings, message):
    with pytest.raises(sidesway.InputError, match=message):
        sidesway.reliability(run, **settings)


def test_edits_to_the_folders_own_statistics_count(run, study, tmp_path, caplog):
    folder = shutil.copytree(run.folder, tmp_path / "copy")
    copy = folder / "reliability/variability.toml"
    copy.write_text(copy.read_text("utf-8").replace("cov = 0.25", 'cov = "0.35"'), "utf-8")
    edited = sidesway.reliability(folder)
    live, dead = (edited.statistics.set_index("variable").loc[name] for name in ("live", "dead"))
    assert (live["cov"], live.source) == (0.35, "") and "NBS" in dead.source and "is used in their place" in caplog.text
    assert (edited.cases.beta_axial < study.cases.beta_axial).all()
    assert sidesway.reliability(folder, variability=BUILT_IN).cases.equals(study.cases) and "is not used" in caplog.text


def test_a_scatter_that_the_testing_swallows_is_pointed_out():
    with pytest.warns(InputWarning, match="model.benchmark.ccft: cov is below testing"):
        read_variability({"model": {"benchmark": {"ccft": {"cov": 0.03}}}})


def test_a_study_shows_itself_in_a_notebook(study):
    shown = {text.get_text() for text in study.plot().texts}
    assert shown and all(number in str(study) and number in study._repr_html_() for number in shown - {"—"})


def test_a_users_nominal_method_is_judged_with_its_resistance_factors(run, study, write):
    mine = sidesway.reliability(run, methods=write("mine.toml", 'based_on = "aisc2022-da"'))
    pd.testing.assert_frame_equal(mine.cases[BETAS], study.cases[BETAS])


def test_the_error_in_bending_acts_at_high_moment_and_the_other_at_high_axial_load(run, study):
    def betas(entry):
        found = sidesway.reliability(run, variability={"model": {"benchmark": {"rcft": entry}}})
        return found.cases.query("family == 'RCFT' and frame == frame.iloc[0]")[["beta_axial", "beta_moment"]].iloc[0]

    strong, weak = {"bias": 1.3, "cov": 0.1}, {"bias": 0.9, "cov": 0.1}
    apart, all_strong, all_weak = betas(strong | {"bending": weak}), betas(strong), betas(weak)
    assert apart.beta_axial == pytest.approx(all_strong.beta_axial) and all_weak.beta_axial < apart.beta_axial - 1
    assert apart.beta_moment == pytest.approx(all_weak.beta_moment, abs=0.1)
    assert "benchmark model, rcft, in bending" in set(study.statistics.variable)


def test_a_users_own_model_error_serves_for_bending_too(caplog):
    read = read_variability({"model": {"benchmark": {"rc": {"bias": 1.0, "cov": 0.1}}}})
    assert read.model_error("refined", "rc").bending is None and "benchmark.rc has no `bending`" in caplog.text
    assert "laboratory tests" in read_variability().model_error("refined", "rc").bending.source


@pytest.mark.parametrize("earlier", sorted(DATA.glob("variability-*.toml")), ids=lambda path: path.stem)
def test_an_unedited_copy_of_earlier_statistics_is_not_taken_for_the_users(run, study, tmp_path, earlier):
    folder = shutil.copytree(run.folder, tmp_path / "copy")
    copy = shutil.copy(earlier, folder / "reliability/variability.toml")
    assert sidesway.reliability(folder).cases.equals(study.cases) and copy.read_bytes() == BUILT_IN.read_bytes()


def stored_slopes(run):
    return elasticities.Elasticities.stored(run._tables, run._run.keys, run.folder / "reliability").by_variable


def test_a_very_slender_tube_follows_its_two_moduli_together_in_proportion(run, study):
    slopes, tube = stored_slopes(run), run._tables.case_list[6].section
    # Its concrete has cracked when it buckles, so that has less than its share of the gross stiffness.
    assert 0.1 < slopes["Ec"][6, -1] < tube.Ec * tube.Ic / tube.EI_gross
    assert slopes["Ec"][6, -1] + slopes["Es"][6, -1] == pytest.approx(1, abs=0.1) and not slopes["Ec"][:4].any()
    assert slopes["fc"][6, -1] == pytest.approx(slopes["Ec"][6, -1] / 2, abs=0.03)


def test_the_load_effects_errors_on_a_straight_interaction_line(run):
    only_effects = read_variability({"model": {"benchmark": {"default": FIXED}}})
    line = InelasticCurves(np.ones((1, 1)), np.linspace(0, 1, 9)[None], nine_points=True)
    sigma = AsBuilt.of(run._tables.case_list[:1], line, {}, only_effects).sigma[0]
    random = np.random.default_rng(0)
    on_P, on_M = (random.lognormal(0, cov, 100_000) for cov in (0.05, 0.10))
    for ray in (0, 100, 200, 299):
        used = np.cos(ANGLES[ray]) * on_M + np.sin(ANGLES[ray]) * on_P
        assert sigma[ray] == pytest.approx(np.log(used).std(), rel=0.02)


def test_every_finding_is_given_against_three_targets(study):
    axial = study.targets.query("family == 'all' and range == 'axial'")
    assert axial.below_target.tolist() == [100 * (study.cases.beta_axial < beta).mean() for beta in (2.6, 3.0, 3.5)]
    assert axial.phi_for_mean.is_monotonic_decreasing and "against three targets" in str(study)
    assert study.sensitivity.below_3_0[0] == 100 * (study.cases[BETAS].min(axis=1) < 3).mean()


def test_eurocode_has_partial_factors_that_reach_the_target_and_no_phi(run, study, monkeypatch, tmp_path):
    folder = shutil.copytree(run.folder, tmp_path / "copy")
    found = sidesway.reliability(folder, methods="en1994-2004-curves", target=3.0)
    row = found.factors.set_index(["family", "range"]).loc["RCFT", "moment"]
    assert row[["gamma_a", "gamma_c", "gamma_s"]].tolist() == [1, 1.5, 1.15] and found.factors.phi.isna().all()
    assert "1.00/1.50/1.15" in str(found) and "φ" not in str(found)
    assert "1.00/1.50/1.15" in sidesway.report(folder).read_text("utf-8")
    # Dividing every strength by a factor divides the whole diagram by it.
    scale = 1 / row.gamma_a_for_all
    assert row.gamma_c_for_all == pytest.approx(1.5 / scale)
    weaker = METHODS["en1994-2004-curves-available"].replace(name="mine", Pno_factor=scale, Mn_factor=scale)
    assert sidesway.reliability(folder, methods=weaker).cases.beta_moment.min() == pytest.approx(3.0, abs=0.04)


def test_a_users_thickness_serves_for_bars_unless_they_have_their_own():
    assert read_variability({"thickness": {"cov": 0.1}}).bar_area.cov == 0.1
    assert read_variability({"thickness": {"cov": 0.1}, "bar_area": {"cov": 0.04}}).bar_area.cov == 0.04


def test_a_comparison_at_design_strength_has_the_same_index_without_opensees(run, study, monkeypatch):
    monkeypatch.setattr("sidesway.runner.batch.open_bench", None)
    row, least = run.compare(design=True).iloc[-1], study.cases[BETAS].min(axis=1)
    ours = row[["beta_mean", "beta_least", "beta_axial", "below_2_6"]].tolist()
    assert ours == pytest.approx([least.mean(), least.min(), study.cases.beta_axial.mean(), 100 * (least < 2.6).mean()])


def test_a_comparison_names_its_statistics_and_a_faulty_copy_does_not_stop_the_report(run, study, tmp_path, unrendered):
    results = sidesway.load(shutil.copytree(run.folder, tmp_path / "copy"))
    for own, words in ((None, "the built-in"), ({"live": {"cov": 0.3}}, "your own")):
        assert f"β is by {words} statistics." in results.compare(design=True, variability=own).attrs["notes"]
    (results.folder / "reliability/for-report.json").unlink()
    (results.folder / "reliability/variability.toml").write_text("[live")
    with pytest.warns(InputWarning, match="leaves out the table at design strength"):
        assert 'id="design"' not in sidesway.report(results).read_text("utf-8")


def test_no_factor_adds_strength_and_one_of_1_does_meet_the_target(run, study, tmp_path):
    folder = shutil.copytree(run.folder, tmp_path / "copy")
    found = sidesway.reliability(folder, methods=["aisc2022-da", "en1994-2004"], target=1.5)
    for table in (found.factors, pd.read_csv(folder / "reliability/factors.csv")):
        assert table.filter(like="phi").max(axis=None) == 1 == table.filter(like="gamma").min(axis=None)
    row = found.factors.set_index(["method", "family", "range"]).loc["aisc2022-da", "RCFT", "axial"]
    assert row.phi_for_all == 1 and "met without any reduction" in str(found)
    unreduced = METHODS["aisc2022-da-available"].replace(name="mine", phi_c=1, phi_b=1)
    assert sidesway.reliability(folder, methods=unreduced).cases.beta_axial.min() > 1.5


def test_a_scope_without_load_factors_is_said_to_take_the_default_ones(run, study, recwarn):
    unscoped = METHODS["aisc2022-da"].replace(name="mine", scope="any")
    sidesway.reliability(run, methods=unscoped, variability={"load_factors": {"any": [[1.3, 1.5]]}})
    run.compare("aisc2016-da", design=True)
    assert not [one for one in recwarn if "load factors" in str(one.message)]
    with pytest.warns(InputWarning, match=r"'any' has no load factors.* 1\.2 D \+ 1\.6 L"):
        assert "by the default load factors" in str(sidesway.reliability(run, methods=unscoped))
        assert "has no load factors" in run.compare(unscoped, design=True).attrs["notes"][-1]


@pytest.fixture
def on_the_page(run, study, tmp_path, monkeypatch):
    """A copy of the folder, and a function that gives the reliability part of its report. That has no figures."""
    monkeypatch.setattr("sidesway.workflows.report._suite_figures", lambda *_: [])
    monkeypatch.setattr("sidesway.reports.suite_figures.save_bins", lambda *_: [])
    monkeypatch.setattr("sidesway.workflows.reliability.assessment.alternatives", lambda _: ())
    monkeypatch.setattr(sidesway.CaseResult, "save", lambda *_, **__: [])
    folder = shutil.copytree(run.folder, tmp_path / "copy")

    def part(**options):
        page = sidesway.report(folder, **options).read_text("utf-8")
        return page.partition('<section id="reliability">')[2].partition("</section>")[0]

    return folder, part


@pytest.mark.parametrize("edited", ["mine.toml", "v.toml", "copy/reliability/variability.toml"])
def test_the_report_follows_an_edit_to_any_file_of_the_study(on_the_page, write, edited):
    folder, part = on_the_page
    method = write("mine.toml", 'based_on = "aisc2022-da-available"\nphi_c = 0.75')
    statistics = write("v.toml", "live_to_dead = 3") if edited == "v.toml" else None
    settings = {"methods": method, "variability": statistics, "target": 2.8}
    sidesway.reliability(folder, **settings)
    before = part()
    write(edited, method.read_text().replace("0.75", "0.6") if edited == "mine.toml" else "live_to_dead = 0.5")
    after, fresh = part(), sidesway.reliability(folder, **settings)
    tables = factors_tables(fresh.factors, fresh.targets, 2.8, "html", fresh.names)
    assert tables in after and tables not in before and ("your own statistics" in after) == (edited != "mine.toml")


def test_the_report_has_one_rule_under_a_name_and_says_what_it_cannot_repeat(on_the_page):
    folder, part = on_the_page
    mine = METHODS["aisc2022-da-available"].replace(name="mine", stiffness=lambda c: c.EI_gross)
    sidesway.reliability(folder, methods=mine)
    assert "<td>0.61</td>" in part(methods=mine.replace(phi_c=0.61))
    with pytest.warns(InputWarning, match="leaves out β for 'mine', which held a Python function"):
        assert part() == ""
    factors = {"columns": ["method", "family"], "data": [["aisc2022-da", "RCFT"], ["gone", "RCFT"]]}
    earlier = {"cases": "0", "target": 2.6, "tables": {"factors": factors}}
    (folder / "reliability/for-report.json").write_text(json.dumps(earlier))
    with pytest.warns(InputWarning, match="an earlier release made .* without gone"):
        assert "<td>0.75</td>" in part()
    (folder / "reliability/for-report.json").write_text("{")
    with pytest.warns(InputWarning, match="is damaged"):
        assert part() == ""


def test_points_of_another_opensees_are_no_base_for_a_difference(tmp_path, monkeypatch):
    results, real = sidesway.run("steel", frame="SCB_S80", out=tmp_path), Worker.fingerprint
    monkeypatch.setattr(Worker, "fingerprint", lambda self: replace(real(self), opensees="99"))
    sidesway.reliability(results)
    with open_store(tmp_path / "reliability") as store:
        assert "" in [variable for _, variable, _ in store.runs("reliability")[0].inputs["varied"]]
