"""The parts of the decomposition whose faults a right answer could hide."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from helpers import (
    PAPER,
    PAPER_FIGURES,
    ROOT,
    assert_same,
    assert_strategies_agree,
    figures,
    instance_of,
    shop,
    solve,
    write,
)
from mixes import random_mix, single_source_mix
from scipy.optimize import linprog
from seeded_networks import RULES, random_network

from fuzzygen import InfeasibleError, Options
from fuzzygen.commands.batch.job import solve_problem
from fuzzygen.files.output.folder import OutputFolder
from fuzzygen.fuzzy.strategies import selection
from fuzzygen.model.scaling import Scalings
from fuzzygen.network.problem import NetworkProblem
from fuzzygen.solve.benders import local_search, second_stage, tree
from fuzzygen.solve.benders.master.batch_simplex import BatchLp
from fuzzygen.solve.benders.master.compiled_simplex import CompiledBatchLp
from fuzzygen.solve.benders.master.master import MasterBinaries
from fuzzygen.solve.benders.search import BendersSearch
from fuzzygen.solve.benders.strategy import BendersStrategy
from fuzzygen.solve.benders.subproblem import oracle
from fuzzygen.solve.benders.subproblem.cuts import Cut, CutPool
from fuzzygen.solve.benders.subproblem.subproblem import Subproblem, WarmStart
from fuzzygen.solve.gub import solver as gub_solver
from fuzzygen.support.control import ProgressListener, SolveControl

DECOMPOSABLE = [rule for rule in RULES if rule != "single_source"]


@pytest.fixture(params=["plain", "compiled"])
def either_engine(request, monkeypatch):
    """Give small networks the kernels and threads that are otherwise kept for large ones, or not."""
    if request.param == "compiled":
        monkeypatch.setattr(selection, "_WORTH_COMPILING", 0)
        monkeypatch.setattr(oracle, "_WORTH_A_THREAD", 0)


def relaxations_of(tables):
    """Return the model that the search bounds, and the coarse one if there is one."""
    problem = NetworkProblem("", instance_of(write(tables))).piece(0, 0)
    model = replace(problem.model, upper_bounds=problem.upper_bounds())
    decomposition = problem.decomposition(model)
    return decomposition.relaxation.model, decomposition.coarse


def random_trials(model, seed, count):
    """Return networks that keep the master's own rows about technologies, each with a level."""
    rng = np.random.default_rng(seed)
    binaries = MasterBinaries(model)
    is_choice = (binaries.rows >= 0).all(axis=1)
    trials = []
    for _ in range(count):
        network = np.zeros(len(binaries))
        order = rng.permutation(len(binaries))
        tried_count = int(len(binaries) * rng.uniform(0.2, 1))
        for binary in order[:tried_count]:
            network[binary] = 1
            is_broken = binaries.rows @ network > binaries.limits(0)
            if is_broken[is_choice].any():
                network[binary] = 0
        trials.append((network, rng.random()))
    return trials


def evaluate_exactly(subproblem, trials):
    control = SolveControl()
    return [subproblem.evaluate(*trial, WarmStart(subproblem.first_duals), control, exactly=True) for trial in trials]


@pytest.mark.parametrize("engine", [BatchLp, CompiledBatchLp])
@pytest.mark.parametrize("seed", range(5))
def test_the_batch_simplex_agrees_with_highs(seed, engine):
    rng = np.random.default_rng(seed)
    cost = rng.integers(0, 4, 8) * 1.0
    sums = np.ones((1, 8))
    rows = rng.integers(-5, 4, (10, 8)) * 1.0
    limits = rows @ rng.random(8) + rng.random(10)
    lower = np.column_stack([rng.random((30, 8)) < 0.1, np.zeros(30)])
    upper = np.column_stack([np.maximum(lower[:, :8], rng.random((30, 8)) < 0.9), rng.integers(3, 8, 30)])
    lp = engine(cost, sums)
    lp.add_rows(rows, limits)
    solved = lp.solve(lp.first_basis[None], np.zeros(30, int), lower, upper, np.inf)
    by_highs = [
        linprog(cost, np.vstack([rows, sums]), [*limits, high[8]], bounds=np.column_stack([low[:8], high[:8]]))
        for low, high in zip(lower, upper, strict=True)
    ]
    expected = [result.fun if result.success else np.inf for result in by_highs]
    assert list(solved.bound) == pytest.approx(expected, abs=1e-7)
    assert 0 < np.isinf(solved.bound).sum() < 30


def test_the_batch_simplex_starts_again_from_a_singular_basis():
    lp = BatchLp(np.array([1.0, 2.0]), np.zeros((0, 2)))
    lp.add_rows(np.array([[-1.0, -1.0]]), np.array([-1.5]))
    both_bounds_of_one_variable = np.array([[0, 2]])
    solved = lp.solve(both_bounds_of_one_variable, np.zeros(1, int), np.zeros((1, 2)), np.ones((1, 2)), np.inf)
    assert solved.bound[0] == pytest.approx(2)


@pytest.mark.slow
@pytest.mark.parametrize("is_compiled", [False, True])
@pytest.mark.parametrize("seed", range(4))
def test_every_cut_holds_for_every_network_at_every_level(seed, is_compiled):
    model, coarse = relaxations_of(random_network(seed, DECOMPOSABLE, room=1.6))
    trials = random_trials(model, seed, 25)
    exact = evaluate_exactly(Subproblem(model, is_compiled=is_compiled), trials)
    rough = evaluate_exactly(Subproblem(coarse, is_compiled=is_compiled), trials) if coarse else []
    cuts = [cut for evaluation in exact + rough for cut in evaluation.cuts]
    for trial, evaluation in zip(trials, exact, strict=True):
        if evaluation.flows is None:
            assert any(cut.feasibility and cut.value(*trial) > 0 for cut in evaluation.cuts)
            continue
        assert evaluation.cuts[0].value(*trial) == pytest.approx(evaluation.estimate)
        for cut in cuts:
            assert cut.value(*trial) <= (0 if cut.feasibility else evaluation.estimate) + 1e-6
    assert 0 < sum(evaluation.flows is None for evaluation in exact) < len(exact)


@pytest.mark.slow
@pytest.mark.parametrize("mix", [random_mix, single_source_mix])
def test_the_compiled_simplex_method_finds_the_flows_that_highs_finds(mix):
    costs = []
    for seed in range(8):
        model = Scalings(relaxations_of(mix(seed))[0]).best.model
        trials = random_trials(model, seed, 6)
        expected = [evaluation.bound for evaluation in evaluate_exactly(Subproblem(model, is_compiled=False), trials)]
        compiled = Subproblem(model, is_compiled=True)
        for trial, cost in zip(trials, expected, strict=True):
            if cost < np.inf:
                solution = compiled._gub.solve(*trial, compiled.first_duals, 1e4, np.inf, SolveControl())
                assert solution.penalty_paid == 0
                assert model.cost[~model.integer][solution.columns] @ solution.values == pytest.approx(cost, rel=1e-7)
                costs.append(cost)
        assert [evaluation.bound for evaluation in evaluate_exactly(compiled, trials)] == pytest.approx(
            expected, rel=1e-7
        )
    assert len(costs) >= 10


def test_highs_takes_over_when_the_compiled_simplex_method_gives_up(monkeypatch):
    model, _ = relaxations_of(random_network(0, DECOMPOSABLE, room=1.6))
    trials = random_trials(model, 0, 10)
    by_highs = evaluate_exactly(Subproblem(model, is_compiled=False), trials)
    monkeypatch.setattr(gub_solver, "_LEAST_ROUNDS", 1)
    monkeypatch.setattr(gub_solver, "_ROUNDS_A_ROW", 0)
    compiled = Subproblem(model, is_compiled=True)
    assert compiled._gub.solve(*trials[0], compiled.first_duals, 1, np.inf, SolveControl()) is None
    bounds = [evaluation.bound for evaluation in evaluate_exactly(compiled, trials)]
    assert bounds == pytest.approx([evaluation.bound for evaluation in by_highs])


@pytest.mark.parametrize("seed", range(4))
def test_a_cut_is_tight_where_a_warehouse_opens_late(seed):
    """Stock cannot be carried into the period in which it opens, however much that would save."""
    model = Scalings(relaxations_of(random_mix(seed, {"phased", "shortage"}))[0]).best.model
    subproblem = Subproblem(model, is_compiled=True)
    for network, level in random_trials(model, seed, 20):
        evaluation = subproblem.evaluate(
            network, level, WarmStart(subproblem.first_duals, 100), SolveControl(), exactly=False
        )
        assert evaluation.bound >= evaluation.estimate * (1 - 1e-4)


def test_rounding_in_a_tight_cut_does_not_cap_the_level():
    pool = CutPool(1)
    pool.add(Cut(np.array([-100, 100 - 1e-13]), np.array([-100, 100 + 1e-13]), feasibility=True))
    assert pool.highest_level(np.ones(1), (np.inf, np.inf)) == 1
    pool.add(Cut(np.array([-100.0, 90]), np.array([-100.0, 130]), feasibility=True))
    assert pool.highest_level(np.ones(1), (np.inf, np.inf)) == 0.25


def test_either_engine_gives_the_papers_figures(either_engine):
    assert figures(solve(PAPER, strategy="decompose", threads=2)) == PAPER_FIGURES


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(4))
def test_either_engine_gives_what_a_direct_solve_gives(seed, either_engine):
    network = write(random_network(seed, DECOMPOSABLE))
    assert_same(solve(network, strategy="decompose", threads=2), solve(network, strategy="direct"))


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(12))
def test_two_stages_give_what_a_direct_solve_gives_on_single_sources_with_mixed_rules(seed, either_engine):
    assert_strategies_agree(write(single_source_mix(seed, customers=4)))


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(12, 24))
def test_plans_from_a_restriction_change_no_answer(seed, monkeypatch):
    monkeypatch.setattr(second_stage, "_MANY_COLUMNS", 0)
    assert_strategies_agree(write(single_source_mix(seed, customers=4)))


@pytest.mark.slow
def test_a_search_that_must_go_depth_first_gives_the_same_answer(monkeypatch):
    network = ROOT / "benchmarks" / "networks" / "small"
    expected = solve(network)
    monkeypatch.setattr(tree, "_MOST_BYTES", 10_000)
    assert_same(solve(network), expected)


@pytest.mark.slow
def test_minimums_that_no_network_can_keep_are_found_infeasible(either_engine):
    """Half-open sites could keep them, so the cuts alone would go through thousands of networks."""
    with pytest.raises(InfeasibleError):
        solve(write(random_mix(1035)), strategy="decompose")


def test_threads_do_not_change_the_plan(either_engine):
    network = write(single_source_mix(1))
    alone = solve(network, strategy="decompose", threads=1).points["compromise"]
    shared = solve(network, strategy="decompose", threads=4).points["compromise"]
    assert np.array_equal(alone.values, shared.values)


def test_the_local_search_leaves_out_its_larger_moves_if_they_are_too_many(monkeypatch):
    centre = np.array([1.0, 1.0, 0.0, 0.0])
    assert np.abs(local_search._neighbours(centre) - centre).sum(axis=1).max() == 3
    monkeypatch.setattr(local_search, "_MOST_CELLS", 16)
    assert np.abs(local_search._neighbours(centre) - centre).sum(axis=1).tolist() == [1, 1, 1, 1]


def two_stage_strategy():
    problem = NetworkProblem("", instance_of(write(single_source_mix(1)))).piece(0, 0)
    model = replace(problem.model, upper_bounds=problem.upper_bounds())
    strategy = BendersStrategy(model, problem.decomposition(model), threads=1, is_compiled=False)
    assert strategy.has_second_stage
    return strategy


def test_a_row_on_the_second_stage_cannot_be_added_to_the_master():
    strategy = two_stage_strategy()
    on_every_binary = np.ones((1, strategy.model.integer.sum()))
    assert strategy.restricted_to(on_every_binary, np.ones(1)) is None


def test_a_search_that_is_stopped_still_makes_a_plan_of_its_best_network():
    strategy = two_stage_strategy()
    optimum = strategy.cheapest(1, 1e-6, SolveControl()).point
    search = BendersSearch(replace(strategy._shared, has_searched=False), 1, strategy._second_stage)
    search.incumbent.solve_exactly([strategy.integers_of(optimum)[strategy._is_first_stage]])
    assert search.run(1e-6, np.inf, [], SolveControl(deadline=0)) == "stopped"
    assert search.point.cost == pytest.approx(optimum.cost)


def test_a_negative_cost_is_solved_directly():
    network = instance_of(shop())
    subsidised = network.with_values(network.warehouses, fixed_cost=np.array([-500.0, -100.0]))
    options = Options(strategy="decompose")
    notes = []
    listener = ProgressListener()
    listener.note = notes.append
    with OutputFolder(Path("o")) as folder:
        result = solve_problem(NetworkProblem("", subsidised), folder, options, SolveControl(listener))
    assert result.strategy == "direct"
    assert figures(result) == pytest.approx((-520, -480, 0.5, -500))
    assert notes == ["Solving directly. Decomposition does not apply: some cost is negative."]
