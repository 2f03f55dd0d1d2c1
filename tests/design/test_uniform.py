"""The rule `uniform`, as docs/findings/uniform.md states it."""

import contextlib
import math
import re
import warnings
from pathlib import Path

import numpy as np
import pytest

import sidesway
from sidesway.cases.spaces.space import read_space
from sidesway.cases.suite import read_suite
from sidesway.design.engine.catalogue import METHODS
from sidesway.design.engine.evaluation import Design
from sidesway.design.mechanics.columns import Columns
from sidesway.models.errors import InputWarning, Invalid
from sidesway.models.frames import Case, Frame
from sidesway.models.sections.tubes import CCFT, RCFT
from sidesway.workflows.search.drawing import Region

pytestmark = pytest.mark.filterwarnings("ignore::sidesway.models.errors.InputWarning")
ROOT = Path(__file__).parent.parent.parent
RULE, AISC = METHODS["uniform-available"], METHODS["aisc2022-da-available"]
HARD = ROOT / "benchmarks" / "hard-columns.toml"


def test_the_manual_gives_its_coefficients():
    table = (ROOT / "docs" / "findings" / "uniform.md").read_text("utf-8").partition("| Step |")[2].partition("\n\n")[0]
    assert sorted(map(float, re.findall(r"\*\*([\d.]+)\*\*", table))) == sorted(
        one.start for one in RULE.coefficients.values()
    )


def test_it_needs_nothing_of_the_frame_around_the_column():
    assert RULE.K == 1 and not RULE.names_used() & {"lambda_oe", "gamma", "sway", "beta"}


THIN_TUBES = {
    "thin round": CCFT(D=30, t=0.252, Fy=75, fc=3),
    "thin box": RCFT(H=30, B=30, t=0.33, Fy=70, fc=4, corners="square"),
}


@pytest.mark.parametrize("family", ["CCFT", "RCFT", "SRCs", "SRCw", *THIN_TUBES])
def test_a_braced_column_by_hand(family):
    if family in THIN_TUBES:
        case = Case(THIN_TUBES[family], Frame(type="braced", length=400, beta=0.5))
    else:
        case = next(one for one in read_suite(HARD).select() if one.section.family == family and not one.frame.sway)
    s, c = case.section, Columns([case])
    (Mp, PC, MD, PD), delta = c.plastic[0], s.Fy * s.As / s.Pno
    if s.filled:
        w = 1 - min((0.15 * s.Es / s.Fy if s.round else 2.26 * math.sqrt(s.Es / s.Fy)) / s.width_over_t, 1)
        assert w > 0.45 or family not in THIN_TUBES
        on_P, on_M, C_eff = 1 - 0.95 * delta * w, 1 - 0.65 * delta * w, min(0.45 + 3 * s.As / s.Ag, 0.9)
    else:
        peak = (6.894757 * s.fc) ** 0.25 / 1150
        on_P = 1 - 0.78 * sum(A * Fy / s.Pno * max(Fy / s.Es / peak - 1, 0) for A, Fy in ((s.As, s.Fy), (s.Asr, s.Fyr)))
        on_M = on_P * (1 - 0.26 * delta**2 * (2 if family == "SRCw" else 1))
        C_eff = min(0.25 + 3 * (s.As + s.Asr) / s.Ag, 0.7)
    slenderness = case.L / math.pi * math.sqrt(s.Pno / (s.Es * (s.Is + s.Isr) + C_eff * s.Ec * s.Ic))
    chi, reduced = (
        0.658**square if square <= 2.25 else 0.877 / square for square in np.array([1, on_P]) * slenderness**2
    )
    loads = 0.88 * reduced * on_P * np.array([0, PD, PC, (PC + s.Pno) / 2, s.Pno])
    moments = 0.82 * on_M * Mp * np.array([1, 1 + (MD / Mp - 1) * chi**2, 1, 1 - 0.3 * chi**2, 0])
    design = Design(c, RULE)
    for P in design.Pmax.item() * np.array([0.1, 0.5, 0.9]):
        p = P / s.Pno
        EI = 0.85 * (1 - p - 0.031 * slenderness) * (s.Es * (s.Is + s.Isr) + min(0.12 + 2.3 * p, 1) * s.Ec * s.Ic)
        u = case.L * math.sqrt(P / EI)
        growth = math.hypot(1, max(case.frame.beta - math.cos(u), 0) / math.sin(u))
        assert design.permitted_M1(np.array([[P]])).item() == pytest.approx(np.interp(P, loads, moments) / growth)


def test_drawn_stubs_from_the_whole_scope_keep_most_of_their_strength():
    """A fit to β sees only unsafe columns, so nothing else would show a term that is far too cautious at an extreme."""
    space = read_space("aisc-whole")
    sections = []
    for region in (Region(table, space.frames, AISC, None) for table in space.sections):
        # Half of the places are at an end of their range.
        for places in np.random.default_rng(0).uniform(-0.5, 1.5, (40, region.size)).clip(0, 0.999999):
            with contextlib.suppress(Invalid):
                sections.append(region.section_at(places.tolist(), "x")[0].item)
    columns = Columns([Case(section, Frame(type="braced", slenderness=0.1, beta=1)) for section in sections])
    ours, theirs = (Design(columns, method) for method in (RULE, AISC))
    covered = theirs.out_of_scope == ""
    axial, bending = (ours.Pmax / theirs.Pmax)[covered], (ours.diagram.M / theirs.diagram.M[:, :1])[:, :1][covered]
    assert covered.sum() > 100 and axial.min() > 0.9 and bending.min() > 0.45


def test_bare_steel_keeps_aiscs_rules():
    columns = Columns(read_suite("steel").select())
    ours, theirs = (Design(columns, method) for method in (RULE, AISC))
    np.testing.assert_allclose(ours.curve, theirs.curve)


def test_the_hardest_column_of_each_family_keeps_its_index(tmp_path):
    first = {case.section.family: case for case in read_suite(HARD).select()[::-1]}.values()
    results = sidesway.run(HARD, case=[f"{case.section.id}:{case.frame.id}" for case in first], out=tmp_path)
    least = sidesway.reliability(results).cases.filter(like="beta_").min(axis=1)
    assert len(least) == 4 and least.between(2.0, 2.3).all()


def test_a_folder_keeps_the_coefficients_that_it_was_run_with_and_says_so(tmp_path, monkeypatch):
    def least_margin():
        return sidesway.load(tmp_path).export("errors", "uniform").margin_least.item()

    settings = {"case": "RCFT-C-4:braced-0.45-b1", "methods": "uniform", "out": tmp_path}
    with monkeypatch.context() as earlier:
        lower = sidesway.Method(name="uniform", based_on="uniform", coefficients={"phi_moment": 0.6})
        earlier.setitem(METHODS, "uniform", lower)
        sidesway.run("paper", **settings)
        as_run = least_margin()
    with pytest.warns(InputWarning, match="stored 'uniform' with other coefficients"):
        assert least_margin() == as_run
    with warnings.catch_warnings(action="error", category=InputWarning):
        sidesway.run("paper", **settings)
        assert least_margin() < as_run - 0.01
