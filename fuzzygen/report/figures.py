"""The chart that every `run` has."""

from fuzzygen.fuzzy.method.answer import Answer
from fuzzygen.model.tolerances import ALPHA
from fuzzygen.report.drawing.figure import Figure
from fuzzygen.report.drawing.plot import Plot, Series

PLAN_STYLES = {"z_minus": 2, "compromise": 1, "z_plus": 0}


def memberships(result: Answer, *, is_network: bool) -> list[Figure]:
    """Against the objective: how well the goal is met, and the level that the solved plans reach."""
    low, high, alpha, plan = result.z_minus, result.z_plus, result.alpha, result.plans["compromise"]
    if low is None or high is None or alpha is None or plan is None or low == high or result.goals:
        return []
    maximise = result.problem.model.maximise
    points = {(result.shape.satisfaction(found.level), found.cost) for found in result.plans.values() if found}
    levels, costs = zip(*sorted(points, key=lambda point: point[1]), strict=True)
    goal, rows, best = (
        ("With the cost", "With the demand covered", "Recommended")
        if is_network
        else ("With the objective", "With the soft rows", "The compromise")
    )
    series = [
        Series(goal, [low, high], [0, 1] if maximise else [1, 0]),
        Series(rows, costs, levels, 2),
        Series(best, [plan.cost], [alpha], 1, joined=False, marked=True),
    ]
    is_spare = ((plan.cost - low) if maximise else (high - plan.cost)) / (high - low) > alpha + 10 * ALPHA
    where = "where the two satisfactions are equal"
    if is_spare:
        is_proved = result.status == "optimal"
        where = f"short of the crossing, as {'any more takes a jump in cost' if is_proved else 'no more was found'}"
    caption = f"The plan is at α = {alpha:.4f}, {where}. α is not a probability."
    x_title = "Cost" if is_network else "Objective"
    return [
        Plot(
            title="How the plan was chosen",
            caption=caption,
            series=series,
            x_title=x_title,
            y_title="Satisfaction",
            y_percent=True,
        )
    ]
