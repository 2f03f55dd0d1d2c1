"""The recipes of docs/architecture.md, followed to the letter in a copy of the package."""

import io
import os
import re
import shutil
from pathlib import Path

import pandas as pd
import pytest

ROOT = Path(__file__).parent.parent
PAGE = (ROOT / "docs/architecture.md").read_text("utf-8")
FRAME = 'frames = [{ id = "f", type = "braced", length = 100, beta = 1 }]\n'
SECTION = '{ id = "x", type = "cross", H = 12, B = 6, t = 1, Fy = 50, axis = ["strong", "weak"] }'
CROSS = f'units = "us"\nsections = [{SECTION}]\n{FRAME}'


@pytest.fixture
def follow(tmp_path, command):
    """Follows one recipe, perhaps with a change to its module, and gives the command of the package that results."""

    def follow(heading, *change):
        package = shutil.copytree(ROOT / "harness", tmp_path / "site/sidesway")
        for folder in ("models", "cases", "reports"):
            shutil.copytree(ROOT / folder, package / folder)
        recipe = PAGE.split(f"## {heading}\n")[1].split("\n## ")[0]
        file, module = re.search(r"```python\n# (\S+)\n(.*?)```", recipe, re.DOTALL).groups()
        name, variable, index = re.search(r'Add `("\w+")` to `(\w+)` in `(\S+)`', recipe).groups()
        file, index = (package / path.removeprefix("harness/") for path in (file, index))
        assert not change or change[0] in module
        file.write_text(module.replace(*change) if change else module, "utf-8")
        listed, count = re.subn(
            rf"^({variable} = \(.*)\)$", rf"\1, {name})", index.read_text("utf-8"), flags=re.MULTILINE
        )
        assert count == 1
        index.write_text(listed, "utf-8")
        env = {**os.environ, "PYTHONPATH": str(package.parent)}
        return lambda *words, status=0: command(*words, status=status, env=env)

    return follow


def table(done):
    return pd.read_csv(io.StringIO(done.stdout))


def test_a_design_code(follow, small_run, write):
    sidesway = follow("Adding a design code")
    same = write("same.toml", 'scope = "half"\n[stiffness]\nC1 = 0.5\nC3 = 0.5')
    errors = table(sidesway("export", small_run.folder, "errors", "-m", "half-da", "-m", same))
    new, restated = (errors[errors.method == name] for name in ("half-da", "same"))
    assert new.eps_min.tolist() == pytest.approx(restated.eps_min.tolist())
    assert new.outside_scope.isna().tolist() == new.family.isin(["CCFT", "RCFT"]).tolist()


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (('{"half": EI}', '{"half": EI, "aci318": EI}'), "stiffness rule named 'aci318'"),
        (('{"half": EI}', '{"half": EI, "aci318-by-load": EI}'), "stiffness rule named 'aci318-by-load'"),
        (('"half-da"', '"aci318-19"'), "method named 'aci318-19'"),
    ],
)
def test_a_code_cannot_replace_a_built_in_rule(follow, change, message):
    assert message in follow("Adding a design code", *change)("list", "methods", status=2).stderr


def test_a_section_type(follow, write, tmp_path):
    sidesway = follow("Adding a section type")
    done = sidesway("run", write("s.toml", CROSS), "--out", "r", "--report")
    assert "cruciform shapes" in done.stdout and "2 judged, 0 failed" in done.stdout
    cases = table(sidesway("export", "r", "cases"))
    plastic = [50 * (12**2 + 5) / 4, 50 * (6**2 + 11) / 4]
    assert cases.Mn.tolist() == pytest.approx(plastic) and cases.Pno.tolist() == pytest.approx([50 * 17] * 2)
    assert cases.M_inelastic.tolist() == pytest.approx(plastic, rel=0.03)
    assert cases.Pn_inelastic[1] < 0.7 * cases.Pn_inelastic[0]
    assert "size below zero" in sidesway("run", write("s.toml", CROSS.replace("t = 1", "t = 7")), status=2).stderr


@pytest.mark.parametrize(
    ("change", "status", "message"),
    [
        (('    words = "cruciform shapes"\n', ""), 0, "cross sections"),
        (("rectangle(self.t, self.H)", "rectangle(2 * self.t, self.H)"), 2, "H, B, t: the web and the arms overlap"),
        (("rectangle(self.t, self.H)", "rectangle(self.t, self.H, y=1)"), 2, "not symmetric"),
        (("rectangle(self.t, self.H)", "rectangle(self.t, self.H - 12)"), 2, "leave no room for the web"),
        (('type = "cross"', 'type = "ccft"'), 2, "two section types are named 'ccft'"),
    ],
)
def test_slips_in_a_section_type(follow, write, change, status, message):
    sidesway = follow("Adding a section type", *change)
    done = sidesway("run", write("s.toml", CROSS), status=status)
    assert message in " ".join((done.stdout + done.stderr).split()).replace("Cross", "cross")


def edit(tmp_path, file, old, new):
    path = tmp_path / "site/sidesway" / file
    path.write_text(path.read_text("utf-8").replace(old, new), "utf-8")


def test_an_edited_section_type_is_analysed_again(follow, write, tmp_path):
    sidesway = follow("Adding a section type")
    run = "run", write("s.toml", CROSS.replace('["strong", "weak"]', '"strong"')), "--out", "r"
    sidesway(*run)
    edit(tmp_path, "models/sections/cross.py", "HotRolledSteel(self.Fy,", "HotRolledSteel(0.5 * self.Fy,")
    assert "already stored" not in sidesway(*run).stderr
    assert table(sidesway("export", "r", "cases")).M_inelastic[0] == pytest.approx(25 * (12**2 + 5) / 4, rel=0.06)


def test_a_material_model(follow, tmp_path):
    sidesway = follow("Adding a material model")
    strengths = []
    for model in ("benchmark", "unstressed"):
        sidesway("run", "steel", "--frame", "SCB_S80", "--model", model, "--out", model)
        strengths.append(table(sidesway("export", model, "cases")).Pn_inelastic[0])
    assert 1.05 < strengths[1] / strengths[0] < 1.2
    again = "run", "steel", "--frame", "SCB_S80", "--model", "unstressed", "--out", "unstressed"
    assert "1 of 1 are already stored" in sidesway(*again).stderr
    edit(tmp_path, "models/laws/unstressed.py", "(section.Fy,", "(0.5 * section.Fy,")
    outdated = sidesway("export", "unstressed", "cases")
    assert table(outdated).status.tolist() == ["pending"] and "has been edited since" in outdated.stderr
    sidesway(*again)
    assert table(sidesway("export", "unstressed", "cases")).Pn_inelastic[0] < 0.7 * strengths[1]
