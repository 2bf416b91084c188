"""Keeps an LP that a fast strategy cannot decide from ending a run."""

import logging
import math
from collections.abc import Callable, Iterable
from functools import cached_property

from fuzzygen.model.scaling import Scalings
from fuzzygen.solve.fixed_integers import Point, UndecidedError
from fuzzygen.solve.goal import CostGoal
from fuzzygen.solve.strategy import Proposal, SolveResult, Strategy
from fuzzygen.support.arrays import Floats
from fuzzygen.support.control import SolveControl

_log = logging.getLogger(__name__)


class FallbackStrategy(Strategy):
    """Puts each question to a fast strategy. If that meets an LP that it cannot decide, a safer one answers instead.

    A search goes to the safer strategy. A question about one choice of integers goes to the plain LP of `Strategy`.
    """

    def __init__(self, fast: Strategy, safer: Callable[[], Strategy]) -> None:
        """`safer` makes the safer strategy. It is called only when a search needs it."""
        super().__init__(fast.model)
        self.fast = fast
        self.name = fast.name
        self.reuses_work = fast.reuses_work
        self.has_second_stage = fast.has_second_stage
        self._make_safer = safer

    @cached_property
    def scalings(self) -> Scalings:
        """The scalings of the fast strategy, so that they are found only once."""
        return self.fast.scalings

    def cheapest(self, level: float, gap: float, control: SolveControl, cutoff: float = math.inf) -> SolveResult:
        """Search with the fast strategy, or else with the safer one. The two share their known choices."""
        try:
            return self.fast.cheapest(level, gap, control, cutoff)
        except UndecidedError as error:
            _log.debug("level %.6f is solved directly: %s", level, error)
        safer = self._make_safer()
        safer.add_known_choices(self.known_choices)
        solved = safer.cheapest(level, gap, control, cutoff)
        self.add_known_choices(safer.known_choices)
        return solved

    def first_plan(self, level: float, control: SolveControl) -> Point | None:
        """Return the fast strategy's first plan, or None if it meets an undecided LP."""
        try:
            return self.fast.first_plan(level, control)
        except UndecidedError:
            return None

    def propose(self, goal: CostGoal | None, gap: float, control: SolveControl) -> Proposal:
        """Return the fast strategy's proposal, or else the best that the known choices give."""
        try:
            return self.fast.propose(goal, gap, control)
        except UndecidedError:
            return super().propose(goal, gap, control)

    def solve_fixed(self, integers: Floats, level: float, control: SolveControl) -> Point | None:
        """Return the cheapest plan with these integers, from the fast strategy or else from the plain LP."""
        try:
            return self.fast.solve_fixed(integers, level, control)
        except UndecidedError:
            return super().solve_fixed(integers, level, control)

    def highest_plan(self, integers: Floats, goal: CostGoal | None, control: SolveControl) -> Point | None:
        """Return the highest plan with these integers, from the fast strategy or else from the plain LP."""
        try:
            return self.fast.highest_plan(integers, goal, control)
        except UndecidedError:
            return super().highest_plan(integers, goal, control)

    def restricted_to(self, rows: Floats, limits: Floats) -> Strategy | None:
        """Narrow the fast strategy. The result has no fallback, since the safer strategy would not know of the rows."""
        return self.fast.restricted_to(rows, limits)

    def remember(self, point: Point) -> None:
        """Add a plan's integers to the fast strategy's known choices."""
        self.fast.remember(point)

    def add_known_choices(self, known: Iterable[Floats]) -> None:
        """Add choices of integers to the fast strategy's known choices."""
        self.fast.add_known_choices(known)

    @property
    def known_choices(self) -> list[Floats]:
        """The fast strategy's known choices."""
        return self.fast.known_choices
