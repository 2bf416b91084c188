"""Finds the alternatives to a plan: the next best networks, and the best plan without each of its sites.

A site that costs nothing to open or to close may stand open and idle, and that makes no other network. So two networks
differ if they pay for different sites, or if the dearer one does without a free site that the cheaper one uses.

The next best network is the cheapest plan under one cut for each plan found so far. With U the site binaries that such
a plan uses, and P those that have a cost, the cut is

    Σ over U of open  −  Σ over P but not U of open  ≤  |U| − 1.

It fails exactly if all of U are open and no other paid site is, which is to say for the same network.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fuzzygen.fuzzy.method.answer import Answer
from fuzzygen.fuzzy.method.auditing import checked_plan, with_compromise
from fuzzygen.fuzzy.method.context import MethodContext
from fuzzygen.fuzzy.method.restricted_solve import cheapest_within
from fuzzygen.model.naming import with_names
from fuzzygen.model.tolerances import NOISE
from fuzzygen.network.plan import NetworkPlan
from fuzzygen.network.problem import NetworkProblem
from fuzzygen.solve.fixed_integers import Point
from fuzzygen.solve.strategy import SolveResult, Termination
from fuzzygen.support.arrays import Bools, Floats
from fuzzygen.support.control import SolveControl
from fuzzygen.support.wording import shortened_label

_Site = tuple[str, str]  # its kind and its label

_SHARE_FOR_NEXT_BEST = 0.4  # of the time, if there is also a search without each site to come


@dataclass(frozen=True)
class Alternative:
    """An alternative is the best plan found when some networks are ruled out.

    Attributes:
        plan: That plan, or None if there is none, or none was found in the time.
        termination: How the search ended, which says whether that is proved.
    """

    plan: NetworkPlan | None
    termination: Termination


class AlternativeSearch:
    """Searches with some networks ruled out, and pools the plans that it finds.

    If the first plan was not proved, a search may find a cheaper one. So the results are taken from the pool at the
    end, and the cheapest plan in the pool is the recommended one.

    Attributes:
        answer: The answer with that plan.
    """

    def __init__(
        self,
        context: MethodContext,
        problem: NetworkProblem,
        answer: Answer,
        break_tie: Callable[[Answer, Point | None], Answer],
    ) -> None:
        """Start from an answer. `break_tie` chooses among networks of equal cost, and may be given one more rival."""
        self.answer = answer
        self._context = context
        self._problem = problem
        self._break_tie = break_tie
        self._pool = [context.strategy.without_idle_binaries(answer.points["compromise"])]
        self._result_without: dict[_Site, SolveResult] = {}
        self._result_by_rank: list[SolveResult] = []  # of each search for a next best network
        self._next_best_count = 0

    def run(self, next_best_count: int, control: SolveControl, *, without_each_site: bool) -> None:
        """Search for so many next best networks, and if asked, for the best plan without each site."""
        self._next_best_count = next_best_count
        if next_best_count:
            self._search_next_best(control.share(_SHARE_FOR_NEXT_BEST if without_each_site else 1))
        if without_each_site:
            self._search_without_each_site(control)

    def without_each_site(self) -> dict[_Site, Alternative]:
        """Return the best plan without each recommended site. It is empty if that was not asked for."""
        if not self._result_without:
            return {}
        alternatives = {}
        for site in self._recommended_sites():
            opens_site = self._columns_that_open(site)
            points = [point for point in self._pool if not point.values[opens_site].any()]
            alternatives[site] = self._alternative(self._result_without[site], min(points, key=_cost, default=None))
        return alternatives

    def next_best(self) -> list[Alternative] | None:
        """Return the next best networks, the cheapest first, or None if none was asked for.

        They are fewer than were asked for only if there are no more, or if the last has no plan because time ran out.
        """
        if not self._next_best_count:
            return None
        recommended, *runners_up = self._distinct_networks()
        # A search proves its rank only if those before it were proved, and the recommendation has not changed.
        is_proved = recommended.cost >= self._pool[0].cost * (1 - NOISE)
        alternatives = []
        for rank, point in enumerate(runners_up[: self._next_best_count]):
            result = SolveResult("feasible")
            if is_proved and rank < len(self._result_by_rank) and self._result_by_rank[rank].point:
                result = self._result_by_rank[rank]
            is_proved = result.termination == "optimal"
            alternatives.append(self._alternative(result, point))
        if len(alternatives) < self._next_best_count and self._result_by_rank[-1].termination != "infeasible":
            alternatives.append(Alternative(None, "stopped"))
        return alternatives

    def _distinct_networks(self) -> list[Point]:
        """Return the recommended plan, and then the cheapest plan of each other network in the pool."""
        distinct = [self._context.strategy.without_idle_binaries(self.answer.points["compromise"])]
        for point in sorted(self._pool, key=_cost):
            if not any(self._is_same_network(better, point) for better in distinct):
                distinct.append(point)
        return distinct

    def _search_next_best(self, control: SolveControl) -> None:
        for rank in range(self._next_best_count):
            control.listener.stage(f"The next best network, number {rank + 1}")
            cuts = []
            limits = []
            for point in self._pool:
                is_used = self._sites_used(point)
                cuts.append(is_used.astype(float) - (self._is_paid & ~is_used).astype(float))
                limits.append(is_used.sum() - 1.0)
            searches_left = self._next_best_count - rank
            result = self._search(cuts, limits, control.share(1 / searches_left))
            self._result_by_rank.append(result)
            if result.point is None:
                return

    def _search_without_each_site(self, control: SolveControl) -> None:
        # A search may change the recommended network, so the sites that remain are listed anew after each.
        while remaining := [site for site in self._recommended_sites() if site not in self._result_without]:
            site = remaining[0]
            kind, label = site
            name = with_names(self._problem.instance.nodes[kind].axis).label_for(label)
            control.listener.stage(f"Without {kind} {shortened_label(name)}")
            cut = self._columns_that_open(site).astype(float)
            self._result_without[site] = self._search([cut], [0.0], control.share(1 / len(remaining)))

    def _search(self, cuts: list[Floats], limits: list[float], control: SolveControl) -> SolveResult:
        """Find the best plan with `cut · values ≤ limit` for each cut. It joins the pool, and may be recommended."""
        best = self.answer.points["compromise"]
        cuts_on_integers = np.array(cuts)[:, self._problem.model.integer]
        result = cheapest_within(self._context, best.level, cuts_on_integers, np.array(limits), control)
        if result.point:
            point = self._context.strategy.without_idle_binaries(result.point)
            self._pool.append(point)
            noise = NOISE * abs(best.cost)
            if point.cost < best.cost - noise:
                self.answer = self._break_tie(with_compromise(self.answer, self._context, point), None)
            elif point.cost <= best.cost + noise:
                self.answer = self._break_tie(self.answer, point)
        return result

    def _alternative(self, result: SolveResult, point: Point | None) -> Alternative:
        """Return a point from the pool as a checked plan, with the ending and the bound of a search."""
        plan = checked_plan(self._context, SolveResult(result.termination, point, result.bound))
        return Alternative(plan if isinstance(plan, NetworkPlan) else None, result.termination)

    def _recommended_sites(self) -> list[_Site]:
        plan = self.answer.plans["compromise"]
        assert isinstance(plan, NetworkPlan)
        kinds = [sites.kind for sites in self._problem.instance.echelons]
        return [(kind, label) for kind in kinds for label, _ in plan.open_sites(kind)]

    def _columns_that_open(self, site: _Site) -> Bools:
        """Return which columns open the site, with any technology and in any period."""
        kind, label = site
        sites = self._problem.instance.facilities[kind]
        is_at_site = sites.node == sites.axis.labels.index(label)
        opens_site = np.zeros(self._problem.model.matrix.width, bool)
        opens_site[self._problem.columns[f"open_{kind}"][is_at_site]] = True
        return opens_site

    @cached_property
    def _is_paid(self) -> Bools:
        """Which columns open a site that costs something to open, to run or to close."""
        network = self._problem.instance
        is_paid: Bools = self._problem.is_site & (self._problem.model.objective != 0)
        for sites in network.echelons:
            has_closing_cost = network.nodes[sites.kind]["closing_cost"][sites.node] > 0
            is_paid[self._problem.columns[f"open_{sites.kind}"][has_closing_cost]] = True
        return is_paid

    def _sites_used(self, point: Point) -> Bools:
        """Return which columns open a site in a plan of the pool. Those plans have no free site that is idle."""
        return self._problem.is_site & (point.values > 0)

    def _is_same_network(self, better: Point, other: Point) -> bool:
        """Return whether the other plan has all the sites of the better one, and adds only free ones."""
        is_dropped = self._sites_used(better) & ~self._sites_used(other)
        is_added = self._sites_used(other) & ~self._sites_used(better)
        return not is_dropped.any() and not (is_added & self._is_paid).any()


def _cost(point: Point) -> float:
    return point.cost
