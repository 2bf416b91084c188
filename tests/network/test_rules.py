"""The rules of real networks, on cases small enough to work by hand."""

import math
from dataclasses import replace

import numpy as np
import pytest
from helpers import figures, instance_of, model_text, problem_of, shop, solve

from fuzzygen import InputError
from fuzzygen.fuzzy.reference.method import solve_reference
from fuzzygen.network.formulation.rules.capacity import Capacity
from fuzzygen.network.solution import NetworkSolution
from fuzzygen.network.verify import audit
from fuzzygen.network.verify.reference_model import build_reference_model
from fuzzygen.support.control import SolveControl

EQUATOR_DEGREE_KM = 6371.0088 * math.pi / 180
LOCATED = {
    "plants": "plant,latitude,longitude\nMill,0,0",
    "warehouses": "warehouse,latitude,longitude\nNear,0,1\nFar,0,5",
    "customers": "customer,latitude,longitude\nShop,0,2",
    "inbound": None,
    "outbound": None,
    "settings": "setting,value\ninbound_cost_per_km,0.1\noutbound_cost_per_km,1\ncircuity,1.5",
}


def test_rules_that_the_data_do_not_use_leave_no_trace():
    blank = (
        "warehouse,capacity,fixed_cost,status,stretch,storage,unit_cost\nSmall,100,100,,,,\nBig,200,1000,,0,unlimited,0"
    )
    unused = {
        "initial_stock": "units\n0",
        "customers": "customer,single_source\nShop,no",
        "direct": "plant,customer,cost",
    }
    assert model_text(shop(warehouses=blank, **unused)) == model_text(shop())


def test_unit_cost_is_added_to_each_lane_that_leaves():
    assert solve(shop(plants="plant,unit_cost\nMill,2")).z_minus == pytest.approx(100 + 80 * 3)


def test_a_network_may_have_no_warehouses():
    result = solve(shop(warehouses=None, inbound=None, outbound=None, direct="cost\n3"), strategy="decompose")
    assert figures(result) == pytest.approx((240, 360, 0.5, 300))


def test_direct_lanes_relieve_the_warehouses():
    result = solve(shop(direct="cost\n3"))
    assert result.z_plus == pytest.approx(100 + 100 + 60)
    assert result.plans["z_plus"].costs["direct"] == pytest.approx(60)


def test_initial_stock_is_there_only_if_the_warehouse_opens():
    tables = {"inbound": "cost\n20", "initial_stock": "warehouse,units\nBig,120", "plants": "plant,fixed_cost\nMill,7"}
    plan = solve(shop(**tables)).plans["z_minus"]
    assert plan.cost == pytest.approx(1080)
    assert plan.plants == []
    assert plan.warehouses == [("Big", None)]


@pytest.mark.parametrize("strategy", ["direct", "decompose"])
def test_initial_stock_that_is_dear_to_keep_is_sent_beyond_demand(strategy):
    tables = {"warehouses": "warehouse,status\nDepot,open", "initial_stock": "units\n500", "holding": "cost\n5"}
    assert solve(shop(**tables), strategy=strategy).z_minus == pytest.approx(500)


@pytest.mark.parametrize("strategy", ["direct", "decompose"])
def test_stretch_shrinks_as_the_level_rises(strategy):
    tables = {
        "demand": "customer,demand\nShop,110",
        "warehouses": "warehouse,capacity,stretch,fixed_cost\nSmall,100,40,100\nBig,200,,1000",
    }
    assert figures(solve(shop(**tables), strategy=strategy)) == pytest.approx((210, 1110, 0.75, 210))


def test_of_several_rows_marked_open_exactly_one_is_chosen():
    rows = "warehouse,technology,fixed_cost,status\nA,old,30,open\nA,new,20,open\nA,tent,1,"
    assert solve(shop(warehouses=rows)).plans["compromise"].warehouses == [("A", "new")]


def test_a_huge_capacity_does_not_let_a_closed_site_work():
    network = shop(warehouses="warehouse,capacity,fixed_cost\nBig,999999999999,1000")
    assert "99999" not in model_text(network)
    assert solve(network).z_minus == pytest.approx(1080)


def test_lanes_are_made_from_coordinates():
    assert solve(shop(**LOCATED)).z_minus == pytest.approx(80 * 1.5 * EQUATOR_DEGREE_KM * 1.1)


def test_a_listed_lane_wins_and_is_never_too_long():
    network = shop(**LOCATED | {"outbound": "warehouse,customer,cost\nFar,Shop,7"})
    assert instance_of(network).lanes["outbound"]["cost"] == pytest.approx([7, 1.5 * EQUATOR_DEGREE_KM])
    # 111 km as the crow flies, but 167 by road.
    assert list(instance_of(network, settings={"max_outbound_km": 150}).lanes["outbound"]["cost"]) == [7]


def test_a_place_with_neither_coordinates_nor_lanes_is_an_error():
    with pytest.raises(InputError, match=r'no latitude and longitude for "Shop"'):
        instance_of(shop(**LOCATED | {"customers": None}))


@pytest.mark.parametrize(
    "tables",
    [
        {"outbound": "warehouse,cost,capacity\nSmall,1,40..60\nBig,2,"},
        {"outbound": "warehouse,cost\nSmall,1\nBig,2", "handling": "site,capacity\nSmall,40..60"},
    ],
    ids=["lane", "product"],
)
def test_a_fuzzy_capacity_shrinks_as_the_level_rises(tables):
    result = solve(shop(warehouses="warehouse\nSmall\nBig", **tables))
    assert result.z_minus == pytest.approx(60 + 2 * 20)
    assert result.z_plus == pytest.approx(40 + 2 * 80)


def test_diff_lists_a_capacity_by_period_only_where_it_varies():
    demand = "customer,period,demand\nShop,1,80\nShop,2,80"
    steady = instance_of(shop(demand=demand))
    seasonal = instance_of(shop(demand=demand, warehouse_capacity="warehouse,period,capacity\nSmall,2,70"))
    facts = Capacity().facts(Capacity.parameters[0], steady, seasonal, "warehouse")
    assert facts.values == {("Big",): 200, ("Small", "1"): 100, ("Small", "2"): 100}


@pytest.mark.parametrize(
    ("flow", "fault"),
    [
        (-1.0, "some inbound quantity is negative or not a number"),
        (math.nan, "some inbound quantity is negative or not a number"),
        (1.0, "goods leave on a inbound lane too late to arrive"),
    ],
)
def test_the_audit_finds_flows_that_no_model_could_give(flow, fault):
    problem = problem_of(shop(inbound="cost,lead_time\n0,1", direct="cost\n3"))
    idle = NetworkSolution.from_values(problem.instance, problem.columns, np.zeros(problem.model.matrix.width), 0)
    flows = {**idle.flows, "inbound": np.full(idle.flows["inbound"].shape, flow)}
    assert fault in audit.faults(replace(idle, flows=flows), 0)


def test_with_no_lane_to_any_customer_the_reference_model_cannot_meet_a_service_share():
    network = instance_of(shop(customers="customer,shortage_cost\nShop,9"))
    outbound = network.lanes["outbound"]
    cut_off = network.with_group(outbound.take(np.zeros(len(outbound), bool)))

    def least_cost(share):
        model = build_reference_model(cut_off.with_settings(service_km=10, service_share=share))
        return solve_reference(model, None, math.nan, SolveControl())["z_minus"]

    assert least_cost(0) == pytest.approx(80 * 9)
    assert math.isnan(least_cost(0.5))


def test_a_few_customers_are_not_merged_into_zones():
    problem = problem_of(shop())
    decomposition = problem.decomposition(replace(problem.model, upper_bounds=problem.upper_bounds()))
    assert decomposition.surrogate() is None
