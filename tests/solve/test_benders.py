"""The parts of the decomposition whose faults a right answer could hide."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from helpers import PAPER, PAPER_FIGURES, RULES, assert_same, figures, instance_of, random_network, shop, solve, write
from scipy.optimize import linprog

from fuzzygen import Options
from fuzzygen.commands import run
from fuzzygen.files.folder import Folder
from fuzzygen.fuzzy.model_files import ModelFiles
from fuzzygen.model.linear import between
from fuzzygen.network.problem import NetworkProblem
from fuzzygen.solve.benders import decompose, subproblems
from fuzzygen.solve.benders.batch_simplex import BatchLp
from fuzzygen.solve.benders.cuts import Cut, Pool
from fuzzygen.solve.benders.flows import Flows
from fuzzygen.support.control import Listener, SolveControl

DECOMPOSABLE = [rule for rule in RULES if rule != "single_source"]


@pytest.mark.parametrize("seed", range(5))
def test_the_batch_simplex_agrees_with_highs(seed):
    rng = np.random.default_rng(seed)
    cost, sums, rows = rng.integers(0, 4, 8) * 1.0, np.ones((1, 8)), rng.integers(-5, 4, (10, 8)) * 1.0
    limits = rows @ rng.random(8) + rng.random(10)
    lower = np.column_stack([rng.random((30, 8)) < 0.1, np.zeros(30)])
    upper = np.column_stack([np.maximum(lower[:, :8], rng.random((30, 8)) < 0.9), rng.integers(3, 8, 30)])
    lp = BatchLp(cost, sums)
    lp.add_rows(rows, limits)
    found = lp.solve(lp.first_basis[None], np.zeros(30, int), lower, upper, np.inf)
    theirs = [
        linprog(cost, np.vstack([rows, sums]), [*limits, high[8]], bounds=np.column_stack([low[:8], high[:8]]))
        for low, high in zip(lower, upper, strict=True)
    ]
    assert list(found.bound) == pytest.approx([one.fun if one.success else np.inf for one in theirs], abs=1e-7)
    assert 0 < np.isinf(found.bound).sum() < 30


@pytest.mark.parametrize("seed", range(4))
def test_every_cut_holds_for_every_network_at_every_level(seed):
    problem = NetworkProblem("", instance_of(write(random_network(seed, DECOMPOSABLE, room=1.6))))
    rng, exact = np.random.default_rng(seed), Flows(replace(problem.model, upper_bounds=problem.upper_bounds()))
    sites = len(problem.instance.plants.axis) + len(problem.instance.warehouses.axis)
    trials = [(np.eye(3)[rng.choice(3, sites, p=[0.4, 0.4, 0.2]), :2].ravel(), rng.random()) for _ in range(25)]
    found = [exact.evaluate(network, level, SolveControl()) for network, level in trials]
    relaxations = [Flows(model) for model in (problem.coarse(), problem.screen()) if model]
    cuts = [one.cut for one in found] + [
        flows.evaluate(*trial, SolveControl()).cut for flows in relaxations for trial in trials
    ]
    for (network, level), own in zip(trials, found, strict=True):
        values = [between(cut.loose, cut.strict, level) @ np.append(network, 1) for cut in (own.cut, *cuts)]
        if own.flows is None:
            assert values[0] > 0
        else:
            assert values[0] == pytest.approx(own.cost)
            assert all(
                value <= (0 if cut.feasibility else own.cost) + 1e-6
                for value, cut in zip(values[1:], cuts, strict=True)
            )
    assert 0 < sum(one.flows is None for one in found) < len(found)


def test_rounding_in_a_tight_cut_does_not_cap_the_level():
    pool = Pool(1)
    pool.add(Cut(np.array([-100, 100 - 1e-13]), np.array([-100, 100 + 1e-13]), feasibility=True))
    assert pool.highest_level(np.ones(1), (np.inf, np.inf)) == 1
    pool.add(Cut(np.array([-100.0, 90]), np.array([-100.0, 130]), feasibility=True))
    assert pool.highest_level(np.ones(1), (np.inf, np.inf)) == 0.25


def test_what_is_kept_for_large_models_changes_no_answer(monkeypatch):
    for module, threshold in (decompose, "_LARGE"), (subproblems, "_WORTH_A_THREAD"):
        monkeypatch.setattr(module, threshold, 0)
    assert figures(solve(PAPER, strategy="decompose", threads=2)) == PAPER_FIGURES
    for seed in range(4):
        network = write(random_network(seed, DECOMPOSABLE))
        assert_same(solve(network, strategy="decompose", threads=2), solve(network, strategy="direct"))


def test_a_negative_cost_is_solved_directly():
    data, options, notes = instance_of(shop()), Options(strategy="decompose"), []
    subsidised = data.with_values(data.warehouses, fixed_cost=np.array([-500.0, -100.0]))
    listener = Listener()
    listener.note = notes.append
    with Folder(Path("o")) as folder:
        result = run.solve(ModelFiles(NetworkProblem("", subsidised), options, folder), options, SolveControl(listener))
    assert (result.strategy, figures(result)) == ("direct", pytest.approx((-520, -480, 0.5, -500)))
    assert notes == ["Solving directly. Decomposition does not apply: some cost is negative."]
