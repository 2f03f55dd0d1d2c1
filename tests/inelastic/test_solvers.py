"""The solvers against closed forms, eigenvalues and each other."""

import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sidesway.cases.suite import read_suite
from sidesway.inelastic import curve
from sidesway.inelastic.checks import checked
from sidesway.inelastic.curve import interaction_curve
from sidesway.inelastic.points import Loading
from sidesway.inelastic.rig import Holding
from sidesway.inelastic.rigs import FrameRig
from sidesway.inelastic.stepper import NEWTON, Step, Stepper
from sidesway.models import builders
from sidesway.models.builders import ROTATION, X
from sidesway.models.frames import Case, Frame
from sidesway.models.sections.steel import Steel
from sidesway.models.sections.tubes import CCFT

PAPER = read_suite("paper")


def forces(points):
    return np.array([(point.P, point.M1) for point in points[:9]])


def load_at_zero_eigenvalue(case, loading, deflection):
    """By plain small steps, which never look at the load."""
    rig = FrameRig(case)
    rig.hold(loading.P, Holding(10, ("NormDispIncr", 1e-8, 50)))
    rig.apply(loading.dP, loading.dM1)
    top = rig.model.top
    if case.frame.sway or loading.dP:
        rig.ops.integrator("DisplacementControl", top if case.frame.sway else (top + 1) // 2, X, deflection / 300)
    else:
        rig.ops.integrator("DisplacementControl", 1, ROTATION, -deflection / case.L / 100)
    for _ in range(1500):
        assert rig.ops.analyze(1) == 0
        if np.linalg.eigvalsh(rig.tangent())[0] <= 0:
            return rig.load_factor()
    pytest.fail("the lowest eigenvalue never reached zero")


@pytest.mark.parametrize(
    "name",
    ["CCFT-C-4:sway-C-0.67-g1", "SRCw-BB-4:sway-B-0.45-g2", "RCFT-D-8:braced-1.35-b1", "SRCs-CB-4:braced-1.90-b0.5"],
)
def test_limit_point_is_where_the_lowest_eigenvalue_reaches_zero(name):
    case = PAPER.case(*name.split(":"))
    points = curve.interaction_curve(case, "adaptive")
    axial, pushed = points[0], points[3]
    assert axial.limit == pushed.limit == "stability"
    assert load_at_zero_eigenvalue(case, Loading(dP=1), axial.trace[-1, 3]) == pytest.approx(axial.P, rel=0.005)
    M1 = load_at_zero_eigenvalue(case, Loading(P=pushed.P, dM1=1), pushed.trace[-1, 3])
    assert M1 == pytest.approx(pushed.M1, rel=0.005)


def test_a_slender_nearly_straight_column_carries_eulers_load():
    section = Steel(d=8, bf=8, tf=0.435, tw=0.285, Fy=36)
    case = Case(section, Frame(type="braced", slenderness=3, out_of_straightness=1e-5))
    (point,) = curve.eccentric_column(case, 0.0, "adaptive")
    assert point.P == pytest.approx(math.pi**2 * 29_000 * section.Is / case.L**2, rel=0.005)


def test_a_steel_beam_stops_at_the_strain_limit_just_above_its_plastic_moment():
    point = curve.flexural_strength(Steel(d=8, bf=8, tf=0.435, tw=0.285, Fy=36), 30, "adaptive")
    Z, I = 8 * 0.435 * 7.565 + 0.285 * 7.13**2 / 4, (8**4 - 7.715 * 7.13**3) / 12
    assert (point.limit, point.trace[-1, 4]) == ("strain", pytest.approx(0.05, rel=0.001))
    assert point.M1 == pytest.approx(0.999 * 36 * Z + 29 * I * 0.05 / 4, rel=0.002)


def test_flexural_strength_is_the_first_peak_however_slight():
    # Hardening takes this tube to 2,636 kip·in later on. The separate implementation stops at 2,512.
    point = curve.flexural_strength(PAPER.sections["RCFT-B-4"], 30, "adaptive")
    assert (point.limit, point.M1) == ("stability", pytest.approx(2512, rel=0.001))


def test_a_kink_at_the_strain_limit_does_not_lower_the_load():
    section = Steel(d=18.7, bf=16.7, tf=3.04, tw=1.88, Fy=50)
    case = Case(section, Frame(type="braced", slenderness=3.5, beta=-0.9))
    coarse, fine = (forces(curve.interaction_curve(case, solver)) for solver in ("adaptive", "fine"))
    assert (np.abs(coarse - fine) <= 0.005 * fine.max(axis=0)).all()


# In the first, one long step could pass both the first peak and the dip after it.
@pytest.mark.parametrize("name", ["SRCs-AA-16:sway-A-0.67-g2", "CCFT-D-8:sway-A-0.22-g3", "RCFT-B-4:braced-0.90-b-0.5"])
def test_adaptive_steps_agree_with_fixed_ones(name):
    ours, fixed = (forces(curve.interaction_curve(PAPER.case(*name.split(":")), s)) for s in ("adaptive", "reference"))
    assert (np.abs(ours - fixed) <= 0.005 * fixed.max(axis=0)).all()


@settings(max_examples=25)
@given(st.sampled_from(list(PAPER.sections)), st.sampled_from(list(PAPER.frames)))
def test_every_curve_is_sound(section, frame):
    points = curve.interaction_curve(PAPER.case(section, frame), "adaptive")[:9]
    P, M1 = forces(points).T
    assert [point.note for point in points] == [""] * 9
    assert P == pytest.approx(P[0] * np.linspace(1, 0, 9))
    assert M1[0] == 0 and (M1[1:] > 0).all()
    for point in points:
        assert point.trace[-1, :3] == pytest.approx((point.P, point.M1, point.M2))
        assert (point.limit == "strain") == (point.trace[-1, 4] > 0.05 - 1e-9)


def test_turning_a_sway_frame_upside_down_changes_nothing():
    section = CCFT(D=10, t=0.4, Fy=46, fc=5)
    upright, inverted = (
        forces(curve.interaction_curve(Case(section, Frame(type="sway", slenderness=0.8, gamma=1, **ends)), "adaptive"))
        for ends in ({"G_top": 0.5, "G_bottom": 4}, {"G_top": 4, "G_bottom": 0.5})
    )
    assert (np.abs(upright - inverted) <= 0.003 * upright.max(axis=0)).all()


def test_lost_convergence_is_a_failure_and_not_a_limit_point(monkeypatch):
    take = Stepper.take
    monkeypatch.setattr(Stepper, "take", lambda self, step: len(self) < 2 and take(self, step))
    point = curve.limit_point(FrameRig(PAPER.case("CCFT-A-4", "braced-0.45-b1")), Loading(P=20, dM1=1), "adaptive")
    assert point.limit == "failed" and "still positive" in point.note and math.isnan(point.M1)


@pytest.mark.parametrize("frame", ["sway-B-0.67-g2", "braced-0.90-b0.5"])
def test_checks_flag_a_point_that_breaks_statics_or_strength(frame):
    case = PAPER.case("RCFT-C-4", frame)
    point = curve.interaction_curve(case, "adaptive")[6]
    assert checked(case, point).note == ""
    assert "out of equilibrium" in checked(case, replace(point, M1=1.05 * point.M1)).note
    assert "above what the section can carry" in checked(case, replace(point, M2=1.5 * point.M2)).note


def test_a_failed_step_leaves_no_trace_on_the_path_or_on_unloading():
    def path(with_failure):
        stepper = Stepper(FrameRig(PAPER.case("SRCs-BB-4", "braced-0.45-b1")), Loading(P=1500, dM1=1), Holding())
        for size in (-0.01, -0.01, -0.01, 0.005):
            if with_failure:
                assert not stepper.take(Step((1, ROTATION), -0.05, 1e-30, NEWTON, 2))
                stepper.rewind(len(stepper))
            assert stepper.take(Step((1, ROTATION), size, 1e-3, NEWTON, 25))
        return stepper.rig.load_factor(), stepper.rig.edge_strains()

    assert path(with_failure=True) == path(with_failure=False)


@pytest.mark.parametrize(
    ("suite", "model", "section", "frame"),
    [
        ("aisc", "benchmark", "W14X426w-in-28-10", "sway-B-0.45-g1"),
        ("aisc", "refined", "box30-10", "sway-A-0.22-g2"),
        ("rc", "refined", "12x12-4#6-12", "braced-0.90-b1"),
    ],
)
def test_a_model_that_is_reset_is_as_good_as_a_new_one(suite, model, section, frame, monkeypatch):
    """Between them, these have each material that is trusted to be reset, and take cover past its spalling."""
    case = read_suite(suite).with_model(model).case(section, frame)
    assert builders.frame_model(case).script.resets
    reused = interaction_curve(case, "adaptive", 5)
    monkeypatch.setattr(builders, "RESET_WHOLLY", set())
    assert not builders.frame_model(case).script.resets
    assert [(p.P, p.M1) for p in interaction_curve(case, "adaptive", 5)] == [(p.P, p.M1) for p in reused]
