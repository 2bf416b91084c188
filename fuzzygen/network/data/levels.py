"""A network with fuzzy figures, as simpler ones."""

from collections.abc import Collection, Iterator
from dataclasses import replace

import numpy as np

from fuzzygen.fuzzy.membership import numbers
from fuzzygen.network.data.members import CORNERS, Group
from fuzzygen.network.data.network import Network
from fuzzygen.support.arrays import Floats

HOURS, CAPACITIES = ("hours", "product_hours"), ("capacity", "period_capacity", "product_capacity")
LIKELY, HOPEFUL = ("likely_low", "likely_high"), ("hopeful_low", "hopeful_high")


def fuzzy_figures(network: Network) -> Iterator[tuple[Group, str, Floats]]:
    for group in network.groups():
        for name, corners in group.values.items():
            if name.endswith(CORNERS) and not np.isnan(corners).all():
                yield group, name.removesuffix(CORNERS), corners


def has_fuzzy_hours(network: Network) -> bool:
    return any(name in HOURS for _, name, _ in fuzzy_figures(network))


def has_fuzzy_supply(network: Network) -> bool:
    """Whether any capacity, or the hours of any product, is a fuzzy number."""
    return any(name in (*HOURS, *CAPACITIES) for _, name, _ in fuzzy_figures(network))


def bends(network: Network) -> tuple[float, ...]:
    moving = [corners for _, name, corners in fuzzy_figures(network) if name in (*HOURS, *CAPACITIES)]
    moving += [network.demand_corners] if LIKELY[0] in network.nodes["customer"].values else []
    is_bent = network.measure == "credibility" and any(numbers.is_shaped(corners).any() for corners in moving)
    return (numbers.HALF,) if is_bent else ()


def _without(network: Network, names: Collection[str]) -> Network:
    for group in (group for group in network.groups() if group.values.keys() & set(names)):
        network = network.with_group(
            replace(group, values={key: own for key, own in group.values.items() if key not in names})
        )
    return network


def _settled(network: Network, names: Collection[str], level: float, *, falling: bool) -> Network:
    settled = network
    for group, name, _ in fuzzy_figures(network):
        if name in names:
            settled = settled.with_values(group, **{name: network.figure(group, name, level, falling=falling)})
    return _without(settled, [name + CORNERS for name in names])


def with_hours_at(network: Network, level: float) -> Network:
    if not has_fuzzy_hours(network):
        return network
    most, least = (_settled(network, HOURS, level, falling=falling) for falling in (False, True))
    for sites in least.echelons:
        most = most.with_values(sites, least_hours=sites.hours)
    return most


def with_supply_at(network: Network, level: float) -> Network:
    """Its hours and capacities are crisp, but for the stretch."""
    return _settled(with_hours_at(network, level), CAPACITIES, level, falling=True)


def crisp_at(network: Network, level: float) -> Network:
    return straight_between(with_supply_at(network, level), level, level)


def straight_between(network: Network, start: float, end: float) -> Network:
    """With intervals and stretch alone, whose levels 0 and 1 are these. Between two levels, it is a relaxation."""
    low, high, customers = network.demand(start), network.demand(end), network.nodes["customer"]
    plain = network.with_values(customers, low=low, high=high, ceiling=network.ceiling)
    for sites in network.echelons:
        loose, strict = (network.capacity_at(sites, level) for level in (start, end))
        stretch = np.subtract(loose, strict, out=np.zeros(loose.shape), where=loose > strict).max(axis=1)
        plain = plain.with_values(sites, period_capacity=strict, stretch=stretch)
    return _without(plain, [*LIKELY, *HOPEFUL, *(name + CORNERS for name in CAPACITIES)])


def hopeful(network: Network) -> Network | None:
    """For type-2 demand: from the smallest low to the smallest high."""
    customers = network.nodes["customer"]
    if HOPEFUL[0] not in customers.values:
        return None
    low, high = (customers[name] for name in HOPEFUL)
    return _without(network.with_values(customers, low=low, high=high, ceiling=network.ceiling), HOPEFUL)


def at_cost_corner(network: Network, corner: int) -> Network | None:
    """None if no cost is fuzzy."""
    costs = [found for found in fuzzy_figures(network) if found[1] not in (*HOURS, *CAPACITIES)]
    for group, name, corners in costs:
        network = network.with_values(
            group, **{name: np.where(np.isnan(corners[..., 0]), group[name], numbers.filled(corners)[..., corner])}
        )
    return network if costs else None
