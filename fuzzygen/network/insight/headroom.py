"""Measures how much demand a network could take, with its sites, lanes and single sources held fixed."""

from dataclasses import dataclass, replace

import numpy as np

from fuzzygen.fuzzy.method.context import MethodContext
from fuzzygen.model.elastic import with_slack
from fuzzygen.model.linear import IMPLIED_ROW_PREFIX, Model, at_level
from fuzzygen.model.reformulation import in_families, keep_rows
from fuzzygen.model.tolerances import AUDIT_TOLERANCE, MIP_FEASIBILITY
from fuzzygen.network.problem import NetworkProblem
from fuzzygen.solve.backends.highs import solve_model
from fuzzygen.support.arrays import Floats
from fuzzygen.support.control import SolveControl

_LEAST_GAIN_IN_LEVEL = 1e-4  # a smaller gain is not worth another network


@dataclass(frozen=True)
class Headroom:
    """A headroom is the most demand that one network can serve.

    Attributes:
        max_level: The highest level at which it has a plan, in the strategy's terms. Shortage at its price is allowed.
        units: The most that it can deliver of the high forecast. It is None if unknown, or if the level is below 1.
    """

    max_level: float
    units: float | None = None

    @property
    def reaches_level_one(self) -> bool:
        """Whether the network has a plan at level 1, within a solver's tolerance."""
        return self.max_level > 1 - MIP_FEASIBILITY

    def exceeds(self, other: "Headroom") -> bool:
        """Return whether this is clearly more: in units if both have them, and otherwise in level."""
        if self.units is not None and other.units is not None:
            return self.units > other.units * (1 + AUDIT_TOLERANCE)
        if self.reaches_level_one and not other.reaches_level_one:
            return True
        return self.max_level > other.max_level + _LEAST_GAIN_IN_LEVEL


def headroom_of(
    context: MethodContext, problem: NetworkProblem, integers: Floats, control: SolveControl
) -> Headroom | None:
    """Return the headroom of a choice of the integers, or None if it has no plan at any level."""
    max_level = context.strategy.max_level(integers, control)
    if max_level is None:
        return None
    if not Headroom(max_level).reaches_level_one:
        return Headroom(max_level)
    network = problem.instance
    if network.level_one_is_high_demand and not network.allows_shortage:  # so a plan at level 1 delivers it all
        return Headroom(max_level, float(network.high.sum()))
    return Headroom(max_level, most_delivered(context, problem, integers, 1.0, network.high, control))


def most_delivered(
    context: MethodContext,
    problem: NetworkProblem,
    integers: Floats,
    level: float,
    demand: Floats,
    control: SolveControl,
) -> float | None:
    """Return the most units of a demand that a network can deliver, with a level's capacities. None if unknown.

    The demand is customer × product × period.
    """
    linear_model, linear_level = context.strategy.linear_at(level)
    model = least_unmet_model(at_level(linear_model, linear_level), problem, demand)
    if model is None:
        return None
    values, is_proved = solve_model(with_integers_held(model, integers), control)
    if values is None or not is_proved:
        return None
    unmet = model.objective @ values
    return max(float(demand.sum() - unmet), 0.0)


def least_unmet_model(model: Model, problem: NetworkProblem, demand: Floats) -> Model | None:
    """Change a crisp model of the problem so that it minimises the units of this demand that are not delivered.

    The result is None if a template has changed the demand rows.
    """
    # The cover rows restate the model's own demand, and would forbid any shortfall.
    covers = [family.name for family in model.row_families if family.name.startswith(IMPLIED_ROW_PREFIX)]
    model = keep_rows(model, ~in_families(model.row_families, covers))
    demand_rows = np.arange(model.matrix.height)[model.rows_of("demand")]
    demand_by_row = demand[problem.instance.high > 0]
    if len(demand_rows) != len(demand_by_row):
        return None
    rhs = model.loose.copy()
    rhs[demand_rows] = demand_by_row
    elastic = with_slack(replace(model, loose=rhs, strict=rhs), demand_rows, np.arange(len(demand_rows)))
    shortage_columns = problem.columns["short"]
    elastic.objective[shortage_columns[shortage_columns >= 0]] = 1  # a shortage at its price is not delivered either
    return elastic


def with_integers_held(model: Model, integers: Floats) -> Model:
    """Return the LP of one choice of the integers. They keep their part in its objective."""
    lower = model.lower.copy()
    upper = model.upper.copy()
    lower[model.integer] = integers
    upper[model.integer] = integers
    return replace(model, lower=lower, upper=upper, integer=np.zeros_like(model.integer), upper_bounds=None)
