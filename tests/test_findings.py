"""The manual's findings are those that benchmarks/findings.py wrote, and its sentences agree with its tables."""

import re
import tomllib
from pathlib import Path

import pandas as pd
import pytest
from findings import PARTS

from parts import analyses
from parts.manual import BLOCK, RECORD, Manual, markdown
from sidesway.design.engine.catalogue import METHODS

ROOT = Path(__file__).parent.parent
PAGES = {page.name: page.read_text("utf-8") for page in (ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md")))}
FINDINGS = sorted(page.name for page in (ROOT / "docs/findings").rglob("*.md"))
NUMBER = r"(?<![\w.-])\d[\d,]*(?:\.\d+)?(?![\w-])"
NAMES = r"Eurocode 4|Appendix 2|\]\([^)]*\)|`[^`]*`"


def numbers(text):
    return [found.rstrip(",").replace(",", "") for found in re.findall(NUMBER, re.sub(NAMES, "", text))]


def not_in_tables(sentences, section):
    """The numbers of these sentences that no figure in the section's generated tables rounds to."""
    tabled = [abs(float(one)) for block in BLOCK.finditer(section) for one in numbers(block[0])]

    def is_there(quoted):
        half_a_step = 0.5 * 10 ** -len(quoted.partition(".")[2])
        return any(abs(value - float(quoted)) <= half_a_step + 1e-9 for value in tabled)

    return [quoted for quoted in numbers(sentences) if not is_there(quoted)]


def test_the_findings_were_made_with_todays_model_methods_and_statistics():
    recorded = tomllib.loads((ROOT / RECORD).read_text("utf-8"))
    assert recorded == dict.fromkeys(PARTS, analyses.current_basis()), "run benchmarks/findings.py again"


def test_a_small_change_to_a_rule_outdates_them(monkeypatch):
    monkeypatch.setattr(analyses, "PROBES", {"quick": ("uniform",)})
    before = analyses.current_basis()
    monkeypatch.setitem(METHODS, "uniform", METHODS["uniform"].replace(notional_load=0.0021))
    assert analyses.current_basis() != before


@pytest.mark.parametrize("page", FINDINGS)
def test_each_finding_leads_with_a_sentence_that_its_tables_bear_out_and_then_a_figure(page):
    leads = [
        (lead, section)
        for section in re.split(r"\n## ", PAGES[page])
        if (lead := re.search(r"\n\n\*\*([^*]+\.)\*\*\n\n(..)", section))
    ]
    assert leads and {lead[2] for lead, _ in leads} == {"!["}
    assert {lead[1]: missing for lead, section in leads if (missing := not_in_tables(lead[1], section))} == {}


def test_the_headline_quotes_its_own_tables():
    section = PAGES["README.md"].partition("## What it finds")[2].partition("\n## ")[0]
    bullets = section.strip().partition("\n\n")[0]
    assert len(numbers(bullets)) >= 5 and not_in_tables(bullets, section) == []
    assert not_in_tables(bullets.replace("1.34", "1.43"), section) == ["1.43"]


def test_a_column_of_figures_has_one_number_in_each_cell():
    crowded = []
    for name, text in PAGES.items():
        for table in re.findall(r"(?:^\|.*\n)+", text, re.MULTILINE):
            _, rule, *rows = (line.strip("|\n").split("|") for line in table.splitlines())
            cells = (cell for row in rows for side, cell in zip(rule, row, strict=False) if side.strip() == "---:")
            crowded += [(name, cell) for cell in cells if len(numbers(cell)) > 1]
    assert crowded == []


def test_every_picture_is_shown_and_every_place_for_a_table_is_filled():
    everything = "".join(PAGES.values())
    assert [image.name for image in (ROOT / "docs/images").iterdir() if f"images/{image.name})" not in everything] == []
    assert [block[2] for block in BLOCK.finditer(everything) if block[0].count("\n") < 3] == []


def test_a_table_replaces_its_own_place_and_nothing_else(tmp_path):
    places = "Before\n<!-- generated: a -->\nold\n<!-- end -->\nBetween\n<!-- generated: b -->\nkept\n<!-- end -->\n"
    (tmp_path / "README.md").write_text(places, "utf-8")
    table, manual = pd.DataFrame({"id": ["x-1", "y"], "value": [-0.004, -1.5]}), Manual(tmp_path)
    columns = {"id": ("Name", ""), "value": ("Value", ".1f")}
    for _ in range(2):
        manual.table("a", table, **columns)
    assert markdown(table, columns) == "| Name | Value |\n| --- | ---: |\n| x-1 | 0.0 |\n| y | −1.5 |"
    assert (tmp_path / "README.md").read_text("utf-8") == places.replace("old", f"\n{markdown(table, columns)}\n")
    assert manual.changed == ["a"]
    with pytest.raises(SystemExit, match="0 pages have a place"):
        manual.table("c", table, **columns)
