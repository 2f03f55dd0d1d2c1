"""A rough error of a column, in under a hundredth of the time of its analysis. It only chooses what to analyse.

This is the model column method. The whole column takes one secant stiffness, which follows from the moment in its most
bent section, so the elastic solution holds. Its strength is the greatest first-order moment over all such moments.
"""

from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache

import numpy as np

from sidesway.design.mechanics.columns import Columns
from sidesway.design.mechanics.elastic import fixity, sway
from sidesway.design.mechanics.search import largest
from sidesway.inelastic.fibre_forces import section_forces
from sidesway.inelastic.levels import GRID
from sidesway.models.frames import Case
from sidesway.models.sections.section import Section
from sidesway.models.units import Array
from sidesway.results.comparator import InelasticCurves, radii
from sidesway.results.reliability.elasticities import STEPS, varied_section

STRIPS = 12
BENDING_STRAINS = np.geomspace(4e-5, 0.012, 20)
"""The section is tried at these strains from bending, measured at its edge."""
AXIAL_STRAINS = np.append(np.linspace(2e-4, 0.0034, 17), [0.004, 0.005])
LOADS, CROWDING = 64, 1.5
"""The loads of a section's table are this power of even shares, since a slender column needs the low ones."""
PLACES = np.array([4, 8, 12, 16, 20, 24, 28, 30, 31, 32])
"""The estimate is made at these places on the grid of an analysis' loads."""
HALVINGS = 11


@lru_cache(maxsize=1024)
def _bending(section: Section, factors: tuple[tuple[str, float], ...]) -> tuple[float, Array]:
    """The greatest axial load; and for each load and bending strain, the moment and its curvature when `tapered`.

    That is the curvature at which an elastic cantilever, whose moment falls straight to zero, would deflect as much.
    """
    section = varied_section(section, dict(factors)) if factors else section
    bending, curvatures = BENDING_STRAINS[:, None], 2 * BENDING_STRAINS / section.depth
    strains = np.sort(np.hstack([bending * np.linspace(-1, 0.6, 11), AXIAL_STRAINS + 0 * bending]), axis=1)
    P, M = section_forces(section.fibres(STRIPS), strains, curvatures[:, None])
    loads, rising = P.max() * np.linspace(0, 1, LOADS) ** CROWDING, P >= np.maximum.accumulate(P, axis=1)
    M = np.column_stack([np.interp(loads, p[up], m[up], right=0) for p, m, up in zip(P, M, rising, strict=True)])
    M = np.maximum.accumulate(np.maximum(M, 1e-6), axis=1)
    before, bent_before = np.pad(M, ((0, 0), (1, 0)))[:, :-1], np.append(0, curvatures[:-1])
    moment_area = np.cumsum((M - before) * (bent_before * (2 * before + M) + curvatures * (before + 2 * M)), axis=1) / 6
    return float(P.max()), np.stack([M, 3 * moment_area / M**2], axis=1)


def estimated_curves(c: Columns, **factors: float) -> InelasticCurves:
    """`factors` are on the variables of a reliability study."""
    on_imperfection, on_section = factors.pop("imperfection", 1.0), tuple(factors.items())
    squash, tables = map(np.array, zip(*(_bending(case.section, on_section) for case in c.cases), strict=True))
    imperfections = on_imperfection * np.array(
        [(one.frame.out_of_plumb, one.frame.out_of_straightness) for one in c.cases]
    )
    rows, (plumb, bow) = np.arange(len(squash))[:, None], imperfections.T[:, :, None, None]
    L, gamma, beta, sways = (values[:, :, None] for values in (c.L, c.gamma, c.beta, c.sway))
    # Equal end moments keep much of a braced column near its greatest moment. The shares are fitted to analyses.
    untapered = np.where(sways, 0, np.maximum(0.25 + 0.35 * beta, 0))

    def M1(loads: Array) -> Array:
        place, P = (loads / squash[:, None]) ** (1 / CROWDING) * (LOADS - 1), loads[:, :, None]
        below = np.minimum(place.astype(int), LOADS - 2)
        part = (place - below)[:, :, None, None]
        M, tapered = np.moveaxis((1 - part) * tables[rows, below] + part * tables[rows, below + 1], 2, 0)
        EI = M / (untapered * 2 * BENDING_STRAINS / c.depth[:, :, None] + (1 - untapered) * tapered)
        u = np.minimum(L * np.sqrt(P / EI), 3.14)
        ends = sway(u, fixity(c.k_bottom[:, :, None], EI / L), fixity(c.k_top[:, :, None], EI / L), gamma)
        lateral = M / (L * np.maximum(ends.M_bottom, ends.M_top)) - (1 + gamma) * P * plumb
        at_ends = (M - P * L * bow / (1 - (u / np.pi) ** 2)) * np.cos(u / 2) / (0.6 + 0.4 * beta)
        return np.where(sways, lateral * c.lever[:, :, None], np.minimum(at_ends, M[:, :, -1:])).max(axis=2)

    Pn, moments = largest(lambda P: M1(P) > 0, squash[:, None], HALVINGS), np.full((len(squash), GRID + 1), np.nan)
    moments[:, 0], moments[:, PLACES] = 0, np.maximum(M1(Pn * (1 - PLACES / GRID)), 0)
    return InelasticCurves(Pn, moments)


def _plain(case: Case) -> Case:
    if case.frame.angle is None and not case.frame.sustained:
        return case
    return Case(case.section, replace(case.frame, angle=None, sustained=0.0))


def plain_columns(cases: Sequence[Case]) -> Columns:
    """Without their angles and their sustained loads, whose effects are left to the analyses to show."""
    return Columns([_plain(case) for case in cases])


def estimated_elasticities(cases: Sequence[Case]) -> dict[str, Array]:
    """An estimate of `Elasticities.by_variable`, which takes about a tenth of the time."""
    c = plain_columns(cases)
    with np.errstate(divide="ignore", invalid="ignore"):
        base = estimated_curves(c)
        moved = {name: estimated_curves(c, **{name: step}) for name, step in STEPS.items()}
        gains = {name: radii(one.M1 / base.M0, one.P / base.Pn) / base.r for name, one in moved.items()}
        return {
            name: np.nan_to_num(np.log(gain), posinf=0, neginf=0) / np.log(STEPS[name]) for name, gain in gains.items()
        }
