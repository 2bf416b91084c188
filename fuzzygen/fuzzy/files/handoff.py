"""Takes in the solutions that a solver elsewhere left beside the model files."""

import math
from dataclasses import replace
from pathlib import Path

import numpy as np

from fuzzygen.files.names import names_of
from fuzzygen.files.render import Document
from fuzzygen.fuzzy.files.model_files import ModelFiles
from fuzzygen.fuzzy.files.piecewise_alpha import whole_alpha_model
from fuzzygen.fuzzy.membership.goal import FuzzyGoal, alpha_model
from fuzzygen.model.linear import Model, at_level
from fuzzygen.model.tolerances import AUDIT, NOISE, PRINTED_INTEGERS, PRINTED_VALUES
from fuzzygen.solve.backends.advice import commands_for
from fuzzygen.solve.backends.highs import solve_model
from fuzzygen.solve.backends.solution_files import Stated, UnreadableError, read_solution
from fuzzygen.solve.fixed_integers import Point
from fuzzygen.solve.strategy import SolveResult, Strategy
from fuzzygen.support.arrays import Floats, whole
from fuzzygen.support.control import SolveControl
from fuzzygen.support.disk import read_bytes
from fuzzygen.support.errors import InputError
from fuzzygen.support.limits import Limits
from fuzzygen.support.wording import amount, listing, quoted

_CBC_DECIMALS = 1e-8  # the last that it prints of an objective


class Handoff:
    def __init__(self, files: ModelFiles, strategy: Strategy, limits: Limits, control: SolveControl) -> None:
        self._files, self._strategy, self._limits, self._control = files, strategy, limits, control
        self.solvers: list[str] = []
        self.trusts_solvers = strategy.scalings.is_mild and files.are_exact_enough

    def solution_path(self, name: str) -> Path:
        return self._files.folder / f"{name}.sol"

    def require(self, names: list[str], solver: str, gap: float) -> None:
        if missing := [name for name in names if not self.solution_path(name).is_file()]:
            steps = commands_for(solver, [self._files.path(name) for name in missing], gap)
            absent = listing([str(self.solution_path(name)) for name in missing], last="or")
            raise InputError("\n  ".join([f"There is no {absent} yet. Solve first, for instance with:", *steps]))

    def anchor(self, level: int, strategy: Strategy) -> SolveResult:
        return self.crisp(self._files.anchors[level], float(level), strategy)

    def crisp(self, name: str, level: float, strategy: Strategy) -> SolveResult:
        linear, own = strategy.linear_at(level)
        model = at_level(linear, own)
        stated, values = self._read(name, model)
        point = strategy.solve_fixed(self._integers(model, stated, values), level, self._control)
        if point is None:
            raise self._refusal(name, "holds only within its solver's tolerances: its sites fall just short")
        self._strategy.remember(point)
        cost, bound = float(model.cost @ values), stated.bound * (model.sign if self._files.format == "lp" else 1)
        noise = PRINTED_VALUES * abs(cost) + AUDIT * self._strategy.scale.money
        # A plan for level 1 also meets level 0, and gives itself away only by doing more than it needs to.
        strictest, end = self._strategy.linear_at(1)
        of_level_1 = level == 0 and bool((strictest.violations(values, end) <= PRINTED_VALUES).all())
        if not self.trusts_solvers:
            # Its solver had the file as it is, and may have stopped anywhere on an absolute tolerance.
            return SolveResult("feasible", point) if model.integer.any() else SolveResult("optimal", point, point.cost)
        if point.cost < bound - noise or (point.cost < cost - noise and (stated.exact or of_level_1)):
            raise self._refusal(name, "is of another model or older data: its own sites can do better on this one")
        if stated.exact or not model.integer.any():
            return SolveResult("optimal", point, point.cost)  # an LP has just been solved again here
        if math.isnan(bound):
            return SolveResult("feasible", point)
        return SolveResult("optimal" if stated.status == "optimal" else "feasible", point, min(bound, point.cost))

    def alpha(self, goal: FuzzyGoal) -> tuple[Point, float | None]:
        """The α-model's plan, and the level that its file proves α not to exceed."""
        problem, own = self._files.problem, self._strategy.model
        model = alpha_model(own, goal) if problem.is_plain else whole_alpha_model(problem, goal)
        stated, values = self._read("alpha", model)
        point = self._strategy.highest(self._integers(model, stated, values)[: own.integer.sum()], goal, self._control)
        if point is None:
            raise self._refusal("alpha", "is over the budget, so it is of other anchors")
        self._strategy.remember(point)
        if model.integer.any() and not self.trusts_solvers:
            return point, None
        if stated.exact or not model.integer.any():
            return point, point.level
        return point, None if math.isnan(stated.bound) else abs(stated.bound)

    def weighed(self, name: str, solved: SolveResult, gap: float) -> SolveResult:
        """A solver calls a plan optimal at whatever gap it was given, which may be too wide for α."""
        point, note = solved.point, self._control.listener.note
        if (
            solved.termination == "optimal"
            and point
            and point.cost - solved.bound > (2 * gap + NOISE) * abs(point.cost)
        ):
            note(f"Warning: {name}.sol was solved to too wide a gap for α. Solve it again with a gap of {gap:.1g}.")
            return replace(solved, termination="feasible")
        if solved.termination == "feasible" and not self.trusts_solvers:
            note(
                f"Warning: the model's numbers are too large or small for a solver's tolerances, so {name}.sol proves "
                "nothing, and may be far from the best. `fuzzygen run` gives the solver a rescaled copy."
            )
        elif solved.termination == "feasible":
            note(f"{name}.sol carries no proof of optimality, so the result is only feasible.")
        return solved

    def _integers(self, model: Model, stated: Stated, values: Floats) -> Floats:
        """An integer with more digits than the file keeps is found again, among those that round to what it says."""
        rounded = whole(values)
        leeway = np.floor(0.5 * 10 ** (np.ceil(np.log10(np.abs(rounded) + 1)) - stated.digits))
        if leeway[model.integer].any():
            lower = np.where(model.integer, np.maximum(model.lower, rounded - leeway), model.lower)
            upper = np.where(model.integer, np.minimum(model.upper, rounded + leeway), model.upper)
            found, _ = solve_model(replace(model, lower=lower, upper=upper), self._control, gap=0)
            rounded = rounded if found is None else found
        return rounded[model.integer]

    def _read(self, name: str, model: Model) -> tuple[Stated, Floats]:
        """The solution is checked against the file's columns, and returned in the model's."""
        restated = self._files.restated(model)
        columns = names_of(restated.model.column_families).whole
        text = read_bytes(self.solution_path(name), self._limits).decode("utf-8-sig", errors="replace")
        try:
            stated = read_solution(text, columns)
        except UnreadableError as error:
            raise self._refusal(name, str(error)) from error
        if stated.values is None:
            said = "holds no plan" if stated.status == "stopped" else f"says that the model is {stated.status}"
            raise self._refusal(name, said, "`fuzzygen run` explains an infeasible model; else allow more time")
        if strangers := sorted(stated.values.keys() - set(columns)):
            raise self._refusal(name, f"is of another model: it has {listing([*map(quoted, strangers)], 2)}")
        if stated.lists_zeros and len(stated.values) < len(columns):
            lacking = next(column for column in columns if column not in stated.values)
            raise self._refusal(name, f"is cut short or of another model: it lacks {quoted(lacking)}")
        values = np.array([stated.values.get(column, 0.0) for column in columns])
        if fault := _fault(restated.model, values, stated.objective):
            raise self._refusal(name, fault)
        self.solvers.append(stated.solver)
        return stated, restated.original_values(values)

    def _refusal(self, name: str, fault: str, cure: str = "") -> InputError:
        cure = cure or f"Solve {self._files.path(name)} again"
        return InputError(f"{self.solution_path(name)} {fault}. {cure}.")


def _fault(model: Model, values: Floats, stated_objective: float) -> str | None:
    columns = names_of(model.column_families).whole
    for column in np.flatnonzero(model.integer & (np.abs(values - np.round(values)) > PRINTED_INTEGERS))[:1]:
        return f"is fractional: {columns[column]} is {values[column]:g}"
    reach = PRINTED_VALUES * np.maximum(np.abs(values), np.median(np.abs(values[values != 0])) if values.any() else 1)
    for column in np.flatnonzero((values < model.lower - reach) | (values > model.upper + reach))[:1]:
        return f"is infeasible: {columns[column]} is {values[column]:g}, outside its bounds"
    for row in np.flatnonzero(model.violations(values, 0) > PRINTED_VALUES)[:1]:
        name = names_of(model.row_families).whole[row]
        return f"breaks {name}, so it is infeasible, cut short, or of another model or older data"
    objective, size = float(model.objective @ values), float(np.abs(model.objective * values).sum())
    # In MPS a maximum is negated, and CBC prints eight decimals.
    if abs(abs(objective) - abs(stated_objective)) > AUDIT * size + _CBC_DECIMALS:
        return (
            f"states an objective of {amount(stated_objective)}, but its values come to {amount(objective)}, "
            "so it is cut short, or of another model or older data"
        )
    return None


def require_current(files: ModelFiles, documents: list[Document]) -> None:
    if stale := files.stale(documents):
        state = "is not what these data and options give" if stale[0].exists() else "is missing"
        raise InputError(
            f"{stale[0]} {state}, so a solution of it would be of older data or another model. "
            "Give `report` the options that `emit` had, or run `fuzzygen emit --no-solve` and solve again."
        )
