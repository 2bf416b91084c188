"""Solves a model by handing whole model files to a solver.

A solver's answer is checked before it is believed. Its integers are rounded and held fixed, and the LP that remains is
solved again, which gives a plan that satisfies the model. That plan is called optimal only if its cost agrees with the
solver's bound. If it does not, the solver runs again with tighter tolerances, and then on rescaled copies of the file.
"""

import math
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Protocol

import numpy as np

from fuzzygen.files.writers.names import names_of
from fuzzygen.model.reformulation import Reformulation
from fuzzygen.model.scaling import ScaledModel, Scalings
from fuzzygen.model.tolerances import ACCURACY, ALPHA_GAP, COST_AGREEMENT, LP_FEASIBILITY
from fuzzygen.solve.backends.interface import Solver, SolverRequest, SolverResponse
from fuzzygen.solve.fixed_integers import GRACE_SECONDS, FixedIntegerLp, OutOfTimeError, Point, UndecidedError
from fuzzygen.solve.goal import CostGoal
from fuzzygen.solve.strategy import Proposal, SolveResult, Strategy
from fuzzygen.solve.verdict import classify_model
from fuzzygen.support.arrays import Floats, round_to_whole, sum_by
from fuzzygen.support.control import ProgressListener, SolveControl
from fuzzygen.support.errors import SolverError

_MANY_COLUMNS = 1000  # from here HiGHS finds α sooner by the search than from the α-model, whose bound is weak
_SECONDS_TO_CONFIRM = 30  # that a model is infeasible, when a solver has already said so


@dataclass(frozen=True, eq=False)
class ModelFile:
    """An LP or MPS file that is ready for a solver.

    Attributes:
        path: Where the file is.
        reformulation: The model in the file, and how its columns stand for those of the model that it was written from.
    """

    path: Path
    reformulation: Reformulation

    @property
    def _column_names(self) -> list[str]:
        return names_of(self.reformulation.model.column_families).whole

    def original_values(self, solution: SolverResponse) -> Floats:
        """Return a solver's values in the columns of the original model. A column that it left out counts as 0."""
        by_name = solution.values or {}
        file_values = np.array([by_name.get(name, 0.0) for name in self._column_names])
        return self.reformulation.original_values(file_values)

    def warm_start(self, point: Point) -> dict[str, float]:
        """Return the values that the file's integer columns have in a plan, by name.

        A binary that stands for several columns of the original is 1 if they are all above 0.
        """
        expansion = self.reformulation.expansion
        # The α-model has a column that a plan lacks.
        values = np.pad(point.values, (0, expansion.height - len(point.values)))
        file_values = sum_by(expansion.columns, values[expansion.rows], expansion.width)
        stands_for_several = np.bincount(expansion.columns, minlength=expansion.width) > 1
        file_values[stands_for_several] = self.reformulation.columns_within(values > 0)[stands_for_several]
        names = self._column_names
        return {
            names[column]: float(file_values[column]) for column in np.flatnonzero(self.reformulation.model.integer)
        }


class ModelFileSource(Protocol):
    """Supplies the files of a direct solve. A file may be temporary, so it is valid only inside its `with` block.

    Given a `scale`, a method supplies a copy of the model in those units.

    Attributes:
        format: "lp" or "mps".
    """

    format: str

    @property
    def are_exact_enough(self) -> bool:
        """Whether the files lose less by rounding their figures than a solver's tolerance allows."""

    def at_level(self, level: float, scale: ScaledModel | None) -> AbstractContextManager[ModelFile]:
        """Supply the file of the crisp model at a level."""

    def for_highest_level(self, goal: CostGoal | None, scale: ScaledModel | None) -> AbstractContextManager[ModelFile]:
        """Supply the file of the α-model, which maximises the level. With no goal, it does not limit the cost."""

    def log_for(self, model: Path) -> Path:
        """Return the file in which the solver is to write its log of a model file."""


class DirectStrategy(Strategy):
    """Gives a solver the model file on disk, or a rescaled copy if the file's numbers are too large or too small."""

    name = "direct"

    def __init__(
        self,
        files: ModelFileSource,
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
        self._is_well_scaled = (
            scalings.is_solvable_unscaled and not scalings.has_large_values and files.are_exact_enough
        )

    def first_plan(self, level: float, control: SolveControl) -> Point | None:
        """Return the first plan of the helping strategy, or None if there is no helper."""
        return self._helper().first_plan(level, control) if self._helper else None

    def cheapest(self, level: float, gap: float, control: SolveControl, cutoff: float = math.inf) -> SolveResult:
        """Run the solver until an attempt ends with a proof, or is stopped. The cutoff is not used."""
        if quick_plan := self.first_plan(level, control):
            self.remember(quick_plan)
        incumbent = self.best_known(level, control.with_grace_period(GRACE_SECONDS))
        for attempt in self._attempts(level, gap, control, start=incumbent):
            solved = self._with_incumbent(attempt, incumbent)
            # A search that stopped although its control is not over has run out of patience.
            if solved.termination == "stopped" and solved.point and control.may_stop_on_stall and not control.is_over:
                return replace(solved, termination="feasible")
            if solved.termination != "feasible":
                return solved
            incumbent = solved.point
        if solved.point is None:
            raise SolverError(
                f"{self._solver.name} found no plan that holds beyond its own tolerances, and no proof that there is "
                f"none. Try another --solver, or check the model for vast numbers. Its logs are in logs/."
            )
        return solved

    def max_level(self, integers: Floats, control: SolveControl) -> float | None:
        """Return the highest level that these integers can meet, without finding the cheapest plan there."""
        return FixedIntegerLp(self.scalings, integers).max_level(control)

    def propose(self, goal: CostGoal | None, gap: float, control: SolveControl) -> Proposal:
        """Solve the α-model, unless the search for α would be quicker from a plan that is already known."""
        start = super().propose(goal, gap, control.with_grace_period(GRACE_SECONDS)).point
        if start and (start.level == 1 or self._prefers_search_to_alpha_model):
            return Proposal(start)
        solution, file = self._solve_alpha_model(goal, control, start)
        if solution.values is None:
            return Proposal(start)
        values_without_alpha = file.original_values(solution)[: self.model.matrix.width]
        point = None
        with suppress(UndecidedError):
            point = self.highest_plan(
                self._rounded_integers(values_without_alpha), goal, control.with_grace_period(GRACE_SECONDS)
            )
        if point:
            self.remember(point)
        best = _higher_of(point, start)
        alpha_bound = _alpha_bound(solution)
        # A bound below a plan in hand is a solver's rounding, and proves nothing. Nor does one from awkward numbers.
        if best and alpha_bound >= best.level - ALPHA_GAP and self._is_well_scaled:
            return Proposal(best, min(alpha_bound, 1.0))
        return Proposal(best)

    @property
    def _prefers_search_to_alpha_model(self) -> bool:
        is_large_mip = self.model.matrix.width >= _MANY_COLUMNS and bool(self.model.integer.any())
        return self._helper is not None or (self._solver.name == "highs" and is_large_mip)

    def _solve_alpha_model(
        self, goal: CostGoal | None, control: SolveControl, start: Point | None
    ) -> tuple[SolverResponse, ModelFile]:
        """Return the solver's answer to the α-model, and the file whose columns the answer names."""
        scale = None if self._is_well_scaled else self.scale
        with self._files.for_highest_level(goal, scale) as file:
            try:
                request = self._request(file, ALPHA_GAP, control, start, sign=-1.0)
                return self._solver.solve(request), file
            except SolverError:
                if scale is None:
                    raise
        # The search can find α without this model, which has the worst numbers of the three.
        return SolverResponse("unknown"), file

    def _attempts(self, level: float, gap: float, control: SolveControl, start: Point | None) -> Iterator[SolveResult]:
        """Yield the checked result of one run of the solver after another. Only the first has the usual tolerances."""
        scales: list[ScaledModel | None] = list(self.scalings)
        if self._is_well_scaled:
            scales.insert(0, None)  # the file on disk
        for position, scale in enumerate(scales):
            with self._files.at_level(level, scale) as file:
                money = scale.objective_unit if scale else 1.0
                request = self._request(file, gap, control, start, self.model.sign, money)
                if position == 0:
                    yield self._checked(self._solver.solve(request), file, scale, request, level)
                request = replace(request, careful=True)
                yield self._checked(self._solver.solve(request), file, scale, request, level)

    def _request(
        self, file: ModelFile, gap: float, control: SolveControl, start: Point | None, sign: float, money: float = 1.0
    ) -> SolverRequest:
        """Return the request for a file. `sign` is -1 if its model maximises, and `money` is its objective's unit."""
        to_true_objective = money * sign if self._files.format == "mps" else money
        listener = _RescalingListener(control.listener, to_true_objective)
        return SolverRequest(
            model=file.path,
            log=self._files.log_for(file.path),
            control=replace(control, listener=listener),
            gap=gap,
            threads=self._threads,
            start=file.warm_start(start) if start else {},
        )

    def _with_incumbent(self, solved: SolveResult, incumbent: Point | None) -> SolveResult:
        """Put the plan in hand into a result if it is cheaper, and drop any proof that this plan contradicts."""
        if incumbent is None:
            return solved
        is_cheaper = solved.point is None or incumbent.cost < solved.point.cost
        if not is_cheaper:
            return solved
        least_cost = solved.bound - COST_AGREEMENT * abs(incumbent.cost) - self._absolute_tolerance
        if solved.termination == "infeasible" or incumbent.cost < least_cost:
            return SolveResult("feasible", incumbent)
        return replace(solved, point=incumbent)

    def _checked(
        self, solution: SolverResponse, file: ModelFile, scale: ScaledModel | None, request: SolverRequest, level: float
    ) -> SolveResult:
        """Return what is left of a solver's answer after checking it. `feasible` with no point means nothing is."""
        bound = self._cost_bound(solution, scale)
        if solution.values is None:
            if solution.status == "stopped":
                return SolveResult("stopped", None, -math.inf if math.isnan(bound) else bound)
            return self._without_optimum(solution, level, request.control)

        values = file.original_values(solution) * (scale.column_units if scale else 1.0)
        claimed = Point(values, level, float(self.model.cost @ values))
        if math.isnan(bound):
            bound = self._implied_bound(solution, claimed.cost, request.gap)
        try:
            point = self._polished(claimed, request.control)
        except OutOfTimeError:
            is_accurate = self.scalings.largest_violation(values, level) <= ACCURACY
            return SolveResult("stopped", claimed if is_accurate else None, bound)

        if solution.status == "stopped":
            return SolveResult("stopped", point, min(bound, point.cost) if point else bound)
        if point is None:
            return self._without_optimum(solution, level, request.control)
        return self._judged_against_bound(point, claimed.cost, bound, request.gap)

    def _cost_bound(self, solution: SolverResponse, scale: ScaledModel | None) -> float:
        """Return the solver's bound as a cost in true units, or nan if it gave none. An MPS file always minimises."""
        bound = solution.bound * (scale.objective_unit if scale else 1.0)
        return bound * self.model.sign if self._files.format == "lp" else bound

    def _implied_bound(self, solution: SolverResponse, cost: float, gap: float) -> float:
        """Return the bound that follows from the status of a solver that states none."""
        if solution.status != "optimal":
            return -math.inf
        return cost - gap * abs(cost) if self.model.integer.any() else cost

    def _polished(self, claimed: Point, control: SolveControl) -> Point | None:
        """Return the exact plan of a solver's rounded integers, and remember it. Returns None if there is none."""
        try:
            integers = self._rounded_integers(claimed.values)
            point = self.solve_fixed(integers, claimed.level, control.with_grace_period(GRACE_SECONDS))
        except UndecidedError:
            return None
        if point:
            self.remember(point)
        return point

    def _judged_against_bound(self, point: Point, claimed_cost: float, bound: float, gap: float) -> SolveResult:
        """Return the result for an exact plan, which is optimal only if its cost agrees with the solver's bound."""
        if not self.model.integer.any() and point.cost <= claimed_cost:
            return SolveResult("optimal", point, point.cost)  # the whole LP has just been solved again here
        tolerance = (2 * gap + LP_FEASIBILITY) * abs(point.cost) + self._absolute_tolerance
        if abs(point.cost - bound) <= tolerance:
            return SolveResult("optimal", point, min(bound, point.cost))
        return SolveResult("feasible", point, bound if bound < point.cost else -math.inf)

    def _without_optimum(self, solution: SolverResponse, level: float, control: SolveControl) -> SolveResult:
        """Find out whether the model is infeasible or unbounded, after the solver gave no plan that holds."""
        is_surely_infeasible = solution.status == "infeasible" and self._is_well_scaled
        if is_surely_infeasible and self._solver.name == "highs":
            return SolveResult("infeasible")  # the check would only ask HiGHS again
        check_control = control.within(_SECONDS_TO_CONFIRM) if is_surely_infeasible else control
        verdict, values = classify_model(self.scalings, level, check_control)
        if verdict == "infeasible" or verdict == "unbounded":
            return SolveResult(verdict)
        if values is not None:
            return self._from_feasible_values(values, level, control)
        if is_surely_infeasible:
            return SolveResult("infeasible")
        return SolveResult("stopped" if control.is_over else "feasible")

    def _from_feasible_values(self, values: Floats, level: float, control: SolveControl) -> SolveResult:
        """Return the best result that LPs can make of a plan that was found with no regard to cost."""
        point = None
        with suppress(OutOfTimeError, UndecidedError):
            point = self.solve_fixed(self._rounded_integers(values), level, control)
        if point is None:
            return SolveResult("feasible", Point(values, level, float(self.model.cost @ values)))
        if not self.model.integer.any():
            return SolveResult("optimal", point, point.cost)  # with no integers, that was the whole LP
        return SolveResult("feasible", point)

    @property
    def _absolute_tolerance(self) -> float:
        """How far two costs near 0 may differ and still agree."""
        return COST_AGREEMENT * self.scale.objective_unit

    def _rounded_integers(self, values: Floats) -> Floats:
        return round_to_whole(values[self.model.integer])


def _higher_of(first: Point | None, second: Point | None) -> Point | None:
    """Return the plan with the higher level, or the first if they tie."""
    points = [point for point in (first, second) if point]
    return max(points, key=lambda point: point.level, default=None)


def _alpha_bound(solution: SolverResponse) -> float:
    """Return the upper bound on α that an answer to the α-model claims."""
    if not math.isnan(solution.bound):
        return abs(solution.bound)  # an MPS file minimises -α
    if solution.status == "optimal" and solution.values is not None:
        return solution.values["alpha"] * (1 + ALPHA_GAP)
    return 1.0


class _RescalingListener(ProgressListener):
    """Shows the user the true objective, although a scaled copy has other units and an MPS file negates a maximum."""

    def __init__(self, listener: ProgressListener, factor: float) -> None:
        self._listener = listener
        self._factor = factor

    def progress(self, best: float, bound: float) -> None:
        self._listener.progress(self._factor * best, self._factor * bound)

    def note(self, text: str) -> None:
        self._listener.note(text)
