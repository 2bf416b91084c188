"""The report of `validate`: how each table was read, and how large the model is."""

from fuzzygen.fuzzy.problem import Problem
from fuzzygen.network.data.kinds import LANE_KINDS
from fuzzygen.network.problem import NetworkProblem
from fuzzygen.report import account
from fuzzygen.report.content import FORMAT_VERSION, Report
from fuzzygen.report.network.decisions import rules_in_force
from fuzzygen.report.run import period_order
from fuzzygen.support.questions import rests_on
from fuzzygen.support.wording import amount, count, listing


def validation_report(problem: Problem) -> Report:
    model, tables, footer = problem.model, [], []
    size = {
        "columns": model.matrix.width,
        "integers": int(model.integer.sum()),
        "rows": model.matrix.height,
        "soft_rows": int(model.soft.sum()),
        "terms": len(model.matrix.values),
    }
    data = {
        "format_version": FORMAT_VERSION,
        "model": size,
        "warnings": list(problem.warnings),
        "questions": [question.to_dict() for question in problem.questions],
    }
    verdict = (
        f"{problem.name} is valid{', with ' + count(len(problem.warnings), 'warning') if problem.warnings else ''}"
    )
    if isinstance(problem, NetworkProblem):
        network = problem.instance
        axes = *(sites.axis for sites in network.echelons), network.customers, network.products, network.periods
        verdict += f": {listing([count(len(axis), axis.name) for axis in axes])}"
        tables += account.as_tables(problem.account)
        made_from = "distances" if len(network.pairs["distance"]) else "coordinates"
        lanes = [
            f"{len(found):,} {LANE_KINDS[found.kind].title.lower()}"
            + (f" ({found.made.sum():,} from {made_from})" if found.made.any() else "")
            for found in network.links
        ]
        footer.append(f"Lanes, by technology and product: {listing(lanes, 9)}.")
        footer.append(f"Demand in all: {amount(network.low.sum())} to {amount(network.high.sum())} units.")
        if network.periods.named:
            footer.append(f"Periods in order: {period_order(network)}.")
        footer += rules_in_force(network)
        data["periods"] = list(network.periods.labels) if network.periods.named else []
        data |= account.as_data(problem.account)
    columns, rows, terms = (count(size[f"{noun}s"], noun) for noun in ("column", "row", "term"))
    footer.append(
        f"The model has {columns} ({size['integers']:,} integer), {rows} ({size['soft_rows']:,} soft) and {terms}."
    )
    return Report(
        "validate", problem.name, [f"{verdict}. {rests_on(problem.questions)}".strip()], tables, {}, data, footer=footer
    )
