"""The Lagrangian search, against brute force and direct solves."""

import itertools
import random

import numpy as np
import pytest
from helpers import assert_strategies_agree, request_for, shop, solve, write
from mixes import RULES, random_mix

from fuzzygen.fuzzy.strategies import choice
from fuzzygen.network.decomposition.location import location_in
from fuzzygen.solve.lagrange.interchange import Interchange
from fuzzygen.solve.lagrange.knapsack import MOST_STATES, fill, pack, rank
from fuzzygen.solve.lagrange.layouts import sourced
from fuzzygen.solve.lagrange.strategy import LagrangianStrategy

KINDS = ("split", "single", "two echelons", "bypassed")


@pytest.fixture(autouse=True)
def at_any_size(monkeypatch):
    monkeypatch.setattr(choice, "_MANY_CHOICES", 1)


def location(seed, kind, size=6):
    """With missing lanes, statuses, hours, technologies, products, ties, zeros and triangles, each in some seeds."""
    rng = random.Random(f"{seed}{kind}")
    digits, share, room = rng.choice([0, 2]), rng.choice([1, 1, 0.7]), rng.choice([1.3, 2, 4])
    names = {kind: [f"{kind}{i}" for i in range(count)] for kind, count in (("P", size), ("W", size), ("C", 3 * size))}

    def draw(low, high):
        return round(rng.uniform(low, high), digits)

    def sites(kind, letter):
        same = draw(50, 70) * room if rng.random() < 0.3 else None
        statuses = [*[""] * 12, "open", "closed"]
        rows = (
            [n, same or draw(20, 100) * room, rng.choice([0, *[draw(50, 600)] * 9]), rng.choice(statuses)]
            for n in names[letter]
        )
        return [[kind, "capacity", "fixed_cost", "status"], *rows]

    def lanes(start, end, dear=1):
        pairs = itertools.product(names[start], names[end])
        return [
            ["from", "to", "cost"],
            *([*pair, dear * draw(0, 10)] for pair in pairs if rng.random() < share or pair[0] == f"{start}0"),
        ]

    demand = [[name, low := rng.choice([0, *[draw(5, 20)] * 9]), low + draw(1, 10)] for name in names["C"]]
    tables = {"plants": sites("plant", "P"), "demand": [["customer", "low", "high"], *demand]}
    if seed % 5 == 4:
        tables["demand"] = [["customer", "low", "likely", "high"], *([n, a, a + (b - a) / 4, b] for n, a, b in demand)]
    if seed % 7 == 3:
        tables["plant_usage"] = [["hours"], [rng.choice([0.8, "0.7..0.9"])]]
    if kind != "two echelons":
        tables["direct"] = lanes("P", "C", 3 if kind == "bypassed" else 1)
    if kind == "single":
        tables["customers"] = [["customer", "single_source"], *([name, "yes"] for name in names["C"])]
    elif kind != "split":
        tables |= {"warehouses": sites("warehouse", "W"), "inbound": lanes("P", "W"), "outbound": lanes("W", "C")}
    if seed % 3 == 1:
        tables["settings"] = [["setting", "value"], ["max_plants", size - 1]]
        heading, *rows = tables["plants"]
        larger = (
            [name, 1.5 * capacity, 1.3 * cost, "", "large"] for name, capacity, cost, _ in rows if kind != "single"
        )
        tables["plants"] = [[*heading, "technology"], *([*row, "small"] for row in rows), *larger]
    if seed % 2 and kind != "single":
        heading, *rows = tables["demand"]
        tables["demand"] = [[*heading, "product"], *([*row, rng.choice("ab")] for row in rows)]
        tables["plant_usage"] = [["product", "hours"], ["a", 0.7], ["b", 1.1]]
    return write(tables)


def agrees_with_a_direct_solve(network, formulation="tight"):
    """False if it has no plan."""
    assert location_in(request_for(network).problem().part(0, 0).model)
    return assert_strategies_agree(network, formulation)


@pytest.mark.parametrize("kind", KINDS)
def test_it_gives_what_a_direct_solve_gives(kind):
    cases = ((location(seed, kind, 4), "tight" if seed else "paper") for seed in range(6))
    assert sum(agrees_with_a_direct_solve(*case) for case in cases) >= 3


def median(seed):
    """Sites with no capacity. Some seeds have limits, technologies, fixed costs, missing lanes or single sources."""
    rng = random.Random(seed)
    sites = [f"P{number}" for number in range(9)]
    customers = [f"C{number}" for number in range(14)]
    technologies = ["a", "b"][: 1 + seed % 2]
    has_fixed_costs = seed % 3 == 0
    share_of_lanes = rng.choice([1, 0.7])
    plants = [["plant", "technology", "fixed_cost", "unit_cost", "status"]]
    for site, technology in itertools.product(sites, technologies):
        status = rng.choice([*[""] * 15, "open", "closed"]) if technology == "a" else ""
        plants.append([site, technology, rng.randint(0, 60) if has_fixed_costs else 0, rng.randint(0, 2), status])
    lanes = [["from", "to", "cost"]]
    for pair in itertools.product(sites, customers):
        if rng.random() < share_of_lanes:
            lanes.append([*pair, rng.randint(0, 20)])
    tables = {
        "plants": plants,
        "direct": lanes,
        "demand": [["customer", "low", "high"], *([name, rng.randint(0, 3), rng.randint(3, 6)] for name in customers)],
        "settings": [["setting", "value"], ["max_plants", rng.choice([1, 2, 3, 4, 9])]],
    }
    if seed % 4 == 2:
        tables["customers"] = [["customer", "single_source"], *([name, "yes"] for name in customers)]
    return write(tables)


def test_it_gives_what_a_direct_solve_gives_where_no_capacity_binds():
    networks = [median(seed) for seed in range(16)]
    assert all(request_for(network).problem().location.is_uncapacitated for network in networks)
    assert sum(map(agrees_with_a_direct_solve, networks)) >= 10


@pytest.mark.parametrize("seed", range(6))
def test_the_interchange_ends_where_no_move_saves_anything(seed):
    data = request_for(median(seed)).problem().location
    interchange = Interchange(data)

    def cost_of(opened):
        is_allowed = (opened == (data.state == 1))[data.state >= 0].all()
        layout = sourced(data, opened, interchange.cheapest_arcs(opened), 1) if is_allowed else None
        return layout.cost if layout else np.inf

    best = interchange.improved(data.state == 1, 1)
    flips = np.vstack([np.eye(len(best), dtype=bool), np.zeros(len(best), bool)])
    opening = flips[np.append(~best, True)]
    shutting = flips[np.append(best, True)]
    moved = [best ^ one ^ other for one, other in itertools.product(opening, shutting)]
    assert cost_of(best) == min(map(cost_of, moved))


def test_a_site_that_meets_the_demand_but_for_rounding_is_not_pruned():
    assert agrees_with_a_direct_solve(location(15, "split", 3))


def test_knapsacks_against_brute_force():
    rng = np.random.default_rng(0)
    states = np.zeros((MOST_STATES + 1, 4))
    for count in [*range(11)] * 30:
        rate, weight, name = np.round(rng.uniform(1, 2, count), 1), rng.integers(1, 9, count) / 2, np.arange(count)
        room, taken, without = rng.integers(0, 30) / 2, np.zeros(count, int), int(rng.choice([-2, *range(count)]))
        whole = fill(rate, weight, name, count, room)
        assert weight[:whole].sum() <= room and (whole == count or weight[: whole + 1].sum() > room)
        assert whole == count or rate[:whole].min(initial=9) >= rate[whole] == rate[whole:].max()
        rank(rate, weight, name, count)
        choices = np.array(list(itertools.product([0, 1], repeat=count)))
        fits = (choices @ weight <= room) & (choices @ (np.arange(count) == without) == 0)
        best = (choices @ (rate * weight))[fits].max()
        assert pack(rate, weight, count, room, without, 0.0, taken, states) == pytest.approx(best)
        assert without >= 0 or (taken @ (rate * weight), taken @ weight <= room) == (pytest.approx(best), True)


def test_threads_do_not_change_the_plan():
    network = location(1, "single", 8)
    one, other = (solve(network, strategy="decompose", threads=threads).points["compromise"] for threads in (1, 4))
    assert np.array_equal(one.values, other.values)


def test_no_other_rule_is_taken_for_a_plain_location_problem():
    for seed in range(len(RULES)):
        assert location_in(request_for(write(random_mix(seed))).problem().model) is None
    for tables in (
        {"demand": "customer,period,demand\nShop,1,5\nShop,2,5"},
        {"initial_stock": "warehouse,units\nSmall,5"},
        {"warehouses": "warehouse,capacity,stretch\nSmall,100,10\nBig,100,0"},
        {"warehouses": "warehouse,capacity,minimum\nSmall,100,10\nBig,100,0"},
        {"customers": "customer,shortage_cost\nShop,3"},
        {"outbound": "warehouse,customer,cost,capacity\n*,Shop,1,90"},
    ):
        assert location_in(request_for(shop(**tables)).problem().model) is None
    assert location_in(request_for(shop()).problem().model)


def test_it_is_the_strategy_for_a_plain_location_problem():
    request = request_for(shop(), strategy="decompose")
    with request.opened() as files:
        files.write_anchors()
        assert isinstance(choice.choose_strategy(files, request.options, request.control).fast, LagrangianStrategy)
