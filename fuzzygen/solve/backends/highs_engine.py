"""HiGHS as a library: models in as arrays, and a run that can be stopped."""

import sys
import threading
from pathlib import Path
from typing import Any
from weakref import WeakSet

import highspy
import numpy as np

from fuzzygen.files.reading import parse
from fuzzygen.model.linear import AT_LEAST, AT_MOST, EQUAL, Family, Model, row_bounds
from fuzzygen.model.matrix import Matrix
from fuzzygen.model.tolerances import SMALLEST_COEFFICIENT
from fuzzygen.support.arrays import Bools, Floats
from fuzzygen.support.control import SolveControl
from fuzzygen.support.host import narrow_path
from fuzzygen.support.limits import Limits

Highs = Any

OPTIMAL, INFEASIBLE = highspy.HighsModelStatus.kOptimal, highspy.HighsModelStatus.kInfeasible
UNBOUNDED, EITHER = highspy.HighsModelStatus.kUnbounded, highspy.HighsModelStatus.kUnboundedOrInfeasible
STOPPED = (highspy.HighsModelStatus.kTimeLimit, highspy.HighsModelStatus.kInterrupt)
NODE_LIMIT = highspy.HighsModelStatus.kSolutionLimit
HAS_PLAN = 2  # as a `primal_solution_status`
_SECONDS_TO_OBEY = 0.7
_BRIEF_LP = 30_000  # terms. Such an LP is over before a thread would pay, or a Ctrl-C be missed.

_told_to_stop: WeakSet[threading.Thread] = WeakSet()


def engine(log: Path | None = None, /, **options: object) -> Highs:
    highs: Highs = highspy.Highs()
    log_file = log and narrow_path(log)
    quiet = {"log_to_console": False, "log_file": log_file} if log_file else {"output_flag": False}
    for name, value in {
        **quiet,
        "small_matrix_value": SMALLEST_COEFFICIENT,
        "large_matrix_value": np.inf,
        **options,
    }.items():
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
    """Give HiGHS a model to minimise. With `by_columns`, the matrix is its transpose."""
    layout, minimise, offset = 1 if by_columns else 2, 1, 0.0
    kinds = np.zeros(len(cost), np.int32) if integer is None else integer.astype(np.int32)
    terms = matrix.starts.astype(np.int32), matrix.columns.astype(np.int32), matrix.values
    sizes = len(cost), len(limits[0]), len(matrix.values)
    highs.passModel(*sizes, layout, minimise, offset, cost, *bounds, *limits, *terms, kinds)


def load(highs: Highs, model: Model) -> None:
    limits = row_bounds(model.sense, model.loose)
    load_arrays(highs, model.cost, (model.lower, model.upper), model.matrix, limits, model.integer)


def read(path: Path, log: Path | None = None) -> tuple[Model, list[str]] | None:
    """A file that fuzzygen wrote, as HiGHS reads it, with its column names. None if HiGHS rejects it."""
    highs = engine(log, infinite_bound=np.inf, infinite_cost=np.inf)
    if (narrow := narrow_path(path)) is None:
        parsed = parse(path.name, path.read_text(encoding="utf-8"), path.suffix[1:], Limits(columns=sys.maxsize))
        return parsed.model(), list(parsed.columns)
    if highs.readModel(narrow) == highspy.HighsStatus.kError or not highs.getNumCol():
        return None
    highs.ensureRowwise()
    lp = highs.getLp()
    lower, upper, terms = np.array(lp.row_lower_), np.array(lp.row_upper_), lp.a_matrix_
    rhs = np.where(np.isinf(lower), upper, lower)
    integer = np.zeros(lp.num_col_, bool)
    if kinds := lp.integrality_:
        integer[:] = list(map(int, kinds))
    model = Model(
        column_families=(Family("column", "", lp.num_col_),),
        row_families=(Family("row", "", lp.num_row_),),
        objective=np.array(lp.col_cost_),
        lower=np.array(lp.col_lower_),
        upper=np.array(lp.col_upper_),
        integer=integer,
        matrix=Matrix(
            np.array(terms.start_, np.int64), np.array(terms.index_, np.int64), np.array(terms.value_), lp.num_col_
        ),
        sense=np.select([lower == upper, np.isinf(lower)], [EQUAL, AT_MOST], AT_LEAST),
        loose=rhs,
        strict=rhs,
        maximise=lp.sense_ == highspy.ObjSense.kMaximize,
    )
    return model, lp.col_names_


def run(highs: Highs, control: SolveControl, *, search: bool = False) -> bool:
    """Solve in a thread, so that Ctrl-C is heard. False if HiGHS did not stop when told, and was left behind."""

    def obey(event: Any) -> None:
        if control.over:
            event.interrupt()

    # HiGHS counts its limit from its first run, not from this one.
    highs.setOptionValue("time_limit", highs.getRunTime() + control.left)
    if highs.getNumNz() < _BRIEF_LP and not search:
        highs.run()
        return True
    highs.cbMipInterrupt.subscribe(obey)
    thread = threading.Thread(target=highs.run, name="highs", daemon=True)
    thread.start()
    try:
        while thread.is_alive() and not control.over:
            thread.join(0.05)
    except KeyboardInterrupt:
        control.stop.set()
        raise
    finally:
        if thread.is_alive():
            highs.setOptionValue("time_limit", 0.0)  # the simplex method looks at this in each step
            _told_to_stop.add(thread)
            thread.join(_SECONDS_TO_OBEY)
    if not thread.is_alive():
        highs.cbMipInterrupt.unsubscribe(obey)
    return not thread.is_alive()


def release() -> None:
    """Leave this thread as if HiGHS had never run in it, and wait for any solve that was left behind.

    HiGHS keeps a pool of workers for each thread that calls it, and refuses a later solve that asks for another size.
    """
    highspy.Highs.resetGlobalScheduler(False)
    for thread in list(_told_to_stop):
        thread.join()
