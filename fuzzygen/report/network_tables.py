"""A network's three plans as tables."""

from collections.abc import Callable, Mapping, Sequence

import numpy as np

from fuzzygen.arrays import Floats, Ints, sum_by, tidy
from fuzzygen.model.linear import Axis
from fuzzygen.network.instance import Instance, Sites
from fuzzygen.network.plan import NetworkPlan, Operation
from fuzzygen.report.content import PLAN_TITLES, Cell, Percent, Table, capped, known
from fuzzygen.words import short

Plans = Mapping[str, NetworkPlan]
"""The plans that were solved, in the order in which they are shown."""

COST_TITLES = {
    "plants": "Plants, fixed",
    "warehouses": "Warehouses, fixed",
    "inbound": "Inbound",
    "outbound": "Outbound",
    "direct": "Direct",
    "holding": "Holding",
}


def cost_rows(plans: Plans) -> list[list[Cell]]:
    kinds = [kind for kind in COST_TITLES if any(plan.costs[kind] for plan in plans.values())]
    rows: list[list[Cell]] = [
        [f"  {COST_TITLES[kind]}", *(plan.costs[kind] for plan in plans.values())] for kind in kinds
    ]
    return [*rows, ["Units delivered", *(float(plan.operation.served.sum()) for plan in plans.values())]]


def peak_use(plan: NetworkPlan, sites: Sites) -> list[Percent | None]:
    """Each option's utilisation in its busiest period."""
    peaks = np.fmax.reduce(plan.utilisation(sites), axis=1)
    return [None if np.isnan(peak) else Percent(peak) for peak in peaks.tolist()]


def open_sites(data: Instance, plans: Plans, most: int) -> Table:
    cells: dict[tuple[int, int], dict[str, str]] = {}
    for name, plan in plans.items():
        for echelon, sites in enumerate(data.echelons):
            peaks = peak_use(plan, sites)
            for option in plan.operation.open_options(sites):
                technology, peak = short(sites.labels(option)[1] or "open", 20), peaks[option]
                cells.setdefault((echelon, sites.site[option]), {})[name] = technology + (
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
    return Table(title, ["", *map(PLAN_TITLES.__getitem__, plans)], *capped(rows, most, "sites.csv"))


def made(operation: Operation) -> Floats:
    total: Floats = operation.units_sent(operation.instance.plants).sum(axis=0)
    return total


def by_period(data: Instance, plans: Plans, most: int) -> Table:
    series = [plan.operation.served.sum(axis=(0, 1)) for plan in plans.values()]
    series += [plan.operation.stock.sum(axis=(0, 1)) for plan in plans.values()]
    whole = max(figures.max() for figures in series) >= 1000
    rows: list[list[Cell]] = [
        [short(label, 16), *(float(round(figures[period], 0 if whole else 12)) for figures in series)]
        for period, label in enumerate(data.periods.labels)
    ]
    symbols = ["Z*" if name == "compromise" else PLAN_TITLES[name] for name in plans]
    headings = ["Period", *(f"{measure} {symbol}" for measure in ("Sent", "Stock") for symbol in symbols)]
    return Table(
        "Units sent to customers, and in stock, by period (Z* is the compromise)",
        headings,
        *capped(rows, most, "served.csv and stock.csv"),
    )


def route_totals(operation: Operation, kind: str) -> Floats:
    """Units over all products and periods, by origin and destination."""
    data = operation.instance
    lanes, origins, width = data.lanes[kind], data.origins(kind), len(data.destinations(kind))
    route = origins.site[lanes.option] * width + lanes.destination
    return sum_by(route, operation.flows[kind].sum(axis=1), len(origins.axis) * width).reshape(len(origins.axis), width)


def routes(data: Instance, plans: Plans, most: int) -> Table:
    found = []
    lead = list(plans).index("compromise") if "compromise" in plans else 0
    for kind in data.lanes:
        totals = np.stack([route_totals(plan.operation, kind) for plan in plans.values()], axis=-1)
        for origin, destination in np.argwhere(totals.any(axis=-1)).tolist():
            ends = short(data.origins(kind).axis.labels[origin]), short(data.destinations(kind).labels[destination])
            found.append(
                (-totals[origin, destination, lead], [kind, " → ".join(ends), *totals[origin, destination].tolist()])
            )
    rows = [row for _, row in sorted(found, key=lambda entry: entry[0])]
    headings = ["Lane", "From → to", *map(PLAN_TITLES.__getitem__, plans)]
    return Table("Largest flows, in units over all periods", headings, *capped(rows, most, "flows.csv"))


def details(data: Instance, plans: Plans) -> dict[str, Table]:
    def stacked(measure: Callable[[Operation], Floats]) -> Floats:
        return tidy(np.stack([measure(plan.operation) for plan in plans.values()], axis=-1))

    demand = np.concatenate([np.stack([data.low, data.high], axis=-1), stacked(lambda plan: plan.served)], axis=-1)
    return {
        "sites": _sites(data, plans),
        "flows": Table(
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


def _by_axes(title: str, axes: Sequence[Axis], headings: Sequence[str], figures: Floats) -> Table:
    keys = np.nonzero(figures.any(axis=-1))
    columns = [*map(_labels, axes, keys), *figures[keys].T.tolist()]
    return Table(title, [*(axis.name for axis in axes), *headings], list(zip(*columns, strict=True)))


def _flow_rows(data: Instance, plans: Plans, kind: str) -> list[tuple[Cell, ...]]:
    units = np.stack([plan.operation.flows[kind] for plan in plans.values()], axis=-1)
    lane, period = np.nonzero(units.any(axis=-1))
    lanes, sites = data.lanes[kind].take(lane), data.origins(kind)
    columns = [
        [kind] * len(lane),
        _labels(sites.axis, sites.site[lanes.option]),
        _labels(sites.technologies, sites.technology[lanes.option]),
        _labels(data.destinations(kind), lanes.destination),
        _labels(data.products, lanes.product),
        _labels(data.periods, period),
        tidy(data.unit_costs(kind)[lane]).tolist(),
        *tidy(units[lane, period]).T.tolist(),
    ]
    return list(zip(*columns, strict=True))


def _sites(data: Instance, plans: Plans) -> Table:
    rows: list[list[Cell]] = []
    for name, plan in plans.items():
        for sites in data.echelons:
            sent, hours = (
                tidy(figures.sum(axis=1))
                for figures in (plan.operation.units_sent(sites), plan.operation.hours_worked(sites))
            )
            peaks = peak_use(plan, sites)
            for option in plan.operation.open_options(sites):
                figures = sites.fixed_cost[option], sent[option], hours[option], sites.capacity[option].sum()
                rows.append(
                    [name, sites.kind, *sites.labels(option), *(known(float(f)) for f in figures), peaks[option]]
                )
    headings = ["plan", "kind", "site", "technology", "fixed_cost", "units", "hours", "capacity", "peak_utilisation"]
    return Table("Sites", headings, rows)
