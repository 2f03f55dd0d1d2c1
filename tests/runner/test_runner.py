"""Nothing is lost, and nothing stale is reused. These tests use real processes."""

import signal
import sqlite3
import subprocess
import sys
import threading
import time
from contextlib import closing

import misbehaving
import pandas as pd
import psutil
import pytest

import sidesway
from sidesway.runner.batch import Execution, run_batch
from sidesway.runner.store import open_store
from sidesway.runner.tasks import Task

posix = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals and limits")
SELECTION = {"section": "CCFT-C-4", "frame": "sway-[AB]-*"}
RUN = ["run", "quick", "--section", SELECTION["section"], "--frame", SELECTION["frame"], "--out", "r"]


@pytest.fixture(scope="module")
def undisturbed(tmp_path_factory):
    return sidesway.run("quick", **SELECTION, jobs=2, out=tmp_path_factory.mktemp("whole"))


def stored(folder):
    """When each stored result finished and how long it took, by key."""
    try:
        with closing(sqlite3.connect(f"file:{folder}/results.sqlite?mode=rw", uri=True)) as db:
            return {key: rest for key, *rest in db.execute("SELECT * FROM results")}
    except sqlite3.OperationalError:
        return {}


def wait_until(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


def assert_same_numbers(results, expected):
    for table in ("curves", "traces"):
        pd.testing.assert_frame_equal(results.export(table), expected.export(table), check_exact=True)


def assert_resumes(command, folder, expected):
    before = stored(folder)
    assert 0 < len(before) < 32 and sidesway.load(folder).counts["pending"] == 32 - len(before)
    command(*RUN)
    assert before.items() <= stored(folder).items()
    assert_same_numbers(sidesway.load(folder), expected)


@pytest.fixture
def running(tmp_path):
    """The command, once it has stored its first cases."""
    words = [sys.executable, "-m", "sidesway", *RUN, "--jobs", "1"]
    # A shell starts background jobs with Ctrl-C ignored, and children inherit that.
    with subprocess.Popen(
        words,
        cwd=tmp_path,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        wait_until(lambda: len(stored(tmp_path / "r")) >= 2)
        yield process
        process.kill()


@posix
def test_a_lost_worker_costs_only_its_own_task(tmp_path):
    tasks = [
        *(
            Task(f.__name__, f, (), 2)
            for f in (misbehaving.crash, misbehaving.leave, misbehaving.hang, misbehaving.throw)
        ),
        Task("once", misbehaving.crash_once, (str(tmp_path / "marker"),), 1),
        *(Task("sound", misbehaving.behave, (value,), 1) for value in (1.0, 2.0)),
    ]
    run = run_batch("test", tasks, {}, tmp_path, Execution(jobs=2, timeout=3))
    with open_store(tmp_path) as store:
        outcomes = list(store.points(run.keys))
    causes = ["killed by signal 11", "exited with status 0", "no answer in 3 s", "ArithmeticError: no good"]
    for points, cause in zip(outcomes, causes, strict=False):
        assert [point.limit for point in points] == ["failed"] * 2 and cause in points[0].note
    assert [points[0].P for points in outcomes[4:]] == [7, 1, 2]
    assert (tmp_path / "opensees.log").read_text().count("exited with status 0") == 2


@posix
@pytest.mark.parametrize(("name", "status"), [("SIGINT", 130), ("SIGKILL", -9)])
def test_an_interrupted_run_resumes_to_the_same_numbers(running, command, tmp_path, undisturbed, name, status):
    workers = psutil.Process(running.pid).children()
    running.send_signal(getattr(signal, name))
    assert running.wait(60) == status and "Traceback" not in running.stderr.read()
    assert workers
    wait_until(lambda: not any(w.is_running() and w.status() != psutil.STATUS_ZOMBIE for w in workers))
    assert_resumes(command, tmp_path / "r", undisturbed)


@posix
def test_a_full_disk_loses_nothing(command, tmp_path, undisturbed, monkeypatch):
    import resource

    # The limit would stop the file that `make coverage` writes, too.
    for name in ("COVERAGE_PROCESS_START", "COVERAGE_PROCESS_CONFIG"):
        monkeypatch.delenv(name, raising=False)
    done = command(*RUN, status=2, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (80_000, 80_000)))
    assert "What was stored is kept" in done.stderr
    assert_resumes(command, tmp_path / "r", undisturbed)


@posix
def test_a_folder_in_use_is_refused(running, tmp_path):
    running.send_signal(signal.SIGSTOP)
    with pytest.raises(sidesway.InputError, match="is in use by another run"):
        sidesway.run("steel", out=tmp_path / "r")


def test_results_do_not_depend_on_workers_or_order(tmp_path, undisturbed):
    ids = undisturbed.export("cases")
    sidesway.run("quick", case=(ids.section + ":" + ids.frame)[::-1], jobs=1, out=tmp_path)
    assert_same_numbers(sidesway.run("quick", **SELECTION, out=tmp_path), undisturbed)


def test_changed_inputs_and_settings_are_recomputed_and_a_new_name_is_not(write, tmp_path):
    def strength(name="a", fc=5, frame="", solver="adaptive"):
        tube = f'{{id = "{name}", type = "ccft", D = 12, t = 0.5, Fy = 50, fc = {fc}}}'
        frames = f'{{id = "f", type = "braced", length = 200, beta = 1{frame}}}'
        suite = write("s.toml", f'units = "us"\nsections = [{tube}]\nframes = [{frames}]')
        (case,) = sidesway.run(suite, out=tmp_path, solver=solver, jobs=1).export("cases").itertuples()
        return case.Pn_inelastic

    first = strength()
    assert strength(name="b") == first and len(stored(tmp_path)) == 1
    assert len({first, strength(fc=6), strength(frame=", strips = 40"), strength(solver="fine")}) == 4


def test_dask_cluster_with_threaded_workers_and_one_killed_midway(tmp_path, undisturbed):
    distributed = pytest.importorskip("distributed")
    settings = {"n_workers": 2, "threads_per_worker": 2, "host": "127.0.0.1", "dashboard_address": None}
    with distributed.LocalCluster(**settings, local_directory=tmp_path / "dask", silence_logs=50) as cluster:
        victim, stored_at_kill = psutil.Process(cluster.workers[0].pid), []

        def kill():
            wait_until(lambda: len(stored(tmp_path)) >= 2)
            victim.kill()
            stored_at_kill.append(len(stored(tmp_path)))

        killer = threading.Thread(target=kill, daemon=True)
        killer.start()
        results = sidesway.run("quick", **SELECTION, scheduler=cluster.scheduler_address, out=tmp_path)
        killer.join()
    assert stored_at_kill[0] < 32
    assert_same_numbers(results, undisturbed)


def test_a_narrower_run_says_what_it_hides_and_how_to_see_it(command, tmp_path):
    wide = sidesway.run("steel", frame="S[PC]*80*", out=tmp_path / "r").export("errors")
    for done in (command("run", "steel", "--frame", "SCB_S80", "--out", "r"), command("compare", "r")):
        assert "2 more from earlier runs" in done.stderr and "--all-runs" in done.stderr
    whole = sidesway.load(tmp_path / "r", all_runs=True).export("errors")
    assert sorted(whole.eps_min) == pytest.approx(sorted(wide.eps_min))


@pytest.fixture
def one_thread(tmp_path):
    distributed = pytest.importorskip("distributed")
    settings = {"n_workers": 1, "threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": None}
    # Closing a cluster without its scheduler waits out this timeout.
    with (
        pytest.importorskip("dask").config.set({"distributed.comm.timeouts.connect": "10s"}),
        distributed.LocalCluster(**settings, local_directory=tmp_path / "dask", silence_logs=50) as cluster,
    ):
        yield cluster


def test_a_cluster_of_one_thread_still_does_the_work(one_thread, tmp_path):
    tasks = [Task("", misbehaving.parent, (number,), 1) for number in range(3)]
    run = run_batch("test", tasks, {}, tmp_path, Execution(scheduler=one_thread.scheduler_address))
    with open_store(tmp_path) as store:
        assert {points[0].P for points in store.points(run.keys)} == {one_thread.workers[0].pid}


def test_a_lost_scheduler_gets_a_message(one_thread, tmp_path):
    words = [
        sys.executable,
        "-m",
        "sidesway",
        "run",
        "quick",
        "--out",
        "r",
        "--scheduler",
        one_thread.scheduler_address,
    ]
    with subprocess.Popen(words, cwd=tmp_path, stderr=subprocess.PIPE, text=True) as process:
        wait_until(lambda: stored(tmp_path / "r"))
        one_thread.sync(one_thread.scheduler.close)
        said = process.communicate(timeout=120)[1]
    assert process.returncode == 2 and "the same command resumes" in said and "Traceback" not in said
