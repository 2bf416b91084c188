"""SCIP, through PySCIPOpt."""

from fuzzygen.model.tolerances import CAREFUL_FEASIBILITY
from fuzzygen.solve.backends.interface import SolverResponse, SolverStatus
from fuzzygen.solve.backends.library import LibrarySolver, SolverJob, bound_or_nan, interruptible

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
    """Runs SCIP."""

    name = "scip"
    package = "pyscipopt"

    def script(self, gap: float) -> str:
        """Return the Python that writes the best solution in SCIP's text format."""
        return (
            f"m = s.Model(); m.readProblem(sys.argv[1]); m.setParam('limits/gap', {gap:g}); m.optimize(); "
            "m.writeBestSol(sys.argv[2])"
        )

    def solve_here(self, job: SolverJob) -> SolverResponse:
        """Solve the job with SCIP in this process."""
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
            # Otherwise SCIP ignores a start that leaves most columns unknown, as one with only the integers does.
            model.setParam("heuristics/completesol/maxunknownrate", 1.0)

        with interruptible(model.interruptSolve):
            model.optimizeNogil()

        values = None
        if model.getNSols():
            best = model.getBestSol()
            values = {name: best[variable] for name, variable in variables.items()}
        return SolverResponse(_STATUS.get(model.getStatus(), "unknown"), values, bound_or_nan(model.getDualbound()))


SOLVER = Scip()
