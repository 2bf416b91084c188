"""CPLEX, through its Python package."""

from fuzzygen.model.tolerances import CAREFUL_FEASIBILITY
from fuzzygen.solve.backends.interface import MAY_HAVE_A_PLAN, SolverResponse, SolverStatus
from fuzzygen.solve.backends.library import LibrarySolver, SolverJob, bound_or_nan, interruptible

# CPLEX's codes below 100 are for an LP, and the others are for a MIP.
_STATUS: dict[int, SolverStatus] = {
    **dict.fromkeys((1, 101, 102), "optimal"),
    **dict.fromkeys((11, 13, 107, 108, 113, 114), "stopped"),
    **dict.fromkeys((3, 103), "infeasible"),
    **dict.fromkeys((2, 118), "unbounded"),
    **dict.fromkeys((4, 119), "infeasible or unbounded"),
}


class Cplex(LibrarySolver):
    """Runs CPLEX."""

    name = "cplex"
    package = "cplex"
    file_proves_gap = False

    def script(self, gap: float) -> str:
        """Return the Python that writes a solution in CPLEX's XML format."""
        return (
            f"m = s.Cplex(sys.argv[1]); t = m.parameters.mip.tolerances; t.mipgap.set({gap:g}); t.absmipgap.set(0); "
            "m.solve(); m.solution.write(sys.argv[2])"
        )

    def solve_here(self, job: SolverJob) -> SolverResponse:
        """Solve the job with CPLEX in this process."""
        import cplex

        model = cplex.Cplex(job.model)
        parameters = model.parameters
        parameters.timelimit.set(job.seconds)
        parameters.threads.set(job.threads or 0)
        parameters.mip.tolerances.mipgap.set(job.gap)
        parameters.mip.tolerances.absmipgap.set(0)
        if job.careful:
            parameters.mip.tolerances.integrality.set(0)
            parameters.simplex.tolerances.feasibility.set(CAREFUL_FEASIBILITY)
        if job.start:
            names_and_values = [list(job.start), list(job.start.values())]
            model.MIP_starts.add(names_and_values, model.MIP_starts.effort_level.solve_fixed)

        aborter = model.use_aborter(cplex.Aborter())
        with interruptible(aborter.abort):
            model.solve()

        answer = model.solution
        status = _STATUS.get(answer.get_status(), "unknown")
        if status not in MAY_HAVE_A_PLAN or not answer.is_primal_feasible():
            return SolverResponse(status)
        values = dict(zip(model.variables.get_names(), answer.get_values(), strict=True))
        if model.get_problem_type() == model.problem_type.LP:
            return SolverResponse(status, values)
        return SolverResponse(status, values, bound_or_nan(answer.MIP.get_best_objective()))


SOLVER = Cplex()
