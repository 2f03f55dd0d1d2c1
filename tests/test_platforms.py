"""OpenSeesPy is installed just where a wheel of it runs."""

import tomllib
from pathlib import Path

import pytest
from packaging.requirements import Requirement

PROJECT = tomllib.loads((Path(__file__).parent.parent / "pyproject.toml").read_text("utf-8"))["project"]


@pytest.mark.parametrize(
    ("system", "machine", "pythons"),
    [
        ("linux", "x86_64", ["3.11", "3.12", "3.13", "3.14"]),
        ("darwin", "arm64", ["3.11", "3.12", "3.13", "3.14"]),
        ("win32", "AMD64", ["3.12"]),
        ("linux", "aarch64", []),
        ("darwin", "x86_64", []),
    ],
)
def test_markers(system, machine, pythons):
    markers = [need.marker for need in map(Requirement, PROJECT["dependencies"]) if need.name == "openseespy"]
    for python in ("3.11", "3.12", "3.13", "3.14"):
        place = {"sys_platform": system, "platform_machine": machine, "python_version": python}
        assert sum(marker.evaluate(place) for marker in markers) == (python in pythons)


def test_nothing_else_depends_on_the_platform():
    """So every built-in suite, and these tests, run wherever OpenSeesPy does."""
    needs = map(Requirement, [*PROJECT["dependencies"], *PROJECT["optional-dependencies"]["dev"]])
    assert {need.name for need in needs if need.marker} == {"openseespy", "openseespylinux"}
