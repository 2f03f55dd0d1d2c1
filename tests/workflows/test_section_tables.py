"""A section that is rebuilt from the files of `trace` alone carries the loads that OpenSees put on it."""

import numpy as np
import pandas as pd
import pytest

import sidesway
from sidesway.inelastic.rig import Holding
from sidesway.inelastic.rigs import SectionRig
from sidesway.models.frames import Case, Frame, shares
from sidesway.models.laws import MODELS
from sidesway.models.sections.types import SECTION_TYPES
from sidesway.reports.section_tables import section_tables

pytestmark = pytest.mark.filterwarnings("ignore::sidesway.models.errors.InputWarning")
SHAPE, BARS = {"shape": "W10X49", "Fy": 50, "axis": "weak"}, {"bars": "8 #8", "fc": 5}
ENTRIES = {
    "ccft": {"D": 16, "t": 0.25, "Fy": 46, **BARS},
    "rcft": {"H": 18, "B": 12, "t": 0.2, "Fy": 46, "fc": 5},
    "chs": {"D": 16, "t": 0.25, "Fy": 46},
    "rhs": {"H": 16, "B": 12, "t": 0.25, "Fy": 46},
    "steel": SHAPE,
    "src": {"H": 22, "B": 20, **SHAPE, **BARS},
    "pec": {**SHAPE, "fc": 5},
    "rc": {"H": 20, "B": 16, **BARS},
}


def section_of(kind, model):
    suite = {"units": "us", "model": model, "sections": [{"id": "s", "type": kind, **ENTRIES[kind]}]}
    return sidesway.sections(suite)["s"]


def rebuilt(fibres, materials, strain, curvature=0.0, across=0.0):
    """P, and the moments about both axes."""
    forces = np.zeros(3)
    for number, group in fibres.groupby("material"):
        law, x = materials[materials.material == number], group.x.fillna(0)
        force = group.area * np.interp(strain + curvature * group.y + across * x, law.strain, law.stress)
        forces += force.sum(), force @ group.y, force @ x
    return forces


@pytest.mark.parametrize("angle", [None, 30])
@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("kind", SECTION_TYPES)
def test_at_the_strains_that_opensees_found(kind, model, angle):
    section = section_of(kind, model)
    P, M = 0.55 * section.Pno, 0.05 * section.Pno * section.depth
    rig = SectionRig(section, 30, angle)
    rig.hold(0.0, Holding(test=("NormUnbalance", 1e-7 * P, 50)))
    # In one step no fibre unloads, so each is on its envelope.
    rig.apply(P, M)
    assert rig.ops.analyze(1) == 0
    stretch, *curvatures = rig._section_deformations()
    tables = section_tables(Case(section, Frame(type="braced", length=100, angle=angle)), [], "us")
    found = rebuilt(tables["fibres"], tables["materials"], -stretch, *np.abs(curvatures))
    assert found == pytest.approx([P, *(M * share for share in shares(angle or 0))], rel=2e-3)


def test_the_files_of_a_metric_trace_hold_a_shapes_residual_stresses(tmp_path, unrendered):
    shape = {"type": "steel", "d": 300, "bf": 300, "tf": 20, "tw": 10, "Fy": 300}
    sidesway.trace(shape, {"type": "braced", "length": 4000, "beta": 1}, units="si", solver="adaptive").save(tmp_path)
    fibres, materials = (pd.read_csv(next(tmp_path.glob(f"*-{name}.csv"))) for name in ("fibres", "materials"))
    assert list(fibres)[:3] == ["zone", "y", "area"] and list(materials)[:3] == ["zone", "strain", "stress"]
    # The Lehigh pattern has 0.3 Fy at the tips, and a tension in the web that balances the flanges.
    assert fibres.query("zone == 'web'").residual_stress.tolist()[0] == pytest.approx(-90 * 6000 / 8600)
    assert rebuilt(fibres, materials, 0.0)[0] == pytest.approx(0, abs=1e-6)
    yielded = 0.0146 * (300 + 0.001 * (0.04 * 199_948 - 300))
    assert rebuilt(fibres, materials, 0.04)[0] == pytest.approx(yielded, rel=1e-4)


def test_points_that_had_other_laws_have_tables_of_their_own(tmp_path, unrendered):
    box = {"type": "rhs", "H": 20, "B": 8, "t": 0.2, "Fy": 50}
    case = sidesway.trace(
        box, {"type": "braced", "length": 90, "beta": 1}, units="us", model="refined", solver="adaptive"
    )
    case.save(tmp_path)
    whole, bent = (
        [pd.read_csv(next(tmp_path.glob(f"*-{name}{ending}.csv"))) for name in ("fibres", "materials")]
        for ending in ("", "-by-point")
    )

    def in_bending(fibres, materials, edge_strain):
        strains = np.linspace(0, edge_strain, 60)
        P, M, _ = np.transpose([rebuilt(fibres, materials, one, (edge_strain - one) / 10) for one in strains])
        return np.interp(0, P, M)

    end = case.traces.query("source == 'inelastic' and point == 8").iloc[-1]
    assert in_bending(*(table.query("point == 8") for table in bent), end.strain) == pytest.approx(end.M1, rel=0.01)
    assert in_bending(*whole, end.strain) < 0.95 * end.M1
