"""Every strategy against enumeration, on networks with ties, zero costs, free sites and costs of any size."""

import math
from fractions import Fraction

import pytest
from enumeration import PRICINGS, SHAPES, small_network
from helpers import WAYS, solve_by, write

from fuzzygen import InfeasibleError

pytestmark = pytest.mark.slow

TOO_NARROW = 1e-6  # of Z⁺. A solver may be unable to prove α within a narrower band, and must then say so.


def assert_is_the_optimum(result, network, z_minus, z_plus):
    band = z_plus - z_minus
    assert result.z_minus == pytest.approx(float(z_minus), rel=2e-6)
    assert result.z_plus == pytest.approx(float(z_plus), rel=2e-6)
    # Rounding may carry α a trace past the level at which a site is full.
    cost = network.least_cost(max(result.alpha - 1e-9, 0))
    assert result.z_star >= cost * (1 - 2e-6)
    assert result.z_star <= network.least_cost(result.alpha) * (1 + 2e-6)
    if band >= TOO_NARROW * z_plus:
        assert result.status == "optimal"
    if result.status == "optimal" and band > 1e-9 * z_plus:
        assert cost <= z_plus - band * Fraction(result.alpha - 1e-4)
        higher = Fraction(result.alpha + 1e-4)
        if higher <= 1:
            assert network.least_cost(higher) > z_plus - band * higher


def check_every_way(seed, pricing, shape):
    """Check each way of solving on one network, and return whether it has a plan."""
    network = small_network(seed, pricing, shape)
    folder = write(network.tables())
    z_minus = network.least_cost(0)
    z_plus = network.least_cost(1)
    for way in WAYS:
        if z_plus == math.inf:
            with pytest.raises(InfeasibleError):
                solve_by(way, folder)
        else:
            assert_is_the_optimum(solve_by(way, folder), network, z_minus, z_plus)
    return z_plus < math.inf


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("pricing", PRICINGS)
def test_every_strategy_agrees_with_enumeration(pricing, shape):
    assert sum(check_every_way(seed, pricing, shape) for seed in range(3)) >= 2
