"""Each row of the method's table of situations."""

import re

import pytest
from helpers import PAPER, cli, cli_json, figures, shop, solve, tables_of, write

from fuzzygen import CheckError, InfeasibleError
from fuzzygen.files.writers import lines

both_strategies = pytest.mark.parametrize("strategy", ["direct", "decompose"])
UNSERVABLE = {"demand": "customer,low,high\nShop,80,380"}


@both_strategies
def test_the_compromise_is_the_cheapest_plan_at_a_jump(strategy):
    result = solve(shop(), strategy=strategy)
    assert figures(result) == pytest.approx((180, 1120, 0.5, 200))
    assert result.status == "optimal"
    assert result.plans["compromise"].warehouses == [("Small", None)]


@both_strategies
def test_a_capacity_that_is_a_hair_short_is_short(strategy):
    result = solve(shop(demand="customer,demand\nShop,100.00001"), strategy=strategy)
    assert result.z_star == pytest.approx(1100.00001)


def test_crisp_demand_is_solved_once():
    result = cli("run", shop(demand="customer,demand\nShop,90"), "--json")
    assert '"alpha": 1.0' in result.stdout
    assert re.findall(r" s  (.*)", result.stderr) == ["Z⁻, low demand"]


@both_strategies
def test_demand_that_costs_nothing_more_is_all_served(strategy):
    result = solve(shop(demand="customer,low,high\nShop,80,90", outbound="cost\n0"), strategy=strategy)
    assert figures(result) == (100, 100, 1, 100)
    assert result.plans["compromise"].operation.served.sum() >= 90


@pytest.mark.slow
@both_strategies
def test_unservable_high_demand_names_the_way_on(strategy):
    network = shop(**UNSERVABLE)
    said = cli("run", network, "--strategy", strategy, code=3).stderr
    assert "α = 0.733333, at a cost of 1,400" in said
    result = cli_json("run", network, "--strategy", strategy, *said.split()[-2:])
    assert result["z_plus"] == 1400
    assert result["plans"]["z_plus"] is None
    assert result["alpha"] == pytest.approx(320 / 1520)


@both_strategies
@pytest.mark.parametrize(
    ("given", "expected"),
    [
        ({"z_plus": 2500}, (180, 2500, 1320 / 2620, 1180 + 300 * 1320 / 2620)),
        ({"z_minus": 0, "z_plus": 190}, (0, 190, 10 / 490, 180 + 300 * 10 / 490)),
        ({"z_minus": 5000, "z_plus": 5000}, (5000, 5000, 220 / 300, 1400)),
    ],
)
def test_given_anchors_replace_their_solves(given, expected, strategy):
    assert figures(solve(shop(**UNSERVABLE), strategy=strategy, **given)) == pytest.approx(expected)


@both_strategies
@pytest.mark.parametrize("given", [{"z_plus": 100}, {"z_minus": 10, "z_plus": 100}, {"z_minus": 2000}])
def test_anchors_that_leave_no_room_are_refused(given, strategy):
    with pytest.raises(InfeasibleError, match="leaves no room"):
        solve(shop(), strategy=strategy, **given)


@pytest.mark.slow
@both_strategies
def test_a_narrow_band_gets_the_gap_that_it_needs(strategy):
    tables = tables_of(PAPER)
    heading, *plants = tables["plants"]
    # A vast cost that every plan pays makes Z⁺ − Z⁻ tiny beside Z.
    always_open = ["Toll", "1", "0", "1e11", "open"]
    tables["plants"] = [[*heading, "status"], *([*plant, ""] for plant in plants), always_open]
    tables["settings"] = "setting,value\nmax_plants,3\nmax_warehouses,2"
    assert solve(write(tables), strategy=strategy).alpha == pytest.approx(0.519019, abs=1e-4)


@both_strategies
def test_no_demand_opens_nothing(strategy):
    result = solve(shop(demand="customer,demand\nShop,0"), strategy=strategy)
    assert result.z_star == 0
    assert result.plans["compromise"].plants == []


@pytest.mark.slow
@pytest.mark.lowest
def test_the_twin_agrees_on_the_paper():
    checks = cli_json("run", PAPER, "--cross-check")["cross_check"]
    assert [check["agrees"] for check in checks] == [True] * 4


def misprint(monkeypatch, right, wrong):
    written = lines._lp_coefficient
    monkeypatch.setattr(lines, "_lp_coefficient", lambda value: written(wrong if value == right else value))


@both_strategies
def test_the_twin_catches_a_coefficient_broken_on_the_way_to_the_file(monkeypatch, tmp_path, strategy):
    misprint(monkeypatch, -100, -50)  # Small's capacity: the plans stay feasible, but are no longer the best
    said = cli("run", shop(), "--cross-check", "--strategy", strategy, "--out", "o", code=1)
    assert "DIFFER" in said.stdout
    assert not (tmp_path / "o" / "result.json").exists()


def test_the_audit_catches_a_file_that_allows_too_much(monkeypatch):
    misprint(monkeypatch, -100, -150)
    with pytest.raises(CheckError, match="works 120 hours, over its capacity of 100"):
        solve(shop(), strategy="decompose", formulation="paper")
