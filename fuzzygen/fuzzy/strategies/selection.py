"""Decides which algorithm suits a plain problem. `choice.py` then builds the strategy for it.

The algorithms all give the same optimum, so the thresholds here affect only the time that a solve takes.
"""

from dataclasses import dataclass
from enum import Enum, auto

from fuzzygen.files import read_back
from fuzzygen.fuzzy.files.model_files import ModelFiles
from fuzzygen.fuzzy.problem import Problem
from fuzzygen.model.linear import AT_LEAST
from fuzzygen.support.errors import InputError
from fuzzygen.support.options import Options

SMALL_MODEL = 1000  # columns. Below this a direct solve takes a fraction of a second.
_LARGE_MODEL = 20_000  # columns. From here a direct solve may take long to find any plan.
_MANY_BINARIES = 120  # One more is allowed for each hundred columns.
_MOST_BINARIES = 5000  # The master problem is dense.
# Below these three sizes, loading Numba takes longer than it saves.
_MANY_CHOICES = 150_000  # lanes times sites, for the Lagrangian search
_MANY_SOURCES = 300  # lanes, for the Lagrangian search with single sourcing
_WORTH_COMPILING = 700_000  # columns times the master's binaries, for Benders decomposition
_NEAREST_LANES = 5  # The compiled simplex method starts with about this many lanes for each demand.
_TOO_SLOW_ON_HIGHS = 40_000  # columns. From here that method wins, even if it can leave out no lane.


class Algorithm(Enum):
    """These are the ways to solve a plain problem."""

    DIRECT = auto()
    LAGRANGE = auto()
    BENDERS = auto()
    WARM_STARTED = auto()
    """This is a direct solve that starts from a plan that Benders decomposition finds."""


@dataclass(frozen=True)
class Selection:
    """A selection is an algorithm, and the reason against decomposition if the user may want to hear it."""

    algorithm: Algorithm
    obstacle: str = ""


def select_algorithm(files: ModelFiles, options: Options) -> Selection:
    """Select the algorithm for a plain problem whose anchor files are written.

    Raises:
        InputError: The options ask for decomposition, and it does not apply.
    """
    if options.strategy == "direct":
        return Selection(Algorithm.DIRECT)
    if _suits_lagrange(files, options):
        return Selection(Algorithm.LAGRANGE)
    if has_negative_cost(files):
        return Selection(Algorithm.DIRECT, "some cost is negative")
    instead = _if_benders_does_not_apply(files, options)
    if options.strategy != "decompose":
        return instead or _if_benders_does_not_pay(files) or Selection(Algorithm.BENDERS)
    if instead:
        raise InputError(f"--strategy decompose does not apply: {instead.obstacle}. Use --strategy direct.")
    return Selection(Algorithm.BENDERS)


def _if_benders_does_not_apply(files: ModelFiles, options: Options) -> Selection | None:
    """Return what to do instead if Benders decomposition cannot solve the problem."""
    model = files.written_model
    first_stage = files.problem.first_stage
    if first_stage is None:
        return Selection(Algorithm.DIRECT, files.problem.why_no_decomposition())
    if first_stage.sum() > _MOST_BINARIES:
        return Selection(Algorithm.DIRECT, f"it takes {_MOST_BINARIES:,} binaries for the sites at most")
    if options.solver != "highs":
        return Selection(_direct_for_size(files), "it runs on HiGHS only")
    if not keeps_upper_bounds(files):
        only_adds_rows = model.row_families[:-1] == files.problem.model.row_families
        algorithm = _direct_for_size(files) if only_adds_rows else Algorithm.DIRECT
        return Selection(algorithm, "the template changes more than the choice of sites")
    return None


def _if_benders_does_not_pay(files: ModelFiles) -> Selection | None:
    """Return what to do instead if Benders decomposition applies, but would be the slower way."""
    problem = files.problem
    assert problem.first_stage is not None
    columns = files.written_model.matrix.width
    if columns < SMALL_MODEL:
        return Selection(Algorithm.DIRECT)
    if not problem.has_tight_relaxation and problem.compact_width() < _LARGE_MODEL:
        obstacle = "its bound would leave out too much of what the single sources and the lanes cost"
        return Selection(_direct_for_size(files), obstacle)
    if columns < _LARGE_MODEL and problem.first_stage.sum() > _MANY_BINARIES + columns / 100:
        return Selection(Algorithm.DIRECT, "with so many binaries to so few flows, it would gain nothing")
    return None


def _direct_for_size(files: ModelFiles) -> Algorithm:
    """Return a direct solve, with a warm start if the model is so large that it may find no plan alone."""
    return Algorithm.WARM_STARTED if files.written_model.matrix.width >= _LARGE_MODEL else Algorithm.DIRECT


def _suits_lagrange(files: ModelFiles, options: Options) -> bool:
    if options.solver != "highs" or files.mathematics_changed:
        return False
    location = files.problem.location
    if location is None or not location.is_well_scaled:
        return False
    if location.source_column is not None:
        return options.strategy == "decompose" or len(location.arcs) >= _MANY_SOURCES
    return len(location.arcs) * len(location.capacity) >= _MANY_CHOICES


def has_negative_cost(files: ModelFiles) -> bool:
    """Tell whether a problem that could be decomposed has a negative cost, under which its flow bounds fail."""
    return files.problem.first_stage is not None and bool((files.written_model.cost < 0).any())


def keeps_upper_bounds(files: ModelFiles) -> bool:
    """Tell whether the problem's flow bounds survive the template. A row on flows could make it pay to exceed them."""
    return not files.mathematics_changed or read_back.only_adds_integer_rows(files.problem.model, files.written_model)


def is_worth_compiling(problem: Problem) -> bool:
    """Tell whether Benders decomposition should use its compiled kernels on this problem."""
    assert problem.first_stage is not None
    model = problem.model
    columns = model.matrix.width
    if columns < _TOO_SLOW_ON_HIGHS:
        # The compiled simplex method gains only on the lanes that it leaves out.
        demands = int((model.sense == AT_LEAST).sum())
        columns = max(columns - _NEAREST_LANES * demands, 0)
    return bool(columns * problem.first_stage.sum() >= _WORTH_COMPILING)
