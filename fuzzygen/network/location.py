"""Sees whether a network's model is a plain location problem. It goes by the rows, so no rule can slip past it."""

import numpy as np

from fuzzygen.model.linear import IMPLIED, Family, Model, spans
from fuzzygen.solve.location import Location
from fuzzygen.support.arrays import Bools, Floats, Ints

_KINDS = ("plant", "warehouse")
_FLOWS, _SITES = ("make", "ship", "direct"), [f"open_{kind}" for kind in _KINDS]
_SOURCES, _CAPACITIES = [f"source_{kind}" for kind in _KINDS], [f"{kind}_capacity" for kind in _KINDS]
_SOURCE_ROWS = [f"{kind}_source" for kind in _KINDS]
_MUST_SHUT, _MUST_OPEN = ([f"{kind}_{status}" for kind in _KINDS] for status in ("closed", "open"))
# A plan that sends nothing needlessly meets these by itself.
_IMPLIED = ("warehouse_empty", *(f"{kind}_serves" for kind in _KINDS), *(f"{IMPLIED}{kind}s" for kind in _KINDS))


class _NotPlainError(Exception):
    pass


def location_in(model: Model) -> Location | None:
    try:
        return _read(model)
    except _NotPlainError:
        return None


def _require(holds: object) -> None:
    if not np.all(np.asarray(holds)):
        raise _NotPlainError


def _among(families: tuple[Family, ...], *names: str) -> Bools:
    return np.concatenate([np.full(family.size, family.name in names) for family, _ in spans(families)])


def _only_term(model: Model, rows: Bools, columns: Bools, sign: int) -> tuple[Ints, Floats]:
    """Each of the columns has at most one term of this sign in these rows: its row or -1, and its size."""
    matrix = model.matrix
    terms = np.flatnonzero(rows[matrix.rows] & columns[matrix.columns] & (sign * matrix.values > 0))
    _require(np.bincount(matrix.columns[terms]) <= 1)
    row, size = np.full(matrix.width, -1), np.zeros(matrix.width)
    row[matrix.columns[terms]], size[matrix.columns[terms]] = matrix.rows[terms], sign * matrix.values[terms]
    return row, size


def _common(owner: Ints, values: Floats | Ints, count: int, otherwise: float) -> Floats:
    """The one value that all of each owner's members have."""
    found = np.full(count, otherwise, float)
    found[owner] = values
    _require(found[owner] == values)
    return found


def _read(model: Model) -> Location:
    columns, rows, height = model.column_families, model.row_families, model.matrix.height
    _require(_among(columns, *_FLOWS, *_SITES, *_SOURCES, "stock"))
    known = *_CAPACITIES, *_SOURCE_ROWS, *_MUST_SHUT, *_MUST_OPEN, *_IMPLIED, "balance", "demand", "single_source"
    _require(_among(rows, *known))
    is_flow, is_site, is_source = (_among(columns, *names) for names in (_FLOWS, _SITES, _SOURCES))
    is_capacity, is_balance, is_demand = (_among(rows, *names) for names in (_CAPACITIES, ["balance"], ["demand"]))
    _require([is_demand.any(), (model.cost >= 0).all(), (model.lower == 0).all(), (model.upper[~is_flow] > 0).all()])
    _require((model.loose == 0) & (model.strict == 0) | ~(is_capacity | is_balance))
    _require(~(is_balance[model.matrix.rows] & model.integer[model.matrix.columns]))
    _require(np.isinf(model.upper[is_flow]) | (model.upper[is_flow] == 0))
    _require(_only_term(model, is_balance, _among(columns, "stock"), -1)[0] < 0)  # no period follows another

    sites, arcs = np.flatnonzero(is_site), np.flatnonzero(is_flow & (model.upper > 0))
    (own_row, size), (used_row, hours) = (
        _only_term(model, is_capacity, *side) for side in ((is_site, -1), (is_flow, 1))
    )
    site_of_row = np.full(height + 1, -1)
    site_of_row[own_row[sites]], site_of_row[-1] = np.arange(len(sites)), -1
    _require(site_of_row[used_row[arcs]] >= 0)
    arcs = arcs[np.argsort(site_of_row[used_row[arcs]], kind="stable")]
    arc_site = site_of_row[used_row[arcs]]

    (served, share), (fed, gain) = _only_term(model, is_demand, is_flow, 1), _only_term(model, is_balance, is_flow, -1)
    drawn, loss = _only_term(model, is_balance, is_flow, 1)
    _require((share[arcs] + gain[arcs] == 1) & (share[arcs] * gain[arcs] == 0) & (loss[arcs] == (drawn[arcs] >= 0)))
    kept = np.flatnonzero(is_demand | is_balance)
    position = np.full(height + 1, -1)
    position[kept] = np.arange(len(kept))
    arc_row = position[np.maximum(served, fed)[arcs]]
    supply = _common(arc_site, position[drawn[arcs]], len(sites), -1).astype(np.int64)
    _require(np.bincount(supply[supply >= 0]) <= 1)
    _require((supply[arc_site] < 0) | (share[arcs] == 1))
    shut, opened = (_only_term(model, _among(rows, *names), is_site, 1)[0][sites] for names in (_MUST_SHUT, _MUST_OPEN))
    _require(np.bincount(opened[opened >= 0]) <= 1)
    is_bypassed = bool((share[arcs] * (supply[arc_site] < 0)).any())
    return Location(
        site_column=sites,
        capacity=size[sites] / _common(arc_site, hours[arcs], len(sites), 1),
        fixed_cost=model.cost[sites],
        state=np.select([shut >= 0, opened >= 0], [0, 1], -1),
        supply=supply,
        covers=np.where(supply < 0, 0, -1 if is_bypassed else 1),
        loose=model.loose[kept],
        strict=model.strict[kept],
        arc_column=arcs,
        arc_site=arc_site,
        arc_row=arc_row,
        arc_cost=model.cost[arcs],
        source_column=_sources(model, arcs, is_source, is_flow, len(kept)) if is_source.any() else None,
    )


def _sources(model: Model, arcs: Ints, is_source: Bools, is_flow: Bools, rows: int) -> Ints:
    """Every customer must want a single source, and have one row of demand and one lane from each site."""
    is_link = _among(model.row_families, *_SOURCE_ROWS)
    link, own = _only_term(model, is_link, is_flow, 1)[0][arcs], _only_term(model, is_link, is_source, -1)[0]
    _require([_among(model.row_families, "single_source").sum() == rows, (link >= 0).all()])
    _require(np.bincount(link) <= 1)
    source = np.full(model.matrix.height + 1, -1)
    source[own[is_source]] = np.flatnonzero(is_source)
    _require([(source[link] >= 0).all(), not _among(model.row_families, "balance").any()])
    return np.asarray(source[link])
