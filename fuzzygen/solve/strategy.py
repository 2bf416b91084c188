"""The interface between the fuzzy method and the algorithms that solve its models."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

from fuzzygen.model.linear import Model
from fuzzygen.model.scaling import ScaledModel, Scalings
from fuzzygen.solve.fixed_integers import FixedIntegerLp, Point, UndecidedError, without_idle_binaries
from fuzzygen.solve.goal import CostGoal
from fuzzygen.support.arrays import Floats
from fuzzygen.support.control import SolveControl

Termination = Literal["optimal", "feasible", "stopped", "infeasible", "unbounded"]
"""How a solve ended.

`optimal` means that the gap asked for was proved. `feasible` means that a search finished, or a solution file was read,
without that proof. `stopped` means that the time ran out or that the user interrupted the search.
"""


@dataclass(frozen=True)
class SolveResult:
    """The outcome of a search at one level.

    Attributes:
        termination: How the search ended.
        point: The best plan that was found, or None if none was.
        bound: A proved lower bound on the cost of every plan at the level.
    """

    termination: Termination
    point: Point | None = None
    bound: float = -math.inf

    @property
    def gap(self) -> float:
        """The optimality gap as a share of the plan's cost. It is infinite if there is no plan."""
        if self.point is None:
            return math.inf
        return (self.point.cost - self.bound) / (abs(self.point.cost) or 1.0)


@dataclass(frozen=True)
class Proposal:
    """A starting point for the search for α.

    Attributes:
        point: A plan that meets the goal at its own level, or None if none is known.
        alpha_bound: A proved upper bound on α.
    """

    point: Point | None = None
    alpha_bound: float = 1.0


class Strategy(ABC):
    """An algorithm that finds the cheapest plan of one model at any level.

    The fuzzy method solves a model only through this class, so it works alike with a direct solve and with
    decomposition. Every cost here is to be minimised: the objective of a model that maximises is negated. An argument
    called `integers` is a choice of values for the model's integer columns, in the order of those columns.

    A subclass must supply `name` and `cheapest`. Every plan that it returns must satisfy `model` at the plan's level,
    and every bound must be proved. It should `remember` its plans, so that later questions can start from them.

    A subclass may rely on this class for the other questions, which it answers with LPs alone, and for the record of
    known choices. It overrides a method only to answer sooner, or because it wraps another strategy.

    A method that takes a `SolveControl` may raise `OutOfTimeError` if the control ends in the middle of an LP, and
    `UndecidedError` if an LP can be neither solved nor proved infeasible.

    Attributes:
        model: The model to solve. Its right-hand sides are linear in the level.
        name: What results call the strategy: "direct" or "decompose".
        reuses_work: Whether work at one level helps at the others, so that a search cut short is worth taking up again.
        has_second_stage: Whether plans have so many binaries that the best one changes with any small change of level.
    """

    name: str
    reuses_work = False
    has_second_stage = False

    def __init__(self, model: Model) -> None:
        self.model = model
        self._known_choices: dict[bytes, Floats] = {}  # each known choice, under its own bytes

    @abstractmethod
    def cheapest(self, level: float, gap: float, control: SolveControl, cutoff: float = math.inf) -> SolveResult:
        """Search for the cheapest plan at a level, until it is proved to within the relative `gap`.

        Plans that cost `cutoff` or more are of no interest. A strategy may stop once it has proved that there is no
        cheaper one, or it may ignore the cutoff.
        """

    def first_plan(self, level: float, control: SolveControl) -> Point | None:
        """Return a fair plan for little work, for a slower search to start from, or None if there is no quick way."""
        return None

    def propose(self, goal: CostGoal | None, gap: float, control: SolveControl) -> Proposal:
        """Return a start for the search for α. By default it is the known choice that reaches the highest level.

        With no goal, a plan may cost any amount.
        """
        points = self._plans_of_known_choices(lambda integers: self.highest_plan(integers, goal, control))
        return Proposal(max(points, key=lambda point: (point.level, -point.cost), default=None))

    def restricted_to(self, rows: Floats, limits: Floats) -> "Strategy | None":
        """Return a strategy that keeps what this one has learnt, and also obeys `rows · integers ≤ limits`.

        Returns None if there is nothing to keep. The caller then adds the rows to the model and starts afresh.
        """
        return None

    # Questions about one choice of integers

    def solve_fixed(self, integers: Floats, level: float, control: SolveControl) -> Point | None:
        """Return the cheapest plan with these integers at a level, or None if they allow no plan there."""
        return FixedIntegerLp(self.scalings, integers).cheapest(level, control)

    def highest_plan(self, integers: Floats, goal: CostGoal | None, control: SolveControl) -> Point | None:
        """Return the cheapest plan with these integers at the highest level where they meet the goal, if any."""
        return FixedIntegerLp(self.scalings, integers).highest_plan(goal, control)

    def max_level(self, integers: Floats, control: SolveControl) -> float | None:
        """Return the highest level that these integers can meet at any cost, or None if they can meet no level."""
        point = self.highest_plan(integers, None, control)
        return point.level if point else None

    # The record of known choices

    @property
    def known_choices(self) -> list[Floats]:
        """The choices of integers that are known so far, with the one last remembered after those known before it."""
        return list(self._known_choices.values())

    def remember(self, point: Point) -> None:
        """Make a plan's integers the last of the known choices, even if they were already among them."""
        integers = self.integers_of(point)
        key = integers.tobytes()
        self._known_choices.pop(key, None)
        self._known_choices[key] = integers

    def add_known_choices(self, known: Iterable[Floats]) -> None:
        """Add choices of integers that another strategy has found to the known ones."""
        self._known_choices |= {integers.tobytes(): integers for integers in known}

    def best_known(self, level: float, control: SolveControl) -> Point | None:
        """Return the cheapest plan that a known choice gives at a level, or None if none gives a plan."""
        points = self._plans_of_known_choices(lambda integers: self.solve_fixed(integers, level, control))
        return min(points, key=lambda point: point.cost, default=None)

    def _plans_of_known_choices(self, solve: Callable[[Floats], Point | None]) -> list[Point]:
        """Solve each known choice. The plans only start a search, so a choice whose LP is undecided is left out."""
        points = []
        for integers in self.known_choices:
            with suppress(UndecidedError):
                points.append(solve(integers))
        return [point for point in points if point]

    # The model

    @cached_property
    def scalings(self) -> Scalings:
        """The scalings of the model. They are found on first use, since that takes seconds on a large model."""
        return Scalings(self.model)

    @property
    def scale(self) -> ScaledModel:
        """The model under its preferred scaling."""
        return self.scalings.best

    @property
    def is_crisp(self) -> bool:
        """Whether the model is the same at every level."""
        return not self.model.is_soft.any()

    def linear_at(self, level: float) -> tuple[Model, float]:
        """Return a linear model that is valid at a level, and that level on the returned model's own scale of 0 to 1.

        These differ from `model` and `level` only where a problem is solved piece by piece.
        """
        return self.model, level

    def piece_at(self, level: float) -> tuple["Strategy", float]:
        """Return the strategy of the linear piece that holds a level, and that level on the piece's own scale."""
        return self, level

    def integers_of(self, point: Point) -> Floats:
        """Return the values of the integer columns in a plan."""
        return point.values[self.model.integer]

    def without_idle_binaries(self, point: Point) -> Point:
        """Return the plan with the binaries switched off that cost nothing and that no row needs."""
        model, level_in_model = self.linear_at(point.level)
        tidied = without_idle_binaries(model, replace(point, level=level_in_model))
        return replace(tidied, level=point.level)
