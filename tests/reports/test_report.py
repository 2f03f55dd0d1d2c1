"""The figures, and the explorer page in a real browser."""

import shlex
import shutil
import sqlite3
from contextlib import closing

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure

import sidesway

HOSTILE = "<img src=x onerror=alert(1)>&\"'</script>"


@pytest.fixture(scope="module")
def partial_report(tmp_path_factory):
    """Of three cases: one sound, one failed and one that the run never reached."""
    folder = tmp_path_factory.mktemp("partial")
    (folder / "s.toml").write_text(
        f'units = "us"\n[[sections]]\nid = """{HOSTILE}"""\ntype = "ccft"\nD = 12\nt = 0.5\nFy = 50\nfc = 5'
    )
    sidesway.run(folder / "s.toml", frame="braced-[01].[39]?-b1", out=folder, jobs=1)
    with closing(sqlite3.connect(folder / "results.sqlite")) as db, db:
        _, failed, pending = (key for (key,) in db.execute("SELECT key FROM results ORDER BY rowid"))
        lost = """"limit" = 'failed', P = NULL, M1 = NULL, M2 = NULL, note = 'lost', trace = x'', shape = x''"""
        db.execute(f"UPDATE points SET {lost} WHERE key = ? AND point = 3", (failed,))
        db.execute("DELETE FROM points WHERE key = ?", (pending,))
        db.execute("DELETE FROM results WHERE key = ?", (pending,))
    return sidesway.report(folder)


def downloaded(page, place):
    with page.expect_download() as download:
        page.locator(f"{place} .download").first.click()
    return pd.read_csv(download.value.path())


def test_every_figure_comes_as_png_pdf_and_csv(report):
    stems = {path.stem for path in (report.parent / "figures").glob("*.png")}
    expected = {
        "flexural-strength",
        "axial-strength-aisc2010-da",
        "axial-strength-aisc2016-da",
        "bins-CCFT",
        "bins-SRCw",
    }
    assert expected < stems and any(stem.endswith("-model") for stem in stems)
    for stem in stems:
        assert (report.parent / f"figures/{stem}.pdf").read_bytes().startswith(b"%PDF")
        assert len(pd.read_csv(report.parent / f"figures/{stem}.csv"))


def test_from_a_bin_to_a_case_to_its_trace(page, report, small_run, command):
    errors = small_run.export("errors", "aisc2010-da").query("family == 'RCFT' and lambda_oe >= 3")
    worst = errors.loc[errors.eps_min.idxmin()]
    page.goto(report.as_uri())
    assert f"{-100 * small_run.export('errors').eps_min.min():.1f}% unsafe at worst" in page.inner_text("#headline")

    page.select_option("[name=method]", "aisc2010-da")
    page.wait_for_function("document.querySelectorAll('.bins').length == 4")
    page.select_option("[name=family]", "RCFT")
    page.wait_for_function("document.querySelectorAll('.bins').length == 1")
    cell = page.locator(".bins button").last
    assert cell.inner_text().split()[1] == f"{-100 * errors.eps_intermediate.min():.1f}"
    cell.press("Enter")
    assert downloaded(page, "#cases").frame.tolist() == errors.sort_values("eps_min").frame.tolist()
    page.locator("#cases a").first.press("Enter")
    page.wait_for_selector(f"#case[data-shown='{worst.section}:{worst.frame}']")

    def exported(table, units="us"):
        rows = small_run.export(table, "aisc2010-da", units=units)
        return rows[(rows.section == worst.section) & (rows.frame == worst.frame)]

    shown = page.locator("#curves-table tbody tr").all_inner_texts()
    numbers = [[float(cell) for cell in row.split("\t")[2:5]] for row in shown]
    np.testing.assert_allclose(numbers, exported("curves")[["P", "M1", "M2"]], rtol=1e-4)
    traces = exported("traces")
    np.testing.assert_allclose(downloaded(page, "#traces-table").iloc[:, 2:], traces.iloc[:, 5:], rtol=1e-4, atol=1e-9)
    drawn = page.evaluate("document.getElementById('interaction').data[2].x.filter(x => x !== null)")
    np.testing.assert_allclose(drawn, traces.M2, rtol=1e-4, atol=1e-9)
    assert page.evaluate("Math.max(...document.getElementById('error').data[0].y)") == pytest.approx(
        -100 * worst.eps_min, abs=0.01
    )
    assert f" {-100 * worst.eps_intermediate:.2f}" in command(*shlex.split(page.inner_text("#command"))[1:]).stdout

    page.select_option("[name=units]", "si")
    page.wait_for_selector("#curves-table >> text=P (kN)")
    page.reload()
    page.wait_for_selector("#case[data-shown]")
    np.testing.assert_allclose(downloaded(page, "#curves-table")["M1 (kN·m)"], exported("curves", "si").M1, rtol=1e-5)
    in_mm = downloaded(page, "#traces-table")["deflection (mm)"]
    np.testing.assert_allclose(in_mm, 25.4 * traces.deflection, rtol=1e-4, atol=1e-9)


def test_a_partial_run_says_so(partial_report):
    text = " ".join(partial_report.read_text("utf-8").split())
    assert "<b>Partial run.</b> 1 of 3 cases are not analysed yet" in text and "1 of 3 cases failed" in text


def test_a_failed_case_opens_and_its_id_stays_text(page, partial_report):
    page.goto(partial_report.as_uri())
    assert "1 judged, 1 failed, 1 not analysed yet" in page.inner_text("#bins")
    page.click("#problems a")
    page.wait_for_selector("#case[data-shown]")
    assert HOSTILE in page.inner_text("#case h2") and "failed: lost" in page.inner_text("#case .alert")
    assert page.locator("img[src=x]").count() == 0


@pytest.mark.parametrize(
    "what", ["interaction", "gap", "deflection", "gravity", "error", "materials", "shape", "moment"]
)
def test_a_case_plots_itself_on_labelled_axes(small_run, what):
    ax = Figure().subplots()
    assert small_run.case("SRCs-BB-4", "braced-0.90-b1").plot(ax, what, units="si") is ax
    assert ax.lines and "(" in ax.get_xlabel() and "(" in ax.get_ylabel()


def test_a_figure_says_when_its_case_is_outside_a_method(small_run):
    ax = small_run.case("CCFT-C-4", "braced-0.90-b1", "tikka-mirza").plot(Figure().subplots())
    assert "Outside the scope" in ax.get_title()


def test_results_and_bins_plot_themselves_and_show_as_tables(small_run):
    bins, (left, right) = small_run.bins(), Figure().subplots(1, 2)
    cells = bins.table.query("family == 'RCFT' and method == 'aisc2016-da'")
    assert f"{cells.intermediate.max():.1f}" in [
        text.get_text() for text in bins.plot(left, "RCFT", "aisc2016-da").texts
    ]
    assert sum(len(line.get_xdata()) for line in small_run.plot(right).lines[:4]) == 32
    for result in (small_run, bins, small_run.case("CCFT-C-4", "braced-0.90-b0")):
        assert "<table" in result._repr_html_() and "aisc2016-da" in result._repr_html_()


def test_the_page_gives_margins_and_draws_the_factored_curve(page, small_run, tmp_path):
    results = sidesway.load(shutil.copytree(small_run.folder, tmp_path / "r", ignore=shutil.ignore_patterns("report")))
    method, (section, frame) = "aisc2022-da-available", ("RCFT-C-4", "braced-0.90-b1")
    errors, case = results.export("errors", method).query("outside_scope == ''"), results.case(section, frame, method)
    page.goto(f"{sidesway.report(results, methods=method).as_uri()}#section={section}&frame={frame}")
    page.wait_for_selector("#case[data-shown]")
    assert f"at least {errors.margin_least.min():.2f} times" in page.inner_text("#headline")
    assert f"{errors.margin_mean.mean():.2f}" in page.inner_text("#design")
    assert downloaded(page, "#errors-table")["mean margin"].item() == pytest.approx(
        case.errors.margin_mean.item(), 1e-5
    )
    for place in ("#headline", "#bins", "#comparison", "#errors-table"):
        assert "times the same resistance factors" in page.inner_text(place)
    line = page.evaluate("document.getElementById('interaction').data.find(one => one.name.includes('factored'))")
    inelastic = case.curves.query("source == 'inelastic'")
    assert (line["y"][0], line["x"][-1]) == pytest.approx(
        (0.75 * inelastic.P.iloc[0], 0.9 * inelastic.M1.iloc[-1]), 1e-3
    )
