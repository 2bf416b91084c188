"""A network's three plans in full: the tables that are saved as CSV files.

The long tables are built a column at a time from arrays, since they may have a million rows.
"""

from collections.abc import Iterator, Sequence

import numpy as np

from fuzzygen.model.linear import Axis
from fuzzygen.network.data.distance import total_per_unit
from fuzzygen.network.data.members import Facilities, Lanes
from fuzzygen.network.data.network import Network
from fuzzygen.network.data.routes import Routes
from fuzzygen.network.formulation.rules.production import Production
from fuzzygen.network.formulation.rules.unit_cost import unit_costs
from fuzzygen.network.plan import NetworkPlan
from fuzzygen.report.content import Cell, ReportTable, finite_or_none
from fuzzygen.report.network.decisions import opening_periods
from fuzzygen.report.network.measures import peak_utilisation
from fuzzygen.report.network.plan_tables import Plans
from fuzzygen.support.arrays import Floats, Ints, round_to_12_digits

_LANE_LIMITS = ("fixed_cost", "minimum", "capacity")


def detail_tables(network: Network, plans: Plans) -> dict[str, ReportTable]:
    """Return the tables by the names of their files. Those after the first four are there only if they apply."""
    tables = {
        "sites": _sites_table(network, plans),
        "flows": _flows_table(network, plans),
        "stock": _stock_table(network, plans),
        "served": _served_table(network, plans),
    }
    if network.allows_shortage:
        tables["shortage"] = _shortage_table(network, plans)
    if len(network.recipes) or Production().is_used(network):
        tables["made"] = _made_table(network, plans)
    lane_use = _lane_use_table(network, plans)
    if lane_use.rows:
        tables["lane_use"] = lane_use
    return tables


def _sites_table(network: Network, plans: Plans) -> ReportTable:
    """Return a row for each open facility of each plan, with totals over all periods."""
    has_extra_hours = any(sites["extra_capacity"].any() for sites in network.echelons)
    headings = ["plan", "kind", "site", "technology", "fixed_cost", "units", "hours", "capacity", "peak_utilisation"]
    if has_extra_hours:
        headings.append("extra_hours")
    if network.is_phased:
        headings += ["opens", "closes"]
    rows: list[list[Cell]] = []
    for name, plan in plans.items():
        # A plan's own network has any fuzzy capacities as they are at the plan's level.
        for sites in plan.operation.instance.echelons:
            rows += [[name, *row] for row in _facility_rows(plan, sites, has_extra_hours=has_extra_hours)]
    return ReportTable("Sites", headings, rows)


def _facility_rows(plan: NetworkPlan, sites: Facilities, *, has_extra_hours: bool) -> Iterator[list[Cell]]:
    solution = plan.operation
    units = round_to_12_digits(solution.units_sent(sites).sum(axis=1))
    hours = round_to_12_digits(solution.hours_worked(sites).sum(axis=1))
    extra_hours = round_to_12_digits(solution.extra[sites.kind].sum(axis=1))
    capacity = np.where(solution.running[sites.kind], sites.capacity, 0)
    peaks = peak_utilisation(plan, sites)
    for facility in solution.open_facilities(sites):
        totals = [sites["fixed_cost"][facility], units[facility], hours[facility], capacity[facility].sum()]
        row: list[Cell] = [sites.kind, *sites.labels(facility)]
        row += [finite_or_none(float(total)) for total in totals]
        row.append(peaks[facility])
        if has_extra_hours:
            row.append(float(extra_hours[facility]))
        row += opening_periods(solution, sites, facility).values()
        yield row


def _flows_table(network: Network, plans: Plans) -> ReportTable:
    headings = ["lane", "from", "technology", "to"]
    if network.modes.has_labels:
        headings.append("mode")
    headings += ["product", "period", "unit_cost", *plans]
    rows = [row for lanes in network.lane_groups for row in _flow_rows(network, plans, lanes)]
    return ReportTable("Flows", headings, rows)


def _flow_rows(network: Network, plans: Plans, lanes: Lanes) -> list[tuple[Cell, ...]]:
    """Return a row for each lane and period in which any plan has a flow."""
    units = np.stack([plan.operation.flows[lanes.kind] for plan in plans.values()], axis=-1)  # lane × period × plan
    lane, period = np.nonzero(units.any(axis=-1))
    used = lanes.take(lane)
    origin, mode, destination, product, technology = (_labels(axis, keys) for axis, keys in network.index(used))
    unit_cost = round_to_12_digits(total_per_unit(network, used, "cost") + unit_costs(network, used))
    columns: list[Sequence[Cell]] = [[lanes.kind] * len(lane), origin, technology, destination]
    if network.modes.has_labels:
        columns.append(mode)
    columns += [product, _labels(network.periods, period), unit_cost.tolist()]
    columns += round_to_12_digits(units[lane, period]).T.tolist()
    return list(zip(*columns, strict=True))


def _stock_table(network: Network, plans: Plans) -> ReportTable:
    stock = _side_by_side([plan.operation.stock for plan in plans.values()])
    return _long_table("Stock", [network.warehouses.axis, network.products, network.periods], list(plans), stock)


def _served_table(network: Network, plans: Plans) -> ReportTable:
    forecasts = np.stack([network.low, network.high], axis=-1)
    served = _side_by_side([plan.operation.served for plan in plans.values()])
    values = np.concatenate([forecasts, served], axis=-1)
    return _long_table("Demand served", _demand_axes(network), ["low", "high", *plans], values)


def _shortage_table(network: Network, plans: Plans) -> ReportTable:
    shortage = _side_by_side([plan.operation.shortage for plan in plans.values()])
    return _long_table("Shortage", _demand_axes(network), list(plans), shortage)


def _made_table(network: Network, plans: Plans) -> ReportTable:
    rows: list[list[Cell]] = []
    sources = [sites for sites in network.echelons if sites.role == "source"]
    for sites in sources:
        units = _side_by_side([plan.operation.worked(sites) for plan in plans.values()])
        for facility, product, period in np.argwhere(units.any(axis=-1)).tolist():
            labels = [*sites.labels(facility), network.products.labels[product], network.periods.labels[period]]
            rows.append([sites.kind, *labels, *units[facility, product, period].tolist()])
    return ReportTable("Made, own use included", ["kind", "site", "technology", "product", "period", *plans], rows)


def _lane_use_table(network: Network, plans: Plans) -> ReportTable:
    """Return a row for each open route of each plan, with its limits, its total units and those of its peak period."""
    rows: list[list[Cell]] = []
    for name, plan in plans.items():
        for lanes in network.lane_groups:
            routes = Routes.of(network, lanes)
            carried = round_to_12_digits(routes.sum_by_route(plan.operation.flows[lanes.kind]))  # route × period
            for route in np.flatnonzero(plan.operation.routes_open[lanes.kind]).tolist():
                limits = [finite_or_none(float(routes[limit][route])) for limit in _LANE_LIMITS]
                total = float(carried[route].sum())
                peak = float(carried[route].max())
                rows.append([name, lanes.kind, *routes.labels(route).values(), *limits, total, peak])
    headings = ["plan", "lane", "from", "mode", "to", "product", "technology", *_LANE_LIMITS, "units", "peak"]
    return ReportTable("Open lanes that have limits", headings, rows)


def _demand_axes(network: Network) -> list[Axis]:
    return [network.customers, network.products, network.periods]


def _side_by_side(by_plan: Sequence[Floats]) -> Floats:
    """Return the plans' arrays as one, with a last axis for the plan, and without noise in the last digits."""
    return round_to_12_digits(np.stack(by_plan, axis=-1))


def _long_table(title: str, axes: Sequence[Axis], value_headings: Sequence[str], values: Floats) -> ReportTable:
    """Return a row for each combination of labels at which any value is not 0.

    `values` has a dimension for each of the axes, and a last one for the value headings.
    """
    keys = np.nonzero(values.any(axis=-1))
    label_columns = [_labels(axis, axis_keys) for axis, axis_keys in zip(axes, keys, strict=True)]
    value_columns = values[keys].T.tolist()
    headings = [*(axis.name for axis in axes), *value_headings]
    return ReportTable(title, headings, list(zip(*label_columns, *value_columns, strict=True)))


def _labels(axis: Axis, keys: Ints) -> list[str]:
    return [axis.labels[key] for key in keys.tolist()]
