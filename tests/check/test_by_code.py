"""A row's utilisation by each code: against hand calculations, and against the engine's own curves."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from schedules import TUBE, judged, row_of, steps

from sidesway.design.engine.catalogue import METHODS, available, available_form
from sidesway.design.engine.evaluation import Design
from sidesway.design.mechanics.columns import Columns
from sidesway.design.workings.calculation import working_of
from sidesway.design.workings.steps import ANY_METHOD
from sidesway.models.frames import Case
from sidesway.models.units import KN, METRE
from sidesway.workflows.check import by_code

pytestmark = pytest.mark.filterwarnings("ignore::sidesway.models.errors.InputWarning")
KNM = KN * METRE
ROUND = TUBE | {"type": "ccft", "shape": "CHS 273x8"}
CONCRETE = {"id": "R", "type": "rc", "H [mm]": 500, "B [mm]": 400, "fc": "C40/50", "bars": "8 Ø25", "length [m]": 3}
CODES = [(TUBE, "aisc2022-da"), (TUBE, "en1994-2004"), (CONCRETE, "aci318-19")]
CANTILEVER = {"G_top": "pinned", "G_bottom": "fixed"}


def loads(P, strong=0, weak=0):
    return {"P [kN]": P, "M_strong [kNm]": strong, "M_weak [kNm]": weak}


def at_the_limit(row, method):
    """The steps, and the axial load and the two moments at which the row's utilisation would be 1."""
    found, factor = row_of(row), 1 / judged(row, method).utilisation
    return steps(row, method), factor * found.P, *(factor * one.larger for one in found.moments.values())


@pytest.mark.parametrize(("section", "method"), CODES)
@pytest.mark.parametrize("frame", [{"beta": 0.3}, {"frame": "sway", "G_top": 2, "G_bottom": 2, "gamma": 0.5}])
def test_equal_frames_give_what_a_suites_case_at_that_angle_does(section, method, frame):
    found = judged(section | frame | loads(300, 200, 150), method)
    case = found.row.case
    strength = Design(Columns([Case(case.section, case.frame)]), found.method).strength(np.array([[found.row.e]]))
    assert found.utilisation == pytest.approx(found.row.P / strength.item(), rel=1e-5)
    assert found.governs.startswith("both axes: compression and biaxial bending")


def test_eurocode_by_hand_with_a_length_and_end_moments_for_each_axis():
    row = TUBE | {
        "L_weak [m]": 3,
        "P [kN]": 2000,
        "M_strong_top [kNm]": 100,
        "M_strong_bottom [kNm]": -50,
        "M_weak [kNm]": 30,
    }
    found, N, *applied = at_the_limit(row, "en1994-2004")
    Npl, Npm = found["Npl,Rd"][0], found["Npm,Rd"][0]
    ends, bows = [], []
    for axis, (L, beta) in enumerate([(5 * METRE, 0.44), (3 * METRE, 1.1)]):
        growth = 1 / (1 - N * L**2 / (math.pi**2 * found["(EI)eff,II"][axis]))
        resistance = found["Mpl,Rd"][axis] * (Npl - N) / (Npl - Npm)
        ends.append(max(beta * growth, 1) * applied[axis] / resistance)
        bows.append(growth * N * L / 300 / resistance)
    assert max(
        sum(ends) + max(bows), *((end + bow) / 0.9 for end, bow in zip(ends, bows, strict=True))
    ) == pytest.approx(1)


def test_aisc_by_hand_for_a_cantilever_that_is_braced_about_its_other_axis():
    """No moment acts in the plane that sways, but its notional load does, together with the other plane's moment."""
    row = TUBE | {"length [m]": 3, "frame_strong": "sway"} | CANTILEVER | loads(1200, 0, 60)
    found, P, _, M = at_the_limit(row, "aisc2022-da")
    L = 3 * METRE
    u, v = (L * math.sqrt(P / (0.64 * EI)) for EI in found["EIeff"])
    assert 3 * (math.tan(u) - u) / u**3 < 1.7
    required = 0.002 * P * L * math.tan(u) / u, M / math.cos(v / 2)
    (Pc, _), (knee, _) = found["Pc"], found["Pknee"]
    assert (P - knee) / (Pc - knee) + sum(np.divide(required, found["Mc"])) == pytest.approx(1)


def test_eurocodes_sway_imperfection_stays_whole_beside_a_moment_about_the_braced_axis():
    found = steps(TUBE | {"length [m]": 3, "frame_strong": "sway"} | CANTILEVER | loads(1200, 0, 60), "en1994-2004")
    u = 3 * METRE * math.sqrt(1200 * KN / found["(EI)eff,II"][0])
    assert found["Mφ"][0][0] == pytest.approx(1200 * KN * 3 * METRE / 200 * math.tan(u) / u)
    assert found["MEd"][0][0] >= found["Mφ"][0][0]


def test_eurocode_tries_the_sway_imperfection_across_the_loads_too():
    row = TUBE | {"length [m]": 4, "frame": "sway", "G_top": 1, "G_bottom": 1, "gamma": 2} | loads(1000, 80)
    found = steps(row, "en1994-2004")
    assert [M for M, _ in found["MEd"]] == pytest.approx(
        [found["ksway"][0][0] * 80 * KNM, found["Mφ"][1][0] + found["Mbow"][1][0]]
    )
    stiffer = row | {"frame_strong": "braced", "beta": -1}
    assert judged(row, "en1994-2004").utilisation > judged(stiffer, "en1994-2004").utilisation


def test_eurocode_takes_K_for_the_slenderness_alone():
    row = TUBE | loads(1500, 60) | {"length [m]": 7}
    whole, held = (steps(row | {"K": K}, "en1994-2004") for K in (1, 0.7))
    assert held["λ̄"] == pytest.approx([0.7 * value for value in whole["λ̄"]])
    assert [held[name][0] for name in ("L", "e0", "Ncr,eff")] == pytest.approx(
        [whole[name][0] for name in ("L", "e0", "Ncr,eff")]
    )
    assert (
        judged(row | {"K": 0.7}, "aisc2022-da").utilisation
        == judged(row | {"length [m]": 4.9}, "aisc2022-da").utilisation
    )


@pytest.mark.parametrize(
    ("section", "method", "symbol", "factor"), [(TUBE, "en1994-2004", "β", 0.66), (CONCRETE, "aci318-19", "Cm", 0.6)]
)
def test_a_sway_rows_own_end_moment_ratio_counts_where_it_is_worse(section, method, symbol, factor):
    row = section | {"frame": "sway", "G_top": 0, "G_bottom": 0, "P [kN]": 500, "M_top [kNm]": 0, "M_bottom [kNm]": 50}
    assert steps(row, method)[symbol][0][0] == pytest.approx(factor)


def test_a_gravity_only_combination_has_aiscs_notional_load_added():
    row = TUBE | {"length [m]": 3, "frame_strong": "sway", "G_top": 0, "G_bottom": 0} | loads(1500, 40)
    lateral, gravity = (steps(row | {"gravity_only": word}, "aisc2022-da") for word in ("no", "yes"))
    assert gravity["Mr"][0][0] - lateral["Mr"][0][0] == pytest.approx(gravity["B2"][0][0] * 0.002 * 1500 * 1.5 * KNM)


@pytest.mark.parametrize(("section", "method"), CODES)
def test_without_axial_load_a_sway_moment_is_the_engineers_own_whatever_the_springs(section, method):
    sway, braced = (
        judged(section | frame | loads(0, 150), method)
        for frame in ({"frame": "sway", "G_top": 8, "G_bottom": 1}, {"beta": -1})
    )
    assert sway.utilisation == pytest.approx(braced.utilisation, rel=1e-5) and "strong axis: bending" in sway.governs


@pytest.mark.parametrize("method", ["aisc2022-da", "en1994-2004"])
def test_a_round_tube_takes_the_resultant_of_its_moments(method):
    skew, plane = (
        judged(ROUND | loads(1200, 30, 40), method),
        judged(ROUND | loads(1200, 50) | {"braced_axis": "weak"}, method),
    )
    assert skew.utilisation == pytest.approx(plane.utilisation, rel=1e-5) and "resultant" in skew.governs


@pytest.mark.parametrize(
    ("row", "method", "governs"),
    [
        (TUBE | loads(2000), "aisc2022-da", "weak axis: axial strength (§I2.2b)"),
        (TUBE | loads(2000) | {"L_weak [m]": 2.5}, "aisc2022-da", "strong axis: axial strength (§I2.2b)"),
        (TUBE | loads(2000) | {"braced_axis": "weak"}, "aisc2022-da", "strong axis: axial strength (§I2.2b)"),
        (ROUND | loads(2000), "aisc2022-da", "either axis: axial strength (§I2.2b)"),
        (TUBE | loads(500) | {"length [m]": 12}, "aisc2022-da", "weak axis: elastic buckling in the analysis (§C2.3)"),
        (
            TUBE | loads(500) | {"frame": "sway"} | CANTILEVER,
            "aisc2022-da",
            "weak axis: compression with the notional load (§C2.2b)",
        ),
        (
            TUBE | loads(500) | {"frame": "sway"} | CANTILEVER,
            "aisc2022-el",
            "weak axis: the drift ratio reaches 1.5 (Appendix 7.2.1)",
        ),
        (TUBE | loads(2000, 0, 50), "aisc2022-da-h1", "weak axis: compression and bending (§H1.1)"),
        (TUBE | loads(2000), "en1994-2004", "weak axis: compression with the imperfection (§6.7.3.5(1))"),
        (TUBE | loads(2000), "en1994-2004-curves", "weak axis: buckling curve (§6.7.3.5(2))"),
        (TUBE | loads(2000, 30), "en1994-2004", "both axes: compression and biaxial bending (§6.7.3.7)"),
        (TUBE | loads(2000, 0, 30), "uniform", "weak axis: compression and bending"),
        (CONCRETE | loads(2000), "aci318-19", "cross-section: axial strength (§22.4.2.1)"),
        (CONCRETE | loads(2000) | {"length [m]": 7}, "aci318-19", "weak axis: the magnifier reaches 1.4 (§6.2.5.3)"),
        (CONCRETE | loads(0), "aci318-19", "no load"),
    ],
)
def test_what_governs(row, method, governs):
    assert judged(row, method).governs == governs


def test_a_limit_at_aiscs_jump_in_the_notional_load_is_named():
    row = TUBE | {"length [m]": 3, "frame": "sway", "braced_axis": "weak", "gamma": 1} | CANTILEVER
    found = [judged(row | loads(1000, M), "aisc2022-da") for M in range(140, 240, 8)]
    at_jump = [one for one in found if "drift ratio passes 1.7" in one.governs]
    assert 1 < len(at_jump) < len(found)
    assert [one.utilisation for one in at_jump] == pytest.approx([at_jump[0].utilisation] * len(at_jump))


MOMENTS = st.integers(-150, 150)


@settings(max_examples=12)
@given(st.sampled_from(CODES), st.integers(0, 3000), st.tuples(MOMENTS, MOMENTS, MOMENTS, MOMENTS), st.floats(0.1, 5))
def test_a_utilisation_is_in_proportion_to_the_loads_and_the_same_upside_down(code, P, ends, factor):
    def utilisation(P, *ends):
        names = [f"M_{axis}_{end} [kNm]" for axis in ("strong", "weak") for end in ("top", "bottom")]
        return judged(
            code[0] | {"L_weak [m]": 2, "P [kN]": P} | dict(zip(names, ends, strict=True)), code[1]
        ).utilisation

    a, b, c, d = (factor * M for M in ends)
    assert utilisation(factor * P, b, a, -d, -c) == pytest.approx(factor * utilisation(P, *ends), rel=1e-4)


def test_every_method_with_factors_has_steps_that_reach_its_limit():
    names = [name for name, method in METHODS.items() if available_form(method) and "-available" not in name]
    frame = {"frame_strong": "sway", "G_top": 1, "G_bottom": 0.5} | loads(200, 150, 40)
    for name in names:
        found = steps((CONCRETE if name.startswith("aci") else TUBE) | frame, name)
        assert found["Both axes"][0][1] == pytest.approx(1), name
    assert len(names) > 20


def test_a_changed_rule_cites_no_clause_of_the_code_that_it_came_from():
    own = METHODS["aisc2022-da"].replace(tau_b=0.5)
    assert working_of(available(own)) is ANY_METHOD is not working_of(METHODS["aisc2022-da-available"])


def test_the_intended_margin_is_what_the_resistance_factors_come_to():
    pairs = [
        (row_of(TUBE | one | {"length [m]": 2}), available(METHODS["aisc2022-da"]))
        for one in (loads(900), loads(0, 90))
    ]
    design = np.array([one.by_strength for one in by_code.judged(pairs, ignore_scope=False)])
    assert (design / by_code.nominal_utilisations(pairs)).tolist() == pytest.approx([1 / 0.75, 1 / 0.9])


def test_rows_of_every_kind_keep_their_order_and_their_numbers_in_one_batch():
    rows = [TUBE | loads(900, 50), ROUND | loads(900, 50) | {"braced_axis": "weak"}, ROUND | loads(500, 20, 30)]
    rows += [TUBE | loads(300, 50, 20) | {"frame_weak": "sway"} | CANTILEVER]
    together = by_code.judged([(row_of(row), available(METHODS["en1994-2004"])) for row in rows], False)
    assert [one.utilisation for one in together] == pytest.approx(
        [judged(row, "en1994-2004").utilisation for row in rows]
    )
