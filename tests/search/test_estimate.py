"""The quick estimates that choose what a search analyses."""

import itertools
import math

import numpy as np
import pytest

from sidesway.cases.spaces.space import read_space
from sidesway.design.engine.catalogue import METHODS
from sidesway.design.mechanics.columns import Columns
from sidesway.inelastic.curve import interaction_curve
from sidesway.models.frames import Case, Frame
from sidesway.models.sections.steel import Steel
from sidesway.workflows.search.drawing import Refused
from sidesway.workflows.search.estimate import estimated_curves
from sidesway.workflows.search.measures import UnsafeError
from sidesway.workflows.search.sample import even_points, usable_regions
from sidesway.workflows.search.sketches import Sketches

pytestmark = pytest.mark.filterwarnings("ignore::sidesway.models.errors.InputWarning")
SHAPE = Steel(d=12, bf=12, tf=0.7, tw=0.4, Fy=50)


def regions(space, method):
    return usable_regions(read_space(space), METHODS[method], None)


def drawn_or_none(region, point, stretch):
    try:
        return region.draw(point, "x", stretch)
    except Refused:
        return None


@pytest.mark.parametrize(
    ("frame", "K"),
    [
        ({"type": "braced"}, 1),
        ({"type": "sway", "G_bottom": 0}, 2),
        # A fixed-ended column with as much leaning load as its own: tan(u/2) = u, so u = 2.331.
        ({"type": "sway", "G_top": 0, "G_bottom": 0, "gamma": 1}, math.pi / 2.331),
    ],
)
def test_a_slender_column_buckles_at_eulers_load_and_a_beam_reaches_its_plastic_moment(frame, K):
    curves = estimated_curves(Columns([Case(SHAPE, Frame(length=1500 / K, **frame))]))
    assert 0.94 < curves.Pn.item() / (math.pi**2 * 29000 * SHAPE.Is / 1500**2) < 1
    assert curves.M0.item() == pytest.approx(50 * (12 * 0.7 * 11.3 + 0.4 * 10.6**2 / 4), rel=0.02)


def test_estimated_curves_are_near_those_of_opensees():
    for region in regions("aisc-practical", "aisc2022-da"):
        drawn = (drawn_or_none(region, point, False) for point in even_points(region, [7]))
        case = next(filter(None, drawn)).case
        points, curves = interaction_curve(case, "adaptive", 3), estimated_curves(Columns([case]))
        halfway = np.interp(-points[1].P, -curves.P[0], curves.M1[0])
        assert curves.Pn.item() == pytest.approx(points[0].P, rel=0.08)
        assert halfway == pytest.approx(points[1].M1, abs=0.1 * curves.M0.item())


@pytest.mark.parametrize("stretch", [False, True])
@pytest.mark.parametrize(("space", "method"), [("aisc-whole", "aisc2022-da"), ("eurocode-practical", "en1994-2004")])
def test_a_sketch_is_the_column_that_would_be_drawn(space, method, stretch):
    def summary(case):
        return case.section.dimensions, case.section.fc, round(case.L, 6), case.frame.gamma, case.frame.beta

    legal = 0
    for region in regions(space, method):
        points = np.array(list(itertools.islice(even_points(region, [3]), 12)))
        drawn = {row: one for row, point in enumerate(points) if (one := drawn_or_none(region, point, stretch))}
        for group in {one.group for one in drawn.values()}:
            wanted = {row: summary(one.case) for row, one in drawn.items() if one.group == group}
            assert {
                row: summary(c)
                for row, c in Sketches(region, group, UnsafeError(region.method)).cases(points, stretch).items()
            } == wanted
        legal += len(drawn)
    assert legal > 10
