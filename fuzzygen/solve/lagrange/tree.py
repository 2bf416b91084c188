"""Branch and bound on the Lagrangian bound at one level, first on the sites and then on the single sources.

The nodes that wait hold, between them, every plan that is under the cutoff and has not been seen. A node is dropped
only when its bound reaches the cutoff, or when nothing is left to choose in it and its best plan has been sought. So
the least bound of those that wait is a bound for the search, whenever it is stopped.

The search takes the lowest bound first, but always follows one child at once, so that it reaches plans. Nodes are taken
in batches, which threads share. What a batch finds is used only after it, so a search repeats exactly.
"""

import heapq
import itertools
import math
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple, TypeVar

import numpy as np

from fuzzygen.solve.lagrange.ascent import StepSchedule
from fuzzygen.solve.lagrange.granularity import granularity_of
from fuzzygen.solve.lagrange.heuristics import PlanFinder, SearchProgress
from fuzzygen.solve.lagrange.interchange import Interchange
from fuzzygen.solve.lagrange.level_problem import LevelProblem, problem_at
from fuzzygen.solve.lagrange.location import LocationProblem
from fuzzygen.solve.lagrange.nodes import Bounder, SearchNode, branch
from fuzzygen.solve.lagrange.plans import LocationPlan
from fuzzygen.solve.patience import Patience
from fuzzygen.solve.strategy import Termination
from fuzzygen.support.arrays import Floats, Ints, max_by, min_by, segment_starts
from fuzzygen.support.control import SolveControl

_ROOT_SCHEDULE = StepSchedule(steps=200, patience=15, margin=0.1)
_ROOT_RADIUS = 1.0  # how far a multiplier may move in a later round at the root, as a share of itself
_ROOT_ROUNDS = 4
_LEAST_ROOT_GAIN = 1e-4  # a round at the root that gains less than this share is the last
_FIXED_COST_SHARES = (1.0, 0.02)  # in the first multipliers. The two starts are far apart, and either may be better.
_SECONDS_FOR_ROOT_PLAN = 5  # even past the deadline

_NODE_SCHEDULE = StepSchedule(steps=40, patience=6, margin=0.1)
_NODE_RADIUS = 0.25
_NODES_BETWEEN_REASSIGNMENTS = 8  # for a choice of sites that has been tried before
_REASSIGNMENT_ROUNDS = 20

# Batches start small, since the first nodes' plans prune the later ones.
_FIRST_BATCH = 2
_NODES_TO_GROW_BATCH = 16
_LARGEST_BATCH = 16
_MOST_THREADS = 4  # so that each has several nodes of a batch
_MOST_BYTES = 200e6  # in the heap. Beyond this the search goes depth first.
_BYTES_A_NODE = 1000  # beside its arrays

# What an ordinary processor does in a second, which is the unit of work.
_SPLIT_TERMS_A_SECOND = 3e8
_SINGLE_SOURCED_TERMS_A_SECOND = 2.5e7
_KNAPSACK_STATES_A_SECOND = 1e8

_NEARLY_ONE = 0.999  # of the granularity, so that rounding cannot cut off a plan that is cheaper by a whole one
_CEILING_MARGIN = 1.01  # so that even the dearest plan is under the first cutoff
_TINY = 1e-100  # in place of a 0 that must be positive

_Job = TypeVar("_Job")
_Outcome = TypeVar("_Outcome")


class _HeapEntry(NamedTuple):
    """A node in the heap. Of those with the same bound, the newest comes first."""

    bound: float
    age: int
    node: SearchNode


class _Visit(NamedTuple):
    """What came of one node. `sites_tried` is the packed choice of sites that the heuristics were given, if any."""

    children: Sequence[SearchNode] = ()
    plan: LocationPlan | None = None
    sites_tried: bytes | None = None


class _BounderThreads:
    """Threads that share a list of jobs, each with a bounder of its own. The calling thread is one of them."""

    def __init__(self, executor: ThreadPoolExecutor, bounders: list[Bounder]) -> None:
        self._executor = executor
        self._bounders = bounders

    def map(self, do_job: Callable[[Bounder, _Job], _Outcome], jobs: Sequence[_Job]) -> list[_Outcome]:
        """Do all the jobs, and return their outcomes in the same order."""
        positions = iter(range(len(jobs)))  # shared, so that each thread takes the next job when it is free
        outcomes: dict[int, _Outcome] = {}

        def take_jobs(bounder: Bounder) -> None:
            for position in positions:
                outcomes[position] = do_job(bounder, jobs[position])

        others = [self._executor.submit(take_jobs, bounder) for bounder in self._bounders[1 : len(jobs)]]
        take_jobs(self._bounders[0])
        for other in others:
            other.result()
        return [outcomes[position] for position in range(len(jobs))]


class LagrangianTree:
    """The Lagrangian search at one level. It can be stopped, and taken up again.

    Attributes:
        best: The best plan so far.
        node_count: How many nodes it has visited after the root.
    """

    def __init__(
        self, location: LocationProblem, level: float, threads: int, interchange: Interchange | None = None
    ) -> None:
        """Set up the search. A problem in which no capacity binds comes with an `interchange`."""
        self._location = location
        self._level = level
        self._problem = problem_at(location, level)
        self._bounders = [Bounder(location, self._problem) for _ in range(min(threads, _MOST_THREADS))]
        self._plan_finder = PlanFinder(location, self._problem, level, interchange)
        self._granularity = _granularity_of_plans(location, level)
        self._cost_ceiling = _cost_ceiling(self._problem)
        self._source_count = len(location.arcs) if location.is_single_sourced else 0
        self._most_in_heap = _MOST_BYTES / (2 * location.row_count + self._source_count + _BYTES_A_NODE)

        self.best: LocationPlan | None = None
        self.node_count = 0
        self._gap = 0.0
        self._given_cutoff = math.inf
        self._patience = Patience()
        self._is_at_root = True
        self._heap: list[_HeapEntry] = []
        self._stack: list[SearchNode] = []  # the nodes to follow at once, the last first
        self._ages = itertools.count(step=-1)
        self._sites_tried: set[bytes] = set()

    @property
    def cutoff(self) -> float:
        """The cost under which plans are sought. Where costs have a granularity, a better plan saves a whole one."""
        if self.best:
            return min(self._bound_to_prove, self.best.cost - _NEARLY_ONE * self._granularity)
        return self._bound_to_prove

    @property
    def proved_bound(self) -> float:
        """A cost that no plan is below. Where costs have a granularity, none lies between the cutoff and the best."""
        return self._bound_to_prove if self._open_bound >= self.cutoff else self._open_bound

    @property
    def _bound_to_prove(self) -> float:
        """The bound at which the caller's gap or cutoff is met."""
        good_enough = self.best.cost * (1 - self._gap) if self.best else self._cost_ceiling
        return min(good_enough, self._given_cutoff)

    @property
    def _open_bound(self) -> float:
        """The least bound of the nodes that wait, and the cutoff at most."""
        if self._is_at_root:
            return min(0.0, self.cutoff)
        bounds = [node.bound for node in self._stack]
        if self._heap:
            bounds.append(self._heap[0].bound)
        return min([*bounds, self.cutoff])

    @property
    def _work(self) -> float:
        """What the search has done so far, in the units of `solve/patience.py`."""
        terms = sum(bounder.terms_read for bounder in self._bounders)
        terms_a_second = _SINGLE_SOURCED_TERMS_A_SECOND if self._location.is_single_sourced else _SPLIT_TERMS_A_SECOND
        # Where costs tie, the knapsack problems are much harder than their number of terms suggests.
        states = sum(bounder.knapsack_states for bounder in self._bounders)
        return max(terms / terms_a_second, states / _KNAPSACK_STATES_A_SECOND)

    def offer(self, plan: LocationPlan | None) -> None:
        """Keep a plan, if it is the best so far."""
        if plan and (self.best is None or plan.cost < self.best.cost):
            self.best = plan

    def can_resume(self, gap: float, cutoff: float) -> bool:
        """Return whether the search can go on to this gap and cutoff, which must not ask for what it has pruned."""
        return gap >= self._gap and cutoff <= self._given_cutoff

    def search(self, gap: float, cutoff: float, control: SolveControl, most_nodes: float = math.inf) -> Termination:
        """Search until the gap is proved, and return why it ended. A complete search is optimal, even with no plan."""
        self._gap = gap
        self._given_cutoff = cutoff
        with ThreadPoolExecutor(len(self._bounders)) as executor:
            threads = _BounderThreads(executor, self._bounders)
            if self._is_at_root:
                self._bound_root(threads, control)
            while (bound := self._open_bound) < self.cutoff:
                if control.is_over or self.node_count >= most_nodes:
                    return "stopped"
                best_cost = self.best.cost if self.best else math.inf
                if self._patience.has_run_out(self._work, best_cost, bound, cutoff) and control.may_stop_on_stall:
                    return "feasible"
                control.listener.progress(best_cost, bound)
                self._visit_batch(threads, control)
        return "optimal"

    def _progress(self) -> SearchProgress:
        return SearchProgress(self.best, self.cutoff, self._open_bound, self._is_at_root)

    def _bound_root(self, threads: _BounderThreads, control: SolveControl) -> None:
        """Bound the root in a few long rounds, from two starts at first and then from the better."""
        location = self._location
        allowed = np.ones(self._source_count, bool)
        starts = [
            SearchNode(0.0, location.state, allowed, _first_multipliers(location, self._problem, self._level, share))
            for share in _FIXED_COST_SHARES
        ]
        rough_cost = float(starts[0].multipliers @ self._problem.demand) or self._cost_ceiling
        schedule = _ROOT_SCHEDULE.for_costs_near(rough_cost)

        def bound_start(bounder: Bounder, start: SearchNode) -> tuple[SearchNode, LocationPlan | None]:
            radius = _ROOT_RADIUS if start.bound else math.inf
            bounded = bounder.bound_node(start, self.cutoff, schedule, radius)
            if bounded.node.bound >= self.cutoff:
                return bounded.node, None
            grace = control.with_grace_period(_SECONDS_FOR_ROOT_PLAN)
            return bounded.node, self._plan_finder.plan_near(bounded, bounder, self._progress(), grace)

        for round_number in range(_ROOT_ROUNDS):
            bound_before = starts[0].bound
            outcomes = threads.map(bound_start, starts)
            for _, plan in outcomes:
                self.offer(plan)
            starts = sorted((node for node, _ in outcomes), key=lambda node: -node.bound)
            if round_number > 0:
                starts = starts[:1]
            has_stalled = starts[0].bound - bound_before < _LEAST_ROOT_GAIN * bound_before
            if starts[0].bound >= self.cutoff or control.is_over or has_stalled:
                break
        self._is_at_root = False
        self._stack = starts[:1]

    def _visit_batch(self, threads: _BounderThreads, control: SolveControl) -> None:
        """Visit the next few nodes side by side, and then take in what they gave, in order."""
        is_heap_full = len(self._heap) > self._most_in_heap
        batch = self._take_batch(is_heap_full=is_heap_full)
        progress = self._progress()

        def visit_node(bounder: Bounder, position: int) -> _Visit:
            return self._visit(batch[position], self.node_count + position, bounder, progress, control)

        try:
            visits = threads.map(visit_node, range(len(batch)))
        except BaseException:
            self._stack += batch  # so that the bound stays true, and the search can be taken up again
            raise
        self.node_count += len(batch)
        for position, visit in enumerate(visits):
            self.offer(visit.plan)
            if visit.sites_tried is not None:
                self._sites_tried.add(visit.sites_tried)
            for rank, child in enumerate(visit.children):
                continues_dive = position == 0 and rank == 0
                if is_heap_full or continues_dive:
                    self._stack.append(child)
                else:
                    heapq.heappush(self._heap, _HeapEntry(child.bound, next(self._ages), child))

    def _take_batch(self, *, is_heap_full: bool) -> list[SearchNode]:
        """Take nodes from the stack, and then from the heap. A full heap gives one only if the stack gave none."""
        cutoff = self.cutoff
        size = min(_FIRST_BATCH + self.node_count // _NODES_TO_GROW_BATCH, _LARGEST_BATCH)
        batch = [node for node in self._stack[-size:] if node.bound < cutoff]
        del self._stack[-size:]
        wanted = 1 if is_heap_full else size
        while len(batch) < wanted and self._heap and self._heap[0].bound < cutoff:
            batch.append(heapq.heappop(self._heap).node)
        return batch

    def _visit(
        self, node: SearchNode, number: int, bounder: Bounder, progress: SearchProgress, control: SolveControl
    ) -> _Visit:
        """Bound a node, branch on it, and look for a plan. It changes nothing in the tree, so threads may do it."""
        cutoff = progress.cutoff
        bounded = bounder.bound_node(node, cutoff, _NODE_SCHEDULE.for_costs_near(node.bound or cutoff), _NODE_RADIUS)
        if bounded.node.bound >= cutoff:
            return _Visit()
        children = branch(bounded, self._location, self._problem.demand)
        if not children:
            return _Visit(plan=self._plan_finder.plan_of_leaf(bounded.node, bounder, cutoff, control))

        opened = self._plan_finder.choose_sites(bounded)
        packed_sites = np.packbits(opened).tobytes()
        plan = None
        if packed_sites not in self._sites_tried:
            plan = self._plan_finder.plan_near(bounded, bounder, progress, control)
        elif self._location.is_single_sourced:
            rounds = _REASSIGNMENT_ROUNDS if number % _NODES_BETWEEN_REASSIGNMENTS == 0 else 0
            plan = self._plan_finder.assign_customers(bounded, opened, rounds)
        return _Visit(children, plan, packed_sites)


def _granularity_of_plans(location: LocationProblem, level: float) -> float:
    """Return what the cost of every plan is a multiple of. It is 0 unless each customer uses just one arc."""
    if not (location.is_single_sourced or location.is_uncapacitated):
        return 0.0
    service_costs = location.arcs.cost * location.demand(level)[location.arcs.row]
    return granularity_of(np.append(location.fixed_cost, service_costs))


def _cost_ceiling(problem: LevelProblem) -> float:
    """Return a cost above that of opening every site, and serving every row along its dearest arc."""
    dearest_arc = max_by(problem.row, problem.cost, len(problem.most_flow))
    return _CEILING_MARGIN * float(problem.fixed_cost.sum() + dearest_arc @ problem.most_flow) + _TINY


def _first_multipliers(
    location: LocationProblem, problem: LevelProblem, level: float, fixed_cost_share: float
) -> Floats:
    """Return what a unit costs at each row, from the best site that is likely to open.

    A share of each site's fixed cost is spread over the hours that it works when it is full.
    """
    full_hours = np.minimum(location.capacity, location.demand(level).sum())
    cost_an_hour = fixed_cost_share * location.fixed_cost / np.maximum(full_hours, _TINY)
    unit_cost = problem.cost + cost_an_hour[location.arcs.site] * problem.hours
    # If one site in ten may open, a customer can expect about its fifth best.
    most_open = problem.quota.sum() + np.count_nonzero(problem.quota_of < 0)
    rank = int(fixed_cost_share * location.site_count / max(most_open, 1) / 2)
    multipliers = np.zeros(len(problem.demand))
    echelons = 2 if location.has_two_echelons else 1
    for _ in range(echelons):  # the second pass adds what the goods cost at the warehouses
        multipliers = _offer_at_rank(problem.row, unit_cost + multipliers[problem.supply], rank, len(multipliers))
    # Where there is no demand to spread them over, the fixed costs would give multipliers too vast for a node to store.
    return np.where(problem.most_flow > 0, multipliers, 0.0)


def _offer_at_rank(row: Ints, offers: Floats, rank: int, row_count: int) -> Floats:
    """Return each row's offer of this rank, where 0 is the lowest. A row with too few gets its highest, or else 0."""
    if rank == 0:
        lowest = min_by(row, offers, row_count)
        return np.where(np.isinf(lowest), 0.0, lowest)
    counts = np.bincount(row, minlength=row_count)
    sorted_offers = offers[np.lexsort((offers, row))]
    place = segment_starts(counts)[:-1] + np.minimum(rank, counts - 1)
    return np.where(counts > 0, sorted_offers[place], 0.0)
