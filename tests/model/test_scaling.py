"""No choice of units, and no spread of limits, moves an answer."""

from dataclasses import replace

import numpy as np
import pytest
from general_models import Linear, random_linear
from helpers import SOLVERS, cli, cli_json, figures, shop, solve

from fuzzygen import InfeasibleError
from fuzzygen.solve.backends.interface import SolverResponse
from fuzzygen.solve.direct import DirectStrategy

pytestmark = pytest.mark.slow


def outcome(model, money=1.0, **options):
    """Return "unbounded", "infeasible" or the figures, with the costs divided by `money` and α as a percentage."""
    path, soft = model.saved()
    try:
        result = solve(path, soft=soft, **options)
    except InfeasibleError as error:
        return "unbounded" if "unbounded" in str(error) else "infeasible"
    assert result.status == "optimal"
    return {
        "z_minus": result.z_minus / money,
        "z_plus": result.z_plus / money,
        "alpha": 100 * result.alpha,
        "z_star": result.z_star / money,
    }


def same_as(expected):
    return expected if isinstance(expected, str) else pytest.approx(expected, rel=2e-6, abs=1e-6)


def some_model(seed):
    """Return a random model. One in seven has its first row turned against the rest, which mostly leaves no plan."""
    share_of_integers = (0, 0.3, 0.3, 1)[seed % 4]
    model = random_linear(seed, share_of_integers)
    if seed % 7 == 0:
        return replace(model, row_upper=np.append(-30, model.row_upper[1:]))
    return model


def boxed(model):
    """Return the model with finite bounds on every column, so that it is not unbounded."""
    width = len(model.cost)
    return replace(model, lower=np.full(width, -9.0), upper=np.full(width, 50.0))


def in_other_units(model, seed):
    """Return the model with factors from 1e-6 to 1e6 on everything, and the factor on its objective."""
    rng = np.random.default_rng(seed)

    def factors(count):
        exponents = rng.uniform(-6, 6, count) if seed % 2 else rng.choice([-6, 0, 6], count)
        return 10.0**exponents

    height, width = model.matrix.shape
    rows = factors(height)
    columns = factors(width)
    money = factors(1)[0]
    return model.rescaled(rows, columns, money), money


def knapsack(money):
    rng = np.random.default_rng(0)
    weights = rng.integers(10, 90, (1, 25)) * 1.0
    return Linear(
        cost=(weights[0] + rng.integers(0, 30, 25)) * money,
        matrix=weights,
        row_lower=np.array([-np.inf]),
        row_upper=np.array([500.0]),
        lower=np.zeros(25),
        upper=np.ones(25),
        integer=np.ones(25, bool),
        maximise=True,
    )


def test_rescaling_rows_columns_and_the_objective_moves_no_answer():
    failures = set()
    for seed in range(36):
        expected = outcome(some_model(seed))
        assert outcome(*in_other_units(some_model(seed), seed)) == same_as(expected), f"seed {seed}"
        if isinstance(expected, str):
            failures.add(expected)
    assert failures == {"infeasible", "unbounded"}


@pytest.mark.parametrize("solver", SOLVERS[1:])
@pytest.mark.lowest
def test_every_solver_gives_that_answer_too(solver):
    model = some_model(2)
    expected = outcome(model)
    assert not isinstance(expected, str)
    assert outcome(*in_other_units(model, 1), solver=solver) == same_as(expected)


@pytest.mark.parametrize("seed", [1, 2, 3, 4, 5, 6])
@pytest.mark.parametrize("huge", [1e9, 1e15])
def test_limits_too_large_to_bind_change_nothing(seed, huge):
    model = boxed(some_model(seed))
    idle_rows = np.random.default_rng(seed).random((12, 8)) < 0.4
    wide = replace(
        model,
        matrix=np.vstack([model.matrix, idle_rows]),
        row_lower=np.append(model.row_lower, np.full(12, -np.inf)),
        row_upper=np.append(model.row_upper, np.full(12, huge)),
    )
    assert outcome(wide) == same_as(outcome(model))


@pytest.mark.parametrize("seed", [1, 2, 3, 4, 5, 6])
@pytest.mark.parametrize("tiny", [1e-4, 1e-12])
def test_tiny_limits_that_only_define_new_variables_change_nothing(seed, tiny):
    model = boxed(some_model(seed))
    with_definitions = Linear(
        cost=np.append(model.cost, np.zeros(8)),
        matrix=np.block([[model.matrix, np.zeros((7, 8))], [23.7 * np.eye(8), -32.9 * np.eye(8)]]),
        row_lower=np.append(model.row_lower, np.full(8, tiny)),
        row_upper=np.append(model.row_upper, np.full(8, tiny)),
        lower=np.append(model.lower, np.full(8, -np.inf)),
        upper=np.append(model.upper, np.full(8, np.inf)),
        integer=np.append(model.integer, np.zeros(8, bool)),
        maximise=model.maximise,
    )
    assert outcome(with_definitions) == same_as(outcome(model))


@pytest.mark.parametrize(
    "solver", [solver for solver in SOLVERS if solver.values[0] in ("highs", "cbc", "glpk", "cplex")]
)
def test_an_objective_below_the_solvers_tolerance(solver):
    assert outcome(knapsack(1e-8), money=1e-8, solver=solver) == same_as(outcome(knapsack(1)))


@pytest.mark.lowest
def test_the_cross_check_agrees_in_awkward_units():
    model, _ = in_other_units(some_model(2), 1)
    path, soft = model.saved()
    checks = cli_json("run", path, "--soft", soft, "--cross-check")["cross_check"]
    assert [check["agrees"] for check in checks] == [True] * 4


def test_a_solver_that_ends_undecided_on_an_infeasible_model_is_exit_3(monkeypatch):
    """HiGHS still runs. Only its status is replaced, since no small model makes it say "unknown" in every version."""
    attempt = DirectStrategy._checked
    monkeypatch.setattr(
        DirectStrategy, "_checked", lambda self, _, *rest: attempt(self, SolverResponse("unknown"), *rest)
    )
    path, soft = replace(knapsack(1), row_upper=np.array([-5.0])).saved()
    assert "No plan can meet" in cli("run", path, "--soft", soft, code=3).stderr


@pytest.mark.parametrize("dust", [1e-18, 1e-14, 1e-10])
def test_negligible_coefficients_change_nothing(dust):
    for seed, share_of_integers in (1, 0.2), (2, 0.2), (4, 0), (8, 0):
        model = boxed(random_linear(seed, share_of_integers, width=30, height=25))
        is_speck = (model.matrix == 0) & (np.random.default_rng(seed).random(model.matrix.shape) < 0.04)
        dusty = replace(model, matrix=np.where(is_speck, dust, model.matrix))
        assert outcome(dusty) == same_as(outcome(model)), f"seed {seed}"


def test_a_negligible_coefficient_hides_no_row():
    model = Linear(
        cost=np.array([12, 17]),
        matrix=np.array([[0, 4.5], [6.5, 1e-14]]),
        row_lower=np.array([75, 160]),
        row_upper=np.full(2, np.inf),
        lower=np.zeros(2),
        upper=np.full(2, np.inf),
        integer=np.zeros(2, bool),
    )
    assert outcome(model)["z_plus"] == pytest.approx(17 * 75 / 4.5 + 12 * 160 / 6.5)


@pytest.mark.parametrize("strategy", ["direct", "decompose"])
@pytest.mark.parametrize("size", [10**5, 10**6, 10**7, 10**8])
def test_one_small_customer_among_vast_ones(size, strategy):
    """The cap on capacity has more digits than the file keeps, and one warehouse alone needs all of it."""
    for seed in range(6):
        rng = np.random.default_rng(seed)
        high = np.append(59, rng.integers(size, 9 * size, 3))
        lane_costs = rng.integers(1, 9, (2, 4))
        fixed_costs = rng.integers(10, 40, 2) * size
        demand = [(customer, units // 2, units) for customer, units in enumerate(high)]
        lanes = [(*ends, cost) for ends, cost in np.ndenumerate(lane_costs)]
        network = shop(
            warehouses=[["warehouse", "fixed_cost"], *enumerate(fixed_costs)],
            demand=[["customer", "low", "high"], *demand],
            outbound=[["warehouse", "customer", "cost"], *lanes],
            warehouse_usage=f"hours\n{rng.uniform(0.3, 1.5):.6f}",
        )
        costs = [fixed_costs[opened].sum() + lane_costs[opened].min(axis=0) @ high for opened in ([0], [1], [0, 1])]
        assert solve(network, strategy=strategy).z_plus == pytest.approx(min(costs), rel=2e-6)


@pytest.mark.parametrize("strategy", ["direct", "decompose"])
def test_products_in_units_far_apart(strategy):
    tables = {
        "demand": "customer,product,low,high\nShop,gold,4e-9,6e-9\nShop,sand,4e4,6e4",
        "warehouse_usage": "product,hours\ngold,1e10\nsand,1e-3",
        "outbound": "product,cost\ngold,1e10\nsand,1e-3",
    }
    assert figures(solve(shop(**tables), strategy=strategy)) == pytest.approx((180, 1120, 0.5, 200))
