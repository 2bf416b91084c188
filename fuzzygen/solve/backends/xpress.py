"""FICO Xpress, through its Python package."""

import math

from fuzzygen.model.tolerances import CAREFUL_FEASIBILITY
from fuzzygen.solve.backends.interface import Solution, SolverStatus
from fuzzygen.solve.backends.library import LibrarySolver, SolverJob, finite, interruptible

_STATUS: dict[str, SolverStatus] = {
    "OPTIMAL": "optimal",
    "FEASIBLE": "stopped",
    "NOTFOUND": "stopped",
    "INFEASIBLE": "infeasible",
    "UNBOUNDED": "infeasible or unbounded",  # said of the relaxation, before any plan is known
}


class Xpress(LibrarySolver):
    name, package = "xpress", "xpress"

    def script(self, gap: float) -> str:
        # Xpress adds .slx to a name that lacks it.
        return (
            f"import os; m = s.problem(); m.readProb(sys.argv[1]); m.controls.miprelstop = {gap:g}; "
            "m.controls.miprelcutoff = 0; m.optimize(); f = sys.argv[2] + '.slx'; m.writeSlxSol(f); "
            "os.replace(f, sys.argv[2])"
        )

    def solve_here(self, job: SolverJob) -> Solution:
        import xpress

        model = xpress.problem()
        model.readProb(job.model)
        model.setControl({"timelimit": max(job.seconds, 1e-3), "miprelstop": job.gap, "threads": job.threads or -1})
        model.setControl({"miprelcutoff": 0, "mipaddcutoff": 0})
        if job.careful:
            model.setControl({"miptol": CAREFUL_FEASIBILITY, "feastol": CAREFUL_FEASIBILITY})
        names = model.getNameList(xpress.Namespaces.COLUMN, 0, model.attributes.cols - 1)
        if job.start:
            position = {name: column for column, name in enumerate(names)}
            model.addMipSol(list(job.start.values()), [position[name] for name in job.start])
        integer = model.attributes.mipents > 0
        with interruptible(model.interrupt):
            progress, outcome = model.optimize()
        if progress.name == "FAILED":
            return Solution("unknown")
        found = outcome.name in ("OPTIMAL", "FEASIBLE")
        values = dict(zip(names, model.getSolution(), strict=True)) if found else None
        return Solution(_STATUS[outcome.name], values, finite(model.attributes.bestbound) if integer else math.nan)


SOLVER = Xpress()
