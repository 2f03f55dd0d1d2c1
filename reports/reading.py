"""What a reader must know before trusting a result: what it is measured against, and what was assumed."""

import tomllib
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from pathlib import Path
from typing import Any

from sidesway.models.frames import Case
from sidesway.models.sections.section import Section
from sidesway.models.sections.tubes import HOT
from sidesway.reports.wording import FACTORED, NEED_NOT_FAIL, listed

EVIDENCE = Path(__file__).with_name("evidence.toml")
NOT_ADVICE = "These are research results, and not design advice."
UNSAFE = (
    "Unsafe by 10% means that the method permits 1.1 times the loads that the column truly carries, which is its "
    "strength in a fibre model. A negative figure is on the safe side."
)
NOMINAL = "The errors are at nominal strength, which is the code's estimate before its resistance factors."
LEFT_OUT = {
    "benchmark": "The benchmark model has no local buckling of thin walls, and its concrete carries no tension.",
    "refined": "The refined model has local buckling of thin walls, and a low tensile strength for exposed concrete.",
}


@cache
def _evidence() -> dict[str, Any]:
    return tomllib.loads(EVIDENCE.read_text("utf-8"))


def basis(factored: Sequence[bool]) -> str:
    """The sentences on the strength at which errors are measured, given whether each method is a factored one."""
    of_factored = f"A method at design strength is measured {FACTORED}, {NEED_NOT_FAIL}."
    nominal = NOMINAL.replace("The errors", "The other errors") if any(factored) else NOMINAL
    return " ".join([of_factored] * any(factored) + [nominal] * (not all(factored)))


def in_brief(factored: Sequence[bool], model: str) -> str:
    """The least that must go with a verdict in the terminal."""
    return f"{UNSAFE} {basis(factored)} The materials are those of the {model} model. {NOT_ADVICE}"


def support(sections: Iterable[Section]) -> Iterator[str]:
    """How well laboratory tests bear out the model, for the kinds of section among these."""
    sections, untested = list(sections), list[str]()
    for (model, kind), words in {(one.model, one.type): one.words for one in sections}.items():
        if tests := _evidence().get(model, {}).get(kind):
            yield (
                f"In {tests['count']:,} laboratory tests of {words}, the measured strength averaged "
                f"{tests['mean']:.2f} times the {model} model's, with a scatter (coefficient of variation) of "
                f"{tests['cov']:.0%}."
            )
        else:
            untested.append(words)
    untested += ["hot-finished tubes"] * any(getattr(one, "finish", "") == HOT for one in sections)
    if untested:
        yield f"The model's statistics include no tests of {listed(list(dict.fromkeys(untested)))}."
    yield (
        "The tests are mostly of short columns. None is of a composite column that sways, of an encased beam, "
        "or of a load that was held for years."
    )


def _of_length(shares: Iterable[float]) -> str:
    ends = dict.fromkeys(f"L/{1 / share:.0f}" if share else "0" for share in (min(shares), max(shares)))
    return " to ".join(ends)


def assumptions(cases: Sequence[Case]) -> Iterator[str]:
    """What the model takes for granted in these cases."""
    frames = {frame for case in cases for frame in (case.frame, case.across) if frame}
    plumb = {frame.out_of_plumb for frame in frames if frame.sway}
    leaning = f", and a frame that can sway is {_of_length(plumb)} out of plumb" if plumb else ""
    yield f"A column of length L is bowed by {_of_length({frame.out_of_straightness for frame in frames})}{leaning}."
    yield "The materials have exactly their stated strengths, and the column fails at the first peak of its load."
    yield from (LEFT_OUT[model] for model in dict.fromkeys(case.section.model for case in cases) if model in LEFT_OUT)
    if any(case.frame.angle is None for case in cases):
        some = "A case without an angle" if any(frame.angle is not None for frame in frames) else "Each column"
        yield f"{some} bends in one plane, as if it were braced about its other axis."
    creep = "" if any(frame.sustained and frame.creep for frame in frames) else "creep, "
    yield f"There is no {creep}shrinkage, twisting, shear deformation, or slip between steel and concrete."
