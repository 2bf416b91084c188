"""What every step of the method works with."""

from dataclasses import dataclass, replace

from fuzzygen.fuzzy.files.model_files import ModelFiles
from fuzzygen.fuzzy.membership.goal import FuzzyGoal
from fuzzygen.fuzzy.problem import Problem
from fuzzygen.fuzzy.strategies.choice import choose_strategy
from fuzzygen.model.tolerances import ANCHOR_ERROR, DEFAULT_GAP, NOISE
from fuzzygen.solve.strategy import Strategy
from fuzzygen.support.control import SolveControl
from fuzzygen.support.options import Options

_SECONDS_A_COLUMN = 5e-6  # what checking and saving the plans takes, which a time limit must leave room for


@dataclass(frozen=True)
class Context:
    files: ModelFiles
    strategy: Strategy
    options: Options
    control: SolveControl
    upper: "Context | None" = None  # for type-2 data, that of the most hopeful opinion

    @classmethod
    def of(cls, files: ModelFiles, options: Options, control: SolveControl) -> "Context":
        """The anchors' files must be on disk."""
        control = control.keeping_back(files.problem.model.matrix.width * _SECONDS_A_COLUMN)
        control = replace(control, may_settle=options.gap is None and options.time_limit is None)
        upper = cls.of(files.for_step(files.problem.upper), options, control) if files.problem.upper else None
        return cls(files, choose_strategy(files, options, control), options, control, upper)

    def at(self, name: str) -> "Context":
        """The one that a plan of this name belongs to."""
        return self.upper if self.upper and name == self.files.anchors[0] else self

    @property
    def problem(self) -> Problem:
        return self.files.problem

    @property
    def sign(self) -> float:
        return self.problem.model.sign

    @property
    def gap(self) -> float:
        return DEFAULT_GAP if self.options.gap is None else self.options.gap

    @property
    def given(self) -> dict[int, float]:
        """The anchors that the user gave, by level, as costs to minimise."""
        named = {level: getattr(self.options, name) for level, name in enumerate(self.files.anchors)}
        return {level: self.sign * z for level, z in named.items() if z is not None}

    def gap_for(self, goal: FuzzyGoal) -> float:
        """The gap that α needs, unless the user chose one."""
        size = max(abs(goal.aspiration), abs(goal.ceiling))
        if self.options.gap is not None or not goal.band > NOISE * size:
            return self.gap
        return min(self.gap, ANCHOR_ERROR * goal.band / size)
