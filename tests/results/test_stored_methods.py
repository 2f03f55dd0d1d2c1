"""The methods by which a folder is judged when it is opened again."""

import shutil

import pytest

import sidesway
from sidesway.design.engine.catalogue import METHODS
from sidesway.models.errors import InputWarning

SUITE = {
    "units": "us",
    "sections": [{"id": "a", "type": "rcft", "H": 8, "B": 8, "t": 0.3, "Fy": 46, "fc": 4}],
    "frames": [{"id": "f", "type": "braced", "length": 200, "beta": 1, "elements": 2, "strips": 8}],
}


def errors(results, *methods):
    return results.export("errors", *methods).set_index("method").eps_min.to_dict()


def test_an_edited_method_file_is_followed_and_a_lost_one_is_remembered(write, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    file = write("mine.toml", "tau_b = 0.8")
    before = errors(sidesway.run(SUITE, methods="mine.toml", out="r"))
    monkeypatch.chdir(tmp_path / "r")
    write("mine.toml", "tau_b = 0.4")
    with pytest.warns(InputWarning, match="mine.toml: has changed since the run"):
        results = sidesway.load(".")
    assert errors(results) == errors(results, file) != before
    write("mine.toml", "tau_b = ")
    with pytest.warns(InputWarning, match="its file has become faulty"):
        assert errors(sidesway.load(".")) == before
    assert errors(sidesway.load(shutil.copytree(tmp_path / "r", tmp_path / "sent/r"))) == before


def test_a_function_is_called_afresh_and_its_loss_is_told(tmp_path):
    share = [1.0]
    mine = sidesway.Method(name="mine", stiffness=lambda c: share[0] * c.EI_gross)
    results = sidesway.run(SUITE, methods=mine, out=tmp_path)
    before, share[0] = errors(results), 0.3
    assert errors(results)["mine"] > before["mine"]
    with pytest.warns(InputWarning) as caught:
        sidesway.load(tmp_path)
    lost, instead = (str(one.message) for one in caught)
    assert "'mine' held a Python function" in lost and "judged by aisc2010-da and aisc2016-da" in instead
    sidesway.run(SUITE, methods=[mine, "aisc2022-da"], out=tmp_path)
    with pytest.warns(InputWarning, match="'mine' held a Python function"):
        assert list(errors(sidesway.load(tmp_path))) == ["aisc2022-da"]


def test_a_change_to_any_field_of_a_codes_method_is_told(tmp_path, monkeypatch):
    sidesway.run(SUITE, methods="aisc2022-da", out=tmp_path)
    monkeypatch.setitem(METHODS, "aisc2022-da", METHODS["aisc2022-da"].replace(reduction=0.7))
    with pytest.warns(InputWarning, match="stored 'aisc2022-da' with other coefficients or fields"):
        sidesway.load(tmp_path)
