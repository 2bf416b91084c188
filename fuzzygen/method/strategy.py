"""The questions that the method asks of a way of solving."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Literal

from fuzzygen.arrays import Floats
from fuzzygen.method.held import Held, Point
from fuzzygen.model.levels import Budget
from fuzzygen.model.scaling import Scalings
from fuzzygen.watch import Watch

Ending = Literal["optimal", "feasible", "stopped", "infeasible", "unbounded"]
"""`feasible` is a search that finished, or a file that was read, without a proof of the gap asked for."""


@dataclass(frozen=True)
class Attempt:
    """The best point found at a level, and a cost that nothing at that level is below."""

    ending: Ending
    point: Point | None = None
    bound: float = -math.inf


@dataclass(frozen=True)
class Proposal:
    """A plan to start the search for α from, and a level that α is known not to exceed."""

    point: Point | None = None
    most: float = 1.0


class Strategy(ABC):
    name: str
    learns = False
    """Whether work at one level helps at the others, so that a search cut short is worth taking up again."""

    def __init__(self, scalings: Scalings) -> None:
        self.model, self.scalings, self.scale = scalings.model, scalings, scalings.first
        self._known: dict[bytes, Floats] = {}

    @abstractmethod
    def cheapest(self, level: float, gap: float, watch: Watch, cutoff: float = math.inf) -> Attempt:
        """Plans that cost `cutoff` or more are of no interest, and need not be found."""

    def propose(self, budget: Budget | None, watch: Watch) -> Proposal:
        """The best that the plans already known can do within the budget."""
        points = [point for integers in self.known if (point := self.highest(integers, budget, watch))]
        return Proposal(max(points, key=lambda point: (point.level, -point.cost), default=None))

    def operate(self, integers: Floats, level: float, watch: Watch) -> Point | None:
        return Held(self.scalings, integers).cheapest(level, watch)

    def highest(self, integers: Floats, budget: Budget | None, watch: Watch) -> Point | None:
        return Held(self.scalings, integers).highest(budget, watch)

    def reach(self, integers: Floats, watch: Watch) -> float | None:
        return Held(self.scalings, integers).reach(watch)

    def integers_of(self, point: Point) -> Floats:
        return point.values[self.model.integer]

    def remember(self, point: Point) -> None:
        self._known[self.integers_of(point).tobytes()] = self.integers_of(point)

    @property
    def known(self) -> list[Floats]:
        return list(self._known.values())

    def best_known(self, level: float, watch: Watch) -> Point | None:
        points = [point for integers in self.known if (point := self.operate(integers, level, watch))]
        return min(points, key=lambda point: point.cost, default=None)
