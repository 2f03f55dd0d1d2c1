"""Required moment: how each kind of elastic analysis turns the applied loads into M2."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from sidesway.design import aci, elastic, eurocode
from sidesway.design.columns import Columns
from sidesway.design.method import Method
from sidesway.models.units import Array


class Demand(NamedTuple):
    """At one axial load, M2 = max(gain × M1 + added, least). Beyond buckling, the gain is infinite."""

    gain: Array
    added: Array
    least: Array
    drift_ratio: Array
    """Second-order over first-order drift; 1 in a braced frame."""

    def M2(self, M1: Array) -> Array:
        return np.where(np.isfinite(self.gain), np.maximum(self.gain * M1 + self.added, self.least), np.inf)


class Structure:
    """The frames as the engineer models them, with the reduced stiffness of column and springs."""

    def __init__(self, c: Columns, method: Method, EI: Array) -> None:
        self.c, self.method, self.EI = c, method, EI
        self.fixities = c.fixities(EI, method.reduction)
        self.first_order = elastic.sway(np.zeros(1), *self.fixities, 0.0)
        self.Pe = np.pi**2 * EI / c.L**2

    def sway(self, P: Array) -> elastic.Sway:
        return elastic.sway(np.pi * np.sqrt(P / self.Pe), *self.fixities, self.c.gamma)

    def gain(self, sway: elastic.Sway) -> Array:
        """The larger end moment of a sway frame per unit M1."""
        return np.maximum(sway.M_bottom, sway.M_top) * self.c.L / self.c.lever

    def end_ratio(self, sway: elastic.Sway) -> Array:
        """The smaller end moment over the larger, positive in single curvature."""
        ratio = -np.minimum(sway.M_bottom, sway.M_top) / np.maximum(sway.M_bottom, sway.M_top)
        return np.where(self.c.sway, np.nan_to_num(ratio), self.c.beta)

    def demand(self, P: Array, gain: Array, drift_ratio: Array, out_of_plumb: Array | float = 0.0) -> Demand:
        """Add the notional loads, which act on sway frames only."""
        c, method, rule = self.c, self.method, self.method.notional_additive
        drift_ratio = np.where(c.sway, drift_ratio, 1.0)
        additive = rule == "always" if isinstance(rule, str) else drift_ratio > rule
        per_share = np.where(c.sway, gain * (1 + c.gamma) * P * c.lever, 0.0)
        always = method.extra_notional_load + out_of_plumb
        added, least = (
            per_share * (always + method.notional_load * additive),
            per_share * (always + method.notional_load),
        )
        return Demand(gain, added, least, drift_ratio)


def second_order(frame: Structure, P: Array) -> Demand:
    c, sway = frame.c, frame.sway(P)
    gain = np.where(c.sway, frame.gain(sway), elastic.braced(np.pi * np.sqrt(P / frame.Pe), c.beta))
    return frame.demand(P, gain, sway.drift / frame.first_order.drift)


def aci_magnifier(frame: Structure, P: Array) -> Demand:
    """δs of the storey (Eq. 10-21), then δ along the member with k = 1 (§10.10.2.2) and the least moment."""
    c = frame.c
    # The leaning column adds to ΣPu and nothing to ΣPc.
    delta_s = aci.delta(1.0, (1 + c.gamma) * P, frame.Pe / elastic.alignment_chart_K(*frame.fixities) ** 2)
    delta_ns = aci.delta(aci.Cm(frame.end_ratio(frame.first_order)), P, frame.Pe)
    demand = frame.demand(P, np.where(c.sway, delta_s * frame.gain(frame.first_order), 1.0) * delta_ns, delta_s)
    return demand._replace(least=np.maximum(demand.least, aci.delta(1.0, P, frame.Pe) * aci.M2_min(P, c.depth)))


def en1994(frame: Structure, P: Array) -> Demand:
    """Second-order end moments with the sway imperfection, then the member with its bow (§6.7.3.4)."""
    c, sway = frame.c, frame.sway(P)
    k_ends = eurocode.k(eurocode.beta_end_moments(frame.end_ratio(sway)), P, frame.Pe)
    gain = np.where(c.sway, frame.gain(sway), 1.0) * k_ends
    demand = frame.demand(P, gain, sway.drift / frame.first_order.drift, eurocode.phi_sway(c.L))
    bow = eurocode.k(1.0, P, frame.Pe) * P * c.by_section(eurocode.bow) * c.L
    return demand._replace(added=demand.added + bow, least=demand.least + bow)


ANALYSES: dict[str, Callable[[Structure, Array], Demand]] = {
    "second-order": second_order,
    "aci318": aci_magnifier,
    "en1994": en1994,
}
