"""Where is a column design method unsafe, and by how much? docs/reference/python.md describes this API."""

import importlib
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from sidesway.design.engine.method import Method
    from sidesway.design.mechanics.stiffness import ConcreteShare, Stiffness
    from sidesway.models.errors import InputError, SideswayError
    from sidesway.results.binning import Bins
    from sidesway.results.case_result import CaseResult
    from sidesway.results.folder import Results, load
    from sidesway.studies.notebook import Study
    from sidesway.workflows.calibrate.calibrate import calibrate
    from sidesway.workflows.calibrate.calibration import Calibration
    from sidesway.workflows.check.check import Check, check
    from sidesway.workflows.listing import listing, sections
    from sidesway.workflows.reliability.summary import Reliability, reliability
    from sidesway.workflows.report import report
    from sidesway.workflows.run import run, trace
    from sidesway.workflows.search.findings import Search
    from sidesway.workflows.search.search import search
    from sidesway.workflows.study import study
    from sidesway.workflows.validate.validation import Validation, validate

__all__ = [
    "Bins",
    "Calibration",
    "CaseResult",
    "Check",
    "ConcreteShare",
    "InputError",
    "Method",
    "Reliability",
    "Results",
    "Search",
    "SideswayError",
    "Stiffness",
    "Study",
    "Validation",
    "calibrate",
    "check",
    "listing",
    "load",
    "reliability",
    "report",
    "run",
    "search",
    "sections",
    "study",
    "trace",
    "validate",
]

# Names load on first use, so that `--help` and worker processes start fast.
_HOMES = {
    "design.engine.method": ("Method",),
    "design.mechanics.stiffness": ("ConcreteShare", "Stiffness"),
    "models.errors": ("InputError", "SideswayError"),
    "results.binning": ("Bins",),
    "results.case_result": ("CaseResult",),
    "results.folder": ("Results", "load"),
    "studies.notebook": ("Study",),
    "workflows.calibrate.calibrate": ("calibrate",),
    "workflows.calibrate.calibration": ("Calibration",),
    "workflows.check.check": ("Check", "check"),
    "workflows.listing": ("listing", "sections"),
    "workflows.reliability.summary": ("Reliability", "reliability"),
    "workflows.report": ("report",),
    "workflows.run": ("run", "trace"),
    "workflows.search.findings": ("Search",),
    "workflows.search.search": ("search",),
    "workflows.study": ("study",),
    "workflows.validate.validation": ("Validation", "validate"),
}


def __getattr__(name: str) -> Any:
    if name == "__version__":
        return importlib.import_module("importlib.metadata").version("sidesway")
    for module, names in _HOMES.items():
        if name in names:
            return getattr(importlib.import_module(f"sidesway.{module}"), name)
    raise AttributeError(f"module 'sidesway' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
