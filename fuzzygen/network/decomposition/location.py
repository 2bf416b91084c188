"""Recognises a model as a plain location problem, which the Lagrangian search can solve.

Such a problem has one period, and only flows, sites and single sources to choose. It is read from the finished model,
and not from the data. The reader knows a few families of rows and columns, and the form that each must have. It rejects
a model that has any other family, or a term of any other form in the demand, capacity or balance rows. So a rule that
the search would not see turns the search off, and any cost that a rule has added is taken as it is.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from fuzzygen.model.linear import IMPLIED_ROW_PREFIX, Model
from fuzzygen.model.reformulation import in_families
from fuzzygen.solve.lagrange.location import Arcs, EchelonCover, LocationProblem
from fuzzygen.support.arrays import Bools, Floats, Ints


def _for_each_kind(pattern: str) -> list[str]:
    return [pattern.format(kind) for kind in ("plant", "warehouse")]


_FLOW_COLUMNS = ["make", "ship", "direct"]
_SITE_COLUMNS = _for_each_kind("open_{}")
_SOURCE_COLUMNS = _for_each_kind("source_{}")
_KNOWN_COLUMNS = [*_FLOW_COLUMNS, *_SITE_COLUMNS, *_SOURCE_COLUMNS, "stock"]

_CAPACITY_ROWS = _for_each_kind("{}_capacity")
_SOURCE_ROWS = _for_each_kind("{}_source")
_COVER_ROWS = _for_each_kind(IMPLIED_ROW_PREFIX + "{}s")
_CLOSED_ROWS = _for_each_kind("{}_closed")
_OPEN_ROWS = _for_each_kind("{}_open")
_COUNT_ROWS = [*_for_each_kind("{}_technology"), *_for_each_kind("max_{}s")]
_REDUNDANT_ROWS = ["warehouse_empty", *_for_each_kind("{}_serves")]  # a plan that sends nothing needlessly meets these
_KNOWN_ROWS = [
    *_CAPACITY_ROWS,
    *_SOURCE_ROWS,
    *_COVER_ROWS,
    *_CLOSED_ROWS,
    *_OPEN_ROWS,
    *_COUNT_ROWS,
    *_REDUNDANT_ROWS,
    "balance",
    "demand",
    "single_source",
]

_NONE = -1  # no row, no site or no column
# The states of a site in a `LocationProblem`.
_SHUT = 0
_OPEN = 1
_UNDECIDED = -1


def location_in(model: Model) -> LocationProblem | None:
    """Return the model as a plain location problem, or None if it is not one."""
    try:
        return _LocationReader(model).location()
    except _NotPlainError:
        return None


class _NotPlainError(Exception):
    """The model has something that a plain location problem cannot have."""


def _require(condition: ArrayLike) -> None:
    if not np.all(condition):
        raise _NotPlainError


class _Entries(NamedTuple):
    """One entry of the matrix for each of some columns.

    Attributes:
        row: Its row, or `_NONE` for a column that has no such entry.
        size: Its absolute value, or 0.
    """

    row: Ints
    size: Floats

    @property
    def exists(self) -> Bools:
        """Which columns have such an entry."""
        return np.not_equal(self.row, _NONE)


class _LocationReader:
    """Reads a `LocationProblem` from a model. A step raises `_NotPlainError` if something does not fit."""

    def __init__(self, model: Model) -> None:
        self._model = model
        _require(self._columns_in(_KNOWN_COLUMNS))
        _require(self._rows_in(_KNOWN_ROWS))
        self._is_flow = self._columns_in(_FLOW_COLUMNS)
        self._is_site = self._columns_in(_SITE_COLUMNS)
        self._is_source = self._columns_in(_SOURCE_COLUMNS)
        self._sites = np.flatnonzero(self._is_site)
        self._flows = np.flatnonzero(self._is_flow)

    def location(self) -> LocationProblem:
        model = self._model
        self._require_plain_columns()
        self._require_plain_rows()
        capacity = self._entries(_CAPACITY_ROWS, self._is_site, sign=-1)
        _require(np.bincount(capacity.row[capacity.exists]) <= 1)  # no two sites share a capacity row
        # The search prices the demand and balance rows, and numbers them among themselves.
        priced_rows = np.flatnonzero(self._rows_in(["demand", "balance"]))
        count_rows = np.flatnonzero(self._rows_in(_COUNT_ROWS))
        counted = model.matrix.take_rows(count_rows)
        _require(counted.values == 1)
        location = LocationProblem(
            site_column=self._sites,
            fixed_cost=model.cost[self._sites],
            state=self._site_states(),
            limited_sets=counted.keep_columns(self._is_site),
            most_open=model.strict[count_rows],
            cover=self._cover(),
            capacity=capacity.size,
            loose=model.loose[priced_rows],
            strict=model.strict[priced_rows],
            arcs=self._arcs(site_of_row=self._places_of(capacity.row), priced_place=self._places_of(priced_rows)),
        )
        return self._with_sources(location) if self._is_source.any() else location

    def _require_plain_columns(self) -> None:
        model = self._model
        _require(model.cost >= 0)
        _require(model.lower == 0)
        _require(np.isinf(model.upper) | model.integer)

    def _require_plain_rows(self) -> None:
        model = self._model
        matrix = model.matrix
        is_demand = self._rows_in(["demand"])
        is_balance = self._rows_in(["balance"])
        is_capacity = self._rows_in(_CAPACITY_ROWS)
        _require(is_demand.any())
        if self._is_source.any():
            # Every customer then has a single source and one demand, and no warehouse passes goods on.
            _require(self._rows_in(["single_source"]).sum() == (is_demand | is_balance).sum())
        has_no_rhs = (model.loose == 0) & (model.strict == 0)
        _require(has_no_rhs[is_capacity | is_balance])
        is_positive = matrix.values > 0
        adds_flow = self._is_flow[matrix.columns] & is_positive
        takes_site = self._is_site[matrix.columns] & ~is_positive
        _require(adds_flow[is_demand[matrix.rows]])
        _require((adds_flow | takes_site)[is_capacity[matrix.rows]])
        _require(~model.integer[matrix.columns[is_balance[matrix.rows]]])
        stock_carried_on = self._entries(["balance"], self._columns_in(["stock"]), sign=-1)
        _require(~stock_carried_on.exists)  # no period follows another

    def _site_states(self) -> Ints:
        closed = self._entries(_CLOSED_ROWS, self._is_site, sign=1)
        kept_open = self._entries(_OPEN_ROWS, self._is_site, sign=1)
        _require(np.bincount(kept_open.row[kept_open.exists]) <= 1)  # a kept site has no choice of technology
        return np.select([closed.exists, kept_open.exists], [_SHUT, _OPEN], _UNDECIDED)

    def _arcs(self, site_of_row: Ints, priced_place: Ints) -> Arcs:
        """Return the flows, sorted by site. Each uses one site's hours, and brings one unit to one priced row."""
        hours = self._entries(_CAPACITY_ROWS, self._is_flow, sign=1)
        to_customer = self._entries(["demand"], self._is_flow, sign=1)
        to_warehouse = self._entries(["balance"], self._is_flow, sign=-1)
        from_warehouse = self._entries(["balance"], self._is_flow, sign=1)
        site = site_of_row[hours.row]
        _require(site != _NONE)
        for entries in to_customer, to_warehouse, from_warehouse:
            _require(entries.size[entries.exists] == 1)
        _require(~(to_warehouse.exists & (to_customer.exists | from_warehouse.exists)))
        wanted = np.flatnonzero(to_customer.exists | to_warehouse.exists)  # the others bring what nobody asks for
        _require(len(wanted) > 0)
        order = wanted[np.argsort(site[wanted], kind="stable")]
        columns = self._flows[order]
        target_row = np.where(to_customer.exists, to_customer.row, to_warehouse.row)
        return Arcs(
            site[order],
            priced_place[target_row[order]],
            priced_place[from_warehouse.row[order]],
            hours.size[order],
            self._model.cost[columns],
            columns,
        )

    def _cover(self) -> EchelonCover:
        """Return the cover row of each site. The sites that are in no such row make a last set, which needs nothing."""
        cover_rows = np.flatnonzero(self._rows_in(_COVER_ROWS))
        _require(len(cover_rows) <= len(_COVER_ROWS))
        supply = self._entries(_COVER_ROWS, self._is_site, sign=1)
        return EchelonCover(
            np.where(supply.exists, np.searchsorted(cover_rows, supply.row), len(cover_rows)),
            np.where(supply.exists, supply.size, 1),
            np.append(self._model.loose[cover_rows], 0),
            np.append(self._model.strict[cover_rows], 0),
        )

    def _with_sources(self, location: LocationProblem) -> LocationProblem:
        """Return the problem with a source binary for each arc, and with capacities in units and not in hours.

        There must be just one lane from each site to each customer, and all of a site's arcs must take the same hours.
        """
        arcs = location.arcs
        link_of_flow = self._entries(_SOURCE_ROWS, self._is_flow, sign=1)
        _require(link_of_flow.exists)
        _require(np.bincount(link_of_flow.row) <= 1)
        source_of_row = np.full(self._model.matrix.height + 1, _NONE)
        source_of_row[self._entries(_SOURCE_ROWS, self._is_source, sign=-1).row] = np.flatnonzero(self._is_source)
        source_column = source_of_row[link_of_flow.row[np.searchsorted(self._flows, arcs.column)]]
        _require(source_column != _NONE)
        hours_of_site = np.ones(len(self._sites))
        hours_of_site[arcs.site] = arcs.hours
        _require(hours_of_site[arcs.site] == arcs.hours)
        return replace(
            location,
            capacity=location.capacity / hours_of_site,
            arcs=replace(arcs, hours=np.ones(len(arcs))),
            source_column=source_column,
        )

    def _rows_in(self, families: list[str]) -> Bools:
        return in_families(self._model.row_families, families)

    def _columns_in(self, families: list[str]) -> Bools:
        return in_families(self._model.column_families, families)

    def _places_of(self, rows: Ints) -> Ints:
        """Return each row's place among `rows`, or `_NONE`. A spare last element maps `_NONE` to itself."""
        place = np.full(self._model.matrix.height + 1, _NONE)
        place[rows] = np.arange(len(rows))
        place[_NONE] = _NONE
        return place

    def _entries(self, families: list[str], is_chosen: Bools, *, sign: int) -> _Entries:
        """Return each chosen column's entry of this sign in these families of rows. No column may have two."""
        matrix = self._model.matrix
        is_match = self._rows_in(families)[matrix.rows] & is_chosen[matrix.columns] & (sign * matrix.values > 0)
        matches = np.flatnonzero(is_match)
        columns = matrix.columns[matches]
        _require(np.bincount(columns) <= 1)
        row = np.full(matrix.width, _NONE)
        row[columns] = matrix.rows[matches]
        size = np.zeros(matrix.width)
        size[columns] = sign * matrix.values[matches]
        return _Entries(row[is_chosen], size[is_chosen])
