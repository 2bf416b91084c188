"""Networks of a study's size get a plan early, and a search that has no target ends by itself."""

import math
from pathlib import Path

import numpy as np
import pytest
from helpers import ROOT, cli, cli_json, context_for, instance_of, solve, tables_of, write

from fuzzygen.network.decomposition.zones import in_zones
from fuzzygen.solve.benders import completion, search
from fuzzygen.solve.benders import strategy as benders_strategy
from fuzzygen.solve.patience import Patience
from fuzzygen.support.control import SolveControl

pytestmark = pytest.mark.slow

ANNUAL = ROOT / "benchmarks" / "studies" / "annual"
ANNUAL_Z_PLUS = 64_964_712.07  # proved by plain HiGHS on the hand-written model in benchmarks/study_peer.py


def annual(customers=None, capacity=1.0, **replaced):
    """Write the smallest study, with only its first customers, a factor on its capacities, or other tables."""
    tables = tables_of(ANNUAL)
    kept = {row[0] for row in tables["customers"][1:][:customers]}
    for name in "customers", "demand":
        headings, *rows = tables[name]
        tables[name] = [headings, *(row for row in rows if row[0] in kept)]
    column = tables["warehouses"][0].index("capacity")
    for row in tables["warehouses"][1:]:
        row[column] = round(capacity * float(row[column]))
    return write(tables | replaced)


def first_plan(network):
    """Return the first plan at high demand, audited. There is no clock, so a search that finds none may never end."""
    context = context_for(network)
    point = context.strategy.first_plan(1, SolveControl())
    return context.problem.audit(point.values, 1, 0) if point else None


def test_a_study_is_proved_at_the_peers_optimum():
    result = solve(ANNUAL, gap=1e-4)
    assert result.status == "optimal"
    assert result.z_plus == pytest.approx(ANNUAL_Z_PLUS, rel=1e-4)
    assert result.plans["z_plus"].bound <= ANNUAL_Z_PLUS


@pytest.mark.parametrize(
    "change",
    [
        {"outbound": "mode,cost,cost_per_km\nroad,12,0.11\nrail,40,0.05"},
        {"outbound": "cost,cost_per_km,fixed_cost\n12,0.11,3000"},
        {"settings": "setting,value\nservice_km,700\nservice_share,0.9"},
        {"capacity": 0.25},
        {"capacity": 0.25, "outbound": "cost,cost_per_km,fixed_cost\n12,0.11,3000"},
    ],
    ids=["modes", "contracts", "service", "hard to pack", "hard to pack, with contracts"],
)
def test_there_is_a_first_plan_whatever_the_rules(change):
    assert first_plan(annual(200, **change)).cost > 0


@pytest.mark.parametrize("change", ["modes", "shortage"])
def test_the_first_plan_needs_no_large_lp_where_customers_have_further_choices(change, monkeypatch):
    widths = []
    solve_relaxation = completion._solve_relaxation

    def note_width_and_solve(model, control):
        widths.append(model.matrix.width)
        return solve_relaxation(model, control)

    monkeypatch.setattr(completion, "_solve_relaxation", note_width_and_solve)
    tables = tables_of(ANNUAL.with_name("seasonal"))
    if change == "modes":
        tables["outbound"] = "mode,cost,cost_per_km\nroad,12,0.11\nrail,40,0.05"
    else:
        headings, *customers = tables["customers"]
        tables["customers"] = [[*headings, "shortage_cost"], *([*row, 200] for row in customers)]
    assert first_plan(write(tables)).cost > 0
    assert widths[0] < 5000


def test_a_step_towards_the_first_plan_outlasts_its_turn():
    strategy = context_for(annual(200)).strategy.fast
    point = strategy.first_plan(1, SolveControl())
    network = strategy.integers_of(point)[strategy._is_first_stage]
    fresh = search.BendersSearch(strategy._shared, 1, strategy._second_stage)
    fresh.incumbent.solve_exactly([network])
    (leaf,) = fresh.incumbent.leaves
    turn_that_is_over = SolveControl(deadline=0, first_plan_deadline=math.inf)
    fresh._complete(leaf, turn_that_is_over)
    assert fresh.point is not None


def test_contracts_that_no_network_can_keep_end_the_search():
    network = annual(200, outbound="cost,cost_per_km,minimum\n12,0.11,5000")
    assert first_plan(network) is None


def test_several_goals_get_plans_under_a_time_limit_and_claim_no_gap():
    result = solve(annual(goals="goal\ncost\ndistance"), time_limit=10)
    assert result.status == "time_limit"
    assert [plan.bound for plan in result.plans.values()] == [0, 0, 0]


def test_zones_keep_all_the_demand():
    network = instance_of(ANNUAL)
    zoned = in_zones(network, 40)
    has_demand = zoned.high.any(axis=(1, 2))
    assert has_demand.sum() == 40
    assert zoned.high.sum(axis=0) == pytest.approx(network.high.sum(axis=0))
    assert set(zoned.lanes["outbound"].destination) == set(np.flatnonzero(has_demand))


def test_a_start_from_zones_changes_no_answer(monkeypatch):
    monkeypatch.setattr(benders_strategy, "_WORTH_A_SURROGATE", 0)
    assert solve(ANNUAL, level=1, gap=1e-4).z_star == pytest.approx(ANNUAL_Z_PLUS, rel=1e-4)


def test_patience_runs_out_only_on_a_small_gap_that_stands_still():
    wide = Patience(10, 10)
    assert not any(wide.has_run_out(work, 100, 95) for work in range(100))
    planless = Patience(10, 10)
    assert not any(planless.has_run_out(work, math.inf, 95) for work in range(100))
    narrowing = Patience(10, 10)
    assert not any(narrowing.has_run_out(work, 100, 100 - 0.98**work) for work in range(100))
    stalled = Patience(10, 10)
    assert [stalled.has_run_out(work, 100, 99.9) for work in (0, 10, 11)] == [False, False, True]


def test_a_bound_that_nears_the_cutoff_is_progress_however_dear_the_best_plan():
    narrowing = Patience(10, 10)
    assert not any(narrowing.has_run_out(work, 100.5, 100 - 0.01 * 0.98**work, cutoff=100) for work in range(100))


def test_a_search_for_a_plan_under_a_cutoff_can_settle_without_finding_one():
    stalled = Patience(10, 10)
    assert [stalled.has_run_out(work, math.inf, 99.9, cutoff=100) for work in (0, 10, 11)] == [False, False, True]


@pytest.fixture
def impatient(monkeypatch):
    monkeypatch.setattr(search, "Patience", lambda *_: Patience(0, 0))


def test_a_run_with_no_flags_settles_says_how_to_go_on_and_repeats(impatient):
    network = annual(150, capacity=0.5)
    shown = cli("run", network, "--out", "one", "--threads", 1)
    assert "To search further, give --gap or --time-limit." in " ".join(shown.stdout.split())
    result = cli_json("run", network, "--out", "other", "--threads", 2)
    assert result["status"] == "feasible"
    assert 1e-6 < max(plan["gap"] for plan in result["plans"].values()) <= 0.01
    assert result["warnings"] == []
    for name in "alpha.lp", "flows.csv":
        assert Path("one", name).read_bytes() == Path("other", name).read_bytes()
    cli("emit", network, "--check", "--out", "one")


def test_a_gap_makes_the_search_go_on(impatient):
    result = solve(annual(150, capacity=0.5), gap=1e-4)
    assert result.status == "optimal"
    assert not result.has_settled
