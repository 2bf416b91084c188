"""The compact formulation: one binary for each facility and single-source customer, and no flows between them.

The customer's flows are its demand times that binary, its *share*, so they can be written in terms of it. This is done
to a finished model, whatever rows the rules gave it. Three things need care.

- In an α-model the demand is `low + α · (high − low)`, so a flow has the product of α and a share. That is a column w
  with `w ≤ share`, where each customer's w add up to α. Since one share is 1 and the others 0, this is exact.
- A minimum, a service share or initial stock can make it pay to deliver more than the demand. A flow then keeps a
  column for the *excess*.
- A customer with shortage, or with several modes from one facility, has choices beyond its source, so it keeps its
  flows. Each demand gets a row that ties its flows to the source, which makes the relaxation as tight as with shares.
"""

from dataclasses import replace

import numpy as np

from fuzzygen.model.linear import AT_MOST, EQUAL, Family, Model, spans
from fuzzygen.model.reformulation import Reformulation, Terms, in_families, members, with_sparse_rows
from fuzzygen.network.formulation.shares.deliveries import NONE, SERVES_ROWS, SOURCE_ROWS, Deliveries, Sourcing
from fuzzygen.network.formulation.shares.substitution import Substitution, renamed
from fuzzygen.support.arrays import Bools, Floats, Ints, sum_by


def compact(deliveries: Deliveries, model: Model) -> Reformulation:
    """The model must be crisp. Its demand rows may have terms in further columns from 0 to 1, such as α."""
    return _Compaction(deliveries, model).result()


def compact_width(deliveries: Deliveries, model: Model) -> int:
    """How many columns the compact formulation has at level 1, found without building it."""
    sourcing = Sourcing(deliveries, model, model.strict, model.strict)
    sources = np.unique(deliveries.pair_source[sourcing.is_shared[deliveries.pair_customer]])
    added = sourcing.has_share.sum() + (sourcing.has_excess & sourcing.is_carried).sum()
    return int(model.matrix.width - sourcing.is_replaced.sum() - len(sources) + added)


class _Compaction:
    def __init__(self, deliveries: Deliveries, model: Model) -> None:
        self._deliveries = deliveries
        self._model = model
        self._rises = _rises(model, deliveries.width)
        self._most = model.loose + sum(np.maximum(rise, 0) for rise in self._rises.values())
        self._sourcing = sourcing = Sourcing(deliveries, model, model.loose, self._most)
        is_kept = np.ones(model.matrix.width, bool)
        is_kept[deliveries.column[sourcing.is_replaced]] = False
        is_kept[deliveries.pair_source[sourcing.is_shared[deliveries.pair_customer]]] = False
        self._is_kept = is_kept
        self._substitution = Substitution(model, is_kept)
        self._has_excess = sourcing.has_excess & sourcing.is_carried

    def result(self) -> Reformulation:
        share = self._add_shares()
        excess = self._add_excess()
        products = {column: self._add_products(column) for column in self._rises}
        restated = self._substitution.applied(self._rows_to_keep())
        model = self._with_share_rows(restated.model, share)
        model = self._with_ceilings(model, excess)
        for column, product in products.items():
            model = self._with_product_rows(model, column, product, share)
        return replace(restated, model=self._with_source_rows(model))

    def _add_shares(self) -> Ints:
        deliveries = self._deliveries
        has_share = self._sourcing.has_share
        families = renamed(deliveries.pair_families, "share_{}", "1 if the {} sends the customer all its demand")
        share = self._substitution.add(families, has_share, binary=True)
        self._substitution.stands_for(share[has_share], deliveries.pair_source[has_share], 1.0)
        self._carries(share, self._model.loose)
        return share

    def _carries(self, by_pair: Ints, demand: Floats) -> None:
        """Let these columns stand for the flows of this much demand."""
        is_carried = self._sourcing.is_carried
        column = by_pair[self._deliveries.pair[is_carried]]
        units = self._sourcing.units(demand)[is_carried]
        self._substitution.stands_for(column, self._deliveries.column[is_carried], units)

    def _add_excess(self) -> Ints:
        """Returns the new column of each delivery that has an excess."""
        original = self._deliveries.column[self._has_excess]
        is_member = np.zeros(self._model.matrix.width, bool)
        is_member[original] = True
        families = renamed(
            self._model.column_families, "{}_excess", "sent to a single-source customer beyond its demand"
        )
        excess: Ints = self._substitution.add(families, is_member)[original]
        self._substitution.stands_for(excess, original, 1.0)
        return excess

    def _add_products(self, column: int) -> Ints:
        """The products of the shares with a column that raises the demand."""
        deliveries = self._deliveries
        rise = self._rises[column]
        moves = sum_by(deliveries.customer, self._sourcing.units(rise) != 0, deliveries.customers.size) > 0
        factor = _name_of(self._model, column)
        families = renamed(deliveries.pair_families, f"{factor}_{{}}", f"{factor} times the share of the {{}}")
        product = self._substitution.add(families, self._sourcing.has_share & moves[deliveries.pair_customer])
        self._carries(product, rise)
        return product

    def _rows_to_keep(self) -> Bools:
        """The shares make most rows of their customers hold. Only an excess must still be tied to the source."""
        deliveries = self._deliveries
        model = self._model
        is_kept = np.ones(model.matrix.height + 1, bool)  # the last is for NONE
        for names in ["demand"], ["most_delivered"], SERVES_ROWS:
            is_kept[deliveries.rows_in(model, *names)[0][self._sourcing.is_replaced]] = False
        on_sources = in_families(model.row_families, [*SOURCE_ROWS, "single_source"])
        is_gone = ~self._is_kept[model.matrix.columns] & on_sources[model.matrix.rows]
        is_kept[model.matrix.rows[is_gone]] = False
        is_kept[deliveries.rows_in(model, *SOURCE_ROWS)[0][self._has_excess]] = True
        return is_kept[:-1]

    def _with_share_rows(self, model: Model, share: Ints) -> Model:
        has_share = self._sourcing.has_share
        model = self._with_sums(model, share, "one_share", "a single-source customer has one source", None)
        rows = np.arange(has_share.sum())
        opened = self._substitution.position[self._sourcing.switches()]
        families = renamed(self._deliveries.pair_families, "{}_share", "only an open {} has a share")
        terms = [Terms(rows, share[has_share], 1.0), Terms(rows, opened, -1.0)]
        return with_sparse_rows(model, members(families, has_share), terms, AT_MOST)

    def _with_product_rows(self, model: Model, column: int, product: Ints, share: Ints) -> Model:
        factor = _name_of(self._model, column)
        meaning = f"a customer's products of {factor} and a share add up to {factor}"
        model = self._with_sums(model, product, f"{factor}_total", meaning, self._substitution.position[column])
        exists = product != NONE
        rows = np.arange(exists.sum())
        meaning = f"the product of {factor} and a share is 0 if the share is"
        families = renamed(self._deliveries.pair_families, f"{{}}_{factor}", meaning)
        terms = [Terms(rows, product[exists], 1.0), Terms(rows, share[exists], -1.0)]
        return with_sparse_rows(model, members(families, exists), terms, AT_MOST)

    def _with_sums(self, model: Model, by_pair: Ints, name: str, meaning: str, total: int | None) -> Model:
        """Each customer's columns add up to the column `total`, or else to 1."""
        deliveries = self._deliveries
        exists = by_pair != NONE
        customer = deliveries.pair_customer[exists]
        has_row = np.bincount(customer, minlength=deliveries.customers.size) > 0
        terms = [Terms((np.cumsum(has_row) - 1)[customer], by_pair[exists], 1.0)]
        if total is not None:
            terms.append(Terms(np.arange(has_row.sum()), np.array(total), -1.0))
        families = members(renamed([deliveries.customers], name, meaning), has_row)
        return with_sparse_rows(model, families, terms, EQUAL, 1.0 if total is None else 0.0)

    def _with_ceilings(self, model: Model, excess: Ints) -> Model:
        """Where nothing may be dumped, the excess and the demand together stay within the high demand."""
        sourcing = self._sourcing
        is_capped = self._has_excess & (sourcing.ceiling_row != NONE)
        old_rows, first, row = np.unique(sourcing.ceiling_row[is_capped], return_index=True, return_inverse=True)
        delivery = np.flatnonzero(is_capped)[first]
        coefficient = sourcing.ceiling_coefficient
        terms = [Terms(row, excess[is_capped[self._has_excess]], coefficient[is_capped])]
        for column, rise in self._rises.items():
            position = self._substitution.position[column]
            terms.append(Terms(np.arange(len(first)), position, (coefficient * sourcing.units(rise))[delivery]))
        room = self._model.loose[old_rows] - (coefficient * sourcing.units(self._model.loose))[delivery]
        meaning = "nothing is dumped: the excess is at most the high demand, less the demand"
        return with_sparse_rows(model, self._like(old_rows, "most_excess", meaning), terms, AT_MOST, room)

    def _with_source_rows(self, model: Model) -> Model:
        """Tie each demand of a single-source customer that keeps its flows to its source."""
        deliveries = self._deliveries
        sourcing = self._sourcing
        most = np.where(deliveries.may_exceed, sourcing.ceiling, sourcing.units(self._most))
        is_tied = (deliveries.pair != NONE) & ~sourcing.is_replaced & np.isfinite(most)
        original = deliveries.column[is_tied]
        is_member = np.zeros(self._model.matrix.width, bool)
        is_member[original] = True
        meaning = "a lane to a single-source customer carries goods only from its source"
        families = members(renamed(self._model.column_families, "{}_from_source", meaning), is_member)
        rows = np.arange(len(original))
        position = self._substitution.position
        source = position[deliveries.pair_source[deliveries.pair[is_tied]]]
        terms = [Terms(rows, position[original], 1.0), Terms(rows, source, -most[is_tied])]
        return with_sparse_rows(model, families, terms, AT_MOST)

    def _like(self, rows: Ints, name: str, meaning: str) -> list[Family]:
        """A family with the labels of these rows of the original."""
        is_member = np.zeros(self._model.matrix.height, bool)
        is_member[rows] = True
        return renamed(members(self._model.row_families, is_member), name, meaning)


def _rises(model: Model, width: int) -> dict[int, Floats]:
    """For each column after the network's own that is in a demand row, how much it adds to each row's demand."""
    terms = model.matrix
    is_rise = (terms.columns >= width) & in_families(model.row_families, ["demand"])[terms.rows]
    rises = {}
    for column in np.unique(terms.columns[is_rise]).tolist():
        own = is_rise & (terms.columns == column)
        rises[column] = sum_by(terms.rows[own], -terms.values[own], terms.height)
    return rises


def _name_of(model: Model, column: int) -> str:
    """Such as `alpha`, or `piece2` for the second of a family."""
    family, span = next((family, span) for family, span in spans(model.column_families) if column < span.stop)
    return f"{family.name}{column - span.start + 1}" if family.axes else family.name
