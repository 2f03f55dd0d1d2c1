"""The rule `uniform`, as docs/uniform.md states it."""

import math
import re
from pathlib import Path

import numpy as np
import pytest

import sidesway
from sidesway.cases.suite import read_suite
from sidesway.design.engine.catalogue import METHODS
from sidesway.design.engine.evaluation import Design
from sidesway.design.mechanics.columns import Columns

pytestmark = pytest.mark.filterwarnings("ignore::sidesway.models.errors.InputWarning")
ROOT = Path(__file__).parent.parent.parent
RULE, AISC = METHODS["uniform-available"], METHODS["aisc2022-da-available"]
HARD = ROOT / "benchmarks" / "hard-columns.toml"


def test_the_manual_gives_its_coefficients():
    table = (ROOT / "docs" / "uniform.md").read_text("utf-8").partition("| Step |")[2].partition("\n\n")[0]
    assert sorted(map(float, re.findall(r"\*\*([\d.]+)\*\*", table))) == sorted(
        one.start for one in RULE.coefficients.values()
    )


def test_it_needs_nothing_of_the_frame_around_the_column():
    assert RULE.K == 1 and not RULE.names_used() & {"lambda_oe", "gamma", "sway", "beta"}


@pytest.mark.parametrize("family", ["CCFT", "RCFT", "SRCs", "SRCw"])
def test_a_braced_column_by_hand(family):
    case = next(one for one in read_suite(HARD).select() if one.section.family == family and not one.frame.sway)
    s, c = case.section, Columns([case])
    (Mp, PC, MD, PD), delta = c.plastic[0], s.Fy * s.As / s.Pno
    if s.filled:
        w = max(s.wall_slenderness() - 1, 0)
        on_P, on_M, C_eff = 1 - 0.76 * delta * w, 1 - 0.17 * delta * w, min(0.45 + 3 * s.As / s.Ag, 0.9)
    else:
        peak = (6.894757 * s.fc) ** 0.25 / 1150
        on_P = 1 - 0.77 * sum(A * Fy / s.Pno * max(Fy / s.Es / peak - 1, 0) for A, Fy in ((s.As, s.Fy), (s.Asr, s.Fyr)))
        on_M = on_P * (1 - 0.26 * delta**2 * (2 if family == "SRCw" else 1))
        C_eff = min(0.25 + 3 * (s.As + s.Asr) / s.Ag, 0.7)
    slenderness = case.L / math.pi * math.sqrt(s.Pno / (s.Es * (s.Is + s.Isr) + C_eff * s.Ec * s.Ic))
    chi, reduced = (
        0.658**square if square <= 2.25 else 0.877 / square for square in np.array([1, on_P]) * slenderness**2
    )
    loads = 0.84 * reduced * on_P * np.array([0, PD, PC, (PC + s.Pno) / 2, s.Pno])
    moments = 0.81 * on_M * Mp * np.array([1, 1 + (MD / Mp - 1) * chi**2, 1, 1 - 0.31 * chi**2, 0])
    design = Design(c, RULE)
    for P in design.Pmax.item() * np.array([0.1, 0.5, 0.9]):
        p = P / s.Pno
        EI = 0.84 * (1 - p - 0.05 * slenderness) * (s.Es * (s.Is + s.Isr) + min(0.16 + 2.1 * p, 1) * s.Ec * s.Ic)
        u = case.L * math.sqrt(P / EI)
        growth = math.hypot(1, max(case.frame.beta - math.cos(u), 0) / math.sin(u))
        assert design.permitted_M1(np.array([[P]])).item() == pytest.approx(np.interp(P, loads, moments) / growth)


def test_bare_steel_keeps_aiscs_rules():
    columns = Columns(read_suite("steel").select())
    ours, theirs = (Design(columns, method) for method in (RULE, AISC))
    np.testing.assert_allclose(ours.curve, theirs.curve)


def test_the_hardest_column_of_each_family_keeps_its_index(tmp_path):
    first = {case.section.family: case for case in read_suite(HARD).select()[::-1]}.values()
    results = sidesway.run(HARD, case=[f"{case.section.id}:{case.frame.id}" for case in first], out=tmp_path)
    least = sidesway.reliability(results).cases.filter(like="beta_").min(axis=1)
    assert len(least) == 4 and least.between(2.1, 2.3).all()
