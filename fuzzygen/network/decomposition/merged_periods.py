"""Much smaller networks with the same facilities, which bound the real one. Each rule says whether they do."""

from dataclasses import replace

from fuzzygen.network.data.network import WHOLE_HORIZON, Network
from fuzzygen.network.formulation.rules import PARAMETERS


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
