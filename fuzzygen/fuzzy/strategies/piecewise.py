"""Solves a problem that no one linear model states, through the plain problems that are its pieces.

A problem with breakpoints has a piece between each two of them. A problem that is not linear has a crisp piece for
every level. Each question is about one level, so it goes to the strategy of the piece that holds there.

The one question that spans the pieces is how high a fixed choice of integers can go. The cost never falls as the level
rises, and the budget never rises, so the affordable levels are one interval that starts at 0. Its end is found by
going through the linear pieces in order, or else by a bracketing search.
"""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import cached_property, lru_cache
from typing import NamedTuple

from fuzzygen.fuzzy.files.model_files import ModelFiles
from fuzzygen.fuzzy.membership.goal import FuzzyGoal
from fuzzygen.fuzzy.problem import Piece, linear_pieces
from fuzzygen.model.linear import Model
from fuzzygen.model.scaling import Scalings
from fuzzygen.solve.fixed_integers import FixedIntegerLp, Point
from fuzzygen.solve.goal import CostGoal
from fuzzygen.solve.strategy import SolveResult, Strategy
from fuzzygen.support.arrays import Floats
from fuzzygen.support.control import SolveControl

_BRACKET_WIDTH = 2e-8  # The search for a level ends at this width, which is below the last digit written of α.
_GOOD_SHRINKAGE = 0.7  # If a step leaves more of the bracket than this, every third step is a bisection.
_PIECES_KEPT = 8  # A curved problem has a piece for each level that is tried, and each holds a whole model.


class PiecewiseStrategy(Strategy):
    """This strategy passes each question to the strategy that `choose` gives for the piece at that level."""

    def __init__(self, files: ModelFiles, choose: Callable[[ModelFiles], Strategy]) -> None:
        self._problem = files.problem

        @lru_cache(_PIECES_KEPT)
        def files_of(piece: Piece) -> ModelFiles:
            return files.temporary_for(files.problem.piece(piece.start, piece.end))

        @lru_cache(_PIECES_KEPT)
        def strategy_of(piece: Piece) -> Strategy:
            return choose(files_of(piece))

        self._files_of = files_of
        self._strategy_of = strategy_of
        self._first, _ = self.piece_at(0)
        super().__init__(self._first.model)
        self.name = self._first.name
        self.reuses_work = self._first.reuses_work
        self.has_second_stage = self._first.has_second_stage

    @cached_property
    def scalings(self) -> Scalings:
        """These are the scalings of the first piece, whose figures are of the same size as those of the others."""
        return self._first.scalings

    @property
    def is_crisp(self) -> bool:
        """Tell whether the problem is the same at every level."""
        return self._problem.is_linear and not self._problem.model.is_soft.any()

    def _locate(self, level: float) -> tuple[Piece, float]:
        """Return the piece that holds at the level, and that level in the piece's own terms, from 0 to 1."""
        if not self._problem.is_linear:
            return Piece(level, level), 0.0
        piece = next(piece for piece in linear_pieces(self._problem) if level <= piece.end)
        return piece, max(level - piece.start, 0) / (piece.end - piece.start)

    def linear_at(self, level: float) -> tuple[Model, float]:
        """Return the model of the piece that holds at the level, and the level in that piece's own terms."""
        piece, local_level = self._locate(level)
        return self._files_of(piece).unrounded_model(), local_level

    def piece_at(self, level: float) -> tuple[Strategy, float]:
        """Return the strategy of the piece that holds at the level, and the level in that piece's own terms."""
        piece, local_level = self._locate(level)
        return self._strategy_of(piece), local_level

    def cheapest(self, level: float, gap: float, control: SolveControl, cutoff: float = math.inf) -> SolveResult:
        """Find the cheapest plan at the level. The pieces share the choices of integers that they have found."""
        strategy, local_level = self.piece_at(level)
        strategy.add_known_choices(self.known_choices)
        result = strategy.cheapest(local_level, gap, control, cutoff)
        self.add_known_choices(strategy.known_choices)
        return replace(result, point=_at_level(result.point, level))

    def first_plan(self, level: float, control: SolveControl) -> Point | None:
        """Return a fair plan for little work, if the strategy of the piece has a way to find one."""
        strategy, local_level = self.piece_at(level)
        return _at_level(strategy.first_plan(local_level, control), level)

    def solve_fixed(self, integers: Floats, level: float, control: SolveControl) -> Point | None:
        """Return the cheapest plan with these integers at the level, or None if they cannot meet it."""
        if self._problem.is_linear:
            strategy, local_level = self.piece_at(level)
            return _at_level(strategy.solve_fixed(integers, local_level, control), level)
        # This piece will not be needed again, so it is not worth a strategy of its own.
        model, local_level = self.linear_at(level)
        point = FixedIntegerLp(Scalings(model), integers).cheapest(local_level, control)
        return _at_level(point, level)

    def highest_plan(self, integers: Floats, goal: CostGoal | None, control: SolveControl) -> Point | None:
        """Return the plan at the highest level that these integers can meet within the goal's budget."""
        if not self._problem.is_linear:
            return self._highest_by_search(integers, goal, control)
        best = None
        for piece in linear_pieces(self._problem):
            local_goal = FuzzyGoal(aspiration=goal.at(piece.end), ceiling=goal.at(piece.start)) if goal else None
            point = self._strategy_of(piece).highest_plan(integers, local_goal, control)
            if point is None:
                break
            if point.level < 1:
                return _at_level(point, piece.start + point.level * (piece.end - piece.start))
            best = _at_level(point, piece.end)
        return best

    def _highest_by_search(self, integers: Floats, goal: CostGoal | None, control: SolveControl) -> Point | None:
        """Find the highest affordable level of a curved problem, by the secant method inside a bracket."""
        bracket = _Bracket(goal)
        level = 1.0
        while True:
            bracket.narrow(level, self.solve_fixed(integers, level, control))
            if bracket.width <= _BRACKET_WIDTH:
                break
            is_first_miss = bracket.best is None and level == 1
            if is_first_miss and self.solve_fixed(integers, 0, control) is None:
                break
            level = bracket.next_level()
        if bracket.best is not None and bracket.best.level >= bracket.low - _BRACKET_WIDTH:
            return bracket.best
        # The lower end was raised by inference, so no plan has been found there yet.
        point = self.solve_fixed(integers, bracket.low, control)
        if point and (goal is None or goal.affords(point.cost, bracket.low)):
            return point
        return bracket.best


class _Trial(NamedTuple):
    """A trial is a level that was tried, and by how much its cost is over the budget."""

    level: float
    excess: float


class _Bracket:
    """A bracket is a range of levels that holds the highest affordable one, with the best plan found so far."""

    def __init__(self, goal: CostGoal | None) -> None:
        self.low = 0.0
        self.high = 1.0
        self.best: Point | None = None
        self._goal = goal
        self._previous_width = 1.0
        self._trials: list[_Trial] = []

    @property
    def width(self) -> float:
        return self.high - self.low

    def narrow(self, level: float, point: Point | None) -> None:
        """Narrow the bracket by the cheapest plan at a level, which is None if there is no plan there."""
        goal = self._goal
        self._previous_width = self.width
        is_affordable = point is not None and (goal is None or point.cost <= goal.at(level))
        if is_affordable:
            self.low = level
            self.best = point
        else:
            self.high = level
        if point is None or goal is None or not goal.band:
            return
        self._trials.append(_Trial(level, point.cost - goal.at(level)))
        # The answer lies between this level and the one whose budget equals this cost, so the other end moves too.
        break_even = (goal.at(0) - point.cost) / goal.band
        if is_affordable:
            self.high = min(self.high, break_even)
        else:
            self.low = min(max(self.low, break_even - _BRACKET_WIDTH), self.high)

    def next_level(self) -> float:
        """Return the level to try next: that of the secant if it falls inside the bracket, and else the middle."""
        middle = (self.low + self.high) / 2
        is_stalling = self.width >= _GOOD_SHRINKAGE * self._previous_width and len(self._trials) % 3 == 0
        if is_stalling or len(self._trials) < 2:
            return middle
        previous, last = self._trials[-2:]
        if last.excess == previous.excess:
            return middle
        secant = last.level - last.excess * (last.level - previous.level) / (last.excess - previous.excess)
        if not self.low < secant < self.high:
            return middle
        margin = _BRACKET_WIDTH / 3
        return min(max(secant, self.low + margin), self.high - margin)


def _at_level(point: Point | None, level: float) -> Point | None:
    """Return a piece's plan with the level of the whole problem in place of the piece's own."""
    return None if point is None else replace(point, level=level)
