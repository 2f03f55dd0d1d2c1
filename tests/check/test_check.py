"""A whole check: its marks, its files and its sheets."""

import html
import re
import sqlite3

import openpyxl
import pandas as pd
import pytest
from schedules import HSS, TUBE, checked, table

import sidesway
from sidesway.design import eurocode
from sidesway.inelastic.points import Point
from sidesway.reports.check_sheets import figure
from sidesway.workflows.check.by_model import TrueStrengths

pytestmark = pytest.mark.filterwarnings("ignore::sidesway.models.errors.InputWarning")
PLANE = {
    "braced_axis": "strong",
    "units": "us",
    "type": "src",
    "shape": "W14X730",
    "H": 33,
    "B": 33,
    "Fy": 69,
    "fc": 9.6,
}
HEAVY = PLANE | {"id": "heavy", "bars": "4 #11", "tie_size": "#4", "tie_spacing": 6, "length": 120}
ROWS = [
    HEAVY | {"combination": name, "Pu [kip]": 3000 * share, "Muy [kip-ft]": 5000 * share}
    for name, share in (("light", 1.0), ("close", 1.22), ("at the limit", 1.3), ("over", 1.5))
] + [HEAVY | {"id": "=strong", "fc": 12, "Pu [kip]": 3000, "Muy [kip-ft]": 500}]


def text_of(path):
    return " ".join(html.unescape(re.sub("<[^>]*>", " ", path.read_text("utf-8").partition("<body>")[2])).split())


def analyses(folder):
    with sqlite3.connect(folder / "results.sqlite") as db:
        return dict(db.execute("SELECT key, seconds FROM results"))


@pytest.fixture(scope="module")
def heavy(tmp_path_factory):
    """A column for which AISC's nominal strength is far too high."""
    return checked(tmp_path_factory.mktemp("heavy"), *ROWS, code_only=False)


def test_each_mark(heavy):
    found = heavy.table
    assert found.status.tolist() == ["passes", "low margin", "fails in the model", "fails", "outside scope"]
    assert not heavy.passes and found.outside_scope[4] == "f'c above 10 ksi (§I1.3)"
    assert pd.isna(found.utilisation[4]) and found.utilisation_inelastic[4] > 0
    assert (found.unsafe_by[:4] > 0.15).all() and "In 4 rows the code's nominal strength is over 5%" in str(heavy)


def test_the_columns_agree_with_each_other(heavy):
    found = heavy.table[:4]
    assert (found.P / found.P_design).tolist() == pytest.approx(found.utilisation.tolist())
    assert (found.M_weak / found.M_inelastic).tolist() == pytest.approx(found.utilisation_inelastic.tolist())
    assert (found.P_inelastic / found.P_design).tolist() == pytest.approx(found.margin.tolist())
    assert (found.margin_intended / found.margin - 1).tolist() == pytest.approx(found.unsafe_by.tolist())


def test_the_files_hold_the_table_in_the_users_units(heavy):
    written, book = pd.read_csv(heavy.folder / "check.csv"), openpyxl.load_workbook(heavy.folder / "check.xlsx")
    assert list(written)[:5] == ["id", "method", "utilisation", "utilisation_inelastic", "governs"]
    assert written.loc[2, ["P", "M_weak", "force_unit", "moment_unit"]].tolist() == [3900, 6500, "kip", "kip-ft"]
    header, *rows = book["check"].iter_rows()
    assert [cell.value for cell in header] == list(written) and rows[1][2].value == pytest.approx(
        written.utilisation[1]
    )
    assert [row[0].fill.fill_type for row in rows] == [None, *["solid"] * 4]
    assert (rows[4][0].value, rows[4][0].data_type, written.id[4]) == ("=strong", "s", "'=strong")
    assert set(heavy.assumptions) < {row[0] for row in book["notes"].values}


def test_a_sheet_shows_the_worst_row_beside_its_true_curve(heavy):
    page, text = heavy.sheets["heavy"].read_text("utf-8"), text_of(heavy.sheets["heavy"])
    assert "no substitute for the engineer's own check" in text and "Combination over, which has the highest" in text
    assert all(f"{value:.3f}" in text for value in heavy.table.utilisation_inelastic[:4])
    (_, base), *ticks = re.findall(r'<path d="M62,([\d.]+)H408"[^>]*/><text[^>]*>([\d,]+)<', page)
    per_pixel = float(ticks[-1][1].replace(",", "")) / (250 - float(ticks[-1][0]))
    dots = [(250 - float(y)) * per_pixel for y in re.findall(r'cy="([\d.]+)" r="2.4"', page)]
    assert base == "0" and len(dots) == 6 and pytest.approx(heavy.table.P_inelastic[3], rel=0.003) in dots
    assert "Under the loads" not in text_of(heavy.sheets["=strong"]) and "True strength" in text_of(
        heavy.sheets["=strong"]
    )


def test_a_sheets_steps_are_in_the_users_units_with_their_clauses(tmp_path):
    us = text_of(checked(tmp_path, HSS | {"Pu [kip]": 129, "Mux [kip-ft]": 120}).sheets["I.6"])
    assert re.search(r"Pc Design strength[^§]* 36[678]\.\d kip §I2\.2b", us)
    assert re.search(r"Mc Design strength in bending, 0.9 Mn 140\.\d 95\.\d+ kip-ft §I3\.4b", us)
    si = text_of(checked(tmp_path, TUBE | {"NEd [MN]": 2, "MEd [kNm]": 50}).sheets["T"])
    assert "e0 Bow imperfection 16.67 mm Table 6.5" in si and re.search(r"Npl,Rd Squash.*? 4\.6\d\d MN Eq\. 6\.30", si)


def test_a_sheet_follows_the_engine(tmp_path, monkeypatch):
    row = TUBE | {"NEd [kN]": 2000, "MEd [kNm]": 50}
    before = checked(tmp_path, row).table.utilisation[0]
    monkeypatch.setitem(eurocode.BOWS, "a", 1 / 100)
    after = checked(tmp_path, row)
    assert after.table.utilisation[0] > before and "Bow imperfection 50.00 mm" in text_of(after.sheets["T"])


@pytest.mark.parametrize(
    ("value", "text"),
    [(0.99999, "1.000"), (12345.6, "12,346"), (-0.5, "−0.5000"), (2.2e6, "2.200×10⁶"), (0, "0"), (float("inf"), "∞")],
)
def test_figures(value, text):
    assert figure(value) == text


def test_each_column_has_a_sheet_of_its_own_and_no_old_one_stays(tmp_path):
    ids = ["c1", "C1", "../<b>1</b>"]
    checked(tmp_path, TUBE | {"id": "old", "P [kN]": 900})
    (tmp_path / "sheets" / "mine.html").write_text("notes")
    sheets = checked(tmp_path, *(TUBE | {"id": name, "P [kN]": 900} for name in ids)).sheets
    assert {path.name for path in (tmp_path / "sheets").iterdir()} == {
        "mine.html",
        *(path.name for path in sheets.values()),
    }
    assert len({path.name.casefold() for path in sheets.values()}) == 3 and "<b>1" not in sheets[ids[2]].read_text(
        "utf-8"
    )


@pytest.mark.parametrize(
    ("heading", "methods"), [("NEd [kN]", ["en1994-2004"] * 2), ("Pu [kN]", ["aisc2022-da", "aci318-19"])]
)
def test_the_code_follows_the_headings_and_is_stated(tmp_path, heading, methods):
    concrete = {"id": "R", "type": "rc", "D [mm]": 400, "fc": "C30/37", "bars": "8 Ø20", "length [m]": 3}
    found = checked(tmp_path, *(row | {heading: 1000} for row in (TUBE, concrete)))
    assert found.table.method.tolist() == methods and f"the check is by {methods[0]}" in " ".join(found.assumptions)
    assert found.passes == (heading == "Pu [kN]")


def test_an_assumption_names_its_rows_and_is_stated_where_it_bears(tmp_path):
    sway = TUBE | {"id": "S", "frame": "sway", "G_top": 1, "G_bottom": 1, "P [kN]": 500, "M [kNm]": 50}
    aisc, european = (
        checked(tmp_path, TUBE | {"P [kN]": 900}, sway, methods=name) for name in ("aisc2022-da", "en1994-2004")
    )
    assert any(text.endswith("`gravity_only`. (row 1)") for text in aisc.assumptions)
    assert "gravity_only" not in str(european) and "pinned at both ends. (row 0)" in " ".join(european.assumptions)


def test_a_repeat_analyses_only_what_changed(tmp_path):
    plane = TUBE | {"braced_axis": "weak", "P [kN]": 1500, "M [kNm]": 90}
    first = checked(tmp_path, plane, code_only=False)
    stored = analyses(tmp_path)
    again = checked(tmp_path, plane | {"id": "renamed"}, plane | {"P [kN]": 500, "M [kNm]": 30}, code_only=False)
    assert analyses(tmp_path) == stored and len(stored) == 6
    assert again.table.utilisation_inelastic.tolist() == pytest.approx(
        first.table.utilisation_inelastic[0] * pd.Series([1, 1 / 3])
    )
    checked(tmp_path, plane, plane | {"M [kNm]": 10}, code_only=False)
    assert len(analyses(tmp_path)) == 7


def test_a_doubtful_analysis_keeps_its_number_and_is_reported(tmp_path, monkeypatch):
    doubtful = Point("stability", 900.0, 900.0, 900.0, note="above what the section can carry")
    monkeypatch.setattr(TrueStrengths, "_points", lambda _, tasks, doing: [doubtful] * len(tasks))
    found = checked(tmp_path, TUBE | {"P [kip]": 90}, TUBE | {"P [kip]": 0}, code_only=False)
    assert found.table.utilisation_inelastic.tolist() == [pytest.approx(0.1), 0]
    assert "T: the analysis is in doubt: above what" in str(found) and "is in doubt" in text_of(found.sheets["T"])


def test_a_long_table_shows_each_columns_worst_row_and_every_mark(tmp_path):
    found = checked(tmp_path, *(TUBE | {"id": f"C{at % 2}", "P [kN]": 60 * (at + 1)} for at in range(50)))
    failing = (found.table.status == "fails").sum()
    assert 2 < failing == len(re.findall(r"^C\d .* FAILS", str(found), re.M)) and " passes " not in str(found)


def test_the_exit_status_and_the_default_folder(cli, tmp_path):
    for P, status in ((1000, 0), (5000, 1), (-1000, 2)):
        table(TUBE | {"P [kN]": P}).to_csv("my columns.csv", index=False)
        done = cli("check", "my columns.csv", "--code-only", status=status)
    (written,) = tmp_path.glob("results/check-my_columns*/check*.csv")
    assert pd.read_csv(written).P.tolist() == [5000] and "my columns.csv, row 2: P: -1000 is tension" in done.stderr


def test_a_schedule_is_never_overwritten(tmp_path):
    table(TUBE | {"P [kN]": 900}).to_csv(path := tmp_path / "check.csv", index=False)
    with pytest.raises(sidesway.InputError, match="would replace this schedule"):
        sidesway.check(path, out=tmp_path, code_only=True)


def test_faults_of_the_method_and_of_the_schedule_come_together(tmp_path):
    with pytest.raises(sidesway.InputError, match=r"(?s)has no resistance factors.*is tension"):
        checked(tmp_path / "out", TUBE | {"P [kN]": -1}, methods="aci318-11")
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize(("P", "words"), [(2.4, "under 1% of"), (2.4e6, "over 100 times")])
def test_loads_in_the_wrong_unit_get_a_warning(tmp_path, P, words):
    with pytest.warns(UserWarning, match=f"{words} its column's squash load"):
        sidesway.check(table(TUBE | {"P [kN]": P}), out=tmp_path, code_only=True)


@pytest.mark.parametrize(
    ("ends", "words"),
    [
        ({"M_top [kNm]": 50, "M_bottom [kNm]": 80}, "single curvature"),
        ({"G_top": "pinned"}, "a moment at its pinned top"),
    ],
)
def test_sway_moments_that_no_lateral_load_causes_leave_their_row_without_numbers(tmp_path, ends, words):
    row = TUBE | {"frame": "sway", "G_top": 1, "G_bottom": 1, "P [kN]": 500, "M_top [kNm]": 50, "M_bottom [kNm]": -80}
    found = checked(tmp_path, row | ends, code_only=False, ignore_scope=True)
    assert found.table.status.item() == "outside scope" and words in found.table.outside_scope.item()
    assert found.table.filter(like="utilisation").isna().all(axis=None) and words in text_of(found.sheets["T"])


def test_a_bare_shape_that_could_twist_is_not_shown_to_pass(tmp_path):
    """AISC's Manual gives a W12X50 an Lp of 6.92 ft."""
    beam = {
        "id": "W",
        "type": "steel",
        "shape": "W12X50",
        "Fy": "A992",
        "Lx [ft]": 24,
        "Pu [kip]": 10,
        "Mux [kip-ft]": 200,
    }
    rows = [{"Ly [ft]": 7.2}, {"Ly [ft]": 6.8}, {"Ly [ft]": 0}, {"Ly [ft]": 24, "Mux [kip-ft]": 0}]
    found = checked(tmp_path, *(beam | row for row in rows)).table
    assert found.status.tolist() == ["outside scope", *["passes"] * 3] and "lateral-torsional" in found.governs[0]


def test_the_margins_share_a_basis_where_a_second_order_limit_governs(tmp_path):
    row = {"id": "R", "units": "us", "type": "rc", "H": 16, "B": 16, "fc": 5, "bars": "8-#8", "L": 240, "L_weak": 0}
    found = checked(tmp_path, row | {"Pu": 300, "Mu [kip-ft]": 40}, code_only=False).table.iloc[0]
    assert "1.4" in found.governs and f"{found.margin * found.utilisation_inelastic:.3f}" in found.notes
    assert found.unsafe_by == pytest.approx(found.margin_intended / found.margin - 1)


def test_an_interruption_leaves_this_schedules_check_by_the_code(tmp_path, monkeypatch):
    def interrupted(*_):
        raise KeyboardInterrupt

    checked(tmp_path, TUBE | {"P [kN]": 900})
    monkeypatch.setattr(TrueStrengths, "of", interrupted)
    with pytest.raises(KeyboardInterrupt):
        checked(tmp_path, TUBE | {"P [kN]": 9000}, code_only=False)
    assert pd.read_csv(tmp_path / "check.csv").status.tolist() == ["fails"]
