"""`sweep`, `stress` and `compare`."""

import json
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest
from helpers import INSTANCES, PAPER, ROOT, assert_same, cli, cli_json, instance_of, shop, solve, start, write
from seeded_networks import random_network

from fuzzygen import Limits
from fuzzygen.model.linear import at_level
from fuzzygen.network.input.scenarios.scenarios import read_scenarios
from fuzzygen.network.problem import NetworkProblem
from fuzzygen.solve.backends.highs import solve_model
from fuzzygen.support.control import SolveControl
from fuzzygen.support.findings import Findings

pytestmark = pytest.mark.slow

both_strategies = pytest.mark.parametrize("strategy", ["direct", "decompose"])


def cost_at(network, level):
    model = NetworkProblem("", instance_of(network), "paper").model
    values, _ = solve_model(at_level(model, level), SolveControl())
    return None if values is None else pytest.approx(model.cost @ values, rel=2e-6)


@both_strategies
@pytest.mark.parametrize(("seed", "room"), [(1, 1.2), (2, 1.5), (4, 0.9), (7, 1.1)])
def test_sweep_agrees_with_a_separate_solve_at_each_level_and_change(seed, room, strategy):
    network = write(random_network(seed, ["stretch", "direct"], room=room))
    swept = cli_json("sweep", network, "--steps", 4, "--strategy", strategy)
    assert [(level["alpha"], level["cost"]) for level in swept["levels"]] == [
        (k / 4, cost_at(network, k / 4)) for k in range(5)
    ]
    assert swept["changes"]
    for change in swept["changes"]:
        before = change["before"]
        after = change["after"]
        assert 0 < after["alpha"] - before["alpha"] <= 1e-4
        assert before["cost"] == cost_at(network, before["alpha"])
        assert after["cost"] == cost_at(network, after["alpha"])


@both_strategies
def test_sweep_locates_changes_between_steps_and_marks_what_cannot_be_served(strategy):
    network = shop(demand="customer,low,high\nShop,80,380")
    swept = cli_json("sweep", network, "--steps", 2, "--strategy", strategy)
    assert [level["cost"] for level in swept["levels"]] == [180, 1330, None]
    assert [change["alpha"] for change in swept["changes"]] == pytest.approx([20 / 300, 120 / 300], abs=1e-4)
    assert swept["highest"]["alpha"] == pytest.approx(220 / 300)
    assert "cannot be met" in cli("sweep", network).stdout


def test_sweep_locates_a_crossing():
    network = shop(outbound="warehouse,cost\nA,3\nB,1", warehouses="warehouse,fixed_cost\nA,100\nB,290")
    assert [change["alpha"] for change in cli_json("sweep", network)["changes"]] == pytest.approx([15 / 40], abs=1e-4)


def test_sweep_of_a_general_model():
    mix = INSTANCES / "product-mix"
    levels = cli_json("sweep", mix / "model.lp", "--soft", mix / "soft.csv", "--steps", 2)["levels"]
    assert [level["cost"] for level in levels] == pytest.approx([19_980, 18_818.571429, 17_657.142857])


def test_stress_finds_the_limit_that_the_paper_misses():
    networks = cli_json("stress", PAPER, "--samples", 20)["networks"]
    assert networks["compromise"]["limits"] == [
        {"kind": "warehouse", "sites": ["2 (1)", "3 (2)"], "units": {"5": pytest.approx(8452.66, abs=0.005)}}
    ]
    assert networks["compromise"]["highest_level"] == pytest.approx((8452.66 - 7159) / (8663 - 7159), abs=1e-5)
    assert networks["z_plus"]["highest_level"] == 1
    assert networks["z_plus"]["samples"]["together"]["shortfall_chance"] == 0


def test_stress_samples_match_the_closed_form_and_repeat():
    """Demand is uniform from 80 to 120, and the small warehouse ships 100."""
    arguments = "stress", shop(), "--samples", 1500, "--demand", "independent"
    summary = cli_json(*arguments)["networks"]["compromise"]["samples"]["independent"]
    assert summary["shortfall_chance_low"] < 0.5 < summary["shortfall_chance_high"] < 0.56
    assert abs(summary["cost"] - 195) < summary["cost_error"] < 0.5
    assert abs(summary["fill_rate"] - (0.5 + 2.5 * 0.18232156)) < summary["fill_rate_error"]
    assert cli_json(*arguments)["networks"]["compromise"]["samples"]["independent"] == summary
    assert cli_json(*arguments, "--seed", 1)["networks"]["compromise"]["samples"]["independent"] != summary


def scenarios(rows):
    return write({"what-ifs": "scenario,table,column,set,scale,warehouse\n" + rows}) / "what-ifs.csv"


def test_compare_gives_what_editing_the_data_gives_and_survives_bad_scenarios():
    table = scenarios(
        "Dear,outbound,cost,,2,Small\nShut,warehouses,status,closed,,Small\nNone,settings,max_warehouses,0,,\n"
        "Typo,warehouses,capacity,5,,Smal\nMore,demand,demand,,1.1,\nMore,Warehouses,Fixed cost,50,,Small"
    )
    result = cli_json("compare", shop(), table, code=2)
    outcomes = {scenario["scenario"]: scenario for scenario in result["scenarios"]}
    assert_same(outcomes["base"], solve(shop()))
    assert_same(outcomes["Dear"], solve(shop(outbound="warehouse,cost\nSmall,2\nBig,1")))
    assert_same(outcomes["Shut"], solve(shop(warehouses="warehouse,capacity,fixed_cost\nBig,200,1000")))
    assert_same(
        outcomes["More"],
        solve(
            shop(
                demand="customer,low,high\nShop,88,132",
                warehouses="warehouse,capacity,fixed_cost\nSmall,100,50\nBig,200,1000",
            )
        ),
    )
    assert outcomes["None"]["status"] == "infeasible"
    assert outcomes["Typo"]["status"] == "failed"
    assert 'line 5: there is no warehouse "Smal". Did you mean "Small"?' in outcomes["Typo"]["message"]
    assert {site["site"]: site["open_in"] for site in result["sites"]} == {
        "Mill": "all",
        "Big": "some",
        "Small": "some",
    }


@pytest.mark.parametrize(
    ("row", "capacities"),
    [
        ("plants,capacity,160,,", [160, 0]),
        ("plants,capacity,,2,", [300, 0]),
        ("plants,capacity,160,,2", [150, 160]),
        ("plant_capacity,capacity,7,,1\nS,plants,capacity,160,,", [7, 0]),
    ],
)
def test_a_new_capacity_leaves_a_periods_own_capacity_standing(row, capacities):
    network = shop(
        plants="plant,capacity\nMill,150",
        plant_capacity="plant,period,capacity\nMill,2,0",
        demand="customer,period,demand\nShop,1,10\nShop,2,10",
    )
    table = write({"s": f"scenario,table,column,set,scale,period\nS,{row}"}) / "s.csv"
    _, changed = read_scenarios(table, instance_of(network), None, Limits(), Findings())
    assert changed.instance.plants.capacity.tolist() == [capacities]


@pytest.mark.parametrize("name", ['"rules/shut.txt"', '"rules/" ~ "shut.txt"'])
def test_what_a_template_includes_reaches_the_workers(name):
    template = '{% extends "fuzzygen/model.lp.j2" %}{% block extra_rows %}{% include ' + name + " %}{% endblock %}"
    folder = write({"model.lp.j2": template})
    write({"shut.txt": " shut: open_warehouse(Small) <= 0\n"}, folder / "rules")
    assert [
        outcome["z_minus"] for outcome in cli_json("compare", shop(), many(1), "--templates", folder)["scenarios"]
    ] == [
        1080,
        1088,
    ]


def many(count):
    return scenarios("".join(f"S{i},outbound,cost,,{1 + i / 10},\n" for i in range(1, count + 1)))


def test_an_interrupted_batch_resumes():
    network = shop()
    table = many(5)
    process = start("compare", network, table, "--jobs", 1, "--json")
    while "Solved 2 of" not in process.stderr.readline():
        assert process.poll() is None
    process.send_signal(signal.SIGINT)
    assert json.loads(process.communicate(timeout=30)[0])["status"] == "interrupted"
    assert process.returncode == 130
    kept = {file: file.stat().st_mtime_ns for file in Path("out").glob("*/scenarios/*.json")}
    assert 2 <= len(kept) < 6
    assert [scenario["z_minus"] for scenario in cli_json("compare", network, table)["scenarios"]] == pytest.approx(
        [180 + 8 * i for i in range(6)]
    )
    assert {file: file.stat().st_mtime_ns for file in kept} == kept
    write({"outbound": "cost\n2"}, network)
    assert cli_json("compare", network, scenarios("Same,outbound,cost,,1,"))["scenarios"][0]["z_minus"] == 260


def test_a_cluster_that_loses_a_worker_half_way():
    distributed = pytest.importorskip("distributed", reason="Dask is not installed: pip install distributed")
    with distributed.LocalCluster(
        n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None
    ) as cluster:
        process = start("compare", PAPER, many(11), "--scheduler", cluster.scheduler_address, "--json")
        while "Solved 4 of" not in process.stderr.readline():
            assert process.poll() is None
        worker = cluster.workers[0]
        worker.auto_restart = False
        os.kill(worker.pid, signal.SIGKILL)
        result = json.loads(process.communicate(timeout=120)[0])
    costs = [scenario["z_minus"] for scenario in result["scenarios"]]
    assert result["status"] == "optimal"
    assert len(costs) == 12
    assert costs[0] == pytest.approx(11_263_645.49)
    assert costs == sorted(set(costs))


@pytest.mark.lowest
def test_a_scheduler_needs_no_fuzzygen_and_workers_stop_when_the_command_does():
    distributed = pytest.importorskip("distributed", reason="Dask is not installed: pip install distributed")
    without = "import sys; sys.modules['fuzzygen'] = None; from distributed.cli.dask_scheduler import main; main()"
    options = ["--host", "127.0.0.1", "--port", "0", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    commands = [
        ["-c", without, *options],
        ["-m", "distributed.cli.dask_worker", "--nthreads", "1", "--no-nanny", "--no-dashboard", "--host", "127.0.0.1"],
    ]
    cluster = [
        subprocess.Popen([sys.executable, *words, "--scheduler-file", "s.json"], stderr=subprocess.DEVNULL)
        for words in commands
    ]
    try:
        with distributed.Client(scheduler_file="s.json", set_as_default=False) as client:
            address = ["--scheduler", client.scheduler.address]
            assert cli_json("compare", shop(), many(1), *address)["scenarios"][1]["z_minus"] == 188
            process = start(
                "compare", ROOT / "benchmarks" / "networks" / "medium", many(1), "--strategy", "direct", *address
            )
            while not any(client.processing().values()):
                assert process.poll() is None
            time.sleep(3)
            process.terminate()
            assert process.wait(30) == 130
            # The one thread would be busy for minutes.
            assert client.submit(abs, -1).result(timeout=20) == 1
    finally:
        for member in cluster:
            member.kill()
