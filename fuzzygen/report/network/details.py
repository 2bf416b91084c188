"""A network's three plans in full: the tables that are saved as CSV files."""

from collections.abc import Callable, Sequence

import numpy as np

from fuzzygen.model.linear import Axis
from fuzzygen.network.data.distance import per_unit
from fuzzygen.network.data.members import Lanes
from fuzzygen.network.data.network import Network
from fuzzygen.network.data.routes import Routes
from fuzzygen.network.formulation.rules.production import Production
from fuzzygen.network.formulation.rules.unit_cost import unit_costs
from fuzzygen.network.solution import NetworkSolution
from fuzzygen.report.content import Cell, ReportTable, known
from fuzzygen.report.network.decisions import timing
from fuzzygen.report.network.plan_tables import Plans, peak_use
from fuzzygen.support.arrays import Floats, Ints, tidy


def detail_tables(data: Network, plans: Plans) -> dict[str, ReportTable]:
    def stacked(measure: Callable[[NetworkSolution], Floats]) -> Floats:
        return tidy(np.stack([measure(plan.operation) for plan in plans.values()], axis=-1))

    demand = np.concatenate([np.stack([data.low, data.high], axis=-1), stacked(lambda plan: plan.served)], axis=-1)
    cells, modes = [data.customers, data.products, data.periods], ["mode"] if data.modes.named else []
    tables = {
        "sites": _sites(data, plans),
        "flows": ReportTable(
            "Flows",
            ["lane", "from", "technology", "to", *modes, "product", "period", "unit_cost", *plans],
            [row for lanes in data.links for row in _flow_rows(data, plans, lanes)],
        ),
        "stock": _by_axes("Stock", [data.warehouses.axis, *cells[1:]], [*plans], stacked(lambda plan: plan.stock)),
        "served": _by_axes("Demand served", cells, ["low", "high", *plans], demand),
    }
    if data.allows_shortage:
        tables["shortage"] = _by_axes("Shortage", cells, [*plans], stacked(lambda plan: plan.shortage))
    if len(data.recipes) or Production().is_used(data):
        tables["made"] = _made(data, plans)
    if (limited := _lane_use(data, plans)).rows:
        tables["lane_use"] = limited
    return tables


def _labels(axis: Axis, keys: Ints) -> list[str]:
    return [axis.labels[key] for key in keys.tolist()]


def _by_axes(title: str, axes: Sequence[Axis], headings: Sequence[str], figures: Floats) -> ReportTable:
    keys = np.nonzero(figures.any(axis=-1))
    columns = [*map(_labels, axes, keys), *figures[keys].T.tolist()]
    return ReportTable(title, [*(axis.name for axis in axes), *headings], list(zip(*columns, strict=True)))


def _flow_rows(data: Network, plans: Plans, every: Lanes) -> list[tuple[Cell, ...]]:
    units = np.stack([plan.operation.flows[every.kind] for plan in plans.values()], axis=-1)
    lane, period = np.nonzero(units.any(axis=-1))
    lanes = every.take(lane)
    origin, mode, destination, product, technology = (_labels(*keys) for keys in data.index(lanes))
    columns = [
        [lanes.kind] * len(lane),
        *(origin, technology, destination, *([mode] if data.modes.named else []), product),
        _labels(data.periods, period),
        tidy(per_unit(data, lanes, "cost") + unit_costs(data, lanes)).tolist(),
        *tidy(units[lane, period]).T.tolist(),
    ]
    return list(zip(*columns, strict=True))


def _sites(data: Network, plans: Plans) -> ReportTable:
    rows: list[list[Cell]] = []
    buys = any(sites["extra_capacity"].any() for sites in data.echelons)
    for name, plan in plans.items():
        operation = plan.operation
        for sites in operation.instance.echelons:
            capacity, peaks = np.where(operation.running[sites.kind], sites.capacity, 0), peak_use(plan, sites)
            by_period = operation.units_sent(sites), operation.hours_worked(sites), operation.extra[sites.kind]
            sent, hours, extra = (tidy(figures.sum(axis=1)) for figures in by_period)
            for facility in operation.open_facilities(sites):
                figures = sites["fixed_cost"][facility], sent[facility], hours[facility], capacity[facility].sum()
                usual = [*sites.labels(facility), *(known(float(figure)) for figure in figures), peaks[facility]]
                further = [*([float(extra[facility])] if buys else []), *timing(operation, sites, facility).values()]
                rows.append([name, sites.kind, *usual, *further])
    headings = ["plan", "kind", "site", "technology", "fixed_cost", "units", "hours", "capacity", "peak_utilisation"]
    headings += [*(["extra_hours"] if buys else []), *(["opens", "closes"] if data.is_phased else [])]
    return ReportTable("Sites", headings, rows)


def _made(data: Network, plans: Plans) -> ReportTable:
    rows: list[Sequence[Cell]] = []
    for sites in (sites for sites in data.echelons if sites.role == "source"):
        units = tidy(np.stack([plan.operation.worked(sites) for plan in plans.values()], axis=-1))
        for facility, product, period in np.argwhere(units.any(axis=-1)).tolist():
            labels = *sites.labels(facility), data.products.labels[product], data.periods.labels[period]
            rows.append([sites.kind, *labels, *units[facility, product, period].tolist()])
    return ReportTable("Made, own use included", ["kind", "site", "technology", "product", "period", *plans], rows)


def _lane_use(data: Network, plans: Plans) -> ReportTable:
    rows: list[Sequence[Cell]] = []
    for name, plan in plans.items():
        for lanes in data.links:
            routes = Routes.of(data, lanes)
            carried = tidy(routes.total(plan.operation.flows[lanes.kind]))
            for route in np.flatnonzero(plan.operation.routes_open[lanes.kind]).tolist():
                limits = (known(float(routes[limit][route])) for limit in ("fixed_cost", "minimum", "capacity"))
                units = float(carried[route].sum()), float(carried[route].max())
                rows.append([name, lanes.kind, *routes.labels(route).values(), *limits, *units])
    ends, figures = (
        ["from", "mode", "to", "product", "technology"],
        ["fixed_cost", "minimum", "capacity", "units", "peak"],
    )
    return ReportTable("Open lanes that have limits", ["plan", "lane", *ends, *figures], rows)
