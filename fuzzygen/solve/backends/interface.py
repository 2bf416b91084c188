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
from fuzzygen.support.disk import writing
from fuzzygen.support.errors import SolverError

SolverStatus = Literal["optimal", "stopped", "infeasible", "unbounded", "infeasible or unbounded", "unknown"]

_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Request:
    model: Path
    log: Path
    control: SolveControl = field(default_factory=SolveControl)
    gap: float = DEFAULT_GAP
    threads: int | None = None
    start: Mapping[str, float] = field(default_factory=dict)  # the integers of a known plan
    careful: bool = False  # use tighter tolerances, as a plan found with the usual ones did not hold


@dataclass(frozen=True)
class Solution:
    """`values` is None if there is no plan. `bound` is on the file's objective, and nan if the solver gave none."""

    status: SolverStatus
    values: Mapping[str, float] | None = None
    bound: float = math.nan


class Solver(ABC):
    name: str
    how_to_get: str
    file_proves_gap = True
    """False if its solution files tell optimal from feasible only when it is run with a gap of 0."""

    @abstractmethod
    def version(self) -> str | None:
        """None if the solver is not installed."""

    @abstractmethod
    def command(self, model: str, solution: str, gap: float) -> list[str]:
        """What a user runs to solve a model file into a solution file."""

    @abstractmethod
    def _solve(self, request: Request) -> Solution: ...

    def require(self) -> str:
        version = self.version()
        if version is None:
            raise SolverError(f"The solver {self.name} is not installed. To get it: {self.how_to_get}")
        return version

    def solve(self, request: Request) -> Solution:
        self.require()
        with writing(request.log):
            request.log.parent.mkdir(parents=True, exist_ok=True)
            request.log.write_bytes(b"")
        if not _is_whole(request.model):
            raise self.failure(request, "the file is missing, cut short or not a model")
        if request.control.over:
            return Solution("stopped")
        _log.debug(
            "%s on %s, to a gap of %g%s",
            self.name,
            request.model,
            request.gap,
            ", carefully" if request.careful else "",
        )
        solution = self._solve(request)
        _log.debug("%s ended %s, with a bound of %.12g", self.name, solution.status, solution.bound)
        return solution if solution.status in ("optimal", "stopped") else replace(solution, values=None)

    def failure(self, request: Request, cause: str) -> SolverError:
        cause = " ".join(cause.split()).rstrip(".")
        if re.search(r"(?i)licen[cs]e|community edition|size.limit", cause):
            cause += ". Its licence does not allow this model: use a full licence, or --solver highs"
        return SolverError(f"{self.name} failed on {request.model}: {cause}. Its log is {request.log}.")


def _is_whole(model: Path) -> bool:
    """Given a file with no end, CBC hangs, and SCIP solves plain text to an optimum of 0."""
    try:
        with model.open("rb") as file:
            file.seek(max(model.stat().st_size - 4096, 0))
            return re.search(rb"(?im)^\s*(end|endata)\s*$", file.read()) is not None
    except OSError:
        return False
