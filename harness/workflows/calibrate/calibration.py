"""The result of a calibration, and what may be claimed of it."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from html import escape
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from sidesway.design.engine.catalogue import IN_FORCE, METHODS
from sidesway.design.engine.method import Method
from sidesway.design.engine.method_file import method_toml
from sidesway.design.engine.titles import titles
from sidesway.models.errors import InputError
from sidesway.reports import design_tables
from sidesway.reports.names import Names
from sidesway.reports.terminal import printable
from sidesway.reports.text_tables import format_table
from sidesway.reports.wording import FACTORED, cases_in_words
from sidesway.results.reliability.variability import BELOW

MOST_GOVERNING = 12
NAMES = Names(titles(METHODS[name] for name in IN_FORCE))
OF_THE_SCORES = "The first row is the rule as you gave it, and `{}` has the coefficients above."
OF_CROSS_VALIDATION = "\nIn cross-validation, each section is judged by a fit that left it out."
OF_THE_FRONT = (
    "The front is the best that this form of rule does at other levels of safety. Each of its rules is named for the\n"
    "share of unsafe cases, or the β, that it aimed at. It had fewer steps than the answer, and may miss that aim."
)
WAYS_OUT = (
    "Ease the goal, fit more coefficients or widen their bounds, or give the rule a term for the governing cases."
)
SEARCH_HEADINGS = {"known": "worst before it", "found": "worst that it found", "worse": "refitted"}


OF_A_SEARCH = (
    "Shares and means are of the cases in the sample. The others, such as those that a search sought out, count\n"
    "only for the worst and in the number that miss."
)
MISSING = ("beyond_limit", "below_target", *BELOW)
"""The columns that hold a share of cases that miss."""


def _rounded_up(missing: Any) -> Any:
    """A share that misses is printed rounded up, so that one which is just too large does not seem to meet the goal."""
    return np.ceil(np.round(10 * missing, 6)) / 10


def _for_print(table: pd.DataFrame) -> pd.DataFrame:
    """With its shares rounded as the sentences have them. Where there are guided cases, it has their counts too."""
    shown = table.assign(**{name: _rounded_up(table[name]) for name in MISSING if name in table})
    if "within_limit" in table:
        shown["within_limit"] = 100 - _rounded_up(100 - table.within_limit)
    if table.sampled.equals(table.cases):
        return shown.drop(columns=["sampled", "missed"])
    return design_tables.sample_beside_cases(shown)


def _counted(row: Any) -> str:
    """The cases that a row's shares are of."""
    words = {"fitted": "fitted case{}", "held out": "held-out case{}"}.get(row.sections, "case{} in cross-validation")
    whose = "the sample's" if row.sampled < row.cases else "the"
    return f"{whose} {row.sampled:,} {words.format('s' * (row.sampled != 1))}"


@dataclass(frozen=True, eq=False)
class Calibration:
    """Errors and shares are in percent. Unless `feasible`, `method` is the rule that came nearest the goal."""

    feasible: bool
    method: Method
    coefficients: dict[str, float]
    limit: float
    share: float
    held_out: tuple[str, ...]
    """The sections that the fit never saw."""
    scores: pd.DataFrame
    """How the starting rule and this one do, on the fitted sections and on the held-out ones.

    Shares and means are of the `sampled` cases. `missed` is the number beyond the limit among all the `cases`.
    """
    governing: pd.DataFrame
    """The cases that stay beyond the limit even with the most cautious coefficients, worst first."""
    cross_validation: pd.DataFrame = field(default_factory=pd.DataFrame)
    """The scores when each of the fitted sections is judged by a fit that left it out."""
    front: pd.DataFrame = field(default_factory=pd.DataFrame)
    """The best of this form of rule at several levels of safety, and each code in force on the cases that it covers."""

    worst: float | None = None
    at_bounds: tuple[str, ...] = ()
    """The coefficients that ended at one of their bounds, which may have held the fit back."""
    doubts: tuple[str, ...] = ()
    """Sentences on the coefficients that ended at a bound, or that the cases say too little about."""
    searches: pd.DataFrame = field(default_factory=pd.DataFrame)
    """A row for each search of a fitted rule: the worst error, or the least β, that was `known` and that it `found`."""

    def _measured(self) -> list[Any]:
        """The fitted rule's scores on each set of cases, the fitted first."""
        return list(pd.concat([self.scores.groupby("sections").tail(1), self.cross_validation]).itertuples())

    def _missing(self, row: Any) -> float:
        """The percentage of the sample that misses the limit."""
        return float(100 - row.within_limit)

    def _shares(self) -> list[str]:
        return [f"{100 - _rounded_up(self._missing(r)):.1f}% of {_counted(r)}" for r in self._measured() if r.sampled]

    def _achieved(self) -> str:
        basis = f", {FACTORED}," * (self.method.strength == "available")
        return f"It is within {self.limit:g}%{basis} on {', and on '.join(self._shares())}."

    def _beyond_the_sample(self) -> Iterator[str]:
        rows = self.scores.groupby("sections").tail(1)
        if guided := int((rows.cases - rows.sampled).sum()):
            yield (
                f"Shares leave out {cases_in_words(guided)} outside the sample, such as a search's guided ones. "
                f"With those, {rows.missed.sum():,} of all {rows.cases.sum():,} cases are {self._beyond()}."
            )

    def _unmet(self) -> str:
        misses = "; ".join(self._misses(self._measured()[0]))
        return f"The goal is not met by any coefficients that were found{f': {misses}' * bool(misses)}."

    def _caveats(self) -> list[str]:
        unmet = [] if self.feasible else [self._unmet()]
        return [*unmet, *self._beyond_the_sample(), *self.shortfalls(), *self.doubts]

    def _claims(self) -> list[str]:
        """What was measured of the rule, and no more. These are the description of its method file."""
        searched = len(self.searches) and not self.searches.worse.iloc[-1]
        tested = ["A fresh search found no column that is worse than the goal allows."] * searched
        return [self._achieved(), *tested, *self._caveats()]

    def _misses(self, row: Any) -> Iterator[str]:
        if round(100 - self._missing(row), 9) < self.share:
            missing = f"{_rounded_up(self._missing(row)):.1f}% of {_counted(row)}"
            yield f"{missing} are {self._beyond()}, where {100 - self.share:g}% may be"
        yield from self._other_misses(row)

    def _other_misses(self, row: Any) -> Iterator[str]:
        if self.worst is not None and row.worst > self.worst:
            yield f"the worst is {row.worst:.2f}%, where it may be {self.worst:g}%"

    def shortfalls(self) -> list[str]:
        """Where a fit that meets its goal on the fitted cases misses it on sections that it has not seen."""
        if not self.feasible:
            return []
        if not (unseen := self._measured()[1:]):
            return ["No section was left out, so nothing shows how the rule does on others."]
        words = {"held out": "the held-out cases", "cross-validated": "the cases in cross-validation"}
        return [f"The goal is missed on {words[row.sections]}: {miss}." for row in unseen for miss in self._misses(row)]

    def _draw(self, ax: Any) -> None:
        from sidesway.reports import front_figure

        front_figure.draw_front(ax, self.front, NAMES, self.limit, self.method.strength == "available")

    def plot(self, ax: Any = None) -> Any:
        """The front, with the codes marked on it."""
        from sidesway.reports import style

        self._draw(ax := ax or style.new_axes())
        return ax

    def save_front(self, path: str | Path) -> Path:
        """Draw the front as PNG, with a PDF and a CSV file beside it."""
        from sidesway.reports import style

        figure, (ax,) = style.panels(1, 1, 6, 4.8)
        self.plot(ax)
        return style.save_figure(figure, self.front, Path(path).parent, Path(path).stem)[0]

    def save(self, path: str | Path) -> Path:
        """Write the method file. It takes its name from the file's."""
        if not self.feasible:
            raise InputError("no coefficients meet the limit, so there is no method to write")
        path = Path(path)
        path.parent.mkdir(parents=True, exist_ok=True)
        text = method_toml(self.method.replace(name=path.stem))
        path.write_text(f"# A research result, not design advice.\n{text}", "utf-8")
        return path

    def _goal(self) -> tuple[str, str]:
        """What is sought, and within what."""
        goal = f"unconservative error within {self.limit:g}% on {self.share:g}% of {_counted(self._measured()[0])}"
        return "Least waste", goal + ("" if self.worst is None else f" and {self.worst:g}% on all")

    def _table(self, table: pd.DataFrame, style: str, title: str, footer: str, headings: dict[str, str]) -> str:
        shown = _for_print(table)
        footer += f"\n{OF_A_SEARCH}" * ("sampled" in shown)
        headings = headings | {"sampled": "in the sample", "missed": f"number {self._beyond()}, of all"}
        formats = design_tables.FORMATS | dict.fromkeys(("within_limit", *MISSING), ".1f")
        return format_table(shown, style, title, footer, headings, ".2f", formats)

    def _tables(self, style: str) -> Iterator[str]:
        basis = f", {FACTORED}" * (self.method.strength == "available")
        of = "cases" if self.scores.sampled.equals(self.scores.cases) else "sample"
        headings = {"within_limit": f"{of} within {self.limit:g}%", "beyond_limit": f"{of} {self._beyond()}"}
        headings |= {"worst": "unsafe at worst", "mean_conservative": "strength wasted"}
        scores = pd.concat([self.scores, self.cross_validation])
        key = OF_THE_SCORES.format(self.scores.method.iloc[-1]) + OF_CROSS_VALIDATION * bool(len(self.cross_validation))
        yield self._table(scores, style, f"Errors (%){basis}", key, headings)
        yield self._table(self.front, style, "Safety against waste (%), on the fitted cases", OF_THE_FRONT, headings)

    def _beyond(self) -> str:
        return f"beyond {self.limit:g}%"

    def _governing(self) -> str:
        counts = self.governing.groupby("section", sort=False).frame.transform("size")
        by_section = self.governing.assign(cases_of_section=counts).drop_duplicates("section")
        which = "even with the most cautious coefficients" if self.feasible else "with those coefficients"
        title = f"Governing: {len(self.governing):,} cases stay {self._beyond()} {which}"
        more = f"... and {len(by_section) - MOST_GOVERNING} more sections" * (len(by_section) > MOST_GOVERNING)
        return format_table(by_section.head(MOST_GOVERNING), "text", title, more, None, ".1f", {"beta": ".2f"})

    def __str__(self) -> str:
        sought, goal = self._goal()
        unmet = f"The goal is not met. No coefficients were found that keep {goal}."
        given = f"The {self.scores.method.iloc[-1]} are:"
        parts = [f"{sought} with {goal}:" if self.feasible else f"{unmet} {given}"]
        parts += [", ".join(f"{name} = {value:g}" for name, value in self.coefficients.items()), *self._tables("text")]
        if len(self.searches):
            table = self.searches.assign(worse=self.searches.worse.map({True: "yes", False: "no"}))
            parts.append(format_table(table, "text", "Searches of the fitted rule", "", SEARCH_HEADINGS, ".2f"))
        parts += [self._governing()] if len(self.governing) else []
        parts += ["\n".join(self._claims() if self.feasible else [self._unmet(), WAYS_OUT])]
        return printable("\n\n".join(parts))

    def _repr_html_(self) -> str:
        return f"<p>{escape(str(self.coefficients))} {escape(' '.join(self._claims()))}</p>{next(self._tables('html'))}"


@dataclass(frozen=True, eq=False, kw_only=True)
class IndexCalibration(Calibration):
    """The result of a fit to β at design strength. `limit` and `worst` are then the target and the least β."""

    axial_mean: float | None
    reference: str
    """The method that `load` is relative to."""

    def _missing(self, row: Any) -> float:
        return float(row.below_target)

    def _achieved(self) -> str:
        load = f"On the fitted cases it permits {self._measured()[0].load:.3f} times the load of {self.reference}."
        return f"At design strength, β is {self.limit:g} or more in {', and in '.join(self._shares())}. {load}"

    def _other_misses(self, row: Any) -> Iterator[str]:
        if self.worst is not None and row.beta_least < self.worst:
            yield f"the least β is {row.beta_least:.3f}, where it should be {self.worst:g}"
        if self.axial_mean is not None and row.beta_axial < self.axial_mean:
            yield f"the mean β at high axial load is {row.beta_axial:.3f}, where it should be {self.axial_mean:g}"

    def _draw(self, ax: Any) -> None:
        from sidesway.reports import front_figure

        front_figure.draw_index_front(ax, self.front, NAMES, self.share, self.reference)

    def _goal(self) -> tuple[str, str]:
        parts = [f"β at {self.limit:g} or more in {self.share:g}% of {_counted(self._measured()[0])}"]
        parts += [] if self.worst is None else [f"at {self.worst:g} or more in all"]
        parts += [] if self.axial_mean is None else [f"at {self.axial_mean:g} on average at high axial load"]
        return "Most load", ", and ".join(parts)

    def _tables(self, style: str) -> Iterator[str]:
        headings = design_tables.HEADINGS | {"beta_share": f"β of {self.share:g}%"}
        headings["below_target"] = f"β < {self.limit:g} (%)"
        repeated = ["below_target"] * (self.limit in BELOW.values())
        key = f"Load is the mean design strength over that of {self.reference}. β is each case's least."
        for table, title, footer in (
            (pd.concat([self.scores, self.cross_validation]), "At design strength", key),
            (self.front, "Load against reliability, on the fitted cases", OF_THE_FRONT),
        ):
            shown = design_tables.kept_below_limits(table.drop(columns=repeated), self.limit, self.worst)
            yield self._table(shown, style, title, footer, headings)

    def _beyond(self) -> str:
        return f"below β = {self.limit:g}"
