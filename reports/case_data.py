"""What the figures of one case are drawn from."""

from dataclasses import dataclass, replace

import pandas as pd

from sidesway.models.frames import Case
from sidesway.reports.files import in_units

FACTORED_FOR = "inelastic, factored for "
"""Before a method's name, as a source of `judged`."""


@dataclass(frozen=True, eq=False)
class CaseData:
    case: Case
    curves: pd.DataFrame
    judged: pd.DataFrame
    """The applied curves between which ε is measured."""
    traces: pd.DataFrame
    diagrams: pd.DataFrame
    errors: pd.DataFrame
    shapes: pd.DataFrame
    later_peaks: pd.DataFrame
    later_paths: pd.DataFrame
    """From a limit point to a higher peak."""

    def in_units(self, units: str) -> "CaseData":
        names = ("curves", "judged", "traces", "diagrams", "shapes", "later_peaks", "later_paths")
        return replace(self, **{name: in_units(getattr(self, name), units) for name in names})
