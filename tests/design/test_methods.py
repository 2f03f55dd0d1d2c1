"""Each code's strengths against hand calculations. Units are kip and inch, except in the Eurocode ones."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import sidesway
from sidesway.cases.suite import read_suite
from sidesway.design import aci, aisc, eurocode
from sidesway.design.engine.catalogue import METHODS
from sidesway.design.engine.evaluation import Design
from sidesway.design.engine.method_file import method_toml, resolve_methods
from sidesway.design.mechanics.columns import Columns
from sidesway.models.frames import Case, Frame
from sidesway.models.sections.reinforced import RC
from sidesway.models.sections.reinforcement import Bar
from sidesway.models.sections.steel import Steel
from sidesway.models.sections.tubes import RCFT
from sidesway.models.units import KN, METRE, MM, MPA

PAPER = read_suite("paper")
CANTILEVER = {"type": "sway", "G_bottom": 0, "G_top": math.inf}
# 16 in square with four 1 in² bars at 2.5 in from the faces.
TIED = RC(H=16, B=16, fc=4, Fyr=60, bars=tuple(Bar(x, y, 1.0) for x in (-5.5, 5.5) for y in (-5.5, 5.5)))
# A welded 300 × 300 × 10 mm box of S355 with C30 concrete.
BOX = RCFT(H=300 * MM, B=300 * MM, t=10 * MM, Fy=355 * MPA, fc=30 * MPA, corners="square")
W8X31 = Steel(d=8, bf=8, tf=0.435, tw=0.285, Fy=36)


def design(method, section, **frame):
    return Design(Columns([Case(section, Frame(**frame))]), METHODS[method])


def at(value):
    return np.array([[float(value)]])


class TestAci:
    # Two elastic bars also bend about their own centres, by Es I φ with φ = 0.003 / c.
    OWN_BENDING = 29_000 * 2 / (4 * math.pi) * 0.003

    def test_neutral_axis_at_6_inches(self):
        a = 0.85 * 6
        concrete, top, bottom = 3.4 * 16 * a, 2 * (87 * 3.5 / 6 - 3.4), -2 * 60
        P = concrete + top + bottom  # 252 kip
        M = concrete * (8 - a / 2) + (top - bottom) * 5.5 + self.OWN_BENDING / 6  # 2,695 kip·in
        assert aci.section_strength(TIED, np.array(6.0)) == pytest.approx((P, M), rel=1e-4)

    def test_pure_bending_and_axial_cap(self):
        # 46.24 c + 2 × 87 (c - 2.5) / c = 120, with the top bars elastic and almost clear of the stress block.
        c = (-54 + math.sqrt(54**2 + 4 * 46.24 * 435)) / (2 * 46.24)  # 2.54 in
        M = 46.24 * c * (13.5 - 0.85 * c / 2) + 174 * (c - 2.5) / c * 11 + self.OWN_BENDING / c  # 1,492 kip·in
        diagram = design("aci318-11", TIED, type="braced", length=100).diagram
        assert diagram.M[0, 0] == pytest.approx(M, rel=0.001)
        assert diagram.P[0, -1] == pytest.approx(0.80 * (3.4 * 252 + 240))

    def test_nonsway_magnifier_and_least_moment(self):
        EI = 0.2 * 57 * math.sqrt(4000) * 16**4 / 12 + 29_000 * 4 * (5.5**2 + 1 / (4 * math.pi))
        Pc = math.pi**2 * EI / 240**2  # 1,278 kip
        column = design("aci318-11", TIED, type="braced", length=240, beta=0.5)
        assert column.M2(at(400), at(1000)).item() == pytest.approx(1000 * 0.8 / (1 - 400 / (0.75 * Pc)), rel=1e-4)
        least = 400 * (0.6 + 0.03 * 16) * 0.8 / (1 - 400 / (0.75 * Pc))
        assert column.M2(at(400), at(0)).item() == pytest.approx(least, rel=1e-4)

    def test_sway_magnifier_with_a_leaning_column(self):
        column = design("aci318-11", TIED, **CANTILEVER, length=100, gamma=1)
        Pc = math.pi**2 * column.EI_eff.item() / 200**2
        assert column.M2(at(150), at(1000)).item() == pytest.approx(1000 / (1 - 300 / (0.75 * Pc)))

    @pytest.mark.parametrize(
        ("section", "reason"), [("RCFT-A-4", ""), ("CCFT-E-4", "too thin"), ("SRCs-AC-4", "bars not 1 to 8%")]
    )
    def test_scope(self, section, reason):
        found = design("aci318-11", PAPER.sections[section], type="braced", length=100).out_of_scope.item()
        assert reason in found and bool(found) == bool(reason)

    def test_a_sustained_load_softens_the_member_but_not_the_storey(self):
        short, held = (design("aci318-11", TIED, **CANTILEVER, length=100, sustained=share) for share in (0, 0.6))
        Pc = math.pi**2 * short.EI_eff.item() / 100**2
        storey, member = 1 / (1 - 300 / (0.75 * Pc / 4)), 0.6 / (1 - 300 / (0.75 * Pc / 1.6))
        assert member < 1 and held.M2(at(300), at(1000)).item() == pytest.approx(1000 * storey)


class TestEurocode:
    Aa, Ac, Ia, Ic = 300**2 - 280**2, 280**2, (300**4 - 280**4) / 12, 280**4 / 12
    Npl, Npm = 355 * Aa + 30 * Ac, 30 * Ac  # 6,470 and 2,352 kN
    hn = Npm / (2 * 280 * 30 + 8 * 10 * 355)
    Mpl = 355 * (300**3 - 280**3) / 4 + 15 * 280**3 / 4 - (355 * 20 + 15 * 280) * hn**2  # 497 kN·m
    Ncr = math.pi**2 * 0.9 * (29_000 / MPA * Ia + 0.5 * 22_000 * 3.8**0.3 * Ic) / 6000**2

    def test_polygon(self):
        diagram = design("en1994-2004", BOX, type="braced", length=6 * METRE).diagram
        assert diagram.P[0] / KN * 1e3 == pytest.approx([0, self.Npm, self.Npl])
        assert diagram.M[0] / (KN * METRE) * 1e6 == pytest.approx([0.9 * self.Mpl, 0.9 * self.Mpl, 0])

    def test_permitted_end_moment(self):
        N = 3e6
        k_ends, k_bow = 1.1 / (1 - N / self.Ncr), 1 / (1 - N / self.Ncr)
        resistance = 0.9 * self.Mpl * (self.Npl - N) / (self.Npl - self.Npm)
        M1 = (resistance - k_bow * N * 6000 / 300) / k_ends  # 172 kN·m
        column = design("en1994-2004", BOX, type="braced", length=6 * METRE, beta=1)
        assert column.permitted_M1(at(3000 * KN)).item() / (KN * METRE) == pytest.approx(M1 / 1e6)
        assert column.out_of_scope.item() == ""

    @pytest.mark.parametrize(("section", "bow"), [("RCFT-B-4", 300), ("SRCs-BB-4", 200), ("SRCw-BB-4", 150)])
    def test_table_6_5_gives_each_section_its_bow(self, section, bow):
        column = design("en1994-2004", PAPER.sections[section], type="braced", length=300)
        Ncr = math.pi**2 * column.EI_eff.item() / 300**2
        assert column.M2(at(Ncr / 2), at(0)).item() == pytest.approx(2 * Ncr / 2 * 300 / bow)

    def test_the_european_column_curve_in_another_method(self):
        method = METHODS["aisc2016-da"].replace(name="mine", column_curve="european")
        column = Design(Columns([Case(BOX, Frame(type="braced", slenderness=1.0))]), method)
        slenderness = column.lambda_oe.item()
        phi = (1 + 0.21 * (slenderness - 0.2) + slenderness**2) / 2
        chi = 1 / (phi + math.sqrt(phi**2 - slenderness**2))
        assert column.diagram.P[0, -1] == pytest.approx(chi * column.c.Pno.item())

    def test_buckling_curves_at_unit_slenderness(self):
        assert eurocode.chi(np.array(1.0), np.array([0.21, 0.34, 0.49])) == pytest.approx(
            [0.6656, 0.597, 0.5399], abs=1e-4
        )

    @pytest.mark.parametrize(
        ("section", "slenderness", "reason"),
        [("RCFT-B-8", 1, "C50/60"), ("RCFT-E-4", 1, "local buckling"), ("RCFT-B-4", 2.5, "slenderness above 2")],
    )
    def test_scope(self, section, slenderness, reason):
        column = design("en1994-2004", PAPER.sections[section], type="braced", slenderness=slenderness)
        assert reason in column.out_of_scope.item()


class TestAisc:
    def test_column_curve(self):
        assert aisc.chi(np.array([0, 1, 2.5])) == pytest.approx([1, 0.658, 0.14], abs=0.001)

    def test_bare_steel_uses_its_own_stiffness_reduction_and_interaction(self):
        column = design("aisc2016-da", W8X31, type="braced", length=150, beta=1)
        Py, Pe, Mp = 36 * W8X31.As, math.pi**2 * 29_000 * W8X31.Is / 150**2, column.c.Mn.item()
        P, tau_b = 0.7 * Py, 4 * 0.7 * 0.3
        available = 9 / 8 * (1 - P / (0.658 ** (Py / Pe) * Py)) * Mp
        secant = 1 / math.cos(math.pi / 2 * math.sqrt(P / (0.8 * tau_b * Pe)))
        assert column.permitted_M1(at(P)).item() == pytest.approx(available / secant)

    @pytest.mark.parametrize(
        ("method", "P", "share", "additive"),
        [("aisc2016-da", 100, 0.002, False), ("aisc2016-da", 700, 0.002, True), ("aisc2016-el", 700, 0.002, False)],
    )
    def test_notional_load_is_a_minimum_until_the_drift_ratio_passes_1_7(self, method, P, share, additive):
        column = design(method, BOX, **CANTILEVER, length=120)
        u = 120 * math.sqrt(P / (column.EI_eff.item() * (0.64 if method.endswith("da") else 1)))
        gain, notional = math.tan(u) / u, share * P * 120
        assert column.M2(at(P), at(0)).item() == pytest.approx(gain * notional)
        assert column.M2(at(P), at(500)).item() == pytest.approx(gain * (500 + notional * additive))

    def test_the_notional_load_counts_the_leaning_columns_load_too(self):
        column = design("aisc2016-el", BOX, **CANTILEVER, length=120, gamma=2)
        assert column.M2(at(0.01), at(0)).item() == pytest.approx(0.002 * 3 * 0.01 * 120, rel=1e-3)

    def test_a_biaxial_column_buckles_about_its_weaker_axis(self):
        def Pn(section, **frame):
            return design("aisc2016-da", PAPER.sections[section], type="braced", length=600, **frame).diagram.P[0, -1]

        assert Pn("SRCs-BB-4", angle=30.0) == pytest.approx(Pn("SRCw-BB-4")) and Pn("SRCw-BB-4") < 0.9 * Pn("SRCs-BB-4")

    def test_tau_1_adds_a_tenth_of_a_percent_to_every_load_case(self):
        column = design("aisc2016-da-tau1", BOX, **CANTILEVER, length=120)
        u = 120 * math.sqrt(100 / (0.8 * column.EI_eff.item()))
        assert column.M2(at(100), at(500)).item() == pytest.approx(math.tan(u) / u * (500 + 0.001 * 100 * 120))

    def test_effective_length_stops_at_a_drift_ratio_of_1_5(self):
        column = design("aisc2016-el", BOX, **CANTILEVER, length=300)
        u = 300 * math.sqrt(column.P_allowed.item() / column.EI_eff.item())
        assert 3 * (math.tan(u) - u) / u**3 == pytest.approx(1.5, rel=1e-3)

    def test_available_strength(self):
        nominal, available = (design(f"aisc2016-da{s}", BOX, type="braced", length=100) for s in ("", "-available"))
        assert available.diagram.P == pytest.approx(0.75 * nominal.diagram.P)
        assert available.diagram.M == pytest.approx(0.9 * nominal.diagram.M)


@given(st.sampled_from(list(METHODS)), st.sampled_from(list(PAPER.sections)), st.sampled_from(list(PAPER.frames)))
def test_every_permitted_point_lies_within_the_diagram(method, section, frame):
    column = Design(Columns([PAPER.case(section, frame)]), METHODS[method])
    P, M1 = column.curve
    # At the loads that only Eurocode's buckling curve permits, no moment is.
    bent = (P < column.strength(np.full((1, 1), 1e-9)))[0, 1:]
    assert M1[0, 0] == 0 and np.isfinite(M1).all() and ((M1[0, 1:] > 0) == bent).all()
    assert bent.all() or METHODS[method].diagram == "en1994-curves"
    assert (column.M2(P, M1) <= column.diagram.moment(P) * (1 + 1e-9) + 1e-9).all()
    assert (column.M2(P, 1.01 * M1) > column.diagram.moment(P))[0, 1:][bent].all()


@pytest.mark.parametrize("name", METHODS)
def test_a_method_survives_its_file(name, write):
    method = METHODS[name].replace(name="mine")
    assert resolve_methods(write("mine.toml", method_toml(method))) == [method]


def test_an_empty_file_is_not_a_method(write):
    with pytest.raises(sidesway.InputError, match="is empty"):
        resolve_methods(write("blank.toml", ""))


def test_a_file_an_object_and_a_function_give_the_same_errors(small_run, write):
    text = 'based_on = "AISC2016-DA"\nTau_B = 0.7\n[stiffness]\nC1 = 0.4\nC3 = 0.4'
    base = METHODS["aisc2016-da"].replace(tau_b=0.7)
    methods = [
        write("file.toml", text, "utf-16"),
        base.replace(name="object", stiffness=sidesway.Stiffness(C1=0.4, C3=0.4)),
        base.replace(name="function", stiffness=lambda c: c.Es * (c.Is + c.Isr) + 0.4 * c.Ec * c.Ic),
    ]
    errors = small_run.export("errors", methods).pivot(index=["section", "frame"], columns="method", values="eps_min")
    np.testing.assert_allclose(errors[["file", "object"]], errors[["function", "function"]], atol=1e-9)


def test_every_fault_in_a_method_file_is_listed_and_nothing_is_executed(write, tmp_path):
    code = f"__import__('os').mkdir('{tmp_path.as_posix()}/ran')"
    with pytest.raises(sidesway.InputError) as caught:
        resolve_methods(write("bad.toml", f'reducton = 0.8\ntau_b = 80\nstiffness = "{code}"'))
    fields = [problem.split(": ")[1] for problem in caught.value.problems]
    assert sorted(fields) == ["reducton", "stiffness", "tau_b"]
    assert "nearest: reduction" in str(caught.value)
    assert not (tmp_path / "ran").exists()


def test_virdi_and_dowlings_stiffness():
    method = METHODS["aisc2016-da"].replace(name="mine", stiffness="virdi-dowling")
    EI = Design(Columns([Case(BOX, Frame(type="braced", length=100))]), method).EI_eff.item()
    assert EI / MM**4 == pytest.approx(29_000 * (300**4 - 280**4) / 12 + 850 * 30 * MPA * 280**4 / 12)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('name = "aisc2016-el"', "name: 'aisc2016-el' is a built-in method"),
        ('name = "inelastic"', "name: must be printable text, and not 'inelastic'"),
        ('based_on = "aisc2016-ad"', "based_on: unknown method 'aisc2016-ad'"),
        ('diagram = "round"', "diagram: unknown diagram 'round'"),
        ("stiffness = 0.8", "stiffness: must be the name of a rule or a table"),
        ('tau_b = "a"\n[coefficients]\na = {start = 0.8, min = 0.2}', "needs both min and max"),
        ('tau_b = "rho"\n[coefficients]\nrho = 0.8', "'rho' is taken"),
    ],
)
def test_a_faulty_method_file(write, text, message):
    with pytest.raises(sidesway.InputError) as caught:
        resolve_methods(write("bad.toml", text))
    assert "bad.toml" in str(caught.value) and message in str(caught.value)


def test_two_methods_may_not_share_a_name():
    with pytest.raises(sidesway.InputError, match="two different methods are named 'mine'"):
        resolve_methods([METHODS["aisc2016-da"].replace(name="mine", tau_b=tau_b) for tau_b in (0.7, 0.9)])
