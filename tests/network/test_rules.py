"""The rules of real networks, on cases small enough to work by hand."""

import math

import pytest
from helpers import figures, instance_of, model_text, shop, solve

from fuzzygen import InputError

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
    assert (result.z_plus, result.plans["z_plus"].costs["direct"]) == pytest.approx((100 + 100 + 60, 60))


def test_initial_stock_is_there_only_if_the_warehouse_opens():
    tables = {"inbound": "cost\n20", "initial_stock": "warehouse,units\nBig,120", "plants": "plant,fixed_cost\nMill,7"}
    plan = solve(shop(**tables)).plans["z_minus"]
    assert (plan.cost, plan.plants, plan.warehouses) == (pytest.approx(1080), [], [("Big", None)])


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
