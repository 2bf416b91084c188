"""Solves a problem that no one linear model states, by the plain problems that are its parts.

One with bends has a part between each two. One that is not linear has a part for every level.
"""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import cached_property, lru_cache

from fuzzygen.fuzzy.files.model_files import ModelFiles
from fuzzygen.fuzzy.membership.goal import FuzzyGoal
from fuzzygen.fuzzy.problem import spans
from fuzzygen.model.linear import Model
from fuzzygen.model.scaling import Scalings
from fuzzygen.solve.fixed_integers import FixedIntegerLp, Point
from fuzzygen.solve.goal import Goal
from fuzzygen.solve.strategy import SolveResult, Strategy
from fuzzygen.support.arrays import Floats
from fuzzygen.support.control import SolveControl

_BRACKET = 2e-8  # the width to which a level is searched for


class PiecewiseStrategy(Strategy):
    def __init__(self, files: ModelFiles, choose: Callable[[ModelFiles], Strategy]) -> None:
        self._problem = problem = files.problem
        self._files = lru_cache(8)(lambda start, end: files.for_step(problem.part(start, end)))
        self._strategy = lru_cache(8)(lambda start, end: choose(self._files(start, end)))
        first = self._strategy(*self._span(0)[0])
        super().__init__(first.model)
        self._first = first
        self.name = first.name
        self.learns = first.learns
        self.has_second_stage = first.has_second_stage

    @cached_property
    def scalings(self) -> Scalings:
        return self._first.scalings

    @property
    def is_crisp(self) -> bool:
        return self._problem.is_linear and not self._problem.model.soft.any()

    def _span(self, level: float) -> tuple[tuple[float, float], float]:
        """The part that has the level, and where in it that is."""
        if not self._problem.is_linear:
            return (level, level), 0.0
        start, end = next(span for span in spans(self._problem) if level <= span[1])
        return (start, end), max(level - start, 0) / (end - start)

    def linear_at(self, level: float) -> tuple[Model, float]:
        span, own = self._span(level)
        files = self._files(*span)
        return files.with_all_digits(files.written), own

    def cheapest(self, level: float, gap: float, control: SolveControl, cutoff: float = math.inf) -> SolveResult:
        span, own = self._span(level)
        strategy = self._strategy(*span)
        strategy.recall(self.known)
        solved = strategy.cheapest(own, gap, control, cutoff)
        self.recall(strategy.known)
        return replace(solved, point=_at(solved.point, level))

    def first_plan(self, level: float, control: SolveControl) -> Point | None:
        span, own = self._span(level)
        return _at(self._strategy(*span).first_plan(own, control), level)

    def part_at(self, level: float) -> tuple[Strategy, float]:
        span, own = self._span(level)
        return self._strategy(*span), own

    def solve_fixed(self, integers: Floats, level: float, control: SolveControl) -> Point | None:
        span, own = self._span(level)
        if self._problem.is_linear:
            return _at(self._strategy(*span).solve_fixed(integers, own, control), level)
        return _at(FixedIntegerLp(Scalings(self.linear_at(level)[0]), integers).cheapest(own, control), level)

    def highest(self, integers: Floats, goal: Goal | None, control: SolveControl) -> Point | None:
        if not self._problem.is_linear:
            return self._searched(integers, goal, control)
        best = None
        for start, end in spans(self._problem):
            own = FuzzyGoal(goal.at(end), goal.at(start)) if goal else None
            if (point := self._strategy(start, end).highest(integers, own, control)) is None:
                break
            best = _at(point, end if point.level == 1 else start + point.level * (end - start))
            if point.level < 1:
                break
        return best

    def _searched(self, integers: Floats, goal: Goal | None, control: SolveControl) -> Point | None:
        """The answer lies between any level and the one that affords its cost, so both ends of the bracket move."""
        low, high, best, level = 0.0, 1.0, None, 1.0
        tried: list[tuple[float, float]] = []  # levels, and how far over the budget each is
        while True:
            point, width = self.solve_fixed(integers, level, control), high - low
            if point and (goal is None or point.cost <= goal.at(level)):
                low, best = level, point
            else:
                high = level
            if point and goal and goal.band:
                tried.append((level, point.cost - goal.at(level)))
                affording = (goal.at(0) - point.cost) / goal.band
                low, high = (
                    (low, min(high, affording)) if best is point else (min(max(low, affording - _BRACKET), high), high)
                )
            if high - low <= _BRACKET or (best is None and level == 1 and not self.solve_fixed(integers, 0, control)):
                break
            level = _next_level(tried, low, high) if high - low < 0.7 * width or len(tried) % 3 else (low + high) / 2
        if best is None or best.level < low - _BRACKET:
            point = self.solve_fixed(integers, low, control)
            best = point if point and (goal is None or goal.affords(point.cost, low)) else best
        return best


def _next_level(tried: list[tuple[float, float]], low: float, high: float) -> float:
    """By the secant, where that falls inside."""
    if len(tried) > 1 and tried[-1][1] != tried[-2][1]:
        (before, over_before), (last, over) = tried[-2:]
        level = last - over * (last - before) / (over - over_before)
        if low < level < high:
            return min(max(level, low + _BRACKET / 3), high - _BRACKET / 3)
    return (low + high) / 2


def _at(point: Point | None, level: float) -> Point | None:
    return point and replace(point, level=level)
