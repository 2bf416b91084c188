"""HiGHS, the default solver. It solves model files, and also the working models that exist only in memory."""

import math
import sys
from collections.abc import Callable, Iterator
from contextlib import closing
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from fuzzygen.model.linear import Model
from fuzzygen.model.prohibitive_costs import cost_caps
from fuzzygen.model.scaling import ScaledModel, Scalings, objective_unit, unscaled
from fuzzygen.model.tolerances import ACCURACY, CAREFUL_FEASIBILITY, DEFAULT_GAP, MIP_FEASIBILITY
from fuzzygen.solve.backends import highs_engine
from fuzzygen.solve.backends.interface import MAY_HAVE_A_PLAN, Solver, SolverRequest, SolverResponse, SolverStatus
from fuzzygen.solve.backends.worker_process import Reporter, WorkerProcess
from fuzzygen.solve.patience import Patience
from fuzzygen.support.arrays import Floats, round_to_whole
from fuzzygen.support.control import ProgressListener, SolveControl

FEW_BINARIES_OPTIONS = {
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_allow_restart": False,
    "mip_allow_cut_separation_at_nodes": False,
    "mip_pscost_minreliable": 0,
}
"""Options for few binaries over a large LP. There, each of these features costs more in LPs than it saves in nodes."""

_STATUS: dict[Any, SolverStatus] = {
    highs_engine.OPTIMAL: "optimal",
    highs_engine.INFEASIBLE: "infeasible",
    highs_engine.UNBOUNDED: "unbounded",
    highs_engine.INFEASIBLE_OR_UNBOUNDED: "infeasible or unbounded",
    **dict.fromkeys(highs_engine.STOPPED, "stopped"),
}
_FEW_BINARIES = 0.1  # as a share of the columns
_MANY_TERMS = 100_000  # from here, the first LP of a search can take many seconds
_VAST_TERM = 1e13  # HiGHS has been seen to crash on a term of 1e15, and would take its caller with it
_TIME_SHARE_FOR_RELAXATION = 0.2
_WORK_WITHOUT_PROGRESS = 200.0  # HiGHS's bound can stand still for long, and then close the gap at once
# The work of one node of the search, as `Patience` counts it, is the first plus the second for each term of the model.
_WORK_PER_NODE = 5e-4
_WORK_PER_TERM = 1e-7


class HighsSolver(Solver):
    """HiGHS, through highspy, which is always installed."""

    name = "highs"
    how_to_get = "pip install highspy"

    def version(self) -> str | None:
        """Return the version of the HiGHS library."""
        return str(highs_engine.new_highs().version())

    def command(self, model: str, solution: str, gap: float) -> list[str]:
        """Return a Python command that solves the file with highspy."""
        script = (
            f"import sys, highspy; m = highspy.Highs(); m.readModel(sys.argv[1]); "
            f"m.setOptionValue('mip_rel_gap', {gap:g}); "
            "m.setOptionValue('mip_abs_gap', 0.0); m.run(); m.writeSolution(sys.argv[2], 0)"
        )
        return [sys.executable, "-c", script, model, solution]

    def _solve(self, request: SolverRequest) -> SolverResponse:
        contents = highs_engine.read(request.model, request.log)
        if contents is None:
            raise self.failure(request, "it cannot read the file")
        model, names = contents
        start = None
        if request.start:
            start = np.array([request.start.get(name, math.nan) for name in names])
        job = _HighsJob(model, request.gap, request.careful, request.threads, request.log, start)
        outcome = _search(job, request.control)
        if outcome.values is None:
            return SolverResponse(outcome.status, None, outcome.bound)
        return SolverResponse(outcome.status, dict(zip(names, outcome.values.tolist(), strict=True)), outcome.bound)


SOLVER = HighsSolver()


# Models in memory


def solve_model(model: Model, control: SolveControl, gap: float = DEFAULT_GAP) -> tuple[Floats | None, bool]:
    """Solve a crisp model that has no file, with its prohibitive costs capped for as long as no plan pays them.

    Returns:
        The best values found, or None if none were, and whether that is proved. For values the proof is that they are
        optimal. For None it is that the model is infeasible or unbounded.
    """
    for cap in cost_caps(model):
        values, is_proved = solve_scaled(scalings_for(cap.applied_to(model), control), control, gap)
        if values is None:
            continue
        needs_higher_cap = is_proved and values[cap.lowers(model)].any()
        if not needs_higher_cap:
            return values, is_proved
    return solve_scaled(scalings_for(model, control), control, gap)


def scalings_for(model: Model, control: SolveControl) -> Scalings:
    """Return a model's scalings. Where a MIP's limits span many orders, its relaxation shows which of them bind."""
    scalings = Scalings(model)
    if not (model.integer.any() and scalings.has_wide_range):
        return scalings
    relaxation = replace(model, integer=np.zeros_like(model.integer))
    relaxed_values, _ = solve_scaled(Scalings(relaxation), control.share(_TIME_SHARE_FOR_RELAXATION))
    return Scalings(model, near=relaxed_values)


def solve_scaled(scalings: Scalings, control: SolveControl, gap: float = DEFAULT_GAP) -> tuple[Floats | None, bool]:
    """Solve a crisp model under one scaling after another, and return the same pair as `solve_model`.

    Values count only if they satisfy the model as given. A claim that there are none counts only if no try finds any.
    """
    model = scalings.model
    quiet_control = replace(control, listener=ProgressListener(), may_stop_on_stall=False)
    is_said_to_have_no_optimum = False
    for scale, careful in _tries(scalings):
        outcome = _search(_HighsJob(scale.model, gap, careful), quiet_control)
        if outcome.values is not None:
            values = np.clip(outcome.values * scale.column_units, model.lower, model.upper)
            values = np.where(model.integer, round_to_whole(values), values)
            if scalings.largest_violation(values, 0) <= ACCURACY:
                return values, outcome.status == "optimal"
        if outcome.status == "stopped":
            return None, False
        is_said_to_have_no_optimum |= outcome.status not in ("optimal", "unknown")
    return None, is_said_to_have_no_optimum


def _tries(scalings: Scalings) -> Iterator[tuple[ScaledModel, bool]]:
    """Yield each scaling to try, and whether to use tight tolerances with it.

    A tight tolerance keeps an integer near 0 from opening a row. But with large sums it can make HiGHS reject a true
    plan, so the last try has the usual one.
    """
    for scale in scalings:
        yield scale, True
    yield (scalings.best if scalings.has_uneven_units else unscaled(scalings.model)), False


# One run of HiGHS


@dataclass(frozen=True, eq=False)
class _HighsJob:
    """A model and the settings of its search, in a form that can be sent to another process."""

    model: Model
    gap: float
    careful: bool
    threads: int | None = None
    log: Path | None = None
    start: Floats | None = None  # by column, with nan where a known plan gives no value


@dataclass
class _HighsOutcome:
    """What a search has found. The bound is on the model's own objective, and is nan if there is none."""

    status: SolverStatus = "stopped"
    values: Floats | None = None
    bound: float = math.nan


class _HighsProgress(NamedTuple):
    """A report of progress from a search in another process."""

    best: float
    bound: float


def _search(job: _HighsJob, control: SolveControl) -> _HighsOutcome:
    """Run HiGHS once. A search that could not be stopped here, or that might crash, gets a process of its own."""
    if control.is_over:
        return _HighsOutcome()
    terms = job.model.matrix.values
    if job.model.integer.any() and (len(terms) >= _MANY_TERMS or np.abs(terms).max(initial=0) >= _VAST_TERM):
        return _search_in_worker(job, control)
    return _search_here(job, control, on_plan=lambda _: None)


def _search_in_worker(job: _HighsJob, control: SolveControl) -> _HighsOutcome:
    """Search in a process that can be killed, since HiGHS heeds no request to stop during a search's first LP."""
    so_far = _HighsOutcome()

    def record(report: Floats | _HighsProgress) -> None:
        if isinstance(report, _HighsProgress):
            control.listener.progress(report.best, report.bound)
            so_far.bound = report.bound
        else:
            so_far.values = report

    with closing(WorkerProcess(_serve_search, job, control.seconds_left, control.may_stop_on_stall)) as worker:
        if not worker.wait_unless(lambda: control.is_over, record):
            return so_far
    outcome: _HighsOutcome = worker.result
    return outcome


def _serve_search(report: Reporter, job: _HighsJob, seconds: float, may_settle: bool) -> _HighsOutcome:
    """Search in the worker process, and report the progress and each better plan to the parent."""
    control = SolveControl(_ReportingListener(report), may_stop_on_stall=may_settle).within(seconds)
    return _search_here(job, control, on_plan=report)


class _ReportingListener(ProgressListener):
    """Passes a search's progress from the worker process to its parent."""

    def __init__(self, report: Reporter) -> None:
        self._report = report

    def progress(self, best: float, bound: float) -> None:
        self._report(_HighsProgress(best, bound))


def _search_here(job: _HighsJob, control: SolveControl, on_plan: Callable[[Floats], None]) -> _HighsOutcome:
    """Search in this process, and call `on_plan` with the values of each better plan."""
    model = job.model
    money = objective_unit(model.objective[model.lower != model.upper])
    to_objective = money * model.sign
    highs = _loaded(job, money)
    so_far = _HighsOutcome()
    patience = Patience(_WORK_WITHOUT_PROGRESS, _WORK_WITHOUT_PROGRESS)
    work_per_node = _WORK_PER_NODE + _WORK_PER_TERM * len(model.matrix.values)

    def record_progress(event: Any) -> None:
        state = event.data_out
        so_far.bound = state.mip_dual_bound * to_objective
        control.listener.progress(state.mip_primal_bound * to_objective, so_far.bound)
        work = state.mip_node_count * work_per_node
        if control.may_stop_on_stall and patience.has_run_out(work, state.mip_primal_bound, state.mip_dual_bound):
            event.interrupt()

    def record_plan(event: Any) -> None:
        so_far.values = np.array(event.data_out.mip_solution)
        on_plan(so_far.values)

    highs.cbMipInterrupt.subscribe(record_progress)
    highs.cbMipImprovingSolution.subscribe(record_plan)
    if not highs_engine.run(highs, control, is_mip=True):
        return replace(so_far)  # a copy, since the search that was left behind may still change it

    info = highs.getInfo()
    outcome = _HighsOutcome(_STATUS.get(highs.getModelStatus(), "unknown"))
    if outcome.status in MAY_HAVE_A_PLAN and info.primal_solution_status == highs_engine.HAS_PLAN:
        outcome.values = np.array(highs.getSolution().col_value)
    if model.integer.any():
        outcome.bound = info.mip_dual_bound * to_objective
    return outcome


def _loaded(job: _HighsJob, money: float) -> highs_engine.Highs:
    """Return HiGHS with the job's options, model and start. The objective is in units of `money`."""
    model = job.model
    lean_options = FEW_BINARIES_OPTIONS if model.integer.mean() < _FEW_BINARIES else {}
    highs = highs_engine.new_highs(
        job.log,
        mip_rel_gap=job.gap,
        mip_abs_gap=0.0,
        mip_feasibility_tolerance=CAREFUL_FEASIBILITY if job.careful else MIP_FEASIBILITY,
        threads=job.threads or 0,
        **lean_options,
    )
    highs_engine.load(highs, replace(model, objective=model.objective / money))
    if job.start is not None:
        columns = np.flatnonzero(~np.isnan(job.start))
        highs.setSolution(len(columns), columns.astype(np.int32), job.start[columns])
    return highs
