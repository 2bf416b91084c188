"""The tables that explain a network's recommended plan."""

import math
from collections.abc import Sequence

from fuzzygen.model.tolerances import SHOWN_GAP
from fuzzygen.network.data.kinds import FREE
from fuzzygen.network.insight.capacity_worth import full_facilities
from fuzzygen.network.insight.explained import Insight
from fuzzygen.network.insight.reasons import Other
from fuzzygen.network.insight.serving import cost_to_serve
from fuzzygen.network.plan import NetworkPlan
from fuzzygen.network.problem import NetworkProblem
from fuzzygen.report.content import Cell, Percent, ReportTable
from fuzzygen.report.network.phrases import change
from fuzzygen.report.network.plan_tables import COST_TITLES
from fuzzygen.support.arrays import tidy
from fuzzygen.support.wording import listing, short

_NO_PLAN = {"infeasible": "none: it must stay open, or the rest will not do"}


def solved_for(plan: NetworkPlan, insight: Insight) -> dict[str, ReportTable]:
    """Those that took more solves, and so are worth a place in the terminal."""
    tables = {}
    if insight.today and (today := insight.today.plan):
        kinds = [kind for kind in COST_TITLES if today.costs.get(kind) or plan.costs.get(kind)]
        costs = [(f"  {COST_TITLES[kind]}", today.costs.get(kind, 0.0), plan.costs.get(kind, 0.0)) for kind in kinds]
        rows: list[list[Cell]] = [
            [name, was, now, _less(was, now)] for name, was, now in [("Cost", today.cost, plan.cost), *costs]
        ]
        tables["today"] = ReportTable("Against today, at the same demand", ["", "Today", "Recommended", "Saving"], rows)
    if insight.without:
        rows = []
        for (kind, site), other in insight.without.items():
            label = plan.operation.instance.nodes[kind].axis.label_for(site)
            rows.append([f"{kind.title()} {label}", *_compared(plan, other)])
        rows.sort(key=lambda row: -(row[1] if isinstance(row[1], float) else math.inf))
        tables["without"] = ReportTable(
            "The best plan without each site", ["Without", "Cost", "More", "Share", "That plan"], rows
        )
    if insight.next_best is not None:
        rows = [[str(rank), *_compared(plan, other)] for rank, other in enumerate(insight.next_best, 2)]
        none = "" if rows else _no_other_network(plan)
        tables["alternatives"] = ReportTable(
            "The next best networks", ["Rank", "Cost", "More", "Share", "That plan"], rows, none
        )
    return tables | ({"binding": binding(plan, insight)} if insight.hour_worth else {})


def _no_other_network(plan: NetworkPlan) -> str:
    network = plan.operation.instance
    for sites in network.echelons:
        is_free = sites["fixed_cost"] + sites["running_cost"] == 0
        if ((is_free | network.is_phased) & (sites["status"] == FREE)).any():
            return "Any other network that can serve this demand differs only in what costs nothing and saves nothing."
    return "No other network can serve this demand within the statuses and limits."


def _less(was: float, now: float) -> float:
    return float(tidy(was) - tidy(now))


def _compared(plan: NetworkPlan, other: Other) -> list[Cell]:
    if other.plan is None:
        return [None, None, None, _NO_PLAN.get(other.termination, "none was found in the time")]
    more = _less(other.plan.cost, plan.cost)
    is_proved = other.termination == "optimal" and other.plan.gap <= SHOWN_GAP
    unproved = "" if is_proved else " (not proved best)"
    return [
        other.plan.cost,
        more,
        Percent(more / plan.cost) if plan.cost else None,
        change(plan, other.plan) + unproved,
    ]


def _when(periods: Sequence[str], chosen: Sequence[bool]) -> str:
    labels = [short(label, 20) for label, is_full in zip(periods, chosen, strict=True) if is_full]
    return "throughout" if all(chosen) else listing(labels, 6)


def binding(plan: NetworkPlan, insight: Insight) -> ReportTable:
    periods, worth = plan.operation.instance.periods.labels, insight.hour_worth
    rows: list[list[Cell]] = [
        [
            f"{sites.kind.title()} {sites.describe(one)}",
            _when(periods, when.tolist()),
            *[worth.get((sites.kind, one))] * bool(worth),
        ]
        for sites, one, when in full_facilities(plan)
    ]
    caption = (
        "What one more unit of capacity in each period would save, with the sites held."
        if worth
        else "Run with --why to see what more capacity is worth."
    )
    return ReportTable("Capacities that bind", ["Site", "Full", *["One more saves"] * bool(worth)], rows, caption)


def customers(problem: NetworkProblem, plan: NetworkPlan) -> ReportTable:
    parts, units = cost_to_serve(problem, plan), plan.operation.served.sum(axis=(1, 2)).tolist()
    rows: list[list[Cell]] = [
        [label, got, sum(own), sum(own) / got if got else None, *own]
        for label, got, own in zip(problem.instance.customers.labels, units, parts.tolist(), strict=True)
    ]
    rows.sort(key=lambda row: -float(row[2] or 0))
    headings = ["customer", "units", "cost", "cost_a_unit", "delivery", "upstream", "sites", "shortage", "shared"]
    return ReportTable("The cost to serve each customer", headings, rows)
