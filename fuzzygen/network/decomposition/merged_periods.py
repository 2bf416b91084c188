"""Merges the periods of a network into one, which gives a much smaller model with the same facilities.

The rows of each period add up to the rows of the merged one. So any plan, added up over time, is a plan of the merged
network, and it costs no more there, since it holds no stock between periods. The merged model is therefore a
relaxation. This holds only if every rule in use preserves `Structure.MERGED_PERIODS`.
"""

from dataclasses import replace

from fuzzygen.network.data.network import WHOLE_HORIZON, Network
from fuzzygen.network.formulation.rules import PARAMETERS


def in_one_period(network: Network) -> Network:
    """Return the network with one period, which has the demand and the capacities of all the periods together."""
    merged = replace(network, periods=WHOLE_HORIZON)
    for parameter in PARAMETERS:
        for group in parameter.groups(network):
            values = group[parameter.name]
            if "period" in parameter.by:
                total = parameter.in_force(group).sum(axis=-1, keepdims=True)
            elif parameter.per_period and parameter.differs(values).any():
                total = values * len(network.periods)
            else:
                continue
            merged = merged.with_values(group, **{parameter.name: total})
    return merged.with_values(network.nodes["customer"], ceiling=network.delivery_ceiling.sum(axis=-1, keepdims=True))
