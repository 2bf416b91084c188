"""The subproblem: what the flows cost for given binaries, and the cuts that say so to the master.

A network that is too small has no flows. A ray would then say only that one row fails, and a search could collect such
cuts for ever without learning what anything costs. So the LP may break any row at a penalty. That is a relaxation, so
its duals give a valid cut, and this cut tells both what the flows cost and how far the network is from having any.
"""

import math
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np

from fuzzygen.model.linear import Model
from fuzzygen.model.tolerances import MIP_FEASIBILITY, NOISE
from fuzzygen.solve.benders.subproblem.cut_maker import CutMaker
from fuzzygen.solve.benders.subproblem.cuts import Cut
from fuzzygen.solve.benders.subproblem.flow_lp import FlowLp, FlowSolution
from fuzzygen.solve.benders.subproblem.highs_flows import HighsFlows
from fuzzygen.support.arrays import Floats
from fuzzygen.support.control import SolveControl

if TYPE_CHECKING:
    from fuzzygen.solve.benders.subproblem.gub_flows import GubFlows

_SPARE_LANES = (1.0, 2.0, 5.0, 20.0, math.inf)  # in each round, the lanes could carry this many times the demand more
_NEAR_ENOUGH = 3e-5  # how far below the LP's cost a cut may stay, unless the exact cost is asked for
_SMALL_BESIDE_PENALTY = 0.1  # more lanes cannot save a network if they could gain only this share of its penalty
_SEVERE_PENALTY_FACTOR = 1e4  # the duals are then all but a ray


@dataclass(frozen=True, eq=False)
class Evaluation:
    """What was learnt of one choice of the binaries."""

    bound: float  # the flows cost at least this, which is infinite if there are none
    estimate: float  # their cost with the penalties, which is finite, so that networks with no flows can be ranked
    flows: Floats | None  # if the best ones were found
    cuts: tuple[Cut, ...]
    duals: Floats  # for the next LP to start from
    work: int  # about how many array entries that touched
    is_penalised: bool  # whether the LP broke a row


@dataclass(frozen=True, eq=False)
class WarmStart:
    """What the compiled method starts from: the duals of a similar network, and a factor on the usual penalties."""

    duals: Floats
    penalty_factor: float = 1.0


class Subproblem:
    """The flows of a model whose columns have variable upper bounds. Threads may share it.

    Attributes:
        size: The number of columns.
        first_duals: Duals to start from when no better are known.
    """

    def __init__(self, model: Model, *, is_compiled: bool) -> None:
        self._lp = FlowLp(model)
        self.size = len(self._lp.cost)
        self.first_duals = np.zeros(len(self._lp.sense))
        self._highs = HighsFlows(self._lp)
        self._gub: GubFlows | None = None
        if is_compiled:
            from fuzzygen.solve.benders.subproblem import gub_flows

            self._gub = gub_flows.GubFlows(self._lp)
        self._cut_maker = CutMaker(self._lp, (self._gub or self._highs).negative_reduced_costs)

    def evaluate(
        self, binaries: Floats, level: float, start: WarmStart, control: SolveControl, *, exactly: bool
    ) -> Evaluation:
        """Solve the flows for these binaries, which may be fractional, and return the cost and the cuts.

        With `exactly`, the result has the best flows or an infinite bound. Otherwise it may have only cuts.
        """
        if self._gub is None:
            return self._by_highs(binaries, level, control)
        first = self._by_gub(binaries, level, start, control, NOISE if exactly else _NEAR_ENOUGH)
        if first is None:
            return self._by_highs(binaries, level, control)
        if not exactly or _is_decided(first):
            return first
        # The flows broke a row. That may have been only because the penalties were too mild.
        severe = self._by_gub(binaries, level, WarmStart(first.duals, _SEVERE_PENALTY_FACTOR), control, NOISE)
        if severe is None or not _is_decided(severe):
            severe = self._by_highs(binaries, level, control)
        if severe.flows is not None:
            return severe
        rays = [cut for cut in severe.cuts if cut.feasibility]
        return replace(first, bound=math.inf, cuts=(*first.cuts, *rays), work=first.work + severe.work)

    def _by_gub(
        self, binaries: Floats, level: float, start: WarmStart, control: SolveControl, gap: float
    ) -> Evaluation | None:
        """Evaluate by the compiled method, or return None if that fails.

        It starts with each customer's nearest lanes, and adds more until the cut shows that the others gain less than
        the gap.
        """
        assert self._gub is not None
        duals = self._cut_maker.price_supply(start.duals, self._cut_maker.is_balance, binaries, cost_weight=1.0)
        work = 0
        for spare in _SPARE_LANES:
            solution = self._gub.solve(binaries, level, duals, start.penalty_factor, spare, control)
            if solution is None:
                return None
            evaluation = self._evaluation_of(solution, binaries, level)
            work += evaluation.work
            duals = evaluation.duals
            shortfall = evaluation.estimate - evaluation.bound
            is_far_too_small = gap > NOISE and shortfall < _SMALL_BESIDE_PENALTY * solution.penalty_paid
            if shortfall <= gap * evaluation.estimate or is_far_too_small:
                break
        assert solution is not None
        evaluation = replace(evaluation, work=work)
        if solution.penalty_paid:
            return self._with_ray(evaluation, solution, binaries, level)
        are_flows_optimal = shortfall <= NOISE * evaluation.estimate
        return evaluation if are_flows_optimal else replace(evaluation, flows=None)

    def _with_ray(self, evaluation: Evaluation, solution: FlowSolution, binaries: Floats, level: float) -> Evaluation:
        """Add a feasibility cut, if the penalties so outweigh the costs that the duals prove there are no flows."""
        if solution.penalty_paid < evaluation.estimate / 2:
            return evaluation
        ray = self._ray_cut(solution.duals / np.abs(solution.duals).max(), solution, binaries, level)
        if ray.value(binaries, level) <= MIP_FEASIBILITY * np.abs(ray.strict).max():
            return evaluation
        return replace(evaluation, bound=math.inf, cuts=(*evaluation.cuts, ray))

    def _by_highs(self, binaries: Floats, level: float, control: SolveControl) -> Evaluation:
        """Evaluate by HiGHS. If there are no flows, a second LP with penalties gives the estimate."""
        solution = self._highs.solve(binaries, level, control, elastic=False)
        if not solution.penalty_paid:
            evaluation = self._evaluation_of(solution, binaries, level)
            return replace(evaluation, bound=evaluation.estimate)
        ray = self._ray_cut(solution.duals, solution, binaries, level)
        elastic = self._evaluation_of(self._highs.solve(binaries, level, control, elastic=True), binaries, level)
        return replace(elastic, bound=math.inf, flows=None, cuts=(*elastic.cuts, ray), work=2 * elastic.work)

    def _evaluation_of(self, solution: FlowSolution, binaries: Floats, level: float) -> Evaluation:
        """Return the cost and the optimality cut of an LP's solution."""
        duals = self._cut_maker.price_supply(solution.duals, ~solution.is_live, binaries, cost_weight=1.0)
        cut = self._cut_maker.cut(duals, level)
        cost = float((self._lp.cost[solution.columns] * solution.values).sum())
        flows = None
        if not solution.penalty_paid:
            flows = np.zeros(self.size)
            flows[solution.columns] = solution.values
        work = solution.work + self.size
        estimate = cost + solution.penalty_paid
        return Evaluation(cut.value(binaries, level), estimate, flows, (cut,), duals, work, is_penalised=flows is None)

    def _ray_cut(self, ray: Floats, solution: FlowSolution, binaries: Floats, level: float) -> Cut:
        priced = self._cut_maker.price_supply(ray, ~solution.is_live, binaries, cost_weight=0.0)
        return self._cut_maker.cut(priced, level, feasibility=True)


def _is_decided(evaluation: Evaluation) -> bool:
    """Return whether an evaluation has the best flows, or proves that there are none."""
    return evaluation.flows is not None or evaluation.bound == math.inf
