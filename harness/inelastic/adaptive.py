"""The default solver: steps sized by strain growth, and a bracketed, refined first peak.

Each step drives a rotation of the element that is softening most. That keeps growing through a peak even where the
frame's deflection snaps back. The tangent stiffness after each step gives the path's slope and its stability.
"""

import contextlib
import math
from dataclasses import dataclass

import numpy as np

from sidesway.inelastic.points import AnalysisFailed, Limit, Point, Row
from sidesway.inelastic.rig import Dof, Loading, Rig
from sidesway.inelastic.span import Span
from sidesway.inelastic.stepper import LOST, State, Step, Stepper
from sidesway.models.materials import STRAIN_LIMIT, Popovics, SpallingCover
from sidesway.models.units import Array

MAX_TRIALS = 1500


@dataclass(frozen=True)
class Stepping:
    least_strain: float = 0.0007
    """A step may always add this much strain."""
    growth: float = 0.5
    """Beyond that, the share of the strain so far that it may add."""
    crushing: float = 0.3
    """The compressive strain that it may add once concrete nears its peak, as a share of the strain at that peak."""
    tolerance: float = 0.0015
    """Of a state's load and of the peak, as a share of the load."""
    energy_tolerance: float = 1e-5
    """Of Newton's method, as a share of the work done by the load."""
    iterations: int = 5
    gravity_steps: int = 1


# Under gravity alone the convex side loads and then unloads, so the history needs smaller steps. An error in that
# strength also passes into every other point of the curve.
LATERAL = Stepping()
GRAVITY = Stepping(least_strain=0.0005, growth=0.2, crushing=0.1, tolerance=0.0005, energy_tolerance=1e-6)
FINE = Stepping(0.00015, 0.1, 0.05, tolerance=0.0003, energy_tolerance=1e-9, iterations=15, gravity_steps=8)
# On a nearly flat, fully yielded path, Newton's method can stall at a tight tolerance and pass at a looser one.
PATIENT = Stepping(0.0004, 0.25, 0.15, tolerance=0.001, energy_tolerance=1e-6, iterations=25, gravity_steps=24)


class Path:
    def __init__(self, rig: Rig, loading: Loading, scale: float, stepping: Stepping) -> None:
        self.rig, self.loading, self.scale, self.stepping = rig, loading, scale, stepping
        self.stepper = Stepper(rig, loading, stepping.gravity_steps)
        self.gauges = rig.gauges(with_axial=loading.dP != 0)
        self.rows = self.stepper.gravity_rows
        section = rig.section
        self.concrete_peak = Popovics(section.fc).peak_strain if section.fc else math.inf
        self.spalls = any(isinstance(part.material, SpallingCover) for part in section.geometry.parts)

    def noise(self, load: float) -> float:
        return self.stepping.tolerance * max(abs(load), self.scale)

    def aim(self, state: State, setbacks: int) -> tuple[Array, Dof]:
        """The measure of progress, in edge strain, and the displacement to drive: another after each setback."""
        rates = self.gauges.rows @ state.rate
        fastest = np.argsort(-np.abs(rates))
        shares = rates / abs(rates[fastest[0]])
        control = shares**3 @ self.gauges.rows / np.sum(shares**4)
        drivers: list[Dof] = []
        for gauge in fastest:
            dof = max(self.gauges.drivers[gauge], key=lambda dof: abs(state.rate[self.rig.equations[dof]]))
            if dof not in drivers:
                drivers.append(dof)
            if len(drivers) > setbacks // 2 % 3:
                break
        return control, drivers[-1]

    def trial(self, start: State, size: float, setbacks: int) -> Span | None:
        """Take a step. If it finds no state further along the path, the model is left at `start`."""
        stepper, stepping, count = self.stepper, self.stepping, len(self.stepper)
        control, dof = self.aim(start, setbacks)
        rise = size * start.slope(control)
        work = max(start.load + rise, self.scale) * abs(float(stepper.pattern @ (start.u + rise * start.rate)))
        change, tolerance = rise * start.rate[self.rig.equations[dof]], stepping.energy_tolerance * work
        algorithm = "KrylovNewton" if setbacks > 2 and setbacks % 2 else "Newton"
        # A state that is still too far from equilibrium gets more iterations where it stands.
        for _ in range(3):
            if not stepper.take(Step(dof, change, tolerance, algorithm, stepping.iterations * (1 + (setbacks > 1)))):
                break
            span = Span.between(start, stepper.read(), control)
            if abs(span.load1 - span.end.load) < max(self.noise(span.load1), span.k1 * span.size / 20):
                if span.size > 0:
                    return span
                break
            change, tolerance = 0.0, tolerance / 30
        stepper.rewind(count)
        return None

    def overshoot(self, span: Span, origin: State) -> float:
        """The step's growth of strain, over what a step from `origin` may have."""
        stepping, peak, start, end = self.stepping, self.concrete_peak, span.start, span.end
        strain = max(stepping.least_strain, stepping.growth * origin.strain)
        crushing = stepping.crushing * max(peak, origin.compression / (2 if self.spalls else 1))
        compression = max(crushing, min(0.9 * peak - origin.compression, 4 * crushing))
        growth = max((end.strain - start.strain) / strain, (end.compression - start.compression) / compression)
        return max(growth, span.size / strain / 1.5)

    def may_hide_peak(self, span: Span, noise: float) -> bool:
        """A step that loses most of the stiffness can land on a second rise, so it may overshoot less."""
        allowed = 2 if span.k1 < 0.2 * span.k0 else 3
        return span.hides_dip(noise / 10) or self.overshoot(span, span.start) > allowed

    def next_size(self, span: Span) -> float:
        size = span.size * min(1 / self.overshoot(span, span.end), 2.5)
        if span.k1 < span.k0:
            # Aim just past where the slope would reach zero, but never creep up on a plateau.
            to_peak = span.size * span.k1 / (span.k0 - span.k1)
            harmless = min(4 * self.noise(span.load1) / span.k1, size)
            size = min(size, max(1.2 * to_peak, harmless, 0.3 * span.size))
        if span.end.strain > span.start.strain:
            to_limit = (1.03 * STRAIN_LIMIT - span.end.strain) / (span.end.strain - span.start.strain)
            size = min(size, to_limit * span.size)
        return size

    def row(self, load: float, M2: float, deflection: float, strain: float) -> Row:
        return self.loading.P + self.loading.dP * load, self.loading.dM1 * load, M2, deflection, strain

    def finish(self, span: Span, t: float, load: float) -> Point:
        """The limit point at `t` of the last step, or where that step crosses the strain limit if that is sooner."""
        start, end = span.start, span.end
        limit: Limit = "stability"
        if (1 - t) * start.strain + t * end.strain >= STRAIN_LIMIT:
            limit, t = "strain", (STRAIN_LIMIT - start.strain) / (end.strain - start.strain)
            load = span.rising_load(t, load)
        ends = [(state.load, state.M2, state.deflection, state.strain) for state in (start, end)]
        chord_load, chord_M2, deflection, strain = (np.array([1 - t, t]) @ ends).tolist()
        # The load arches above its chord, and so does the moment that it causes.
        M2 = chord_M2 * load / chord_load if self.loading.dP else chord_M2 + self.loading.dM1 * (load - chord_load)
        shape = (1 - t) * np.array(start.shape) + t * np.array(end.shape)
        shape[3] *= M2 / chord_M2
        return Point.at_end_of(limit, [*self.rows, self.row(load, M2, deflection, strain)], shape)

    def follow(self) -> Point:
        stepper, state = self.stepper, self.stepper.read(balanced=True)
        size, setbacks = self.stepping.least_strain, 0
        # The way to a place that was too far, and the least step worth taking towards it.
        barrier, least = math.inf, 0.0
        for _ in range(MAX_TRIALS):
            if not state.stable or size < 1e-7 * max(state.strain, self.stepping.least_strain):
                break
            count = len(stepper)
            span = self.trial(state, size, setbacks)
            if span is None:
                barrier, least, size, setbacks = size, size / 5, size / 2.2, setbacks + 1
                continue
            end, noise = span.end, self.noise(span.load1)
            if not (end.stable and span.k1 > 0 and span.rise > -noise / 3):
                peak = span.peak()
                # Only a tangent stiffness that is no longer positive shows a limit point.
                if not end.stable and span.pins_down(peak, noise):
                    return self.finish(span, peak.t, peak.load)
                share = min(max(0.9 * peak.t, 0.15), 0.7) if 0 < peak.t < 1 else 0.5
            elif self.may_hide_peak(span, noise) and size > 1e-3 * state.strain:
                share = 1 / max(self.overshoot(span, state), 2)
            elif end.strain >= STRAIN_LIMIT:
                return self.finish(span, 1.0, span.load1)
            else:
                self.rows.append(self.row(span.load1, end.M2, end.deflection, end.strain))
                barrier = barrier - span.size if barrier > span.size else math.inf
                state, size, setbacks = end, min(self.next_size(span), max(0.6 * barrier, least)), 0
                continue
            stepper.rewind(count)
            barrier, least = span.size, span.size / 5
            size, setbacks = share * min(size, span.size), setbacks + 1
        raise AnalysisFailed(LOST)


def _first_to_converge(rig: Rig, loading: Loading, scale: float, *steppings: Stepping) -> Point:
    for stepping in steppings[:-1]:
        with contextlib.suppress(AnalysisFailed):
            return Path(rig, loading, scale, stepping).follow()
    return Path(rig, loading, scale, steppings[-1]).follow()


def find_limit(rig: Rig, loading: Loading, scale: float) -> Point:
    """`scale` is a load below which errors are judged against it, rather than against the load itself."""
    return _first_to_converge(rig, loading, scale, GRAVITY if loading.dP else LATERAL, FINE, PATIENT)


def find_limit_finely(rig: Rig, loading: Loading, scale: float) -> Point:
    """The same search in steps about five times smaller, which gives smooth force traces."""
    return _first_to_converge(rig, loading, scale, FINE, PATIENT, GRAVITY if loading.dP else LATERAL)
