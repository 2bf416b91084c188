"""What a report says that it has proved, and what the reports of studies and of general models claim."""

import math
import re
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from claims import NUMBER, as_printed, just_below
from enumeration import small_network
from general_models import random_linear
from helpers import PAPER, instance_of, solve, write
from mixes import random_mix
from recomputing import ReferenceNetwork

import fuzzygen
from fuzzygen.network.diagnose import cures
from fuzzygen.network.diagnose.causes import diagnose
from fuzzygen.network.insight import today
from fuzzygen.report.run import run_report
from fuzzygen.report.studies.sweep import sweep_report
from fuzzygen.support.control import SolveControl

pytestmark = pytest.mark.slow

PAPER_OPTIMA = {"z_minus": 11_263_645.4867, "z_plus": 11_562_954.7162}
PAPER_ALPHA = 0.519019


def numbers_in(text, pattern):
    """Return the groups of a pattern in which `#` stands for a number."""
    return re.search(pattern.replace("#", NUMBER), text).groups()


def test_a_wide_gap_is_not_called_optimal():
    result = solve(PAPER, gap=0.02, strategy="decompose")
    report = run_report(result)
    (percent,) = numbers_in(report.footer[0], r"^Proved to be within #% of optimal")
    for name, optimum in PAPER_OPTIMA.items():
        assert getattr(result, name) * (1 - float(percent) / 100) <= optimum
    low, high = numbers_in(report.footer[0], r"The true α lies between # and #\. ")
    assert float(low) <= PAPER_ALPHA <= float(high)
    low, high = numbers_in(report.lead[1], r"^This answer is not proved: .*at any level from # to #\.$")
    assert float(low) <= PAPER_ALPHA <= float(high)


@pytest.mark.parametrize("seed", [1, 4, 17])
def test_what_a_sweep_says_of_its_ends_and_its_changes(seed):
    folder = write(random_mix(seed, room=1.1))
    study = fuzzygen.sweep(folder, steps=3)
    network = ReferenceNetwork(instance_of(folder))
    lead = " ".join(study.report.lead)
    first, start, last, end = numbers_in(lead, r"Cost goes from # at α = # to # at α = (\d(?:\.\d+)?)")
    assert network.cost(float(start)) == as_printed(first)
    assert network.cost(round(3 * float(end)) / 3) == as_printed(last)
    for change in study.to_dict()["changes"]:
        for side in change["before"], change["after"]:
            assert network.cost(side["alpha"] - 1e-8) == pytest.approx(side["cost"], rel=1e-4)


def test_a_sweep_claims_a_highest_level_only_with_a_proof():
    tables = {"plants": "plant,capacity\nMill,110", "direct": "cost\n1", "demand": "customer,low,high\nShop,100,140"}
    proved = fuzzygen.sweep(write(tables)).report
    assert "No level above α = 0.25 can be met." in proved.lead[1]
    plan = solve(write(tables), level=0.125).plans["compromise"]
    cut_short = sweep_report("", "time_limit", [(0.125, "optimal", plan)], [], plan)
    assert "can be met" not in cut_short.lead[1]
    assert "No level above α = 0.125 was found to have a plan." in cut_short.lead[1]


@pytest.mark.parametrize("seed", [1, 4, 17])
def test_how_far_stress_says_that_each_network_can_go(seed):
    folder = write(random_mix(seed, room=1.3))
    networks = fuzzygen.stress(folder, samples=2).to_dict()["networks"]
    for name, plan in solve(folder).plans.items():
        held = ReferenceNetwork(instance_of(folder)).holding(plan)
        level = networks[name]["highest_level"]
        assert held.cost(just_below(level)) == pytest.approx(networks[name]["cost_at_highest_level"], rel=2e-6)
        if level < 1:
            assert held.cost(level + 1e-3) == math.inf


def test_prohibitive_prices_leave_the_draws_of_stress_and_the_cost_of_today_as_they_are():
    network = small_network(1, "zeros", "split")
    tables = network.tables()
    lane_headings, *lanes = tables["lanes"]
    cheap_lanes = [[*ends, (cost + 1) / 1000] for *ends, cost in lanes]
    tables["lanes"] = [lane_headings, *cheap_lanes]
    site_headings, *sites = tables["sites"]
    marked_sites = [[*row, "yes" if row[2] == "small" else ""] for row in sites]
    far_plant = ["Far", "plant", "small", 50, 0, "open", "", "yes"]
    tables["sites"] = [[*site_headings, "today"], *marked_sites, far_plant]
    prohibitive_lanes = [["Far", customer, 1e14] for customer in network.demand]
    plain = write(tables)
    priced_out = write(tables | {"lanes": tables["lanes"] + prohibitive_lanes})

    def mean_cost_of_draws(folder):
        networks = fuzzygen.stress(folder, samples=5).to_dict()["networks"]
        return networks["z_plus"]["samples"]["independent"]["cost"]

    def cost_of_today(folder):
        return solve(folder).insight.today.plan.cost

    assert mean_cost_of_draws(priced_out) == pytest.approx(mean_cost_of_draws(plain), rel=1e-9)
    assert cost_of_today(priced_out) == pytest.approx(cost_of_today(plain), rel=1e-9)


def test_today_is_priced_where_the_units_are_small():
    network = instance_of(Path(__file__).parent / "in_pounds")
    all_open = {sites.kind: np.ones((len(sites), 1)) for sites in network.echelons}
    level = 0.4999309608849972  # of its compromise
    priced = today.solve_today(network, level, SolveControl())
    assert priced.plan.cost == pytest.approx(ReferenceNetwork(network).with_sites(all_open).cost(level))


def test_a_search_that_is_cut_short_gives_no_cause_and_no_cure(monkeypatch):
    """The solve is real, but its proof is withheld, as it would be at a time limit."""
    tables = {
        "plants": "plant,minimum,capacity\nMill,150,200",
        "direct": "cost\n1",
        "demand": "customer,demand\nShop,100",
    }
    network = instance_of(write(tables))

    def explanation():
        return " ".join(diagnose(network, 1, SolveControl()).lines())

    monkeypatch.setattr(cures, "find_cures", lambda *_: [])
    assert "unmet" in explanation()

    solve_model = cures.solve_model

    def solve_without_proof(*arguments):
        values, _ = solve_model(*arguments)
        return values, False

    monkeypatch.setattr(cures, "solve_model", solve_without_proof)
    assert "unmet" not in explanation()
    assert "add lanes" not in explanation()


@pytest.mark.parametrize("seed", [1, 2, 3])
def test_what_is_said_of_a_general_model(seed):
    model = replace(random_linear(seed), lower=np.full(8, -9.0), upper=np.full(8, 50.0))
    path, soft = model.saved()
    result = solve(path, soft=soft)
    pattern = r"objective of -?# at α = #, .* Of # soft rows, # gave way, by at most #% of the tolerance"
    objective, _, _, gave, percent = numbers_in(run_report(result).lead[0], pattern)
    plan = result.plans["compromise"]
    values = np.array([plan.values[name] for name in sorted(plan.values)])
    activity = model.matrix @ values
    beyond = np.maximum(activity - model.row_upper, model.row_lower - activity)
    assert abs(model.cost @ values) == as_printed(objective)
    assert (beyond > 1e-6).sum() == int(gave)
    assert all(row.gave <= row.tolerance * (float(percent) + 0.05) / 100 for row in plan.soft_rows)
