"""Makes plans of the master's networks, where the model has more binaries than the master chooses."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, cached_property, lru_cache

import numpy as np

from fuzzygen.model.linear import at_level
from fuzzygen.model.reformulation import Reformulation, restricted
from fuzzygen.model.scaling import Scalings
from fuzzygen.solve.benders.completion import Completion
from fuzzygen.solve.benders.structure import Restriction, TwoStages
from fuzzygen.solve.fixed_integers import FixedIntegerLp, Point
from fuzzygen.solve.goal import Goal
from fuzzygen.support.arrays import Bools, Floats
from fuzzygen.support.control import SolveControl

_EFFORTS_FOR_A_PLAN = 6
_LARGE = 40_000  # columns


class SecondStage:
    """Makes plans of networks, for a model that has binaries beyond the master's."""

    def __init__(self, stages: TwoStages, restriction: Callable[[], Restriction | None] = lambda: None) -> None:
        self._model = stages.model
        self._stages = stages
        self._restriction = cache(restriction)
        self._compact_at = lru_cache(3)(self._compact)

    def _compact(self, level: float) -> Reformulation:
        return self._stages.compact(at_level(self._model, level))

    @cached_property
    def quicker(self) -> "SecondStage | None":
        """That of a restriction of the model, if there is one. It gives plans, but no bounds."""
        restriction = self._restriction()
        return SecondStage(restriction.stages) if restriction else None

    def whole_model(self, level: float) -> Completion:
        """The same kind of search with no network fixed."""
        return Completion.of_whole(self._compact_at(level))

    def completion(self, network: Floats, level: float) -> Completion:
        """The search for the best plan that has this network."""
        values = self._most_values(network)
        return Completion(self._compact_at(level), self._usable(values), self._stages.is_first_stage & (values > 0))

    def is_large(self, network: Floats) -> bool:
        """Whether the network leaves so many columns that their LP takes seconds, unless shares replace them."""
        return bool(self._usable(self._most_values(network)).sum() >= _LARGE)

    def _most_values(self, network: Floats) -> Floats:
        """The network, with every other binary at 1."""
        values = self._model.integer.astype(float)
        values[self._stages.is_first_stage] = network
        return values

    def _usable(self, values: Floats) -> Bools:
        assert self._model.upper_bounds is not None
        return np.where(self._model.integer, values > 0, self._model.upper_bounds.usable(values))

    def solve_fixed(self, integers: Floats, level: float, control: SolveControl) -> Point | None:
        is_usable, lp = self._held(integers)
        return self._whole(lp.cheapest(level, control), is_usable)

    def highest(self, integers: Floats, goal: Goal | None, control: SolveControl) -> Point | None:
        is_usable, lp = self._held(integers)
        return self._whole(lp.highest(goal, control), is_usable)

    def _held(self, integers: Floats) -> tuple[Bools, FixedIntegerLp]:
        """With every source chosen, few columns are left, and it pays to drop the others before scaling."""
        values = np.zeros(self._model.matrix.width)
        values[self._model.integer] = integers
        is_usable = self._usable(values)
        model = restricted(self._model, is_usable)
        return is_usable, FixedIntegerLp(Scalings(model), np.ones(model.integer.sum()))

    def _whole(self, point: Point | None, is_usable: Bools) -> Point | None:
        if point is None:
            return None
        values = np.zeros(len(is_usable))
        values[is_usable] = point.values
        return Point(values, point.level, point.cost)

    def plan_of(self, values: Floats, level: float, control: SolveControl) -> Point | None:
        """A solver's values, made exact."""
        return self.solve_fixed(values[self._model.integer], level, control)

    def plan_of_quicker(self, values: Floats, level: float, control: SolveControl) -> Point | None:
        """The best plan that has the binaries of a solution of the restriction."""
        restriction = self._restriction()
        assert restriction is not None
        own_values = self._model.lower.copy()
        own_values[restriction.has_binary] = values[restriction.stages.model.integer]
        return self.plan_of(own_values, level, control)


@dataclass(eq=False)
class Leaf:
    """A network whose relaxation has been solved, but not yet its second stage."""

    network: Floats
    bound: float
    effort: int = 0  # how many tries it has had
    completion: Completion | None = None
    quick_tries: int = 0  # on the restriction
    is_past_quick_tries: bool = False

    @property
    def is_untried(self) -> bool:
        return not self.effort and not self.quick_tries

    def priority(self, limit: float) -> float:
        """Its bound, moved halfway to the limit for each try, so that a stubborn one cannot hold up the search."""
        if limit == math.inf:  # any plan will do, and a larger core is likelier to give one than another network
            return self.bound * (1 + 0.01 * max(self.effort - _EFFORTS_FOR_A_PLAN, -self.effort))
        return limit - (limit - self.bound) / 2.0**self.effort
