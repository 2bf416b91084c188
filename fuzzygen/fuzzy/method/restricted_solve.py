"""The best plan at a level when some choices of the integers are ruled out."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from fuzzygen.fuzzy.method.context import Context
from fuzzygen.fuzzy.problem import Stated
from fuzzygen.fuzzy.strategies.choice import choose_strategy
from fuzzygen.model.extend import family, with_rows
from fuzzygen.model.linear import AT_MOST
from fuzzygen.solve.fixed_integers import OutOfTimeError, UndecidedError
from fuzzygen.solve.strategy import SolveResult, Strategy
from fuzzygen.support.arrays import Floats
from fuzzygen.support.control import Listener, SolveControl


def cheapest_within(context: Context, level: float, rows: Floats, limits: Floats, control: SolveControl) -> SolveResult:
    """Subject to `rows · integers ≤ limits`."""
    whole, own = context.strategy.part_at(level)
    solved = None
    try:
        if narrower := whole.within(rows, limits):
            with suppress(UndecidedError):
                solved = narrower.cheapest(own, context.gap, control)
        solved = solved or _direct_within(context, level, rows, limits, control).cheapest(0, context.gap, control)
    except OutOfTimeError:
        return SolveResult("stopped")
    return replace(solved, point=solved.point and replace(solved.point, level=level))


def _direct_within(context: Context, level: float, rows: Floats, limits: Floats, control: SolveControl) -> Strategy:
    """A direct solve of the crisp model at the level, with the rows added."""
    model = context.files.model_at(level)
    terms = np.zeros((len(rows), model.matrix.width))
    terms[:, model.integer] = rows
    added = family("ruled_out", "these choices of sites are ruled out", "choice", [*map(str, range(len(rows)))])
    files = context.files.for_step(Stated(context.problem, with_rows(model, added, terms, AT_MOST, limits)))
    options = replace(context.options, strategy="direct")
    return choose_strategy(files, options, replace(control, listener=Listener()))
