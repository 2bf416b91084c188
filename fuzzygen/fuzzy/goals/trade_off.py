"""The trade-off between two goals at one level, by the ε-constraint method."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from fuzzygen.fuzzy.goals.goal_rows import aim_of, no_worse
from fuzzygen.fuzzy.goals.lexicographic import Ranked
from fuzzygen.fuzzy.goals_table import GoalRow
from fuzzygen.fuzzy.method.context import Context
from fuzzygen.fuzzy.problem import Plan
from fuzzygen.model.naming import joined_lines
from fuzzygen.model.tolerances import AUDIT
from fuzzygen.solve.fixed_integers import OutOfTimeError, Point, without_idle_binaries
from fuzzygen.solve.strategy import Termination
from fuzzygen.support.errors import InfeasibleError


@dataclass(frozen=True)
class Trade:
    figures: tuple[float, float]
    plan: Plan


def trace(
    context: Context, goals: Sequence[GoalRow], level: float, steps: int
) -> tuple[list[Trade], list[Termination]]:
    """Each point is the best for the first goal within a limit on the second, and then the best for the second."""
    ranked, problem, model = Ranked(context), context.problem, context.files.model_at(level)
    first, second = (aim_of(problem, row) for row in goals)
    found, ranks = [], [first.terms, second.terms, model.cost]
    ranked.terminations.append("stopped")
    with suppress(OutOfTimeError):
        context.control.listener.stage("The two ends")
        start, end = ranked.optimum(model, ranks), ranked.optimum(model, [second.terms, *ranks[::2]])
        if start is None or end is None:
            raise InfeasibleError(
                joined_lines([f"No plan can meet level {level:g}.", *problem.why_infeasible(level, context.control)])
            )
        found = [end, start]
        for limit in np.linspace(second.of(start), second.of(end), steps + 1)[1:-1].tolist():
            if second.of(found[-1]) > limit:
                context.control.listener.stage(f"{second.name} within {second.shown(limit):.6g}")
                found += [
                    values
                    for values in [ranked.optimum(no_worse(model, [(second.terms, limit)]), ranks, end)]
                    if values is not None
                ]
        ranked.terminations.pop(0)
    trades, least = [], np.inf
    for values in sorted(found, key=lambda values: (first.of(values), second.of(values))):
        if second.of(values) < least - AUDIT * abs(second.of(values)):
            least, point = second.of(values), without_idle_binaries(model, Point(values, 0, float(model.cost @ values)))
            figures = first.shown(first.of(values)), second.shown(least)
            trades.append(Trade(figures, problem.plan(point.values, level, model.sign * point.cost)))
    return trades, ranked.terminations
