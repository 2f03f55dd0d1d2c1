"""The one engine that evaluates any design method. Arrays have a row for each case."""

from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from sidesway.design.engine.catalogue import available_form
from sidesway.design.engine.codes import RULES
from sidesway.design.engine.method import Method
from sidesway.design.engine.plane import Plane
from sidesway.design.engine.resolution import FULL, ROUGH, SEARCHED, resolved
from sidesway.design.mechanics.columns import Columns, Notes
from sidesway.design.mechanics.demand import Demand
from sidesway.design.mechanics.diagram import Diagram, moments_add
from sidesway.design.mechanics.search import crossing, largest
from sidesway.models.units import Array

SENSITIVE_BELOW = 0.15
"""Pmax / Pno of a stability-sensitive frame."""
LEVELS = np.linspace(1, 0, 9)
RESOLVED_HALVINGS = 7
"""Of twice the section's strength. What is left is short enough to be straight."""
DRAWN_KNOTS = 33


class Trial(NamedTuple):
    """Required moments about the section's own axis and about the other, which must be carried together."""

    own: Array
    other: Array
    used: Array
    """The share of the strength that they take, at most 1 where they are permitted."""


class Design:
    """What `method` permits for each of the columns. With `nine_points`, it is judged by the paper's chords.

    Where any case has an angle, both principal planes are analysed and the code's biaxial rule joins them.
    """

    def __init__(self, columns: Columns, method: Method, nine_points: bool = False, rough: bool = False) -> None:
        self._rough = rough
        self.c, self.method, self.nine_points = columns, method, nine_points
        self.biaxial = bool(columns.angled.any())
        self.planes = [Plane(c, method) for c in (columns, *([columns.crosswise] if self.biaxial else []))]
        self.EI_eff = self.planes[0].EI_eff
        self._any_axisless = bool((columns.angled & columns.axisless).any())

    @property
    def buckling_K(self) -> Array:
        return self.planes[0].buckling_K

    @property
    def lambda_oe(self) -> Array:
        """The slenderness λoe, in the more slender of the planes."""
        return np.sqrt(self.c.Pno / np.min([p.euler(p.EI_eff, p.buckling_K) for p in self.planes], axis=0))

    def _diagrams(self, available: bool) -> list[Diagram]:
        Pe = np.min([p.euler(p.EI_eff, p.K) for p in self.planes], axis=0)
        steel_Pe = np.min([p.euler(p.c.Es * p.c.Is, p.K) for p in self.planes], axis=0)
        return [plane.diagram(Pe, steel_Pe, available) for plane in self.planes]

    @cached_property
    def diagrams(self) -> list[Diagram]:
        return self._diagrams(self.factored)

    @property
    def diagram(self) -> Diagram:
        """The interaction diagram about the section's own axis."""
        return self.diagrams[0]

    @cached_property
    def nominal_diagrams(self) -> list[Diagram]:
        return self._diagrams(available=False) if self.factored else self.diagrams

    @property
    def nominal_diagram(self) -> Diagram:
        return self.nominal_diagrams[0]

    @cached_property
    def drawn_diagram(self) -> Diagram:
        """The interaction diagram in the plane of the loads, which is the one that figures show."""
        if not self.biaxial:
            return self.diagram
        P = np.sort(np.hstack([self.diagram.corners, self._top * np.linspace(0, 1, DRAWN_KNOTS)]), axis=1)
        ratios = [share / strength for share, strength in zip(self.c.shares, self._strengths(P), strict=True)]
        return Diagram(P, np.where(self.c.angled, 1 / self._combined(P, *ratios), self.diagram.moment(P)))

    @property
    def phi_c(self) -> Array:
        """What the code's factors, of whatever form, come to under axial load alone."""
        return self.diagram.P[:, -1:] / self.nominal_diagram.P[:, -1:]

    @property
    def phi_b(self) -> Array:
        """And in bending alone."""
        return self.diagram.M[:, :1] / self.nominal_diagram.M[:, :1]

    @property
    def factored(self) -> bool:
        return self.method.strength == "available"

    def at_design_strength(self) -> "Design | None":
        """None if the method has no resistance factors."""
        if self.factored:
            return self
        method = available_form(self.method)
        return Design(self.c, method, self.nine_points, self._rough) if method else None

    @cached_property
    def _top(self) -> Array:
        return np.min([diagram.P[:, -1:] for diagram in self.diagrams], axis=0)

    def _strengths(self, P: Array) -> list[Array]:
        return [np.maximum(diagram.moment(P), 1e-12 * diagram.M[:, :1]) for diagram in self.diagrams]

    def _combined(self, P: Array, own: Array, other: Array) -> Array:
        """A method without a biaxial rule is out of scope; its moments are added, to have something to draw."""
        available = self.factored
        usual, steel = (rule.biaxial or moments_add for rule in self.planes[0].interactions)
        used = usual(self.c, available, P / self._top, own, other)
        if steel is not usual:
            used = np.where(self.c.Ac > 0, used, steel(self.c, available, P / self._top, own, other))
        return np.where(self.c.axisless, np.hypot(own, other), used) if self._any_axisless else used

    def _demands(self, P: Array, M1: Array) -> list[Demand]:
        if not self.biaxial:
            return [self.planes[0].demand(P, M1)]
        shares = np.where(self.c.angled, self.c.shares[0], 1), self.c.shares[1]
        return [plane.demand(P, share * M1) for plane, share in zip(self.planes, shares, strict=True)]

    def _excess(self, P: Array) -> Callable[[Array], Array]:
        """For a moment M1 at this load, by what share the strength is exceeded. Not a number beyond buckling."""
        strengths, fixed = self._strengths(P), None if self.planes[0].depends_on_load else self._demands(P, 0 * P)

        def excess(M1: Array) -> Array:
            demands = fixed or self._demands(P, M1)
            with np.errstate(invalid="ignore", over="ignore"):
                used = demands[0].M2(M1) / strengths[0]
                if self.biaxial:
                    trials = self._biaxial_trials(P, M1, demands, strengths)
                    used = np.where(self.c.angled, np.max([trial.used for trial in trials], axis=0), used)
            return used - 1

        return excess

    def _biaxial_trials(self, P: Array, M1: Array, demands: list[Demand], strengths: list[Array]) -> list[Trial]:
        """The first two are of each principal plane alone, with its whole notional load or least moment.

        In the rest, the applied moments act together with each direction of the sway imperfection and of the bow.
        """

        def together(own: Array, other: Array) -> Trial:
            return Trial(own, other, self._combined(P, own / strengths[0], other / strengths[1]))

        none = np.zeros(P.shape)
        own, other = (demand.M2(none) for demand in demands)
        trials = [Trial(own, none, own / strengths[0]), Trial(none, other, other / strengths[1])]
        for place in zip(*(demand.places for demand in demands), strict=True):
            bows = [demand.bow for demand in place]
            for own, other in self._with_each_lean(M1, place):
                trials.append(together(own + bows[0], other))
                if np.any(bows):
                    trials.append(together(own, other + bows[1]))
                if np.any(bows) and self._any_axisless:
                    # Such a tube may as well be bowed in the plane of its moment.
                    along = self.c.axisless / np.maximum(np.hypot(own, other), 1e-300)
                    trials.append(together(own + own * along * bows[0], other + other * along * bows[1]))
        return trials

    def _with_each_lean(self, M1: Array, demands: Sequence[Demand]) -> Iterator[list[Array]]:
        """The magnified moments about both axes, with those of the sway imperfection or the notional load.

        That follows the loads, unless only one plane can sway. Then that plane has all of it.
        """
        sways = [plane.c.sway for plane in self.planes]
        one_sways, has_notional = sways[0] != sways[1], bool(self.method.notional_load)
        applied = [share * demand.gain * M1 for demand, share in zip(demands, self.c.shares, strict=True)]
        yield [
            np.where(
                one_sways, np.maximum(M + demand.added, demand.least * (sway & has_notional)), M + share * demand.added
            )
            for M, demand, share, sway in zip(applied, demands, self.c.shares, sways, strict=True)
        ]
        if demands[0].leans_any_way and (sways[0] & sways[1]).any():
            yield [applied[0] + demands[0].added, applied[1]]
            yield [applied[0], applied[1] + demands[1].added]

    def _resultant(self, P: Array, M1: Array) -> Array:
        demands = self._demands(P, M1)
        with np.errstate(invalid="ignore"):
            if not self.biaxial:
                return demands[0].M2(M1)
            parts = [share * demand.M2(M1) for demand, share in zip(demands, self.c.shares, strict=True)]
            return np.where(self.c.angled, np.hypot(*parts), demands[0].M2(M1))

    def M2(self, P: Array, M1: Array) -> Array:
        """The required moment from the elastic analysis, as a resultant; infinite beyond buckling.

        It is zero at the loads that only a buckling curve permits, since that check has no moment.
        """
        if not self._concentric.any():
            return self._resultant(P, M1)
        by_curve = (M1 == 0) & (self._analysed_Pmax < P) & (self._concentric * (1 + 1e-9) >= P)
        return np.where(by_curve, 0.0, self._resultant(P, M1))

    @cached_property
    def _concentric(self) -> Array:
        """The load that a buckling curve permits, in a code that offers one beside its analysis; else zero."""
        if not (share := self.planes[0].interactions[0].concentric):
            return np.zeros(self.c.L.shape)
        return np.min(
            [p.c.derived(share) * d.P[:, -1:] for p, d in zip(self.planes, self.diagrams, strict=True)], axis=0
        )

    def _analysed_strength(self, e: Array) -> Array:
        return largest(lambda P: self._excess(P)(e * P) <= 0, self._top, 22 if self._rough else 36)

    @cached_property
    def _analysed_Pmax(self) -> Array:
        return self._analysed_strength(np.zeros(self.c.L.shape))

    def strength(self, e: Array) -> Array:
        """The largest load permitted at the first-order eccentricity e = M1 / P."""
        return np.maximum(self._analysed_strength(e), self._concentric * (e == 0))

    @cached_property
    def Pmax(self) -> Array:
        return np.maximum(self._analysed_Pmax, self._concentric)

    def permitted_M1(self, P: Array, halvings: int = 24) -> Array:
        """The largest applied moment at axial loads up to Pmax."""
        if self.biaxial or self.planes[0].depends_on_load:
            return crossing(self._excess(P), 2 * np.max(self._strengths(P), axis=0), halvings)
        (demand,) = self._demands(P, np.zeros(P.shape))
        with np.errstate(invalid="ignore"):
            spare = [(self.diagram.moment(P) - at.added - at.bow) / at.gain for at in demand.places]
        return np.fmax(np.min(spare, axis=0), 0)

    @cached_property
    def curve(self) -> tuple[Array, Array]:
        """P and M1 of the 9 points of the paper's Curve 4."""
        P = self.Pmax * LEVELS
        return P, np.pad(self.permitted_M1(P[:, 1:]), ((0, 0), (1, 0)))

    @cached_property
    def judged_curve(self) -> tuple[Array, Array]:
        """P and M1 along Curve 4, from the load axis to the moment axis."""
        if self.nine_points:
            return self.curve
        corners = np.hstack([*(diagram.corners for diagram in self.diagrams), self.P_allowed])
        effort = ROUGH if self._rough else SEARCHED if self.planes[0].depends_on_load else FULL
        P, M1 = resolved(
            lambda P: self.permitted_M1(P, RESOLVED_HALVINGS - 2 * self._rough), self._analysed_Pmax, corners, effort
        )
        if self._concentric.any():
            # The buckling curve is a spike along the load axis.
            P, M1 = np.hstack([self._analysed_Pmax, P]), np.pad(M1, ((0, 0), (1, 0)))
        # A least moment or a cap on the load can leave a moment permitted at Pmax itself.
        return np.hstack([self.Pmax, P]), np.pad(M1, ((0, 0), (1, 0)))

    def _is_allowed(self, demand: Demand) -> np.ndarray:
        drift, moment = self.method.max_drift_ratio or np.inf, self.method.max_moment_ratio or np.inf
        return (demand.drift_ratio <= drift) & (demand.gain <= moment)

    @cached_property
    def P_allowed(self) -> Array:
        """The axial load above which second-order effects are too large for the method to be used."""
        if self.method.max_drift_ratio is None and self.method.max_moment_ratio is None:
            return np.full(self.c.L.shape, np.inf)

        def allowed(P: Array) -> np.ndarray:
            M1 = self.permitted_M1(P, 2 * RESOLVED_HALVINGS) if self.planes[0].depends_on_load else np.zeros(P.shape)
            return np.all([self._is_allowed(demand) for demand in self._demands(P, M1)], axis=0)

        load = largest(allowed, self.Pmax, halvings=14)
        return np.where(load > 0.9999 * self.Pmax, np.inf, load)

    @cached_property
    def out_of_scope(self) -> Notes:
        own, *other = (plane.c.derived(RULES.scope[self.method.scope]) for plane in self.planes)
        if not other:
            return own
        usual, steel = (rule.biaxial is None for rule in self.planes[0].interactions)
        no_rule = self.c.angled & np.where(self.c.Ac > 0, usual, steel)
        return np.where(own != "", own, np.where(no_rule, "the method has no biaxial rule", other[0]))

    @property
    def breaches(self) -> Notes:
        return self.c.derived(RULES.breaches.get(self.method.scope, RULES.scope["any"]))

    @property
    def apart(self) -> np.ndarray:
        """The cases that the code treats by other rules than the rest of their family."""
        rule = RULES.apart.get(self.method.scope)
        return self.c.by_section(rule.holds) if rule else np.zeros(self.c.L.shape, bool)

    @property
    def groups(self) -> list[str]:
        """Each case's family, marked if it is set apart."""
        return [
            f"{case.section.family}-{RULES.apart[self.method.scope].suffix}" if apart else case.section.family
            for case, apart in zip(self.c.cases, self.apart[:, 0], strict=True)
        ]

    @property
    def detailing(self) -> Notes:
        return self.c.derived(RULES.detailing.get(self.method.scope, RULES.scope["any"]))
