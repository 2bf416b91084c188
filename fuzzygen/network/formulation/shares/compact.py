"""The compact formulation: one binary for each facility and single-source customer, and no flows between them.

The customer's flows are its demand times that binary, its *share*, so they can be written in terms of it. This is done
to a finished model, whatever rows the rules gave it. Each customer's shares add up to 1, and a share is at most its
facility's binary. The rows on that customer's demand and source then hold by themselves, and are dropped. Every other
row gets the substitution, so the optimum stays the same. Three things need care.

- In an α-model the demand is `low + α · (high − low)`, so a flow has the product of α and a share. That is a column w
  with `w ≤ share`, where each customer's w add up to α. Since one share is 1 and the others 0, this is exact. Any other
  column that raises the demand, as α does, is treated alike, and is called a *factor* here.
- A minimum, a service share or initial stock can make it pay to deliver more than the demand. A flow then keeps a
  column for the *excess*.
- A customer with shortage, or with several modes from one facility, has choices beyond its source, so it keeps its
  flows. Each demand gets a row that ties its flows to the source, which makes the relaxation as tight as with shares.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from fuzzygen.model.builder import ABSENT
from fuzzygen.model.linear import AT_MOST, EQUAL, Family, Model, family_slices
from fuzzygen.model.reformulation import MatrixEntries, Reformulation, in_families, keep_members, with_sparse_rows
from fuzzygen.network.formulation.shares.deliveries import SERVES_ROWS, SOURCE_ROWS, Deliveries
from fuzzygen.network.formulation.shares.sourcing import Sourcing
from fuzzygen.network.formulation.shares.substitution import Substitution
from fuzzygen.support.arrays import Bools, Floats, Ints, sum_by


def compact_reformulation(deliveries: Deliveries, model: Model) -> Reformulation:
    """Restate a model in the compact formulation.

    The model must be crisp. Its demand rows may have terms in further columns that run from 0 to 1, such as α.
    """
    return _Compaction(deliveries, model).build()


def compact_width(deliveries: Deliveries, model: Model) -> int:
    """Return how many columns the compact formulation has at level 1, without building it."""
    sourcing = Sourcing(deliveries, model, model.strict, model.strict)
    dropped = sourcing.is_replaced.sum() + len(np.unique(_replaced_sources(deliveries, sourcing)))
    added = sourcing.has_share.sum() + (sourcing.has_excess & sourcing.is_carried).sum()
    return int(model.matrix.width - dropped + added)


class _Compaction:
    """The steps that restate one model. The `_add` methods add columns, and the `_with` methods add rows."""

    def __init__(self, deliveries: Deliveries, model: Model) -> None:
        self._deliveries = deliveries
        self._original = model
        self._rise_by_factor = _demand_rises(model, deliveries.width)
        self._most_rhs = model.loose + sum(np.maximum(rise, 0) for rise in self._rise_by_factor.values())
        self._sourcing = Sourcing(deliveries, model, model.loose, self._most_rhs)
        self._has_excess = self._sourcing.has_excess & self._sourcing.is_carried  # a flow that is kept needs none
        self._is_column_kept = np.ones(model.matrix.width, bool)
        self._is_column_kept[deliveries.column[self._sourcing.is_replaced]] = False
        self._is_column_kept[_replaced_sources(deliveries, self._sourcing)] = False
        self._substitution = Substitution(model, self._is_column_kept)

    def build(self) -> Reformulation:
        """Return the compact model, with the matrix that turns its solutions into the original's."""
        shares = self._add_shares()
        excess = self._add_excess()
        products_by_factor = {factor: self._add_products(factor) for factor in self._rise_by_factor}
        restated = self._substitution.apply(self._rows_to_keep())

        model = self._with_share_rows(restated.model, shares)
        model = self._with_excess_limits(model, excess)
        for factor, products in products_by_factor.items():
            model = self._with_product_rows(model, factor, products, shares)
        return replace(restated, model=self._with_source_rows(model))

    def _add_shares(self) -> Ints:
        """Add the shares, which stand for the source binaries and the flows. Return their columns by pair."""
        deliveries = self._deliveries
        has_share = self._sourcing.has_share
        families = _renamed(deliveries.pair_families, "share_{}", "1 if the {} sends the customer all its demand")
        shares = self._substitution.add_columns(families, has_share, binary=True)
        self._substitution.let_stand_for(shares[has_share], deliveries.pair_source[has_share], 1.0)
        self._let_carry(shares, self._original.loose)
        return shares

    def _add_excess(self) -> Ints:
        """Add a column for each delivery that has an excess, and return those columns."""
        flows = self._deliveries.column[self._has_excess]
        meaning = "sent to a single-source customer beyond its demand"
        families = _renamed(self._original.column_families, "{}_excess", meaning)
        excess: Ints = self._substitution.add_columns(families, _mask(flows, self._original.matrix.width))[flows]
        self._substitution.let_stand_for(excess, flows, 1.0)
        return excess

    def _add_products(self, factor: int) -> Ints:
        """Add the products of a factor and the shares whose demand it raises. Return their columns by pair."""
        deliveries = self._deliveries
        rise = self._rise_by_factor[factor]
        is_raised = sum_by(deliveries.customer, self._sourcing.units(rise) != 0, deliveries.customers.size) > 0
        has_product = self._sourcing.has_share & is_raised[deliveries.pair_customer]
        name = _column_name(self._original, factor)
        families = _renamed(deliveries.pair_families, f"{name}_{{}}", f"{name} times the share of the {{}}")
        products = self._substitution.add_columns(families, has_product)
        self._let_carry(products, rise)
        return products

    def _let_carry(self, column_of_pair: Ints, demand_by_row: Floats) -> None:
        """Let one unit of each pair's column stand for the flows that meet this much demand."""
        is_carried = self._sourcing.is_carried
        columns = column_of_pair[self._deliveries.pair[is_carried]]
        units = self._sourcing.units(demand_by_row)[is_carried]
        self._substitution.let_stand_for(columns, self._deliveries.column[is_carried], units)

    def _rows_to_keep(self) -> Bools:
        """Return which original rows remain. The shares make most rows of their customers hold by themselves."""
        deliveries = self._deliveries
        model = self._original
        matrix = model.matrix
        is_kept = np.ones(matrix.height + 1, bool)  # the last is for ABSENT
        for family_names in ["demand"], ["most_delivered"], SERVES_ROWS:
            rows = deliveries.terms_in(model, *family_names).row
            is_kept[rows[self._sourcing.is_replaced]] = False
        is_about_sources = in_families(model.row_families, [*SOURCE_ROWS, "single_source"])
        is_replaced_term = ~self._is_column_kept[matrix.columns] & is_about_sources[matrix.rows]
        is_kept[matrix.rows[is_replaced_term]] = False
        # An excess must still be tied to the source.
        source_rows = deliveries.terms_in(model, *SOURCE_ROWS).row
        is_kept[source_rows[self._has_excess]] = True
        return is_kept[:-1]

    def _with_share_rows(self, model: Model, shares: Ints) -> Model:
        """Add `Σ share = 1` for each customer, and `share ≤ open` for each share."""
        model = self._with_sum_rows(model, shares, "one_share", "a single-source customer has one source")
        has_share = self._sourcing.has_share
        rows = np.arange(has_share.sum())
        switches = self._substitution.position[self._sourcing.share_switches()]
        families = _renamed(self._deliveries.pair_families, "{}_share", "only an open {} has a share")
        terms = [MatrixEntries(rows, shares[has_share], 1.0), MatrixEntries(rows, switches, -1.0)]
        return with_sparse_rows(model, keep_members(families, has_share), terms, AT_MOST)

    def _with_product_rows(self, model: Model, factor: int, products: Ints, shares: Ints) -> Model:
        """Add `Σ product = factor` for each customer, and `product ≤ share` for each product."""
        name = _column_name(self._original, factor)
        meaning = f"a customer's products of {name} and a share add up to {name}"
        total_column = self._substitution.position[factor]
        model = self._with_sum_rows(model, products, f"{name}_total", meaning, total_column)

        has_product = products != ABSENT
        rows = np.arange(has_product.sum())
        meaning = f"the product of {name} and a share is 0 if the share is"
        families = _renamed(self._deliveries.pair_families, f"{{}}_{name}", meaning)
        terms = [MatrixEntries(rows, products[has_product], 1.0), MatrixEntries(rows, shares[has_product], -1.0)]
        return with_sparse_rows(model, keep_members(families, has_product), terms, AT_MOST)

    def _with_sum_rows(
        self, model: Model, column_of_pair: Ints, name: str, meaning: str, total_column: int | None = None
    ) -> Model:
        """Add rows by which the columns of each customer's pairs add up to `total_column`, or else to 1."""
        deliveries = self._deliveries
        has_column = column_of_pair != ABSENT
        customer = deliveries.pair_customer[has_column]
        has_row = np.bincount(customer, minlength=deliveries.customers.size) > 0
        row_of_customer = np.cumsum(has_row) - 1
        families = keep_members(_renamed([deliveries.customers], name, meaning), has_row)
        summed = MatrixEntries(row_of_customer[customer], column_of_pair[has_column], 1.0)
        if total_column is None:
            return with_sparse_rows(model, families, [summed], EQUAL, 1.0)
        total = MatrixEntries(np.arange(has_row.sum()), np.array(total_column), -1.0)
        return with_sparse_rows(model, families, [summed, total], EQUAL, 0.0)

    def _with_excess_limits(self, model: Model, excess: Ints) -> Model:
        """Add `Σ excess + demand ≤ high demand` in the place of each dropped row against dumping that has an excess."""
        sourcing = self._sourcing
        original = self._original
        is_capped = self._has_excess & (sourcing.ceiling_row != ABSENT)
        old_rows, first, row = np.unique(sourcing.ceiling_row[is_capped], return_index=True, return_inverse=True)
        delivery_of_row = np.flatnonzero(is_capped)[first]

        def in_new_rows(demand_by_row: Floats) -> Floats:
            return (sourcing.ceiling_coefficient * sourcing.units(demand_by_row))[delivery_of_row]

        terms = [MatrixEntries(row, excess[is_capped[self._has_excess]], sourcing.ceiling_coefficient[is_capped])]
        for factor, rise in self._rise_by_factor.items():
            terms.append(
                MatrixEntries(np.arange(len(old_rows)), self._substitution.position[factor], in_new_rows(rise))
            )
        room = original.loose[old_rows] - in_new_rows(original.loose)
        meaning = "nothing is dumped: the excess is at most the high demand, less the demand"
        old_families = keep_members(original.row_families, _mask(old_rows, original.matrix.height))
        return with_sparse_rows(model, _renamed(old_families, "most_excess", meaning), terms, AT_MOST, room)

    def _with_source_rows(self, model: Model) -> Model:
        """Add `flow ≤ most · source` for each delivery to a single-source customer that keeps its flows."""
        deliveries = self._deliveries
        sourcing = self._sourcing
        most = np.where(deliveries.may_exceed, sourcing.ceiling, sourcing.units(self._most_rhs))
        is_tied = (deliveries.pair != ABSENT) & ~sourcing.is_replaced & np.isfinite(most)
        flows = deliveries.column[is_tied]
        sources = deliveries.pair_source[deliveries.pair[is_tied]]
        rows = np.arange(len(flows))
        position = self._substitution.position
        terms = [MatrixEntries(rows, position[flows], 1.0), MatrixEntries(rows, position[sources], -most[is_tied])]
        meaning = "a lane to a single-source customer carries goods only from its source"
        families = _renamed(self._original.column_families, "{}_from_source", meaning)
        return with_sparse_rows(
            model, keep_members(families, _mask(flows, self._original.matrix.width)), terms, AT_MOST
        )


def _replaced_sources(deliveries: Deliveries, sourcing: Sourcing) -> Ints:
    """Return the source binaries of the customers that have shares. Each is there once for each of its pairs."""
    return np.compress(sourcing.is_shared[deliveries.pair_customer], deliveries.pair_source)


def _demand_rises(model: Model, network_width: int) -> dict[int, Floats]:
    """Return for each factor how much one unit of it adds to each row's demand.

    The factors are the columns after the network's own that have a term in a demand row.
    """
    matrix = model.matrix
    is_factor_term = (matrix.columns >= network_width) & in_families(model.row_families, ["demand"])[matrix.rows]
    rises = {}
    for factor in np.unique(matrix.columns[is_factor_term]).tolist():
        is_its_term = is_factor_term & (matrix.columns == factor)
        rises[factor] = sum_by(matrix.rows[is_its_term], -matrix.values[is_its_term], matrix.height)
    return rises


def _column_name(model: Model, column: int) -> str:
    """Return a short name for a column, such as `alpha`, or `piece2` for the second of a family."""
    family, span = next((family, span) for family, span in family_slices(model.column_families) if column < span.stop)
    return f"{family.name}{column - span.start + 1}" if family.axes else family.name


def _renamed(families: Sequence[Family], name: str, meaning: str) -> list[Family]:
    """Return the same members under other names. Each `{}` stands for a family's present name."""
    return [replace(family, name=name.format(family.name), meaning=meaning.format(family.name)) for family in families]


def _mask(positions: Ints, size: int) -> Bools:
    mask = np.zeros(size, bool)
    mask[positions] = True
    return mask
