"""Where one method is unsafe, in sentences that are drawn from its errors."""

from collections.abc import Iterator, Sequence

import pandas as pd

from sidesway.models.units import UnitSystem
from sidesway.reports.wording import FACTORED, NEED_NOT_FAIL, RANGES, capital, cases_in_words, counted, number
from sidesway.results.binning import ACCEPTED, is_of_search, range_of_least, sampled, share_interval, tallied

MOSTLY = 2 / 3
TELLING = 1.25
"""A trait is named only if it is this much more common among the unsafe cases than among all."""
SEVERAL = 3
HEAVY_STEEL = 0.08
LIMIT = f"{ACCEPTED:.0%}"
BRACED_SIDEWAYS = (
    "analysed in one plane, and so taken as braced about the other axis, about which the uncracked section is less "
    "stiff. Such a column may carry less without that bracing, but that was not analysed; `angle = [0, 90]` in the "
    "frame analyses it unbraced."
)
MOST_CAUSES = 3


def _percent(share: float) -> str:
    """For a share that is above zero, and so must not be shown as "0.0%"."""
    return f"{share:.1%}" if share >= 0.0005 else "less than 0.1%"


def _span(values: pd.Series, style: str) -> str:
    return " to ".join(dict.fromkeys(format(value, style) for value in (values.min(), values.max())))


def _counted(labels: pd.Series) -> str:
    return counted(labels.value_counts().items())


def causes(notes: pd.Series) -> str:
    """The commonest of these cases' notes."""
    counts = notes.value_counts()
    others = [("other causes", counts.iloc[MOST_CAUSES:].sum())] * (len(counts) > MOST_CAUSES)
    return counted([*counts.head(MOST_CAUSES).items(), *others])


def _traits(cases: pd.DataFrame, units: UnitSystem) -> dict[str, pd.Series]:
    """Words for a part of these cases, with which of them it holds for."""
    traits = {"with heavy steel": (cases.rho_s >= max(HEAVY_STEEL, cases.rho_s.median())) & (cases.fc > 0)}
    traits["with thin walls"] = cases.thin_walls
    for name, label in (("fc", "f′c"), ("Fy", "Fy")):
        middle = cases[name].quantile(0.5, interpolation="lower")
        value = f"{number(middle / units.stress, 3)} {units.stress_name}"
        traits[f"with {label} above {value}"] = cases[name] > middle
        traits[f"with {label} up to {value}"] = cases[name] <= middle
    traits["under skew load"] = cases.angle.between(0, 90, inclusive="neither")
    traits["in sway frames"] = cases.loading.str.startswith("in sway")
    traits["in braced frames"] = ~traits["in sway frames"]
    return traits


def _telling(cases: pd.DataFrame, units: UnitSystem) -> list[str]:
    shares = {words: (holds[cases.unsafe].mean(), holds.mean()) for words, holds in _traits(cases, units).items()}
    return [words for words, (of_unsafe, of_all) in shares.items() if of_unsafe >= max(MOSTLY, TELLING * of_all)]


def _of_kind(kind: str, cases: pd.DataFrame, units: UnitSystem) -> str:
    unsafe = cases[cases.unsafe]
    ranges, loadings = pd.Series(range_of_least(unsafe)).value_counts(), unsafe.loading.value_counts()
    traits = _telling(cases, units) if len(unsafe) >= SEVERAL else []
    steel = f" and steel ratio {_span(unsafe.rho_s, '.2f')}" if unsafe.fc.any() else ""
    return (
        f"{capital(kind)}: {len(unsafe):,} of {cases_in_words(len(cases))}, "
        f"by up to {-unsafe.eps_min.min():.1%}, at slenderness λoe {_span(unsafe.lambda_oe, '.1f')}{steel}. "
        f"Of these, {ranges.iloc[0]:,} "
        f"{'is' if ranges.iloc[0] == 1 else 'are'} worst at {RANGES[ranges.index[0]]} and {loadings.iloc[0]:,} "
        f"{'is' if loadings.iloc[0] == 1 else 'are'} {loadings.index[0]}."
        + (f" Mostly {', '.join(traits)}." if traits else "")
    )


def _where(judged: pd.DataFrame, units: UnitSystem) -> Iterator[str]:
    worst = -judged.eps_min.min()
    if not judged.unsafe.any():
        at_worst = f"at worst it is unsafe by {_percent(worst)}" if worst > 0 else "it is on the safe side in all"
        yield f"Never unsafe by over {LIMIT} in the {cases_in_words(len(judged))} judged; {at_worst}."
        return
    kinds, by_kind = judged.kind[judged.unsafe].value_counts(), dict(list(judged.groupby("kind")))
    leading = list(kinds.index[: 1 + int((kinds.cumsum() <= kinds.sum() / 2).sum())])
    of_section = [words for words in _telling(by_kind[leading[0]], units) if words.startswith("with")]
    mostly = " ".join([*leading, *of_section[:1]]) if len(leading) == 1 else " and ".join(leading)
    yield (
        f"Unsafe by over {LIMIT} in {_percent(judged.unsafe.mean())} of cases "
        f"({kinds.sum():,} of {len(judged):,}), and by "
        f"{worst:.1%} at worst: {'mostly' if len(kinds) > len(leading) or of_section else 'all'} {mostly}."
    )
    yield from (_of_kind(kind, by_kind[kind], units) for kind in kinds.index)
    if safe := [f"{kind} ({cases_in_words(len(cases))})" for kind, cases in by_kind.items() if kind not in kinds.index]:
        yield f"Within {LIMIT} throughout: {', '.join(safe)}."


def _of_search(judged: pd.DataFrame, units: UnitSystem) -> Iterator[str]:
    sample, worst = sampled(judged), judged.loc[judged.eps_min.idxmin()]
    found = f"Unsafe by up to {_percent(-worst.eps_min)}, for {worst.kind}," if worst.eps_min < 0 else "Never unsafe"
    yield f"{found} in the {cases_in_words(len(judged))} of a search, before any is confirmed."
    if len(sample):
        low, high = share_interval(int(sample.unsafe.sum()), len(sample))
        headline, *details = _where(sample, units)
        yield (
            f"Guided cases count in no share, so what follows is of the even sample alone. {headline} With 95% "
            f"confidence, that share is from {low:.0f} to {high:.0f}%."
        )
        yield from details


def _caveats(table: pd.DataFrame, scopes: pd.Series, ignore_scope: bool) -> Iterator[str]:
    outside = scopes[(scopes != "") & ~table.failed & ~table.pending]
    if table.factored.any() and table.cases.any():
        yield f"These errors are measured {FACTORED}, {NEED_NOT_FAIL}. `compare --design` gives the true margin."
    if len(outside):
        fate = "judged although they are" if ignore_scope else "not judged, being"
        yield f"{cases_in_words(len(outside))} {fate} outside the method's scope: {_counted(outside)}."
    if failed := table.failed.sum():
        yield f"{cases_in_words(failed)} failed in the analysis, with no verdict: {causes(table.note[table.failed])}."
    if pending := table.pending.sum():
        yield f"{cases_in_words(pending)} not analysed yet."
    if partly := (table.cases & table.partly_judged).sum():
        yield f"{cases_in_words(partly)} judged only at loads within the method's own limit on second-order effects."
    if sideways := (table.cases & table.braced_sideways).sum():
        yield f"{cases_in_words(sideways)} {BRACED_SIDEWAYS}"
    if len(notes := table.detailing[table.cases & (table.detailing != "")]):
        yield f"Notes on {cases_in_words(len(notes))}, judged all the same: {_counted(notes)}."


def caveats(errors: pd.DataFrame, ignore_scope: bool) -> list[str]:
    """Sentences on the cases that were not judged, or only in part."""
    return list(_caveats(tallied(errors, ignore_scope), errors.outside_scope, ignore_scope))


def verdict(errors: pd.DataFrame, units: UnitSystem, ignore_scope: bool, advice: Sequence[str] = ()) -> list[str]:
    """`errors` is one method's, with each case's traits. `advice` says how to judge the cases outside its scope."""
    table = tallied(errors, ignore_scope)
    judged = table[table.cases & table.eps_min.notna()].assign(unsafe=lambda rows: rows.eps_min < -ACCEPTED)
    notes = list(_caveats(table, errors.outside_scope, ignore_scope))
    if len(judged):
        return [*(_of_search if is_of_search(judged) else _where)(judged, units), *notes, *advice]
    regardless = ["`--ignore-scope` judges them by this method all the same."] * bool(table.outside_scope.any())
    return [" ".join(["Nothing was judged.", *notes[:1]]), *notes[1:], *advice, *regardless]
