"""The solvers, each in a small module that turns a model file into a solution. Nothing here knows of networks or α."""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from fuzzygen.solve.backends.interface import Solver


def solver_named(name: str) -> "Solver":
    """Return the solver with this name, such as "highs". It need not be installed."""
    solver: Solver = import_module(f"{__name__}.{name}").SOLVER
    return solver
