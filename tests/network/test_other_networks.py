"""The next best networks, ties in cost, and a cheaper plan that turns up while an unproved one is explained."""

import math
from dataclasses import replace

import pytest
from enumeration import small_network
from helpers import WAYS, cli, cli_json, solve, solve_by, write

from fuzzygen.fuzzy import procedure
from fuzzygen.fuzzy.method.anchors import Anchors
from fuzzygen.fuzzy.method.compromise import Compromise
from fuzzygen.network.insight import ties
from fuzzygen.report.run import run_report

pytestmark = pytest.mark.slow


def depots(warehouses, **tables):
    usual = {"demand": "customer,low,high\nN,100,140", "outbound": "cost\n1"}
    return write(usual | {"warehouses": warehouses} | tables)


def prose(*arguments):
    return " ".join(cli("run", *arguments).stdout.split())


def open_warehouses(plan):
    return [name for name, _ in plan.warehouses]


def with_unique_lane_costs(network):
    """Return the network with no two lanes of the same cost.

    No plan can then use a free site to no purpose, which would make it unclear which networks are the same.
    """
    lanes = {ends: cost + number**2 for number, (ends, cost) in enumerate(network.lanes.items())}
    return replace(network, lanes=lanes)


@pytest.mark.parametrize("way", WAYS[:3])
@pytest.mark.parametrize(("seed", "shape"), [(0, "split"), (1, "single"), (2, "single"), (3, "two echelons")])
def test_the_next_best_networks_against_enumeration(way, seed, shape):
    network = with_unique_lane_costs(small_network(seed, "zeros", shape))
    result = solve_by(way, write(network.tables()), level=0.5, alternatives=4)
    costs = [result.z_star, *(other.plan.cost for other in result.insight.next_best)]
    assert costs == pytest.approx([float(cost) for cost in network.networks(0.5)[:5]])


def test_a_free_site_that_is_idle_makes_no_other_network():
    network = depots("warehouse,fixed_cost,today\nA,100,yes\nB,0,yes\nC,300,", outbound="from,cost\nA,1\nB,9\nC,1")
    others = solve(network, alternatives=9).insight.next_best
    assert [open_warehouses(other.plan) for other in others] == [["C"], ["A", "C"], ["B"]]


def test_free_sites_can_take_each_others_place():
    others = solve(depots("warehouse,unit_cost\nA,1\nB,2\nC,3"), alternatives=2).insight.next_best
    assert [other.plan.cost for other in others] == pytest.approx([360, 480])


def test_no_other_network_is_said_only_if_there_is_none():
    assert "No other network can serve" in prose(depots("warehouse,fixed_cost\nA,5"), "--alternatives", 1)
    text = prose(depots("warehouse,unit_cost,status\nA,1,open\nB,2,"), "--alternatives", 1)
    assert "No other network" not in text
    assert "differs only in what costs nothing and saves nothing" in text


@pytest.mark.parametrize("way", WAYS[:3])
def test_sites_that_must_open_stay_open_in_every_alternative(way):
    lanes = []
    for warehouse, costs in enumerate([(4, 3, 4), (3, 5, 2), (5, 2, 5), (6, 6, 6)]):
        lanes += [[f"W{warehouse}", f"C{customer}", cost] for customer, cost in enumerate(costs)]
    network = depots(
        "warehouse,capacity,fixed_cost,status\nW0,50,10,\nW1,50,50,\nW2,50,90,open\nW3,50,80,open",
        demand="customer,low,high\nC0,10,20\nC1,10,20\nC2,10,20",
        customers="customer,single_source\nC0,yes\nC1,yes\nC2,yes",
        outbound=[["from", "to", "cost"], *lanes],
    )
    result = solve_by(way, network, alternatives=5)
    plans = [result.plans["compromise"], *(other.plan for other in result.insight.next_best)]
    assert sorted(map(open_warehouses, plans)) == [
        ["W0", "W1", "W2", "W3"],
        ["W0", "W2", "W3"],
        ["W1", "W2", "W3"],
        ["W2", "W3"],
    ]


@pytest.mark.parametrize("is_small", [True, False])
def test_a_free_site_stays_open_if_it_helps_at_high_demand(is_small, monkeypatch):
    monkeypatch.setattr(ties, "_MOST_COLUMNS_TO_SEARCH", math.inf if is_small else 0)
    network = depots(
        "warehouse,capacity,fixed_cost,closing_cost\nA,130,100,0\nB,500,0,0\nC,500,0,0",
        outbound="from,cost\nA,1\nB,2\nC,2",
    )
    result = solve(network)
    assert result.z_star == pytest.approx(2000 / 9)
    assert result.compromise_reach == 1
    assert len(open_warehouses(result.plans["compromise"])) == 2


def test_of_two_free_sites_only_the_one_that_helps_stays_open(monkeypatch):
    monkeypatch.setattr(ties, "_MOST_COLUMNS_TO_SEARCH", 0)
    network = depots("warehouse,capacity,fixed_cost\nA,130,100\nB,500,0\nC,1,0", outbound="from,cost\nA,1\nB,2\nC,3")
    assert open_warehouses(solve(network, level=0.25).plans["compromise"]) == ["A", "B"]


@pytest.mark.parametrize(
    ("tables", "options"),
    [
        ({"demand": "customer,low,likely,high\nN,100,120,180"}, {"measure": "possibility"}),
        ({"customers": "customer,shortage_cost\nN,1.5"}, {}),
    ],
)
def test_a_free_site_also_stays_open_for_demand_that_the_plan_need_not_serve(tables, options):
    network = depots("warehouse,capacity,fixed_cost\nA,130,10\nB,500,0", outbound="from,cost\nA,1\nB,1.4", **tables)
    assert open_warehouses(solve(network, **options).plans["compromise"]) == ["A", "B"]


@pytest.mark.parametrize("way", WAYS[:3])
@pytest.mark.parametrize("capacities", [(125, 130, 135), (135, 130, 125), (125, 135, 130)])
def test_of_sites_with_the_same_cost_the_largest_is_recommended(way, capacities):
    rows = [[f"W{capacity}", capacity, 100] for capacity in capacities]
    result = solve_by(way, depots([["warehouse", "capacity", "fixed_cost"], *rows]), level=0.25)
    assert open_warehouses(result.plans["compromise"]) == ["W135"]


@pytest.mark.parametrize("seed", range(8))
def test_no_network_of_the_same_cost_can_serve_more_by_enumeration(seed):
    network = small_network(seed, "zeros" if seed % 2 else "ties", "split")
    result = solve(write(network.tables()), level=0.125)
    least = network.least_cost(0.125)
    tied = [opened for opened in network.choices() if network.cost_of(opened, 0.125) == least]
    reach = result.compromise_reach
    assert any(network.cost_of(opened, reach - 1e-6) < math.inf for opened in tied)
    assert reach == 1 or all(network.cost_of(opened, min(reach + 1e-3, 1)) == math.inf for opened in tied)


@pytest.mark.parametrize("is_single", ["yes", "no"])
def test_on_a_large_network_a_larger_twin_takes_the_place_of_a_site(is_single, monkeypatch):
    monkeypatch.setattr(ties, "_MOST_COLUMNS_TO_SEARCH", 0)
    rows = [[f"W{capacity}", capacity, 100] for capacity in (125, 135, 130, 120)]
    network = depots(
        [["warehouse", "capacity", "fixed_cost"], *rows], customers=f"customer,single_source\nN,{is_single}"
    )
    assert open_warehouses(solve(network, level=0.25).plans["compromise"]) == ["W135"]


def test_a_tie_that_only_the_alternatives_find_is_broken_too(monkeypatch):
    monkeypatch.setattr(ties, "_MOST_COLUMNS_TO_SEARCH", 0)
    for capacities in (125, 135), (135, 125):
        rows = zip("AB", capacities, (100, 210), strict=True)
        network = depots([["warehouse", "capacity", "fixed_cost"], *rows], outbound="from,cost\nA,2\nB,1")
        result = solve(network, level=0.25, alternatives=1)
        assert result.compromise_reach == pytest.approx(0.875)
        assert result.insight.next_best[0].plan.cost == pytest.approx(result.z_star)


def test_a_free_site_that_is_kept_for_high_demand_is_not_said_to_be_the_only_choice():
    network = depots("warehouse,capacity,fixed_cost,status\nA,130,100,open\nB,500,0,", outbound="from,cost\nA,1\nB,2")
    assert "No other network" not in prose(network, "--alternatives", 1)


def test_stress_tries_the_network_that_run_recommends():
    network = depots("warehouse,capacity,fixed_cost\nA,130,100\nB,500,0", outbound="from,cost\nA,1\nB,2")
    assert cli_json("stress", network, "--samples", 2)["networks"]["compromise"]["highest_level"] == 1


@pytest.fixture
def with_a_poor_plan(monkeypatch):
    """Make the search for the compromise seem cut short, with only warehouse C open. Later solves are as usual."""

    def cut_short(context, level):
        point = context.strategy.solve_fixed([0.0, 0.0, 1.0], level, context.control)
        compromise = Compromise(point, bound=0.0, alpha_bound=level, termination="stopped")
        return procedure.complete(context, Anchors({}, goal=None), compromise)

    monkeypatch.setattr(procedure, "solve_at_level", cut_short)


@pytest.mark.usefixtures("with_a_poor_plan")
@pytest.mark.parametrize("options", [{"why": True}, {"alternatives": 2}, {"why": True, "alternatives": 2}])
def test_a_cheaper_plan_that_turns_up_becomes_the_recommendation(options):
    result = solve(depots("warehouse,fixed_cost\nA,100\nB,110\nC,190"), level=0.5, strategy="direct", **options)
    assert result.z_star == pytest.approx(220)
    assert open_warehouses(result.plans["compromise"]) == ["A"]
    assert result.status == "time_limit"
    assert run_report(result).lead[0].startswith("Open warehouse A. This costs 220 ")
    if "why" in options:
        assert {site: other.plan.cost for (_, site), other in result.insight.without.items()} == {"A": 230}
    if "alternatives" in options:
        assert [open_warehouses(other.plan) for other in result.insight.next_best] == [["B"], ["C"]]


@pytest.mark.usefixtures("with_a_poor_plan")
def test_today_is_recommended_if_it_is_cheaper_than_an_unproved_plan():
    network = depots("warehouse,fixed_cost,today\nA,100,\nB,110,yes\nC,190,")
    lead = run_report(solve(network, level=0.5, strategy="direct")).lead
    assert lead[0].startswith("Keep warehouse B. This costs 230 ")
    assert lead[1] == "This answer is not proved: a plan for this level could be much better."


@pytest.mark.usefixtures("with_a_poor_plan")
def test_today_is_not_recommended_against_a_status():
    network = depots("warehouse,fixed_cost,today,status\nA,100,,\nB,110,yes,closed\nC,190,,")
    result = solve(network, level=0.5, strategy="direct")
    assert open_warehouses(result.plans["compromise"]) == ["C"]
