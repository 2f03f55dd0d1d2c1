"""A calibration: the fit, how it does on sections that it has not seen, and the trade between safety and waste."""

import math
import warnings
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from sidesway.cases.suite import as_list, matching
from sidesway.design.engine.catalogue import IN_FORCE, METHODS
from sidesway.design.engine.evaluation import Design
from sidesway.design.engine.method import Method
from sidesway.design.engine.method_file import MethodLike, method_toml
from sidesway.models.errors import InputError, InputWarning
from sidesway.models.units import Array
from sidesway.reports.terminal import printable
from sidesway.reports.text_tables import format_table
from sidesway.results.folder import Results, as_results
from sidesway.results.tables import Tables
from sidesway.workflows.calibrate.coefficients import unknowns, with_values
from sidesway.workflows.calibrate.search import Goal, Judged, Search, judge

FOLDS = 4
USUAL_HOLDOUT = 30.0
FRONT_SHARES = (99.5, 98.0, 95.0, 90.0, 80.0)
FRONT_ROUNDS = 3
SCORES = ["cases", "within_limit", "worst", "mean_conservative"]


def _split(cases: pd.DataFrame, holdout: float) -> set[str]:
    """Whole sections, drawn from each family in proportion and the same on every call. Each family keeps one."""
    random = np.random.default_rng(0)
    held: list[str] = []
    for _, sections in cases.groupby("family").section.unique().items():
        held += list(random.permutation(sections)[: min(round(holdout / 100 * len(sections)), len(sections) - 1)])
    if holdout and not held:
        sections = cases.section.unique()
        held = list(random.permutation(sections)[: min(1, len(sections) - 1)])
    return set(map(str, held))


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
    """Of the starting rule and this one, on the fitted and the held-out sections."""
    governing: pd.DataFrame
    """The cases that stay beyond the limit even with the most cautious coefficients, worst first."""
    cross_validation: pd.DataFrame = field(default_factory=pd.DataFrame)
    """The scores when each of the fitted sections is judged by a fit that left it out."""
    front: pd.DataFrame = field(default_factory=pd.DataFrame)
    """The least waste at several shares of unsafe cases, and the codes in force on the cases that each covers."""

    worst: float | None = None
    at_bounds: tuple[str, ...] = ()
    """The coefficients that ended at one of their bounds, which may have held the fit back."""
    doubts: tuple[str, ...] = ()
    """Sentences on the coefficients that ended at a bound, or that the cases say too little about."""

    def _measured(self) -> list[tuple[str, float, float]]:
        """For each set of cases, the fitted first: its name, the share within the limit, and the worst error."""
        words = {"fitted": "the fitted cases", "held out": "the held-out cases"}
        rows = pd.concat([self.scores.groupby("sections").tail(1), self.cross_validation])
        return [
            (words.get(row.sections, "the cases in cross-validation"), row.within_limit, row.worst)
            for row in rows.itertuples()
        ]

    def _claims(self) -> list[str]:
        """What was measured of the rule, and no more. These are the description of its method file."""
        # Rounded down, so that a share that just misses the goal does not seem to meet it.
        shares = [f"{math.floor(round(10 * share, 6)) / 10:g}% of {words}" for words, share, _ in self._measured()]
        return [f"It is within {self.limit:g}% on {', and on '.join(shares)}.", *self.shortfalls(), *self.doubts]

    def shortfalls(self) -> list[str]:
        """Where a fit that meets its goal on the fitted cases misses it on sections that it has not seen."""
        if not self.feasible:
            return []
        unseen, sentences = self._measured()[1:], []
        for words, share, worst in unseen:
            missed = f"The goal is missed on {words}:"
            if round(share, 9) < self.share:
                beyond = f"{100 - share:.1f}% of them are beyond {self.limit:g}%"
                sentences.append(f"{missed} {beyond}, where {100 - self.share:g}% may be.")
            if self.worst is not None and worst > self.worst:
                sentences.append(f"{missed} the worst is {worst:.1f}%, where it may be {self.worst:g}%.")
        return sentences if unseen else ["No section was left out, so nothing shows how the rule does on others."]

    def plot(self, ax: Any = None) -> Any:
        """The front, with the codes marked on it."""
        from sidesway.reports import style, suite_figures

        suite_figures.draw_front(ax := ax or style.new_axes(), self.front, self.limit)
        return ax

    def save_front(self, path: str | Path) -> Path:
        """As PNG, with a PDF and a CSV file beside it."""
        from sidesway.reports import style

        figure, (ax,) = style.panels(1, 1, 6, 4.2)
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

    def __str__(self) -> str:
        goal = f"unconservative error within {self.limit:g}% on {self.share:g}% of the fitted cases"
        goal += "" if self.worst is None else f" and {self.worst:g}% on all"
        values = ", ".join(f"{name} = {value:g}" for name, value in self.coefficients.items())
        parts = [
            f"Least waste with {goal}:" if self.feasible else f"No coefficients keep {goal}. The nearest found are:"
        ]
        parts += [
            values,
            format_table(pd.concat([self.scores, self.cross_validation]), title="Errors (%)", number_format=".2f"),
        ]
        parts.append(
            format_table(self.front, title="Safety against waste (%), on the fitted cases", number_format=".1f")
        )
        parts += ["\n".join(self._claims())] if self.feasible else []
        if len(self.governing):
            counts = self.governing.groupby("section", sort=False).frame.transform("size")
            by_section = self.governing.assign(cases_of_section=counts).drop_duplicates("section")
            which = "even with the most cautious coefficients" if self.feasible else "with those coefficients"
            title = f"Governing: {len(self.governing):,} cases stay beyond {self.limit:g}% {which}"
            more = f"... and {len(by_section) - 12} more sections" if len(by_section) > 12 else ""
            parts.append(format_table(by_section.head(12), title=title, footer=more, number_format=".1f"))
        return printable("\n\n".join(parts))

    def _repr_html_(self) -> str:
        return format_table(self.scores, "html", str(self.coefficients), number_format=".1f")


def _check_settings(goal: Goal, holdout: float | None, seed: int) -> None:
    rules = {
        "limit: must be from 0 to 100 percent": 0 <= goal.limit <= 100,
        "share: must be above 1 and at most 100 percent; write 95 for 95%": 1 < goal.share <= 100,
        "worst: must not be below the limit": goal.worst >= goal.limit,
        "holdout: must be 0, or from 1 to 90 percent": not holdout or 1 <= holdout <= 90,
        "seed: must not be negative": seed >= 0,
    }
    if problems := [message for message, holds in rules.items() if not holds]:
        raise InputError(*problems)


def _scores(judged: Judged, limit: float) -> tuple[int, float, float, float]:
    """As SCORES names them."""
    unsafe = judged.unsafe
    within = 100 * float(np.mean(unsafe[judged.sampled] <= limit)) if judged.sampled.any() else math.nan
    return len(unsafe), within, max(unsafe.max(), 0.0), judged.mean_waste


def _cross_validated(search: Search, goal: Goal, seed: int) -> tuple[pd.DataFrame, set[str]]:
    """The scores, and the coefficients that some fold could not fit.

    Every fold is fitted from the starting values, so that nothing of its own sections reaches it.
    """
    cases, random = search.tables.cases, np.random.default_rng(seed)
    dealt = [name for names in cases.groupby("family").section.unique() for name in random.permutation(names)]
    if len(dealt) < 2:
        return pd.DataFrame(), set()
    fold, parts = cases.section.map({name: at % FOLDS for at, name in enumerate(dealt)}), []
    idle: set[str] = set()
    for number in fold.unique():
        seen, unseen = (search.tables.take(list(cases.index[rows])) for rows in (fold != number, fold == number))
        other = Search(seen, search.base, search.unknowns, search.nine_points)
        idle.update(other.idle())
        values = other.values(other.descend(goal, other.start)[0], rounded=False)
        parts.append(judge(unseen, with_values(search.base, values), search.nine_points))
    row = (
        "cross-validated",
        search.base.name,
        *_scores(Judged(*map(np.concatenate, zip(*parts, strict=True))), goal.limit),
    )
    return pd.DataFrame([row], columns=["sections", "method", *SCORES]), idle


def _other_aims(search: Search, goal: Goal, x: Array) -> Iterator[tuple[float, Array, Judged]]:
    """Short searches outwards from x, for safer shares and for bolder ones. Each gives its share, place and errors."""
    safer, bolder = ([share for share in FRONT_SHARES if sign * (share - goal.share) > 0] for sign in (1, -1))
    for shares in (safer[::-1], bolder):
        at = x
        for share in shares:
            at = search.descend(replace(goal, share=share, worst=math.inf), at, FRONT_ROUNDS, reach=0.12)[0]
            if judged := search.judged(at, search.tables, rough=False):
                yield share, at, judged


def _front(
    search: Search, goal: Goal, answer: Judged, others: Sequence[tuple[float, Array, Judged]], start: Method
) -> pd.DataFrame:
    """A search that ended no safer and no less wasteful than another is not on the front."""
    rows = [("front", "nearest" if goal.excess(answer) else search.base.name, *_scores(answer, goal.limit))]
    tried = [("front", f"aiming at {100 - share:g}%", *_scores(judged, goal.limit)) for share, _, judged in others]
    for row in sorted(tried, key=lambda row: (-row[3], row[5])):
        if not any(within >= row[3] and waste <= row[5] for _, _, _, within, _, waste in rows):
            rows.append(row)
    for method in {method.name: method for method in (start, *(METHODS[name] for name in IN_FORCE))}.values():
        covered = Design(search.tables.columns, method).out_of_scope[:, 0] == ""
        if covered.any():
            judged = judge(search.tables, method, search.nine_points).of(covered)
            rows.append(("method", method.name, *_scores(judged, goal.limit)))
    table = pd.DataFrame(rows, columns=["kind", "rule", *SCORES])
    table.insert(3, "beyond_limit", 100 - table.pop("within_limit"))
    return table.sort_values(["kind", "beyond_limit"], ignore_index=True)


def _sample_in_words(cases: pd.DataFrame, nine_points: bool) -> str:
    sections = f"{cases.section.nunique():,} of the run's sections ({', '.join(cases.family.unique())})"
    return f"{len(cases):,} cases of {sections}" + ", judged by the paper's nine points" * nine_points


def fit_tables(
    tables: Tables, start: Method, fit: Sequence[str], goal: Goal, holdout: float | None, seed: int, nine_points: bool
) -> Calibration:
    """Of cases that are all analysed and within the method's scope."""
    if holdout is None:
        holdout = 0 if start.coefficients.keys() & (fit or start.coefficients) else USUAL_HOLDOUT
    cases = tables.cases
    held = _split(cases.assign(family=cases.family + np.where(tables.sampled, "", " guided")), holdout)
    groups = {"fitted": cases.index[~cases.section.isin(held)], "held out": cases.index[cases.section.isin(held)]}
    sets = {name: tables.take(list(rows)) for name, rows in groups.items() if len(rows)}
    base = start.replace(name="calibrated")
    chosen = unknowns(fit, start, sets["fitted"].columns)
    if any(one.name == "tau_b" for one in chosen) and (sets["fitted"].columns.Ac == 0).all():
        base = base.replace(steel_tau_b=None)
    search = Search(sets["fitted"], base, chosen, nine_points)
    x, answer = search.settle(goal, search.descend(goal, search.start)[0])
    bounds = [one.cautious for one in chosen if one.cautious is not None]
    # Nothing is known of which way a named coefficient is cautious.
    cautious = search.place(bounds) if len(bounds) == len(chosen) else None

    def judged_at(place: Array) -> Judged:
        return judge(tables, with_values(base, search.values(place)), nine_points)

    if goal.excess(answer) and cautious is not None and not goal.excess(judged_at(cautious).of(groups["fitted"])):
        x, answer = search.retreat(goal, x, cautious)
    others = list(_other_aims(search, goal, x))
    # The search is local, so one that aimed elsewhere may have found a better answer to the goal itself.
    tried = [(x, answer), *((at, judged) for _, at, judged in others)]
    x, answer = min(tried, key=lambda one: (goal.excess(one[1]), one[1].mean_waste))
    feasible = not goal.excess(answer)
    safest = x if cautious is None else cautious
    values, at_most_cautious = search.values(x if feasible else safest), judged_at(safest).unsafe
    fitted = with_values(base, values)
    scores = [
        (name, label, *_scores(judge(part, rule, nine_points), goal.limit))
        for name, part in sets.items()
        for label, rule in (
            (start.name, start),
            (fitted.name if feasible else "nearest" if cautious is None else "most cautious", fitted),
        )
    ]
    governing = cases[["section", "frame"]].assign(unconservative=at_most_cautious)[at_most_cautious > goal.limit]
    if feasible and cautious is None:
        # Without a most cautious rule, no case can be said to be beyond mending.
        governing = governing.head(0)
    cross_validation, idle_in_a_fold = _cross_validated(search, goal, seed) if feasible else (pd.DataFrame(), set())
    idle = search.idle()
    doubts = [f"No fitted case responds to {name}, so it keeps its starting value." for name in idle]
    doubts += [
        f"Too few sections respond to {name} to cross-validate it, so that score depends on its starting value."
        for name in sorted(idle_in_a_fold - set(idle))
    ]
    # A bound with more decimals than its coefficient is as far as rounding lets that go.
    ends = [search.values(np.full(len(chosen), end)) for end in (0.0, 1.0)]
    at_bounds = [
        name for name in values if feasible and name not in idle and any(values[name] == e[name] for e in ends)
    ]
    doubts += [
        f"{name} ended at its bound of {values[name]:g}, so the best value may lie beyond it." for name in at_bounds
    ]
    if not tables.sampled.all():
        doubts.append(
            f"Shares and waste are of the {tables.sampled.sum():,} cases of a search's even sample; "
            "its guided cases count only for the worst."
        )
    found = Calibration(
        feasible,
        fitted,
        values,
        goal.limit,
        goal.share,
        tuple(sorted(held)),
        pd.DataFrame(scores, columns=["sections", "method", *SCORES]),
        governing.sort_values("unconservative", ascending=False, kind="stable", ignore_index=True),
        cross_validation,
        _front(search, goal, answer, others, start),
        None if math.isinf(goal.worst) else goal.worst,
        tuple(at_bounds),
        tuple(doubts),
    )
    sample = _sample_in_words(sets["fitted"].cases, nine_points)
    description = " ".join([f"{start.name} refitted to {sample}.", *found._claims()])
    return replace(found, method=fitted.replace(description=description))


def calibrate(
    results: Results | str | Path,
    fit: str | Sequence[str] = (),
    *,
    method: MethodLike = "aisc2016-da",
    limit: float = 5.0,
    share: float = 95.0,
    worst: float | None = None,
    holdout: float | None = None,
    section: str | Sequence[str] = (),
    seed: int = 0,
    nine_points: bool | None = None,
) -> Calibration:
    """Fit some of `method`'s named coefficients, or of C1, C3, tau_b and notional_load.

    At least `share` percent of the fitted cases must be unconservative by no more than `limit` percent, and none by
    more than `worst`. `holdout` percent of the sections are kept out of the fit: by default 30, or none for named
    coefficients. `section` holds globs. `seed` deals the sections into folds, and does not affect the fit.
    """
    _check_settings(goal := Goal(limit, share, math.inf if worst is None else worst), holdout, seed)
    results = as_results(results)
    problems: list[str] = []
    (start,), stored = results._judged(method, nine_points), results._tables
    chosen = matching("section", as_list(section), stored.ids.section.unique(), problems)
    usable = stored.ids.section.isin(chosen) & ~stored.inelastic().failed & (start.out_of_scope[:, 0] == "")
    if unsettled := int((usable & ~stored.overall(start)).sum()):
        message = f"calibrate: {unsettled:,} of the search's cases are left out, since their rules are unsettled"
        warnings.warn(message, InputWarning, stacklevel=2)
    usable &= stored.overall(start)
    if problems or not (usable & stored.sampled).any():
        raise InputError(*problems or [f"{results.folder}: has no analysed case in the scope of {start.method.name!r}"])
    tables = stored.take(list(stored.ids.index[usable]))
    found = fit_tables(tables, start.method, as_list(fit), goal, holdout, seed, start.nine_points)
    for caveat in (*found.shortfalls(), *found.doubts):
        warnings.warn(f"calibrate: {caveat}", InputWarning, stacklevel=2)
    return found
