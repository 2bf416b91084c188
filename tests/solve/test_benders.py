"""The parts of the decomposition whose faults a right answer could hide."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from helpers import (
    PAPER,
    PAPER_FIGURES,
    ROOT,
    RULES,
    assert_same,
    assert_strategies_agree,
    figures,
    instance_of,
    random_network,
    shop,
    solve,
    write,
)
from mixes import random_mix, single_source_mix
from scipy.optimize import linprog

from fuzzygen import InfeasibleError, Options
from fuzzygen.commands import run
from fuzzygen.files.folder import Folder
from fuzzygen.fuzzy.files.model_files import ModelFiles
from fuzzygen.fuzzy.strategies import choice
from fuzzygen.model.scaling import Scalings
from fuzzygen.network.problem import NetworkProblem
from fuzzygen.solve.benders import second_stage, tree
from fuzzygen.solve.benders.master.batch_simplex import BatchLp
from fuzzygen.solve.benders.master.compiled_simplex import CompiledBatchLp
from fuzzygen.solve.benders.master.master import Binaries
from fuzzygen.solve.benders.subproblem import oracle
from fuzzygen.solve.benders.subproblem.cuts import Cut, Pool
from fuzzygen.solve.benders.subproblem.subproblem import Start, Subproblem
from fuzzygen.support.control import Listener, SolveControl

DECOMPOSABLE = [rule for rule in RULES if rule != "single_source"]


@pytest.fixture(params=["plain", "compiled"])
def either_engine(request, monkeypatch):
    """Small networks get the kernels and threads that are otherwise kept for large ones."""
    if request.param == "compiled":
        monkeypatch.setattr(choice, "_WORTH_COMPILING", 0)
        monkeypatch.setattr(oracle, "_WORTH_A_THREAD", 0)


def relaxations_of(tables):
    """The model that the search bounds, and the coarse one if there is one."""
    problem = NetworkProblem("", instance_of(write(tables))).part(0, 0)
    model = replace(problem.model, upper_bounds=problem.upper_bounds())
    decomposition = problem.decomposition(model)
    return decomposition.relaxation.model, decomposition.coarse


def random_trials(model, seed, count):
    """Networks that keep the master's own rows about technologies, each with a level."""
    rng = np.random.default_rng(seed)
    binaries = Binaries(model)
    is_choice = (binaries.rows >= 0).all(axis=1)
    trials = []
    for _ in range(count):
        network = np.zeros(len(binaries))
        for binary in rng.permutation(len(binaries))[: int(len(binaries) * rng.uniform(0.2, 1))]:
            network[binary] = 1
            network[binary] = (binaries.rows @ network <= binaries.limits(0))[is_choice].all()
        trials.append((network, rng.random()))
    return trials


def evaluated(subproblem, trials):
    control = SolveControl()
    return [subproblem.evaluate(*trial, Start(subproblem.first_duals), control, exactly=True) for trial in trials]


@pytest.mark.parametrize("engine", [BatchLp, CompiledBatchLp])
@pytest.mark.parametrize("seed", range(5))
def test_the_batch_simplex_agrees_with_highs(seed, engine):
    rng = np.random.default_rng(seed)
    cost, sums, rows = rng.integers(0, 4, 8) * 1.0, np.ones((1, 8)), rng.integers(-5, 4, (10, 8)) * 1.0
    limits = rows @ rng.random(8) + rng.random(10)
    lower = np.column_stack([rng.random((30, 8)) < 0.1, np.zeros(30)])
    upper = np.column_stack([np.maximum(lower[:, :8], rng.random((30, 8)) < 0.9), rng.integers(3, 8, 30)])
    lp = engine(cost, sums)
    lp.add_rows(rows, limits)
    found = lp.solve(lp.first_basis[None], np.zeros(30, int), lower, upper, np.inf)
    theirs = [
        linprog(cost, np.vstack([rows, sums]), [*limits, high[8]], bounds=np.column_stack([low[:8], high[:8]]))
        for low, high in zip(lower, upper, strict=True)
    ]
    assert list(found.bound) == pytest.approx([one.fun if one.success else np.inf for one in theirs], abs=1e-7)
    assert 0 < np.isinf(found.bound).sum() < 30


@pytest.mark.parametrize("is_compiled", [False, True])
@pytest.mark.parametrize("seed", range(4))
def test_every_cut_holds_for_every_network_at_every_level(seed, is_compiled):
    model, coarse = relaxations_of(random_network(seed, DECOMPOSABLE, room=1.6))
    trials = random_trials(model, seed, 25)
    exact = evaluated(Subproblem(model, is_compiled=is_compiled), trials)
    rough = evaluated(Subproblem(coarse, is_compiled=is_compiled), trials) if coarse else []
    cuts = [cut for evaluation in exact + rough for cut in evaluation.cuts]
    for trial, own in zip(trials, exact, strict=True):
        if own.flows is None:
            assert any(cut.feasibility and cut.value(*trial) > 0 for cut in own.cuts)
            continue
        assert own.cuts[0].value(*trial) == pytest.approx(own.estimate)
        for cut in cuts:
            assert cut.value(*trial) <= (0 if cut.feasibility else own.estimate) + 1e-6
    assert 0 < sum(own.flows is None for own in exact) < len(exact)


@pytest.mark.parametrize("mix", [random_mix, single_source_mix])
def test_the_compiled_simplex_method_finds_the_flows_that_highs_finds(mix):
    costs = []
    for seed in range(8):
        model = Scalings(relaxations_of(mix(seed))[0]).first.model
        trials = random_trials(model, seed, 6)
        expected = [own.bound for own in evaluated(Subproblem(model, is_compiled=False), trials)]
        compiled = Subproblem(model, is_compiled=True)
        for trial, cost in zip(trials, expected, strict=True):
            if cost < np.inf:
                solution = compiled._gub.solve(*trial, compiled.first_duals, 1e4, np.inf, SolveControl())
                assert solution.penalty_paid == 0
                assert model.cost[~model.integer][solution.columns] @ solution.values == pytest.approx(cost, rel=1e-7)
                costs.append(cost)
        assert [own.bound for own in evaluated(compiled, trials)] == pytest.approx(expected, rel=1e-7)
    assert len(costs) >= 10


@pytest.mark.parametrize("seed", range(4))
def test_a_cut_is_tight_where_a_warehouse_opens_late(seed):
    """Stock cannot be carried into the period in which it opens, however much that would save."""
    model = Scalings(relaxations_of(random_mix(seed, {"phased", "shortage"}))[0]).first.model
    subproblem = Subproblem(model, is_compiled=True)
    for network, level in random_trials(model, seed, 20):
        own = subproblem.evaluate(network, level, Start(subproblem.first_duals, 100), SolveControl(), exactly=False)
        assert own.bound >= own.estimate * (1 - 1e-4)


def test_rounding_in_a_tight_cut_does_not_cap_the_level():
    pool = Pool(1)
    pool.add(Cut(np.array([-100, 100 - 1e-13]), np.array([-100, 100 + 1e-13]), feasibility=True))
    assert pool.highest_level(np.ones(1), (np.inf, np.inf)) == 1
    pool.add(Cut(np.array([-100.0, 90]), np.array([-100.0, 130]), feasibility=True))
    assert pool.highest_level(np.ones(1), (np.inf, np.inf)) == 0.25


def test_either_engine_gives_the_papers_figures(either_engine):
    assert figures(solve(PAPER, strategy="decompose", threads=2)) == PAPER_FIGURES


@pytest.mark.parametrize("seed", range(4))
def test_either_engine_gives_what_a_direct_solve_gives(seed, either_engine):
    network = write(random_network(seed, DECOMPOSABLE))
    assert_same(solve(network, strategy="decompose", threads=2), solve(network, strategy="direct"))


@pytest.mark.parametrize("seed", range(12))
def test_two_stages_give_what_a_direct_solve_gives_on_single_sources_with_mixed_rules(seed, either_engine):
    assert_strategies_agree(write(single_source_mix(seed, customers=4)))


@pytest.mark.parametrize("seed", range(12, 24))
def test_plans_from_a_restriction_change_no_answer(seed, monkeypatch):
    monkeypatch.setattr(second_stage, "_LARGE", 0)
    assert_strategies_agree(write(single_source_mix(seed, customers=4)))


def test_a_search_that_must_go_depth_first_gives_the_same_answer(monkeypatch):
    network = ROOT / "benchmarks" / "networks" / "small"
    expected = solve(network)
    monkeypatch.setattr(tree, "_MOST_BYTES", 10_000)
    assert_same(solve(network), expected)


def test_minimums_that_no_network_can_keep_are_found_infeasible(either_engine):
    """Half-open sites could keep them, so the cuts alone would go through thousands of networks."""
    with pytest.raises(InfeasibleError):
        solve(write(random_mix(1035)), strategy="decompose")


def test_threads_do_not_change_the_plan(either_engine):
    network = write(single_source_mix(1))
    one, other = (solve(network, strategy="decompose", threads=threads).points["compromise"] for threads in (1, 4))
    assert np.array_equal(one.values, other.values)


def test_a_negative_cost_is_solved_directly():
    data, options, notes = instance_of(shop()), Options(strategy="decompose"), []
    subsidised = data.with_values(data.warehouses, fixed_cost=np.array([-500.0, -100.0]))
    listener = Listener()
    listener.note = notes.append
    with Folder(Path("o")) as folder:
        result = run.solve(ModelFiles(NetworkProblem("", subsidised), options, folder), options, SolveControl(listener))
    assert (result.strategy, figures(result)) == ("direct", pytest.approx((-520, -480, 0.5, -500)))
    assert notes == ["Solving directly. Decomposition does not apply: some cost is negative."]
