"""AISC 360-22's Eq. I5-1 wherever its knee lies, against the inequalities as the Specification writes them."""

import math

import numpy as np
import pytest

import sidesway
from sidesway.design import aisc2022
from sidesway.design.engine.catalogue import METHODS
from sidesway.design.engine.evaluation import Design
from sidesway.design.engine.loaded import Loaded
from sidesway.design.mechanics.columns import Columns
from sidesway.design.workings.calculation import steps
from sidesway.models.frames import Case, Frame
from sidesway.models.sections.tubes import CCFT, RCFT

FLAT = RCFT(H=14, B=28, t=0.25, Fy=42, fc=14, corners="square")
DEEP = RCFT(H=32, B=8, t=1.0, Fy=90, fc=4, corners="square")
THICK = RCFT(H=12, B=12, t=1.25, Fy=100, fc=3, corners="square")
SHARES = np.array([[0.001, 0.05, 0.3, 0.6, 0.9, 0.999]])


def braced(section, L, **frame):
    return Case(section, Frame(type="braced", length=L, **frame))


def design(case, method="aisc2022-da"):
    return Design(Columns([case]), METHODS.get(method, method))


def by_hand(box, L):
    """cp, cm and Pn of Eqs. A-2-1 to A-2-4, for a welded box."""
    H, B, t, Fy, fc = box.H, box.B, box.t, box.Fy, box.fc
    Ac, Ic = (H - 2 * t) * (B - 2 * t), (B - 2 * t) * (H - 2 * t) ** 3 / 12
    As, Is, wall = H * B - Ac, B * H**3 / 12 - Ic, (max(H, B) / t - 2) * math.sqrt(Fy / 29_000)
    Pno = (1 - 0.075 * wall) * Fy * As + 0.85 * fc * Ac
    Pe = math.pi**2 * (29_000 * Is + min(0.45 + 3 * As / (H * B), 0.9) * 57 * math.sqrt(1000 * fc) * Ic) / L**2
    chi = 0.658 ** (Pno / Pe) if Pno / Pe <= 2.25 else 0.877 * Pe / Pno
    cp = 0.175 - 0.075 * H / B + 0.3 * wall * fc / Fy / chi
    return cp, 0.6 + 0.3 * chi**2 + 0.6 * wall * B / H * 100 / Fy * fc / Fy, chi * Pno


def left_side(p, m, cp, cm):
    return np.where(p >= cp, p + (1 - cp) / cm * m, (1 - cm) / cp * p + m)


def moment_ratios(diagram):
    return diagram.moment(SHARES * diagram.P[:, -1:]) / diagram.M[:, :1]


@pytest.mark.parametrize(
    ("box", "L", "lowest", "highest"),
    [(FLAT, 40, 0, 1), (FLAT, 700, 1.5, 9), (DEEP, 100, -1, -0.05)],
    ids=["knee-within", "knee-above-Pc", "knee-below-zero"],
)
@pytest.mark.parametrize("method", ["aisc2022-da", "aisc2022-da-available"])
def test_every_load_meets_the_equation_that_holds_there(box, L, lowest, highest, method):
    (cp, cm, Pn), found = by_hand(box, L), design(braced(box, L), method)
    assert lowest < cp < highest and found.nominal_diagram.P[0, -1] == pytest.approx(Pn)
    assert left_side(SHARES, moment_ratios(found.diagram), cp, cm) == pytest.approx(1)
    assert found.nominal_diagram.moment(np.zeros((1, 1))).item() == pytest.approx(aisc2022.strengths(box).Mn)


def test_the_knee_follows_Pc_where_the_bare_steel_sets_that():
    (cp, cm, Pn), diagram = by_hand(THICK, 120), design(braced(THICK, 120), "aisc2022-da-available").diagram
    assert diagram.P[0, -1] > 1.1 * 0.75 * Pn
    assert left_side(SHARES, moment_ratios(diagram), cp, cm) == pytest.approx(1)


def test_table_I5_1_may_put_the_knee_above_Pc_too():
    tube = CCFT(D=36, t=0.1, Fy=24, fc=10)
    csr, found = 35.9 * 0.4 * 24 / (35.8**2 * 10), design(braced(tube, 100))
    cp = 0.27 * csr**-0.4
    assert cp > 1.1 and found.out_of_scope.item() == ""
    assert left_side(SHARES, moment_ratios(found.diagram), cp, 1.67) == pytest.approx(1, rel=1e-3)


def test_a_slender_round_wall_has_the_stress_of_its_equation_even_just_above_Fy():
    assert aisc2022.Fcr(CCFT(D=22.2, t=0.2, Fy=50, fc=5), 111) == pytest.approx(0.72 * 50 / (111 / 580) ** 0.2)


def test_both_moments_add_under_eq_I5_1b():
    square = RCFT(H=24, B=24, t=0.2, Fy=42, fc=14, corners="square")
    (cp, cm, Pn), diagram = by_hand(square, 1200), design(braced(square, 1200, angle=30)).drawn_diagram
    both = diagram.M * (math.cos(math.radians(30)) + 0.5) / aisc2022.strengths(square).Mn
    assert cp > 1 and left_side(diagram.P / Pn, both, cp, cm) == pytest.approx(1)


@pytest.mark.parametrize(("box", "L"), [(FLAT, 700), (DEEP, 100)])
def test_a_method_that_names_the_codes_own_corner_has_the_codes_diagram(box, L):
    same = sidesway.Method(name="same", based_on="aisc2022-da", points=[["mC", "pC"]])
    ours, codes = (Design(Columns([braced(box, L)]), method).diagram for method in (same, METHODS["aisc2022-da"]))
    assert moment_ratios(ours) == pytest.approx(moment_ratios(codes))


@pytest.mark.parametrize(
    ("box", "L", "equation", "ratio"),
    [(FLAT, 700, "I5-1b", lambda cp, cm: 1 + (cm - 1) / cp), (DEEP, 100, "I5-1a", lambda cp, cm: cm / (1 - cp))],
)
def test_the_sheet_says_which_equation_holds_throughout(box, L, equation, ratio):
    loaded = Loaded([braced(box, L)], METHODS["aisc2022-da-available"], np.array([[100.0]]), np.array([[500.0]]))
    sheet = {step["symbol"]: step for step in steps(loaded)[0]}
    assert equation in sheet["Pknee"]["meaning"]
    assert sheet["Mknee"]["values"][0][0] / sheet["Mc"]["values"][0][0] == pytest.approx(ratio(*by_hand(box, L)[:2]))
