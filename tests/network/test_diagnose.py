"""Infeasible data are explained, and each suggested cure works."""

import re

import pytest
from helpers import cli, instance_of, random_network, random_rules, shop, write

from fuzzygen.model.linear import at_level
from fuzzygen.network.diagnose.causes import diagnose
from fuzzygen.network.problem import NetworkProblem
from fuzzygen.solve.backends.highs import solve_model
from fuzzygen.support.control import SolveControl

PEAK = "customer,period,demand\nShop,1,10\nShop,2,{}"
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
]


def is_feasible(instance, level=0):
    return solve_model(at_level(NetworkProblem("", instance).model, level), SolveControl())[0] is not None


@pytest.mark.parametrize(("tables", "words"), CASES)
def test_the_cause_is_named_and_the_cures_work(tables, words):
    network = shop(**tables)
    said = cli("run", network, code=3).stderr
    assert [word for word in words if word not in said] == []
    cures = diagnose(instance_of(network), 0, SolveControl()).cures
    assert cures
    assert all(is_feasible(cure.cured) for cure in cures)
    for setting in re.findall(r"--set (\S+)", said):
        cli("emit", network, "--set", setting)


def test_random_infeasible_networks_are_all_cured():
    networks = [instance_of(write(random_network(seed, random_rules(seed, ["free"]), room=0.6))) for seed in range(10)]
    infeasible = [data for data in networks if not is_feasible(data, 1)]
    assert len(infeasible) >= 5
    for data in infeasible:
        diagnosis = diagnose(data, 1, SolveControl())
        assert diagnosis.causes
        assert diagnosis.cures
        assert all(is_feasible(cure.cured) for cure in diagnosis.cures)
