"""The direction of imports, and the names that programs may rely on."""

import ast
import subprocess
import sys
from pathlib import Path

import pytest

import sidesway

ROOT = Path(__file__).parent.parent
RELEASED = """Bins Calibration CaseResult ConcreteShare InputError Method Results SideswayError Stiffness Study
Validation calibrate listing load report run sections study trace validate"""


@pytest.mark.parametrize("folder", ["models", "cases", "reports"])
def test_lower_layers_import_only_models_and_themselves(folder):
    nodes = [node for path in (ROOT / folder).glob("*.py") for node in ast.walk(ast.parse(path.read_text("utf-8")))]
    modules = {node.module for node in nodes if isinstance(node, ast.ImportFrom)}
    modules |= {alias.name for node in nodes if isinstance(node, ast.Import) for alias in node.names}
    ours = {".".join(name.split(".")[:2]) for name in modules if name.startswith("sidesway")}
    assert ours == {"sidesway.models", f"sidesway.{folder}"}


def test_released_names_stay():
    assert set(RELEASED.split()) <= set(sidesway.__all__)
    assert all(callable(getattr(sidesway, name)) for name in sidesway.__all__)


@pytest.mark.parametrize("module", ["sidesway.cli.main", "sidesway.runner.worker"])
def test_the_command_and_workers_start_without_heavy_libraries(module):
    loaded = subprocess.check_output([sys.executable, "-c", f"import sys, {module}; print(*sys.modules)"], text=True)
    assert not {"pandas", "matplotlib", "scipy", "pint", "plotly"} & set(loaded.split())
