"""Solving by handing whole model files to a solver."""

import math
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Protocol

import numpy as np

from fuzzygen.files.names import names_of
from fuzzygen.model.reformulation import Reformulation
from fuzzygen.model.scaling import Scaled, Scalings
from fuzzygen.model.tolerances import ACCURACY, ALPHA_GAP, COST_AGREEMENT, LP_FEASIBILITY
from fuzzygen.solve.backends.interface import Request, Solution, Solver
from fuzzygen.solve.fixed_integers import FixedIntegerLp, OutOfTimeError, Point, UndecidedError
from fuzzygen.solve.goal import Goal
from fuzzygen.solve.strategy import Proposal, SolveResult, Strategy
from fuzzygen.solve.verdict import verdict
from fuzzygen.support.arrays import Floats, sum_by, whole
from fuzzygen.support.control import Listener, SolveControl
from fuzzygen.support.errors import SolverError

_LARGE = 1000  # columns. From here HiGHS finds α sooner by the search than from the α-model, whose bound is weak.
_POLISH_SECONDS = 20
_SECONDS_TO_CONFIRM = 30  # that a model is infeasible, when a solver has already said so


@dataclass(frozen=True, eq=False)
class ModelFile:
    """A file for a solver, and how its columns stand for those of the model that it was written from."""

    path: Path
    restated: Reformulation

    @property
    def _names(self) -> list[str]:
        return names_of(self.restated.model.column_families).whole

    def original_values(self, solution: Solution) -> Floats:
        values = solution.values or {}
        return self.restated.original_values(np.array([values.get(name, 0.0) for name in self._names]))

    def start(self, point: Point) -> dict[str, float]:
        """The file's integers in a plan. A binary that stands for several columns is 1 if they are all above 0."""
        expansion = self.restated.expansion
        values = np.pad(point.values, (0, expansion.height - len(point.values)))
        own = sum_by(expansion.columns, values[expansion.rows], expansion.width)
        is_shared = np.bincount(expansion.columns, minlength=expansion.width) > 1
        own[is_shared] = self.restated.columns_within(values > 0)[is_shared]
        names = self._names
        return {names[column]: float(own[column]) for column in np.flatnonzero(self.restated.model.integer)}


class Files(Protocol):
    """Where the model files come from. With a scaling, each is a copy in those units."""

    format: str

    @property
    def are_exact_enough(self) -> bool: ...
    def at_level(self, level: float, scale: Scaled | None) -> AbstractContextManager[ModelFile]: ...
    def for_highest_level(self, goal: Goal | None, scale: Scaled | None) -> AbstractContextManager[ModelFile]: ...
    def log_for(self, model: Path) -> Path: ...


class DirectStrategy(Strategy):
    """The solver gets the file on disk. If its numbers are too large or small for that, it gets a rescaled copy."""

    name = "direct"

    def __init__(
        self,
        files: Files,
        scalings: Scalings,
        solver: Solver,
        threads: int | None,
        helper: Callable[[], Strategy] | None = None,
    ) -> None:
        """`helper` gives a strategy that soon finds a plan to start from, though its bounds may not hold."""
        super().__init__(scalings.model)
        self.scalings = scalings
        self._files = files
        self._solver = solver
        self._threads = threads
        self._helper = helper
        self._files_will_do = scalings.is_mild and not scalings.has_large_values and files.are_exact_enough

    def first_plan(self, level: float, control: SolveControl) -> Point | None:
        return self._helper().first_plan(level, control) if self._helper else None

    def cheapest(self, level: float, gap: float, control: SolveControl, cutoff: float = math.inf) -> SolveResult:
        if helped := self.first_plan(level, control):
            self.remember(helped)
        start = self.best_known(level, control.grace(_POLISH_SECONDS))
        for solved in self._tries(level, gap, control, start):
            if start and (solved.point is None or start.cost < solved.point.cost):
                # If the plan in hand contradicts what the solver proved, that proof is not used.
                floor = solved.bound - COST_AGREEMENT * abs(start.cost) - self._abs_tol
                refuted = solved.termination == "infeasible" or start.cost < floor
                solved = SolveResult("feasible", start) if refuted else replace(solved, point=start)
            if solved.termination == "stopped" and solved.point and control.may_settle and not control.over:
                return replace(solved, termination="feasible")
            if solved.termination != "feasible":
                return solved
            start = solved.point
        if solved.point is None:
            raise SolverError(
                f"{self._solver.name} found no plan that holds beyond its own tolerances, and no proof that there is "
                f"none. Try another --solver, or check the model for vast numbers. Its logs are in logs/."
            )
        return solved

    def _tries(self, level: float, gap: float, control: SolveControl, start: Point | None) -> Iterator[SolveResult]:
        """One try after another, for as long as each ends with no proof."""
        on_disk = [None] if self._files_will_do else []
        for position, scale in enumerate([*on_disk, *self.scalings]):
            with self._files.at_level(level, scale) as file:
                request = self._request(file, gap, control, start, self.model.sign, scale.money if scale else 1)
                for careful in (False, True) if position == 0 else (True,):
                    solution = self._solver.solve(replace(request, careful=careful))
                    yield self._checked(solution, file, scale, request, level)

    def max_level(self, integers: Floats, control: SolveControl) -> float | None:
        return FixedIntegerLp(self.scalings, integers).max_level(control)

    def propose(self, goal: Goal | None, gap: float, control: SolveControl) -> Proposal:
        start = super().propose(goal, gap, control.grace(_POLISH_SECONDS)).point
        is_large = self._solver.name == "highs" and self.model.matrix.width >= _LARGE and self.model.integer.any()
        if start and (start.level == 1 or is_large or self._helper):
            return Proposal(start)
        solution, scale = Solution("unknown"), None if self._files_will_do else self.scale
        # The search can find α without this model, which has the worst numbers of the three.
        with self._files.for_highest_level(goal, scale) as file, suppress(*((SolverError,) if scale else ())):
            solution = self._solver.solve(self._request(file, ALPHA_GAP, control, start, -1.0))
        if solution.values is None:
            return Proposal(start)
        integers = self.integers_in(file.original_values(solution)[: self.model.matrix.width])
        found = None
        with suppress(UndecidedError):
            found = self.highest(integers, goal, control.grace(_POLISH_SECONDS))
        if found:
            self.remember(found)
        best = max(filter(None, [found, start]), key=lambda point: point.level, default=None)
        most = abs(solution.bound)
        if math.isnan(most):
            most = solution.values["alpha"] * (1 + ALPHA_GAP) if solution.status == "optimal" else 1.0
        # A bound below a plan in hand is a solver's rounding, and proves nothing. Nor does one from awkward numbers.
        most = most if best and most >= best.level - ALPHA_GAP and self._files_will_do else 1.0
        return Proposal(best, min(most, 1.0))

    def _request(
        self, file: ModelFile, gap: float, control: SolveControl, start: Point | None, sign: float, money: float = 1
    ) -> Request:
        listener = _Rescaled(control.listener, money * (sign if self._files.format == "mps" else 1))
        log = self._files.log_for(file.path)
        values = file.start(start) if start else {}
        return Request(file.path, log, replace(control, listener=listener), gap, self._threads, values)

    def _checked(
        self, solution: Solution, file: ModelFile, scale: Scaled | None, request: Request, level: float
    ) -> SolveResult:
        """What the solver's answer is worth. `feasible` with no point is an answer that is worth nothing."""
        units, money = (scale.units, scale.money) if scale else (1.0, 1.0)
        bound = solution.bound * money * (self.model.sign if self._files.format == "lp" else 1)
        if solution.status == "stopped" and solution.values is None:
            return SolveResult("stopped", None, -math.inf if math.isnan(bound) else bound)
        if solution.values is None:
            return self._without_optimum(solution, level, request.control)
        values = file.original_values(solution) * units
        cost = float(self.model.cost @ values)
        if math.isnan(bound):
            slack = request.gap * abs(cost) if self.model.integer.any() else 0.0
            bound = cost - slack if solution.status == "optimal" else -math.inf
        try:
            point = self.solve_fixed(self.integers_in(values), level, request.control.grace(_POLISH_SECONDS))
        except OutOfTimeError:
            return SolveResult(
                "stopped", Point(values, level, cost) if self.scalings.error(values, level) <= ACCURACY else None, bound
            )
        except UndecidedError:
            point = None
        if point:
            self.remember(point)
        if solution.status == "stopped":
            return SolveResult("stopped", point, min(bound, point.cost) if point else bound)
        if point is None:
            return self._without_optimum(solution, level, request.control)
        if not self.model.integer.any() and point.cost <= cost:
            return SolveResult("optimal", point, point.cost)  # an LP has just been solved again here
        if abs(point.cost - bound) <= (2 * request.gap + LP_FEASIBILITY) * abs(point.cost) + self._abs_tol:
            return SolveResult("optimal", point, min(bound, point.cost))
        return SolveResult("feasible", point, bound if bound < point.cost else -math.inf)

    def _without_optimum(self, solution: Solution, level: float, control: SolveControl) -> SolveResult:
        is_sure = solution.status == "infeasible" and self._files_will_do
        if is_sure and self._solver.name == "highs":
            return SolveResult("infeasible")
        found, values = verdict(self.scalings, level, control.within(_SECONDS_TO_CONFIRM) if is_sure else control)
        if found == "infeasible" or found == "unbounded":
            return SolveResult(found)
        if values is None:
            return SolveResult("infeasible" if is_sure else "stopped" if control.over else "feasible")
        point = Point(values, level, float(self.model.cost @ values))
        with suppress(OutOfTimeError, UndecidedError):
            best = self.solve_fixed(self.integers_in(values), level, control)
            if best and not self.model.integer.any():
                return SolveResult("optimal", best, best.cost)  # with no integers, that was the whole LP
            point = best or point
        return SolveResult("feasible", point)

    @property
    def _abs_tol(self) -> float:
        return COST_AGREEMENT * self.scale.money

    def integers_in(self, values: Floats) -> Floats:
        return whole(values[self.model.integer])


class _Rescaled(Listener):
    """The user should see the true objective, though a copy has other units and an MPS file negates a maximum."""

    def __init__(self, listener: Listener, factor: float) -> None:
        self._listener, self._factor = listener, factor

    def progress(self, best: float, bound: float) -> None:
        self._listener.progress(self._factor * best, self._factor * bound)

    def note(self, text: str) -> None:
        self._listener.note(text)
