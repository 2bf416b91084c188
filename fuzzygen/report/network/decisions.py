"""The decisions that a reader looks for in a network's solution: when sites open and close, and which lanes open."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from fuzzygen.network.data.members import Facilities
from fuzzygen.network.data.routes import Routes
from fuzzygen.network.solution import NetworkSolution


class Closure(NamedTuple):
    """A site that runs today and that the plan closes. `period` is the index of the first period without it."""

    kind: str
    site: str
    period: int


def closures(solution: NetworkSolution) -> Iterator[Closure]:
    """Yield each site of today that does not run in every period."""
    network = solution.instance
    for sites in network.echelons:
        is_shut = (solution.sites_open(sites) == 0) & network.runs_today(sites)[:, None]  # site × period
        for node in np.flatnonzero(is_shut.any(axis=1)):
            yield Closure(sites.kind, sites.axis.labels[node], period=int(is_shut[node].argmax()))


def opening_periods(solution: NetworkSolution, sites: Facilities, facility: int) -> dict[str, str | None]:
    """Return when an open facility `opens` and `closes`, or an empty dict if the network is not phased.

    These are the labels of its first period and of the one after its last. `closes` is None if it runs to the end.
    """
    network = solution.instance
    if not network.is_phased:
        return {}
    start, stop = solution.span(sites, facility)
    periods = network.periods.labels
    return {"opens": periods[start], "closes": periods[stop] if stop < len(periods) else None}


def chosen_routes(solution: NetworkSolution) -> Iterator[tuple[Routes, int]]:
    """Yield each route that the model chose to open, as the routes of its kind and its index among them.

    Opening a route is a choice only if it has a fixed cost, or if it binds the plan to a minimum.
    """
    network = solution.instance
    for lanes in network.lane_groups:
        routes = Routes.of(network, lanes)
        for route in np.flatnonzero(routes.has_binary & solution.routes_open[lanes.kind]).tolist():
            yield routes, route
