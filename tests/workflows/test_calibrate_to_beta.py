"""Fitting to the reliability index, and searching for the least of it."""

import numpy as np
import pytest

import sidesway
from sidesway.design.engine.catalogue import METHODS
from sidesway.models.errors import InputWarning
from sidesway.results.reliability.elasticities import Elasticities
from sidesway.workflows.search import rounds
from sidesway.workflows.search.estimate import estimated_elasticities

pytestmark = pytest.mark.filterwarnings("ignore:calibrate")
COARSE = {"type": "braced", "elements": 2, "strips": 8}
TUBE = {"type": "ccft", "D": 16, "Fy": 50, "fc": 5}
SPACE = {
    "units": "us",
    "sections": [TUBE | {"id": "tube", "t": 0.5}],
    "frames": [COARSE | {"id": "f", "slenderness": {"min": 0.3, "max": 2}, "beta": {"min": -1, "max": 1}}],
}
BETAS = ["beta_axial", "beta_intermediate", "beta_moment"]


@pytest.fixture(scope="module")
def stocky(tmp_path_factory):
    """Columns in double curvature, which say nothing of slender ones in single curvature."""
    sections = [TUBE | {"id": f"t{t}", "t": t} for t in (0.375, 0.625)]
    frames = [COARSE | {"id": f"f{size}", "slenderness": size, "beta": -1} for size in (0.3, 0.6)]
    suite = {"units": "us", "methods": ["aisc2022-da"], "sections": sections, "frames": frames}
    return sidesway.run(suite, out=tmp_path_factory.mktemp("stocky"))


@pytest.fixture(autouse=True)
def short_stages(monkeypatch):
    monkeypatch.setattr(rounds, "FIRST_STAGES", (12,))
    monkeypatch.setattr("sidesway.workflows.calibrate.objectives.VERIFIED", 2)


def test_the_fitted_factors_permit_as_much_as_any_on_a_grid_that_reach_the_target(stocky):
    fitted = sidesway.calibrate(stocky, ["phi_c", "phi_b"], method="aisc2022-da", target=3.2, share=100, holdout=0)
    grid = [
        METHODS["aisc2022-da-available"].replace(name=f"{c} {b}", phi_c=c / 100, phi_b=b / 100)
        for c in range(60, 90, 4)
        for b in range(70, 101, 4)
    ]
    table = stocky.compare(["aisc2022-da", fitted.method, *grid], design=True).query("family == 'all'")
    ours, scores = table.iloc[1], fitted.scores.iloc[-1]
    assert fitted.feasible and ours.beta_least >= 3.2 and ours.load >= table.load[table.beta_least >= 3.2].max() - 0.004
    assert (scores.load, scores.beta_least, scores.beta_axial) == pytest.approx(
        (ours.load, ours.beta_least, ours.beta_axial)
    )
    assert f"{ours.load:.3f} times the load of aisc2022-da" in fitted.method.description
    front = fitted.front.query("kind == 'front'")
    assert front.load.is_monotonic_increasing and front.beta_share.is_monotonic_decreasing and len(front) > 3
    assert any("aisc2022-da" in line.get_label() for line in fitted.plot().lines)
    assert fitted.save_front(stocky.folder / "front.png").read_bytes().startswith(b"\x89PNG")


def test_by_default_the_resistance_factors_and_the_stiffness_factor_are_free(stocky):
    fitted = sidesway.calibrate(stocky, method="aisc2022-da", target=3, section="t0.375")
    assert {"phi_c", "phi_b", "reduction"} < set(fitted.coefficients) and fitted.method.strength == "available"


def test_a_target_that_is_out_of_reach(stocky):
    fitted = sidesway.calibrate(stocky, "phi_c", method="aisc2022-da", target=5.5, holdout=0)
    assert not fitted.feasible and "stay below β = 5.5" in str(fitted) and fitted.governing.beta.max() < 5.5


def test_searches_mend_a_rule_until_one_finds_nothing_worse(stocky):
    settings = {"method": "aisc2022-da", "target": 2.7, "least": 2.7, "holdout": 0, "space": SPACE, "budget": 12}
    with pytest.warns(InputWarning, match="no search has tested it since; more `--rounds`"):
        once = sidesway.calibrate(stocky, ["phi_b", "reduction"], rounds=1, **settings)
    fitted = sidesway.calibrate(stocky, ["phi_b", "reduction"], rounds=4, **settings)
    first, last = fitted.searches.iloc[0], fitted.searches.iloc[-1]
    assert (
        first.found < 2.5 < 2.7 <= first.known and first.worse and once.searches.found[0] == pytest.approx(first.found)
    )
    assert not last.worse and last.found >= 2.7 and "A fresh search found no column" in fitted.method.description
    slender = SPACE | {"frames": [COARSE | {"id": "f", "slenderness": [1, 1.5, 2], "beta": 1}]}
    study = sidesway.reliability(sidesway.run(slender, out=stocky.folder / "slender"), methods=fitted.method)
    assert study.cases[BETAS].min(axis=None) == pytest.approx(2.75, abs=0.07)


def test_a_search_for_the_least_index_confirms_it_by_analyses(tmp_path):
    found = sidesway.search("aisc2022-da", space=SPACE, budget=12, reliability=True, out=tmp_path)
    worst, cases = found.confirmed.iloc[0], sidesway.reliability(found).cases
    least = cases.set_index("section")[BETAS].min(axis=1)
    assert worst.beta_least == pytest.approx(least.min(), abs=0.06) and least[worst.section] < least.min() + 0.02
    assert least[(cases.stage == "guided").to_numpy()].median() < least.min() + 0.05 < least.max() - 0.3
    assert f"β = {worst.beta_least:.2f}" in str(found) and "least reliable" in found._repr_html_()
    slopes = Elasticities.stored(found._tables, found._run.keys, tmp_path / "reliability").by_variable
    for name, estimated in estimated_elasticities(found._tables.case_list).items():
        assert np.abs(estimated - slopes[name]).mean() < 0.05, name


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"target": 7}, "target: must be a reliability index"),
        ({"target": 2.6, "least": 2.7}, "least: must not be above the target"),
        ({"target": 2.6, "worst": 10}, "cannot go with a target"),
        ({"axial_mean": 3}, "need a target"),
        ({"target": 2.6, "rounds": 2}, "rounds: needs least"),
        ({"budget": 50}, "need rounds"),
        ({"fit": "phi_c"}, "phi_c has no effect"),
        ({"target": 2.6, "method": "uniform", "fit": "phi_b"}, "phi_b is a formula"),
    ],
)
def test_settings_that_do_not_go_together(stocky, settings, message):
    with pytest.raises(sidesway.InputError, match=message):
        sidesway.calibrate(stocky, **settings)


def test_a_fit_of_eurocode_says_that_its_partial_factors_stay_and_that_nothing_changed(stocky):
    fitted = sidesway.calibrate(stocky, method="en1994-2004", target=1.5, holdout=0)
    assert fitted.coefficients == {"reduction": 1}
    assert all(words in fitted.method.description for words in ("are not fitted", "the rule is unchanged"))
