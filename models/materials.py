"""Uniaxial laws. `stress` is the monotonic envelope, compression positive; `define` puts the law into OpenSees."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from sidesway.models.units import MPA, PSI, Array

ES = 29_000.0
STRAIN_LIMIT = 0.05
# Popovics' exponent is infinite at 287 MPa, where the secant modulus at the peak reaches Ec.
FC_LIMIT = 250 * MPA
TENSION_DECAY = 800.0
"""Cracked concrete keeps exp(-800 (ε - εcr)) of its tensile strength between the cracks (Fields and Bischoff 2004)."""
TENSION_SPAN = 0.02
"""The strain after cracking at which OpenSees ends that tail, of which one part in ten million is then left."""


def Ec(fc: float) -> float:
    """ACI 318-11 §8.5.1, 57,000 √f'c psi, in ksi."""
    return 57_000 * math.sqrt(fc / PSI) * PSI


@dataclass(frozen=True)
class Material:
    creeps: ClassVar[bool] = False

    def stress(self, strain: Array) -> Array:
        raise NotImplementedError

    def at_first(self) -> tuple["Material", float]:
        """A law that is cheaper to analyse, and the compressive strain up to which it is the same as this one."""
        return self, math.inf

    @property
    def stiffness_counted(self) -> int:
        """How many times OpenSees counts the modulus in this law's initial tangent, from which it works out creep."""
        return 1

    def define(self, ops: Any, tags: Iterator[int]) -> int:
        """Without a law of its own in OpenSees, a material is its sampled envelope and unloads along it."""
        side = np.geomspace(1e-5, 4 * STRAIN_LIMIT, 240)
        strain = np.concatenate([-side[::-1], [0.0], side])
        return _define_curve(ops, tags, strain, self.stress(strain))


def _define_curve(ops: Any, tags: Iterator[int], strain: Array, stress: Array) -> int:
    # OpenSees takes tension as positive.
    tag, strains, stresses = next(tags), (-strain[::-1]).tolist(), (-stress[::-1]).tolist()
    ops.uniaxialMaterial("ElasticMultiLinear", tag, 0.0, "-strain", *strains, "-stress", *stresses)
    return tag


@dataclass(frozen=True)
class Popovics(Material):
    """Concrete. Confinement raises the peak to K f'c. With `ft` it carries tension, and some between cracks too."""

    creeps = True

    fc: float
    K: float = 1.0
    E: float | None = None
    """The measured modulus."""
    ft: float = 0.0

    @property
    def modulus(self) -> float:
        return self.E or Ec(self.fc)

    @property
    def peak_strain(self) -> float:
        # Softer concrete peaks later, or its modulus could fall below the secant to the peak.
        return (self.fc / MPA) ** 0.25 / 1150 * (1 + 5 * (self.K - 1)) * max(Ec(self.fc) / self.modulus, 1.0)

    @property
    def r(self) -> float:
        return self.modulus / (self.modulus - self.K * self.fc / self.peak_strain)

    def stress(self, strain: Array) -> Array:
        x, r = np.maximum(strain, 0) / self.peak_strain, self.r
        # The power of a zero is slow, and most fibres of a bent section are cracked.
        softening = np.power(x, r, out=np.zeros(np.shape(x)), where=x > 0)
        return self.K * self.fc * r * x / (r - 1 + softening) - self.tension(strain)

    def tension(self, strain: Array) -> Array | float:
        if not self.ft:
            return 0.0
        stretch = np.maximum(-strain, 0)
        return np.minimum(self.modulus * stretch, self.ft * np.exp(TENSION_DECAY * (self.ft / self.modulus - stretch)))

    def define(self, ops: Any, tags: Iterator[int]) -> int:
        tag = next(tags)
        never_crushes = -1000.0
        compression = -self.K * self.fc, -self.peak_strain, never_crushes, self.modulus
        tension = self.ft, self.ft / self.modulus + TENSION_SPAN, math.exp(-TENSION_DECAY * TENSION_SPAN)
        ops.uniaxialMaterial("Concrete04", tag, *compression, *(tension if self.ft else ()))
        return tag


@dataclass(frozen=True)
class SpallingCover(Material):
    """Unconfined concrete that follows its tangent at twice the peak strain down to zero stress."""

    creeps = True

    fc: float
    E: float | None = None
    ft: float = 0.0

    @property
    def intact(self) -> Popovics:
        return Popovics(self.fc, E=self.E, ft=self.ft)

    @property
    def stiffness_counted(self) -> int:
        return 2 if self.ft else 1

    def at_first(self) -> tuple[Material, float]:
        return self.intact, self._spalling_strains()[0]

    def _spalling_strains(self) -> tuple[float, float]:
        intact = self.intact
        r, start = intact.r, 2 * intact.peak_strain
        return start, start * (1 + (r - 1 + 2**r) / ((r - 1) * (2**r - 1)))

    def stress(self, strain: Array) -> Array:
        start, end = self._spalling_strains()
        return self.intact.stress(np.minimum(strain, start)) * np.clip((end - strain) / (end - start), 0, 1)

    def define(self, ops: Any, tags: Iterator[int]) -> int:
        # Concrete07 has this envelope, but its state depends on the iterations within a step, by up to 5% of a
        # column's strength. So an elastic curve takes the lost stress off the intact law.
        intact, (start, end) = self.intact, self._spalling_strains()
        falling = np.linspace(start, end, 11)
        lost = intact.stress(falling) - self.stress(falling)
        loss = _define_curve(ops, tags, np.array([-1, 0, *falling, 1]), np.array([0, 0, *lost, lost[-1]]))
        base, (negated, clipped, restored, tag) = intact.define(ops, tags), (next(tags) for _ in range(4))
        # On unloading the difference would be tension. OpenSees can clip only compression, hence the two negations.
        ops.uniaxialMaterial("Parallel", negated, base, loss, "-factors", -1.0, 1.0)
        ops.uniaxialMaterial("TensionOnly", clipped, negated)
        ops.uniaxialMaterial("Multiplier", restored, clipped, -1.0)
        if self.ft:
            # The clip took the true tension away too.
            pushed, pulled, restored = restored, next(tags), next(tags)
            ops.uniaxialMaterial("TensionOnly", pulled, base)
            ops.uniaxialMaterial("Parallel", restored, pushed, pulled)
        ops.uniaxialMaterial("MinMax", tag, restored, "-min", -end)
        return tag


@dataclass(frozen=True)
class HotRolledSteel(Material):
    """Bilinear steel that starts from a residual stress."""

    Fy: float
    residual: float = 0.0
    hardening: float = 0.001
    E: float = ES

    def stress(self, strain: Array) -> Array:
        elastic = self.E * strain + self.residual
        return np.clip(elastic, -self.Fy, self.Fy) * (1 - self.hardening) + self.hardening * elastic

    def define(self, ops: Any, tags: Iterator[int]) -> int:
        base = next(tags)
        ops.uniaxialMaterial("Steel01", base, self.Fy, self.E, self.hardening)
        if self.residual == 0:
            return base
        tag = next(tags)
        ops.uniaxialMaterial("InitStrainMaterial", tag, base, -self.residual / self.E)
        return tag


@dataclass(frozen=True)
class ColdFormedSteel(Material):
    """Abdel-Rahman and Sivakumaran (1997): the gradual yield stands for through-thickness residual stress."""

    Fy: float
    hardening: float = 0.005
    E: float = ES

    def _corners(self) -> tuple[Array, Array]:
        stress = self.Fy * np.array([0, 0.75, 0.875, 1, 11])
        slopes = self.E * np.array([1, 0.5, 0.1, self.hardening])
        return np.concatenate([[0], np.cumsum(np.diff(stress) / slopes)]), stress

    def stress(self, strain: Array) -> Array:
        return np.sign(strain) * np.interp(np.abs(strain), *self._corners())

    def define(self, ops: Any, tags: Iterator[int]) -> int:
        # Springs side by side that yield in turn. MultiLinear has this law too, but committing it twice at one
        # yielded strain corrupts it, and any step that holds the load can do that.
        strain, stress = self._corners()
        (_, first, second, third, _), slopes = strain.tolist(), (np.diff(stress) / np.diff(strain)).tolist()
        *springs, tag = (next(tags) for _ in range(4))
        ops.uniaxialMaterial("ElasticPP", springs[0], slopes[0] - slopes[1], first)
        ops.uniaxialMaterial("ElasticPP", springs[1], slopes[1] - slopes[2], second)
        ops.uniaxialMaterial("Steel01", springs[2], slopes[2] * third, slopes[2], slopes[3] / slopes[2])
        ops.uniaxialMaterial("Parallel", tag, *springs)
        return tag


def hardening_to(Fu: float, Fy: float, E: float) -> float:
    """The slope over E that reaches Fu at Yun and Gardner's (2017) ultimate strain, 0.6 (1 - Fy/Fu) ≥ 0.06."""
    # The solver needs some slope to follow, so Fu = Fy still hardens a little.
    return max((Fu - Fy) / max(0.6 * (1 - Fy / Fu), 0.06) / E, 1e-4)


def corner_Fy(Fy: float, Fu: float, ri_over_t: float) -> float:
    """Yield stress of a cold-formed corner (Abdel-Rahman and Sivakumaran 1997)."""
    u = Fu / Fy
    Bc, m = 3.69 * u - 0.819 * u**2 - 1.79, 0.192 * u - 0.068
    return Fy * (1 + 0.6 * max(Bc / ri_over_t**m - 1, 0))


def confinement_K(fc: float, fl1: float, fl2: float) -> float:
    """f'cc / f'c under two lateral pressures: Mander et al. (1988) if equal, Chang and Mander (1994) if not."""
    fl1, fl2 = sorted((fl1, fl2))
    if math.isclose(fl1, fl2, rel_tol=1e-6):
        return -1.254 + 2.254 * math.sqrt(1 + 7.94 * fl1 / fc) - 2 * fl1 / fc
    q, x = fl1 / fl2, (fl1 + fl2) / (2 * fc)
    A = 6.8886 - (0.6069 + 17.275 * q) * math.exp(-4.989 * q)
    B = 4.5 / (5 / A * (0.9849 - 0.6306 * math.exp(-3.8939 * q)) - 0.1) - 5
    return 1 + A * x * (0.1 + 0.9 / (1 + B * x))
