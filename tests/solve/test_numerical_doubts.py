"""Prohibitive prices, ties, vast Ms and undecided LPs give neither a false proof, nor a stall, nor a crash."""

import itertools
import math
import random
import re
from pathlib import Path

import pytest
from helpers import WAYS, assert_same, cli_json, figures, shop, solve, solve_by, write

from fuzzygen import InfeasibleError
from fuzzygen.solve.benders.subproblem.highs_flows import HighsFlows
from fuzzygen.solve.fixed_integers import UndecidedError
from fuzzygen.solve.lagrange.plans import TransportLp
from fuzzygen.solve.lagrange.tree import LagrangianTree

pytestmark = pytest.mark.slow


def short_lanes(seed, *, is_single):
    """Return the tables of twelve plants and thirty customers, with lanes only between those near each other."""
    rng = random.Random(seed)
    plants = {f"P{number}": (rng.random(), rng.random()) for number in range(12)}
    customers = {f"C{number}": (rng.random(), rng.random()) for number in range(30)}
    lanes = [["plant", "customer", "cost"]]
    for plant, customer in itertools.product(plants, customers):
        distance = math.dist(plants[plant], customers[customer])
        if distance < 0.45:
            lanes.append([plant, customer, round(distance / 10, 3)])
    return {
        "plants": [["plant", "capacity", "fixed_cost"], *([name, 300, rng.randint(2, 9)] for name in plants)],
        "customers": [["customer", "single_source"], *([name, "yes" if is_single else "no"] for name in customers)],
        "demand": [["customer", "low", "high"], *([name, rng.randint(10, 20), 25] for name in customers)],
        "direct": lanes,
    }


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize(("price", "is_single"), [(9_999_999, False), (10**9, True), (10**15 - 1, True)])
def test_a_prohibitive_price_is_the_same_as_no_lane(way, price, is_single):
    tables = short_lanes(3, is_single=is_single)
    result = solve_by(way, write(tables | {"direct": [*tables["direct"], ["*", "*", price]]}))
    assert result.status == "optimal"
    assert_same(result, solve(write(tables), strategy="direct"))


@pytest.mark.parametrize("way", WAYS)
def test_a_prohibitive_price_is_paid_where_nothing_else_will_do(way):
    network = shop(
        warehouses="warehouse,capacity,fixed_cost\nSmall,100,1\nBig,200,2",
        outbound="warehouse,cost\nSmall,0.01\nBig,1e9",
    )
    result = solve_by(way, network)
    assert result.z_minus == pytest.approx(1.8)
    assert result.z_plus == pytest.approx(20e9 + 4)
    assert result.alpha == pytest.approx(2 / 3, abs=1e-4)


def test_the_next_best_network_is_found_under_a_cap_on_the_costs():
    network = shop(
        warehouses="warehouse,capacity,fixed_cost\nSmall,100,100\nBig,200,1000\nFar,200,5",
        outbound="warehouse,cost\nSmall,1\nBig,1\nFar,1e12",
    )
    result = solve_by("benders", network, alternatives=1)
    expected = solve(network, strategy="direct", alternatives=1)
    assert result.insight.next_best[0].plan.cost == pytest.approx(expected.insight.next_best[0].plan.cost)


def test_what_is_left_of_the_budget_buys_no_trace_of_a_forbidden_lane():
    network = shop(
        warehouses="warehouse,capacity,fixed_cost\nSmall,100,100\nBig,200,1000\nFar,200,0",
        outbound="warehouse,cost\nSmall,1\nBig,1\nFar,1e12",
    )
    assert figures(solve(network)) == pytest.approx((180, 1120, 0.5, 200))


@pytest.mark.parametrize("seed", range(3))
def test_tied_costs_are_proved_in_few_nodes(seed, monkeypatch):
    rng = random.Random(seed)
    plants = [f"P{number}" for number in range(12)]
    lows = {f"C{number}": rng.randint(10, 30) for number in range(30)}
    tables = {
        "plants": [["plant", "capacity", "fixed_cost"], *([name, 80, 100] for name in plants)],
        "customers": [["customer", "single_source"], *([name, "yes"] for name in lows)],
        "demand": [["customer", "low", "high"], *([name, low, low + 5] for name, low in lows.items())],
        "direct": [
            ["plant", "customer", "cost"],
            *([*ends, rng.choice([1, 2])] for ends in itertools.product(plants, lows)),
        ],
    }
    search = LagrangianTree.search

    def search_few_nodes(tree, gap, cutoff, control, _most_nodes=0):
        return search(tree, gap, cutoff, control, 300)

    monkeypatch.setattr(LagrangianTree, "search", search_few_nodes)
    level = 1 / math.pi  # so that the costs of the plans are not whole numbers
    result = solve_by("lagrange", write(tables), level=level)
    units = sum(lows.values()) + 150 * level
    assert result.status == "optimal"
    assert result.z_star == pytest.approx(units + 100 * math.ceil(units / 80))


def test_an_lp_that_the_dual_simplex_method_cannot_decide():
    result = solve(Path(__file__).parent / "undecided_lp")
    assert result.status == "optimal"
    assert figures(result) == pytest.approx((31073.494, 40615.974794, 0.6245722, 34656.005778), rel=1e-6)


@pytest.mark.parametrize(
    ("way", "lp", "method"), [("lagrange", TransportLp, "_solved"), ("benders", HighsFlows, "solve")]
)
def test_decomposition_falls_back_when_its_own_lps_are_undecided(way, lp, method, monkeypatch):
    """No small network does that in every version of HiGHS, so the doubt is raised here. The fallback is real."""
    network = write(short_lanes(3, is_single=False))
    expected = solve(network, strategy="direct", alternatives=1)

    def undecided(*_, **__):
        raise UndecidedError("undecided")

    monkeypatch.setattr(lp, method, undecided)
    result = solve_by(way, network, alternatives=1)
    assert result.status == "optimal"
    assert_same(result, expected)
    assert result.insight.next_best[0].plan.cost == pytest.approx(expected.insight.next_best[0].plan.cost)


def solve_text(text, soft="need*,20", **options):
    """Solve the text of an LP file. `soft` holds the lines of its table of tolerances."""
    folder = write({"model.lp": text, "soft": f"constraint,tolerance\n{soft}"})
    return solve(folder / "model.lp", soft=folder / "soft.csv", **options)


def lp_text(direction, objective, rows, binaries):
    lines = [direction, " cost: " + " + ".join(objective), "Subject To", *rows, "Binary", " ".join(binaries), "End"]
    return "\n".join(lines)


def fixed_charges(big_m, least_price):
    """Return a location problem as LP text. With a least price of 0, nothing but the M limits some flows."""
    rng = random.Random(1)
    sites = range(5)
    customers = range(4)
    objective = [f"{rng.randint(50, 300)} open{site}" for site in sites]
    objective += [f"{rng.randint(least_price, 4)} x{site}_{k}" for site, k in itertools.product(sites, customers)]
    rows = []
    for k in customers:
        rows.append(f"need{k}: " + " + ".join(f"x{site}_{k}" for site in sites) + f" >= {30 + 7 * k}")
    for site in sites:
        rows.append(" + ".join(f"x{site}_{k}" for k in customers) + f" - {big_m} open{site} <= 0")
    return lp_text("Minimize", objective, rows, [f"open{site}" for site in sites])


def either_or(big_m):
    """Return the LP text of three jobs on one machine, where a binary says which of each two comes first."""
    lengths = [4, 7, 3]
    rows = [f"need{job}: start{job} >= {22 + job}" for job in range(3)]
    pairs = list(itertools.combinations(range(3), 2))
    for a, b in pairs:
        rows.append(f"start{a} - start{b} + {big_m} first{a}{b} >= {lengths[b]}")
        rows.append(f"start{b} - start{a} - {big_m} first{a}{b} >= {lengths[a] - big_m}")
    return lp_text("Minimize", ["2 start0", "5 start1", "start2"], rows, [f"first{a}{b}" for a, b in pairs])


def with_priced_flows(big_m):
    return fixed_charges(big_m, least_price=1)


def with_some_free_flows(big_m):
    return fixed_charges(big_m, least_price=0)


def with_general_integers(big_m):
    return with_some_free_flows(big_m).replace("Binary", "General")


def with_slacks(big_m):
    return re.sub(r"open(\d) <= 0", r"open\1 + slack\1 = 0", with_priced_flows(big_m))


def with_limits_that_mean_none(big_m):
    limits = "".join(f"x{site}_{k} <= {big_m}\n" for site, k in itertools.product(range(5), range(4)))
    return with_priced_flows(big_m).replace("Binary", f"{limits}Binary")


@pytest.mark.parametrize("model", [with_general_integers, with_slacks, with_limits_that_mean_none])
@pytest.mark.parametrize("big_m", [10**7, 10**15])
def test_a_vast_m_in_other_forms(model, big_m):
    result = solve_text(model(big_m))
    assert result.status == "optimal"
    assert_same(result, solve_text(model(1000)))


@pytest.mark.parametrize("big_m", [10**9, 10**12, 10**15])
@pytest.mark.parametrize("model", [with_priced_flows, with_some_free_flows, either_or])
def test_a_vast_m_gives_what_a_small_one_gives(model, big_m):
    result = solve_text(model(big_m))
    assert result.status == "optimal"
    assert_same(result, solve_text(model(1000)))


def test_the_binary_of_a_vast_m_is_paid_for():
    text = lp_text("Minimize", ["900 o", "a", "40 b"], ["need: a + b >= 30", "a - 1e12 o <= 0"], ["o"])
    assert figures(solve_text(text)) == pytest.approx((400, 930, 53 / 133, 400 + 800 * 53 / 133))


def test_a_cross_check_that_a_vast_m_defeats_does_not_dispute_the_answer():
    folder = write({"model.lp": with_priced_flows(10**12), "soft": "constraint,tolerance\nneed*,20"})
    result = cli_json("run", folder / "model.lp", "--soft", folder / "soft.csv", "--cross-check")
    assert result["cross_check"] is None
    assert "The figures are not cross-checked" in result["warnings"][-1]


def test_an_m_that_is_a_real_limit_is_kept():
    text = lp_text("Maximize", ["a", "b", "-7 o"], ["need: b <= 30", "a - 1e10 o <= 0"], ["o"])
    assert solve_text(text, level=1).z_star == pytest.approx(1e10 + 23, abs=0.01)


def test_a_vast_m_does_not_hide_that_there_is_no_plan():
    rows = ["need: a + b >= 30", "a - 1e12 o <= 0", "b - 1e12 p <= 0", "o + p <= 1", "a - b = 0"]
    with pytest.raises(InfeasibleError):
        solve_text(lp_text("Minimize", ["a", "b", "o", "p"], rows, ["o", "p"]))


def test_small_limits_beside_a_large_one_are_proved():
    text = """Maximize
     gain: 21.6 x0 + 20.3 x1 + 7.2 x2 + 15.6 x3 + 29.8 x4 + 1 x5
    Subject To
     mix0: 68.8 x0 - 4.3 x1 = 0.0001
     mix1: 60.0 x1 - 42.9 x2 = 0.0001
     mix2: 34.2 x2 - 69.5 x3 <= 0.0001
     mix3: 44.5 x3 - 18.6 x4 <= 0.0001
     cap: 8.2 x0 + 5.1 x1 + 1.3 x2 + 5.3 x3 + 6.4 x4 + 6.7 x5 <= 50000
    End"""
    result = solve_text(text, "*,5%")
    assert result.status == "optimal"
    assert figures(result) == pytest.approx((232812.5, 244453.125, 0.5, 238632.8125))
