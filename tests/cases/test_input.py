"""Suite files and section tables, clean, as people really save them, and wrong."""

import math

import numpy as np
import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

import sidesway
from sidesway.cases.reading.quantities import Notation
from sidesway.cases.suite import read_suite
from sidesway.models.units import MM, MPA

CLEAN = """id,type,shape,D [mm],t [mm],Fy [MPa],fc [MPa],axis
tower,ccft,,406.4,9.5,355,60,
w8,steel,W8X31,,,248.2,,weak
"""
VARIANTS = {
    "BOM": (CLEAN, "utf-8-sig"),
    "UTF-16 with tabs": (CLEAN.replace(",", "\t").replace("\n", "\r\n"), "utf-16"),
    "Windows-1252": (CLEAN.replace("MPa", "N/mm²").replace("W8X31", "W8×31"), "cp1252"),
    "decimal commas": (CLEAN.replace(",", ";").replace(".", ","), "utf-8"),
    "title and empty rows": ("Level 3 columns,,,\n\n" + CLEAN.replace("\nw8", "\n,,,,\n\nw8") + ",,\n", "utf-8"),
    "remarks and a no-break space": (
        CLEAN.replace("axis", "axis,Remarks").replace("weak", "weak,see 1.2 | 1.3").replace("w8,", "w8\xa0,"),
        "utf-8",
    ),
    "case and spacing": (
        " ID , Type , SHAPE , d (MM) , T (mm) , FY (mpa) , f'c (Mpa) , Axis\n"
        " tower , CCFT ,, 406.4 , 9.5 , 355 , 60 ,\nw8, Steel , w 8 x 31 ,,, 248.2 ,, WEAK\n",
        "utf-8",
    ),
    "units in cells": (
        "id,type,shape,D,t,Fy,fc,axis\ntower,ccft,,16 in,0.95cm,355 N/mm2,60000 kPa,\nw8,steel,w8x31,,,248.2MPa,,weak",
        "utf-8",
    ),
}
TUBE = '{id = "a", type = "ccft", D = 12, t = 0.5, Fy = 50, fc = 5}'
SRC = '{id = "a", type = "src", shape = "W8X31", H = 16, B = 16, Fy = 50, fc = 5, bar_size = "#8", %s}'
BRACED = '{id = "f", type = "braced", slenderness = 1, beta = 1}'


def suite_text(sections=TUBE, frames=BRACED, units='units = "us"'):
    return f"{units}\nsections = [{sections}]\nframes = [{frames}]"


def problems_of(*files):
    with pytest.raises(sidesway.InputError) as caught:
        sidesway.sections(*files)
    return caught.value.problems


def test_built_in_suites():
    sizes = {name: (len(s.sections), len(s.frames)) for name in ("paper", "quick", "steel") if (s := read_suite(name))}
    assert sizes == {"paper": (102, 80), "quick": (4, 80), "steel": (1, 23)}
    assert read_suite("quick").sections.items() <= read_suite("paper").sections.items()


def test_clean_table(write):
    tower, w8 = sidesway.sections(table=write("clean.csv", CLEAN)).values()
    assert (tower.D, tower.t / MM, tower.fc / MPA) == pytest.approx((16, 9.5, 60))
    assert (w8.d, w8.bf, w8.tf, w8.tw, w8.axis) == (8, 8, 0.435, 0.285, "weak")


@pytest.mark.parametrize("variant", VARIANTS)
def test_a_table_as_really_saved_reads_like_the_clean_one(write, variant):
    assert sidesway.sections(table=write("v.csv", *VARIANTS[variant])) == sidesway.sections(table=write("c.csv", CLEAN))


def test_workbook(write, tmp_path):
    book = openpyxl.Workbook()
    for row in (["Level 3"], [], *(line.split(",") for line in CLEAN.splitlines())):
        book.active.append([float(cell) if cell[:1].isdigit() else cell or None for cell in row])
    book.save(tmp_path / "book.xlsx")
    assert sidesway.sections(table=tmp_path / "book.xlsx") == sidesway.sections(table=write("clean.csv", CLEAN))


def test_an_ambiguous_number_is_refused(write):
    (problem,) = problems_of("paper", write("t.csv", "id;type;D [mm];t [mm];Fy [MPa];fc [MPa]\na;ccft;1.200;20;355;60"))
    assert "t.csv, row 2: D: '1.200' is ambiguous" in problem


@given(st.floats(1, 5000), st.sampled_from([("mm", MM), ("cm", 10 * MM), ("m", 1000 * MM), ("ft", 12), ('"', 1)]))
def test_lengths_in_any_unit(number, unit):
    assert Notation().quantity(f"{number:.5f} {unit[0]}", "length") == pytest.approx(round(number, 5) * unit[1])


def test_si_and_us_give_the_same_curves(write):
    def traced(B, H, t, Fy, fc, length):
        section = f'{{id = "a", type = "rcft", B = "{B}", H = "{H}", t = "{t}", Fy = "{Fy}", fc = "{fc}"}}'
        frame = f'{{id = "f", type = "sway", length = "{length}", G_top = 1, G_bottom = inf, gamma = 2}}'
        curves = sidesway.trace("a", "f", suite=write("s.toml", suite_text(section, frame, units=""))).curves
        return curves[["P", "M1", "M2"]]

    us = traced("8 in", "1 ft", "3/8 in", "46 ksi", "5000 psi", "15 ft")
    si = traced("203.2 mm", "30.48 cm", "9.525 mm", "317.159 MPa", "34.4738 N/mm²", "4.572 m")
    np.testing.assert_allclose(si, us, rtol=1e-4)


def test_lists_sweep_and_name_their_cases(write):
    tubes = '{id = "t{D}", type = "ccft", D = [10, 12], t = 0.5, Fy = 50, fc = [4, 8]}'
    frames = '{id = "f", type = "sway", length = 200, G_top = "fixed", G_bottom = [1, inf], out_of_plumb = "L/250"}'
    suite = read_suite(write("s.toml", suite_text(tubes, frames)))
    assert list(suite.sections) == ["t10-fc4", "t10-fc8", "t12-fc4", "t12-fc8"]
    assert [(f.G_top, f.G_bottom, f.out_of_plumb) for f in suite.frames.values()] == [
        (0, 1, 0.004),
        (0, math.inf, 0.004),
    ]


def test_a_huge_sweep_is_refused_without_being_expanded(write):
    values = list(range(1, 1001))
    tubes = f'{{id = "t", type = "ccft", D = {values}, t = {values}, Fy = {values}, fc = {values}}}'
    (problem,) = problems_of(write("s.toml", suite_text(tubes)))
    assert "1,000,000,000,000 sections × 1 frames is above the limit of 1,000,000 cases" in problem


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"sections": TUBE.replace("0.5", "6.5")}, "section 1: t: the wall is as thick as the radius"),
        ({"sections": TUBE.replace("fc = 5", "fc = 60")}, "fc: 414 MPa is beyond the concrete law"),
        ({"sections": TUBE.replace("Fy = 50", 'Fy = "50 mm"')}, "Fy: 'mm' is not a unit of stress"),
        ({"sections": TUBE.replace("D = 12", "D = nan")}, "D: nan is not a finite number"),
        ({"sections": TUBE.replace("}", ", axsi = 1}")}, "axsi: unknown ccft key 'axsi'; nearest: axis"),
        ({"sections": f"{TUBE}, {TUBE}"}, "section 2: id: duplicate id 'a'"),
        ({"sections": SRC % "bars = 60"}, "bars: bars overlap each other"),
        ({"sections": SRC % "bar_positions = [[0, 7.9], [0, -7.9]]"}, "bars: a bar lies outside the concrete"),
        ({"sections": SRC % "bar_positions = [[0, 4], [0, -4]]"}, "bars: a bar overlaps the steel shape"),
        ({"sections": SRC % "bar_positions = [[6, 6], [-6, 6]]"}, "not symmetric about the bending axis"),
        ({"sections": (SRC % "bars = 4").replace("X31", "X32")}, "shape: unknown AISC I shape 'W8X32'; nearest: W8X3"),
        ({"frames": '{id = "f", type = "sway", length = 99, G_top = inf, G_bottom = inf}'}, "is a mechanism"),
        ({"frames": BRACED.replace("}", ", length = 99}")}, "frame 1: length: give exactly one"),
        ({"units": ""}, "D: 12 has no unit"),
        ({"units": "units = "}, "is not valid TOML"),
    ],
)
def test_a_fault_names_its_file_field_and_cause(write, change, message):
    problems = problems_of(write("mine.toml", suite_text(**change)))
    assert any(message in problem for problem in problems), problems
    assert all("mine.toml" in problem for problem in problems)


def test_all_faults_are_listed_before_anything_runs(write, cli, tmp_path):
    table = "id,type,D [mm],t [mm],Fy [MPa],fc [MPa]\na,ccft,300,200,355,40\nb,ccft,300,8,,40\nc,cft,300,8,355,40\n"
    lines = cli("run", "--sections", write("t.csv", table), "--method", "aisc", status=2).stderr.splitlines()
    for line, place in zip(lines, ["row 2: t:", "row 3: Fy:", "row 4: type:", "unknown method"], strict=True):
        assert place in line
    assert not (tmp_path / "results").exists()


def test_warnings_of_unit_slips_and_noncompact_tubes(write):
    tubes = '{id = "a", type = "ccft", D = 24, t = 0.1, Fy = 355, fc = 5}'
    with pytest.warns(UserWarning) as caught:
        sidesway.trace("a", "f", suite=write("s.toml", suite_text(tubes)), solver="adaptive")
    slip, noncompact = (str(warning.message) for warning in caught)
    assert "Fy: 355 ksi (2448 MPa) is unusual" in slip and "local buckling is not modelled" in noncompact


@pytest.mark.parametrize(
    "section",
    [
        '{id = "a", type = "rc", H = 20, B = 14, fc = 5, bars = 8, bar_size = "#9"}',
        '{id = "a", type = "rc", D = 20, fc = 5, bars = 7, bar_size = "25 mm"}',
        '{id = "a", type = "pec", shape = "W10X49", Fy = 50, fc = 5}',
        '{id = "a", type = "pec", shape = "W10X49", Fy = 50, fc = 5, axis = "weak"}',
    ],
)
def test_other_section_types_run_in_the_benchmark(write, tmp_path, section):
    frames = f'{BRACED}, {{id = "s", type = "sway", slenderness = 0.5, G_top = 1, G_bottom = 3}}'
    cases = sidesway.run(write("s.toml", suite_text(section, frames)), out=tmp_path, jobs=1).export("cases")
    assert cases.status.tolist() == ["ok", "ok"]
    assert 0.9 < cases.M_inelastic[0] / cases.Mn[0] < 1.1
