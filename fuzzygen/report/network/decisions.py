"""What a network's plan decides, as words and as plain data."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from fuzzygen.network.data import levels
from fuzzygen.network.data.members import Facilities
from fuzzygen.network.data.network import Network
from fuzzygen.network.data.routes import Routes
from fuzzygen.network.formulation.rules.emissions import Emissions
from fuzzygen.network.formulation.rules.service import share_served_near
from fuzzygen.network.insight.today import has_today
from fuzzygen.network.plan import NetworkPlan
from fuzzygen.network.solution import NetworkSolution
from fuzzygen.support.wording import exact, listing, short


def timing(plan: NetworkSolution, sites: Facilities, facility: int) -> dict[str, str | None]:
    """If the plan is phased: the first period in which an opened facility runs, and the first in which it does not."""
    if not plan.instance.is_phased:
        return {}
    (start, stop), periods = plan.span(sites, facility), plan.instance.periods.labels
    return {"opens": periods[start], "closes": periods[stop] if stop < len(periods) else None}


def when(plan: NetworkSolution, sites: Facilities, facility: int) -> str:
    """Nothing, for a facility that runs throughout."""
    (start, stop), periods = plan.span(sites, facility), plan.instance.periods.labels
    if start:
        return f" from {period_name(periods[start])}"
    return f" to the end of {period_name(periods[stop - 1])}" if stop < len(periods) else ""


def period_name(label: str) -> str:
    return f"period {label}" if label.isdigit() and len(label) < 4 else short(label, 20)


def named(plan: NetworkSolution, sites: Facilities) -> list[str]:
    return [sites.describe(facility) + when(plan, sites, facility) for facility in plan.open_facilities(sites)]


def closed(plan: NetworkSolution) -> Iterator[tuple[str, str, int]]:
    """The kind and name of each site of today that stops, and the first period in which it does not run."""
    for sites in plan.instance.echelons:
        shut = (plan.sites_open(sites) == 0) & plan.instance.runs_today(sites)[:, None]
        for node in np.flatnonzero(shut.any(axis=1)):
            yield sites.kind, sites.axis.labels[node], int(shut[node].argmax())


def chosen_routes(plan: NetworkSolution) -> Iterator[tuple[Routes, int]]:
    """Those that could have stayed shut, or cost something to open, and are open."""
    for lanes in plan.instance.links:
        routes = Routes.of(plan.instance, lanes)
        for route in np.flatnonzero(routes.is_chosen & plan.routes_open[lanes.kind]).tolist():
            yield routes, route


def describe_network(plan: NetworkPlan, most: int = 8) -> str:
    parts = []
    for sites in plan.operation.instance.echelons:
        if names := named(plan.operation, sites):
            parts.append(f"{sites.kind}{'s' if len(names) > 1 else ''} {listing(names, most)}")
    return ", ".join([*parts[:-2], ", and ".join(parts[-2:])]) or "no site"


def rules_in_force(data: Network) -> Iterator[str]:
    """Those that nobody asked for by name, or that change what a figure means."""
    is_fuzzy = bool(data.goals or levels.hopeful(data) or any(levels.fuzzy_figures(data)))
    if (data.low == data.high).all() and not any(sites["stretch"].any() for sites in data.echelons) and not is_fuzzy:
        yield (
            "Demand is one figure, so there is one plan and α means nothing. For a range, add --set demand_spread=10%, "
            "or take quantiles of the history with: fuzzygen import"
        )
    if data.warehouses.role == "source":
        yield "With no plants or suppliers, the warehouses are the sources: they need no supply and hold no stock."
    if data.forbids_dumping:
        yield (
            "Nothing is dumped, since there is a minimum or a service share: a customer takes its high demand at most, "
            "and no warehouse ends with more than its initial stock."
        )
    if rate := data.settings["discount_rate"]:
        yield f"Costs are present values, discounted by {exact(round(100 * rate, 10))}% a period."


def as_data(plan: NetworkPlan) -> dict[str, Any]:
    """A key is there only if the network has its rule."""
    operation, data, found = plan.operation, plan.operation.instance, dict[str, Any]()
    for sites in data.echelons:
        found[f"{sites.kind}s"] = [
            dict(zip((sites.kind, "technology"), sites.labels(facility), strict=True))
            | timing(operation, sites, facility)
            for facility in operation.open_facilities(sites)
        ]
    if has_today(data):
        found["closed"] = [
            {"kind": kind, "site": site, "period": data.periods.labels[t] or None}
            for kind, site, t in closed(operation)
        ]
    if any(Routes.of(data, lanes).is_chosen.any() for lanes in data.links):
        found["lanes"] = [
            {"lane": routes.leads.kind, **routes.labels(route)} for routes, route in chosen_routes(operation)
        ]
    return found | measures(plan)


def measures(plan: NetworkPlan) -> dict[str, float]:
    operation, data, found = plan.operation, plan.operation.instance, {}
    if "shortage" in plan.costs:
        found["shortage"] = plan.shortage
    if "extra_capacity" in plan.costs:
        found["extra_hours"] = float(sum(hours.sum() for hours in operation.extra.values()))
    if Emissions().is_used(data):
        found["co2"] = plan.co2
    if data.settings["service_share"]:
        found["service_share"] = share_served_near(operation)
    return found
