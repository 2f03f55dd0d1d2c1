"""A row's axial load and end moments, with their signs."""

from typing import NamedTuple

from sidesway.cases.reading.cells import Cell
from sidesway.cases.schedule.cells import Cells
from sidesway.cases.schedule.headings import AXES, Key, about
from sidesway.models.errors import Invalid
from sidesway.models.sections.section import Section

SIGNS = (
    "Compression is positive. End moments have the signs of the bending moment diagram: equal signs at the top and the "
    "bottom bend the column in single curvature, and opposite signs in double curvature."
)
ROUNDING = 0.002
"""Of the greatest elastic stress under a row's loads. A moment that causes less is a program's rounding."""
MINOR = 0.02
"""Of the same. In a sway frame, the signs of a moment that causes less decide neither Cm nor the row's scope."""
BARELY_LOADED = 0.01
"""Of the squash load. An axial load that is below this, or as far above, is likely to have been misread."""
_PAIRS = (("bottom", "top"), ("2", "1"), ("02", "01"))
_CURVATURES = {"single": 1.0, "singlecurvature": 1.0, "double": -1.0, "doublecurvature": -1.0, "reverse": -1.0}


class EndMoments(NamedTuple):
    """The moments at a column's two ends, about one axis."""

    larger: float = 0.0
    """Never negative, since a section is symmetric."""
    ratio: float | None = None
    """The smaller over the larger, positive in single curvature. None where only one moment is given."""
    larger_at: str = ""
    """ "top" or "bottom", where the row says."""
    name: str = ""
    """The heading that they came from, which messages quote."""
    is_minor: bool = False


def axial_load(cells: Cells) -> float:
    if (cell := cells.get("P")) is None:
        raise Invalid((cells.headings.names[Key("P")], "is empty; write 0 for no axial load"))
    if (P := cells.quantity(cell, "force")) < 0:
        advice = "If your program prints compression as negative, change the sign"
        raise Invalid((cell.name, f"{cell.value} is tension, which is not checked; compression is positive. {advice}"))
    return P


def doubt_the_load(cells: Cells, section: Section, P: float) -> None:
    if P and not BARELY_LOADED <= P / section.Pno <= 1 / BARELY_LOADED:
        size = f"under {BARELY_LOADED:.0%} of" if P < section.Pno else f"over {1 / BARELY_LOADED:.0f} times"
        cause = f"is {size} its column's squash load; check its unit, and any point or comma in it"
        cells.doubts.append((cells.headings.names[Key("P")], cause))


def _for_axis(cells: Cells, axis: str, usual_axis: str) -> dict[str, Cell]:
    """The moments by their ends. A heading without an axis is for the usual one."""
    found: dict[str, Cell] = {}
    for key, cell in cells.of_field("M"):
        if (key.axis or usual_axis) != axis:
            continue
        if (first := found.setdefault(key.end, cell)) is not cell:
            raise Invalid((cell.name, f"is about the {axis} axis, as {first.name} is; keep one"))
        cells.used.add(key)
        if not key.axis:
            cells.assumed.append(f"A moment whose heading names no axis is about the {axis} axis.")
    return found


def _ratio_of_one(cells: Cells, beta: Cell | None, curvature: Cell | None) -> float | None:
    ratio = beta.number(ratio=True) if beta else None
    if beta:
        cells.assumed.append(f"{beta.name} is the smaller end moment over the larger, positive in single curvature.")
    if beta and ratio is not None and abs(ratio) > 1:
        raise Invalid((beta.name, f"is the smaller end moment over the larger, from −1 to 1, and not {beta.value}"))
    if curvature:
        sign = curvature.word(_CURVATURES, "single or double")
        if ratio is None and sign < 0:
            raise Invalid((curvature.name, "double curvature needs both end moments, or their ratio `beta`"))
        if ratio and ratio * sign < 0:
            raise Invalid((curvature.name, f"is {curvature.value}, but a ratio is positive in single curvature"))
    return ratio


def _of_two(cells: Cells, pair: tuple[str, str], ends: dict[str, Cell], curvature: Cell | None) -> EndMoments:
    first, second = (cells.quantity(ends[end], "moment") for end in pair)
    names, sign = " and ".join(ends[end].name for end in reversed(pair)), 1.0 if first * second >= 0 else -1.0
    if curvature:
        stated = curvature.word(_CURVATURES, "single or double")
        if stated > sign and pair != ("2", "1"):
            raise Invalid((curvature.name, f"is single, but the opposite signs of {names} mean double curvature"))
        sign = stated
    elif pair == ("2", "1") and first and second:
        raise Invalid(
            (
                names,
                "their signs can be read two ways: equal signs mean single curvature in ACI 318-11, and double "
                "curvature in ACI 318-19 and AISC 360. Add a column `curvature` that says single or double",
            )
        )
    smaller, larger = sorted((abs(first), abs(second)))
    larger_at = pair[abs(second) > abs(first)] if pair == ("bottom", "top") and smaller < larger else ""
    return EndMoments(larger, sign * smaller / larger + 0.0, larger_at, names) if larger else EndMoments()


def end_moments(cells: Cells, axis: str, usual_axis: str) -> EndMoments:
    if not (ends := _for_axis(cells, axis, usual_axis)):
        cells.assumed.append(f"No moment is given about the {axis} axis, so there is none.")
        cells.took_default(("M",), (axis, "") if axis == usual_axis else (axis,), "0")
        return EndMoments()
    beta, curvature = (cells.about(axis, field) for field in ("beta", "curvature"))
    pair = next((pair for pair in _PAIRS if set(pair) == ends.keys()), None)
    if pair and beta:
        raise Invalid((beta.name, "does not go with two end moments, which give that ratio themselves"))
    if pair:
        return _of_two(cells, pair, ends, curvature)
    (end, cell), *others = ends.items()
    if others or end:
        names = " and ".join(cell.name for cell in ends.values())
        raise Invalid((names, f"about the {axis} axis, give one moment or both end moments; write 0 for a pinned end"))
    ratio, M = _ratio_of_one(cells, beta, curvature), abs(cells.quantity(cell, "moment"))
    return EndMoments(M, ratio, name=cell.name) if M else EndMoments()


def without_rounding(cells: Cells, section: Section, P: float, moments: dict[str, EndMoments]) -> dict[str, EndMoments]:
    """The signs of such moments are noise, but they would decide a rule or the row's scope as any others do."""
    planes = {axis: about(axis, section) for axis in AXES}
    as_loads = {axis: moments[axis].larger * planes[axis].depth / 2 * section.Ag / planes[axis].Ig for axis in AXES}
    whole = P + sum(as_loads.values())
    if any(0 < load <= ROUNDING * whole for load in as_loads.values()):
        cells.assumed.append(
            f"A moment that causes under {ROUNDING:.1%} of the stress is taken for rounding, and as 0."
        )
    return {
        axis: moments[axis]._replace(is_minor=load <= MINOR * whole) if load > ROUNDING * whole else EndMoments()
        for axis, load in as_loads.items()
    }
