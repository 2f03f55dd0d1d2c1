"""Nothing is ignored, defaulted or repeated without need, wherever a suite comes from."""

import warnings
import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pytest
from matplotlib import pyplot

import sidesway
from sidesway.design import aisc
from sidesway.design.engine.method_file import resolve_methods
from sidesway.models.errors import InputWarning

HEADER = ["id", "type", "H [mm]", "B [mm]", "fc [MPa]", "bars", "Fyr [MPa]"]
TUBE = {"id": "a", "type": "ccft", "D": 400, "t": 10, "Fy": 355, "fc": 40}
PINNED = {"id": "f", "type": "braced", "length": "5 m", "beta": 1}


@pytest.fixture
def book(tmp_path):
    def book(change):
        workbook = openpyxl.Workbook()
        for row in (HEADER, *([name, "rc", 400, 400, 30, "8T20", 500] for name in "ab")):
            workbook.active.append(row)
        change(workbook.active)
        workbook.save(tmp_path / "book.xlsx")
        return sidesway.sections(table=tmp_path / "book.xlsx")

    return book


def test_a_merged_cell_counts_for_each_of_its_rows(book):
    with pytest.warns(InputWarning, match="range G2:G3: merged"):
        a, b = book(lambda sheet: sheet.merge_cells("G2:G3")).values()
    assert a.Fyr == b.Fyr == pytest.approx(72.52, abs=0.01)


def test_a_formula_without_a_value_is_refused_and_a_hidden_row_is_named(book):
    with pytest.raises(sidesway.InputError, match="cell G3: a formula has no stored value"):
        book(lambda sheet: sheet.cell(3, 7, "=G2"))
    with pytest.warns(InputWarning, match="row 3: hidden, but read"):
        book(lambda sheet: setattr(sheet.row_dimensions[3], "hidden", True))


def test_defaults_and_idle_fields_are_named(caplog):
    shape = {"id": "a", "type": "pec", "shape": "HEB 300", "Fy": 355, "fc": 30, "axis": "strong"}
    sidesway.sections({"units": "si", "sections": [shape | {"bars": "4T16", "cover": 30, "layout": "faces"}]})
    assert caplog.messages == ["note: python, section 1: Fyr: not given, so taken as 413.7 MPa (60 ksi)"]
    with pytest.warns(InputWarning, match="Fyr: has no effect without bars"):
        sidesway.sections({"units": "si", "sections": [shape | {"Fyr": 500}]})


@pytest.mark.parametrize(
    ("header", "row", "message"),
    [
        ("id,D [mm],t [mm],Fy [MPa],fc [MPa]", "{0},30{0},8,355,40", "has no column type"),
        ("id,type,D,t [mm],Fy [MPa],fc [MPa]", "{0},ccft,30{0},8,355,40", "(200 times: rows 2, 3, 4, 5 and 196 more)"),
    ],
)
def test_a_fault_that_repeats_stands_once(write, header, row, message):
    with pytest.raises(sidesway.InputError) as caught:
        sidesway.sections(table=write("t.csv", "\n".join([header, *map(row.format, range(200))])))
    (problem,) = caught.value.problems
    assert message in problem


def test_list_run_and_trace_warn_alike(tmp_path):
    suite, said = {"units": "si", "sections": [TUBE | {"Fy": "355 ksi", "t": 60}], "frames": [PINNED]}, []
    for call in (
        lambda: sidesway.listing("sections", suite=suite),
        lambda: sidesway.sections(suite),
        lambda: sidesway.run(suite, out=tmp_path, jobs=1),
        lambda: sidesway.trace("a", "f", suite=suite, solver="adaptive"),
    ):
        with pytest.warns(InputWarning) as caught:
            call()
        said.append([str(warning.message) for warning in caught])
    assert said == [["python, section 1: Fy: 2448 MPa (355 ksi) is unusual; check its unit"]] * 4


def test_a_length_is_judged_in_its_own_units_and_only_beside_the_sections_that_run(tmp_path):
    with pytest.raises(sidesway.InputError, match=r'4 mm .* if metres were meant, write "4 m"'):
        sidesway.run({"units": "si", "sections": [TUBE], "frames": [PINNED | {"length": 4}]}, out=tmp_path)
    suite = {
        "units": "si",
        "sections": [TUBE, TUBE | {"id": "small", "D": 100, "t": 4}],
        "frames": [PINNED | {"length": 500}],
    }
    with warnings.catch_warnings(action="error", category=InputWarning):
        assert sidesway.run(suite, case="small:f", out=tmp_path, jobs=1).counts["ok"] == 1


@pytest.mark.parametrize(
    ("text", "encoding", "warning"),
    [
        ('based_on = "aisc2016-da"\nphi_c = 0.5', "utf-8", "phi_c: has no effect on the error at nominal strength"),
        ('based_on = "en1994-2004"\nphi_b = 0.8', "utf-8", "phi_b: has no effect, since this code has no φ"),
        (
            'based_on = "en1994-2004"\nstrength = "available"',
            "utf-8",
            'takes AISC\'s phi_c = 0.75 and phi_b = 0.9.*based_on = "en1994-2004-available"',
        ),
        ('based_on = "aci318-11"\nstrength = "available"\nphi_c = 0.65', "utf-8", "takes AISC's phi_b = 0.9, since"),
        ('based_on = "aci318-11"\nK = 2.0', "utf-8", "K: has no effect with the diagram"),
        ("notional_additive = 1.5", "utf-8", "without a notional_load"),
        ('name = "Правило"', "cp1251", "read as Windows-1252"),
    ],
)
def test_method_files_warn(write, text, encoding, warning):
    with pytest.warns(InputWarning, match=warning):
        resolve_methods(write("m.toml", text, encoding))


def test_method_files_as_people_save_them(write):
    assert resolve_methods(write("m.toml", 'name\xa0= "Rule\xa0A"'))[0].name == "Rule A"
    with pytest.raises(sidesway.InputError, match="move it above"):
        resolve_methods(write("m.toml", "[stiffness]\nC3 = 0.6\ntau_b = 1"))


@pytest.mark.parametrize("equation", [aisc.tau_b, aisc.tau_lrfd])
def test_a_stiffness_reduction_is_never_negative(equation):
    with pytest.raises(sidesway.InputError, match="holds for"):
        equation(1.2)


def test_files_beyond_the_limits_are_refused(write, tmp_path):
    with (tmp_path / "huge.csv").open("wb") as file:
        file.truncate(200 * 10**6)
    with zipfile.ZipFile(tmp_path / "packed.xlsx", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/worksheets/sheet1.xml", "<row></row>" * 200_000)
    for path in (tmp_path / "huge.csv", tmp_path / "packed.xlsx", write("long.csv", "id,type,D\n" * 100_002)):
        for call in (lambda path: sidesway.sections(table=path), lambda path: sidesway.validate(path, out=tmp_path)):
            with pytest.raises(sidesway.InputError, match="the limit of"):
                call(path)


def test_a_data_frame_and_a_dict_are_suites(tmp_path):
    table = pd.DataFrame(
        {"id": ["a"], "type": "ccft", "D [mm]": 400, "t [mm]": 10.0, "Fy": "S355", "fc": "C40/50", "Fu": np.nan}
    )
    by_table = sidesway.run(table, frame="braced-0.90-b1", out=tmp_path / "a", jobs=1)
    frame = {"id": "f", "type": "braced", "slenderness": np.float64(0.9), "beta": (1,)}
    by_dict = sidesway.run({"units": "si", "sections": [TUBE], "frames": [frame]}, out=tmp_path / "b", jobs=1)
    assert by_table.export("curves").M1.tolist() == by_dict.export("curves").M1.tolist()


def test_an_si_suite_is_shown_in_si_and_exported_as_released(write, cli, tmp_path):
    tube = ", ".join(f"{key} = {value!r}" for key, value in TUBE.items())
    suite = write("s.toml", f'units = "si"\nsections = [{{{tube}}}]')
    listed = cli("list", "sections", "--suite", suite).stdout
    assert " 400 " in listed and "In mm, MPa" in listed
    results = sidesway.run(suite, frame="braced-0.90-b1", out=tmp_path / "r", jobs=1)
    assert results.export("cases").Fy[0] == pytest.approx(51.49, abs=0.01)
    case = sidesway.load(tmp_path / "r").case("a", "braced-0.90-b1")
    assert "kN" in case.plot().get_ylabel() and "mm" in case.plot("section").get_ylabel()
    assert results.plot().figure.get_figwidth() == results.bins().plot().figure.get_figwidth() == 3.5
    pyplot.close("all")
