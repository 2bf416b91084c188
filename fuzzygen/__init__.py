"""Supply network design under interval demand. The names in `__all__` are the whole public API."""

from importlib import import_module
from typing import TYPE_CHECKING

__version__ = "0.1.0"

if TYPE_CHECKING:
    from fuzzygen.api import emit, run, validate
    from fuzzygen.errors import CheckError, FuzzygenError, InfeasibleError, InputError, SolverError
    from fuzzygen.general.problem import GeneralPlan
    from fuzzygen.limits import Limits
    from fuzzygen.network.plan import NetworkPlan
    from fuzzygen.options import Options
    from fuzzygen.result import Result

__all__ = [
    "CheckError",
    "FuzzygenError",
    "GeneralPlan",
    "InfeasibleError",
    "InputError",
    "Limits",
    "NetworkPlan",
    "Options",
    "Result",
    "SolverError",
    "emit",
    "run",
    "validate",
]
_MODULES = ("errors", "limits", "options", "result", "network.plan", "general.problem", "api")


def __getattr__(name: str) -> object:
    """Import on first use, so that `fuzzygen --help` does not wait for NumPy."""
    for module in _MODULES if name in __all__ else ():
        if found := getattr(import_module(f"{__name__}.{module}"), name, None):
            return found
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
