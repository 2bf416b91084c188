"""Finds α*, and the cheapest plan there (steps 3 and 4 of the method).

Hold a network fixed and raise the level by LP until the budget stops it. Then ask for the cheapest network at that
level: if it is under budget, raise that one. As Z never falls, a level at which nothing is under budget is the highest.
"""

import math
from contextlib import suppress
from dataclasses import dataclass

from fuzzygen.fuzzy.goal import FuzzyGoal
from fuzzygen.model.tolerances import LP_FEASIBILITY, SEARCH_PRECISION
from fuzzygen.solve.fixed_integers import OutOfTimeError, Point
from fuzzygen.solve.strategy import Proposal, SolveResult, Strategy, Termination
from fuzzygen.support.control import SolveControl

_GRACE_SECONDS = 20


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

    def run(self, proposal: Proposal | None) -> None:
        found = self.found
        self.control.listener.stage("α" if self.goal else "The highest level")
        proposal = proposal or self.strategy.propose(self.goal, self.control.share(0.7))
        found.point, found.most = proposal.point, proposal.most
        self.control.listener.stage("The cheapest plan at that level")
        while True:
            level = found.point.level if found.point else 0.0
            solved = self._cheapest(level)
            if self._raised_by(solved) and solved.termination != "stopped":
                continue
            if found.point is None or solved.termination != "optimal":
                found.termination = (
                    "infeasible" if found.point is None and solved.termination == "optimal" else solved.termination
                )
                return
            if found.most > level + SEARCH_PRECISION + self._slack_of_gap(found.point):
                # Z jumps here: the plan is under budget, but can go no higher. Look just beyond the jump.
                solved = self._cheapest(min(level + SEARCH_PRECISION, 1.0), only_affordable=True)
                if self._raised_by(solved) and solved.termination != "stopped":
                    continue
            found.termination = "optimal" if solved.termination == "infeasible" else solved.termination
            return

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
        raised = self.strategy.highest(self.strategy.integers_of(point), self.goal, self.control.grace(_GRACE_SECONDS))
        if (raised is None or raised.level < point.level) and (
            not self.goal or self.goal.affords(point.cost, point.level)
        ):
            raised = point
        if raised is None or (found.point and raised.level <= found.point.level + LP_FEASIBILITY):
            return False
        found.point = raised  # the bound from the lower level still holds
        return True

    def _slack_of_gap(self, point: Point) -> float:
        """The uncertainty in α that the gap asked for leaves anyway."""
        return 2 * self.gap * abs(point.cost) / self.goal.band if self.goal and self.goal.band else 0.0
