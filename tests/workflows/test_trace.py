"""One case from Python, by its ids or as dicts."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import sidesway
from sidesway.cli.output import later_peaks_text
from sidesway.inelastic.curve import Curve
from sidesway.inelastic.later_peaks import _beyond
from sidesway.inelastic.points import Point
from sidesway.models.errors import InputWarning
from sidesway.models.frames import Case, Frame
from sidesway.models.units import UNIT_SYSTEMS
from sidesway.results.later import later_peaks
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
    assert "1 case analysed in one plane" in " ".join(cli("run", "s.toml").stdout.split())
    results = sidesway.load("results/s")
    cases = [results.case(axis, length) for axis in ("strong", "weak") for length in ("L720", "L6000")]
    assert [case.braced_sideways for case in cases] == [False, True, False, False]
    assert "`angle = [0, 90]`" in " ".join(
        cli("trace", "strong", "L6000", "--suite", "s.toml", "--solver", "adaptive").stdout.split()
    )
    write("s.toml", Path("s.toml").read_text("utf-8").replace("beta = 1", "beta = 1, angle = 0"))
    unbraced = sidesway.run("s.toml", case="strong:L6000", out="turned").case("strong", "L6000")
    assert unbraced.curves.P[0] < 0.5 * cases[1].curves.P[0] and not unbraced.braced_sideways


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
