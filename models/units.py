"""The one unit system inside (kip, inch, ksi), and the units that results may leave in."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]

MM = 1 / 25.4
METRE = 1000 * MM
KN = 1 / 4.4482216152605
MPA = KN / 1000 / MM**2
PSI = 0.001
LONG_TON = 2.24


@dataclass(frozen=True)
class UnitSystem:
    """Names of output units, and the size of each in the units inside."""

    force_name: str
    length_name: str
    stress_name: str
    force: float
    length: float
    stress: float
    size_name: str
    size: float
    """The smaller unit of length, in which people read a section's dimensions and a column's deflections."""
    own_moment: tuple[str, float] | None = None
    """The name and size of a unit of moment that is not the force's times the length's."""

    @property
    def moment(self) -> float:
        return self.own_moment[1] if self.own_moment else self.force * self.length

    @property
    def names(self) -> str:
        return f"{self.force_name}, {self.length_name} and {self.stress_name}"

    @property
    def moment_name(self) -> str:
        return self.own_moment[0] if self.own_moment else f"{self.force_name}·{self.length_name}"


UNIT_SYSTEMS = {
    "us": UnitSystem("kip", "in", "ksi", 1.0, 1.0, 1.0, "in", 1.0),
    "si": UnitSystem("kN", "m", "MPa", KN, METRE, MPA, "mm", MM),
}
