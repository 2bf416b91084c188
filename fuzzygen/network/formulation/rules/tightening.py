import numpy as np

from fuzzygen.model.builder import Terms, grid
from fuzzygen.model.linear import IMPLIED
from fuzzygen.network.data import bounds
from fuzzygen.network.data.cover import cover, covered
from fuzzygen.network.data.members import Facilities
from fuzzygen.network.formulation.builder import ModelBuilder
from fuzzygen.network.formulation.rule import Rule
from fuzzygen.support.arrays import sum_by


class Tightening(Rule):
    """Rows that cut off no optimum, but much of the relaxation. `--formulation paper` leaves them out.

    ```text
    Σ flow ≤ most · open             each facility and customer
    Σ capacity · open ≥ demand       each kind of site and period; soft, like the demand
    ```
    """

    title = "Rows that speed up solvers"
    formulations = ("tight",)

    def rows(self, d: ModelBuilder) -> None:
        for sites in d.network.echelons:
            self._serves(d, sites)
        for sites in covered(d.network):
            self._cover(d, sites)

    def _serves(self, d: ModelBuilder, sites: Facilities) -> None:
        network, lanes, customers = d.network, d.network.deliveries(sites), len(d.network.customers)
        pairs, pair = np.unique(lanes.facility * customers + lanes.destination, return_inverse=True)
        most = sum_by(pair, d.by_stage(bounds.lane_limits(network, lanes)), len(pairs))
        facility, customer = np.divmod(pairs, customers)
        d.builder.rows(
            f"{sites.kind}_serves",
            f"tight: only an open {sites.kind} serves a customer, and with no more than it could want",
            [*sites.index(facility[:, None]), (network.customers, customer[:, None]), (network.stages, d.stage)],
            [
                ((pair[:, None], network.stage_of_period), d.flow(lanes), 1),
                ((np.arange(len(pairs))[:, None], d.stage), d.open(sites)[facility], -d.rounded(most)),
            ],
            "<=",
            0,
        )

    def _cover(self, d: ModelBuilder, sites: Facilities) -> None:
        work = cover(d.network, sites)
        own = work if d.span == (0, 1) else cover(d.network, sites, span=d.span)
        need = d.rounded(work.need(1))
        terms: list[Terms] = [((d.t,), d.running(sites), np.minimum(d.rounded(work.supply), need))]
        if work.is_cumulative and d.network.is_phased:
            by, made_in = np.tril_indices(len(d.t))
            share = np.minimum(d.rounded(work.each_period)[:, made_in], need[by])
            terms = [((by,), d.open(sites)[:, made_in], share)]
        if work.is_cumulative:
            stock = np.minimum(d.rounded(work.stock)[:, None], need)
            terms.append(((d.t,), d.open(d.network.warehouses)[:, :1], stock))
        job = "make the demand so far" if work.is_cumulative else "ship the period's demand"
        meaning, loose = f"tight: the open {sites.kind}s have the hours to {job}", d.rounded(own.need(0))
        d.builder.rows(
            f"{IMPLIED}{sites.kind}s",
            meaning,
            grid(d.network.periods),
            terms,
            ">=",
            loose,
            strict=d.rounded(own.need(1)),
            where=need > 0,
        )
