"""Guu and Wu's second phase: of the plans as good as the compromise, the one whose soft rows give way least.

The α-model asks only that every row be satisfied to α, so a row may give way further than anything needs. This holds α
and the objective, and maximises the sum of the rows' satisfactions, each capped at 1. A row's satisfaction is
1 − gave / tolerance, so that is to minimise Σ gave / tolerance.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from fuzzygen.fuzzy.method.compromise import Compromise
from fuzzygen.fuzzy.method.context import Context
from fuzzygen.model.big_m import BigMs
from fuzzygen.model.elastic import with_slack
from fuzzygen.model.linear import AT_MOST, Family, Model, at_level
from fuzzygen.model.matrix import Matrix
from fuzzygen.model.scaling import Scalings
from fuzzygen.model.tolerances import ACCURACY, COST_AGREEMENT, TWELVE_DIGITS
from fuzzygen.solve.backends.highs import solve_model
from fuzzygen.solve.fixed_integers import OutOfTimeError, Point
from fuzzygen.solve.wrappers.big_m import with_moderate_ms
from fuzzygen.support.control import SolveControl


def settled(context: Context, found: Compromise, held: Callable[[Model], Model] | None = None) -> Compromise:
    """`held` adds rows that keep any other goals as they are."""
    assert found.point is not None
    problem, control, level = context.problem, context.control, found.point.level
    if problem.is_plain and held is None:
        scalings = context.strategy.scalings
    elif context.files.mathematics_changed:
        return found
    else:
        model = problem.with_tolerances(level)
        scalings = Scalings(held(model) if held else model)
    point, proved = undominated(scalings, replace(found.point, level=problem.level_of(level)), control.grace(1))
    if not proved:
        control.listener.note("Warning: a soft row may give way further than it needs to; that was not settled.")
    termination = "stopped" if not proved and control.over else found.termination
    return replace(found, point=replace(point, level=level), termination=termination)


def undominated(scalings: Scalings, point: Point, control: SolveControl) -> tuple[Point, bool]:
    """The plan, and whether it is proved to give way least."""
    model = scalings.model
    rows, width = np.flatnonzero(model.soft), model.matrix.width
    tolerance = np.abs(model.loose - model.strict)[rows]
    gave = np.maximum(model.sense * (model.strict - model.matrix.dot(point.values)), 0)[rows]
    if point.level == 1 or not gave.any():
        return point, True
    big_ms = BigMs.of(model)
    try:
        moderate = with_moderate_ms(big_ms, point, control) if big_ms else model
    except OutOfTimeError:
        return point, False
    elastic = with_slack(at_level(moderate, 1), rows, np.arange(len(rows)))
    priced = np.flatnonzero(model.cost)
    goal = Matrix(np.array([0, len(priced)]), priced, model.cost[priced], elastic.matrix.width)
    for slack in 0, TWELVE_DIGITS * float(np.abs(model.cost) @ np.abs(point.values)):
        rhs = np.append(elastic.loose, point.cost + slack)
        held = replace(
            elastic,
            row_families=(*elastic.row_families, Family("goal", "the objective is no worse than the compromise's")),
            objective=np.append(np.zeros(width), 1 / tolerance),
            upper=np.append(moderate.upper, (1 - point.level) * tolerance),
            matrix=Matrix.stacked([elastic.matrix, goal], goal.width),
            sense=np.append(elastic.sense, AT_MOST),
            loose=rhs,
            strict=rhs,
        )
        values, proved = solve_model(held, control)
        if values is not None and big_ms:
            values[:width] = big_ms.with_slacks(values[:width])
        if values is not None and scalings.error(values[:width], point.level) <= ACCURACY:
            is_better = values[width:] @ (1 / tolerance) < gave @ (1 / tolerance) - COST_AGREEMENT
            return Point(
                values[:width], point.level, float(model.cost @ values[:width])
            ) if is_better else point, proved
    return point, False
