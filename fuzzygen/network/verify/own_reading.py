"""Fuzzy figures as the audit and the reference model read them, on their own."""

from dataclasses import replace

import numpy as np

from fuzzygen.fuzzy.reference.measures import mean, number
from fuzzygen.network.data.members import CORNERS, Facilities
from fuzzygen.network.data.network import Network
from fuzzygen.support.arrays import Floats


def at(data: Network, level: float) -> Network:
    """With nothing fuzzy left but the stretch."""
    crisp, customers = data, data.nodes["customer"]
    for group in data.groups():
        values, least = dict(group.values), dict[str, Floats]()
        for name in (key.removesuffix(CORNERS) for key in group.values if key.endswith(CORNERS)):
            corners = values.pop(name + CORNERS)
            rising, falling = (number(own, level, data.measure) for own in (corners, corners[..., ::-1]))
            is_crisp = np.isnan(corners[..., 0])
            values[name] = np.where(
                is_crisp, group[name], rising if "hours" in name else falling if "capacity" in name else mean(corners)
            )
            least |= {name: np.where(is_crisp, group[name], falling)} if "hours" in name else {}
        if least and isinstance(group, Facilities):
            values["least_hours"] = replace(group, values=values | least).hours
        crisp = crisp.with_group(replace(group, values=values)) if len(values) < len(group.values) or least else crisp
    if "likely_low" not in customers.values:
        return crisp
    demand, own = number(data.demand_corners, level, data.measure), crisp.nodes["customer"]
    values = {name: figures for name, figures in own.values.items() if not name.startswith("likely")}
    return crisp.with_group(replace(own, values=values | {"low": demand, "high": demand, "ceiling": data.ceiling}))
