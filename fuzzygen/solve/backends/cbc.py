"""CBC, as the program `cbc`."""

import math
import re

import numpy as np

from fuzzygen.model.tolerances import CAREFUL_FEASIBILITY
from fuzzygen.solve.backends import process
from fuzzygen.solve.backends.interface import Solver, SolverRequest, SolverResponse
from fuzzygen.solve.backends.solution_files import read_cbc

_CAREFUL_INTEGRALITY = CAREFUL_FEASIBILITY / 10


class Cbc(Solver):
    """Runs `cbc`, which is given no starting plan."""

    name = "cbc"
    how_to_get = "apt install coinor-cbc, or brew install cbc"
    file_proves_gap = False

    def version(self) -> str | None:
        """Return the version in CBC's banner, or None if the program cannot be run."""
        banner = process.banner("cbc", "-quit")
        if banner is None:
            return None
        return "".join(re.findall(r"Version: (\S+)", banner)) or "unknown"

    def command(self, model: str, solution: str, gap: float) -> list[str]:
        """Return the `cbc` command that writes a text solution with every column in it."""
        options = ["-ratioGap", f"{gap:g}", "-increment", "0"]
        return ["cbc", model, *options, "-solve", "-printingOptions", "all", "-solution", solution]

    def _solve(self, request: SolverRequest) -> SolverResponse:
        # The text file has the names but only 8 digits, and the binary file has the values in full.
        with process.working_folder(request) as folder:
            text_file = folder / "text.sol"
            binary_file = folder / "exact.sol"
            # CBC acts on its arguments in order, so the options must come before -solve.
            program, model, *actions = self.command(request.model.name, text_file.name, request.gap)
            command = [program, model, *_options(request), *actions, "-saveSolution", binary_file.name]
            exit_code = process.run(command, folder, request)
            if exit_code is None and not binary_file.exists():
                return SolverResponse("stopped")
            if exit_code is not None and (exit_code != 0 or not binary_file.exists()):
                raise self.failure(request, process.cause_of_failure(request, exit_code))
            stated = read_cbc(process.read_output(text_file))
            binary_solution = binary_file.read_bytes()
        if stated.status == "infeasible" and request.control.is_over:
            return SolverResponse("stopped")  # CBC calls a model infeasible when time runs out in its preprocessing
        if stated.values is None:
            return SolverResponse(stated.status or "stopped")
        values = dict(zip(stated.values, _column_values(binary_solution), strict=True))
        if stated.status == "optimal":
            return SolverResponse("optimal", values)
        # The bound is printed to three decimals, so it is of use only after a stop.
        return SolverResponse("stopped", values, _bound_in(process.read_output(request.log)))


def _options(request: SolverRequest) -> list[str]:
    seconds = min(request.control.seconds_left, process.LONGEST_TIME_LIMIT)
    options = ["-timeMode", "elapsed", "-seconds", f"{seconds:.3f}"]
    if request.threads and request.threads > 1:
        options += ["-threads", str(request.threads)]
    if request.careful:
        options += ["-integerTolerance", str(_CAREFUL_INTEGRALITY), "-primalTolerance", str(CAREFUL_FEASIBILITY)]
    return options


def _column_values(binary_solution: bytes) -> list[float]:
    """Return the columns' values in a file from `-saveSolution`.

    The file starts with the numbers of rows and columns. Doubles follow: the objective, the rows' activities, the rows'
    duals, and then the columns' values.
    """
    counts = np.frombuffer(binary_solution, np.int32, count=2)
    row_count, column_count = counts.tolist()
    doubles_before = 1 + 2 * row_count
    offset = counts.nbytes + doubles_before * np.dtype(np.float64).itemsize
    values: list[float] = np.frombuffer(binary_solution, np.float64, column_count, offset).tolist()
    return values


def _bound_in(log: str) -> float:
    """Return the bound in the summary of a log, or nan if there is none."""
    match = re.search(r"^(?P<side>Lower|Upper) bound:\s+(?P<figure>-?\d{1,19}\.\d+)$", log, re.MULTILINE)
    if match is None:
        return math.nan
    return process.logged_bound(match["figure"], is_upper=match["side"] == "Upper")


SOLVER = Cbc()
