"""The charts of membership functions: how the compromise was chosen, and how plausible the fuzzy numbers are."""

from collections.abc import Mapping

import numpy as np

from fuzzygen.fuzzy.membership.numbers import as_trapezoids
from fuzzygen.fuzzy.membership.shape import MembershipShape
from fuzzygen.fuzzy.method.answer import Answer
from fuzzygen.fuzzy.problem import Plan
from fuzzygen.model.tolerances import ALPHA_TOLERANCE
from fuzzygen.network.problem import NetworkProblem
from fuzzygen.report.content import PLAN_NOTATION, PLAN_STYLES, PLAN_TITLES
from fuzzygen.report.drawing.chart import DARK_BLUE, LIGHT_BLUE, ORANGE, Chart
from fuzzygen.report.drawing.plot import Plot, Series

_CORNER_MEMBERSHIPS = (0, 1, 1, 0)  # of the four corners of a trapezoid
_POINTS_OF_A_CURVE = 51
_AT_THE_CROSSING = (
    10 * ALPHA_TOLERANCE
)  # two satisfactions that differ by less are equal, given the precision of the search


def membership_charts(result: Answer, plans: Mapping[str, Plan]) -> list[Chart]:
    """Return those of the charts that apply to the result. `plans` has the plans that were solved."""
    problem = result.problem
    is_network = isinstance(problem, NetworkProblem)
    charts = [_compromise_chart(result, is_network=is_network), _shape_chart(result.shape)]
    if isinstance(problem, NetworkProblem):
        charts.append(_demand_chart(problem))
    charts.append(_cost_chart(plans, PLAN_TITLES if is_network else PLAN_NOTATION))
    return [chart for chart in charts if chart is not None]


def _compromise_chart(result: Answer, *, is_network: bool) -> Chart | None:
    """Plot two satisfactions against the objective: that of the goal, and that of the levels of the solved plans.

    The compromise is where they cross. There is no chart unless there is one goal, with two different anchors.
    """
    low = result.z_minus
    high = result.z_plus
    alpha = result.alpha
    compromise = result.plans["compromise"]
    if low is None or high is None or alpha is None or compromise is None or low == high or result.goals:
        return None
    maximise = result.problem.model.maximise
    points = {(result.shape.satisfaction(plan.level), plan.cost) for plan in result.plans.values() if plan}
    satisfactions, costs = zip(*sorted(points, key=lambda point: point[1]), strict=True)
    goal_name = "With the cost" if is_network else "With the objective"
    constraints_name = "With the demand covered" if is_network else "With the soft rows"
    compromise_name = "Recommended" if is_network else "The compromise"
    series = [
        Series(goal_name, [low, high], [0, 1] if maximise else [1, 0]),
        Series(constraints_name, costs, satisfactions, style=LIGHT_BLUE),
        Series(compromise_name, [compromise.cost], [alpha], style=ORANGE, joined=False, marked=True),
    ]
    better_than_worst = compromise.cost - low if maximise else high - compromise.cost
    goal_satisfaction = better_than_worst / (high - low)
    where = "where the two satisfactions are equal"
    if goal_satisfaction > alpha + _AT_THE_CROSSING:
        reason = "any more takes a jump in cost" if result.status == "optimal" else "no more was found"
        where = f"short of the crossing, as {reason}"
    return Plot(
        title="How the plan was chosen",
        caption=f"The plan is at α = {alpha:.4f}, {where}. α is not a probability.",
        series=series,
        x_title="Cost" if is_network else "Objective",
        y_title="Satisfaction",
        y_percent=True,
    )


def _shape_chart(shape: MembershipShape) -> Chart | None:
    """Plot satisfaction against the level, unless they are the same."""
    if shape.is_straight:
        return None
    levels = sorted({*np.linspace(0, 1, _POINTS_OF_A_CURVE).tolist(), *shape.levels})
    curve = Series("Satisfaction", levels, [shape.satisfaction(level) for level in levels])
    title = "How satisfied the data are at each level"
    return Plot(title=title, series=[curve], x_title="Level", y_title="Satisfaction")


def _demand_chart(problem: NetworkProblem) -> Chart | None:
    """Plot the total demand as a fuzzy number, if the data have likely values or the experts disagree."""
    has_likely_demand = "likely_low" in problem.instance.nodes["customer"].values
    if not problem.upper and not has_likely_demand:
        return None
    series = [Series("Demand", _total_demand_corners(problem), _CORNER_MEMBERSHIPS, style=DARK_BLUE)]
    if isinstance(problem.upper, NetworkProblem):
        series.append(Series("Most hopeful", _total_demand_corners(problem.upper), _CORNER_MEMBERSHIPS, style=ORANGE))
    return Plot(title="How plausible each total demand is", series=series, x_title="Units", y_title="Membership")


def _total_demand_corners(problem: NetworkProblem) -> list[float]:
    corners: list[float] = as_trapezoids(problem.instance.demand_corners).sum(axis=(0, 1, 2)).tolist()
    return corners


def _cost_chart(plans: Mapping[str, Plan], titles: Mapping[str, str]) -> Chart | None:
    """Plot each plan's cost as a fuzzy number, if the costs are fuzzy."""
    series = []
    for name, plan in plans.items():
        corners = plan.fuzzy_cost
        if corners:
            series.append(Series(titles[name], corners, _CORNER_MEMBERSHIPS, style=PLAN_STYLES[name]))
    if not series:
        return None
    return Plot(title="How plausible each plan's cost is", series=series, x_title="Cost", y_title="Membership")
