"""SCIP, through PySCIPOpt."""

from fuzzygen.model.tolerances import CAREFUL_FEASIBILITY
from fuzzygen.solve.backends.interface import Solution, SolverStatus
from fuzzygen.solve.backends.library import LibrarySolver, SolverJob, finite, interruptible

_STATUS: dict[str, SolverStatus] = {
    "optimal": "optimal",
    "gaplimit": "optimal",
    "timelimit": "stopped",
    "userinterrupt": "stopped",
    "infeasible": "infeasible",
    "unbounded": "unbounded",
    "inforunbd": "infeasible or unbounded",
}


class Scip(LibrarySolver):
    name, package = "scip", "pyscipopt"

    def script(self, gap: float) -> str:
        return (
            f"m = s.Model(); m.readProblem(sys.argv[1]); m.setParam('limits/gap', {gap:g}); m.optimize(); "
            "m.writeBestSol(sys.argv[2])"
        )

    def solve_here(self, job: SolverJob) -> Solution:
        import pyscipopt

        model = pyscipopt.Model()
        model.readProblem(job.model)
        model.setParams({"limits/time": job.seconds, "limits/gap": job.gap, "lp/threads": job.threads or 0})
        if job.careful:
            model.setParam("numerics/feastol", CAREFUL_FEASIBILITY)
        variables = {variable.name: variable for variable in model.getVars()}
        if job.start:
            start = model.createPartialSol()
            for name, value in job.start.items():
                model.setSolVal(start, variables[name], value)
            model.addSol(start)
            model.setParam("heuristics/completesol/maxunknownrate", 1.0)
        with interruptible(model.interruptSolve):
            model.optimizeNogil()
        best = model.getBestSol() if model.getNSols() else None
        values = None if best is None else {name: best[variable] for name, variable in variables.items()}
        return Solution(_STATUS.get(model.getStatus(), "unknown"), values, finite(model.getDualbound()))


SOLVER = Scip()
