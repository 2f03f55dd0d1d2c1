"""A program written against any release keeps working. Never regenerate the files in data/."""

import json
import subprocess
import sys
from pathlib import Path

import pytest
from surface import surface

RELEASES = sorted((Path(__file__).parent / "data").glob("api-*.json"))


@pytest.fixture(scope="module")
def today():
    return surface()


@pytest.fixture(params=RELEASES, ids=lambda path: path.stem)
def released(request):
    return json.loads(request.param.read_text("utf-8"))


def test_names_flags_methods_and_columns_stay(released, today):
    lost = {group: set(names) - set(today["names"][group]) for group, names in released["names"].items()}
    assert {group: names for group, names in lost.items() if names} == {}


def test_every_released_call_still_binds(released, today):
    for name, old in released["signatures"].items():
        new = today["signatures"][name]
        positional = [[p[0] for p in given if p[1] != "KEYWORD_ONLY"] for given in (old, new)]
        assert positional[1][: len(positional[0])] == positional[0], name
        assert {p[0] for p in old} <= {p[0] for p in new}, name
        assert {p[0] for p in new if not p[2]} <= {p[0] for p in old if not p[2]}, name


def test_defaults_stay(released, today):
    for name, old in released.get("defaults", {}).items():
        assert old.items() <= today["defaults"][name].items(), name


@pytest.mark.parametrize("module", ["sidesway.cli.main", "sidesway.runner.worker"])
def test_the_command_and_workers_start_without_heavy_libraries(module):
    loaded = subprocess.check_output([sys.executable, "-c", f"import sys, {module}; print(*sys.modules)"], text=True)
    assert not {"pandas", "matplotlib", "scipy", "pint", "plotly"} & set(loaded.split())
