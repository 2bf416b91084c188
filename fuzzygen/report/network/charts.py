"""The charts of a network's plans."""

import math
from collections import defaultdict

import numpy as np

from fuzzygen.network.data.kinds import NODE_KINDS
from fuzzygen.network.data.members import Facilities
from fuzzygen.network.data.network import Network
from fuzzygen.network.plan import NetworkPlan
from fuzzygen.network.solution import NetworkSolution
from fuzzygen.report.content import PLAN_STYLES, PLAN_TITLES
from fuzzygen.report.drawing.bars import Bar, BarChart, BarRow, UtilisationChart, UtilisationRow
from fuzzygen.report.drawing.chart import DARK_BLUE, LIGHT_BLUE, ORANGE, Chart
from fuzzygen.report.drawing.flow import FlowDiagram, FlowPlace, FlowUnits
from fuzzygen.report.drawing.plot import Plot, Series
from fuzzygen.report.drawing.scale import AxisScale
from fuzzygen.report.network import measures
from fuzzygen.report.network.map_layers import network_map
from fuzzygen.report.network.plan_tables import COST_TITLES, Plans, main_plan_name
from fuzzygen.support.wording import format_count, format_rounded, shortened_label

# With more customers than this, only those that take a large share of the units get a box in the flow diagram.
_MOST_CUSTOMERS = 32
_LARGE_CUSTOMER_SHARE = 0.03
_PLACE_LABEL_WIDTH = 24
_MOST_MARKED_PERIODS = 16  # more markers would hide the lines
_ROOM_FOR_LABELS = 1.45  # the length of the axis, as a multiple of the longest bar


def network_charts(network: Network, plans: Plans) -> list[Chart]:
    """Return the charts that apply to the network, in the order in which they are shown."""
    name = main_plan_name(plans)
    plan = plans[name]
    plan_title = f"the {PLAN_TITLES[name].lower()} plan"
    charts = [
        network_map(network, plans),
        _cost_chart(plans),
        _utilisation_chart(network, plan, plan_title),
        _timeline_chart(network, plans),
        _flow_chart(network, plan.operation, plan_title),
        _periods_chart(network, plan.operation, plan_title),
    ]
    return [chart for chart in charts if chart is not None]


def _cost_chart(plans: Plans) -> Chart | None:
    """Return bars for each kind of cost in each plan, unless every plan is free."""
    if not any(plan.cost for plan in plans.values()):
        return None
    rows = []
    largest = 0.0
    for kind, title in COST_TITLES.items():
        costs = [plan.costs.get(kind, 0) for plan in plans.values()]
        if any(costs):
            rows.append(BarRow(title, [Bar(0, cost, format_rounded(cost)) for cost in costs]))
            largest = max(largest, *costs)
    scale = AxisScale(0, _ROOM_FOR_LABELS * largest or 1)
    return BarChart(title="Cost by kind", series=_plan_styles(plans), rows=rows, scale=scale)


def _utilisation_chart(network: Network, plan: NetworkPlan, plan_title: str) -> Chart | None:
    """Return the use of each open facility's capacity in each period, if any of them has a limit."""
    rows = []
    for sites in network.echelons:
        utilisation = plan.utilisation(sites)
        for facility in plan.operation.open_facilities(sites):
            shares = [None if math.isnan(share) else share for share in utilisation[facility].tolist()]
            if any(share is not None for share in shares):
                rows.append(UtilisationRow(_facility_label(sites, facility), shares))
    if not rows:
        return None
    return UtilisationChart(
        title=f"Use of capacity in {plan_title}",
        caption="The figure is that of the busiest period." if network.periods.has_labels else "",
        rows=rows,
        periods=_period_labels(network),
    )


def _timeline_chart(network: Network, plans: Plans) -> Chart | None:
    """Return bars for the periods in which each facility runs in each plan, if the network is phased."""
    if not network.is_phased:
        return None
    solutions = [plan.operation for plan in plans.values()]
    rows = []
    for sites in network.echelons:
        open_in_any = {facility for solution in solutions for facility in solution.open_facilities(sites)}
        for facility in sorted(open_in_any):
            bars = [_running_bar(solution, sites, facility) for solution in solutions]
            rows.append(BarRow(_facility_label(sites, facility), bars))
    scale = AxisScale.of_labels(_period_labels(network))
    return BarChart(title="When each site is open", series=_plan_styles(plans), rows=rows, scale=scale, wide=True)


def _running_bar(solution: NetworkSolution, sites: Facilities, facility: int) -> Bar | None:
    if not solution.opened[sites.kind][facility]:
        return None
    start, stop = solution.span(sites, facility)
    return Bar(start - 0.5, stop - 0.5)  # on the axis, a period's tick is at its middle


def _flow_chart(network: Network, solution: NetworkSolution, plan_title: str) -> Chart | None:
    """Return the Sankey diagram of a plan's flows, if it has any."""
    flows = _flows_between_places(network, solution)
    if not flows:
        return None
    kinds_in_use = {place.kind for ends in flows for place in ends}
    kinds = [kind for kind in NODE_KINDS if kind in kinds_in_use]
    columns = ", ".join(f"{kind}s" for kind in kinds)
    return FlowDiagram.of(f"Flows in {plan_title}: {columns}", kinds, flows)


def _flows_between_places(network: Network, solution: NetworkSolution) -> FlowUnits:
    """Return the units over all products and periods. Among many customers, each site's small ones are one place."""
    received = solution.served.sum(axis=(1, 2))
    has_a_box = (len(received) <= _MOST_CUSTOMERS) | (received > _LARGE_CUSTOMER_SHARE * received.sum())
    flows = defaultdict[tuple[FlowPlace, FlowPlace], float](float)
    for position, lanes in enumerate(network.lane_groups):
        totals = measures.flow_totals(solution, lanes)
        origins = network.origins(lanes)
        destinations = network.destinations(lanes)
        for origin, destination in np.argwhere(totals > 0).tolist():
            start = FlowPlace(origins.kind, shortened_label(origins.axis.labels[origin], _PLACE_LABEL_WIDTH), origin)
            if destinations.kind == "customer" and not has_a_box[destination]:
                small_customers = int(np.count_nonzero(totals[origin, ~has_a_box]))
                # No real customer has a negative number, and no other origin or kind of lane has this one.
                number = -1 - origin * len(network.lane_groups) - position
                end = FlowPlace("customer", format_count(small_customers, "customer"), number)
            else:
                label = shortened_label(destinations.axis.labels[destination], _PLACE_LABEL_WIDTH)
                end = FlowPlace(destinations.kind, label, destination)
            flows[start, end] += float(totals[origin, destination])
    return dict(flows)


def _periods_chart(network: Network, solution: NetworkSolution, plan_title: str) -> Chart | None:
    """Return the units that are delivered, made and in stock in each period, if there are several periods."""
    periods = range(len(network.periods))
    if len(periods) <= 1:
        return None
    marked = len(periods) <= _MOST_MARKED_PERIODS
    series = [
        Series("Delivered", periods, measures.delivered_by_period(solution).tolist(), style=DARK_BLUE, marked=marked),
        Series("Made", periods, measures.made_by_period(solution).tolist(), style=ORANGE, marked=marked),
        Series("In stock", periods, measures.stock_by_period(solution).tolist(), style=LIGHT_BLUE, marked=marked),
    ]
    title = f"Each period of {plan_title}"
    return Plot(title=title, series=series, x_title="", y_title="Units", x_labels=_period_labels(network))


def _plan_styles(plans: Plans) -> dict[str, int]:
    return {PLAN_TITLES[name]: PLAN_STYLES[name] for name in plans}


def _period_labels(network: Network) -> list[str]:
    return [shortened_label(label, 12) for label in network.periods.labels]


def _facility_label(sites: Facilities, facility: int) -> str:
    return f"{sites.kind.title()} {sites.describe(facility)}"
