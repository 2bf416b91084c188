"""What the method needs from the thing it is applied to, be that a network or any linear model."""

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from typing import TYPE_CHECKING

from fuzzygen.fuzzy.goals_table import GoalRow
from fuzzygen.fuzzy.membership.shape import Shape
from fuzzygen.model.linear import Model, VariableUpperBounds
from fuzzygen.model.naming import HoldsAxes
from fuzzygen.model.prohibitive import CostCap
from fuzzygen.model.reformulation import Reformulation
from fuzzygen.solve.benders.structure import Decomposition
from fuzzygen.solve.lagrange.location import Location
from fuzzygen.support.arrays import Bools, Floats
from fuzzygen.support.control import SolveControl
from fuzzygen.support.questions import Question

if TYPE_CHECKING:
    from fuzzygen.fuzzy.reference.method import ReferenceModel


@dataclass(frozen=True, eq=False)
class Plan:
    """A checked solution at one level. No plan at that level is better than `bound`."""

    level: float
    cost: float
    bound: float

    @property
    def doubts(self) -> tuple[str, ...]:
        """What it does that the rules allow, but that may not be meant. Each ends a sentence about the plan."""
        return ()

    @property
    def fuzzy_cost(self) -> tuple[float, ...] | None:
        """Its four corners, if costs are fuzzy."""
        return None

    @property
    def gap(self) -> float:
        """How much better than this the best plan could be, as a fraction. Infinite if nothing was proved."""
        return 0.0 if self.cost == self.bound else abs(self.cost - self.bound) / (abs(self.cost) or abs(self.bound))


class Problem(ABC, HoldsAxes):
    """A soft model that the method can solve, with the means to check and explain its solutions.

    A subclass must supply `name`, `model`, `warnings`, `end_names` and the abstract methods. The other members have
    defaults that suit a plain linear model.
    """

    name: str
    model: Model
    warnings: tuple[str, ...]
    questions: tuple[Question, ...] = ()
    """The open questions about its input. The text of each is among the warnings too."""
    has_names = False
    """Whether some of its labels are codes, with names for people beside them."""
    end_names: tuple[str, str]
    """What levels 0 and 1 are called in a sentence."""
    needs_second_phase = False
    """Whether its compromise should also leave no soft row looser than it need be."""

    bends: tuple[float, ...] = ()
    """The levels at which its right-hand sides turn or jump. `model` is then right only at levels 0 and 1."""
    is_linear = True
    """If not, more than the right-hand sides go by the level, or they curve, and `model` is right only at level 0."""
    upper: "Problem | None" = None
    """For type-2 data, the most hopeful opinion. This problem is then the most cautious."""
    goals: "Sequence[GoalRow]" = ()

    @property
    def is_plain(self) -> bool:
        """Whether `model` says it all."""
        return self.is_linear and not self.bends and self.upper is None

    @property
    def has_fuzzy_figures(self) -> bool:
        """Beyond intervals of demand and tolerances."""
        return False

    def part(self, start: float, end: float) -> "Problem":
        """A plain problem with the same columns, whose levels 0 and 1 are these two.

        No bend may lie between them, and they must be the same if this one is not linear.
        """
        return Stated(self, replace(self.model, loose=self.model.rhs(start), strict=self.model.rhs(end)))

    def with_cap(self, cap: CostCap) -> "Problem":
        """The same plain problem, with its prohibitive costs lowered."""
        return Stated(self, cap.applied_to(self.model))

    def level_of(self, satisfaction: float) -> float:
        return satisfaction

    def goal_terms(self, name: str) -> tuple[Floats, float]:
        """A goal's coefficient for each column, and its constant."""
        return self.model.objective, 0.0

    def with_tolerances(self, level: float) -> Model:
        """For the second phase: the model in which only the rows with a tolerance are soft."""
        return self.model

    @abstractmethod
    def plan(self, values: Floats, level: float, bound: float) -> Plan:
        """The solution as a plan, costed from the user's data. Raises CheckError if it breaks them."""

    @abstractmethod
    def why_infeasible(self, level: float, control: SolveControl) -> list[str]:
        """Why no plan reaches the level, and what would cure that."""

    @abstractmethod
    def reference_model(self, level: float | None = None) -> "ReferenceModel":
        """The same problem, stated again in CVXPY. If it is not plain, that is for one level."""

    def unrounded(self) -> Model:
        """The model, with all the digits of the figures that its files round."""
        return self.model

    @property
    def has_shares(self) -> bool:
        """Whether the compact formulation of its models differs from them."""
        return False

    def compact(self, model: Model) -> Reformulation:
        """Restate a crisp model in the compact formulation. Its first columns and its rows' names are this one's."""
        return Reformulation.unchanged(model)

    def compact_width(self) -> int:
        """About how many columns the model at level 1 has in the compact formulation."""
        return self.model.matrix.width

    @property
    def first_stage(self) -> Bools | None:
        """The binaries that the master of Benders decomposition would choose, or None if that does not apply."""
        return None

    @property
    def has_tight_relaxation(self) -> bool:
        """Whether the binaries that the master leaves to the second stage can be expected to add little to the cost."""
        return True

    def why_no_decomposition(self) -> str:
        return "it is for networks"

    def upper_bounds(self) -> VariableUpperBounds | None:
        """The bounds that decomposition needs, if the model has that structure."""
        return None

    def decomposition(self, model: Model) -> Decomposition:
        """The model is this one's with its upper bounds, but it may have other digits or more rows."""
        return Decomposition.plain(model)

    def location_in(self, model: Model) -> Location | None:
        """If the model, which is this one's but for its digits, is a plain location problem."""
        return None

    @cached_property
    def location(self) -> Location | None:
        return self.location_in(self.model)


class Stated(Problem):
    """A model that is a step in solving another problem. Plans are that one's business."""

    def __init__(self, whole: Problem, model: Model) -> None:
        self.name, self.model, self.warnings, self.end_names = whole.name, model, whole.warnings, whole.end_names
        self.questions = whole.questions
        self.has_names = whole.has_names
        self._whole = whole

    def plan(self, values: Floats, level: float, bound: float) -> Plan:
        return self._whole.plan(values, level, bound)

    def why_infeasible(self, level: float, control: SolveControl) -> list[str]:
        return self._whole.why_infeasible(level, control)

    def reference_model(self, level: float | None = None) -> "ReferenceModel":
        return self._whole.reference_model(level)

    @property
    def has_shares(self) -> bool:
        return self._whole.has_shares

    def compact(self, model: Model) -> Reformulation:
        return self._whole.compact(model)

    def why_no_decomposition(self) -> str:
        return "it is for a network with one goal"


class Shaped(Stated):
    """A problem whose level is the satisfaction of another's data."""

    def __init__(self, whole: Problem, shape: Shape) -> None:
        super().__init__(whole, whole.model)
        self.whole, self.shape, self.goals = whole, shape, whole.goals
        self.needs_second_phase, self.upper = whole.needs_second_phase, whole.upper and Shaped(whole.upper, shape)
        self.is_linear = whole.is_linear and not shape.curve
        self._bends = {shape.satisfaction(bend): bend for bend in whole.bends}
        self.bends = tuple(sorted({*self._bends, *shape.satisfactions[1:-1]}))

    def level_of(self, satisfaction: float) -> float:
        """Rounding must not carry it across a jump."""
        level = self.shape.level(satisfaction)
        for own, bend in self._bends.items():
            level = min(level, bend) if satisfaction <= own else max(level, math.nextafter(bend, 1))
        return level

    def part(self, start: float, end: float) -> Problem:
        return self.whole.part(self.level_of(start), self.level_of(end))

    def plan(self, values: Floats, level: float, bound: float) -> Plan:
        return self.whole.plan(values, self.level_of(level), bound)

    def reference_model(self, level: float | None = None) -> "ReferenceModel":
        return self.whole.reference_model(None if level is None else self.level_of(level))

    def goal_terms(self, name: str) -> tuple[Floats, float]:
        return self.whole.goal_terms(name)

    def with_tolerances(self, level: float) -> Model:
        return self.whole.with_tolerances(self.level_of(level))


def unshaped(problem: Problem) -> Problem:
    return problem.whole if isinstance(problem, Shaped) else problem


def spans(problem: Problem) -> list[tuple[float, float]]:
    """Of a linear problem's parts. A bend belongs to the part below it."""
    return [(math.nextafter(start, 1) if start else 0.0, end) for start, end in pairwise([0.0, *problem.bends, 1.0])]
