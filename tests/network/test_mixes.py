"""Mixes of rules, against the reference model and between the ways of solving."""

import math
import random

import pytest
from helpers import SOLVERS, assert_same, instance_of, model_text, solve, write
from mixes import RULES, random_mix

from fuzzygen import InfeasibleError, Options
from fuzzygen.fuzzy.reference.cross_check import cross_check
from fuzzygen.fuzzy.reference.method import solve_reference
from fuzzygen.model.linear import at_level
from fuzzygen.network.diagnose.causes import diagnose
from fuzzygen.network.problem import NetworkProblem
from fuzzygen.network.verify.reference_model import build_reference_model
from fuzzygen.solve.backends.highs import solve_model
from fuzzygen.support.control import SolveControl

pytestmark = pytest.mark.slow

NEARLY_ALL = [rule for rule in RULES if rule not in ("no_plants", "no_hours", "phased")]


def is_feasible(instance, level):
    values, _ = solve_model(at_level(NetworkProblem("", instance).model, level), SolveControl())
    return values is not None


def check_mix(tables, formulation="tight"):
    """Check that both strategies agree with the reference model, and return whether the network has a plan."""
    network = write(tables)
    if not is_feasible(instance_of(network), 1):
        reference = solve_reference(build_reference_model(instance_of(network)), 0, None, SolveControl())
        assert math.isnan(reference["z_plus"])
        with pytest.raises(InfeasibleError):
            solve(network, strategy="decompose")
        return False
    direct = solve(network, strategy="direct", formulation=formulation)
    assert [check.agrees for check in cross_check(direct, Options(), SolveControl())] == [True] * 4
    decomposed = solve(network, strategy="decompose", formulation=formulation)
    assert direct.status == "optimal"
    assert decomposed.status == "optimal"
    assert_same(decomposed, direct)
    return True


@pytest.mark.parametrize("part", range(5))
def test_both_strategies_agree_with_the_reference_model(part):
    feasible_count = 0
    for seed in range(part, len(RULES), 5):
        formulation = "paper" if seed % 3 == 0 else "tight"
        feasible_count += check_mix(random_mix(seed), formulation)
    assert feasible_count >= 3


@pytest.mark.parametrize("solver", SOLVERS)
def test_every_solver_gives_the_same_answer(solver):
    network = write(random_mix(2, [*NEARLY_ALL, "phased"], room=2))
    expected = solve_reference(build_reference_model(instance_of(network)), None, None, SolveControl())
    file_format = "mps" if len(solver) % 2 else "lp"  # so that some solvers get each format
    assert_same(solve(network, solver=solver, strategy="direct", format=file_format), expected)


def reordered(row, order):
    return [row[column] for column in order]


def test_row_and_column_order_do_not_change_a_byte():
    tables = random_mix(1, [*NEARLY_ALL, "phased"])
    rng = random.Random(1)
    shuffled = {}
    for name, (heading, *rows) in tables.items():
        order = rng.sample(range(len(heading)), len(heading))
        shuffled[name] = [reordered(row, order) for row in [heading, *rng.sample(rows, len(rows))]]
    assert model_text(write(shuffled)) == model_text(write(tables))


def test_infeasible_mixes_are_explained_and_cured():
    networks = [instance_of(write(random_mix(seed, room=0.3))) for seed in range(8)]
    infeasible = [network for network in networks if not is_feasible(network, 1)]
    assert len(infeasible) >= 4
    for network in infeasible:
        diagnosis = diagnose(network, 1, SolveControl())
        assert diagnosis.causes
        assert diagnosis.cures
        assert all(is_feasible(cure.cured, 1) for cure in diagnosis.cures)
