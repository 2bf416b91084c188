"""Steps 1 and 2: the optima at levels 0 and 1, and the goal that runs between them."""

import math
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, replace

from fuzzygen.fuzzy.membership.goal import FuzzyGoal
from fuzzygen.fuzzy.method import refusals
from fuzzygen.fuzzy.method.context import Context
from fuzzygen.model.tolerances import ANCHOR_ERROR, NOISE, TWELVE_DIGITS
from fuzzygen.solve.fixed_integers import OutOfTimeError, Point, UndecidedError
from fuzzygen.solve.strategy import SolveResult
from fuzzygen.support.arrays import tidy
from fuzzygen.support.control import SolveControl

# These three are shares of the time.
_FIRST_TURN = 0.3
_TURN = 0.07
_SHARE_FOR_LATER = 0.28
_FURTHER_TURN = 1.0  # seconds. Each is twice the last, so that no LP is too long for all of them.
_SYMBOLS = {"z_minus": "Z⁻", "z_plus": "Z⁺"}


@dataclass(frozen=True)
class Anchors:
    results: Mapping[int, SolveResult]  # by level, for those that the user did not give
    goal: FuzzyGoal | None  # None if time ran out first


def find_anchors(context: Context, *, known: Mapping[int, SolveResult] | None = None, stages_after: int = 0) -> Anchors:
    """`known` were solved elsewhere. Each of the stages that follow is left an equal share of the time."""
    search = _Search(context, dict(known or {}))
    goal = search.run(stages_after)
    return Anchors(search.results, goal)


def resumed(context: Context, anchors: Anchors) -> Anchors:
    """Those that were cut short share the time."""
    search = _Search(context, dict(anchors.results))
    levels = [level for level, solved in anchors.results.items() if solved.termination == "stopped"]
    gap = context.gap_for(anchors.goal) if anchors.goal else context.gap
    for position, level in enumerate(levels):
        search.again(level, gap, "again", context.control.share(1 / (len(levels) - position)))
    return Anchors(search.results, search.run(0))


class _Search:
    def __init__(self, context: Context, results: dict[int, SolveResult]) -> None:
        self._context, self._control, self._strategy, self.results = context, context.control, context.strategy, results

    def run(self, stages_after: int) -> FuzzyGoal | None:
        results, given = self.results, self._context.given
        wanted = [level for level in (0, 1) if level not in given and level not in results]
        crisp = self._strategy.is_crisp and not self._context.upper
        if self._control.left < math.inf and self._strategy.learns and len(wanted) == 2 and not crisp:
            self._take_turns(stages_after)
        else:
            self._solve_in_order(wanted, stages_after, is_crisp=crisp)
        if 0 in results and results[0].point is None:
            self._share_plans()
        if None in (self._cost(0), self._cost(1)):
            return None
        if not crisp:
            self._tighten(wanted)
        self._share_plans()
        aspiration, ceiling = (self._cost(level) or 0.0 for level in (0, 1))
        if not given and ceiling - aspiration <= NOISE * abs(ceiling):
            aspiration = ceiling
        if aspiration > ceiling:
            raise refusals.no_room(self._context, aspiration, ceiling, next(iter(given)))
        return FuzzyGoal(aspiration, ceiling)

    def _at(self, level: int) -> Context:
        return self._context.at(self._context.files.anchors[level])

    def _cost(self, level: int) -> float | None:
        point = self.results[level].point if level in self.results else None
        # Twelve digits keep a solver's last-place noise out of the α-model's file.
        return float(tidy(point.cost)) if point else self._context.given.get(level)

    def _stage(self, level: int, words: str) -> None:
        self._control.listener.stage(f"{_SYMBOLS[self._context.files.anchors[level]]}, {words}")

    def _solve(self, level: int, share: float) -> None:
        self._stage(level, self._context.problem.end_names[level])
        solved = SolveResult("stopped")
        strategy = self._at(level).strategy
        control = self._control.share(share)
        # Until it has a plan, the search goes on in further turns. It may even use the time that was kept for saving.
        last = self._control.with_reserve()
        can_borrow_a_plan = level == 0 and 1 in self.results and self.results[1].point is not None
        last_chance = -math.inf if can_borrow_a_plan else last.deadline
        turn = _FURTHER_TURN
        while solved.termination == "stopped" and solved.point is None and not last.over:
            with suppress(OutOfTimeError):
                solved = strategy.cheapest(level, self._context.gap, replace(control, last_chance=last_chance))
            if can_borrow_a_plan:
                break
            control = last.within(turn) if strategy.learns else last
            turn *= 2
        if solved.termination in ("infeasible", "unbounded"):
            raise refusals.no_optimum(self._at(level), level, solved, level_0_holds=0 in self.results)
        self.results[level] = solved

    def _solve_in_order(self, levels: list[int], stages_after: int, *, is_crisp: bool) -> None:
        results = self.results
        for position, level in enumerate(levels):
            if level == 1 and 0 in results and is_crisp:
                results[1] = replace(results[0], point=_at(results[0].point, 1.0))
            else:
                self._solve(level, 1 if is_crisp else 1 / (len(levels) - position + stages_after))
        if len(levels) < 2 or is_crisp or self._control.over:
            return
        # The first anchor gets another turn if the second has left time over.
        if results[0].termination == "stopped" and results[0].point and results[1].termination == "optimal":
            self.again(0, self._context.gap, "again", self._control.share(0.4))

    def _take_turns(self, stages_after: int) -> None:
        """Share a time limit, for a strategy whose searches can be taken up again.

        A network for level 1 also serves every lower level, so that comes first. Then each turn goes to the wider gap.
        """
        control = self._control
        kept_for_later = _SHARE_FOR_LATER * control.left * stages_after
        turn = _TURN * control.left
        self._solve(1, _FIRST_TURN)
        self._solve(0, _FIRST_TURN / 2)
        if self.results[0].point is None:
            self._share_plans()
        while control.left > kept_for_later + turn / 10 and not control.over:
            cut_short = [level for level, one in self.results.items() if one.termination == "stopped" and one.point]
            if not cut_short:
                return
            widest = max(cut_short, key=lambda level: self.results[level].gap)
            seconds = control.left - kept_for_later
            if len(cut_short) > 1:
                seconds = min(seconds, turn)
            self.again(widest, self._context.gap, "again", control.within(seconds))

    def _tighten(self, levels: list[int]) -> None:
        """Where the band is narrow beside Z, the usual gap is too wide for α."""
        for _ in range(2):
            aspiration, ceiling = (self._cost(level) or 0.0 for level in (0, 1))
            size = max(abs(aspiration), abs(ceiling))
            allowed = max(ANCHOR_ERROR * (ceiling - aspiration), TWELVE_DIGITS * size)
            for level in levels if self._context.options.gap is None else ():
                old = self.results[level]
                if old.termination == "optimal" and old.point and old.point.cost - old.bound > allowed and size:
                    self.again(level, allowed / size / 2, "to a tighter gap", self._control.share(0.4))

    def again(self, level: int, gap: float, why: str, control: SolveControl) -> None:
        self._stage(level, why)
        old = self.results[level] = replace(self.results[level], termination="stopped")
        with suppress(OutOfTimeError):
            new = self._at(level).strategy.cheapest(level, gap, control)
            best = min(filter(None, [new.point, old.point]), key=lambda point: point.cost)
            self.results[level] = SolveResult(new.termination, best, max(new.bound, old.bound))

    def _share_plans(self) -> None:
        """The network for level 1 also serves level 0, and a bound at level 0 also holds at level 1."""
        loose = self.results.get(0)
        strict = self.results.get(1)
        if loose is None or strict is None or strict.point is None:
            return
        self.results[1] = replace(strict, bound=max(strict.bound, min(loose.bound, strict.point.cost)))
        if loose.point and loose.termination == "optimal" and loose.point.cost <= strict.point.cost:
            return
        eased = _at(strict.point, 0.0)
        with suppress(OutOfTimeError, UndecidedError):
            integers = self._strategy.integers_of(strict.point)
            eased = self._at(0).strategy.solve_fixed(integers, 0.0, self._control.grace(5))
        best = min(filter(None, [loose.point, eased]), key=lambda point: point.cost, default=None)
        self.results[0] = replace(loose, point=best)


def _at(point: Point | None, level: float) -> Point | None:
    return point and replace(point, level=level)
