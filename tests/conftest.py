import gc
import io
import logging
import subprocess
import sys
import warnings
from contextlib import redirect_stderr, redirect_stdout
from pathlib import Path

import pytest
from hypothesis import settings

import sidesway
from sidesway.cli.main import main

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")

ROOT = Path(__file__).parent.parent


@pytest.fixture(scope="session")
def reference():
    """Values from a separate implementation and from M. Denavit, which may not be redistributed."""
    folder = ROOT.parent / "shared" / "reference"
    if not folder.is_dir():
        pytest.skip("the reference files are not in ../shared/reference")
    return folder


@pytest.fixture(scope="session")
def paper_sections():
    return sidesway.sections()


@pytest.fixture(scope="session")
def small_run(tmp_path_factory):
    """One section of each family in 8 frames. Tests may read it, but not run into its folder."""
    frames = ["sway-[AC]-0.[49]?-g3", "braced-[01].90-b[01]"]
    return sidesway.run("quick", frame=frames, out=tmp_path_factory.mktemp("small"))


@pytest.fixture
def write(tmp_path):
    def write(name, text, encoding="utf-8"):
        (tmp_path / name).write_bytes(text.encode(encoding))
        return tmp_path / name

    return write


@pytest.fixture
def unrendered(monkeypatch):
    """Figures are drawn, but saved as empty files. Rendering them is slow, and the tests of each figure do it."""
    monkeypatch.setattr("matplotlib.figure.Figure.savefig", lambda figure, path, **_: Path(path).touch())


@pytest.fixture
def command(tmp_path):
    """Runs the real command in an empty folder, and checks its exit status and that it shows no traceback."""

    def command(*arguments, status=0, **options):
        words = [sys.executable, "-m", "sidesway", *map(str, arguments)]
        done = subprocess.run(words, cwd=tmp_path, capture_output=True, encoding="utf-8", timeout=240, **options)
        assert done.returncode == status, done.stderr
        assert "Traceback" not in done.stderr
        return done

    return command


@pytest.fixture
def cli(tmp_path, monkeypatch):
    """As `command`, but through the command's own `main` in this process, which spares a second or two of imports."""
    monkeypatch.chdir(tmp_path)

    def cli(*arguments, status=0):
        out, err, code, threshold = io.StringIO(), io.StringIO(), 0, gc.get_threshold()
        with monkeypatch.context() as patch, warnings.catch_warnings(), redirect_stdout(out), redirect_stderr(err):
            patch.setattr(sys, "argv", ["sidesway", *map(str, arguments)])
            patch.setattr(logging.getLogger("sidesway"), "handlers", [])
            try:
                main()
            except SystemExit as ending:
                code = ending.code or 0
        gc.set_threshold(*threshold)
        assert status is None or code == status, err.getvalue()
        return subprocess.CompletedProcess(arguments, code, out.getvalue(), err.getvalue())

    return cli


@pytest.fixture(scope="session")
def scheduler(tmp_path_factory):
    """The address of a Dask cluster on this machine."""
    distributed = pytest.importorskip("distributed")
    settings = {"n_workers": 1, "threads_per_worker": 2, "host": "127.0.0.1", "dashboard_address": None}
    # The cluster lasts as long as the tests, and its own monitoring would take a tenth of a core throughout.
    quiet = {"worker.profile.enabled": False, "admin.tick.interval": "2s", "admin.system-monitor.interval": "30s"}
    quiet |= {"admin.system-monitor.gil.enabled": False, "worker.memory.monitor-interval": "30s"}
    with (
        pytest.importorskip("dask").config.set({f"distributed.{name}": value for name, value in quiet.items()}),
        distributed.LocalCluster(**settings, local_directory=tmp_path_factory.mktemp("dask"), silence_logs=50) as own,
    ):
        yield own.scheduler_address
