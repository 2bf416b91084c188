"""The best plan at a level when some choices of the integers are ruled out."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from fuzzygen.fuzzy.choice import choose_strategy
from fuzzygen.fuzzy.context import Context
from fuzzygen.fuzzy.problem import Stated
from fuzzygen.model.extend import family, with_rows
from fuzzygen.model.linear import AT_MOST
from fuzzygen.solve.fixed_integers import OutOfTimeError
from fuzzygen.solve.strategy import SolveResult
from fuzzygen.support.arrays import Floats
from fuzzygen.support.control import Listener, SolveControl


def cheapest_within(context: Context, level: float, rows: Floats, limits: Floats, control: SolveControl) -> SolveResult:
    """Subject to `rows · integers ≤ limits`."""
    whole, own = context.strategy.part_at(level)
    if (strategy := whole.within(rows, limits)) is None:
        model, own = context.files.model_at(level), 0.0
        terms = np.zeros((len(rows), model.matrix.width))
        terms[:, model.integer] = rows
        added = family("ruled_out", "these choices of sites are ruled out", "choice", [*map(str, range(len(rows)))])
        files = context.files.for_step(Stated(context.problem, with_rows(model, added, terms, AT_MOST, limits)))
        options = replace(context.options, strategy="direct")
        strategy = choose_strategy(files, options, replace(control, listener=Listener()))
    with suppress(OutOfTimeError):
        solved = strategy.cheapest(own, context.gap, control)
        return replace(solved, point=solved.point and replace(solved.point, level=level))
    return SolveResult("stopped")
