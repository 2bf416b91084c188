"""Seeded random networks that mix the rules of any network: more echelons, parts, modes, time and limits.

Other tests rely on what each seed gives, so the order of the random draws must not change.
"""

import itertools
import random

RULES = (
    *("suppliers", "recipes", "production", "handling", "transfers", "modes", "lead_time", "lane_capacity"),
    *("lane_minimum", "lane_fixed_cost", "minimum", "extra", "running_cost", "closing_cost", "groups", "shortage"),
    *("service", "co2", "discount", "phased", "initial_stock", "stretch", "storage", "no_hours", "no_plants"),
)
PARTS = ("m", "n")


def some_rules(seed):
    """Return a few rules. Seeds in a row take each rule in turn, and add others at random."""
    rng = random.Random(seed)
    return {RULES[seed % len(RULES)], *rng.sample(RULES, rng.randint(3, 4))}


def as_rows(records):
    """Return records as a heading and rows, with no column that is all blank. With no records, return None."""
    if not records:
        return None
    headings = list(dict.fromkeys(key for record in records for key, value in record.items() if value is not None))
    rows = [headings]
    for record in records:
        rows.append([record.get(key) for key in headings])
    return rows


class Mix:
    """Draws the tables of one network that uses the given rules. `room` scales its capacities."""

    def __init__(self, seed, rules, room, customers=3):
        self.rng = random.Random(seed)
        self.rules = set(rules)
        if "no_plants" in self.rules:
            self.rules -= {"suppliers", "recipes", "production", "transfers", "initial_stock"}
        fewest_periods = 2 if self.uses("phased", "lead_time", "discount") else 1
        period_count = self.rng.randint(fewest_periods, 3)
        self.periods = range(1, period_count + 1)
        self.products = ["a", "b"][: self.rng.randint(1, 2)]
        self.names = {
            "supplier": ["S0", "S1"] if self.uses("suppliers", "recipes") else [],
            "plant": [] if self.uses("no_plants") else ["P0", "P1"],
            "warehouse": ["W0", "W1", "W2"],
            "customer": [f"C{number}" for number in range(customers)],
        }
        self.typical_capacity = room * 60 * len(self.products)

    def uses(self, *rules):
        return not self.rules.isdisjoint(rules)

    def draw(self, low, high):
        return round(self.rng.uniform(low, high), 2)

    def maybe(self, rule, low, high, chance=0.5):
        """Draw a figure with some chance if the rule is used. Otherwise return None, which leaves a blank."""
        if self.uses(rule) and self.rng.random() < chance:
            return self.draw(low, high)
        return None

    def sites(self):
        for kind, names in self.names.items():
            for name in names:
                place = {"site": name, "type": kind, "x": self.draw(0, 100), "y": self.draw(0, 100)}
                if kind == "customer":
                    yield place | {"shortage_cost": self.maybe("shortage", 10, 60)}
                    continue
                place["closing_cost"] = self.maybe("closing_cost", 0, 400)
                place["group"] = self.rng.choice(["east", "west"]) if self.uses("groups") else None
                technologies = ["x", "y"] if name in ("P0", "W0") else ["x"]
                for technology in technologies:
                    yield place | self.facility(kind) | {"technology": technology}

    def facility(self, kind):
        size = self.typical_capacity
        return {
            "capacity": round(self.draw(0.6, 1.4) * size * (3 if kind == "supplier" else 1)),
            "fixed_cost": self.draw(50, 600),
            "unit_cost": self.draw(0, 2),
            "minimum": self.maybe("minimum", 0.1 * size, 0.5 * size),
            "extra_capacity": self.maybe("extra", 10, size),
            "extra_cost": self.maybe("extra", 0, 4, chance=0.9),
            "running_cost": self.maybe("running_cost", 0, 200, chance=0.9),
            "stretch": self.maybe("stretch", 0, 30),
            "storage": self.maybe("storage", 0, 30) if kind == "warehouse" else None,
            "co2": self.maybe("co2", 0, 3, chance=0.9),
        }

    def lane_densities(self):
        """Return the chance that a lane joins two places, by their kinds."""
        densities = {("plant", "warehouse"): 1, ("warehouse", "customer"): 0.9, ("plant", "customer"): 0.2}
        if self.uses("suppliers"):
            densities |= {("supplier", "warehouse"): 0.3, ("supplier", "customer"): 0.2}
        if self.uses("transfers"):
            densities |= {("warehouse", "warehouse"): 0.7}
        if self.uses("recipes"):
            densities |= {("supplier", "plant"): 1, ("plant", "plant"): 0.6, ("warehouse", "plant"): 0.4}
            densities |= {("supplier", "warehouse"): 0.4}
        return densities

    def lanes(self):
        for (start, end), density in self.lane_densities().items():
            skips_warehouses = start != "warehouse" and end == "customer"
            cost_factor = 3 if skips_warehouses else 1
            may_be_forced = start != "supplier" and end != "plant"
            for origin, destination in itertools.product(self.names[start], self.names[end]):
                if origin == destination or self.rng.random() >= density:
                    continue
                ends = {"from": origin, "to": destination}
                yield ends | self.lane(cost_factor, chance_of_limits=0.15, may_be_forced=may_be_forced)
                if self.uses("modes", "lead_time") and self.rng.random() < 0.5:
                    product = self.rng.choice([None, None, "a"])
                    rail = self.lane(cost_factor / 3, chance_of_limits=0.7, may_be_forced=may_be_forced)
                    yield ends | rail | {"mode": "rail", "product": product}

    def lane(self, cost_factor, *, chance_of_limits, may_be_forced):
        minimum = self.maybe("lane_minimum", 2, 25, chance=max(chance_of_limits, 0.3))
        return {
            "cost": self.draw(0, 4 * cost_factor),
            "cost_per_km": self.draw(0, 0.1 * cost_factor),
            "lead_time": self.rng.choice([1, 1, 2]) if self.maybe("lead_time", 1, 1, chance_of_limits) else None,
            "capacity": self.maybe("lane_capacity", 25, 70),
            "minimum": minimum,
            "status": "open" if may_be_forced and minimum and minimum < 5 else None,
            "fixed_cost": self.maybe("lane_fixed_cost", 5, 120, chance=0.4),
            "co2_per_km": self.maybe("co2", 0, 0.05, chance=0.9),
        }

    def hours(self, product, rule):
        if self.maybe("no_hours", 1, 1):
            return 0
        if product in PARTS:
            return self.draw(0.1, 0.3)
        return self.maybe(rule, 0.5, 1.2)

    def work(self, site, products, rule=None):
        """Yield the rows of a site in the production or handling table. They have limits only if the rule is used."""
        for product in products:
            yield {
                "site": site,
                "product": product,
                "cost": self.draw(0, 3),
                "hours": self.hours(product, rule),
                "capacity": self.maybe(rule, 40, 150, chance=0.3) if product in self.products else None,
                "minimum": self.maybe("minimum", 1, 15, chance=0.3) if self.uses(rule) else None,
            }

    def production(self):
        if self.uses("recipes"):
            yield from self.work("S0", PARTS)
            yield from self.work("S1", ["n", "a"] if self.uses("suppliers") else ["n"])
            yield from self.work("P0", [*self.products, "m"], "production")
        elif self.uses("production", "no_hours") and self.names["plant"]:
            yield from self.work("P0", self.products[:1], "production")

    def handling(self):
        if self.uses("handling", "no_hours"):
            yield from self.work("W1", self.products[:1], "handling")
            for technology, products in ("x", self.products), ("y", self.products[-1:]):
                for row in self.work("W0", products, "handling"):
                    yield row | {"technology": technology}

    def settings(self):
        size = len(self.products) * len(self.periods) * len(self.names["customer"]) / 3
        settings_by_rule = {
            "service": {"service_km": 55, "service_share": self.draw(0.2, 0.7)},
            "co2": {"max_co2": round(self.draw(550, 900) * size), "co2_price": self.draw(0, 1)},
            "discount": {"discount_rate": self.draw(0.02, 0.3)},
            "phased": {"phased": "yes"},
        }
        chosen = {"max_warehouses": self.rng.choice([2, 3, 3])}
        for rule, settings in settings_by_rule.items():
            if self.uses(rule):
                chosen |= settings
        return [{"setting": name, "value": value} for name, value in chosen.items()]

    def demand(self):
        for customer, product, period in itertools.product(self.names["customer"], self.products, self.periods):
            low = self.draw(0, 30)
            yield {
                "customer": customer,
                "product": product,
                "period": period,
                "low": low,
                "high": round(low + self.draw(0, 15), 2),
                "shortage_cost": self.maybe("shortage", 0, 40, chance=0.2),
            }

    def recipes(self):
        if self.uses("recipes"):
            yield {"product": "a", "part": "m", "quantity": self.draw(0.5, 2)}
            yield {"product": "a", "part": "n", "quantity": 1}
            yield {"product": "m", "part": "n", "quantity": 0.5}

    def initial_stock(self):
        goods = [*self.products, *PARTS] if self.uses("recipes") else self.products
        for warehouse, product in itertools.product(self.names["warehouse"], goods):
            units = self.maybe("initial_stock", 0, 150)
            if units:
                yield {"warehouse": warehouse, "product": product, "units": units}

    def groups(self, sites):
        for name in sorted({site.get("group") for site in sites} - {None}):
            yield {"group": name, "min": self.rng.choice([None, 1, 2]), "max": self.rng.choice([None, 2, 3])}

    def tables(self):
        demand = list(self.demand())
        recipes = list(self.recipes())
        sites = list(self.sites())
        records = {
            "sites": sites,
            "demand": demand,
            "lanes": list(self.lanes()),
            "production": list(self.production()),
            "handling": list(self.handling()),
            "recipes": recipes,
            "holding": [{"warehouse": name, "cost": self.draw(0.2, 15)} for name in self.names["warehouse"]],
            "initial_stock": list(self.initial_stock()),
            "groups": list(self.groups(sites)),
            "settings": self.settings(),
        }
        return {name: as_rows(rows) for name, rows in records.items()}


def random_mix(seed, rules=None, room=1.5):
    """Return a network's tables as rows. With little `room` in the capacities, it is often infeasible."""
    return Mix(seed, some_rules(seed) if rules is None else rules, room).tables()


def with_single_sources(tables, seed):
    """Return the same network, in which all customers or most want one source. Some low demands become 0."""
    rng = random.Random(f"sources {seed}")
    chance_of_single_source = rng.choice([0.6, 1])
    heading, *rows = tables["sites"]
    sites = [[*heading, "single_source"]]
    for row in rows:
        is_single = row[heading.index("type")] == "customer" and rng.random() < chance_of_single_source
        sites.append([*row, "yes" if is_single else None])
    demand_heading, *demand = tables["demand"]
    chance_of_zero = rng.choice([0, 0, 0.4])
    for row in demand:
        if rng.random() < chance_of_zero:
            row[demand_heading.index("low")] = 0
    return tables | {"sites": sites, "demand": [demand_heading, *demand]}


def single_source_mix(seed, room=2.0, customers=6):
    """Return the tables of a mix with single sources, whose capacities grow with the number of customers."""
    tables = Mix(seed, some_rules(seed), room * customers / 3, customers).tables()
    return with_single_sources(tables, seed)
