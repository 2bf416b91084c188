"""Gurobi, through gurobipy."""

import math

from fuzzygen.model.tolerances import CAREFUL_FEASIBILITY
from fuzzygen.solve.backends.interface import Solution, SolverStatus
from fuzzygen.solve.backends.library import LibrarySolver, SolverJob, finite, interruptible

_STATUS: dict[int, SolverStatus] = {
    2: "optimal",
    3: "infeasible",
    4: "infeasible or unbounded",
    5: "unbounded",
    9: "stopped",
    11: "stopped",
}


class Gurobi(LibrarySolver):
    name, package = "gurobi", "gurobipy"

    def script(self, gap: float) -> str:
        return f"m = s.read(sys.argv[1]); m.Params.MIPGap = {gap:g}; m.optimize(); m.write(sys.argv[2])"

    def solve_here(self, job: SolverJob) -> Solution:
        import gurobipy

        model = gurobipy.read(job.model)
        model.Params.TimeLimit, model.Params.MIPGap, model.Params.Threads = job.seconds, job.gap, job.threads or 0
        model.Params.MIPGapAbs = 0
        if job.careful:
            model.Params.IntFeasTol = model.Params.FeasibilityTol = CAREFUL_FEASIBILITY
        for name, value in job.start.items():
            model.getVarByName(name).Start = value
        with interruptible(model.terminate):
            model.optimize()
        values = {variable.VarName: variable.X for variable in model.getVars()} if model.SolCount else None
        bound = finite(getattr(model, "ObjBound", math.nan)) if model.IsMIP else math.nan
        return Solution(_STATUS.get(model.Status, "unknown"), values, bound)


SOLVER = Gurobi()
