"""The Lagrangian search, against brute force and direct solves."""

import itertools
import math
import random

import numpy as np
import pytest
from helpers import assert_strategies_agree, context_for, problem_of, shop, solve, write

from fuzzygen.fuzzy.membership.goal import FuzzyGoal
from fuzzygen.fuzzy.strategies import selection
from fuzzygen.network.decomposition.location import location_in
from fuzzygen.solve.fixed_integers import OutOfTimeError, UndecidedError
from fuzzygen.solve.lagrange import knapsack as knapsack_module
from fuzzygen.solve.lagrange import tree as tree_module
from fuzzygen.solve.lagrange.granularity import granularity_of
from fuzzygen.solve.lagrange.interchange import Interchange
from fuzzygen.solve.lagrange.knapsack import NO_ITEM, empty_knapsack, find_critical_item, solve_knapsack, sort_items
from fuzzygen.solve.lagrange.location import FREE, OPEN
from fuzzygen.solve.lagrange.plans import TransportLp, single_sourced_plan
from fuzzygen.solve.lagrange.strategy import LagrangianStrategy
from fuzzygen.solve.lagrange.tree import LagrangianTree
from fuzzygen.solve.patience import Patience
from fuzzygen.support.control import SolveControl

KINDS = ("split", "single", "two echelons", "bypassed")


@pytest.fixture(autouse=True)
def at_any_size(monkeypatch):
    monkeypatch.setattr(selection, "_MANY_CHOICES", 1)


class RandomTables:
    """Draws the tables of a location problem with so many plants and warehouses, and three times as many customers."""

    def __init__(self, seed, size):
        self.rng = random.Random(seed)
        self.digits = self.rng.choice([0, 2])
        self.share_of_lanes = self.rng.choice([1, 1, 0.7])
        self.room = self.rng.choice([1.3, 2, 4])
        self.plants = [f"P{number}" for number in range(size)]
        self.warehouses = [f"W{number}" for number in range(size)]
        self.customers = [f"C{number}" for number in range(3 * size)]

    def draw(self, low, high):
        return round(self.rng.uniform(low, high), self.digits)

    def draw_or_zero(self, low, high):
        """Draw a figure, which is 0 one time in ten."""
        return self.rng.choice([0] + [self.draw(low, high)] * 9)

    def demand(self):
        rows = [["customer", "low", "high"]]
        for customer in self.customers:
            low = self.draw_or_zero(5, 20)
            rows.append([customer, low, low + self.draw(1, 10)])
        return rows

    def sites(self, kind, names):
        common_capacity = self.draw(50, 70) * self.room if self.rng.random() < 0.3 else None
        rows = [[kind, "capacity", "fixed_cost", "status"]]
        for name in names:
            capacity = common_capacity or self.draw(20, 100) * self.room
            fixed_cost = self.draw_or_zero(50, 600)
            rows.append([name, capacity, fixed_cost, self.rng.choice([""] * 12 + ["open", "closed"])])
        return rows

    def lanes(self, origins, destinations, cost_factor=1):
        """Draw some lanes. The first origin has one to every destination."""
        rows = [["from", "to", "cost"]]
        for origin, destination in itertools.product(origins, destinations):
            if self.rng.random() < self.share_of_lanes or origin == origins[0]:
                rows.append([origin, destination, cost_factor * self.draw(0, 10)])
        return rows


def with_triangles(demand):
    rows = [[customer, low, low + (high - low) / 4, high] for customer, low, high in demand[1:]]
    return [["customer", "low", "likely", "high"], *rows]


def with_technologies(plants, *, has_large):
    headings, *rows = plants
    table = [[*headings, "technology"], *([*row, "small"] for row in rows)]
    if has_large:
        table += [[name, 1.5 * capacity, 1.3 * fixed_cost, "", "large"] for name, capacity, fixed_cost, _ in rows]
    return table


def single_sources(customers):
    return [["customer", "single_source"], *([name, "yes"] for name in customers)]


def random_location(seed, kind, size=6):
    """Write a network. Some seeds have missing lanes, statuses, hours, technologies, products, ties or triangles."""
    drawn = RandomTables(f"{seed}{kind}", size)
    demand = drawn.demand()
    tables = {"plants": drawn.sites("plant", drawn.plants), "demand": demand}
    if seed % 5 == 4:
        tables["demand"] = with_triangles(demand)
    if seed % 7 == 3:
        tables["plant_usage"] = [["hours"], [drawn.rng.choice([0.8, "0.7..0.9"])]]
    if kind != "two echelons":
        tables["direct"] = drawn.lanes(drawn.plants, drawn.customers, 3 if kind == "bypassed" else 1)
    if kind == "single":
        tables["customers"] = single_sources(drawn.customers)
    elif kind != "split":
        tables["warehouses"] = drawn.sites("warehouse", drawn.warehouses)
        tables["inbound"] = drawn.lanes(drawn.plants, drawn.warehouses)
        tables["outbound"] = drawn.lanes(drawn.warehouses, drawn.customers)
    if seed % 3 == 1:
        tables["settings"] = [["setting", "value"], ["max_plants", size - 1]]
        tables["plants"] = with_technologies(tables["plants"], has_large=kind != "single")
    if seed % 2 and kind != "single":
        headings, *rows = tables["demand"]
        tables["demand"] = [[*headings, "product"], *([*row, drawn.rng.choice("ab")] for row in rows)]
        tables["plant_usage"] = [["product", "hours"], ["a", 0.7], ["b", 1.1]]
    return write(tables)


def agrees_with_a_direct_solve(network, formulation="tight"):
    """Check that the Lagrangian search takes the network and agrees, and return whether it has a plan."""
    assert location_in(problem_of(network).piece(0, 0).model)
    return assert_strategies_agree(network, formulation)


@pytest.mark.slow
@pytest.mark.parametrize("kind", KINDS)
def test_it_gives_what_a_direct_solve_gives(kind):
    networks_with_a_plan = 0
    for seed in range(6):
        formulation = "tight" if seed else "paper"
        networks_with_a_plan += agrees_with_a_direct_solve(random_location(seed, kind, 4), formulation)
    assert networks_with_a_plan >= 3


def random_median(seed):
    """Write sites with no capacity. Some seeds have limits, technologies, fixed costs, few lanes or single sources."""
    rng = random.Random(seed)
    sites = [f"P{number}" for number in range(9)]
    customers = [f"C{number}" for number in range(14)]
    technologies = ["a", "b"] if seed % 2 else ["a"]
    has_fixed_costs = seed % 3 == 0
    share_of_lanes = rng.choice([1, 0.7])
    plants = [["plant", "technology", "fixed_cost", "unit_cost", "status"]]
    for site, technology in itertools.product(sites, technologies):
        status = rng.choice([""] * 15 + ["open", "closed"]) if technology == "a" else ""
        fixed_cost = rng.randint(0, 60) if has_fixed_costs else 0
        plants.append([site, technology, fixed_cost, rng.randint(0, 2), status])
    lanes = [["from", "to", "cost"]]
    for site, customer in itertools.product(sites, customers):
        if rng.random() < share_of_lanes:
            lanes.append([site, customer, rng.randint(0, 20)])
    tables = {
        "plants": plants,
        "direct": lanes,
        "demand": [["customer", "low", "high"], *([name, rng.randint(0, 3), rng.randint(3, 6)] for name in customers)],
        "settings": [["setting", "value"], ["max_plants", rng.choice([1, 2, 3, 4, 9])]],
    }
    if seed % 4 == 2:
        tables["customers"] = single_sources(customers)
    return write(tables)


@pytest.mark.slow
def test_it_gives_what_a_direct_solve_gives_where_no_capacity_binds():
    networks = [random_median(seed) for seed in range(16)]
    assert all(problem_of(network).location.is_uncapacitated for network in networks)
    assert sum(map(agrees_with_a_direct_solve, networks)) >= 10


@pytest.mark.parametrize("seed", range(6))
def test_the_interchange_ends_where_no_move_saves_anything(seed):
    location = problem_of(random_median(seed)).location
    interchange = Interchange(location)
    must_open = location.state == OPEN
    is_fixed = location.state != FREE

    def cost_of(opened):
        if (opened != must_open)[is_fixed].any():
            return np.inf
        plan = single_sourced_plan(location, opened, interchange.cheapest_arcs(opened), 1)
        return plan.cost if plan else np.inf

    best = interchange.improve(must_open, 1)
    flips = np.eye(len(best), dtype=bool)
    no_flip = np.zeros(len(best), bool)
    moves = itertools.product([*flips[~best], no_flip], [*flips[best], no_flip])
    assert cost_of(best) == min(cost_of(best ^ opening ^ closing) for opening, closing in moves)


def test_a_site_that_meets_the_demand_but_for_rounding_is_not_pruned():
    assert agrees_with_a_direct_solve(random_location(15, "split", 3))


def test_threads_do_not_change_the_plan():
    network = random_location(1, "single", 8)
    alone = solve(network, strategy="decompose", threads=1).points["compromise"]
    shared = solve(network, strategy="decompose", threads=4).points["compromise"]
    assert np.array_equal(alone.values, shared.values)


def branching_location():
    """Return a problem whose search at level 1 takes a few batches of nodes."""
    return problem_of(random_location(5, "two echelons", 7)).location


def searched_tree(location, gap=0.0):
    tree = LagrangianTree(location, 1, threads=1)
    assert tree.search(gap, math.inf, SolveControl()) == "optimal"
    return tree


def test_a_search_that_is_stopped_and_taken_up_again_is_the_same_search():
    location = branching_location()
    uninterrupted = searched_tree(location)
    tree = LagrangianTree(location, 1, threads=1)
    assert tree.search(0.0, math.inf, SolveControl(), most_nodes=1) == "stopped"
    assert tree.proved_bound < uninterrupted.best.cost
    assert tree.search(0.0, math.inf, SolveControl()) == "optimal"
    assert tree.node_count == uninterrupted.node_count
    assert tree.best.cost == uninterrupted.best.cost


def test_a_batch_that_runs_out_of_time_loses_no_node(monkeypatch):
    tree = LagrangianTree(branching_location(), 1, threads=1)
    tree.search(0.0, math.inf, SolveControl(), most_nodes=1)
    bound = tree.proved_bound

    def run_out_of_time(*_):
        raise OutOfTimeError

    monkeypatch.setattr(tree, "_visit", run_out_of_time)
    with pytest.raises(OutOfTimeError):
        tree.search(0.0, math.inf, SolveControl())
    assert tree.proved_bound == bound


def test_a_search_cannot_be_taken_up_for_what_it_has_pruned():
    tree = LagrangianTree(branching_location(), 1, threads=1)
    tree.search(0.01, 1e6, SolveControl(), most_nodes=0)
    assert tree.can_resume(0.01, 1e6)
    assert not tree.can_resume(0.001, 1e6)
    assert not tree.can_resume(0.01, 2e6)


def test_a_search_with_no_target_settles_when_its_patience_runs_out(monkeypatch):
    location = branching_location()
    optimum = searched_tree(location).best.cost
    monkeypatch.setattr(tree_module, "Patience", lambda: Patience(-1, -1))
    tree = LagrangianTree(location, 1, threads=1)
    assert tree.search(0.0, math.inf, SolveControl(may_stop_on_stall=True)) == "feasible"
    assert tree.proved_bound < optimum


def test_a_search_that_must_go_depth_first_finds_the_same_optimum(monkeypatch):
    location = branching_location()
    optimum = searched_tree(location).best.cost
    monkeypatch.setattr(tree_module, "_MOST_BYTES", 0)
    assert searched_tree(location).best.cost == pytest.approx(optimum)


def lagrangian_strategy(network):
    problem = problem_of(network)
    return LagrangianStrategy(problem.model, problem.location, threads=1)


def two_plants(**tables):
    """Write a network in which only the small plant reaches the far customer, and cannot serve it above level 0.5."""
    usual_tables = {
        "plants": "plant,capacity,fixed_cost\nSmall,100,10\nBig,500,20",
        "demand": "customer,low,high\nFar,80,120\nNear,10,10",
        "direct": "plant,customer,cost\nSmall,Far,1\nSmall,Near,1\nBig,Near,2",
    }
    return write(usual_tables | tables)


def test_a_level_that_the_lanes_cannot_serve_is_found_infeasible():
    strategy = lagrangian_strategy(two_plants())
    assert strategy.cheapest(0.6, 0.0, SolveControl()).termination == "infeasible"
    assert strategy.first_plan(0.5, SolveControl()).cost == pytest.approx(150)


def test_short_searches_for_alpha_step_down_from_a_level_with_no_plan():
    strategy = lagrangian_strategy(two_plants(demand="customer,low,high\nFar,80,160\nNear,10,10"))
    proposal = strategy.propose(FuzzyGoal(1000, 2000), 0.0, SolveControl())
    assert proposal.point.level == pytest.approx(0.25)


def test_sites_that_cost_more_than_the_goal_at_level_0_have_no_highest_level():
    strategy = lagrangian_strategy(two_plants())
    both_open = np.ones(2)
    assert strategy.highest_plan(both_open, FuzzyGoal(50, 100), SolveControl()) is None
    assert strategy.highest_plan(both_open, None, SolveControl()).level == pytest.approx(0.5)


def test_a_limit_below_the_sites_that_must_open_leaves_no_plan():
    strategy = lagrangian_strategy(two_plants(plants="plant,capacity,status\nSmall,100,open\nBig,500,open"))
    one_site_at_most = strategy.restricted_to(np.ones((1, 2)), np.ones(1))
    assert one_site_at_most.cheapest(0, 0.0, SolveControl()).termination == "infeasible"


@pytest.mark.filterwarnings("error::RuntimeWarning")
def test_single_sources_with_no_demand_cost_nothing():
    network = two_plants(
        demand="customer,low,high\nFar,0,90\nNear,0,60",
        direct="plant,customer,cost\n*,*,1",
        customers="customer,single_source\nFar,yes\nNear,yes",
    )
    assert lagrangian_strategy(network).cheapest(0, 0.0, SolveControl()).point.cost == 0


def test_flows_that_highs_cannot_decide_are_not_called_infeasible():
    location = branching_location()
    flows = TransportLp(location, np.ones(location.site_count, bool))
    flows._highs.setOptionValue("simplex_iteration_limit", 0)
    with pytest.raises(UndecidedError):
        flows.cheapest(1, SolveControl())


@pytest.mark.parametrize(
    ("figures", "granularity"), [([30, 45, 0], 15), ([0.25, 1.1], 0.05), ([1 / 3, 1], 0), ([2.0**50, 2.0**51], 0)]
)
def test_the_granularity_of_figures(figures, granularity):
    assert granularity_of(np.array(figures, float)) == pytest.approx(granularity)


def random_knapsacks():
    """Yield arrays, a number of items and a room, for 330 problems with many ties."""
    rng = np.random.default_rng(0)
    knapsack = empty_knapsack(10)
    for count in list(range(11)) * 30:
        knapsack.ratio[:count] = np.round(rng.uniform(1, 2, count), 1)
        knapsack.weight[:count] = rng.integers(1, 9, count) / 2
        yield knapsack, count, rng.integers(0, 30) / 2


def best_profit_by_brute_force(knapsack, count, room, left_out=NO_ITEM):
    choices = np.array(list(itertools.product([0, 1], repeat=count)))
    weight = knapsack.weight[:count]
    is_allowed = choices @ weight <= room
    if left_out != NO_ITEM:
        is_allowed &= choices[:, left_out] == 0
    return (choices @ (knapsack.ratio[:count] * weight))[is_allowed].max()


def test_the_critical_item_is_the_best_that_does_not_fit():
    for knapsack, count, room in random_knapsacks():
        ratio = knapsack.ratio[:count]
        weight = knapsack.weight[:count]
        critical = find_critical_item(ratio, weight, knapsack.label, count, room)
        assert weight[:critical].sum() <= room
        if critical < count:
            assert weight[: critical + 1].sum() > room
            assert (ratio[:critical] >= ratio[critical]).all()
            assert (ratio[critical:] <= ratio[critical]).all()


def test_a_knapsack_takes_the_items_that_brute_force_finds_best():
    for knapsack, count, room in random_knapsacks():
        sort_items(knapsack.ratio, knapsack.weight, knapsack.label, count)
        best = best_profit_by_brute_force(knapsack, count, room)
        assert solve_knapsack(knapsack, count, room, NO_ITEM, 0.0) == pytest.approx(best)
        taken_weight = (knapsack.taken * knapsack.weight)[:count]
        assert taken_weight.sum() <= room
        assert taken_weight @ knapsack.ratio[:count] == pytest.approx(best)


def test_a_knapsack_can_leave_any_item_out():
    rng = random.Random(0)
    for knapsack, count, room in random_knapsacks():
        sort_items(knapsack.ratio, knapsack.weight, knapsack.label, count)
        left_out = rng.randrange(count) if count else NO_ITEM
        best = best_profit_by_brute_force(knapsack, count, room, left_out)
        assert solve_knapsack(knapsack, count, room, left_out, 0.0) == pytest.approx(best)


def test_a_knapsack_with_too_many_states_never_understates_the_profit(monkeypatch):
    """An understated profit would make the Lagrangian bound too high. Called from Python, the code is not compiled."""
    monkeypatch.setattr(knapsack_module, "_MOST_STATES", 8)
    overstated = 0
    for knapsack, count, room in random_knapsacks():
        sort_items(knapsack.ratio, knapsack.weight, knapsack.label, count)
        best = best_profit_by_brute_force(knapsack, count, room)
        profit = solve_knapsack(knapsack, count, room, NO_ITEM, 0.0)
        assert profit >= best - 1e-9
        overstated += profit > best + 1e-9
    assert overstated > 0


# Each of these is the only change to a network that is a plain location problem.
OTHER_RULES = {
    "periods": {"demand": "customer,period,demand\nShop,1,5\nShop,2,5"},
    "initial stock": {"initial_stock": "warehouse,units\nSmall,5"},
    "stretch": {"warehouses": "warehouse,capacity,stretch\nSmall,100,10\nBig,100,0"},
    "minimum": {"warehouses": "warehouse,capacity,minimum\nSmall,100,10\nBig,100,0"},
    "extra capacity": {"warehouses": "warehouse,capacity,extra_capacity,extra_cost\nSmall,100,30,2\nBig,100,,"},
    "groups": {"warehouses": "warehouse,group\nSmall,north\nBig,north", "groups": "group,min,max\nnorth,2,2"},
    "shortage": {"customers": "customer,shortage_cost\nShop,3"},
    "lane capacity": {"outbound": "warehouse,customer,cost,capacity\n*,Shop,1,90"},
    "lane minimum": {"outbound": "warehouse,customer,cost,minimum\n*,Shop,1,30"},
    "lane fixed cost": {"outbound": "warehouse,customer,cost,fixed_cost\n*,Shop,1,30"},
    "transfers": {"lanes": "from,to,cost\nSmall,Big,0.1"},
    "suppliers": {"suppliers": "supplier,capacity,fixed_cost\nFarm,500,10", "lanes": "from,to,cost\nFarm,Big,0.1"},
    "service": {
        "outbound": "warehouse,cost,km\nSmall,3,20\nBig,1,300",
        "settings": "setting,value\nservice_km,50\nservice_share,0.7",
    },
    "emissions": {"outbound": "warehouse,cost,co2\nSmall,1,3\nBig,2,1", "settings": "setting,value\nmax_co2,250"},
    "single source behind a warehouse": {"customers": "customer,single_source\nShop,yes"},
}


@pytest.mark.slow
@pytest.mark.parametrize("rule", OTHER_RULES)
def test_one_more_rule_makes_it_no_plain_location_problem(rule):
    assert location_in(problem_of(shop()).model) is not None
    assert location_in(problem_of(shop(**OTHER_RULES[rule])).model) is None


def test_it_is_the_strategy_for_a_plain_location_problem():
    assert isinstance(context_for(shop(), strategy="decompose").strategy.fast, LagrangianStrategy)
