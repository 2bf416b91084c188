"""What a run shows of fuzzy costs, shapes, type-2 data and several goals."""

from collections.abc import Mapping

import numpy as np

from fuzzygen.fuzzy.membership.numbers import filled
from fuzzygen.fuzzy.method.answer import Answer
from fuzzygen.fuzzy.problem import Plan
from fuzzygen.network.problem import NetworkProblem
from fuzzygen.report.content import Cell, Level, Percent, ReportTable, shown
from fuzzygen.report.drawing.figure import Figure
from fuzzygen.report.drawing.plot import Plot, Series
from fuzzygen.report.figures import PLAN_STYLES
from fuzzygen.support.wording import amount, listing, short

_CORNERS = ("least", "likely from", "likely to", "most")


def cost_rows(plans: Mapping[str, Plan]) -> list[list[Cell]]:
    costs = [corners for plan in plans.values() if (corners := plan.fuzzy_cost)]
    return [[f"Fuzzy cost, {word}", *(own[corner] for own in costs)] for corner, word in enumerate(_CORNERS) if costs]


def sentences(result: Answer) -> list[str]:
    said = []
    if result.goals:
        parts = [
            f"{short(one.goal)} {amount(one.value)} ({shown(Percent(one.satisfaction))} satisfied)"
            for one in result.goals
        ]
        said.append(f"The goals come to {listing(parts)}.")
    if result.alpha_upper is not None and result.alpha is not None:
        said.append(
            f"The experts disagree: this plan satisfies each of them at least to α = {shown(Level(result.alpha))}, and "
            f"the most hopeful could reach {shown(Level(result.alpha_upper))}. "
            "Only the first plan below is for the most hopeful; the other figures are for the most cautious."
        )
    return said


def tables(result: Answer) -> dict[str, ReportTable]:
    goals = result.goals
    rows: list[list[Cell]] = [
        [g.goal, g.sense, g.best, g.worst, g.weight, g.value, Percent(g.satisfaction)] for g in goals
    ]
    payoff: list[list[Cell]] = [
        [name, *(goal.payoff[name] for goal in goals)] for first in goals[:1] for name in first.payoff
    ]
    found = {
        "goals": ReportTable("Goals", ["goal", "sense", "best", "worst", "weight", "value", "satisfaction"], rows),
        "payoff": ReportTable(
            "The pay-off table, at level 1", ["optimised first", *(goal.goal for goal in goals)], payoff
        ),
    }
    return {name: table for name, table in found.items() if table.rows}


def drawn(result: Answer, plans: Mapping[str, Plan], titles: Mapping[str, str]) -> list[Figure]:
    figures, problem, trapezoid = list[Figure](), result.problem, [0, 1, 1, 0]
    if not result.shape.is_straight:
        levels = sorted({*np.linspace(0, 1, 51).tolist(), *result.shape.levels})
        curve = [Series("Satisfaction", levels, [*map(result.shape.satisfaction, levels)])]
        figures.append(
            Plot(
                title="How satisfied the data are at each level", series=curve, x_title="Level", y_title="Satisfaction"
            )
        )
    if isinstance(problem, NetworkProblem) and (
        problem.upper or "likely_low" in problem.instance.nodes["customer"].values
    ):
        opinions = [own for own in (problem, problem.upper) if isinstance(own, NetworkProblem)]
        totals = [filled(own.instance.demand_corners).sum(axis=(0, 1, 2)).tolist() for own in opinions]
        demands = [Series(("Demand", "Most hopeful")[at], corners, trapezoid, at) for at, corners in enumerate(totals)]
        figures.append(
            Plot(title="How plausible each total demand is", series=demands, x_title="Units", y_title="Membership")
        )
    if costs := [
        Series(titles[name], own, trapezoid, PLAN_STYLES[name])
        for name, plan in plans.items()
        if (own := plan.fuzzy_cost)
    ]:
        figures.append(
            Plot(title="How plausible each plan's cost is", series=costs, x_title="Cost", y_title="Membership")
        )
    return figures
