"""Small location problems, and their optima by trying every choice in exact fractions. No solver is involved."""

import itertools
import math
import random
from dataclasses import dataclass
from fractions import Fraction

PRICINGS = ("ties", "zeros", "prohibitive", "twelve orders")
SHAPES = ("split", "single", "two echelons", "two periods")


@dataclass(frozen=True)
class Facility:
    """A site with one technology."""

    site: str
    technology: str
    capacity: int
    fixed_cost: Fraction
    must_open: bool


@dataclass(frozen=True)
class SmallNetwork:
    """A small location problem. With two periods, both have the same demand, so the flows of one are paid twice."""

    facilities: list[Facility]
    lanes: dict[tuple[str, str], Fraction]
    demand: dict[str, tuple[int, int]]
    shape: str

    def tables(self):
        """Return the tables that a planner would give."""
        periods = [1, 2] if self.shape == "two periods" else [1]
        sites = [["site", "type", "technology", "capacity", "fixed_cost", "status", "single_source"]]
        for facility in self.facilities:
            kind = "plant" if facility.site.startswith("P") else "warehouse"
            status = "open" if facility.must_open else ""
            sites.append(
                [facility.site, kind, facility.technology, facility.capacity, float(facility.fixed_cost), status, ""]
            )
        for customer in self.demand:
            sites.append([customer, "customer", "", "", "", "", "yes" if self.shape == "single" else ""])
        demand = [["customer", "period", "low", "high"]]
        for customer, period in itertools.product(self.demand, periods):
            demand.append([customer, period, *self.demand[customer]])
        lanes = [["from", "to", "cost"], *([*ends, float(cost)] for ends, cost in self.lanes.items())]
        return {"sites": sites, "demand": demand, "lanes": lanes}

    def choices(self):
        """Yield each set of facilities that may open together."""
        options = []
        for _, group in itertools.groupby(self.facilities, key=lambda facility: facility.site):
            technologies = list(group)
            required = [facility for facility in technologies if facility.must_open]
            options.append(required or [None, *technologies])
        for choice in itertools.product(*options):
            yield [facility for facility in choice if facility]

    def least_cost(self, level):
        """Return the optimum at a level, which is infinite if no plan can serve it."""
        return min(self.cost_of(opened, level) for opened in self.choices())

    def networks(self, level):
        """Return the cost of each network that can serve the level, the cheapest first.

        A choice that only adds free facilities to another, and saves nothing, is no network of its own.
        """
        costs = {frozenset(opened): self.cost_of(opened, level) for opened in self.choices()}
        networks = []
        for opened in sorted(costs, key=lambda opened: (costs[opened], len(opened))):
            additions = (opened - earlier for earlier in networks if earlier <= opened)
            if costs[opened] < math.inf and all(_fixed_cost(added) > 0 for added in additions):
                networks.append(opened)
        return [costs[opened] for opened in networks]

    def cost_of(self, opened, level):
        """Return the least cost with these facilities, which is infinite if they cannot serve the level."""
        demand = {name: low + Fraction(level) * (high - low) for name, (low, high) in self.demand.items()}
        flows = self._single_sources(opened, demand) if self.shape == "single" else self._split(opened, demand)
        periods = 2 if self.shape == "two periods" else 1
        return _fixed_cost(opened) + periods * flows

    def _single_sources(self, opened, demand):
        """Return the least cost of the flows with one source for each customer, by branch and bound."""
        room = {facility.site: facility.capacity for facility in opened}
        offers = {}
        for customer in demand:
            offers[customer] = sorted(
                (self.lanes[site, customer], site) for site in room if (site, customer) in self.lanes
            )

        def cheapest(customers, limit):
            """Return the least cost of serving these customers, or the limit if that is less."""
            if not customers:
                return 0
            units = demand[customers[0]]
            for price, site in offers[customers[0]]:
                if room[site] >= units and price * units < limit:
                    room[site] -= units
                    limit = price * units + cheapest(customers[1:], limit - price * units)
                    room[site] += units
            return limit

        return cheapest(list(demand), math.inf)

    def _split(self, opened, demand):
        """Return the least cost of the flows where demand may be split."""
        total = sum(demand.values())
        arcs = [(f"{customer} in", "sink", units, 0) for customer, units in demand.items()]
        for facility in opened:
            is_source = facility.site.startswith("P")
            arcs.append(("source" if is_source else f"{facility.site} in", facility.site, facility.capacity, 0))
        arcs += [(origin, f"{destination} in", total, cost) for (origin, destination), cost in self.lanes.items()]
        return min_cost_flow(arcs, total)


def _fixed_cost(facilities):
    return sum(facility.fixed_cost for facility in facilities)


def min_cost_flow(arcs, units):
    """Return the least cost of sending the units from "source" to "sink", by successive shortest paths.

    An arc is its two ends, its capacity and its cost.
    """
    room = {}
    price = {}
    for start, end, capacity, cost in arcs:
        room |= {(start, end): capacity, (end, start): 0}
        price |= {(start, end): cost, (end, start): -cost}
    total = 0
    while units:
        path = _shortest_path({arc: price[arc] for arc in room if room[arc]})
        if not path:
            return math.inf
        sent = min(units, *(room[arc] for arc in path))
        units -= sent
        for start, end in path:
            room[start, end] -= sent
            room[end, start] += sent
            total += sent * price[start, end]
    return total


def _shortest_path(prices):
    """Return the arcs of a cheapest path from "source" to "sink", or None, by Bellman and Ford's method."""
    distance = {"source": 0}
    paths = {"source": []}
    has_improved = True
    while has_improved:
        has_improved = False
        for (start, end), price in prices.items():
            if start in distance and distance[start] + price < distance.get(end, math.inf):
                distance[end] = distance[start] + price
                paths[end] = [*paths[start], (start, end)]
                has_improved = True
    return paths.get("sink")


def _random_price(rng, pricing, usual):
    if pricing == "ties":
        return Fraction(usual * rng.choice([1, 1, 2]))
    if pricing == "zeros":
        return Fraction(usual * rng.choice([0, 0, 1, 3]))
    if pricing == "twelve orders":
        return rng.randint(1, 9) * Fraction(10) ** rng.randint(-4, 8)
    return Fraction(usual * rng.randint(1, 99), 1000)


def small_network(seed, pricing, shape):
    """Return a random network of one of the `SHAPES`, with its costs drawn by one of the `PRICINGS`."""
    rng = random.Random(f"{seed} {pricing} {shape}")
    plants = ["P0", "P1"] if shape == "two echelons" else ["P0", "P1", "P2", "P3"]
    warehouses = ["W0", "W1", "W2"] if shape == "two echelons" else []
    demand = {}
    for number in range(5):
        low = rng.randint(5, 20)
        demand[f"C{number}"] = low, low + rng.randint(1, 10)
    facilities = []
    for site in plants + warehouses:
        technology_count = rng.choice([1, 1, 2])
        for technology in ["small", "large"][:technology_count]:
            capacity = 60 if pricing == "ties" else rng.randint(40, 120)
            fixed_cost = Fraction(0) if rng.random() < 0.2 else _random_price(rng, pricing, usual=40)
            facilities.append(Facility(site, technology, capacity, fixed_cost, must_open=rng.random() < 0.08))
    pairs = [*itertools.product(plants, warehouses), *itertools.product(warehouses or plants, demand)]
    lanes = {pair: _random_price(rng, pricing, usual=1) for pair in pairs if rng.random() < 0.93}
    network = SmallNetwork(facilities, lanes, demand, shape)
    return _with_prohibitive_prices(network, rng) if pricing == "prohibitive" else network


def _with_prohibitive_prices(network, rng):
    """Forbid some lanes by their price. With the far plants, which must open, those may be most of them."""
    forbidden = Fraction(rng.choice([99_999, 9_999_999, 10**9, 10**12, 10**15 - 1]))
    lanes = {ends: forbidden if rng.random() < 0.25 else cost for ends, cost in network.lanes.items()}
    far_plants = [f"P{number} far" for number in range(rng.choice([0, 4]))]
    lanes |= dict.fromkeys(itertools.product(far_plants, network.demand), forbidden)
    facilities = [
        *network.facilities,
        *(Facility(site, "small", 50, Fraction(0), must_open=True) for site in far_plants),
    ]
    return SmallNetwork(facilities, lanes, network.demand, network.shape)
