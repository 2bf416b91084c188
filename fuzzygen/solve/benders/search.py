"""The search for the cheapest plan at one level. It can be stopped, and taken up again.

Every network that could cost less than the cutoff is in one of three places. It lies in a node of the tree, which the
master's LP bounds. Or its relaxation has been solved, and it is a *leaf* that waits for its second stage and has a
bound of its own. Or that second stage is finished. The least of all those bounds is a bound for the level.

Each step works on whichever holds that bound down. If plans or flows prove very rare, HiGHS also gets the whole model,
whose bound holds by itself.
"""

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
from fuzzygen.solve.benders.master.master import Master, MasterBinaries
from fuzzygen.solve.benders.pseudo_costs import PseudoCosts
from fuzzygen.solve.benders.root import RootNode
from fuzzygen.solve.benders.second_stage import Leaf, SecondStage
from fuzzygen.solve.benders.subproblem.oracle import Oracle
from fuzzygen.solve.benders.tree import MasterTree
from fuzzygen.solve.fixed_integers import OutOfTimeError, Point
from fuzzygen.solve.patience import Patience
from fuzzygen.solve.strategy import Termination
from fuzzygen.support.arrays import Floats
from fuzzygen.support.control import SolveControl

_LOCAL_SEARCH_ROUNDS = 100  # of the tree, before the first local search. Each later one waits twice as long.
_WORTH_A_PLAN = 0.002  # a network whose relaxation is this much below the best plan gets its second stage at once
_WORK_AT_TINY_GAP = 12.0  # with a second stage, whose last digits can take hours
_KNOWN_NETWORKS_TO_TRY = 2
_FAILURES_BEFORE_WHOLE_MODEL = 5  # tries at a second stage that leave the search with no plan
_NETWORKS_BEFORE_WHOLE_RELAXATION = 100  # with no flows. Each later try waits for twice as many.
_FIRST_EFFORT_ON_WHOLE = 3
_ANY_PLAN_GAP = 1.0  # a gap that the first plan meets
_RESTRICTION_GAP = 0.002
_MOST_RESTRICTION_TRIES = 3
_SECONDS_FOR_A_PLAN = 2  # even past the deadline


@dataclass(eq=False)
class SharedState:
    """What the searches of one model have in common, and what each learns for the next.

    Attributes:
        relaxed: The relaxation, in scaled units.
        oracle: The subproblems and the cuts.
        binaries: The master's own variables and rows.
        pseudo_costs: What branching has gained.
        money: The unit of the relaxation's costs.
        is_compiled: Whether the model is large, and so uses the compiled kernels.
        centre: A point well inside the master's relaxation, from which the next root starts.
        has_searched: Whether some search has finished its root.
    """

    relaxed: Model
    oracle: Oracle
    binaries: MasterBinaries
    pseudo_costs: PseudoCosts
    money: float
    is_compiled: bool
    centre: Floats
    has_searched: bool = False


class BendersSearch:
    """A search that makes cuts at the root, branches, and completes the leaves to plans if there is a second stage.

    Attributes:
        incumbent: What it knows of whole networks.
        point: With a second stage, the best plan. Otherwise the incumbent has it.
    """

    def __init__(self, shared: SharedState, level: float, second_stage: SecondStage | None) -> None:
        self._shared = shared
        self._second_stage = second_stage
        self.incumbent = Incumbent(shared.oracle, shared.binaries, level, has_second_stage=second_stage is not None)
        self.point: Point | None = None
        self._master = Master(shared.binaries, level, shared.oracle, is_compiled=shared.is_compiled)
        self._tree: MasterTree | None = None
        self._root: RootNode | None = None
        self._finished_bound = math.inf  # of the leaves for which more effort would change nothing
        self._next_local_search = _LOCAL_SEARCH_ROUNDS
        self._patience = Patience(_WORK_AT_TINY_GAP) if second_stage else Patience()
        self._work = 0.0
        # These two leaves have no network, since no binary is fixed in them.
        self._whole_model = Leaf(np.zeros(0), -math.inf, effort=_FIRST_EFFORT_ON_WHOLE)
        self._whole_relaxation = Leaf(np.zeros(0), -math.inf, effort=_FIRST_EFFORT_ON_WHOLE)
        self._next_whole_relaxation = _NETWORKS_BEFORE_WHOLE_RELAXATION
        self._failures = 0  # tries that left it with no plan

    @property
    def bound(self) -> float:
        """A cost that no plan is below, in the model's own units."""
        return min(self._open_bound, self._finished_bound, self.incumbent.cutoff) * self._shared.money

    @property
    def _open_bound(self) -> float:
        """The least bound of what is still to be searched, in scaled units."""
        at_root = self._root.bound if self._root else -math.inf
        in_tree = max(at_root, self._tree.bound) if self._tree else at_root
        in_parts = min([in_tree, *(leaf.bound for leaf in self.incumbent.leaves)])
        return max(in_parts, self._whole_model.bound, self._whole_relaxation.bound)

    def can_resume(self, gap: float, cutoff: float) -> bool:
        """Return whether the search can go on to this gap and cutoff, which must not ask for what it has pruned."""
        return gap >= self.incumbent.gap and cutoff / self._shared.money <= self.incumbent.given_cutoff

    def offer(self, point: Point | None) -> None:
        """Take a plan of the whole model, if it is the best."""
        if point and (self.point is None or point.cost < self.point.cost):
            self.point = point
            self.incumbent.best = point.cost / self._shared.money

    def run(
        self, gap: float, cutoff: float, known: Sequence[Floats], control: SolveControl, most_work: float = math.inf
    ) -> Termination:
        """Search until the gap is proved or `most_work` more is done, and return why it ended.

        `known` are good networks from other levels. A search that is complete ends as optimal, even with no plan.
        """
        incumbent = self.incumbent
        incumbent.gap = gap
        incumbent.given_cutoff = cutoff / self._shared.money
        incumbent.control = control
        try:
            incumbent.solve_exactly(sorted(known, key=incumbent.least_cost)[:_KNOWN_NETWORKS_TO_TRY])
            termination = self._search(self._shared.oracle.work + most_work)
        except OutOfTimeError:
            termination = "stopped"
        if termination == "stopped":
            self._make_last_plan(control.with_grace_period(_SECONDS_FOR_A_PLAN))
        return termination

    def _search(self, last_work: float) -> Termination:
        """Take steps until the search ends, or the oracle's work reaches `last_work`."""
        incumbent = self.incumbent
        oracle = self._shared.oracle
        if self._tree is None:
            self._tree = self._finish_root()
        while self._open_bound < incumbent.cutoff:
            if incumbent.control.is_over or oracle.work >= last_work:
                return "stopped"
            has_stalled = self._patience.has_run_out(
                self._work, incumbent.best, self._open_bound, incumbent.given_cutoff
            )
            if has_stalled and incumbent.control.may_stop_on_stall:
                return "feasible"
            work_before = oracle.work
            self._step(self._tree)
            self._work += oracle.work - work_before
            self._report_progress()
        is_proved = self._finished_bound >= incumbent.cutoff * (1 - COST_AGREEMENT)
        return "optimal" if is_proved else "feasible"

    def _step(self, tree: MasterTree) -> None:
        """Do whichever piece of work is most urgent."""
        incumbent = self.incumbent
        incumbent.leaves = [leaf for leaf in incumbent.leaves if leaf.bound < incumbent.cutoff]
        if incumbent.cutoff == math.inf and self._failures >= _FAILURES_BEFORE_WHOLE_MODEL:
            self._try_whole_model()
        elif incumbent.network is None and incumbent.networks_seen >= self._next_whole_relaxation:
            self._try_whole_relaxation()
        elif leaf := self._leaf_to_complete(tree):
            self._complete(leaf, incumbent.control)
        elif incumbent.network is not None and tree.rounds >= self._next_local_search:
            # A search that has run this long may be cut short, and then its plan is all that it has to show.
            self._next_local_search = 2 * tree.rounds
            improve(incumbent, incumbent.network)
        else:
            tree.step()

    def _report_progress(self) -> None:
        self.incumbent.control.listener.progress(self.incumbent.best * self._shared.money, self.bound)

    def _finish_root(self) -> MasterTree:
        """Do the root's remaining rounds, and return the tree that starts from it."""
        shared = self._shared
        incumbent = self.incumbent
        if self._root is None:
            self._root = RootNode(self._master, incumbent, shared.centre, is_large=shared.is_compiled)
        root = self._root
        # On a small model, the cuts of the first search are enough for the others.
        while not root.is_finished and (shared.is_compiled or not shared.has_searched):
            if incumbent.control.is_over:
                raise OutOfTimeError
            root.step()
            self._report_progress()
        shared.centre = root.inside
        is_first = not shared.has_searched
        shared.has_searched = True
        if shared.is_compiled and incumbent.network is not None:
            improve(incumbent, incumbent.network)
        return MasterTree(self._master, incumbent, shared.pseudo_costs, root.solved, is_first=is_first)

    def _leaf_to_complete(self, tree: MasterTree) -> Leaf | None:
        """Return the leaf whose second stage should come before the tree's next step, if there is one."""
        incumbent = self.incumbent
        leaf = min(incumbent.leaves, key=lambda leaf: leaf.priority(incumbent.cutoff), default=None)
        if leaf is None:
            return None
        is_before_tree = leaf.priority(incumbent.cutoff) <= tree.bound
        is_tree_finished = tree.bound >= incumbent.cutoff
        return leaf if is_before_tree or is_tree_finished or self._is_worth_a_plan(leaf) else None

    def _is_worth_a_plan(self, leaf: Leaf) -> bool:
        """Return whether a leaf is the best network, has had no try, and promises a clearly better plan."""
        incumbent = self.incumbent
        is_best = leaf.network is incumbent.network
        return is_best and leaf.is_untried and leaf.bound < incumbent.best * (1 - _WORTH_A_PLAN)

    def _complete(self, leaf: Leaf, control: SolveControl) -> None:
        """Give a leaf one try at its second stage, on the restriction first if the real one is large."""
        second_stage = self._second_stage
        assert second_stage is not None
        if self.point is None:
            control = control.for_first_plan()
        if not leaf.is_past_restriction and second_stage.is_large(leaf.network) and second_stage.of_restriction:
            self._try_restriction(leaf, control)
            return
        leaf.completion = leaf.completion or second_stage.completion(leaf.network, self.incumbent.level)
        is_final = self._attempt(leaf, control)
        if is_final:
            self.incumbent.leaves.remove(leaf)
            self._finished_bound = min(self._finished_bound, leaf.bound)

    def _try_restriction(self, leaf: Leaf, control: SolveControl) -> None:
        """Look for a plan in the restriction, where that is quick. It says nothing about the leaf's bound."""
        incumbent = self.incumbent
        second_stage = self._second_stage
        assert second_stage is not None
        assert second_stage.of_restriction is not None
        completion = second_stage.of_restriction.completion(leaf.network, incumbent.level)
        # The plan will cost less than it does in the restriction, so no cutoff applies.
        attempt = completion.attempt(leaf.restriction_tries, math.inf, _RESTRICTION_GAP, control)
        self._shared.oracle.work += attempt.work
        if attempt.values is not None:
            grace = control.with_grace_period(_SECONDS_FOR_A_PLAN)
            self.offer(second_stage.plan_from_restriction(attempt.values, incumbent.level, grace))
        leaf.restriction_tries += 1
        is_hopeless = attempt.is_final or leaf.restriction_tries >= _MOST_RESTRICTION_TRIES
        leaf.is_past_restriction = is_hopeless or self.point is not None

    def _try_whole_model(self) -> None:
        """Give HiGHS the whole model, after one network after another has had no plan.

        There may be none at all, which the tree would never find out.
        """
        assert self._second_stage is not None
        whole = self._whole_model
        whole.completion = whole.completion or self._second_stage.whole_model(self.incumbent.level)
        self._attempt(whole, self.incumbent.control.for_first_plan())
        self._failures = 0

    def _try_whole_relaxation(self) -> None:
        """Give HiGHS the whole relaxation, after one network after another has had no flows.

        It is better at finding a rare network that has some, or proving that there is none.
        """
        incumbent = self.incumbent
        model = at_level(self._shared.relaxed, incumbent.level)
        whole = self._whole_relaxation
        whole.completion = whole.completion or Completion.of_whole(Reformulation.unchanged(model))
        control = incumbent.control.for_first_plan()
        attempt = whole.completion.attempt(whole.effort, incumbent.cutoff, _ANY_PLAN_GAP, control)
        self._shared.oracle.work += attempt.work
        whole.bound = max(whole.bound, attempt.bound)
        whole.effort += 1
        self._next_whole_relaxation *= 2
        if attempt.values is not None:
            incumbent.solve_exactly([attempt.values[model.integer]], control)

    def _attempt(self, leaf: Leaf, control: SolveControl) -> bool:
        """Give a leaf its next try, and return whether more effort could change nothing."""
        incumbent = self.incumbent
        money = self._shared.money
        assert self._second_stage is not None
        assert leaf.completion is not None
        attempt = leaf.completion.attempt(leaf.effort, incumbent.cutoff * money, incumbent.gap, control)
        self._shared.oracle.work += attempt.work
        leaf.bound = max(leaf.bound, attempt.bound / money)
        leaf.effort += 1
        if attempt.values is not None:
            self.offer(
                self._second_stage.plan_of(
                    attempt.values, incumbent.level, control.with_grace_period(_SECONDS_FOR_A_PLAN)
                )
            )
        if self.point is None:
            self._failures += 1
        return attempt.is_final

    def _make_last_plan(self, control: SolveControl) -> None:
        """Give the best network one try at its second stage, if the search stopped before it had any."""
        for leaf in self.incumbent.leaves:
            if self._is_worth_a_plan(leaf):
                with suppress(OutOfTimeError):
                    self._complete(leaf, control)
                return
