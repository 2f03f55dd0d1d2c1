"""The sections of Khuntia and Ghosh (2004), and their secant stiffness M/φ."""

import math
from dataclasses import dataclass, replace

import numpy as np
from scipy.optimize import brentq

from sidesway.inelastic.fibre_forces import section_forces
from sidesway.models.geometry import Shape, rectangle
from sidesway.models.sections.reinforced import RC
from sidesway.models.sections.reinforcement import Bar, Point, perimeter, ring, two_faces
from sidesway.models.sections.section import Part
from sidesway.studies.laws import Parabola, with_laws
from sidesway.studies.newmark import moment_curvature

SIZE = 20.0
COVER = 2.5
STRIPS = 200


@dataclass(frozen=True, kw_only=True)
class Member(RC):
    """A rectangle, a circle or, with a `flange` thickness, a T, in the paper's parabolic concrete (Eq. 1)."""

    type = "khuntia-ghosh"

    flange: float = 0.0
    net_concrete: bool = False
    """Whether the bars displace concrete. In the paper's numbers they do not."""

    def outline(self, inset: float = 0.0) -> Shape:
        web = super().outline(inset)
        return (
            web | rectangle(self.B + 16 * self.flange, self.flange, y=(self.H - self.flange) / 2)
            if self.flange
            else web
        )

    def build_parts(self) -> list[Part]:
        peak_strain = float(np.interp(self.fc, [4, 12], [0.002, 0.0024]))
        parts = [
            replace(part, shape=self.outline()) if part.role == "concrete" and not self.net_concrete else part
            for part in super().build_parts()
        ]
        return with_laws(self, parts, Parabola(self.fc, peak_strain))

    @property
    def Po(self) -> float:
        return 0.85 * self.fc * (self.outline().area - self.Asr) + self.Fyr * self.Asr

    @property
    def EcIg(self) -> float:
        """The stiffness of the uncracked concrete. For a T-beam it is that of the web alone."""
        return self.Ec * (math.pi * self.H**4 / 64 if self.circular else self.B * self.H**3 / 12)


def _member(points: list[Point], area: float, fc: float, circular: bool = False, flange: float = 0.0) -> Member:
    bars = tuple(Bar(x, y, area / len(points)) for x, y in points)
    return Member(H=SIZE, B=SIZE, fc=fc, Fyr=60.0, bars=bars, circular=circular, flange=flange)


def column(rho_g: float, fc: float = 4.0, cover: float = COVER, layout: str = "perimeter", bars: int = 8) -> Member:
    """`layout` is perimeter, faces or circle, and `cover` is to the bars' centre."""
    reach = SIZE / 2 - cover
    if layout == "circle":
        return _member(ring(bars, reach), rho_g * math.pi * SIZE**2 / 4, fc, circular=True)
    return _member((perimeter if layout == "perimeter" else two_faces)(bars, reach, reach), rho_g * SIZE**2, fc)


def beam(rho: float, fc: float = 4.0, tf_h: float = 0.0) -> Member:
    points = [(x, COVER - SIZE / 2) for x in np.linspace(-7.5, 7.5, 6).tolist()]
    return _member(points, rho * SIZE * (SIZE - COVER), fc, flange=tf_h * SIZE)


def column_stiffness(section: Member, P_Po: float, e_h: float) -> float:
    """M/φ over Ec Ig, where the load first reaches this eccentricity; NaN if the section cannot carry it."""
    P, curvatures = P_Po * section.Po, np.geomspace(1e-5, 0.02, 120) / section.H
    M = moment_curvature(section.fibres(STRIPS), np.array([P]), curvatures)[0]
    target = P * e_h * section.H
    reached = int((M >= target).argmax())
    if not reached:
        return math.nan
    around = slice(reached - 1, reached + 1)
    return target / float(np.interp(target, M[around], curvatures[around])) / section.EcIg


def beam_stiffness(section: Member, top_strain: float) -> float:
    """M/φ over Ec Ig without axial load, when the extreme fibre has this compressive strain."""

    def forces(curvature: float) -> tuple[float, float]:
        P, M = section_forces(
            section.fibres(STRIPS), np.array(top_strain - curvature * section.H / 2), np.array(curvature)
        )
        return float(P), float(M)

    curvature = brentq(lambda phi: forces(phi)[0], top_strain / section.H, 100 * top_strain / section.H, xtol=1e-14)
    return float(forces(curvature)[1] / curvature / section.EcIg)
