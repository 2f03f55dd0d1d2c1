"""Reinforcing bars by their marks."""

import math
import re

from sidesway.cases.reading.numbers import normalised, split_number
from sidesway.cases.reading.quantities import Notation, in_both_units
from sidesway.models.sections.reinforcement import US_BARS
from sidesway.models.units import MM

Size = tuple[float, float]
"""Diameter and area."""
# ASTM A615M numbers the US bars by their diameter in mm.
SOFT_METRIC = {10: 3, 13: 4, 16: 5, 19: 6, 22: 7, 25: 8, 29: 9, 32: 10, 36: 11, 43: 14, 57: 18}
# CSA G30.18, in mm and mm².
CANADIAN = {
    **{10: (11.3, 100), 15: (16.0, 200), 20: (19.5, 300), 25: (25.2, 500)},
    **{30: (29.9, 700), 35: (35.7, 1000), 45: (43.7, 1500), 55: (56.4, 2500)},
}
DIAMETERS = (2 * MM, 64 * MM)
_NUMBERED = r"(us ?)?(?:#|no\.?|n°) ?(\d+)"
_DIAMETER_MARK = r"(?:[ø⌀∅φ]|phi|fi|dia\.?|ha|[thnyrb])"


def _numbered(number: int, certainly_us: bool, metric: bool) -> Size:
    if number == 10 and metric and not certainly_us:
        raise ValueError(
            "No. 10 is ambiguous among metric dimensions: the metric No. 10 is 9.5 mm (write #3), "
            "and the US #10 is 32.3 mm (write US #10)"
        )
    if number in US_BARS:
        return US_BARS[number]
    if number not in SOFT_METRIC or certainly_us:
        raise ValueError(f"#{number} is not a US bar size ({', '.join(f'#{size}' for size in US_BARS)})")
    return US_BARS[SOFT_METRIC[number]]


def bar_size(value: object, notation: Notation, field: str) -> Size:
    """Read a bar's size, written as #8, No. 25, 25M, Ø20, T20, H25, N20 or a diameter."""
    text = normalised(str(value)).lower()
    if match := re.fullmatch(_NUMBERED, text):
        return _numbered(int(match[2]), bool(match[1]), notation.metric)
    if match := re.fullmatch(r"([1-9]\d) ?m", text):
        if int(match[1]) not in CANADIAN:
            raise ValueError(f"{value!r} is not a Canadian bar size ({', '.join(f'{size}M' for size in CANADIAN)})")
        diameter, area = CANADIAN[int(match[1])]
        return diameter * MM, area * MM**2
    if match := re.fullmatch(r"d ?(\d+)", text):
        raise ValueError(
            f"{value!r} may be a bar of about {match[1]} mm or a wire of 0.{match[1]:0>2} in²; give the diameter"
        )
    if match := re.fullmatch(rf"{_DIAMETER_MARK} ?([\d.].*)|([\d.,]+ ?(?:mm)?) ?[ø⌀∅φ]", text):
        value = match[1] or match[2]
        number, unit = split_number(value, notation.decimal_mark)
        # No bar is four inches thick, so these marks are in mm in any file.
        value = f"{number} mm" if number >= 4 and not unit else value
    if str(value).strip()[:1].isalpha():
        raise ValueError(f"{value!r} is not a bar size such as #8, 25M, Ø20, T20 or 20 mm")
    diameter = notation.quantity(value, "length", field)
    if not DIAMETERS[0] <= diameter <= DIAMETERS[1]:
        number = split_number(value, notation.decimal_mark)[0]
        readings = [f"#{number:g}"] * (number in US_BARS) + [f"{number:g} mm"] * (4 <= number <= 64)
        advice = f"write {' or '.join(readings)}" if readings else "check its unit"
        raise ValueError(f"no bar has a diameter of {in_both_units(diameter, 'length', notation.metric)}; {advice}")
    return diameter, math.pi * diameter**2 / 4


def bar_groups(value: object, notation: Notation) -> list[tuple[int, Size | None]]:
    """Read how many bars there are of each size, written as 8, "8 Ø 20", "8-#8", "8-25M" or "4T25 + 4T16"."""
    text = normalised(str(value)).lower()
    if isinstance(value, int | float) or re.fullmatch(r"[\d.,]+", text):
        number, _ = split_number(value, notation.decimal_mark)
        if not number.is_integer() or number < 0:
            raise ValueError(f"{value!r} is not a whole number")
        return [(int(number), None)]
    groups: list[tuple[int, Size | None]] = []
    for group in text.split("+"):
        match = re.fullmatch(r"\(?(\d+)\)?(?: ?[-x×] ?| |(?=[^\d.,]))(.*\d.*)", group.strip())
        if match is None:
            raise ValueError(f"{value!r} is neither a number of bars nor like '8 Ø20', '8-#8' or '4T25 + 4T16'")
        groups.append((int(match[1]), bar_size(match[2], notation, "bar_size")))
    return groups


def stock_bars(metric: bool) -> dict[str, Size]:
    """The sizes that are rolled, by their marks, from the thinnest."""
    if not metric:
        return {f"US #{number}" if number == 10 else f"#{number}": size for number, size in US_BARS.items()}
    return {f"Ø{mm}": (mm * MM, math.pi * (mm * MM) ** 2 / 4) for mm in (6, 8, 10, 12, 16, 20, 25, 32, 40)}
