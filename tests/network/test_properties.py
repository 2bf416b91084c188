"""What must hold on any network, tried on seeded random ones."""

import itertools
import random
from typing import NamedTuple

import numpy as np
import pytest
from helpers import assert_same, figures, instance_of, model_text, solve, write
from scipy.optimize import linprog
from seeded_networks import RULES, random_network, random_rules

from fuzzygen import InfeasibleError, Options
from fuzzygen.fuzzy.reference.cross_check import cross_check
from fuzzygen.support.control import SolveControl

pytestmark = pytest.mark.slow


def outcome(network, **options):
    """Return the result, or the lines that say which demand cannot be met and how far it can."""
    try:
        return solve(network, **options)
    except InfeasibleError as error:
        return [line for line in str(error).splitlines() if line.startswith(("No plan", "The highest"))]


@pytest.mark.parametrize("seed", range(24))
def test_formats_formulations_and_the_twin_agree(seed):
    rules = random_rules(seed) if seed % 4 else ()
    network = write(random_network(seed, rules, room=2.6))
    result = solve(network, strategy="direct")
    assert result.status == "optimal"
    assert result.z_minus - 1e-6 <= result.z_star <= result.z_plus + 1e-6
    assert_same(solve(network, format="mps", formulation="paper", strategy="direct"), result)
    assert [check.agrees for check in cross_check(result, Options(), SolveControl())] == [True] * 4


@pytest.mark.parametrize("seed", range(48))
def test_decomposition_gives_what_a_direct_solve_gives(seed):
    rules = [rule for rule in RULES if rule != "single_source"] if seed < 6 else random_rules(seed, ["single_source"])
    room = (0.7, 1.0, 1.3, 2.0)[seed % 4]
    network = write(random_network(seed, rules, room=room))
    formulation = "paper" if seed % 5 == 0 else "tight"
    direct = outcome(network, strategy="direct", formulation=formulation)
    decomposed = outcome(network, strategy="decompose", formulation=formulation)
    if isinstance(direct, list):
        assert decomposed == direct
    else:
        assert decomposed.status == "optimal"
        assert_same(decomposed, direct)


def shuffled(table, rng):
    """Return a table with its columns and its rows in a random order."""
    heading, *rows = table
    order = rng.sample(range(len(heading)), len(heading))
    reordered = []
    for row in heading, *rng.sample(rows, len(rows)):
        reordered.append([row[column] for column in order])
    return reordered


@pytest.mark.parametrize("seed", range(4))
def test_row_and_column_order_do_not_change_a_byte(seed):
    tables = random_network(seed, RULES)
    rng = random.Random(seed)
    reordered = {name: shuffled(table, rng) for name, table in tables.items()}
    for file_format in "lp", "mps":
        assert model_text(write(reordered), format=file_format) == model_text(write(tables), format=file_format)


def rescaled(table, factors):
    """Return a table with the numbers in some columns multiplied. `factors` goes by the name of the column."""
    heading, *rows = table
    scaled = [heading]
    for row in rows:
        cells = zip(heading, row, strict=True)
        scaled.append([cell if isinstance(cell, str) else cell * factors.get(column, 1) for column, cell in cells])
    return scaled


@pytest.mark.parametrize("strategy", ["direct", "decompose"])
@pytest.mark.parametrize(("money", "quantity"), [(1e-7, 1), (1e7, 1), (1, 1e-5), (1, 1e7), (1e5, 1e5)])
def test_alpha_does_not_depend_on_units(money, quantity, strategy):
    tables = random_network(3, ["stretch", "initial_stock"])
    factors = dict.fromkeys(["low", "high", "capacity", "stretch", "units"], quantity)
    factors |= {"cost": money / quantity, "fixed_cost": money}
    in_other_units = {name: rescaled(table, factors) for name, table in tables.items()}
    z_minus, z_plus, alpha, z_star = figures(solve(write(in_other_units), strategy=strategy))
    converted_back = {"z_minus": z_minus / money, "z_plus": z_plus / money, "alpha": alpha, "z_star": z_star / money}
    assert_same(converted_back, solve(write(tables)))


class Column(NamedTuple):
    """A column of the paper's LP. Its terms go by row, and a row is known by its family and its keys."""

    cost: float
    terms: dict


def stock_columns(network):
    for (warehouse, product), cost in np.ndenumerate(network.nodes["warehouse"]["holding"]):
        for period in range(len(network.periods)):
            leaves = "balance", warehouse, product, period
            arrives = "balance", warehouse, product, period + 1
            yield Column(cost, {leaves: 1, arrives: -1})


def flow_columns(network, kind, opened):
    """Yield a column for each period and each inbound or outbound lane from an open facility."""
    lanes = network.lanes[kind]
    sites = network.origins(lanes)
    for lane, period in itertools.product(range(len(lanes)), range(len(network.periods))):
        facility = lanes.facility[lane]
        destination = lanes.destination[lane]
        product = lanes.product[lane]
        if facility not in opened:
            continue
        terms = {("capacity", sites.kind, facility, period): sites["hours"][facility, product]}
        if kind == "inbound":
            terms["balance", destination, product, period] = -1
        else:
            terms["balance", sites.node[facility], product, period] = 1
            terms["demand", destination, product, period] = -1
        yield Column(lanes["cost"][lane], terms)


def coefficients(rows, columns):
    matrix = []
    for row in rows:
        matrix.append([column.terms.get(row, 0) for column in columns])
    return matrix


def cost_with(network, level, plants, warehouses):
    """Return the least cost with these facilities open, from the paper's rows written out a term at a time."""
    columns = [
        *stock_columns(network),
        *flow_columns(network, "inbound", plants),
        *flow_columns(network, "outbound", warehouses),
    ]
    upper_limits = {("demand", *cell): -units for cell, units in np.ndenumerate(network.demand(level))}
    for sites in network.plants, network.warehouses:
        upper_limits |= {("capacity", sites.kind, *cell): hours for cell, hours in np.ndenumerate(sites.capacity)}
    stock_shape = len(network.warehouses.axis), len(network.products), len(network.periods)
    balances = [("balance", *cell) for cell in np.ndindex(stock_shape)]
    flows = linprog(
        c=[column.cost for column in columns],
        A_ub=coefficients(upper_limits, columns),
        b_ub=list(upper_limits.values()),
        A_eq=coefficients(balances, columns),
        b_eq=np.zeros(len(balances)),
    )
    if not flows.success:
        return np.inf
    return flows.fun + network.plants["fixed_cost"][plants].sum() + network.warehouses["fixed_cost"][warehouses].sum()


def ways_to_open(sites):
    """Yield each list of facilities that has at most one technology for each site."""
    choices = [[None, *np.flatnonzero(sites.node == node)] for node in range(len(sites.axis))]
    for chosen in itertools.product(*choices):
        yield [facility for facility in chosen if facility is not None]


def least_cost_by_enumeration(network, level):
    least = np.inf
    for plants, warehouses in itertools.product(ways_to_open(network.plants), ways_to_open(network.warehouses)):
        if len(warehouses) <= network.settings["max_warehouses"]:
            least = min(least, cost_with(network, level, plants, warehouses))
    return least


@pytest.mark.parametrize("seed", [1, 2, 3])
def test_a_tiny_network_agrees_with_trying_every_set_of_sites(seed):
    folder = write(random_network(seed, room=2.6, size=2) | {"settings": None})
    result = solve(folder)
    network = instance_of(folder)
    for plan in result.plans.values():
        assert plan.cost == pytest.approx(least_cost_by_enumeration(network, plan.level), rel=1e-6)
    beyond = result.alpha + 1e-4
    budget_there = result.z_plus - beyond * (result.z_plus - result.z_minus)
    assert least_cost_by_enumeration(network, beyond) > budget_there
