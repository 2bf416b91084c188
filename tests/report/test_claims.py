"""Each claim of a report is recomputed from the data, on seeded networks with mixed rules and units."""

import math
import random
import re

import cvxpy as cp
import numpy as np
import pytest
from claims import CLAIMS, Facts, assert_is_the_change, check_sentence, runs
from fuzzy_mixes import fuzzy_mix
from helpers import solve, write
from mixes import random_mix, some_rules, with_single_sources
from recomputing import Question, demand_at, hours_worked

from fuzzygen.network.insight import gather
from fuzzygen.network.verify import own_reading
from fuzzygen.report.run import run_report

QUANTITIES = ("low", "high", "demand", "capacity", "minimum", "extra_capacity", "stretch", "storage", "units")
FIXED_COSTS = ("fixed_cost", "running_cost", "closing_cost")
UNIT_COSTS = ("cost", "unit_cost", "cost_per_km", "extra_cost", "shortage_cost")


def in_other_units(tables, quantity, money):
    factors = dict.fromkeys([*QUANTITIES, "max_co2"], quantity)
    factors |= dict.fromkeys(FIXED_COSTS, money)
    factors |= dict.fromkeys([*UNIT_COSTS, "co2_price"], money / quantity)

    def converted(name, cell):
        if name not in factors or cell is None:
            return cell
        return "..".join(f"{float(part) * factors[name]:.12f}" for part in str(cell).split(".."))

    for name, table in tables.items():
        for row in (table or [])[1:]:
            names = [None, row[0]] if name == "settings" else table[0]
            row[:] = map(converted, names, row)
    return tables


def with_sites_of_today(tables, rng):
    """Each kind has a site of today, and those with a closing cost are among them."""
    headings, *rows = tables["sites"]
    marked = []
    for row in rows:
        site = dict(zip(headings, row, strict=True))
        runs_today = site["site"].endswith("0") or site.get("closing_cost") is not None or rng.random() < 0.6
        marked.append([*row, "yes" if runs_today and site["technology"] == "x" else None])
    return tables | {"sites": [[*headings, "today"], *marked]}


def scenario(seed):
    """The tables and the options of a run."""
    rng = random.Random(f"claims {seed}")
    options = {}
    if seed % 4 == 3:
        tables, _ = fuzzy_mix(seed, {"triangles", rng.choice(["triangles", "capacity"])})
        options["measure"] = rng.choice(["possibility", "possibility", "credibility"])
    else:
        rules = some_rules(seed) | {rng.choice(["shortage", "stretch", "storage"])}
        tables = random_mix(seed, rules, room=rng.choice([1.0, 1.3]))
    if seed % 4 == 1:
        tables = with_single_sources(tables, seed)
    headings, *sites = tables["sites"]
    for row in sites:
        if row[0] == "W2" and seed % 3 == 0:
            row[headings.index("fixed_cost")] = 0
    if seed % 10 == 4:
        for row in tables["demand"][1:]:
            row[3] = row[4]
    if seed % 3 or "closing_cost" in headings:
        tables = with_sites_of_today(tables, rng)
    return in_other_units(tables, rng.choice([0.001, 1, 1, 2204.62, 1e5]), rng.choice([0.01, 1, 1e4])), options


def check_the_plans(facts, table):
    rows = {row[0]: row[1:] for row in table.rows}
    plans = [facts.result.plans[name] for name in ("z_minus", "compromise", "z_plus")]
    for column, plan in enumerate(plans):
        parts = [cells[column] for name, cells in rows.items() if name.startswith("  ")]
        assert sum(parts) == pytest.approx(rows["Cost"][column])
        assert rows["Cost"][column] == plan.cost
        flows = [plan.operation.flows[lanes.kind].sum() for lanes in facts.network.arriving("customer")]
        assert rows["Units delivered"][column] == pytest.approx(sum(flows))
        asked = demand_at(facts.network, plan.level).sum()
        assert sum(flows) + rows.get("Units short", [0] * 3)[column] >= asked * (1 - 1e-6)


def check_today(facts, table):
    (_, today, planned, saved), *parts = table.rows
    assert today == pytest.approx(facts.cost_today, rel=2e-6)
    assert saved == pytest.approx(today - planned, abs=1e-9 * today)
    assert sum(row[1] for row in parts) == pytest.approx(today)
    assert sum(row[2] for row in parts) == pytest.approx(facts.plan.cost)


def check_without(facts, table):
    assert {row[0].split()[1] for row in table.rows} == runs(facts.network, facts.plan.operation.running).keys()
    for site, cost, more, _, change in table.rows:
        kind, name = site.split()
        least = facts.free.without(kind.lower(), name).cost(max(facts.plan.level - 1e-8, 0))
        assert (math.inf if cost is None else cost) == pytest.approx(least, rel=3e-6)
        if cost is not None:
            assert more == pytest.approx(cost - facts.plan.cost, abs=1e-9 * cost)
            assert_is_the_change(
                facts.network, facts.plan, facts.result.insight.without[kind.lower(), name].plan, change
            )


def check_alternatives(facts, table):
    """No network that has other sites over the whole horizon, free ones aside, is cheaper than the last one listed."""
    level = max(facts.plan.level - 1e-8, 0)
    plans = [facts.plan, *(other.plan for other in facts.result.insight.next_best)]
    networks = [runs(facts.network, plan.operation.running) for plan in plans]
    assert all(networks.count(network) == 1 for network in networks)
    assert [row[1] for row in table.rows] == sorted(row[1] for row in table.rows)
    for (_, cost, _, _, change), plan in zip(table.rows, plans[1:], strict=True):
        assert cost == pytest.approx(facts.free.with_sites(plan.operation.running).cost(level), rel=3e-6)
        assert_is_the_change(facts.network, facts.plan, plan, change)

    def differs_from_each(variables):
        for plan in plans:
            differences = []
            for sites in variables.echelons:
                is_paid = sites["fixed_cost"] > 0
                was_open = plan.operation.running[sites.kind][:, -1]
                signs = is_paid * np.where(was_open, -1, 1)
                differences.append(signs @ variables.open[sites.kind][:, -1] + (is_paid & was_open).sum())
            if not facts.network.is_phased or not any(map(np.any, map(facts.network.exists_today, variables.echelons))):
                yield cp.sum(cp.hstack(differences)) >= 1
            else:
                yield cp.Constant(0) >= 1

    unlisted = facts.free.with_rows(lambda variables: list(differs_from_each(variables))).cost(level)
    assert unlisted >= plans[-1].cost * (1 - 3e-6) if len(plans) == 3 else unlisted == math.inf


def check_binding(facts, table):
    level = facts.plan.level
    network = own_reading.at(facts.network, level)
    savings = {}
    for sites in network.echelons:
        capacity = sites.capacity + (1 - level) * sites["stretch"][:, None]
        is_full = (hours_worked(facts.plan, sites) >= capacity * (1 - 1e-6)) & facts.plan.operation.running[sites.kind]
        for facility in np.flatnonzero(is_full.any(axis=1)):
            larger = network.with_values(sites, period_capacity=sites.capacity + np.eye(len(sites))[facility, :, None])
            savings[sites.labels(facility)[0]] = facts.plan.cost - Question(larger).holding(facts.plan).cost(level)
    listed = {row[0].split()[1]: row[2] for row in table.rows}
    assert listed == pytest.approx(savings, abs=1e-7 * facts.plan.cost, rel=1e-4)


def check_cost_to_serve(facts, table):
    assert sum(row[2] for row in table.rows) == pytest.approx(facts.plan.cost)
    for name, units, cost, _, *parts in table.rows:
        customer = facts.network.customers.labels.index(name)
        flows = facts.plan.operation.flows
        arriving = [
            flows[lanes.kind][lanes.destination == customer].sum() for lanes in facts.network.arriving("customer")
        ]
        assert units == pytest.approx(sum(arriving))
        assert cost == pytest.approx(sum(parts))


def check_sites(facts, table):
    for name, kind, site, technology, _, _, hours, _, peak, *_ in table.rows:
        plan = facts.result.plans[name]
        sites = own_reading.at(facts.network, plan.level).facilities[kind]
        facility = [sites.labels(one) for one in range(len(sites))].index((site, technology))
        worked = hours_worked(plan, sites)[facility]
        assert hours == pytest.approx(worked.sum())
        assert (peak or 0) == pytest.approx((worked / sites.capacity[facility]).max())


TABLES = {
    "summary": check_the_plans,
    "today": check_today,
    "without": check_without,
    "alternatives": check_alternatives,
    "binding": check_binding,
    "cost_to_serve": check_cost_to_serve,
    "sites": check_sites,
}


def checked_claims(tables, options):
    """Checks every sentence and each of the `TABLES` of a run's report, and returns the names of those that it had."""
    result = solve(write(tables), why=True, alternatives=2, **options)
    report = run_report(result)
    facts = Facts(result)
    seen = set()
    for paragraph in (*report.lead, *report.footer):
        for sentence in re.split(r"(?<=\.) (?=[A-Z])", paragraph):
            seen.add(check_sentence(facts, sentence))
    for name in TABLES.keys() & report.details.keys():
        TABLES[name](facts, report.details[name])
        seen.add(name)
    return seen


SEEDS = {
    1: "binding delivers_at_its_reach discounting has_a_plan_for short_in_the_safe_plan units_short",
    43: "serves_the_high_forecast serves_the_top",
    54: "holds_part_of_the_way",
    67: "alternatives checked_against_the_data cost_and_demand cost_of_today cost_to_serve "
    "fails_the_high_forecast falls_short keeps_up_with order_of_periods price_of_safety proved_optimal saving "
    "sites summary the_safe_plan the_top_of_the_measure today warehouses_are_sources what_to_do without",
    74: "cost_of_all_demand nothing_is_dumped today_breaks_a_rule",
    78: "stretch_at_its_reach stretch_in_the_plan",
    94: "lanes_to_open one_figure today_falls_short",
}
"""The claims that each seed's report is known to make."""

TWO_DEPOTS = {
    "warehouses": "warehouse,capacity,fixed_cost,today\nW0,110,10,yes\nW1,500,90,",
    "demand": "customer,low,high\nC0,50,70\nC1,50,70",
    "outbound": "from,to,cost\nW0,C0,1\nW0,C1,3\nW1,C0,3\nW1,C1,2.9",
}
VAST_FIXED_COSTS = {"warehouses": "warehouse,fixed_cost\nW0,9e9\nW1,8e9"}
RARE = {
    "rests_on_questions": VAST_FIXED_COSTS,
    "questions_are_warnings": VAST_FIXED_COSTS,
    "no_site": {
        "customers": "customer,shortage_cost\nC0,0.5\nC1,0.5",
        "warehouses": "warehouse,fixed_cost\nW0,9\nW1,8",
    },
    "none_marked_today": {"plants": "plant,fixed_cost\nP0,5", "inbound": "cost\n1"},
    "capacities_at_its_reach": {"warehouses": "warehouse,capacity,fixed_cost\nW0,120..140,10\nW1,500,90"},
    "dearer_than_today": {
        "warehouses": "warehouse,fixed_cost,today\nW0,1,yes\nW1,2,yes",
        "settings": "setting,value\nmax_warehouses,1",
    },
}
"""Changes to two depots that bring out a claim which the seeds seldom make."""
WHEN_LARGE = {
    "serves_the_top_at_some_cost": {"warehouses": "warehouse,fixed_cost\nW0,10\nW1,90"},
    "may_go_short_at_its_reach": {"demand": "customer,low,high,shortage_cost\nC0,80,120,\nC1,50,70,4"},
    "may_fail_the_high_forecast": {"demand": "customer,low,likely,high\nC0,50,52,70\nC1,50,52,70"},
}
"""The same for what is said in place of a figure, where a network is too large for more LPs."""


@pytest.mark.parametrize("seed", SEEDS)
def test_every_claim_is_true_on_mixed_rules_and_units(seed):
    assert checked_claims(*scenario(seed)) >= set(SEEDS[seed].split())


@pytest.mark.parametrize("claim", RARE)
def test_the_rare_claims_are_true(claim):
    assert claim in checked_claims(TWO_DEPOTS | RARE[claim], {})


@pytest.mark.parametrize("claim", WHEN_LARGE)
def test_the_claims_about_a_large_network_are_true(claim, monkeypatch):
    monkeypatch.setattr(gather, "_QUICK_LP", 0)
    assert claim in checked_claims(TWO_DEPOTS | WHEN_LARGE[claim], {"measure": "possibility"})


def test_every_kind_of_claim_has_an_example():
    assert {*" ".join(SEEDS.values()).split(), *RARE, *WHEN_LARGE} == {*CLAIMS, *TABLES}
