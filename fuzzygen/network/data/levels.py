"""Turns a network with fuzzy figures into simpler networks: at one level, between two levels, or at a corner.

Demand, capacities and hours move with the level. Fuzzy costs do not: plans are chosen by their expected values.
"""

from collections.abc import Collection, Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from fuzzygen.fuzzy.membership import numbers
from fuzzygen.network.data.members import CORNERS_SUFFIX, MemberGroup
from fuzzygen.network.data.network import Network
from fuzzygen.support.arrays import Floats

HOURS_FIGURES = ("hours", "product_hours")
"""The names of the figures that say how many hours one unit takes."""

CAPACITY_FIGURES = ("capacity", "period_capacity", "product_capacity")
"""The names of the figures that are capacities, of a facility or of a lane."""

LIKELY_DEMAND_FIGURES = ("likely_low", "likely_high")
"""The names of the two middle corners of the demand. Customers have them only if some demand is not a plain range."""

HOPEFUL_DEMAND_FIGURES = ("hopeful_low", "hopeful_high")
"""The names of the smallest low and the smallest high demand.

Customers have them only for type-2 demand, in which the low and the high are themselves ranges. The network's usual low
and high demand are then the most cautious opinion, and these are the most hopeful one.
"""

_SUPPLY = (*HOURS_FIGURES, *CAPACITY_FIGURES)


class FuzzyFigure(NamedTuple):
    """A figure that is fuzzy for some members of a group. Its corners are as `MemberGroup.corners` gives them."""

    group: MemberGroup
    name: str
    corners: Floats


def fuzzy_figures(network: Network) -> Iterator[FuzzyFigure]:
    """Yield each fuzzy cost, capacity and figure of hours. The demand is not among them."""
    for group in network.groups():
        for name, corners in group.values.items():
            if name.endswith(CORNERS_SUFFIX) and not np.isnan(corners).all():
                yield FuzzyFigure(group, name.removesuffix(CORNERS_SUFFIX), corners)


def has_fuzzy_hours(network: Network) -> bool:
    """Return whether the hours of any product are fuzzy. The model's matrix then depends on the level."""
    return any(figure.name in HOURS_FIGURES for figure in fuzzy_figures(network))


def has_fuzzy_supply(network: Network) -> bool:
    """Return whether any capacity, or the hours of any product, is a fuzzy number."""
    return any(figure.name in _SUPPLY for figure in fuzzy_figures(network))


def breakpoints(network: Network) -> tuple[float, ...]:
    """Return the breakpoints: the levels at which demand, capacities or hours change slope or jump.

    Only the credibility measure has one. At level ½ it passes from one side of a triangle or a trapezoid to the other.
    """
    moving_corners = [figure.corners for figure in fuzzy_figures(network) if figure.name in _SUPPLY]
    if "likely_low" in network.nodes["customer"].values:
        moving_corners.append(network.demand_corners)
    if network.measure == "credibility" and any(numbers.is_shaped(corners).any() for corners in moving_corners):
        return (numbers.HALF,)
    return ()


def with_hours_at(network: Network, level: float) -> Network:
    """Return the network with crisp hours: more for capacities as the level rises, and fewer for minimums."""
    if not has_fuzzy_hours(network):
        return network
    for_capacities = _with_crisp(network, HOURS_FIGURES, level, falling=False)
    for_minimums = _with_crisp(network, HOURS_FIGURES, level, falling=True)
    for sites in for_minimums.echelons:
        for_capacities = for_capacities.with_values(sites, least_hours=sites.hours)
    return for_capacities


def with_supply_at(network: Network, level: float) -> Network:
    """Return the network with its hours and capacities crisp at a level. The stretch and the demand are untouched."""
    return _with_crisp(with_hours_at(network, level), CAPACITY_FIGURES, level, falling=True)


def crisp_at(network: Network, level: float) -> Network:
    """Return the network as it is at one level, so that its model is the same at every level."""
    return linear_between(with_supply_at(network, level), level, level)


def linear_between(network: Network, start: float, end: float) -> Network:
    """Return a network with only ranges of demand and stretch, whose levels 0 and 1 are `start` and `end`.

    If the two levels differ, it may be a relaxation. A facility has one stretch for all periods, so it gets the largest
    that any period needs. A fuzzy capacity of a lane or of one product stays at its highest corner.
    """
    customers = network.nodes["customer"]
    linear = network.with_values(
        customers, low=network.demand(start), high=network.demand(end), ceiling=network.delivery_ceiling
    )
    for sites in network.echelons:
        loose = network.capacity_at(sites, start)
        strict = network.capacity_at(sites, end)
        fall = np.subtract(loose, strict, out=np.zeros(loose.shape), where=loose > strict)  # never ∞ − ∞
        linear = linear.with_values(sites, period_capacity=strict, stretch=fall.max(axis=1))
    capacity_corners = [name + CORNERS_SUFFIX for name in CAPACITY_FIGURES]
    return _without_figures(linear, [*LIKELY_DEMAND_FIGURES, *HOPEFUL_DEMAND_FIGURES, *capacity_corners])


def most_hopeful_network(network: Network) -> Network | None:
    """Return the network whose demand runs from the smallest low to the smallest high. None unless demand is type-2."""
    customers = network.nodes["customer"]
    if "hopeful_low" not in customers.values:
        return None
    most_hopeful = network.with_values(
        customers, low=customers["hopeful_low"], high=customers["hopeful_high"], ceiling=network.delivery_ceiling
    )
    return _without_figures(most_hopeful, HOPEFUL_DEMAND_FIGURES)


def at_cost_corner(network: Network, corner: int) -> Network | None:
    """Return the network with every fuzzy cost at one of its corners, from 0 to 3. None if no cost is fuzzy."""
    costs = [figure for figure in fuzzy_figures(network) if figure.name not in _SUPPLY]
    if not costs:
        return None
    for group, name, corners in costs:
        is_crisp = np.isnan(corners[..., 0])
        at_corner = np.where(is_crisp, group[name], numbers.as_trapezoids(corners)[..., corner])
        network = network.with_values(group, **{name: at_corner})
    return network


def _with_crisp(network: Network, names: Collection[str], level: float, *, falling: bool) -> Network:
    """Return the network with the named figures as they are at a level, and without their corners."""
    crisp = network
    for group, name, _ in fuzzy_figures(network):
        if name in names:
            crisp = crisp.with_values(group, **{name: network.figure_at(group, name, level, falling=falling)})
    return _without_figures(crisp, [name + CORNERS_SUFFIX for name in names])


def _without_figures(network: Network, names: Collection[str]) -> Network:
    reduced = network
    for group in network.groups():
        kept = {name: figures for name, figures in group.values.items() if name not in names}
        if len(kept) < len(group.values):
            reduced = reduced.with_group(replace(group, values=kept))
    return reduced
