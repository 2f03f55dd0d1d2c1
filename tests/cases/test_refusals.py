"""Each way in which a suite or a table of sections is refused or doubted, and the rarer spellings that are read."""

import re

import openpyxl
import pandas as pd
import pytest

import sidesway
from sidesway.cases.reading.numbers import plain_number
from sidesway.cases.reading.quantities import unit_factor
from sidesway.cases.suite import read_suite
from sidesway.models.errors import InputWarning
from sidesway.models.units import KN, MPA

ROUND = {"id": "a", "type": "ccft", "Fy": 355, "fc": 40}
TUBE = ROUND | {"D": 400, "t": 10}
OBLONG = ROUND | {"type": "rcft", "axis": "strong"}
ROLLED = {"id": "a", "type": "steel", "Fy": 355, "axis": "strong"}
PLATES = ROLLED | {"d": 300, "bf": 300, "tf": 19, "tw": 11}
CONCRETE = {"id": "a", "type": "rc", "fc": 30, "Fyr": 500, "axis": "strong"}
SQUARE = CONCRETE | {"H": 400, "B": 400}
CAGE = {"bars": "8T20", "cover": 40}
TIED = SQUARE | CAGE
PLACED = SQUARE | {"bar_size": 20, "bar_positions": "(-150 -150) (150 -150) (-150 150) (150 150)"}
PINNED = {"id": "f", "type": "braced", "length": 5000, "beta": 1}
HEADER = "id,type,D [mm],t [mm],Fy [MPa],fc [MPa]"
ROW = "a,ccft,400,10,355,40"


def suite(section=TUBE, frame=PINNED, **keys):
    return {"units": "si", "sections": [section], "frames": [frame], **keys}


def problems(function, *arguments, **options):
    with pytest.raises(sidesway.InputError) as caught:
        function(*arguments, **options)
    return "\n".join(caught.value.problems)


@pytest.mark.parametrize(
    ("section", "message"),
    [
        (TUBE | {"t": -1}, "t: must be above zero"),
        (TUBE | {"D": "400 km"}, "D: '400 km' is not a plausible length"),
        (TUBE | {"D": "1,234.5.6"}, "D: '1,234.5.6' is not a number"),
        (TUBE | {"D": "1.234.5"}, "D: '1.234.5' is not a number"),
        (TUBE | {"D": True}, "D: True is a bool"),
        (TUBE | {"Ec": 0}, "Ec: must be above zero"),
        (TUBE | {"Ec": "3 GPa"}, "Ec: is far from this concrete's usual 30 GPa"),
        (TUBE | {"Fu": 300}, "Fu: the tensile strength is below the yield stress"),
        (TUBE | {"id": True}, "id: must be text"),
        (TUBE | {"id": "a\nb"}, "id: must be one line"),
        (TUBE | {"id": " "}, "id: is missing"),
        (TUBE | {"fc": []}, "fc: is an empty list"),
        (TUBE | {"f(c": [30, 40]}, "f(c: unknown ccft key"),
        (TUBE | {"FC": 30}, "fc: is given twice"),
        (TUBE | {"model": "refined"}, "model: is a key of the whole suite"),
        (ROUND | {"shape": "CHS 300"}, "shape: 'CHS 300' is not of the form CHS 323.9x10"),
        (ROUND | {"shape": "Pipe99STD"}, "shape: unknown AISC pipe"),
        (OBLONG | {"shape": "HSS305x305x13"}, "shape: 'HSS305x305x13' is a metric HSS"),
        (OBLONG | {"shape": "HSS12x12x0.47"}, "shape: unknown AISC tube"),
        (OBLONG | {"H": 300, "B": 300, "t": 80}, "t: corners of radius 2t do not fit"),
        (ROLLED | {"shape": "W310x999"}, "nearest: W310X500, which is W12X336"),
        (ROLLED | {"d": 300, "bf": 300, "tw": 11}, "tf: is missing; give it, or a shape"),
        (PLATES | {"shape": "HEB 300"}, "d: is set by the shape"),
        (PLATES | {"tf": 150}, "tf: the flanges fill the whole depth"),
        (PLATES | {"tw": 300}, "tw: the web is as wide as the flanges"),
        (PLATES | {"Fy": "S355", "tf": 90}, "Fy: S355 has no tabulated strength above 80 mm"),
        (PLATES | {"Fy": "A500 C"}, "Fy: A500C is a grade of tubes"),
        (PLATES | {"Fy": "A999"}, "Fy: unknown grade 'A999'"),
        (CONCRETE | CAGE | {"H": 400}, "H: give either H and B, or the diameter D"),
        (CONCRETE | CAGE | {"D": 400, "tie_size": 10, "tie_spacing": 99, "tie_legs": 4}, "tie_legs: does not apply"),
        (SQUARE | {"bar_size": 20}, "bars: is missing, although there is a bar_size"),
        (SQUARE | {"bars": 8}, "bar_size: is missing"),
        (TIED | {"bars": "4000T20"}, "bars: is more than 400 bars"),
        (TIED | {"bars": "7T20"}, "bars: the perimeter layout takes 4, 6, 8, ... bars, not 7"),
        (TIED | {"bars": "2T25 + 6T16"}, "the first being the four corner bars"),
        (TIED | {"bars": "8-#12"}, "bars: #12 is not a US bar size"),
        (TIED | {"bars": "some"}, "bars: 'some' is neither a number of bars"),
        (TIED | {"bars": 8.5, "bar_size": 20}, "bars: 8.5 is not a whole number"),
        (TIED | {"bars": 8, "bar_size": "12M"}, "bar_size: '12M' is not a Canadian bar size"),
        (TIED | {"bars": 8, "bar_size": "D20"}, "bar_size: 'D20' may be a bar of about 20 mm or a wire"),
        (TIED | {"tie_size": 10, "tie_spacing": 5}, "tie_spacing: the ties overlap"),
        (PLACED | {"bars": 6}, "bars: must be just the number of bar_positions, 4"),
        (PLACED | {"bar_positions": "(1 2) and (3 4)"}, "bar_positions: has text outside the brackets"),
        (PLACED | {"bar_positions": [[1], [2]]}, "bar_positions: must be pairs"),
        (PLACED | {"bar_positions": [[1, 2]] * 401}, "bar_positions: holds more than 400 bars"),
        (PLACED | {"bar_positions": "(-150 0) (150 0)"}, "needs bars on both sides of the bending axis"),
    ],
)
def test_an_impossible_section(section, message):
    assert message in problems(read_suite, suite(section))


@pytest.mark.parametrize(
    ("given", "message"),
    [
        (suite(frame=PINNED | {"elements": 5}), "elements: must be even"),
        (suite(frame=PINNED | {"elements": 5.5}), "elements: 5.5 is not a whole number"),
        (suite(frame=PINNED | {"out_of_straightness": 0}), "out_of_straightness: must be above zero"),
        (suite(frames="papr"), "frames: unknown suite 'papr'; nearest: paper"),
        (suite(frames=[]), "frames: needs at least one"),
        (suite(unit="si"), "unit: unknown key 'unit'; nearest: units"),
        (suite(Units="us"), "Units: is given twice"),
        (suite(units="metric"), "units: should be 'us' or 'si', not 'metric'"),
        (suite(model="best"), "model: unknown model 'best'"),
        (suite(methods=3), "methods: must be a list"),
        (3, "suite: must be a name, a path, a dict or a DataFrame, not int"),
    ],
)
def test_an_impossible_suite(given, message):
    assert message in problems(read_suite, given)


@pytest.mark.parametrize(
    ("given", "message"),
    [
        (suite(TUBE | {"Ec": "12 GPa"}), "Ec: 12000 MPa (1740 ksi) is unusual"),
        (suite(TUBE | {"Fu": 900}), "Fu: 900 MPa (130.5 ksi) is over twice Fy"),
        (suite(TUBE | {"t": 100}), "t: 100 mm (3.937 in) is over a fifth of the tube"),
        (suite(PLATES | {"tw": 25}), "tw: the web is thicker than the flanges"),
        (suite(PLATES | {"Fy": "A572"}), "Grade 50 was taken"),
        (suite(frame=PINNED | {"creep": 2}), "creep: has no effect without sustained"),
        (suite(frame=PINNED | {"sustained": 0.5}), "sustained: without creep it changes only ACI's"),
        (suite(frame=PINNED | {"length": 60_000}), "is over 100 section depths"),
    ],
)
def test_a_doubtful_suite(given, message):
    with pytest.warns(InputWarning, match=re.escape(message)):
        sidesway.listing("frames", suite=given)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (HEADER, "has a header but no sections"),
        (f"{HEADER}\na,ccft,400,9,5,355,40", "row 2: column 7: '40' has no heading; is a decimal comma unquoted?"),
        (f"{HEADER},D [mm]\n{ROW},400", "row 2: D: is given twice"),
        (f"{HEADER},units\n{ROW},metric", "row 2: units: should be 'us' or 'si'"),
        ("a,b\n1,2", "has no header row"),
        (f'{HEADER}\na,ccft,"{"4" * 200_000}', "is not a readable table"),
        ("\xd0\xcf\x11\xe0abc", "is an old or encrypted Excel file"),
        ("PK\x03\x04abc", "is not a readable xlsx workbook"),
        ("id,type\x81\x8d\x00\x00", "is not text in UTF-8"),
    ],
    ids=range(9),
)
def test_an_impossible_table(write, content, message):
    found = problems(sidesway.sections, table=write("t.csv", content, "latin-1"))
    assert "t.csv" in found and message in found


def test_what_is_no_table(tmp_path):
    assert "cannot be read" in problems(sidesway.sections, table=tmp_path)
    assert "has no columns" in problems(sidesway.sections, table=pd.DataFrame())
    assert "or a DataFrame, not int" in problems(sidesway.sections, table=3)


def test_a_workbook_must_hold_one_table_and_its_other_sheets_are_named(tmp_path):
    book = openpyxl.Workbook()
    for row in (HEADER, ROW):
        book.active.append(row.split(","))
    book.create_sheet("Notes").append(["drawn in May"])
    book.save(tmp_path / "one.xlsx")
    with pytest.warns(InputWarning, match="sheet 'Notes': not read"):
        assert list(sidesway.sections(table=tmp_path / "one.xlsx")) == ["a"]
    book.remove(book["Notes"])
    book.copy_worksheet(book.active)
    book.save(tmp_path / "two.xlsx")
    assert "each hold a table; keep one" in problems(sidesway.sections, table=tmp_path / "two.xlsx")


@pytest.mark.parametrize(
    ("content", "encoding"),
    [
        (f"id,type,D_mm,t_mm,Fy_MPa,fc_MPa\n{ROW}", "utf-8"),
        (f"id,type,D,t,Fy,fc\n,,mm,mm,MPa,MPa\n{ROW}", "utf-8"),
        (f"id,type,D,t,Fy,fc,units\n{ROW},SI", "utf-8"),
        (f"{HEADER}\n{ROW}", "utf-16-le"),
        (f"{HEADER}\n{ROW}", "utf-16-be"),
    ],
)
def test_rarer_layouts_read_alike(write, content, encoding):
    assert sidesway.sections(table=write("t.csv", content, encoding)) == sidesway.sections(suite())


def test_the_index_of_a_dataframe_may_hold_the_ids(write):
    frame = pd.read_csv(write("t.csv", f"{HEADER}\n{ROW}"), index_col="id")
    assert sidesway.sections(table=frame) == sidesway.sections(suite())


@pytest.mark.parametrize(
    ("text", "mark", "number"),
    [("1,234.5", "point", 1234.5), ("1.234,5", "comma", 1234.5), ("1,234", "point", 1234), ("1,234", "comma", 1.234)],
)
def test_thousands_separators(text, mark, number):
    assert plain_number(text, mark) == number


@pytest.mark.parametrize(
    ("unit", "kilonewtons"),
    [("tf", 9.80665), ("tonne", 9.80665), ("longton", 9.96402), ("kips", 4.44822), ("kgf", 0.00980665), ("MN", 1000)],
)
def test_units_of_force(unit, kilonewtons):
    assert unit_factor(unit, "force") / KN == pytest.approx(kilonewtons, rel=1e-5)


def test_canadian_steel_is_named_by_its_yield_stress():
    assert sidesway.sections(suite(PLATES | {"Fy": "350W"}))["a"].Fy / MPA == pytest.approx(350)


def test_a_table_of_sections_is_read_as_a_schedule_is(write, caplog):
    plain = "Tubes\nMark,type,D [mm],t [mm],Steel,Concrete [MPa],notes\na,ccft,400,10,355 MPa,40,new"
    assert sidesway.sections(table=write("t.csv", plain)) == sidesway.sections(suite())
    assert "1 row was read. Not read: the lines 'Tubes' (row 1, as a title); the column 'notes'." in caplog.text
    for content, message in (
        (f"{HEADER}\n{ROW}\n\n{HEADER},axis\nb{ROW[1:]},weak", "each hold a table"),
        (f'{HEADER},notes\n{ROW},"\nb{ROW[1:]},"', "swallows the rows down to line 3"),
        (f"{HEADER.replace('t [mm]', 't [kN]')}\n{ROW}", "t: 'kN' is not a unit of length"),
        (f"{HEADER.replace('t [mm]', 't [in]')}\n{ROW.replace('10', '10/12')}", "'10/12' may be two values"),
    ):
        assert message in problems(sidesway.sections, table=write("t.csv", content))
