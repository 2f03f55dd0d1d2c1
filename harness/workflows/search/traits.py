"""What a committee could write a limit on, and which of those things tell most about a method's error."""

import math
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from sklearn.ensemble import RandomForestRegressor

from sidesway.design.engine.evaluation import Design
from sidesway.models.frames import Case
from sidesway.models.units import UnitSystem
from sidesway.results.tables import SAMPLE

ENOUGH_SAMPLED = 30
SWAY, PINNED = -2.0, 100.0
"""Stand for the end moment ratio of a sway frame, and for the G of a pin."""


class Trait(NamedTuple):
    words: str
    step: float
    """A round limit is a multiple of this, in the unit in which the trait is shown."""
    unit: str = ""
    """`stress`, `size` or `%`."""

    def scale(self, units: UnitSystem) -> tuple[float, float, str]:
        """The size of the unit that it is shown in, a round step in that unit, and what follows a number."""
        if self.unit in ("stress", "size"):
            factor = {"MPa": 5, "mm": 25}.get(name := getattr(units, f"{self.unit}_name"), 1)
            return getattr(units, self.unit), factor * self.step, f" {name}"
        return 0.01 if self.unit else 1.0, self.step, self.unit


TRAITS = {
    "Fy": Trait("Fy", 5, "stress"),
    "fc": Trait("f′c", 1, "stress"),
    "Fyr": Trait("Fy of the bars", 5, "stress"),
    "rho_s": Trait("steel ratio", 1, "%"),
    "bar_ratio": Trait("bar ratio", 0.5, "%"),
    "width_over_t": Trait("width over thickness", 5),
    "depth_over_width": Trait("depth over width", 0.25),
    "tie_spacing": Trait("tie spacing", 2, "size"),
    "lambda_oe": Trait("slenderness λoe", 0.1),
    "beta": Trait("end moment ratio", 0.25),
    "gamma": Trait("leaning load γ", 0.5),
    "G": Trait("G at the stiffer end", 0.5),
    "angle": Trait("angle of the loads", 5),
    "creep": Trait("creep coefficient", 0.25),
    "sustained": Trait("sustained share", 10, "%"),
}


def _of_case(case: Case) -> dict[str, float]:
    section, frame, ties = case.section, case.frame, getattr(case.section, "ties", None)
    return {
        **{name: getattr(section, name) for name in ("Fy", "fc", "Fyr")},
        "rho_s": section.As / section.Ag,
        "bar_ratio": section.Asr / section.Ag,
        "width_over_t": section.largest_dimension / getattr(section, "t", math.inf),
        "depth_over_width": round(section.depth / section.geometry.width, 3),
        "tie_spacing": ties.spacing if ties else 0.0,
        "beta": SWAY if frame.sway else frame.beta,
        "G": min(frame.G_top, frame.G_bottom, PINNED),
        "angle": frame.angle or 0.0,
        **{name: getattr(frame, name) for name in ("gamma", "creep", "sustained")},
    }


def traits_of(design: Design) -> pd.DataFrame:
    """A row for each case, in kip and inch."""
    return pd.DataFrame(map(_of_case, design.c.cases)).assign(lambda_oe=design.lambda_oe[:, 0])[list(TRAITS)]


def varied(traits: pd.DataFrame) -> pd.DataFrame:
    return traits.loc[:, traits.round(9).nunique() > 1]


def _shown(name: str, values: pd.Series, units: UnitSystem) -> dict[str, Any]:
    size, _, unit = TRAITS[name].scale(units)
    stand_in = {"beta": (SWAY, "sway"), "G": (PINNED, "pin")}.get(name, (np.nan, ""))
    label = TRAITS[name].words + (f" ({unit.strip()})" if unit else "")
    return {"": values.mask(values == stand_in[0]) / size, "_label": label, "_otherwise": stand_in[1]}


def error_map(design: Design, errors: pd.DataFrame, units: UnitSystem) -> pd.DataFrame:
    """Each judged case's error in percent, with its family's two most telling traits as `x` and `y`.

    Those are the two on which a random forest's fit of the unsafe error depends most. It is fitted to the even
    sample, if that has enough cases. With the guided ones it would pick whatever tells those from the sample.
    """
    traits, parts = traits_of(design), []
    for _, cases in errors[errors.eps_min.notna()].groupby("family"):
        own, unsafe = varied(traits.loc[cases.index]), -100 * cases.eps_min
        if own.shape[1] < 2:
            continue
        even = (cases.stage == SAMPLE) | ((cases.stage == SAMPLE).sum() < ENOUGH_SAMPLED)
        forest = RandomForestRegressor(200, min_samples_leaf=2, max_features=0.5, random_state=0)
        forest.fit(own[even].to_numpy(), unsafe[even].clip(lower=0))
        names = own.columns[np.argsort(-forest.feature_importances_, kind="stable")[:2]]
        part = cases[["family", "section", "frame", "stage"]].assign(unsafe=unsafe)
        for axis, name in zip("xy", names, strict=True):
            part = part.assign(**{axis + key: value for key, value in _shown(name, own[name], units).items()})
        parts.append(part)
    return pd.concat(parts) if parts else pd.DataFrame()
