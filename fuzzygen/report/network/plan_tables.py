"""The tables that show a network's three plans side by side, short enough for people to read."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np

from fuzzygen.network.data.members import Facilities, Lanes
from fuzzygen.network.data.network import Network
from fuzzygen.network.formulation import rules
from fuzzygen.network.plan import NetworkPlan
from fuzzygen.report.content import PLAN_TITLES, Cell, Percent, ReportTable
from fuzzygen.report.network import measures
from fuzzygen.report.network.phrases import running_time
from fuzzygen.support.wording import shortened_label

Plans = Mapping[str, NetworkPlan]
"""The plans that were solved, by name, in the order in which they are shown. There is at least one."""

COST_TITLES = dict(sorted(rules.COST_TITLES.items(), key=lambda entry: not entry[1].endswith("fixed")))
"""The title of each kind of cost. The fixed costs come first, since they are the decision."""
_SHORT_PLAN_TITLES = {"z_minus": "low", "compromise": "rec.", "z_plus": "high"}
_MEASURE_TITLES = {
    "shortage": "Units short",
    "extra_hours": "Extra hours bought",
    "co2": "CO₂",
    "service_share": "Share from nearby",
}
_WHOLE_UNITS_FROM = 1000  # once a table has a number this large, fractions of a unit are only clutter
_DECIMALS_WITHOUT_NOISE = 12


def main_plan_name(plans: Mapping[str, object]) -> str:
    """Return the name of the recommended plan, or of the first plan if the search stopped before there was one."""
    return "compromise" if "compromise" in plans else next(iter(plans))


def breakdown_rows(plans: Plans) -> list[list[Cell]]:
    """Return the summary's rows under the total cost: each kind of cost, the units, and any further measures."""
    rows: list[list[Cell]] = []
    for kind, title in COST_TITLES.items():
        if any(plan.costs.get(kind) for plan in plans.values()):
            rows.append([f"  {title}", *(plan.costs[kind] for plan in plans.values())])
    rows.append(["Units delivered", *(float(plan.operation.served.sum()) for plan in plans.values())])
    measures_by_plan = [measures.optional_measures(plan) for plan in plans.values()]
    for name in measures_by_plan[0]:
        as_cell = Percent if name == "service_share" else float
        rows.append([_MEASURE_TITLES[name], *(as_cell(values[name]) for values in measures_by_plan)])
    return rows


def open_sites_table(network: Network, plans: Plans, most_rows: int) -> ReportTable:
    """Return a row for each site that is open in any plan, with how each plan uses it."""
    rows: list[list[Cell]] = []
    for sites in network.echelons:
        cells: dict[int, dict[str, str]] = defaultdict(dict)  # by site, and then by plan
        for name, plan in plans.items():
            for node, words in _describe_open_sites(plan, sites).items():
                cells[node][name] = words
        for node in sorted(cells):
            label = f"{sites.kind.title()} {shortened_label(sites.axis.labels[node])}"
            rows.append([label, *(cells[node].get(name) for name in plans)])
    title = "Open sites: technology, and use of capacity in the busiest period"
    return ReportTable(title, ["", *_plan_titles(plans)], rows).shortened(most_rows, rest_in="sites.csv")


def _describe_open_sites(plan: NetworkPlan, sites: Facilities) -> dict[int, str]:
    """Return a cell such as "automated from period 2, 85%" for each open site, by its index."""
    peaks = measures.peak_utilisation(plan, sites)
    cells = {}
    for facility in plan.operation.open_facilities(sites):
        _, technology = sites.labels(facility)
        words = shortened_label(technology or "open", 20) + running_time(plan.operation, sites, facility)
        if peaks[facility] is not None:
            words += f", {peaks[facility]:.0%}"
        cells[int(sites.node[facility])] = words
    return cells


def periods_table(network: Network, plans: Plans, most_rows: int) -> ReportTable:
    """Return a row for each period, with the units that each plan delivers and holds in stock."""
    columns = {}
    for name, plan in plans.items():
        columns[f"Sent, {_SHORT_PLAN_TITLES[name]}"] = measures.delivered_by_period(plan.operation)
    for name, plan in plans.items():
        columns[f"Stock, {_SHORT_PLAN_TITLES[name]}"] = measures.stock_by_period(plan.operation)
    largest = max(units.max() for units in columns.values())
    decimals = 0 if largest >= _WHOLE_UNITS_FROM else _DECIMALS_WITHOUT_NOISE
    rows: list[list[Cell]] = []
    for period, label in enumerate(network.periods.labels):
        cells = [float(round(units[period], decimals)) for units in columns.values()]
        rows.append([shortened_label(label, 16), *cells])
    table = ReportTable("Units sent to customers, and in stock, by period", ["Period", *columns], rows)
    return table.shortened(most_rows, rest_in="served.csv and stock.csv")


class _FlowTotal(NamedTuple):
    """The units that go between two places by one mode, in each plan. `ends` names the places and the mode."""

    lane_kind: str
    ends: str
    units: list[float]


def largest_flows_table(network: Network, plans: Plans, most_rows: int) -> ReportTable:
    """Return the flows between pairs of places, with the largest of the recommended plan first."""
    flows = [flow for lanes in network.lane_groups for flow in _flow_totals(network, plans, lanes)]
    main_plan = list(plans).index(main_plan_name(plans))
    flows.sort(key=lambda flow: -flow.units[main_plan])
    rows: list[list[Cell]] = [[flow.lane_kind, flow.ends, *flow.units] for flow in flows]
    table = ReportTable("Largest flows, in units over all periods", ["Lane", "From → to", *_plan_titles(plans)], rows)
    return table.shortened(most_rows, rest_in="flows.csv")


def _flow_totals(network: Network, plans: Plans, lanes: Lanes) -> Iterator[_FlowTotal]:
    """Yield the flows on one kind of lane that any of the plans has."""
    origins = network.origins(lanes).axis.labels
    destinations = network.destinations(lanes).axis.labels
    for mode in np.unique(lanes.mode).tolist():
        by_plan = [measures.flow_totals(plan.operation, lanes, mode) for plan in plans.values()]
        totals = np.stack(by_plan, axis=-1)  # origin × destination × plan
        by_mode = f" by {shortened_label(network.modes.labels[mode])}" if mode else ""  # mode 0 is the blank one
        for origin, destination in np.argwhere(totals.any(axis=-1)).tolist():
            ends = f"{shortened_label(origins[origin])} → {shortened_label(destinations[destination])}{by_mode}"
            yield _FlowTotal(lanes.kind, ends, totals[origin, destination].tolist())


def _plan_titles(plans: Plans) -> list[str]:
    return [PLAN_TITLES[name] for name in plans]
