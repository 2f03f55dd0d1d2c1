import pytest

import sidesway
from sidesway.design.engine.catalogue import METHODS
from sidesway.models.errors import InputWarning

pytestmark = pytest.mark.filterwarnings("ignore:calibrate")


def test_the_fitted_factor_is_the_largest_that_meets_the_limit(small_run, tmp_path):
    fitted = sidesway.calibrate(small_run, "tau_b", limit=8, share=100, holdout=0)
    tau_b = fitted.coefficients["tau_b"]
    bolder = METHODS["aisc2016-da"].replace(name="bolder", tau_b=tau_b + 0.01)
    worst = small_run.compare([fitted.save(tmp_path / "mine.toml"), bolder]).query("family == 'all'").worst.tolist()
    assert fitted.feasible and 0.2 < tau_b < 1
    assert worst[0] <= 8 < worst[1]


def test_held_out_sections_do_not_affect_the_fit(small_run):
    fitted = sidesway.calibrate(small_run, "tau_b", limit=8, share=100)
    others = sorted(set(small_run.export("cases").section) - set(fitted.held_out))
    alone = sidesway.calibrate(small_run, "tau_b", limit=8, share=100, holdout=0, section=others)
    assert len(fitted.held_out) == 1 and fitted.coefficients == alone.coefficients
    assert fitted.scores.groupby("sections").cases.first().to_dict() == {"fitted": 24, "held out": 8}


def test_no_stiffness_mends_weak_axis_flexure(tmp_path):
    results = sidesway.run(section="SRCw-AC-4", frame="braced-0.45-b[01]", out=tmp_path)
    fitted = sidesway.calibrate(results, "C1")
    assert not fitted.feasible and "No coefficients" in str(fitted) and "SRCw-AC-4" in str(fitted)
    assert fitted.governing.unconservative.min() > 7
    with pytest.raises(sidesway.InputError, match="no method to write"):
        fitted.save(tmp_path / "never.toml")


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"fit": "tau"}, "nearest: tau_b"),
        ({"share": 0.95}, "write 95"),
        ({"fit": "C3", "section": "SRC*"}, "no effect"),
    ],
)
def test_bad_settings(small_run, settings, message):
    with pytest.raises(sidesway.InputError, match=message):
        sidesway.calibrate(small_run, **settings)


def test_named_coefficients_are_rounded_cross_validated_and_the_same_for_any_seed(small_run, write, tmp_path):
    text = 'based_on = "aisc2016-da"\ntau_b = "a"\nMn_factor = "1 - b*weak"\n[coefficients]\n'
    rule = write("rule.toml", text + "a = {start = 0.8, min = 0.2, max = 1}\nb = {start = 0, min = 0, max = 0.5}")
    first, second = (sidesway.calibrate(small_run, method=rule, share=100, seed=seed) for seed in (0, 1))
    assert first.feasible and first.coefficients == second.coefficients
    assert all(value == round(value, 2) for value in first.coefficients.values())
    assert first.cross_validation.cases.item() == 32 and "aisc2022-da" in set(first.front.rule)
    # No pair on a grid meets the limit with less waste.
    start = first.method.replace(coefficients={}, tau_b=1.0, Mn_factor=1.0)
    grid = [
        start.replace(name=f"{a} {b}", tau_b=a / 20, Mn_factor=f"1 - {b / 25}*weak")
        for a in range(8, 20)
        for b in range(5)
    ]
    scores = small_run.compare([first.save(tmp_path / "fit.toml"), *grid]).query("family == 'all'")
    assert scores.worst.iloc[0] <= 5
    assert scores.mean_conservative.iloc[0] <= scores.mean_conservative[scores.worst <= 5].min() + 0.1


def test_a_coefficient_without_bounds_cannot_be_fitted(small_run):
    with pytest.raises(sidesway.InputError, match="a needs a min and a max"):
        sidesway.calibrate(small_run, "a", method=sidesway.Method(name="m", coefficients={"a": 0.8}, tau_b="a"))


def test_a_goal_that_unseen_sections_miss_is_not_claimed(small_run, tmp_path):
    rule = sidesway.Method(
        name="m", based_on="aisc2016-da", Mn_factor="a", coefficients={"a": {"start": 1, "min": 0.5, "max": 1}}
    )
    with pytest.warns(InputWarning, match="The goal is missed on the cases in cross-validation"):
        fitted = sidesway.calibrate(small_run, method=rule, share=100, worst=5)
    share = fitted.cross_validation.within_limit.item()
    assert fitted.feasible and share < 100 and len(fitted.shortfalls()) == 2
    for text in (str(fitted), fitted.save(tmp_path / "m.toml").read_text("utf-8")):
        assert (
            f"{int(10 * share) / 10:.1f}% of the 32 cases in cross-validation" in text and "The goal is missed" in text
        )


def test_a_coefficient_at_its_bound_is_named(small_run):
    with pytest.warns(InputWarning, match="tau_b ended at its bound of 1"):
        fitted = sidesway.calibrate(small_run, "tau_b", limit=40, holdout=0)
    assert fitted.at_bounds == ("tau_b",) and fitted.shortfalls() == []


def test_no_point_of_the_front_is_beaten_by_another(small_run):
    fitted = sidesway.calibrate(small_run, ["C_load", "M_encased"], method="proposed", share=90)
    front = fitted.front.query("kind == 'front'").set_index("rule")
    ours, others = front.loc["calibrated"], front.drop("calibrated")
    assert len(others) and others.mean_conservative.is_monotonic_decreasing
    assert ((others.beyond_limit < ours.beyond_limit) | (others.mean_conservative < ours.mean_conservative)).all()
    assert (others.mean_conservative[others.beyond_limit <= 10] >= ours.mean_conservative).all()


WEAK = {
    "based_on": "aisc2022-da",
    "Mn_factor": "1 - a*weak",
    "coefficients": {"a": {"start": 0.4, "min": 0, "max": 0.5}},
}


@pytest.mark.parametrize(
    ("section", "doubt"), [("*", "Too few sections respond to a"), ("*CFT*", "No fitted case responds to a")]
)
def test_a_coefficient_that_the_cases_say_little_about(small_run, section, doubt):
    with pytest.warns(InputWarning, match=doubt):
        fitted = sidesway.calibrate(small_run, method=sidesway.Method(**WEAK), section=section, limit=9)
    assert doubt in fitted.method.description


def test_a_goal_that_cannot_be_met_gives_the_nearest_rule_that_was_tried(small_run):
    fitted = sidesway.calibrate(small_run, method=sidesway.Method(**WEAK), limit=1, share=100)
    front = fitted.front.query("kind == 'front'").set_index("rule")
    assert not fitted.feasible and front.worst["nearest"] == pytest.approx(front.worst.min())
    assert "`nearest` has the coefficients" in str(fitted) and "cross-validation" not in str(fitted)


def test_the_command_writes_no_method_that_misses_its_goal(cli, write, tmp_path):
    sidesway.run(section="SRCw-AC-4", frame="braced-0.45-b[01]", out=tmp_path / "r")
    write("old.toml", "tau_b = 0.7")
    done = cli("calibrate", "r", "--fit", "C1", "--to", "old.toml")
    assert "No method file was written. old.toml is from an earlier fit." in done.stderr
    assert (tmp_path / "old.toml").read_text() == "tau_b = 0.7"


def test_a_fitted_notional_load_is_the_least_that_meets_the_limit(tmp_path):
    results = sidesway.run("quick", section="RCFT*", frame="sway-A-0.[49]?-g3", out=tmp_path)
    start = METHODS["aisc2016-da"].replace(name="start", tau_b=1.0, notional_additive="always")
    worst = results.compare(start).worst.max()
    fitted = sidesway.calibrate(results, "notional_load", method=start, limit=worst / 2, share=100, holdout=0)
    less = start.replace(name="less", notional_load=0.9 * fitted.coefficients["notional_load"])
    met, missed = (results.compare(method).worst.max() for method in (fitted.method, less))
    assert fitted.feasible and met <= worst / 2 < missed and "<table" in fitted._repr_html_()


def test_the_file_names_its_sample_and_a_bound_that_rounding_hides(small_run, write):
    rule = write(
        "r.toml", 'based_on = "aisc2016-da"\ntau_b = "a"\n[coefficients]\na = {start = 0.3, min = 0.2, max = 0.4234}'
    )
    fitted = sidesway.calibrate(small_run, method=rule, section="?CFT*", nine_points=True)
    assert fitted.coefficients == {"a": 0.423} and fitted.at_bounds == ("a",)
    assert "a ended at its bound" in (description := fitted.method.description)
    assert "16 cases of 2 of the run's sections (CCFT, RCFT), judged by the paper's nine points" in description


def test_a_share_is_printed_as_one_figure_everywhere(small_run):
    fitted = sidesway.calibrate(small_run, "tau_b", share=90, holdout=0)
    assert fitted.scores.within_limit.iloc[-1] == 100 * 29 / 32
    rows = [line.split() for line in str(fitted).splitlines() if "calibrated  " in line]
    assert "90.6" in rows[0] and "9.4" in rows[-1] and "90.6% of the 32 fitted cases" in fitted.method.description
    assert "<td>90.6</td>" in fitted._repr_html_()


def test_a_fit_tells_its_stages_and_that_its_goal_is_not_met(small_run, caplog):
    with pytest.warns(InputWarning, match=r"The goal is not met .*% of the 8 fitted cases are beyond 0%, where 0% may"):
        fitted = sidesway.calibrate(small_run, "tau_b", limit=0, share=100, section="SRCw*", progress=True)
    assert str(fitted).startswith("The goal is not met.") and "The goal is not met" in fitted.method.description
    assert "Fitting tau_b to 8 cases" in caplog.text and "The front: fit 5 of 5" in caplog.text
