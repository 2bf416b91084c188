"""The variables of the reference model, and the sums of them that its constraints use."""

from typing import Any

import cvxpy as cp
import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse
from scipy.sparse.linalg import spsolve

from fuzzygen.network.data.members import Facilities, Lanes
from fuzzygen.network.data.network import Network
from fuzzygen.support.arrays import Floats, Ints

TYPICAL_SIZE = 10
"""The units of quantity and of money make a typical figure this large, since solvers work best with numbers near 1."""


def sum_matrix(group: Ints, group_count: int, weight: ArrayLike = 1.0) -> Any:
    """Return the sparse matrix that adds up members by group, each times its weight."""
    members = np.arange(len(group))
    weights = np.broadcast_to(weight, len(group))
    return sparse.csr_array((weights, (group, members)), shape=(group_count, len(group)))


def typical_size(values: Floats) -> float:
    """Return the median of the values that are above 0, or 1 if there are none."""
    positive = values[values > 0]
    return float(np.median(positive)) if len(positive) else 1.0


class ReferenceVariables:
    """The CVXPY variables of a network. Each is a matrix with one column for each period.

    Where the rows go by place and product, the product changes faster. A quantity that the network does not have is a
    constant 0.

    Attributes:
        network: The network.
        unit: Quantities and hours count in multiples of this.
        echelons: The kinds of site that have any facilities.
        lane_groups: The kinds of lane that have any lanes.
        big_m: A quantity that no sensible plan exceeds anywhere.
        flow: For each kind of lane, what leaves on each lane.
        open: For each kind of site, whether each facility is open.
        extra: For each kind of site, the hours that each facility buys.
        own_use: What each plant facility makes of each product for its own use.
        short: What each customer does not get of each product.
    """

    def __init__(self, network: Network) -> None:
        self.network = network
        self.period_count = len(network.periods)
        self.product_count = len(network.products)
        self.unit = typical_size(network.delivery_ceiling) / TYPICAL_SIZE
        self.echelons = [sites for sites in network.echelons if len(sites)]
        self.lane_groups = [lanes for lanes in network.lane_groups if len(lanes)]
        self.big_m = (self._most_goods() + self._most_in_circles()) / self.unit
        self.flow = {lanes.kind: self._quantities(len(lanes)) for lanes in self.lane_groups}
        self.open = {sites.kind: self._binaries(len(sites)) for sites in self.echelons}
        self.extra = {
            sites.kind: self._quantities(len(sites), exist=bool(sites["extra_capacity"].any()))
            for sites in self.echelons
        }
        makes_parts = len(network.recipes) > 0 and len(network.plants) > 0
        self.own_use = self._quantities(len(network.plants) * self.product_count, exist=makes_parts)
        may_go_short = ~np.isnan(network.shortage_costs).reshape(-1, self.period_count)
        self.short = cp.multiply(
            1.0 * may_go_short, self._quantities(len(may_go_short), exist=bool(may_go_short.any()))
        )

    def _quantities(self, row_count: int, *, exist: bool = True) -> Any:
        shape = max(row_count, 1), self.period_count  # CVXPY has no empty matrices
        return cp.Variable(shape, nonneg=True) if exist else cp.Constant(np.zeros(shape))

    def _binaries(self, row_count: int) -> Any:
        if self.network.settings["phased"]:
            return cp.Variable((row_count, self.period_count), boolean=True)
        return cp.Variable((row_count, 1), boolean=True) @ np.ones((1, self.period_count))

    def _recipe_matrix(self, figures: Floats) -> Any:
        """Return a sparse matrix of part × product, which has one figure for each line of the recipes."""
        cells = self.network.recipes.second, self.network.recipes.first
        return sparse.csc_array((figures, cells), shape=(self.product_count, self.product_count))

    def _most_goods(self) -> float:
        """Return the units of all the demand, of all that the initial stock could become, and of the parts of both."""
        quantities = self.network.recipes["quantity"]
        identity = sparse.identity(self.product_count, format="csc")
        products_per_part = np.divide(1, quantities, out=np.zeros(len(quantities)), where=quantities > 0)
        from_stock = spsolve(
            identity - self._recipe_matrix(products_per_part).T, self.network.initial_stock.sum(axis=0)
        )
        demand = self.network.delivery_ceiling.sum(axis=(0, 2))
        return float(spsolve(identity - self._recipe_matrix(quantities), demand + from_stock).sum())

    def _most_in_circles(self) -> float:
        """Return the units that minimums could send round in circles between warehouses."""
        transfers = self.network.lanes["transfer"]
        if not len(transfers):
            return 0.0
        sites = self.network.warehouses
        fewest_hours = sites.hours_for_minimum[sites.hours_for_minimum > 0].min(initial=1)
        for_hours = (sites["minimum"] / fewest_hours).sum()
        return float(for_hours + (sites["product_minimum"].sum() + transfers["minimum"].sum()))

    def in_units(self, by_cell: Floats) -> Floats:
        """Return quantities of node × product × period in the shape and the unit of the variables."""
        return by_cell.reshape(-1, self.period_count) / self.unit

    def owner_of_rows(self, place_count: int) -> Ints:
        """Return the place of each row, where the rows go by place and product."""
        return np.repeat(np.arange(place_count), self.product_count)

    def sum_over_products(self, by_product: Any, place_count: int) -> Any:
        """Return an expression whose rows go by place and product, added up by place."""
        return sum_matrix(self.owner_of_rows(place_count), place_count) @ by_product

    def sum_over_technologies(self, sites: Facilities, weight: ArrayLike = 1.0) -> Any:
        """Return the matrix that turns rows by facility and product into rows by site and product."""
        site_rows = sites.node[:, None] * self.product_count + np.arange(self.product_count)
        return sum_matrix(site_rows.ravel(), len(sites.axis) * self.product_count, weight)

    def parts_matrix(self, place_count: int) -> Any:
        """Return the matrix that turns what is made at each place into the parts that this takes."""
        return sparse.kron(
            sparse.identity(place_count), self._recipe_matrix(self.network.recipes["quantity"]), format="csr"
        )

    def lanes_to(self, kind: str) -> list[Lanes]:
        """Return the kinds of lane that have any lanes, and that end at nodes of this kind."""
        return [lanes for lanes in self.lane_groups if self.network.destinations(lanes).kind == kind]

    def arriving(self, kind: str) -> Any:
        """Return what reaches the nodes of one kind, with rows by node and product."""
        row_count = len(self.network.nodes[kind]) * self.product_count
        total = self._quantities(row_count, exist=False)
        for lanes in self.lanes_to(kind):
            row_of_lane = lanes.destination * self.product_count + lanes.product
            lead_times = lanes["lead_time"]
            for lead_time in np.unique(lead_times[lead_times < self.period_count]):
                sent = sum_matrix(row_of_lane, row_count, 1.0 * (lead_times == lead_time)) @ self.flow[lanes.kind]
                total += sent @ np.eye(self.period_count, k=int(lead_time)) if lead_time else sent
        return total

    def worked(self, sites: Facilities) -> Any:
        """Return what is made or sent, with rows by facility and product."""
        row_count = len(sites) * self.product_count
        total = self.own_use if sites.kind == "plant" else self._quantities(row_count, exist=False)
        for lanes in self.lane_groups:
            if self.network.origins(lanes) is sites:
                row_of_lane = lanes.facility * self.product_count + lanes.product
                total = total + sum_matrix(row_of_lane, row_count) @ self.flow[lanes.kind]
        return total

    def hours(self, sites: Facilities, hours_per_unit: Floats | None = None) -> Any:
        """Return the hours that each facility works. The hours of a unit are given as facility × product."""
        weights = sites.hours if hours_per_unit is None else hours_per_unit
        return sum_matrix(self.owner_of_rows(len(sites)), len(sites), weights.ravel()) @ self.worked(sites)
