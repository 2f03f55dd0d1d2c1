"""Slips of typing and saving that could make a failing column pass. Each is read as meant, refused, or warned of."""

import re
import warnings

import openpyxl
import pandas as pd
import pytest
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont
from schedules import TUBE, checked, judged, read, row_of, steps, table

import sidesway
from sidesway.cases.schedule.schedule import read_schedule
from sidesway.models.errors import InputWarning
from sidesway.models.units import KN, METRE, MM
from sidesway.reports.files import file_stem

pytestmark = pytest.mark.filterwarnings("ignore::sidesway.models.errors.InputWarning")
HEADER = "id,type,shape,Fy,fc,L [m],P [kN],M [kNm],notes"
LOADED = TUBE | {"P [kN]": 1000}
CONCRETE = {"id": "R", "type": "rc", "H [mm]": 500, "B [mm]": 350, "fc": "C30/37", "bars": "8T25", "length [m]": 5}
SWAY = {"frame": "sway", "braced_axis": "weak", "Pu [kN]": 1500, "M_top [kNm]": -150, "M_bottom [kNm]": 150}


def line(name="A", L=4, P=1500, M=40, notes=""):
    return f"{name},ccft,CHS 273x8,S355,C35/45,{L},{P},{M},{notes}"


@pytest.fixture
def lines(write):
    return lambda *texts: read_schedule(write("s.csv", "\n".join(texts)), "benchmark")


@pytest.fixture
def book(tmp_path):
    """From rows of cells, and number formats by the cells' addresses."""

    def book(*rows, **formats):
        workbook = openpyxl.Workbook()
        for row in rows:
            workbook.active.append(row)
        for address, form in formats.items():
            workbook.active[address].number_format = form
        workbook.save(tmp_path / "s.xlsx")
        return read_schedule(tmp_path / "s.xlsx", "benchmark")

    return book


@pytest.mark.parametrize(
    ("texts", "message"),
    [
        ([HEADER.replace(",M [kNm],notes", ""), line()[:-4], "", "Level 2", HEADER, line("B")], "row 1 and .* row 5"),
        ([HEADER, line(), HEADER.replace("kN]", "kip]"), line("B")], "each hold a table"),
        (["id,type,shape,Fy,fc,L,P", ",,,,,m,kN", line()[:-4], ",,,,,m,kip", line("B")[:-4]], "from row 4 each hold"),
        (["Nr;Art;Profil", line(), HEADER, line("B")], "row 2: .* looks like a row of values"),
        ([HEADER, ",,,,,ft,kN,kNm", line()], "row 2: L: is in ft here, but in m by its heading"),
        ([HEADER, line(notes='"as above'), line("B")], "line 2: a quote .* is never closed"),
        ([HEADER, line(notes='"'), line("B"), line("C", notes='6" slab')], "line 2: a quote .* down to line 4"),
        ([HEADER, line(P="3,075")], "row 2: has 10 cells, but the header has 9: 3,075 is split"),
        ([HEADER, line(P="3,075")[:-1]], "row 2: 3,075 is split"),
        ([HEADER, line(P="3,275")], "row 2: has 10 cells, but the header has 9"),
        ([HEADER, line(), line("B", L="4,5", M="")], "row 3: has 10 cells, but the header has 9"),
        ([HEADER, line(M="120/80")], "M: '120/80' may be two values"),
        ([HEADER.replace("L [m]", "L [ft]"), line(L="24/12")], "L: '24/12' may be two values"),
        ([HEADER, line(P="3.2k")], "P: '3.2k' may be in kips, or in thousands of kN"),
        ([text.replace(",", "\t") for text in (HEADER, line(P="3.200"), line("B", P=800))], "'3.200' is ambiguous"),
        ([text.replace(",", "|") for text in (HEADER, line(P="3.200"))], "'3.200' is ambiguous"),
        ([HEADER, line(), line("B"), ",,,,,,3000,80,"], "row 4: has no id, .* a row of totals"),
        *(([HEADER, line(), line(mark)], "row 3: id: .* is no name") for mark in ("do.", "〃", "-", "(cont.)", "same")),
        ([HEADER, line(), "Level 2", line("B")], "row 3: holds only 'Level 2'; .* start it with #"),
        ([HEADER, line(), line("B").replace(",", ";")], "row 3: holds only"),
    ],
)
def test_a_file_that_is_refused(lines, texts, message):
    with pytest.raises(sidesway.InputError, match=message):
        lines(*texts)


@pytest.mark.parametrize(
    ("texts", "message"),
    [
        ([HEADER, line(P="3,275")[:-1]], "row 2: '3,275' was read as two cells"),
        ([HEADER, line(M="1,200 (governs)")[:-1]], "row 2: '1,200 .governs.' was read as two cells"),
        ([HEADER.replace("notes", "M_weak [kNm]"), line(M=900, notes=0), line("B", M="12,500")[:-1]], "'12,500' was"),
        ([HEADER, line(), line("B", M=0, notes=72)], "row 3: notes: holds only the number 72"),
        ([HEADER, line(L='"3,5"', M=650), line("B", M='"1,250"')], "row 3: M: '1,250' was read as a decimal"),
        ([HEADER, line(), "", ",,,,,,500,9,"], "row 4: id: is empty after a gap, .* one of 'A'"),
        ([HEADER, line(), "# Moments in kip-ft, as before"], "says 'kip-ft', but the moment was taken in kNm"),
        ([HEADER, line(M="1.200"), line("B", M=90)], "row 2: M: '1.200' was read as a decimal"),
        ([HEADER, line(L=4.5), line("B", L=3.5, M='"40,80"')], "row 3: M: '40,80' was read as one decimal number"),
        ([HEADER, line(), line("B")[:-4]], "row 3: has 7 cells, but the header has 9"),
        ([HEADER, line(), line("B", M="")], "row 3: M: is empty, so it was taken as 0"),
        ([HEADER, line(), line("B", P=3)], "row 3: P: is under 1% of its column's squash load"),
        ([HEADER, line(), "Total,,,,,,1500,40,"], "row 3: 'Total' was taken for a row of totals, and left out"),
        ([HEADER, line(), ",,,,,,500,9,", ",,,,,,2000,49,"], "row 4: P: is the sum of its column's loads"),
        (["Service loads", HEADER, line()], "row 3: a title .* says 'Service', but the loads were taken as factored"),
        ([",,,,,,,About the weak axis,", HEADER, line()], "row 1: 'About the weak axis' was taken for a title"),
        ([HEADER, line(), "#" + line("B").replace(",", ";")], "row 3: '#B;ccft.* was taken for a comment"),
    ],
)
def test_a_file_that_gets_a_warning(lines, texts, message):
    with pytest.warns(InputWarning, match=message):
        lines(*texts)


def test_every_row_and_column_is_accounted_for(lines):
    note = '"two lines,\nwith a comma"'
    with warnings.catch_warnings(action="error", category=InputWarning):
        found = lines("Tower", HEADER, line(notes=note), "# later", "", "Annex", HEADER, line("B"), line("C"))
    assert [(row.id, row.number) for row in found.rows] == [("A", 3), ("B", 8), ("C", 9)]
    for words in ("3 rows were read", "'Tower | Annex' (rows 1, 6, as a title)", "row 4, as a comment", "'notes'"):
        assert words in found.account
    assert "row 7, as the header again" in found.account


def test_a_separator_at_the_end_of_every_row_is_no_slip(lines):
    assert [row.P / KN for row in lines(HEADER, line() + ",", line("B") + ",").rows] == pytest.approx([1500] * 2)


def test_the_command_says_how_many_rows_it_read(cli, write):
    assert "2 rows were read." in cli("check", write("s.csv", f"{HEADER}\n{line()}\n{line('B')}"), "--code-only").stdout


def test_a_workbook_is_read_as_it_is_shown(book):
    header = ["id", "type", "shape", "Fy", "fc", "L [m]", "P [kN]", "sustained [%]", "creep"]
    cells = ["ccft", "CHS 273x8", "S355", "C35/45"]
    rows = [header, [42, *cells, 4, 900, 0.65, 2], [43, *cells, 13, 900, 65, 2]]
    with pytest.raises(sidesway.InputError, match="row 3: L: is in ft by its cell's number format, but in m"):
        book(*rows, H2="0%", F3='0.0" ft"')
    header[5] = "L"
    first, second = book(*rows, A2="0000", H2="0%", F2='0" m"', F3='0.0" ft"').rows
    assert (first.id, first.case.frame.sustained, second.case.frame.sustained) == ("0042", 0.65, 0.65)
    assert second.case.L == 13 * 12
    with pytest.raises(sidesway.InputError, match=r"'3\.200' is ambiguous"):
        book(header, [42, *cells, "4 m", "3.200", 0.655, 2], H2="0.0%")
    with pytest.raises(sidesway.InputError, match="from row 1 and the part from row 4 each hold a table"):
        book(header[:7], [41, *cells, 4, 9000], [], *rows)


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"Lc [m]": 8}, "Lc: means the same as length"),
        ({"Lc": "8 m"}, "Lc: means the same as length"),
        ({"Lc": 8}, "Lc: may be the combination or the length"),
        ({"Case [kN]": 8}, "Case: 'kN' is a unit, but Case is read as a label"),
        ({"K [kN/m]": 0.8}, "K: 'kN/m' is not a known unit"),
        ({"out_of_straightness [mm]": 0.01}, "'mm' is a unit, but out_of_straightness is read as a number"),
        ({"fc": None, "fc (cube)": "40 MPa"}, "fc: 'cube' is not a known unit"),
        ({"P [kN]": None, "P_n": 900}, "P_n: unknown heading"),
        ({"P [kN]": None, "N_k": 900}, "N_k: unknown heading"),
        *(({name: 0.8}, f"{name}: unknown heading") for name in ("Ld", "DL", "Kd", "γd", "βds", "ψ2", "G")),
        ({"P [kN]": None, "P (t)": 100}, "for tonnes-force, write tonf"),
        ({"M33 [kNm]": 10}, "A moment is headed M_strong"),
        ({"Fy": "SS400"}, "'SS400' is not a grade that is known here"),
        ({"bars": "4C20"}, "is not a bar size such as"),
        ({"shape": "HSS8X12X1/2"}, "nearest: HSS12X8X0.5"),
        ({"frame": "sway", "G_top": "free", "G_bottom": 0}, "should be a number, fixed or pinned"),
        ({"Kx": "1/2"}, "Kx: '1/2' may be two values"),
        ({"sustained [%]": 0.6}, "0.6 under % may be a percentage or a fraction"),
        ({"Lx [m]": 3, "Ly [m]": 3}, "length: 5 conflicts with Lx and Ly"),
        ({"L_strong [m]": 3, "braced_axis": "weak"}, "length: 5 conflicts with L_strong"),
        ({"frame": "sway", "psi_top": 1, "psi_bottom": 1}, "psi_top: is ACI's ψ, which is for reinforced concrete"),
        ({"frame": "sway", "G_top": 1, "psi_top": 1}, "psi_top: and G_top each give the restraint"),
    ],
)
def test_a_heading_or_a_cell_that_could_be_read_two_ways(given, message):
    with pytest.raises(sidesway.InputError, match=message):
        read(LOADED | given)


@pytest.mark.parametrize(
    ("given", "meant"),
    [
        ({"fc": "C40-50"}, {}),
        ({"βd": 0.6}, {"sustained": 0.6}),
        ({"beta_d": "60%"}, {"sustained": 0.6}),
        ({"LC": 3}, {"combination": 3}),
        ({"Lc": "1.2D+1.6L"}, {"combination": "1.2D+1.6L"}),
        ({"P [kN]": None, "P": 1000, "P_units": "kN"}, {}),
        ({"length [m]": None, "Lc [m]": 7}, {"length [m]": 7}),
        ({"Lx [m]": 5, "Ly [m]": 2.5}, {"L_weak [m]": 2.5}),
        ({"K (weak)": 0.8}, {"K_weak": 0.8}),
        ({"Weak axis moment (kNm)": 30}, {"M_weak [kNm]": 30}),
        ({"P [kN]": None, "P [tonf]": 100, "M [tonf-m]": 2}, {"P [kN]": 980.665, "M [kNm]": 19.6133}),
        *(({"length [m]": text}, {"length [m]": "198 in"}) for text in ("16'-6''", "16’ 6”", "16'-6", "16 ft 6 in")),
    ],
)
def test_a_heading_or_a_cell_that_is_read_as_meant(given, meant):
    one, other = (row_of(LOADED | fields) for fields in (given, meant))
    assert (one.case, one.combination) == (other.case, other.combination)
    assert (one.P, one.M1) == pytest.approx((other.P, other.M1))


@pytest.mark.parametrize(
    ("given", "note"),
    [
        ({"beta": -0.5}, "beta: has no effect on this row"),
        ({"gravity_only": "yes"}, "gravity_only: has no effect on this row"),
        ({"K": 0.7, "Kx": 0.9, "Ky": 0.9}, "K: has no effect on this row"),
        ({"sustained": "-"}, "sustained: is empty, so it was taken as 0"),
        ({"frame": ""}, "frame: is empty, so it was taken as braced"),
        ({"frame": "sway", "G_top": 0, "G_bottom": 0, "gamma": ""}, "gamma: is empty"),
        ({"M [kNm]": 30, "axis": ""}, "axis: is empty, so it was taken as strong"),
        ({"Ec [GPa]": ""}, "Ec: is empty, so it was taken as the usual modulus"),
        ({"bars": "4T20", "Fyr": ""}, "Fyr: is empty, so it was taken as the default"),
        ({"bars": "4R20"}, "bars: R marks plain bars"),
        ({"length [m]": None, "L": 750, "units": "si"}, "L: 750 mm .* is very short"),
        ({"P [kN]": None, "P [MN]": 1, "M": 0.1, "units": "si"}, "M: has no unit, so it was read in kN·m"),
        ({"combination": "D+L (service)"}, "combination: says 'service', but the loads were taken as factored"),
        ({"combination": "Dead"}, "combination: sounds like one load case"),
        ({"Remarks": "sway frame"}, "Remarks: says 'sway', but the column was taken as braced"),
        ({"combination": "1.0D + 0.75L + 0.75S"}, "combination: has no load factors in its name"),
        ({"combination": "ASD2"}, "combination: says 'ASD'"),
        ({"notes": "unbraced column"}, "notes: says 'unbraced'"),
        ({"notes": "about the minor axis", "M [kNm]": 30}, "notes: says 'minor axis'"),
        ({"notes": "ft-kips", "M [kNm]": 30}, "notes: says 'ft-kips', but the moment was taken in kNm"),
        ({"shape": "SHS 500x500x16", "bars": "4#14"}, "bars: No. 14 was read as the US bar"),
        ({"notes": "cube", "fc": "40 MPa"}, "notes: says 'cube'"),
        ({"notes": "loads in tonnes"}, "notes: says 'tonnes'"),
        ({"frame_weak": "sway", "G_top": 0, "G_bottom": 0, "M [kNm]": 30}, "M: names no axis"),
        ({"shape": "RHS 200x300x10"}, "shape: its longer side was taken as the depth"),
        ({"shape": None, "H": "200 mm", "B": "300 mm", "t": "10 mm"}, "H: the axis that is called strong"),
    ],
)
def test_an_unused_cell_or_a_risky_default_gets_a_warning_and_stays_in_the_notes(tmp_path, given, note):
    with pytest.warns(InputWarning, match=f"row 0: {note}"):
        found = sidesway.check(table(LOADED | given), out=tmp_path, code_only=True)
    assert re.search(note, pd.read_csv(tmp_path / "check.csv").notes.item())
    assert re.search(f"T: {note}", " ".join(str(found).split()))


@pytest.mark.parametrize(
    ("given", "note"),
    [
        ({"M [kNm]": 100, "β": -1}, "β: was read as the end moment ratio"),
        ({"M1 [kNm]": 0, "M2 [kNm]": 100}, "M2: was read as the moment at one end"),
        ({"L_weak [m]": 0}, "L_weak: 0 was read as braced all along"),
        ({"fc": None, "fck [MPa]": 40}, "fck: was read as a cylinder strength"),
    ],
)
def test_another_likely_reading_gets_a_warning_only_where_it_would_fail(tmp_path, given, note):
    row = LOADED | {"length [m]": 7} | given
    loads = [name for name in row if name[0] in "PM"]

    def at(utilisation):
        factor = utilisation / judged(row, "aisc2022-da").utilisation
        return table(row | {name: factor * row[name] for name in loads})

    with pytest.warns(InputWarning, match=note):
        assert note in sidesway.check(at(0.995), out=tmp_path, code_only=True).table.notes.item()
    with warnings.catch_warnings(action="error", category=InputWarning):
        assert [sidesway.check(at(u), out=tmp_path, code_only=True).passes for u in (0.3, 1.1)] == [True, False]


def test_an_ordinary_schedule_gets_no_warning_about_its_rows(lines):
    header, cells = "id,level,type,shape,Fy,fc,L [ft],Pu [kip],Vu [kip],notes", "rcft,HSS12X8X1/2,A500 C,5 ksi"
    with warnings.catch_warnings(record=True, action="always") as caught:
        lines("Non-sway columns, in kips", header, f"A,2,{cells},16,420,12,no sway", f"B,3,{cells},14,350,9,")
        for note in ("unbraced length checked", "sidesway inhibited", "carries a cantilever beam"):
            lines(f"{HEADER},combination", f"{line(notes=note)},D+0.5L+E")
        lines("Service Building", HEADER, line(P=250, L=4, notes=101), line("B", P=900, L=3, notes=102))
    assert [str(one.message).split(": ")[1] for one in caught] == ["level", "Vu", "notes"]


@pytest.mark.parametrize("strike", [True, False])
def test_a_cell_that_is_partly_struck_through(tmp_path, recwarn, strike):
    table(LOADED).to_excel(tmp_path / "s.xlsx", index=False)
    sheet = (workbook := openpyxl.load_workbook(tmp_path / "s.xlsx")).active
    sheet["G2"] = CellRichText("4000", TextBlock(InlineFont(strike=strike, b=True), " kN"))
    workbook.save(tmp_path / "s.xlsx")
    (row,) = read_schedule(tmp_path / "s.xlsx", "benchmark").rows
    assert row.P == pytest.approx(4000 / 4.4482216)
    assert any("row 2: struck through" in str(one.message) for one in recwarn) == strike


def test_what_a_workbook_shows_besides_its_values(tmp_path):
    table(LOADED).to_excel(tmp_path / "s.xlsx", index=False, sheet_name="Service loads")
    sheet = (workbook := openpyxl.load_workbook(tmp_path / "s.xlsx")).active
    sheet["G2"].comment = openpyxl.comments.Comment("revised to 4000", "")
    sheet["F2"].font, sheet["F2"].number_format = openpyxl.styles.Font(strike=True), "_(* #,##0.0_);_(* \\(0\\)"
    workbook.save(tmp_path / "s.xlsx")
    with pytest.warns(InputWarning) as caught:
        read_schedule(tmp_path / "s.xlsx", "benchmark")
    said = " ".join(str(one.message) for one in caught)
    assert all(words in said for words in ("G2: has a comment", "row 2: struck through", "name: says 'Service'"))
    sheet["G2"].number_format = '#,##0" t"'
    workbook.save(tmp_path / "s.xlsx")
    with pytest.raises(sidesway.InputError, match="P: 't' is not a unit of force"):
        read_schedule(tmp_path / "s.xlsx", "benchmark")


def test_notes_that_differ_only_in_their_figures_are_printed_once(tmp_path):
    rows = [LOADED | {"id": f"C{L}", "length [m]": None, "L [mm]": L} for L in (700, 800, 900)]
    said = " ".join(str(checked(tmp_path, *rows)).split())
    assert said.count("is very short") == 1 and "C700, C800, C900: L: 700 mm" in said and "own figures" in said


def test_a_blank_below_a_changed_value_names_both(tmp_path):
    later = [{"length [m]": 8, "K": 0.9}, {}, {}, {"length [m]": 5, "K": 1}, {"K": 1}]
    found = checked(tmp_path, LOADED, *({"P [kN]": 700 + at} | row for at, row in enumerate(later))).table
    assert ["length: is empty" in notes for notes in found.notes] == [False, False, True, True, False, False]
    assert "5.0 was taken from its column's first row, and not the 8.0 of row 1" in found.notes[3]
    assert "Note on 3, 4.</b> length: is empty" in (tmp_path / "sheets/T.html").read_text("utf-8")
    assert "K: is empty, so none was taken, and not the 0.9 of row 1" in found.notes[3]


@pytest.mark.parametrize(("later", "is_doubted"), [({"K": "-"}, True), (TUBE, True), ({}, False)])
def test_a_dash_or_a_blank_in_a_full_row_may_not_mean_the_same_again(later, is_doubted):
    second = read(LOADED | {"K": 0.7}, later | {"P [kN]": 700}).rows[1]
    assert second.case.frame.K == 0.7
    assert second.doubts == ("K: has no value, so 0.7 was taken from its column's first row",) * is_doubted


@pytest.mark.parametrize(
    ("given", "is_doubted"),
    [
        ({"N [kN]": 900, "My [kNm]": 90, "Mz [kNm]": 9}, True),
        ({"NEd [kN]": 900, "My [kNm]": 90, "Mz [kNm]": 9}, True),
        ({"P [kN]": 900, "Lz [m]": 2.5}, True),
        ({"NEd [kN]": 900, "My,Ed [kNm]": 90, "Mz,Ed [kNm]": 9}, False),
        ({"P [kN]": 900, "Mx [kNm]": 90, "My [kNm]": 9}, False),
        ({"N [kN]": 900, "My [kNm]": 90, "Mz [kNm]": 9, "shape": "SHS 250x250x10"}, False),
        ({"N [kN]": 900, "My [kNm]": 90, "Mz [kNm]": 9, "shape": "SHS 250x250x10", "L_weak [m]": 2.5}, True),
    ],
)
def test_y_and_z_without_eurocodes_suffix_are_doubted_where_it_matters(given, is_doubted):
    assert any("y was taken as the STRONG axis" in doubt for doubt in row_of(TUBE | given).doubts) == is_doubted


@pytest.mark.parametrize(("given", "message"), [({"Mz [kNm]": 9}, "STAAD"), ({"My [kNm]": 9}, "two ways")])
def test_the_advice_on_the_strong_axis_settles_it(cli, tmp_path, given, message):
    table(LOADED | given).to_csv("s.csv", index=False)
    said = cli("check", "s.csv", "--code-only", status=None).stderr
    assert message in said
    for option, letter in (advised := re.findall(r"`(--strong-axis) (\w)`", said)):
        assert cli("check", "s.csv", "--code-only", option, letter).stderr == ""
        is_strong = f"M{letter} [kNm]" in given
        assert pd.read_csv("results/check-s/check.csv")["M_strong" if is_strong else "M_weak"].item() == 9
    assert advised


def test_a_strong_axis_that_is_no_letter_or_has_no_effect(tmp_path):
    with pytest.raises(sidesway.InputError, match="unknown strong axis '3'"):
        checked(tmp_path, LOADED, strong_axis="3")
    with pytest.warns(InputWarning, match="strong_axis: has no effect"):
        sidesway.check(table(LOADED), out=tmp_path, code_only=True, strong_axis="Z")


@pytest.mark.parametrize(("top", "bottom", "k"), [(1, 1, 1.317), (2, 2, 1.589), (10, 1, 1.903), ("pinned", 0, 2)])
def test_acis_psi_gives_the_k_of_the_alignment_chart(top, bottom, k):
    """These are the roots of the chart's equation, (ψA ψB (π/k)² − 36) / (6 (ψA + ψB)) = (π/k) / tan(π/k)."""
    row = CONCRETE | SWAY | {"ψ_top": top, "psi_bottom": bottom, "M_top [kNm]": 0}
    assert steps(row, "aci318-19")["k"] == [pytest.approx(k, abs=0.002)]


def test_a_plain_G_is_doubted_with_the_factor_that_converts_it(tmp_path):
    def notes(section, heading, G=2.0):
        row = section | SWAY | {f"{heading}_top": G, f"{heading}_bottom": G}
        return checked(tmp_path, row).table.notes.item()

    factor = float(re.search(r"is ([\d.]+) times as stiff as ACI's", notes(CONCRETE, "G"))[1])
    psi, G = (CONCRETE | SWAY | {f"{name}_top": n, f"{name}_bottom": n} for name, n in (("psi", 2), ("G", 2 * factor)))
    assert judged(G, "aci318-19").utilisation == pytest.approx(judged(psi, "aci318-19").utilisation, rel=0.005)
    encased = CONCRETE | {"type": "src", "shape": "HEB 200", "Fy": "S355", "bars": "4T20"}
    found = steps(encased | SWAY | {"G_top": 2, "G_bottom": 2}, "aisc2022-da")
    assert f"multiply it by {found['EIg'][0] / found['EIeff'][0]:.2f}" in notes(encased, "G")
    bare = TUBE | {"type": "rhs", "fc": None}
    quiet = [notes(CONCRETE, "psi"), notes(encased, "G_gross"), notes(encased, "G", "fixed"), notes(bare, "G")]
    assert not any("uncracked" in text for text in quiet)


@pytest.mark.parametrize(
    ("H", "B", "count", "across", "down"), [(500, 300, 6, 2, 3), (300, 500, 6, 3, 2), (600, 300, 10, 3, 4)]
)
def test_two_bars_that_are_left_over_go_on_the_longer_faces(H, B, count, across, down):
    row = row_of(CONCRETE | {"H [mm]": H, "B [mm]": B, "bars": f"{count}T20", "P [kN]": 900})
    bars = row.case.section.bars
    assert [len({round(bar[at] / MM) for bar in bars}) for at in (0, 1)] == [across, down] and len(set(bars)) == count
    assert "on the longer faces" in " ".join(row.assumed)


def test_a_square_has_no_longer_faces():
    with pytest.warns(InputWarning, match="faces of length H, although it is square"):
        assert row_of(CONCRETE | {"B [mm]": 500, "bars": "6T20", "P [kN]": 900}).case.L == pytest.approx(5 * METRE)


@pytest.mark.parametrize("name", ["CON", "nul", "Com1", "LPT9", "aux.2", "PRN"])
def test_no_sheet_has_a_name_that_windows_reserves(name):
    assert file_stem(name).partition(".")[0].casefold() != name.partition(".")[0].casefold()
    assert file_stem("CON1") == "CON1"


def test_a_refused_edit_leaves_no_results_that_look_current(tmp_path):
    def files():
        return sorted(path.name for path in tmp_path.rglob("*.*"))

    checked(tmp_path, LOADED)
    current, content = files(), (tmp_path / "check.csv").read_text("utf-8")
    with pytest.raises(sidesway.InputError, match="those of an earlier check"):
        checked(tmp_path, LOADED | {"P [kN]": "9000/2"})
    assert files() == ["T.outdated.html", "check.outdated.csv", "check.outdated.xlsx"]
    assert (tmp_path / "check.outdated.csv").read_text("utf-8") == content
    checked(tmp_path, LOADED)
    assert files() == current


def test_a_refusal_leaves_a_users_own_file_of_that_name(tmp_path):
    (tmp_path / "check.csv").write_text("mine")
    with pytest.raises(sidesway.InputError):
        checked(tmp_path, LOADED | {"P [kN]": "x"})
    assert (tmp_path / "check.csv").read_text() == "mine"


def test_one_length_that_changes_without_the_other():
    first = LOADED | {"length [m]": None, "Lx [m]": 3, "Ly [m]": 3}
    assert read(first, {"Lx [m]": 6, "P [kN]": 700}).rows[1].doubts[0].startswith("Ly: has no value, so 3")


def test_a_beta_that_may_be_the_sustained_share_and_a_grade_that_may_be_british(tmp_path):
    row = CONCRETE | {"length [m]": 5, "Pu [kN]": 950, "Mu [kNm]": 60}
    assert checked(tmp_path, row).passes and not checked(tmp_path, row | {"sustained": 0.9}).passes
    assert checked(tmp_path, row | {"beta": 0.9}).table.notes.item().count("beta: was read as the end moment") == 1
    with pytest.warns(InputWarning, match="old British grade"):
        read(LOADED | {"Fy": "Grade 43"})
