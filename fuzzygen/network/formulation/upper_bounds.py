"""Collects from the rules the variable upper bounds that decomposition needs."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from fuzzygen.model.linear import VariableUpperBounds
from fuzzygen.model.matrix import Matrix
from fuzzygen.network.formulation.builder import ModelBuilder
from fuzzygen.support.arrays import Floats, Ints

NO_SWITCH = -1
NO_HOST = -1


class UpperBoundsBuilder:
    """Collects bounds of the form `column ≤ most · switch`, which some optimum obeys though no file states them.

    A *switch* is a binary, such as the one that opens the facility where a lane starts. A column may also have a
    *host*, which is a set of binaries, and it is 0 unless one of those is 1. A host is a warehouse in one stage, with
    any of its technologies, or else the one binary that makes a site a customer's source.
    """

    def __init__(self, model: ModelBuilder, width: int) -> None:
        self._network = model.network
        self._span = model.span
        # The spare last entry takes whatever is said of absent columns.
        self._switch = np.full(width + 1, NO_SWITCH)
        self._host = np.full(width + 1, NO_HOST)
        self._most_at_ends = np.full((2, width + 1), np.inf)
        self._hosts = _warehouse_hosts(model, width)

    def warehouse_host(self, warehouse: Ints, period: Ints) -> Ints:
        """Return the host that stands for a warehouse in a period."""
        return warehouse * len(self._network.stages) + self._network.stage_of_period[period]

    def add(
        self,
        columns: Ints,
        *,
        most: Floats | Callable[[float], Floats],
        switch: ArrayLike = NO_SWITCH,
        host: ArrayLike = NO_HOST,
    ) -> None:
        """Bound some columns. `most` may be a function of the level, which must be linear."""
        self._switch[columns] = switch
        self._host[columns] = host
        for level, most_at_end in zip(self._span, self._most_at_ends, strict=True):
            most_at_end[columns] = most(level) if callable(most) else most

    def require_binary(self, columns: Ints, binaries: Ints) -> None:
        """Make one binary the host of each column. The columns must not have a warehouse as their host."""
        distinct, position = np.unique(binaries, return_inverse=True)
        self._host[columns] = self._hosts.height + position.reshape(binaries.shape)
        new_hosts = Matrix(np.arange(len(distinct) + 1), distinct, np.ones(len(distinct)), self._hosts.width)
        self._hosts = Matrix.stacked([self._hosts, new_hosts], new_hosts.width)

    def build(self) -> VariableUpperBounds:
        """Return the bounds. A column that no rule has bounded has an infinite one."""
        loose, strict = self._most_at_ends[:, :-1]
        return VariableUpperBounds(self._switch[:-1], self._host[:-1], self._hosts, loose, strict)


def _warehouse_hosts(model: ModelBuilder, width: int) -> Matrix:
    """Return a matrix with a row for each warehouse and stage, which has a 1 for each binary that opens it then."""
    warehouses = model.network.warehouses
    stage_count = len(model.stages)
    hosts = (warehouses.node[:, None] * stage_count + model.stages).ravel()
    binaries = model.open(warehouses).ravel()
    return Matrix.from_terms(hosts, binaries, np.ones(len(hosts)), (len(warehouses.axis) * stage_count, width))
