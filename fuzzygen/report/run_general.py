"""The report of `run` on a general model, which is an LP or MPS file with some soft rows."""

from collections.abc import Mapping

from fuzzygen.general.problem import GeneralPlan
from fuzzygen.network.insight.explained import ExplainedAnswer
from fuzzygen.report.as_json import result_dict
from fuzzygen.report.content import Cell, Level, Percent, Report, ReportTable, cell_text
from fuzzygen.report.proof import STOPPED_EARLY, proof_note
from fuzzygen.report.summary import summary_table
from fuzzygen.support.wording import format_amount, format_count


def general_report(result: ExplainedAnswer, plans: Mapping[str, GeneralPlan], most_rows: int) -> Report:
    """Return the report, without the parts that `run.py` adds for every kind of problem."""
    summary = summary_table(result, plans, "Objective")
    main_plan = plans.get("compromise") or next(iter(plans.values()))
    details = {"soft_rows": _soft_rows_table(main_plan), "values": _values_table(plans)}
    shortened = [table.shortened(most_rows, rest_in=f"{name}.csv") for name, table in details.items()]
    return Report(
        command="run",
        title=result.problem.name,
        lead=[_first_paragraph(result, plans.get("compromise"))],
        overview=[summary, *shortened],
        details={"summary": summary} | details,
        data=result_dict(result),
        footer=[proof_note(result)],
        main_table_count=1,
    )


def _first_paragraph(result: ExplainedAnswer, compromise: GeneralPlan | None) -> str:
    if compromise is None:
        return STOPPED_EARLY
    alpha = cell_text(Level(result.alpha or 0))
    objective = format_amount(compromise.cost)
    if result.z_minus is None or result.z_plus is None or result.goals:
        return f"At α = {alpha}, the best plan has an objective of {objective}."
    relaxed_rows = sum(row.gave > 0 for row in compromise.soft_rows)
    return (
        f"The best compromise has an objective of {objective} at α = {alpha}, "
        f"between Z⁻ = {format_amount(result.z_minus)} and Z⁺ = {format_amount(result.z_plus)}. "
        f"Of {format_count(len(compromise.soft_rows), 'soft row')}, {relaxed_rows:,} gave way, "
        f"by at most {1 - compromise.level:.1%} of the tolerance."
    )


def _soft_rows_table(plan: GeneralPlan) -> ReportTable:
    """Return the plan's soft rows. Those that use the largest share of their tolerance come first."""
    rows: list[list[Cell]] = []
    for row in sorted(plan.soft_rows, key=lambda row: -row.gave / (row.tolerance or 1)):
        share_used = Percent(row.gave / row.tolerance if row.gave else 0)
        rows.append([row.name, row.limit, row.tolerance, row.activity, row.gave, share_used])
    title = f"How far each soft row gave way at α = {cell_text(Level(plan.level))}"
    return ReportTable(title, ["constraint", "limit", "tolerance", "value", "gave_way", "share_used"], rows)


def _values_table(plans: Mapping[str, GeneralPlan]) -> ReportTable:
    """Return each variable's value in each plan. Variables that are 0 in every plan come last."""
    used: list[list[Cell]] = []
    unused: list[list[Cell]] = []
    any_plan = next(iter(plans.values()))
    for name in any_plan.values:
        values = [plan.values[name] for plan in plans.values()]
        if any(values):
            used.append([name, *values])
        else:
            unused.append([name, *values])
    return ReportTable("Variables", ["variable", *plans], used + unused)
