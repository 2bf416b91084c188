"""Why this plan: the best plan without each of its sites, and the next best networks.

A site that costs nothing to open or to close may stand open and idle, and that makes no other network. So two networks
differ if they pay for different sites, or if the dearer one does without a free site that the cheaper one uses.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from itertools import chain, repeat

import numpy as np

from fuzzygen.fuzzy.method.answer import Answer, checked_plan, with_compromise
from fuzzygen.fuzzy.method.context import Context
from fuzzygen.fuzzy.method.restricted_solve import cheapest_within
from fuzzygen.model.naming import with_names
from fuzzygen.model.tolerances import NOISE
from fuzzygen.network.plan import NetworkPlan
from fuzzygen.network.problem import NetworkProblem
from fuzzygen.solve.fixed_integers import Point
from fuzzygen.solve.strategy import SolveResult, Termination
from fuzzygen.support.arrays import Bools, Floats
from fuzzygen.support.control import SolveControl
from fuzzygen.support.wording import short

_Site = tuple[str, str]  # its kind and its name


@dataclass(frozen=True)
class Other:
    """The best plan under some ban."""

    plan: NetworkPlan | None
    termination: Termination


class Reasons:
    """Searches under bans, and pools the plans that they find. The cheapest plan in the pool is the recommended one.

    Attributes:
        answer: The answer with that plan.
    """

    def __init__(
        self,
        context: Context,
        problem: NetworkProblem,
        answer: Answer,
        break_tie: Callable[[Answer, Point | None], Answer],
    ) -> None:
        self.answer = answer
        self._context = context
        self._problem = problem
        self._break_tie = break_tie
        self._pool = [context.strategy.without_idle_binaries(answer.points["compromise"])]
        self._without: dict[_Site, SolveResult] = {}
        self._ranks: list[SolveResult] | None = None  # how each search for a next best network ended
        self._count = 0

    def explore(self, count: int, control: SolveControl, *, each_site: bool) -> None:
        """Search for so many next best networks, and if asked, for the best plan without each site."""
        self._count = count
        if count:
            self._search_next_best(control.share(0.4 if each_site else 1))
        if each_site:
            self._search_without_each_site(control)

    def _search_without_each_site(self, control: SolveControl) -> None:
        """A search may change the recommended network, so the sites that are due are listed anew after each."""
        while True:
            due = [site for site in self._open_sites() if site not in self._without]
            if not due:
                return
            kind, label = due[0]
            name = with_names(self._problem.instance.nodes[kind].axis).label_for(label)
            control.listener.stage(f"Without {kind} {short(name)}")
            ban = self._columns_of(due[0]).astype(float)
            self._without[due[0]] = self._search([ban], [0.0], control.share(1 / len(due)))

    def without_each_site(self) -> dict[_Site, Other]:
        if not self._without:
            return {}
        others = {}
        for site in self._open_sites():
            solved = self._without[site]
            plans = [point for point in self._pool if not point.values[self._columns_of(site)].any()]
            others[site] = self._other(solved, min(plans, key=_cost, default=None))
        return others

    def next_best(self) -> list[Other] | None:
        """They are fewer than were asked for only if there are no more."""
        if self._ranks is None:
            return None
        ranked = [self._context.strategy.without_idle_binaries(self.answer.points["compromise"])]
        for point in sorted(self._pool, key=_cost):
            if not any(self._is_same_network(better, point) for better in ranked):
                ranked.append(point)
        points = ranked[1 : self._count + 1]
        # A search proves its rank only if those before it were proved, and the recommendation has not changed.
        is_proved = ranked[0].cost >= self._pool[0].cost * (1 - NOISE)
        others = []
        for point, solved in zip(points, chain(self._ranks, repeat(SolveResult("stopped"))), strict=False):
            ending = solved if is_proved and solved.point else SolveResult("feasible")
            is_proved = ending.termination == "optimal"
            others.append(self._other(ending, point))
        if len(others) < self._count and self._ranks[-1].termination != "infeasible":
            others.append(Other(None, "stopped"))
        return others

    def _search_next_best(self, control: SolveControl) -> None:
        self._ranks = []
        for rank in range(self._count):
            control.listener.stage(f"The next best network, number {rank + 1}")
            rows = [self._in_use(point) - 1.0 * (self._is_paid & ~self._in_use(point)) for point in self._pool]
            limits = [self._in_use(point).sum() - 1.0 for point in self._pool]
            self._ranks.append(self._search(rows, limits, control.share(1 / (self._count - rank))))
            if self._ranks[-1].point is None:
                return

    def _search(self, rows: list[Floats], limits: list[float], control: SolveControl) -> SolveResult:
        """The best plan that keeps to these rows, which go by column. It joins the pool."""
        best = self.answer.points["compromise"]
        on_integers = np.array(rows)[:, self._problem.model.integer]
        solved = cheapest_within(self._context, best.level, on_integers, np.array(limits), control)
        if solved.point:
            point = self._context.strategy.without_idle_binaries(solved.point)
            self._pool.append(point)
            if point.cost < best.cost - NOISE * abs(best.cost):
                self.answer = self._break_tie(with_compromise(self.answer, self._context, point), None)
            elif point.cost <= best.cost + NOISE * abs(best.cost):
                self.answer = self._break_tie(self.answer, point)
        return solved

    def _other(self, solved: SolveResult, point: Point | None) -> Other:
        plan = checked_plan(self._context, SolveResult(solved.termination, point, solved.bound))
        return Other(plan if isinstance(plan, NetworkPlan) else None, solved.termination)

    def _open_sites(self) -> list[_Site]:
        plan = self.answer.plans["compromise"]
        assert isinstance(plan, NetworkPlan)
        kinds = [sites.kind for sites in self._problem.instance.echelons]
        return [(kind, name) for kind in kinds for name, _ in plan.open_sites(kind)]

    def _columns_of(self, site: _Site) -> Bools:
        """Which columns open the site, with any technology and in any period."""
        kind, name = site
        sites = self._problem.instance.facilities[kind]
        is_own = np.zeros(self._problem.model.matrix.width, bool)
        is_own[self._problem.columns[f"open_{kind}"][sites.node == sites.axis.labels.index(name)]] = True
        return is_own

    @cached_property
    def _is_paid(self) -> Bools:
        """Which columns open a site that costs something to open, to run or to close."""
        network = self._problem.instance
        is_paid: Bools = self._problem.is_site & (self._problem.model.objective != 0)
        for sites in network.echelons:
            has_closing_cost = network.nodes[sites.kind]["closing_cost"][sites.node] > 0
            is_paid[self._problem.columns[f"open_{sites.kind}"][has_closing_cost]] = True
        return is_paid

    def _in_use(self, point: Point) -> Bools:
        """Which columns open a site in a plan of the pool. Those plans have no free site that is idle."""
        return self._problem.is_site & (point.values > 0)

    def _is_same_network(self, better: Point, other: Point) -> bool:
        """Whether the other plan has all the sites of the better one, and adds only free ones."""
        is_dropped = self._in_use(better) & ~self._in_use(other)
        is_added = self._in_use(other) & ~self._in_use(better)
        return not is_dropped.any() and not (is_added & self._is_paid).any()


def _cost(point: Point) -> float:
    return point.cost
