"""Brings a model's numbers into the range that solvers' tolerances assume, by powers of two, which lose no digit."""

from dataclasses import dataclass, replace

import numpy as np

from fuzzygen.arrays import Floats, max_by
from fuzzygen.model.linear import Model


@dataclass(frozen=True)
class Scaled:
    """The true values are `units` times the scaled model's, and the true objective is `money` times its."""

    model: Model
    units: Floats
    money: float
    row_units: Floats


def scaled(model: Model, like: Scaled | None = None) -> Scaled:
    """With `like`, the objective gets the unit that it has there."""
    matrix = model.matrix
    is_quantity = ~model.integer & np.isin(model.lower, (0, -np.inf)) & np.isin(model.upper, (0, np.inf))
    sizes = np.abs(matrix.values)
    on_quantities = max_by(matrix.rows, sizes * is_quantity[matrix.columns], matrix.height)
    rhs = np.maximum(np.abs(model.loose), np.abs(model.strict))
    telling = (on_quantities > 0) & (rhs > 0)
    typical = float(np.median(rhs[telling] / on_quantities[telling])) if telling.any() else 1.0
    unit = 1.0 if 1 <= typical <= 2**14 else float(_power_of_two(np.array(typical / 128)))
    units = np.where(is_quantity, unit, 1.0)

    leading = np.where(on_quantities > 0, on_quantities * unit, max_by(matrix.rows, sizes, matrix.height))
    largest = np.maximum(max_by(matrix.rows, sizes * units[matrix.columns], matrix.height), rhs)
    fine = (leading == 0) | ((leading >= 2**-6) & (leading <= 2**10))
    divisor = np.where(fine, 1.0, _power_of_two(np.where(fine, 1.0, np.maximum(leading, largest / 2**24))))

    costs = np.abs(model.objective * units)[model.objective != 0]
    # A lone objective term, such as α, spreads thinly over the reduced costs of everything else.
    target = 2**14 if len(costs) == 1 else 2**5
    money = float(_power_of_two(np.array(max(np.median(costs) / target, costs.max() / 2**34)))) if len(costs) else 1.0
    money = like.money if like else money
    gates = model.gates and replace(model.gates, loose=model.gates.loose / units, strict=model.gates.strict / units)
    changed = replace(
        model,
        objective=model.objective * units / money,
        matrix=replace(matrix, values=matrix.values * units[matrix.columns] / divisor[matrix.rows]),
        loose=model.loose / divisor,
        strict=model.strict / divisor,
        gates=gates,
    )
    return Scaled(changed, units, money, divisor)


def _power_of_two(values: Floats) -> Floats:
    power: Floats = np.exp2(np.round(np.log2(values)))
    return power
