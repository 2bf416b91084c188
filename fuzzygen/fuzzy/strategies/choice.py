"""Chooses the strategy, and gives it the model that is on disk."""

import os
from contextlib import suppress
from dataclasses import replace
from enum import Enum, auto
from functools import cache, partial
from itertools import chain, repeat
from typing import TYPE_CHECKING

from fuzzygen.files import read_back
from fuzzygen.fuzzy.files.model_files import ModelFiles
from fuzzygen.fuzzy.problem import Problem, Stated
from fuzzygen.fuzzy.strategies.piecewise import PiecewiseStrategy
from fuzzygen.model.big_m import BigMs
from fuzzygen.model.linear import AT_LEAST, Model
from fuzzygen.model.prohibitive import CostCap, cost_caps
from fuzzygen.solve.backends import highs_engine, solver_named
from fuzzygen.solve.backends.highs import scalings_for
from fuzzygen.solve.direct import DirectStrategy
from fuzzygen.solve.fixed_integers import OutOfTimeError
from fuzzygen.solve.strategy import Strategy
from fuzzygen.solve.wrappers.big_m import BigMStrategy
from fuzzygen.solve.wrappers.capped import CappedCostStrategy
from fuzzygen.solve.wrappers.fallback import FallbackStrategy
from fuzzygen.support.control import Listener, SolveControl
from fuzzygen.support.errors import InputError, SolverError
from fuzzygen.support.options import Options

if TYPE_CHECKING:
    from fuzzygen.solve.wrappers.compiling import Kernels

_SMALL = 1000  # columns. Below this a direct solve takes a fraction of a second.
_LARGE = 20_000  # columns. From here a direct solve may take long to find any plan.
_MANY_BINARIES = 120  # and one more for each hundred columns
_MOST_BINARIES = 5000  # the master is dense
# With less than these, loading Numba takes longer than it saves.
_MANY_CHOICES = 150_000  # lanes times sites, for the Lagrangian search
_MANY_SOURCES = 300  # lanes, if there are single sources
_WORTH_COMPILING = 700_000  # columns times the master's binaries, for Benders decomposition
_NEAREST_LANES = 5
_TOO_SLOW_ON_HIGHS = 40_000  # columns
_MOST_FOR_A_STAND_IN = 300_000  # columns. Beyond this, a search with no kernels gets nowhere while they compile.
_MOST_READ_BACK = 50_000  # columns. Beyond this, reading the files back can take longer than finding a plan.


class _Way(Enum):
    DIRECT = auto()
    LAGRANGE = auto()
    BENDERS = auto()
    HELPED = auto()
    """A direct solve that starts from a plan that Benders decomposition finds."""


def choose_strategy(files: ModelFiles, options: Options, control: SolveControl) -> Strategy:
    """The strategy that the options ask for, or else the one that suits the model."""
    if files.problem.is_plain:
        return _for_plain(files, options, control)
    # Why it solves directly is said for the first part only.
    controls = chain([control], repeat(replace(control, listener=Listener())))
    return PiecewiseStrategy(files, lambda part: _for_plain(part, options, next(controls)))


def wait_for_kernels(files: ModelFiles, options: Options, control: SolveControl) -> None:
    """Have compiled what the strategy for this problem needs, so that other processes find it in the cache."""
    files = files.for_step(files.problem if files.problem.is_plain else files.problem.part(0, 0))
    way, _ = _way(files, options)
    if way is _Way.DIRECT:
        return
    kernels = _kernels(files.problem, is_lagrange=way is _Way.LAGRANGE)
    if kernels:
        kernels.start(control)
        with suppress(OutOfTimeError):
            kernels.finish(control)


def _for_plain(files: ModelFiles, options: Options, control: SolveControl) -> Strategy:
    caps = cost_caps(files.problem.model)
    if not caps:
        return _for_costs_as_given(files, options, control)

    def strategy_for(cap: CostCap | None) -> Strategy:
        capped = files.for_step(files.problem.with_cap(cap)) if cap else files
        return _for_costs_as_given(
            capped, options, control if cap is caps[0] else replace(control, listener=Listener())
        )

    return CappedCostStrategy(files.problem.model.objective, caps, strategy_for)


def _for_costs_as_given(files: ModelFiles, options: Options, control: SolveControl) -> Strategy:
    solver_named(options.solver).require()
    way, obstacle = _way(files, options)
    if way in (_Way.LAGRANGE, _Way.BENDERS):
        model = files.with_all_digits(_as_on_disk(files, files.written))
        fast = _decomposing(files.problem, model, way, _threads(options), control)
        return FallbackStrategy(fast, cache(partial(_direct, files, options, control)))
    is_small = files.written.matrix.width < _SMALL
    if obstacle and (_has_negative_cost(files) or (options.strategy == "auto" and not is_small)):
        control.listener.note(f"Solving directly. Decomposition does not apply: {obstacle}.")
    # The rules of a network choose each M themselves, and no larger than the demand needs.
    may_have_big_ms = files.problem.first_stage is None and not files.mathematics_changed
    big_ms = BigMs.of(files.problem.model) if may_have_big_ms else None
    if big_ms:
        return BigMStrategy(
            big_ms, lambda model: _direct(files.for_step(Stated(files.problem, model)), options, control)
        )
    return _direct(files, options, control, is_helped=way is _Way.HELPED)


def _threads(options: Options) -> int:
    return options.threads or os.cpu_count() or 1


def _has_negative_cost(files: ModelFiles) -> bool:
    return files.problem.first_stage is not None and bool((files.written.cost < 0).any())


def _decomposing(problem: Problem, model: Model, way: _Way, threads: int, control: SolveControl) -> Strategy:
    location = problem.location_in(model) if way is _Way.LAGRANGE else None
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


def _kernels(problem: Problem, *, is_lagrange: bool) -> "Kernels | None":
    """Those that decomposition should use. Numba is imported only if there are any."""
    if not (is_lagrange or _is_worth_compiling(problem)):
        return None
    from fuzzygen.solve.wrappers import compiling

    return compiling.LAGRANGE if is_lagrange else compiling.BENDERS


def _direct(files: ModelFiles, options: Options, control: SolveControl, *, is_helped: bool = False) -> Strategy:
    model = files.with_all_digits(files.written)
    if _keeps_upper_bounds(files) and not _has_negative_cost(files):
        model = replace(model, upper_bounds=files.problem.upper_bounds())
    helper = cache(partial(_decomposing, files.problem, model, _Way.BENDERS, _threads(options), control))
    if options.strategy != "direct" and model.matrix.width >= _SMALL and not files.templates:
        files = files.as_compact()
    return DirectStrategy(
        files,
        scalings_for(model, control),
        solver_named(options.solver),
        options.threads,
        helper if is_helped else None,
    )


def _way(files: ModelFiles, options: Options) -> tuple[_Way, str | None]:
    """How to solve a plain problem, and what stands in the way of decomposition."""
    if options.strategy == "direct":
        return _Way.DIRECT, None
    if _suits_lagrange(files, options):
        return _Way.LAGRANGE, None
    model = files.written
    first_stage = files.problem.first_stage
    if first_stage is None:
        return _refused(files.problem.why_no_decomposition(), options)
    if (model.cost < 0).any():
        return _Way.DIRECT, "some cost is negative"
    binaries = int(first_stage.sum())
    if binaries > _MOST_BINARIES:
        return _refused(f"it takes {_MOST_BINARIES:,} binaries for the sites at most", options)
    is_large = model.matrix.width >= _LARGE
    if options.solver != "highs":
        return _refused("it runs on HiGHS only", options, is_helped=is_large)
    if not _keeps_upper_bounds(files):
        keeps_rows = model.row_families[:-1] == files.problem.model.row_families
        return _refused(
            "the template changes more than the choice of sites", options, is_helped=is_large and keeps_rows
        )
    if options.strategy == "decompose":
        return _Way.BENDERS, None
    if model.matrix.width < _SMALL:
        return _Way.DIRECT, None
    if not files.problem.has_tight_relaxation and files.problem.compact_width() < _LARGE:
        obstacle = "its bound would leave out too much of what the single sources and the lanes cost"
        return _refused(obstacle, options, is_helped=is_large)
    if not is_large and binaries > _MANY_BINARIES + model.matrix.width / 100:
        return _Way.DIRECT, "with so many binaries to so few flows, it would gain nothing"
    return _Way.BENDERS, None


def _refused(obstacle: str, options: Options, *, is_helped: bool = False) -> tuple[_Way, str]:
    if options.strategy == "decompose":
        raise InputError(f"--strategy decompose does not apply: {obstacle}. Use --strategy direct.")
    return _Way.HELPED if is_helped else _Way.DIRECT, obstacle


def _keeps_upper_bounds(files: ModelFiles) -> bool:
    """A template's row on flows could make it pay to send more than the bounds allow."""
    return not files.mathematics_changed or read_back.only_adds_integer_rows(files.problem.model, files.written)


def _suits_lagrange(files: ModelFiles, options: Options) -> bool:
    if options.solver != "highs" or files.mathematics_changed:
        return False
    location = files.problem.location
    if location is None or not location.is_well_scaled:
        return False
    if location.source_column is not None:
        return options.strategy == "decompose" or len(location.arcs) >= _MANY_SOURCES
    return len(location.arcs) * len(location.capacity) >= _MANY_CHOICES


def _is_worth_compiling(problem: Problem) -> bool:
    """The compiled simplex method gains by leaving out all but each demand's nearest lanes, so there must be many."""
    assert problem.first_stage is not None
    model = problem.model
    columns = model.matrix.width
    if columns < _TOO_SLOW_ON_HIGHS:
        demands = int((model.sense == AT_LEAST).sum())
        columns = max(columns - _NEAREST_LANES * demands, 0)
    return bool(columns * problem.first_stage.sum() >= _WORTH_COMPILING)


def _benders(problem: Problem, model: Model, threads: int, *, is_compiled: bool) -> Strategy:
    from fuzzygen.solve.benders.strategy import BendersStrategy

    model = replace(model, upper_bounds=problem.upper_bounds())
    return BendersStrategy(model, problem.decomposition(model), threads, is_compiled=is_compiled)


def _as_on_disk(files: ModelFiles, ours: Model) -> Model:
    """The model with every number as HiGHS reads it from the two anchor files."""
    if files.templates or files.is_step or files.is_compact or ours.matrix.width > _MOST_READ_BACK:
        return ours
    readings = []
    for path in map(files.path, files.anchors):
        reading = highs_engine.read(path)
        if reading is None or reading[1] != files.column_names:
            raise SolverError(f"HiGHS does not read {path} as it was written. Check that nothing else writes there.")
        readings.append(reading[0])
    loose, strict = readings
    return replace(loose, strict=strict.loose, column_families=ours.column_families, row_families=ours.row_families)
