"""The report of `validate`: how each table was read, and how large the model is."""

from fuzzygen.fuzzy.problem import Problem
from fuzzygen.network.problem import NetworkProblem
from fuzzygen.report.content import FORMAT_VERSION, Cell, Report, ReportTable
from fuzzygen.report.run import period_order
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
    data = {"format_version": FORMAT_VERSION, "model": size, "warnings": list(problem.warnings)}
    verdict = (
        f"{problem.name} is valid{', with ' + count(len(problem.warnings), 'warning') if problem.warnings else ''}"
    )
    if isinstance(problem, NetworkProblem):
        network = problem.instance
        axes = network.plants.axis, network.warehouses.axis, network.customers, network.products, network.periods
        verdict += f": {listing([count(len(axis), axis.name) for axis in axes])}"
        read: list[list[Cell]] = [[r.table, r.source, r.records, "; ".join(r.notes)] for r in problem.readings]
        tables.append(ReportTable("How each table was read", ["Table", "From", "Rows", "Read as"], read))
        lanes = [
            f"{len(found):,} {kind}" + (f" ({found.made.sum():,} from coordinates)" if found.made.any() else "")
            for kind, found in network.lanes.items()
        ]
        footer.append(f"Lanes, by technology and product: {listing(lanes)}.")
        footer.append(f"Demand in all: {amount(network.low.sum())} to {amount(network.high.sum())} units.")
        if network.periods.named:
            footer.append(f"Periods in order: {period_order(network)}.")
        data["periods"] = list(network.periods.labels) if network.periods.named else []
        data["tables"] = [dict(zip(("table", "source", "rows", "read_as"), row, strict=True)) for row in read]
    columns, rows, terms = (count(size[f"{noun}s"], noun) for noun in ("column", "row", "term"))
    footer.append(
        f"The model has {columns} ({size['integers']:,} integer), {rows} ({size['soft_rows']:,} soft) and {terms}."
    )
    return Report("validate", problem.name, [verdict + "."], tables, {}, data, footer=footer)
