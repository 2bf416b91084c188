"""Guu and Wu's second phase: of the plans as good as the compromise, find the one whose soft rows give way least.

The α-model asks only that every row be satisfied to α, so a row may give way further than anything needs. This phase
holds α and the objective, and maximises the sum of the rows' satisfactions, each capped at 1. A row's satisfaction is
1 − violation / tolerance, so that is the same as minimising Σ violation / tolerance. A plan that dominated the result
would have a smaller sum, so there is none.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from fuzzygen.fuzzy.method.compromise import Compromise
from fuzzygen.fuzzy.method.context import MethodContext
from fuzzygen.model.big_m import BigMs
from fuzzygen.model.elastic import with_slack
from fuzzygen.model.linear import AT_MOST, Family, Model, at_level
from fuzzygen.model.matrix import Matrix
from fuzzygen.model.scaling import Scalings
from fuzzygen.model.tolerances import ACCURACY, COST_AGREEMENT, TWELVE_DIGITS
from fuzzygen.solve.backends.highs import solve_model
from fuzzygen.solve.fixed_integers import OutOfTimeError, Point
from fuzzygen.solve.wrappers.big_m import with_moderate_ms
from fuzzygen.support.arrays import Floats, Ints
from fuzzygen.support.control import SolveControl

_LEAST_SECONDS = 1  # The phase gets this long, even past the deadline.


def undominated_compromise(
    context: MethodContext, compromise: Compromise, hold_goals: Callable[[Model], Model] | None = None
) -> Compromise:
    """Return the compromise with a plan that no other dominates.

    If there are several goals, `hold_goals` adds the rows that keep each of them as good as it is.
    """
    assert compromise.point is not None
    problem = context.problem
    control = context.control
    satisfaction = compromise.point.level
    if problem.is_plain and hold_goals is None:
        scalings = context.strategy.scalings
    elif context.files.mathematics_changed:
        return compromise  # The model below would lack the template's changes.
    else:
        model = problem.with_tolerances(satisfaction)
        scalings = Scalings(hold_goals(model) if hold_goals else model)
    start = replace(compromise.point, level=problem.level_of(satisfaction))
    point, is_proved = _undominated(scalings, start, control.with_grace_period(_LEAST_SECONDS))
    termination = compromise.termination
    if not is_proved:
        control.listener.note("Warning: a soft row may give way further than it needs to; that was not settled.")
        if control.is_over:
            termination = "stopped"
    return replace(compromise, point=replace(point, level=satisfaction), termination=termination)


def _undominated(scalings: Scalings, point: Point, control: SolveControl) -> tuple[Point, bool]:
    """Return the plan whose soft rows give way least, and whether that is proved."""
    model = scalings.model
    width = model.matrix.width
    soft_rows = np.flatnonzero(model.is_soft)
    tolerances = np.abs(model.loose - model.strict)[soft_rows]
    violations = np.maximum(model.sense * (model.strict - model.matrix.dot(point.values)), 0)[soft_rows]
    if point.level == 1 or not violations.any():
        return point, True
    big_ms = BigMs.of(model)
    try:
        moderate = with_moderate_ms(big_ms, point, control) if big_ms else model
    except OutOfTimeError:
        return point, False
    # Holding the objective exactly may be infeasible by rounding, so the second attempt allows for that.
    rounding = TWELVE_DIGITS * float(np.abs(model.cost) @ np.abs(point.values))
    for allowance in (0, rounding):
        phase = _least_violation_model(moderate, model.cost, soft_rows, tolerances, point.level, point.cost + allowance)
        solution, is_proved = solve_model(phase, control)
        if solution is None:
            continue
        values = big_ms.with_slacks(solution[:width]) if big_ms else solution[:width]
        if scalings.largest_violation(values, point.level) <= ACCURACY:
            new_violations = solution[width:]
            weights = 1 / tolerances
            if new_violations @ weights < violations @ weights - COST_AGREEMENT:
                point = Point(values, point.level, float(model.cost @ values))
            return point, is_proved
    return point, False


def _least_violation_model(
    model: Model, cost: Floats, soft_rows: Ints, tolerances: Floats, level: float, budget: float
) -> Model:
    """Return the model of the second phase. Its last columns are the violations of the soft rows at level 1."""
    elastic = with_slack(at_level(model, 1), soft_rows, np.arange(len(soft_rows)))
    priced = np.flatnonzero(cost)
    budget_row = Matrix(np.array([0, len(priced)]), priced, cost[priced], elastic.matrix.width)
    rhs = np.append(elastic.loose, budget)
    return replace(
        elastic,
        row_families=(*elastic.row_families, Family("goal", "the objective is no worse than the compromise's")),
        objective=np.append(np.zeros(len(cost)), 1 / tolerances),
        upper=np.append(model.upper, (1 - level) * tolerances),
        matrix=Matrix.stacked([elastic.matrix, budget_row], budget_row.width),
        sense=np.append(elastic.sense, AT_MOST),
        loose=rhs,
        strict=rhs,
    )
