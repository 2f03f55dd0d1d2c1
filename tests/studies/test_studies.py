"""A small slice of each companion study, and its equations against the papers' own numbers."""

import math
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import sidesway
from sidesway.design import half_sine, khuntia_ghosh, tikka_mirza, virdi_dowling
from sidesway.inelastic.curve import eccentric_column, midspan_loaded_column
from sidesway.models.frames import Case, Frame
from sidesway.models.sections.steel import Steel
from sidesway.studies.khuntia_ghosh.members import beam, beam_stiffness
from sidesway.studies.newmark import end_moment_strength
from sidesway.studies.tikka_mirza import columns as tikka_mirza_columns
from sidesway.studies.tikka_mirza.columns import EncasedColumn

ENCASED = tikka_mirza_columns.sections()


class Cracked(EncasedColumn):
    """Without tension. At larger eccentricities brittle cracking is itself a first limit point in OpenSees."""

    def concrete_laws(self):
        return tuple(replace(law, ft=0.0) for law in super().concrete_laws())


@pytest.fixture
def summary(tmp_path):
    def summary(name):
        study = sidesway.study(name, out=tmp_path, quick=True, jobs=1)
        table = pd.read_csv(tmp_path / "summary.csv")
        compared = table[table.published.fillna(0) != 0]
        ratios = (compared.computed / compared.published).to_numpy()
        assert study.plot().lines[0].get_xdata() == pytest.approx(ratios, nan_ok=True)
        assert study.failed == 0 and name in study._repr_html_()
        assert list(table) == ["quantity", "computed", "published"] and list(tmp_path.glob("*.png"))
        return table.set_index("quantity")

    return summary


class TestTikkaMirza:
    def test_slice(self, summary):
        rows = summary("tikka-mirza")
        assert len(ENCASED) * 55 == 11_880 and rows.computed["columns"] == 7 * 55
        assert rows.computed["Eq. 23 one-percentile"] == pytest.approx(0.88, abs=0.04)
        assert rows.computed["Eq. 23 CoV"] < rows.computed["Eq. 11 CoV"] / 2

    def test_newmark_gives_the_secant_formula_for_an_elastic_column(self):
        EI, P, L, curvatures = 1e6, 100.0, np.array([100.0, 250.0]), np.linspace(1e-5, 1e-3, 50)
        Mcol = end_moment_strength(curvatures, EI * curvatures, P, L)
        assert Mcol == pytest.approx(1000 * np.cos(L / 2 * math.sqrt(P / EI)), rel=0.001)
        assert tikka_mirza.EI_theoretical(P, L, Mcol, 1000.0) == pytest.approx(EI, rel=0.001)

    @pytest.mark.parametrize("index", [0, 107, 215])
    @pytest.mark.parametrize(
        ("kind", "which"),
        [(EncasedColumn, "l_h == 10 and e_h <= 0.1"), (Cracked, "l_h in (10, 20, 30) and e_h in (0.1, 0.4, 1)")],
    )
    def test_newmark_agrees_with_opensees(self, index, kind, which):
        section, H = kind(**vars(ENCASED[index])), tikka_mirza_columns.H
        columns = tikka_mirza_columns.simulate(section).query(which)
        assert len(columns) >= 2
        for column in columns.itertuples():
            frame = Frame(type="braced", length=column.l_h * H, out_of_straightness=0)
            (point,) = eccentric_column(Case(section, frame), column.e_h * H, "fine")
            assert point.P == pytest.approx(column.P, rel=0.02), column

    def test_proposed_stiffness(self):
        section = ENCASED[0]
        alpha_c = 0.47 - 3.5 * 0.3 / (1 + 9.5 * 0.3) + 0.003 * 20
        steel, concrete = 0.8 * 29_000 * (section.Is + section.Isr), section.Ec * (22**4 / 12 - section.Is)
        assert tikka_mirza.EI(section, 0.3, 20, beta_d=0.6) == pytest.approx(alpha_c * concrete / 1.6 + steel)
        assert tikka_mirza.alpha_c(0.02) == tikka_mirza.alpha_c(0.1)


class TestKhuntiaGhosh:
    def test_slice(self, summary):
        rows = summary("khuntia-ghosh").computed
        for table in (1, 2, 3, 4, 5, 6, 8):
            assert rows[f"Table {table} rows within 5%"] == rows[f"Table {table} rows"] > 0

    def test_a_lightly_loaded_beam_is_the_cracked_elastic_section(self):
        section, modulus = beam(0.015), 2 * 4 / 0.002
        cracked = modulus * khuntia_ghosh.I_cr(20, 17.5, section.Asr, 29_000 / modulus)
        assert beam_stiffness(section, 1e-6) * section.EcIg == pytest.approx(cracked, rel=0.001)

    def test_equations(self):
        assert khuntia_ghosh.column(0.01, 0.25, 0.3) == pytest.approx(1.05 * 0.6)
        assert khuntia_ghosh.column(0.03, 0.1, 0.1) == 1
        assert khuntia_ghosh.column_by_eccentricity(0.02, 0.3) == pytest.approx(khuntia_ghosh.column(0.02, 0.3, 0.4))
        assert khuntia_ghosh.column_by_load(0.02, 0.4) == pytest.approx(1.3 * 0.5)
        assert khuntia_ghosh.beam(0.01, 2, fc=10) == pytest.approx(0.35 * 0.8 * 0.75)
        assert khuntia_ghosh.t_beam_factor(np.array([0.1, 0.25])) == pytest.approx([1.2, 1.4])


class TestVirdiDowling:
    def test_slice(self, summary):
        rows = summary("virdi-dowling")
        for kind, tolerance in (("Table 5 .* at", 0.001), ("containment", 0.01), ("paper's mat", 0.01), ("mean", 0.01)):
            chosen = rows.filter(regex=kind, axis=0)
            assert len(chosen) and chosen.computed.tolist() == pytest.approx(chosen.published, rel=tolerance)

    def test_table_1(self, paper_sections):
        curves = [virdi_dowling.buckling_curve(paper_sections[name]) for name in ("CCFT-A-4", "SRCs-AA-4", "SRCw-AA-4")]
        assert curves == ["a", "b", "c"]


class TestAbdullahSalih:
    def test_slice(self, summary):
        rows = summary("abdullah-salih").computed
        assert rows["Table 2's own moment ratios: t"] == pytest.approx(1.8256, abs=0.001)
        # Without axial load, the half sine's moment is Q L / 4.
        assert rows["C14Y0 half sine, Eurocode EI: M (kN·m)"] == pytest.approx(160 * 2.44 / 4)

    def test_half_sine_against_the_exact_solution(self):
        EI, L, Q, P = 3e6, 200.0, 10.0, 150.0
        u = L / 2 * math.sqrt(P / EI)
        assert half_sine.M_max(Q, P, EI, L) == pytest.approx(Q * L / 4 * math.tan(u) / u, rel=0.05)

    def test_a_load_at_midspan_deflects_an_elastic_beam_column_as_in_the_textbooks(self):
        section = Steel(d=8, bf=8, tf=0.435, tw=0.285, Fy=36)
        case = Case(section, Frame(type="braced", length=300, out_of_straightness=0))
        (point,) = midspan_loaded_column(case, 60, "fine")
        _, M1, _, deflection, _ = point.trace[point.trace[:, 1] > 0][0]
        EI = 29_000 * section.Is
        u = 150 * math.sqrt(60 / EI)
        assert deflection == pytest.approx(M1 * 300**2 / (12 * EI) * 3 * (math.tan(u) - u) / u**3, rel=0.005)


@pytest.mark.parametrize(
    "call",
    [
        lambda: tikka_mirza.EI(ENCASED[0], 0.3, 31),
        lambda: tikka_mirza.EI(sidesway.sections()["SRCs-DA-4"], 0.3, 20),
        lambda: tikka_mirza.EI_theoretical(1, 1, 2, 1),
        lambda: khuntia_ghosh.column(3, 0.2, 0.3),
        lambda: khuntia_ghosh.beam(0.01, 1, fc=math.nan),
        lambda: virdi_dowling.N_bar(-1, "a"),
        lambda: half_sine.delta_max(1, 100, 1, 100),
    ],
)
def test_equations_enforce_their_limits(call):
    with pytest.raises(sidesway.InputError, match="holds for"):
        call()


def test_equations_that_no_study_needs():
    section = ENCASED[0]
    steel = 29_000 * (0.818 * section.Is + 0.802 * section.Isr)
    concrete = section.Ec * (section.Ig - section.Is)
    assert tikka_mirza.EI_regression(section, 0.5, 20) == pytest.approx((0.332 - 0.101 + 0.056) * concrete + steel)
    assert tikka_mirza.EI_regression(section, 0.5, 20, 18) == pytest.approx((0.388 - 0.101) * concrete + steel)
    assert khuntia_ghosh.P_ratio(0.25) == pytest.approx(0.45)
