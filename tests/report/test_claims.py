"""Each claim of a report is recomputed from the data, on seeded networks with mixed rules and units."""

import math
import random
import re

import cvxpy as cp
import numpy as np
import pytest
from claims import CLAIMS, Facts, assert_is_the_change, check_sentence, just_below, open_sites
from fuzzy_mixes import fuzzy_mix
from helpers import solve, write
from mixes import random_mix, some_rules, with_single_sources
from recomputing import ReferenceNetwork, demand_at, hours_worked

from fuzzygen.network.insight import gather
from fuzzygen.network.verify import crisp_reading
from fuzzygen.report.run import run_report

pytestmark = pytest.mark.slow

ALTERNATIVES = 2
QUANTITIES = ("low", "high", "demand", "capacity", "minimum", "extra_capacity", "stretch", "storage", "units")
FIXED_COSTS = ("fixed_cost", "running_cost", "closing_cost")
UNIT_COSTS = ("cost", "unit_cost", "cost_per_km", "extra_cost", "shortage_cost")


def in_other_units(tables, quantity, money):
    """Multiply every quantity in the tables by one factor, and every sum of money by another."""
    factors = dict.fromkeys([*QUANTITIES, "max_co2"], quantity)
    factors |= dict.fromkeys(FIXED_COSTS, money)
    factors |= dict.fromkeys([*UNIT_COSTS, "co2_price"], money / quantity)

    def converted(name, cell):
        if name not in factors or cell is None:
            return cell
        return "..".join(f"{float(part) * factors[name]:.12f}" for part in str(cell).split(".."))

    for name, table in tables.items():
        if not table:
            continue
        headings, *rows = table
        for row in rows:
            names = [None, row[0]] if name == "settings" else headings
            row[:] = map(converted, names, row)
    return tables


def with_sites_of_today(tables, rng):
    """Mark some sites as running today: one of each kind, all that have a closing cost, and others by chance."""
    headings, *rows = tables["sites"]
    marked = []
    for row in rows:
        site = dict(zip(headings, row, strict=True))
        runs_today = site["site"].endswith("0") or site.get("closing_cost") is not None or rng.random() < 0.6
        marked.append([*row, "yes" if runs_today and site["technology"] == "x" else None])
    return tables | {"sites": [[*headings, "today"], *marked]}


def scenario(seed):
    """Return the tables and the options of a run. The seed decides its rules, its special cases and its units."""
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
        if row[0] == "W2" and seed % 3 == 0:  # a site that is free to open
            row[headings.index("fixed_cost")] = 0
    if seed % 10 == 4:  # a demand with no range
        demand_headings, *demand = tables["demand"]
        for row in demand:
            row[demand_headings.index("low")] = row[demand_headings.index("high")]
    if seed % 3 or "closing_cost" in headings:
        tables = with_sites_of_today(tables, rng)
    quantity = rng.choice([0.001, 1, 1, 2204.62, 1e5])
    money = rng.choice([0.01, 1, 1e4])
    return in_other_units(tables, quantity, money), options


def column_of(table, heading):
    position = table.headings.index(heading)
    return [row[position] for row in table.rows]


def check_the_plans(facts, table):
    rows = {row[0]: row[1:] for row in table.rows}
    plans = [facts.result.plans[name] for name in ("z_minus", "compromise", "z_plus")]
    for column, plan in enumerate(plans):
        parts = [cells[column] for name, cells in rows.items() if name.startswith("  ")]
        assert sum(parts) == pytest.approx(rows["Cost"][column])
        assert rows["Cost"][column] == plan.cost
        flows = [plan.operation.flows[lanes.kind].sum() for lanes in facts.network.lanes_to("customer")]
        assert rows["Units delivered"][column] == pytest.approx(sum(flows))
        asked = demand_at(facts.network, plan.level).sum()
        short = rows["Units short"][column] if "Units short" in rows else 0
        assert sum(flows) + short >= asked * (1 - 1e-6)


def check_today(facts, table):
    (_, today, planned, saved), *parts = table.rows
    assert today == pytest.approx(facts.cost_today, rel=2e-6)
    assert saved == pytest.approx(today - planned, abs=1e-9 * today)
    _, parts_today, parts_planned, _ = zip(*parts, strict=True)
    assert sum(parts_today) == pytest.approx(today)
    assert sum(parts_planned) == pytest.approx(facts.plan.cost)


def check_without(facts, table):
    listed = {site.split()[1] for site in column_of(table, "Without")}
    assert listed == open_sites(facts.network, facts.plan.operation.running).keys()
    for site, cost, more, _, change in table.rows:
        kind, name = site.split()
        least = facts.free.without(kind.lower(), name).cost(just_below(facts.plan.level))
        if cost is None:
            assert least == math.inf
            continue
        assert cost == pytest.approx(least, rel=3e-6)
        assert more == pytest.approx(cost - facts.plan.cost, abs=1e-9 * cost)
        other_plan = facts.result.insight.without[kind.lower(), name].plan
        assert_is_the_change(facts.network, facts.plan, other_plan, change)


def check_alternatives(facts, table):
    """No network that has other sites over the whole horizon, free ones aside, is cheaper than the last one listed."""
    level = just_below(facts.plan.level)
    plans = [facts.plan, *(other.plan for other in facts.result.insight.next_best)]
    networks = [open_sites(facts.network, plan.operation.running) for plan in plans]
    assert all(networks.count(network) == 1 for network in networks)
    costs = column_of(table, "Cost")
    assert costs == sorted(costs)
    for (_, cost, _, _, change), plan in zip(table.rows, plans[1:], strict=True):
        assert cost == pytest.approx(facts.free.with_sites(plan.operation.running).cost(level), rel=3e-6)
        assert_is_the_change(facts.network, facts.plan, plan, change)

    def differs_from_each(variables):
        return [paid_sites_that_differ(variables, plan) >= 1 for plan in plans]

    cheapest_unlisted = facts.free.with_rows(differs_from_each).cost(level)
    if len(table.rows) == ALTERNATIVES:
        assert cheapest_unlisted >= plans[-1].cost * (1 - 3e-6)
    else:
        assert cheapest_unlisted == math.inf


def paid_sites_that_differ(variables, plan):
    """Return an expression for how many facilities with a fixed cost differ from the plan in the last period."""
    differences = []
    for sites in variables.echelons:
        is_paid = sites["fixed_cost"] > 0
        was_open = plan.operation.running[sites.kind][:, -1]
        signs = is_paid * np.where(was_open, -1, 1)
        differences.append(signs @ variables.open[sites.kind][:, -1] + (is_paid & was_open).sum())
    return cp.sum(cp.hstack(differences))


def check_binding(facts, table):
    level = facts.plan.level
    network = crisp_reading.crisp_network_at(facts.network, level)
    savings = {}
    for sites in network.echelons:
        capacity = sites.capacity + (1 - level) * sites["stretch"][:, None]
        is_full = (hours_worked(facts.plan, sites) >= capacity * (1 - 1e-6)) & facts.plan.operation.running[sites.kind]
        for facility in np.flatnonzero(is_full.any(axis=1)):
            one_more = np.eye(len(sites))[facility, :, None]
            larger = network.with_values(sites, period_capacity=sites.capacity + one_more)
            name, _ = sites.labels(facility)
            savings[name] = facts.plan.cost - ReferenceNetwork(larger).holding(facts.plan).cost(level)
    listed = {site.split()[1]: saving for site, _, saving in table.rows}
    assert listed == pytest.approx(savings, abs=1e-7 * facts.plan.cost, rel=1e-4)


def check_cost_to_serve(facts, table):
    assert sum(column_of(table, "cost")) == pytest.approx(facts.plan.cost)
    for name, units, cost, _, *parts in table.rows:
        customer = facts.network.customers.labels.index(name)
        flows = facts.plan.operation.flows
        arriving = [
            flows[lanes.kind][lanes.destination == customer].sum() for lanes in facts.network.lanes_to("customer")
        ]
        assert units == pytest.approx(sum(arriving))
        assert cost == pytest.approx(sum(parts))


def check_sites(facts, table):
    for name, kind, site, technology, _, _, hours, _, peak, *_ in table.rows:
        plan = facts.result.plans[name]
        sites = crisp_reading.crisp_network_at(facts.network, plan.level).facilities[kind]
        facility_labels = [sites.labels(facility) for facility in range(len(sites))]
        facility = facility_labels.index((site, technology))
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
    """Check every sentence and each of the `TABLES` of a run's report, and return the names of those that it had."""
    result = solve(write(tables), why=True, alternatives=ALTERNATIVES, **options)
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
    monkeypatch.setattr(gather, "_MOST_COLUMNS_FOR_LPS", 0)
    assert claim in checked_claims(TWO_DEPOTS | WHEN_LARGE[claim], {"measure": "possibility"})


def test_every_kind_of_claim_has_an_example():
    from_seeds = " ".join(SEEDS.values()).split()
    assert {*from_seeds, *RARE, *WHEN_LARGE} == {*CLAIMS, *TABLES}
