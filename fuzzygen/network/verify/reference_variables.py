"""The reference model's variables, and the sums of them that its rules speak of. Each has a column a period."""

from typing import Any

import cvxpy as cp
import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse
from scipy.sparse.linalg import spsolve

from fuzzygen.network.data.members import Facilities
from fuzzygen.network.data.network import Network
from fuzzygen.support.arrays import Floats, Ints


def adding(group: Ints, groups: int, weight: ArrayLike = 1.0) -> Any:
    """The matrix that adds members up by group."""
    members = np.arange(len(group))
    return sparse.csr_array((np.broadcast_to(weight, len(group)), (group, members)), shape=(groups, len(group)))


def typical(values: Floats) -> float:
    return float(np.median(values[values > 0])) if (values > 0).any() else 1.0


class Variables:
    """Quantities count in multiples of `unit`. Where rows go by place and product, the product moves faster."""

    def __init__(self, data: Network) -> None:
        self.data, self.periods, self.products = data, len(data.periods), len(data.products)
        self.unit = typical(data.ceiling) / 10
        self.echelons = [sites for sites in data.echelons if len(sites)]
        self.links = [lanes for lanes in data.links if len(lanes)]
        self.everything = self._everything() / self.unit
        self.flow = {lanes.kind: self._quantities(len(lanes)) for lanes in self.links}
        self.open = {sites.kind: self._binaries(len(sites)) for sites in self.echelons}
        self.extra = {s.kind: self._quantities(len(s), s["extra_capacity"].any()) for s in self.echelons}
        self.own = self._quantities(len(data.plants) * self.products, len(data.recipes) and len(data.plants))
        priced = ~np.isnan(data.shortage_costs).reshape(-1, self.periods)
        self.short = cp.multiply(1.0 * priced, self._quantities(len(priced), priced.any()))

    def _quantities(self, rows: int, exist: object = True) -> Any:
        shape = max(rows, 1), self.periods
        return cp.Variable(shape, nonneg=True) if exist else cp.Constant(np.zeros(shape))

    def _binaries(self, rows: int) -> Any:
        if self.data.settings["phased"]:
            return cp.Variable((rows, self.periods), boolean=True)
        return cp.Variable((rows, 1), boolean=True) @ np.ones((1, self.periods))

    def _recipes(self, quantities: Floats) -> Any:
        """Part × product."""
        cells = self.data.recipes.second, self.data.recipes.first
        return sparse.csc_array((quantities, cells), shape=(self.products, self.products))

    def _everything(self) -> float:
        """All that is asked for, all that the stock could become, the parts of both, and what minimums add."""
        data, quantities, one = self.data, self.data.recipes["quantity"], sparse.identity(self.products, format="csc")
        yields = np.divide(1, quantities, out=np.zeros(len(quantities)), where=quantities > 0)
        from_stock = spsolve(one - self._recipes(yields).T, data.initial_stock.sum(axis=0))
        goods = spsolve(one - self._recipes(quantities), data.ceiling.sum(axis=(0, 2)) + from_stock).sum()
        stores, transfers = data.warehouses, data.lanes["transfer"]
        forced = (stores["minimum"] / stores.least_hours[stores.least_hours > 0].min(initial=1)).sum()
        forced += stores["product_minimum"].sum() + transfers["minimum"].sum()
        return float(goods + (forced if len(transfers) else 0))

    def in_units(self, by_cell: Floats) -> Floats:
        return by_cell.reshape(-1, self.periods) / self.unit

    def rows_at_node(self, sites: Facilities) -> Ints:
        """For each facility and product, the row of its node and that product."""
        return (sites.node[:, None] * self.products + np.arange(self.products)).ravel()

    def parts_for(self, places: int) -> Any:
        """The matrix from what is made at each place to the parts that takes."""
        return sparse.kron(sparse.identity(places), self._recipes(self.data.recipes["quantity"]), format="csr")

    def arriving(self, kind: str) -> Any:
        rows = len(self.data.nodes[kind]) * self.products
        total = self._quantities(rows, exist=False)
        for lanes in (lanes for lanes in self.links if self.data.destinations(lanes).kind == kind):
            for lead in np.unique(lanes["lead_time"][lanes["lead_time"] < self.periods]):
                into = adding(
                    lanes.destination * self.products + lanes.product, rows, 1.0 * (lanes["lead_time"] == lead)
                )
                arrivals = into @ self.flow[lanes.kind]
                total += arrivals @ np.eye(self.periods, k=int(lead)) if lead else arrivals
        return total

    def worked(self, sites: Facilities) -> Any:
        """What each facility makes or sends of each product."""
        rows = len(sites) * self.products
        total = self.own if sites.kind == "plant" else self._quantities(rows, exist=False)
        for lanes in (lanes for lanes in self.links if self.data.origins(lanes) is sites):
            total = total + adding(lanes.facility * self.products + lanes.product, rows) @ self.flow[lanes.kind]
        return total

    def hours(self, sites: Facilities, a_unit: Floats | None = None) -> Any:
        weights = (sites.hours if a_unit is None else a_unit).ravel()
        return adding(np.repeat(np.arange(len(sites)), self.products), len(sites), weights) @ self.worked(sites)
