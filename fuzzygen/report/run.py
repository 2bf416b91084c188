"""The report of `run`: the answer in words, then the three plans side by side."""

from dataclasses import replace
from functools import partial

from fuzzygen.fuzzy.method.answer import PLAN_NAMES, Answer
from fuzzygen.fuzzy.problem import Plan
from fuzzygen.general.problem import GeneralPlan
from fuzzygen.network.insight.explained import ExplainedAnswer
from fuzzygen.network.plan import NetworkPlan
from fuzzygen.network.problem import NetworkProblem
from fuzzygen.report.content import Level, Report, cell_text
from fuzzygen.report.finishing import finish_report
from fuzzygen.report.goals import goal_tables, goals_sentence
from fuzzygen.report.membership_charts import membership_charts
from fuzzygen.report.proof import caveat, cross_check_table
from fuzzygen.report.run_general import general_report
from fuzzygen.report.run_network import network_report

_MOST_ROWS_IN_A_TERMINAL = 12
_MOST_ROWS_ON_A_PAGE = 500


def run_report(result: ExplainedAnswer, *, brief: bool = False) -> Report:
    """Return the report of a run.

    A brief report has only what a terminal has room for. It skips a network's long tables and its charts.
    """
    build = partial(_build_report, result, brief=brief)
    return finish_report(build, result.warnings, result.questions, has_names=result.problem.has_names)


def _build_report(result: ExplainedAnswer, *, brief: bool) -> Report:
    plans = _solved_plans(result)
    most_rows = _MOST_ROWS_IN_A_TERMINAL if brief else _MOST_ROWS_ON_A_PAGE
    if isinstance(result.problem, NetworkProblem):
        network_plans = {name: plan for name, plan in plans.items() if isinstance(plan, NetworkPlan)}
        report = network_report(result, result.problem, network_plans, most_rows, brief=brief)
    else:
        general_plans = {name: plan for name, plan in plans.items() if isinstance(plan, GeneralPlan)}
        report = general_report(result, general_plans, most_rows)
    return _with_shared_parts(report, result, plans)


def _solved_plans(result: Answer) -> dict[str, Plan]:
    """Return the plans that the search reached, in the order in which they are shown."""
    plans = {name: result.plans[name] for name in PLAN_NAMES}
    return {name: plan for name, plan in plans.items() if plan}


def _with_shared_parts(report: Report, result: Answer, plans: dict[str, Plan]) -> Report:
    """Return the report with the parts that are the same for a network and for a general model."""
    lead = list(report.lead)
    warning = caveat(result)
    if warning:
        lead.insert(1, warning)
    last_paragraph = _goals_and_experts(result)
    if last_paragraph:
        lead.append(last_paragraph)

    goals = goal_tables(result.goals)
    summary, *other_tables = report.overview
    overview = [summary, *goals.values(), *other_tables]
    if result.cross_check:
        # This must be the last table, which is all that the terminal shows when the two models disagree.
        overview.append(cross_check_table(result.cross_check))

    return replace(
        report,
        lead=lead,
        overview=overview,
        details=report.details | goals,
        charts=[*report.charts, *membership_charts(result, plans)],
        main_table_count=report.main_table_count + len(goals),
    )


def _goals_and_experts(result: Answer) -> str:
    """Return a paragraph on several goals and on type-2 data. It is empty if the problem has neither."""
    sentences = []
    if result.goals:
        sentences.append(goals_sentence(result.goals))
    if result.alpha_upper is not None and result.alpha is not None:
        cautious = cell_text(Level(result.alpha))
        hopeful = cell_text(Level(result.alpha_upper))
        sentences.append(
            f"The experts disagree: this plan satisfies each of them at least to α = {cautious}, and "
            f"the most hopeful could reach {hopeful}. "
            "Only the first plan below is for the most hopeful; the other figures are for the most cautious."
        )
    return " ".join(sentences)
