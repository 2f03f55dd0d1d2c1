"""What a search found. It is stored with the search's run, so that the report can show it too."""

import json
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, fields
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from sidesway.models.units import UNIT_SYSTEMS
from sidesway.reports import search_tables, wording
from sidesway.reports.files import write_table
from sidesway.results.folder import Results
from sidesway.results.verdict import caveats

if TYPE_CHECKING:
    from sidesway.workflows.search.drawing import Drawn
    from sidesway.workflows.search.rounds import Step

BASES = {
    "nominal": "nominal strength",
    "available": f"available strength, {wording.FACTORED}",
}


def _in_words(drawn: "Drawn", units: str) -> str:
    """The names of its shape, bars and ties, where it has them, and then all its dimensions."""
    given = {name: drawn.entries[0].get(name) for name in ("shape", "bar_size", "tie_size")}
    names = [
        value + words
        for value, words in zip(given.values(), ("", " bars", " ties"), strict=True)
        if isinstance(value, str)
    ]
    return ": ".join(filter(None, [", ".join(names), wording.dimensions(drawn.case, UNIT_SYSTEMS[units])]))


@dataclass(frozen=True, eq=False)
class Findings:
    worst: pd.DataFrame
    where: pd.DataFrame
    refused: pd.DataFrame
    """The draws of the sample that gave no column, by their reason."""

    @classmethod
    def of(
        cls, worst: pd.DataFrame, where: pd.DataFrame, refused: Counter[str], chosen: Sequence["Step"], units: str
    ) -> "Findings":
        columns = [_in_words(step.drawn, units) for step in chosen]
        return cls(
            worst.assign(column=columns), where, pd.DataFrame(refused.most_common(), columns=["reason", "draws"])
        )

    def to_data(self) -> dict[str, Any]:
        tables = {field.name: getattr(self, field.name) for field in fields(self)}
        return {
            name: json.loads(table.to_json(orient="split", index=False, double_precision=12))
            for name, table in tables.items()
        }

    @classmethod
    def from_data(cls, data: dict[str, Any]) -> "Findings":
        def table(name: str) -> pd.DataFrame:
            rows = [[np.nan if value is None else value for value in row] for row in data[name]["data"]]
            return pd.DataFrame(rows, columns=data[name]["columns"])

        return cls(*(table(field.name) for field in fields(cls)))


def summary(results: Results, style: str) -> str:
    """Of the search that a folder's latest run was. It is empty if there was none, or if that has not ended.

    So it is if the findings no longer stand: the rule was a function and is lost, or the model has been edited.
    """
    about, names = results._plan.search, [method.name for method in results._plan.methods]
    if "findings" not in about or names != [about["method"]] or results._plan.edited:
        return ""
    findings, method, tables = Findings.from_data(about["findings"]), results._plan.methods[0], results._tables
    design = results._judged(method, nine_points=False)[0]
    facts = search_tables.Facts(
        method=results._names([method]).method(about["method"]),
        space=results._plan.suite,
        seed=about["seed"],
        budget=about["budget"],
        model=results.provenance["model"],
        basis=BASES[method.strength],
        cases=len(tables.ids),
        sampled=int(tables.sampled.sum()),
        thin=int(tables.traits.thin_walls[tables.sampled].sum()),
        kinds=results._kinds(design),
        caveats=caveats(results._described(design), ignore_scope=False),
    )
    if about.get("reliability"):
        command = results._command("reliability")
        return search_tables.reliability_summary(
            facts._replace(basis="design strength"), findings.worst, command, style
        )
    shares = results.compare(method, ignore_scope=False, nine_points=False)
    return search_tables.summary(
        facts, findings.worst, shares, None if about.get("sample_only") else findings.where, findings.refused, style
    )


class Search(Results):
    """The results of a search, with what it found. As in `export`, a negative ε is unsafe."""

    @property
    def _findings(self) -> Findings:
        return Findings.from_data(self._plan.search["findings"])

    @property
    def confirmed(self) -> pd.DataFrame:
        """The worst column of each family, as in worst.csv."""
        return self._findings.worst

    @property
    def where(self) -> pd.DataFrame:
        """The conditions in which each family is unsafe, and how they did on fresh columns, as in where.csv."""
        return self._findings.where

    @property
    def _unconfirmed(self) -> bool:
        """Whether any analysis failed among those that confirm the worst columns or check the conditions."""
        return any("failed" in note for note in self.confirmed.get("note", ())) or bool(self.where.failed.any())

    def _write_tables(self) -> None:
        for name, table in {"worst": self.confirmed, "where": self.where, "shares": self.compare()}.items():
            write_table(table, self.folder / f"{name}.csv")

    def __str__(self) -> str:
        return summary(self, "text")

    def _repr_html_(self) -> str:
        return summary(self, "html")
