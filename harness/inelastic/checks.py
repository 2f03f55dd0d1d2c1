"""Consistency checks of a limit point, by statics and by section strength. Neither uses OpenSees."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from sidesway.inelastic.fibre_forces import strength_envelope
from sidesway.inelastic.points import Point
from sidesway.models.frames import Case, shares
from sidesway.models.sections.mesh import strips_for_fine_cells
from sidesway.models.units import Array

# Shares of the section's greatest moment. The envelope knows only a few loading histories, so it gets the wider margin.
EQUILIBRIUM_TOLERANCE = 0.01
STRENGTH_TOLERANCE = 0.03


def _unbalanced_moment(case: Case, point: Point) -> float:
    """The largest gap between a node's internal moment and the one that statics gives on the deflected shape."""
    y, offset, deflection, moment = point.shape.T
    x, frame = offset + deflection, case.frame
    if frame.sway:
        leaning = frame.gamma * point.P * x[-1] / math.sqrt(case.L**2 - x[-1] ** 2)
        at_top = 0.0 if math.isinf(frame.G_top) else moment[-1]
        statics = at_top - (point.M1 / case.lever + leaning) * (y[-1] - y) - point.P * (x[-1] - x)
    else:
        statics = point.M1 * (1 - (1 - frame.beta) * y / y[-1]) + point.P * x
    return float(np.abs(moment - statics).max())


def _least_section_moment(case: Case, point: Point) -> float:
    """That M1 needs. Two restrained ends can share it equally, whatever their elastic shares."""
    frame = case.frame
    shared = frame.sway and math.isfinite(frame.G_top) and math.isfinite(frame.G_bottom)
    # A column that has swayed far is lower, and the lateral load has that much less leverage.
    height = point.shape[-1, 0] / case.L if frame.sway and len(point.shape) else 1.0
    return height * (point.M1 * case.L / 2 / case.lever if shared else point.M1)


def _envelope(case: Case, closely: bool = False) -> tuple[Array, Array]:
    frame = case.frame
    strips = strips_for_fine_cells(frame.strips) if closely and frame.angle is not None else frame.strips
    return strength_envelope(case.section.cracked, strips, frame.angle, frame.creep * case.creeps, closely)


def _is_beyond(envelope: tuple[Array, Array], load: float, moment: float) -> bool:
    P, M = envelope
    return moment > np.interp(load, P, M) + STRENGTH_TOLERANCE * M.max() or load > (1 + STRENGTH_TOLERANCE) * P[-1]


def _flags(case: Case, point: Point) -> Iterator[str]:
    scale = float(_envelope(case)[1].max())
    if len(point.shape) and (gap := _unbalanced_moment(case, point)) > EQUILIBRIUM_TOLERANCE * scale:
        yield f"out of equilibrium by {gap / scale:.1%} of the section's strength"
    in_plane = point.M2 if case.frame.angle is None else np.abs(point.shape[:, 3]).max(initial=0.0)
    moment = max(_least_section_moment(case, point), in_plane)
    # The quick envelope can fall a few percent short, since no fibre unloads in it and its cells are coarse.
    if all(_is_beyond(_envelope(case, closely), point.P, moment) for closely in (False, True)):
        yield "above what the section can carry"


def _by_plane(case: Case, point: Point) -> Iterator[tuple[Case, Point]]:
    """Statics holds in each principal plane of a two-way case, and neither moment may pass its own axis's strength."""
    shapes = (
        np.split(point.shape, np.flatnonzero(point.shape[:, 0] == 0)[1:]) if len(point.shape) else [point.shape] * 2
    )
    for plane, share, shape in zip(case.planes, shares(case.frame.angle or 0.0), shapes, strict=True):
        if plane.frame.upside_down and len(shape):
            shape = np.column_stack([shape[-1, 0] - shape[:, 0], shape[:, 1:]])[::-1]
        yield plane, replace(point, M1=share * point.M1, M2=np.abs(shape[:, 3]).max(initial=0.0), shape=shape)


def checked(case: Case, point: Point) -> Point:
    """The point, with a note of each check that it breaks."""
    if point.limit == "failed":
        return point
    case = point.setup.case if point.setup else replace(case, section=case.section.under(point.P, case.frame.angle))
    parts = _by_plane(case, point) if case.two_way else [(case, point)]
    return replace(point, note="; ".join(dict.fromkeys(flag for part in parts for flag in _flags(*part))))
