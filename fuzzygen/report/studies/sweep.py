"""The reports of `sweep`: the cost at each level, or the trade-off between two goals."""

from collections.abc import Mapping, Sequence
from itertools import pairwise
from string import ascii_uppercase
from typing import Any, NamedTuple

from fuzzygen.fuzzy.goals.trade_off import TradeOffPoint
from fuzzygen.fuzzy.problem import Plan
from fuzzygen.general.problem import GeneralPlan
from fuzzygen.network.plan import NetworkPlan
from fuzzygen.network.solution import NetworkSolution
from fuzzygen.report.as_json import plan_dict
from fuzzygen.report.content import FORMAT_VERSION, Cell, Level, Percent, Report, ReportTable, finite_or_none
from fuzzygen.report.drawing.chart import ORANGE
from fuzzygen.report.drawing.plot import Plot, Series
from fuzzygen.report.network.decisions import chosen_routes
from fuzzygen.report.network.phrases import describe_network, open_facility_names
from fuzzygen.report.proof import STATUS_WORDS, status_words
from fuzzygen.support.wording import format_amount, format_count, format_list, shortened_label

_LONGEST_BAR = 28  # characters
_NAME_ALL = 10_000  # networks are told apart by their descriptions, so those must not be cut short


class _SweptLevel(NamedTuple):
    """One level of a sweep, how its search ended, and its plan if it has one."""

    level: float
    termination: str
    plan: Plan | None

    @property
    def cost(self) -> float | None:
        return self.plan.cost if self.plan else None


class _SweepTerms(NamedTuple):
    """What the report calls the objective, and the choice of integer variables."""

    objective: str
    choice: str


_NETWORK_TERMS = _SweepTerms(objective="Cost", choice="network")
_GENERAL_TERMS = _SweepTerms(objective="Objective", choice="choice of integers")

_Changes = Sequence[tuple[Plan, Plan]]
"""The plans just before and just after each level at which the best choice of integers changes."""


def sweep_report(
    name: str,
    status: str,
    levels: Sequence[tuple[float, str, Plan | None]],
    changes: _Changes,
    highest: Plan | None,
) -> Report:
    """Return the report of a sweep over the level.

    Args:
        name: The name of the input.
        status: How the sweep as a whole ended.
        levels: Each level in rising order, how its search ended, and its plan. At least one must have a plan.
        changes: The plans on either side of each change of network.
        highest: The plan at the highest level that can be met, if that is below 1.
    """
    steps = [_SweptLevel(*level) for level in levels]
    plans = [step.plan for step in steps if step.plan]
    terms = _NETWORK_TERMS if isinstance(plans[0], NetworkPlan) else _GENERAL_TERMS
    all_plans = plans + [plan for change in changes for plan in change]
    letters = _network_letters(all_plans)
    changes_table = _changes_table(changes, terms)
    overview = [
        _levels_table(steps, letters, terms),
        changes_table,
        ReportTable("Networks", ["", "Open"], [[letter, network] for network, letter in letters.items()]),
    ]
    content = {
        "format_version": FORMAT_VERSION,
        "status": status,
        "levels": [_level_dict(step) for step in steps],
        "changes": [
            {"alpha": before.level, "before": plan_dict(before), "after": plan_dict(after)} for before, after in changes
        ],
        "highest": plan_dict(highest),
    }
    gaps = [plan.gap for plan in plans]
    return Report(
        command="sweep",
        title=name,
        lead=_lead(plans, changes, highest, terms, is_proved=status == "optimal"),
        overview=[table for table in overview if table.rows],
        details={"sweep": _detail_table(steps), "sweep_changes": changes_table},
        data=content,
        charts=[_cost_chart(all_plans, changes, highest, terms)],
        footer=[f"{status_words(status, gaps)}."],
    )


def _lead(
    plans: Sequence[Plan], changes: _Changes, highest: Plan | None, terms: _SweepTerms, *, is_proved: bool
) -> list[str]:
    first = plans[0]
    last = plans[-1]
    paragraph = (
        f"{terms.objective} goes from {format_amount(first.cost)} at α = {first.level:.4g} "
        f"to {format_amount(last.cost)} at α = {last.level:.4g}."
    )
    if changes:
        best = f"best {terms.choice}" if is_proved else f"best {terms.choice} found"
        paragraph += f" The {best} changes {format_count(len(changes), 'time')}."
    if highest is None:
        return [paragraph]
    claim = "can be met" if is_proved else "was found to have a plan"
    return [
        paragraph,
        f"No level above α = {highest.level:.6g} {claim}. That level comes to {format_amount(highest.cost)}.",
    ]


def _network_letters(plans: Sequence[Plan]) -> dict[str, str]:
    """Return a letter for each different network, by its description, from the lowest level up. After Z comes A'."""
    letters: dict[str, str] = {}
    for plan in sorted(plans, key=lambda plan: plan.level):
        network = _full_description(plan)
        if network and network not in letters:
            primes, position = divmod(len(letters), len(ascii_uppercase))
            letters[network] = ascii_uppercase[position] + "'" * primes
    return letters


def _full_description(plan: Plan) -> str:
    """Return all of a plan's open sites and chosen lanes in words, or nothing for a general model."""
    if not isinstance(plan, NetworkPlan):
        return ""
    description = describe_network(plan, most=_NAME_ALL)
    lanes = [routes.describe(route) for routes, route in chosen_routes(plan.operation)]
    if lanes:
        description += f"; lanes {format_list(lanes, _NAME_ALL)}"
    return description


def _levels_table(steps: Sequence[_SweptLevel], letters: Mapping[str, str], terms: _SweepTerms) -> ReportTable:
    """Return each level's cost, its network's letter if there are letters, and a bar that a terminal can show."""
    costs = [step.plan.cost for step in steps if step.plan]
    least = min(costs)
    most = max(costs)
    rows = []
    for step in steps:
        row: list[Cell] = [Level(step.level), step.cost]
        if letters:
            row.append(letters[_full_description(step.plan)] if step.plan else None)
        row.append(_bar_or_remark(step, least, most))
        rows.append(row)
    headings = ["α", terms.objective]
    if letters:
        headings.append("Network")
    headings.append(f"From {format_amount(least)} up")
    return ReportTable(f"{terms.objective} at each level", headings, rows)


def _bar_or_remark(step: _SweptLevel, least: float, most: float) -> str:
    if step.plan is None:
        return "cannot be met" if step.termination == "infeasible" else "not solved"
    cost_range = most - least or 1
    length = 1 + round((_LONGEST_BAR - 1) * (step.plan.cost - least) / cost_range)
    bar = "█" * length
    return bar if step.termination == "optimal" else f"{bar} unproved"


def _changes_table(changes: _Changes, terms: _SweepTerms) -> ReportTable:
    rows: list[list[Cell]] = [
        [Level(round(before.level, 4)), before.cost, after.cost, _describe_change(before, after)]
        for before, after in changes
    ]
    return ReportTable(f"Where the best {terms.choice} changes", ["α", "Before", "After", "Change"], rows)


def _describe_change(before: Plan, after: Plan) -> str:
    if isinstance(before, GeneralPlan) and isinstance(after, GeneralPlan):
        changed = [name for name in after.integers if before.values[name] != after.values[name]]
        return format_list(
            [f"{shortened_label(name)} {before.values[name]:g} → {after.values[name]:g}" for name in changed]
        )
    assert isinstance(before, NetworkPlan)
    assert isinstance(after, NetworkPlan)
    open_before = _open_sites_and_lanes(before.operation)
    open_after = _open_sites_and_lanes(after.operation)
    opened = [name for name in open_after if name not in open_before]
    shut = [name for name in open_before if name not in open_after]
    parts = []
    if opened:
        parts.append(f"opens {format_list(opened)}")
    if shut:
        parts.append(f"shuts {format_list(shut)}")
    return "; ".join(parts) or "customers change source"


def _open_sites_and_lanes(solution: NetworkSolution) -> list[str]:
    names = []
    for sites in solution.instance.echelons:
        names += [f"{sites.kind} {name}" for name in open_facility_names(solution, sites)]
    names += [f"lane {routes.describe(route)}" for routes, route in chosen_routes(solution)]
    return names


def _detail_table(steps: Sequence[_SweptLevel]) -> ReportTable:
    rows: list[list[Cell]] = []
    for level, termination, plan in steps:
        if plan is None:
            rows.append([Level(level), None, None, termination, None])
        else:
            gap = finite_or_none(Percent(plan.gap))
            rows.append([Level(level), plan.cost, gap, termination, _full_description(plan)])
    return ReportTable("", ["alpha", "cost", "gap", "status", "network"], rows)


def _level_dict(step: _SweptLevel) -> dict[str, Any]:
    content = plan_dict(step.plan) or {"alpha": step.level, "cost": None}
    return content | {"status": step.termination}


def _cost_chart(plans: Sequence[Plan], changes: _Changes, highest: Plan | None, terms: _SweepTerms) -> Plot:
    curve = [*plans, highest] if highest else list(plans)
    curve.sort(key=lambda plan: plan.level)
    series = [Series(terms.objective, [plan.level for plan in curve], [plan.cost for plan in curve], marked=True)]
    if changes:
        levels = [after.level for _, after in changes]
        costs = [after.cost for _, after in changes]
        notes = [_describe_change(before, after) for before, after in changes]
        series.append(Series("A change", levels, costs, style=ORANGE, joined=False, marked=True, notes=notes))
    title = f"{terms.objective} at each level"
    return Plot(title=title, series=series, x_title="Level α", y_title=terms.objective, wide=True)


def trade_off_report(
    name: str, status: str, goals: Sequence[str], level: float, trades: Sequence[TradeOffPoint]
) -> Report:
    """Return the report of a sweep between two goals at one level. `trades` has the efficient plans, in order."""
    first_goal, second_goal = goals
    first_values, second_values = zip(*(trade.goal_values for trade in trades), strict=True)
    rival = "No plan" if status == "optimal" else "No plan that was found"
    paragraph = (
        f"At level {level:g}, {second_goal} goes "
        f"from {format_amount(second_values[0])} to {format_amount(second_values[-1])} "
        f"as {first_goal} goes from {format_amount(first_values[0])} to {format_amount(first_values[-1])}. "
        f"{rival} beats any of these {format_count(len(trades), 'plan')} on both."
    )
    table = _trade_off_table(first_goal, second_goal, trades)
    points = [{**dict(zip(goals, trade.goal_values, strict=True)), "plan": plan_dict(trade.plan)} for trade in trades]
    content = {
        "format_version": FORMAT_VERSION,
        "status": status,
        "between": list(goals),
        "level": level,
        "points": points,
    }
    curve = Series("Plans", second_values, first_values, marked=True)
    chart = Plot(
        title="The trade-off",
        series=[curve],
        x_title=shortened_label(second_goal),
        y_title=shortened_label(first_goal),
        wide=True,
    )
    return Report(
        command="sweep",
        title=name,
        lead=[paragraph],
        overview=[table],
        details={"sweep": table},
        data=content,
        charts=[chart],
        footer=[f"{STATUS_WORDS[status]}."],
    )


def _trade_off_table(first_goal: str, second_goal: str, trades: Sequence[TradeOffPoint]) -> ReportTable:
    rates = [None, *(_exchange_rate(previous, trade) for previous, trade in pairwise(trades))]
    rows: list[list[Cell]] = [
        [*trade.goal_values, rate, _full_description(trade.plan) or None]
        for trade, rate in zip(trades, rates, strict=True)
    ]
    headings = [first_goal, second_goal, f"{first_goal} for a unit of {second_goal}", "network"]
    return ReportTable("The trade-off", headings, rows)


def _exchange_rate(previous: TradeOffPoint, trade: TradeOffPoint) -> float:
    """Return how much of the first goal is given up for each unit of the second, from one plan to the next."""
    first_before, second_before = previous.goal_values
    first_after, second_after = trade.goal_values
    return abs((first_after - first_before) / (second_after - second_before))
