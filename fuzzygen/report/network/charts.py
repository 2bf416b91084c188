"""The charts of a network's plans."""

import math

import numpy as np

from fuzzygen.network.data.kinds import NODE_KINDS
from fuzzygen.network.data.network import Network
from fuzzygen.network.plan import NetworkPlan
from fuzzygen.report.content import PLAN_TITLES
from fuzzygen.report.drawing.bars import Bar, Bars, Loads
from fuzzygen.report.drawing.figure import Figure
from fuzzygen.report.drawing.flow import Flow
from fuzzygen.report.drawing.plot import Plot, Scale, Series
from fuzzygen.report.figures import PLAN_STYLES
from fuzzygen.report.network import map_layers
from fuzzygen.report.network.plan_tables import COST_TITLES, Plans, made, route_totals
from fuzzygen.support.wording import count, rough, short

_MOST_CUSTOMERS = 32


def drawn(data: Network, plans: Plans) -> list[Figure]:
    name = "compromise" if "compromise" in plans else next(iter(plans))
    plan, whose = plans[name], f"the {PLAN_TITLES[name].lower()} plan"
    figures = [
        *map_layers.drawn(data, plans),
        *([_costs(plans)] if any(own.cost for own in plans.values()) else []),
        *_loads(data, plan, whose),
    ]
    figures += [*([_timeline(data, plans)] if data.is_phased else []), *_flows(data, plan, whose)]
    return figures + ([_stock(data, plan, whose)] if len(data.periods) > 1 else [])


def _series(plans: Plans) -> dict[str, int]:
    return {PLAN_TITLES[name]: PLAN_STYLES[name] for name in plans}


def _periods(data: Network) -> list[str]:
    return [short(label, 12) for label in data.periods.labels]


def _costs(plans: Plans) -> Figure:
    costs = {title: [plan.costs.get(kind, 0) for plan in plans.values()] for kind, title in COST_TITLES.items()}
    rows = [(title, [Bar(0, cost, rough(cost)) for cost in own]) for title, own in costs.items() if any(own)]
    most = max(max(own) for own in costs.values())
    return Bars(title="Cost by kind", series=_series(plans), rows=rows, scale=Scale(0, 1.45 * most or 1, []))


def _timeline(data: Network, plans: Plans) -> Figure:
    rows = []
    for sites in data.echelons:
        for facility in sorted({one for plan in plans.values() for one in plan.operation.open_facilities(sites)}):
            own = [plan.operation for plan in plans.values()]
            spans = [plan.span(sites, facility) if plan.opened[sites.kind][facility] else None for plan in own]
            bars = [span and Bar(span[0] - 0.5, span[1] - 0.5) for span in spans]
            rows.append((f"{sites.kind.title()} {sites.describe(facility)}", bars))
    scale = Scale.of_labels(_periods(data))
    return Bars(title="When each site is open", series=_series(plans), rows=rows, scale=scale, wide=True)


def _flows(data: Network, plan: NetworkPlan, whose: str) -> list[Figure]:
    received = plan.operation.served.sum(axis=(1, 2))
    # Among many customers, only the large ones get a node of their own.
    is_named = (len(received) <= _MOST_CUSTOMERS) | (received > 0.03 * received.sum())
    links: dict[tuple[tuple[str, str, int], tuple[str, str, int]], float] = {}
    for position, lanes in enumerate(data.links):
        totals, origins, destinations = (
            route_totals(plan.operation, lanes),
            data.origins(lanes),
            data.destinations(lanes),
        )
        for origin, destination in np.argwhere(totals > 0).tolist():
            start = origins.kind, short(origins.axis.labels[origin], 24), origin
            end = destinations.kind, short(destinations.axis.labels[destination], 24), destination
            if destinations.kind == "customer" and not is_named[destination]:
                others = count(int(np.count_nonzero(totals[origin, ~is_named])), "customer")
                end = "customer", others, -1 - origin * len(data.links) - position
            links[start, end] = links.get((start, end), 0) + float(totals[origin, destination])
    kinds = [kind for kind in NODE_KINDS if any(place[0] == kind for link in links for place in link)]
    return [Flow.of(f"Flows in {whose}: {', '.join(f'{kind}s' for kind in kinds)}", kinds, links)] if links else []


def _loads(data: Network, plan: NetworkPlan, whose: str) -> list[Figure]:
    rows = [
        (
            f"{sites.kind.title()} {sites.describe(facility)}",
            [None if math.isnan(one) else one for one in use[facility].tolist()],
        )
        for sites, use in ((sites, plan.utilisation(sites)) for sites in data.echelons)
        for facility in plan.operation.open_facilities(sites)
        if not np.isnan(use[facility]).all()
    ]
    title, caption = f"Use of capacity in {whose}", "The figure is that of the busiest period."
    return [Loads(title=title, caption=caption * data.periods.named, rows=rows, periods=_periods(data))] if rows else []


def _stock(data: Network, plan: NetworkPlan, whose: str) -> Figure:
    operation = plan.operation
    units = {
        "Delivered": operation.served.sum(axis=(0, 1)),
        "Made": made(operation),
        "In stock": operation.stock.sum(axis=(0, 1)),
    }
    series = [
        Series(name, range(len(own)), own.tolist(), style, marked=len(own) <= 16)
        for style, (name, own) in enumerate(units.items())
    ]
    return Plot(title=f"Each period of {whose}", series=series, x_title="", y_title="Units", x_labels=_periods(data))
