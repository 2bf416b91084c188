"""Seeded networks that use the rules of the first release. `mixes.py` makes those with the later rules.

The digests in `promises/first_release.json` are of these networks, so the order of the random draws must not change.
"""

import itertools
import random

RULES = ("status", "unit_cost", "direct", "storage", "initial_stock", "stretch", "single_source", "coordinates", "free")
TECHNOLOGIES = ("x", "y")
SITE_COLUMNS = ("technology", "capacity", "fixed_cost", "unit_cost", "status", "stretch", "latitude", "longitude")


def random_rules(seed, without=()):
    """Choose some of the rules."""
    return [rule for rule in RULES if random.Random(f"{seed}{rule}").random() < 0.4 and rule not in without]


def random_network(seed, rules=(), room=2.0, size=3):
    """Return tables as rows. With little `room` in the capacities, Z(α) jumps or the network is infeasible."""
    return _RandomNetwork(seed, rules, room, size).tables()


class _RandomNetwork:
    def __init__(self, seed, rules, room, size):
        self.rng = random.Random(seed)
        self.rules = rules
        self.room = room
        self.size = size
        self.plants = [f"P{number}" for number in range(size - 1)]
        self.warehouses = [f"W{number}" for number in range(size)]
        self.customers = [f"C{number}" for number in range(size + 1)]
        self.products = ["a", "b"][: self.rng.randint(1, 2)]
        self.periods = range(1, self.rng.randint(2, 4))
        self.demand = []
        demand_by_period = dict.fromkeys(self.periods, 0)
        for customer, product, period in itertools.product(self.customers, self.products, self.periods):
            low = self.draw(0, 40)
            high = round(low + self.draw(0, 20), 2)
            self.demand.append([customer, product, period, low, high])
            demand_by_period[period] += high
        self.peak = max(demand_by_period.values())
        places = self.plants + self.warehouses + self.customers
        self.positions = {place: [self.draw(0, 3), self.draw(0, 3)] for place in places}

    def draw(self, low, high):
        return round(self.rng.uniform(low, high), 2)

    def sometimes(self, rule, value, otherwise=""):
        return value if rule in self.rules and self.rng.random() < 0.5 else otherwise

    def tables(self):
        tables = {"demand": [["customer", "product", "period", "low", "high"], *self.demand]}
        for kind, sites in ("plant", self.plants), ("warehouse", self.warehouses):
            tables[f"{kind}s"] = self.site_table(kind, sites)
            tables[f"{kind}_usage"] = self.usage_table()
        heading, *rows = tables["warehouses"]
        heading.append("storage")
        for row in rows:
            row.append(self.sometimes("storage", self.draw(0, 30)))
        tables |= self.lane_tables()
        tables["holding"] = [["warehouse", "cost"]]
        for site in self.warehouses:
            tables["holding"].append([site, self.sometimes("free", 0, self.draw(0.2, 6))])
        tables["initial_stock"] = [["warehouse", "units"]]
        for site in self.warehouses:
            tables["initial_stock"].append([site, self.sometimes("initial_stock", self.draw(0, self.peak), 0)])
        tables["customers"] = [["customer", "single_source", "latitude", "longitude"]]
        for name in self.customers:
            tables["customers"].append([name, self.sometimes("single_source", "yes", "no"), *self.positions[name]])
        tables["settings"] = self.settings_table()
        return tables

    def site_table(self, kind, sites):
        rows = [[kind, *SITE_COLUMNS]]
        for site, technology in itertools.product(sites, TECHNOLOGIES):
            usual_capacity = round(self.draw(0.6, 1.4) * self.room * self.peak / len(sites))
            capacity = self.sometimes("free", "unlimited", usual_capacity)
            fixed_cost = self.sometimes("free", 0, self.draw(200, 900))
            unit_cost = self.sometimes("unit_cost", self.draw(0, 4))
            status = ""
            if site == sites[0]:
                status = self.sometimes("status", self.rng.choice(["open", "closed", ""]))
            stretch = self.sometimes("stretch", self.draw(0, self.peak / 4))
            rows.append([site, technology, capacity, fixed_cost, unit_cost, status, stretch, *self.positions[site]])
        return rows

    def usage_table(self):
        rows = [["product", "technology", "hours"]]
        for product, technology in itertools.product(self.products, TECHNOLOGIES):
            rows.append([product, technology, self.sometimes("free", 0, self.draw(0.6, 1.1))])
        return rows

    def lane_tables(self):
        tables = {}
        for kind, origins, destinations, share_listed, highest_cost in (
            ("inbound", self.plants, self.warehouses, 0.9, 12),
            ("outbound", self.warehouses, self.customers, 0.9, 12),
            ("direct", self.plants, self.customers, 0.3, 25),
        ):
            possible = itertools.product(origins, destinations, self.products, TECHNOLOGIES)
            lanes = [lane for lane in possible if self.rng.random() < share_listed]
            if kind != "direct" or "direct" in self.rules:
                rows = [[*lane, self.draw(1, highest_cost)] for lane in lanes]
                tables[kind] = [["from", "to", "product", "technology", "cost"], *rows]
        return tables

    def settings_table(self):
        most_warehouses = self.rng.choice([self.size - 1, self.size])
        rows = [["setting", "value"], ["max_warehouses", most_warehouses], ["max_plants", self.size]]
        if "coordinates" in self.rules:
            rows += [["outbound_cost_per_km", 0.04], ["inbound_cost_per_km", 0.03]]
        return rows
