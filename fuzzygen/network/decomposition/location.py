"""Sees whether a network's model is a plain location problem. It goes by the rows, so no rule can slip past it."""

from dataclasses import replace

import numpy as np

from fuzzygen.model.linear import IMPLIED, Family, Model
from fuzzygen.solve.lagrange.location import Arcs, Cover, Location
from fuzzygen.support.arrays import Bools, Floats, Ints


def _of_each_kind(*patterns: str) -> list[str]:
    return [pattern.format(kind) for pattern in patterns for kind in ("plant", "warehouse")]


_FLOWS, _SITES, _SOURCES = ("make", "ship", "direct"), _of_each_kind("open_{}"), _of_each_kind("source_{}")
_CAPACITIES, _LINKS, _COVERS = _of_each_kind("{}_capacity"), _of_each_kind("{}_source"), _of_each_kind(IMPLIED + "{}s")
_MUST_SHUT, _MUST_OPEN = _of_each_kind("{}_closed"), _of_each_kind("{}_open")
_COUNTS = _of_each_kind("{}_technology", "max_{}s")
_IMPLIED = ("warehouse_empty", *_of_each_kind("{}_serves"))  # a plan that sends nothing needlessly meets these
_ROWS = (*_CAPACITIES, *_LINKS, *_COVERS, *_MUST_SHUT, *_MUST_OPEN, *_COUNTS, *_IMPLIED, "balance", "demand")


class _NotPlainError(Exception):
    pass


def location_in(model: Model) -> Location | None:
    try:
        return _Reader(model).location()
    except _NotPlainError:
        return None


def _require(holds: object) -> None:
    if not np.all(np.asarray(holds)):
        raise _NotPlainError


def _among(families: tuple[Family, ...], *names: str) -> Bools:
    return np.concatenate([np.full(family.size, family.name in names) for family in families])


class _Reader:
    def __init__(self, model: Model) -> None:
        self._model, columns = model, model.column_families
        _require(_among(columns, *_FLOWS, *_SITES, *_SOURCES, "stock"))
        _require(self._rows(*_ROWS, "single_source"))
        if _among(columns, *_SOURCES).any():
            _require(self._rows("single_source").sum() == self._rows("demand", "balance").sum())
        self._is_flow, self._is_site = _among(columns, *_FLOWS), _among(columns, *_SITES)
        _require([self._rows("demand").any(), (model.cost >= 0).all(), (model.lower == 0).all()])
        _require(np.isinf(model.upper) | model.integer)
        _require((model.loose == 0) & (model.strict == 0) | ~self._rows(*_CAPACITIES, "balance"))
        _require(~(self._rows("balance")[model.matrix.rows] & model.integer[model.matrix.columns]))
        self._sites, self._flows = np.flatnonzero(self._is_site), np.flatnonzero(self._is_flow)

    def _rows(self, *names: str) -> Bools:
        return _among(self._model.row_families, *names)

    def _term(self, names: list[str], columns: Bools, sign: int) -> tuple[Ints, Floats]:
        """Each of the columns has at most one term of this sign in these families: its row or -1, and its size."""
        matrix = self._model.matrix
        terms = np.flatnonzero(self._rows(*names)[matrix.rows] & columns[matrix.columns] & (sign * matrix.values > 0))
        _require(np.bincount(matrix.columns[terms]) <= 1)
        row, size = np.full(matrix.width, -1), np.zeros(matrix.width)
        row[matrix.columns[terms]], size[matrix.columns[terms]] = matrix.rows[terms], sign * matrix.values[terms]
        return row[columns], size[columns]

    def location(self) -> Location:
        model, matrix = self._model, self._model.matrix
        (own_row, capacity), kept = (
            self._term(_CAPACITIES, self._is_site, -1),
            np.flatnonzero(self._rows("demand", "balance")),
        )
        _require(
            self._term(["balance"], _among(model.column_families, "stock"), -1)[0] < 0
        )  # no period follows another
        site_of_row, row = np.full((2, matrix.height + 1), -1)  # the last is for "no row"
        site_of_row[own_row], row[kept] = np.arange(len(own_row)), np.arange(len(kept))
        site_of_row[-1] = -1
        shut, opened = (self._term(names, self._is_site, 1)[0] for names in (_MUST_SHUT, _MUST_OPEN))
        _require(np.bincount(opened[opened >= 0]) <= 1)
        counts = np.flatnonzero(self._rows(*_COUNTS))
        _require(matrix.take_rows(counts).values == 1)
        found = Location(
            site_column=self._sites,
            fixed_cost=model.cost[self._sites],
            state=np.select([shut >= 0, opened >= 0], [0, 1], -1),
            counted=matrix.take_rows(counts).keep_columns(self._is_site),
            most_open=model.strict[counts],
            cover=self._cover(),
            capacity=capacity,
            loose=model.loose[kept],
            strict=model.strict[kept],
            arcs=self._arcs(site_of_row, row),
        )
        return self._with_sources(found) if _among(model.column_families, *_SOURCES).any() else found

    def _arcs(self, site_of_row: Ints, row: Ints) -> Arcs:
        (used, hours), (served, share), (fed, gain), (drawn, loss) = (
            self._term(names, self._is_flow, sign)
            for names, sign in ((_CAPACITIES, 1), (["demand"], 1), (["balance"], -1), (["balance"], 1))
        )
        _require((site_of_row[used] >= 0) & np.isin(share + gain, (0, 1)) & (share * gain == 0))
        _require((loss == (drawn >= 0)) & (loss * gain == 0))
        wanted = np.flatnonzero(share + gain)  # the others bring a product that is not asked for
        _require(len(order := wanted[np.argsort(site_of_row[used[wanted]], kind="stable")]))
        flows, target = self._flows[order], np.maximum(served, fed)[order]
        return Arcs(
            site_of_row[used[order]], row[target], row[drawn[order]], hours[order], self._model.cost[flows], flows
        )

    def _cover(self) -> Cover:
        """The sites that are in no row make a last set."""
        model, chosen = self._model, np.flatnonzero(self._rows(*_COVERS))
        _require(len(chosen) <= len(_COVERS))
        row, size = self._term(_COVERS, self._is_site, 1)
        needs = (np.append(end[chosen], 0) for end in (model.loose, model.strict))
        return Cover(np.where(row < 0, len(chosen), np.searchsorted(chosen, row)), np.where(row < 0, 1, size), *needs)

    def _with_sources(self, found: Location) -> Location:
        """Every customer must want a single source, and have one row of demand and one lane from each site."""
        is_source, arcs = _among(self._model.column_families, *_SOURCES), found.arcs
        link, own = self._term(_LINKS, self._is_flow, 1)[0], self._term(_LINKS, is_source, -1)[0]
        _require(link >= 0)
        _require(np.bincount(link) <= 1)
        source, hours = np.full(self._model.matrix.height + 1, -1), np.ones(len(self._sites))
        source[own], hours[arcs.site] = np.flatnonzero(is_source), arcs.hours
        column = source[link[np.searchsorted(self._flows, arcs.column)]]
        _require((column >= 0) & (hours[arcs.site] == arcs.hours))
        in_units = replace(arcs, hours=np.ones(len(arcs)))
        return replace(found, capacity=found.capacity / hours, arcs=in_units, source_column=column)
