"""Steps 3 and 4 of `fuzzy/procedure.py`: find the highest satisfaction α, and the cheapest plan at that level.

Let Z(α) be the least cost at level α. It never falls as α rises, and the goal's budget never rises. So the levels at
which Z is within the budget form one interval from 0, and α is its end.

The search alternates two moves. It holds a choice of integers fixed, and raises the level by LP until the budget
stops it. Then it asks for the cheapest plan at that level. If that plan is under the budget, it is raised in turn.
Each plan is affordable, so its level is a lower bound on α. Each lower bound on Z at some level holds for all higher
levels, so it rules out those whose budget is smaller, and that is an upper bound on α. The search has its proof when
the two bounds are within `SEARCH_PRECISION`. It may also end with no proof, at the deadline or when it stalls.

Z may jump, where a choice of integers runs out of capacity while it is still under the budget. A solve just past the
jump then shows whether any other choice is affordable there.
"""

import math
from contextlib import suppress
from dataclasses import dataclass

from fuzzygen.fuzzy.membership.goal import FuzzyGoal
from fuzzygen.model.tolerances import LP_FEASIBILITY, SEARCH_PRECISION
from fuzzygen.solve.fixed_integers import OutOfTimeError, Point, UndecidedError
from fuzzygen.solve.strategy import Proposal, SolveResult, Strategy, Termination
from fuzzygen.support.control import SolveControl

_SHARE_FOR_PROPOSAL = 0.7  # of the time that is left
_SECONDS_TO_RAISE = 20  # The LP that raises a plan gets at least this long, even past the deadline.
_JUMPS_BEFORE_BISECTION = 2  # This many jumps are passed one at a time.


@dataclass
class Compromise:
    """A compromise is the affordable plan with the highest level found so far, and what is proved about it."""

    point: Point | None = None
    bound: float = -math.inf
    """No plan at the point's level costs less than this."""
    alpha_bound: float = 1.0
    """The best α is no higher than this."""
    termination: Termination = "stopped"


def find_compromise(
    strategy: Strategy, goal: FuzzyGoal | None, gap: float, control: SolveControl, proposal: Proposal | None = None
) -> Compromise:
    """Search for the highest level that the goal affords. With no goal, seek the highest that can be met at all.

    The search starts from `proposal`, or else from the strategy's own. At the deadline it returns what it has.
    """
    search = _CompromiseSearch(strategy, goal, gap, control)
    with suppress(OutOfTimeError):
        search.run(proposal)
    return search.best


class _CompromiseSearch:
    """This search keeps its progress in `best`, so that nothing is lost if the time runs out."""

    def __init__(self, strategy: Strategy, goal: FuzzyGoal | None, gap: float, control: SolveControl) -> None:
        self._strategy = strategy
        self._goal = goal
        self._gap = gap
        self._control = control
        self._jumps_passed = 0
        self.best = Compromise()

    def run(self, proposal: Proposal | None) -> None:
        best = self.best
        self._control.listener.stage("α" if self._goal else "The highest level")
        proposal = proposal or self._strategy.propose(self._goal, self._gap, self._control.share(_SHARE_FOR_PROPOSAL))
        best.point = proposal.point
        best.alpha_bound = proposal.alpha_bound
        self._control.listener.stage("The cheapest plan at that level")
        while True:
            level = best.point.level if best.point else 0.0
            result = self._solve_at(level)
            if self._advance(result, level):
                continue
            if result.termination != "optimal":
                best.termination = result.termination
                return
            if best.point is None:
                best.termination = "infeasible"  # Even the cheapest plan at level 0 is over the budget.
                return
            if not self._is_precise_enough():
                result = self._look_past_jump(level)
                if best.point.level > level and result.termination != "stopped":
                    continue
            # If no plan at all exists just past the jump, then this level is α.
            best.termination = "optimal" if result.termination == "infeasible" else result.termination
            return

    def _advance(self, result: SolveResult, level: float) -> bool:
        """Raise the plan that was found at a level, and tell whether the new level needs a search of its own."""
        # Where decomposition has a second stage, such as single sources, a slightly higher level can nearly always be
        # reached. Each such step would take a whole search, so none is taken once α is precise enough.
        if self._strategy.has_second_stage and result.termination == "optimal" and self._is_precise_enough():
            return False
        if not self._raise_plan(result) or result.termination == "stopped":
            return False
        has_settled = result.termination == "feasible" and self._control.may_stop_on_stall
        if has_settled and self._goal and result.point and self.best.point:
            # Another search is worthwhile only if this step was worth more than the search left unproved.
            unproved = result.point.cost - result.bound
            gain = (self.best.point.level - level) * self._goal.band
            return gain > unproved or math.isinf(unproved)
        return True

    def _is_precise_enough(self) -> bool:
        """Tell whether α is known as well as the search promises, or as well as the gap allows."""
        point = self.best.point
        if point is None:
            return False
        # The gap leaves each cost in doubt, and the budget falls by `band` from level 0 to level 1. Their ratio is
        # the doubt in levels. It is doubled as a margin, since a bound that just meets the gap must pass.
        gap_in_levels = 0.0
        if self._goal and self._goal.band:
            gap_in_levels = 2 * self._gap * abs(point.cost) / self._goal.band
        return self.best.alpha_bound <= point.level + SEARCH_PRECISION + gap_in_levels

    def _look_past_jump(self, level: float) -> SolveResult:
        """Look for an affordable plan above a level where Z jumps, and return the result of the last solve.

        A solve just past the jump shows whether α is reached. If it is not, small jumps may follow one another, as
        they do with single sources, so the rest of the way is bisected for as long as that pays.
        """
        best = self.best
        result = self._solve_at(min(level + SEARCH_PRECISION, 1.0), budget_as_cutoff=True)
        if not self._raise_plan(result):
            return result
        self._jumps_passed += 1
        if self._jumps_passed <= _JUMPS_BEFORE_BISECTION:
            return result
        too_high = best.alpha_bound
        while result.termination != "stopped" and not self._is_precise_enough():
            assert best.point is not None
            too_high = min(too_high, best.alpha_bound)
            if too_high - best.point.level <= 2 * SEARCH_PRECISION:
                break
            middle = (best.point.level + too_high) / 2
            result = self._solve_at(middle, budget_as_cutoff=True)
            self._raise_plan(result)
            if best.point.level < middle:
                too_high = middle
        return result

    def _solve_at(self, level: float, *, budget_as_cutoff: bool = False) -> SolveResult:
        """Find the cheapest plan at a level, and lower the upper bound on α by what that proves.

        With the budget as its cutoff, a strategy may skip the plans that are over it. It may still return one of them.
        """
        cutoff = self._goal.at(level) if self._goal and budget_as_cutoff else math.inf
        result = self._strategy.cheapest(level, self._gap, self._control, cutoff)
        best = self.best
        if best.point and best.point.level == level:
            best.bound = result.bound
            if result.point and result.point.cost < best.point.cost:
                best.point = result.point
        if result.termination == "infeasible":
            best.alpha_bound = min(best.alpha_bound, level)
        elif self._goal:
            # Every higher level costs at least the bound, so none is affordable beyond the level that affords it.
            best.alpha_bound = min(best.alpha_bound, max(level, self._goal.satisfaction_of(result.bound)))
        return result

    def _raise_plan(self, result: SolveResult) -> bool:
        """Raise a result's plan as far as the budget allows, and tell whether it is then the highest so far."""
        point = result.point
        incumbent = self.best.point
        if point is None or (incumbent and incumbent.level == 1):
            return False
        raised = None
        # The proof of α rests on the searches alone, so an LP that is undecided only makes the steps smaller.
        with suppress(UndecidedError):
            integers = self._strategy.integers_of(point)
            raised = self._strategy.highest_plan(
                integers, self._goal, self._control.with_grace_period(_SECONDS_TO_RAISE)
            )
        is_affordable = self._goal is None or self._goal.affords(point.cost, point.level)
        if is_affordable and (raised is None or raised.level < point.level):
            raised = point
        if raised is None or (incumbent and raised.level <= incumbent.level + LP_FEASIBILITY):
            return False
        self._strategy.remember(raised)
        self.best.point = raised  # The bound on the cost at the lower level still holds.
        return True
