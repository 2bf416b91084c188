"""The model that Benders decomposition bounds: only the sites are binary, and each lane has the tightest bound.

- A single-source customer may spread its demand over several facilities, but by the same shares for every product and
  period. With hundreds of small customers, few of them are ever split, so this is nearly exact. The demand at a level
  is `(1 − α) · low + α · high`, so there is a column for each of the two parts, and the matrix is the same at every
  level.
- Where it can pay to deliver more than the demand, the excess gets a column of its own. Otherwise a lane's bound would
  be the high demand, and a site that is three quarters open could serve all of the low demand.
- Any other binary that the master does not take is left out, and its rows are eased to suit either of its values.

A network with none of these is its own relaxation. With only the second, the relaxation is exact.
"""

from dataclasses import replace

import numpy as np

from fuzzygen.model.linear import AT_LEAST, AT_MOST, EQUAL, Family, Model, VariableUpperBounds
from fuzzygen.model.reformulation import Reformulation, Terms, always_hold, in_families, keep_rows, with_sparse_rows
from fuzzygen.network.formulation.shares.deliveries import NONE, SERVES_ROWS, SOURCE_ROWS, Deliveries, Sourcing
from fuzzygen.network.formulation.shares.substitution import Substitution
from fuzzygen.support.arrays import Bools, Floats, Ints, sum_by


def relaxation(deliveries: Deliveries, model: Model, is_left_out: Bools) -> Reformulation:
    """The model must have its upper bounds. `is_left_out` marks binaries, and must include those of the sources."""
    is_dropped = in_families(model.row_families, [*SERVES_ROWS, *SOURCE_ROWS, "single_source"])
    return _Relaxation(deliveries, _eased(keep_rows(model, ~is_dropped), is_left_out), is_left_out).result()


def _eased(model: Model, is_left_out: Bools) -> Model:
    """The model with no terms in these binaries. Each one's cost is spread over the flows that it lets through."""
    terms = model.matrix
    is_gone = is_left_out[terms.columns]
    if not is_gone.any():
        return model
    row = terms.rows[is_gone]
    binary = terms.columns[is_gone]
    coefficient = terms.values[is_gone]
    count = np.bincount(row, minlength=terms.height)
    leeway = sum_by(row, np.where(model.sense[row] * coefficient > 0, coefficient, 0), terms.height)
    # From `Σ flow ≤ most · binary` in each period, the binary is at least the flows' sum over the sum of the `most`.
    is_odd = ~is_gone & ((terms.values < 0) | model.integer[terms.columns])
    is_bound = (count == 1) & (model.sense == AT_MOST) & (model.loose == 0) & (model.strict == 0) & (leeway < 0)
    is_bound &= sum_by(terms.rows, is_odd, terms.height) == 0
    counts = is_bound[row]
    most = sum_by(binary[counts], -coefficient[counts], terms.width)
    price = np.zeros(terms.height)
    price[row[counts]] = model.objective[binary[counts]] / most[binary[counts]]
    charge = sum_by(terms.columns, np.where(is_gone, 0, price[terms.rows] * terms.values), terms.width)
    eased = replace(
        model,
        objective=model.objective + charge,
        matrix=replace(terms, values=np.where(is_gone, 0, terms.values)),
        loose=model.loose - leeway,
        strict=model.strict - leeway,
    )
    assert model.upper_bounds is not None
    upper = np.where(model.integer, model.upper, np.maximum(model.upper_bounds.loose, model.upper_bounds.strict))
    return keep_rows(eased, (count == 0) | ((model.sense != EQUAL) & ~always_hold(eased, upper)))


class _Relaxation:
    def __init__(self, deliveries: Deliveries, model: Model, is_left_out: Bools) -> None:
        assert model.upper_bounds is not None
        self._deliveries = deliveries
        self._model = model
        self._bounds = model.upper_bounds
        self._sourcing = sourcing = Sourcing(deliveries, model, model.loose, model.strict)
        self._demand_ends = sourcing.units(model.loose), sourcing.units(model.strict)
        self._is_kept = ~is_left_out
        self._is_kept[deliveries.column[sourcing.is_replaced]] = False
        self._substitution = Substitution(model, self._is_kept)
        self._switches: list[Ints] = []  # these two are of the new columns
        self._limits: tuple[list[Floats], list[Floats]] = [], []

    def result(self) -> Reformulation:
        sourcing = self._sourcing
        shares = [self._add_shares(end) for end in (0, 1)]
        excess = self._add_excess()
        is_row_kept = ~in_families(self._model.row_families, ["most_delivered"])
        is_row_kept[sourcing.row[sourcing.is_replaced & (sourcing.row != NONE)]] = False
        is_demand = in_families(self._model.row_families, ["demand"])
        restated = self._substitution.applied(is_row_kept & ~is_demand)
        model = self._with_demands(restated.model, is_row_kept & is_demand)
        for end, (columns, totals) in enumerate(shares):
            model = self._with_share_rows(model, columns, totals, end)
        model = self._with_ceilings(model, excess)
        return replace(restated, model=replace(model, upper_bounds=self._upper_bounds(model.matrix.width)))

    def _add_shares(self, end: int) -> tuple[Ints, Floats]:
        """A column for the units of each pair that have the mix of the low demand, or of the high one."""
        deliveries = self._deliveries
        has_share = self._sourcing.has_share
        is_carried = self._sourcing.is_carried
        pair = deliveries.pair[is_carried]
        units = self._demand_ends[end][is_carried]
        totals = np.zeros(deliveries.customers.size)
        totals[deliveries.pair_customer[has_share]] = sum_by(pair, units, len(has_share))[has_share]
        columns = self._substitution.add([Family("share", "", len(has_share))], has_share)
        mix = units / totals[deliveries.customer[is_carried]]
        self._substitution.stands_for(columns[pair], deliveries.column[is_carried], mix)
        self._switches.append(self._sourcing.switches())
        most = totals[deliveries.pair_customer[has_share]]
        self._limits[end].append(most)
        self._limits[1 - end].append(np.zeros(len(most)))
        return columns[has_share], totals

    def _add_excess(self) -> Ints:
        has_excess = self._sourcing.has_excess
        original = self._deliveries.column[has_excess]
        excess = self._substitution.add([Family("excess", "", len(original))], np.ones(len(original), bool))
        self._substitution.stands_for(excess, original, 1.0)
        self._switches.append(self._bounds.switch[original])
        for limits, most, demand in zip(
            self._limits, (self._bounds.loose, self._bounds.strict), self._demand_ends, strict=True
        ):
            limits.append(np.maximum(most[original] - demand[has_excess], 0))
        return excess

    def _with_demands(self, model: Model, is_row: Bools) -> Model:
        """The demand rows that remain are without the excess. Where that has a ceiling, they become equations."""
        demands = keep_rows(self._model, is_row)
        terms = demands.matrix
        own = Terms(terms.rows, self._substitution.position[terms.columns], terms.values)
        sense = EQUAL if (self._sourcing.ceiling_row != NONE).any() else AT_LEAST
        return with_sparse_rows(model, demands.row_families, [own], sense, demands.loose, demands.strict)

    def _with_share_rows(self, model: Model, columns: Ints, totals: Floats, end: int) -> Model:
        is_shared = self._sourcing.is_shared
        row = (np.cumsum(is_shared) - 1)[self._deliveries.pair_customer[self._sourcing.has_share]]
        sides = [np.zeros(is_shared.sum()), np.zeros(is_shared.sum())]
        sides[end] = totals[is_shared]
        family = Family("shares", "", int(is_shared.sum()))
        return with_sparse_rows(model, [family], [Terms(row, columns, 1.0)], EQUAL, *sides)

    def _with_ceilings(self, model: Model, excess: Ints) -> Model:
        sourcing = self._sourcing
        is_capped = sourcing.has_excess & (sourcing.ceiling_row != NONE)
        _, first, row = np.unique(sourcing.ceiling_row[is_capped], return_index=True, return_inverse=True)
        delivery = np.flatnonzero(is_capped)[first]
        room = [np.maximum(sourcing.ceiling - demand, 0)[delivery] for demand in self._demand_ends]
        terms = Terms(row, excess[is_capped[sourcing.has_excess]], 1.0)
        return with_sparse_rows(model, [Family("most_excess", "", len(first))], [terms], AT_MOST, *room)

    def _upper_bounds(self, width: int) -> VariableUpperBounds:
        bounds = self._bounds
        position = np.append(self._substitution.position, NONE)
        switch = position[np.concatenate([bounds.switch[self._is_kept], *self._switches])]
        is_site = sum_by(bounds.hosts.rows, ~self._is_kept[bounds.hosts.columns], bounds.hosts.height) == 0
        host = np.where(np.append(is_site, False), np.append(np.cumsum(is_site) - 1, NONE), NONE)[bounds.host]
        host = np.append(host[self._is_kept], np.full(width - self._is_kept.sum(), NONE))
        hosts = bounds.hosts.take_rows(np.flatnonzero(is_site))
        hosts = replace(hosts, columns=position[hosts.columns], width=width)
        ends = []
        for most, demand, added in zip((bounds.loose, bounds.strict), self._demand_ends, self._limits, strict=True):
            within_demand = most.copy()
            within_demand[self._deliveries.column] = demand
            ends.append(np.concatenate([within_demand[self._is_kept], *added]))
        return VariableUpperBounds(switch, host, hosts, *ends)
