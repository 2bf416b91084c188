"""The network as a linear model: one function for each family of rows. Numbers in brackets are the paper's."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from fuzzygen.arrays import Floats, Ints, sum_by, tidy
from fuzzygen.model.builder import Builder, Index, Terms, grid
from fuzzygen.model.linear import Gates, Model
from fuzzygen.model.matrix import Matrix
from fuzzygen.network import bounds
from fuzzygen.network.columns import DELIVERIES, Columns, add_columns, options
from fuzzygen.network.instance import Instance, Sites
from fuzzygen.network.schema import CLOSED, OPEN

_ABOUT = {
    "paper": "Formulation: paper, equations (1)-(10) and the rows that keep closed sites idle.",
    "tight": "Formulation: tight, equations (1)-(10), the rows that keep closed sites idle, and rows that speed up "
    "solvers without moving the optimum.",
}
_SOURCE = (
    "Numbers in brackets are equations in Lopez-Santana, Mendez-Giraldo and Franco-Franco, Ingenieria 18(2), 2013. "
    "names.csv gives the label behind each part of a name."
)


@dataclass(frozen=True)
class Draft:
    """A model in the making."""

    builder: Builder
    data: Instance
    columns: Columns
    rounded: Callable[[Floats], Floats]  # for figures derived from the data

    @property
    def t(self) -> Ints:
        return np.arange(len(self.data.periods))

    @property
    def stock_cells(self) -> tuple[Ints, Ints, Ints]:
        """The warehouse, product and period of each stock column."""
        sites, products = (np.arange(size) for size in self.data.holding.shape)
        return sites[:, None, None], products[None, :, None], self.t[None, None, :]

    def by_period(self, sites: Sites) -> Index:
        return [*options(sites, np.arange(len(sites))[:, None]), (self.data.periods, self.t)]

    def load(self, sites: Sites) -> list[Terms]:
        """The hours that each option works in each period."""
        return [
            ((self.data.lanes[kind].option[:, None], self.t), self.columns.flow[kind], self.data.hours(kind)[:, None])
            for kind in self.data.kinds_leaving(sites)
        ]


def capacity(d: Draft, sites: Sites) -> None:
    hours = np.minimum(sites.capacity_at(0), d.rounded(bounds.most_hours(d.data, sites)))
    option = np.arange(len(sites))[:, None]
    d.builder.rows(
        f"{sites.kind}_capacity",
        f"({2 if sites.kind == 'plant' else 3}) hours worked are within capacity if open, which is capped at what "
        "demand could use",
        d.by_period(sites),
        [*d.load(sites), ((option, d.t), d.columns.open[sites.kind][option], -hours)],
        "<=",
        0,
    )


def one_technology(d: Draft, sites: Sites) -> None:
    d.builder.rows(
        f"{sites.kind}_technology",
        f"({4 if sites.kind == 'plant' else 5}) a {sites.kind} opens with one technology at most",
        grid(sites.axis),
        [((sites.site,), d.columns.open[sites.kind], 1)],
        "<=",
        1,
        where=np.bincount(sites.site, minlength=len(sites.axis)) > 1,
    )


def most_sites(d: Draft, sites: Sites) -> None:
    meaning = f"({6 if sites.kind == 'plant' else 7}) the most {sites.kind}s that may open"
    limit = d.data.most_open(sites)
    terms: list[Terms] = [((0,), d.columns.open[sites.kind], 1)]
    d.builder.rows(f"max_{sites.kind}s", meaning, [], terms, "<=", limit, where=limit < np.inf)


def balance(d: Draft) -> None:
    warehouses, inbound, outbound = d.data.warehouses, d.data.lanes["inbound"], d.data.lanes["outbound"]
    site, product, period = d.stock_cells
    d.builder.rows(
        "balance",
        "(8) stock is the stock before, plus what arrives, less what leaves",
        grid(warehouses.axis, d.data.products, d.data.periods),
        [
            ((site, product, period), d.columns.stock, 1),
            ((site, product, period[..., 1:]), d.columns.stock[..., :-1], -1),
            (
                (warehouses.site[:, None], product[..., 0], 0),
                d.columns.open["warehouse"][:, None],
                -d.data.initial_stock[warehouses.site],
            ),
            ((inbound.destination[:, None], inbound.product[:, None], d.t), d.columns.flow["inbound"], -1),
            ((warehouses.site[outbound.option, None], outbound.product[:, None], d.t), d.columns.flow["outbound"], 1),
        ],
        "=",
        0,
    )


def demand(d: Draft) -> None:
    d.builder.rows(
        "demand",
        "(9) each customer gets its demand; soft, from low at alpha = 0 to high at alpha = 1",
        grid(d.data.customers, d.data.products, d.data.periods),
        [
            ((lanes.destination[:, None], lanes.product[:, None], d.t), d.columns.flow[kind], 1)
            for kind, lanes in d.data.lanes.items()
            if kind != "inbound"
        ],
        ">=",
        d.data.low,
        strict=d.data.high,
        where=d.data.high > 0,
    )


def idle_if_closed(d: Draft, sites: Sites) -> None:
    free = {kind: d.data.hours(kind) == 0 for kind in d.data.kinds_leaving(sites)}
    most = d.rounded((bounds.most_units(d.data, sites).sum(axis=2) * (sites.hours == 0)).sum(axis=1))
    d.builder.rows(
        f"{sites.kind}_idle",
        f"a closed {sites.kind} sends nothing, even of products that take no hours",
        options(sites),
        [
            *(
                ((d.data.lanes[kind].option[lanes, None],), d.columns.flow[kind][lanes], 1)
                for kind, lanes in free.items()
            ),
            ((np.arange(len(sites)),), d.columns.open[sites.kind], -most),
        ],
        "<=",
        0,
        where=(sites.hours == 0).any(axis=1),
    )


def empty_if_closed(d: Draft) -> None:
    warehouses = d.data.warehouses
    most = d.rounded(d.data.high.sum() + d.data.initial_stock.sum(axis=1))
    d.builder.rows(
        "warehouse_empty",
        "a closed warehouse ends with no stock, and so receives nothing",
        grid(warehouses.axis),
        [
            ((np.arange(len(warehouses.axis))[:, None],), d.columns.stock[:, :, -1], 1),
            ((warehouses.site,), d.columns.open["warehouse"], -most[warehouses.site]),
        ],
        "<=",
        0,
    )


def status(d: Draft, sites: Sites) -> None:
    opened, marked = d.columns.open[sites.kind], sites.status == OPEN
    d.builder.rows(
        f"{sites.kind}_closed",
        "status closed: this may not open",
        options(sites),
        [((np.arange(len(sites)),), opened, 1)],
        "=",
        0,
        where=sites.status == CLOSED,
    )
    d.builder.rows(
        f"{sites.kind}_open",
        "status open: exactly one of the technologies so marked is chosen",
        grid(sites.axis),
        [((sites.site[marked],), opened[marked], 1)],
        "=",
        1,
        where=np.isin(np.arange(len(sites.axis)), sites.site[marked]),
    )


def stretch(d: Draft, sites: Sites) -> None:
    d.builder.rows(
        f"{sites.kind}_stretch",
        "hours worked; soft, from capacity plus stretch at alpha = 0 to capacity at alpha = 1",
        d.by_period(sites),
        d.load(sites),
        "<=",
        sites.capacity_at(0),
        strict=sites.capacity,
        where=(sites.stretch[:, None] > 0) & (sites.capacity < tidy(bounds.most_hours(d.data, sites))),
    )


def storage(d: Draft) -> None:
    warehouses = d.data.warehouses
    site, _, period = d.stock_cells
    most = d.rounded(d.data.high.sum() + d.data.initial_stock.sum(axis=1))[warehouses.site]
    d.builder.rows(
        "storage",
        "stock is within the storage of the technology chosen",
        grid(warehouses.axis, d.data.periods),
        [
            ((site, period), d.columns.stock, 1),
            (
                (warehouses.site[:, None], d.t),
                d.columns.open["warehouse"][:, None],
                -np.minimum(warehouses.storage, most)[:, None],
            ),
        ],
        "<=",
        0,
        where=np.isin(np.arange(len(warehouses.axis)), warehouses.site[warehouses.storage < np.inf])[:, None],
    )


def single_source(d: Draft) -> None:
    for sites in d.data.echelons:
        pairs = d.columns.sourcing[sites.kind]
        most = d.data.high.sum(axis=(1, 2))[pairs.customer]
        most = most + (d.data.initial_stock.sum(axis=1)[pairs.site] if sites.kind == "warehouse" else 0)
        d.builder.rows(
            f"{sites.kind}_source",
            f"a {sites.kind} serves a single-source customer only as its source",
            [(sites.axis, pairs.site), (d.data.customers, pairs.customer)],
            [
                ((pairs.pair_of_lane[:, None],), d.columns.flow[DELIVERIES[sites.kind]][pairs.lanes], 1),
                ((np.arange(len(most)),), pairs.column, -d.rounded(most)),
            ],
            "<=",
            0,
        )
    terms: list[Terms] = [((pairs.customer,), pairs.column, 1) for pairs in d.columns.sourcing.values()]
    meaning = "a single-source customer has one source"
    d.builder.rows("single_source", meaning, grid(d.data.customers), terms, "<=", 1, where=d.data.single_source)


def serve_if_open(d: Draft, sites: Sites) -> None:
    kind, customers = DELIVERIES[sites.kind], len(d.data.customers)
    lanes = d.data.lanes[kind]
    pairs, pair = np.unique(lanes.option * customers + lanes.destination, return_inverse=True)
    most = sum_by(pair, bounds.lane_limits(d.data, kind, d.data.high).sum(axis=1), len(pairs))
    d.builder.rows(
        f"{sites.kind}_serves",
        f"tight: only an open {sites.kind} serves a customer, and with no more than it could want",
        [*options(sites, pairs // customers), (d.data.customers, pairs % customers)],
        [
            ((pair[:, None],), d.columns.flow[kind], 1),
            ((np.arange(len(pairs)),), d.columns.open[sites.kind][pairs // customers], -d.rounded(most)),
        ],
        "<=",
        0,
    )


def cover(d: Draft, sites: Sites) -> None:
    work = bounds.cover(d.data, sites)
    need = d.rounded(work.need(1))
    terms: list[Terms] = [((d.t,), d.columns.open[sites.kind][:, None], np.minimum(d.rounded(work.supply), need))]
    if sites.kind == "plant":
        terms.append(((d.t,), d.columns.open["warehouse"][:, None], np.minimum(d.rounded(work.stock)[:, None], need)))
    job = "make the demand so far" if sites.kind == "plant" else "ship the period's demand"
    meaning = f"tight: the open {sites.kind}s have the hours to {job}"
    index = grid(d.data.periods)
    d.builder.rows(
        f"cover_{sites.kind}s", meaning, index, terms, ">=", d.rounded(work.need(0)), strict=need, where=need > 0
    )


def _for_both(family: Callable[[Draft, Sites], None]) -> Callable[[Draft], None]:
    def add(draft: Draft) -> None:
        for sites in draft.data.echelons:
            family(draft, sites)

    return add


_PAPER = (
    *map(_for_both, (capacity, one_technology, most_sites)),
    balance,
    demand,
    _for_both(idle_if_closed),
    empty_if_closed,
    *map(_for_both, (status, stretch)),
    storage,
    single_source,
)
_FAMILIES = {"paper": _PAPER, "tight": (*_PAPER, _for_both(serve_if_open), _for_both(cover))}


def formulate(instance: Instance, formulation: str, *, exact: bool = False) -> tuple[Model, Columns]:
    """Derived figures are rounded to 12 digits for the files, unless `exact`."""
    builder = Builder()
    draft = Draft(builder, instance, add_columns(builder, instance), np.asarray if exact else tidy)
    for family in _FAMILIES[formulation]:
        family(draft)
    return builder.model([_ABOUT[formulation], _SOURCE]), draft.columns


def gates(model: Model, instance: Instance, columns: Columns) -> Gates:
    """The bound that each flow obeys, and the binary that switches it off."""
    switch = np.full(len(model.objective), -1)
    loose, strict = np.full((2, len(switch)), np.inf)
    for limit, asked in (loose, instance.low), (strict, instance.high):
        for kind, flow in columns.flow.items():
            switch[flow] = columns.open[instance.origins(kind).kind][instance.lanes[kind].option, None]
            limit[flow] = bounds.lane_limits(instance, kind, asked)
        limit[columns.stock] = bounds.demand_to_come(asked) + instance.initial_stock[:, :, None]
    host, warehouses = np.full(len(switch), -1), instance.warehouses
    host[columns.flow["inbound"]] = instance.lanes["inbound"].destination[:, None]
    host[columns.stock] = np.arange(len(warehouses.axis))[:, None, None]
    shape = len(warehouses.axis), len(switch)
    hosts = Matrix.from_terms(warehouses.site, columns.open["warehouse"], np.ones(len(warehouses)), shape)
    return Gates(switch, host, hosts, loose, strict)
