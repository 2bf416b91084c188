"""An LP or MPS file as the method sees it."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import compress
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from fuzzygen.files.parsed import Parsed
from fuzzygen.files.reading import read_model_file
from fuzzygen.fuzzy.problem import Plan, Problem
from fuzzygen.general.soft import Tolerances, read_tolerances
from fuzzygen.model.elastic import with_slack
from fuzzygen.model.linear import AT_LEAST, AT_MOST, EQUAL, IMPLIED, Axis, Family, Model, at_level
from fuzzygen.model.matrix import Matrix
from fuzzygen.model.scaling import Scalings
from fuzzygen.model.tolerances import AUDIT, NOISE
from fuzzygen.support.arrays import Floats
from fuzzygen.support.control import SolveControl
from fuzzygen.support.errors import CheckError, InputError
from fuzzygen.support.findings import Findings
from fuzzygen.support.limits import Limits
from fuzzygen.support.wording import amount, quoted, short

if TYPE_CHECKING:
    from fuzzygen.fuzzy.reference_method import ReferenceModel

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


class GeneralProblem(Problem):
    end_names = ("the loosened constraints", "the strict constraints")
    needs_second_phase = True

    def __init__(self, name: str, path: Path, soft: Path, limits: Limits) -> None:
        self.name, self.path = name, path
        self.parsed = parsed = read_model_file(path, limits)
        findings = Findings()
        self.lower, self.upper = np.array(parsed.row_lower), np.array(parsed.row_upper)
        self.tolerances = read_tolerances(soft, parsed.rows, (self.lower, self.upper), limits, findings)
        self.warnings = (*parsed.doubts.lines(), *findings.warnings.lines(), *self._drop_hard_covers())
        self._matrix = parsed.matrix()
        self.model = _soft_model(parsed, self._matrix, self.lower, self.upper, self.tolerances)
        for variable, column in parsed.columns.items():
            if self.model.lower[column] > self.model.upper[column]:
                raise InputError(f"{path.name}: no value of {quoted(variable)} lies within its bounds. Correct them.")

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
        limits = self.lower - (1 - level) * self.tolerances.below, self.upper + (1 - level) * self.tolerances.above
        has_limit = (limits[0] != 0) & (limits[1] != 0)
        activity, slack = self._matrix.dot(own), AUDIT * self.scalings.row_sizes(self._matrix, values, has_limit)
        below, above = self.lower - activity, activity - self.upper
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
                (below, self.lower, self.tolerances.below)
                if below[row] > above[row]
                else (above, self.upper, self.tolerances.above)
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
        cost = float(np.array(parsed.objective) @ own + parsed.constant)
        bound = max(bound, cost) if parsed.maximise else min(bound, cost)
        named = dict(zip(parsed.columns, (own + 0.0).tolist(), strict=True))
        return GeneralPlan(level, cost, bound, named, tuple(compress(named, parsed.integer)), tuple(soft_rows))

    def why_infeasible(self, level: float, control: SolveControl) -> list[str]:
        from fuzzygen.solve.backends.highs import solve_model

        model = at_level(self.model, level)
        loosened = np.flatnonzero(model.soft | self.model.soft) if level else np.arange(model.matrix.height)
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

    def reference_model(self) -> "ReferenceModel":
        from fuzzygen.general.reference_model import state

        return state(self.path, self.parsed, self.tolerances, np.isfinite(self.lower), self.scalings.first)


def _soft_model(parsed: Parsed, matrix: Matrix, lower: Floats, upper: Floats, tolerances: Tolerances) -> Model:
    """Names get a prefix, so none can be a keyword or clash with `alpha`. A row with two sides becomes two rows."""
    variables, constraints = (
        Axis("variable", (*parsed.columns,), _NAME_WIDTH),
        Axis("constraint", (*parsed.rows,), _NAME_WIDTH),
    )
    equal = (lower == upper) & (tolerances.below == 0)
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
    strict = np.where(sense == AT_MOST, upper[rows], lower[rows])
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
        objective=np.array(parsed.objective),
        # GLPK refuses an integer with a fractional bound.
        lower=np.where(integer, np.ceil(least - NOISE), least) + 0.0,
        upper=np.where(integer, np.floor(most + NOISE), most) + 0.0,
        integer=integer,
        matrix=matrix.take_rows(rows),
        sense=sense,
        loose=strict + np.where(sense == AT_MOST, tolerances.above[rows], -tolerances.below[rows]),
        strict=strict,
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
