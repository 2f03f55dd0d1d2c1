"""What a search found, in sentences and tables."""

import html
import textwrap
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import pandas as pd

from sidesway.reports.names import Names
from sidesway.reports.templates import with_code
from sidesway.reports.terminal import printable
from sidesway.reports.text_tables import format_table
from sidesway.reports.wording import capital, cases_in_words

WIDTH = 110
DIFFERENT = 0.03
"""The headline gives the other model's error too, if that differs by more than this."""
RANGES = {"axial": "high axial", "intermediate": "intermediate", "moment": "high moment"}
WORST_KEY = (
    "Positive is unsafe. The search saw the first figure. The second is confirmed with the fine solver and twice the\n"
    "elements and strips, as are those under each material model. A column can recover after its load first peaks,\n"
    "and the last figure is measured from the highest peak in place of the first. λoe is the slenderness."
)
INDEX_HEADINGS = {"beta_least": "β", "margin_least": "least margin", "beta_range": "range", "lambda_oe": "λoe"}
INDEX_KEY = (
    "Each is confirmed with the fine solver and twice the elements and strips. The margin is the model's strength\n"
    "over the design strength."
)
SHARES_KEY = "From and to are the ends of a 95% confidence interval. Wasted is the mean strength left unused."


class Facts(NamedTuple):
    method: str
    """The method in words, with its id."""
    space: str
    seed: int
    budget: int
    model: str
    basis: str
    cases: int
    sampled: int
    thin: int
    """The cases of the sample whose walls are not compact."""
    kinds: Mapping[str, str]
    """Each family in words."""
    caveats: Sequence[str]


def _names(facts: Facts, style: str) -> Names:
    """In the terminal a table needs no key to its families, since the list beneath it names each one."""
    return Names(families=facts.kinds if style == "html" else {})


def _by(eps: float) -> str:
    return f"{-eps:.1%} unsafe" if eps < 0 else f"{eps:.1%} on the safe side"


def _opening(facts: Facts, sought: str) -> str:
    return (
        f"A search of {facts.space} for the {sought} columns under {facts.method}, at {facts.basis}, against the "
        f"{facts.model} model. It took {cases_in_words(facts.cases)} with seed {facts.seed}: {facts.sampled:,} in an "
        f"even sample, and {facts.cases - facts.sampled:,} guided by the results."
        + " The space gave no more columns than these."
        * (facts.cases < facts.budget)
    )


def _headline(facts: Facts, worst: pd.DataFrame, shares: pd.DataFrame) -> Iterator[str]:
    yield _opening(facts, "worst")
    confirmed = worst.dropna(subset="eps_min")
    if confirmed.empty:
        yield "No case could be confirmed, so there is no worst column."
        return
    row, whole = confirmed.loc[confirmed.eps_min.idxmin()], shares[shares.family == "all"].iloc[0]
    others = {model: row[f"eps_{model}"] for model in ("benchmark", "refined") if model != facts.model}
    doubts = [
        f" Under the {model} model it is {_by(eps)}."
        for model, eps in others.items()
        if abs(eps - row.eps_min) > DIFFERENT
    ]
    found = f"The worst column found is {_by(row.eps_min)}, among {facts.kinds[row.family]}.{''.join(doubts)}"
    yield f"{found} A worse one may exist." + (
        f" Of the even sample, {whole.beyond_5:.0f}% are unsafe by over 5% (with 95% confidence, "
        f"{whole.beyond_5_low:.0f} to {whole.beyond_5_high:.0f}%)."
        if whole.sampled
        else ""
    )


def _worst_table(worst: pd.DataFrame, style: str, names: Names) -> str:
    errors = {"eps_searched": "searched", "eps_min": "confirmed", "eps_benchmark": "benchmark"}
    errors |= {"eps_refined": "refined", "eps_later_peaks": "later peaks"}
    table = worst[["family"]].assign(**{words: -100 * worst[name].astype(float) for name, words in errors.items()})
    table = table.assign(range=worst.range.map(RANGES), λoe=worst.lambda_oe, section=worst.section, frame=worst.frame)
    title = "The worst column of each family: unsafe by (%)"
    return format_table(table, style, title, WORST_KEY, number_format=".1f", names=names)


def _about_column(row: Any, kinds: Mapping[str, str]) -> str:
    sentences = [f"{capital(kinds[row.family])} ({row.family}). {row.column}"]
    if row.first_peak:
        sentences.append(
            "Its error rests on a first peak that a later one exceeds: measured from the later peaks, which need large "
            f"strains, it is {_by(row.eps_later_peaks)}."
        )
    elif row.status != "failed" and not row.peaks_followed:
        sentences.append(
            "The analysis could not follow the load far past its first peak, so a higher one is not ruled out."
        )
    return " ".join([*sentences, *[f"Note: {row.note}."] * bool(row.note)])


def _shares_table(shares: pd.DataFrame, style: str, families: Names) -> str:
    headings = {"sampled": "cases", "beyond_5": "unsafe by over 5%", "mean_conservative": "wasted"}
    names = [f"{name}{end}" for name in list(headings)[1:] for end in ("", "_low", "_high")]
    headings |= {name: "from" if name.endswith("low") else "to" for name in names if name not in headings}
    table = shares[["family", "sampled", *names]]
    return format_table(table, style, "The even sample (%)", SHARES_KEY, headings, ".1f", names=families)


def _about_sample(facts: Facts, refused: pd.DataFrame) -> Iterator[str]:
    if len(refused):
        reasons = "; ".join(f"{reason}, in {draws:,}" for reason, draws in refused.head(6).itertuples(index=False))
        reasons += "; and others" * (len(refused) > 6)
        yield f"Another {refused.draws.sum():,} draws gave no legal column: {reasons}."
    if facts.thin and facts.model == "benchmark":
        yield (
            f"{cases_in_words(facts.thin)} of the sample with walls that are not compact may be weaker than they are "
            "here, since the benchmark model has no local buckling. `--model refined` has it."
        )
    yield from facts.caveats


def _statement(row: Any, kinds: Mapping[str, str]) -> str:
    start = f"{capital(kinds[row.family])}, with {row.conditions}:"
    if not row.checked:
        return f"{start} not checked, since no fresh column was found that meets these conditions."
    return (
        f"{start} unsafe in {row.unsafe} of {row.checked} (with 95% confidence, {row.share_low:.0f} to "
        f"{row.share_high:.0f}%){', so these conditions did not hold up' * (row.share_high < 50)}. "
        f"Of fresh columns outside them, {row.others_unsafe} of {row.others_checked} were. The worst of all cases "
        f"analysed outside them is {max(row.worst_of_others, 0):.1f}% unsafe before confirming, and there may be worse."
        + f" Another {row.failed} failed in the analysis."
        * bool(row.failed)
    )


def _where(worst: pd.DataFrame, shares: pd.DataFrame, where: pd.DataFrame, kinds: Mapping[str, str]) -> Iterator[str]:
    yield from (_statement(row, kinds) for row in where.itertuples())
    for family in worst.family[~worst.family.isin(where.family)]:
        few = "within 5%" if (shares.beyond_5[shares.family == family] > 50).any() else "unsafe"
        yield f"{capital(kinds[family])}: no conditions, since too few cases are {few} to draw a line."


def _paragraphs(texts: Iterator[str], style: str, title: str = "", listed: bool = False) -> str:
    if style == "html":
        tag, heading = "li" if listed else "p", f"<p><b>{html.escape(title)}</b></p>" * bool(title)
        body = "".join(f"<{tag}>{with_code(text)}</{tag}>" for text in texts)
        return heading + (f"<ul>{body}</ul>" if listed else body)
    first, others = ("  - ", "    ") if listed else ("", "")
    lines = [
        textwrap.fill(text, WIDTH, initial_indent=first, subsequent_indent=others, break_on_hyphens=False)
        for text in texts
    ]
    return printable("\n".join(filter(None, [title, *lines])))


def _joined(parts: list[str]) -> str:
    return "\n\n".join(filter(None, parts))


def summary(
    facts: Facts,
    worst: pd.DataFrame,
    shares: pd.DataFrame,
    where: pd.DataFrame | None,
    refused: pd.DataFrame,
    style: str,
) -> str:
    """What a search for the greatest error found, as text or html.

    `where` is None if no conditions were looked for.
    """
    parts, names = [_paragraphs(_headline(facts, worst, shares), style)], _names(facts, style)
    if len(worst):
        parts += [
            _worst_table(worst, style, names),
            _paragraphs((_about_column(row, facts.kinds) for row in worst.itertuples()), style, listed=True),
            _shares_table(shares, style, names),
            _paragraphs(_about_sample(facts, refused), style),
        ]
    if len(worst) and where is not None:
        title = "Where it is unsafe by over 5%. The counts are of fresh columns, drawn after the conditions were set."
        parts.append(_paragraphs(_where(worst, shares, where, facts.kinds), style, title, listed=True))
    return _joined(parts)


def _least_index(facts: Facts, worst: pd.DataFrame, command: str) -> Iterator[str]:
    yield _opening(facts, "least reliable")
    if "beta_least" not in worst or (confirmed := worst.dropna(subset="beta_least")).empty:
        yield "No case could be confirmed, so there is no least reliable column."
        return
    row = confirmed.loc[confirmed.beta_least.idxmin()]
    yield (
        f"The least reliability index found is β = {row.beta_least:.2f}, among {facts.kinds[row.family]}. A lower one "
        f"may exist. {command} gives the means and the shares of the even sample."
    )


def reliability_summary(facts: Facts, worst: pd.DataFrame, command: str, style: str) -> str:
    """What a search for the least reliability index β found, as text or html."""
    parts = [_paragraphs(_least_index(facts, worst, command), style)]
    if "beta_least" in worst:
        table = worst.assign(beta_range=worst.beta_range.map(RANGES))[["family", *INDEX_HEADINGS, "section", "frame"]]
        title = "The least reliable column of each family"
        columns = (
            f"{capital(facts.kinds[row.family])} ({row.family}). {row.column}" + f" Note: {row.note}." * bool(row.note)
            for row in worst.itertuples()
        )
        parts += [
            format_table(table, style, title, INDEX_KEY, INDEX_HEADINGS, ".2f", names=_names(facts, style)),
            _paragraphs(columns, style, listed=True),
        ]
    return _joined([*parts, _paragraphs(_about_sample(facts, pd.DataFrame()), style)])
