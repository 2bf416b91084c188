"""For each family of rows, a network whose optimum is known by hand and falls without that family."""

import re
from dataclasses import replace

import mixes
import numpy as np
import pytest
from helpers import instance_of, shop, write
from seeded_networks import RULES, random_network

from fuzzygen import CheckError
from fuzzygen.model.linear import at_level
from fuzzygen.network.data.kinds import LANE_KINDS
from fuzzygen.network.problem import NetworkProblem
from fuzzygen.solve.backends.highs import solve_model
from fuzzygen.support.control import SolveControl

TWO_PLANTS = {"inbound": "cost\n0", "plants": "plant,capacity,fixed_cost\nA,70,5\nB,70,5\nC,200,50"}
ONE_DEPOT = {"warehouses": "warehouse\nDepot"}
DIRECT = {"warehouses": None, "inbound": None, "outbound": None, "direct": "cost\n1"}
SEASON = {"demand": "customer,period,demand\nShop,1,0\nShop,2,120", "inbound": "cost\n0", "holding": "cost\n1"}
SINGLE = {"customers": "customer,single_source\nShop,yes"}
TWO_SMALL = "warehouse,capacity,fixed_cost\nA,70,5\nB,70,5\nC,200,50"
CHEAP_OR_DEAR = {"warehouses": "warehouse,fixed_cost\nA,5\nC,50"}
GROUPED = {"warehouses": "warehouse,fixed_cost,group\nA,5,north\nC,50,south"}
BUSY_OR_DEAR = SEASON | {"plants": "plant,minimum,fixed_cost\nA,65,5\nC,,50", "holding": None}
PHASED = {"settings": "setting,value\nphased,yes"}
SHRINKING = "customer,period,demand\nShop,1,120\nShop,2,0"

# Each case has the least cost of serving the high demand, and the tables that it changes.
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
    "plant_minimum": (170, TWO_PLANTS | ONE_DEPOT | {"plants": "plant,minimum,fixed_cost\nA,130,5\nC,,50"}),
    "plant_product_capacity": (
        170,
        TWO_PLANTS | ONE_DEPOT | {"plants": "plant,fixed_cost\nA,5\nC,50", "production": "site,capacity\nA,70"},
    ),
    "warehouse_product_minimum": (170, CHEAP_OR_DEAR | {"handling": "site,minimum\nA,130"}),
    "warehouse_extra": (
        170,
        {"warehouses": "warehouse,capacity,extra_capacity,extra_cost,fixed_cost\nA,70,10,0.1,5\nC,200,,,50"},
    ),
    "group_min": (170, GROUPED | {"groups": "group,min\nsouth,1"}),
    "group_max": (170, GROUPED | {"groups": "group,max\nnorth,0"}),
    "outbound_capacity": (175, CHEAP_OR_DEAR | {"outbound": "warehouse,cost,capacity\nA,1,70\nC,1,70"}),
    "outbound_minimum": (170, CHEAP_OR_DEAR | {"outbound": "warehouse,cost,minimum\nA,1,130\nC,1,"}),
    "outbound_open": (132, CHEAP_OR_DEAR | {"outbound": "warehouse,cost,fixed_cost,status\nA,1,,\nC,1,7,open"}),
    "service": (
        170,
        CHEAP_OR_DEAR
        | {
            "outbound": "warehouse,cost,km\nA,1,90\nC,1,9",
            "settings": "setting,value\nservice_km,9\nservice_share,0.1",
        },
    ),
    "max_co2": (
        170,
        {"warehouses": "warehouse,fixed_cost,co2\nA,5,2\nC,50,1", "settings": "setting,value\nmax_co2,239"},
    ),
    "most_delivered": (170, BUSY_OR_DEAR | {"warehouses": "warehouse\nX\nY"}),
    "most_left": (170, BUSY_OR_DEAR | ONE_DEPOT),
    "parts": (
        480,
        ONE_DEPOT
        | {
            "demand": "customer,product,demand\nShop,bread,120",
            "recipes": "product,part,quantity\nbread,flour,1.5",
            "production": "site,product,cost\nMill,bread,0\nMill,flour,2",
        },
    ),
    "warehouse_stays_open": (330, PHASED | {"warehouses": "warehouse,running_cost\nA,105", "demand": SHRINKING}),
    "warehouse_stays_shut": (
        330,
        PHASED | {"warehouses": "warehouse,running_cost,closing_cost\nA,105,0", "demand": SEASON["demand"]},
    ),
}
# The tightening rows do not move the optimum, so these cases have only their tables.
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
    """Return the model with the rows of one family emptied, so that they always hold."""
    is_emptied = np.zeros(model.matrix.height, bool)
    is_emptied[model.rows_of(family)] = True
    assert is_emptied.any()
    matrix = replace(model.matrix, values=np.where(is_emptied[model.matrix.rows], 0, model.matrix.values))
    loose = np.where(is_emptied, 0, model.loose)
    strict = np.where(is_emptied, 0, model.strict)
    return replace(model, matrix=matrix, loose=loose, strict=strict)


def forcing(model, *, flow, closed):
    """Return the model with at least one unit in the columns `flow`, and with the binaries `closed` at 0."""
    lower = model.lower.copy()
    lower[flow] = 1
    upper = model.upper.copy()
    upper[closed] = 0
    return replace(model, lower=lower, upper=upper)


def optimum(model):
    """Return the optimal values at level 1, or None if there are none."""
    values, _ = solve_model(at_level(model, 1), SolveControl())
    return values


@pytest.mark.parametrize("family", CASES)
def test_each_family_holds_the_cost_up_and_the_audit_rejects_a_plan_without_it(family):
    cost, tables = CASES[family]
    problem = NetworkProblem("", instance_of(shop(**tables)), "paper")
    assert problem.audit(optimum(problem.model), 1, 0).cost == pytest.approx(cost)
    cheating = optimum(without(problem.model, family))
    assert problem.model.cost @ cheating < cost - 1
    with pytest.raises(CheckError):
        problem.audit(cheating, 1, 0)


def test_a_closed_warehouse_takes_nothing_in():
    problem = NetworkProblem("", instance_of(shop()), "paper")
    into_small = problem.columns["make"][1, 0]
    forced = forcing(at_level(problem.model, 0), flow=into_small, closed=problem.columns["open_warehouse"][1])
    assert optimum(forced) is None
    with pytest.raises(CheckError, match="closed but receives"):
        problem.audit(optimum(without(forced, "warehouse_empty")), 0, 0)


@pytest.mark.parametrize("family", ["plant_serves", "warehouse_serves"])
def test_serving_rows_raise_the_relaxation(family):
    model = NetworkProblem("", instance_of(shop(**TIGHT_CASES[family]))).model
    relaxed = replace(model, integer=np.zeros_like(model.integer))
    assert model.cost @ optimum(without(relaxed, family)) == pytest.approx(600)
    assert model.cost @ optimum(relaxed) == pytest.approx(1000)


@pytest.mark.parametrize(("family", "cheapest"), [("cover_plants", 10), ("cover_warehouses", 1000)])
def test_cover_rows_alone_rule_out_networks_that_are_too_small(family, cheapest):
    model = NetworkProblem("", instance_of(shop(**TIGHT_CASES[family]))).model
    no_flows = without(replace(model, upper=np.where(model.integer, 1.0, 0.0)), "demand")
    assert model.cost @ optimum(no_flows) == pytest.approx(cheapest)
    assert model.cost @ optimum(without(no_flows, family)) == 0


def test_a_product_is_kept_only_by_a_technology_that_handles_it():
    tables = {
        "demand": "customer,product,demand\nShop,rice,5\nShop,oil,0",
        "warehouses": "warehouse,technology,fixed_cost\nA,dry,1\nA,tank,9",
        "handling": "site,technology,product\nA,dry,rice\nA,tank,*",
        "inbound": "cost\n0",
        "initial_stock": "product,units\nrice,3",
    }
    problem = NetworkProblem("", instance_of(shop(**tables)), "paper")
    oil = problem.columns["make"][0]
    tank = problem.columns["open_warehouse"][1]
    forced = forcing(problem.model, flow=oil, closed=tank)
    assert optimum(forced) is None
    with pytest.raises(CheckError, match="of oil that it does not handle"):
        problem.audit(optimum(without(forced, "warehouse_handles")), 1, 0)


def test_a_site_of_today_pays_to_close():
    problem = NetworkProblem("", instance_of(shop(warehouses="warehouse,fixed_cost,closing_cost\nA,5,\nC,50,30")))
    assert problem.model.cost @ optimum(problem.model) == pytest.approx(155)
    cheating = optimum(without(problem.model, "warehouse_shut"))
    assert problem.model.cost @ cheating == pytest.approx(125)
    assert problem.audit(cheating, 1, 0).cost == pytest.approx(155)


def of_any_kind(family):
    """Return a family's name with "lane" for any kind of lane, and "site" for any kind of site."""
    of_any_lane = re.sub(f"^({'|'.join(LANE_KINDS)})_", "lane_", family)
    return re.sub("supplier|plant|warehouse", "site", of_any_lane)


def test_every_family_has_a_case():
    networks = [random_network(seed, RULES) for seed in range(8)]
    networks += [mixes.random_mix(seed, set(mixes.RULES) - {"no_plants"}) for seed in range(4)]
    models = [NetworkProblem("", instance_of(write(tables))).model for tables in networks]
    in_models = {of_any_kind(family.name) for model in models for family in model.row_families}
    tested = [*CASES, *TIGHT_CASES, "warehouse_empty", "warehouse_handles", "warehouse_shut"]
    assert in_models == {of_any_kind(family) for family in tested}
