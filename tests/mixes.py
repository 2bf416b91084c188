"""Seeded random networks that mix the rules of any network: more echelons, parts, modes, time and limits."""

import itertools
import random

RULES = (
    *("suppliers", "recipes", "production", "handling", "transfers", "modes", "lead_time", "lane_capacity"),
    *("lane_minimum", "lane_fixed_cost", "minimum", "extra", "running_cost", "closing_cost", "groups", "shortage"),
    *("service", "co2", "discount", "phased", "initial_stock", "stretch", "storage", "no_hours", "no_plants"),
)


def some_rules(seed):
    rng = random.Random(seed)
    return {RULES[seed % len(RULES)], *rng.sample(RULES, rng.randint(3, 4))}


def as_rows(records):
    headings = list(dict.fromkeys(key for record in records for key, value in record.items() if value is not None))
    return [headings, *([record.get(key) for key in headings] for record in records)] if records else None


class Mix:
    def __init__(self, seed, rules, room, customers=3):
        self.rng, self.rules = random.Random(seed), set(rules)
        if "no_plants" in self.rules:
            self.rules -= {"suppliers", "recipes", "production", "transfers", "initial_stock"}
        timed = self.rules & {"phased", "lead_time", "discount"}
        self.periods, self.products = (
            range(1, self.rng.randint(3 if timed else 2, 4)),
            ["a", "b"][: self.rng.randint(1, 2)],
        )
        self.names = {
            "supplier": ["S0", "S1"] if self.rules & {"suppliers", "recipes"} else [],
            "plant": [] if "no_plants" in self.rules else ["P0", "P1"],
            "warehouse": ["W0", "W1", "W2"],
            "customer": [f"C{number}" for number in range(customers)],
        }
        self.size = room * 60 * len(self.products)

    def draw(self, low, high):
        return round(self.rng.uniform(low, high), 2)

    def maybe(self, rule, low, high, chance=0.5):
        return self.draw(low, high) if rule in self.rules and self.rng.random() < chance else None

    def sites(self):
        for kind, names in self.names.items():
            for name in names:
                place = {"site": name, "type": kind, "x": self.draw(0, 100), "y": self.draw(0, 100)}
                if kind == "customer":
                    yield place | {"shortage_cost": self.maybe("shortage", 10, 60)}
                    continue
                place["closing_cost"] = self.maybe("closing_cost", 0, 400)
                place["group"] = self.rng.choice(["east", "west"]) if "groups" in self.rules else None
                for technology in ["x", "y"] if name in ("P0", "W0") else ["x"]:
                    yield place | self.facility(kind) | {"technology": technology}

    def facility(self, kind):
        capacity = round(self.draw(0.6, 1.4) * self.size * (3 if kind == "supplier" else 1))
        return {
            "capacity": capacity,
            "fixed_cost": self.draw(50, 600),
            "unit_cost": self.draw(0, 2),
            "minimum": self.maybe("minimum", 0.1 * self.size, 0.5 * self.size),
            "extra_capacity": self.maybe("extra", 10, self.size),
            "extra_cost": self.maybe("extra", 0, 4, 0.9),
            "running_cost": self.maybe("running_cost", 0, 200, 0.9),
            "stretch": self.maybe("stretch", 0, 30),
            "storage": self.maybe("storage", 0, 30) if kind == "warehouse" else None,
            "co2": self.maybe("co2", 0, 3, 0.9),
        }

    def lanes(self):
        shares = {("plant", "warehouse"): 1, ("warehouse", "customer"): 0.9, ("plant", "customer"): 0.2}
        shares |= {("supplier", "warehouse"): 0.3, ("supplier", "customer"): 0.2} if "suppliers" in self.rules else {}
        shares |= {("warehouse", "warehouse"): 0.7} if "transfers" in self.rules else {}
        if "recipes" in self.rules:
            shares |= {("supplier", "plant"): 1, ("plant", "plant"): 0.6, ("warehouse", "plant"): 0.4}
            shares |= {("supplier", "warehouse"): 0.4}
        for (start, end), share in shares.items():
            for origin, destination in itertools.product(self.names[start], self.names[end]):
                if origin != destination and self.rng.random() < share:
                    ends, dear = (
                        {"from": origin, "to": destination},
                        3 if start != "warehouse" and end == "customer" else 1,
                    )
                    may_bind = start != "supplier" and end != "plant"
                    yield ends | self.lane(dear, 0.15, may_bind)
                    if self.rules & {"modes", "lead_time"} and self.rng.random() < 0.5:
                        product = self.rng.choice([None, None, "a"])
                        yield ends | self.lane(dear / 3, 0.7, may_bind) | {"mode": "rail", "product": product}

    def lane(self, dear, chance, may_bind):
        minimum = self.maybe("lane_minimum", 2, 25, max(chance, 0.3))
        return {
            "cost": self.draw(0, 4 * dear),
            "cost_per_km": self.draw(0, 0.1 * dear),
            "lead_time": self.rng.choice([1, 1, 2]) if self.maybe("lead_time", 1, 1, chance) else None,
            "capacity": self.maybe("lane_capacity", 25, 70),
            "minimum": minimum,
            "status": "open" if may_bind and minimum and minimum < 5 else None,
            "fixed_cost": self.maybe("lane_fixed_cost", 5, 120, 0.4),
            "co2_per_km": self.maybe("co2", 0, 0.05, 0.9),
        }

    def work(self, site, products, rule):
        for product in products:
            yield {
                "site": site,
                "product": product,
                "cost": self.draw(0, 3),
                "hours": 0
                if self.maybe("no_hours", 1, 1)
                else self.draw(0.1, 0.3)
                if product in ("m", "n")
                else self.maybe(rule, 0.5, 1.2),
                "capacity": self.maybe(rule, 40, 150, 0.3) if product in self.products else None,
                "minimum": self.maybe("minimum", 1, 15, 0.3) if rule in self.rules else None,
            }

    def production(self):
        if "recipes" in self.rules:
            yield from self.work("S0", ["m", "n"], "")
            yield from self.work("S1", ["n", *self.products[: "suppliers" in self.rules]], "")
            yield from self.work("P0", [*self.products, "m"], "production")
        elif self.rules & {"production", "no_hours"} and self.names["plant"]:
            yield from self.work("P0", self.products[:1], "production")

    def handling(self):
        if self.rules & {"handling", "no_hours"}:
            yield from self.work("W1", self.products[:1], "handling")
            yield from ({**row, "technology": "x"} for row in self.work("W0", self.products, "handling"))
            yield from ({**row, "technology": "y"} for row in self.work("W0", self.products[-1:], "handling"))

    def settings(self):
        cells = len(self.products) * len(self.periods) * len(self.names["customer"]) / 3
        given = {
            "service": {"service_km": 55, "service_share": self.draw(0.2, 0.7)},
            "co2": {"max_co2": round(self.draw(550, 900) * cells), "co2_price": self.draw(0, 1)},
            "discount": {"discount_rate": self.draw(0.02, 0.3)},
            "phased": {"phased": "yes"},
        }
        chosen = {"max_warehouses": self.rng.choice([2, 3, 3])}
        chosen |= {name: value for rule, own in given.items() if rule in self.rules for name, value in own.items()}
        return [{"setting": name, "value": value} for name, value in chosen.items()]

    def tables(self):
        demand = [
            {
                "customer": k,
                "product": p,
                "period": t,
                "low": (low := self.draw(0, 30)),
                "high": round(low + self.draw(0, 15), 2),
            }
            | {"shortage_cost": self.maybe("shortage", 0, 40, 0.2)}
            for k, p, t in itertools.product(self.names["customer"], self.products, self.periods)
        ]
        recipes = [("a", "m", self.draw(0.5, 2)), ("a", "n", 1), ("m", "n", 0.5)] if "recipes" in self.rules else []
        stocked = itertools.product(self.names["warehouse"], [*self.products, *(["m", "n"] if recipes else [])])
        sites = list(self.sites())
        records = {
            "sites": sites,
            "demand": demand,
            "lanes": list(self.lanes()),
            "production": list(self.production()),
            "handling": list(self.handling()),
            "recipes": [dict(zip(("product", "part", "quantity"), line, strict=True)) for line in recipes],
            "holding": [{"warehouse": name, "cost": self.draw(0.2, 15)} for name in self.names["warehouse"]],
            "initial_stock": [
                {"warehouse": name, "product": product, "units": units}
                for name, product in stocked
                if (units := self.maybe("initial_stock", 0, 150))
            ],
            "groups": [
                {"group": name, "min": self.rng.choice([None, 1, 2]), "max": self.rng.choice([None, 2, 3])}
                for name in sorted({site.get("group") for site in sites} - {None})
            ],
            "settings": self.settings(),
        }
        return {name: as_rows(rows) for name, rows in records.items()}


def random_mix(seed, rules=None, room=1.5):
    """Tables as rows. With little `room` in the capacities, the network is often infeasible."""
    return Mix(seed, some_rules(seed) if rules is None else rules, room).tables()


def with_single_sources(tables, seed):
    """The same network, in which all customers or most want one source. Some low demands become 0."""
    rng = random.Random(f"sources {seed}")
    share = rng.choice([0.6, 1])
    heading, *sites = tables["sites"]
    kind = heading.index("type")
    sites = [[*row, "yes" if row[kind] == "customer" and rng.random() < share else None] for row in sites]
    demand_heading, *demand = tables["demand"]
    low = demand_heading.index("low")
    chance_of_zero = rng.choice([0, 0, 0.4])
    for row in demand:
        if rng.random() < chance_of_zero:
            row[low] = 0
    return tables | {"sites": [[*heading, "single_source"], *sites], "demand": [demand_heading, *demand]}


def single_source_mix(seed, room=2.0, customers=6):
    return with_single_sources(Mix(seed, some_rules(seed), room * customers / 3, customers).tables(), seed)
