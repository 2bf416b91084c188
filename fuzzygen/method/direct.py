"""Solving by handing whole model files to a solver."""

import math
from collections.abc import Iterator
from contextlib import AbstractContextManager, nullcontext, suppress
from dataclasses import replace
from pathlib import Path

import numpy as np

from fuzzygen.arrays import Floats, whole
from fuzzygen.errors import SolverError
from fuzzygen.method.held import OutOfTimeError, Point, UndecidedError
from fuzzygen.method.model_files import ModelFiles
from fuzzygen.method.strategy import Attempt, Proposal, Strategy
from fuzzygen.method.verdict import verdict
from fuzzygen.model.levels import Budget, alpha_model, at_level
from fuzzygen.model.scaling import ACCURACY, Scaled, Scalings
from fuzzygen.solvers.interface import Request, Solution, Solver
from fuzzygen.watch import Listener, Watch

ALPHA_GAP = 2e-5
_POLISH_SECONDS = 20
_SECONDS_TO_CONFIRM = 30  # that a model is infeasible, when a solver has already said so


class Direct(Strategy):
    """The solver gets the file on disk. If its numbers are too large or small for that, it gets a rescaled copy."""

    name = "direct"

    def __init__(self, files: ModelFiles, scalings: Scalings, solver: Solver, threads: int | None) -> None:
        super().__init__(scalings)
        self._files, self._solver, self._threads = files, solver, threads
        self._files_will_do = scalings.is_mild and not scalings.has_large_values and files.are_exact_enough

    def cheapest(self, level: float, gap: float, watch: Watch, cutoff: float = math.inf) -> Attempt:
        start = self.best_known(level, watch.grace(_POLISH_SECONDS))
        name = self._files.anchors[int(level)] if level in (0, 1) else "z_star"
        request = self._request(name, gap, watch, start, self.model.sign)
        for attempt in self._attempts(name, request, level):
            if start and (attempt.point is None or start.cost < attempt.point.cost):
                # If the plan in hand contradicts what the solver proved, that proof is not used.
                floor = attempt.bound - 1e-7 * abs(start.cost) - self._dust
                refuted = attempt.ending == "infeasible" or start.cost < floor
                attempt = Attempt("feasible", start) if refuted else replace(attempt, point=start)
            if attempt.ending != "feasible":
                return attempt
            start = attempt.point
        if attempt.point is None:
            raise SolverError(
                f"{self._solver.name} found no plan that holds beyond its own tolerances, and no proof that there is "
                f"none. Try another --solver, or check the model for vast numbers. Its log is {request.log}."
            )
        return attempt

    def _attempts(self, name: str, request: Request, level: float) -> Iterator[Attempt]:
        """One try after another, for as long as each ends with no proof."""
        on_disk = [None] if self._files_will_do else []
        for position, scale in enumerate([*on_disk, *self.scalings]):
            with self._file(name, level, scale) as path:
                for careful in (False, True) if position == 0 else (True,):
                    solution = self._solver.solve(
                        replace(request, model=path, careful=careful, watch=self._heard(request.watch, scale))
                    )
                    yield self._attempt(solution, scale, request, level)

    def propose(self, budget: Budget | None, watch: Watch) -> Proposal:
        start = super().propose(budget, watch.grace(_POLISH_SECONDS)).point
        if start and start.level == 1:
            return Proposal(start)
        name = "alpha" if budget else "highest_level"
        solution = Solution("unknown")
        # The search can find α without this model, which has the worst numbers of the three.
        with self._alpha_file(name, budget) as path, suppress(*(() if self._files_will_do else (SolverError,))):
            solution = self._solver.solve(replace(self._request(name, ALPHA_GAP, watch, start, -1.0), model=path))
        if solution.values is None:
            return Proposal(start)
        found = self.highest(self.integers_in(self._values(solution)), budget, watch.grace(_POLISH_SECONDS))
        if found:
            self.remember(found)
        best = max(filter(None, [found, start]), key=lambda point: point.level, default=None)
        most = abs(solution.bound)
        if math.isnan(most):
            most = solution.values["alpha"] * (1 + ALPHA_GAP) if solution.status == "optimal" else 1.0
        # A bound below a plan in hand is a solver's rounding, and proves nothing. Nor does one from awkward numbers.
        most = most if best and most >= best.level - ALPHA_GAP and self._files_will_do else 1.0
        return Proposal(best, min(most, 1.0))

    def _file(self, name: str, level: float, scale: Scaled | None) -> AbstractContextManager[Path]:
        if scale:
            return self._files.rescaled_copy(name, at_level(scale.model, level))
        if level in (0, 1):
            return nullcontext(self._files.path(name))
        return self._files.scratch(name, at_level(self._files.problem.model, level))

    def _alpha_file(self, name: str, budget: Budget | None) -> AbstractContextManager[Path]:
        if not self._files_will_do:
            money = self.scale.money
            rescaled = budget and Budget(budget.aspiration / money, budget.ceiling / money)
            return self._files.rescaled_copy(name, alpha_model(self.scale.model, rescaled))
        if budget:
            return nullcontext(self._files.path(name))
        return self._files.scratch(name, alpha_model(self._files.problem.model, None))

    def _request(self, name: str, gap: float, watch: Watch, start: Point | None, sign: float) -> Request:
        names, integer = self._files.column_names, np.flatnonzero(self.model.integer)
        values = {names[column]: float(start.values[column]) for column in integer} if start else {}
        if self._files.format == "mps" and sign < 0:
            watch = replace(watch, listener=_Rescaled(watch.listener, -1))
        return Request(self._files.path(name), self._files.folder.log(f"{name}.log"), watch, gap, self._threads, values)

    def _heard(self, watch: Watch, scale: Scaled | None) -> Watch:
        return replace(watch, listener=_Rescaled(watch.listener, scale.money)) if scale else watch

    def _attempt(self, solution: Solution, scale: Scaled | None, request: Request, level: float) -> Attempt:
        """What the solver's answer is worth. `feasible` with no point is an answer that is worth nothing."""
        units, money = (scale.units, scale.money) if scale else (1.0, 1.0)
        bound = solution.bound * money * (self.model.sign if self._files.format == "lp" else 1)
        if solution.status == "stopped" and solution.values is None:
            return Attempt("stopped", None, -math.inf if math.isnan(bound) else bound)
        if solution.values is None:
            return self._without_optimum(solution, level, request.watch)
        values = self._values(solution) * units
        cost = float(self.model.cost @ values)
        if math.isnan(bound):
            slack = request.gap * abs(cost) if self.model.integer.any() else 0.0
            bound = cost - slack if solution.status == "optimal" else -math.inf
        try:
            point = self.operate(self.integers_in(values), level, request.watch.grace(_POLISH_SECONDS))
        except OutOfTimeError:
            return Attempt(
                "stopped", Point(values, level, cost) if self.scalings.error(values, level) <= ACCURACY else None, bound
            )
        except UndecidedError:
            point = None
        if point:
            self.remember(point)
        if solution.status == "stopped":
            return Attempt("stopped", point, min(bound, point.cost) if point else bound)
        if point is None:
            return self._without_optimum(solution, level, request.watch)
        if not self.model.integer.any() and point.cost <= cost:
            return Attempt("optimal", point, point.cost)  # an LP has just been solved again here
        if abs(point.cost - bound) <= (2 * request.gap + 1e-8) * abs(point.cost) + self._dust:
            return Attempt("optimal", point, min(bound, point.cost))
        return Attempt("feasible", point, bound if bound < point.cost else -math.inf)

    def _without_optimum(self, solution: Solution, level: float, watch: Watch) -> Attempt:
        is_sure = solution.status == "infeasible" and self._files_will_do
        if is_sure and self._solver.name == "highs":
            return Attempt("infeasible")
        found, values = verdict(self.scalings, level, watch.within(_SECONDS_TO_CONFIRM) if is_sure else watch)
        if found == "infeasible" or found == "unbounded":
            return Attempt(found)
        if values is None:
            return Attempt("infeasible" if is_sure else "stopped" if watch.over else "feasible")
        point = Point(values, level, float(self.model.cost @ values))
        with suppress(OutOfTimeError, UndecidedError):
            point = self.operate(self.integers_in(values), level, watch) or point
        return Attempt("feasible", point)

    @property
    def _dust(self) -> float:
        return 1e-7 * self.scale.money

    def _values(self, solution: Solution) -> Floats:
        values = solution.values or {}
        return np.array([values.get(name, 0.0) for name in self._files.column_names])

    def integers_in(self, values: Floats) -> Floats:
        return whole(values[self.model.integer])


class _Rescaled(Listener):
    """The user should see the true objective, though a copy has other units and an MPS file negates a maximum."""

    def __init__(self, listener: Listener, factor: float) -> None:
        self._listener, self._factor = listener, factor

    def progress(self, best: float, bound: float) -> None:
        self._listener.progress(self._factor * best, self._factor * bound)
