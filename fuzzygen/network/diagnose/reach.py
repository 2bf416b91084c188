"""Demand that no chain of lanes and recipes reaches, or reaches in time."""

from collections.abc import Iterator

import numpy as np

from fuzzygen.network.data import bill_of_materials
from fuzzygen.network.data.kinds import CLOSED
from fuzzygen.network.data.members import Facilities, Lanes
from fuzzygen.network.data.network import Network
from fuzzygen.network.verify.breach import in_period, of_product
from fuzzygen.support.arrays import Bools, Floats
from fuzzygen.support.wording import amount, count, short


class Reach:
    def __init__(self, data: Network) -> None:
        self._data, self._lanes = data, [lanes.take(self._may_run(data, lanes)) for lanes in data.links]
        self.arrives = {kind: np.full((len(nodes), len(data.products)), np.inf) for kind, nodes in data.nodes.items()}
        """Node × product: the first period in which any can arrive."""
        while self._spread():
            continue

    @staticmethod
    def _may_run(data: Network, lanes: Lanes) -> Bools:
        return np.not_equal(np.minimum(data.origins(lanes)["status"][lanes.facility], lanes["status"]), CLOSED)

    def _ready(self, sites: Facilities) -> Floats:
        """Facility × product: the first period in which any can leave."""
        here, recipes = self.arrives[sites.kind][sites.node], self._data.recipes
        if sites.role == "store":
            return np.where(self._data.initial_stock[sites.node] > 0, 0, here)
        ready = np.where(sites.carries, 0, np.inf)
        for line in bill_of_materials.parts_first(recipes) if sites.kind == "plant" else ():
            if recipes["quantity"][line]:
                product, part = recipes.first[line], recipes.second[line]
                ready[:, product] = np.maximum(ready[:, product], np.minimum(here, ready)[:, part])
        return ready

    def _spread(self) -> bool:
        """Whether one more step reaches anything sooner."""
        sooner = False
        for lanes in self._lanes:
            arrives = self.arrives[self._data.destinations(lanes).kind]
            when = self._ready(self._data.origins(lanes))[lanes.facility, lanes.product] + lanes["lead_time"]
            sooner |= bool((when < arrives[lanes.destination, lanes.product]).any())
            np.minimum.at(arrives, (lanes.destination, lanes.product), when)
        return sooner

    def causes(self) -> Iterator[str]:
        data, first = self._data, self.arrives["customer"]
        due = data.high * np.isnan(data.shortage_costs) * (np.arange(len(data.periods)) < first[:, :, None])
        for customer, product in np.argwhere(due.any(axis=2)).tolist():
            name, units = short(data.customers.labels[customer]), amount(due[customer, product].sum())
            needs = f"Customer {name} needs {units} units{of_product(data, product)}"
            if first[customer, product] == np.inf:
                yield f"{needs}, but {self._why_never(customer, product)}."
            else:
                last = in_period(data, int(np.flatnonzero(due[customer, product])[-1])).replace(" in ", " by ", 1)
                yield (
                    f"{needs}{last}, but lead times add up to {count(int(first[customer, product]), 'period')}, and "
                    "nothing is on its way at the start. Add initial stock, a quicker lane or a shortage_cost."
                )

    def _why_never(self, customer: int, product: int) -> str:
        data = self._data

        def there(groups: list[Lanes]) -> list[Lanes]:
            last = (lanes for lanes in groups if data.destinations(lanes).kind == "customer")
            found = (lanes.take((lanes.destination == customer) & (lanes.product == product)) for lanes in last)
            return [lanes for lanes in found if len(lanes)]

        sources = [sites for sites in data.echelons if sites.role == "source"]
        if not any(sites.carries[:, product].any() for sites in sources):
            return f"no site has it. List it in {'handling' if data.warehouses.role == 'source' else 'production'}"
        if not (listed := there(list(data.links))):
            picky = any(not sites.carries[:, product].all() for sites in data.echelons)
            whence = " from a site that has that product" if picky else ""
            reason = f"no lane reaches it{whence}. Add an outbound or a direct lane"
            return reason + (", or raise max_outbound_km" if data.settings["max_outbound_km"] < np.inf else "")
        if not there(self._lanes):
            if any((lanes["status"] == CLOSED).any() for lanes in listed):
                return "every lane to it, or that lane's site, has status closed. Clear one status, or add a lane"
            return "every site with a lane to it has status closed. Clear one status, or add a lane"
        return self._lacking_part(product) or "no plant that may open has a lane to its warehouses. Add an inbound lane"

    def _lacking_part(self, product: int) -> str:
        """Where no plant can make the product: one that lacks a part, followed down to the part that is the cause."""
        plants, recipes = self._data.plants, self._data.recipes
        ready, makers = self._ready(plants), np.flatnonzero(plants.carries[:, product] & (plants["status"] != CLOSED))
        if not len(makers) or np.isfinite(ready[makers, product]).any():
            return ""
        maker, part = int(makers[0]), product
        has = np.isfinite(np.minimum(ready[maker], self.arrives["plant"][plants.node[maker]]))
        while plants.carries[maker, part]:
            part = recipes.second[(recipes.first == part) & (recipes["quantity"] > 0) & ~has[recipes.second]][0]
        name = short(self._data.products.labels[part])
        return (
            f"no plant can get all its parts: {plants.describe(maker)}, for one, has no source of {name}. "
            "List that in production for some site, and add a lane from there"
        )
