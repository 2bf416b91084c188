"""FICO Xpress, through its Python package."""

import math

from fuzzygen.model.tolerances import CAREFUL_FEASIBILITY
from fuzzygen.solve.backends.interface import SolverResponse, SolverStatus
from fuzzygen.solve.backends.library import LibrarySolver, SolverJob, bound_or_nan, interruptible

_STATUS: dict[str, SolverStatus] = {
    "OPTIMAL": "optimal",
    "FEASIBLE": "stopped",
    "NOTFOUND": "stopped",
    "INFEASIBLE": "infeasible",
    "UNBOUNDED": "infeasible or unbounded",  # said of the relaxation, before any plan is known
}
_SHORTEST_TIME_LIMIT = 1e-3  # seconds, since a limit of 0 would mean none
_AUTOMATIC = -1  # as a number of threads


class Xpress(LibrarySolver):
    """Runs Xpress."""

    name = "xpress"
    package = "xpress"

    def script(self, gap: float) -> str:
        """Return the Python that writes a solution in Xpress's SLX format."""
        # Xpress adds .slx to a name that lacks it.
        return (
            f"import os; m = s.problem(); m.readProb(sys.argv[1]); m.controls.miprelstop = {gap:g}; "
            "m.controls.miprelcutoff = 0; m.optimize(); f = sys.argv[2] + '.slx'; m.writeSlxSol(f); "
            "os.replace(f, sys.argv[2])"
        )

    def solve_here(self, job: SolverJob) -> SolverResponse:
        """Solve the job with Xpress in this process."""
        import xpress

        model = xpress.problem()
        model.readProb(job.model)
        seconds = max(job.seconds, _SHORTEST_TIME_LIMIT)
        model.setControl({"timelimit": seconds, "miprelstop": job.gap, "threads": job.threads or _AUTOMATIC})
        model.setControl({"miprelcutoff": 0, "mipaddcutoff": 0})
        if job.careful:
            model.setControl({"miptol": CAREFUL_FEASIBILITY, "feastol": CAREFUL_FEASIBILITY})
        names = model.getNameList(xpress.Namespaces.COLUMN, 0, model.attributes.cols - 1)
        if job.start:
            position = {name: column for column, name in enumerate(names)}
            model.addMipSol(list(job.start.values()), [position[name] for name in job.start])
        is_mip = model.attributes.mipents > 0

        with interruptible(model.interrupt):
            solve_status, solution_status = model.optimize()

        if solve_status.name == "FAILED":
            return SolverResponse("unknown")
        has_plan = solution_status.name in ("OPTIMAL", "FEASIBLE")
        values = dict(zip(names, model.getSolution(), strict=True)) if has_plan else None
        bound = bound_or_nan(model.attributes.bestbound) if is_mip else math.nan
        return SolverResponse(_STATUS[solution_status.name], values, bound)


SOLVER = Xpress()
