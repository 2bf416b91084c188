"""Several goals as rows of a model. Each is turned into something to minimise."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from fuzzygen.fuzzy.files.piecewise_alpha import whole_alpha_model
from fuzzygen.fuzzy.goals_table import GoalRow
from fuzzygen.fuzzy.problem import Problem, Stated
from fuzzygen.model.extend import family, with_columns, with_rows
from fuzzygen.model.linear import AT_MOST, Family, Model, between
from fuzzygen.model.tolerances import NOISE
from fuzzygen.support.arrays import Floats, tidy


@dataclass(frozen=True)
class Aim:
    """`best` and `worst` are values of `terms @ x`."""

    name: str
    sign: float
    terms: Floats
    constant: float
    weight: float
    best: float
    worst: float

    @property
    def band(self) -> float:
        return self.worst - self.best

    def of(self, values: Floats) -> float:
        return float(self.terms @ values[: len(self.terms)])

    def shown(self, value: float) -> float:
        """In the user's own terms."""
        return self.sign * value + self.constant + 0.0

    def satisfaction(self, values: Floats) -> float:
        return min(max((self.worst - self.of(values)) / self.band, 0.0), 1.0) if self.band else 1.0


def no_worse(model: Model, held: Sequence[tuple[Floats, float]], room: float = NOISE) -> Model:
    """With rows that keep some objectives at the values that they have reached."""
    terms = np.array([np.pad(own, (0, model.matrix.width - len(own))) for own, _ in held])
    added = family("held", "what was optimised before stays as good", "step", [str(n + 1) for n in range(len(held))])
    return with_rows(model, added, terms, AT_MOST, [value + room * max(abs(value), 1e-3) for _, value in held])


def minimising(model: Model, terms: Floats) -> Model:
    return replace(
        model, objective=np.pad(terms, (0, model.matrix.width - len(terms))), maximise=False, upper_bounds=None
    )


def _limits(aims: Sequence[Aim], satisfaction: float) -> Floats:
    best, worst = np.array([[aim.best, aim.worst] for aim in aims]).T
    return np.where(best == worst, worst + NOISE * np.abs(worst), between(worst, best, satisfaction))


class WithGoals(Stated):
    """The goals are more soft rows, and the objective is their weighted sum."""

    def __init__(self, whole: Problem, aims: Sequence[Aim]) -> None:
        self._aims, self._data, self.bends, self.is_linear = aims, whole, whole.bends, whole.is_linear
        moving = [aim for aim in aims if aim.band]
        size = max((aim.band for aim in moving), default=1.0)
        self.weighted = tidy(sum((aim.weight * size / aim.band * aim.terms for aim in moving), 0 * aims[0].terms))
        super().__init__(whole, self._with_rows(whole.model, 0, 1))

    def _with_rows(self, model: Model, start: float, end: float) -> Model:
        added = family(
            "goal",
            "each goal, as something to minimise, tightens from its worst to its best",
            "goal",
            [aim.name for aim in self._aims],
        )
        terms = np.array([aim.terms for aim in self._aims])
        return with_rows(
            minimising(model, self.weighted),
            added,
            terms,
            AT_MOST,
            _limits(self._aims, start),
            _limits(self._aims, end),
        )

    def part(self, start: float, end: float) -> Problem:
        return Stated(self, self._with_rows(self._data.part(start, end).model, start, end))


def compensated(problem: Problem, aims: Sequence[Aim], share: float, level_weight: float | None) -> Model:
    """Torabi and Hassini's model. `level_weight` is None for crisp data, whose satisfaction does not count."""
    moving, width = [aim for aim in aims if aim.band], problem.model.matrix.width
    model = whole_alpha_model(problem, None)
    first, names = model.matrix.width, [aim.name for aim in moving]
    model = with_columns(model, family("satisfied", "how well each goal is met", "goal", names))
    model = with_columns(model, Family("least", "the least of the satisfactions"))
    counted = [*range(first, first + len(moving)), *([width] if level_weight is not None else [])]
    terms = np.zeros((len(aims), model.matrix.width))
    for row, aim in zip(terms, aims, strict=True):
        row[:width] = aim.terms
        if aim.band:
            row[first + names.index(aim.name)] = tidy(aim.band)
    added = family(
        "goal",
        "each goal, as something to minimise, is as good as its satisfaction says",
        "goal",
        [aim.name for aim in aims],
    )
    model = with_rows(model, added, terms, AT_MOST, _limits(aims, 0))
    least = np.zeros((len(counted), model.matrix.width))
    least[:, -1], least[np.arange(len(counted)), counted] = 1, -1
    model = with_rows(
        model,
        family("least_of", "no satisfaction is below the least", "goal", [*names, "level"][: len(counted)]),
        least,
        AT_MOST,
        0,
    )
    weights = np.array([*(aim.weight for aim in moving), level_weight or 0.0])[: len(counted)]
    objective = np.zeros(model.matrix.width)
    objective[counted], objective[-1] = (1 - share) * weights / (weights.sum() or 1), share
    return replace(model, objective=tidy(objective), maximise=True)


def aim_of(problem: Problem, row: GoalRow) -> Aim:
    terms, constant = problem.goal_terms(row.name)
    best, worst = (row.sign * (figure - constant) for figure in (row.best, row.worst))
    return Aim(row.name, row.sign, row.sign * terms + 0.0, constant, row.weight, best, worst)
