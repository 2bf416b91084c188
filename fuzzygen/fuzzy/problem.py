"""The interface between Zimmermann's method and the thing that it is applied to: a network, or any linear model."""

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from typing import TYPE_CHECKING, NamedTuple

from fuzzygen.fuzzy.goals_table import GoalRow
from fuzzygen.fuzzy.membership.shape import MembershipShape
from fuzzygen.model.linear import Model, VariableUpperBounds
from fuzzygen.model.naming import HoldsAxes
from fuzzygen.model.prohibitive_costs import CostCap
from fuzzygen.model.reformulation import Reformulation
from fuzzygen.solve.benders.structure import Decomposition
from fuzzygen.solve.lagrange.location import LocationProblem
from fuzzygen.support.arrays import Bools, Floats
from fuzzygen.support.control import SolveControl
from fuzzygen.support.questions import Question

if TYPE_CHECKING:
    from fuzzygen.fuzzy.reference.method import ReferenceModel


@dataclass(frozen=True, eq=False)
class Plan:
    """A plan is an audited solution at one level. No plan at that level has a better cost than `bound`."""

    level: float
    cost: float
    bound: float

    @property
    def doubts(self) -> tuple[str, ...]:
        """These are things that the plan does, which the rules allow but the user may not mean.

        Each text is the predicate of a sentence whose subject is the plan.
        """
        return ()

    @property
    def fuzzy_cost(self) -> tuple[float, ...] | None:
        """These are the four corners of the plan's cost, or None if no cost is fuzzy."""
        return None

    @property
    def gap(self) -> float:
        """The optimality gap is how much better the best plan could be, as a fraction. It is infinite with no bound."""
        if self.cost == self.bound:
            return 0.0
        return abs(self.cost - self.bound) / (abs(self.cost) or abs(self.bound))


class Problem(ABC, HoldsAxes):
    """A problem is a model with soft rows, together with the means to audit and explain its solutions.

    The level runs from 0, where every soft row is loosest, to 1, where it is strictest. A problem is *plain* if its
    right-hand sides are linear in the level and nothing else depends on the level. Any other problem is solved through
    the plain problems that `piece` returns.

    A subclass must supply `name`, `model`, `warnings`, `end_names` and the abstract methods. The other members have
    defaults that are safe for a plain model: with them, the problem is always solved directly. A subclass may rely on
    the method to show no solution that has not passed through `audit`. In return, its optimal cost must never fall as
    the level rises.
    """

    name: str
    model: Model
    warnings: tuple[str, ...]
    questions: tuple[Question, ...] = ()
    """These are the open questions about the input. The text of each is among the warnings too."""
    has_names = False
    """This is true if some labels are codes, with names for people beside them."""
    end_names: tuple[str, str]
    """These are the words for levels 0 and 1 in a sentence, such as "low demand" and "high demand"."""
    needs_second_phase = False
    """This is true if the compromise should leave no soft row looser than it needs to be."""

    breakpoints: tuple[float, ...] = ()
    """The right-hand sides change slope or jump at these levels. With any, `model` holds only at levels 0 and 1."""
    is_linear = True
    """This is false if coefficients depend on the level, or right-hand sides curve. `model` then holds only at 0."""
    upper: "Problem | None" = None
    """For type-2 data, this is the problem on the most hopeful opinion. The present one is then the most cautious."""
    goals: "Sequence[GoalRow]" = ()
    """These are the rows of the table of goals. With none, the only goal is the model's objective."""

    @property
    def is_plain(self) -> bool:
        """Tell whether `model` alone states the problem at every level."""
        return self.is_linear and not self.breakpoints and self.upper is None

    @property
    def has_fuzzy_figures(self) -> bool:
        """Tell whether the data have fuzzy numbers other than intervals of demand and tolerances."""
        return False

    def piece(self, start: float, end: float) -> "Problem":
        """Return a plain problem with the same columns, whose levels 0 and 1 are the levels `start` and `end` here.

        No breakpoint may lie between the two levels. If this problem is not linear, they must be equal.
        """
        model = replace(self.model, loose=self.model.rhs(start), strict=self.model.rhs(end))
        return DerivedProblem(self, model)

    def with_cap(self, cap: CostCap) -> "Problem":
        """Return the same plain problem, with its prohibitive costs lowered to the cap."""
        return DerivedProblem(self, cap.applied_to(self.model))

    def level_of(self, satisfaction: float) -> float:
        """Return the level of the data that gives this satisfaction. The two differ only under `--shape`."""
        return satisfaction

    def goal_terms(self, name: str) -> tuple[Floats, float]:
        """Return the named goal's coefficient for each column, and its constant term."""
        return self.model.objective, 0.0

    def with_tolerances(self, level: float) -> Model:
        """Return the model for the second phase, in which only the rows that have a tolerance are soft."""
        return self.model

    @abstractmethod
    def audit(self, values: Floats, level: float, bound: float) -> Plan:
        """Audit a solution against the user's data, and return it as a plan that is costed from those data.

        Raises:
            CheckError: The solution breaks the data.
        """

    @abstractmethod
    def why_infeasible(self, level: float, control: SolveControl) -> list[str]:
        """Return sentences that say why no plan reaches the level, and what would cure that."""

    @abstractmethod
    def reference_model(self, level: float | None = None) -> "ReferenceModel":
        """State the problem again in CVXPY. A problem that is not plain is stated at the one given level."""

    def unrounded(self) -> Model:
        """Return the model with all the digits of the figures that its files round."""
        return self.model

    @property
    def has_shares(self) -> bool:
        """Tell whether the compact formulation, which has shares in place of flows, differs from the usual one."""
        return False

    def compact(self, model: Model) -> Reformulation:
        """Restate a crisp model, which has this problem's first columns and row names, in the compact formulation."""
        return Reformulation.unchanged(model)

    def compact_width(self) -> int:
        """Estimate how many columns the model at level 1 has in the compact formulation."""
        return self.model.matrix.width

    @property
    def first_stage(self) -> Bools | None:
        """This marks the binaries that the Benders master would choose. It is None if decomposition does not apply."""
        return None

    @property
    def has_tight_relaxation(self) -> bool:
        """Tell whether the binaries of the second stage can be expected to add little to the master's bound."""
        return True

    def why_no_decomposition(self) -> str:
        """Return the end of a sentence that says why `first_stage` is None."""
        return "it is for networks"

    def upper_bounds(self) -> VariableUpperBounds | None:
        """Return the variable upper bounds that decomposition needs, or None if the model lacks that structure."""
        return None

    def decomposition(self, model: Model) -> Decomposition:
        """Describe a model's structure for Benders decomposition.

        The model is this problem's, with its upper bounds. It may have other last digits, or further rows.
        """
        return Decomposition.plain(model)

    def location_in(self, model: Model) -> LocationProblem | None:
        """Return the plain location problem that a model states, or None if it states more than that.

        The model is this problem's, but it may have other last digits.
        """
        return None

    @cached_property
    def location(self) -> LocationProblem | None:
        """This is the plain location problem that the problem's own model states, if there is one."""
        return self.location_in(self.model)


class DerivedProblem(Problem):
    """A derived problem has a model that is one step in solving another problem, which still audits the plans."""

    def __init__(self, whole: Problem, model: Model) -> None:
        self.name = whole.name
        self.model = model
        self.warnings = whole.warnings
        self.end_names = whole.end_names
        self.questions = whole.questions
        self.has_names = whole.has_names
        self._original = whole

    def audit(self, values: Floats, level: float, bound: float) -> Plan:
        """Let the original problem audit the solution."""
        return self._original.audit(values, level, bound)

    def why_infeasible(self, level: float, control: SolveControl) -> list[str]:
        """Let the original problem explain why there is no plan."""
        return self._original.why_infeasible(level, control)

    def reference_model(self, level: float | None = None) -> "ReferenceModel":
        """Return the reference model of the original problem."""
        return self._original.reference_model(level)

    @property
    def has_shares(self) -> bool:
        """Tell whether the original problem has a compact formulation."""
        return self._original.has_shares

    def compact(self, model: Model) -> Reformulation:
        """Restate a model in the compact formulation of the original problem."""
        return self._original.compact(model)

    def why_no_decomposition(self) -> str:
        """Return the reason for the only derived problems that a user may ask to decompose: those of several goals."""
        return "it is for a network with one goal"


class ShapedProblem(DerivedProblem):
    """A shaped problem is another problem under `--shape`. Its level is the satisfaction of the other's data."""

    def __init__(self, whole: Problem, shape: MembershipShape) -> None:
        super().__init__(whole, whole.model)
        self.shape = shape
        self.goals = whole.goals
        self.needs_second_phase = whole.needs_second_phase
        self.upper = ShapedProblem(whole.upper, shape) if whole.upper else None
        self.is_linear = whole.is_linear and not shape.curve
        self._data_breakpoints = {shape.satisfaction(level): level for level in whole.breakpoints}
        self.breakpoints = tuple(sorted({*self._data_breakpoints, *shape.satisfactions[1:-1]}))

    @property
    def original(self) -> Problem:
        """This is the problem without the shape."""
        return self._original

    def level_of(self, satisfaction: float) -> float:
        """Return the level of the data that gives this satisfaction."""
        level = self.shape.level(satisfaction)
        # The data may jump at a breakpoint, so rounding must not carry the level to the other side of one.
        for satisfaction_there, level_there in self._data_breakpoints.items():
            if satisfaction <= satisfaction_there:
                level = min(level, level_there)
            else:
                level = max(level, math.nextafter(level_there, 1))
        return level

    def piece(self, start: float, end: float) -> Problem:
        """Return the plain problem between two satisfactions."""
        return self._original.piece(self.level_of(start), self.level_of(end))

    def audit(self, values: Floats, level: float, bound: float) -> Plan:
        """Audit the solution at the level of the data that gives this satisfaction."""
        return self._original.audit(values, self.level_of(level), bound)

    def reference_model(self, level: float | None = None) -> "ReferenceModel":
        """Return the reference model at the level of the data that gives this satisfaction."""
        return self._original.reference_model(None if level is None else self.level_of(level))

    def goal_terms(self, name: str) -> tuple[Floats, float]:
        """Return the terms of a goal, which the shape does not change."""
        return self._original.goal_terms(name)

    def with_tolerances(self, level: float) -> Model:
        """Return the model for the second phase, at the level of the data that gives this satisfaction."""
        return self._original.with_tolerances(self.level_of(level))


def unshaped(problem: Problem) -> Problem:
    """Return the problem without any `--shape` that was put on it."""
    return problem.original if isinstance(problem, ShapedProblem) else problem


class Piece(NamedTuple):
    """A piece is a range of levels over which a problem is plain."""

    start: float
    end: float


def linear_pieces(problem: Problem) -> list[Piece]:
    """Return the pieces between a linear problem's breakpoints. A breakpoint belongs to the piece below it."""
    pieces = []
    for below, end in pairwise([0.0, *problem.breakpoints, 1.0]):
        start = math.nextafter(below, 1) if below else 0.0
        pieces.append(Piece(start, end))
    return pieces
