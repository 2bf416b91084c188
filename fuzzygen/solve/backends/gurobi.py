"""Gurobi, through gurobipy."""

import math

from fuzzygen.model.tolerances import CAREFUL_FEASIBILITY
from fuzzygen.solve.backends.interface import SolverResponse, SolverStatus
from fuzzygen.solve.backends.library import LibrarySolver, SolverJob, bound_or_nan, interruptible

_STATUS: dict[int, SolverStatus] = {
    2: "optimal",
    3: "infeasible",
    4: "infeasible or unbounded",
    5: "unbounded",
    9: "stopped",  # by the time limit
    11: "stopped",  # by an interrupt
}


class Gurobi(LibrarySolver):
    """Runs Gurobi."""

    name = "gurobi"
    package = "gurobipy"

    def script(self, gap: float) -> str:
        """Return the Python that writes a solution in the format that the file's suffix asks for."""
        return f"m = s.read(sys.argv[1]); m.Params.MIPGap = {gap:g}; m.optimize(); m.write(sys.argv[2])"

    def solve_here(self, job: SolverJob) -> SolverResponse:
        """Solve the job with Gurobi in this process."""
        import gurobipy

        model = gurobipy.read(job.model)
        model.Params.TimeLimit = job.seconds
        model.Params.MIPGap = job.gap
        model.Params.Threads = job.threads or 0
        model.Params.MIPGapAbs = 0
        if job.careful:
            model.Params.IntFeasTol = CAREFUL_FEASIBILITY
            model.Params.FeasibilityTol = CAREFUL_FEASIBILITY
        for name, value in job.start.items():
            model.getVarByName(name).Start = value

        with interruptible(model.terminate):
            model.optimize()

        values = {variable.VarName: variable.X for variable in model.getVars()} if model.SolCount else None
        bound = bound_or_nan(getattr(model, "ObjBound", math.nan)) if model.IsMIP else math.nan
        return SolverResponse(_STATUS.get(model.Status, "unknown"), values, bound)


SOLVER = Gurobi()
