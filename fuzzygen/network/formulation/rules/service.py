import math

import numpy as np

from fuzzygen.model.builder import Terms
from fuzzygen.network.data.distance import lane_km
from fuzzygen.network.data.fields import advanced
from fuzzygen.network.data.members import Lanes
from fuzzygen.network.data.network import Network
from fuzzygen.network.formulation.builder import ModelBuilder
from fuzzygen.network.formulation.rule import Rule
from fuzzygen.network.solution import NetworkSolution
from fuzzygen.support.arrays import Bools, tidy


class Service(Rule):
    """A share of all units must reach the customers from nearby.

    ```text
    Σ flow on last lanes within service km ≥ share · (Σ flow on all last lanes + Σ short)        one row
    ```
    """

    title = "Service"
    settings = (
        advanced(
            "service_km",
            "The longest last lane that counts as near.",
            math.nan,
        ),
        advanced(
            "service_share",
            "The least share of all units that come from near, from 0 to 1.",
            span=(0, 1),
        ),
    )

    def rows(self, d: ModelBuilder) -> None:
        if share := d.network.settings["service_share"]:
            terms: list[Terms] = [((0,), d.columns["short"], -share)]
            for lanes in d.network.arriving("customer"):
                terms.append(
                    ((0,), d.flow(lanes), np.where(is_near(d.network, lanes), tidy(1 - share), -share)[:, None])
                )
            d.builder.rows("service", "enough of all units arrive by a short last lane", [], terms, ">=", 0)


def is_near(network: Network, lanes: Lanes) -> Bools:
    """To twelve digits, so that 1.1 × 100 km is within 110."""
    return np.less_equal(tidy(lane_km(network, lanes)), tidy(network.settings["service_km"]))


def share_served_near(plan: NetworkSolution) -> float:
    network = plan.instance
    near = sum(plan.flows[lanes.kind][is_near(network, lanes)].sum() for lanes in network.arriving("customer"))
    units = plan.served.sum() + plan.shortage.sum()
    return float(near / units) if units else 1.0
