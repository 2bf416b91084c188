"""Why this plan: the cost without each site, the next best networks, and what capacity is worth."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from fuzzygen.fuzzy.answer import checked_plan
from fuzzygen.fuzzy.context import Context
from fuzzygen.fuzzy.what_else import cheapest_within
from fuzzygen.model.scaling import Scalings
from fuzzygen.model.tolerances import AUDIT, NOISE
from fuzzygen.network.members import Facilities
from fuzzygen.network.plan import NetworkPlan
from fuzzygen.network.problem import NetworkProblem
from fuzzygen.solve.fixed_integers import FixedIntegerLp, OutOfTimeError, Point
from fuzzygen.solve.strategy import SolveResult, Termination
from fuzzygen.support.arrays import Bools, Floats
from fuzzygen.support.control import SolveControl
from fuzzygen.support.wording import short


@dataclass(frozen=True)
class Other:
    """The best plan under some ban."""

    plan: NetworkPlan | None
    termination: Termination


def full_facilities(plan: NetworkPlan) -> Iterator[tuple[Facilities, int, Bools]]:
    """Each with the periods in which it has no hour to spare."""
    operation = plan.operation
    for sites in operation.instance.echelons:
        capacity = operation.instance.capacity_at(sites, plan.level)
        is_full = (
            (operation.hours_worked(sites) >= capacity * (1 - AUDIT)) & (capacity > 0) & operation.running[sites.kind]
        )
        for facility in np.flatnonzero(is_full.any(axis=1)).tolist():
            yield sites, facility, is_full[facility]


class Reasons:
    def __init__(self, context: Context, problem: NetworkProblem, point: Point, plan: NetworkPlan) -> None:
        self._context, self._problem, self._point, self._plan = context, problem, point, plan
        self._place = np.cumsum(problem.model.integer) - 1  # of each column among the integers
        self._integers = context.strategy.integers_of(point)

    def _other(self, solved: SolveResult) -> Other:
        point = solved.point and self._context.strategy.without_idle_binaries(solved.point)
        plan = checked_plan(self._context, SolveResult(solved.termination, point, solved.bound))
        return Other(plan if isinstance(plan, NetworkPlan) else None, solved.termination)

    def without_each_site(self, control: SolveControl) -> dict[tuple[str, str], Other]:
        operation, found = self._plan.operation, {}
        opened = [
            (sites, sites.node[one])
            for sites in operation.instance.echelons
            for one in operation.open_facilities(sites)
        ]
        for position, (sites, node) in enumerate(opened):
            control.listener.stage(f"Without {sites.kind} {short(sites.axis.labels[node])}")
            row = np.zeros((1, len(self._integers)))
            row[0, self._place[self._problem.columns[f"open_{sites.kind}"][sites.node == node]]] = 1
            share = control.share(1 / (len(opened) - position))
            solved = cheapest_within(self._context, self._point.level, row, np.zeros(1), share)
            found[sites.kind, sites.axis.labels[node]] = self._other(solved)
        return found

    def next_best(self, count: int, control: SolveControl) -> list[Other]:
        """Networks that differ in some site that costs anything to open or to close."""
        data, decisions = self._problem.instance, np.zeros(len(self._integers), bool)
        for sites in data.echelons:
            is_paid = (sites["fixed_cost"] + sites["running_cost"] > 0) | data.runs_today(sites)[sites.node]
            decisions[self._place[self._problem.columns[f"open_{sites.kind}"][sites.at_any(is_paid)[sites.node]]]] = (
                True
            )
        seen, found = [self._integers], list[Other]()
        while len(found) < count and decisions.any():
            control.listener.stage(f"The next best network, number {len(found) + 1}")
            rows: Floats = (2 * np.array(seen) - 1) * decisions
            share = control.share(1 / (count - len(found)))
            solved = cheapest_within(self._context, self._point.level, rows, (rows > 0).sum(axis=1) - 1.0, share)
            if solved.termination != "infeasible":
                found.append(self._other(solved))
            if solved.point is None:
                break
            seen.append(self._context.strategy.integers_of(solved.point))
        return found

    def hour_worth(self, control: SolveControl) -> dict[tuple[str, int], float]:
        """What one more hour in each period saves, with every choice held. It is solved for, as a dual may mislead."""
        control.listener.stage("What capacity is worth")
        data, level, found = self._plan.operation.instance, self._plan.level, {}
        with suppress(OutOfTimeError):
            for sites, facility, _ in full_facilities(self._plan):
                more = data.with_values(
                    sites, period_capacity=sites.capacity + (np.arange(len(sites)) == facility)[:, None]
                )
                model = NetworkProblem("", more, "paper", span=(level, level)).unrounded()
                if point := FixedIntegerLp(Scalings(model), self._integers).cheapest(0, control):
                    saved = self._plan.cost - point.cost
                    found[sites.kind, facility] = saved if saved > NOISE * self._plan.cost else 0.0
        return found
