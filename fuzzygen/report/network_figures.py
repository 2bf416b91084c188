"""The charts of a network's plans, as Plotly data."""

import math
from collections.abc import Sequence
from itertools import cycle
from typing import Any

import numpy as np

from fuzzygen.network.data import Network
from fuzzygen.network.kinds import LANE_KINDS, NODE_KINDS
from fuzzygen.network.plan import NetworkPlan
from fuzzygen.report.content import PLAN_TITLES, Figure
from fuzzygen.report.figures import COLOURS, PLAN_COLOURS, axes, line, text
from fuzzygen.report.network_tables import COST_TITLES, Plans, made, route_totals
from fuzzygen.support.arrays import Floats
from fuzzygen.support.wording import count

_FAINT = {"supplier": "rgba(204,121,167,.4)", "plant": "rgba(0,114,178,.35)", "warehouse": "rgba(213,94,0,.3)"}
_LANE_COLOURS = {name: _FAINT[kind.origin] for name, kind in LANE_KINDS.items()} | {"direct": "rgba(0,158,115,.35)"}
_SYMBOLS = {"supplier": "triangle-up", "plant": "square", "warehouse": "diamond"}
_MOST_CUSTOMERS = 32
_KIND_COLOURS = ("#0072b2", "#d55e00", "#56b4e9", "#e69f00", "#009e73", "#cc79a7", "#777")


def drawn(data: Network, plans: Plans) -> list[Figure]:
    name = "compromise" if "compromise" in plans else next(iter(plans))
    plan, whose = plans[name], "the compromise" if name == "compromise" else PLAN_TITLES[name]
    figures = [_costs(plans), *([_timeline(data, plans)] if data.is_phased else []), _flows(data, plan, whose)]
    figures += [*_map(data, plan, whose), *_utilisation(data, plan, whose)]
    return figures + ([_stock(data, plans, plan)] if len(data.periods) > 1 else [])


def _costs(plans: Plans) -> Figure:
    titles = [PLAN_TITLES[name] for name in plans]
    heights = {title: [plan.costs.get(kind, 0) for plan in plans.values()] for kind, title in COST_TITLES.items()}
    # Once the colours run out, they come again with a pattern.
    markers = (
        {"color": colour, "pattern": {"shape": shape}} for shape in cycle(["", "/", "."]) for colour in _KIND_COLOURS
    )
    bars = [
        {"type": "bar", "name": title, "x": titles, "y": y, "marker": next(markers)}
        for title, y in heights.items()
        if any(y)
    ]
    return Figure("Cost by kind", bars, {"barmode": "stack", **axes("", "Cost")})


def _timeline(data: Network, plans: Plans) -> Figure:
    spans = {
        name: {
            (echelon, facility): plan.operation.span(sites, facility)
            for echelon, sites in enumerate(data.echelons)
            for facility in plan.operation.open_facilities(sites)
        }
        for name, plan in plans.items()
    }
    rows = sorted({key for own in spans.values() for key in own})
    bars = [
        {
            "type": "bar",
            "orientation": "h",
            "name": PLAN_TITLES[name],
            "y": [rows.index(key) for key in own],
            "base": [start - 0.5 for start, _ in own.values()],
            "x": [stop - start for start, stop in own.values()],
            "marker": {"color": PLAN_COLOURS[name]},
            "hoverinfo": "name",
        }
        for name, own in spans.items()
    ]
    names = [text(f"{data.echelons[e].kind.title()} {data.echelons[e].describe(facility)}", 32) for e, facility in rows]
    layout = {"barmode": "group", "xaxis": _periods(data), "yaxis": _rows(names)}
    return Figure("When each site is open", bars, layout, max(360, 32 * len(rows)), wide=True)


def _rows(names: Sequence[str]) -> dict[str, Any]:
    return {"tickvals": [*range(len(names))], "ticktext": list(names), "autorange": "reversed", "zeroline": False}


def _flows(data: Network, plan: NetworkPlan, whose: str) -> Figure:
    received = plan.operation.served.sum(axis=(1, 2))
    # Among many customers, only the large ones get a node of their own.
    named = set(np.flatnonzero((len(received) <= _MOST_CUSTOMERS) | (received > 0.03 * received.sum())).tolist())
    nodes: dict[tuple[str, str, int], int] = {}
    links: dict[tuple[int, int, str], float] = {}
    for lanes in data.links:
        kind, totals = lanes.kind, route_totals(plan.operation, lanes)
        origins, destinations = data.origins(lanes).axis, data.destinations(lanes).axis
        for origin, destination in np.argwhere(totals > 0).tolist():
            start = origins.name, origins.labels[origin], origin
            end = destinations.name, destinations.labels[destination], destination
            if destinations is data.customers and destination not in named:
                others = np.count_nonzero(totals[origin]) - np.count_nonzero(totals[origin, list(named)])
                end = "customer", count(int(others), "customer"), -1 - nodes.setdefault(start, len(nodes))
            link = nodes.setdefault(start, len(nodes)), nodes.setdefault(end, len(nodes)), kind
            links[link] = links.get(link, 0) + float(totals[origin, destination])
    trace = {
        "type": "sankey",
        "node": {
            "label": [text(label) for _, label, _ in nodes],
            "color": [COLOURS[kind] for kind, _, _ in nodes],
            "pad": 13,
        },
        "link": {
            "source": [source for source, _, _ in links],
            "target": [target for _, target, _ in links],
            "color": [_LANE_COLOURS[kind] for _, _, kind in links],
            "value": list(links.values()),
        },
    }
    height = max(320, 26 * sum(kind == "customer" for kind, _, _ in nodes))
    kinds = ", ".join(f"{kind}s" for kind in NODE_KINDS if len(data.nodes[kind]))
    return Figure(f"Flows of {whose}: {kinds}", [trace], height=height, wide=True)


def _map(data: Network, plan: NetworkPlan, whose: str) -> list[Figure]:
    places = {kind: data.nodes[kind].coordinates for kind in NODE_KINDS}
    latitudes = np.concatenate([place[:, 0] for place in places.values()])
    if np.isfinite(latitudes).sum() >= 2:
        stretch = 1 / max(math.cos(math.radians(float(np.nanmean(latitudes)))), 0.1)
        layout = axes("Longitude", "Latitude", scaleanchor="x", scaleratio=stretch, zeroline=False)
    else:
        places = {kind: data.nodes[kind].on_plane[:, ::-1] for kind in NODE_KINDS}
        layout = axes("x, km", "y, km", scaleanchor="x", zeroline=False)
        if sum(np.isfinite(place[:, 0]).sum() for place in places.values()) < 2:
            return []
    traces = []
    for lanes in data.links:
        origin, destination = np.nonzero(route_totals(plan.operation, lanes))
        ends = places[data.origins(lanes).kind][origin], places[data.destinations(lanes).kind][destination]
        path = np.stack([*ends, np.full((len(origin), 2), np.nan)], axis=1).reshape(-1, 2)
        if len(origin):
            traces.append(line(lanes.kind, *_east_north(path), _LANE_COLOURS[lanes.kind], hoverinfo="skip"))
    traces.append(_markers("customer", data.customers.labels, places["customer"], COLOURS["customer"], "circle", 6))
    for sites in data.echelons:
        kind, at, labels = sites.kind, places[sites.kind], np.array(sites.axis.labels, object)
        is_open, symbol = sites.at_any(plan.operation.opened[kind]), _SYMBOLS[kind]
        traces.append(_markers(f"closed {kind}", labels[~is_open].tolist(), at[~is_open], "#999", f"{symbol}-open", 9))
        opened = _markers(kind, labels[is_open].tolist(), at[is_open], COLOURS[kind], symbol, 13)
        side = "bottom center" if kind == "warehouse" else "top center"
        traces.append(opened | {"mode": "markers+text", "textposition": side})
    return [Figure(f"Map of {whose}", traces, layout, height=620, wide=True)]


def _east_north(coordinates: Floats) -> tuple[list[float | None], list[float | None]]:
    north, east = ([None if math.isnan(value) else value for value in column] for column in coordinates.T.tolist())
    return east, north


def _markers(name: str, labels: Sequence[str], at: Floats, colour: str, symbol: str, size: int) -> dict[str, Any]:
    marker = {"color": colour, "symbol": symbol, "size": size}
    return line(name, *_east_north(at), mode="markers", marker=marker, text=[*map(text, labels)], hoverinfo="text")


def _periods(data: Network) -> dict[str, Any]:
    """Periods go by position, so that Plotly neither sorts them nor takes them for dates."""
    shown = range(0, len(data.periods), -(-len(data.periods) // 6))
    return {
        "tickvals": [*shown],
        "ticktext": [text(data.periods.labels[period] or "all", 12) for period in shown],
        "zeroline": False,
    }


def _utilisation(data: Network, plan: NetworkPlan, whose: str) -> list[Figure]:
    rows = [
        (text(f"{sites.kind.title()} {sites.describe(facility)}", 32), use[facility].tolist())
        for sites, use in ((sites, plan.utilisation(sites)) for sites in data.echelons)
        for facility in plan.operation.open_facilities(sites)
        if not np.isnan(use[facility]).all()
    ]
    trace = {
        "type": "heatmap",
        "z": [[None if math.isnan(share) else share for share in shares] for _, shares in rows],
        "zmin": 0,
        "zmax": 1,
        "colorscale": [[0, "#f7f7f7"], [0.7, "#f6c9a8"], [1, "#d55e00"]],
        "colorbar": {"tickformat": ".0%", "thickness": 10},
        "hovertemplate": "%{z:.1%}<extra></extra>",
        "xgap": 1,
        "ygap": 1,
    }
    layout = {"xaxis": _periods(data), "yaxis": _rows([name for name, _ in rows])}
    return [Figure(f"Use of capacity by period, in {whose}", [trace], layout, max(360, 22 * len(rows)))] if rows else []


def _stock(data: Network, plans: Plans, lead: NetworkPlan) -> Figure:
    periods = range(len(data.periods))
    traces = [
        {
            "type": "bar",
            "name": f"Stock, {PLAN_TITLES[name]}",
            "x": [*periods],
            "y": plan.operation.stock.sum(axis=(0, 1)).tolist(),
            "marker": {"color": PLAN_COLOURS[name]},
        }
        for name, plan in plans.items()
    ]
    traces.append(line("Delivered", periods, lead.operation.served.sum(axis=(0, 1)).tolist(), COLOURS["customer"]))
    traces.append(line("Made", periods, made(lead.operation).tolist(), "#555"))
    return Figure("Stock and flow by period", traces, {**axes("", "Units"), "xaxis": _periods(data)})
