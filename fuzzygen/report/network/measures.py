"""Totals and ratios of a network's plan that several tables and charts share."""

import math

import numpy as np

from fuzzygen.network.data.members import Facilities, Lanes
from fuzzygen.network.formulation.rules.emissions import Emissions
from fuzzygen.network.formulation.rules.service import share_served_near
from fuzzygen.network.plan import NetworkPlan
from fuzzygen.network.solution import NetworkSolution
from fuzzygen.report.content import Percent
from fuzzygen.support.arrays import Floats, sum_by


def optional_measures(plan: NetworkPlan) -> dict[str, float]:
    """Return the plan's shortage, extra hours, CO₂ and service share. Each is there only if its rule is in use."""
    solution = plan.operation
    network = solution.instance
    measures = {}
    if "shortage" in plan.costs:
        measures["shortage"] = plan.shortage
    if "extra_capacity" in plan.costs:
        measures["extra_hours"] = float(sum(hours.sum() for hours in solution.extra.values()))
    if Emissions().is_used(network):
        measures["co2"] = plan.co2
    if network.settings["service_share"]:
        measures["service_share"] = share_served_near(solution)
    return measures


def peak_utilisation(plan: NetworkPlan, sites: Facilities) -> list[Percent | None]:
    """Return the share of each facility's capacity that is used in its busiest period, or None if it has no limit."""
    peaks = np.fmax.reduce(plan.utilisation(sites), axis=1)
    return [None if math.isnan(peak) else Percent(peak) for peak in peaks.tolist()]


def delivered_by_period(solution: NetworkSolution) -> Floats:
    """Return the units that reach customers in each period."""
    return np.asarray(solution.served.sum(axis=(0, 1)))


def stock_by_period(solution: NetworkSolution) -> Floats:
    """Return the units in stock at the end of each period."""
    return np.asarray(solution.stock.sum(axis=(0, 1)))


def made_by_period(solution: NetworkSolution) -> Floats:
    """Return the units that leave their sources in each period. Only products that are in demand count."""
    network = solution.instance
    sources = [sites for sites in network.echelons if sites.role == "source"]
    sent = [solution.sent(sites)[:, network.is_demanded].sum(axis=(0, 1)) for sites in sources]
    return np.asarray(np.sum(sent, axis=0))


def flow_totals(solution: NetworkSolution, lanes: Lanes, mode: int | None = None) -> Floats:
    """Return the units on the lanes over all products and periods, as origin site × destination.

    If a mode is given, only the lanes of that mode count.
    """
    origins = solution.instance.origins(lanes)
    origin_count = len(origins.axis)
    destination_count = len(solution.instance.destinations(lanes))
    units = solution.flows[lanes.kind].sum(axis=1)
    if mode is not None:
        units = np.where(lanes.mode == mode, units, 0.0)
    pair = origins.node[lanes.facility] * destination_count + lanes.destination
    return sum_by(pair, units, origin_count * destination_count).reshape(origin_count, destination_count)
