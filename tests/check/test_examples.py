"""A schedule's utilisations, and the steps of its sheets, against published examples.

AISC's Design Examples, chapter I; Dujmović, Androić and Lukačević (2014); StructurePoint's examples and the PCA Notes.
"""

import pytest
from schedules import HSS, judged, steps

from sidesway.models.units import KN, METRE
from sidesway.workflows.check.by_code import nominal_utilisations

pytestmark = pytest.mark.filterwarnings("ignore::sidesway.models.errors.InputWarning")
FT = 12
US = {"id": "C", "units": "us", "Fyr": 60}
GRID = " ".join(f"({x} {y})" for x in (-9.5, 0, 9.5) for y in (-9.5, 0, 9.5) if x or y)
ENCASED = US | {"type": "src", "shape": "W10X45", "Fy": 50, "fc": 5, "Ec": 3900, "H": 24, "B": 24, "L": 168}
ENCASED |= {"bar_positions": GRID, "bar_size": "#8"}
BOX = {"id": "C", "units": "us", "type": "rcft", "H": 30, "B": 30, "corners": "square", "Fy": 50, "fc": 7, "Ec": 4620}
TIED = US | {"type": "rc", "H": 16, "B": 16, "fc": 5, "bar_size": "#9", "L": 40, "braced_axis": "weak", "beta": -1}
TIED["bar_positions"] = " ".join(f"({x} {y})" for x in (-5.5, -1.83, 1.83, 5.5) for y in (-5.5, 5.5))
C2 = {
    "id": "C2",
    "units": "si",
    "type": "ccft",
    "D": 406.4,
    "t": 10,
    "Fy": 355,
    "fc": 40,
    "Es": "210 GPa",
    "Ec": "35 GPa",
}
C2 |= {"bars": "10 Ø16", "cover": 59.2, "Fyr": 460, "L": "4.5 m", "sustained": 0.675, "creep": 1.9, "NEd": 6000}


def near(published):
    return pytest.approx(published, rel=0.02)


def required(P, M):
    """AISC's examples start from second-order moments. At one end of these columns, a moment is not magnified."""
    return {"Pu [kip]": P, "Mux_top [kip-ft]": M, "Mux_bottom [kip-ft]": 0}


@pytest.mark.parametrize(
    ("row", "method", "published"),
    [
        pytest.param(HSS | required(129, 120), "aisc2022-da", 0.948, id="I.6"),
        pytest.param(ENCASED | required(1170, 670), "aisc2022-da", 0.996, id="I.11"),
        pytest.param(ENCASED | required(1170, 670), "aisc2022-da-h1", 1.38, id="I.11 by H1.1"),
        pytest.param(BOX | {"t": 0.5, "L": 360} | required(1310, 552), "aisc2022-da-h1", 0.413, id="I.7 noncompact"),
        pytest.param(BOX | {"t": 0.25, "L": 360} | required(1310, 552), "aisc2022-da-h1", 0.799, id="I.7 slender"),
        pytest.param(HSS | {"Pu [kip]": 368}, "aisc2022-da", 1, id="I.4"),
        pytest.param(C2, "en1994-2004-curves", 6000 / 7472, id="C2"),
        *(
            pytest.param(TIED | {"Pu": P, "Mu [kip-ft]": M}, "aci318-19", 1, id=f"ACI diagram at {P}")
            for P, M in ((797.7, 0), (622.3, 169.86), (421.9, 220.05), (270.9, 250.77), (171.6, 286.75), (0, 213.96))
        ),
    ],
)
def test_utilisations(row, method, published):
    found = judged(row, method)
    assert found.utilisation == near(published) and not found.outside_scope


def test_the_steps_of_I6_and_its_own_ratio():
    found = steps(HSS | required(129, 120), "aisc2022-da")
    assert [found[name][1] for name in ("Pno", "C3", "EIeff", "Pe", "Pn", "Pc")] == near(
        [729, 0.9, 2.2e6, 769, 490, 368]
    )
    (Pc, knee, Mc), Mr = (found[name][0] for name in ("Pc", "Pknee", "Mknee")), found["Mr"][0][0]
    assert (knee, Mc / FT, Mr / FT) == near((105, 140, 120))
    assert (129 - knee) / (Pc - knee) + Mr / Mc == near(0.948)


def test_the_steps_of_C2():
    found, kNm = steps(C2, "en1994-2004"), KN * METRE
    assert [found[name][0] / KN for name in ("Npl,Rk", "Npl,Rd")] == near([9956, 8302])
    assert (found["Mpl,Rd"][0] / kNm, found["MRd"][0][0] / found["αM"][0] / kNm) == near((707, 315))
    assert found["Both axes"][0][0] == pytest.approx(0.41, abs=0.01)
    assert min(steps(C2, "en1994-2004-curves")["χ Npl,Rd"]) / KN == near(7472)


def test_the_biaxial_column_of_pincheira_10_20_1():
    """The book's point is nominal, and its φ is not given. So the nominal strength is what is compared."""
    places = [(x, y) for x in (-5.5, 0, 5.5) for y in (-7.5, 7.5)] + [(x, y) for x in (-5.5, 5.5) for y in (-2.5, 2.5)]
    row = US | {"type": "rc", "H": 20, "B": 16, "fc": 6, "bar_size": "#8", "L": 40, "beta": -1, "Pu": 426}
    row |= {"bar_positions": " ".join(f"({x} {y})" for x, y in places), "Mux [kip-ft]": 321, "Muy [kip-ft]": 201}
    found = judged(row, "aci318-19")
    (of_nominal,) = nominal_utilisations([(found.row, found.method)])
    assert of_nominal == near(1) and 1 / 0.9 < found.utilisation <= 1.01 / 0.65


def test_the_stocky_column_of_wang_13_17_3():
    """Our copy lacks its bars, so its Pc cannot be compared."""
    row = US | {"type": "rc", "H": 17, "B": 17, "fc": 3, "bars": "10-#9", "layout": "faces", "lu": 120, "k": 0.959}
    row |= {"braced_axis": "weak", "βdns": 0.4, "Pu": 525, "M1 [kip-ft]": 0, "M2 [kip-ft]": 105}
    found = {name: values[0] for name, values in steps(row, "aci318-19").items()}
    assert [found[name][0] for name in ("Cm", "δ", "M2,min", "Mc")] == near([0.6, 1, 48.56 * FT, 105 * FT])


def test_the_slender_column_of_pca_example_11_1():
    row = US | {"type": "rc", "H": 24, "B": 24, "fc": 6, "bars": "16-#7", "cover": 1.5, "lu [ft]": 21.33, "Pu": 1603.5}
    row |= {"M1 [kip-ft]": 3.3, "M2 [kip-ft]": 13.4, "curvature": "single", "sustained": 0.95, "braced_axis": "weak"}
    found = {name: values[0][0] for name, values in steps(row, "aci318-19").items() if isinstance(values[0], list)}
    published = {"Cm": 0.70, "(EI)eff": 21.73e6, "Pc": 3274, "δ": 2.02, "M2,min": 176.4 * FT, "Mc": 356.3 * FT}
    assert {name: found[name] for name in published} == near(published)
    # The example accepts its magnifier of 2.02. The check holds it to 1.4, at which P = 0.75 Pc (1 - Cm / 1.4).
    result = judged(row, "aci318-19")
    assert result.utilisation == near(1603.5 / (0.75 * 3274 * (1 - 0.7 / 1.4))) and "§6.2.5.3" in result.governs
