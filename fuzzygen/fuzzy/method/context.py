"""Gathers what every step of the method works with."""

from dataclasses import dataclass, replace

from fuzzygen.fuzzy.files.model_files import ModelFiles
from fuzzygen.fuzzy.membership.goal import FuzzyGoal
from fuzzygen.fuzzy.problem import Problem
from fuzzygen.fuzzy.strategies.choice import choose_strategy
from fuzzygen.model.tolerances import ANCHOR_ERROR, DEFAULT_GAP, NOISE
from fuzzygen.solve.strategy import Strategy
from fuzzygen.support.control import SolveControl
from fuzzygen.support.options import Options

_SECONDS_A_COLUMN = 5e-6  # Auditing and saving the plans takes this long, and a time limit must leave room for it.


@dataclass(frozen=True)
class MethodContext:
    """A context holds a problem's files, the strategy that solves them, the user's options and the deadline."""

    files: ModelFiles
    strategy: Strategy
    options: Options
    control: SolveControl
    upper: "MethodContext | None" = None
    """For type-2 data, this is the context of the most hopeful opinion."""

    def at(self, name: str) -> "MethodContext":
        """Return the context that the named plan belongs to. For type-2 data, that of level 0 is the hopeful one."""
        return self.upper if self.upper and name == self.files.anchors[0] else self

    @property
    def problem(self) -> Problem:
        """This is the problem that is being solved."""
        return self.files.problem

    @property
    def sign(self) -> float:
        """The sign turns the user's objective into a cost to minimise, and back. It is −1 for a maximum."""
        return self.problem.model.sign

    @property
    def gap(self) -> float:
        """This is the relative optimality gap that a solve should prove."""
        return DEFAULT_GAP if self.options.gap is None else self.options.gap

    @property
    def given_anchors(self) -> dict[int, float]:
        """These are the anchors that the user gave, by level, as costs to minimise."""
        anchors = {}
        for level, name in enumerate(self.files.anchors):
            value = getattr(self.options, name)
            if value is not None:
                anchors[level] = self.sign * value
        return anchors

    def gap_for(self, goal: FuzzyGoal) -> float:
        """Return the gap that α needs, unless the user chose one. The narrower the goal's band, the smaller it is."""
        size = max(abs(goal.aspiration), abs(goal.ceiling))
        if self.options.gap is not None or not goal.band > NOISE * size:
            return self.gap
        return min(self.gap, ANCHOR_ERROR * goal.band / size)


def prepare_solving(files: ModelFiles, options: Options, control: SolveControl) -> MethodContext:
    """Choose the strategy for the written files, and keep back the time that auditing and saving will need."""
    control = control.reserving(files.problem.model.matrix.width * _SECONDS_A_COLUMN)
    has_no_target = options.gap is None and options.time_limit is None
    control = replace(control, may_stop_on_stall=has_no_target)
    upper = None
    if files.problem.upper:
        upper = prepare_solving(files.temporary_for(files.problem.upper), options, control)
    return MethodContext(files, choose_strategy(files, options, control), options, control, upper)
