"""What a run shows of fuzzy costs, shapes, type-2 data and several goals."""

from collections.abc import Mapping

import numpy as np

from fuzzygen.fuzzy.answer import Answer
from fuzzygen.fuzzy.numbers import filled
from fuzzygen.fuzzy.problem import Plan
from fuzzygen.network.problem import NetworkProblem
from fuzzygen.report.content import PLAN_TITLES, Cell, Figure, Level, Percent, ReportTable, shown
from fuzzygen.report.figures import COLOURS, PLAN_COLOURS, axes, line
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
            f"the most hopeful could reach {shown(Level(result.alpha_upper))}."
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


def drawn(result: Answer, plans: Mapping[str, Plan]) -> list[Figure]:
    figures, problem, trapezoid = [], result.problem, [0, 1, 1, 0]
    if not result.shape.is_straight:
        levels = sorted({*np.linspace(0, 1, 51).tolist(), *result.shape.levels})
        curve = line("Satisfaction", levels, [*map(result.shape.satisfaction, levels)], COLOURS["customer"])
        figures.append(Figure("How satisfied the data are at each level", [curve], axes("Level", "Satisfaction")))
    if isinstance(problem, NetworkProblem) and (
        problem.upper or "likely_low" in problem.instance.nodes["customer"].values
    ):
        opinions = {
            "Demand": problem,
            **({"Most hopeful": problem.upper} if isinstance(problem.upper, NetworkProblem) else {}),
        }
        totals = {
            name: filled(own.instance.demand_corners).sum(axis=(0, 1, 2)).tolist() for name, own in opinions.items()
        }
        traces = [line(name, corners, trapezoid) for name, corners in totals.items()]
        figures.append(Figure("Demand in all, as a fuzzy number", traces, axes("Units", "Membership")))
    if costs := [
        line(PLAN_TITLES[name], corners, trapezoid, PLAN_COLOURS[name])
        for name, plan in plans.items()
        if (corners := plan.fuzzy_cost)
    ]:
        figures.append(Figure("Each plan's cost, as a fuzzy number", costs, axes("Cost", "Membership")))
    return figures
