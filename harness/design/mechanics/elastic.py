"""The closed-form second-order elastic solution of EI v'''' + P v'' = 0 (Denavit et al. 2016, Eq. 1 and Table 4).

Everything is in terms of u = L √(P/EI) and the end fixities r = kθ / (kθ + EI/L), which are 0 for a pin and 1 for
a fixed end. No expression divides by P or by a spring, so all hold as P → 0 and for G = 0 and ∞.
"""

from typing import NamedTuple

import numpy as np

from sidesway.design.mechanics.search import largest, largest_of_one
from sidesway.models.units import Array


class Sway(NamedTuple):
    """The response to a lateral load H: moments over H L and drift over H L³/EI. Infinite beyond buckling."""

    M_bottom: Array
    M_top: Array
    drift: Array


def fixity(k: Array, EI_over_L: Array) -> Array:
    return 1 - EI_over_L / (k + EI_over_L)


def sway(u: Array, r_bottom: Array, r_top: Array, gamma: Array | float) -> Sway:
    # The slope is a cos(uξ) + b sin(uξ)/u - (1 - cos uξ)/u² per unit storey shear, with ξ = x/L.
    # The bounds only keep the terms finite, since every frame has buckled by u = π.
    u = np.clip(u, 1e-8, 4.0)
    u2, half_sin = u * u, np.sin(u / 2)
    C, S, c2 = 1 - 2 * half_sin**2, np.sin(u) / u, 2 * half_sin**2 / u2
    c3 = np.where(u < 0.01, 1 / 6 - u2 / 120, (1 - S) / u2)
    free_bottom, free_top = 1 - r_bottom, 1 - r_top
    determinant = free_top * (r_bottom * C - free_bottom * u2 * S) + r_top * (free_bottom * C + r_bottom * S)
    with np.errstate(divide="ignore", invalid="ignore"):
        t = (free_top * S + r_top * c2) / determinant
        a, b = free_bottom * t, r_bottom * t
        drift = a * S + b * c2 - c3
        unspent = 1 - gamma * u2 * drift
        stable = (u < np.pi) & (determinant > 0) & (unspent > 0)
        top = np.abs(b * C - (a * u2 + 1) * S)
        return Sway(*(np.where(stable, value / unspent, np.inf) for value in (b, top, drift)))


def braced(u: Array, beta: Array) -> Array:
    """The largest moment in a pinned column under end moments 1 and β. Infinite beyond buckling."""
    u = np.clip(u, 1e-8, 4.0)
    # The moment is cos(uξ) + B sin(uξ), which peaks inside the column once it starts by rising.
    B = np.maximum(beta - np.cos(u), 0) / np.sin(u)
    return np.where(u < np.pi, np.hypot(1, B), np.inf)


def sway_K(r_bottom: Array, r_top: Array, gamma: Array | float) -> Array:
    """The effective length factor that gives the frame's buckling load."""
    ceiling = np.full(np.broadcast(r_bottom, r_top, gamma).shape, np.pi)
    search = largest_of_one if ceiling.size == 1 else largest
    return np.pi / search(lambda u: np.isfinite(sway(u, r_bottom, r_top, gamma).drift), ceiling)


def alignment_chart_K(r_bottom: Array, r_top: Array) -> Array:
    """`sway_K` without a leaning column, where buckling reduces to u = Σ atan(r / ((1 - r) u))."""
    u = np.minimum(sway(np.zeros(1), r_bottom, r_top, 0.0).drift ** -0.5, np.pi)
    for _ in range(3):
        # Newton's method, from a first-order estimate that is within 10%.
        excess, slope = u, np.ones(1)
        for r in (r_bottom, r_top):
            excess = excess - np.arctan2(r, (1 - r) * u)
            slope = slope + r * (1 - r) / (r**2 + ((1 - r) * u) ** 2)
        u = u - excess / slope
    return np.pi / u
