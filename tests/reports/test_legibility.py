"""What a newcomer needs of every page, figure and table: words, one sign, their own units, and nothing hidden."""

import re
import tomllib
import types

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from matplotlib.collections import PathCollection
from matplotlib.figure import Figure
from matplotlib.path import Path as Outline
from matplotlib.transforms import Bbox

import sidesway
from sidesway.design.engine.catalogue import METHODS
from sidesway.design.engine.titles import title
from sidesway.models.units import UNIT_SYSTEMS
from sidesway.reports import reading, wording

pytestmark = pytest.mark.filterwarnings("ignore::sidesway.models.errors.InputWarning")
PHONE = {"width": 390, "height": 800}
HUGE_TUBE = {"id": "huge", "type": "ccft", "D": "1200 mm", "t": "25 mm", "Fy": "355 MPa", "fc": "50 MPa"}
STOREY = {"id": "f", "type": "sway", "length": "9 m", "G_top": 1, "G_bottom": 1, "elements": 2, "strips": 10}
TESTS = pd.DataFrame(
    {"D (mm)": 165, "t (mm)": 4, "Fy (MPa)": 350, "fc (MPa)": 40, "L (mm)": [1000, 3000], "Pexp (kN)": [1610, 1220]}
)
SCHEDULE = pd.DataFrame([HUGE_TUBE | {"length [m]": 6, "NEd [kN]": 30000, "MEd [kNm]": 900}])


@pytest.fixture(scope="module")
def metric(tmp_path_factory):
    """A suite that states no units of its own, with a column that carries over 10,000 kN."""
    return sidesway.run({"sections": [HUGE_TUBE], "frames": [STOREY]}, out=tmp_path_factory.mktemp("metric"), jobs=1)


@pytest.fixture(scope="module")
def skew(tmp_path_factory):
    box = {"id": "box", "type": "rcft", "shape": "RHS 300x200x10", "Fy": "S355", "fc": "C40/50"}
    frames = [STOREY | {"length": "3 m", "angle": [0, 40, 90], "sustained": 0.6}]
    suite = {"sections": [box], "frames": frames, "methods": ["en1994-2004", "aisc2022-da-available"]}
    return sidesway.run(suite, out=tmp_path_factory.mktemp("skew"), jobs=1)


@pytest.fixture
def figures(monkeypatch):
    """Every figure that is saved, by the name of its file. None is rendered."""
    saved = {}

    def lay_out(figure, path, **_):
        if path.stem not in saved:
            figure.draw_without_rendering()
        saved[path.stem] = figure

    monkeypatch.setattr(Figure, "savefig", lay_out)
    # With a second thread about, no figure is handed to another process.
    monkeypatch.setattr("sidesway.reports.meanwhile.threading", types.SimpleNamespace(active_count=lambda: 2))
    return saved


def covered_by_legends(figure):
    """The labels of the lines and the points that pass beneath a legend, and of any legend that is cut off."""
    if figure.get_layout_engine():
        figure.draw_without_rendering()
    faults = []
    for legend in [*figure.legends, *filter(None, (ax.get_legend() for ax in figure.axes))]:
        box = legend.get_window_extent().padded(-2)
        if not all(figure.bbox.contains(*corner) for corner in box.corners()):
            faults.append("a legend is cut off")
        for ax in figure.axes:
            if (over := Bbox.intersection(box, ax.bbox)) is None:
                continue
            for line in (line for line in ax.lines if len(line.get_xdata())):
                points = line.get_transform().transform(line.get_xydata())
                crosses = line.get_linestyle() != "None" and Outline(points).intersects_bbox(over, filled=False)
                faults += [line.get_label()] * bool(crosses or over.count_contains(points))
            dots = (one for one in ax.collections if isinstance(one, PathCollection))
            faults += ["dots" for one in dots if over.count_contains(ax.transData.transform(one.get_offsets()))]
    return faults


def test_the_check_for_legends_notices_one_over_a_curve():
    ax = Figure().subplots()
    ax.plot([0, 1], [0, 1], label="diagonal")
    ax.legend(loc="center")
    assert covered_by_legends(ax.figure) == ["diagonal"]


def test_no_legend_of_a_report_covers_a_curve(skew, figures, tmp_path):
    sidesway.report(skew)
    sidesway.validate(TESTS, out=tmp_path, methods="aisc2022-da", jobs=1)
    assert {"load-contours", "axial-strength-en1994-2004", "ratios-CCFT", "ratios-CCFT-narrow"} < set(figures)
    assert {name: faults for name, figure in figures.items() if (faults := covered_by_legends(figure))} == {}
    loads = skew.export("contours", units="si").groupby("level").P.first()
    assert [text.get_text() for text in figures["load-contours"].axes[0].texts] == [f"P = {P:,.0f} kN" for P in loads]


@pytest.mark.parametrize("what", ["interaction", "gap", "deflection", "error", "materials", "shape"])
def test_nor_does_one_on_a_users_own_axes(small_run, what):
    """In this slender frame, Curve 3 would tower over the rest."""
    case = small_run.case("SRCw-BB-4", "sway-C-0.90-g3", ["aisc2022-da-available", "en1994-2004", "uniform"])
    assert covered_by_legends(case.plot(Figure().subplots(), what).figure) == []
    assert covered_by_legends(case.plot(what).figure) == []


def test_sketches_show_the_angle_and_the_held_load(skew, page, unrendered):
    case = skew.case("box", "f-angle40")
    section, frame = (case.plot(Figure().subplots(), what) for what in ("section", "frame"))
    arrow, words = section.texts
    assert np.degrees(np.arctan2(*arrow.xyann)) == pytest.approx(40) and words.get_text() == "loaded at 40°"
    assert "60% of P is held" in frame.texts[-1].get_text()
    page.set_viewport_size(PHONE)
    page.goto(f"{sidesway.report(skew).as_uri()}#section=box&frame=f-angle40")
    page.wait_for_selector("#case[data-shown]")
    assert page.evaluate("document.documentElement.scrollWidth") <= PHONE["width"]
    drawn = " ".join(page.locator(".drawing").all_text_contents())
    assert "loaded at 40°" in drawn and "60% of P is held" in drawn
    assert page.inner_text("#case h2").startswith(wording.case_in_brief(case._data.case, UNIT_SYSTEMS["si"]))


def test_the_gap_is_marked_where_the_method_is_most_unsafe(small_run):
    case = small_run.case("CCFT-C-4", "braced-1.90-b1", "aisc2010-da")
    ax, unsafe = case.plot(Figure().subplots(), "gap"), -case.errors.eps_min.item()
    true, permitted = ax.lines[-1].get_xydata()
    assert unsafe > 0.15 and ax.texts[0].get_text() == f"{unsafe:.1%}\nunsafe"
    np.testing.assert_allclose(permitted / true, 1 + unsafe)
    for (M, P), curve in zip((true, permitted), ax.lines, strict=False):
        assert np.interp(P, curve.get_ydata()[::-1], curve.get_xdata()[::-1]) == pytest.approx(M, rel=0.005)


def test_trace_prints_the_sign_that_it_draws(cli, figures):
    printed = cli("trace", "CCFT-C-4", "braced-1.90-b1", "-m", "aisc2010-da", "--solver", "adaptive").stdout
    row = printed.partition("Unsafe by (%)")[2].splitlines()[3].split()
    drawn = figures["CCFT-C-4_braced-1.90-b1"].axes[-1].lines[0].get_ydata()
    assert max(map(float, row[3:6])) == pytest.approx(max(drawn), abs=0.006) and max(drawn) > 15


def test_the_figures_of_one_load_alone_are_positive_where_unsafe(report, small_run):
    section = small_run.export("cases").query("family == 'SRCw'").iloc[0]
    drawn = pd.read_csv(report.parent / "figures/flexural-strength.csv").query("family == 'SRCw'").unsafe.item()
    assert drawn == pytest.approx(100 * (section.Mn / section.M_inelastic - 1)) and drawn > 0


def test_metric_sections_are_shown_in_metric_units(metric):
    case = metric.case("huge", "f")
    pushes = case.plot(Figure().subplots(), "deflection")
    deflection = case.traces.query("source == 'inelastic' and point == 1").deflection
    assert metric.units == "si" and pushes.get_xlabel() == "Deflection (mm)"
    np.testing.assert_allclose(pushes.lines[0].get_xdata(), 25.4 * deflection, rtol=1e-6)
    assert re.fullmatch(r"\d\d,\d\d\d kN", pushes.lines[0].get_label())
    assert case.plot(Figure().subplots(), "shape").get_xlabel() == "Lateral position (mm)"
    assert metric.export("cases").L.item() == pytest.approx(9000 / 25.4), "what is exported keeps its default"


@pytest.mark.parametrize(
    ("suite", "table", "units"),
    [
        ("paper", pd.DataFrame([HUGE_TUBE]), "si"),
        ("eurocode", pd.DataFrame([{"id": "a", "type": "chs", "shape": "HSS10.000X0.500", "Fy": "50 ksi"}]), "us"),
        ({"units": "us", "sections": [HUGE_TUBE]}, None, "us"),
    ],
)
def test_units_that_a_user_states_come_before_those_of_the_sections(suite, table, units):
    assert sidesway.listing("sections", suite=suite, sections=table, units=None).attrs["units"] == units


def test_tests_come_back_in_metric_units_too(tmp_path, unrendered):
    found = sidesway.validate(TESTS, out=tmp_path, methods="aisc2022-da", jobs=1).specimens
    np.testing.assert_allclose(found[["P_test_kN", "fc_MPa"]], [[1610, 40], [1220, 40]])
    np.testing.assert_allclose(found.P_test_kN / found.P_inelastic_kN, found.ratio)


@given(st.floats(-1e12, 1e12))
def test_a_number_never_has_an_exponent(value):
    assert "e" not in (text := wording.number(value)) and float(text) == pytest.approx(value, rel=5e-4, abs=1e-9)


def test_every_built_in_method_has_words_of_its_own():
    titles = {name: title(method) for name, method in METHODS.items()}
    assert len(set(titles.values())) == len(titles) and titles["aisc2022-da"] == "AISC 360-22 direct analysis"
    assert title(METHODS["uniform"].replace(notional_load=0.01)).startswith("A variant of")
    assert title(sidesway.Method(name="mine", based_on="aisc2022-da")) == "Your own method"


def test_the_terminal_names_things_in_words_and_says_what_unsafe_means(cli):
    printed = " ".join(cli("run", "--case", "CCFT-C-4:braced-1.90-b1", "-m", "aisc2010-da").stdout.split())
    assert "Filled round tubes: AISC 360-10 direct analysis (CCFT, aisc2010-da)" in printed
    case = "Filled round tube of 12.75 in, 626.5 in long, braced in single curvature (CCFT-C-4:braced-1.90-b1)"
    assert f"16.8% unsafe at intermediate load: {case}" in printed
    assert all(words in printed for words in (reading.UNSAFE, reading.NOMINAL, reading.NOT_ADVICE))


def test_the_support_from_tests_is_that_of_the_sections_at_hand():
    evidence = tomllib.loads(reading.EVIDENCE.read_text("utf-8"))["benchmark"]["src"]
    encased, bare = sidesway.sections("quick")["SRCs-BB-4"], next(iter(sidesway.sections("steel").values()))
    said = " ".join(reading.support([encased, bare]))
    assert f"In {evidence['count']} laboratory tests of encased shapes" in said and f"{evidence['mean']:.2f}" in said
    assert "include no tests of bare I shapes" in said and "round tubes" not in said


@pytest.mark.parametrize(
    ("kind", "basis"), [("report", "nominal strength"), ("tests", "nominal strength"), ("sheet", "design strength")]
)
def test_every_page_says_how_to_read_it_and_fits_a_phone(kind, basis, page, request, tmp_path):
    path = {
        "report": lambda: request.getfixturevalue("report"),
        "tests": lambda: sidesway.validate(TESTS, out=tmp_path, methods="aisc2022-da", jobs=1).folder / "report.html",
        "sheet": lambda: sidesway.check(SCHEDULE, out=tmp_path, code_only=True).sheets["huge"],
    }[kind]()
    page.set_viewport_size(PHONE)
    page.goto(path.as_uri())
    said = page.inner_text("#how-to-read")
    assert all(
        words in said for words in (basis, "fibre model", "tests", "What the model assumes", "not design advice")
    )
    assert page.locator("#how-to-read svg text").count() > 4
    assert page.evaluate("document.documentElement.scrollWidth") <= PHONE["width"]
    if kind == "report":
        right_edges = page.evaluate(
            "[...document.querySelectorAll('.bins td')].map(td => td.getBoundingClientRect().right)"
        )
        assert len(right_edges) > 20 and max(right_edges) <= PHONE["width"]
        assert "AISC 360-10 direct analysis (aisc2010-da)" in page.inner_text("#headline")
    if kind == "tests":
        assert page.evaluate("document.querySelector('img').currentSrc").endswith("-narrow.png")
