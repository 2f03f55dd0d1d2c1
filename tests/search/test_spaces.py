"""Reading spaces, and drawing columns from them. Nothing here is analysed."""

import itertools
import math
import re
import tomllib

import numpy as np
import pytest

import sidesway
from sidesway.cases.names import shapes
from sidesway.cases.spaces.space import SPACES, read_space
from sidesway.cases.suite import read_suite
from sidesway.design.engine.catalogue import METHODS
from sidesway.design.engine.evaluation import Design
from sidesway.design.mechanics.columns import Columns
from sidesway.models.errors import InputWarning
from sidesway.models.units import MM, MPA
from sidesway.workflows.search.drawing import Refused
from sidesway.workflows.search.sample import even_points, usable_regions
from sidesway.workflows.search.suite_files import write_suite

pytestmark = pytest.mark.filterwarnings("ignore::sidesway.models.errors.InputWarning")
CODES = {"aisc": "aisc2022-da", "eurocode": "en1994-2004", "aci": "aci318-19"}
TUBE = {"id": "tube", "type": "ccft", "D": 16, "t": 0.5, "Fy": 50, "fc": {"min": 3, "max": 10}}
FRAME = {"id": "braced", "type": "braced", "slenderness": 1, "beta": 1}


def space(section=(), frame=(), **top):
    return {"units": "us", "sections": [TUBE | dict(section)], "frames": [FRAME | dict(frame)], **top}


def drawn_from(given, count, method="aisc2022-da"):
    def legal(region):
        for number, point in enumerate(even_points(region, [1])):
            try:
                yield region.draw(point, f"{region.section.name}{number}")
            except Refused:
                continue

    regions = usable_regions(read_space(given), METHODS[method], None)
    return [one for region in regions for one in itertools.islice(legal(region), count)]


@pytest.mark.parametrize("name", SPACES)
def test_every_column_of_a_built_in_space_is_legal_buildable_and_can_be_read_back(name, tmp_path):
    code, extent = name.split("-")
    drawn, method = drawn_from(name, 5, CODES[code]), METHODS[CODES[code]]
    cases = [one.case for one in drawn]
    design = Design(Columns(cases), method)
    assert set(design.out_of_scope.ravel()) == {""}
    assert not [note for note in design.detailing.ravel() if note and "counted" not in note]
    slenderness = Design(design.c, METHODS["aisc2022-da"]).lambda_oe
    assert slenderness.min() >= 0.1 and slenderness.max() <= {"practical": 2.5, "whole": 8}[extent] + 1e-6
    for case in cases:
        section, (size, plate) = case.section, (10 * MM, MM) if code == "eurocode" else (1, 1 / 16)
        assert 2 <= round(case.L / section.largest_dimension, 6) <= 100
        most = {"practical": 2, "whole": 4}[extent]
        assert section.type not in ("rcft", "rc") or 1 / most <= round(section.H / section.B, 6) <= most
        for field, step in (("D", size), ("H", size), ("B", size), ("t", plate)):
            assert getattr(section, field, 0) / step == pytest.approx(round(getattr(section, field, 0) / step))
    write_suite(tmp_path, "sample", drawn, read_space(name), method)
    assert read_suite(tmp_path / "sample.toml").select() == cases


def test_the_sample_is_even_in_each_range_and_among_the_frames():
    frames = [FRAME | {"slenderness": {"min": 0.2, "max": 2}}, {"id": "s", "type": "sway", "slenderness": 1}]
    frames[1] |= {"G_top": 0, "G_bottom": "pinned", "gamma": {"min": 0, "max": 6}}
    cases = [one.case for one in drawn_from(space(frames=frames), 64)]
    braced, sway = ([case.frame for case in cases if case.frame.type == kind] for kind in ("braced", "sway"))
    assert len(braced) == len(sway) == 32
    assert np.mean([case.section.fc for case in cases]) == pytest.approx(6.5, abs=0.1)
    assert np.mean([frame.slenderness for frame in braced]) == pytest.approx(1.1, abs=0.08)
    assert np.mean([frame.gamma for frame in sway]) == pytest.approx(3, abs=0.3)


def test_ends_are_read_as_any_value_is_and_steps_follow_their_units():
    ranges = {"D": {"MIN": "300 mm", "Max": "0.5 m"}, "t": "12 mm", "Fy": {"min": "S235", "max": "S460"}}
    ranges["fc"] = {"min": "C25/30", "max": "C50/60", "step": "5 MPa"}
    sections = [one.case.section for one in drawn_from(space(ranges), 40)]
    assert {round(one.fc / MPA, 6) for one in sections} == {25, 30, 35, 40, 45, 50}
    assert {round(one.D / MM, 6) for one in sections} <= set(range(300, 501, 10))
    assert {round(one.Fy / MPA, 6) for one in sections} <= set(range(235, 461, 5))


def test_proportions_give_stock_sizes_within_their_ranges():
    box = {"id": "box", "type": "rcft", "H": {"min": 10, "max": 30}, "Fy": 50, "fc": 5}
    box |= {"H_over_B": {"min": 1.2, "max": 1.5}, "width_over_t": {"min": 30, "max": 40}}
    encased = {"id": "e", "type": "src", "shape": {"min": "W10X49", "max": "W12X65"}, "Fy": 50, "fc": 5}
    encased |= {"H_beyond_shape": {"min": 10, "max": 14}, "B_beyond_shape": 12, "bars": {"min": 4, "max": 12}}
    encased |= {"bar_ratio": {"min": 0.01, "max": 0.02}, "tie_size": "#4", "tie_spacing": 8}
    frame = {"id": "f", "type": "sway", "lambda_oe": {"min": 1, "max": 1.2}, "G_top": 1, "G_bottom": 2, "gamma": 2}
    cases = [one.case for one in drawn_from(space(sections=[box, encased], frames=[frame]), 12)]
    assert all(1 <= value <= 1.2 for value in Design(Columns(cases), METHODS["aisc2022-da"]).lambda_oe.ravel())
    assert all(1.2 <= c.section.H / c.section.B <= 1.5 and 30 <= c.section.H / c.section.t <= 40 for c in cases[:12])
    for section in (case.section for case in cases[12:]):
        assert 10 <= section.H - section.d <= 14 and abs(section.B - section.bf - 12) <= 0.5
        assert 0.01 <= section.Asr / (section.H * section.B) <= 0.02 and len(section.bars) in (4, 8, 12)


def test_one_metric_value_leaves_the_stock_sizes_those_of_the_file():
    column = {
        "id": "c",
        "type": "rc",
        "H": {"min": 18, "max": 24},
        "B": "500 mm",
        "fc": 5,
        "bars": 8,
        "bar_ratio": 0.02,
    }
    drawn = drawn_from(space(sections=[column | {"tie_size": "#4"}]), 4, "aci318-19")
    assert all(isinstance(one.entries[0]["H"], int) and "#" in one.entries[0]["bar_size"] for one in drawn)


def test_ranges_of_shapes_and_bars():
    assert set(shapes.between("W8X58", "w10x15")) == {"W8X58", "W8X67", "W10X12", "W10X15"}
    assert shapes.between("HE 200 B", "HEB 240") == ["HEB200", "HEB220", "HEB240"]
    assert {"W8X10", "W14X730", "W24X370"} < set(shapes.between("W8", "W24")) and "W27X84" not in shapes.between(
        "W8", "W24"
    )
    column = {"id": "c", "type": "rc", "H": 20, "B": 20, "fc": {"min": 4, "max": 5}, "bars": 8, "tie_size": "#4"}
    drawn = drawn_from(space(sections=[column | {"bar_size": {"min": "#8", "max": "#10"}}]), 12, "aci318-19")
    assert {one.case.section.bars[0].area for one in drawn} == {0.79, 1.0, 1.27}


def test_frames_from_a_file_in_other_units_keep_their_lengths(tmp_path):
    given = space({"D": 400, "t": 12, "Fy": 355, "fc": {"min": 30, "max": 50}}, units="si", frames="aisc-practical")
    drawn = drawn_from(given, 3)
    write_suite(tmp_path, "sample", drawn, read_space(given), METHODS["aisc2022-da"])
    assert read_suite(tmp_path / "sample.toml").select() == [one.case for one in drawn]


@pytest.mark.parametrize(
    ("given", "message"),
    [
        (space({"fc": {"min": 8, "max": 4}}), "section 1: fc: is an empty range: min = 8 is above max = 4"),
        (space({"fc": {"min": 8}}), "fc: a range needs one min and one max"),
        (space({"fc": {"min": 3, "maxi": 8}}), "fc: unknown key of a range 'maxi'; nearest: max"),
        (space({"fc": {"min": 0, "max": 8}}), "fc: must be above zero"),
        (space({"fc": {"min": "3 in", "max": 8}}), "fc: 'in' is not a unit of stress"),
        (space({"fc": {"min": 3, "max": 8, "step": 0}}), "fc: step: must be a number above zero"),
        (space({"fc": [4, {"min": 5, "max": 8}]}), "fc: a list cannot hold a range"),
        (space({"fc": []}), "fc: is an empty list"),
        (space({"fc": 4}), "has no range to search"),
        (space({"Fy": [50, "steel"]}), "Fy: 'steel' is not"),
        (space({"Fy": None}), "Fy: is missing"),
        (space({"Fyy": 3}), "unknown ccft key 'Fyy'"),
        (space({"H_beyond_shape": 8}), "unknown ccft key 'H_beyond_shape'"),
        (space({"width_over_t": 30}), "width_over_t: stands for t; give one or the other"),
        (space({"bar_ratio": 0.01}), "bars: is missing, and bar_ratio needs it"),
        (space({"axis": {"min": "strong", "max": "weak"}}), "axis: cannot be a range"),
        (space({"shape": {"min": "HSS6X6X1/2", "max": "HSS8X8X1/2"}}), "Give tubes as a list"),
        (space({"t": 9}), "none of 256 columns drawn from it can be built: t: the wall is as thick"),
        (space({"fc": {"min": 11, "max": 14}}), "within the scope of 'aisc2022-da': f'c above 10 ksi"),
        (space(frame={"lambda_oe": 1}), "lambda_oe: stands for slenderness"),
        (space(frame={"beta": {"min": -2, "max": 1}}), "frame 1: beta: should be greater than or equal to -1"),
        (space(frame={"slenderness": 0.02}), "shorter than 2 section depths"),
        (space(frame={"type": "sway", "beta": None, "G_top": 0, "G_bottom": {"min": 0, "max": "pinned"}}), "a pin"),
        (space({"Fy": {"min": 36, "max": 77}}, {"slenderness": None, "length": 3}), "can be built: shorter than 2"),
        (space(cases=["a:b"]), "a space draws its own cases"),
        ("aisc-practicle", "unknown space 'aisc-practicle'; nearest: aisc-practical"),
        ("missing.toml", "missing.toml: cannot be read"),
    ],
)
def test_a_faulty_space_is_refused_before_any_analysis(given, message, tmp_path):
    with pytest.raises(sidesway.InputError, match=re.escape(message)):
        sidesway.search("aisc2022-da", space=given, out=tmp_path / "out")
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize("options", [{"budget": 0}, {"budget": 2.5}, {"seed": -1}, {"model": "best"}, {"jobs": 0}])
def test_faulty_settings(options, tmp_path):
    with pytest.raises(sidesway.InputError, match=next(iter(options))):
        sidesway.search("aisc2022-da", out=tmp_path / "out", **options)
    assert not (tmp_path / "out").exists()


def test_a_table_outside_the_scope_is_left_out_with_a_warning():
    given = read_space(space(sections=[TUBE, TUBE | {"id": "strong", "Fy": 90}]))
    with pytest.warns(InputWarning, match="section 2: none of 256 .* Fy above 75 ksi .* left out"):
        assert [one.section.name for one in usable_regions(given, METHODS["aisc2022-da"], None)] == ["tube"]


def test_a_file_that_a_search_would_write_over_is_refused(write, tmp_path):
    path = write("worst.toml", text := SPACES["aisc-practical"].read_text("utf-8"))
    with pytest.raises(sidesway.InputError, match="would be lost"):
        sidesway.search("aisc2022-da", space=path, out=tmp_path)
    assert path.read_text("utf-8") == text


def test_a_suite_that_names_its_cases():
    suite = space(sections=[TUBE | {"id": name, "fc": 4} for name in "ab"], frames=[FRAME, FRAME | {"id": "g"}])
    named = read_suite(suite | {"cases": ["a:g", "b:braced"]})
    assert [(case.section.id, case.frame.id) for case in named.select()] == [("a", "g"), ("b", "braced")]
    assert [case.section.id for case in named.select(frames=["g"])] == ["a"]
    for cases, message in ((["a:h"], "cases: unknown frame 'h'"), ("a:g", "must be a list"), ([], "must be a list")):
        with pytest.raises(sidesway.InputError, match=message):
            read_suite(suite | {"cases": cases})
    with pytest.raises(sidesway.InputError, match="none of the suite's"):
        named.select(["a"], ["braced"])


def test_the_whole_spaces_differ_from_the_practical_ones_only_in_their_limits():
    def without_limits(name):
        data = tomllib.loads(SPACES[name].read_text("utf-8"))
        tables = [*data["sections"], *(data["frames"] if isinstance(data["frames"], list) else ())]
        return [{key: value for key, value in one.items() if key not in ("H_over_B", "lambda_oe")} for one in tables]

    assert all(without_limits(f"{code}-whole") == without_limits(f"{code}-practical") for code in CODES)
    assert sidesway.listing("spaces").space.tolist() == list(SPACES)


@pytest.mark.parametrize(("H", "B"), [(20, 20), (15, 30), (30, 15)])
def test_appendix_2s_cm_with_and_without_the_width_over_the_depth(H, B):
    box = {"id": "box", "type": "rcft", "corners": "square", "H": H, "B": B, "t": 0.4, "Fy": 60, "fc": 14}
    (case,) = read_suite(space(sections=[box], frame={"slenderness": 0.2})).select()
    term = (max(H, B) / 0.4 - 2) * math.sqrt(60 / 29000) * (100 / 60) * (14 / 60)
    Pno = (
        1 - 0.075 * (max(H, B) / 0.4 - 2) * math.sqrt(60 / 29000)
    ) * 60 * case.section.As + 0.85 * 14 * case.section.Ac
    for name, aspect in (("aisc2022-da", B / H), ("aisc2022-da-cm2", 1), ("aisc2022-el-h1-cm2", 1)):
        design = Design(Columns([case]), METHODS[name])
        chi, (Mn, knee, _) = design.diagram.P[0, -1] / Pno, design.diagram.M[0]
        assert knee / Mn == pytest.approx(0.6 + 0.3 * chi**2 + 0.6 * term * aspect)
        assert design.groups == ["RCFT-App2"]
