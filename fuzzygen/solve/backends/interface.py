"""What every solver is asked, and what it answers."""

import logging
import math
import re
from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Literal

from fuzzygen.model.tolerances import DEFAULT_GAP
from fuzzygen.support.control import SolveControl
from fuzzygen.support.disk import explaining_write_errors
from fuzzygen.support.errors import SolverError

SolverStatus = Literal["optimal", "stopped", "infeasible", "unbounded", "infeasible or unbounded", "unknown"]
"""How a solver says that it ended. `optimal` means within the gap asked for, and `stopped` means cut short."""

MAY_HAVE_A_PLAN: tuple[SolverStatus, ...] = ("optimal", "stopped")
"""The statuses with which a solver's values mean something."""

_TAIL_BYTES = 4096  # how near to the end of a model file its last keyword must be

_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class SolverRequest:
    """A model file to solve, and how to solve it.

    Attributes:
        model: An LP or MPS file, with that suffix.
        log: The file for the solver's own output. It is emptied first.
        control: The deadline, the request to stop, and the listener.
        gap: The relative optimality gap at which the solver may stop.
        threads: The most threads to use, or None to leave that to the solver.
        start: The integers of a known plan, by column name. A solver may ignore them.
        careful: Whether to use tighter tolerances, because a plan found with the usual ones did not hold.
    """

    model: Path
    log: Path
    control: SolveControl = field(default_factory=SolveControl)
    gap: float = DEFAULT_GAP
    threads: int | None = None
    start: Mapping[str, float] = field(default_factory=dict)
    careful: bool = False


@dataclass(frozen=True)
class SolverResponse:
    """A solver's answer, as yet unchecked.

    Attributes:
        status: How the solver ended.
        values: The best plan by column name, or None if there is no plan.
        bound: The solver's bound on the objective as the file states it, or nan if it gave none.
    """

    status: SolverStatus
    values: Mapping[str, float] | None = None
    bound: float = math.nan


class Solver(ABC):
    """An adapter that runs one MIP solver on a model file.

    A subclass must supply `name`, `how_to_get`, `version`, `command` and `_solve`. Its module must be called `name`,
    and hold an instance called `SOLVER`. The module must be importable where the solver is not installed. For a solver
    that is a Python package, subclass `LibrarySolver` instead.

    A subclass may rely on `solve` to call `_solve` only when the solver is installed, the log exists and is empty, the
    model file is complete, and some time is left. It need not check the solver's plan, since the caller does that.

    Attributes:
        name: The solver's name in `--solver`.
        how_to_get: A command that installs it.
        file_proves_gap: False if its solution files tell optimal from feasible only when it is run with a gap of 0.
    """

    name: str
    how_to_get: str
    file_proves_gap = True

    @abstractmethod
    def version(self) -> str | None:
        """Return the solver's version, or None if it is not installed."""

    @abstractmethod
    def command(self, model: str, solution: str, gap: float) -> list[str]:
        """Return the command that a user runs to solve a model file into a file that `read_solution` can read."""

    @abstractmethod
    def _solve(self, request: SolverRequest) -> SolverResponse:
        """Run the solver, and return its values with all their digits.

        When the request's control ends, stop soon and return `stopped`, with the best plan if the solver can give it.
        If the solver fails, raise the error that `failure` makes.
        """

    def require(self) -> str:
        """Return the solver's version, or raise a `SolverError` that says how to install it."""
        version = self.version()
        if version is None:
            raise SolverError(f"The solver {self.name} is not installed. To get it: {self.how_to_get}")
        return version

    def solve(self, request: SolverRequest) -> SolverResponse:
        """Solve a model file. The answer has values only if its status is `optimal` or `stopped`."""
        self.require()
        with explaining_write_errors(request.log):
            request.log.parent.mkdir(parents=True, exist_ok=True)
            request.log.write_bytes(b"")
        if not _has_last_keyword(request.model):
            raise self.failure(request, "the file is missing, cut short or not a model")
        if request.control.is_over:
            return SolverResponse("stopped")
        manner = ", carefully" if request.careful else ""
        _log.debug("%s on %s, to a gap of %g%s", self.name, request.model, request.gap, manner)
        solution = self._solve(request)
        _log.debug("%s ended %s, with a bound of %.12g", self.name, solution.status, solution.bound)
        return solution if solution.status in MAY_HAVE_A_PLAN else replace(solution, values=None)

    def failure(self, request: SolverRequest, cause: str) -> SolverError:
        """Return the error for a run that failed. It names the log, and explains a cause that is about the licence."""
        cause = " ".join(cause.split()).rstrip(".")
        if re.search(r"(?i)licen[cs]e|community edition|size.limit", cause):
            cause += ". Its licence does not allow this model: use a full licence, or --solver highs"
        return SolverError(f"{self.name} failed on {request.model}: {cause}. Its log is {request.log}.")


def _has_last_keyword(model: Path) -> bool:
    """Return whether a file ends with End or ENDATA.

    Given a file that does not, CBC hangs, and SCIP solves plain text to an optimum of 0.
    """
    try:
        with model.open("rb") as file:
            file.seek(max(model.stat().st_size - _TAIL_BYTES, 0))
            return re.search(rb"(?im)^\s*(end|endata)\s*$", file.read()) is not None
    except OSError:
        return False
