"""What further analyses of one case say about its curve: by the default solver, and about its other axis."""

from collections.abc import Iterator, Sequence

import numpy as np

from sidesway.inelastic.points import POINTS, TRACE_COLUMNS, Point
from sidesway.models.units import UnitSystem
from sidesway.reports.wording import force_in_words
from sidesway.results.comparator import ANGLES, radii
from sidesway.results.later import CLEARLY_HIGHER

CLEARLY_SOONER = 0.9
"""A limit point at less than this share of another's strain is an earlier event on the same path."""
DEFAULT = "The default solver, which `run` uses and `--solver adaptive` shows here,"
BRIEF_INSTABILITY = (
    "A column can lose its stability for a moment, as steel yields or cover spalls, and then carry more. A solver "
    "stops there only if one of its steps ends within that moment, so rely on the lower figure."
)
UNBRACED = "`angle = [0, 90]` in the frame analyses it unbraced."


def _failures(points: Sequence[Point]) -> str:
    return "; ".join(dict.fromkeys(point.note for point in points if point.limit == "failed"))


def _most_different(own: Sequence[Point], usual: Sequence[Point]) -> tuple[int, float]:
    """A point, and by what share the usual curve lies beyond it. The others follow Pn, so that comes first."""
    gap = usual[0].P / own[0].P - 1
    if abs(gap) > CLEARLY_HIGHER or _failures([*own[:POINTS], *usual[:POINTS]]):
        return 0, gap
    ours, theirs = (np.array([(one.M1, one.P) for one in curve[:POINTS]]).T for curve in (own, usual))
    ours, theirs = (curve / [[own[POINTS - 1].M1], [own[0].P]] for curve in (ours, theirs))
    ratios = radii(*theirs[:, None])[0] / radii(*ours[:, None])[0]
    gaps = np.interp(np.arctan2(ours[1], ours[0]), ANGLES, ratios) - 1
    return (point := int(np.abs(gaps).argmax())), float(gaps[point])


def against_default_solver(own: Sequence[Point], usual: Sequence[Point], units: UnitSystem) -> Iterator[str]:
    """Sentences, and none where `run` would give the same answer."""
    if causes := _failures(usual):
        yield from [f"{DEFAULT} fails for this case: {causes}."] * (not _failures(own))
        return
    if _failures(own):
        yield f"{DEFAULT} does not fail for this case."
    point, gap = _most_different(own, usual)
    if abs(gap) > CLEARLY_HIGHER:
        found = f"finds the column {abs(gap):.1%} {'stronger' if gap > 0 else 'weaker'} at point {point}"
        found += f", with an axial strength of {force_in_words(usual[0].P / units.force, units)}" * (point == 0)
        theirs, ours = (curve[point].trace[-1, TRACE_COLUMNS.index("strain")] for curve in (usual, own))
        sooner = bool((theirs / ours if gap < 0 else ours / theirs) < CLEARLY_SOONER)
        strains = f"It stops at a strain of {theirs:.2%}, and this solver at {ours:.2%}."
        yield " ".join([f"{'It' if _failures(own) else DEFAULT} {found}.", strains, *[BRIEF_INSTABILITY] * sooner])


def about_other_axis(own: Point, other: Point, units: UnitSystem) -> str:
    """Of a plane case whose axial strength about its `other` axis is the lower, or could not be found."""
    if other.limit == "failed":
        found = f"It may be weaker without that bracing, but the analysis about that axis failed: {other.note}."
    else:
        unbraced, braced = (force_in_words(point.P / units.force, units) for point in (other, own))
        found = f"Without that bracing it buckles sideways under an axial load of {unbraced}, against {braced}."
    return f"This case is analysed in one plane, and so taken as braced about its other axis. {found} {UNBRACED}"
