"""The charts of `run`'s page, as Plotly data."""

import html
import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from fuzzygen.fuzzy.answer import Answer
from fuzzygen.network.data import Network
from fuzzygen.network.plan import NetworkPlan
from fuzzygen.report.content import PLAN_TITLES, Figure
from fuzzygen.report.network_tables import COST_TITLES, Plans, made, route_totals
from fuzzygen.support.arrays import Floats
from fuzzygen.support.wording import count, short

COLOURS = {"plant": "#0072b2", "warehouse": "#d55e00", "customer": "#009e73"}
PLAN_COLOURS = {"z_minus": "#56b4e9", "compromise": "#d55e00", "z_plus": "#0072b2"}
_LANE_COLOURS = {"inbound": "rgba(0,114,178,.35)", "outbound": "rgba(213,94,0,.3)", "direct": "rgba(0,158,115,.35)"}
_MOST_CUSTOMERS = 32
_KIND_COLOURS = ("#0072b2", "#d55e00", "#56b4e9", "#e69f00", "#009e73", "#cc79a7")


def text(label: str, width: int = 28) -> str:
    """Plotly reads some HTML, and `%{…}`, in any label."""
    return html.escape(short(label, width), quote=False).replace("%{", "%\u200b{")


def line(name: str, x: Sequence[Any], y: Sequence[Any], colour: str | None = None, **more: Any) -> dict[str, Any]:
    return {
        "type": "scatter",
        "mode": "lines",
        "name": name,
        "x": list(x),
        "y": list(y),
        "line": {"color": colour},
        **more,
    }


def axes(x: str, y: str, **y_more: Any) -> dict[str, Any]:
    return {"xaxis": {"title": {"text": x}, "zeroline": False}, "yaxis": {"title": {"text": y}, **y_more}}


def memberships(result: Answer) -> list[Figure]:
    """Against the objective: how well the goal is met, and the level that the solved plans reach."""
    low, high, alpha, plan = result.z_minus, result.z_plus, result.alpha, result.plans["compromise"]
    if low is None or high is None or alpha is None or plan is None or low == high:
        return []
    maximise, margin = result.problem.model.maximise, (high - low) / 8
    goal = [0, 0, 1, 1] if maximise else [1, 1, 0, 0]
    crossing = low + alpha * (high - low) if maximise else high - alpha * (high - low)
    points = {(found.level, found.cost) for found in result.plans.values() if found} | {(alpha, crossing)}
    levels, costs = zip(*sorted(points, key=lambda point: point[1]), strict=True)
    traces = [
        line("Goal met", [low - margin, low, high, high + margin], goal, COLOURS["plant"]),
        line("Level met (straight between plans)", costs, levels, COLOURS["customer"]),
        line(f"α* = {alpha:.4f}", [crossing], [alpha], COLOURS["warehouse"], mode="markers", marker={"size": 12}),
    ]
    layout = axes("Objective" if maximise else "Cost", "Membership", range=[-0.05, 1.05])
    return [Figure("Where the two memberships cross", traces, layout)]


def network(data: Network, plans: Plans) -> list[Figure]:
    name = "compromise" if "compromise" in plans else next(iter(plans))
    plan, whose = plans[name], "the compromise" if name == "compromise" else PLAN_TITLES[name]
    drawn = [_costs(plans), _flows(data, plan, whose), *_map(data, plan, whose), *_utilisation(data, plan, whose)]
    return drawn + ([_stock(data, plans, plan)] if len(data.periods) > 1 else [])


def _costs(plans: Plans) -> Figure:
    titles = [PLAN_TITLES[name] for name in plans]
    heights = {kind: [plan.costs[kind] for plan in plans.values()] for kind in COST_TITLES}
    bars = [
        {"type": "bar", "name": title, "x": titles, "y": heights[kind], "marker": {"color": colour}}
        for (kind, title), colour in zip(COST_TITLES.items(), _KIND_COLOURS, strict=True)
        if any(heights[kind])
    ]
    return Figure("Cost by kind", bars, {"barmode": "stack", **axes("", "Cost")})


def _flows(data: Network, plan: NetworkPlan, whose: str) -> Figure:
    received = plan.operation.served.sum(axis=(1, 2))
    # Among many customers, only the large ones get a node of their own.
    named = set(np.flatnonzero((len(received) <= _MOST_CUSTOMERS) | (received > 0.03 * received.sum())).tolist())
    nodes: dict[tuple[str, str, int], int] = {}
    links: dict[tuple[int, int, str], float] = {}
    for kind in data.lanes:
        origins, destinations, totals = (
            data.origins(data.lanes[kind]).axis,
            data.destinations(data.lanes[kind]).axis,
            route_totals(plan.operation, kind),
        )
        for origin, destination in np.argwhere(totals > 0).tolist():
            start = origins.name, origins.labels[origin], origin
            end = destinations.name, destinations.labels[destination], destination
            if kind != "inbound" and destination not in named:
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
    return Figure(f"Flows of {whose}: plants, warehouses, customers", [trace], height=height, wide=True)


def _map(data: Network, plan: NetworkPlan, whose: str) -> list[Figure]:
    places = {kind: nodes.coordinates for kind, nodes in data.nodes.items()}
    latitudes = np.concatenate([place[:, 0] for place in places.values()])
    if np.isfinite(latitudes).sum() < 2:
        return []
    traces = []
    for kind in data.lanes:
        origin, destination = np.nonzero(route_totals(plan.operation, kind))
        ends = (
            places[data.origins(data.lanes[kind]).kind][origin],
            places[data.destinations(data.lanes[kind]).axis.name][destination],
        )
        path = np.stack([*ends, np.full((len(origin), 2), np.nan)], axis=1).reshape(-1, 2)
        if len(origin):
            traces.append(line(kind, *_east_north(path), _LANE_COLOURS[kind], hoverinfo="skip"))
    traces.append(_markers("customer", data.customers.labels, places["customer"], COLOURS["customer"], "circle", 6))
    for sites, symbol in zip(data.echelons, ("square", "diamond"), strict=True):
        is_open, labels = plan.operation.sites_open(sites) > 0, np.array(sites.axis.labels, object)
        traces.append(
            _markers(
                f"closed {sites.kind}",
                labels[~is_open].tolist(),
                places[sites.kind][~is_open],
                "#999",
                f"{symbol}-open",
                9,
            )
        )
        opened = _markers(
            sites.kind, labels[is_open].tolist(), places[sites.kind][is_open], COLOURS[sites.kind], symbol, 13
        )
        traces.append(
            opened
            | {"mode": "markers+text", "textposition": "top center" if sites.kind == "plant" else "bottom center"}
        )
    stretch = 1 / max(math.cos(math.radians(float(np.nanmean(latitudes)))), 0.1)
    layout = axes("Longitude", "Latitude", scaleanchor="x", scaleratio=stretch, zeroline=False)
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
    sites_axis = {
        "tickvals": [*range(len(rows))],
        "ticktext": [name for name, _ in rows],
        "autorange": "reversed",
        "zeroline": False,
    }
    layout = {"xaxis": _periods(data), "yaxis": sites_axis}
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
