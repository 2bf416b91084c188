"""One small module a solver: a file in, a solution out. Nothing here knows of networks or of α."""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from fuzzygen.solve.backends.interface import Solver


def solver_named(name: str) -> "Solver":
    solver: Solver = import_module(f"{__name__}.{name}").SOLVER
    return solver
