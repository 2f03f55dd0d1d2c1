"""The optimiser and the finder of conditions, on errors whose worst is known in closed form."""

import numpy as np
import pandas as pd
import pytest
from threadpoolctl import threadpool_limits

from sidesway.cases.spaces.space import read_space
from sidesway.design.engine.catalogue import METHODS
from sidesway.inelastic.points import Point
from sidesway.models.units import MPA, UNIT_SYSTEMS
from sidesway.results.comparator import RAYS
from sidesway.results.later import eps_from_later_peaks
from sidesway.workflows.search import rounds
from sidesway.workflows.search.sample import usable_regions
from sidesway.workflows.search.statements import best_statement, in_words
from sidesway.workflows.search.traits import SWAY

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


def test_the_guided_search_finds_a_narrow_worst_on_the_edge_of_the_scope(monkeypatch):
    monkeypatch.setattr(rounds, "FIRST_STAGES", (72,))
    method = METHODS["aisc2022-da"]
    course = rounds.Course(usable_regions(read_space(SPACE), method, None), method, seed=0)
    with threadpool_limits(1):
        while len(course.steps) < 72:
            course.rounds.append(list(course._next_round()))
            for step in course.rounds[-1]:
                step.errors = two_hills(step.drawn.case)
    worst = {stage: max(step.error for step in course.steps if step.stage == stage) for stage in ("sample", "guided")}
    assert worst["sample"] < 0.17 and 0.19 < worst["guided"] < 0.2004
    assert [step.stage for step in course.steps] == ["sample"] * 24 + ["guided"] * 48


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


def test_the_error_from_later_peaks():
    def curve(gain, note=""):
        return [Point("stability", P, M * gain, M, note=note) for P, M in ((10, 0), (5, 4), (0, 4), (2.5, 4))]

    eps = np.where(np.arange(RAYS) < 50, -0.3, 0.0)
    assert eps_from_later_peaks(eps, curve(1), curve(1.25)) == (pytest.approx(1 - 1.3 / 1.25), True)
    assert eps_from_later_peaks(eps, curve(1), curve(1, "lost")) == (pytest.approx(-0.3), False)
    assert np.isnan(eps_from_later_peaks(eps, curve(1), [Point("failed")] * 9)[0])
