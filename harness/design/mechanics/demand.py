"""Required moment: how each kind of elastic analysis turns the applied loads into M2."""

from collections.abc import Mapping
from functools import cached_property
from types import MappingProxyType
from typing import NamedTuple

import numpy as np

from sidesway.design.mechanics import elastic
from sidesway.design.mechanics.columns import Columns
from sidesway.models.units import Array


class Demand(NamedTuple):
    """At one axial load, M2 = max(gain × M1 + added, least) + bow. Beyond buckling, the gain is infinite."""

    gain: Array
    added: Array
    least: Array
    drift_ratio: Array
    """Second-order over first-order drift; 1 in a braced frame."""
    bow: Array | float = 0.0
    at_ends: "Demand | None" = None
    """Where a code checks the column's ends apart from its length, which may then have the smaller moment."""
    leans_any_way: bool = False
    """Whether the sway imperfection must be tried in each principal plane too, and not only along the lateral load."""
    terms: Mapping[str, Array] = MappingProxyType({})
    """Values from the way there, by their symbols, which a calculation sheet shows."""

    def showing(self, **terms: Array) -> "Demand":
        return self._replace(terms={**self.terms, **terms})

    @property
    def places(self) -> list["Demand"]:
        return [self, self.at_ends] if self.at_ends else [self]

    def M2(self, M1: Array) -> Array:
        own = np.where(np.isfinite(self.gain), np.maximum(self.gain * M1 + self.added, self.least) + self.bow, np.inf)
        return np.maximum(own, self.at_ends.M2(M1)) if self.at_ends else own


class Modelling(NamedTuple):
    """The values of a method that bear on its elastic analysis."""

    reduction: Array | float
    notional_load: Array | float
    extra_notional_load: Array | float
    notional_additive: float | str


class Structure:
    """The frames as the engineer models them, with the reduced stiffness of column and springs."""

    def __init__(self, c: Columns, method: Modelling, EI: Array, short_term_EI: Array) -> None:
        self.c, self.method, self.EI = c, method, EI
        self.Pe, self.short_term_Pe = (np.pi**2 * stiffness / c.L**2 for stiffness in (EI, short_term_EI))

    @cached_property
    def fixities(self) -> tuple[Array, Array]:
        return self.c.fixities(self.EI, self.method.reduction)

    @cached_property
    def first_order(self) -> elastic.Sway:
        return elastic.sway(np.zeros(1), *self.fixities, 0.0)

    def sway(self, P: Array) -> elastic.Sway:
        return elastic.sway(np.pi * np.sqrt(P / self.Pe), *self.fixities, self.c.gamma)

    def gain(self, sway: elastic.Sway) -> Array:
        """The larger end moment of a sway frame per unit M1."""
        return np.maximum(sway.M_bottom, sway.M_top) * self.c.L / self.c.lever

    def end_ratio(self, sway: elastic.Sway) -> Array:
        """The smaller end moment over the larger, positive in single curvature."""
        ratio = -np.minimum(sway.M_bottom, sway.M_top) / np.maximum(sway.M_bottom, sway.M_top)
        return np.where(self.c.sway, np.maximum(np.nan_to_num(ratio), self.c.least_beta), self.c.beta)

    def demand(self, P: Array, gain: Array, drift_ratio: Array, out_of_plumb: Array | float = 0.0) -> Demand:
        """Add the notional loads, which act on sway frames only."""
        c, method, rule = self.c, self.method, self.method.notional_additive
        drift_ratio = np.where(c.sway, drift_ratio, 1.0)
        additive = c.gravity_only | (rule == "always" if isinstance(rule, str) else drift_ratio > rule)
        per_share = np.where(c.sway, gain * (1 + c.gamma) * P * c.lever, 0.0)
        always = method.extra_notional_load + out_of_plumb
        added, least = (
            per_share * (always + method.notional_load * additive),
            per_share * (always + method.notional_load),
        )
        return Demand(gain, added, least, drift_ratio, terms={"EI": self.EI, "Pe": self.Pe})


def second_order(frame: Structure, P: Array) -> Demand:
    c, sway = frame.c, frame.sway(P)
    gain = np.where(c.sway, frame.gain(sway), elastic.braced(np.pi * np.sqrt(P / frame.Pe), c.beta))
    return frame.demand(P, gain, sway.drift / frame.first_order.drift)
