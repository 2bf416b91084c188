"""Solving by handing whole model files to a solver."""

import math
from contextlib import AbstractContextManager, nullcontext
from dataclasses import replace
from pathlib import Path

import numpy as np

from fuzzygen.arrays import Floats, whole
from fuzzygen.errors import SolverError
from fuzzygen.method.held import OutOfTimeError, Point
from fuzzygen.method.model_files import ModelFiles
from fuzzygen.method.strategy import Attempt, Ending, Proposal, Strategy
from fuzzygen.model.levels import Budget, alpha_model, at_level
from fuzzygen.model.linear import Model
from fuzzygen.solvers.highs import solve_model
from fuzzygen.solvers.interface import Request, Solution, Solver
from fuzzygen.watch import Listener, Watch

ALPHA_GAP = 2e-5
_POLISH_SECONDS = 20


class Direct(Strategy):
    name = "direct"

    def __init__(self, files: ModelFiles, model: Model, solver: Solver, threads: int | None) -> None:
        super().__init__(model)
        self._files, self._solver, self._threads = files, solver, threads

    def cheapest(self, level: float, gap: float, watch: Watch, cutoff: float = math.inf) -> Attempt:
        start = self.best_known(level, watch.grace(_POLISH_SECONDS))
        name = self._files.anchors[int(level)] if level in (0, 1) else "z_star"
        with self._file(name, level) as path:
            attempt = self._attempt(self._request(name, path, gap, watch, start, self.model.sign), level)
        if start and (attempt.point is None or start.cost < attempt.point.cost):
            # If the plan in hand contradicts what the solver proved, that proof is not used.
            refuted = attempt.ending == "infeasible" or start.cost < attempt.bound - 1e-7 * abs(start.cost) - self._dust
            return Attempt("feasible", start) if refuted else replace(attempt, point=start)
        return attempt

    def propose(self, budget: Budget | None, watch: Watch) -> Proposal:
        start = super().propose(budget, watch.grace(_POLISH_SECONDS)).point
        if start and start.level == 1:
            return Proposal(start)
        name = "alpha" if budget else "highest_level"
        written = nullcontext(self._files.path(name))
        with written if budget else self._files.scratch(name, alpha_model(self._files.problem.model, None)) as path:
            solution = self._solver.solve(self._request(name, path, ALPHA_GAP, watch, start, -1.0))
        if solution.values is None:
            return Proposal(start)
        found = self.highest(self._integers(solution), budget, watch.grace(_POLISH_SECONDS))
        if found:
            self.remember(found)
        best = max(filter(None, [found, start]), key=lambda point: point.level, default=None)
        most = abs(solution.bound)
        if math.isnan(most):
            most = solution.values["alpha"] * (1 + ALPHA_GAP) if solution.status == "optimal" else 1.0
        # A bound below a plan in hand is a solver's rounding, and proves nothing.
        most = most if best and most >= best.level - ALPHA_GAP else 1.0
        return Proposal(best, min(most, 1.0))

    def _file(self, name: str, level: float) -> AbstractContextManager[Path]:
        if level in (0, 1):
            return nullcontext(self._files.path(name))
        return self._files.scratch(name, at_level(self._files.problem.model, level))

    def _request(self, name: str, path: Path, gap: float, watch: Watch, start: Point | None, sign: float) -> Request:
        names, integer = self._files.column_names, np.flatnonzero(self.model.integer)
        values = {names[column]: float(start.values[column]) for column in integer} if start else {}
        if self._files.format == "mps" and sign < 0:
            watch = replace(watch, listener=_Negated(watch.listener))
        return Request(path, self._files.folder.log(f"{name}.log"), watch, gap, self._threads, values)

    def _attempt(self, request: Request, level: float) -> Attempt:
        solution = self._solver.solve(request)
        bound = solution.bound * (self.model.sign if self._files.format == "lp" else 1)
        if solution.values is None:
            return Attempt(
                self._ending(solution, level, request.watch), None, -math.inf if math.isnan(bound) else bound
            )
        values = np.array([solution.values.get(name, 0.0) for name in self._files.column_names])
        if math.isnan(bound):
            cost = float(self.model.cost @ values)
            slack = request.gap * abs(cost) if self.model.integer.any() else 0.0
            bound = cost - slack if solution.status == "optimal" else -math.inf
        try:
            point = self.operate(self._integers(solution), level, request.watch.grace(_POLISH_SECONDS))
        except OutOfTimeError:
            return Attempt("stopped", Point(values, level, float(self.model.cost @ values)), bound)
        proved = (
            point is not None and abs(point.cost - bound) <= (2 * request.gap + 1e-8) * abs(point.cost) + self._dust
        )
        if (point is None or not proved) and solution.status == "optimal" and not request.careful:
            return self._attempt(replace(request, careful=True), level)
        if point is None:
            raise SolverError(
                f"The plan that {self._solver.name} found holds only within that solver's tolerances: its sites fall "
                f"just short of the demand. Try --solver highs. Its log is {request.log}."
            )
        self.remember(point)
        if solution.status == "optimal" and not proved:
            return Attempt("feasible", point, bound if bound < point.cost else -math.inf)
        return Attempt("optimal" if solution.status == "optimal" else "stopped", point, min(bound, point.cost))

    @property
    def _dust(self) -> float:
        return 1e-7 * self.scale.money

    def _integers(self, solution: Solution) -> Floats:
        names, values = self._files.column_names, solution.values or {}
        return whole(np.array([values.get(names[column], 0.0) for column in np.flatnonzero(self.model.integer)]))

    def _ending(self, solution: Solution, level: float, watch: Watch) -> Ending:
        if solution.status in ("stopped", "infeasible"):
            return solution.status
        # Solvers say "unbounded" of a relaxation too. The model is unbounded only if it has some plan.
        crisp = at_level(self.model, level)
        values, settled = solve_model(replace(crisp, objective=np.zeros_like(crisp.objective)), watch)
        return "unbounded" if values is not None else "infeasible" if settled else "stopped"


class _Negated(Listener):
    """An MPS file minimises the negative of what is to be maximised; the user should see the true sign."""

    def __init__(self, listener: Listener) -> None:
        self._listener = listener

    def progress(self, best: float, bound: float) -> None:
        self._listener.progress(-best, -bound)
