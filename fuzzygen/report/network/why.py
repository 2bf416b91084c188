"""The tables that explain a network's recommended plan."""

import math
from collections.abc import Mapping, Sequence

from fuzzygen.model.tolerances import SHOWN_GAP
from fuzzygen.network.data.kinds import FREE
from fuzzygen.network.insight.alternatives import Alternative
from fuzzygen.network.insight.capacity_value import full_facilities
from fuzzygen.network.insight.cost_to_serve import cost_to_serve
from fuzzygen.network.insight.explained import Insight
from fuzzygen.network.plan import NetworkPlan
from fuzzygen.network.problem import NetworkProblem
from fuzzygen.report.content import Cell, Percent, ReportTable
from fuzzygen.report.network.phrases import describe_change
from fuzzygen.report.network.plan_tables import COST_TITLES
from fuzzygen.support.arrays import round_to_12_digits
from fuzzygen.support.wording import format_list, shortened_label

_COMPARISON_HEADINGS = ("Cost", "More", "Share", "That plan")
_MOST_PERIODS_NAMED = 6


def comparison_tables(plan: NetworkPlan, insight: Insight) -> dict[str, ReportTable]:
    """Return the tables that took further solves, by the names of their CSV files. The terminal shows these too."""
    tables = {}
    if insight.today and insight.today.plan:
        tables["today"] = _today_table(plan, insight.today.plan)
    if insight.without:
        tables["without"] = _without_table(plan, insight.without)
    if insight.next_best is not None:
        tables["alternatives"] = _alternatives_table(plan, insight.next_best)
    if insight.hour_worth:
        tables["binding"] = binding_table(plan, insight)
    return tables


def _today_table(plan: NetworkPlan, today: NetworkPlan) -> ReportTable:
    rows: list[list[Cell]] = [["Cost", today.cost, plan.cost, _difference(today.cost, plan.cost)]]
    for kind, title in COST_TITLES.items():
        cost_today = today.costs.get(kind, 0.0)
        cost_planned = plan.costs.get(kind, 0.0)
        if cost_today or cost_planned:
            rows.append([f"  {title}", cost_today, cost_planned, _difference(cost_today, cost_planned)])
    return ReportTable("Against today, at the same demand", ["", "Today", "Recommended", "Saving"], rows)


def _without_table(plan: NetworkPlan, without: Mapping[tuple[str, str], Alternative]) -> ReportTable:
    """Return the best plan without each site. The sites that would be missed most come first."""
    rows: list[list[Cell]] = []
    for (kind, site), alternative in sorted(without.items(), key=lambda entry: -_cost_of(entry[1])):
        label = plan.operation.instance.nodes[kind].axis.label_for(site)
        rows.append([f"{kind.title()} {label}", *_comparison_cells(plan, alternative)])
    return ReportTable("The best plan without each site", ["Without", *_COMPARISON_HEADINGS], rows)


def _cost_of(alternative: Alternative) -> float:
    return alternative.plan.cost if alternative.plan else math.inf


def _alternatives_table(plan: NetworkPlan, alternatives: Sequence[Alternative]) -> ReportTable:
    ranked = enumerate(alternatives, start=2)  # the recommended plan has rank 1
    rows: list[list[Cell]] = [[str(rank), *_comparison_cells(plan, alternative)] for rank, alternative in ranked]
    caption = "" if rows else _why_no_alternative(plan)
    return ReportTable("The next best networks", ["Rank", *_COMPARISON_HEADINGS], rows, caption)


def _why_no_alternative(plan: NetworkPlan) -> str:
    """Return the caption of an empty table of alternatives.

    A choice that costs nothing makes no alternative. If the network may have such a choice, the caption must not
    claim that no other network exists.
    """
    network = plan.operation.instance
    for sites in network.echelons:
        costs_nothing = sites["fixed_cost"] + sites["running_cost"] == 0
        is_a_choice = sites["status"] == FREE
        if (is_a_choice & (costs_nothing | network.is_phased)).any():
            return "Any other network that can serve this demand differs only in what costs nothing and saves nothing."
    return "No other network can serve this demand within the statuses and limits."


def _comparison_cells(plan: NetworkPlan, alternative: Alternative) -> list[Cell]:
    """Return the cells under `_COMPARISON_HEADINGS`."""
    if alternative.plan is None:
        if alternative.termination == "infeasible":
            return [None, None, None, "none: it must stay open, or the rest will not do"]
        return [None, None, None, "none was found in the time"]
    extra_cost = _difference(alternative.plan.cost, plan.cost)
    share = Percent(extra_cost / plan.cost) if plan.cost else None
    description = describe_change(plan, alternative.plan)
    is_proved = alternative.termination == "optimal" and alternative.plan.gap <= SHOWN_GAP
    if not is_proved:
        description += " (not proved best)"
    return [alternative.plan.cost, extra_cost, share, description]


def _difference(first: float, second: float) -> float:
    """Return the first cost less the second. It is 0 if they differ only by noise in their last digits."""
    return float(round_to_12_digits(first) - round_to_12_digits(second))


def binding_table(plan: NetworkPlan, insight: Insight) -> ReportTable:
    """Return the facilities that are full in some period, with the value of more capacity if that was solved for."""
    periods = plan.operation.instance.periods.labels
    savings = insight.hour_worth
    rows = []
    for sites, facility, is_full in full_facilities(plan):
        row: list[Cell] = [f"{sites.kind.title()} {sites.describe(facility)}", _when_full(periods, is_full.tolist())]
        if savings:
            row.append(savings.get((sites.kind, facility)))
        rows.append(row)
    headings = ["Site", "Full"]
    if savings:
        headings.append("One more saves")
        caption = "What one more unit of capacity in each period would save, with the sites held."
    else:
        caption = "Run with --why to see what more capacity is worth."
    return ReportTable("Capacities that bind", headings, rows, caption)


def _when_full(periods: Sequence[str], full_in_period: Sequence[bool]) -> str:
    if all(full_in_period):
        return "throughout"
    labels = [shortened_label(label, 20) for label, is_full in zip(periods, full_in_period, strict=True) if is_full]
    return format_list(labels, _MOST_PERIODS_NAMED)


def cost_to_serve_table(problem: NetworkProblem, plan: NetworkPlan) -> ReportTable:
    """Return each customer's part of the plan's cost, and what makes it up. The largest comes first."""
    customers = problem.instance.customers.labels
    units = plan.operation.served.sum(axis=(1, 2)).tolist()
    parts = cost_to_serve(problem, plan).tolist()
    costs = [sum(customer_parts) for customer_parts in parts]
    rows: list[list[Cell]] = []
    for customer in sorted(range(len(customers)), key=lambda customer: -costs[customer]):
        cost_a_unit = costs[customer] / units[customer] if units[customer] else None
        rows.append([customers[customer], units[customer], costs[customer], cost_a_unit, *parts[customer]])
    headings = ["customer", "units", "cost", "cost_a_unit", "delivery", "upstream", "sites", "shortage", "shared"]
    return ReportTable("The cost to serve each customer", headings, rows)
