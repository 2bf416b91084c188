"""How much more demand a network could take, with its sites, lanes and single sources held."""

from dataclasses import dataclass, replace

import numpy as np

from fuzzygen.fuzzy.method.context import Context
from fuzzygen.model.elastic import with_slack
from fuzzygen.model.linear import IMPLIED, Model, at_level
from fuzzygen.model.reformulation import in_families, keep_rows
from fuzzygen.model.tolerances import AUDIT, MIP_FEASIBILITY
from fuzzygen.network.problem import NetworkProblem
from fuzzygen.solve.backends.highs import solve_model
from fuzzygen.support.arrays import Floats
from fuzzygen.support.control import SolveControl

_MUCH_HIGHER = 1e-4  # of the level. A smaller gain is not worth another network.


@dataclass(frozen=True)
class Headroom:
    """What one network can do at most.

    Attributes:
        reach: The highest level at which it has a plan, in the strategy's terms. Shortage at its price is allowed.
        units: The most that it can deliver of the high forecast. It is None unless `reach` is 1.
    """

    reach: float
    units: float | None = None

    @property
    def has_full_reach(self) -> bool:
        return self.reach > 1 - MIP_FEASIBILITY

    def exceeds(self, other: "Headroom") -> bool:
        if self.units is not None and other.units is not None:
            return self.units > other.units * (1 + AUDIT)
        return self.reach > other.reach + _MUCH_HIGHER or (self.has_full_reach and not other.has_full_reach)


def headroom_of(context: Context, problem: NetworkProblem, integers: Floats, control: SolveControl) -> Headroom | None:
    reach = context.strategy.max_level(integers, control)
    if reach is None:
        return None
    if not Headroom(reach).has_full_reach:
        return Headroom(reach)
    network = problem.instance
    if network.plans_for_high and not network.allows_shortage:
        return Headroom(reach, float(network.high.sum()))
    return Headroom(reach, most_delivered(context, problem, integers, 1.0, network.high, control))


def most_delivered(
    context: Context, problem: NetworkProblem, integers: Floats, level: float, demand: Floats, control: SolveControl
) -> float | None:
    """The most units of a demand that a network can deliver, with a level's capacities. None if that is unknown."""
    model = least_unmet_model(at_level(*context.strategy.linear_at(level)), problem, demand)
    if model is None:
        return None
    values, is_proved = solve_model(with_integers_held(model, integers), control)
    if values is None or not is_proved:
        return None
    return max(float(demand.sum() - model.objective @ values), 0.0)


def least_unmet_model(model: Model, problem: NetworkProblem, demand: Floats) -> Model | None:
    """A crisp model of the problem, changed to minimise the units of this demand that are not delivered.

    It is None if a template has changed the demand rows.
    """
    covers = [family.name for family in model.row_families if family.name.startswith(IMPLIED)]
    model = keep_rows(model, ~in_families(model.row_families, covers))
    rows = np.arange(model.matrix.height)[model.rows_of("demand")]
    asked = demand[problem.instance.high > 0]
    if len(rows) != len(asked):
        return None
    rhs = model.loose.copy()
    rhs[rows] = asked
    elastic = with_slack(replace(model, loose=rhs, strict=rhs), rows, np.arange(len(rows)))
    shortages = problem.columns["short"]
    elastic.objective[shortages[shortages >= 0]] = 1
    return elastic


def with_integers_held(model: Model, integers: Floats) -> Model:
    """The LP of one choice of integers. They keep their part in its objective."""
    lower = model.lower.copy()
    upper = model.upper.copy()
    lower[model.integer] = integers
    upper[model.integer] = integers
    return replace(model, lower=lower, upper=upper, integer=np.zeros_like(model.integer), upper_bounds=None)
