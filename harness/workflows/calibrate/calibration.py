"""The result of a calibration, and what may be claimed of it."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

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
from sidesway.reports.wording import FACTORED
from sidesway.results.reliability.variability import BELOW

MOST_GOVERNING = 12
NAMES = Names(titles(METHODS[name] for name in IN_FORCE))
OF_THE_SCORES = (
    "The first row is the rule as you gave it, and `calibrated` has the fitted coefficients. In cross-validation,\n"
    "each section is judged by a fit that left it out."
)
OF_THE_FRONT = (
    "The front is the best that this form of rule does at other levels of safety. Each of its rules is named for the\n"
    "share of unsafe cases, or the β, that it aimed at. It had fewer steps than the answer, and may miss that aim."
)
SEARCH_HEADINGS = {"known": "worst before it", "found": "worst that it found", "worse": "refitted"}


def _rounded_down(share: float) -> str:
    """A share is rounded down, so that one which just misses the goal does not seem to meet it."""
    return f"{math.floor(round(10 * share, 6)) / 10:g}%" if math.isfinite(share) else "none"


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
    """How the starting rule and this one do, on the fitted sections and on the held-out ones."""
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

    def _measured(self) -> list[tuple[str, Any]]:
        """For each set of cases, the fitted first: its name, and the fitted rule's scores."""
        words = {"fitted": "the fitted cases", "held out": "the held-out cases"}
        rows = pd.concat([self.scores.groupby("sections").tail(1), self.cross_validation])
        return [(words.get(row.sections, "the cases in cross-validation"), row) for row in rows.itertuples()]

    def _achieved(self) -> str:
        shares = [f"{_rounded_down(row.within_limit)} of {words}" for words, row in self._measured()]
        basis = f", {FACTORED}," * (self.method.strength == "available")
        return f"It is within {self.limit:g}%{basis} on {', and on '.join(shares)}."

    def _claims(self) -> list[str]:
        """What was measured of the rule, and no more. These are the description of its method file."""
        searched = len(self.searches) and not self.searches.worse.iloc[-1]
        tested = ["A fresh search found no column that is worse than the goal allows."] * searched
        return [self._achieved(), *tested, *self.shortfalls(), *self.doubts]

    def _misses(self, row: Any) -> Iterator[str]:
        if round(row.within_limit, 9) < self.share:
            beyond = f"{100 - row.within_limit:.1f}% of them are beyond {self.limit:g}%"
            yield f"{beyond}, where {100 - self.share:g}% may be"
        if self.worst is not None and row.worst > self.worst:
            yield f"the worst is {row.worst:.1f}%, where it may be {self.worst:g}%"

    def shortfalls(self) -> list[str]:
        """Where a fit that meets its goal on the fitted cases misses it on sections that it has not seen."""
        if not self.feasible:
            return []
        if not (unseen := self._measured()[1:]):
            return ["No section was left out, so nothing shows how the rule does on others."]
        return [f"The goal is missed on {words}: {miss}." for words, row in unseen for miss in self._misses(row)]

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
        goal = f"unconservative error within {self.limit:g}% on {self.share:g}% of the fitted cases"
        return "Least waste", goal + ("" if self.worst is None else f" and {self.worst:g}% on all")

    def _tables(self, style: str) -> Iterator[str]:
        basis = f", {FACTORED}" * (self.method.strength == "available")
        scores = pd.concat([self.scores, self.cross_validation])
        headings = {"within_limit": f"cases within {self.limit:g}%", "beyond_limit": f"cases {self._beyond()}"}
        headings |= {"worst": "unsafe at worst", "mean_conservative": "strength wasted"}
        yield format_table(scores, style, f"Errors (%){basis}", OF_THE_SCORES, headings, ".2f")
        yield format_table(
            self.front, style, "Safety against waste (%), on the fitted cases", OF_THE_FRONT, headings, ".1f"
        )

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
        parts = [f"{sought} with {goal}:" if self.feasible else f"No coefficients keep {goal}. The nearest found are:"]
        parts += [", ".join(f"{name} = {value:g}" for name, value in self.coefficients.items()), *self._tables("text")]
        if len(self.searches):
            table = self.searches.assign(worse=self.searches.worse.map({True: "yes", False: "no"}))
            parts.append(format_table(table, "text", "Searches of the fitted rule", "", SEARCH_HEADINGS, ".2f"))
        parts += ["\n".join(self._claims())] if self.feasible else []
        parts += [self._governing()] if len(self.governing) else []
        return printable("\n\n".join(parts))

    def _repr_html_(self) -> str:
        return format_table(self.scores, "html", str(self.coefficients), number_format=".2f")


@dataclass(frozen=True, eq=False, kw_only=True)
class IndexCalibration(Calibration):
    """The result of a fit to β at design strength. `limit` and `worst` are then the target and the least β."""

    axial_mean: float | None
    reference: str
    """The method that `load` is relative to."""

    def _achieved(self) -> str:
        shares = [f"{_rounded_down(100 - row.below_target)} of {words}" for words, row in self._measured()]
        load = f"On the fitted cases it permits {self._measured()[0][1].load:.3f} times the load of {self.reference}."
        return f"At design strength, β is {self.limit:g} or more in {', and in '.join(shares)}. {load}"

    def _misses(self, row: Any) -> Iterator[str]:
        if round(100 - row.below_target, 9) < self.share:
            yield f"{row.below_target:.1f}% of them are below β = {self.limit:g}, where {100 - self.share:g}% may be"
        if self.worst is not None and row.beta_least < self.worst:
            yield f"the least β is {row.beta_least:.3f}, where it should be {self.worst:g}"
        if self.axial_mean is not None and row.beta_axial < self.axial_mean:
            yield f"the mean β at high axial load is {row.beta_axial:.3f}, where it should be {self.axial_mean:g}"

    def _draw(self, ax: Any) -> None:
        from sidesway.reports import front_figure

        front_figure.draw_index_front(ax, self.front, NAMES, self.share, self.reference)

    def _goal(self) -> tuple[str, str]:
        parts = [f"β at {self.limit:g} or more in {self.share:g}% of the fitted cases"]
        parts += [] if self.worst is None else [f"at {self.worst:g} or more in all"]
        parts += [] if self.axial_mean is None else [f"at {self.axial_mean:g} on average at high axial load"]
        return "Most load", ", and ".join(parts)

    def _tables(self, style: str) -> Iterator[str]:
        headings = design_tables.HEADINGS | {"beta_share": f"β of {self.share:g}%"}
        headings["below_target"] = f"β < {self.limit:g} (%)"
        repeated = ["below_target"] * (self.limit in BELOW.values())
        key = f"Load is the mean design strength over that of {self.reference}. β is each case's least."
        formats = design_tables.FORMATS | {"below_target": ".1f"}
        for table, title, footer in (
            (pd.concat([self.scores, self.cross_validation]), "At design strength", key),
            (self.front, "Load against reliability, on the fitted cases", OF_THE_FRONT),
        ):
            shown = design_tables.kept_below_limits(table.drop(columns=repeated), self.limit, self.worst)
            yield format_table(shown, style, title, footer, headings, ".2f", formats)

    def _beyond(self) -> str:
        return f"below β = {self.limit:g}"
