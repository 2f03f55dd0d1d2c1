"""P-M-φ curves by strain compatibility, and pinned columns by Newmark's integration. Nothing here uses OpenSees."""

from collections.abc import Sequence

import numpy as np

from sidesway.inelastic.fibre_forces import section_forces
from sidesway.models.sections.section import Fibres
from sidesway.models.units import Array

STATIONS = 30
"""The column is integrated in this many steps from its midheight to one end."""


def moment_curvature(fibres: Sequence[Fibres], P: Array, curvatures: Array) -> Array:
    """M for each axial load (rows) at each curvature (columns); NaN where the section cannot carry the load."""
    top = max(float(group.y.max()) for group in fibres)
    # The least strain of the top fibre that balances the load is the one that loading reaches first.
    top_strains = np.concatenate([[0.0], np.geomspace(2e-5, 0.03, 45)])
    strains = top_strains - curvatures[:, None] * top
    excess = section_forces(fibres, strains, curvatures[:, None])[0] - P[:, None, None]
    upper = np.maximum((excess >= 0).argmax(axis=2), 1)
    load, column = np.indices(upper.shape)
    low, high = strains[column, upper - 1], strains[column, upper]
    under, over = excess[load, column, upper - 1], excess[load, column, upper]
    carried = over >= 0
    for _ in range(4):
        strain = low + (high - low) * np.clip(-under / np.maximum(over - under, 1e-12), 0, 1)
        force, M = section_forces(fibres, strain, curvatures)
        short = force < P[:, None]
        low, under = np.where(short, strain, low), np.where(short, force - P[:, None], under)
        high, over = np.where(short, high, strain), np.where(short, over, force - P[:, None])
    return np.where(carried, M, np.nan)


def end_moment_strength(curvatures: Array, moments: Array, P: float, L: Array, bow: float = 0.0) -> Array:
    """The greatest equal end moments, in single curvature, that a pinned column of each length carries.

    It starts as a half sine whose height is `bow` times its length.

    Each point of the moment-curvature curve is tried as the state at midheight. Newmark's sums of the curvatures
    lumped at the stations then run outwards from there, so they need no assumed shape and no iteration.
    """
    highest = np.fmax.accumulate(np.concatenate([[0.0], moments]))
    rising = np.concatenate([[True], np.diff(highest) > 0])
    M_curve, phi_curve = highest[rising], np.concatenate([[0.0], curvatures])[rising]
    h = L[:, None] / 2 / STATIONS
    slope, drop = phi_curve * h / 2, np.zeros((len(L), len(M_curve)))
    for station in range(1, STATIONS + 1):
        drop = drop + slope * h
        M = M_curve - P * (drop + bow * L[:, None] * (1 - np.cos(np.pi / 2 * station / STATIONS)))
        slope = slope + np.interp(M, M_curve, phi_curve) * h
    return M.max(axis=1)
