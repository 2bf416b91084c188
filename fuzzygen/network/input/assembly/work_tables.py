"""Reads the production and handling tables. The most specific row for a facility and product gives all its figures."""

from collections.abc import Mapping

import numpy as np

from fuzzygen.network.data.kinds import NODE_KINDS
from fuzzygen.network.data.members import Facilities
from fuzzygen.network.formulation.rules.production import Production
from fuzzygen.network.input.labels.axes import ALL, BAD
from fuzzygen.network.input.reading.fuzzy_cells import with_figures
from fuzzygen.network.input.reading.matching import match_rows
from fuzzygen.network.input.reading.mixed_kinds import read_places, read_technologies
from fuzzygen.network.input.reading.reader import ColumnReader
from fuzzygen.support.arrays import Bools, Ints
from fuzzygen.tables.stack import TableStack

# The parameter "carries" has no column. It follows from which rows there are.
_PARAMETERS = [parameter for parameter in Production.parameters if parameter.name != "carries"]


def with_work_tables(reader: ColumnReader, facilities: Mapping[str, Facilities]) -> dict[str, Facilities]:
    """Return the facilities of each kind, with the products that each can make or handle and the figures for those."""
    completed = dict(facilities)
    for spec in Production.tables:
        stack = reader.stacks[spec.name]
        kinds = [kind for kind in facilities if NODE_KINDS[kind].product_table == spec.name]
        echelons = [facilities[kind] for kind in kinds]
        nodes = [read_places(reader, table, "site", kinds, "type") for table in stack.tables]
        technologies = [read_technologies(table, echelons, reader.findings) for table in stack.tables]
        for kind in kinds:
            node = np.concatenate([by_kind[kind] for by_kind in nodes])
            technology = np.concatenate([by_kind[kind] for by_kind in technologies])
            completed[kind] = _with_products(reader, stack, facilities[kind], node, technology)
    return completed


def _with_products(
    reader: ColumnReader, stack: TableStack, sites: Facilities, node: Ints, technology: Ints
) -> Facilities:
    """Return one kind of facility with its figures by product, given each record's site and technology."""
    coverages = [reader.facility_coverage(stack, sites, node, technology), reader.coverage(stack, "product")]
    shape = [coverage.size for coverage in coverages]
    columns = [reader.stacked_figures(stack, parameter.field.name) for parameter in _PARAMETERS]
    matched = match_rows(stack, columns, coverages, reader.findings)
    figures = {
        parameter.name: column.take(matched.records).scatter(matched.positions, shape, parameter.default)
        for parameter, column in zip(_PARAMETERS, columns, strict=True)
    }
    # A site that is not listed makes whatever is in demand or, if it is a warehouse, handles everything.
    default_products = reader.demanded_products() | (sites.kind == "warehouse")
    carries = np.outer(~_is_listed(sites, node, technology), default_products)
    carries[matched.positions] = True
    return with_figures(sites.with_values(carries=carries), figures)


def _is_listed(sites: Facilities, node: Ints, technology: Ints) -> Bools:
    """Return whether some record is about each facility's site. A row for `*` is about those with its technology."""
    at_any_site = technology[(node == ALL) & (technology != BAD)]
    if ALL in at_any_site:
        return np.ones(len(sites), bool)
    site_has_technology = sites.any_by_node(np.isin(sites.technology, at_any_site))
    return np.isin(sites.node, node) | site_has_technology[sites.node]
