"""The report of `validate`: how each table was read, and how large the model is."""

from fuzzygen.network.problem import NetworkProblem
from fuzzygen.problem import Problem
from fuzzygen.report.content import FORMAT_VERSION, Cell, Report, Table
from fuzzygen.report.run import period_order
from fuzzygen.words import amount, count, listing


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
        tables.append(Table("How each table was read", ["Table", "From", "Rows", "Read as"], read))
        lanes = [
            f"{len(found):,} {kind}" + f" ({found.made.sum():,} from coordinates)" * bool(found.made.any())
            for kind, found in network.lanes.items()
        ]
        footer.append(f"Lanes, by technology and product: {listing(lanes)}.")
        footer.append(f"Demand in all: {amount(network.low.sum())} to {amount(network.high.sum())} units.")
        footer += [f"Periods in order: {period_order(network)}."] * network.periods.named
        data["periods"] = list(network.periods.labels) * network.periods.named
        data["tables"] = [dict(zip(("table", "source", "rows", "read_as"), row, strict=True)) for row in read]
    columns, rows, terms = (count(size[f"{noun}s"], noun) for noun in ("column", "row", "term"))
    footer.append(
        f"The model has {columns} ({size['integers']:,} integer), {rows} ({size['soft_rows']:,} soft) and {terms}."
    )
    return Report("validate", problem.name, [verdict + "."], tables, {}, data, footer=footer)
