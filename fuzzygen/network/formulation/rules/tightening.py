"""The rule that adds valid inequalities, which make the tight formulation quicker to solve."""

import numpy as np

from fuzzygen.model.builder import Term, grid
from fuzzygen.model.linear import IMPLIED_ROW_PREFIX
from fuzzygen.network.data import bounds
from fuzzygen.network.data.cover import CapacityCover, capacity_cover_of, covered_echelons
from fuzzygen.network.data.members import Facilities
from fuzzygen.network.formulation.builder import ModelBuilder, SoftRhs
from fuzzygen.network.formulation.rule import Rule, Structure
from fuzzygen.support.arrays import Floats, sum_by


class Tightening(Rule):
    """Rows that cut off no optimum, but much of the relaxation. `--formulation paper` leaves them out.

    ```text
    Σ flow ≤ most · open             each facility and customer
    Σ capacity · open ≥ demand       each kind of site and period; soft, like the demand
    ```
    """

    title = "Rows that speed up solvers"
    formulations = ("tight",)
    # These rows follow from the others and from the bounds.
    preserves = Structure.ALL

    def add_rows(self, model: ModelBuilder) -> None:
        """Add the rows that tie each delivery to its facility, and then the cover rows."""
        for sites in model.network.echelons:
            _add_serves_rows(model, sites)
        for sites in covered_echelons(model.network):
            _add_cover_rows(model, sites)


def _add_serves_rows(model: ModelBuilder, sites: Facilities) -> None:
    """Add a row for each stage, and each pair of a facility and a customer that some lane joins."""
    network = model.network
    lanes = network.lanes_to_customers(sites)
    customer_count = len(network.customers)
    keys, pair_of_lane = np.unique(lanes.facility * customer_count + lanes.destination, return_inverse=True)
    facility, customer = np.divmod(keys, customer_count)
    pair = np.arange(len(keys))[:, None]
    most = sum_by(pair_of_lane, model.summed_by_stage(bounds.max_flow(network, lanes)), len(keys))
    model.add_rows(
        f"{sites.kind}_serves",
        f"tight: only an open {sites.kind} serves a customer, and with no more than it could want",
        index=[*sites.index(facility[:, None]), (network.customers, customer[:, None]), (network.stages, model.stages)],
        terms=[
            Term(rows=(pair_of_lane[:, None], network.stage_of_period), columns=model.flow(lanes), coefficient=1),
            Term(rows=(pair, model.stages), columns=model.open(sites)[facility], coefficient=-model.rounded(most)),
        ],
        sense="<=",
        rhs=0,
    )


def _add_cover_rows(model: ModelBuilder, sites: Facilities) -> None:
    """Add a row for each period, which says that the open facilities can do the work that they cannot escape."""
    network = model.network
    # The coefficients come from the whole range of levels, so that every part of a problem has the same matrix.
    whole_range = capacity_cover_of(network, sites)
    this_span = whole_range if model.span == (0, 1) else capacity_cover_of(network, sites, span=model.span)
    most_needed = model.rounded(whole_range.demand_at(1))
    job = "make the demand so far" if whole_range.is_cumulative else "ship the period's demand"
    model.add_rows(
        f"{IMPLIED_ROW_PREFIX}{sites.kind}s",
        f"tight: the open {sites.kind}s have the hours to {job}",
        index=grid(network.periods),
        terms=_supply_terms(model, sites, whole_range, most_needed),
        sense=">=",
        rhs=SoftRhs(loose=model.rounded(this_span.demand_at(0)), strict=model.rounded(this_span.demand_at(1))),
        where=most_needed > 0,
    )


def _supply_terms(model: ModelBuilder, sites: Facilities, work: CapacityCover, most_needed: Floats) -> list[Term]:
    """Return what each binary contributes in each period. None counts for more than all that is needed."""
    supply = np.minimum(model.rounded(work.supply), most_needed)
    capacity = Term(rows=(model.periods,), columns=model.running(sites), coefficient=supply)
    if not work.is_cumulative:
        return [capacity]
    if model.network.is_phased:
        # A plant helps with the demand so far in each earlier period in which it was open.
        needed_by, made_in = np.tril_indices(len(model.periods))
        supply = np.minimum(model.rounded(work.supply_by_period)[:, made_in], most_needed[needed_by])
        capacity = Term(rows=(needed_by,), columns=model.open(sites)[:, made_in], coefficient=supply)
    initial_stock = np.minimum(model.rounded(work.stock)[:, None], most_needed)
    open_at_first = model.open(model.network.warehouses)[:, :1]
    return [capacity, Term(rows=(model.periods,), columns=open_at_first, coefficient=initial_stock)]
