"""Made-up tests, in the layouts that compilers use."""

import openpyxl
import pytest

import sidesway
from sidesway.cases.specimens.database import Reader
from sidesway.models.errors import InputWarning
from sidesway.models.units import KN, MM, MPA

PLAIN = "D (mm),t (mm),f_y (MPa),f_c (MPa),L (mm),P_exp (kN)"
ROW = "150,4,350,50,1500,900"


@pytest.fixture
def read(write):
    def read(text, **options):
        (reader := Reader(**options)).read(write("tests.csv", text))
        return reader

    return read


def test_sheets_titles_and_synonyms(tmp_path):
    book = openpyxl.Workbook()
    header = [
        "Reference",
        "t (mm)",
        "L (mm)",
        "fy (MPa)",
        "Ea (Gpa)",
        "fc (MPa)",
        "Ec (GPa)",
        "fc type",
        "N Test (kN)",
        "δo (mm)",
    ]
    for name, more, cells in (
        ("round", ["D (mm)"], [150]),
        ("box", ["b (mm)", "h (mm)", "e1 (mm)", "e2 (mm)"], [150, 150, 20, -10]),
    ):
        sheet = book.create_sheet(name)
        for row in (["Section", "=", name], [], header + more, ["A", 4, 1500, 350, 205, 50, 30, "Cyl", 900, 3, *cells]):
            sheet.append([f" {cell}" if cell == "=" else cell for cell in row])
    book.save(tmp_path / "book.xlsx")
    (reader := Reader()).read(tmp_path / "book.xlsx")
    tube, box = reader.specimens
    assert (tube.family, box.family, box.e / MM, box.beta) == ("CCFT", "RCFT", pytest.approx(20), -0.5)
    assert (tube.section.Es / MPA, tube.section.Ec / MPA, tube.bow, tube.strength / KN) == pytest.approx(
        (205e3, 30e3, 0.002, 900)
    )


def test_the_corner_radius_tells_round_from_rectangular(read):
    rows = ["150,150,75,0", "150,150,0,0", "200,100,50,0", "200,100,0,0", "200,100,0,20"]
    text = "b (mm),h (mm),r0 (mm),e1 (mm),t (mm),fy (MPa),fco (MPa),L (mm),Nexp (kN)\n" + "".join(
        f"{row},4,350,50,1500,900\n" for row in rows
    )
    tube, box, oval, concentric, eccentric = read(text).specimens
    assert (tube.family, box.section.corners, concentric.section.axis) == ("CCFT", "square", "weak")
    assert "neither round nor rectangular" in oval.problem and "--column axis=" in eccentric.problem
    assert read(text, columns={"axis": "strong"}).specimens[-1].section.depth == pytest.approx(200 * MM)


@pytest.mark.parametrize(
    ("kind", "usual", "en1992"),
    [
        ("Cyl", 50, 50),
        ("Prism/100mm", 50, 50),
        ("Cube", 35.5, 40),
        ("Cube 200", 35.5, 42.5),
        ("fcu100", 35.5, 37.5),
        ("Cylinder/100mm", 50, 48.5),
    ],
)
def test_concrete_specimens_under_any_heading(read, kind, usual, en1992):
    text = f"{PLAIN},tested on\n{ROW},{kind}"
    assert [read(text, cube_factor=f).specimens[0].section.fc / MPA for f in (0.71, "en1992")] == pytest.approx(
        [usual, en1992]
    )


def test_every_column_is_accounted_for(read):
    (account,) = read(f"{PLAIN},Mix\n{ROW},B7").accounts
    assert all(words in account for words in ("Fy = 'f_y (MPa)'", "Not used: 'Mix'", "the load is concentric"))


def test_a_bow_that_repeats_the_eccentricity_is_not_used(read):
    with pytest.warns(InputWarning, match="no bow"):
        assert read(f"{PLAIN},e1 (mm),δo (mm)\n{ROW},20,20").specimens[0].bow is None


def test_held_loads_series_and_impossible_tests(write, tmp_path):
    section = "Author,D (mm),t (mm),fy (MPa),fc (MPa),KL (mm),Pexp (kN)"
    pushed = write("pushed.csv", f"{section},M1exp (kN m)\nA,150,4,350,50,1500,500,20")
    eccentric = write("eccentric.csv", f"{section},e (mm)\nA,150,4,350,50,1500,500,40\nB,60,2,350,50,4000,70,0")
    result = sidesway.validate([pushed, eccentric], methods="aisc2022-da", out=tmp_path, jobs=1)
    held, proportional, fixed_ends = result.specimens.itertuples()
    assert held.loading == "held load" and held.ratio == pytest.approx(proportional.ratio, rel=0.02)
    assert "Euler" in fixed_ends.implausible and not held.implausible
    assert result.statistics.query("by == 'series'").set_index("group").n.to_dict() == {"A": 2, "B": 1}


@pytest.mark.parametrize("word", ["Total", "Mean:", "average"])
def test_a_row_of_statistics_is_no_specimen(read, word):
    test, summary = read(f"Author,{PLAIN}\nA,{ROW}\n{word},{ROW}").specimens
    assert test.section and summary.section is None and word in summary.problem


def test_units_in_full_width_brackets(read):
    (wide,) = read(f"{PLAIN.replace('(', '（').replace(')', '）')}\n{ROW}").specimens
    assert wide.strength == pytest.approx(900 * KN)


def test_stacked_tables_each_keep_their_own_units(read):
    reader = read(f"{PLAIN}\n{ROW}\n\nSeries B\n{PLAIN.replace('kN', 'tonf')}\n{ROW}\n{ROW}")
    assert [one.strength / KN for one in reader.specimens] == pytest.approx([900, 8825.985, 8825.985])
    assert "1 row was read" in reader.accounts[0] and "2 rows were read" in reader.accounts[1]


@pytest.mark.parametrize(
    ("row", "problem"),
    [(f"{ROW},30/10,", "'30/10' may be two values"), ("150,4,350,50,1500,1,050,10", "1,050 is split in two")],
)
def test_a_slip_makes_its_row_unreadable_and_spares_the_others(read, row, problem):
    faulty, sound = read(f"{PLAIN},e (mm),Notes\n{row}\n{ROW},10,cast in May, tested in June").specimens
    assert problem in faulty.problem and sound.e / MM == pytest.approx(10)


def test_a_quote_swallows_no_test(read):
    with pytest.raises(sidesway.InputError, match="never closed"):
        read(f'{PLAIN},Notes\n{ROW},"same\n{ROW},')
