"""The report of `run`: the answer in words, then the three plans side by side."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial

from fuzzygen.fuzzy.method.answer import PLAN_NAMES, TO_SEARCH_FURTHER
from fuzzygen.fuzzy.problem import Plan
from fuzzygen.general.problem import GeneralPlan
from fuzzygen.model.tolerances import ALPHA, DEFAULT_GAP, SHOWN_GAP
from fuzzygen.network.data.network import Network
from fuzzygen.network.insight.explained import ExplainedAnswer, Insight
from fuzzygen.network.plan import NetworkPlan
from fuzzygen.network.problem import NetworkProblem
from fuzzygen.report import figures, fuzzy
from fuzzygen.report.as_json import result_dict
from fuzzygen.report.content import (
    NOTATION,
    PLAN_TITLES,
    Cell,
    Level,
    Percent,
    Report,
    ReportTable,
    capped,
    percent_above,
    shown,
    status_words,
)
from fuzzygen.report.finishing import finished
from fuzzygen.report.network import charts, decisions, lead, plan_tables, why
from fuzzygen.report.network.details import detail_tables
from fuzzygen.support.wording import amount, count, listing, rounded_down, short

_SYMBOLS = {"z_minus": "Z⁻", "z_plus": "Z⁺", "alpha": "α", "z_star": "Z*", "alpha_upper": "α, upper"}
_WIDE_GAP = 0.01
_WIDE_RANGE = 0.05  # of α
_ROWS = {True: 12, False: 500}  # by whether the report is brief
_STOPPED = "The search stopped before there was a compromise. The plans found so far are below."
_ALPHA_IN_WORDS = "Each plan is the cheapest found for its level, from low demand (0) to high (1)."


def run_report(result: ExplainedAnswer, *, brief: bool = False) -> Report:
    """A brief report has what a terminal has room for, and no details or figures."""
    build = partial(_report, result, brief=brief)
    return finished(build, result.warnings, result.questions, has_names=result.problem.has_names)


def _report(result: ExplainedAnswer, *, brief: bool) -> Report:
    plans = {name: plan for name in PLAN_NAMES if (plan := result.plans[name])}
    if isinstance(result.problem, NetworkProblem):
        networks = {name: plan for name, plan in plans.items() if isinstance(plan, NetworkPlan)}
        report, titles = _of_network(result, result.problem, networks, brief), PLAN_TITLES
    else:
        general = {name: plan for name, plan in plans.items() if isinstance(plan, GeneralPlan)}
        report, titles = _of_general(result, general, _ROWS[brief]), NOTATION
    goals, said = fuzzy.tables(result), fuzzy.sentences(result)
    checks = [cross_check_table(result)] if result.cross_check else []
    drawn = [*figures.memberships(result, is_network=titles is PLAN_TITLES), *fuzzy.drawn(result, plans, titles)]
    return replace(
        report,
        lead=[*report.lead[:1], *_caveat(result), *report.lead[1:], *([" ".join(said)] if said else [])],
        overview=[*report.overview[:1], *goals.values(), *report.overview[1:], *checks],
        details=report.details | goals,
        figures=[*report.figures, *drawn],
        leading=report.leading + len(goals),
    )


def _caveat(result: ExplainedAnswer) -> list[str]:
    """A paragraph, if so little is proved that the first one could mislead."""
    plan = result.plans["compromise"]
    if plan is None:
        return []
    doubts = []
    if _WIDE_GAP < plan.gap < 1:
        doubts.append(f"a plan for this level could be up to {percent_above(plan.gap)} better")
    elif plan.gap >= 1:
        doubts.append("a plan for this level could be much better")
    if result.alpha_range and result.alpha_range[1] - result.alpha_range[0] > _WIDE_RANGE:
        low = rounded_down(result.alpha_range[0], 2)
        high = -rounded_down(-result.alpha_range[1], 2)
        doubts.append(f"the best compromise could be at any level from {low:g} to {high:g}")
    low_plan = result.plans["z_minus"]
    if isinstance(low_plan, NetworkPlan) and not result.goals and plan.cost < low_plan.cost * (1 - DEFAULT_GAP):
        doubts.append("the recommended network is also cheaper than the one that was found for low demand")
    return [f"This answer is not proved: {', and '.join(doubts)}."] if doubts else []


def _of_general(result: ExplainedAnswer, plans: Mapping[str, GeneralPlan], most: int) -> Report:
    summary, details = _summary(result, plans, []), _general_details(plans)
    overview = [
        summary,
        *(
            replace(t, rows=rows, caption=rest)
            for name, t in details.items()
            for rows, rest in [capped(t.rows, most, f"{name}.csv")]
        ),
    ]
    footer, data = [status_sentence(result)], result_dict(result)
    return Report(
        "run",
        result.problem.name,
        _general_lead(result),
        overview,
        {"summary": summary} | details,
        data,
        [],
        footer,
        leading=1,
    )


def _of_network(
    result: ExplainedAnswer, problem: NetworkProblem, plans: Mapping[str, NetworkPlan], brief: bool
) -> Report:
    data, plan, most = problem.instance, plans.get("compromise"), _ROWS[brief]
    insight = result.insight or Insight()
    said, cautions = lead.paragraphs(result, data, plan, insight) if plan else ([_STOPPED], [])
    summary = _summary(result, plans, plan_tables.cost_rows(plans))
    details = {} if brief else detail_tables(data, plans)
    explained = why.solved_for(plan, insight) if plan else {}
    headings = [
        "",
        *(f"{PLAN_TITLES[name]} ({_SYMBOLS['z_star' if name == 'compromise' else name]})" for name in plans),
    ]
    caption = " ".join(
        filter(
            None,
            [summary.caption, "" if brief else _ALPHA_IN_WORDS + " A likely figure is at 0.5." * bool(problem.bends)],
        )
    )
    overview = [replace(summary, headings=headings, caption=caption), plan_tables.open_sites(data, plans, most + 4)]
    overview += explained.values()
    leading = len(overview)
    if plan and not brief:
        more = {"binding": why.binding(plan, insight), "cost_to_serve": why.customers(problem, plan)}
        details |= explained | {name: t for name, t in more.items() if t.rows}
        overview += [_for_a_page(table, name) for name, table in more.items() if name not in explained]
    overview += [plan_tables.by_period(data, plans, most)] if data.periods.named else []
    overview.append(plan_tables.routes(data, plans, 6 if brief else 100))
    footer = [status_sentence(result), *([f"Periods in order: {period_order(data)}."] if data.periods.named else [])]
    footer += decisions.rules_in_force(data)
    drawn = [] if brief else charts.drawn(data, plans)
    return Report(
        "run",
        problem.name,
        said,
        overview,
        {"summary": summary} | details,
        result_dict(result),
        drawn,
        footer,
        cautions,
        leading,
    )


def _for_a_page(table: ReportTable, name: str) -> ReportTable:
    """Without the columns that hold nothing, and with headings in words."""
    kept = [at for at in range(len(table.headings)) if any(row[at] for row in table.rows)]
    rows, rest = capped([[row[at] for at in kept] for row in table.rows], _ROWS[False], f"{name}.csv")
    headings = [table.headings[at].replace("_", " ").capitalize() for at in kept]
    return ReportTable(table.title, headings, rows if len(kept) > 1 else [], rest or table.caption)


def period_order(data: Network) -> str:
    labels = [short(label, 20) for label in data.periods.labels]
    return ", ".join(labels if len(labels) <= 24 else [*labels[:12], "…", *labels[-3:]])


def status_sentence(result: ExplainedAnswer) -> str:
    status = status_words(result.status, [plan.gap for plan in result.plans.values() if plan])
    sentence = f"{status} ({result.solver}, {result.strategy})."
    if (
        result.alpha_range
        and result.alpha_range[1] - result.alpha_range[0] > 2 * ALPHA
        and (result.status != "feasible" or result.alpha_range[0] > 0)
    ):
        low, high = rounded_down(result.alpha_range[0], 4), -rounded_down(-result.alpha_range[1], 4)
        sentence += f" The true α lies between {low:g} and {high:g}."
    if result.has_settled:
        sentence += f"{_widest_gap(result)} {TO_SEARCH_FURTHER}"
    return sentence + " Each plan was checked against the data."


def _widest_gap(result: ExplainedAnswer) -> str:
    """A sentence, with the gap rounded up to two digits. Several goals have no one gap."""
    widest = max((plan.gap for plan in result.plans.values() if plan), default=0.0)
    return f" Each plan is within {percent_above(widest)} of the best possible." if 0 < widest < 1 else ""


def cross_check_table(result: ExplainedAnswer) -> ReportTable:
    rows: list[list[Cell]] = []
    for check in result.cross_check:
        kind = Level if check.figure.startswith("alpha") else float
        twin = None if math.isnan(check.twin) else kind(check.twin)
        rows.append([_SYMBOLS[check.figure], kind(check.files), twin, "agree" if check.agrees else "DIFFER"])
    return ReportTable("Cross-check", ["", "Model files", "CVXPY", ""], rows)


def _summary(result: ExplainedAnswer, plans: Mapping[str, Plan], parts: Sequence[Sequence[Cell]]) -> ReportTable:
    rows: list[Sequence[Cell]] = [
        ["Level α" if result.shape.is_straight else "Level", *(Level(plan.level) for plan in plans.values())]
    ]
    rows += [
        ["Cost" if parts else "Objective", *(plan.cost for plan in plans.values())],
        *parts,
        *fuzzy.cost_rows(plans),
    ]
    if result.status != "optimal" or any(plan.gap > SHOWN_GAP for plan in plans.values()):
        rows.append(
            [
                "Gap",
                *(
                    Percent(plan.gap) if 0 < abs(plan.bound) < math.inf or not plan.gap else None
                    for plan in plans.values()
                ),
            ]
        )
    given = [f"{NOTATION[name]} = {amount(getattr(result, name))}" for name in result.given]
    caption = f"Given, not solved: {listing(given)}." if given else ""
    return ReportTable("The plans", ["", *map(NOTATION.__getitem__, plans)], rows, caption)


def _general_lead(result: ExplainedAnswer) -> list[str]:
    plan = result.plans["compromise"]
    if not isinstance(plan, GeneralPlan):
        return [_STOPPED]
    if result.z_minus is None or result.z_plus is None or result.goals:
        return [f"At α = {shown(Level(result.alpha or 0))}, the best plan has an objective of {amount(plan.cost)}."]
    gave = sum(row.gave > 0 for row in plan.soft_rows)
    return [
        f"The best compromise has an objective of {amount(plan.cost)} at α = {shown(Level(result.alpha or 0))}, "
        f"between Z⁻ = {amount(result.z_minus)} and Z⁺ = {amount(result.z_plus)}. "
        f"Of {count(len(plan.soft_rows), 'soft row')}, {gave:,} gave way, "
        f"by at most {1 - plan.level:.1%} of the tolerance."
    ]


def _general_details(plans: Mapping[str, GeneralPlan]) -> dict[str, ReportTable]:
    first = plans.get("compromise") or next(iter(plans.values()))
    soft: list[list[Cell]] = [
        [
            row.name,
            row.limit,
            row.tolerance,
            row.activity,
            row.gave,
            Percent(row.gave / row.tolerance if row.gave else 0),
        ]
        for row in sorted(first.soft_rows, key=lambda row: -row.gave / (row.tolerance or 1))
    ]
    names = sorted(first.values, key=lambda name: not any(plan.values[name] for plan in plans.values()))
    values: list[list[Cell]] = [[name, *(plan.values[name] for plan in plans.values())] for name in names]
    headings = ["constraint", "limit", "tolerance", "value", "gave_way", "share_used"]
    return {
        "soft_rows": ReportTable(f"How far each soft row gave way at α = {shown(Level(first.level))}", headings, soft),
        "values": ReportTable("Variables", ["variable", *plans], values),
    }
