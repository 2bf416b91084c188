"""Infeasible data are explained, and each suggested cure works."""

import re

import pytest
from helpers import cli, instance_of, shop, write
from seeded_networks import random_network, random_rules

from fuzzygen.model.linear import at_level
from fuzzygen.network.diagnose.causes import diagnose
from fuzzygen.network.problem import NetworkProblem
from fuzzygen.solve.backends.highs import solve_model
from fuzzygen.support.control import SolveControl

pytestmark = pytest.mark.slow

PEAK = "customer,period,demand\nShop,1,10\nShop,2,{}"
# Each case has the tables that it changes, and phrases that the error message must have.
CASES = [
    ({"demand": "customer,demand\nShop,80\nIsland,2"}, ["Island needs 2 units", "no lane reaches it"]),
    ({"inbound": "plant,warehouse,cost"}, ["no plant that may open has a lane"]),
    ({"warehouses": "warehouse,status\nBig,closed"}, ["status closed", "clear the status of warehouse Big"]),
    ({"demand": PEAK.format(301)}, ["period 2 is 301 units", "ship at most 300: 1 short", "by 1."]),
    (
        {"demand": PEAK.format(150), "plants": "plant,capacity\nMill,70"},
        ["up to period 2 is 160", "make at most 140", "Mill by 10"],
    ),
    (
        {"demand": PEAK.format(250), "settings": "setting,value\nmax_warehouses,1"},
        ["at most 200: 50 short", "max_warehouses is what binds", "--set max_warehouses=2"],
    ),
    ({"demand": PEAK.format(350), "settings": "setting,value\nmax_warehouses,1"}, ["Even with no max_warehouses"]),
    (
        {"warehouses": "warehouse,status\nA,open\nB,open", "settings": "setting,value\nmax_warehouses,1"},
        ["Status open keeps 2 warehouses", "--set max_warehouses=2"],
    ),
    (
        {
            "demand": PEAK.format(130),
            "outbound": "warehouse,customer,cost\nSmall,Shop,1\nBig,Store,1",
            "customers": "customer\nStore",
        },
        ["At best 30 of 140 units go unmet", "Shop in period 2: 30 units", "warehouse Small by 30"],
    ),
    (
        {"demand": PEAK.format(250), "customers": "customer,single_source\nShop,yes"},
        ["50 of 260", "single_source to no for Shop"],
    ),
    (
        {"demand": PEAK.format(130), "plants": "plant,capacity\nMill,70", "warehouses": "warehouse,storage\nDepot,20"},
        ["raise the storage of Depot from 20 to 60"],
    ),
    ({"plants": "plant,minimum\nMill,150"}, ["nothing may be dumped", "minimum of plant Mill from 150 to 120"]),
    ({"production": "site,capacity\nMill,70"}, ["capacities in production", "plant Mill from 70 to 80"]),
    ({"inbound": "warehouse,cost,capacity\nBig,0,70"}, ["lanes' capacities", "lane Mill → Big from 70 to 80"]),
    ({"outbound": "warehouse,cost,status\nBig,1,closed"}, ["status closed", "status of the lane Big → Shop"]),
    (
        {"outbound": "warehouse,cost,minimum,status\nBig,1,,\nSmall,1,110,open"},
        ["lane Small → Shop from 110 to 100", "clear the status of the lane Small → Shop"],
    ),
    (
        {"demand": PEAK.format(20), "inbound": "cost,lead_time\n0,1"},
        ["needs 10 units by period 1", "nothing is on its way at the start", "lead_time to 0 on Mill →"],
    ),
    (
        {"demand": PEAK.format(20), "inbound": "cost,lead_time\n0,1", "initial_stock": "warehouse,units\nBig,4"},
        ["Nothing is on its way at the start", "lead_time to 0"],
    ),
    (
        {
            "demand": "customer,demand\nShop,80",
            "plants": "plant,co2\nMill,1.5",
            "settings": "setting,value\nmax_co2,100",
        },
        ["emits 120, but max_co2 is 100", "--set max_co2=120"],
    ),
    (
        {
            "demand": "customer,demand\nShop,80",
            "warehouses": "warehouse,capacity\nSmall,40\nBig,200",
            "outbound": "warehouse,cost,km\nSmall,1,5\nBig,1,99",
            "settings": "setting,value\nservice_km,10\nservice_share,0.9",
        },
        ["serves 50.00% of all units", "--set service_share=0.5"],
    ),
    (
        {"warehouses": "warehouse,group\nBig,north", "groups": "group,min\nnorth,2"},
        ["groups table", "min of group north to 1"],
    ),
    (
        {
            "demand": "customer,product,demand\nShop,bread,5",
            "recipes": "product,part,quantity\nbread,dough,1\ndough,flour,2",
            "production": "site,product\nMill,bread\nMill,dough",
        },
        ["Mill, for one, has no source of flour"],
    ),
    (
        {"demand": "customer,product,demand\nShop,rice,5\nShop,oil,2", "production": "site,product\nMill,rice"},
        ["2 units of oil, but no site has it"],
    ),
]


def is_feasible(network, level=0):
    values, _ = solve_model(at_level(NetworkProblem("", network).model, level), SolveControl())
    return values is not None


@pytest.mark.parametrize(("tables", "phrases"), CASES)
def test_the_cause_is_named_and_the_cures_work(tables, phrases):
    folder = shop(**tables)
    message = cli("run", folder, code=3).stderr
    for phrase in phrases:
        assert phrase in message
    cures = diagnose(instance_of(folder), 0, SolveControl()).cures
    assert cures
    for cure in cures:
        assert is_feasible(cure.cured), cure.text
    for setting in re.findall(r"--set (\S+)", message):
        cli("emit", folder, "--set", setting)


def test_random_infeasible_networks_are_all_cured():
    networks = [instance_of(write(random_network(seed, random_rules(seed, ["free"]), room=0.6))) for seed in range(10)]
    infeasible = [network for network in networks if not is_feasible(network, 1)]
    assert len(infeasible) >= 5
    for network in infeasible:
        diagnosis = diagnose(network, 1, SolveControl())
        assert diagnosis.causes
        assert diagnosis.cures
        for cure in diagnosis.cures:
            assert is_feasible(cure.cured), cure.text


def test_a_long_list_of_causes_is_cut_short():
    islands = [[f"Island {number}", 1] for number in range(11)]
    network = instance_of(shop(demand=[["customer", "demand"], ["Shop", 5], *islands]))
    *listed, last = diagnose(network, 0, SolveControl()).causes
    assert len(listed) == 8
    assert last == "And 3 more with no route."


def test_a_part_of_which_none_is_needed_is_not_blamed():
    folder = shop(
        demand="customer,product,demand\nShop,bread,5",
        recipes="product,part,quantity\nbread,caraway,0\nbread,flour,2",
        production="site,product\nMill,bread",
    )
    (cause,) = diagnose(instance_of(folder), 0, SolveControl()).causes
    assert "has no source of flour" in cause


def test_more_sites_of_two_kinds_are_allowed_together_if_neither_is_enough():
    folder = shop(
        plants="plant,capacity\nMill,50\nWorks,50",
        warehouses="warehouse,capacity\nA,50\nB,50",
        inbound="cost\n0",
        settings="setting,value\nmax_plants,1\nmax_warehouses,1",
    )
    cure, *_ = diagnose(instance_of(folder), 0, SolveControl()).cures
    assert cure.text == "allow more sites: --set max_plants=2 --set max_warehouses=2"


def test_two_faults_at_once_are_both_named():
    network = shop(
        plants="plant,minimum,status\nMill,500,open",
        warehouses="warehouse,group\nBig,north",
        groups="group,min\nnorth,2",
        outbound="cost,minimum,status\n1,130,open",
    )
    message = cli("run", network, code=3).stderr
    assert "outbound_minimum(Big,Shop)" in message
    assert "group_min(north)" in message
