"""Hot-finished tubes, against the section tables of EN 10210-2, and the corners of EN 10219-2."""

import numpy as np
import pytest

import sidesway
from sidesway.cases.suite import read_suite
from sidesway.design.mechanics.plastic import plastic_points
from sidesway.inelastic.curve import eccentric_column
from sidesway.models.frames import Case, Frame
from sidesway.models.units import MM

CM = 10 * MM


def tube(shape, model="benchmark", **fields):
    entry = {"id": "T", "type": "chs" if shape.startswith("CHS") else "rhs", "shape": shape, "Fy": "S355J2H"} | fields
    return read_suite({"sections": [entry], "model": model}).sections["T"]


@pytest.mark.parametrize(
    ("shape", "axis", "A", "I", "Wpl"),
    [
        ("SHS 200x200x10", "strong", 74.9, 4471, 531),
        ("RHS 300x200x10", "strong", 94.9, 11819, 956),
        ("RHS 300x200x10", "weak", 94.9, 6278, 721),
    ],
)
def test_the_section_tables(shape, axis, A, I, Wpl):
    section = tube(shape, axis=axis, corners="hot-finished")
    found = section.As / CM**2, section.Is / CM**4, plastic_points(section).B[0] / section.Fy / CM**3
    assert found == pytest.approx((A, I, Wpl), rel=0.001)
    assert section == tube(shape, axis=axis, finish="Hot-finished") != tube(shape, axis=axis)


@pytest.mark.filterwarnings("ignore:.*noncompact")
@pytest.mark.parametrize(("t", "A", "I"), [(5, 38.4, 2410), (10, 72.6, 4251), (12.5, 87.0, 4859)])
def test_the_section_tables_of_cold_formed_tubes(t, A, I, caplog):
    section = tube(shape := f"SHS 200x200x{t}", corners="en10219")
    assert (section.As / CM**2, section.Is / CM**4) == pytest.approx((A, I), rel=0.002)
    read_suite({"sections": [{"id": "T", "type": "rhs", "shape": shape, "Fy": "S355"}]}).announce()
    assert (f"would leave {1 - section.As / tube(shape).As:.0%} less steel" in caplog.text) == (t > 6)


@pytest.mark.parametrize("model", ["benchmark", "refined"])
@pytest.mark.parametrize("shape", ["SHS 200x200x10", "CHS 219.1x10"])
def test_every_part_yields_sharply_at_Fy(shape, model):
    section = tube(shape, model, finish="hot-finished")
    for part in section.geometry.parts:
        stresses = part.material.stress(np.array([-0.99, 0.99, 4]) * section.Fy / section.Es)
        assert stresses / section.Fy == pytest.approx([-0.99, 0.99, 1], abs=0.004)


def test_a_column_lies_between_first_yield_and_its_euler_load():
    """Perry's formula gives first yield, which a column without residual stress passes by only a little."""
    section = tube("CHS 219.1x10", finish="hot-finished")
    case = Case(section, Frame(type="braced", slenderness=1.0))
    eta = case.L / 1000 * section.As * section.depth / 2 / section.Is
    first_yield = (2 + eta) / 2 - np.sqrt(((2 + eta) / 2) ** 2 - 1)
    hot, cold = (
        eccentric_column(case.with_section(one), 0, "adaptive")[0].P for one in (section, tube("CHS 219.1x10"))
    )
    assert cold / section.Pno < first_yield < hot / section.Pno < 1.04 * first_yield


@pytest.mark.parametrize(
    "fields", [{"corners": "square", "finish": "hot-finished"}, {"corners": "hot-finished", "finish": "cold-formed"}]
)
def test_contradictions_are_refused(fields):
    with pytest.raises(sidesway.InputError, match="hot-finished"):
        tube("SHS 200x200x10", **fields)
