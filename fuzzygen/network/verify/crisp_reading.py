"""Turns a network's fuzzy figures into plain numbers, for the audit and the reference model.

`data/levels.py` does the same for the formulation. This is written a second time so that it can check that one.
"""

from dataclasses import replace

import numpy as np

from fuzzygen.fuzzy.reference.measures import crisp_value, mean_of_corners
from fuzzygen.network.data.members import CORNERS_SUFFIX, Facilities, MemberGroup
from fuzzygen.network.data.network import Network
from fuzzygen.support.arrays import Floats


def crisp_network_at(network: Network, level: float) -> Network:
    """Return the network with its fuzzy figures as they are at a level. Only intervals of demand and stretch remain."""
    crisp = network
    for group in network.groups():
        if any(key.endswith(CORNERS_SUFFIX) for key in group.values):
            crisp = crisp.with_group(_crisp_group(group, level, network.measure))
    if "likely_low" not in network.nodes["customer"].values:
        return crisp
    demand = crisp_value(network.demand_corners, level, network.measure)
    customers = crisp.nodes["customer"]
    values = {name: figures for name, figures in customers.values.items() if not name.startswith("likely")}
    values |= {"low": demand, "high": demand, "ceiling": network.delivery_ceiling}
    return crisp.with_group(replace(customers, values=values))


def _crisp_group(group: MemberGroup, level: float, measure: str) -> MemberGroup:
    """Return the group at a level. Hours rise with the level, capacities fall with it, and a cost is its mean."""
    values = dict(group.values)
    fewest_hours: dict[str, Floats] = {}  # only these are sure to count towards a minimum
    for name in [key.removesuffix(CORNERS_SUFFIX) for key in group.values if key.endswith(CORNERS_SUFFIX)]:
        corners = values.pop(name + CORNERS_SUFFIX)
        is_crisp = np.isnan(corners[..., 0])
        falling = np.where(is_crisp, group[name], crisp_value(corners[..., ::-1], level, measure))
        if "hours" in name:
            values[name] = np.where(is_crisp, group[name], crisp_value(corners, level, measure))
            fewest_hours[name] = falling
        elif "capacity" in name:
            values[name] = falling
        else:
            values[name] = np.where(is_crisp, group[name], mean_of_corners(corners))
    if fewest_hours and isinstance(group, Facilities):
        values["least_hours"] = replace(group, values=values | fewest_hours).hours
    return replace(group, values=values)
