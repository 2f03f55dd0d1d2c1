"""The true strength along a row's ray: against closed forms, the plane model and the reference curves."""

import math
from dataclasses import replace

import pandas as pd
import pytest
from schedule import schedule
from schedules import TUBE, row_of

from sidesway.cases.schedule.schedule import read_schedule
from sidesway.cases.suite import read_suite
from sidesway.inelastic import ray
from sidesway.inelastic.checks import checked
from sidesway.inelastic.curve import eccentric_column, interaction_curve
from sidesway.inelastic.ray import along_ray, share_of_strength, simplest
from sidesway.models.frames import Case, Frame
from sidesway.models.sections.tubes import CCFT, RCFT, RectangularTube

pytestmark = pytest.mark.filterwarnings("ignore::sidesway.models.errors.InputWarning")
BOX = RCFT(H=12, B=8, t=0.4, Fy=50, fc=5)
COARSE = {"strips": 15}


def braced(length, beta=1.0, **more):
    return Frame(type="braced", length=length, beta=beta, **COARSE, **more)


def sway(length, **more):
    return Frame(**{"type": "sway", "length": length, "G_top": 2.0, "G_bottom": 0.5, "gamma": 1.0} | COARSE | more)


def two_way(section, own, other, angle):
    return Case(section, replace(own, angle=angle), other)


def strength(case, e):
    (point,) = along_ray(case, e, "adaptive")
    assert point.note == ""
    return point.P if math.isfinite(e) else point.M1


@pytest.mark.parametrize("frame", [braced(200, 0.5), sway(100)], ids=["braced", "sway"])
def test_equal_frames_give_the_benchmarks_own_three_dimensional_result(frame):
    expected = eccentric_column(Case(BOX, replace(frame, angle=30)), 2.0, "adaptive")[0].P
    assert strength(two_way(BOX, frame, frame, 30), 2.0) == pytest.approx(expected, rel=0.004)


@pytest.mark.parametrize(
    ("own", "other"),
    [
        pytest.param(braced(240), braced(120, 0.5), id="two spans"),
        pytest.param(braced(240), braced(170, 0.5, upside_down=True), id="a span and a remainder"),
        pytest.param(braced(100), braced(240), id="the strong axis is the shorter"),
        pytest.param(braced(200), sway(100), id="the shorter frame sways"),
        pytest.param(sway(100), braced(60), id="the longer frame sways"),
    ],
)
def test_a_moment_about_the_weak_axis_alone_gives_that_planes_strength(own, other):
    case = two_way(BOX, own, other, 90)
    assert strength(case, 3.0) == pytest.approx(strength(case.planes[1], 3.0), rel=0.012)


@pytest.mark.parametrize(
    ("other", "K"), [(braced(700), 1), (braced(450), 1), (sway(350, G_top=math.inf, G_bottom=0.0, gamma=0.0), 2)]
)
def test_an_elastic_column_buckles_over_its_shorter_length_at_eulers_load(other, K):
    """A neighbouring span that restrained it would raise that load by a quarter or more."""
    flat = RectangularTube(H=16, B=4, t=0.4, Fy=100, corners="square")
    case = two_way(flat, braced(1000), replace(other, out_of_straightness=1e-5, out_of_plumb=1e-5), 0)
    euler = math.pi**2 * flat.crosswise.EI_gross / (K * other.length) ** 2
    assert strength(case, 0.01) == pytest.approx(euler, rel=0.02)


def test_larger_moments_at_opposite_ends_do_not_add():
    same, opposite = (two_way(BOX, braced(40, 0.0), braced(40, 0.0, upside_down=up), 35) for up in (False, True))
    each = [strength(plane, math.inf) / share for plane, share in zip(same.planes, (0.8192, 0.5736), strict=True)]
    assert strength(same, math.inf) < 0.9 * min(each)
    assert strength(opposite, math.inf) == pytest.approx(min(each), rel=0.02)


@pytest.mark.parametrize(
    "frame",
    [{"L_weak [m]": 1.5}, {"L_weak [m]": 2}, {"frame_strong": "sway", "G_top": 6, "G_bottom": 0, "L_weak [m]": 3}],
)
def test_moments_that_act_at_one_end_meet_there_whichever_end_that_is(frame):
    def at(end, other):
        moments = {
            f"M_{axis}_{at} [kNm]": M * (at == end)
            for axis, M in (("strong", 200), ("weak", 140))
            for at in (end, other)
        }
        row = row_of(TUBE | COARSE | {"length [m]": 3, "P [kN]": 500} | frame | moments)
        return strength(row.case, row.e)

    assert at("top", "bottom") == pytest.approx(at("bottom", "top"), rel=0.01)


@pytest.mark.parametrize("creep", [{}, {"sustained": 0.6, "creep": 2.0}], ids=["short-term", "creep"])
def test_a_ray_ends_on_the_curve_that_a_run_finds(creep):
    case = Case(BOX, braced(260, **creep))
    point = interaction_curve(case, "adaptive", 3)[1]
    assert strength(case, point.M1 / point.P) == pytest.approx(point.P, rel=0.015)


def test_rays_end_on_the_reference_curves(reference):
    """These were found by holding the axial load, so a ray through one of their points may end a little apart."""
    suite, curves = read_suite("paper"), pd.read_csv(reference / "curves.csv")
    points = curves[(curves.source == "inelastic") & (curves.point == 4)].iloc[::5]
    found = [strength(suite.case(one.section, one.frame), one.M1 / one.P) for one in points.itertuples()]
    assert len(found) > 10 and found == pytest.approx(points.P.tolist(), rel=0.02)


def test_a_round_tube_bent_in_one_plane_needs_only_the_plane_model():
    case = two_way(CCFT(D=12, t=0.3, Fy=50, fc=5), braced(200, 0.5), braced(200, 0.5), 40)
    assert not simplest(case, 2.0).two_way and simplest(replace(case, across=braced(200, 0.4)), 2.0).two_way
    assert strength(simplest(case, 2.0), 2.0) == pytest.approx(strength(case, 2.0), rel=0.01)


def test_a_concentric_column_has_the_strength_of_its_weaker_plane():
    row = row_of(TUBE | {"L_weak [m]": 2, "P [kN]": 1})
    each = [strength(plane, 0.0) for plane in row.case.planes]
    assert each[0] < each[1] and strength(simplest(row.case, 0.0), 0.0) == pytest.approx(each[0], rel=0.005)


def test_the_imperfections_are_turned_to_the_worst_direction(monkeypatch):
    case = two_way(BOX, braced(300), braced(260), 0)
    found, tried = strength(case, 0.6), []
    for angle in (2, 30, 60, 88):
        monkeypatch.setattr(ray, "_bow_angles", lambda *_, angle=angle: (angle,))
        monkeypatch.setattr("sidesway.inelastic.column.MOST_TURNS", 0)
        tried.append(strength(case, 0.6))
    assert found == pytest.approx(min(tried), rel=0.005) and max(tried) > 1.03 * found


@pytest.mark.parametrize("plane", [0, 1])
def test_statics_is_checked_in_each_plane(plane):
    case = two_way(BOX, braced(200, 0.0, upside_down=True), sway(100), 30)
    (point,) = along_ray(case, 2.0, "adaptive")
    shape = point.shape.copy()
    shape[[1, -2][plane], 3] += 0.05 * point.M2
    assert checked(case, point).note == "" and "out of equilibrium" in checked(case, replace(point, shape=shape)).note


@pytest.mark.parametrize("model", ["benchmark", "refined"])
def test_no_random_row_fails_or_is_flagged(model):
    """`python benchmarks/schedule.py DIR 50 hard` has many more."""
    table = schedule(8, hard=True, first=8 * (model == "refined"), combinations=1).assign(
        **COARSE, creep=None, sustained=None
    )
    for row in read_schedule(table, model).rows:
        (point,) = along_ray(simplest(row.case, row.e), row.e, "adaptive")
        assert point.note == "" and 0 <= share_of_strength(point, row.P, row.M1, row.case.depth) < math.inf, row.id
