"""What the searches for cures share: small questions that are answered by solving a crisp network's model."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace

import numpy as np

from fuzzygen.model.elastic import with_slack
from fuzzygen.model.linear import Family, Model
from fuzzygen.model.tolerances import AUDIT_TOLERANCE
from fuzzygen.network.data.network import Network
from fuzzygen.network.formulation.formulation import Formulation
from fuzzygen.network.solution import NetworkSolution
from fuzzygen.solve.backends.highs import solve_model
from fuzzygen.support.arrays import Floats, Ints, round_to_12_digits
from fuzzygen.support.control import SolveControl

_DIGITS = 4  # significant ones, in a figure that a cure asks the user to type


@dataclass(frozen=True)
class Cure:
    """A cure is one change to the data that gives an infeasible network a plan.

    Attributes:
        text: What to change, as the end of a sentence that begins with "Cure:".
        cured: The network after the change.
        cause: A sentence on what the cure shows to be at fault. It may be empty.
    """

    text: str
    cured: Network
    cause: str = ""


CureSearch = Callable[[Network, SolveControl], Iterable[Cure]]
"""A search for cures of one kind. It gives none if the network does not use the rule, or easing that is not enough."""


def has_plan(network: Network, control: SolveControl) -> bool:
    """Return whether a plan is found in the time."""
    return minimise(network, {}, control) is not None


def minimise(network: Network, weights: Mapping[str, Floats], control: SolveControl) -> NetworkSolution | None:
    """Return the best solution found when only these weights, by family of columns, count as costs."""
    formulation = Formulation(network, "tight", exact=True)
    objective = np.zeros(formulation.model.matrix.width + 1)  # the last is for absent columns
    for family, weight in weights.items():
        objective[formulation.columns[family]] = weight
    values, _ = solve_model(replace(formulation.model, objective=objective[:-1]), control)
    if values is None:
        return None
    return NetworkSolution.from_values(network, formulation.columns, values, 1)


def minimise_violation(network: Network, families: Iterable[str], control: SolveControl) -> NetworkSolution | None:
    """Return a solution that breaks the rows of these families as little as it can, and keeps to all the others.

    It is None if none is found, or if the model has no such rows.
    """
    formulation = plain_formulation(network)
    rows = rows_of(formulation.model, families)
    if not len(rows):
        return None
    values, _ = solve_model(with_slack(formulation.model, rows, np.arange(len(rows))), control)
    if values is None:
        return None
    return NetworkSolution.from_values(network, formulation.columns, values, 1)


def least_slack(model: Model, rows: Ints, slack_of_row: Ints, control: SolveControl) -> Floats | None:
    """Return the slacks of least sum with which the model has a solution, or None. Rows may share a slack."""
    values, _ = solve_model(with_slack(model, rows, slack_of_row), control)
    return None if values is None else values[model.matrix.width :]


def plain_formulation(network: Network) -> Formulation:
    """Return the formulation without the tightening rows, which would go on enforcing a row that is given slack."""
    return Formulation(network, "paper", exact=True)


def row_family(model: Model, name: str) -> Family | None:
    """Return the family of rows with this name, or None if the model has none."""
    return next((family for family in model.row_families if family.name == name), None)


def rows_of(model: Model, families: Iterable[str]) -> Ints:
    """Return the positions of the rows of these families, in the order in which they are named."""
    every_row = np.arange(model.matrix.height)
    rows = [every_row[model.rows_of(family)] for family in families]
    return np.concatenate([np.zeros(0, np.int64), *rows])


def rounded_up(values: Floats) -> Floats:
    """Round upward to four significant digits, so that the figure as printed is enough."""
    has_digits = np.isfinite(values) & (values != 0)
    exponent = np.floor(np.log10(np.where(has_digits, np.abs(values), 1)))
    scale = 10.0 ** (_DIGITS - 1 - exponent)
    steps = np.ceil(values * scale - AUDIT_TOLERANCE)  # a solver's noise must not add a whole step
    return round_to_12_digits(steps / scale + 0.0)  # adding 0 turns −0 into 0


def rounded_down(values: Floats) -> Floats:
    """Round downward to four significant digits, but not below 0."""
    return 0.0 - rounded_up(-np.maximum(values, 0))
