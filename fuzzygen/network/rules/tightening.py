import numpy as np

from fuzzygen.model.builder import Terms, grid
from fuzzygen.model.linear import IMPLIED
from fuzzygen.network import bounds
from fuzzygen.network.data import Facilities
from fuzzygen.network.draft import Draft
from fuzzygen.network.rule import Rule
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

    def rows(self, d: Draft) -> None:
        for family in self._serves, self._cover:
            for sites in d.network.echelons:
                family(d, sites)

    def _serves(self, d: Draft, sites: Facilities) -> None:
        lanes, customers = d.network.deliveries(sites), len(d.network.customers)
        pairs, pair = np.unique(lanes.facility * customers + lanes.destination, return_inverse=True)
        most = sum_by(pair, bounds.lane_limits(d.network, lanes, d.network.high).sum(axis=1), len(pairs))
        d.builder.rows(
            f"{sites.kind}_serves",
            f"tight: only an open {sites.kind} serves a customer, and with no more than it could want",
            [*sites.index(pairs // customers), (d.network.customers, pairs % customers)],
            [
                ((pair[:, None],), d.flow(lanes), 1),
                ((np.arange(len(pairs)),), d.open(sites)[pairs // customers], -d.rounded(most)),
            ],
            "<=",
            0,
        )

    def _cover(self, d: Draft, sites: Facilities) -> None:
        work = bounds.cover(d.network, sites)
        need = d.rounded(work.need(1))
        terms: list[Terms] = [((d.t,), d.open(sites)[:, None], np.minimum(d.rounded(work.supply), need))]
        if sites.role == "source":
            terms.append(
                ((d.t,), d.open(d.network.warehouses)[:, None], np.minimum(d.rounded(work.stock)[:, None], need))
            )
        job = "make the demand so far" if sites.role == "source" else "ship the period's demand"
        meaning, loose = f"tight: the open {sites.kind}s have the hours to {job}", d.rounded(work.need(0))
        d.builder.rows(
            f"{IMPLIED}{sites.kind}s", meaning, grid(d.network.periods), terms, ">=", loose, strict=need, where=need > 0
        )
