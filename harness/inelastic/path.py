"""The way to one limit point: steps sized by strain growth, and a bracketed, refined peak.

Each step drives a rotation of the element that is softening most. That keeps growing through a peak even where the
frame's deflection snaps back. The tangent stiffness after each step gives the path's slope and its stability.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from sidesway.inelastic.points import AnalysisFailed, Hint, Limit, Loading, Point, Row
from sidesway.inelastic.rig import Dof, Rig
from sidesway.inelastic.span import Span
from sidesway.inelastic.stepper import LOST, NEWTON, Algorithm, State, Step, Stepper
from sidesway.inelastic.stepping import (
    Pace,
    Stepping,
)
from sidesway.models.materials import STRAIN_LIMIT
from sidesway.models.units import Array

MAX_TRIALS = 1500
SMALLEST_STEP = 1e-7
"""As a share of the strain so far. Below it the search has stalled."""
SHORT_STEP = 1e-3
"""As the same share. A step this short hides no peak that matters."""
CUT_AFTER_FAILURE = 2.2
"""Just over two, so that two retries do not end where the step that failed did."""
SHORT_OF_PEAK, PEAK_SHARES = 0.9, (0.15, 0.7)
"""A step that passed a peak is taken again to just before it, but neither barely shortened nor cut to nothing."""
BARRIER_APPROACH, LEAST_APPROACH = 0.6, 5
"""Each step covers this share of the way to a place that was too far, and at least one part in so many of it."""
DRIVERS, SETBACKS_PER_DRIVER = 3, 2
"""So many displacements take turns at driving the step, each for so many setbacks."""
POLISHES, TIGHTENING = 3, 30
"""A state that is too far from equilibrium is iterated where it stands, each time to a tighter tolerance."""
UNBALANCE_SHARE = 20
"""An unbalance that is this many times smaller than the step's rise is harmless."""
FALL_SHARE = 3
"""A fall in load that is this many times smaller than the noise is not yet a peak."""
CROSSING_HALVINGS = 12
CROSSING_DOUBT = 3
"""In units of the noise: how far a step's cubic and its chord may differ on the load that breaks a cracked section."""


@dataclass
class Stride:
    """The next step's size, and what went wrong since the last good one."""

    size: float
    setbacks: int = 0
    barrier: float = math.inf
    """The way to a place that was too far."""
    least: float = 0.0

    def shorten(self, too_far: float, size: float) -> None:
        self.barrier, self.least = too_far, too_far / LEAST_APPROACH
        self.size, self.setbacks = size, self.setbacks + 1

    def advance(self, taken: float, wanted: float) -> None:
        self.barrier = self.barrier - taken if self.barrier > taken else math.inf
        self.size, self.setbacks = min(wanted, max(BARRIER_APPROACH * self.barrier, self.least)), 0

    @property
    def driver(self) -> int:
        """Which displacement to drive, counted from the fastest."""
        return self.setbacks // SETBACKS_PER_DRIVER % DRIVERS

    @property
    def algorithm(self) -> Algorithm:
        """Once the first driver has had its turn, every other try is accelerated."""
        return ("KrylovNewton",) if self.setbacks > SETBACKS_PER_DRIVER and self.setbacks % 2 else NEWTON

    @property
    def patience(self) -> int:
        """The factor on the iterations."""
        return 2 if self.setbacks >= SETBACKS_PER_DRIVER else 1


class Path:
    def __init__(self, rig: Rig, loading: Loading, hint: Hint, stepping: Stepping) -> None:
        self.rig, self.loading, self.scale, self.stepping = rig, loading, hint.scale, stepping
        self.cracked_strength = hint.cracked_strength
        self.stepper = Stepper(rig, loading, stepping.holding)
        self.gauges = rig.gauges(with_axial=loading.dP != 0)
        self.rows = self.stepper.gravity_rows
        self.pace = Pace(rig.section, stepping)

    def noise(self, load: float) -> float:
        return self.stepping.tolerance * max(abs(load + self.loading.head_start), self.scale)

    def aim(self, state: State, driver: int) -> tuple[Array, Dof]:
        """The measure of progress, in edge strain, and the displacement to drive."""
        rates = self.gauges.rows @ state.rate
        fastest = (-abs(rates)).argsort().tolist()
        shares = rates / abs(rates[fastest[0]])
        # High powers weight the gauges that lead, without a jump when the lead changes.
        control = shares**3 @ self.gauges.rows / (shares**4).sum()
        drivers: list[Dof] = []
        for gauge in fastest:
            dof = max(self.gauges.drivers[gauge], key=lambda dof: abs(state.rate[self.rig.equations[dof]]))
            if dof not in drivers:
                drivers.append(dof)
            if len(drivers) > driver:
                break
        return control, drivers[-1]

    def trial(self, start: State, stride: Stride, last: Span | None = None) -> Span | None:
        """Take a step. If it finds no state further along the path, the model is left at `start`.

        The step goes the way that the load rises or, past a peak, the way that the `last` one went.
        """
        stepper, stepping, count = self.stepper, self.stepping, len(self.stepper)
        stepper.rewind(count)
        control, dof = self.aim(start, stride.driver)
        if last and control @ (last.end.u - last.start.u) < 0:
            control = -control
        rise = stride.size * start.slope(control)
        work = max(start.load + rise + self.loading.head_start, self.scale) * abs(
            float(stepper.pattern @ (start.u + rise * start.rate))
        )
        change, tolerance = rise * start.rate[self.rig.equations[dof]], stepping.energy_tolerance * work
        algorithm = stepping.algorithm or stride.algorithm
        for _ in range(POLISHES):
            if not stepper.take(Step(dof, change, tolerance, algorithm, stepping.iterations * stride.patience)):
                break
            span = Span.between(start, stepper.read(), control)
            if self.rig.outgrows(span.end.compression):
                stepper.rewind(count)
                return self.trial(start, stride, last)
            if abs(span.load1 - span.end.load) < max(self.noise(span.load1), span.k1 * span.size / UNBALANCE_SHARE):
                if span.size > 0:
                    return span
                break
            change, tolerance = 0.0, tolerance / TIGHTENING
        stepper.rewind(count)
        return None

    def row(self, load: float, M2: float, deflection: float, strain: float) -> Row:
        return *self.loading.at(load), M2, deflection, strain

    def M2_at(self, span: Span, t: float, load: float) -> float:
        start, end = span.start, span.end
        chord_load, chord_M2 = (1 - t) * start.load + t * end.load, (1 - t) * start.M2 + t * end.M2
        # The load arches above its chord, and so does the moment that it causes.
        held, arch = self.loading.head_start, load - chord_load
        return chord_M2 + arch * (chord_M2 / (held + chord_load) if self.loading.dP else self.loading.dM1)

    def beyond_cracked_strength(self, span: Span, t: float, load: float) -> bool:
        if span.end.tension <= 0:
            return False
        M2, angle = self.M2_at(span, t, load), (1 - t) * span.start.M2_angle + t * span.end.M2_angle
        return M2 >= self.cracked_strength(self.loading.at(load)[0], M2, angle if span.start.M2 else span.end.M2_angle)

    def crossing(self, span: Span, t: float, load_at: Callable[[float], float]) -> float:
        """Where before `t` the column reaches its strength at a crack."""
        low = 0.0
        for _ in range(CROSSING_HALVINGS):
            middle = (low + t) / 2
            low, t = (low, middle) if self.beyond_cracked_strength(span, middle, load_at(middle)) else (middle, t)
        return t

    def finish(self, span: Span, t: float, load: float) -> Point:
        """The limit point at `t` of the last step, or sooner where that step crosses another limit."""
        start, end, highest = span.start, span.end, load
        limit: Limit = "stability"
        if (1 - t) * start.strain + t * end.strain >= STRAIN_LIMIT:
            limit, t = "strain", (STRAIN_LIMIT - start.strain) / (end.strain - start.strain)
            load = span.rising_load(t, highest)
        if self.beyond_cracked_strength(span, t, load):
            limit, t = "section", self.crossing(span, t, lambda t: span.rising_load(t, highest))
            load = span.rising_load(t, highest)
        ends = [(state.M2, state.deflection, state.strain) for state in (start, end)]
        (chord_M2, deflection, strain), M2 = (np.array([1 - t, t]) @ ends).tolist(), self.M2_at(span, t, load)
        shape = (1 - t) * self.rig.shape(start.u, start.moments) + t * self.rig.shape(end.u, end.moments)
        shape[3] *= M2 / chord_M2
        rows = [*self.rows, self.row(load, M2, deflection, strain)]
        return Point.at_end_of(limit, rows, shape, self.rig.heading(end.u - start.u))

    def still_rises(self, span: Span) -> bool:
        return span.end.stable and span.k1 > 0 and span.rise > -self.noise(span.load1) / FALL_SHARE

    def share_to_retake(self, span: Span, size: float) -> float | None:
        """Of a step that passed a peak or may hide one; None for a step that can be kept."""
        if not self.still_rises(span):
            t, (least, most) = span.peak().t, PEAK_SHARES
            return min(max(SHORT_OF_PEAK * t, least), most) if 0 < t < 1 else 0.5
        if self.pace.may_hide_peak(span, self.noise(span.load1)) and size > SHORT_STEP * span.start.strain:
            return min(1 / self.pace.overshoot(span, span.start), 0.5)
        if self.beyond_cracked_strength(span, 1.0, span.load1):
            loads = (lambda t: span.rising_load(t, span.load1)), (lambda t: span.load0 + t * span.rise)
            curved, straight = (self.crossing(span, 1.0, load_at) for load_at in loads)
            if abs(loads[0](curved) - loads[1](straight)) > CROSSING_DOUBT * self.noise(span.load1):
                return min(max(SHORT_OF_PEAK * curved, PEAK_SHARES[0]), PEAK_SHARES[1])
        return None

    def stability_limit(self, span: Span) -> Point | None:
        """Only a tangent stiffness that is no longer positive shows one."""
        if not span.end.stable and span.pins_down(peak := span.peak(), self.noise(span.load1)):
            return self.finish(span, peak.t, peak.load)
        return None

    def stalled(self, state: State, stride: Stride) -> bool:
        return not state.stable or stride.size < SMALLEST_STEP * max(state.strain, self.stepping.least_strain)

    def keep(self, span: Span) -> State:
        self.rows.append(self.row(span.load1, span.end.M2, span.end.deflection, span.end.strain))
        return span.end

    def has_failed(self, span: Span) -> bool:
        return span.end.strain >= STRAIN_LIMIT or self.beyond_cracked_strength(span, 1.0, span.load1)

    def climb(self, state: State, stride: Stride) -> tuple[Point, Span]:
        """To the next limit point. Also returns the step that passed it."""
        stepper = self.stepper
        for _ in range(MAX_TRIALS):
            if self.stalled(state, stride):
                break
            count = len(stepper)
            if (span := self.trial(state, stride)) is None:
                stride.shorten(stride.size, stride.size / CUT_AFTER_FAILURE)
            elif point := self.stability_limit(span):
                return point, span
            elif share := self.share_to_retake(span, stride.size):
                stepper.rewind(count)
                stride.shorten(span.size, share * min(stride.size, span.size))
            elif self.has_failed(span):
                return self.finish(span, 1.0, span.load1), span
            else:
                state = self.keep(span)
                stride.advance(span.size, self.pace.next_size(span, self.noise(span.load1)))
        raise AnalysisFailed(LOST)
