"""An LP or MPS file as the method sees it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import compress
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from fuzzygen.files.parsed import Parsed
from fuzzygen.fuzzy.membership import numbers
from fuzzygen.fuzzy.problem import Plan, Problem, Stated
from fuzzygen.general import own_reading
from fuzzygen.general.fuzzy_terms import OBJECTIVE, RIGHT_HAND_SIDE, FuzzyTerms
from fuzzygen.general.soft import Tolerances
from fuzzygen.model.elastic import with_slack
from fuzzygen.model.linear import AT_LEAST, AT_MOST, EQUAL, IMPLIED, Axis, Family, Model
from fuzzygen.model.matrix import Matrix
from fuzzygen.model.scaling import Scalings
from fuzzygen.model.tolerances import AUDIT, NOISE
from fuzzygen.support.arrays import Bools, Floats, tidy
from fuzzygen.support.control import SolveControl
from fuzzygen.support.errors import CheckError, InputError
from fuzzygen.support.wording import amount, quoted, short

if TYPE_CHECKING:
    from fuzzygen.fuzzy.reference.method import ReferenceModel

_NAME_WIDTH = 90
_MOST_LINES = 8


@dataclass(frozen=True)
class SoftRow:
    """How far a soft row gave way in a plan."""

    name: str
    limit: float
    tolerance: float
    activity: float
    gave: float


@dataclass(frozen=True, eq=False)
class GeneralPlan(Plan):
    """A solution of an LP or MPS model at one level, checked against its file.

    Attributes:
        level: From 0, with every soft row loosened, to 1.
        cost: The objective's value.
        bound: No solution at that level is better. `gap` is the difference, as a fraction.
        values: Each variable's value, by its name in the file.
        integers: The names of the integer variables.
        soft_rows: Each has `name`, `limit`, `tolerance`, `activity` and `gave`.
    """

    values: dict[str, float]
    integers: tuple[str, ...]
    soft_rows: tuple[SoftRow, ...]
    corners: tuple[float, ...] | None = field(default=None, repr=False)

    @property
    def fuzzy_cost(self) -> tuple[float, ...] | None:
        return self.corners


class GeneralProblem(Problem):
    end_names = ("the loosened constraints", "the strict constraints")
    needs_second_phase = True

    def __init__(
        self,
        name: str,
        path: Path,
        parsed: Parsed,
        tolerances: Tolerances,
        terms: FuzzyTerms,
        measure: str,
        warnings: Sequence[str],
        widest: Tolerances,
    ) -> None:
        """`widest` settles which equalities become two rows, so that every opinion's model has the same ones."""
        self.name, self.path, self.parsed, self.tolerances, self.terms, self.measure = (
            name,
            path,
            parsed,
            tolerances,
            terms,
            measure,
        )
        self.lower, self.upper_limits, self._widest = np.array(parsed.row_lower), np.array(parsed.row_upper), widest
        self.warnings = (*warnings, *self._drop_hard_covers())
        self._as_written = parsed.matrix()
        self.is_linear = not (terms.moves & (terms.columns != RIGHT_HAND_SIDE)).any()
        self.bends = (
            (numbers.HALF,)
            if measure == "credibility" and (terms.moves & numbers.is_shaped(terms.corners)).any()
            else ()
        )
        self.model = self._model(0, 1)
        for variable, column in parsed.columns.items():
            if self.model.lower[column] > self.model.upper[column]:
                raise InputError(f"{path.name}: no value of {quoted(variable)} lies within its bounds. Correct them.")

    @property
    def has_fuzzy_figures(self) -> bool:
        return len(self.terms) > 0

    def part(self, start: float, end: float) -> Problem:
        return Stated(self, self._model(start, end))

    def with_tolerances(self, level: float) -> Model:
        return self._model(0, 1, level)

    def goal_terms(self, name: str) -> tuple[Floats, float]:
        if name == (self.parsed.objective_name or "objective"):
            return self.model.objective, 0.0
        return np.eye(1, self.model.matrix.width, self.parsed.columns[name])[0], 0.0

    def _with(self, figures: Floats) -> tuple[Matrix, Floats, Floats, Floats]:
        """The matrix, the objective and the rows' two limits, with these figures for the replaced terms."""
        terms, matrix = self.terms, self._as_written
        objective, limits = np.array(self.parsed.objective), [self.lower.copy(), self.upper_limits.copy()]
        in_objective, on_right = terms.rows == OBJECTIVE, terms.columns == RIGHT_HAND_SIDE
        objective[terms.columns[in_objective]] = figures[in_objective]
        for limit in limits:
            rows = terms.rows[on_right]
            limit[rows] = np.where(np.isfinite(limit[rows]), figures[on_right], limit[rows])
        if (inside := ~in_objective & ~on_right).any():
            kept = ~np.isin(
                matrix.rows * matrix.width + matrix.columns, (terms.rows * matrix.width + terms.columns)[inside]
            )
            own = zip((matrix.rows, matrix.columns, matrix.values), (terms.rows, terms.columns, figures), strict=True)
            rows, columns, values = (np.append(old[kept], new[inside]) for old, new in own)
            matrix = Matrix.from_sums(rows, columns, values, (matrix.height, matrix.width))
        return matrix, objective, limits[0], limits[1]

    def _model(self, start: float, end: float, held: float | None = None) -> Model:
        """With `held`, the fuzzy figures stay at that level, and only the tolerances move."""
        stated = [
            self._with(tidy(self.terms.at(level if held is None else held, self.measure))) for level in (start, end)
        ]
        limits = [
            (lower - (1 - level) * self.tolerances.below, upper + (1 - level) * self.tolerances.above)
            for level, (_, _, lower, upper) in zip((start, end), stated, strict=True)
        ]
        equal = (self.lower == self.upper_limits) & (self._widest.below == 0)
        return _soft_model(self.parsed, *stated[0][:2], equal, *limits)

    @cached_property
    def scalings(self) -> Scalings:
        """They say how small a value is as good as 0."""
        from fuzzygen.solve.backends.highs import scalings_for

        return scalings_for(self.model, SolveControl())

    def _drop_hard_covers(self) -> list[str]:
        """A network's cover rows follow from its demand rows. Left hard, they would keep the demand from loosening."""
        if not self.parsed.is_ours:
            return []
        covers = np.array([name.startswith(IMPLIED) for name in self.parsed.rows], bool)
        self.lower[covers], self.tolerances.below[covers] = -math.inf, 0
        return (
            [f"{self.path.name}: its cover rows only restate its demand rows, and are left out."]
            if covers.any()
            else []
        )

    def plan(self, values: Floats, level: float, bound: float) -> GeneralPlan:
        parsed = self.parsed
        own = values[: len(parsed.columns)]
        sizes = self.scalings.magnitudes(values)[: len(own)]
        matrix, objective, lower, upper = self._with(own_reading.figures(self.terms, level, self.measure))
        limits = lower - (1 - level) * self.tolerances.below, upper + (1 - level) * self.tolerances.above
        has_limit = (limits[0] != 0) & (limits[1] != 0)
        activity, slack = matrix.dot(own), AUDIT * self.scalings.row_sizes(matrix, values, has_limit)
        below, above = lower - activity, activity - upper
        broken = (below > (1 - level) * self.tolerances.below + slack) | (
            above > (1 - level) * self.tolerances.above + slack
        )
        leeway = AUDIT * np.where(parsed.integer, 1, sizes)
        outside = ~((own >= np.array(parsed.lower) - leeway) & (own <= np.array(parsed.upper) + leeway))
        outside |= np.array(parsed.integer) & (np.abs(own - np.round(own)) > AUDIT)
        for name in [parsed.rows[row] for row in np.flatnonzero(broken)] + np.array([*parsed.columns])[
            outside
        ].tolist():
            raise CheckError(f"The plan breaks the limits of {quoted(name)} in {self.path.name}, so it is not shown.")
        soft_rows = []
        for row in np.flatnonzero(self.tolerances.below + self.tolerances.above):
            side = (
                (below, lower, self.tolerances.below)
                if below[row] > above[row]
                else (above, upper, self.tolerances.above)
            )
            gave, limit, tolerance = (float(figures[row]) for figures in side)
            soft_rows.append(
                SoftRow(
                    parsed.rows[row],
                    limit,
                    tolerance,
                    float(activity[row]),
                    gave * (gave > NOISE / AUDIT * slack[row]) + 0.0,
                )
            )
        cost, priced = float(objective @ own + parsed.constant), self.terms.rows == OBJECTIVE
        amounts, corners = own[self.terms.columns[priced]], numbers.filled(self.terms.corners[priced])
        spread = tuple((cost + amounts @ (corners - corners.mean(axis=1, keepdims=True))).tolist())
        bound = max(bound, cost) if parsed.maximise else min(bound, cost)
        named = dict(zip(parsed.columns, (own + 0.0).tolist(), strict=True))
        return GeneralPlan(
            level,
            cost,
            bound,
            named,
            tuple(compress(named, parsed.integer)),
            tuple(soft_rows),
            spread if (corners[:, 0] < corners[:, 3]).any() else None,
        )

    def why_infeasible(self, level: float, control: SolveControl) -> list[str]:
        from fuzzygen.solve.backends.highs import solve_model

        model = self._model(level, level)
        loosened = np.flatnonzero(self.model.soft) if level and self.is_linear else np.arange(model.matrix.height)
        rows = np.append(loosened, loosened[model.sense[loosened] == EQUAL])
        direction = np.append(
            np.where(model.sense[loosened] == AT_MOST, -1.0, 1.0), -np.ones(len(rows) - len(loosened))
        )
        values, _ = solve_model(with_slack(model, rows, np.arange(len(rows)), direction), control.within(30))
        if values is None:
            return []
        names = [family.axes[0].labels[key] for family in model.row_families for key in family.keys[0]]
        missed = values[model.matrix.width :]
        worst = [position for position in np.argsort(-missed)[:_MOST_LINES] if missed[position] > NOISE * missed.max()]
        lines = [f"  {short(names[rows[position]])} by {amount(missed[position])}" for position in worst]
        return ["The nearest plan misses:", *lines, "Loosen those constraints, or the ones that they conflict with."]

    def reference_model(self, level: float | None = None) -> "ReferenceModel":
        from fuzzygen.general.reference_model import state

        figures = own_reading.figures(self.terms, level or 0.0, self.measure)
        replaced = list(zip(self.terms.rows.tolist(), self.terms.columns.tolist(), figures.tolist(), strict=True))
        return state(self.path, self.parsed, self.tolerances, np.isfinite(self.lower), self.scalings.first, replaced)


def _soft_model(
    parsed: Parsed,
    matrix: Matrix,
    objective: Floats,
    equal: Bools,
    loose: tuple[Floats, Floats],
    strict: tuple[Floats, Floats],
) -> Model:
    """Names get a prefix, so none can be a keyword or clash with `alpha`. A row with two sides becomes two rows."""
    variables, constraints = (
        Axis("variable", (*parsed.columns,), _NAME_WIDTH),
        Axis("constraint", (*parsed.rows,), _NAME_WIDTH),
    )
    lower, upper = strict
    two_sided = np.isfinite(lower) & np.isfinite(upper) & ~equal
    single = np.flatnonzero(equal | (np.isfinite(lower) != np.isfinite(upper)))
    both = np.flatnonzero(two_sided)
    rows = np.concatenate([single, both, both])
    sense = np.concatenate(
        [
            np.select([equal, np.isfinite(upper)], [EQUAL, AT_MOST], AT_LEAST)[single],
            np.repeat([AT_LEAST, AT_MOST], len(both)),
        ]
    )
    sides = [np.where(sense == AT_MOST, above[rows], below[rows]) for below, above in (loose, strict)]
    groups = [("row", "the model's constraints", single), ("floor", "the lower side of a constraint with two", both)]
    groups.append(("cap", "the upper side of a constraint with two", both))
    integer, least, most = np.array(parsed.integer), np.array(parsed.lower), np.array(parsed.upper)
    model = Model(
        column_families=(
            Family("x", "the model's variables", len(variables), (variables,), (np.arange(len(variables)),)),
        ),
        row_families=tuple(
            Family(name, meaning, len(keys), (constraints,), (keys,)) for name, meaning, keys in groups if len(keys)
        ),
        objective=objective,
        # GLPK refuses an integer with a fractional bound.
        lower=np.where(integer, np.ceil(least - NOISE), least) + 0.0,
        upper=np.where(integer, np.floor(most + NOISE), most) + 0.0,
        integer=integer,
        matrix=matrix.take_rows(rows),
        sense=sense,
        loose=sides[0],
        strict=sides[1],
        maximise=parsed.maximise,
        about=("names.csv gives the original of each name.",),
    )
    return _with_constant(model, parsed.constant) if parsed.constant else model


def _with_constant(model: Model, constant: float) -> Model:
    """Solvers drop a constant, or flip its sign; all of them keep a column fixed at 1."""
    return replace(
        model,
        column_families=(*model.column_families, Family("constant", "fixed at 1, to carry the objective's constant")),
        objective=np.append(model.objective, constant),
        lower=np.append(model.lower, 1.0),
        upper=np.append(model.upper, 1.0),
        integer=np.append(model.integer, False),
        matrix=model.matrix.with_column(np.zeros(model.matrix.height)),
    )
