"""The numbers in the text of Denavit et al. (2016)."""

import math

import pytest

import sidesway
from sidesway.cases.suite import read_suite
from sidesway.design.engine.catalogue import METHODS
from sidesway.design.engine.evaluation import Design
from sidesway.design.mechanics.columns import Columns
from sidesway.models.frames import Case, Frame
from sidesway.models.sections.tubes import RCFT

HSS8X8 = RCFT(H=8, B=8, t=0.93 * 0.375, Fy=46, fc=5)


def design(frame):
    return Design(Columns([Case(HSS8X8, frame)]), METHODS["aisc2016-da"])


def test_worked_example_section():
    braced = design(Frame(type="braced", length=14 * 12))
    assert HSS8X8.Pno == pytest.approx(703, rel=0.01)
    assert HSS8X8.rho_s == pytest.approx(0.163, rel=0.01)
    assert braced.EI_eff.item() == pytest.approx(3.76e6, rel=0.01)
    assert braced.lambda_oe.item() == pytest.approx(0.731, rel=0.01)


def test_worked_example_cantilever_with_two_leaning_columns():
    def cantilever(length):
        return design(Frame(type="sway", length=length, G_bottom=0, G_top=math.inf, gamma=2))

    length = 100 * 2.5 / cantilever(100).lambda_oe.item()
    assert length == pytest.approx(14.7 * 12, rel=0.01)
    assert cantilever(length).buckling_K.item() == pytest.approx(3.25, rel=0.01)
    assert cantilever(length).Pmax.item() == pytest.approx(68.7, rel=0.01)


def test_bin_cell_of_figure_6c(tmp_path):
    cases = read_suite("paper").select(["RCFT-A-*"])
    slenderness = Design(Columns(cases), METHODS["aisc2010-da"]).lambda_oe[:, 0]
    near = [
        f"{case.section.id}:{case.frame.id}" for case, one in zip(cases, slenderness, strict=True) if 1.9 < one < 3.1
    ]
    bins = sidesway.run(case=near, methods="aisc2010-da", out=tmp_path).bins(nine_points=True).table
    (cell,) = bins.query("rho_s == 0.28 and lambda_low == 2").itertuples()
    assert cell.failed == 0
    assert (cell.axial, cell.intermediate, cell.moment) == pytest.approx((0, 3.5, 0.5), abs=0.7)


def test_weak_axis_flexural_strength_is_overpredicted_by_up_to_8_percent(tmp_path):
    cases = sidesway.run(section="SRCw-*", frame="braced-0.45-b1", out=tmp_path).export("cases").set_index("section")
    overprediction = cases.Mn / cases.M_inelastic - 1
    assert len(cases) == 36
    assert overprediction.idxmax() == "SRCw-AC-4"
    assert 0.07 < overprediction.max() < 0.08


@pytest.mark.parametrize(
    ("pattern", "percentages"),
    [
        ("CCFT-{}-4", (24.8, 17.7, 10.6, 5.7, 1.9)),
        ("RCFT-{}-4", (27.6, 19.1, 11.1, 5.0, 3.3)),
        ("SRCs-{}A-4", (11.7, 8.7, 4.5, 1.2)),
    ],
)
def test_steel_ratios_of_table_1(paper_sections, pattern, percentages):
    ours = [100 * paper_sections[pattern.format(index)].rho_s for index in "ABCDE"[: len(percentages)]]
    assert ours == pytest.approx(percentages, abs=0.1)
