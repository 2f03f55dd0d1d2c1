"""What must not change a check: turning the column over, and moments of rounding size. Nor may length help it."""

import itertools

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from schedules import TUBE, checked, judged, row_of

from sidesway.design.engine.catalogue import METHODS, available
from sidesway.inelastic.points import Point
from sidesway.inelastic.ray import placings
from sidesway.workflows.check import by_code
from sidesway.workflows.check.by_model import TrueStrengths

pytestmark = pytest.mark.filterwarnings("ignore::sidesway.models.errors.InputWarning")
CONCRETE = {"id": "R", "type": "rc", "H [mm]": 550, "B [mm]": 350, "fc": "C30/37", "bars": "12T25"}
SHAPE = {"id": "S", "type": "steel", "shape": "HEB 300", "Fy": "S355"}
CODES = [(TUBE, "aisc2022-da"), (TUBE, "en1994-2004-curves"), (CONCRETE, "aci318-19"), (SHAPE, "aisc2022-da")]
AXES, ENDS = ("strong", "weak"), ("top", "bottom")
MOMENT = st.sampled_from([0, 0, 20, -35, 60, -90])
PLANE = st.fixed_dictionaries(
    {
        "L": st.sampled_from([2.5, 3, 4.2, 5, 6]),
        "G": st.none() | st.sampled_from([(0.5, 3), (2, 2), (0, "pinned"), (4, 1)]),
        "M": st.tuples(MOMENT, MOMENT),
    }
)
COLUMN = st.tuples(st.sampled_from(CODES), st.sampled_from([300, 900, 1600]), st.tuples(PLANE, PLANE))


def fields(section, P, planes):
    row = section | {"length [m]": None, "P [kN]": P}
    for axis, plane in zip(AXES, planes, strict=True):
        row |= {f"L_{axis} [m]": plane["L"], f"frame_{axis}": "sway" if plane["G"] else "braced"}
        row |= {f"M_{axis}_{end} [kNm]": M for end, M in zip(ENDS, plane["M"], strict=True)}
        row |= {f"G_{axis}_{end}": G for end, G in zip(ENDS, plane["G"] or (), strict=False)}
    return row


def utilisations(section, method, P, variants):
    pairs = [(row_of(fields(section, P, planes)), available(METHODS[method])) for planes in variants]
    found = by_code.judged(pairs, ignore_scope=True)
    return [one.utilisation for one in found], [one.outside_scope for one in found]


@given(COLUMN)
def test_turning_a_column_over_changes_neither_the_code_nor_what_is_analysed(column):
    (section, method), P, planes = column
    over = [plane | {"G": plane["G"] and plane["G"][::-1], "M": plane["M"][::-1]} for plane in planes]
    (first, second), _ = utilisations(section, method, P, (planes, over))
    assert first == pytest.approx(second, rel=1e-6, nan_ok=True)
    rows = [row_of(fields(section, P, one)) for one in (planes, over)]
    assert set(placings(rows[0].case, rows[0].e)) == set(placings(rows[1].case, rows[1].e))


@given(COLUMN, st.sampled_from([(0.01, -0.01), (0.02, 0.01), (-0.01, 0), (0, 0.001)]), st.sampled_from([0, 1]))
def test_moments_of_rounding_size_change_nothing(column, noise, axis):
    (section, method), P, planes = column
    both = [[plane | {"M": M} if at == axis else plane for at, plane in enumerate(planes)] for M in ((0, 0), noise)]
    (clean, noisy), reasons = utilisations(section, method, P, both)
    assert clean == pytest.approx(noisy, rel=1e-9, nan_ok=True) and reasons[0] == reasons[1]


@settings(max_examples=25)
@given(COLUMN, st.sampled_from([(0,), (1,), (0, 1)]))
def test_a_longer_column_never_does_better_by_the_code(column, axes):
    """Eurocode's sway imperfection falls as a storey grows from 4 to 9 m, but the lever grows faster."""
    (section, method), P, planes = column
    longer = [
        [plane | {"L": plane["L"] * (factor if at in axes else 1)} for at, plane in enumerate(planes)]
        for factor in (1, 1.03, 1.2, 1.5, 2)
    ]
    found, _ = utilisations(section, method, P, longer)
    assert not any(after < before * (1 - 1e-5) for before, after in itertools.pairwise(found))


def test_a_moment_of_rounding_size_may_act_about_an_axis_that_is_braced():
    assert row_of(TUBE | {"P [kN]": 900, "M_weak [kNm]": 0.01, "braced_axis": "weak"}).M1 == 0


def test_a_minor_moment_in_single_curvature_leaves_a_sway_row_in_scope_and_counts():
    def row(M):
        planes = [{"L": 3, "G": (1, 1), "M": ends} for ends in ((-120, 120), (M, M / 2))]
        return judged(fields(TUBE, 900, planes), "aisc2022-da")

    assert 1 < row(1).utilisation / row(0).utilisation < 1.02 and "single curvature" in row(20).outside_scope


def test_the_signs_of_a_minor_moment_do_not_set_a_sway_frames_Cm():
    def utilisation(*ends):
        planes = [{"L": 4, "G": (0.3, 0.3), "M": ends}, {"L": 1, "G": None, "M": (0, 0)}]
        return judged(fields(CONCRETE, 2400, planes) | {"gamma": 1}, "aci318-19").utilisation

    assert utilisation(1, 1) == utilisation(1, -1) == pytest.approx(utilisation(0, 0), rel=0.005)


def test_end_moments_set_acis_Cm_only_near_its_least_moment():
    """That is 2000 kN × (15.24 + 0.03 × 350) mm = 51.5 kN·m."""

    def row(top, bottom, strong=0):
        planes = [{"L": 6.5, "G": None, "M": ends} for ends in ((strong, strong), (top, bottom))]
        return judged(fields(CONCRETE, 2000, planes), "aci318-19")

    none, far_below, below, above = (row(M, -M) for M in (0, 2.4, 10, 55))
    assert far_below.utilisation == pytest.approx(none.utilisation) and by_code.ACCIDENTAL_ENDS in far_below.notes
    assert none.utilisation > 1 > below.utilisation and by_code.ONLY_BY_ITS_ENDS in below.notes
    assert not any("Cm" in note for note in above.notes)
    assert row(2.4, -2.4, strong=80).utilisation >= row(0, 0, strong=80).utilisation


def test_the_short_span_is_placed_where_it_is_worst(tmp_path):
    def row(L, ends):
        planes = [{"L": 7, "G": None, "M": (0, 0)}, {"L": L, "G": None, "M": ends}]
        return fields(TUBE | {"strips": 12}, 1500, planes)

    rows = [row(3.5, (90, 0)), row(3.8, (90, 0)), row(3.8, (0, 90)), row(4.3, (0, 90))]
    found = checked(tmp_path, *rows, code_only=False).table
    shorter, top, bottom, longer = found.utilisation_inelastic
    assert shorter < top == bottom <= longer
    assert found.notes.str.contains("short span under a uniform moment").tolist() == [False, True, True, True]


def test_one_placing_that_fails_to_be_analysed_fails_its_row(tmp_path, monkeypatch):
    def points(_, tasks, doing):
        return [Point("stability", 900.0, 900.0, 900.0)] * (len(tasks) - 1) + [Point("failed", note="no convergence")]

    monkeypatch.setattr(TrueStrengths, "_points", points)
    row = TUBE | {"L_weak [m]": 3, "P [kN]": 900, "M_weak_top [kNm]": 50, "M_weak_bottom [kNm]": 0}
    assert checked(tmp_path, row, code_only=False).table.status.item() == "analysis failed"
