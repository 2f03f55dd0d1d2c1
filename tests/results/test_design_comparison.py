"""Methods at design strength: the margin, the load, and what is said of errors that do not compare."""

import re
import shutil
import warnings

import numpy as np
import pandas as pd
import pytest

import sidesway
from sidesway.design.engine.catalogue import METHODS
from sidesway.models.errors import InputWarning
from sidesway.reports.case_data import FACTORED_FOR
from sidesway.reports.design_tables import design_table
from sidesway.reports.wording import FACTORED

AISC = METHODS["aisc2022-da-available"]


def overall(results, *methods, **options):
    return results.compare(methods, design=True, **options).query("family == 'all'").set_index("method")


def test_the_margin_is_the_unfactored_strength_over_the_design_strength(small_run):
    case = small_run.case("RCFT-C-4", "braced-0.90-b1", ["aisc2022-da", "aisc2022-da-available", "aci318-11"])
    curves = case._data.judged.groupby("source")
    true, permitted = (
        curves.get_group(name)[["M1", "P"]].to_numpy() for name in ("inelastic", "aisc2022-da-available")
    )

    def radii(points):
        m, p = (points / true.max(axis=0))[::-1].T
        return np.interp(np.linspace(0, np.pi / 2, 300), np.arctan2(p, m), np.hypot(m, p))

    margins, errors = radii(true) / radii(permitted), case.errors[["margin_least", "margin_mean"]]
    assert (
        errors.iloc[0].tolist() == errors.iloc[1].tolist() == pytest.approx([margins.min(), margins.mean()], rel=2e-3)
    )
    assert errors.iloc[2].isna().all()


def test_without_factors_the_margin_follows_from_the_error(small_run):
    errors = small_run.export("errors", AISC.replace(name="unfactored", phi_c=1.0, phi_b=1.0, steel_phi_c=1.0))
    assert errors.margin_least.tolist() == pytest.approx((1 / (1 - errors.eps_min)).tolist())


def test_a_rule_with_every_factor_a_tenth_lower_permits_a_tenth_less(small_run):
    lower = AISC.replace(name="lower", phi_c=0.675, phi_b=0.81, steel_phi_c=0.81, reduction=0.72)
    table = overall(small_run, "aisc2022-da", lower)
    assert table.load.tolist() == pytest.approx([1, 0.9], rel=2e-3)
    assert table.margin_mean["lower"] == pytest.approx(table.margin_mean["aisc2022-da"] / 0.9, rel=2e-3)
    assert overall(small_run, lower, "aisc2022-da").load.iloc[1] == pytest.approx(1 / table.load["lower"])


def test_only_the_cases_that_every_method_covers_count(small_run):
    errors = small_run.export("errors", names := ["aisc2022-da", "en1994-2004"])
    common = errors[errors.groupby(["section", "frame"]).outside_scope.transform(lambda both: (both == "").all())]
    table, count = overall(small_run, *names), len(common) // 2
    assert 0 < count < (errors.query("method == 'aisc2022-da'").outside_scope == "").sum()
    assert table.cases.tolist() == [count] * 2 and table.left_out.tolist() == [32 - count] * 2
    assert table.margin_mean.tolist() == pytest.approx(common.groupby("method").margin_mean.mean().tolist())
    assert table.margin_least.tolist() == pytest.approx(common.groupby("method").margin_least.min().tolist())
    notes = " ".join(table.attrs["notes"])
    assert f"Compared on {count} of 32 cases, with {32 - count} left out" in notes
    assert "γa = 1, γc = 1.5, γs = 1.15" in notes and f"by {6 / 5.85:.3f}" in notes
    assert overall(small_run, *names, ignore_scope=True).cases.tolist() == [32, 32]


def test_the_rays_that_one_method_leaves_out_count_for_none(small_run):
    limited = AISC.replace(name="limited", max_drift_ratio=1.5)
    table, partly = overall(small_run, "aisc2022-da", limited), small_run.export("errors", limited).partly_judged.sum()
    assert (
        partly
        and table.partly_judged.tolist() == [partly] * 2
        and table.load.tolist() == pytest.approx([1, 1], abs=1e-3)
    )
    assert table.margin_mean.iloc[0] != pytest.approx(overall(small_run, "aisc2022-da").margin_mean.item(), abs=3e-3)


def test_methods_without_a_case_in_common_or_without_factors(small_run, cli):
    done = cli("compare", small_run.folder, "--design", "-m", "aisc2022-da", "aci318-19")
    assert "No case is left to compare" in done.stdout and "Compared on 0 of 32" in done.stdout
    assert "no resistance factors" in cli("compare", small_run.folder, "--design", "-m", "aci318-11", status=2).stderr


def test_a_failed_case_is_counted_apart(tmp_path):
    sidesway.run("steel", frame="SCB_S80", out=tmp_path)
    results = sidesway.run("steel", frame="[SD]CB_S80", out=tmp_path, timeout=0.001)
    assert overall(results, "uniform")[["cases", "failed", "left_out"]].to_numpy().tolist() == [[1, 1, 0]]


@pytest.mark.parametrize(
    ("methods", "warns"),
    [
        (["aisc2022-da", "en1994-2004"], True),
        (["aisc2022-da-available", "en1994-2004-available"], True),
        (["aisc2022-da", "proposed"], True),
        (["aisc2022-da", "uniform"], True),
        (["aisc2022-da", "aisc2022-da-available"], True),
        (["aisc2010-da", "aisc2022-el-h1"], False),
        (["en1994-2004", "en1994-2004-k2"], False),
    ],
)
def test_errors_on_different_footings_come_with_a_warning(small_run, methods, warns):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", InputWarning)
        small_run.compare(methods)
    assert any("do not rank" in str(one.message) for one in caught) == warns


def test_the_curve_that_a_factored_error_is_measured_from_is_drawn(small_run):
    case = small_run.case("RCFT-C-4", "braced-0.90-b1", ["aisc2022-da", AISC.name])
    judged = case._data.judged.groupby("source")[["P", "M1"]].max()
    assert (judged.loc[FACTORED_FOR + AISC.name] / judged.loc["inelastic"]).tolist() == pytest.approx([0.75, 0.9])
    (line,) = (line for line in case.plot().lines if "factored" in line.get_label())
    assert line.get_ydata().max() == pytest.approx(0.75 * case.curves.P[0])
    assert sum("factored" in line.get_label() for line in case.plot("error").lines) == 1


@pytest.mark.parametrize("method", ["aisc2022-da", AISC.name])
def test_a_factored_error_says_so_wherever_it_is_shown(small_run, cli, method, tmp_path, monkeypatch):
    monkeypatch.setattr(sidesway.CaseResult, "save", lambda *_, **__: [])
    folder, one = shutil.copytree(small_run.folder, tmp_path / "copy"), ("RCFT-C-4", "braced-0.90-b1")
    texts = [
        cli("bins", folder, "-m", method, "--format", "latex").stdout,
        cli("compare", folder, "-m", method, "--format", "markdown").stdout,
        cli("export", folder, "errors", "-m", method).stderr,
        cli("trace", *one, "-m", method, "--solver", "adaptive").stdout,
        *small_run.verdict(method).values(),
        small_run.bins(method).plot().get_title(),
        small_run.plot(method=method).get_title(),
    ]
    assert [FACTORED in " ".join(str(text).split()) for text in texts] == [method == AISC.name] * len(texts)
    assert small_run.export("errors", method).factored.all() == (method == AISC.name)


@pytest.mark.parametrize("code", ["en1994-2004", "en1994-2004-k2", "aci318-19"])
def test_a_variation_on_a_code_takes_that_codes_factors(small_run, code):
    mine = sidesway.Method(name="mine", based_on=code)
    assert overall(small_run, code, mine, ignore_scope=True).load.tolist() == [1, 1]


def test_a_nominal_rules_own_factors_act_without_a_warning(small_run, write):
    mine = write("mine.toml", 'based_on = "aisc2022-da"\nphi_c = 0.675\nphi_b = 0.81\nreduction = 0.72')
    with warnings.catch_warnings(action="error", category=InputWarning):
        assert overall(small_run, "aisc2022-da", mine).load["mine"] == pytest.approx(0.9, rel=2e-3)


def test_a_value_that_just_misses_a_limit_is_not_printed_as_that_limit():
    values = {"margin_least": [0.997, 1.004], "beta_least": [2.597, 2.6], "beta_mean": [2.998, 2.796]}
    table = pd.DataFrame({"family": "all", "method": "m", "cases": 1, **values, "failed": 0, "pending": 0})
    rows = design_table(table.assign(worst_section="", worst_frame=""), "refined", "text").splitlines()
    assert [row.split()[3:] for row in rows if row.startswith("all")] == [
        ["0.99", "2.59", "2.99"],
        ["1.00", "2.60", "2.80"],
    ]


@pytest.mark.parametrize("code", ["en1994-2004-curves", "en1994-2004-available"])
def test_the_advice_on_a_phi_beside_partial_factors_makes_it_act(small_run, write, code):
    text = f'based_on = "{code}"\nphi_c = 0.6\nphi_b = 0.7'
    with pytest.warns(InputWarning, match="no effect beside the partial factors") as caught:
        overall(small_run, write("mine.toml", text))
    advised = re.findall(r'\w+ = "\w+"', str(caught[0].message))
    notes = overall(small_run, write("mine.toml", "\n".join([text, *advised]))).attrs["notes"]
    assert "Factors: mine has φc = 0.60, φb = 0.70." in notes
