import subprocess
import sys
from pathlib import Path

import pytest
from hypothesis import settings

import sidesway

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
def command(tmp_path):
    """Runs the real command in an empty folder, and checks its exit status and that it shows no traceback."""

    def command(*arguments, status=0, **options):
        words = [sys.executable, "-m", "sidesway", *map(str, arguments)]
        done = subprocess.run(words, cwd=tmp_path, capture_output=True, encoding="utf-8", timeout=240, **options)
        assert done.returncode == status, done.stderr
        assert "Traceback" not in done.stderr
        return done

    return command
