"""Steps 1 and 2 of the method: find the optima at levels 0 and 1, which are the anchors of the fuzzy goal.

Each step is one solve. Most of this module is about sharing a time limit between the two, so that both have a plan
however early the limit comes. It uses two facts: a plan for level 1 also meets level 0, and a lower bound at level 0
also holds at level 1.
"""

import math
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, replace

from fuzzygen.fuzzy.membership.goal import FuzzyGoal
from fuzzygen.fuzzy.method import refusals
from fuzzygen.fuzzy.method.context import MethodContext
from fuzzygen.model.tolerances import ANCHOR_ERROR, NOISE, TWELVE_DIGITS
from fuzzygen.solve.fixed_integers import OutOfTimeError, Point, UndecidedError
from fuzzygen.solve.strategy import SolveResult
from fuzzygen.support.arrays import round_to_12_digits
from fuzzygen.support.control import SolveControl

# These four are shares of the time that is left.
_FIRST_TURN = 0.3
_LATER_TURN = 0.07
_KEPT_FOR_EACH_STAGE = 0.28
_SECOND_ATTEMPT = 0.4
_FIRST_EXTRA_SECONDS = 1.0  # Each extra turn is twice the last, so that no LP is too long for all of them.
_SECONDS_TO_BORROW = 5  # This is for the LP that fits the network of level 1 to level 0.
_TIGHTENING_ROUNDS = 2  # A tighter solve may narrow the band, and so call for one more.
_SYMBOLS = {"z_minus": "Z⁻", "z_plus": "Z⁺"}


@dataclass(frozen=True)
class Anchors:
    """The anchors are the results at levels 0 and 1, with the fuzzy goal that runs between their costs."""

    results: Mapping[int, SolveResult]
    """These are by level. An anchor that the user gave has no result."""
    goal: FuzzyGoal | None
    """This is None if the time ran out before both anchors had a cost."""

    @property
    def levels_cut_short(self) -> list[int]:
        """These are the levels whose searches were stopped before they ended."""
        return [level for level, result in self.results.items() if result.termination == "stopped"]


def find_anchors(
    context: MethodContext, *, known: Mapping[int, SolveResult] | None = None, stages_after: int = 0
) -> Anchors:
    """Solve for the anchors that the user did not give.

    Args:
        context: The problem, and how to solve it.
        known: Results that were solved elsewhere, by level.
        stages_after: How many stages of the command follow. Each is left a share of the time.
    """
    search = _AnchorSearch(context, dict(known or {}))
    goal = search.run(stages_after)
    return Anchors(search.results, goal)


def resume_anchors(context: MethodContext, anchors: Anchors) -> Anchors:
    """Go on with the searches that were cut short, each for an equal share of the time."""
    search = _AnchorSearch(context, dict(anchors.results))
    levels = anchors.levels_cut_short
    gap = context.gap_for(anchors.goal) if anchors.goal else context.gap
    for position, level in enumerate(levels):
        search.solve_again(level, gap, context.control.share(1 / (len(levels) - position)))
    goal = search.run(stages_after=0)
    return Anchors(search.results, goal)


class _AnchorSearch:
    """This search fills in `results` for levels 0 and 1."""

    def __init__(self, context: MethodContext, results: dict[int, SolveResult]) -> None:
        self._context = context
        self._control = context.control
        self._strategy = context.strategy
        self.results = results

    def run(self, stages_after: int) -> FuzzyGoal | None:
        """Solve the anchors that have no result yet, and return the goal if both then have a cost."""
        given = self._context.given_anchors
        levels = [level for level in (0, 1) if level not in given and level not in self.results]
        is_crisp = self._strategy.is_crisp and not self._context.upper
        has_time_limit = self._control.seconds_left < math.inf
        if has_time_limit and self._strategy.reuses_work and len(levels) == 2 and not is_crisp:
            self._solve_by_turns(stages_after)
        else:
            self._solve_in_order(levels, stages_after, is_crisp=is_crisp)
        if 0 in self.results and self.results[0].point is None:
            self._share_plans()
        if self._cost(0) is None or self._cost(1) is None:
            return None
        if not is_crisp and self._context.options.gap is None:
            self._tighten(levels)
        self._share_plans()
        goal = self._goal()
        if not given and goal.band <= NOISE * abs(goal.ceiling):
            return FuzzyGoal(goal.ceiling, goal.ceiling)
        if goal.aspiration > goal.ceiling:
            raise refusals.no_room(self._context, goal.aspiration, goal.ceiling, given_level=min(given))
        return goal

    def solve_again(self, level: int, gap: float, control: SolveControl, stage: str = "again") -> None:
        """Search further at a level, and keep the better plan and the better bound of the two searches."""
        self._announce(level, stage)
        old = replace(self.results[level], termination="stopped")
        self.results[level] = old
        with suppress(OutOfTimeError):
            new = self._context_at(level).strategy.cheapest(level, gap, control)
            self.results[level] = SolveResult(
                new.termination, _cheaper(new.point, old.point), max(new.bound, old.bound)
            )

    def _context_at(self, level: int) -> MethodContext:
        return self._context.at(self._context.files.anchors[level])

    def _point(self, level: int) -> Point | None:
        return self.results[level].point if level in self.results else None

    def _cost(self, level: int) -> float | None:
        point = self._point(level)
        if point is None:
            return self._context.given_anchors.get(level)
        # Twelve digits keep a solver's last-place noise out of the α-model's file.
        return float(round_to_12_digits(point.cost))

    def _goal(self) -> FuzzyGoal:
        """Return the goal between the costs so far. Both anchors must have one."""
        return FuzzyGoal(aspiration=self._cost(0) or 0.0, ceiling=self._cost(1) or 0.0)

    def _announce(self, level: int, stage: str) -> None:
        self._control.listener.stage(f"{_SYMBOLS[self._context.files.anchors[level]]}, {stage}")

    def _solve(self, level: int, share: float) -> None:
        """Search at a level for a share of the time, and for longer if that gives no plan at all."""
        self._announce(level, self._context.problem.end_names[level])
        strategy = self._context_at(level).strategy
        control = self._control.share(share)
        # With no plan there is nothing to save, so the search may even use the time that was kept for saving.
        to_the_limit = self._control.including_reserve()
        can_borrow_a_plan = level == 0 and self._point(1) is not None
        last_chance = -math.inf if can_borrow_a_plan else to_the_limit.deadline
        extra_seconds = _FIRST_EXTRA_SECONDS
        result = SolveResult("stopped")
        while result.termination == "stopped" and result.point is None and not to_the_limit.is_over:
            with suppress(OutOfTimeError):
                result = strategy.cheapest(level, self._context.gap, replace(control, first_plan_deadline=last_chance))
            if can_borrow_a_plan:
                break
            control = to_the_limit.within(extra_seconds) if strategy.reuses_work else to_the_limit
            extra_seconds *= 2
        if result.termination in ("infeasible", "unbounded"):
            raise refusals.no_optimum(self._context_at(level), level, result, level_0_holds=0 in self.results)
        self.results[level] = result

    def _solve_in_order(self, levels: list[int], stages_after: int, *, is_crisp: bool) -> None:
        """Solve one level after the other. A crisp model is the same at both, so it is solved once."""
        results = self.results
        for position, level in enumerate(levels):
            if not is_crisp:
                self._solve(level, share=1 / (len(levels) - position + stages_after))
            elif level == 1 and 0 in results:
                point = results[0].point
                results[1] = replace(results[0], point=replace(point, level=1.0) if point else None)
            else:
                self._solve(level, share=1)
        if len(levels) < 2 or is_crisp or self._control.is_over:
            return
        # The first anchor gets another turn if the second has left time over.
        if results[0].termination == "stopped" and results[0].point and results[1].termination == "optimal":
            self.solve_again(0, self._context.gap, self._control.share(_SECOND_ATTEMPT))

    def _solve_by_turns(self, stages_after: int) -> None:
        """Share a time limit between the anchors, for a strategy whose searches can be taken up again.

        A network for level 1 also serves every lower level, so that comes first. Then each turn goes to the wider gap.
        """
        control = self._control
        seconds_kept = _KEPT_FOR_EACH_STAGE * control.seconds_left * stages_after
        seconds_a_turn = _LATER_TURN * control.seconds_left
        self._solve(1, _FIRST_TURN)
        self._solve(0, _FIRST_TURN / 2)
        if self.results[0].point is None:
            self._share_plans()
        while control.seconds_left > seconds_kept + seconds_a_turn / 10 and not control.is_over:
            unfinished = [
                level for level, result in self.results.items() if result.termination == "stopped" and result.point
            ]
            if not unfinished:
                return
            widest = max(unfinished, key=lambda level: self.results[level].gap)
            seconds = control.seconds_left - seconds_kept
            if len(unfinished) > 1:
                seconds = min(seconds, seconds_a_turn)
            self.solve_again(widest, self._context.gap, control.within(seconds))

    def _tighten(self, levels: list[int]) -> None:
        """Solve to a tighter gap where the band Z⁺ − Z⁻ is so narrow beside Z that the usual gap would blur α."""
        for _ in range(_TIGHTENING_ROUNDS):
            goal = self._goal()
            size = max(abs(goal.aspiration), abs(goal.ceiling))
            allowed_error = max(ANCHOR_ERROR * goal.band, TWELVE_DIGITS * size)
            for level in levels:
                result = self.results[level]
                if result.termination != "optimal" or result.point is None:
                    continue
                if size and result.point.cost - result.bound > allowed_error:
                    gap = allowed_error / size / 2
                    self.solve_again(level, gap, self._control.share(_SECOND_ATTEMPT), stage="to a tighter gap")

    def _share_plans(self) -> None:
        """Give level 1 the bound of level 0, and give level 0 the network of level 1 if that is cheaper."""
        loose = self.results.get(0)
        strict = self.results.get(1)
        if loose is None or strict is None or strict.point is None:
            return
        self.results[1] = replace(strict, bound=max(strict.bound, min(loose.bound, strict.point.cost)))
        if loose.point and loose.termination == "optimal" and loose.point.cost <= strict.point.cost:
            return
        # The plan meets level 0 as it stands. If there is time, an LP finds the cheaper flows that will do there.
        borrowed: Point | None = replace(strict.point, level=0.0)
        with suppress(OutOfTimeError, UndecidedError):
            integers = self._strategy.integers_of(strict.point)
            borrowed = self._context_at(0).strategy.solve_fixed(
                integers, 0.0, self._control.with_grace_period(_SECONDS_TO_BORROW)
            )
        self.results[0] = replace(loose, point=_cheaper(loose.point, borrowed))


def _cheaper(first: Point | None, second: Point | None) -> Point | None:
    """Return the cheaper of two plans, either of which may be missing. A tie goes to the first."""
    if first is None or second is None:
        return first or second
    return second if second.cost < first.cost else first
