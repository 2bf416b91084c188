"""What must hold on any network, tried on seeded random ones."""

import itertools
import random

import numpy as np
import pytest
from helpers import RULES, assert_same, figures, instance_of, model_text, random_network, random_rules, solve, write
from scipy.optimize import linprog

from fuzzygen import InfeasibleError, Options
from fuzzygen.fuzzy.reference.cross_check import cross_check
from fuzzygen.support.control import SolveControl


def outcome(network, **options):
    """The result, or the lines that say which demand cannot be met and how far it can."""
    try:
        return solve(network, **options)
    except InfeasibleError as error:
        return [line for line in str(error).splitlines() if line.startswith(("No plan", "The highest"))]


@pytest.mark.parametrize("seed", range(24))
def test_formats_formulations_and_the_twin_agree(seed):
    network = write(random_network(seed, random_rules(seed) if seed % 4 else (), room=2.6))
    result = solve(network, strategy="direct")
    assert result.status == "optimal"
    assert result.z_minus - 1e-6 <= result.z_star <= result.z_plus + 1e-6
    assert_same(solve(network, format="mps", formulation="paper", strategy="direct"), result)
    assert [check.agrees for check in cross_check(result, Options(), SolveControl())] == [True] * 4


@pytest.mark.parametrize("seed", range(48))
def test_decomposition_gives_what_a_direct_solve_gives(seed):
    rules = [rule for rule in RULES if rule != "single_source"] if seed < 6 else random_rules(seed, ["single_source"])
    network = write(random_network(seed, rules, room=(0.7, 1.0, 1.3, 2.0)[seed % 4]))
    formulation = "paper" if seed % 5 == 0 else "tight"
    direct, decomposed = (
        outcome(network, strategy=strategy, formulation=formulation) for strategy in ("direct", "decompose")
    )
    if isinstance(direct, list):
        assert decomposed == direct
    else:
        assert decomposed.status == "optimal"
        assert_same(decomposed, direct)


@pytest.mark.parametrize("seed", range(4))
def test_row_and_column_order_do_not_change_a_byte(seed):
    tables, rng, shuffled = random_network(seed, RULES), random.Random(seed), {}
    for name, (heading, *rows) in tables.items():
        order = rng.sample(range(len(heading)), len(heading))
        shuffled[name] = [[row[column] for column in order] for row in [heading, *rng.sample(rows, len(rows))]]
    for file_format in "lp", "mps":
        assert model_text(write(shuffled), format=file_format) == model_text(write(tables), format=file_format)


def rescaled(tables, factors):
    return {
        name: [
            heading,
            *(
                [
                    cell * factors.get(column, 1) if not isinstance(cell, str) else cell
                    for column, cell in zip(heading, row, strict=True)
                ]
                for row in rows
            ),
        ]
        for name, (heading, *rows) in tables.items()
    }


@pytest.mark.parametrize("strategy", ["direct", "decompose"])
@pytest.mark.parametrize(("money", "quantity"), [(1e-7, 1), (1e7, 1), (1, 1e-5), (1, 1e7), (1e5, 1e5)])
def test_alpha_does_not_depend_on_units(money, quantity, strategy):
    tables = random_network(3, ["stretch", "initial_stock"])
    factors = dict.fromkeys(["low", "high", "capacity", "stretch", "units"], quantity) | {
        "cost": money / quantity,
        "fixed_cost": money,
    }
    z_minus, z_plus, alpha, z_star = figures(solve(write(rescaled(tables, factors)), strategy=strategy))
    assert_same(
        {"z_minus": z_minus / money, "z_plus": z_plus / money, "alpha": alpha, "z_star": z_star / money},
        solve(write(tables)),
    )


def cheapest_by_trying_every_network(data, level):
    """The paper's rows, written out a term at a time, for each set of open sites."""
    best, periods = np.inf, range(len(data.periods))
    choices = [[None, *np.flatnonzero(s.node == site)] for s in data.echelons for site in range(len(s.axis))]
    for chosen in itertools.product(*choices):
        plants, warehouses = (
            [o for o in part if o is not None]
            for part in (chosen[: len(data.plants.axis)], chosen[len(data.plants.axis) :])
        )
        if len(warehouses) > data.settings["max_warehouses"]:
            continue
        columns = [
            (h, {("balance", j, p, t): 1, ("balance", j, p, t + 1): -1})
            for (j, p), h in np.ndenumerate(data.nodes["warehouse"]["holding"])
            for t in periods
        ]
        for kind, opened, sites in ("inbound", plants, data.plants), ("outbound", warehouses, data.warehouses):
            lanes = data.lanes[kind]
            for o, to, p, cost in zip(lanes.facility, lanes.destination, lanes.product, lanes["cost"], strict=True):
                for t in periods if o in opened else ():
                    ends = (
                        {("balance", to, p, t): -1}
                        if kind == "inbound"
                        else {("balance", sites.node[o], p, t): 1, ("demand", to, p, t): -1}
                    )
                    columns.append((cost, {(kind, o, t): sites["hours"][o, p], **ends}))
        limits = {("demand", *key): -asked for key, asked in np.ndenumerate(data.demand(level))}
        limits |= {
            (kind, *key): hours
            for kind, s in zip(("inbound", "outbound"), data.echelons, strict=True)
            for key, hours in np.ndenumerate(s.capacity)
        }
        balances = [
            ("balance", j, p, t) for j, p in np.ndindex(data.nodes["warehouse"]["holding"].shape) for t in periods
        ]
        upper, equal = ([[terms.get(row, 0) for _, terms in columns] for row in rows] for rows in (limits, balances))
        flows = linprog([cost for cost, _ in columns], upper, list(limits.values()), equal, [0] * len(equal))
        if flows.success:
            best = min(
                best,
                flows.fun + data.plants["fixed_cost"][plants].sum() + data.warehouses["fixed_cost"][warehouses].sum(),
            )
    return best


@pytest.mark.parametrize("seed", [1, 2, 3])
def test_a_tiny_network_agrees_with_trying_every_set_of_sites(seed):
    network = write(random_network(seed, room=2.6, size=2) | {"settings": None})
    result, data = solve(network), instance_of(network)
    for plan in result.plans.values():
        assert plan.cost == pytest.approx(cheapest_by_trying_every_network(data, plan.level), rel=1e-6)
    beyond = result.alpha + 1e-4
    assert cheapest_by_trying_every_network(data, beyond) > result.z_plus - beyond * (result.z_plus - result.z_minus)
