"""Shapes, grades and bars as engineers name them."""

import math

import pytest

import sidesway
from sidesway.cases.names.shapes import european_shapes
from sidesway.models.units import MM, MPA

pytestmark = pytest.mark.filterwarnings("ignore::sidesway.models.errors.InputWarning")


def section(units="si", **fields):
    return sidesway.sections({"units": units, "sections": [{"id": "a", **fields}]})["a"]


def refusal(**fields):
    with pytest.raises(sidesway.InputError) as caught:
        section(**fields)
    return str(caught.value)


def column(**fields):
    return {"type": "rc", "H": "500 mm", "B": "500 mm", "fc": "30 MPa", **fields}


@pytest.mark.parametrize(
    ("names", "millimetres"),
    [
        (["HEB 300", "HE300B", "he 300 b", "HE-B 300", "IPB 300", "HEB-300"], (300, 300, 19, 11)),
        (["HEA 200", "HE 200 A"], (190, 200, 10, 6.5)),
        (["HEAA 300", "HE 300 AA"], (283, 300, 10.5, 7.5)),
        (["UC 305x305x283"], (365.3, 322.2, 44.1, 26.8)),
        (["UC 356x406x634"], (474.6, 424, 77, 47.6)),
        (["HEM 300"], (340, 310, 39, 21)),
        (["IPE 400"], (400, 180, 13.5, 8.6)),
        (["HD 400x287", "HD400×287.0"], (393, 399, 36.6, 22.6)),
        (["UC 254x254x89", "254x254x89 UC", "254 x 254 UC 89", "UKC 254×254×89"], (260.3, 256.3, 17.3, 10.3)),
        (["UB 457x191x67"], (453.4, 189.9, 12.7, 8.5)),
        (["W360X134", "W 360 x 134", "W360x370x134", "W14X90"], (355.6, 368.3, 18.03, 11.18)),
        (["W200x46", "W200X46.1"], (203.2, 203.2, 11.05, 7.24)),
    ],
)
def test_I_shapes(names, millimetres):
    for name in names:
        shape = section(type="steel", shape=name, Fy=355)
        assert [size / MM for size in (shape.d, shape.bf, shape.tf, shape.tw)] == pytest.approx(millimetres, rel=0.002)


@pytest.mark.parametrize(
    ("kind", "names", "inches"),
    [
        ("chs", ["HSS12.750X0.250", "HSS 12.75 x .25", "HSS12-3/4X1/4"], {"D": 12.75, "t": 0.233}),
        ("chs", ["HSS10.750X0.500"], {"D": 10.75, "t": 0.465}),
        ("chs", ["Pipe 6 STD", "pipe6std"], {"D": 6.625, "t": 0.261}),
        ("chs", ["CHS 323.9x10", "CHS 323,9 × 10", "323.9x10 CHS", "Ø323.9x10"], {"D": 323.9 * MM, "t": 10 * MM}),
        ("rhs", ["HSS10X10X.375", "HSS10x10x0.375", "HSS 10 x 10 x 3/8"], {"H": 10, "B": 10, "t": 0.349}),
        ("rhs", ["HSS5-1/2X5-1/2X5/16", "HSS5 1/2X5 1/2X.313", "HSS5.5X5.5X0.3125"], {"H": 5.5, "t": 0.291}),
        ("rhs", ["SHS 200x200x10", "SHS 200x10"], {"H": 200 * MM, "B": 200 * MM, "t": 10 * MM}),
        ("rhs", ["RHS 300x200x8", "RHS 200x300x8"], {"H": 300 * MM, "B": 200 * MM, "t": 8 * MM}),
    ],
)
def test_tubes(kind, names, inches):
    for name in names:
        tube = section(type=kind, shape=name, Fy=355)
        assert {size: getattr(tube, size) for size in inches} == pytest.approx(inches), name


@pytest.mark.parametrize(
    ("kind", "shape", "grade", "Fy"),
    [
        ("chs", "HSS12.750X0.250", "A500 Gr. C", 46),
        ("chs", "HSS12.750X0.250", "ASTM A500 Grade B", 42),
        ("rhs", "HSS8X8X1/2", "A500-C", 50),
        ("rhs", "HSS8X8X1/2", "A500B", 46),
        ("rhs", "SHS 200x10", "S355J2H", 355 * MPA),
        ("steel", "HEB 300", "S 460 ML", 460 * MPA),
        ("steel", "HEB 300", "S235JR+AR", 235 * MPA),
        ("steel", "HEB 300", "S690QL1", 690 * MPA),
        ("steel", "HD 400x421", "S355", 335 * MPA),
        ("steel", "W14X90", "A992", 50),
        ("steel", "W14X90", "A572 Gr. 65", 65),
        ("steel", "W14X90", "a36", 36),
    ],
)
def test_steel_grades(kind, shape, grade, Fy):
    assert section(type=kind, shape=shape, Fy=grade).Fy == pytest.approx(Fy)


def test_A1085_has_its_whole_wall():
    assert section(type="rhs", shape="HSS8X8X1/2", Fy="A1085").t == 0.5


@pytest.mark.parametrize("units", ["si", "us"])
def test_concrete_classes_and_bar_grades_whatever_the_units(units):
    for written in ("C40/50", "40/50", "c 40/50"):
        built = section(units, **column(fc=written, bars="8 Ø 20", Fyr="B500B", Fyt="Grade 60"))
        assert (built.fc / MPA, built.Fyr / MPA, built.ties.Fy) == pytest.approx((40, 500, 60))


@pytest.mark.parametrize("units", ["si", "us"])
@pytest.mark.parametrize(
    ("marks", "area"),
    [
        (["Ø20", "Φ20 mm", "φ 20", "⌀20", "T20", "H20", "N20", "phi 20", "20 mm"], 100 * math.pi),
        (["25M", "25 M"], 500),
        (["#8", "No. 8", "No. 25"], 0.79 / MM**2),
    ],
)
def test_bars(units, marks, area):
    for mark in marks:
        for fields in ({"bars": 8, "bar_size": mark}, {"bars": f"8 {mark}"}, {"bars": f"8-{mark}"}):
            assert [bar.area / MM**2 for bar in section(units, **column(**fields)).bars] == pytest.approx([area] * 8)


def test_the_first_of_two_sizes_takes_the_corners_and_each_keeps_the_cover():
    bars = section(**column(bars="4T32 + 4T16", cover=40, tie_size=10)).bars
    found = {(round(bar.diameter / MM), *sorted(round(abs(at) / MM) for at in bar[:2])) for bar in bars}
    assert len(bars) == 8 and found == {(32, 184, 184), (16, 0, 192)}
    placed = section(**column(bar_positions="(0 200 T32) (0 -200 T32) (200 0) (-200 0) mm", bar_size=16)).bars
    assert [round(bar.diameter / MM) for bar in placed] == [32, 32, 16, 16]


@pytest.mark.parametrize(
    ("fields", "words"),
    [
        (column(units="us", bars=4, bar_size=8), ["bar_size", "#8", "8 mm"]),
        (column(units="us", bars="4 #8", tie_size=4), ["tie_size", "#4"]),
        (column(bars="8T25", tie_size="No. 10"), ["ambiguous", "9.5 mm", "32.3 mm"]),
        (column(bars="8T25", fc="C40"), ["cylinder", "cube"]),
        (column(bars="8T25", fc="40/45"), ["not a concrete class"]),
        (column(bars="8T25", bar_size=20), ["differs"]),
        (column(bars="4T25", tie_legs=3), ["tie_legs", "8 bars"]),
        (column(bars="8T25", cover="30/40"), ["fraction"]),
        (column(bars="8T25", Es=210), ["Es", "check its unit"]),
        ({"type": "chs", "D": 400, "t": 200, "Fy": 355}, ["as thick as the radius"]),
        ({"type": "rhs", "H": 400, "B": 400, "t": 200, "Fy": 355, "corners": "square"}, ["half the tube"]),
        ({"type": "chs", "shape": "HSS12.750X0.250", "Fy": "A500"}, ["Grade B", "or C"]),
        ({"type": "chs", "shape": "SHS 200x10", "Fy": 355}, ["rcft or rhs"]),
        ({"type": "steel", "shape": "HEB 310", "Fy": 355}, ["HEB300"]),
    ],
)
def test_what_is_ambiguous_or_impossible_is_refused(fields, words):
    message = refusal(**fields)
    assert all(word in message for word in words), message


def test_a_suggestion_is_offered_only_when_it_is_near():
    assert "nearest" not in refusal(type="steel", shape="ISMB 300", Fy=355)


def test_every_tabulated_shape_weighs_what_its_name_says():
    named_by_mass = {name: plates for name, plates in european_shapes().items() if "X" in name}
    assert len(named_by_mass) > 250
    for name, (d, bf, tf, tw) in named_by_mass.items():
        # The plates lack the fillets, which are up to 7% of a light HD shape and 4% of a British one.
        share = 7850e-6 * (2 * bf * tf + (d - 2 * tf) * tw) / float(name.rpartition("X")[2])
        assert (0.92 if name.startswith("HD") else 0.955) < share < 1.003, name


def test_each_he_size_gets_thicker_from_aa_to_m():
    shapes = european_shapes()
    for size in (name.removeprefix("HEB") for name in shapes if name.startswith("HEB")):
        for d, _, tf, tw in [zip(*(shapes[f"HE{series}{size}"] for series in ("AA", "A", "B", "M")), strict=True)]:
            assert d[2] == int(size) and all(list(sizes) == sorted(set(sizes)) for sizes in (d, tf, tw)), size
