"""What a stored result is reused for."""

import sys
from contextlib import closing
from dataclasses import dataclass, replace
from types import SimpleNamespace

import misbehaving
import pytest

import sidesway
from sidesway.inelastic.curve import interaction_curve
from sidesway.models.frames import Case, Frame
from sidesway.models.materials import HotRolledSteel
from sidesway.models.sections import section as sections
from sidesway.models.sections.tubes import CCFT
from sidesway.runner import own_code, tasks
from sidesway.runner.batch import Execution, run_batch
from sidesway.runner.supervisor import Worker, WorkerPool
from sidesway.runner.tasks import Fingerprint, Task

TUBE = {"D": 12.0, "t": 0.5, "Fy": 50.0, "fc": 5.0}


@dataclass(frozen=True, kw_only=True)
class LaterTube(CCFT):
    coating: float = 0.0


def key(section):
    case = Case(section, Frame(type="braced", length=100.0))
    return Task("", interaction_curve, (case, "adaptive"), 9).key(Fingerprint("3.8.0", 1))


def test_a_key_depends_on_no_source_text_and_on_no_field_that_a_case_leaves_alone():
    assert key(CCFT(**TUBE)) == "4595a5b771ba4cb58859b5206cfc4ac3"
    assert key(LaterTube(**TUBE)) == key(CCFT(**TUBE)) != key(LaterTube(**TUBE, coating=1.0))


def test_a_key_holds_what_a_users_law_gives_and_the_text_of_its_module(monkeypatch):
    def key_with(Fy, source):
        law = SimpleNamespace(parts=lambda _, parts: [replace(part, material=HotRolledSteel(Fy)) for part in parts])
        monkeypatch.setitem(sys.modules, "sidesway.models.laws.mine", law)
        monkeypatch.setitem(own_code.SOURCES, "sidesway.models.laws.mine", source)
        for cached in (sections._geometry, own_code.own_content, tasks._described):
            cached.cache_clear()
        return key(CCFT(**TUBE, model="mine"))

    first = key_with(50.0, "a")
    assert key_with(50.0, "a") == first and len({first, key_with(49.0, "a"), key_with(50.0, "b")}) == 3


def test_no_built_in_module_is_taken_for_a_users():
    assert own_code.SOURCES == {}, "add it to BUILT_IN"


def test_a_module_that_was_edited_after_python_read_it_is_refused(tmp_path, monkeypatch):
    monkeypatch.setattr("sidesway.runner.batch.ALL_SOURCES", "before the edit")
    with pytest.raises(sidesway.SideswayError, match="start Python again"):
        run_batch("test", [], {}, tmp_path, Execution(jobs=1))


def test_a_result_is_reused_until_the_model_version_changes(tmp_path, monkeypatch):
    def analyses():
        run_batch("test", [Task("", misbehaving.count, (str(tmp_path / "calls"),), 1)], {}, tmp_path, Execution(jobs=1))
        return len((tmp_path / "calls").read_text())

    assert [analyses(), analyses()] == [1, 1]
    real = Worker.fingerprint
    monkeypatch.setattr(Worker, "fingerprint", lambda self: replace(real(self), model_version=999))
    assert [analyses(), analyses()] == [2, 2]


@pytest.mark.parametrize("difference", [{"model_version": 999}, {"opensees": "2.0"}])
def test_a_worker_with_other_software_is_refused(difference):
    with closing(WorkerPool()) as pool, pytest.raises(sidesway.SideswayError, match="install the same on all"):
        pool.perform(Task("", misbehaving.behave, (1.0,), 1), replace(pool.fingerprint(), **difference), 60)
