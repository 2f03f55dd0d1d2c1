"""Many cases as arrays, so that a design method is evaluated for all of them at once."""

import copy
from collections.abc import Callable, Hashable, Sequence
from functools import cached_property
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from sidesway.design.mechanics.elastic import fixity
from sidesway.design.mechanics.plastic import plastic_points
from sidesway.models.frames import Case, shares
from sidesway.models.sections.section import Section
from sidesway.models.units import Array

SECTION_PROPERTIES = (
    *("As", "Asr", "Ac", "Ag", "Is", "Isr", "Ic", "Ig", "Es", "Ec", "Fy", "Fyr", "fc"),
    *("depth", "rho_s", "Pno", "EI_gross"),
)
T = TypeVar("T")


def _has_measured_Ec(section: Section) -> bool:
    return section.Ec_measured is not None


def _is_angled(case: Case) -> bool:
    return case.frame.angle is not None and (case.two_way or not case.section.axisless)


class Sections:
    """The properties of the sections of n cases, each as an (n, 1) array in kip and inch."""

    Es: Array
    As: Array
    Asr: Array
    Ac: Array
    Ag: Array
    Is: Array
    Isr: Array
    Ic: Array
    Ig: Array
    Ec: Array
    Fy: Array
    Fyr: Array
    fc: Array
    depth: Array
    rho_s: Array
    Pno: Array
    EI_gross: Array

    def __init__(self, sections: list[Section], index: NDArray[Any]) -> None:
        """Many cases share a section, so each is listed once, and `index` gives each case's place in that list."""
        self._sections, self._section_index = sections, index
        self._derived: dict[Hashable, Any] = {}
        table = self.by_section(lambda section: [getattr(section, name) for name in SECTION_PROPERTIES])
        for column, name in enumerate(SECTION_PROPERTIES):
            setattr(self, name, table[:, [column]])
        self.type = self.by_section(lambda section: section.type)
        self.filled = self.by_section(lambda section: section.filled)
        self.round = self.by_section(lambda section: section.round)
        self.axisless = self.by_section(lambda section: section.axisless)

    def by_section(self, value: Callable[[Section], Any]) -> NDArray[Any]:
        """A value or a row of values, worked out once for each section and repeated for its cases."""
        if value not in self._derived:
            table = np.array([value(section) for section in self._sections])
            self._derived[value] = table.reshape(len(self._sections), -1)[self._section_index]
        return self._derived[value]

    def counting(self, counted: Callable[[Section], Section]) -> "Sections":
        """The sections as a code counts them, for example without the cover or the bars that are beyond its limits."""
        if counted not in self._derived:
            self._derived[counted] = Sections([counted(section) for section in self._sections], self._section_index)
        return self._derived[counted]

    def measured_Ec_or(self, modulus: Array) -> Array:
        """The concrete's modulus where the user gave one, and elsewhere the one that a code prescribes."""
        return np.where(self.by_section(_has_measured_Ec), self.Ec, modulus)


class Columns(Sections):
    """The properties of n cases: those of their sections and of their frames. A custom stiffness rule receives one."""

    def __init__(self, cases: Sequence[Case]) -> None:
        self.cases = cases
        positions: dict[Section, int] = {}
        index = np.array([positions.setdefault(case.section, len(positions)) for case in cases], int)
        super().__init__(list(positions), index)
        self.sway = self._by_case(lambda case: case.frame.sway)
        self.gamma = self._by_case(lambda case: case.frame.gamma)
        self.beta = self._by_case(lambda case: case.frame.beta)
        self.sustained = self._by_case(lambda case: case.frame.sustained)
        self.creep = self._by_case(lambda case: case.frame.creep)
        self.given_K = self._by_case(lambda case: case.frame.K)
        self.least_beta = self._by_case(lambda case: case.frame.least_beta)
        self.gravity_only = self._by_case(lambda case: case.frame.gravity_only)
        self.angled = self._by_case(_is_angled)
        self.L = self._by_case(lambda case: case.L)
        self.lever = self._by_case(lambda case: case.lever)
        # A braced frame gets a cantilever's springs, which keep the sway expressions finite and are never used.
        self.k_bottom = self._by_case(lambda case: case.spring(case.frame.G_bottom if case.frame.sway else 0))
        self.k_top = self._by_case(lambda case: case.spring(case.frame.G_top))

    def _by_case(self, value: Callable[[Case], Any]) -> NDArray[Any]:
        return np.array([value(case) for case in self.cases])[:, None]

    def derived(self, value: Callable[["Columns"], T]) -> T:
        """The value of this function for these columns, which is kept so that it is worked out only once."""
        if value not in self._derived:
            self._derived[value] = value(self)
        return self._derived[value]

    @cached_property
    def crosswise(self) -> "Columns":
        """The angled cases bent about their other axis, and the rest as they are."""
        return Columns([case.crosswise if _is_angled(case) else case for case in self.cases])

    @cached_property
    def shares(self) -> list[Array]:
        """The shares of the applied moment M1 that act about the section's own axis and about the other."""
        return np.hsplit(np.array([shares(case.frame.angle or 0) for case in self.cases]), 2)

    @cached_property
    def short_term(self) -> "Columns":
        other = copy.copy(self)
        other.sustained, other._derived = 0 * self.sustained, {}
        return other

    def fixities(self, EI: Array, spring_factor: Array | float = 1.0) -> tuple[Array, Array]:
        """How nearly fixed the bottom and the top are, for a column of stiffness EI."""
        return fixity(spring_factor * self.k_bottom, EI / self.L), fixity(spring_factor * self.k_top, EI / self.L)

    @cached_property
    def plastic(self) -> Array:
        """Mn, PC, MD and PD of the AISC plastic stress distribution."""
        return self.by_section(lambda section: [*plastic_points(section).C, *plastic_points(section).D])

    @property
    def Mn(self) -> Array:
        return self.plastic[:, :1]


Notes = NDArray[np.object_]
"""A text for each case, empty where there is nothing to say."""


def first_broken(*limits: tuple[NDArray[np.bool_], str]) -> Notes:
    """For each case, the text of the first limit that it breaks."""
    return np.select([broken for broken, _ in limits], [text for _, text in limits], "").astype(object)


def outside(value: Array, low: Array | float, high: float) -> NDArray[np.bool_]:
    """Whether a value is beyond its limits, with a small allowance for limits that were rounded in other units."""
    return (value < low * (1 - 1e-3)) | (value > high * (1 + 1e-3))
