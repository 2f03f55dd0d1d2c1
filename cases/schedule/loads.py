"""A row's axial load and end moments, with their signs."""

from typing import NamedTuple

from sidesway.cases.schedule.cells import Cell, Cells
from sidesway.models.errors import Invalid

SIGNS = (
    "Compression is positive. End moments have the signs of the bending moment diagram: equal signs at the top and the "
    "bottom bend the column in single curvature, and opposite signs in double curvature."
)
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


def axial_load(cells: Cells) -> float:
    if (cell := cells.get("P")) is None:
        name = next(name for name, heading in cells.headings.items() if heading.field == "P")
        raise Invalid((name, "is empty; write 0 for no axial load"))
    if (P := cells.quantity(cell, "force")) < 0:
        advice = "If your program prints compression as negative, change the sign"
        raise Invalid((cell.name, f"{cell.value} is tension, which is not checked; compression is positive. {advice}"))
    return P


def _for_axis(cells: Cells, field: str, axis: str, usual_axis: str) -> dict[str, Cell]:
    """By their ends. A heading without an axis is for the usual one."""
    found: dict[str, Cell] = {}
    for heading, cell in cells.of_field(field):
        if (heading.axis or usual_axis) == axis and (first := found.setdefault(heading.end, cell)) is not cell:
            raise Invalid((cell.name, f"is about the {axis} axis, as {first.name} is; keep one"))
    return found


def _ratio_of_one(cells: Cells, beta: Cell | None, curvature: Cell | None) -> float | None:
    ratio = cells.number(beta) if beta else None
    if beta and ratio is not None and abs(ratio) > 1:
        raise Invalid((beta.name, f"is the smaller end moment over the larger, from −1 to 1, and not {beta.value}"))
    if curvature:
        sign = cells.word(curvature, _CURVATURES, "single or double")
        if ratio is None and sign < 0:
            raise Invalid((curvature.name, "double curvature needs both end moments, or their ratio `beta`"))
        if ratio and ratio * sign < 0:
            raise Invalid((curvature.name, f"is {curvature.value}, but a ratio is positive in single curvature"))
    return ratio


def _of_two(cells: Cells, pair: tuple[str, str], ends: dict[str, Cell], curvature: Cell | None) -> EndMoments:
    first, second = (cells.quantity(ends[end], "moment") for end in pair)
    names, sign = " and ".join(ends[end].name for end in reversed(pair)), 1.0 if first * second >= 0 else -1.0
    if curvature:
        stated = cells.word(curvature, _CURVATURES, "single or double")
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
    ends = _for_axis(cells, "M", axis, usual_axis)
    beta, curvature = (cells.about(axis, field) for field in ("beta", "curvature"))
    if not ends:
        cells.assumed.append(f"No moment is given about the {axis} axis, so there is none.")
        return EndMoments()
    if any(not cells.headings[cell.name].axis for cell in ends.values()):
        cells.assumed.append(f"A moment whose heading names no axis is about the {axis} axis.")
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
