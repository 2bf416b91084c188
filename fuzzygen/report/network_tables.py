"""A network's three plans as tables."""

from collections.abc import Callable, Mapping, Sequence

import numpy as np

from fuzzygen.model.linear import Axis
from fuzzygen.network import rules
from fuzzygen.network.data import Facilities, Network
from fuzzygen.network.operation import Operation
from fuzzygen.network.plan import NetworkPlan
from fuzzygen.network.rules.unit_cost import unit_costs
from fuzzygen.report.content import PLAN_TITLES, Cell, Percent, ReportTable, capped, known
from fuzzygen.support.arrays import Floats, Ints, sum_by, tidy
from fuzzygen.support.wording import short

Plans = Mapping[str, NetworkPlan]
"""The plans that were solved, in the order in which they are shown."""

# Fixed costs lead, as they are the decision.
COST_TITLES = dict(sorted(rules.COST_TITLES.items(), key=lambda entry: not entry[1].endswith("fixed")))


def cost_rows(plans: Plans) -> list[list[Cell]]:
    kinds = [kind for kind in COST_TITLES if any(plan.costs[kind] for plan in plans.values())]
    rows: list[list[Cell]] = [
        [f"  {COST_TITLES[kind]}", *(plan.costs[kind] for plan in plans.values())] for kind in kinds
    ]
    return [*rows, ["Units delivered", *(float(plan.operation.served.sum()) for plan in plans.values())]]


def peak_use(plan: NetworkPlan, sites: Facilities) -> list[Percent | None]:
    """Each facility's utilisation in its busiest period."""
    peaks = np.fmax.reduce(plan.utilisation(sites), axis=1)
    return [None if np.isnan(peak) else Percent(peak) for peak in peaks.tolist()]


def open_sites(data: Network, plans: Plans, most: int) -> ReportTable:
    cells: dict[tuple[int, int], dict[str, str]] = {}
    for name, plan in plans.items():
        for echelon, sites in enumerate(data.echelons):
            peaks = peak_use(plan, sites)
            for facility in plan.operation.open_facilities(sites):
                technology, peak = short(sites.labels(facility)[1] or "open", 20), peaks[facility]
                cells.setdefault((echelon, sites.node[facility]), {})[name] = technology + (
                    f", {peak:.0%}" if peak is not None else ""
                )
    rows = [
        [
            f"{data.echelons[echelon].kind.title()} {short(data.echelons[echelon].axis.labels[site])}",
            *map(by_plan.get, plans),
        ]
        for (echelon, site), by_plan in sorted(cells.items())
    ]
    title = "Open sites: technology, and use of capacity in the busiest period"
    return ReportTable(title, ["", *map(PLAN_TITLES.__getitem__, plans)], *capped(rows, most, "sites.csv"))


def made(operation: Operation) -> Floats:
    total: Floats = operation.units_sent(operation.instance.plants).sum(axis=0)
    return total


def by_period(data: Network, plans: Plans, most: int) -> ReportTable:
    series = [plan.operation.served.sum(axis=(0, 1)) for plan in plans.values()]
    series += [plan.operation.stock.sum(axis=(0, 1)) for plan in plans.values()]
    whole = max(figures.max() for figures in series) >= 1000
    rows: list[list[Cell]] = [
        [short(label, 16), *(float(round(figures[period], 0 if whole else 12)) for figures in series)]
        for period, label in enumerate(data.periods.labels)
    ]
    symbols = ["Z*" if name == "compromise" else PLAN_TITLES[name] for name in plans]
    headings = ["Period", *(f"{measure} {symbol}" for measure in ("Sent", "Stock") for symbol in symbols)]
    return ReportTable(
        "Units sent to customers, and in stock, by period (Z* is the compromise)",
        headings,
        *capped(rows, most, "served.csv and stock.csv"),
    )


def route_totals(operation: Operation, kind: str) -> Floats:
    """Units over all products and periods, by origin and destination."""
    data = operation.instance
    lanes, origins, width = (
        data.lanes[kind],
        data.origins(data.lanes[kind]),
        len(data.destinations(data.lanes[kind]).axis),
    )
    route = origins.node[lanes.facility] * width + lanes.destination
    return sum_by(route, operation.flows[kind].sum(axis=1), len(origins.axis) * width).reshape(len(origins.axis), width)


def routes(data: Network, plans: Plans, most: int) -> ReportTable:
    found = []
    lead = list(plans).index("compromise") if "compromise" in plans else 0
    for kind in data.lanes:
        totals = np.stack([route_totals(plan.operation, kind) for plan in plans.values()], axis=-1)
        for origin, destination in np.argwhere(totals.any(axis=-1)).tolist():
            ends = (
                short(data.origins(data.lanes[kind]).axis.labels[origin]),
                short(data.destinations(data.lanes[kind]).axis.labels[destination]),
            )
            found.append(
                (-totals[origin, destination, lead], [kind, " → ".join(ends), *totals[origin, destination].tolist()])
            )
    rows = [row for _, row in sorted(found, key=lambda entry: entry[0])]
    headings = ["Lane", "From → to", *map(PLAN_TITLES.__getitem__, plans)]
    return ReportTable("Largest flows, in units over all periods", headings, *capped(rows, most, "flows.csv"))


def details(data: Network, plans: Plans) -> dict[str, ReportTable]:
    def stacked(measure: Callable[[Operation], Floats]) -> Floats:
        return tidy(np.stack([measure(plan.operation) for plan in plans.values()], axis=-1))

    demand = np.concatenate([np.stack([data.low, data.high], axis=-1), stacked(lambda plan: plan.served)], axis=-1)
    return {
        "sites": _sites(data, plans),
        "flows": ReportTable(
            "Flows",
            ["lane", "from", "technology", "to", "product", "period", "unit_cost", *plans],
            [row for kind in data.lanes for row in _flow_rows(data, plans, kind)],
        ),
        "stock": _by_axes(
            "Stock", [data.warehouses.axis, data.products, data.periods], [*plans], stacked(lambda plan: plan.stock)
        ),
        "served": _by_axes(
            "Demand served", [data.customers, data.products, data.periods], ["low", "high", *plans], demand
        ),
    }


def _labels(axis: Axis, keys: Ints) -> list[str]:
    return [axis.labels[key] for key in keys.tolist()]


def _by_axes(title: str, axes: Sequence[Axis], headings: Sequence[str], figures: Floats) -> ReportTable:
    keys = np.nonzero(figures.any(axis=-1))
    columns = [*map(_labels, axes, keys), *figures[keys].T.tolist()]
    return ReportTable(title, [*(axis.name for axis in axes), *headings], list(zip(*columns, strict=True)))


def _flow_rows(data: Network, plans: Plans, kind: str) -> list[tuple[Cell, ...]]:
    units = np.stack([plan.operation.flows[kind] for plan in plans.values()], axis=-1)
    lane, period = np.nonzero(units.any(axis=-1))
    lanes, sites = data.lanes[kind].take(lane), data.origins(data.lanes[kind])
    columns = [
        [kind] * len(lane),
        _labels(sites.axis, sites.node[lanes.facility]),
        _labels(sites.technologies, sites.technology[lanes.facility]),
        _labels(data.destinations(data.lanes[kind]).axis, lanes.destination),
        _labels(data.products, lanes.product),
        _labels(data.periods, period),
        tidy(lanes["cost"] + unit_costs(data, lanes)).tolist(),
        *tidy(units[lane, period]).T.tolist(),
    ]
    return list(zip(*columns, strict=True))


def _sites(data: Network, plans: Plans) -> ReportTable:
    rows: list[list[Cell]] = []
    for name, plan in plans.items():
        for sites in data.echelons:
            sent, hours = (
                tidy(figures.sum(axis=1))
                for figures in (plan.operation.units_sent(sites), plan.operation.hours_worked(sites))
            )
            peaks = peak_use(plan, sites)
            for facility in plan.operation.open_facilities(sites):
                figures = sites["fixed_cost"][facility], sent[facility], hours[facility], sites.capacity[facility].sum()
                rows.append(
                    [name, sites.kind, *sites.labels(facility), *(known(float(f)) for f in figures), peaks[facility]]
                )
    headings = ["plan", "kind", "site", "technology", "fixed_cost", "units", "hours", "capacity", "peak_utilisation"]
    return ReportTable("Sites", headings, rows)
