"""A network's three plans as tables."""

from collections.abc import Mapping

import numpy as np

from fuzzygen.network.data.members import Facilities, Lanes
from fuzzygen.network.data.network import Network
from fuzzygen.network.formulation import rules
from fuzzygen.network.plan import NetworkPlan
from fuzzygen.network.solution import NetworkSolution
from fuzzygen.report.content import PLAN_TITLES, Cell, Percent, ReportTable, capped
from fuzzygen.report.network import decisions
from fuzzygen.support.arrays import Floats, sum_by
from fuzzygen.support.wording import short

Plans = Mapping[str, NetworkPlan]
"""The plans that were solved, in the order in which they are shown."""

# Fixed costs lead, as they are the decision.
COST_TITLES = dict(sorted(rules.COST_TITLES.items(), key=lambda entry: not entry[1].endswith("fixed")))
_SHORT_TITLES = {"z_minus": "low", "compromise": "rec.", "z_plus": "high"}
_MEASURES = {
    "shortage": "Units short",
    "extra_hours": "Extra hours bought",
    "co2": "CO₂",
    "service_share": "Share from nearby",
}


def cost_rows(plans: Plans) -> list[list[Cell]]:
    kinds = [kind for kind in COST_TITLES if any(plan.costs.get(kind) for plan in plans.values())]
    rows: list[list[Cell]] = [
        [f"  {COST_TITLES[kind]}", *(plan.costs[kind] for plan in plans.values())] for kind in kinds
    ]
    rows.append(["Units delivered", *(float(plan.operation.served.sum()) for plan in plans.values())])
    measures = [decisions.measures(plan) for plan in plans.values()]
    for name in measures[0]:
        kind = Percent if name == "service_share" else float
        rows.append([_MEASURES[name], *(kind(own[name]) for own in measures)])
    return rows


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
                technology += decisions.when(plan.operation, sites, facility)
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


def made(operation: NetworkSolution) -> Floats:
    """By period: the units of products in demand that leave their sources."""
    data = operation.instance
    sent = [
        operation.sent(sites)[:, data.demanded].sum(axis=(0, 1)) for sites in data.echelons if sites.role == "source"
    ]
    return np.asarray(np.sum(sent, axis=0))


def by_period(data: Network, plans: Plans, most: int) -> ReportTable:
    series = [plan.operation.served.sum(axis=(0, 1)) for plan in plans.values()]
    series += [plan.operation.stock.sum(axis=(0, 1)) for plan in plans.values()]
    whole = max(figures.max() for figures in series) >= 1000
    rows: list[list[Cell]] = [
        [short(label, 16), *(float(round(figures[period], 0 if whole else 12)) for figures in series)]
        for period, label in enumerate(data.periods.labels)
    ]
    headings = ["Period", *(f"{measure}, {_SHORT_TITLES[name]}" for measure in ("Sent", "Stock") for name in plans)]
    return ReportTable(
        "Units sent to customers, and in stock, by period",
        headings,
        *capped(rows, most, "served.csv and stock.csv"),
    )


def route_totals(operation: NetworkSolution, lanes: Lanes, mode: int | None = None) -> Floats:
    """Units over all products and periods, by origin and destination."""
    origins, width = operation.instance.origins(lanes), len(operation.instance.destinations(lanes))
    units = operation.flows[lanes.kind].sum(axis=1) * (True if mode is None else lanes.mode == mode)
    route = origins.node[lanes.facility] * width + lanes.destination
    return sum_by(route, units, len(origins.axis) * width).reshape(len(origins.axis), width)


def routes(data: Network, plans: Plans, most: int) -> ReportTable:
    found = []
    lead = list(plans).index("compromise") if "compromise" in plans else 0
    for lanes in data.links:
        origins, destinations = data.origins(lanes).axis.labels, data.destinations(lanes).axis.labels
        for mode in np.unique(lanes.mode).tolist():
            totals = np.stack([route_totals(plan.operation, lanes, mode) for plan in plans.values()], axis=-1)
            by = f" by {short(data.modes.labels[mode])}" if mode else ""
            for origin, destination in np.argwhere(totals.any(axis=-1)).tolist():
                ends, units = (
                    f"{short(origins[origin])} → {short(destinations[destination])}{by}",
                    totals[origin, destination],
                )
                found.append((-units[lead], [lanes.kind, ends, *units.tolist()]))
    rows = [row for _, row in sorted(found, key=lambda entry: entry[0])]
    headings = ["Lane", "From → to", *map(PLAN_TITLES.__getitem__, plans)]
    return ReportTable("Largest flows, in units over all periods", headings, *capped(rows, most, "flows.csv"))
