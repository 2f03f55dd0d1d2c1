"""Random legal columns. `python benchmarks/drawn.py DIR 500` runs many more."""

import itertools
import math

import pytest
from drawn import COMBINATIONS, drawn, outcomes

from sidesway.inelastic.adaptive import PathThroughDips
from sidesway.inelastic.checks import checked
from sidesway.inelastic.curve import Curve, interaction_curve
from sidesway.inelastic.stepping import DAMPED
from sidesway.models.frames import Case, Frame
from sidesway.models.laws import MODELS
from sidesway.models.sections.encased import PEC
from sidesway.models.sections.tubes import CCFT, RectangularTube, RoundTube
from sidesway.models.sections.types import SECTION_TYPES

pytestmark = pytest.mark.filterwarnings("ignore::sidesway.models.errors.InputWarning")


def quick_draw(combination):
    """Its first number that is quick. Much creep can take a minute, and so can any in most 3-D frames."""
    _, angled, held, _ = COMBINATIONS[combination]

    def is_quick(frame):
        stocky_cantilever = frame["slenderness"] < 0.6 and math.inf in (frame.get("G_top"), frame.get("G_bottom"))
        return frame["creep"] < (1.5 if angled else 3) and (stocky_cantilever or not angled)

    numbers = itertools.count(combination, len(COMBINATIONS))
    return next(number for number in numbers if not held or is_quick(drawn(number)[1]))


def test_the_draws_hold_every_combination():
    cases = [drawn(quick_draw(combination)) for combination in range(len(COMBINATIONS))]
    found = {(section["type"], "angle" in frame, "creep" in frame, model) for section, frame, model in cases}
    assert len(found) == len(SECTION_TYPES) * 2 * 2 * len(MODELS)
    assert {frame["type"] for _, frame, _ in cases} == {"sway", "braced"}


def with_a_quick_mesh(number):
    """A 3-D section has the square of its strips in cells, and creep analyses a column many times over."""
    section, frame, model = drawn(number)
    slow = len(frame.keys() & {"angle", "creep"})
    return section, frame | [{}, {"strips": 12, "elements": 4}, {"strips": 8, "elements": 2}][slow], model


@pytest.mark.parametrize("model", MODELS)
def test_no_column_fails_is_flagged_or_raises(model, tmp_path, monkeypatch):
    monkeypatch.setattr("drawn.drawn", with_a_quick_mesh)
    combinations = [at for at, (*_, own) in enumerate(COMBINATIONS) if own == model]
    table = outcomes(map(quick_draw, combinations), tmp_path)
    assert len(table) == len(COMBINATIONS) // len(MODELS) and table.judged.all()
    assert table[table.status != "ok"].set_index("section").note.to_dict() == {}


@pytest.mark.parametrize(
    ("section", "frame"),
    [
        pytest.param(
            RoundTube(D=29.9, t=2.1056, Fy=45.1, model="refined"),
            Frame(type="braced", slenderness=0.127, beta=-0.2, angle=90),
            id="the held load is beyond the yield load",
        ),
        pytest.param(
            CCFT(D=13.6, t=0.1951, Fy=34.6, fc=16),
            Frame(type="braced", slenderness=0.1, beta=1),
            id="yielded steel unloads as the stub bends",
        ),
        pytest.param(
            RoundTube(D=21.8, t=0.3303, Fy=68.3),
            Frame(type="sway", slenderness=2.5, G_bottom=4.2),
            id="the column sways so far that it is lower",
        ),
        pytest.param(
            PEC(d=18.7, bf=16.7, tf=3.04, tw=1.88, Fy=33, fc=2.5),
            Frame(type="braced", slenderness=1.81, beta=0.79, angle=90),
            id="a thick web lies in one row of cells",
        ),
    ],
)
def test_columns_that_are_hard_to_analyse_or_to_check(section, frame):
    assert {point.note for point in interaction_curve(Case(section, frame), "adaptive")} == {""}


def test_a_column_whose_ends_both_yield_throughout_at_once(monkeypatch):
    """Newton's method makes their fibres load and unload in turn, until it is damped."""
    section = RectangularTube(H=40, B=40, t=0.638, Fy=47.8, corners="square", model="refined")
    case = Case(section, Frame(type="braced", slenderness=0.1, beta=-1, strips=8))
    curve, tried, follow = Curve(case, "adaptive"), [], PathThroughDips.follow
    monkeypatch.setattr(PathThroughDips, "follow", lambda path: (tried.append(path.stepping), follow(path))[1])
    point = checked(case, curve.push(7 / 8, curve.axial, 0.0))
    assert (point.limit, point.note, tried[-1]) == ("strain", "", DAMPED)
