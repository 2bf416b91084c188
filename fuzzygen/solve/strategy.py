"""The questions that the method asks of a way of solving."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

from fuzzygen.model.linear import Model
from fuzzygen.model.scaling import Scaled, Scalings
from fuzzygen.solve.fixed_integers import FixedIntegerLp, Point, UndecidedError, without_idle_binaries
from fuzzygen.solve.goal import Goal
from fuzzygen.support.arrays import Floats
from fuzzygen.support.control import SolveControl

Termination = Literal["optimal", "feasible", "stopped", "infeasible", "unbounded"]
"""`feasible` is a search that finished, or a file that was read, without a proof of the gap asked for."""


@dataclass(frozen=True)
class SolveResult:
    """The best point found at a level, and a cost that nothing at that level is below."""

    termination: Termination
    point: Point | None = None
    bound: float = -math.inf

    @property
    def gap(self) -> float:
        """The share of the point's cost that is not proved to be needed."""
        if self.point is None:
            return math.inf
        return (self.point.cost - self.bound) / (abs(self.point.cost) or 1.0)


@dataclass(frozen=True)
class Proposal:
    """A plan to start the search for α from, and a level that α is known not to exceed."""

    point: Point | None = None
    most: float = 1.0


class Strategy(ABC):
    """A way to find the cheapest plan at a level.

    A subclass must supply `cheapest`. The other questions have answers here that need only LPs, and a subclass
    replaces those that it can answer sooner.
    """

    name: str
    learns = False
    """Whether work at one level helps at the others, so that a search cut short is worth taking up again."""
    has_second_stage = False
    """Whether its plans have so many binaries that the best one changes with every trace of the level."""

    def __init__(self, model: Model) -> None:
        self.model = model
        self._known: dict[bytes, Floats] = {}

    @cached_property
    def scalings(self) -> Scalings:
        """Finding these takes seconds on a large model, and decomposition seldom needs them."""
        return Scalings(self.model)

    @property
    def scale(self) -> Scaled:
        return self.scalings.first

    @abstractmethod
    def cheapest(self, level: float, gap: float, control: SolveControl, cutoff: float = math.inf) -> SolveResult:
        """Plans that cost `cutoff` or more are of no interest, and need not be found."""

    def first_plan(self, level: float, control: SolveControl) -> Point | None:
        """A fair plan for little work, for a slower search to start from. It is None if there is no quick way."""
        return None

    def propose(self, goal: Goal | None, gap: float, control: SolveControl) -> Proposal:
        """The best that the plans already known can do within the budget."""
        points = self._of_known(lambda integers: self.highest(integers, goal, control))
        return Proposal(max(points, key=lambda point: (point.level, -point.cost), default=None))

    def solve_fixed(self, integers: Floats, level: float, control: SolveControl) -> Point | None:
        return FixedIntegerLp(self.scalings, integers).cheapest(level, control)

    def highest(self, integers: Floats, goal: Goal | None, control: SolveControl) -> Point | None:
        return FixedIntegerLp(self.scalings, integers).highest(goal, control)

    def max_level(self, integers: Floats, control: SolveControl) -> float | None:
        point = self.highest(integers, None, control)
        return point.level if point else None

    def within(self, rows: Floats, limits: Floats) -> "Strategy | None":
        """One that keeps what this has learnt, and to `rows · integers ≤ limits`. None if there is nothing to keep."""
        return None

    @property
    def is_crisp(self) -> bool:
        return not self.model.soft.any()

    def linear_at(self, level: float) -> tuple[Model, float]:
        """A model that holds at the level, and what that level is in its own terms."""
        return self.model, level

    def part_at(self, level: float) -> tuple["Strategy", float]:
        """The same for a strategy."""
        return self, level

    def without_idle_binaries(self, point: Point) -> Point:
        model, level = self.linear_at(point.level)
        return replace(without_idle_binaries(model, replace(point, level=level)), level=point.level)

    def integers_of(self, point: Point) -> Floats:
        return point.values[self.model.integer]

    def remember(self, point: Point) -> None:
        """It becomes the last of the known choices, even if it was among them."""
        integers = self.integers_of(point)
        self._known.pop(integers.tobytes(), None)
        self._known[integers.tobytes()] = integers

    def recall(self, known: Iterable[Floats]) -> None:
        """Choices of the integers that another strategy has found."""
        self._known |= {integers.tobytes(): integers for integers in known}

    @property
    def known(self) -> list[Floats]:
        return list(self._known.values())

    def best_known(self, level: float, control: SolveControl) -> Point | None:
        points = self._of_known(lambda integers: self.solve_fixed(integers, level, control))
        return min(points, key=lambda point: point.cost, default=None)

    def _of_known(self, solve: Callable[[Floats], Point | None]) -> list[Point]:
        """The plans of the known choices. They only start a search, so one whose LP is undecided is left out."""
        points = []
        for integers in self.known:
            with suppress(UndecidedError):
                points.append(solve(integers))
        return [point for point in points if point]
