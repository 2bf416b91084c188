"""The search for the cheapest plan at one level. It can be stopped, and taken up again."""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from fuzzygen.model.linear import Model, at_level
from fuzzygen.model.reformulation import Reformulation
from fuzzygen.model.tolerances import COST_AGREEMENT
from fuzzygen.solve.benders.completion import Completion
from fuzzygen.solve.benders.incumbent import Incumbent
from fuzzygen.solve.benders.local_search import improve
from fuzzygen.solve.benders.master.master import Binaries, Master
from fuzzygen.solve.benders.pseudo_costs import PseudoCosts
from fuzzygen.solve.benders.root import Root
from fuzzygen.solve.benders.second_stage import Leaf, SecondStage
from fuzzygen.solve.benders.subproblem.oracle import Oracle
from fuzzygen.solve.benders.tree import Tree
from fuzzygen.solve.fixed_integers import OutOfTimeError, Point
from fuzzygen.solve.patience import Patience
from fuzzygen.solve.strategy import Termination
from fuzzygen.support.arrays import Floats
from fuzzygen.support.control import SolveControl

_LOCAL_SEARCH_ROUNDS = 100  # of the tree, before the first local search. Each later one waits twice as long.
_WORTH_A_PLAN = 0.002  # a network whose relaxation is this much below the best plan gets its second stage at once
_WORK_AT_TINY_GAP = 12.0  # with a second stage, whose last digits can take hours
_FAILURES_TO_DOUBT = 5
_NETWORKS_TO_DOUBT = 100
_FIRST_EFFORT_ON_WHOLE = 3
_ANY_PLAN_GAP = 1.0
_RESTRICTION_GAP = 0.002
_MOST_QUICK_TRIES = 3
_SECONDS_FOR_A_PLAN = 2


@dataclass(eq=False)
class Shared:
    """What the searches of one model have in common, and what each learns for the next."""

    relaxed: Model  # in scaled units
    oracle: Oracle
    binaries: Binaries
    pseudo_costs: PseudoCosts
    money: float  # the unit of the relaxation's costs
    is_compiled: bool
    centre: Floats  # a point well inside the master's relaxation
    has_searched: bool = False


class Search:
    """First cuts at the root, then the tree. With a second stage, the tree's leaves are completed to plans.

    Attributes:
        point: With a second stage, the best plan. Otherwise the incumbent has it.
    """

    def __init__(self, shared: Shared, level: float, second_stage: SecondStage | None) -> None:
        self._shared = shared
        self._second_stage = second_stage
        self.incumbent = Incumbent(shared.oracle, shared.binaries, level, has_second_stage=second_stage is not None)
        self.point: Point | None = None
        self._master = Master(shared.binaries, level, shared.oracle, is_compiled=shared.is_compiled)
        self._tree: Tree | None = None
        self._root: Root | None = None
        self._finished_bound = math.inf  # of the leaves for which more effort would change nothing
        self._next_local_search = _LOCAL_SEARCH_ROUNDS
        self._patience = Patience(_WORK_AT_TINY_GAP) if second_stage else Patience()
        self._work = 0.0
        self._whole_model = Leaf(np.zeros(0), -math.inf, effort=_FIRST_EFFORT_ON_WHOLE)
        self._whole_relaxation = Leaf(np.zeros(0), -math.inf, effort=_FIRST_EFFORT_ON_WHOLE)
        self._networks_to_doubt = _NETWORKS_TO_DOUBT
        self._failures = 0  # tries that left it with no plan

    @property
    def bound(self) -> float:
        """No plan costs less than this, in the model's own units."""
        return min(self._open_bound, self._finished_bound, self.incumbent.limit) * self._shared.money

    @property
    def _open_bound(self) -> float:
        at_root = self._root.bound if self._root else -math.inf
        in_tree = max(at_root, self._tree.bound) if self._tree else at_root
        in_parts = min([in_tree, *(leaf.bound for leaf in self.incumbent.leaves)])
        return max(in_parts, self._whole_model.bound, self._whole_relaxation.bound)

    def can_go_on(self, gap: float, cutoff: float) -> bool:
        """What was pruned for a wider gap or a lower cutoff is lost."""
        return gap >= self.incumbent.gap and cutoff / self._shared.money <= self.incumbent.cutoff

    def offer(self, point: Point | None) -> None:
        """Take a plan of the whole model, if it is the best."""
        if point and (self.point is None or point.cost < self.point.cost):
            self.point = point
            self.incumbent.best = point.cost / self._shared.money

    def run(
        self, gap: float, cutoff: float, known: Sequence[Floats], control: SolveControl, most_work: float = math.inf
    ) -> Termination:
        """`known` are good networks from other levels. A search that is complete ends as optimal, even with no plan."""
        incumbent = self.incumbent
        incumbent.gap = gap
        incumbent.cutoff = cutoff / self._shared.money
        incumbent.control = control
        try:
            incumbent.settle(sorted(known, key=incumbent.floor)[:2])
            termination = self._search(self._shared.oracle.work + most_work)
        except OutOfTimeError:
            termination = "stopped"
        if termination == "stopped":
            self._make_last_plan(control.grace(_SECONDS_FOR_A_PLAN))
        return termination

    def _search(self, last_work: float) -> Termination:
        incumbent = self.incumbent
        oracle = self._shared.oracle
        tree = self._tree = self._tree or self._rooted_tree()
        while self._open_bound < incumbent.limit:
            if incumbent.control.over or oracle.work >= last_work:
                return "stopped"
            has_stalled = self._patience.has_run_out(self._work, incumbent.best, self._open_bound, incumbent.cutoff)
            if has_stalled and incumbent.control.may_settle:
                return "feasible"
            before = oracle.work
            self._step(tree)
            self._work += oracle.work - before
            self._tell()
        is_proved = self._finished_bound >= incumbent.limit * (1 - COST_AGREEMENT)
        return "optimal" if is_proved else "feasible"

    def _step(self, tree: Tree) -> None:
        incumbent = self.incumbent
        incumbent.leaves = [leaf for leaf in incumbent.leaves if leaf.bound < incumbent.limit]
        if incumbent.limit == math.inf and self._failures >= _FAILURES_TO_DOUBT:
            self._try_whole_model()
        elif incumbent.network is None and incumbent.networks_seen >= self._networks_to_doubt:
            self._try_whole_relaxation()
        elif leaf := self._leaf_to_complete(tree):
            self._complete(leaf, incumbent.control)
        elif incumbent.network is not None and tree.rounds >= self._next_local_search:
            # A search that has run this long may be cut short, and then its plan is all that it has to show.
            self._next_local_search = 2 * tree.rounds
            improve(incumbent, incumbent.network)
        else:
            tree.step()

    def _tell(self) -> None:
        self.incumbent.control.listener.progress(self.incumbent.best * self._shared.money, self.bound)

    def _rooted_tree(self) -> Tree:
        shared = self._shared
        incumbent = self.incumbent
        root = self._root = self._root or Root(self._master, incumbent, shared.centre, is_large=shared.is_compiled)
        # On a small model, the cuts of the first search are enough for the others.
        while not root.is_finished and (shared.is_compiled or not shared.has_searched):
            if incumbent.control.over:
                raise OutOfTimeError
            root.step()
            self._tell()
        shared.centre = root.inside
        is_first = not shared.has_searched
        shared.has_searched = True
        if shared.is_compiled and incumbent.network is not None:
            improve(incumbent, incumbent.network)
        return Tree(self._master, incumbent, shared.pseudo_costs, root.solved, is_first=is_first)

    def _leaf_to_complete(self, tree: Tree) -> Leaf | None:
        incumbent = self.incumbent
        leaf = min(incumbent.leaves, key=lambda leaf: leaf.priority(incumbent.limit), default=None)
        if leaf is None or leaf.priority(incumbent.limit) <= tree.bound or tree.bound >= incumbent.limit:
            return leaf
        return leaf if self._is_worth_a_plan(leaf) else None

    def _is_worth_a_plan(self, leaf: Leaf) -> bool:
        """Whether it is the best network, has had no try, and promises a clearly better plan."""
        incumbent = self.incumbent
        is_best = leaf.network is incumbent.network
        return is_best and leaf.is_untried and leaf.bound < incumbent.best * (1 - _WORTH_A_PLAN)

    def _complete(self, leaf: Leaf, control: SolveControl) -> None:
        second_stage = self._second_stage
        assert second_stage is not None
        if self.point is None:
            control = control.for_first_plan()
        if not leaf.is_past_quick_tries and second_stage.is_large(leaf.network) and second_stage.quicker:
            self._try_restriction(leaf, control)
            return
        leaf.completion = leaf.completion or second_stage.completion(leaf.network, self.incumbent.level)
        if self._attempt(leaf, control):
            self.incumbent.leaves.remove(leaf)
            self._finished_bound = min(self._finished_bound, leaf.bound)

    def _try_restriction(self, leaf: Leaf, control: SolveControl) -> None:
        """Look for a plan where that is quick. It says nothing about the leaf's bound."""
        incumbent = self.incumbent
        second_stage = self._second_stage
        assert second_stage is not None and second_stage.quicker is not None
        completion = second_stage.quicker.completion(leaf.network, incumbent.level)
        # The plan will cost less than it does in the restriction, so no limit applies.
        attempt = completion.attempt(leaf.quick_tries, math.inf, _RESTRICTION_GAP, control)
        self._shared.oracle.work += attempt.work
        if attempt.values is not None:
            grace = control.grace(_SECONDS_FOR_A_PLAN)
            self.offer(second_stage.plan_of_quicker(attempt.values, incumbent.level, grace))
        leaf.quick_tries += 1
        is_hopeless = attempt.is_final or leaf.quick_tries >= _MOST_QUICK_TRIES
        leaf.is_past_quick_tries = is_hopeless or self.point is not None

    def _try_whole_model(self) -> None:
        """One network after another has had no plan. There may be none at all, which the tree would never find out."""
        assert self._second_stage is not None
        whole = self._whole_model
        whole.completion = whole.completion or self._second_stage.whole_model(self.incumbent.level)
        self._attempt(whole, self.incumbent.control.for_first_plan())
        self._failures = 0

    def _try_whole_relaxation(self) -> None:
        """One network after another has had no flows. HiGHS is better at finding a rare one, or that there is none."""
        incumbent = self.incumbent
        model = at_level(self._shared.relaxed, incumbent.level)
        whole = self._whole_relaxation
        whole.completion = whole.completion or Completion.of_whole(Reformulation.unchanged(model))
        control = incumbent.control.for_first_plan()
        attempt = whole.completion.attempt(whole.effort, incumbent.limit, _ANY_PLAN_GAP, control)
        self._shared.oracle.work += attempt.work
        whole.bound = max(whole.bound, attempt.bound)
        whole.effort += 1
        self._networks_to_doubt *= 2
        if attempt.values is not None:
            incumbent.settle([attempt.values[model.integer]], control)

    def _attempt(self, leaf: Leaf, control: SolveControl) -> bool:
        """Give a leaf its next try, and return whether more effort could change nothing."""
        incumbent = self.incumbent
        money = self._shared.money
        assert self._second_stage is not None and leaf.completion is not None
        attempt = leaf.completion.attempt(leaf.effort, incumbent.limit * money, incumbent.gap, control)
        self._shared.oracle.work += attempt.work
        leaf.bound = max(leaf.bound, attempt.bound / money)
        leaf.effort += 1
        if attempt.values is not None:
            self.offer(self._second_stage.plan_of(attempt.values, incumbent.level, control.grace(_SECONDS_FOR_A_PLAN)))
        if self.point is None:
            self._failures += 1
        return attempt.is_final

    def _make_last_plan(self, control: SolveControl) -> None:
        """The best network may not have had its second stage yet."""
        for leaf in self.incumbent.leaves:
            if self._is_worth_a_plan(leaf):
                with suppress(OutOfTimeError):
                    self._complete(leaf, control)
                return
