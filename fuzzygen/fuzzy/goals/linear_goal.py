"""One of several goals, as a linear function to minimise, with its membership function."""

from dataclasses import dataclass

from fuzzygen.fuzzy.goals_table import GoalRow
from fuzzygen.fuzzy.problem import Problem
from fuzzygen.support.arrays import Floats


@dataclass(frozen=True)
class LinearGoal:
    """A goal as something to minimise. Its satisfaction falls linearly from 1 at `best` to 0 at `worst`.

    Attributes:
        name: The goal's name in the table of goals.
        sign: 1 if the user minimises it. It is -1 if the user maximises it, and the coefficients are then negated.
        coefficients: The goal's *value* in a plan x is `coefficients · x`.
        constant: What the user's own expression adds to that.
        weight: Its weight in a weighted sum of satisfactions.
        best: The value that satisfies wholly, or nan if it is still to be found.
        worst: The value that does not satisfy at all, or nan likewise.
    """

    name: str
    sign: float
    coefficients: Floats
    constant: float
    weight: float
    best: float
    worst: float

    @classmethod
    def of(cls, problem: Problem, row: GoalRow) -> "LinearGoal":
        """Return the goal that a row of the table of goals names."""
        coefficients, constant = problem.goal_terms(row.name)
        return cls(
            name=row.name,
            sign=row.sign,
            coefficients=row.sign * coefficients + 0.0,  # adding 0.0 turns -0.0 into 0.0
            constant=constant,
            weight=row.weight,
            best=row.sign * (row.best - constant),
            worst=row.sign * (row.worst - constant),
        )

    @property
    def band(self) -> float:
        """The distance from the best value to the worst. If it is 0, the goal is a hard limit."""
        return self.worst - self.best

    def value_in(self, plan: Floats) -> float:
        """Return the goal's value in a plan, which may have further columns after the problem's own."""
        return float(self.coefficients @ plan[: len(self.coefficients)])

    def as_shown(self, value: float) -> float:
        """Return a value of the goal as the user knows it, with the user's sign and constant."""
        return self.sign * value + self.constant + 0.0

    def shown_value_in(self, plan: Floats) -> float:
        """Return the goal's value in a plan, as the user knows it."""
        return self.as_shown(self.value_in(plan))

    def satisfaction(self, plan: Floats) -> float:
        """Return how well a plan meets the goal, from 0 to 1. A hard limit counts as wholly met."""
        if not self.band:
            return 1.0
        share = (self.worst - self.value_in(plan)) / self.band
        return min(max(share, 0.0), 1.0)
