"""How long a step of the default solver may be."""

import math
from dataclasses import dataclass, replace

from sidesway.inelastic.rig import Holding
from sidesway.inelastic.span import Span
from sidesway.inelastic.stepper import Algorithm, State
from sidesway.models.materials import STRAIN_LIMIT
from sidesway.models.sections.section import Section

NEAR_PEAK = 0.9
"""The share of concrete's peak strain that a step may run up to before the tighter limit on crushing holds."""
LONGEST_APPROACH = 4
"""That run may be at most this many crushing steps long."""
GAUGE_SLACK = 1.5
"""The gauges only estimate the sections' strain, so they may grow this much more."""
OVERSHOOT_ALLOWED = 3
STIFFNESS_LOST, OVERSHOOT_ALLOWED_THEN = 0.2, 2
"""A step that keeps less than this share of its slope can land on a second rise, so it may overshoot less."""
DIP_SHARE = 10
"""A dip hidden within a step counts once it is this many times smaller than the noise."""
FASTEST_GROWTH, FASTEST_SHRINKING = 2.5, 0.3
"""A step is at most and at least these multiples of the one before it."""
PAST_PEAK, PAST_STRAIN_LIMIT = 1.05, 1.03
"""Aiming a little beyond the foreseen limit brackets it in one step."""
FIRST_SHARE, LONGEST_FIRST = 0.4, 0.002
"""Of the neighbouring push's strain. Limit strains grow as the axial load falls, so this stays short of the peak."""
DEEPEST_DIP = 0.15
"""The share of its load that a column may lose as it cracks, and still come back higher."""
HARMLESS_RISE = 4
"""In units of the noise. On a plateau a step may always gain this much, so that it never creeps."""


@dataclass(frozen=True)
class Stepping:
    least_strain: float = 0.0007
    """A step may always add this much strain."""
    growth: float = 0.5
    """Beyond that, the share of the strain so far that it may add."""
    crushing: float = 0.3
    """The compressive strain that it may add once concrete nears its peak, as a share of the strain at that peak."""
    tolerance: float = 0.0025
    """How closely a state's load and the peak must be known, as a share of the load."""
    energy_tolerance: float = 1e-5
    """The tolerance of Newton's method, as a share of the work done by the load."""
    iterations: int = 7
    holding: Holding = Holding()  # noqa: RUF009 - it is frozen
    algorithm: Algorithm | None = None
    """For every step. By default Newton's method takes turns with an accelerated one."""

    def towards(self, strain: float) -> "Stepping":
        """With longer first steps, for a push that is expected to add at least this strain."""
        return replace(self, least_strain=min(max(self.least_strain, FIRST_SHARE * strain), LONGEST_FIRST))


# Under gravity alone the convex side loads and then unloads, so the history needs smaller steps. An error in that
# strength also passes into every other point of the curve.
LATERAL = Stepping()
GRAVITY = Stepping(least_strain=0.0006, growth=0.3, crushing=0.14, tolerance=0.0005, energy_tolerance=1e-6)
FINE = Stepping(0.00015, 0.1, 0.05, tolerance=0.0003, energy_tolerance=1e-9, iterations=15, holding=Holding(8))
# On a nearly flat, fully yielded path, Newton's method can stall at a tight tolerance and pass at a looser one.
PATIENT = Stepping(0.0004, 0.25, 0.15, tolerance=0.001, energy_tolerance=1e-6, iterations=25, holding=Holding(24))
# Where two sections yield throughout at once, Newton's method can make their fibres load and unload in turn for ever.
# Blending in a little of the initial stiffness damps that. Each iteration then gains little, so the tolerance must be
# far tighter for a step to end in the same state.
DAMPED = replace(PATIENT, energy_tolerance=1e-9, iterations=400, algorithm=("Newton", "-hall", 0.005, 0.995))
# A held load just short of buckling, or beyond the yield load of a stub, can be reached only in very small steps.
GRADUAL = replace(PATIENT, holding=Holding(400, unbalance=1e-6))
LAST_RESORTS = DAMPED, GRADUAL


def is_cracking(section: Section, compression: float, tension: float) -> bool:
    """Whether a fall of the load at these edge strains may be only the concrete's loss of its tension.

    That loss goes on after the steel has yielded. Until the concrete crushes, nothing else can make the path dip.
    """
    return 0 < section.cracking_strain < tension and compression < section.concrete().peak_strain


class Pace:
    """The sizes of steps for one section, in edge strain."""

    def __init__(self, section: Section, stepping: Stepping) -> None:
        self.stepping = stepping
        self.concrete_peak = section.concrete().peak_strain if section.fc else math.inf
        # Cover sheds its load abruptly, so steps lengthen more slowly after the peak.
        self.past_peak_share = 0.5 if section.spalls else 1.0

    def overshoot(self, span: Span, origin: State) -> float:
        """The step's growth of strain, over what a step from `origin` may have."""
        stepping, peak, start, end = self.stepping, self.concrete_peak, span.start, span.end
        strain = max(stepping.least_strain, stepping.growth * origin.strain)
        crushing = stepping.crushing * max(peak, self.past_peak_share * origin.compression)
        compression = max(crushing, min(NEAR_PEAK * peak - origin.compression, LONGEST_APPROACH * crushing))
        growth = max((end.strain - start.strain) / strain, (end.compression - start.compression) / compression)
        return max(growth, span.size / strain / GAUGE_SLACK)

    def may_hide_peak(self, span: Span, noise: float) -> bool:
        allowed = OVERSHOOT_ALLOWED_THEN if span.k1 < STIFFNESS_LOST * span.k0 else OVERSHOOT_ALLOWED
        return span.hides_dip(noise / DIP_SHARE) or self.overshoot(span, span.start) > allowed

    def is_too_long(self, span: Span) -> bool:
        return self.overshoot(span, span.start) > OVERSHOOT_ALLOWED

    def longest_size(self, span: Span) -> float:
        return span.size * min(1 / self.overshoot(span, span.end), FASTEST_GROWTH)

    def next_size(self, span: Span, noise: float) -> float:
        size = self.longest_size(span)
        if span.k1 < span.k0:
            to_peak = span.size * span.k1 / (span.k0 - span.k1)
            harmless = min(HARMLESS_RISE * noise / span.k1, size)
            size = min(size, max(PAST_PEAK * to_peak, harmless, FASTEST_SHRINKING * span.size))
        if span.end.strain > span.start.strain:
            to_limit = (PAST_STRAIN_LIMIT * STRAIN_LIMIT - span.end.strain) / (span.end.strain - span.start.strain)
            size = min(size, to_limit * span.size)
        return size
