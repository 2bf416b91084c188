"""No choice of units, and no spread of limits, moves an answer."""

from dataclasses import replace

import numpy as np
import pytest
from general_models import Linear, random_linear
from helpers import SOLVERS, cli, cli_json, figures, shop, solve

from fuzzygen import InfeasibleError
from fuzzygen.solve.backends.interface import Solution
from fuzzygen.solve.direct import DirectStrategy


def outcome(model, money=1.0, **options):
    path, soft = model.saved()
    try:
        result = solve(path, soft=soft, **options)
    except InfeasibleError as error:
        return "unbounded" if "unbounded" in str(error) else "infeasible"
    z_minus, z_plus, alpha, z_star = figures(result)
    assert result.status == "optimal"
    return pytest.approx((z_minus / money, z_plus / money, 100 * alpha, z_star / money), rel=2e-6, abs=1e-6)


def some_model(seed):
    """One in seven has its first row turned against the rest, which mostly leaves no plan."""
    model = random_linear(seed, integers=(0, 0.3, 0.3, 1)[seed % 4])
    return model if seed % 7 else replace(model, row_upper=np.append(-30, model.row_upper[1:]))


def boxed(seed):
    """It has an optimum."""
    return replace(some_model(seed), lower=np.full(8, -9.0), upper=np.full(8, 50.0))


def same(first, second):
    return first == getattr(second, "expected", second)


def in_other_units(model, seed):
    rng = np.random.default_rng(seed)
    rows, columns, (money,) = (
        10.0 ** (rng.uniform(-6, 6, size) if seed % 2 else rng.choice([-6, 0, 6], size))
        for size in (*model.matrix.shape, 1)
    )
    return model.rescaled(rows, columns, money), money


def test_rescaling_rows_columns_and_the_objective_moves_no_answer():
    answers = [outcome(some_model(seed)) for seed in range(36)]
    assert [
        seed
        for seed, answer in enumerate(answers)
        if not same(answer, outcome(*in_other_units(some_model(seed), seed)))
    ] == []
    assert {answer for answer in answers if isinstance(answer, str)} == {"infeasible", "unbounded"}


@pytest.mark.parametrize("solver", SOLVERS[1:])
@pytest.mark.lowest
def test_every_solver_gives_that_answer_too(solver):
    model = some_model(2)
    assert not isinstance(expected := outcome(model), str)
    assert same(expected, outcome(*in_other_units(model, 1), solver=solver))


@pytest.mark.parametrize("seed", [1, 2, 3, 4, 5, 6])
@pytest.mark.parametrize("huge", [1e9, 1e15])
def test_limits_too_large_to_bind_change_nothing(seed, huge):
    model = boxed(seed)
    wide = replace(
        model,
        matrix=np.vstack([model.matrix, np.random.default_rng(seed).random((12, 8)) < 0.4]),
        row_lower=np.append(model.row_lower, np.full(12, -np.inf)),
        row_upper=np.append(model.row_upper, np.full(12, huge)),
    )
    assert same(outcome(model), outcome(wide))


@pytest.mark.parametrize("seed", [1, 2, 3, 4, 5, 6])
@pytest.mark.parametrize("tiny", [1e-4, 1e-12])
def test_tiny_limits_that_only_define_new_variables_change_nothing(seed, tiny):
    model, free = boxed(seed), np.full(8, np.inf)
    defined = Linear(
        np.append(model.cost, np.zeros(8)),
        np.block([[model.matrix, np.zeros((7, 8))], [23.7 * np.eye(8), -32.9 * np.eye(8)]]),
        *(np.append(limits, np.full(8, tiny)) for limits in (model.row_lower, model.row_upper)),
        np.append(model.lower, -free),
        np.append(model.upper, free),
        np.append(model.integer, np.zeros(8, bool)),
        model.maximise,
    )
    assert same(outcome(model), outcome(defined))


def knapsack(money):
    rng = np.random.default_rng(0)
    weights = rng.integers(10, 90, (1, 25)) * 1.0
    values = (weights[0] + rng.integers(0, 30, 25)) * money
    return Linear(
        values, weights, np.array([-np.inf]), np.array([500.0]), np.zeros(25), np.ones(25), np.ones(25, bool), True
    )


@pytest.mark.parametrize(
    "solver", [solver for solver in SOLVERS if solver.values[0] in ("highs", "cbc", "glpk", "cplex")]
)
def test_an_objective_below_the_solvers_tolerance(solver):
    assert same(outcome(knapsack(1)), outcome(knapsack(1e-8), 1e-8, solver=solver))


@pytest.mark.lowest
def test_the_cross_check_agrees_in_awkward_units():
    path, soft = in_other_units(some_model(2), 1)[0].saved()
    assert [check["agrees"] for check in cli_json("run", path, "--soft", soft, "--cross-check")["cross_check"]] == [
        True
    ] * 4


def test_a_solver_that_ends_undecided_on_an_infeasible_model_is_exit_3(monkeypatch):
    """HiGHS still runs. Only its word is blurred, since no small model makes it say "unknown" in every version."""
    attempt = DirectStrategy._checked
    monkeypatch.setattr(DirectStrategy, "_checked", lambda self, _, *rest: attempt(self, Solution("unknown"), *rest))
    path, soft = replace(knapsack(1), row_upper=np.array([-5.0])).saved()
    assert "No plan can meet" in cli("run", path, "--soft", soft, code=3).stderr


@pytest.mark.parametrize("dust", [1e-18, 1e-14, 1e-10])
def test_negligible_coefficients_change_nothing(dust):
    for seed in 1, 2, 4, 8:
        model = replace(
            random_linear(seed, 0.2 * (seed < 4), width=30, height=25), lower=np.full(30, -9.0), upper=np.full(30, 50.0)
        )
        specks = dust * (model.matrix == 0) * (np.random.default_rng(seed).random(model.matrix.shape) < 0.04)
        assert same(outcome(model), outcome(replace(model, matrix=model.matrix + specks)))


def test_a_negligible_coefficient_hides_no_row():
    matrix, free = np.array([[0, 4.5], [6.5, 1e-14]]), np.full(2, np.inf)
    model = Linear(np.array([12, 17]), matrix, np.array([75, 160]), free, np.zeros(2), free, np.zeros(2, bool))
    assert outcome(model).expected[1] == pytest.approx(17 * 75 / 4.5 + 12 * 160 / 6.5)


@pytest.mark.parametrize("strategy", ["direct", "decompose"])
@pytest.mark.parametrize("size", [10**5, 10**6, 10**7, 10**8])
def test_one_small_customer_among_vast_ones(size, strategy):
    """The cap on capacity has more digits than the file keeps, and one warehouse alone needs all of it."""
    for seed in range(6):
        rng = np.random.default_rng(seed)
        high, costs, fixed = (
            np.append(59, rng.integers(size, 9 * size, 3)),
            rng.integers(1, 9, (2, 4)),
            rng.integers(10, 40, 2) * size,
        )
        network = shop(
            warehouses=[["warehouse", "fixed_cost"], *enumerate(fixed)],
            demand=[["customer", "low", "high"], *((k, units // 2, units) for k, units in enumerate(high))],
            outbound=[["warehouse", "customer", "cost"], *((*ends, cost) for ends, cost in np.ndenumerate(costs))],
            warehouse_usage=f"hours\n{rng.uniform(0.3, 1.5):.6f}",
        )
        cheapest = min(fixed[chosen].sum() + costs[chosen].min(axis=0) @ high for chosen in ([0], [1], [0, 1]))
        assert solve(network, strategy=strategy).z_plus == pytest.approx(cheapest, rel=2e-6)


@pytest.mark.parametrize("strategy", ["direct", "decompose"])
def test_products_in_units_far_apart(strategy):
    tables = {
        "demand": "customer,product,low,high\nShop,gold,4e-9,6e-9\nShop,sand,4e4,6e4",
        "warehouse_usage": "product,hours\ngold,1e10\nsand,1e-3",
        "outbound": "product,cost\ngold,1e10\nsand,1e-3",
    }
    assert figures(solve(shop(**tables), strategy=strategy)) == pytest.approx((180, 1120, 0.5, 200))
