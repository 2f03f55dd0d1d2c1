import io
import os
import sys

import openpyxl
import pandas as pd
import pytest

import sidesway

CASE = "CCFT-C-4:braced-0.90-b1"


def read_csv(done):
    return pd.read_csv(io.StringIO(done.stdout))


def test_run_prints_its_tables_and_keeps_opensees_off_the_terminal(command, tmp_path):
    done = command("run", "quick", "--section", "SRCw*", "--frame", "sway-A-0.22-*")
    for expected in ("SRCw, aisc2010-da", "SRCw, aisc2016-da", "4 judged, 0 failed", "results.sqlite"):
        assert expected in done.stdout
    assert "analyze" in (tmp_path / "results/quick/opensees.log").read_text()
    assert "analyze" not in done.stdout + done.stderr and "Terminating" not in done.stdout + done.stderr
    provenance = sidesway.load(tmp_path / "results/quick").provenance
    assert (provenance["format"], provenance["solver"], provenance["sidesway"]) == (3, "adaptive", sidesway.__version__)
    assert provenance["opensees"].startswith("3.")


def test_trace_needs_no_earlier_run(command, tmp_path):
    done = command("trace", *CASE.split(":"), "--out", "here", "--units", "si")
    assert done.stdout.count("inelastic ") == 9 and "kN·m" in done.stdout
    assert {path.suffix for path in (tmp_path / "here").iterdir()} == {".png", ".pdf", ".csv"}


@pytest.mark.parametrize(
    ("arguments", "nearest"),
    [
        (["run", "papre"], "paper"),
        (["run", "--section", "CCFT-A-5"], "CCFT-A-4"),
        (["run", "--case", CASE, "--method", "aisc2016"], "aisc2016-da"),
        (["trace", "CCFT-A-4", "sway-A-0.2-g1"], "sway-A-0.22-g1"),
        (["study", "tika-mirza"], "tikka-mirza"),
        (["list", "section"], "sections"),
    ],
)
def test_an_unknown_name_gets_the_nearest_valid_ones(cli, arguments, nearest):
    done = cli(*arguments, status=2)
    assert nearest in done.stderr.partition("nearest:")[2] and done.stdout == ""


def test_a_failed_analysis_is_marked_counted_and_kept_out_of_the_errors(cli, tmp_path):
    cli("run", "--case", CASE, "--solver", "reference", "--out", "r")
    both = ("run", "--case", CASE, "--case", "CCFT-C-4:braced-1.90-b1", "--solver", "reference", "--out", "r")
    assert "1 judged, 1 failed" in cli(*both, "--timeout", "0.01", status=1).stdout
    curves = read_csv(cli("export", "r", "curves", status=1)).query("source == 'inelastic'")
    failed = curves[curves.frame == "braced-1.90-b1"]
    assert (failed.limit == "failed").all() and failed.P.isna().all() and "no answer" in failed.note.iloc[0]
    errors = sidesway.load(tmp_path / "r").export("errors")
    assert errors.eps_max.isna().tolist() == (errors.frame == "braced-1.90-b1").tolist()


def test_exported_columns_and_units(cli, small_run):
    us, si = (read_csv(cli("export", small_run.folder, "curves", "--units", units)) for units in ("us", "si"))
    assert list(us)[:8] == ["section", "frame", "source", "point", "P", "M1", "M2", "limit"]
    assert si.P.tolist() == pytest.approx(4.4482216 * us.P) and si.M1.tolist() == pytest.approx(0.11298483 * us.M1)
    assert set(us.limit[us.source == "inelastic"]) == {"stability", "strain"}
    assert us.limit[us.source != "inelastic"].isna().all()
    ranges = ["eps_axial", "eps_intermediate", "eps_moment", "eps_max"]
    assert list(small_run.export("errors"))[:9] == ["section", "frame", "method", "rho_s", "lambda_oe", *ranges]


@pytest.mark.parametrize(("name", "read"), [("t.parquet", pd.read_parquet), ("t.xlsx", pd.read_excel)])
def test_export_to_a_file(cli, small_run, tmp_path, name, read):
    cli("export", small_run.folder, "errors", "--to", name)
    assert read(tmp_path / name).eps_max.tolist() == pytest.approx(small_run.export("errors").eps_max)


def test_stored_results_open_where_opensees_cannot_load(command, small_run, tmp_path):
    (tmp_path / "broken/openseespy").mkdir(parents=True)
    (tmp_path / "broken/openseespy/__init__.py").write_text("raise OSError('wrong ELF class')")
    env = {**os.environ, "PYTHONPATH": str(tmp_path / "broken")}
    (message,) = command("run", "quick", status=2, env=env).stderr.splitlines()
    assert "OpenSeesPy cannot load" in message and "wrong ELF class" in message and "reinstall" in message
    table = read_csv(
        command("compare", small_run.folder, "--method", "aci318-11", "aisc2016-el", "--format", "csv", env=env)
    )
    assert set(table.method) == {"aci318-11", "aisc2016-el"}


def test_list_shows_the_plates_that_a_name_stands_for(cli, write):
    shape, ring = (
        '{ id = "a", type = "steel", shape = "HEB 300", Fy = 355 }',
        '{ id = "b", type = "rc", D = 400, fc = 30, bars = "8T20" }',
    )
    header, _, first, second, _ = cli(
        "list", "sections", "--suite", write("s.toml", f'units = "si"\nsections = [{shape}, {ring}]')
    ).stdout.splitlines()
    assert header.split()[-5:] == ["d", "bf", "tf", "tw", "D"]
    assert first.split()[-4:] == ["300", "300", "19", "11"] and second.split()[-1] == "400"


@pytest.mark.skipif(sys.platform == "win32", reason="the id holds characters that the Windows shell rewrites")
def test_ids_stay_text_in_every_output(cli, write, tmp_path):
    section, method = "=1+1/../../[b]$x_$", r"\input{x}|*a* & 5%"
    tube = f"{{id = '{section}', type = 'ccft', D = 12, t = 0.5, Fy = 50, fc = 5}}"
    write("s.toml", f"units = 'us'\nmethods = ['m.toml']\nsections = [{tube}]")
    write("m.toml", f"name = '{method}'")
    assert section in cli("run", "s.toml", "--frame", "braced-0.90-b1", "--out", "a/b/r", "--report").stdout
    assert all(path.is_relative_to(tmp_path / "a/b/r") for path in (tmp_path / "a").rglob("*.*"))
    assert read_csv(cli("export", "a/b/r", "cases")).section[0] == f"'{section}"
    cli("export", "a/b/r", "cases", "--to", "cases.xlsx")
    cell = openpyxl.load_workbook(tmp_path / "cases.xlsx").active["A2"]
    assert (cell.value, cell.data_type) == (section, "s")
    bins = sidesway.load(tmp_path / "a/b/r").bins()
    assert r"\textbackslash{}input\{x\}\textbar{}{*}a{*} \& 5\%" in bins.format("latex")
    assert r"\\input{x}\|\*a\* \& 5%" in bins.format("markdown")
