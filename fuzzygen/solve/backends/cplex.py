"""CPLEX, through its Python package."""

import math

from fuzzygen.model.tolerances import CAREFUL_FEASIBILITY
from fuzzygen.solve.backends.interface import Solution, SolverStatus
from fuzzygen.solve.backends.library import LibrarySolver, SolverJob, finite, interruptible

_CODES: dict[SolverStatus, tuple[int, ...]] = {
    "optimal": (1, 101, 102),
    "stopped": (11, 13, 107, 108, 113, 114),
    "infeasible": (3, 103),
    "unbounded": (2, 118),
    "infeasible or unbounded": (4, 119),
}


class Cplex(LibrarySolver):
    name, package = "cplex", "cplex"
    file_proves_gap = False

    def script(self, gap: float) -> str:
        return (
            f"m = s.Cplex(sys.argv[1]); t = m.parameters.mip.tolerances; t.mipgap.set({gap:g}); t.absmipgap.set(0); "
            "m.solve(); m.solution.write(sys.argv[2])"
        )

    def solve_here(self, job: SolverJob) -> Solution:
        import cplex

        model = cplex.Cplex(job.model)
        options, tolerances = model.parameters, model.parameters.mip.tolerances
        options.timelimit.set(job.seconds)
        options.threads.set(job.threads or 0)
        tolerances.mipgap.set(job.gap)
        tolerances.absmipgap.set(0)
        if job.careful:
            tolerances.integrality.set(0)
            options.simplex.tolerances.feasibility.set(CAREFUL_FEASIBILITY)
        if job.start:
            model.MIP_starts.add([list(job.start), list(job.start.values())], model.MIP_starts.effort_level.solve_fixed)
        with interruptible(model.use_aborter(cplex.Aborter()).abort):
            model.solve()
        answer = model.solution
        status: SolverStatus = next(
            (status for status, codes in _CODES.items() if answer.get_status() in codes), "unknown"
        )
        if status not in ("optimal", "stopped") or not answer.is_primal_feasible():
            return Solution(status)
        integer = model.get_problem_type() != model.problem_type.LP
        values = dict(zip(model.variables.get_names(), answer.get_values(), strict=True))
        return Solution(status, values, finite(answer.MIP.get_best_objective()) if integer else math.nan)


SOLVER = Cplex()
