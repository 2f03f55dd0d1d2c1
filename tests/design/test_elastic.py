"""The closed-form second-order solution, against textbook formulas and an elastic OpenSees model."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from sidesway.design.engine.evaluation import Design
from sidesway.design.engine.method import Method
from sidesway.design.mechanics import elastic
from sidesway.design.mechanics.columns import Columns
from sidesway.inelastic.rig import Holding
from sidesway.inelastic.rigs import FrameRig
from sidesway.models.builders import frame_model
from sidesway.models.frames import Case, Frame
from sidesway.models.sections.tubes import CCFT

TUBE = CCFT(D=10, t=0.4, Fy=46, fc=5)
FIXED, PINNED = np.array(1.0), np.array(0.0)
INF = math.inf
FRAMES = [
    *(
        {"type": "sway", "G_top": top, "G_bottom": bottom, "gamma": gamma}
        for top, bottom, gamma in [(0, 0, 0), (0, INF, 2), (INF, 0, 1), (3, 3, 0), (1, INF, 3), (0.5, 4, 1), (2, 0, 1)]
    ),
    *({"type": "braced", "beta": beta} for beta in (-0.5, 0, 0.5, 1)),
]
fixities = st.floats(0.01, 1).map(np.array)


def loaded_elastic_frame(case, P, M1):
    rig = FrameRig(case, frame_model(case, elastic_EI=TUBE.EI_gross))
    rig.hold(P, Holding(1, ("NormDispIncr", 1e-9, 30)))
    rig.apply(0, M1)
    assert rig.ops.analyze(1) == 0
    return rig


def perfect_case(frame):
    return Case(TUBE, Frame(length=240, out_of_plumb=0, out_of_straightness=0, elements=24, **frame))


@pytest.mark.parametrize("frame", FRAMES, ids=str)
@pytest.mark.parametrize("share_of_buckling", [0.001, 0.7])
def test_moment_agrees_with_opensees(frame, share_of_buckling):
    case = perfect_case(frame)
    design = Design(Columns([case]), Method(name="elastic", stiffness="gross"))
    P = share_of_buckling * TUBE.Pno / design.lambda_oe**2
    M2, _ = loaded_elastic_frame(case, P.item(), 1.0).response()
    assert design.M2(P, np.ones((1, 1))).item() == pytest.approx(M2, rel=0.002)


@pytest.mark.parametrize("frame", FRAMES[:8], ids=str)
def test_K_brackets_the_buckling_load_in_opensees(frame):
    case = perfect_case(frame)
    K = Design(Columns([case]), Method(name="elastic", stiffness="gross")).buckling_K.item()
    Pcr = math.pi**2 * TUBE.EI_gross / (K * case.L) ** 2
    lowest = [np.linalg.eigvalsh(loaded_elastic_frame(case, share * Pcr, 1e-6).tangent())[0] for share in (0.99, 1.01)]
    assert lowest[0] > 0 > lowest[1]


@pytest.mark.parametrize("u", [0.3, 1.0, 1.5])
def test_cantilever_and_guided_column(u):
    cantilever = elastic.sway(np.array(u), FIXED, PINNED, 0.0)
    assert cantilever == pytest.approx((math.tan(u) / u, 0, (math.tan(u) - u) / u**3), abs=1e-12)
    guided = elastic.sway(np.array(u), FIXED, FIXED, 0.0)
    assert guided.M_top == pytest.approx(math.tan(u / 2) / u)


@pytest.mark.parametrize("u", [0.0, 1e-9, 1e-5])
def test_first_order_limit(u):
    assert elastic.sway(np.array(u), FIXED, PINNED, 3.0) == pytest.approx((1, 0, 1 / 3), abs=1e-9)
    assert elastic.sway(np.array(u), FIXED, FIXED, 3.0) == pytest.approx((1 / 2, 1 / 2, 1 / 12))
    assert elastic.braced(np.array(u), np.array([-1, 0, 1])) == pytest.approx(1)


def test_secant_formula():
    u = np.linspace(0.1, 3, 7)
    assert elastic.braced(u, np.array(1.0)) == pytest.approx(1 / np.cos(u / 2))


def test_nothing_is_carried_beyond_buckling():
    assert np.isinf(elastic.sway(np.array([1.6, 3.2, 5.0, 7.0]), FIXED, PINNED, 0.0).M_bottom).all()
    assert np.isinf(elastic.braced(np.array([3.15, 7.0]), np.array(-1.0))).all()


@given(st.floats(0.05, 50), st.floats(0.05, 50))
def test_K_solves_the_alignment_chart_equation(GA, GB):
    ends = [np.array(6 / (6 + G)) for G in (GA, GB)]
    K = float(elastic.sway_K(*ends, 0.0))
    x = math.pi / K
    assert (GA * GB * x**2 - 36) / (6 * (GA + GB)) == pytest.approx(x / math.tan(x), rel=1e-5, abs=1e-6)
    assert elastic.alignment_chart_K(*ends) == pytest.approx(K, rel=1e-6)


@given(fixities, fixities, st.floats(0, 10), st.floats(0, 0.95))
def test_end_moments_balance_the_overturning_moment(bottom, top, gamma, share):
    u = share * np.pi / elastic.sway_K(bottom, top, gamma)
    response = elastic.sway(u, bottom, top, gamma)
    assert response.M_bottom + response.M_top == pytest.approx(1 + (1 + gamma) * u**2 * response.drift, rel=1e-6)
