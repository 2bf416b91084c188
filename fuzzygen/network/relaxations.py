"""Much smaller networks with the same facilities, which bound the real one. Each rule says whether they do."""

from dataclasses import replace

import numpy as np

from fuzzygen.model.linear import Axis
from fuzzygen.network.data import WHOLE_HORIZON, Network
from fuzzygen.network.members import Nodes
from fuzzygen.network.rules import PARAMETERS


def in_one_period(network: Network) -> Network:
    merged = replace(network, periods=WHOLE_HORIZON)
    for parameter in PARAMETERS:
        for group in parameter.groups(network):
            if "period" in parameter.by:
                total = parameter.in_force(group).sum(axis=-1, keepdims=True)
                merged = merged.with_values(group, **{parameter.name: total})
            elif parameter.per_period and parameter.differs(group[parameter.name]).any():
                merged = merged.with_values(group, **{parameter.name: group[parameter.name] * len(network.periods)})
    return merged.with_values(network.nodes["customer"], ceiling=network.ceiling.sum(axis=-1, keepdims=True))


def with_one_customer(network: Network) -> Network:
    """On free lanes, so it tells only whether there is the capacity."""
    customers = network.nodes["customer"]
    values = {name: figures[:1] for name, figures in customers.values.items()}
    values |= {name: customers[name].sum(axis=0, keepdims=True) for name in ("low", "high")}
    values["ceiling"] = network.ceiling.sum(axis=0, keepdims=True)
    merged = network.with_group(Nodes("customer", values, Axis("customer", ("everyone",))))
    for lanes in network.arriving("customer"):
        first = lanes.take(np.unique(lanes.facility * len(network.products) + lanes.product, return_index=True)[1])
        free = np.zeros(len(first))
        merged = merged.with_group(
            replace(first, destination=0 * first.destination).with_values(cost=free, cost_per_km=free)
        )
    return merged
