"""Triangles, fuzzy capacities, hours and costs, shapes, goals and type-2 sets. The small answers are worked by hand."""

import math
from pathlib import Path

import numpy as np
import pytest
from fuzzy_mixes import FEATURES, fuzzy_mix
from helpers import SOLVERS, assert_same, cli, cli_json, figures, follow, model_text, shop, solve, write

import fuzzygen
from fuzzygen import InputError, Options
from fuzzygen.fuzzy.membership import numbers
from fuzzygen.fuzzy.membership.shape import MembershipShape
from fuzzygen.fuzzy.reference.cross_check import cross_check
from fuzzygen.support.control import SolveControl

pytestmark = pytest.mark.slow

MILL = {"plants": "plant\nMill", "direct": "cost\n1"}
TWO_WAYS = {
    "plants": "plant,unit_cost,co2\nCoal,1,3\nWind,2,1",
    "direct": "cost\n0",
    "demand": "customer,demand\nShop,10",
    "goals": "goal\ncost\nco2",
}
MODEL = "Maximize\n gain: 3 x\nSubject To\n room: x <= 10\n same: x - y = 0\n low: z >= -5\nBounds\n z free\nEnd\n"


def mill(demand, **tables):
    return write(MILL | {"demand": f"customer,demand\nShop,{demand}"} | tables)


def solve_with_values(rows):
    """Solve `MODEL` with a table of soft rows that has these records."""
    folder = write({"model.lp": MODEL, "soft": "constraint,variable,value,tolerance\n" + rows})
    return solve(folder / "model.lp", soft=folder / "soft.csv")


def two_plants(hours):
    plants = "plant,capacity,fixed_cost,unit_cost\nNear,100,50,0\nFar,200,10,3"
    return mill("80..90..120", plants=plants, plant_usage=f"hours\n{hours}")


@pytest.mark.parametrize(
    ("demand", "measure", "expected"),
    [
        ("80..120", "necessity", (80, 120, 0.5, 100)),
        ("80..90..120", "credibility", (80, 120, 0.6, 96)),
        ("80..90..110..120", "credibility", (80, 120, 0.5, 90)),
        ("80..90..120", "expected", (85, 105, 0.5, 95)),
        ("80..90..120", "possibility", (80, 90, 0.5, 85)),
        ("80..90..120", "necessity", (90, 120, 0.5, 105)),
    ],
)
def test_each_measure(demand, measure, expected):
    assert figures(solve(mill(demand), measure=measure)) == pytest.approx(expected)


@pytest.mark.parametrize("demand", ["customer,low,likely,high\nShop,1.5,2.5,4", "customer;demand\nShop;1,5..2,5..4"])
def test_each_way_to_write_a_triangle_gives_the_same_bytes(demand):
    assert model_text(write(MILL | {"demand": demand})) == model_text(mill("1.5..2.5..4"))


@pytest.mark.parametrize("cell", ["5..4", "1..2..3..4..5", "1..", "1..ten", "-1..2"])
def test_a_malformed_number_names_its_cell(cell):
    with pytest.raises(InputError, match=r"demand\.csv, line 2"):
        fuzzygen.validate(mill(cell))


@pytest.mark.parametrize(
    ("shape", "satisfaction"),
    [
        ("0.3:0.6", lambda t: 0.6 + (t - 0.3) * 0.4 / 0.7),
        ("exponential:2", lambda t: math.expm1(-2 * t) / math.expm1(-2)),
        ("hyperbolic", lambda t: 0.5 + 0.5 * math.tanh(6 * (t - 0.5)) / math.tanh(3)),
    ],
)
def test_a_shape_bends_the_data_and_not_the_goal(shape, satisfaction):
    result = solve(mill("0..100"), shape=shape)
    level = result.z_star / 100
    goal_satisfaction = 1 - level
    assert satisfaction(level) == pytest.approx(result.alpha, abs=1e-6)
    assert goal_satisfaction == pytest.approx(result.alpha, abs=1e-6)


@pytest.mark.parametrize("shape", ["wavy", "0.3", "0.3:0.6:0.9", "exponential", "exponential:0", "exponential:31"])
def test_a_malformed_shape_is_refused(shape):
    with pytest.raises(InputError, match="Write points that rise"):
        MembershipShape.of(shape)


@pytest.mark.parametrize("text", ["0.3:0.6", "exponential:2", "exponential:-3", "hyperbolic"])
def test_a_shapes_level_is_the_inverse_of_its_satisfaction(text):
    shape = MembershipShape.of(text)
    assert shape.level(shape.satisfaction(0.2)) == pytest.approx(0.2)


def test_a_fuzzy_capacity_is_a_stretch():
    fuzzy = shop(warehouses="warehouse,capacity,fixed_cost\nSmall,90..110,100\nBig,200,1000")
    stretched = shop(warehouses="warehouse,capacity,stretch,fixed_cost\nSmall,90,20,100\nBig,200,0,1000")
    assert_same(solve(fuzzy), solve(stretched))


def test_use_of_capacity_goes_by_the_hours_at_the_plans_level():
    plan = solve(two_plants("0.5..1.5")).plans["z_minus"]
    assert plan.utilisation(plan.operation.instance.facilities["plant"]).max() == pytest.approx(0.4)


def test_a_fuzzy_cost_counts_at_its_expected_value():
    plan = solve(mill(10, direct="cost\n1..2..7")).plans["compromise"]
    assert plan.cost == pytest.approx(30)
    assert plan.fuzzy_cost == pytest.approx((10, 20, 20, 70))


def test_one_level_writes_one_model():
    assert cli_json("run", mill("80..90..120"), "--level", 0.75, "--out", "o")["z_star"] == pytest.approx(105)
    assert [path.name for path in Path("o").glob("*.lp")] == ["level.lp"]


def test_type_2_shares_its_anchors():
    result = solve(write(MILL | {"demand": "customer,low,high\nShop,80..90,120..140"}), out="o")
    assert result.z_minus == pytest.approx(80)
    assert result.z_plus == pytest.approx(140)
    assert result.alpha == pytest.approx(5 / 11)
    assert result.alpha_upper == pytest.approx(0.6)
    assert Path("o/alpha_upper.lp").is_file()


def test_two_goals_meet_half_way():
    result = cli_json("run", write(TWO_WAYS))
    assert figures(result) == pytest.approx((10, 20, 0.5, 15))
    assert [(goal["best"], goal["worst"]) for goal in result["goals"]] == [(10, 20), (10, 30)]


def test_with_no_compensation_the_heavier_goal_wins():
    result = solve(write(TWO_WAYS | {"goals": "goal,weight\ncost,1\nco2,2"}), compensation=0)
    assert result.alpha == pytest.approx(0, abs=1e-6)
    assert result.z_star == pytest.approx(20, abs=1e-6)


def test_the_trade_off_has_no_dominated_point():
    points = cli_json("sweep", write(TWO_WAYS), "--between", "cost,co2", "--steps", 4)["points"]
    assert [point["cost"] for point in points] == pytest.approx([10, 12.5, 15, 17.5, 20])
    assert [point["co2"] for point in points] == pytest.approx([30, 25, 20, 15, 10])


def test_a_fuzzy_coefficient_needs_a_search():
    alpha = math.sqrt(2) - 1  # 30 / (1 + α) = 15 + 15 α
    assert figures(solve_with_values("room,x,1..2,")) == pytest.approx((15, 30, alpha, 15 + 15 * alpha), abs=1e-5)


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("same,x,1..2,", "an equality"),
        ("low,z,1..2,", "may be negative"),
        ("room,x,1..2,\nroom,,,3", "has a tolerance too"),
        ("gain,,1..2,", "no right-hand side"),
    ],
)
def test_a_value_with_no_meaning_is_refused(rows, message):
    with pytest.raises(InputError, match=message):
        solve_with_values(rows)


@pytest.mark.parametrize(
    ("tables", "options", "message"),
    [
        ({"demand": "customer,low,likely,high\nShop,1..2,3,4..5"}, {}, "likely has no meaning"),
        ({"goals": None}, {"compensation": 0.5}, "Add a table of goals"),
        ({}, {"z_plus": 50}, "Give best and worst"),
        ({}, {"compensation": 0.5, "shape": "hyperbolic"}, "curved"),
        ({"goals": "goal\nprofit"}, {}, "no goal"),
        ({}, {"shape": "0.5:0.6,0.4:0.7"}, "points that rise"),
    ],
)
def test_a_combination_with_no_meaning_is_refused_by_name(tables, options, message):
    with pytest.raises(InputError, match=message):
        solve(write(TWO_WAYS | tables), **options)


@pytest.mark.parametrize("solver", SOLVERS)
def test_every_solver_agrees_on_a_bent_model_by_run_and_by_hand(solver):
    agrees_by_run_and_by_hand(solver, "1")


@pytest.mark.parametrize("solver", SOLVERS[:3])
def test_a_search_by_hand_goes_round_as_often_as_it_must(solver):
    agrees_by_run_and_by_hand(solver, "0.8..1..1.3")


def agrees_by_run_and_by_hand(solver, hours):
    """Check a solver's answer both from `run`, and from following the commands that `emit` and `report` advise."""
    network = two_plants(hours)
    expected = solve(network)
    assert_same(solve(network, solver=solver, format="mps"), expected)
    step = cli_json("emit", network, "--no-solve", "--solver", solver, "--out", "o")
    for _ in range(6):
        for command in step["next"][:-1]:
            follow(command)
        step = cli_json("report", network, "--solver", solver, "--out", "o")
        if "z_star" in step:
            break
    assert_same(step, expected)


def test_stress_draws_from_the_triangle():
    chances = (np.arange(10_000) + 0.5) / 10_000
    assert numbers.quantile_at(np.array([0.0, 10, 10, 80]), chances).mean() == pytest.approx(30, rel=1e-4)
    costs = fuzzygen.stress(mill("10..20..90"), samples=300, demand="together").frames()["stress_samples"]["cost"]
    assert costs.mean() == pytest.approx(40, abs=3)


def test_sweep_compare_and_diff_know_the_notation():
    network = mill("80..90..120")
    assert [level["cost"] for level in cli_json("sweep", network, "--steps", 4)["levels"]] == [80, 85, 90, 105, 120]
    scenarios = write({"s": "scenario,table,column,set,scale\nup,demand,demand,,2\nnew,demand,demand,80..110..120,"})
    compared = cli_json("compare", network, scenarios / "s.csv")["scenarios"]
    assert sorted(scenario["z_star"] for scenario in compared) == pytest.approx([96, 104, 192])
    assert "110" in cli("diff", network, mill("80..110..120"), code=1).output


@pytest.mark.parametrize("seed", [0, 1, 3, 5, 6, 14, 17, 24, 25, 37], ids=lambda seed: FEATURES[seed % len(FEATURES)])
def test_mixes_with_the_rules_agree_with_the_reference_model(seed):
    tables, options = fuzzy_mix(seed)
    result = solve(write(tables), **options)
    assert result.status == "optimal"
    assert {check.agrees for check in cross_check(result, Options(**options), SolveControl())} == {True}
    if not result.goals:
        assert_same(solve(write(tables), strategy="decompose", **options), result)
