"""Finds α*, and the cheapest plan there (steps 3 and 4 of the method).

Hold a network fixed and raise the level by LP until the budget stops it. Then ask for the cheapest network at that
level: if it is under budget, raise that one. As Z never falls, a level at which nothing is under budget is the highest.
"""

import math
from contextlib import suppress
from dataclasses import dataclass

from fuzzygen.fuzzy.membership.goal import FuzzyGoal
from fuzzygen.model.tolerances import LP_FEASIBILITY, SEARCH_PRECISION
from fuzzygen.solve.fixed_integers import OutOfTimeError, Point, UndecidedError
from fuzzygen.solve.strategy import Proposal, SolveResult, Strategy, Termination
from fuzzygen.support.control import SolveControl

_GRACE_SECONDS = 20
_JUMPS_TO_CRAWL = 2  # how many are passed one at a time


@dataclass
class Compromise:
    point: Point | None = None
    bound: float = -math.inf  # on the cost at the point's level
    most: float = 1.0  # α* is no higher
    termination: Termination = "stopped"


def find_compromise(
    strategy: Strategy, goal: FuzzyGoal | None, gap: float, control: SolveControl, proposal: Proposal | None = None
) -> Compromise:
    """With no budget, this finds the highest level that can be met at all."""
    found = Compromise()
    with suppress(OutOfTimeError):
        _Search(strategy, goal, gap, control, found).run(proposal)
    return found


@dataclass
class _Search:
    strategy: Strategy
    goal: FuzzyGoal | None
    gap: float
    control: SolveControl
    found: Compromise
    _jumps: int = 0

    def run(self, proposal: Proposal | None) -> None:
        found = self.found
        self.control.listener.stage("α" if self.goal else "The highest level")
        proposal = proposal or self.strategy.propose(self.goal, self.gap, self.control.share(0.7))
        found.point = proposal.point
        found.most = proposal.most
        self.control.listener.stage("The cheapest plan at that level")
        while True:
            level = found.point.level if found.point else 0.0
            solved = self._cheapest(level)
            if self._should_go_on(solved, level):
                continue
            if found.point is None or solved.termination != "optimal":
                is_infeasible = found.point is None and solved.termination == "optimal"
                found.termination = "infeasible" if is_infeasible else solved.termination
                return
            if not self._is_near_enough():
                solved = self._past_the_jump(level)
                if found.point.level > level and solved.termination != "stopped":
                    continue
            found.termination = "optimal" if solved.termination == "infeasible" else solved.termination
            return

    def _should_go_on(self, solved: SolveResult, level: float) -> bool:
        """Raise the plan that was found, and say whether the new level needs a search of its own."""
        # With single sources a trace more can nearly always be gained, and each would take a whole search.
        if self.strategy.has_second_stage and solved.termination == "optimal" and self._is_near_enough():
            return False
        if not self._raised_by(solved) or solved.termination == "stopped":
            return False
        if solved.termination == "feasible" and self.control.may_settle and solved.point and self.found.point:
            left_open = solved.point.cost - solved.bound
            return (
                not self.goal or (self.found.point.level - level) * self.goal.band > left_open or math.isinf(left_open)
            )
        return True

    def _is_near_enough(self) -> bool:
        """Whether α is known as well as the search promises, or as well as the gap asked for leaves it anyway."""
        point = self.found.point
        if point is None:
            return False
        slack = 2 * self.gap * abs(point.cost) / self.goal.band if self.goal and self.goal.band else 0.0
        return self.found.most <= point.level + SEARCH_PRECISION + slack

    def _past_the_jump(self, level: float) -> SolveResult:
        """Z jumps here: the plan is under budget, but can go no higher. Look for one that can.

        A look just beyond the jump shows whether α is reached. If it is not, small jumps may follow one another, as
        they do with single sources, so the rest of the way is halved for as long as that pays.
        """
        found = self.found
        solved = self._cheapest(min(level + SEARCH_PRECISION, 1.0), only_affordable=True)
        if not self._raised_by(solved):
            return solved
        self._jumps += 1
        too_high = found.most
        while self._jumps > _JUMPS_TO_CRAWL and solved.termination != "stopped" and not self._is_near_enough():
            assert found.point is not None
            too_high = min(too_high, found.most)
            if too_high - found.point.level <= 2 * SEARCH_PRECISION:
                break
            middle = (found.point.level + too_high) / 2
            solved = self._cheapest(middle, only_affordable=True)
            self._raised_by(solved)
            if found.point.level < middle:
                too_high = middle
        return solved

    def _cheapest(self, level: float, *, only_affordable: bool = False) -> SolveResult:
        cutoff = self.goal.at(level) if self.goal and only_affordable else math.inf
        solved, found = self.strategy.cheapest(level, self.gap, self.control, cutoff), self.found
        if found.point and found.point.level == level:
            found.bound = solved.bound
            if solved.point and solved.point.cost < found.point.cost:
                found.point = solved.point
        # Every higher level costs at least the bound, so none is affordable beyond the level that affords it.
        if solved.termination == "infeasible":
            found.most = min(found.most, level)
        elif self.goal:
            found.most = min(found.most, max(level, self.goal.level_affording(solved.bound)))
        return solved

    def _raised_by(self, solved: SolveResult) -> bool:
        found, point = self.found, solved.point
        if point is None or (found.point and found.point.level == 1):
            return False
        raised = None
        # The proof of α rests on the searches alone, so an LP that is undecided only makes the steps smaller.
        with suppress(UndecidedError):
            integers = self.strategy.integers_of(point)
            raised = self.strategy.highest(integers, self.goal, self.control.grace(_GRACE_SECONDS))
        if (raised is None or raised.level < point.level) and (
            not self.goal or self.goal.affords(point.cost, point.level)
        ):
            raised = point
        if raised is None or (found.point and raised.level <= found.point.level + LP_FEASIBILITY):
            return False
        self.strategy.remember(raised)
        found.point = raised  # the bound from the lower level still holds
        return True
