"""A search goes on from its stored cases only while all that chose them is the same."""

import shutil
from dataclasses import replace

import pytest

import sidesway
from sidesway.design.engine.codes import RULES
from sidesway.models.errors import InputWarning
from sidesway.runner.supervisor import Worker
from sidesway.workflows.search import rounds
from sidesway.workflows.search.findings import summary

FRAME = {"id": "f", "type": "braced", "elements": 2, "strips": 8, "beta": 1, "slenderness": {"min": 0.5, "max": 2}}
SPACE = {"units": "us", "sections": [{"id": "a", "type": "ccft", "D": 16, "t": 0.5, "Fy": 50, "fc": 5}]}
RULE = 'based_on = "aisc2022-da"\nstiffness = "gross"'


def search(home, method=None):
    space = SPACE | {"frames": [FRAME]}
    return sidesway.search(
        method or home / "mine.toml", space=space, budget=2, sample_only=True, out=home / "s", jobs=1
    )


@pytest.fixture(scope="module", autouse=True)
def unconfirmed():
    """Confirming takes most of a small search's time, and has no bearing on its course."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("sidesway.workflows.search.confirm._by_group", lambda steps: {})
        patch.setattr(rounds, "FIRST_STAGES", (2,))
        yield


@pytest.fixture(scope="module")
def searched(tmp_path_factory, unconfirmed):
    (home := tmp_path_factory.mktemp("resuming")).joinpath("mine.toml").write_text(RULE)
    search(home)
    return home


@pytest.fixture
def home(searched, tmp_path):
    return shutil.copytree(searched, tmp_path / "home")


@pytest.mark.parametrize("change", [None, "model version", "design code"])
def test_cases_are_chosen_again_after_a_change(home, monkeypatch, change):
    chosen, choose, fingerprint = [], rounds.Course._next_round, Worker.fingerprint
    monkeypatch.setattr(rounds.Course, "_next_round", lambda course: chosen.append(1) or choose(course))
    if change == "model version":
        monkeypatch.setattr(Worker, "fingerprint", lambda self: replace(fingerprint(self), model_version=999))
    elif change == "design code":
        monkeypatch.setitem(RULES.stiffness, "gross", lambda c: 0.5 * c.EI_gross)
    assert search(home).counts["ok"] == 2 and bool(chosen) == bool(change)


def test_a_search_keeps_the_rule_that_guided_it(home):
    before = sidesway.load(home / "s").export("errors")
    (home / "mine.toml").write_text(f"{RULE}\ntau_b = 0.3")
    with pytest.warns(InputWarning, match="has changed since the search, whose own copy is used"):
        assert sidesway.load(home / "s").export("errors").equals(before)


def test_the_findings_of_a_lost_function_are_not_shown_as_another_rules(home):
    assert summary(search(home, sidesway.Method(name="mine", stiffness=lambda c: c.EI_gross)), "text")
    with pytest.warns(InputWarning):
        assert summary(sidesway.load(home / "s"), "text") == ""
