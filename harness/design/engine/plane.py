"""A design method in one principal plane. Arrays have a row for each case."""

from collections.abc import Mapping
from functools import cached_property
from typing import Any

import numpy as np

from sidesway.design.engine.codes import RULES
from sidesway.design.engine.method import Method
from sidesway.design.engine.variables import OF_CASE, OF_LOAD, OF_MEMBER, UNITS
from sidesway.design.mechanics import elastic
from sidesway.design.mechanics.columns import Columns
from sidesway.design.mechanics.demand import Demand, Modelling, Structure
from sidesway.design.mechanics.diagram import Diagram, Interaction, Member
from sidesway.design.mechanics.formulas import evaluate, names_in
from sidesway.design.mechanics.stiffness import Stiffness
from sidesway.models.errors import InputError
from sidesway.models.frames import Case
from sidesway.models.units import Array

_ABOVE_ZERO, _SHARE = (1e-300, np.inf, "finite and above zero"), (0, np.inf, "finite and not negative")
# Beyond these a formula's value is a mistake, and not just a bold choice.
RANGES = {
    **dict.fromkeys(("stiffness", "analysis_stiffness"), _ABOVE_ZERO),
    **dict.fromkeys(("steel", "bars", "C1", "C3"), _SHARE),
    **dict.fromkeys(("reduction", "column_curve", "Pno_factor", "Mn_factor"), (1e-9, 5, "above 0 and at most 5")),
    **dict.fromkeys(("tau_b", "steel_tau_b"), (0, 5, "from 0 to 5")),
    **dict.fromkeys(("notional_load", "extra_notional_load"), (0, 0.1, "from 0 to 0.1")),
    **dict.fromkeys(("phi_c", "phi_b"), (1e-9, 1, "above 0 and at most 1")),
    "M/Mn": (0, 20, "from 0 to 20"),
    "P/Pn": (0, 1 + 1e-9, "from 0 to 1"),
}
POINT = ("M/Mn", "P/Pn")
ANALYSIS_FIELDS = ("tau_b", "steel_tau_b", "reduction", "notional_load", "extra_notional_load")


class FaultyRule(InputError):
    """A method gives an impossible value for this case."""

    case: Case


class Plane:
    def __init__(self, columns: Columns, method: Method) -> None:
        self.c, self.method = columns, method
        self._steel = columns.Ac == 0
        self._analysis_field = "stiffness" if method.analysis_stiffness is None else "analysis_stiffness"
        rule, named = getattr(method, self._analysis_field), method.names_used(self._analysis_field)
        by_load = isinstance(rule, str) and rule in RULES.load_dependent_stiffness
        self._stiffness_varies = by_load or bool(named & set(OF_LOAD))
        self.depends_on_load = by_load or "e_h" in named | method.names_used(*ANALYSIS_FIELDS)
        """On the moment as well as on P, so that the permitted moment must be searched for."""
        unloaded = self._load(np.zeros(columns.L.shape), np.zeros(columns.L.shape))
        self.EI_eff = self._stiffness("stiffness", columns, unloaded)
        self.unloaded_EI = self._analysis_stiffnesses(unloaded)

    def _load(self, P: Array, M1: Array) -> dict[str, Array]:
        load = {"P": P, "p": np.minimum(P / self.c.Pno, 1)}
        return (
            load | {"e_h": M1 / np.maximum(P, 1e-9 * self.c.Pno) / self.c.depth}
            if self.depends_on_load or not P.any()
            else load
        )

    def formula(self, text: str, given: Mapping[str, Array], columns: Columns | None = None) -> Array:
        c = columns or self.c

        def look_up(name: str) -> Any:
            if name in given:
                return given[name]
            if name in self.method.coefficients:
                return self.method.coefficients[name].start
            if name in UNITS:
                return UNITS[name]
            if name == "available":
                return self.method.strength == "available"
            if name in OF_MEMBER:
                return np.sqrt(c.Pno / self.euler(self.EI_eff, self.buckling_K if name == "lambda_oe" else self.K))
            return c.derived(OF_CASE[name])

        return evaluate(text, look_up)

    def _checked(
        self, field: str, values: Array, stand_in: Array | float, bears: Any = True, p: Array | None = None
    ) -> Array:
        """A case that is not judged, or that the field has no bearing on, may have any value.

        `field` may name a part too, as in "stiffness: C3". `p` is P/Pno, where the values depend on the load.
        """
        low, high, allowed = RANGES[field.rpartition(": ")[2]]
        if (sound := np.isfinite(values) & (values >= low) & (values <= high)).all():
            return values
        faulty = ~sound & bears & (self.c.derived(RULES.scope[self.method.scope]) == "")
        if faulty.any():
            row, column = np.argwhere(faulty)[0]
            case, value = self.c.cases[row], np.broadcast_to(values, faulty.shape)[row, column]
            load = "" if p is None else f" at p = {p[row, min(column, p.shape[1] - 1)]:.2g}"
            shown = "not a number" if np.isnan(value) else f"{value:g}"
            cause = f"must be {allowed}, but is {shown} for {case.section.id}:{case.frame.id}{load}"
            fault = FaultyRule(f"method {self.method.name!r}: {field}: {cause}")
            fault.case = case
            raise fault
        return np.where(sound, values, stand_in)

    def _value(
        self, field: str, given: Mapping[str, Array], bears: Any = True, text: str | float | None = None
    ) -> Array | float:
        value = getattr(self.method, field) if text is None else text
        if not isinstance(value, str):
            return value
        values, p = self.formula(value, given), given.get("p") if names_in(value) & set(OF_LOAD) else None
        if field.endswith("tau_b"):
            # A column may run out of stiffness under load, but it cannot start with less than none.
            values = np.where(np.isfinite(values) & (given["p"] > 0), np.maximum(values, 0), values)
        return self._checked(field, values, float("notional" not in field), bears, p)

    def _stiffness(self, field: str, c: Columns, load: Mapping[str, Array]) -> Array:
        def share(name: str, text: str, bears: Any) -> Array:
            p = load["p"] if names_in(text) & set(OF_LOAD) else None
            return self._checked(f"{field}: {name}", self.formula(text, load, c), 1.0, bears, p)

        rule = getattr(self.method, field)
        if isinstance(rule, Stiffness):
            EI = rule(c, share)
        elif callable(rule):
            EI = np.reshape(rule(c), (-1, 1))
        elif rule in RULES.load_dependent_stiffness:
            EI = RULES.load_dependent_stiffness[rule](c, load["P"], load["e_h"] * c.depth)
        else:
            EI = RULES.stiffness[rule](c) if rule in RULES.stiffness else self.formula(rule, load, c)
        return self._checked(field, EI + np.zeros(c.L.shape), c.EI_gross)

    def _analysis_stiffnesses(self, load: Mapping[str, Array]) -> tuple[Array, Array]:
        """Under the frame's sustained load, and under none."""
        EI = self._stiffness(self._analysis_field, self.c, load)
        return EI, self._stiffness(self._analysis_field, self.c.short_term, load) if self.c.sustained.any() else EI

    @cached_property
    def buckling_K(self) -> Array:
        """From the frame's buckling load with unreduced EIeff and springs."""
        return np.where(self.c.sway, elastic.sway_K(*self.c.fixities(self.EI_eff), self.c.gamma), 1.0)

    @cached_property
    def K(self) -> Array | float:
        """The effective length factor with which the column curve is entered."""
        c, rule = self.c, self.method.K
        if rule == "alignment-chart":
            return np.where(c.sway, np.sqrt(1 + c.gamma) * elastic.alignment_chart_K(*c.fixities(self.EI_eff)), 1.0)
        return self.buckling_K if rule == "buckling" else rule

    def euler(self, EI: Array, K: Array | float) -> Array:
        return np.pi**2 * EI / (K * self.c.L) ** 2

    @property
    def interactions(self) -> tuple[Interaction, Interaction]:
        """The rule for the diagram of sections with concrete, and then that for bare steel."""
        return RULES.diagram[self.method.diagram], RULES.diagram[self.method.steel_diagram or self.method.diagram]

    def _chi(self, Pno: Array, Pe: Array) -> Array:
        rule, slenderness = self.method.column_curve, np.sqrt(Pno / Pe)
        if rule in RULES.column_curve:
            return RULES.column_curve[rule](self.c, slenderness)
        return self._value("column_curve", {"slenderness": slenderness}) + np.zeros(Pe.shape)

    def _through_points(self, diagram: Diagram, Pe: Array) -> Diagram:
        """The method's own points in place of the diagram's inner ones, each as shares of its ends."""
        M, P, (Mp, _, MD, PD) = diagram.M[:, :1], diagram.P[:, -1:], np.hsplit(self.c.plastic, 4)
        PC, MC = (diagram.at_corners(values)[:, :1] for values in (diagram.P, diagram.M))
        given = {"pC": PC / P, "mC": MC / M, "pD": PD / self.c.Pno, "mD": MD / Mp}
        given |= {"chi": self._chi(self.c.Pno, Pe), "slenderness": np.sqrt(self.c.Pno / Pe)}
        bears = ~(self._steel & bool(self.method.steel_diagram))
        points = [
            [
                self._value(f"points: point {at}: {part}", given, bears, term)
                for part, term in zip(POINT, point, strict=True)
            ]
            for at, point in enumerate(self.method.points or (), start=1)
        ]
        drawn = Diagram.of((0.0, M), *((np.minimum(p, 1) * P, m * M) for m, p in points), (P, 0.0))
        order = np.argsort(drawn.P, axis=1, kind="stable")
        return Diagram(*(np.take_along_axis(values, order, axis=1) for values in (drawn.P, drawn.M)))

    def diagram(self, Pe: Array, steel_Pe: Array, available: bool) -> Diagram:
        """The interaction diagram, given the Euler loads about the axis that governs."""
        c, method, governing = self.c, self.method, {"slenderness": np.sqrt(self.c.Pno / Pe)}
        on_Pno, on_Mn = self._value("Pno_factor", governing), self._value("Mn_factor", governing)
        phi_c = np.where(self._steel, method.steel_phi_c, self._value("phi_c", governing, ~self._steel))
        phi_b = self._value("phi_b", governing)
        member = Member(c, lambda Pno: on_Pno * self._chi(on_Pno * Pno, Pe), steel_Pe, phi_c, phi_b, method.steel_phi_c)

        def drawn(rule: Interaction) -> Diagram:
            diagram = rule.factored(member) if available else rule.nominal(member)
            return diagram.scaled(on_Pno if "column_curve" in rule.idle else 1.0, on_Mn)

        usual, steel = self.interactions
        diagram = drawn(usual) if method.points is None else self._through_points(drawn(usual), Pe)
        return drawn(steel).where(self._steel, diagram) if method.steel_diagram and self._steel.any() else diagram

    def _tau(self, field: str, load: Mapping[str, Array], bears: Any) -> Array:
        rule = getattr(self.method, field)
        return np.maximum(
            RULES.tau_b[rule](load["p"]) if rule in RULES.tau_b else self._value(field, load, bears), 1e-12
        )

    def demand(self, P: Array, M1: Array) -> Demand:
        method, load, apart = self.method, self._load(P, M1), self._steel & bool(self.method.steel_tau_b)
        tau = self._tau("tau_b", load, ~apart)
        if apart.any():
            tau = np.where(apart, self._tau("steel_tau_b", load, apart), tau)
        reduction, notional, extra = (self._value(field, load) for field in ANALYSIS_FIELDS[2:])
        EI, short_term = self._analysis_stiffnesses(load) if self._stiffness_varies else self.unloaded_EI
        modelling = Modelling(reduction, notional, extra, method.notional_additive)
        # Beyond buckling, infinite gains meet zero loads.
        with np.errstate(invalid="ignore", over="ignore"):
            return RULES.analysis[method.analysis](
                Structure(self.c, modelling, reduction * tau * EI, reduction * tau * short_term), P
            )
