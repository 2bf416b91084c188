"""A thin layer over highspy: it loads models from arrays, and runs HiGHS so that it can be stopped."""

import sys
import threading
from pathlib import Path
from typing import Any
from weakref import WeakSet

import highspy
import numpy as np

from fuzzygen.files.readers.parsed import one_sided_rows
from fuzzygen.files.readers.reading import parse
from fuzzygen.model.linear import Family, Model, row_bounds
from fuzzygen.model.matrix import Matrix
from fuzzygen.model.tolerances import SMALLEST_COEFFICIENT
from fuzzygen.support.arrays import Bools, Floats
from fuzzygen.support.control import SolveControl
from fuzzygen.support.host import path_for_c_library
from fuzzygen.support.limits import Limits

Highs = Any
"""An instance of `highspy.Highs`."""

# The values of `getModelStatus`.
OPTIMAL = highspy.HighsModelStatus.kOptimal
INFEASIBLE = highspy.HighsModelStatus.kInfeasible
UNBOUNDED = highspy.HighsModelStatus.kUnbounded
INFEASIBLE_OR_UNBOUNDED = highspy.HighsModelStatus.kUnboundedOrInfeasible
NODE_LIMIT = highspy.HighsModelStatus.kSolutionLimit
STOPPED = (highspy.HighsModelStatus.kTimeLimit, highspy.HighsModelStatus.kInterrupt)

HAS_PLAN = 2
"""The `primal_solution_status` of a feasible solution."""

# HiGHS's numbers for the arguments of `passModel`.
_COLUMN_WISE = 1
_ROW_WISE = 2
_MINIMISE = 1

_POLL_SECONDS = 0.05
_SECONDS_TO_OBEY = 0.7  # after this, a solve that was told to stop is left behind
_FEW_TERMS = 30_000  # a smaller LP is over before a thread would pay, or a Ctrl-C be missed

_threads_told_to_stop: WeakSet[threading.Thread] = WeakSet()


def new_highs(log: Path | None = None, /, **options: object) -> Highs:
    """Return a new instance of HiGHS with these options. It prints nothing, but writes to `log` if one is given."""
    highs: Highs = highspy.Highs()
    log_file = path_for_c_library(log) if log else None
    output = {"log_to_console": False, "log_file": log_file} if log_file else {"output_flag": False}
    coefficient_range = {"small_matrix_value": SMALLEST_COEFFICIENT, "large_matrix_value": np.inf}
    for name, value in {**output, **coefficient_range, **options}.items():
        highs.setOptionValue(name, value)
    return highs


def load_arrays(
    highs: Highs,
    cost: Floats,
    bounds: tuple[Floats, Floats],
    matrix: Matrix,
    limits: tuple[Floats, Floats],
    integer: Bools | None = None,
    *,
    by_columns: bool = False,
) -> None:
    """Give HiGHS a model to minimise.

    `bounds` are the columns' lower and upper bounds, and `limits` are the rows'. With no `integer`, the model is an LP.
    With `by_columns`, `matrix` is the transpose of the model's matrix.
    """
    column_lower, column_upper = bounds
    row_lower, row_upper = limits
    integrality = np.zeros(len(cost), np.int32) if integer is None else integer.astype(np.int32)
    objective_constant = 0.0
    highs.passModel(
        len(cost),
        len(row_lower),
        len(matrix.values),
        _COLUMN_WISE if by_columns else _ROW_WISE,
        _MINIMISE,
        objective_constant,
        cost,
        column_lower,
        column_upper,
        row_lower,
        row_upper,
        matrix.starts.astype(np.int32),
        matrix.columns.astype(np.int32),
        matrix.values,
        integrality,
    )


def load(highs: Highs, model: Model) -> None:
    """Give HiGHS a model at level 0, with its objective as a cost to minimise."""
    limits = row_bounds(model.sense, model.loose)
    load_arrays(highs, model.cost, (model.lower, model.upper), model.matrix, limits, model.integer)


def read(path: Path, log: Path | None = None) -> tuple[Model, list[str]] | None:
    """Return the model and the column names in a file that fuzzygen wrote, or None if HiGHS rejects the file."""
    highs = new_highs(log, infinite_bound=np.inf, infinite_cost=np.inf)
    path_for_highs = path_for_c_library(path)
    if path_for_highs is None:  # HiGHS cannot open a path with these characters
        file_format = path.suffix.removeprefix(".")
        parsed = parse(path.name, path.read_text(encoding="utf-8"), file_format, Limits(columns=sys.maxsize))
        return parsed.model(), list(parsed.columns)
    if highs.readModel(path_for_highs) == highspy.HighsStatus.kError or not highs.getNumCol():
        return None
    highs.ensureRowwise()
    lp = highs.getLp()
    return _as_model(lp), lp.col_names_


def _as_model(lp: Any) -> Model:
    """Convert a row-wise `HighsLp` whose rows each have one side."""
    sense, rhs = one_sided_rows(np.array(lp.row_lower_), np.array(lp.row_upper_))
    integer = np.zeros(lp.num_col_, bool)
    if integrality := lp.integrality_:  # it is empty for an LP
        integer[:] = list(map(int, integrality))
    terms = lp.a_matrix_
    matrix = Matrix(
        np.array(terms.start_, np.int64), np.array(terms.index_, np.int64), np.array(terms.value_), lp.num_col_
    )
    return Model(
        column_families=(Family("column", "", lp.num_col_),),
        row_families=(Family("row", "", lp.num_row_),),
        objective=np.array(lp.col_cost_),
        lower=np.array(lp.col_lower_),
        upper=np.array(lp.col_upper_),
        integer=integer,
        matrix=matrix,
        sense=sense,
        loose=rhs,
        strict=rhs,
        maximise=lp.sense_ == highspy.ObjSense.kMaximize,
    )


def run(highs: Highs, control: SolveControl, *, is_mip: bool = False) -> bool:
    """Solve the loaded model until the control ends. All but a small LP run in a thread, so that Ctrl-C is heard.

    `search` says that the model may be a MIP, which can take long however small it is.

    Returns:
        False if HiGHS did not stop when it was told to. It is then still running, and `highs` must not be used again.
    """
    # HiGHS counts its limit from its first run, not from this one.
    highs.setOptionValue("time_limit", highs.getRunTime() + control.seconds_left)
    if highs.getNumNz() < _FEW_TERMS and not is_mip:
        highs.run()
        return True
    return _run_in_thread(highs, control)


def _run_in_thread(highs: Highs, control: SolveControl) -> bool:
    def interrupt_if_over(event: Any) -> None:
        if control.is_over:
            event.interrupt()

    highs.cbMipInterrupt.subscribe(interrupt_if_over)
    thread = threading.Thread(target=highs.run, name="highs", daemon=True)
    thread.start()
    try:
        while thread.is_alive() and not control.is_over:
            thread.join(_POLL_SECONDS)
    except KeyboardInterrupt:
        control.stop.set()
        raise
    finally:
        if thread.is_alive():
            highs.setOptionValue("time_limit", 0.0)  # the simplex method looks at this in each step
            _threads_told_to_stop.add(thread)
            thread.join(_SECONDS_TO_OBEY)
    if thread.is_alive():
        return False
    highs.cbMipInterrupt.unsubscribe(interrupt_if_over)
    return True


def release() -> None:
    """Leave this thread as if HiGHS had never run in it, and wait for any solve that was left behind.

    HiGHS keeps a pool of workers for each thread that calls it, and refuses a later solve that asks for another size.
    """
    blocking = False  # highspy takes no keyword here
    highspy.Highs.resetGlobalScheduler(blocking)
    for thread in list(_threads_told_to_stop):
        thread.join()
