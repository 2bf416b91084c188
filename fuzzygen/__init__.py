"""Supply network design under uncertain demand. The names in `__all__` are the whole public API."""

from importlib import import_module
from typing import TYPE_CHECKING

__version__ = "0.2.0"

if TYPE_CHECKING:
    from fuzzygen.commands.compare import compare
    from fuzzygen.commands.diff import diff
    from fuzzygen.commands.emit import emit
    from fuzzygen.commands.importing import Imported, import_files
    from fuzzygen.commands.results import Result, Study
    from fuzzygen.commands.run import run
    from fuzzygen.commands.stress import stress
    from fuzzygen.commands.sweep import sweep
    from fuzzygen.commands.validate import validate
    from fuzzygen.general.problem import GeneralPlan
    from fuzzygen.network.plan import NetworkPlan
    from fuzzygen.support.errors import CheckError, FuzzygenError, InfeasibleError, InputError, SolverError
    from fuzzygen.support.limits import Limits
    from fuzzygen.support.options import Options
    from fuzzygen.support.questions import Question

__all__ = [
    "CheckError",
    "FuzzygenError",
    "GeneralPlan",
    "Imported",
    "InfeasibleError",
    "InputError",
    "Limits",
    "NetworkPlan",
    "Options",
    "Question",
    "Result",
    "SolverError",
    "Study",
    "compare",
    "diff",
    "emit",
    "import_files",
    "run",
    "stress",
    "sweep",
    "validate",
]
_MODULES = {
    "CheckError": "support.errors",
    "FuzzygenError": "support.errors",
    "GeneralPlan": "general.problem",
    "Imported": "commands.importing",
    "InfeasibleError": "support.errors",
    "InputError": "support.errors",
    "Limits": "support.limits",
    "NetworkPlan": "network.plan",
    "Options": "support.options",
    "Question": "support.questions",
    "Result": "commands.results",
    "SolverError": "support.errors",
    "Study": "commands.results",
    "compare": "commands.compare",
    "diff": "commands.diff",
    "emit": "commands.emit",
    "import_files": "commands.importing",
    "run": "commands.run",
    "stress": "commands.stress",
    "sweep": "commands.sweep",
    "validate": "commands.validate",
}


def __getattr__(name: str) -> object:
    """Import on first use, so that `fuzzygen --help` does not wait for NumPy."""
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_MODULES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
