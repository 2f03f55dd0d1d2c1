"""What the figures of one case are drawn from."""

from dataclasses import dataclass, replace

import pandas as pd

from sidesway.models.frames import Case
from sidesway.reports.files import in_units
from sidesway.reports.names import Names

FACTORED_FOR = "inelastic, factored for "
"""In `judged`, this and a method's name are the source of the true curve times that method's resistance factors."""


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
    """The paths that lead from a limit point to a later, higher peak."""
    names: Names

    def in_units(self, units: str) -> "CaseData":
        tables = ("curves", "judged", "traces", "diagrams", "shapes", "later_peaks", "later_paths")
        return replace(self, **{name: in_units(getattr(self, name), units) for name in tables})
