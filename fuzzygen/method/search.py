"""Finds α*, and the cheapest plan there (steps 3 and 4 of the method).

Hold a network fixed and raise the level by LP until the budget stops it. Then ask for the cheapest network at that
level: if it is under budget, raise that one. As Z never falls, a level at which nothing is under budget is the highest.
"""

import math
from contextlib import suppress
from dataclasses import dataclass

from fuzzygen.method.held import OutOfTimeError, Point, affordable
from fuzzygen.method.strategy import Attempt, Ending, Proposal, Strategy
from fuzzygen.model.levels import Budget
from fuzzygen.watch import Watch

PRECISION = 5e-5
"""How near to α* the search must prove its level to be."""

_GRACE_SECONDS = 20


@dataclass
class Compromise:
    point: Point | None = None
    bound: float = -math.inf  # on the cost at the point's level
    most: float = 1.0  # α* is no higher
    ending: Ending = "stopped"


def find_compromise(
    strategy: Strategy, budget: Budget | None, gap: float, watch: Watch, proposal: Proposal | None = None
) -> Compromise:
    """With no budget, this finds the highest level that can be met at all."""
    found = Compromise()
    with suppress(OutOfTimeError):
        _Search(strategy, budget, gap, watch, found).run(proposal)
    return found


@dataclass
class _Search:
    strategy: Strategy
    budget: Budget | None
    gap: float
    watch: Watch
    found: Compromise

    def run(self, proposal: Proposal | None) -> None:
        found = self.found
        self.watch.listener.stage("α" if self.budget else "The highest level")
        proposal = proposal or self.strategy.propose(self.budget, self.watch.share(0.7))
        found.point, found.most = proposal.point, proposal.most
        self.watch.listener.stage("The cheapest plan at that level")
        while True:
            level = found.point.level if found.point else 0.0
            attempt = self._cheapest(level)
            if self._raised_by(attempt) and attempt.ending != "stopped":
                continue
            if found.point is None or attempt.ending != "optimal":
                found.ending = "infeasible" if found.point is None and attempt.ending == "optimal" else attempt.ending
                return
            if found.most > level + PRECISION + self._slack_of_gap(found.point):
                # Z jumps here: the plan is under budget, but can go no higher. Look just beyond the jump.
                attempt = self._cheapest(min(level + PRECISION, 1.0), only_affordable=True)
                if self._raised_by(attempt) and attempt.ending != "stopped":
                    continue
            found.ending = "optimal" if attempt.ending == "infeasible" else attempt.ending
            return

    def _cheapest(self, level: float, *, only_affordable: bool = False) -> Attempt:
        cutoff = self.budget.at(level) if self.budget and only_affordable else math.inf
        attempt, found = self.strategy.cheapest(level, self.gap, self.watch, cutoff), self.found
        if found.point and found.point.level == level:
            found.bound = attempt.bound
            if attempt.point and attempt.point.cost < found.point.cost:
                found.point = attempt.point
        # Every higher level costs at least the bound, so none is affordable beyond the level that affords it.
        if attempt.ending == "infeasible":
            found.most = min(found.most, level)
        elif self.budget:
            found.most = min(found.most, max(level, self.budget.level_affording(attempt.bound)))
        return attempt

    def _raised_by(self, attempt: Attempt) -> bool:
        found, point = self.found, attempt.point
        if point is None or (found.point and found.point.level == 1):
            return False
        raised = self.strategy.highest(self.strategy.integers_of(point), self.budget, self.watch.grace(_GRACE_SECONDS))
        if (raised is None or raised.level < point.level) and (
            not self.budget or affordable(point.cost, point.level, self.budget)
        ):
            raised = point
        if raised is None or (found.point and raised.level <= found.point.level + 1e-8):
            return False
        found.point = raised  # the bound from the lower level still holds
        return True

    def _slack_of_gap(self, point: Point) -> float:
        """The uncertainty in α that the gap asked for leaves anyway."""
        return 2 * self.gap * abs(point.cost) / self.budget.band if self.budget and self.budget.band else 0.0
