"""The first table of the report of `run`, which has the three plans side by side."""

import math
from collections.abc import Iterable, Mapping, Sequence

from fuzzygen.fuzzy.method.answer import Answer
from fuzzygen.fuzzy.problem import Plan
from fuzzygen.model.tolerances import SHOWN_GAP
from fuzzygen.report.content import PLAN_NOTATION, Cell, Level, Percent, ReportTable
from fuzzygen.support.wording import format_amount, format_list

_CORNER_NAMES = ("least", "likely from", "likely to", "most")


def summary_table(
    result: Answer, plans: Mapping[str, Plan], objective_name: str, breakdown: Sequence[Sequence[Cell]] = ()
) -> ReportTable:
    """Return a table with a column for each solved plan. `breakdown` has any rows to put under the objective."""
    level_name = "Level α" if result.shape.is_straight else "Level"
    rows: list[Sequence[Cell]] = [
        [level_name, *(Level(plan.level) for plan in plans.values())],
        [objective_name, *(plan.cost for plan in plans.values())],
        *breakdown,
        *_fuzzy_cost_rows(plans.values()),
    ]
    if result.status != "optimal" or any(plan.gap > SHOWN_GAP for plan in plans.values()):
        rows.append(["Gap", *map(_gap_cell, plans.values())])
    headings = ["", *(PLAN_NOTATION[name] for name in plans)]
    given = [f"{PLAN_NOTATION[name]} = {format_amount(getattr(result, name))}" for name in result.given]
    caption = f"Given, not solved: {format_list(given)}." if given else ""
    return ReportTable("The plans", headings, rows, caption)


def _fuzzy_cost_rows(plans: Iterable[Plan]) -> list[list[Cell]]:
    """Return a row for each corner of the plans' fuzzy costs, or no rows if the costs are crisp."""
    costs = [plan.fuzzy_cost for plan in plans]
    fuzzy_costs = [corners for corners in costs if corners]
    if not fuzzy_costs:
        return []
    by_corner = zip(*fuzzy_costs, strict=True)
    return [[f"Fuzzy cost, {name}", *values] for name, values in zip(_CORNER_NAMES, by_corner, strict=True)]


def _gap_cell(plan: Plan) -> Percent | None:
    """Return the plan's optimality gap, or None if it has no useful bound to measure one from."""
    has_bound = 0 < abs(plan.bound) < math.inf
    return Percent(plan.gap) if has_bound or plan.gap == 0 else None
