"""GLPK, as the program `glpsol`."""

import math
import re

from fuzzygen.solve.backends import process
from fuzzygen.solve.backends.interface import Solver, SolverRequest, SolverResponse
from fuzzygen.solve.backends.solution_files import SolutionFile, read_glpk

_LONGEST_TIME_LIMIT = 2e6  # seconds, which GLPK counts as milliseconds in 32 bits


class Glpk(Solver):
    """Runs `glpsol`, which has one thread, takes no starting plan, and gives no plan when it is interrupted."""

    name = "glpk"
    how_to_get = "apt install glpk-utils, or brew install glpk"
    file_proves_gap = False

    def version(self) -> str | None:
        """Return the last word of the first line that `glpsol --version` prints, or None if it cannot be run."""
        banner = process.banner("glpsol", "--version")
        if not banner:
            return banner
        return banner.splitlines()[0].split()[-1]

    def command(self, model: str, solution: str, gap: float) -> list[str]:
        """Return the `glpsol` command that writes a plain solution, which has more digits than the printable one."""
        format_flag = "--freemps" if model.endswith(".mps") else "--lp"
        return ["glpsol", format_flag, model, "--mipgap", f"{gap:g}", "-w", solution]

    def _solve(self, request: SolverRequest) -> SolverResponse:
        with process.working_folder(request) as folder:
            solution_file = folder / "answer.sol"
            model_copy = folder / "model.glp"  # it names the columns, which the solution only numbers
            seconds = math.ceil(min(request.control.seconds_left, _LONGEST_TIME_LIMIT))
            command = self.command(request.model.name, solution_file.name, request.gap)
            command += ["--wglp", model_copy.name, "--tmlim", str(seconds)]
            exit_code = process.run(command, folder, request)
            if exit_code is None:
                return SolverResponse("stopped")
            if exit_code != 0 or not solution_file.exists():
                raise self.failure(request, process.cause_of_failure(request, exit_code))
            names = re.findall(r"^n j \d+ (\S+)", process.read_output(model_copy), re.MULTILINE)
            stated = read_glpk(process.read_output(solution_file), names)
        return _solution_from(stated, process.read_output(request.log))


def _solution_from(stated: SolutionFile, log: str) -> SolverResponse:
    """Combine a solution file with the log, which tells apart the endings that the file calls feasible or undefined."""
    if stated.values is not None and (stated.status == "optimal" or "GAP TOLERANCE REACHED" in log):
        return SolverResponse("optimal", stated.values)
    if stated.status == "infeasible" or re.search("NO (PRIMAL |INTEGER )?FEASIBLE SOLUTION", log):
        return SolverResponse("infeasible")
    if re.search("UNBOUNDED|NO DUAL FEASIBLE", log):
        return SolverResponse("infeasible or unbounded")
    if "TIME LIMIT EXCEEDED" in log:
        return SolverResponse("stopped", stated.values, _last_bound_in(log))
    return SolverResponse("unknown")


def _last_bound_in(log: str) -> float:
    """Return the bound in the last line of progress, or nan if no line has one."""
    bounds = re.findall(r"([<>])=\s+([-+]?\d\.\d+e[-+]\d+)", log)
    if not bounds:
        return math.nan
    sign, figure = bounds[-1]
    return process.logged_bound(figure, is_upper=sign == "<")


SOLVER = Glpk()
