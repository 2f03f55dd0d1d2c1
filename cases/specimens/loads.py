"""How the specimen in a row was held and loaded."""

import math
from typing import Any

from sidesway.cases.specimens.layout import option
from sidesway.cases.specimens.row import Row
from sidesway.cases.specimens.words import is_cantilever, is_pinned
from sidesway.models.errors import Invalid

GREATEST_BOW = 0.02
HELD = {"M2exp": "M2", "M1exp": "M1", "Vexp": "M1"}
"""The fields that say what grew while the axial load was held, and the moment that each gives. The first counts."""
LEAST_K, GREATEST_K = 0.5, 10.0
"""A column that is fixed at both ends has the least effective length factor."""


def _K(row: Row, doubts: list[str]) -> float:
    pinned = "ends" in row.layout.columns and is_pinned(row.text("ends"))
    if row.layout.length_is_effective or (pinned and "K" in row.layout.constants):
        return 1.0
    if not row.text("K"):
        if row.text("ends") and not is_pinned(row.text("ends")):
            advice = f"add a column K of effective length factors, or give one for all, as in {option('K', '0.5')}"
            raise Invalid(("ends", f"{row.text('ends')!r} is not pinned; {advice}"))
        if "K" in row.layout.columns and not row.text("ends"):
            raise Invalid(("K", "is missing"))
        return 1.0
    K = row.cell("K").number()
    if not LEAST_K <= K <= GREATEST_K:
        raise Invalid(("K", f"{K:g} is no effective length factor, which is from {LEAST_K:g} to {GREATEST_K:g}"))
    if pinned and K != 1:
        doubts.append(f"K: is {K:g} although the ends are pinned; it was used")
    return K


def _is_cantilever(row: Row) -> bool:
    """With a factor K, a cantilever under a moment is read as the pinned column that it stands for."""
    if not row.text("Vexp"):
        return is_cantilever(row.text("ends")) and not row.text("K") and not row.layout.length_is_effective
    if row.layout.length_is_effective:
        raise Invalid(("L", "is an effective length, but Vexp needs the height of the load above the base"))
    if row.text("ends") and not is_cantilever(row.text("ends")):
        advice = "enter a column in double curvature as a cantilever of half its height"
        raise Invalid(("ends", f"is {row.text('ends')!r}, but Vexp acts at the tip of a cantilever; {advice}"))
    if row.text("K") and row.text("K").rstrip("0.,") != "2":
        raise Invalid(("K", f"is {row.text('K')}, but Vexp acts at the tip of a cantilever, whose K is 2"))
    return True


def _column(row: Row, e: float, doubts: list[str], sway: bool = False) -> dict[str, Any]:
    """The length and the bow of the cantilever, or of the pinned column that stands for the specimen."""
    L, bow = row.size("L"), row.measured("bow")
    if bow and (bow > GREATEST_BOW * L or math.isclose(bow, e)):
        doubts.append("bow: equals the eccentricity or is over L/50, so it is no bow; L/1000 was used")
        bow = None
    return {"L": L if sway else _K(row, doubts) * L, "bow": bow and bow / L, "e": e, "sway": sway}


def _held_load(row: Row, doubts: list[str]) -> dict[str, Any]:
    given = next((name for name in HELD if row.text(name)), None)
    if given is None and "Vexp" in row.layout.columns:
        raise Invalid(("Vexp", "is missing; for a pinned, concentric test write an eccentricity of 0 instead"))
    if given is None:
        raise Invalid(("M2exp", "is missing, and so is M1exp"))
    P, M, sway = row.signed("Pexp"), abs(row.signed(given)), _is_cantilever(row)
    M *= row.size("L") if given == "Vexp" else 1
    if (
        given == "M1exp"
        and row.text("Vexp")
        and not math.isclose(M, abs(row.signed("Vexp")) * row.size("L"), rel_tol=0.02)
    ):
        raise Invalid(("M1exp", "is not Vexp times L; give one or the other"))
    doubts += ["Vexp: is not used, since M2exp gives the whole moment"] * (given == "M2exp" and row.is_filled("Vexp"))
    if "Vexp" in row.layout.columns and not (sway or row.text("ends")):
        doubts.append("ends: not given in a row without Vexp, so taken as pinned")
    if not M:
        return {"strength": row.size("Pexp"), **_column(row, 0.0, doubts, sway)}
    if P < 0:
        raise Invalid(("Pexp", "is tension, which is not modelled"))
    if not P:
        return {"strength": M, "is_beam": True}
    return {"strength": P, "held": HELD[given], **_column(row, M / P, doubts, sway)}


def along_the_sides(row: Row) -> tuple[float, float]:
    """The eccentricities along B and along H. A row that is bent in another way may leave both blank."""
    if not (row.text("ex") or row.text("ey")) and any(map(row.text, ("et", *HELD))):
        return 0.0, 0.0
    ex, ey = (abs(row.signed(name)) if name in row.layout.columns else 0.0 for name in ("ex", "ey"))
    return ex, ey


def loading(row: Row, doubts: list[str]) -> dict[str, Any]:
    columns = row.layout.columns
    if "Pexp" not in columns:
        return {"strength": row.size("Mexp"), "is_beam": True}
    eccentric = any(row.measured(name) for name in ("et", "eb", "ex", "ey"))
    concentric = any(map(row.text, ("et", "ex", "ey"))) and not any(map(row.text, HELD))
    if columns.keys() & HELD and not (eccentric or concentric):
        return _held_load(row, doubts)
    if not eccentric and row.measured("Mexp"):
        raise Invalid(("Mexp", "stands beside a load without an eccentricity; give it in a column M1exp or M2exp"))
    by_sides = (row.text("ex") or row.text("ey")) and not row.text("et")
    top = math.hypot(*along_the_sides(row)) or (row.signed("et") if "et" in columns and not by_sides else 0.0)
    small, large = sorted((top, row.signed("eb") if row.text("eb") else top), key=abs)
    return {"strength": row.size("Pexp"), "beta": small / large if large else 1.0, **_column(row, abs(large), doubts)}
