"""One case from Python, by its ids or as dicts."""

import pytest

import sidesway
from sidesway.models.errors import InputWarning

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
    frame = {"type": "braced", "length": 6000, "beta": 1, "angle": 0}
    unbraced = sidesway.trace("strong", frame, suite="s.toml", units="si", solver="adaptive")
    assert unbraced.curves.P[0] < 0.5 * cases[1].curves.P[0] and not unbraced.braced_sideways
