"""The report of `run`: the answer in words, then the three plans side by side."""

import math
from collections.abc import Mapping, Sequence

from fuzzygen.fuzzy.answer import PLAN_NAMES, Answer
from fuzzygen.fuzzy.problem import Plan
from fuzzygen.general.problem import GeneralPlan
from fuzzygen.model.tolerances import ALPHA, DEFAULT_GAP, MIP_FEASIBILITY
from fuzzygen.network.data import Network
from fuzzygen.network.plan import NetworkPlan
from fuzzygen.network.problem import NetworkProblem
from fuzzygen.report import account, decisions, figures, fuzzy, network_details, network_figures, network_tables
from fuzzygen.report.as_json import result_dict
from fuzzygen.report.content import PLAN_TITLES, STATUS_WORDS, Cell, Level, Percent, Report, ReportTable, capped, shown
from fuzzygen.support.wording import amount, count, listing, rounded_down, short

_SYMBOLS = {"z_minus": "Z⁻", "z_plus": "Z⁺", "alpha": "α", "z_star": "Z*", "alpha_upper": "α, upper"}


def run_report(result: Answer, *, brief: bool = False) -> Report:
    """A brief report has what a terminal has room for, and no details or figures."""
    plans = {name: plan for name in PLAN_NAMES if (plan := result.plans[name])}
    networks = {name: plan for name, plan in plans.items() if isinstance(plan, NetworkPlan)}
    general = {name: plan for name, plan in plans.items() if isinstance(plan, GeneralPlan)}
    footer, most = [status_sentence(result)], 12 if brief else 500
    summary = _summary(result, plans, network_tables.cost_rows(networks) if networks else [])
    details, drawn = {"summary": summary}, figures.memberships(result) + fuzzy.drawn(result, plans)
    if networks:
        assert isinstance(result.problem, NetworkProblem)
        data = result.problem.instance
        lead = _network_lead(result, data)
        overview = [summary, network_tables.open_sites(data, networks, most + 4)]
        if data.periods.named:
            overview.append(network_tables.by_period(data, networks, most))
        overview.append(network_tables.routes(data, networks, 6 if brief else most))
        if data.periods.named:
            footer.append(f"Periods in order: {period_order(data)}.")
        footer += decisions.rules_in_force(data)
        # The terminal has had these as warnings.
        footer += [] if brief else result.warnings[len(result.problem.warnings) :]
        if not brief:
            details |= network_details.details(data, networks)
            overview += account.as_tables(result.problem.account)
            drawn += network_figures.drawn(data, networks)
    else:
        lead, details = _general_lead(result), details | _general_details(general)
        overview = [
            summary,
            *(
                ReportTable(t.title, t.headings, *capped(t.rows, most, f"{name}.csv"))
                for name, t in list(details.items())[1:]
            ),
        ]
    goals = fuzzy.tables(result)
    details, overview[1:1] = details | goals, goals.values()
    lead[0] = " ".join([lead[0], *fuzzy.sentences(result)])
    if result.cross_check:
        overview.append(cross_check_table(result))
    return Report("run", result.problem.name, lead, overview, details, result_dict(result), drawn, footer)


def period_order(data: Network) -> str:
    labels = [short(label, 20) for label in data.periods.labels]
    return ", ".join(labels if len(labels) <= 24 else [*labels[:12], "…", *labels[-3:]])


def status_sentence(result: Answer) -> str:
    sentence = f"{STATUS_WORDS[result.status]} ({result.solver}, {result.strategy})."
    if (
        result.alpha_range
        and result.alpha_range[1] - result.alpha_range[0] > 2 * ALPHA
        and (result.status != "feasible" or result.alpha_range[0] > 0)
    ):
        low, high = rounded_down(result.alpha_range[0], 4), -rounded_down(-result.alpha_range[1], 4)
        sentence += f" The true α lies between {low:g} and {high:g}."
    return sentence + " Each plan was checked against the data."


def cross_check_table(result: Answer) -> ReportTable:
    rows: list[list[Cell]] = []
    for check in result.cross_check:
        kind = Level if check.figure.startswith("alpha") else float
        twin = None if math.isnan(check.twin) else kind(check.twin)
        rows.append([_SYMBOLS[check.figure], kind(check.files), twin, "agree" if check.agrees else "DIFFER"])
    return ReportTable("Cross-check", ["", "Model files", "CVXPY", ""], rows)


def _summary(result: Answer, plans: Mapping[str, Plan], parts: Sequence[Sequence[Cell]]) -> ReportTable:
    rows: list[Sequence[Cell]] = [["Level α", *(Level(plan.level) for plan in plans.values())]]
    rows += [
        ["Cost" if parts else "Objective", *(plan.cost for plan in plans.values())],
        *parts,
        *fuzzy.cost_rows(plans),
    ]
    if result.status != "optimal" or any(plan.gap > 10 * DEFAULT_GAP for plan in plans.values()):
        rows.append(
            [
                "Gap",
                *(
                    Percent(plan.gap) if 0 < abs(plan.bound) < math.inf or not plan.gap else None
                    for plan in plans.values()
                ),
            ]
        )
    given = [f"{PLAN_TITLES[name]} = {amount(getattr(result, name))}" for name in result.given]
    caption = f"Given, not solved: {listing(given)}." if given else ""
    return ReportTable("The plans", ["", *map(PLAN_TITLES.__getitem__, plans)], rows, caption)


def _network_lead(result: Answer, data: Network) -> list[str]:
    plan = result.plans["compromise"]
    if not isinstance(plan, NetworkPlan):
        return ["The search stopped before there was a compromise. The plans found so far are below."]
    units, low, high = (float(demand.sum()) for demand in (data.demand(plan.level), data.low, data.high))
    opening = " ".join([f"Open {decisions.describe_network(plan)}.", *decisions.further_decisions(plan.operation)])
    if units == high and (plan.level == 1 or low < high):
        served = f"all {amount(units)} units of {'high ' if low < high else ''}demand"
    elif low == high:
        served = f"all {amount(units)} units, using up to {1 - plan.level:.1%} of the stretch"
        served = f"all {amount(units)} units" if result.problem.has_fuzzy_figures else served
    else:
        served = (
            f"{amount(units)} units: {shown(Percent((units - low) / (high - low)))} of the way from low to high demand"
        )
    if plan.shortage:
        served = f"{amount(units - plan.shortage)} of {served.removeprefix('all ')}"
    answer = f"{opening} This costs {amount(plan.cost)} and serves {served} (α = {shown(Level(result.alpha or 0))})."
    if plan.shortage:
        answer += f" The other {amount(plan.shortage)} go short, at their price."
    if result.compromise_reach is None or result.compromise_reach > 1 - MIP_FEASIBILITY:
        return [answer]
    limit = f"serve the high demand of {amount(high)} units" if low < high else "do without its stretch"
    reach = rounded_down(result.compromise_reach, 4)
    return [
        answer,
        f"This network cannot {limit}: it reaches α = {reach:g} at most. The stress command shows what binds.",
    ]


def _general_lead(result: Answer) -> list[str]:
    plan = result.plans["compromise"]
    if not isinstance(plan, GeneralPlan):
        return ["The search stopped before there was a compromise. The plans found so far are below."]
    if result.z_minus is None or result.z_plus is None or result.goals:
        return [f"At α = {shown(Level(result.alpha or 0))}, the best plan has an objective of {amount(plan.cost)}."]
    gave = sum(row.gave > 0 for row in plan.soft_rows)
    return [
        f"The best compromise has an objective of {amount(plan.cost)} at α = {shown(Level(result.alpha or 0))}, "
        "between "
        f"Z⁻ = {amount(result.z_minus)} and Z⁺ = {amount(result.z_plus)}. Of {count(len(plan.soft_rows), 'soft row')}, "
        f"{gave:,} gave way, by at most {1 - plan.level:.1%} of the tolerance."
    ]


def _general_details(plans: Mapping[str, GeneralPlan]) -> dict[str, ReportTable]:
    lead = plans.get("compromise") or next(iter(plans.values()))
    soft: list[list[Cell]] = [
        [
            row.name,
            row.limit,
            row.tolerance,
            row.activity,
            row.gave,
            Percent(row.gave / row.tolerance if row.gave else 0),
        ]
        for row in sorted(lead.soft_rows, key=lambda row: -row.gave / (row.tolerance or 1))
    ]
    names = sorted(lead.values, key=lambda name: not any(plan.values[name] for plan in plans.values()))
    values: list[list[Cell]] = [[name, *(plan.values[name] for plan in plans.values())] for name in names]
    headings = ["constraint", "limit", "tolerance", "value", "gave_way", "share_used"]
    return {
        "soft_rows": ReportTable(f"How far each soft row gave way at α = {shown(Level(lead.level))}", headings, soft),
        "values": ReportTable("Variables", ["variable", *plans], values),
    }
