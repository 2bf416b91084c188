"""Small questions put to a crisp network by solving it."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace

import numpy as np

from fuzzygen.model.elastic import with_slack
from fuzzygen.model.linear import Family, Model, spans
from fuzzygen.model.tolerances import AUDIT
from fuzzygen.network.data.network import Network
from fuzzygen.network.formulation.formulation import Formulation
from fuzzygen.network.solution import NetworkSolution
from fuzzygen.solve.backends.highs import solve_model
from fuzzygen.support.arrays import Floats, Ints, tidy
from fuzzygen.support.control import SolveControl


@dataclass(frozen=True)
class Cure:
    text: str
    cured: Network
    cause: str = ""  # what it shows to be at fault


Search = Callable[[Network, SolveControl], Iterable[Cure]]


def cheapest(network: Network, counted: Mapping[str, Floats], control: SolveControl) -> NetworkSolution | None:
    """A plan when `counted`, by family of columns, is all that anything costs."""
    formulation = Formulation(network, "tight", exact=True)
    objective = np.zeros(formulation.model.matrix.width + 1)  # the last is for absent columns
    for family, weights in counted.items():
        objective[formulation.columns[family]] = weights
    values, _ = solve_model(replace(formulation.model, objective=objective[:-1]), control)
    return None if values is None else NetworkSolution.of(network, formulation.columns, values, 1)


def loosened(network: Network, families: Iterable[str], control: SolveControl) -> NetworkSolution | None:
    """A plan that breaks the rows of these families as little as it can, and no others. None if there are none."""
    formulation = Formulation(network, "paper", exact=True)
    rows = np.concatenate([rows_of(formulation.model, family)[1] for family in families])
    values = solve_model(with_slack(formulation.model, rows, np.arange(len(rows))), control)[0] if len(rows) else None
    return None if values is None else NetworkSolution.of(network, formulation.columns, values, 1)


def least_slack(model: Model, rows: Ints, slack: Ints, control: SolveControl) -> Floats | None:
    values, _ = solve_model(with_slack(model, rows, slack), control)
    return None if values is None else values[model.matrix.width :]


def rows_of(model: Model, name: str) -> tuple[Family | None, Ints]:
    found = [
        (family, np.arange(span.start, span.stop)) for family, span in spans(model.row_families) if family.name == name
    ]
    return found[0] if found else (None, np.zeros(0, np.int64))


def rounded_up(values: Floats) -> Floats:
    """To four digits, and upward, so that the figure as printed is enough."""
    places = 10.0 ** (3 - np.floor(np.log10(np.where(np.isfinite(values) & (values != 0), np.abs(values), 1))))
    return tidy(np.ceil(values * places - AUDIT) / places + 0.0)


def rounded_down(values: Floats) -> Floats:
    return 0.0 - rounded_up(-np.maximum(values, 0))
