"""What the report of `run` says when the problem has several goals."""

from collections.abc import Sequence

from fuzzygen.fuzzy.method.answer import GoalResult
from fuzzygen.report.content import Cell, Percent, ReportTable, cell_text
from fuzzygen.support.wording import format_amount, format_list, shortened_label


def goals_sentence(goals: Sequence[GoalResult]) -> str:
    """Return a sentence with each goal's value and satisfaction in the compromise."""
    parts = []
    for goal in goals:
        satisfaction = cell_text(Percent(goal.satisfaction))
        parts.append(f"{shortened_label(goal.goal)} {format_amount(goal.value)} ({satisfaction} satisfied)")
    return f"The goals come to {format_list(parts)}."


def goal_tables(goals: Sequence[GoalResult]) -> dict[str, ReportTable]:
    """Return the table of goals, and the pay-off table if one was needed, by the names of their CSV files."""
    if not goals:
        return {}
    tables = {"goals": _goals_table(goals)}
    if goals[0].payoff:
        tables["payoff"] = _payoff_table(goals)
    return tables


def _goals_table(goals: Sequence[GoalResult]) -> ReportTable:
    rows: list[list[Cell]] = [
        [goal.goal, goal.sense, goal.best, goal.worst, goal.weight, goal.value, Percent(goal.satisfaction)]
        for goal in goals
    ]
    return ReportTable("Goals", ["goal", "sense", "best", "worst", "weight", "value", "satisfaction"], rows)


def _payoff_table(goals: Sequence[GoalResult]) -> ReportTable:
    """Return a row for each goal that was optimised first, with the value of every goal in that plan."""
    rows: list[list[Cell]] = []
    for optimised_first in goals[0].payoff:
        values = [goal.payoff[optimised_first] for goal in goals]
        rows.append([optimised_first, *values])
    names = [goal.goal for goal in goals]
    return ReportTable("The pay-off table, at level 1", ["optimised first", *names], rows)
