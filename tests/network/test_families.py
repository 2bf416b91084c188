"""For each family of rows, a network whose optimum is known by hand and falls without that family."""

from dataclasses import replace

import numpy as np
import pytest
from helpers import RULES, instance_of, random_network, shop, write

from fuzzygen import CheckError
from fuzzygen.model.linear import at_level
from fuzzygen.network.problem import NetworkProblem
from fuzzygen.solve.backends.highs import solve_model
from fuzzygen.support.control import SolveControl

TWO_PLANTS = {"inbound": "cost\n0", "plants": "plant,capacity,fixed_cost\nA,70,5\nB,70,5\nC,200,50"}
ONE_DEPOT = {"warehouses": "warehouse\nDepot"}
DIRECT = {"warehouses": None, "inbound": None, "outbound": None, "direct": "cost\n1"}
SEASON = {"demand": "customer,period,demand\nShop,1,0\nShop,2,120", "inbound": "cost\n0", "holding": "cost\n1"}
SINGLE = {"customers": "customer,single_source\nShop,yes"}
TWO_SMALL = "warehouse,capacity,fixed_cost\nA,70,5\nB,70,5\nC,200,50"

CASES = {
    "plant_capacity": (130, TWO_PLANTS | ONE_DEPOT),
    "warehouse_capacity": (1120, {}),
    "plant_technology": (
        170,
        ONE_DEPOT | TWO_PLANTS | {"plants": "plant,technology,capacity,fixed_cost\nA,x,70,5\nA,y,70,5\nC,x,200,50"},
    ),
    "warehouse_technology": (
        170,
        {"warehouses": "warehouse,technology,capacity,fixed_cost\nA,x,70,5\nA,y,70,5\nC,x,200,50"},
    ),
    "max_plants": (170, TWO_PLANTS | ONE_DEPOT | {"settings": "setting,value\nmax_plants,1"}),
    "max_warehouses": (170, {"warehouses": TWO_SMALL, "settings": "setting,value\nmax_warehouses,1"}),
    "balance": (360, ONE_DEPOT | {"inbound": "cost\n2"}),
    "demand": (120, ONE_DEPOT),
    "plant_idle": (125, TWO_PLANTS | ONE_DEPOT | {"plant_usage": "hours\n0"}),
    "warehouse_idle": (220, {"warehouse_usage": "hours\n0"}),
    "plant_closed": (170, TWO_PLANTS | ONE_DEPOT | {"plants": "plant,fixed_cost,status\nA,5,closed\nC,50,"}),
    "warehouse_closed": (170, {"warehouses": "warehouse,fixed_cost,status\nA,5,closed\nC,50,"}),
    "plant_open": (170, TWO_PLANTS | ONE_DEPOT | {"plants": "plant,fixed_cost,status\nA,5,\nC,50,open"}),
    "warehouse_open": (170, {"warehouses": "warehouse,fixed_cost,status\nA,5,\nC,50,open"}),
    "plant_stretch": (
        170,
        TWO_PLANTS | ONE_DEPOT | {"plants": "plant,capacity,stretch,fixed_cost\nA,100,30,5\nC,200,,50"},
    ),
    "warehouse_stretch": (170, {"warehouses": "warehouse,capacity,stretch,fixed_cost\nA,100,30,5\nC,200,,50"}),
    "storage": (
        230,
        SEASON | {"plants": "plant,capacity\nMill,60", "warehouses": "warehouse,storage,fixed_cost\nA,10,5\nC,60,50"},
    ),
    "single_source": (170, SINGLE | {"warehouses": TWO_SMALL}),
    "warehouse_source": (170, SINGLE | {"warehouses": TWO_SMALL}),
    "plant_source": (170, SINGLE | TWO_PLANTS | DIRECT),
}
TIGHT_CASES = {
    "cover_plants": TWO_PLANTS | ONE_DEPOT,
    "cover_warehouses": {},
    "warehouse_serves": {
        "warehouses": "warehouse,fixed_cost\nA,500\nB,500",
        "demand": "customer,demand\nShop,50\nStore,50",
        "outbound": "warehouse,customer,cost\n*,*,9\nA,Shop,1\nB,Store,1",
    },
    "plant_serves": DIRECT
    | {
        "plants": "plant,fixed_cost\nA,500\nB,500",
        "demand": "customer,demand\nShop,50\nStore,50",
        "direct": "plant,customer,cost\n*,*,9\nA,Shop,1\nB,Store,1",
    },
}


def without(model, family):
    rows = np.zeros(model.matrix.height, bool)
    rows[model.rows_of(family)] = True
    assert rows.any()
    emptied = replace(model.matrix, values=np.where(rows[model.matrix.rows], 0, model.matrix.values))
    return replace(model, matrix=emptied, loose=model.loose * ~rows, strict=model.strict * ~rows)


def optimum(model):
    return solve_model(at_level(model, 1), SolveControl())[0]


@pytest.mark.parametrize("family", CASES)
def test_each_family_holds_the_cost_up_and_the_audit_misses_it(family):
    cost, tables = CASES[family]
    problem = NetworkProblem("", instance_of(shop(**tables)), "paper")
    assert problem.plan(optimum(problem.model), 1, 0).cost == pytest.approx(cost)
    cheating = optimum(without(problem.model, family))
    assert problem.model.cost @ cheating < cost - 1
    with pytest.raises(CheckError):
        problem.plan(cheating, 1, 0)


def test_a_closed_warehouse_takes_nothing_in():
    problem = NetworkProblem("", instance_of(shop()), "paper")
    into_small = problem.columns["make"][1, 0]
    lower, upper = problem.model.lower.copy(), problem.model.upper.copy()
    lower[into_small], upper[problem.columns["open_warehouse"][1]] = 1, 0
    forced = replace(problem.model, lower=lower, upper=upper, loose=problem.model.loose, strict=problem.model.loose)
    assert optimum(forced) is None
    with pytest.raises(CheckError, match="closed but receives"):
        problem.plan(optimum(without(forced, "warehouse_empty")), 0, 0)


@pytest.mark.parametrize("family", ["plant_serves", "warehouse_serves"])
def test_serving_rows_raise_the_relaxation(family):
    model = NetworkProblem("", instance_of(shop(**TIGHT_CASES[family]))).model
    relaxed = replace(model, integer=np.zeros_like(model.integer))
    assert model.cost @ optimum(without(relaxed, family)) == pytest.approx(600)
    assert model.cost @ optimum(relaxed) == pytest.approx(1000)


@pytest.mark.parametrize(("family", "cheapest"), [("cover_plants", 10), ("cover_warehouses", 1000)])
def test_cover_rows_alone_rule_out_networks_that_are_too_small(family, cheapest):
    model = NetworkProblem("", instance_of(shop(**TIGHT_CASES[family]))).model
    no_flows = without(replace(model, upper=model.integer * 1.0), "demand")
    assert model.cost @ optimum(no_flows) == pytest.approx(cheapest)
    assert model.cost @ optimum(without(no_flows, family)) == 0


def test_every_family_has_a_case():
    models = [NetworkProblem("", instance_of(write(random_network(seed, RULES)))).model for seed in range(8)]
    assert {family.name for model in models for family in model.row_families} == {
        *CASES,
        *TIGHT_CASES,
        "warehouse_empty",
    }
