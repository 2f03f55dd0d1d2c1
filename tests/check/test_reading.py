"""What a schedule's headings and cells are taken to mean, and what is refused."""

import math

import openpyxl
import pytest
from schedules import TUBE, read, row_of, table

import sidesway
from sidesway.cases.schedule.schedule import read_schedule
from sidesway.models.errors import InputWarning
from sidesway.models.units import KN, METRE

KNM = KN * METRE
LOADED = TUBE | {"P [kN]": 1000}
SWAY = LOADED | {"frame": "sway", "G_top": 2, "G_bottom": 1}


def moments(row):
    return [(round(one.larger / KNM, 6), one.ratio, one.larger_at) for one in row.moments.values()]


def frames(row):
    return [(plane.frame.type, round(plane.L / METRE, 6)) for plane in row.case.planes]


def test_with_only_a_length_a_column_is_braced_and_a_moment_is_uniform_about_the_strong_axis(write):
    text = "id;type;shape;Fy;fc;length [m];NEd [kN];MEd [kNm]\nK7;ccft;CHS 273,0x8;S355J2H;C35/45;3,6;2100,5;-80\n"
    schedule = read_schedule(write("s.csv", text), "benchmark")
    (row,) = schedule.rows
    assert (row.id, row.P / KN, row.number, schedule.style) == ("K7", pytest.approx(2100.5), 2, "eurocode")
    assert moments(row) == [(80, None, ""), (0, None, "")] and frames(row) == [("braced", 3.6)] * 2
    assert (row.case.frame.beta, row.case.frame.angle) == (1, 0)
    for words in ("about the strong axis", "braced against sway and pinned", "uniform", "no creep", "cold-formed"):
        assert words in " ".join(row.assumed)


@pytest.mark.parametrize(
    ("P", "strong", "weak", "style"),
    [
        ("NEd", "My,Ed", "Mz,Ed", "eurocode"),
        ("N_Ed", "M_y_Ed", "M z,Ed", "eurocode"),
        ("Pu", "Mux", "Muy", "american"),
        ("Pf", "Mfx", "Mfy", "american"),
        ("N", "My", "Mz", ""),
        ("P", "Mx", "My", ""),
        ("Axial load", "Major moment", "Moment, weak axis", ""),
    ],
)
def test_each_notation(P, strong, weak, style):
    schedule = read(TUBE | {f"{P} [kN]": 900, f"{strong} [kNm]": 40, f"{weak} [kNm]": 30})
    (row,) = schedule.rows
    assert (row.P / KN, row.M1 / KNM, row.case.frame.angle) == pytest.approx((900, 50, math.degrees(math.atan(0.75))))
    assert schedule.style == style


@pytest.mark.parametrize(("P", "axis"), [("NEd", "strong"), ("Pu", "weak")])
def test_a_lone_y_follows_the_other_headings_and_is_stated(P, axis):
    schedule = read(TUBE | {f"{P} [kN]": 900, "My [kNm]": 40})
    assert schedule.rows[0].moments[axis].larger == pytest.approx(40 * KNM)
    assert schedule.reading == [f"These headings are about the {axis} axis: My."]


@pytest.mark.parametrize(
    ("given", "expected"),
    [
        ({"M_top": 80, "M_bottom": 40}, (80, 0.5, "top")),
        ({"M_top": -40, "M_bottom": -80}, (80, 0.5, "bottom")),
        ({"M_top": -40, "M_bottom": 80}, (80, -0.5, "bottom")),
        ({"M_top": 80, "M_bottom": 0}, (80, 0, "top")),
        ({"M_top": 80, "M_bottom": 40, "curvature": "double"}, (80, -0.5, "top")),
        ({"M01": -40, "M02": 80}, (80, -0.5, "")),
        ({"M1": -40, "M2": 80, "curvature": "Single"}, (80, 0.5, "")),
        ({"M1": 40, "M2": 80, "curvature": "double"}, (80, -0.5, "")),
        ({"M1": 0, "M2": 80}, (80, 0, "")),
        ({"M": 80, "beta": -0.25}, (80, -0.25, "")),
    ],
)
def test_end_moments(given, expected):
    row = row_of(LOADED | {name + " [kNm]" * name.startswith("M"): value for name, value in given.items()})
    assert moments(row)[0] == expected
    assert (row.case.frame.beta, row.case.frame.upside_down) == (expected[1], expected[2] == "top")


@pytest.mark.parametrize(
    ("given", "expected"),
    [
        ({"length_weak [m]": 2.5}, [("braced", 5), ("braced", 2.5)]),
        ({"length [m]": None, "Lcr,y [m]": 6, "Lcr,z [mm]": 3000}, [("braced", 6), ("braced", 3)]),
        ({"Kx": 0.8}, [("braced", 4), ("braced", 5)]),
        ({"sway": "yes", "G_top": 1, "G_bottom": "fixed"}, [("sway", 5), ("sway", 5)]),
        ({"braced": "no", "braced_weak": True, "G_top": 1, "G_bottom": 0}, [("sway", 5), ("braced", 5)]),
        ({"frame_z": "sway", "G_top_z": 1, "G_bottom": "pinned"}, [("braced", 5), ("sway", 5)]),
    ],
)
def test_the_frame_about_each_axis(given, expected):
    assert frames(row_of(LOADED | given)) == expected


@pytest.mark.parametrize(
    ("given", "axis"),
    [({"braced_axis": "weak"}, "strong"), ({"L_weak": 0}, "strong"), ({"length_strong": "braced"}, "weak")],
)
def test_an_axis_that_is_braced_all_along_leaves_a_plane_case(given, axis):
    case = row_of(LOADED | given).case
    assert (case.two_way, case.frame.angle, case.section.axis) == (False, None, axis)


def test_a_moment_without_an_axis_follows_the_sections_and_both_axes_are_still_checked():
    row = row_of(LOADED | {"axis": "weak", "M [kNm]": 30})
    assert moments(row) == [(0, None, ""), (30, None, "")] and row.case.two_way and row.case.section.axis == "strong"


def test_a_row_without_a_section_continues_its_column_but_takes_none_of_its_loads():
    first = LOADED | {"combination": "1.2D+1.6L", "M [kNm]": 50, "sustained": 0.5, "creep": 1}
    rows = read(first, {"P [kN]": 700}, LOADED | {"id": "U"}, {"id": "T", "P [kN]": 600, "sustained": 0.9}).rows
    assert [(row.id, row.combination, round(row.M1 / KNM), row.case.frame.sustained) for row in rows] == [
        ("T", "1.2D+1.6L", 50, 0.5),
        ("T", "2", 0, 0.5),
        ("U", "1", 0, 0),
        ("T", "3", 0, 0.9),
    ]
    assert rows[1].case.section == rows[0].case.section and "first row" in rows[1].assumed[0]


def test_a_row_that_repeats_its_section_keeps_its_columns_frame_and_creep():
    first, second = read(SWAY | {"sustained": 0.5, "creep": 1}, LOADED).rows
    assert second.case == first.case and "first row" in second.assumed[0]
    with pytest.warns(InputWarning, match="row 0: frame: is empty, so it was taken as braced"):
        read(LOADED, SWAY)


def test_plainer_headings_feet_with_inches_percentages_and_an_index():
    plain = {
        "Column": "T",
        "Combo": "A",
        "type": "rcft",
        "Section": TUBE["shape"],
        "Steel grade": "S355",
        "Concrete": "C40/50",
    }
    given = table(plain | {"L": "14'-6 1/2\"", "sustained": "60%", "creep": 1, "P [kN]": 900})
    (row,) = read_schedule(given.set_index(["Column", "Combo"]), "benchmark").rows
    assert (row.case.section, row.combination) == (row_of(LOADED).case.section, "A")
    assert (row.case.L, row.case.frame.sustained) == pytest.approx((174.5, 0.6))


def test_a_combinations_name_says_nothing_of_the_decimal_mark(write):
    text = "Column;Load case;type;shape;Fy;fc;L [m];N [kN]\nA;1.35G+1.5Q;ccft;CHS 273x8;S355;C35/45;4;2.100\n"
    with pytest.raises(sidesway.InputError, match=r"N: '2\.100' is ambiguous"):
        read_schedule(write("s.csv", text), "benchmark")


def test_a_workbook_with_a_title_a_row_of_units_and_merged_cells(tmp_path):
    sheet = (book := openpyxl.Workbook()).active
    for cells in (
        ["Tower 2: columns"],
        ["Mark", "type", "shape", "Fy", "fc", "Lu", "Pu", "Mux"],
        [None, None, None, None, "ksi", "ft", "kips", "k-ft"],
        ["A", "rcft", "HSS10X6X3/8", "A500 C", 5, 14, 129, 120],
        [None, None, None, None, None, None, 200, 10],
    ):
        sheet.append(cells)
    sheet.merge_cells("A4:A5")
    book.save(tmp_path / "s.xlsx")
    with pytest.warns(InputWarning, match="merged"):
        schedule = read_schedule(tmp_path / "s.xlsx", "benchmark")
    assert [(row.id, row.P, row.M1, row.case.L) for row in schedule.rows] == [
        ("A", 129, 1440, 168),
        ("A", 200, 120, 168),
    ]
    assert (schedule.units.force_name, schedule.units.moment_name, schedule.units.stress_name) == (
        "kips",
        "k-ft",
        "ksi",
    )


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"P [kN]": -500}, "row 0: P: -500 is tension.*compression as negative"),
        ({"P [kN]": "-"}, "P: is empty"),
        ({"P [kN]": None}, "has no column for the axial load"),
        ({"P [kN]": None, "P": 500}, "P: 500 has no unit"),
        ({"P [kN]": "500 | 600"}, "P: holds a list"),
        ({"fc": "30 | 40 MPa"}, "fc: holds a list"),
        ({"NEd [kN]": 500}, "NEd: means the same as P"),
        ({"units": "us", "M": 50}, "M: 50 has no unit"),
        ({"M [kN]": 50}, "'kN' is not a unit of moment"),
        ({"M3 [kNm]": 50}, "M3: unknown heading"),
        ({"My [kNm]": 50}, "My: its axis can be read two ways"),
        ({"My,Ed [kNm]": 50, "Lx [m]": 5}, "My,Ed: its axis can be read two ways"),
        ({"M [kNm]": 50, "M_strong [kNm]": 40}, "M_strong: is about the strong axis, as M is"),
        ({"M1 [kNm]": 40, "M2 [kNm]": 80}, "M1 and M2: their signs can be read two ways"),
        ({"M1 [kNm]": -40, "M2 [kNm]": 80}, "M1 and M2: their signs can be read two ways"),
        ({"M_top [kNm]": -40, "M_bottom [kNm]": 80, "curvature": "single"}, "curvature: is single, but the opposite"),
        ({"M_top [kNm]": 40}, "M_top: about the strong axis, give one moment or both"),
        ({"M [kNm]": 40, "curvature": "double"}, "needs both end moments"),
        ({"M [kNm]": 40, "beta": 2}, "beta: .* from −1 to 1"),
        ({"M_weak [kNm]": 40, "braced_axis": "weak"}, "M_weak: is about the weak axis, which the row braces"),
        ({"L_weak [m]": 3, "braced_axis": "weak"}, "L_weak: does not go with braced_axis"),
        ({"braced": "weak"}, "braced: should be yes or no.*braced_axis"),
        ({"length [m]": None, "L_strong [m]": 5}, "length: is missing for the weak axis"),
        ({"length [m]": 5000}, "length: .* over 1000 section depths"),
        ({"length [m]": -5}, "length: must be above zero"),
        ({"G_top": 1, "G_bottom": 1}, "G_top: is for a sway frame"),
        ({"frame": "sway"}, "G_top: is missing"),
        ({"frame": "sway", "braced": "yes"}, "contradict each other"),
        ({"K": 2}, "K: .* give it frame = sway"),
        (SWAY | {"K": 1.4}, "K: does not go with a sway frame"),
        (SWAY | {"length [m]": None, "Lcr [m]": 7}, "Lcr: is a buckling length"),
        (SWAY | {"G_top": "pinned", "G_bottom": "pinned"}, "mechanism"),
        (
            {"bar_positions": "(-50 100) (-50 -100) mm", "bar_size": "T16"},
            "bars: about the weak axis, .* not symmetric",
        ),
        ({"bar_positions": "(-50 100) (50 100) mm", "bar_size": "T16", "axis": "weak"}, "bars: about the strong axis"),
        ({"length [m]": None, "Lcr [m]": 4, "K": 0.7}, "Lcr: is a buckling length, but K needs"),
        ({"M2 [kNm]": 40}, "M2: about the strong axis, give one moment or both"),
        ({"combination": "a\x07"}, "combination: must be printable"),
    ],
)
def test_refusals(given, message):
    with pytest.raises(sidesway.InputError, match=message):
        read(LOADED | given)


def test_every_faulty_row_is_listed_at_once():
    named = LOADED | {"combination": "ULS"}
    with pytest.raises(sidesway.InputError) as error:
        read(named, named, LOADED | {"fc": "C50/60"}, LOADED | {"id": "U", "P [kN]": -1, "Fy": "S999"})
    assert [problem.split(": ")[:2] for problem in error.value.problems] == [
        ["DataFrame, row 1", "combination"],
        ["DataFrame, row 2", "id"],
        ["DataFrame, row 3", "Fy"],
        ["DataFrame, row 3", "P"],
    ]


def test_a_heading_that_a_comma_has_split(write):
    text = "id,type,shape,Fy,fc,L [m],NEd [kN],My,Ed [kNm]\nA,ccft,CHS 273x8,S355,C35/45,4,2100,50\n"
    with pytest.raises(sidesway.InputError, match="Ed: is half of a heading such as My,Ed"):
        read_schedule(write("s.csv", text), "benchmark")


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"Vu [kip]": 20}, "Vu: is not used, since shear is not checked"),
        ({"Level": "3"}, "Level: is not used"),
        ({"frame": "braced", "G_top": 1}, "G_top: has no effect"),
        ({"creep": 2}, "creep: has no effect without sustained"),
        (SWAY | {"G_top": 9, "M_top [kNm]": 90, "M_bottom [kNm]": -20}, "the top has 100% .* restraints give it 33%"),
        ({"length [m]": 40}, "over 100 section depths"),
    ],
)
def test_warnings(given, message):
    with pytest.warns(InputWarning, match=message):
        read(LOADED | given)
