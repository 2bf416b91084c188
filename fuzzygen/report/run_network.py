"""The report of `run` on a network. This module puts in order the parts that the modules in `network/` make."""

from dataclasses import replace

from fuzzygen.network.insight.explained import ExplainedAnswer, Insight
from fuzzygen.network.problem import NetworkProblem
from fuzzygen.report.as_json import result_dict
from fuzzygen.report.content import PLAN_TITLES, Report, ReportTable
from fuzzygen.report.network import plan_tables, why
from fuzzygen.report.network.charts import network_charts
from fuzzygen.report.network.details import detail_tables
from fuzzygen.report.network.footnotes import network_footnotes
from fuzzygen.report.network.lead import Lead, network_lead
from fuzzygen.report.network.plan_tables import Plans
from fuzzygen.report.proof import STOPPED_EARLY, proof_note
from fuzzygen.report.summary import summary_table

_COST_SYMBOLS = {"z_minus": "Z⁻", "compromise": "Z*", "z_plus": "Z⁺"}
_EXTRA_ROWS_OF_SITES = 4  # the open sites are the decision, so their table may be longer than the others
_MOST_FLOWS_IN_A_TERMINAL = 6
_MOST_FLOWS_ON_A_PAGE = 100


def network_report(
    result: ExplainedAnswer, problem: NetworkProblem, plans: Plans, most_rows: int, *, brief: bool
) -> Report:
    """Return the report, without the parts that `run.py` adds for every kind of problem."""
    network = problem.instance
    recommended = plans.get("compromise")
    insight = result.insight or Insight()
    lead = network_lead(result, network, recommended, insight) if recommended else Lead([STOPPED_EARLY], cautions=[])
    summary = summary_table(result, plans, "Cost", plan_tables.breakdown_rows(plans))
    comparisons = why.comparison_tables(recommended, insight) if recommended else {}
    main_tables = [
        _summary_for_planners(summary, problem, plans, brief=brief),
        plan_tables.open_sites_table(network, plans, most_rows + _EXTRA_ROWS_OF_SITES),
        *comparisons.values(),
    ]

    details = {"summary": summary}
    if not brief:
        details |= detail_tables(network, plans)

    further_tables = []
    if recommended and not brief:
        analyses = {
            "binding": why.binding_table(recommended, insight),
            "cost_to_serve": why.cost_to_serve_table(problem, recommended),
        }
        details |= comparisons
        details |= {name: table for name, table in analyses.items() if table.rows}
        further_tables += [
            _detail_for_page(table, name, most_rows) for name, table in analyses.items() if name not in comparisons
        ]
    if network.periods.has_labels:
        further_tables.append(plan_tables.periods_table(network, plans, most_rows))
    most_flows = _MOST_FLOWS_IN_A_TERMINAL if brief else _MOST_FLOWS_ON_A_PAGE
    further_tables.append(plan_tables.largest_flows_table(network, plans, most_flows))

    return Report(
        command="run",
        title=problem.name,
        lead=lead.paragraphs,
        overview=main_tables + further_tables,
        details=details,
        data=result_dict(result),
        charts=[] if brief else network_charts(network, plans),
        footer=[proof_note(result), *network_footnotes(network)],
        cautions=lead.cautions,
        main_table_count=len(main_tables),
    )


def _summary_for_planners(summary: ReportTable, problem: NetworkProblem, plans: Plans, *, brief: bool) -> ReportTable:
    """Return the summary with the plans named by their demand, and with a caption that explains the level."""
    headings = ["", *(f"{PLAN_TITLES[name]} ({_COST_SYMBOLS[name]})" for name in plans)]
    sentences = [summary.caption] if summary.caption else []
    if not brief:
        sentences.append("Each plan is the cheapest found for its level, from low demand (0) to high (1).")
        if problem.breakpoints:
            sentences.append("A likely figure is at 0.5.")
    return replace(summary, headings=headings, caption=" ".join(sentences))


def _detail_for_page(table: ReportTable, name: str, most_rows: int) -> ReportTable:
    """Return the table of a CSV file with its headings in words, and without the columns that hold nothing."""
    kept = [column for column in range(len(table.headings)) if _holds_anything(table, column)]
    headings = [table.headings[column].replace("_", " ").capitalize() for column in kept]
    rows = []
    if len(kept) > 1:  # the first column alone is only a list of labels
        for row in table.rows:
            rows.append([row[column] for column in kept])
    return replace(table, headings=headings, rows=rows).shortened(most_rows, rest_in=f"{name}.csv")


def _holds_anything(table: ReportTable, column: int) -> bool:
    return any(row[column] for row in table.rows)
