"""The comparison with today, the risk and the reasons for a plan, checked by hand and by brute force."""

import itertools
import re

import pytest
from helpers import PAPER, cli, cli_json, shop, solve, write
from mixes import random_mix

import fuzzygen
from fuzzygen.fuzzy.strategies import selection
from fuzzygen.network.insight.cost_to_serve import cost_to_serve

pytestmark = pytest.mark.slow

MILLS = {
    "demand": "customer,low,high\nShop,40,80\nKiosk,40,40",
    "direct": "from,to,cost\nOld,*,3\nNew,*,1\nFar,*,2",
}


def mills(old="Old,200,50,yes", new="New,200,100,", **tables):
    return write(MILLS | {"plants": f"plant,capacity,fixed_cost,today\n{old}\n{new}\nFar,200,90,"} | tables)


def lead(*arguments):
    """Return the prose that opens the output of `run`, on one line."""
    return " ".join(cli("run", *arguments).stdout.partition("The plans")[0].split())


def test_the_first_paragraph_has_no_symbol():
    first = cli("run", PAPER).stdout.partition("\n\n")[0]
    assert "plant 2 with technology 2" in first
    assert re.findall(r"[^ -~\n]|[()=*]", first) == []


def test_the_risk_is_priced():
    text = lead(shop(warehouses="warehouse,capacity,fixed_cost\nSmall,110,100\nBig,200,130"))
    assert "it can keep up with 110 units, but not with 120" in text
    assert "in place of warehouse Small. That costs 30 (14.6%) more at the recommended demand, and 250 if" in text


def test_today_is_priced_at_the_same_demand():
    text = lead(mills())
    assert text.startswith("Open plant New. Close plant Old. This costs 200 ")
    assert "Today's network would cost 350 for the same demand, with its best flows. The plan saves 150" in text


def test_a_closing_cost_marks_a_site_of_today():
    plants = "plant,fixed_cost,closing_cost\nOld,50,20\nNew,100,\nFar,90,"
    result = cli_json("run", write(MILLS | {"plants": plants}))
    assert result["z_star"] == pytest.approx(220)
    assert result["today"]["plan"]["cost"] == pytest.approx(350)


def test_today_may_fall_short():
    assert cli_json("run", mills(old="Old,70,50,yes"))["today"] == {
        "plan": None,
        "unmet": pytest.approx(30),
        "proved": True,
    }


def test_today_need_not_keep_to_the_limit_on_sites():
    result = cli_json("run", mills(new="New,200,100,yes"), "--set", "max_plants=1")
    assert result["today"]["plan"]["cost"] == pytest.approx(250)


def test_one_more_hour_is_worth_the_dearer_lane():
    network = mills(old="Old,200,0,", new="New,60,0,", direct="from,to,cost\nOld,*,3\nNew,*,1")
    binding = fuzzygen.run(network, fuzzygen.Options(why=True)).frames()["binding"]
    assert binding.to_numpy().tolist() == [["Plant New", "throughout", pytest.approx(2)]]


def test_the_cost_to_serve_follows_the_goods():
    tables = {"demand": "customer,demand\nNear,30\nFar,10", "inbound": "cost\n2", "outbound": "to,cost\nNear,1\nFar,5"}
    result = solve(shop(**tables))
    assert cost_to_serve(result.problem, result.plans["compromise"]).tolist() == [
        pytest.approx([50, 20, 25, 0, 0]),
        pytest.approx([30, 60, 75, 0, 0]),
    ]


@pytest.mark.parametrize("seed", [1, 4, 17, 19])
def test_the_cost_to_serve_adds_up_and_little_is_left_untraced(seed):
    result = solve(write(random_mix(seed)), level=0.5)
    plan = result.plans["compromise"]
    parts = cost_to_serve(result.problem, plan)
    assert parts.sum() == pytest.approx(plan.cost)
    assert parts.min() >= 0
    assert parts[:, -1].sum() < 0.3 * plan.cost


CAPACITIES = {"W": 70, "X": 80, "Y": 90, "Z": 130}
FIXED_COSTS = {"W": 50, "X": 63, "Y": 81, "Z": 140}


def four_warehouses(statuses):
    """Write a network with 120 units of demand. `statuses` goes by warehouse, and may leave any out."""
    warehouses = [["warehouse", "capacity", "fixed_cost", "status"]]
    outbound = [["from", "to", "cost"]]
    for row, site in enumerate(CAPACITIES):
        warehouses.append([site, CAPACITIES[site], FIXED_COSTS[site], statuses.get(site, "")])
        outbound += [[site, customer, (3 * row + 5 * column) % 7] for column, customer in enumerate("ABC")]
    tables = {"plants": "plant\nMill", "inbound": "cost\n1", "demand": "customer,demand\nA,30\nB,40\nC,50"}
    return write(tables | {"warehouses": warehouses, "outbound": outbound})


def cost_of_each_choice():
    """Return the cost of each set of those warehouses that is large enough."""
    costs = {}
    for size in range(1, len(CAPACITIES) + 1):
        for opened in itertools.combinations(CAPACITIES, size):
            if sum(CAPACITIES[site] for site in opened) >= 120:
                statuses = dict.fromkeys(CAPACITIES, "closed") | dict.fromkeys(opened, "open")
                costs[opened] = solve(four_warehouses(statuses), strategy="direct", level=0).z_star
    return costs


@pytest.mark.parametrize("way", ["direct", "benders", "lagrange"])
def test_other_networks_against_brute_force(way, monkeypatch):
    monkeypatch.setattr(selection, "_MANY_CHOICES", 1 if way == "lagrange" else 1e9)
    costs = cost_of_each_choice()
    strategy = "direct" if way == "direct" else "decompose"
    insight = solve(four_warehouses({}), why=True, alternatives=4, strategy=strategy).insight

    assert [other.plan.cost for other in insight.next_best] == pytest.approx(sorted(costs.values())[1:5])
    assert insight.without.pop(("plant", "Mill")).termination == "infeasible"
    assert insight.without
    for (_, site), other in insight.without.items():
        assert other.plan.cost == pytest.approx(min(cost for opened, cost in costs.items() if site not in opened))


def two_sizes(demand, **tables):
    plants = "plant,capacity,fixed_cost\nOld,100,100\nNew,200,400"
    return write({"plants": plants, "direct": "cost\n1", "demand": f"customer,demand\nShop,{demand}"} | tables)


def test_a_measure_that_leaves_out_the_extreme_gives_no_all_clear():
    network = two_sizes("80..90..120")
    text = lead(network, "--measure", "possibility")
    assert "If demand rises to 90 units, this network serves it all, at a cost of 190." in text
    assert "At the high forecast of 120 units, this network falls short: it can deliver at most 100 of them." in text
    stressed = cli("stress", network, "--measure", "possibility", "--samples", 30).stdout
    assert "It falls short in" in " ".join(stressed.split())


def test_a_limit_inside_a_jump_is_not_given_as_exact():
    network = two_sizes("80..90..110..120")
    assert "at least 90 units" in lead(network)
    assert "the data jump there" in " ".join(cli("stress", network, "--samples", 2).stdout.split())


def test_a_priced_shortage_does_not_hide_the_safe_plan():
    text = lead(two_sizes("60..140", customers="customer,shortage_cost\nShop,50"))
    assert "all but 40 units" in text
    assert "and 540 if demand is high" in text


def test_a_report_that_is_moved_aside_is_named():
    cli("run", mills(), "--out", "o")
    assert "report.html and its tables are now in previous/" in cli("sweep", two_sizes("5..6"), "--out", "o").stderr
