"""The answer of the method: its audited plans, with what is and is not proved of them."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal, Protocol

from fuzzygen.fuzzy.membership.shape import MembershipShape
from fuzzygen.fuzzy.problem import Plan, Problem
from fuzzygen.solve.fixed_integers import Point
from fuzzygen.solve.strategy import Termination
from fuzzygen.support.control import SolveControl
from fuzzygen.support.options import flag
from fuzzygen.support.questions import Question

RunStatus = Literal["optimal", "feasible", "time_limit", "interrupted"]
PLAN_NAMES = ("z_minus", "compromise", "z_plus")
TO_SEARCH_FURTHER = f"To search further, give {flag('gap')} or {flag('time_limit')}."


@dataclass(frozen=True)
class Comparison:
    """A comparison has one figure from the model files and from the reference model, which results call the twin."""

    figure: str
    files: float
    twin: float
    agrees: bool


@dataclass(frozen=True)
class GoalResult:
    """A goal's result is its value and satisfaction in the compromise, between its best and its worst value."""

    goal: str
    sense: str
    best: float
    worst: float
    weight: float
    value: float
    satisfaction: float
    payoff: Mapping[str, float]
    """This is the goal's value in each goal's own best plan at level 1. It is empty if no such table was needed."""


@dataclass(frozen=True, kw_only=True)
class Answer:
    """An answer holds the anchors, α and the audited plans. `fuzzygen.Result` describes the fields that users see."""

    status: RunStatus
    z_minus: float | None
    z_plus: float | None
    alpha: float | None
    z_star: float | None
    alpha_range: tuple[float, float] | None
    plans: Mapping[str, Plan | None]
    solver: str
    strategy: str
    out: Path | None
    problem: Problem = field(repr=False)
    given: tuple[str, ...] = ()
    compromise_reach: float | None = None
    warnings: tuple[str, ...] = ()
    cross_check: tuple[Comparison, ...] = ()
    alpha_upper: float | None = None
    """For type-2 data, this is α on the most hopeful opinion."""
    goals: tuple[GoalResult, ...] = ()
    has_settled: bool = field(default=False, repr=False)
    """This is true if a search that had no target ended by its own decision, without a proof."""
    shape: MembershipShape = field(default_factory=MembershipShape, repr=False)
    points: Mapping[str, Point] = field(default_factory=dict, repr=False, compare=False)
    """These are the solutions behind the plans, in the model's columns."""

    @property
    def questions(self) -> tuple[Question, ...]:
        """These are the open questions about the input, on whose assumptions this answer rests."""
        return self.problem.questions

    @property
    def disputed_figures(self) -> list[str]:
        """These are the names of the figures on which the cross-check disagrees."""
        return [comparison.figure for comparison in self.cross_check if not comparison.agrees]


class UnauditedAnswer(Protocol):
    """An unaudited answer is what the solver found. Nothing can be reported of it until it has passed the audit."""

    def audit(self) -> Answer:
        """Check each solution against the user's data and cost it from them, or raise `CheckError`."""
        ...


def status_of(terminations: Iterable[Termination], control: SolveControl) -> RunStatus:
    """Return the status of a command from how its solves ended. The weakest ending decides it."""
    endings = set(terminations)
    if "stopped" in endings:
        return "interrupted" if control.stop.is_set() else "time_limit"
    return "feasible" if "feasible" in endings else "optimal"


def note_if_stalled(status: RunStatus, control: SolveControl) -> bool:
    """Tell whether the search ended without a proof by its own decision. If so, tell the user how to make it go on."""
    has_settled = status == "feasible" and control.may_stop_on_stall
    if has_settled:
        control.listener.note(f"The search ended without a proof. {TO_SEARCH_FURTHER}")
    return has_settled
