"""Makes plans of the master's networks, where the model has more binaries than the master chooses."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, cached_property, lru_cache

import numpy as np

from fuzzygen.model.linear import at_level
from fuzzygen.model.reformulation import Reformulation, restrict_to_columns
from fuzzygen.model.scaling import Scalings
from fuzzygen.solve.benders.completion import Completion
from fuzzygen.solve.benders.structure import Restriction, TwoStages
from fuzzygen.solve.fixed_integers import FixedIntegerLp, Point
from fuzzygen.solve.goal import CostGoal
from fuzzygen.support.arrays import Bools, Floats
from fuzzygen.support.control import SolveControl

_EFFORTS_FOR_A_PLAN = 6  # while there is no plan, a leaf is put off once it has had more tries than this
_PRIORITY_STEP = 0.01  # the share of its bound by which each try then moves a leaf
_MANY_COLUMNS = 40_000
_LEVELS_KEPT = 3  # the two anchors, and the latest level


class SecondStage:
    """Makes plans of networks, for a model that has binaries beyond the master's."""

    def __init__(self, stages: TwoStages, restriction: Callable[[], Restriction | None] = lambda: None) -> None:
        self._model = stages.model
        self._stages = stages
        self._restriction = cache(restriction)
        self._compact_at = lru_cache(_LEVELS_KEPT)(self._compact)

    def _compact(self, level: float) -> Reformulation:
        return self._stages.compact(at_level(self._model, level))

    @cached_property
    def of_restriction(self) -> "SecondStage | None":
        """The second stage of a restriction of the model, if there is one. It gives plans quickly, but no bounds."""
        restriction = self._restriction()
        return SecondStage(restriction.stages) if restriction else None

    def whole_model(self, level: float) -> Completion:
        """Return the search for the best plan at a level, with no network fixed."""
        return Completion.of_whole(self._compact_at(level))

    def completion(self, network: Floats, level: float) -> Completion:
        """Return the search for the best plan that has this network."""
        values = self._with_other_binaries_on(network)
        is_open = self._stages.is_first_stage & (values > 0)
        return Completion(self._compact_at(level), self._usable_columns(values), is_open)

    def is_large(self, network: Floats) -> bool:
        """Return whether a network leaves so many columns that their LP takes seconds, unless shares replace them."""
        return bool(self._usable_columns(self._with_other_binaries_on(network)).sum() >= _MANY_COLUMNS)

    def _with_other_binaries_on(self, network: Floats) -> Floats:
        """Return values for the model's columns that have the network, and every other binary at 1."""
        values = self._model.integer.astype(float)
        values[self._stages.is_first_stage] = network
        return values

    def _usable_columns(self, values: Floats) -> Bools:
        """Return which columns can be above 0 when the binaries have these values."""
        assert self._model.upper_bounds is not None
        return np.where(self._model.integer, values > 0, self._model.upper_bounds.usable(values))

    def solve_fixed(self, integers: Floats, level: float, control: SolveControl) -> Point | None:
        """Return the cheapest plan with all these binaries at a level, or None if they cannot serve it."""
        is_usable, lp = self._lp_with(integers)
        return self._in_all_columns(lp.cheapest(level, control), is_usable)

    def highest(self, integers: Floats, goal: CostGoal | None, control: SolveControl) -> Point | None:
        """Return the plan with all these binaries at the highest level that the goal affords, or None if none."""
        is_usable, lp = self._lp_with(integers)
        return self._in_all_columns(lp.highest_plan(goal, control), is_usable)

    def _lp_with(self, integers: Floats) -> tuple[Bools, FixedIntegerLp]:
        """Return the columns that these binaries leave usable, and their LP.

        With every source chosen, few columns are left, and it pays to drop the others before scaling.
        """
        values = np.zeros(self._model.matrix.width)
        values[self._model.integer] = integers
        is_usable = self._usable_columns(values)
        model = restrict_to_columns(self._model, is_usable)
        return is_usable, FixedIntegerLp(Scalings(model), np.ones(model.integer.sum()))

    def _in_all_columns(self, point: Point | None, is_usable: Bools) -> Point | None:
        if point is None:
            return None
        values = np.zeros(len(is_usable))
        values[is_usable] = point.values
        return Point(values, point.level, point.cost)

    def plan_of(self, values: Floats, level: float, control: SolveControl) -> Point | None:
        """Return the exact plan that has the binaries of a solver's values, or None if they cannot serve the level."""
        return self.solve_fixed(values[self._model.integer], level, control)

    def plan_from_restriction(self, values: Floats, level: float, control: SolveControl) -> Point | None:
        """Return the best plan that has the binaries of a solution of the restriction, or None if there is none."""
        restriction = self._restriction()
        assert restriction is not None
        model_values = self._model.lower.copy()
        model_values[restriction.has_binary] = values[restriction.stages.model.integer]
        return self.plan_of(model_values, level, control)


@dataclass(eq=False)
class Leaf:
    """A network whose relaxation has been solved, but not yet its second stage.

    Attributes:
        network: The master's binaries.
        bound: No plan with this network costs less, in scaled units.
        effort: How many tries its second stage has had.
        completion: The search of its second stage, once that has begun.
        restriction_tries: How many tries it has had on the restriction.
        is_past_restriction: Whether it is to have no more of those.
    """

    network: Floats
    bound: float
    effort: int = 0
    completion: Completion | None = None
    restriction_tries: int = 0
    is_past_restriction: bool = False

    @property
    def is_untried(self) -> bool:
        """Whether it has had no try of either kind."""
        return not self.effort and not self.restriction_tries

    def priority(self, cutoff: float) -> float:
        """Return the cost by which leaves and nodes take turns, the lowest first.

        It is the bound, moved halfway to the cutoff for each try, so that a stubborn leaf cannot hold up the search.
        """
        if cutoff == math.inf:  # any plan will do, and a larger core is likelier to give one than another network
            steps = max(self.effort - _EFFORTS_FOR_A_PLAN, -self.effort)
            return self.bound * (1 + _PRIORITY_STEP * steps)
        return cutoff - (cutoff - self.bound) / 2.0**self.effort
