"""Builds the strategy that solves a problem, on the model that its files hold.

`selection.py` picks the algorithm. Wrappers then go around it as the model needs them. From the outside in, they deal
with breakpoints and curves, prohibitive costs, and either big-M rows or the hazards of decomposition: an undecided LP,
and kernels that are not compiled yet.
"""

import os
from contextlib import suppress
from dataclasses import replace
from functools import cache, partial
from itertools import chain, repeat
from typing import TYPE_CHECKING

from fuzzygen.files.writers.names import names_of
from fuzzygen.fuzzy.files.model_files import ModelFiles
from fuzzygen.fuzzy.problem import DerivedProblem, Problem
from fuzzygen.fuzzy.strategies import selection
from fuzzygen.fuzzy.strategies.piecewise import PiecewiseStrategy
from fuzzygen.fuzzy.strategies.selection import SMALL_MODEL, Algorithm
from fuzzygen.model.big_m import BigMs
from fuzzygen.model.linear import Model
from fuzzygen.model.prohibitive_costs import CostCap, cost_caps
from fuzzygen.solve.backends import highs_engine, solver_named
from fuzzygen.solve.backends.highs import scalings_for
from fuzzygen.solve.direct import DirectStrategy
from fuzzygen.solve.fixed_integers import OutOfTimeError
from fuzzygen.solve.strategy import Strategy
from fuzzygen.solve.wrappers.big_m import BigMStrategy
from fuzzygen.solve.wrappers.capped import CappedCostStrategy
from fuzzygen.solve.wrappers.fallback import FallbackStrategy
from fuzzygen.support.control import ProgressListener, SolveControl
from fuzzygen.support.errors import SolverError
from fuzzygen.support.options import Options

if TYPE_CHECKING:
    from fuzzygen.solve.wrappers.compiling import Kernels

_MOST_FOR_A_STAND_IN = 300_000  # columns. Beyond this, a search with no kernels gets nowhere while they compile.
_MOST_READ_BACK = 50_000  # columns. Beyond this, reading the files back can take longer than finding a plan.


def choose_strategy(files: ModelFiles, options: Options, control: SolveControl) -> Strategy:
    """Return the strategy that the options ask for, or else the one that suits the model.

    Unless the files are temporary, their anchors must have been written.
    """
    if files.problem.is_plain:
        return _for_plain_problem(files, options, control)
    # The reason for solving directly is told for the first piece only.
    controls = chain([control], repeat(_silenced(control)))
    return PiecewiseStrategy(files, lambda piece: _for_plain_problem(piece, options, next(controls)))


def wait_for_kernels(files: ModelFiles, options: Options, control: SolveControl) -> None:
    """Compile the kernels that this problem's strategy needs, so that other processes find them in the cache."""
    problem = files.problem if files.problem.is_plain else files.problem.piece(0, 0)
    algorithm = selection.select_algorithm(files.temporary_for(problem), options).algorithm
    if algorithm is Algorithm.DIRECT:
        return
    kernels = _kernels(problem, is_lagrange=algorithm is Algorithm.LAGRANGE)
    if kernels:
        kernels.start(control)
        with suppress(OutOfTimeError):
            kernels.wait_until_loaded(control)


def _silenced(control: SolveControl) -> SolveControl:
    return replace(control, listener=ProgressListener())


def _for_plain_problem(files: ModelFiles, options: Options, control: SolveControl) -> Strategy:
    """Return the strategy for a plain problem, which caps its costs if some are prohibitive."""
    caps = cost_caps(files.problem.model)
    if not caps:
        return _for_costs_as_given(files, options, control)

    def strategy_under(cap: CostCap | None) -> Strategy:
        capped = files.temporary_for(files.problem.with_cap(cap)) if cap else files
        is_first = cap is caps[0]
        return _for_costs_as_given(capped, options, control if is_first else _silenced(control))

    return CappedCostStrategy(files.problem.model.objective, caps, strategy_under)


def _for_costs_as_given(files: ModelFiles, options: Options, control: SolveControl) -> Strategy:
    solver_named(options.solver).require()
    selected = selection.select_algorithm(files, options)
    if selected.algorithm in (Algorithm.LAGRANGE, Algorithm.BENDERS):
        model = files.rounding_loss.added_to(_model_as_highs_reads_it(files))
        fast = _decomposition(files.problem, model, selected.algorithm, options, control)
        return FallbackStrategy(fast, cache(partial(_direct, files, options, control)))

    expects_decomposition = options.strategy == "auto" and files.written_model.matrix.width >= SMALL_MODEL
    if selected.obstacle and (selection.has_negative_cost(files) or expects_decomposition):
        control.listener.note(f"Solving directly. Decomposition does not apply: {selected.obstacle}.")

    def direct_on(model: Model) -> Strategy:
        return _direct(files.temporary_for(DerivedProblem(files.problem, model)), options, control)

    # The rules of a network choose each M themselves, and no larger than the demand needs.
    may_have_big_ms = files.problem.first_stage is None and not files.mathematics_changed
    big_ms = BigMs.of(files.problem.model) if may_have_big_ms else None
    if big_ms:
        return BigMStrategy(big_ms, direct_on)
    return _direct(files, options, control, warm_start=selected.algorithm is Algorithm.WARM_STARTED)


def _direct(files: ModelFiles, options: Options, control: SolveControl, *, warm_start: bool = False) -> Strategy:
    """Return the strategy that hands whole files to the solver."""
    model = files.unrounded_model()
    if selection.keeps_upper_bounds(files) and not selection.has_negative_cost(files):
        model = replace(model, upper_bounds=files.problem.upper_bounds())
    starter = None
    if warm_start:
        starter = cache(partial(_decomposition, files.problem, model, Algorithm.BENDERS, options, control))
    if options.strategy != "direct" and model.matrix.width >= SMALL_MODEL and not files.templates:
        files = files.as_compact()
    return DirectStrategy(files, scalings_for(model, control), solver_named(options.solver), options.threads, starter)


def _decomposition(
    problem: Problem, model: Model, algorithm: Algorithm, options: Options, control: SolveControl
) -> Strategy:
    """Return the Lagrangian or the Benders strategy, with a stand-in if its kernels are still to be compiled."""
    threads = options.threads or os.cpu_count() or 1
    location = problem.location_in(model) if algorithm is Algorithm.LAGRANGE else None
    kernels = _kernels(problem, is_lagrange=location is not None)
    if kernels is None:
        return _benders(problem, model, threads, is_compiled=False)
    kernels.start(control)
    if location is None:
        strategy = _benders(problem, model, threads, is_compiled=True)
    else:
        from fuzzygen.solve.lagrange.strategy import LagrangianStrategy

        strategy = LagrangianStrategy(model, location, threads)
    if kernels.are_loaded:
        return strategy
    from fuzzygen.solve.wrappers.compiling import StandInStrategy

    is_worth_a_stand_in = model.matrix.width <= _MOST_FOR_A_STAND_IN
    stand_in = _benders(problem, model, threads, is_compiled=False) if is_worth_a_stand_in else None
    return StandInStrategy(kernels, stand_in, strategy)


def _benders(problem: Problem, model: Model, threads: int, *, is_compiled: bool) -> Strategy:
    from fuzzygen.solve.benders.strategy import BendersStrategy

    model = replace(model, upper_bounds=problem.upper_bounds())
    return BendersStrategy(model, problem.decomposition(model), threads, is_compiled=is_compiled)


def _kernels(problem: Problem, *, is_lagrange: bool) -> "Kernels | None":
    """Return the kernels that decomposition should use, or None. Numba is imported only if there are any."""
    if not (is_lagrange or selection.is_worth_compiling(problem)):
        return None
    from fuzzygen.solve.wrappers import compiling

    return compiling.LAGRANGE if is_lagrange else compiling.BENDERS


def _model_as_highs_reads_it(files: ModelFiles) -> Model:
    """Read the two anchor files with HiGHS, so that decomposition solves what was written, as a direct solve does."""
    model = files.written_model
    if files.templates or files.is_temporary or files.is_compact or model.matrix.width > _MOST_READ_BACK:
        return model
    column_names = names_of(model.column_families).whole
    loose, strict = (_read_with_highs(files, name, column_names) for name in files.anchors)
    return replace(loose, strict=strict.loose, column_families=model.column_families, row_families=model.row_families)


def _read_with_highs(files: ModelFiles, name: str, column_names: list[str]) -> Model:
    path = files.path(name)
    reading = highs_engine.read(path)
    if reading is not None:
        model, names_read = reading
        if names_read == column_names:
            return model
    raise SolverError(f"HiGHS does not read {path} as it was written. Check that nothing else writes there.")
