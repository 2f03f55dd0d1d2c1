"""Where is a column design method unsafe, and by how much? docs/python.md describes this API."""

import importlib
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from sidesway.benchmark import run, trace
    from sidesway.binning import Bins
    from sidesway.calibration import Calibration, calibrate
    from sidesway.case_result import CaseResult
    from sidesway.design.method import Method
    from sidesway.design.stiffness import ConcreteShare, Stiffness
    from sidesway.listings import listing, sections
    from sidesway.models.errors import InputError, SideswayError
    from sidesway.reporting import report
    from sidesway.results import Results, load
    from sidesway.studies.registry import study
    from sidesway.studies.study import Study
    from sidesway.validation.validation import Validation, validate

__all__ = [
    "Bins",
    "Calibration",
    "CaseResult",
    "ConcreteShare",
    "InputError",
    "Method",
    "Results",
    "SideswayError",
    "Stiffness",
    "Study",
    "Validation",
    "calibrate",
    "listing",
    "load",
    "report",
    "run",
    "sections",
    "study",
    "trace",
    "validate",
]

# Names load on first use, so that `--help` and worker processes start fast.
_HOMES = {
    "benchmark": ("run", "trace"),
    "binning": ("Bins",),
    "calibration": ("Calibration", "calibrate"),
    "case_result": ("CaseResult",),
    "design.method": ("Method",),
    "design.stiffness": ("ConcreteShare", "Stiffness"),
    "listings": ("listing", "sections"),
    "models.errors": ("InputError", "SideswayError"),
    "reporting": ("report",),
    "results": ("Results", "load"),
    "studies.registry": ("study",),
    "studies.study": ("Study",),
    "validation.validation": ("Validation", "validate"),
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
