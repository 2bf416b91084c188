"""The rule that makes a share of all deliveries come from nearby."""

import math

import numpy as np

from fuzzygen.model.builder import ONLY_ROW, Term
from fuzzygen.network.data.distance import lane_km
from fuzzygen.network.data.fields import advanced_number
from fuzzygen.network.data.members import Lanes
from fuzzygen.network.data.network import Network
from fuzzygen.network.formulation.builder import ModelBuilder
from fuzzygen.network.formulation.rule import Rule, Structure
from fuzzygen.network.solution import NetworkSolution
from fuzzygen.support.arrays import Bools, round_to_12_digits


class Service(Rule):
    """A share of all units must reach the customers from nearby.

    ```text
    Σ flow on last lanes within service km ≥ share · (Σ flow on all last lanes + Σ short)        one row
    ```
    """

    title = "Service"
    settings = (
        advanced_number("service_km", "The longest last lane that counts as near.", math.nan),
        advanced_number(
            "service_share", "The least share of all units that come from near, from 0 to 1.", allowed_range=(0, 1)
        ),
    )
    # A share forbids dumping, which the bounds and the shares allow for. Its one row already spans the periods.
    preserves = Structure.ALL

    def add_rows(self, model: ModelBuilder) -> None:
        """Add the row, with all its terms on the left."""
        share = model.network.settings["service_share"]
        if not share:
            return
        terms = [Term(rows=ONLY_ROW, columns=model.columns["short"], coefficient=-share)]
        for lanes in model.network.lanes_to("customer"):
            coefficient = np.where(_is_near(model.network, lanes), round_to_12_digits(1 - share), -share)
            terms.append(Term(rows=ONLY_ROW, columns=model.flow(lanes), coefficient=coefficient[:, None]))
        model.add_rows(
            "service", "enough of all units arrive by a short last lane", index=[], terms=terms, sense=">=", rhs=0
        )


def share_served_near(plan: NetworkSolution) -> float:
    """Return the share of all units, delivered or short, that come from within `service_km`. With no units it is 1."""
    network = plan.instance
    near = sum(plan.flows[lanes.kind][_is_near(network, lanes)].sum() for lanes in network.lanes_to("customer"))
    units = plan.served.sum() + plan.shortage.sum()
    return float(near / units) if units else 1.0


def _is_near(network: Network, lanes: Lanes) -> Bools:
    """Return which lanes are within `service_km`. They are compared to twelve digits, so 1.1 × 100 km is within 110."""
    return np.less_equal(
        round_to_12_digits(lane_km(network, lanes)), round_to_12_digits(network.settings["service_km"])
    )
