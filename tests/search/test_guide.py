"""The optimiser and the finder of conditions, on errors whose worst is known in closed form."""

import itertools

import numpy as np
import pandas as pd
import pytest
from threadpoolctl import threadpool_limits

import sidesway
from sidesway.cases.spaces.space import read_space
from sidesway.design.engine.catalogue import METHODS
from sidesway.inelastic.points import Point
from sidesway.models.errors import InputError
from sidesway.models.units import MPA, UNIT_SYSTEMS
from sidesway.results.comparator import RAYS
from sidesway.results.later import eps_from_later_peaks
from sidesway.workflows.search import rounds
from sidesway.workflows.search.measures import UnsafeError
from sidesway.workflows.search.sample import usable_regions
from sidesway.workflows.search.scouting import Pool
from sidesway.workflows.search.statements import WITHIN, Condition, best_statement, in_words
from sidesway.workflows.search.traits import SWAY
from sidesway.workflows.search.where import Conditions

pytestmark = pytest.mark.filterwarnings("ignore::sidesway.models.errors.InputWarning")
SPACE = {
    "units": "us",
    "sections": [
        {"id": "tube", "type": "ccft", "D": {"min": 30, "max": 40}, "width_over_t": {"min": 20, "max": 250}}
        | {"Fy": {"min": 36, "max": 75}, "fc": {"min": 3, "max": 10}}
    ],
    "frames": [{"id": "f", "type": "braced", "slenderness": {"min": 0.3, "max": 2}, "beta": {"min": -1, "max": 1}}],
}


def two_hills(case):
    """A broad hill of 12% at high moment, and at high axial load 20% on the code's limit for the wall."""
    section, frame = case.section, case.frame
    wall = section.D / section.t * section.Fy / (0.31 * 29000)
    axial = 0.2 - 0.3 * (1 - wall) - 0.02 * (section.fc - 3) - 0.2 * (frame.slenderness - 0.8) ** 2
    return np.array([axial, -0.1, 0.12 - 0.003 * (10 - section.fc) - 0.01 * (1 - frame.beta)])


def test_the_guided_search_finds_a_narrow_worst_that_the_estimates_know_nothing_of(monkeypatch):
    monkeypatch.setattr(rounds, "FIRST_STAGES", (72,))
    steps = searched_without_analyses(SPACE, METHODS["aisc2022-da"], 72, two_hills)
    worst = {stage: max(step.error for step in steps if step.stage == stage) for stage in ("sample", "guided")}
    assert worst["sample"] < 0.17 and 0.19 < worst["guided"] < 0.2004
    assert [step.stage for step in steps] == ["sample"] * 24 + ["guided"] * 48


def test_conditions_are_found_with_round_limits_in_the_users_units():
    random, count = np.random.default_rng(0), 400
    traits = pd.DataFrame({"Fy": random.uniform(235, 460, count) * MPA, "rho_s": random.uniform(0.01, 0.2, count)})
    traits = traits.assign(fc=random.uniform(3, 7, count), beta=random.choice([SWAY, -1, 0, 1], count), angle=0.0)
    everyone, heavy = pd.Series(["sample"] * count), (traits.Fy > 350 * MPA) & (traits.rho_s > 0.12)

    def words(unsafe):
        statement = best_statement(traits, unsafe.to_numpy(), everyone, UNIT_SYSTEMS["si"])
        return statement and in_words(statement, UNIT_SYSTEMS["si"])

    assert words(heavy) == "Fy above 350 MPa and steel ratio above 12%"
    assert words((traits.beta == SWAY) & (traits.rho_s <= 0.08)) == "steel ratio up to 8% and a sway frame"
    assert words(traits.rho_s.between(0.05, 0.15)) == "steel ratio above 5% but up to 15%"
    assert words(traits.Fy > traits.Fy.nlargest(5).min()) == ()


def test_cases_drawn_within_a_first_statement_do_not_make_its_columns_look_common():
    """Only strong steel is unsafe, and it is a fifth of all. Counted as they come, the cases would hide that."""
    random, first = np.random.default_rng(0), (Condition("Fy", True, 70.0),)
    Fy, heavy = np.append(random.uniform(50, 75, 100), random.uniform(70, 75, 3000)), random.uniform(0, 0.2, 3100)
    unsafe, traits = (Fy > 70) & (random.random(3100) < 0.5 + 2.5 * heavy), pd.DataFrame({"Fy": Fy, "rho_s": heavy})
    stages = pd.Series(["sample"] * 100 + [WITHIN] * 3000)
    assert first[0] in best_statement(traits, unsafe, stages, UNIT_SYSTEMS["us"], first)


def test_the_error_from_later_peaks():
    def curve(gain, note=""):
        return [Point("stability", P, M * gain, M, note=note) for P, M in ((10, 0), (5, 4), (0, 4), (2.5, 4))]

    eps = np.where(np.arange(RAYS) < 50, -0.3, 0.0)
    assert eps_from_later_peaks(eps, curve(1), curve(1.25)) == (pytest.approx(1 - 1.3 / 1.25), True)
    assert eps_from_later_peaks(eps, curve(1), curve(1, "lost")) == (pytest.approx(-0.3), False)
    assert np.isnan(eps_from_later_peaks(eps, curve(1), [Point("failed")] * 9)[0])


def searched_without_analyses(space, method, count, errors_of):
    course = rounds.Course(usable_regions(read_space(space), method, None), UnsafeError(method), seed=0)
    with threadpool_limits(1):
        while len(course.steps) < count:
            course.rounds.append(list(course._next_round()))
            for step in course.rounds[-1]:
                step.errors = errors_of(step.drawn.case)
    return course.steps


def test_the_search_does_not_stay_where_analyses_fail(monkeypatch):
    def errors(case):
        estimated = UnsafeError(method).estimated([case])[0]
        return estimated * np.nan if np.nanmax(estimated) > 0.08 else estimated

    monkeypatch.setattr(rounds, "FIRST_STAGES", (48,))
    guided = searched_without_analyses(SPACE, method := METHODS["aisc2022-da"], 48, errors)[16:]
    assert 0 < sum(np.isnan(step.error) for step in guided) < len(guided)


def test_a_formula_that_fails_in_a_corner_names_the_column(tmp_path, monkeypatch):
    monkeypatch.setattr(rounds, "FIRST_STAGES", (24,))
    coarse = SPACE["frames"][0] | {"elements": 2, "strips": 8}
    rule = sidesway.Method(name="mine", based_on="aisc2022-da", Mn_factor="where(fc > 9.9, -1, 1 + fc/10)")
    with pytest.raises(
        InputError,
        match=r"'mine': Mn_factor: must be .* for a column of the space. That column has D = .* f′c = 10 ksi",
    ):
        sidesway.search(rule, space=SPACE | {"frames": [coarse]}, budget=24, out=tmp_path)


def test_a_fault_in_the_method_passes_through_differential_evolution():
    def worth(points):
        if len(asked) > 1:
            raise InputError("a faulty method")
        asked.append(points)
        return points[:, :3]

    (region,), asked = usable_regions(read_space(SPACE), METHODS["aisc2022-da"], None), []
    points = np.random.default_rng(0).random((20, region.size))
    with pytest.raises(InputError, match="a faulty method"):
        Pool(region, worth, points, points[:1], np.random.default_rng(0)).refine()


def conditions_of(space, method):
    regions = usable_regions(read_space(space), METHODS[method], None)
    course = rounds.Course(regions, UnsafeError(METHODS[method]), seed=0)
    steps = list(course._next_round())
    for step in steps:
        step.errors = np.zeros(3)
    return Conditions(None, course, steps, "adaptive", UNIT_SYSTEMS["us"])


def test_checks_take_as_many_columns_from_a_table_that_is_mostly_out_of_scope():
    (tube,) = SPACE["sections"]
    walls = {"thick": {"min": 20, "max": 60}, "thin": {"min": 150, "max": 400}}
    space = SPACE | {"sections": [tube | {"id": name, "width_over_t": wall} for name, wall in walls.items()]}
    drawn = itertools.islice(conditions_of(space, "aisc2022-da")._drawn("CCFT", (), "check", 1), 60)
    assert 20 <= sum(one.region for one in drawn) <= 40


def test_no_check_is_passed_over_where_a_methods_slenderness_is_far_from_the_spaces():
    conditions, slender = conditions_of("aci-practical", "aci318-19-simple"), (Condition("lambda_oe", True, 2.5),)
    every = list(itertools.islice(conditions._drawn("RC", (), "check", 1), 100))
    wanted = [one.number for one in every if one.traits["lambda_oe"] > 2.5]
    assert [one.number for one in itertools.islice(conditions._drawn("RC", slender, "check", 1), len(wanted))] == wanted
    assert conditions._slack("RC") > 1.78 and wanted


def test_a_condition_that_every_frame_meets_is_not_stated():
    statement = Condition("lambda_oe", True, 1.8), Condition("beta", False, 1.0)
    assert in_words(statement, UNIT_SYSTEMS["us"]) == "slenderness λoe above 1.8"
