"""The codes against published examples, within 1.5% once each example's Ec is given.

AISC: Design Examples, chapter I, and CSI's verification manual. ACI: StructurePoint's examples and the PCA Notes.
"""

import math
from dataclasses import replace

import numpy as np
import pytest

from sidesway.cases.suite import read_suite
from sidesway.design import aci, aisc2022, eurocode
from sidesway.design.engine.catalogue import METHODS
from sidesway.design.engine.evaluation import Design
from sidesway.design.mechanics.columns import Columns
from sidesway.design.mechanics.plastic import plastic_points
from sidesway.models.frames import Case, Frame
from sidesway.models.sections.encased import SRC
from sidesway.models.sections.reinforced import RC
from sidesway.models.sections.reinforcement import US_BARS, Bar, Ties, perimeter, ring, two_faces
from sidesway.models.sections.steel import Steel
from sidesway.models.sections.tubes import CCFT, RCFT, RectangularTube, RoundTube
from sidesway.models.units import KN, METRE, MM, MPA

FT = 12
TIES = Ties(*US_BARS[3], 12, 60, 1.5)
HSS = RCFT(H=10, B=6, t=0.349, Fy=50, fc=5, Ec_measured=3900)
BOX = RCFT(H=30, B=30, t=0.5, Fy=50, fc=7, Ec_measured=4620, corners="square")
W10X45 = {"d": 10.1, "bf": 8.02, "tf": 0.62, "tw": 0.35, "Fy": 50}
GRID = tuple(Bar(x, y, 0.79) for x, y in perimeter(8, 9.5, 9.5))
ENCASED = SRC(**W10X45, H=24, B=24, fc=5, Ec_measured=3900, Fyr=60, bars=GRID, ties=TIES)
TIED = RC(H=16, B=16, fc=5, Fyr=60, bars=tuple(Bar(x, y, 1.0) for x, y in two_faces(8, 5.5, 5.5)), ties=TIES)


def design(method, section, L, **frame):
    case = Case(section, Frame(**{"type": "braced", "length": L} | frame))
    return Design(Columns([case]), METHODS[method] if isinstance(method, str) else method)


def near(published):
    return pytest.approx(published, rel=0.015)


def at(value):
    return np.array([[float(value)]])


@pytest.mark.parametrize(
    ("section", "L", "Pno", "EI_eff", "Pn", "phi_Pn"),
    [
        pytest.param(replace(HSS, axis="weak"), 168, 729, 2.2e6, 490, 368, id="I.4"),
        pytest.param(BOX, 360, 7910, 425e6, 7140, 5360, id="I.7 noncompact"),
        pytest.param(replace(BOX, t=0.25), 360, 4820, 288e6, 4400, 3300, id="I.7 slender"),
        pytest.param(replace(ENCASED, axis="weak"), 168, 3410, 51.3e6, 3150, 2360, id="I.9"),
    ],
)
@pytest.mark.parametrize("method", ["aisc2022-da", "aisc2022-el", "aisc2022-el-h1"])
def test_aisc_axial_strength(method, section, L, Pno, EI_eff, Pn, phi_Pn):
    nominal, available = design(method, section, L), design(f"{method}-available", section, L)
    found = aisc2022.strengths(section).Pno, nominal.EI_eff.item(), nominal.diagram.P[0, -1], available.diagram.P[0, -1]
    assert found == near((Pno, EI_eff, Pn, phi_Pn))
    assert nominal.out_of_scope.item() == ""


@pytest.mark.parametrize(
    ("section", "Mn", "phi_Mn"),
    [
        pytest.param(HSS, 156, 140, id="I.6"),
        pytest.param(BOX, 3230, 2910, id="I.7 noncompact"),
        pytest.param(replace(BOX, t=0.25), 1350, 1220, id="I.7 slender"),
        pytest.param(ENCASED, 748, 673, id="I.11"),
    ],
)
def test_aisc_flexural_strength(section, Mn, phi_Mn):
    assert [design(f"aisc2022-da{s}", section, 168).curve[1][0, -1] / FT for s in ("", "-available")] == near(
        [Mn, phi_Mn]
    )


def test_aisc_intermediate_values():
    assert (aisc2022.Pp(BOX), aisc2022.Py(BOX), aisc2022.My(BOX) / FT) == near((7950, 7070, 3050))
    assert aisc2022.Fcr(BOX, 118) == near(18.7)
    for section, PC, MD in ((HSS, 209, 161), (ENCASED, 2360, 1050)):
        assert (plastic_points(section).C[1], plastic_points(section).D[0] / FT) == near((PC, MD))


@pytest.mark.parametrize(("t", "ratio"), [(0.5, 0.413), (0.25, 0.799)])
def test_aisc_h1_ratio_of_example_I7(t, ratio):
    diagram = design("aisc2022-da-h1-available", replace(BOX, t=t), 360).diagram
    assert 1310 / diagram.P[0, -1] + 8 / 9 * 552 * FT / diagram.M[0, 0] == near(ratio)


@pytest.mark.parametrize(("method", "Fy", "phi_Pn"), [("aisc2010-da", 46, 354.78), ("aisc2016-da", 50, 368)])
def test_the_papers_methods_on_example_I4(method, Fy, phi_Pn):
    assert design(f"{method}-available", replace(HSS, Fy=Fy, axis="weak"), 168).diagram.P[0, -1] == near(phi_Pn)


@pytest.mark.parametrize(
    ("section", "phi_Pn"),
    [(RectangularTube(H=10, B=6, t=0.349, Fy=50, axis="weak"), 331), (Steel(**W10X45, axis="weak"), 359)],
)
def test_bare_steel_of_examples_I4_and_I9(section, phi_Pn):
    assert design("aisc2022-da-available", section, 168).diagram.P[0, -1] == near(phi_Pn)


class TestAiscByHand:
    """What no published example covers."""

    def test_the_bare_steel_is_a_floor(self):
        size = {"H": 6, "B": 6, "t": 0.465, "Fy": 46}
        filled, bare = (design("aisc2022-da-available", s, 200) for s in (RCFT(**size, fc=3), RectangularTube(**size)))
        assert filled.diagram.P[0, -1] == pytest.approx(bare.diagram.P[0, -1])
        assert 0.75 < filled.phi_c.item() < 0.9

    def test_eq_I5_1_and_where_its_bulge_is_withdrawn(self):
        csr = 29.75 * 50 / (29.5**2 * 7)
        short, long = (design("aisc2022-da", replace(BOX, t=0.25), L).diagram for L in (360, 601))
        assert (short.P[0, 1] / short.P[0, 2], short.M[0, 1] / short.M[0, 0]) == pytest.approx(
            (0.17 * csr**-0.4, 0.9 * csr**-0.36)
        )
        assert long.M[0, 1] == long.M[0, 0]

    def test_bars_in_a_tube_count_as_transformed_concrete(self):
        tube = CCFT(D=20, t=0.5, Fy=50, fc=5, Ec_measured=4000, Fyr=60, bars=tuple(Bar(x, y, 1) for x, y in ring(8, 7)))
        expected = 50 * math.pi * 19.5 * 0.5 + 0.95 * 5 * (math.pi * 9.5**2 - 8 + 8 * 29 / 4)
        assert aisc2022.strengths(tube).Pno == pytest.approx(expected)

    def test_appendix_2(self):
        column = design("aisc2022-da", RCFT(H=12, B=12, t=0.5, Fy=100, fc=15, corners="square"), 1e-3)
        ratio = 22 * math.sqrt(100 / 29_000)
        Fn = (1 - 0.075 * ratio) * 100
        a = (100 * 17.5 - Fn * 5.5 + 12.75 * 5.5) / (Fn + 100 + 12.75 * 11)
        pushed = Fn * (5.5 * (a - 0.25) + a**2 / 2) + 12.75 * 11 * (a - 0.5) ** 2 / 2
        Mn, Pno = 0.9 * (pushed + 100 * (5.5 * (11.75 - a) + (12 - a) ** 2 / 2)), 23 * Fn + 12.75 * 121
        assert column.diagram.P[0] == pytest.approx([0, (0.1 + 0.045 * ratio) * Pno, Pno])
        assert column.diagram.M[0] == pytest.approx([Mn, (0.9 + 0.09 * ratio) * Mn, 0])

    def test_noncompact_bare_steel(self):
        # The Manual gives 574 kip·ft for a W14X90, of whose Z the fillets are 2%.
        assert 0.9 * aisc2022.bare_Mn(Steel(d=14, bf=14.5, tf=0.71, tw=0.44, Fy=50)) / FT == pytest.approx(
            0.98 * 574, rel=0.005
        )
        tube = RoundTube(D=15, t=0.25, Fy=50)
        assert aisc2022.bare_Mn(tube) == pytest.approx((0.021 * 29_000 / 60 + 50) * tube.Is / 7.5, rel=1e-3)

    @pytest.mark.parametrize(
        ("section", "reason"),
        [
            (CCFT(D=40, t=0.2, Fy=50, fc=5), "too thin"),
            (CCFT(D=12, t=0.5, Fy=100, fc=5), "Fy above 75"),
            (CCFT(D=12, t=0.5, Fy=50, fc=12), "f'c above 10"),
            (replace(BOX, fc=16), "above 15"),
            (replace(ENCASED, bars=()), "bars not"),
            (RoundTube(D=30, t=0.25, Fy=50), "slender element"),
            (TIED, "no steel"),
        ],
    )
    def test_scope(self, section, reason):
        assert reason in design("aisc2022-da", section, 100).out_of_scope.item()

    def test_light_ties_get_a_note_and_no_exclusion(self):
        column = design("aisc2022-da", replace(ENCASED, ties=replace(TIES, spacing=18)), 168)
        assert column.out_of_scope.item() == "" and "ties" in column.detailing.item()


@pytest.mark.parametrize(
    ("c", "nominal", "factored"),
    [
        (13.5, (957.4, 261.33), (622.3, 169.86)),
        (10.04, (649.1, 338.54), (421.9, 220.05)),
        (7.99, (416.8, 385.81), (270.9, 250.77)),
        (5.02, (190.7, 318.61), (171.6, 286.75)),
    ],
)
def test_aci_interaction_diagram(c, nominal, factored):
    for strength, method, (P, M) in (
        (aci.section_strength, "", nominal),
        (aci.design_strength, "-available", factored),
    ):
        assert strength(TIED, np.array(c)) == near((P, M * FT))
        assert design(f"aci318-19{method}", TIED, 100).diagram.moment(at(P)).item() == near(M * FT)


def test_aci_ends_of_the_diagram():
    diagram = design("aci318-19-available", TIED, 100).diagram
    assert (TIED.Pno, diagram.P[0, -1], diagram.M[0, 0] / FT) == near((1534, 797.7, 213.96))


def test_aci_stocky_column_of_wang_13_17_3():
    column = design("aci318-19", replace(TIED, H=17, B=17, fc=3), 120, beta=0)
    assert [column.M2(at(525), at(M)).item() / FT for M in (0, 105 * FT)] == near([48.56, 105])


@pytest.mark.parametrize("method", ["aci318-11", "aci318-19"])
def test_aci_least_moment_of_pca_example_11_1(method):
    section = RC(H=24, B=24, fc=6, Fyr=60, ties=TIES, bars=tuple(Bar(x, y, 0.6) for x, y in perimeter(16, 9.69, 9.69)))
    column = design(method, section, 256, beta=3.3 / 13.4, sustained=0.95)
    assert (column.EI_eff.item(), column.M2(at(1603.5), at(13.4 * FT)).item() / FT) == near((21.73e6, 356.3))


def test_aci_sway_k_comes_from_the_cracked_column_and_not_from_the_EI_in_Pc():
    column = design("aci318-19", TIED, 100, type="sway", G_top=1, G_bottom=1)
    # The alignment chart, with G = 0.70 Ec Ig over the stiffness that the springs were made from.
    G, x = 0.7 * TIED.Ec * TIED.Ig / TIED.EI_gross, np.linspace(2, 3, 100_000)
    k = math.pi / x[np.argmin(abs((G**2 * x**2 - 36) / (12 * G) - x / np.tan(x)))]
    Pc = math.pi**2 * column.EI_eff.item() / (100 * k) ** 2
    assert column.M2(at(600), at(1000)).item() == pytest.approx(1000 / (1 - 600 / (0.75 * Pc)), rel=1e-4)


def test_aci_strain_is_at_the_concretes_own_edge():
    tube = RCFT(H=10, B=10, t=1, Fy=1e-9, fc=4, corners="square")
    assert aci.section_strength(tube, np.array(4.0))[0] == pytest.approx(3.4 * 8 * 0.85 * 4)


class TestEurocode:
    TUBE = CCFT(D=406.4 * MM, t=10 * MM, Fy=355 * MPA, fc=40 * MPA)

    def test_npm_of_csis_filled_tube(self):
        # Its example and its hand check give 3,127 and 3,079 kN.
        assert design("en1994-2004-available", self.TUBE, 4.5 * METRE).diagram.P[0, 1] / KN == near(3127)

    def test_partial_factors(self):
        diagram = design("en1994-2004-available", self.TUBE, 8 * METRE).diagram
        assert diagram.P[0, -1] == pytest.approx(self.TUBE.Fy * self.TUBE.As + self.TUBE.fc / 1.5 * self.TUBE.Ac)

    def test_confinement_fades_by_a_tenth_of_the_diameter(self):
        column, tube = design("en1994-2004", self.TUBE, 2 * METRE), self.TUBE
        s, diagram = eurocode.relative_slenderness(column.c).item(), column.diagram
        raised = 1 + (4.9 - 18.5 * s + 17 * s**2) * 10 / 406.4 * 355 / 40
        assert diagram.P[0, -1] == pytest.approx(0.25 * (3 + 2 * s) * tube.Fy * tube.As + raised * tube.fc * tube.Ac)
        plain = design("en1994-2004", tube, 8 * METRE).diagram
        assert diagram.M[0, 2] == pytest.approx(0.1 * tube.depth * diagram.P[0, 2])
        assert diagram.M[0, 2] == pytest.approx(plain.moment(diagram.P[:, 2:3]).item())

    def test_thick_cover_is_capped_and_not_excluded(self):
        thick, capped = (
            design(
                "en1994-2004",
                replace(ENCASED, H=H, B=B, bars=tuple(Bar(x, y, 0.44) for x, y in perimeter(4, 5.5, 6.5))),
                168,
            )
            for H, B in ((24, 24), (16.16, 14.436))
        )
        assert thick.out_of_scope.item() == "" and "cover counted" in thick.detailing.item()
        assert thick.Pmax.item() == pytest.approx(capped.Pmax.item())

    def test_slenderness_is_from_the_buckling_length(self):
        assert design("en1994-2004", self.TUBE, 11 * METRE).out_of_scope.item() == ""
        swaying = design("en1994-2004", self.TUBE, 11 * METRE, type="sway", G_bottom=0, gamma=1)
        assert "slenderness above 2" in swaying.out_of_scope.item()


class TestEurocodeExampleC2:
    """Dujmović, Androić and Lukačević (2014). It gives no creep coefficient, so 1.9 is an assumption."""

    BARS = tuple(Bar(x, y, 201 * MM**2) for x, y in ring(10, 126 * MM))
    TUBE = replace(TestEurocode.TUBE, bars=BARS, Fyr=460 * MPA, Es=210e3 * MPA, Ec_measured=35e3 * MPA)

    def column(self, method, L=4.5, **frame):
        return design(method, self.TUBE, L * METRE, sustained=0.675, creep=1.9, **frame)

    def test_the_section(self):
        nominal, factored = (self.column(f"en1994-2004{end}").diagram for end in ("", "-available"))
        assert (self.TUBE.Ic / (10 * MM) ** 4, nominal.P[0, -1] / KN, factored.P[0, -1] / KN) == near(
            (107834, 9956, 8302)
        )
        moments = factored.M[0, 0], factored.moment(at(6000 * KN)).item()
        assert np.array(moments) / (0.9 * KN * METRE) == near([707, 315])

    @pytest.mark.parametrize("variant", ["curves", "k2"])
    def test_the_buckling_curve(self, variant):
        column = self.column(f"en1994-2004-{variant}-available")
        assert (column.Pmax.item() / KN, column.Pmax.item() / column.diagram.P[0, -1]) == near((7472, 0.9))

    @pytest.mark.parametrize("variant", ["", "-k2"])
    def test_the_bow(self, variant):
        column, N = self.column(f"en1994-2004{variant}-available"), at(6000 * KN)
        assert (column.M2(N, 0 * N) / column.diagram.moment(N)).item() == pytest.approx(0.41, abs=0.01)

    def test_any_moment_or_sway_leaves_only_the_bow(self):
        by_bow, either = (self.column(f"en1994-2004{variant}-available") for variant in ("", "-curves"))
        assert by_bow.Pmax.item() < 0.96 * either.Pmax.item() == 0.96 * either.strength(at(0)).item()
        assert either.strength(at(1e-6)).item() == by_bow.strength(at(1e-6)).item()
        P, M1 = either.judged_curve
        assert not M1[P > by_bow.Pmax].any() and either.M2(*either.curve)[0, 0] == 0
        swaying = [self.column(f"en1994-2004{variant}", type="sway", G_bottom=0).Pmax for variant in ("", "-curves")]
        assert swaying[0] == swaying[1]

    @pytest.mark.parametrize(("L", "beta"), [(4.5, -1), (9, -1), (9, 0), (9, 1)])
    def test_the_two_readings_of_k_by_hand(self, L, beta):
        first, second = (self.column(name, L, beta=beta) for name in ("en1994-2004", "en1994-2004-k2"))
        N = 0.3 * first.diagram.P[:, -1:]
        growth = 1 / (1 - N.item() * (L * METRE) ** 2 / (np.pi**2 * first.EI_eff.item()))
        M, k = first.diagram.moment(N).item(), max(0.66 + 0.44 * beta, 0.44) * growth
        rest = M - growth * N.item() * L * METRE / 300
        assert first.permitted_M1(N).item() == pytest.approx(rest / max(k, 1))
        assert second.permitted_M1(N).item() == pytest.approx(min(rest / k, M))


@pytest.mark.parametrize("method", ["en1994-2004-curves", "en1994-2004-k2"])
def test_eurocodes_variants_at_an_angle_take_the_weaker_axis(method):
    strong, weak = (design(method, replace(ENCASED, axis=axis), 300, beta=-1) for axis in ("strong", "weak"))
    free = [design(method, ENCASED, 300, beta=-1, angle=angle) for angle in (0, 90)]
    assert free[0].Pmax.item() == pytest.approx(weak.Pmax.item()) and weak.Pmax < strong.Pmax
    assert free[1].permitted_M1(at(800)).item() == pytest.approx(weak.permitted_M1(at(800)).item(), rel=1e-4)


@pytest.mark.parametrize("name", ["aisc", "eurocode", "rc", "biaxial"])
def test_each_codes_suite_lies_within_its_scope(name):
    suite = read_suite(name)
    assert (Design(Columns(suite.select()), METHODS[suite.methods[0]]).out_of_scope == "").all()


@pytest.mark.parametrize(
    ("section", "P", "M", "chi", "phi_PC", "ratio"),
    [
        pytest.param(HSS, 129, 120, 0.672, 105, 0.948, id="I.6"),
        pytest.param(ENCASED, 1170, 670, 0.924, 1640, 0.996, id="I.11"),
    ],
)
def test_strong_axis_bending_takes_the_weak_axis_Pn(section, P, M, chi, phi_PC, ratio):
    diagram = design("aisc2022-da-available", section, 168, angle=0).diagram
    (_, PC, PA), MC = diagram.P[0], diagram.M[0, 1]
    assert (PA / 0.75 / section.Pno, PC, max(P - PC, 0) / (PA - PC) + M * FT / MC) == near((chi, phi_PC, ratio))


def test_aci_biaxial_column_of_pincheira_10_20_1():
    places = [*two_faces(6, 5.5, 7.5), *((x, y) for x in (-5.5, 5.5) for y in (-2.5, 2.5))]
    section = RC(H=20, B=16, fc=6, Fyr=60, ties=TIES, bars=tuple(Bar(x, y, 0.79) for x, y in places))
    turn = math.atan(1 / 1.6)
    M = design("aci318-19", section, 20, angle=math.degrees(turn)).permitted_M1(at(426)).item() / FT
    assert (M * math.cos(turn), M * math.sin(turn)) == near((321, 201))


def test_eurocodes_biaxial_check_by_hand():
    box = RCFT(H=12, B=12, t=0.5, Fy=50, fc=5)
    plane, skew = (design("en1994-2004", box, 100, angle=angle).permitted_M1(at(0)).item() for angle in (None, 45))
    assert 2 * skew / math.sqrt(2) == pytest.approx(plane / 0.9)
