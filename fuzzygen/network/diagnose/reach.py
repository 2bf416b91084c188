"""Finds demand that no chain of lanes and recipes reaches, or reaches in time.

The earliest arrival of each product at each node is a shortest path, in which a lane's length is its lead time and a
plant waits for the last of a product's parts. As in the Bellman-Ford method, arrivals start at infinity, and every lane
is tried until none improves. Capacities are ignored, so no plan can deliver sooner than this.
"""

from collections.abc import Iterator, Sequence

import numpy as np

from fuzzygen.network.data import bill_of_materials
from fuzzygen.network.data.kinds import CLOSED
from fuzzygen.network.data.members import Facilities, Lanes
from fuzzygen.network.data.network import Network
from fuzzygen.network.verify.breach import in_period, of_product
from fuzzygen.support.arrays import Floats
from fuzzygen.support.wording import format_amount, format_count, shortened_label


class Reachability:
    """The earliest period in which each product can arrive at each node, and the demand that comes before it."""

    def __init__(self, network: Network) -> None:
        self._network = network
        self._usable_lanes = [_not_closed(network, lanes) for lanes in network.lane_groups]
        # By kind of node, node × product.
        self._earliest_arrival = {
            kind: np.full((len(nodes), len(network.products)), np.inf) for kind, nodes in network.nodes.items()
        }
        has_improved = True
        while has_improved:
            has_improved = self._try_every_lane()

    def causes(self) -> Iterator[str]:
        """Yield a sentence for each customer and product with demand that must be met but cannot be reached."""
        network = self._network
        earliest = self._earliest_arrival["customer"]
        is_too_soon = np.arange(len(network.periods)) < earliest[:, :, None]
        must_be_met = np.isnan(network.shortage_costs)
        unreached = np.where(must_be_met & is_too_soon, network.high, 0.0)
        for customer, product in np.argwhere(unreached.any(axis=2)).tolist():
            name = shortened_label(network.customers.labels[customer])
            by_period = unreached[customer, product]
            needs = f"Customer {name} needs {format_amount(by_period.sum())} units{of_product(network, product)}"
            if earliest[customer, product] == np.inf:
                yield f"{needs}, but {self._why_never_reached(customer, product)}."
                continue
            last_period = int(np.flatnonzero(by_period)[-1])
            by_when = in_period(network, last_period).replace(" in ", " by ", 1)
            lead_time = format_count(int(earliest[customer, product]), "period")
            yield (
                f"{needs}{by_when}, but lead times add up to {lead_time}, and nothing is on its way at the start. "
                "Add initial stock, a quicker lane or a shortage_cost."
            )

    def _try_every_lane(self) -> bool:
        """Bring forward each arrival that one more lane improves, and return whether there was any."""
        network = self._network
        has_improved = False
        for lanes in self._usable_lanes:
            earliest = self._earliest_arrival[network.destinations(lanes).kind]
            departure = self._earliest_departure(network.origins(lanes))[lanes.facility, lanes.product]
            arrival = departure + lanes["lead_time"]
            has_improved |= bool((arrival < earliest[lanes.destination, lanes.product]).any())
            np.minimum.at(earliest, (lanes.destination, lanes.product), arrival)
        return has_improved

    def _earliest_departure(self, sites: Facilities) -> Floats:
        """Return the first period in which goods can leave, as facility × product, given the arrivals known so far."""
        arrival = self._earliest_arrival[sites.kind][sites.node]
        if sites.role == "store":
            return np.where(self._network.initial_stock[sites.node] > 0, 0, arrival)
        ready = np.where(sites.carries, 0, np.inf)
        if sites.kind != "plant":
            return ready
        recipes = self._network.recipes
        for line in bill_of_materials.lines_in_assembly_order(recipes):
            if recipes["quantity"][line]:
                product = recipes.first[line]
                part = recipes.second[line]
                part_at_hand = np.minimum(arrival[:, part], ready[:, part])  # received, or made here
                ready[:, product] = np.maximum(ready[:, product], part_at_hand)
        return ready

    def _why_never_reached(self, customer: int, product: int) -> str:
        """Return the end of a sentence, and its remedy, for the first link that is missing from the chain."""
        network = self._network
        sources = [sites for sites in network.echelons if sites.role == "source"]
        if not any(sites.carries[:, product].any() for sites in sources):
            table = "handling" if network.warehouses.role == "source" else "production"
            return f"no site has it. List it in {table}"
        listed = self._deliveries_to(customer, product, network.lane_groups)
        if not listed:
            return self._why_no_lane(product)
        if not self._deliveries_to(customer, product, self._usable_lanes):
            if any((lanes["status"] == CLOSED).any() for lanes in listed):
                return "every lane to it, or that lane's site, has status closed. Clear one status, or add a lane"
            return "every site with a lane to it has status closed. Clear one status, or add a lane"
        return self._why_not_made(product) or "no plant that may open has a lane to its warehouses. Add an inbound lane"

    def _deliveries_to(self, customer: int, product: int, groups: Sequence[Lanes]) -> list[Lanes]:
        """Return the lanes of these groups that bring a product to a customer, leaving out groups with none."""
        deliveries = []
        for lanes in groups:
            if self._network.destinations(lanes).kind == "customer":
                matching = lanes.take((lanes.destination == customer) & (lanes.product == product))
                if len(matching):
                    deliveries.append(matching)
        return deliveries

    def _why_no_lane(self, product: int) -> str:
        network = self._network
        reason = "no lane reaches it"
        if not all(sites.carries[:, product].all() for sites in network.echelons):
            reason += " from a site that has that product"
        reason += ". Add an outbound or a direct lane"
        if network.settings["max_outbound_km"] < np.inf:
            reason += ", or raise max_outbound_km"
        return reason

    def _why_not_made(self, product: int) -> str | None:
        """Name a plant and a part that it lacks, if that is why no plant can make the product, or else return None."""
        plants = self._network.plants
        recipes = self._network.recipes
        ready = self._earliest_departure(plants)
        makers = np.flatnonzero(plants.carries[:, product] & (plants["status"] != CLOSED))
        if not len(makers) or np.isfinite(ready[makers, product]).any():
            return None
        maker = int(makers[0])
        is_at_hand = np.isfinite(np.minimum(ready[maker], self._earliest_arrival["plant"][plants.node[maker]]))
        is_line_lacking = (recipes["quantity"] > 0) & ~is_at_hand[recipes.second]
        # Whatever the plant could make lacks a part in turn. Follow those down to a part that it cannot make.
        part = product
        while plants.carries[maker, part]:
            part = recipes.second[(recipes.first == part) & is_line_lacking][0]
        name = shortened_label(self._network.products.labels[part])
        return (
            f"no plant can get all its parts: {plants.describe(maker)}, for one, has no source of {name}. "
            "List that in production for some site, and add a lane from there"
        )


def _not_closed(network: Network, lanes: Lanes) -> Lanes:
    """Return the lanes that are not closed, and do not start at a closed facility."""
    origin_status = network.origins(lanes)["status"][lanes.facility]
    return lanes.take((origin_status != CLOSED) & (lanes["status"] != CLOSED))
