"""The worst columns of the three codes in force, by a search of each of their spaces, as tables for the findings.

Usage: python benchmarks/worst.py DIR [BUDGET [SPACE...]]
"""

import sys
from pathlib import Path

import sidesway
from sidesway.cases.spaces.space import SPACES
from sidesway.reports.text_tables import format_table

CODES = {
    "aisc": ("aisc2022-da", "benchmark"),
    "eurocode": ("en1994-2004", "benchmark"),
    "aci": ("aci318-19", "refined"),
}
"""Reinforced concrete takes the model in which concrete has tension."""


def main(folder: Path, budget: int = 1200, spaces: tuple[str, ...] = tuple(SPACES)) -> None:
    for space in spaces:
        method, model = CODES[space.partition("-")[0]]
        found = sidesway.search(method, space=space, budget=budget, model=model, out=folder / space, progress=True)
        worst = found.confirmed.set_index("family").filter(like="eps_").drop(columns="eps_searched", errors="ignore")
        shares = found.compare().set_index("family").filter(regex="sampled|beyond_5|conservative$")
        table = shares.join(-100 * worst).reset_index()
        print(found, format_table(table, "markdown", f"For the findings: {space}", number_format=".1f"), sep="\n\n")


if __name__ == "__main__":
    main(Path(sys.argv[1]), *map(int, sys.argv[2:3]), *[tuple(sys.argv[3:])] * bool(sys.argv[3:]))
