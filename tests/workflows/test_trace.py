"""One case from Python, by its ids or as dicts."""

import re
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import sidesway
from sidesway.cli.output import later_peaks_text
from sidesway.inelastic.curve import Curve, interaction_curve
from sidesway.inelastic.later_peaks import _beyond
from sidesway.inelastic.points import Point
from sidesway.models.errors import InputWarning
from sidesway.models.frames import Case, Frame
from sidesway.models.units import UNIT_SYSTEMS
from sidesway.results.cross_checks import against_default_solver
from sidesway.results.later import later_peaks
from sidesway.runner.store import Store
from sidesway.studies.newmark import moment_curvature

TUBE = {"type": "ccft", "D": 12.75, "t": 0.34875, "Fy": 42, "fc": 4}
FRAME = {"type": "braced", "slenderness": 0.9, "beta": 1}


@pytest.mark.parametrize(("section", "frame"), [(TUBE, FRAME), ("CCFT-C-4", FRAME), (TUBE, "braced-0.90-b1")])
def test_dicts_give_what_the_suites_own_entries_give(small_run, section, frame):
    case = sidesway.trace(section, frame, units="us", solver="adaptive")
    assert case.curves.M1.tolist() == small_run.case("CCFT-C-4", "braced-0.90-b1").curves.M1.tolist()


@pytest.mark.parametrize(
    ("section", "frame", "units", "message"),
    [
        (TUBE, FRAME, None, "section: D: 12.75 has no unit"),
        (TUBE | {"fc": [4, 8]}, FRAME, "us", "a trace is of one case"),
        (TUBE, FRAME | {"beta": 2}, "us", "frame: beta: should be less than or equal to 1"),
        (TUBE, {"type": "braced", "length": 4, "beta": 1}, "us", "less than half a section's depth"),
        (7, FRAME, "us", "must be an id or a dict"),
        (TUBE, FRAME, "metric", "unknown unit system"),
    ],
)
def test_bad_input(section, frame, units, message):
    with pytest.raises(sidesway.InputError, match=message):
        sidesway.trace(section, frame, units=units)


def test_a_forgotten_unit_in_a_formula_is_pointed_out():
    method = sidesway.Method(name="m", Mn_factor="where(Fy > 275, 0.8, 1)")
    with pytest.warns(InputWarning, match="Fy > 275 holds in none"):
        sidesway.trace("CCFT-C-4", FRAME, methods=method, solver="adaptive")


def test_a_plane_case_says_where_it_counts_on_bracing(cli, write):
    shape = '{ id = "{axis}", type = "pec", shape = "IPE 360", axis = ["strong", "weak"], Fy = "S275", fc = "C25/30" }'
    frames = '{ id = "L{length}", type = "braced", length = [720, 6000], beta = 1 }'
    write("s.toml", f'units = "si"\nmethods = ["en1994-2004"]\nsections = [{shape}]\nframes = [{frames}]')
    verdict = " ".join(cli("run", "s.toml").stdout.split())
    assert (
        "1 case analysed in one plane" in verdict and "may carry less without that bracing, but that was not" in verdict
    )
    results = sidesway.load("results/s")
    cases = [results.case(axis, length) for axis in ("strong", "weak") for length in ("L720", "L6000")]
    assert [case.braced_sideways for case in cases] == [False, True, False, False]
    said = " ".join(cli("trace", "strong", "L6000", "--suite", "s.toml", "--solver", "adaptive").stdout.split())
    (sideways,) = re.findall(r"buckles sideways under an axial load of ([\d,]+) kN", said)
    weak_axis = results.export("cases", units="si").query("section == 'weak' and frame == 'L6000'").Pn_inelastic.item()
    assert "`angle = [0, 90]`" in said and float(sideways.replace(",", "")) == pytest.approx(weak_axis, abs=1)
    write("s.toml", Path("s.toml").read_text("utf-8").replace("beta = 1", "beta = 1, angle = 0"))
    unbraced = sidesway.run("s.toml", case="strong:L6000", out="turned").case("strong", "L6000")
    assert unbraced.curves.P[0] < 0.5 * cases[1].curves.P[0] and not unbraced.braced_sideways


def test_an_axis_that_is_less_stiff_but_stronger_is_not_called_the_weaker(tmp_path):
    column = {"type": "src", "shape": "W12X305", "axis": "weak", "H": 24, "B": 32, "bars": "4 #9", "Fy": 75, "fc": 3}
    frame = {"type": "braced", "length": 640, "beta": 1}
    suite = {"units": "us", "sections": [column | {"id": "{axis}", "axis": ["weak", "strong"]}]}
    results = sidesway.run(suite | {"frames": [frame | {"id": "f"}]}, out=tmp_path)
    own, other = results.export("cases").Pn_inelastic
    assert results.case("weak", "f").braced_sideways and other > 1.05 * own
    traced = [
        sidesway.trace(column | {"axis": axis}, frame, units="us", solver="adaptive") for axis in ("weak", "strong")
    ]
    assert [(case.braced_sideways, len(case._remarks)) for case in traced] == [(False, 0), (True, 1)]


def test_a_failure_between_the_nine_points_says_at_what_load(paper_sections, monkeypatch):
    push = Curve.push
    monkeypatch.setattr(
        Curve,
        "push",
        lambda curve, share, *more: push(curve, share, *more) if share > 0.1 else Point("failed", note="lost"),
    )
    points = interaction_curve(Case(paper_sections["CCFT-C-4"], Frame(**FRAME)), "adaptive")
    assert [point.note for point in points] == [""] * 9 + ["at 3% of the axial strength, lost"]


def test_a_trace_that_fails_after_nine_good_points_gives_the_cause_and_a_way_on(cli, monkeypatch, unrendered):
    save, saved = Store.save, []

    def with_a_failure_in_the_first(store, outcome):
        saved.append(outcome)
        points = [*outcome.points[:9], Point("failed", note="it broke")]
        save(store, replace(outcome, points=points) if len(saved) == 1 else outcome)

    monkeypatch.setattr(Store, "save", with_a_failure_in_the_first)
    words = "trace", "CCFT-C-4", "braced-0.90-b1"
    done = cli(*words, status=1)
    assert "The cause: it broke." in done.stderr and "does not fail for this case." in " ".join(done.stdout.split())
    (advised,) = re.findall("`(--solver[^`]*)`", done.stdout)
    assert "default solver" not in cli(*words, *advised.split()).stdout


def straight_curve(Pn, strain, **changed):
    """From Pn down to a moment of 100. `changed` gives one point its own moment and strain, as in p4=(60, 0.01)."""
    rows = [(Pn * (8 - at) / 8, *changed.get(f"p{at}", (12.5 * at, strain))) for at in range(9)]
    return [Point.at_end_of("stability", [(P, M, M, 0.0, strain)], np.empty((4, 0))) for P, M, strain in rows]


@pytest.mark.parametrize(
    ("usual", "words", "blames_a_brief_instability"),
    [
        (straight_curve(900, 0.003), "10.0% weaker at point 0, with an axial strength of 900 kip", True),
        # The ray through (50, 500) meets the line from (60, 500) to (37.5, 625) at 1 + 10 / 140 of its length.
        (straight_curve(1000, 0.005, p4=(60, 0.02)), "7.1% stronger at point 4", True),
        (straight_curve(1100, 0.005), "10.0% stronger at point 0", False),
        ([Point("failed", note="it broke")] * 9, "fails for this case: it broke.", False),
    ],
)
def test_a_trace_says_where_run_would_give_another_answer(usual, words, blames_a_brief_instability):
    own, units = straight_curve(1000, 0.005), UNIT_SYSTEMS["us"]
    said = " ".join(against_default_solver(own, usual, units))
    assert words in said and ("lose its stability for a moment" in said) == blames_a_brief_instability
    assert list(against_default_solver(own, straight_curve(1015, 0.005), units)) == []


def test_a_later_peak_after_the_cover_spalls_is_told_and_drawn(cli, write, tmp_path):
    column = 'type = "rc", D = 24, fc = 12, bars = "12 #10", tie_size = "#5", tie_spacing = 1.5, Fyt = 100'
    frame = 'type = "braced", slenderness = 0.1, beta = 0'
    write("s.toml", f'units = "us"\nsections = [{{ id = "c", {column} }}]\nframes = [{{ id = "f", {frame} }}]')
    said = cli("trace", "c", "f", "--suite", "s.toml", "--solver", "adaptive", "-m", "aci318-19", "--out", "t").stdout
    assert "Later peaks that are over 2% above" in said
    path = pd.read_csv(tmp_path / "t/c_f-later.csv").query("point == 0")
    # The cover is gone by then, so the core and the bars carry the second peak of the stub alone.
    (section,) = sidesway.sections(tmp_path / "s.toml").values()
    core = next(part for part in section.geometry.parts if part.label == "inside ties")
    assert path.P.min() < path.P.iloc[0] < path.P.iloc[-1] / 1.02
    assert path.P.iloc[-1] == pytest.approx(core.material.K * 12 * core.shape.area + 60 * section.Asr, rel=0.06)


def test_a_later_peak_is_found_where_the_cover_spalls_along_the_whole_column():
    column = {"type": "rc", "D": 20, "fc": 4, "bars": "8-#9", "tie_size": "#5", "tie_spacing": 2}
    (section,) = sidesway.sections({"units": "us", "sections": [column | {"id": "c"}]}).values()
    case = Case(section, Frame(type="braced", slenderness=0.03))
    first = Curve(case, "adaptive").push(0.75, Point("stability"), 0.0)
    curvatures = np.geomspace(1e-4, 0.03, 100) / 20
    greatest = np.nanmax(moment_curvature(section.fibres(), np.array([first.P]), curvatures))
    assert 1.1 * first.M1 < _beyond(case, first).M1 == pytest.approx(greatest, rel=0.06)


def test_only_a_peak_that_is_clearly_higher_is_listed_and_marked():
    stocky, slender = (sidesway.trace("RCFT-B-4", frame, solver="adaptive") for frame in ("sway-A-0.22-g0", FRAME))
    peaks = stocky.later_peaks.set_index("point")
    assert (peaks.gain > 0.02).all() and peaks.M1[8] == pytest.approx((1 + peaks.gain[8]) * stocky.curves.M1[8])
    (stars,) = (line for line in stocky.plot().lines if "later" in line.get_label())
    assert list(stars.get_xdata()) == peaks.M1.tolist()
    assert set(slender.later_peaks.point) == {8} and not slender.unfollowed


def test_a_path_that_was_lost_is_not_said_to_have_no_later_peak():
    first = [Point("stability", 100.0, 0.0, 1.0), Point("stability", 50.0, 10.0, 12.0)]
    peaks, _, lost = later_peaks(first, [first[0], replace(first[1], note="the path was lost")])
    said = later_peaks_text(peaks, lost, UNIT_SYSTEMS["us"])
    assert "past these points: 1." in said and "is not ruled out" in said
    assert later_peaks(first, [Point("failed")])[2] == [0, 1]
