"""The `Problem` that an LP or MPS file states, and its plans."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import compress
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from fuzzygen.files.readers.parsed import ParsedModel
from fuzzygen.fuzzy.membership import numbers
from fuzzygen.fuzzy.problem import DerivedProblem, Plan, Problem
from fuzzygen.general.audit import SoftRow, SolutionAudit
from fuzzygen.general.crisp_data import CrispData, RowLimits
from fuzzygen.general.fuzzy_terms import OBJECTIVE, RIGHT_HAND_SIDE, FuzzyTerms, objective_name
from fuzzygen.general.independent_values import independent_values
from fuzzygen.general.soft import Tolerances
from fuzzygen.general.soft_model import soft_model
from fuzzygen.model.elastic import with_slack
from fuzzygen.model.linear import AT_MOST, EQUAL, IMPLIED_ROW_PREFIX, Model
from fuzzygen.model.scaling import Scalings
from fuzzygen.model.tolerances import NOISE
from fuzzygen.support.arrays import Bools, Floats, Ints, round_to_12_digits
from fuzzygen.support.control import SolveControl
from fuzzygen.support.errors import CheckError, InputError
from fuzzygen.support.wording import format_amount, quoted, shortened_label

if TYPE_CHECKING:
    from fuzzygen.fuzzy.reference.method import ReferenceModel

_MOST_ROWS_NAMED = 8  # in the explanation of an infeasible model
_SECONDS_TO_EXPLAIN = 30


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
        """The objective's value at each of the four corners of its fuzzy coefficients, or None if it has none."""
        return self.corners


class GeneralProblem(Problem):
    """The model of an LP or MPS file, with the tolerances and the fuzzy terms that the user's table gives it.

    Args:
        name: The name of the instance.
        path: The file.
        parsed: What was read from it.
        tolerances: How far each of its rows may give way.
        terms: The coefficients and right-hand sides that the table replaces.
        measure: Which number a triangle or a trapezoid stands for at each level.
        warnings: The doubts that arose in reading.
        widest: The largest tolerances of any opinion. They settle which equalities become two rows, so that the
            models of all opinions have the same rows.
    """

    end_names = ("the loosened constraints", "the strict constraints")
    needs_second_phase = True

    def __init__(
        self,
        name: str,
        path: Path,
        parsed: ParsedModel,
        tolerances: Tolerances,
        terms: FuzzyTerms,
        measure: str,
        warnings: Sequence[str],
        widest: Tolerances,
    ) -> None:
        self.name = name
        self._path = path
        self._parsed = parsed
        self._terms = terms
        self._measure = measure

        # A network's cover rows follow from its demand rows. Left hard, they would keep the demand from loosening.
        is_cover = _cover_rows(parsed)
        limits = RowLimits(np.where(is_cover, -math.inf, parsed.row_lower), np.array(parsed.row_upper))
        self._tolerances = replace(tolerances, below=np.where(is_cover, 0.0, tolerances.below))
        self.warnings = tuple(warnings)
        if is_cover.any():
            self.warnings += (f"{path.name}: its cover rows only restate its demand rows, and are left out.",)

        self._as_written = CrispData(np.array(parsed.objective), parsed.matrix(), limits)
        self._is_equality = (limits.lower == limits.upper) & (widest.below == 0)
        # A coefficient that depends on the level multiplies α by a variable.
        self.is_linear = not (terms.depends_on_level & (terms.columns != RIGHT_HAND_SIDE)).any()
        if measure == "credibility" and (terms.depends_on_level & numbers.is_shaped(terms.corners)).any():
            self.breakpoints = (numbers.HALF,)
        self.model = self._model_between(0, 1)
        self._check_bounds()

    @property
    def has_fuzzy_figures(self) -> bool:
        """Whether the table replaces any coefficient or right-hand side."""
        return len(self._terms) > 0

    def piece(self, start: float, end: float) -> Problem:
        """Return the plain problem whose levels 0 and 1 are these two levels."""
        return DerivedProblem(self, self._model_between(start, end))

    def with_tolerances(self, level: float) -> Model:
        """Return the model in which the fuzzy terms stay at a level, and only the rows with a tolerance are soft."""
        crisp = self._crisp_at(level)
        loose = crisp.limits.loosened(self._tolerances, 0)
        strict = crisp.limits.loosened(self._tolerances, 1)
        return soft_model(self._parsed, crisp, self._is_equality, loose, strict)

    def goal_terms(self, name: str) -> tuple[Floats, float]:
        """Return the coefficients and the constant of a goal, which is the objective or one variable."""
        if name == objective_name(self._parsed):
            return self.model.objective, 0.0
        coefficients = np.zeros(self.model.matrix.width)
        coefficients[self._parsed.columns[name]] = 1
        return coefficients, 0.0

    def audit(self, values: Floats, level: float, bound: float) -> GeneralPlan:
        """Return a solution as a plan, costed from the user's file. Raise `CheckError` if it violates the file."""
        parsed = self._parsed
        crisp = self._as_written.with_values(self._terms, independent_values(self._terms, level, self._measure))
        audit = SolutionAudit(parsed, crisp, self._tolerances, self._scalings, values, level)
        violated = audit.first_violation()
        if violated is not None:
            raise CheckError(
                f"The plan breaks the limits of {quoted(violated)} in {self._path.name}, so it is not shown."
            )
        file_values = values[: len(parsed.columns)]
        cost = float(crisp.objective @ file_values + parsed.constant)
        return GeneralPlan(
            level=level,
            cost=cost,
            bound=max(bound, cost) if parsed.maximise else min(bound, cost),
            values=dict(zip(parsed.columns, (file_values + 0.0).tolist(), strict=True)),
            integers=tuple(compress(parsed.columns, parsed.integer)),
            soft_rows=audit.soft_rows(),
            corners=self._cost_corners(file_values, cost),
        )

    def why_infeasible(self, level: float, control: SolveControl) -> list[str]:
        """Return lines that name the rows which the nearest plan misses, or none if no such plan is found in time."""
        from fuzzygen.solve.backends.highs import solve_model

        model = self._model_between(level, level)
        # Above level 0, it is the soft rows that have tightened, so only they may be missed.
        is_only_soft_rows = level > 0 and self.is_linear
        suspects = np.flatnonzero(self.model.is_soft) if is_only_soft_rows else np.arange(model.matrix.height)
        elastic, row_of_slack = _elastic_model(model, suspects)
        values, _ = solve_model(elastic, control.within(_SECONDS_TO_EXPLAIN))
        if values is None:
            return []
        row_names = _row_names(model)
        slacks = values[model.matrix.width :]
        lines = ["The nearest plan misses:"]
        for slack in np.argsort(-slacks)[:_MOST_ROWS_NAMED]:
            if slacks[slack] > NOISE * slacks.max():
                lines.append(f"  {shortened_label(row_names[row_of_slack[slack]])} by {format_amount(slacks[slack])}")
        lines.append("Loosen those constraints, or the ones that they conflict with.")
        return lines

    def reference_model(self, level: float | None = None) -> "ReferenceModel":
        """Return the problem in CVXPY, with the values that its fuzzy terms have at a level, or by default at 0."""
        from fuzzygen.general.reference_model import build_reference_model, read_again

        term_values = independent_values(self._terms, level or 0.0, self._measure)
        reading = read_again(self._path, self._parsed, self._terms, term_values)
        keeps_lower_limit = np.isfinite(self._as_written.limits.lower)
        return build_reference_model(reading, self._parsed, self._tolerances, keeps_lower_limit, self._scalings.best)

    @cached_property
    def _scalings(self) -> Scalings:
        """The model's scalings, which tell how small a value is as good as 0."""
        from fuzzygen.solve.backends.highs import scalings_for

        return scalings_for(self.model, SolveControl())

    def _crisp_at(self, level: float) -> CrispData:
        return self._as_written.with_values(self._terms, round_to_12_digits(self._terms.at(level, self._measure)))

    def _model_between(self, start: float, end: float) -> Model:
        """Return the model whose right-hand sides run between two levels. Its coefficients are those at the start."""
        crisp = self._crisp_at(start)
        loose = crisp.limits.loosened(self._tolerances, start)
        strict = self._crisp_at(end).limits.loosened(self._tolerances, end)
        return soft_model(self._parsed, crisp, self._is_equality, loose, strict)

    def _check_bounds(self) -> None:
        for variable, column in self._parsed.columns.items():
            if self.model.lower[column] > self.model.upper[column]:
                raise InputError(
                    f"{self._path.name}: no value of {quoted(variable)} lies within its bounds. Correct them."
                )

    def _cost_corners(self, file_values: Floats, cost: float) -> tuple[float, ...] | None:
        """Return the objective's value at each corner of its fuzzy coefficients, or None if it has none."""
        is_cost = self._terms.rows == OBJECTIVE
        corners = numbers.as_trapezoids(self._terms.corners[is_cost])
        if not (corners[:, 0] < corners[:, 3]).any():
            return None
        # `cost` counts each coefficient at the mean of its corners.
        deviations = corners - corners.mean(axis=1, keepdims=True)
        quantities = file_values[self._terms.columns[is_cost]]
        return tuple((cost + quantities @ deviations).tolist())


def _cover_rows(parsed: ParsedModel) -> Bools:
    """Return which rows only restate others. Only a file that fuzzygen wrote for a network is known to have such."""
    if not parsed.is_from_fuzzygen:
        return np.zeros(len(parsed.rows), bool)
    return np.array([name.startswith(IMPLIED_ROW_PREFIX) for name in parsed.rows], bool)


def _elastic_model(model: Model, rows: Ints) -> tuple[Model, Ints]:
    """Return the model that minimises by how much these rows are missed, and the row of each of its slack columns.

    An equality gets a slack in each direction.
    """
    equalities = rows[model.sense[rows] == EQUAL]
    row_of_slack = np.append(rows, equalities)
    directions = np.append(np.where(model.sense[rows] == AT_MOST, -1.0, 1.0), -np.ones(len(equalities)))
    return with_slack(model, row_of_slack, np.arange(len(row_of_slack)), directions), row_of_slack


def _row_names(model: Model) -> list[str]:
    """Return the name that each row of the model has in the user's file."""
    names = []
    for family in model.row_families:
        labels = family.axes[0].labels
        names += [labels[key] for key in family.keys[0]]
    return names
