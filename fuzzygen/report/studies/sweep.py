"""The report of `sweep`."""

from collections.abc import Sequence
from itertools import pairwise

from fuzzygen.fuzzy.goals.trade_off import Trade
from fuzzygen.fuzzy.problem import Plan
from fuzzygen.general.problem import GeneralPlan
from fuzzygen.network.plan import NetworkPlan
from fuzzygen.report.as_json import plan_dict
from fuzzygen.report.content import (
    FORMAT_VERSION,
    STATUS_WORDS,
    Cell,
    Level,
    Percent,
    Report,
    ReportTable,
    known,
    status_words,
)
from fuzzygen.report.drawing.figure import Figure
from fuzzygen.report.drawing.plot import Plot, Series
from fuzzygen.report.network.decisions import chosen_routes, describe_network, named
from fuzzygen.support.wording import amount, count, listing, short

_BAR_WIDTH = 28


def sweep_report(
    name: str,
    status: str,
    levels: Sequence[tuple[float, str, Plan | None]],
    changes: Sequence[tuple[Plan, Plan]],
    last: Plan | None,
) -> Report:
    """`levels` holds each level, how its search ended, and its plan."""
    plans = [plan for _, _, plan in levels if plan]
    is_network = isinstance(plans[0], NetworkPlan)
    measure, choice = ("Cost", "network") if is_network else ("Objective", "choice of integers")
    networks = dict.fromkeys(
        map(_network, sorted([*plans, *(plan for pair in changes for plan in pair)], key=lambda p: p.level))
    )
    letter = {network: chr(ord("A") + i % 26) + "'" * (i // 26) for i, network in enumerate(networks) if network}
    least, most = min(plan.cost for plan in plans), max(plan.cost for plan in plans)

    def remark(ending: str, plan: Plan | None) -> str:
        if plan is None:
            return "cannot be met" if ending == "infeasible" else "not solved"
        bar = "█" * (1 + round((_BAR_WIDTH - 1) * (plan.cost - least) / (most - least or 1)))
        return bar if ending == "optimal" else f"{bar} unproved"

    rows: list[list[Cell]] = [
        [
            Level(level),
            plan.cost if plan else None,
            *([letter[_network(plan)] if plan else None] if is_network else []),
            remark(ending, plan),
        ]
        for level, ending, plan in levels
    ]
    moves: list[list[Cell]] = [
        [Level(round(before.level, 4)), before.cost, after.cost, _move(before, after)] for before, after in changes
    ]
    overview = [
        ReportTable(
            f"{measure} at each level", ["α", measure, *(["Network"] * is_network), f"From {amount(least)} up"], rows
        ),
        ReportTable(f"Where the best {choice} changes", ["α", "Before", "After", "Change"], moves),
        ReportTable("Networks", ["", "Open"], [[mark, network] for network, mark in letter.items()]),
    ]
    course = (
        f"{measure} goes from {amount(plans[0].cost)} at α = {plans[0].level:.4g} to {amount(plans[-1].cost)} at "
        f"α = {plans[-1].level:.4g}."
    )
    if changes:
        best = f"best {choice}" if status == "optimal" else f"best {choice} found"
        course += f" The {best} changes {count(len(changes), 'time')}."
    lead = [course]
    if last:
        limit = "can be met" if status == "optimal" else "was found to have a plan"
        lead.append(f"No level above α = {last.level:.6g} {limit}. That level comes to {amount(last.cost)}.")
    data = {
        "format_version": FORMAT_VERSION,
        "status": status,
        "levels": [
            {"alpha": level, "cost": None, **(plan_dict(plan) or {}), "status": ending}
            for level, ending, plan in levels
        ],
        "changes": [
            {"alpha": before.level, "before": plan_dict(before), "after": plan_dict(after)} for before, after in changes
        ],
        "highest": plan_dict(last),
    }
    detail: list[list[Cell]] = [
        [
            Level(level),
            plan.cost if plan else None,
            Percent(plan.gap) if plan and known(plan.gap) is not None else None,
            ending,
            _network(plan) if plan else None,
        ]
        for level, ending, plan in levels
    ]
    details = {
        "sweep": ReportTable("", ["alpha", "cost", "gap", "status", "network"], detail),
        "sweep_changes": overview[1],
    }
    chart = _chart(measure, plans, changes, last)
    footer = [f"{status_words(status, [plan.gap for plan in plans])}."]
    return Report("sweep", name, lead, [t for t in overview if t.rows], details, data, [chart], footer)


def _network(plan: Plan) -> str:
    if not isinstance(plan, NetworkPlan):
        return ""
    lanes = [routes.describe(route) for routes, route in chosen_routes(plan.operation)]
    return describe_network(plan, most=10_000) + (f"; lanes {listing(lanes, 10_000)}" if lanes else "")


def _move(before: Plan, after: Plan) -> str:
    if isinstance(before, GeneralPlan) and isinstance(after, GeneralPlan):
        moved = [name for name in after.integers if before.values[name] != after.values[name]]
        return listing([f"{short(name)} {before.values[name]:g} → {after.values[name]:g}" for name in moved])
    assert isinstance(before, NetworkPlan) and isinstance(after, NetworkPlan)
    was, now = (
        [f"{sites.kind} {name}" for sites in plan.instance.echelons for name in named(plan, sites)]
        + [f"lane {routes.describe(route)}" for routes, route in chosen_routes(plan)]
        for plan in (before.operation, after.operation)
    )
    moves = [
        (verb, [site for site in these if site not in those])
        for verb, these, those in (("opens", now, was), ("shuts", was, now))
    ]
    return "; ".join(f"{verb} {listing(sites)}" for verb, sites in moves if sites) or "customers change source"


def _chart(measure: str, plans: Sequence[Plan], changes: Sequence[tuple[Plan, Plan]], last: Plan | None) -> Figure:
    curve = sorted([*plans, *(plan for pair in changes for plan in pair), *filter(None, [last])], key=lambda p: p.level)
    series = [Series(measure, [plan.level for plan in curve], [plan.cost for plan in curve], marked=True)]
    if changes:
        marks = [after.level for _, after in changes], [after.cost for _, after in changes]
        series.append(
            Series("A change", *marks, 1, joined=False, marked=True, notes=[_move(*pair) for pair in changes])
        )
    return Plot(title=f"{measure} at each level", series=series, x_title="Level α", y_title=measure, wide=True)


def trade_off_report(name: str, status: str, goals: Sequence[str], level: float, trades: Sequence[Trade]) -> Report:
    first, second = zip(*(trade.figures for trade in trades), strict=True)
    prices = [None, *(abs((b.figures[0] - a.figures[0]) / (b.figures[1] - a.figures[1])) for a, b in pairwise(trades))]
    rows: list[list[Cell]] = [
        [*trade.figures, price, _network(trade.plan) or None] for trade, price in zip(trades, prices, strict=True)
    ]
    table = ReportTable("The trade-off", [*goals, f"{goals[0]} for a unit of {goals[1]}", "network"], rows)
    rival = "No plan" if status == "optimal" else "No plan that was found"
    lead = (
        f"At level {level:g}, {goals[1]} goes from {amount(second[0])} to {amount(second[-1])} as {goals[0]} goes from "
        f"{amount(first[0])} to {amount(first[-1])}. {rival} beats any of these {count(len(trades), 'plan')} on both."
    )
    points = [{**dict(zip(goals, trade.figures, strict=True)), "plan": plan_dict(trade.plan)} for trade in trades]
    data = {
        "format_version": FORMAT_VERSION,
        "status": status,
        "between": list(goals),
        "level": level,
        "points": points,
    }
    series = [Series("Plans", second, first, marked=True)]
    chart = Plot(title="The trade-off", series=series, x_title=short(goals[1]), y_title=short(goals[0]), wide=True)
    return Report("sweep", name, [lead], [table], {"sweep": table}, data, [chart], [f"{STATUS_WORDS[status]}."])
