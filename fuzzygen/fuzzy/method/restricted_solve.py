"""Finds the cheapest plan at a level when some choices of the integers are ruled out."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from fuzzygen.fuzzy.method.context import MethodContext
from fuzzygen.fuzzy.problem import DerivedProblem
from fuzzygen.fuzzy.strategies.choice import choose_strategy
from fuzzygen.model.extend import labelled_family, with_rows
from fuzzygen.model.linear import AT_MOST
from fuzzygen.solve.fixed_integers import OutOfTimeError, UndecidedError
from fuzzygen.solve.strategy import SolveResult
from fuzzygen.support.arrays import Floats
from fuzzygen.support.control import ProgressListener, SolveControl


def cheapest_within(
    context: MethodContext, level: float, rows: Floats, limits: Floats, control: SolveControl
) -> SolveResult:
    """Find the cheapest plan at a level, subject to `rows · integers ≤ limits`."""
    try:
        result = _solve_with_what_is_known(context, level, rows, limits, control)
        result = result or _solve_directly(context, level, rows, limits, control)
    except OutOfTimeError:
        return SolveResult("stopped")
    if result.point is None:
        return result
    return replace(result, point=replace(result.point, level=level))


def _solve_with_what_is_known(
    context: MethodContext, level: float, rows: Floats, limits: Floats, control: SolveControl
) -> SolveResult | None:
    """Solve with a strategy that keeps what the first solves learnt. Return None if there is none, or it fails."""
    strategy, local_level = context.strategy.piece_at(level)
    restricted = strategy.restricted_to(rows, limits)
    if restricted:
        with suppress(UndecidedError):
            return restricted.cheapest(local_level, context.gap, control)
    return None


def _solve_directly(
    context: MethodContext, level: float, rows: Floats, limits: Floats, control: SolveControl
) -> SolveResult:
    """Hand the solver the crisp model at the level, with the rows added."""
    model = context.files.model_at(level)
    coefficients = np.zeros((len(rows), model.matrix.width))
    coefficients[:, model.integer] = rows
    labels = [str(number) for number in range(len(rows))]
    added = labelled_family("ruled_out", "these choices of sites are ruled out", "choice", labels)
    restricted = DerivedProblem(context.problem, with_rows(model, added, coefficients, AT_MOST, limits))
    options = replace(context.options, strategy="direct")
    strategy = choose_strategy(
        context.files.temporary_for(restricted), options, replace(control, listener=ProgressListener())
    )
    return strategy.cheapest(0, context.gap, control)
