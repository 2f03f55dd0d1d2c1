"""What a search looks for: the greatest unsafe error ε, or the least reliability index β.

Either gives a number for each case and range of load that is greater where the case is worse.
"""

from collections.abc import Sequence

import numpy as np

from sidesway.design.engine.catalogue import available
from sidesway.design.engine.evaluation import Design
from sidesway.design.engine.method import Method
from sidesway.models.frames import Case
from sidesway.models.units import Array
from sidesway.results.comparator import InelasticCurves
from sidesway.results.reliability.index import Loading, log_moments
from sidesway.results.reliability.strength import STRENGTH_PER_INDEX, AsBuilt
from sidesway.results.reliability.variability import VARIABLES, Variability
from sidesway.results.tables import Tables
from sidesway.workflows.search.estimate import estimated_curves, estimated_elasticities, plain_columns

AMPLE_INDEX = 3.0
"""A β above this counts as on the safe side, where a search takes little notice of differences."""
PULL = dict.fromkeys(VARIABLES, 3.0) | {"imperfection": -0.5}
"""A variable's scatter lowers β about as much as if its logarithm's mean were this many variances lower."""


class UnsafeError:
    def __init__(self, method: Method) -> None:
        self.method = method

    def estimated(self, cases: Sequence[Case]) -> Array:
        with np.errstate(divide="ignore", invalid="ignore"):
            curves = estimated_curves(columns := plain_columns(cases))
            return -curves.least_in_columns(curves.eps(Design(columns, self.method, rough=True)))

    def analysed(self, tables: Tables) -> Array:
        return -tables.inelastic().least_in_columns(tables.eps(Design(tables.columns, self.method)))

    def in_words(self, error: float) -> str:
        return f"{error:.1%}"


class LowIndex:
    """As the share of its strength, roughly, that a column lacks for an ample β."""

    def __init__(self, method: Method, variability: Variability) -> None:
        self.method, self.variability = method, variability
        self.designed, self._loading = available(method), Loading.of(variability, method.scope)
        moments = {name: log_moments(getattr(variability, name).bias, getattr(variability, name).cov) for name in PULL}
        # Geometry is left alone, since an estimate's cost lies in building it and its scatter is small.
        del moments["thickness"]
        self._typical = {
            name: float(np.exp(mean - PULL[name] * variance)) for name, (mean, variance) in moments.items()
        }

    def indices(self, design: Design, curves: InelasticCurves, elasticities: dict[str, Array]) -> Array:
        """The least β in each range of load."""
        built = AsBuilt.of(design.c.cases, curves, elasticities, self.variability)
        return curves.least_in_columns(built.indices(curves.margins(design), self._loading))

    def estimated(self, cases: Sequence[Case]) -> Array:
        """A single estimate, with each variable at a value that stands for its scatter."""
        with np.errstate(divide="ignore", invalid="ignore"):
            curves = estimated_curves(columns := plain_columns(cases), **self._typical)
            return self._error(self.indices(Design(columns, self.designed, rough=True), curves, {}))

    def analysed(self, tables: Tables) -> Array:
        """The strength is from the analyses. How it follows each variable is estimated, which serves for ranking."""
        design, slopes = Design(tables.columns, self.designed), estimated_elasticities(tables.case_list)
        return self._error(self.indices(design, tables.inelastic(), slopes))

    def _error(self, beta: Array) -> Array:
        return STRENGTH_PER_INDEX * (AMPLE_INDEX - beta)

    def in_words(self, error: float) -> str:
        return f"a β of about {AMPLE_INDEX - error / STRENGTH_PER_INDEX:.2f}"


Measure = UnsafeError | LowIndex
