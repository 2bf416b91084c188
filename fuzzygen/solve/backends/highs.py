"""HiGHS, the default solver."""

import math
import sys
from contextlib import closing
from dataclasses import dataclass, replace
from itertools import chain
from pathlib import Path
from typing import Any

import numpy as np

from fuzzygen.model.linear import Model
from fuzzygen.model.prohibitive import cost_caps
from fuzzygen.model.scaling import Scalings, objective_unit, unscaled
from fuzzygen.model.tolerances import ACCURACY, CAREFUL_FEASIBILITY, MIP_FEASIBILITY
from fuzzygen.solve.backends import highs_engine
from fuzzygen.solve.backends.interface import Request, Solution, Solver, SolverStatus
from fuzzygen.solve.backends.worker_process import Reporter, WorkerProcess
from fuzzygen.solve.patience import Patience
from fuzzygen.support.arrays import Floats, whole
from fuzzygen.support.control import Listener, SolveControl

_STATUS: dict[Any, SolverStatus] = {
    highs_engine.OPTIMAL: "optimal",
    highs_engine.INFEASIBLE: "infeasible",
    highs_engine.UNBOUNDED: "unbounded",
    highs_engine.EITHER: "infeasible or unbounded",
    **dict.fromkeys(highs_engine.STOPPED, "stopped"),
}
# With few binaries over a large LP, each of these costs more in LP solves than it saves in nodes.
LEAN = {
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_allow_restart": False,
    "mip_allow_cut_separation_at_nodes": False,
    "mip_pscost_minreliable": 0,
}
_FEW_BINARIES = 0.1
_PATIENCE = 200.0  # HiGHS's bound can stand still for long, and then close the gap at once
_MANY_TERMS = 100_000  # from here, the first LP of a search can take many seconds
_VAST_TERM = 1e13  # HiGHS has been seen to crash on one of 1e15, and would take its caller with it
_SECONDS_A_NODE = 5e-4
_SECONDS_A_TERM = 1e-7  # for each node


@dataclass
class _Outcome:
    status: SolverStatus = "stopped"
    values: Floats | None = None
    bound: float = math.nan


class HighsSolver(Solver):
    name, how_to_get = "highs", "pip install highspy"

    def version(self) -> str | None:
        return str(highs_engine.engine().version())

    def command(self, model: str, solution: str, gap: float) -> list[str]:
        script = (
            f"import sys, highspy; m = highspy.Highs(); m.readModel(sys.argv[1]); "
            f"m.setOptionValue('mip_rel_gap', {gap:g}); "
            "m.setOptionValue('mip_abs_gap', 0.0); m.run(); m.writeSolution(sys.argv[2], 0)"
        )
        return [sys.executable, "-c", script, model, solution]

    def _solve(self, request: Request) -> Solution:
        read = highs_engine.read(request.model, request.log)
        if read is None:
            raise self.failure(request, "it cannot read the file")
        model, names = read
        start = np.array([request.start.get(name, math.nan) for name in names]) if request.start else None
        outcome = _search(model, request, start)
        values = None if outcome.values is None else dict(zip(names, outcome.values.tolist(), strict=True))
        return Solution(outcome.status, values, outcome.bound)


def solve_model(model: Model, control: SolveControl, gap: float = Request.gap) -> tuple[Floats | None, bool]:
    """For working models that have no file: the best values found, and whether that is the last word."""
    for cap in cost_caps(model):
        values, is_proved = solve_scaled(scalings_for(cap.applied_to(model), control), control, gap)
        if values is not None and not (is_proved and values[cap.lowers(model)].any()):
            return values, is_proved
    return solve_scaled(scalings_for(model, control), control, gap)


def scalings_for(model: Model, control: SolveControl) -> Scalings:
    """Where limits span many orders, the relaxation shows which of them bind."""
    scalings = Scalings(model)
    if not (model.integer.any() and scalings.is_wide):
        return scalings
    relaxed, _ = solve_scaled(Scalings(replace(model, integer=np.zeros_like(model.integer))), control.share(0.2))
    return Scalings(model, near=relaxed)


def solve_scaled(scalings: Scalings, control: SolveControl, gap: float = Request.gap) -> tuple[Floats | None, bool]:
    """Values count only if they meet the model as given. "There are none" counts only if no try finds any."""
    model = scalings.model
    quiet = replace(control, listener=Listener(), may_settle=False)
    # A tight tolerance keeps an integer from leaking, but with large sums it can make HiGHS reject a true plan.
    careful_tries = ((scale, True) for scale in scalings)
    last_try = [(scalings.first if scalings.is_reshaped else unscaled(model), False)]
    settled = False
    for scale, careful in chain(careful_tries, last_try):
        outcome = _search(scale.model, Request(Path(), Path(), quiet, gap, careful=careful), None)
        if outcome.values is not None:
            values = np.clip(outcome.values * scale.units, model.lower, model.upper)
            values = np.where(model.integer, whole(values), values)
            if scalings.error(values, 0) <= ACCURACY:
                return values, outcome.status == "optimal"
        if outcome.status == "stopped":
            return None, False
        settled |= outcome.status not in ("optimal", "unknown")
    return None, settled


def _search(model: Model, request: Request, start: Floats | None) -> _Outcome:
    if request.control.over:
        return _Outcome()
    terms = model.matrix.values
    if model.integer.any() and (len(terms) >= _MANY_TERMS or np.abs(terms).max(initial=0) >= _VAST_TERM):
        return _search_apart(model, request, start)
    return _search_here(model, request, start, lambda _: None)


def _search_apart(model: Model, request: Request, start: Floats | None) -> _Outcome:
    """HiGHS heeds no request to stop while it solves a search's first LP. So a large search gets its own process."""
    control = request.control
    so_far = _Outcome()

    def hear(report: Floats | tuple[float, float]) -> None:
        if isinstance(report, tuple):
            control.listener.progress(*report)
            so_far.bound = report[1]
        else:
            so_far.values = report

    settings = request.log, request.gap, request.threads, request.careful
    call = WorkerProcess(_serve_search, model, start, settings, control.left, control.may_settle)
    with closing(call):
        if not call.wait_unless(lambda: control.over, hear):
            return so_far
    outcome: _Outcome = call.result
    return outcome


def _serve_search(
    report: Reporter,
    model: Model,
    start: Floats | None,
    settings: tuple[Path, float, int | None, bool],
    seconds: float,
    may_settle: bool,
) -> _Outcome:
    """The search in the other process. It reports each better plan, and its progress."""
    log, gap, threads, careful = settings
    control = SolveControl(_Reporting(report), may_settle=may_settle).within(seconds)
    return _search_here(model, Request(Path(), log, control, gap, threads, careful=careful), start, report)


class _Reporting(Listener):
    def __init__(self, report: Reporter) -> None:
        self._report = report

    def progress(self, best: float, bound: float) -> None:
        self._report((best, bound))


def _search_here(model: Model, request: Request, start: Floats | None, on_plan: Reporter) -> _Outcome:
    money = objective_unit(model.objective[model.lower != model.upper])
    outcome, logged, to_objective = _Outcome(), request.log != Path(), money * model.sign
    highs = highs_engine.engine(
        request.log if logged else None,
        mip_rel_gap=request.gap,
        mip_abs_gap=0.0,
        mip_feasibility_tolerance=CAREFUL_FEASIBILITY if request.careful else MIP_FEASIBILITY,
        threads=request.threads or 0,
        **(LEAN if model.integer.mean() < _FEW_BINARIES else {}),
    )
    highs_engine.load(highs, replace(model, objective=model.objective / money))
    if start is not None:
        known = np.flatnonzero(~np.isnan(start))
        highs.setSolution(len(known), known.astype(np.int32), start[known])

    patience = Patience(_PATIENCE, _PATIENCE)
    seconds_a_node = _SECONDS_A_NODE + _SECONDS_A_TERM * len(model.matrix.values)

    def hear(event: Any) -> None:
        outcome.bound = event.data_out.mip_dual_bound * to_objective
        request.control.listener.progress(event.data_out.mip_primal_bound * to_objective, outcome.bound)
        if request.control.may_settle:
            work = event.data_out.mip_node_count * seconds_a_node
            if patience.has_run_out(work, event.data_out.mip_primal_bound, event.data_out.mip_dual_bound):
                event.interrupt()

    def keep(event: Any) -> None:
        outcome.values = np.array(event.data_out.mip_solution)
        on_plan(outcome.values)

    highs.cbMipInterrupt.subscribe(hear)
    highs.cbMipImprovingSolution.subscribe(keep)
    if not highs_engine.run(highs, request.control, search=True):
        return _Outcome("stopped", outcome.values, outcome.bound)
    info, ending = highs.getInfo(), highs.getModelStatus()
    found = info.primal_solution_status == highs_engine.HAS_PLAN and _STATUS.get(ending) in ("optimal", "stopped")
    return _Outcome(
        _STATUS.get(ending, "unknown"),
        np.array(highs.getSolution().col_value) if found else None,
        info.mip_dual_bound * to_objective if model.integer.any() else math.nan,
    )


SOLVER = HighsSolver()
