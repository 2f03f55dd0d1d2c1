"""The manual's examples, run as they are written."""

import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
NUMBER = r"\d+\.\d+"


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (ROOT / "docs" / page).read_text("utf-8"), flags=re.DOTALL)


def test_worked_example(write, command):
    files = [*blocks("example.md", "toml"), *blocks("example.md", "csv")]
    for name, text in zip(("tower.toml", "flat.toml", "columns.csv"), files, strict=True):
        write(name, text)
    lines = "".join(blocks("example.md", "sh")).splitlines()
    _, bins, from_table = (command(*shlex.split(line)[1:]).stdout for line in lines)
    (shown,) = blocks("example.md", "text")
    assert re.sub(NUMBER, "", bins).split() == re.sub(NUMBER, "", shown).split()
    ours, documented = (list(map(float, re.findall(NUMBER, text))) for text in (bins, shown))
    assert ours == pytest.approx(documented, abs=0.11)
    assert "CCFT, flat" in from_table and "8 judged, 0 failed" in from_table


def test_python_example(write, tmp_path):
    (script,) = blocks("python.md", "python")
    output = subprocess.check_output([sys.executable, write("example.py", script)], cwd=tmp_path)
    assert b"16 judged, 0 failed" in output and b"half" in output and (tmp_path / "mine.png").exists()


def test_links_lead_somewhere():
    pages = [ROOT / "README.md", *(ROOT / "docs").rglob("*.md")]
    links = [(page, to) for page in pages for to in re.findall(r"\]\((?!http)([^)#]+)", page.read_text("utf-8"))]
    assert links and [(page.name, to) for page, to in links if not (page.parent / to).exists()] == []
