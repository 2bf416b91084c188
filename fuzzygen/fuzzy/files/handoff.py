"""Takes in the solutions that the user's own solver left beside the model files.

A solution file is not trusted. It may be cut short, rounded, or of an older model. So its values are checked against
the model, only its integers are kept, and the flows are solved again here by LP. Its solver's bound is accepted only
if the model's numbers are in the range where a solver's tolerances mean something.
"""

import math
from dataclasses import replace
from pathlib import Path

import numpy as np

from fuzzygen.files.writers.names import names_of
from fuzzygen.files.writers.render import ModelDocument
from fuzzygen.fuzzy.files.model_files import ModelFiles
from fuzzygen.fuzzy.files.piecewise_alpha import build_alpha_model
from fuzzygen.fuzzy.membership.goal import FuzzyGoal, alpha_model
from fuzzygen.model.linear import Model, at_level
from fuzzygen.model.tolerances import AUDIT_TOLERANCE, NOISE, PRINTED_INTEGERS, PRINTED_VALUES
from fuzzygen.solve.backends.advice import commands_for
from fuzzygen.solve.backends.highs import solve_model
from fuzzygen.solve.backends.solution_files import SolutionFile, UnreadableSolutionError, read_solution
from fuzzygen.solve.fixed_integers import Point
from fuzzygen.solve.strategy import SolveResult, Strategy
from fuzzygen.support.arrays import Floats, round_to_whole
from fuzzygen.support.control import SolveControl
from fuzzygen.support.disk import read_bytes
from fuzzygen.support.errors import InputError
from fuzzygen.support.limits import Limits
from fuzzygen.support.wording import format_amount, format_list, quoted

_CBC_LAST_DECIMAL = 1e-8  # CBC prints an objective with eight decimals.


class Handoff:
    """A hand-off reads the solution files in an output folder, and turns each into a result of the method."""

    def __init__(self, files: ModelFiles, strategy: Strategy, limits: Limits, control: SolveControl) -> None:
        self._files = files
        self._strategy = strategy
        self._limits = limits
        self._control = control
        self._trusts_bounds = strategy.scalings.is_solvable_unscaled and files.are_exact_enough
        self.solvers: list[str] = []
        """These are the names of the solvers that wrote the files read so far, in order."""

    def has_solution(self, name: str) -> bool:
        """Tell whether the model with this name has a solution file."""
        return self._solution_path(name).is_file()

    def require_solutions(self, names: list[str], solver: str, gap: float) -> None:
        """Raise `InputError`, with the commands to run, unless each of these models has a solution file."""
        missing = [name for name in names if not self.has_solution(name)]
        if missing:
            commands = commands_for(solver, [self._files.path(name) for name in missing], gap)
            paths = format_list([str(self._solution_path(name)) for name in missing], last="or")
            raise InputError("\n  ".join([f"There is no {paths} yet. Solve first, for instance with:", *commands]))

    def read_anchor(self, level: int, strategy: Strategy) -> SolveResult:
        """Read the solution of the anchor at level 0 or 1."""
        return self.read_crisp(self._files.anchors[level], float(level), strategy)

    def read_crisp(self, name: str, level: float, strategy: Strategy) -> SolveResult:
        """Read the solution of the named crisp model, whose level is given. `strategy` solves its flows again."""
        soft_model, local_level = strategy.linear_at(level)
        model = at_level(soft_model, local_level)
        solution, values = self._read(name, model)
        point = strategy.solve_fixed(self._integers(model, solution, values), level, self._control)
        if point is None:
            raise self._refusal(name, "holds only within its solver's tolerances: its sites fall just short")
        self._strategy.remember(point)
        # An LP has just been solved again here, so it needs no proof from the file.
        is_lp = not model.integer.any()
        if not self._trusts_bounds:
            # Its solver had the file as it is, and may have stopped anywhere on an absolute tolerance.
            return SolveResult("optimal", point, point.cost) if is_lp else SolveResult("feasible", point)
        # An MPS file always minimises, so only the bound from an LP file can have the other sign.
        bound = solution.bound * model.sign if self._files.format == "lp" else solution.bound
        stated_cost = float(model.cost @ values)
        noise = PRINTED_VALUES * abs(stated_cost) + AUDIT_TOLERANCE * self._strategy.scale.objective_unit
        beats_bound = point.cost < bound - noise
        beats_plan = point.cost < stated_cost - noise
        # A plan for level 1 also meets level 0, and gives itself away only by doing more than it needs to.
        may_be_for_level_1 = level == 0 and self._meets_level_1(values)
        if beats_bound or (beats_plan and (solution.claims_zero_gap or may_be_for_level_1)):
            raise self._refusal(name, "is of another model or older data: its own sites can do better on this one")
        if solution.claims_zero_gap or is_lp:
            return SolveResult("optimal", point, point.cost)
        if math.isnan(bound):
            return SolveResult("feasible", point)
        return SolveResult("optimal" if solution.status == "optimal" else "feasible", point, min(bound, point.cost))

    def read_alpha(self, goal: FuzzyGoal) -> tuple[Point, float | None]:
        """Return the α-model's plan, and the level that its file proves α not to exceed, if it proves any."""
        problem = self._files.problem
        soft_model = self._strategy.model
        model = alpha_model(soft_model, goal) if problem.is_plain else build_alpha_model(problem, goal)
        solution, values = self._read("alpha", model)
        # The binaries of the breakpoints come last, and are no part of a plan.
        integers = self._integers(model, solution, values)[: soft_model.integer.sum()]
        point = self._strategy.highest_plan(integers, goal, self._control)
        if point is None:
            raise self._refusal("alpha", "is over the budget, so it is of other anchors")
        self._strategy.remember(point)
        is_lp = not model.integer.any()
        if not is_lp and not self._trusts_bounds:
            return point, None
        if solution.claims_zero_gap or is_lp:
            return point, point.level
        return point, None if math.isnan(solution.bound) else abs(solution.bound)

    def judge_proof(self, name: str, result: SolveResult, gap: float) -> SolveResult:
        """Return the result as only feasible unless it is proved to this gap, and tell the user what it lacks.

        A solver calls a plan optimal at whatever gap it was given, which may be too wide for α.
        """
        note = self._control.listener.note
        if result.termination == "optimal" and result.point:
            allowed = (2 * gap + NOISE) * abs(result.point.cost)
            if result.point.cost - result.bound > allowed:
                note(f"Warning: {name}.sol was solved to too wide a gap for α. Solve it again with a gap of {gap:.1g}.")
                return replace(result, termination="feasible")
        if result.termination == "feasible" and not self._trusts_bounds:
            note(
                f"Warning: the model's numbers are too large or small for a solver's tolerances, so {name}.sol proves "
                "nothing, and may be far from the best. `fuzzygen run` gives the solver a rescaled copy."
            )
        elif result.termination == "feasible":
            note(f"{name}.sol carries no proof of optimality, so the result is only feasible.")
        return result

    def _solution_path(self, name: str) -> Path:
        return self._files.folder / f"{name}.sol"

    def _meets_level_1(self, values: Floats) -> bool:
        model, local_level = self._strategy.linear_at(1)
        return bool((model.violations(values, local_level) <= PRINTED_VALUES).all())

    def _integers(self, model: Model, solution: SolutionFile, values: Floats) -> Floats:
        """Return the solution's integers. One with more digits than the file keeps is found again by a small solve."""
        rounded = round_to_whole(values)
        digits = np.ceil(np.log10(np.abs(rounded) + 1))
        leeway = np.floor(0.5 * 10 ** (digits - solution.digits))
        if leeway[model.integer].any():
            lower = np.where(model.integer, np.maximum(model.lower, rounded - leeway), model.lower)
            upper = np.where(model.integer, np.minimum(model.upper, rounded + leeway), model.upper)
            recovered, _ = solve_model(replace(model, lower=lower, upper=upper), self._control, gap=0)
            if recovered is not None:
                return recovered[model.integer]
        return rounded[model.integer]

    def _read(self, name: str, model: Model) -> tuple[SolutionFile, Floats]:
        """Read a solution file and check it against the model file. Its values are returned in the model's columns."""
        restated = self._files.restated(model)
        columns = names_of(restated.model.column_families).whole
        text = read_bytes(self._solution_path(name), self._limits).decode("utf-8-sig", errors="replace")
        try:
            solution = read_solution(text, columns)
        except UnreadableSolutionError as error:
            raise self._refusal(name, str(error)) from error
        if solution.values is None:
            fault = "holds no plan" if solution.status == "stopped" else f"says that the model is {solution.status}"
            raise self._refusal(name, fault, "`fuzzygen run` explains an infeasible model; else allow more time")
        unknown = [quoted(column) for column in sorted(solution.values.keys() - set(columns))]
        if unknown:
            raise self._refusal(name, f"is of another model: it has {format_list(unknown, 2)}")
        if solution.lists_zeros and len(solution.values) < len(columns):
            lacking = next(column for column in columns if column not in solution.values)
            raise self._refusal(name, f"is cut short or of another model: it lacks {quoted(lacking)}")
        values = np.array([solution.values.get(column, 0.0) for column in columns])
        fault = _infeasibility(restated.model, values) or _wrong_objective(restated.model, values, solution.objective)
        if fault:
            raise self._refusal(name, fault)
        self.solvers.append(solution.solver)
        return solution, restated.original_values(values)

    def _refusal(self, name: str, fault: str, cure: str = "") -> InputError:
        cure = cure or f"Solve {self._files.path(name)} again"
        return InputError(f"{self._solution_path(name)} {fault}. {cure}.")


def _infeasibility(model: Model, values: Floats) -> str:
    """Describe the first integer, bound or row that the values break. The text is empty if they break none."""
    columns = names_of(model.column_families).whole
    is_fractional = model.integer & (np.abs(values - np.round(values)) > PRINTED_INTEGERS)
    if is_fractional.any():
        column = int(is_fractional.argmax())
        return f"is fractional: {columns[column]} is {values[column]:g}"
    typical_size = np.median(np.abs(values[values != 0])) if values.any() else 1
    tolerance = PRINTED_VALUES * np.maximum(np.abs(values), typical_size)
    is_outside = (values < model.lower - tolerance) | (values > model.upper + tolerance)
    if is_outside.any():
        column = int(is_outside.argmax())
        return f"is infeasible: {columns[column]} is {values[column]:g}, outside its bounds"
    is_broken = model.violations(values, 0) > PRINTED_VALUES
    if is_broken.any():
        row = names_of(model.row_families).whole[int(is_broken.argmax())]
        return f"breaks {row}, so it is infeasible, cut short, or of another model or older data"
    return ""


def _wrong_objective(model: Model, values: Floats, stated_objective: float) -> str:
    """Describe how the objective that a file states differs from that of its values. The text is empty if not."""
    objective = float(model.objective @ values)
    size = float(np.abs(model.objective * values).sum())
    # In MPS a maximum is negated, so the signs may differ.
    if abs(abs(objective) - abs(stated_objective)) > AUDIT_TOLERANCE * size + _CBC_LAST_DECIMAL:
        return (
            f"states an objective of {format_amount(stated_objective)}, "
            f"but its values come to {format_amount(objective)}, "
            "so it is cut short, or of another model or older data"
        )
    return ""


def require_current(files: ModelFiles, documents: list[ModelDocument]) -> None:
    """Raise `InputError` unless the model files on disk are exactly these documents."""
    stale = files.stale_paths(documents)
    if stale:
        state = "is not what these data and options give" if stale[0].exists() else "is missing"
        raise InputError(
            f"{stale[0]} {state}, so a solution of it would be of older data or another model. "
            "Give `report` the options that `emit` had, or run `fuzzygen emit --no-solve` and solve again."
        )
