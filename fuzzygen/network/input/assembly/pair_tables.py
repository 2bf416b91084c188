"""Reads the tables whose rows are pairs of labels: the recipes and the distances."""

from dataclasses import replace
from functools import partial
from graphlib import CycleError

import numpy as np

from fuzzygen.network.data.bill_of_materials import lines_in_assembly_order
from fuzzygen.network.data.members import Pairs
from fuzzygen.network.input.labels.axes import ALL, BAD, lookup, report_unknown
from fuzzygen.network.input.reading.coverage import Coverage
from fuzzygen.network.input.reading.matching import distinct_pairs, match_rows, report_repeats
from fuzzygen.network.input.reading.reader import ColumnReader
from fuzzygen.support.arrays import Ints
from fuzzygen.support.findings import Findings
from fuzzygen.support.wording import shortened_label
from fuzzygen.tables.stack import TableStack
from fuzzygen.tables.table import Table


def read_recipes(reader: ColumnReader) -> Pairs:
    """Return the pairs of a product and one of its parts, each with the quantity of the part."""
    stack = reader.stacks["recipes"]
    products = reader.axes["product"]
    product = reader.stacked_positions(stack, products, "product", wildcards=False)
    part = reader.stacked_positions(stack, products, "part", wildcards=False)
    report_repeats(stack, [product, part], reader.findings)
    records = distinct_pairs(product, part, len(products))
    quantity = reader.stacked_figures(stack, "quantity").crisp[records]
    axes = products, replace(products, name="part")
    recipes = Pairs("recipe", {"quantity": quantity}, axes, product[records], part[records])
    _report_cycle(stack, recipes, records, reader.findings)
    return recipes


def _report_cycle(stack: TableStack, recipes: Pairs, records: Ints, findings: Findings) -> None:
    """Report a product that is a part of itself, directly or through others. `records` has the row of each pair."""
    try:
        lines_in_assembly_order(recipes)
    except CycleError as error:
        cycle = error.args[1][::-1]  # each product uses the next, and the last is the first again
        record = records[(recipes.first == cycle[0]) & (recipes.second == cycle[1])][0]
        product, *parts = (shortened_label(recipes.axes[0].labels[member]) for member in cycle)
        chain = ", which uses ".join(parts)
        message = f"{stack.where(record)}: {product} uses {chain}. Take a row out of this circle."
        findings.errors.add(stack.name, "circle", message)


def read_distances(reader: ColumnReader) -> Pairs:
    """Return the pairs of places whose distance is listed, each with its km."""
    stack = reader.stacks["distances"]
    places = reader.axes["place"]
    origin = stack.concatenate(lambda table: _read_end(reader, table, "from"))
    destination = stack.concatenate(lambda table: _read_end(reader, table, "to"))
    km = reader.stacked_figures(stack, "km")
    coverages = [Coverage.of_axis(origin, len(places)), Coverage.of_axis(destination, len(places))]
    check_size = partial(reader.limits.check_columns, stack.name)
    matched = match_rows(stack, [km], coverages, reader.findings, check_size)
    return Pairs("distance", {"km": km.crisp[matched.records]}, (places, places), *matched.positions)


def _read_end(reader: ColumnReader, table: Table, column: str) -> Ints:
    """Return each record's position among the places of all kinds."""
    if column not in table.columns:
        return np.full(len(table), ALL)
    places = reader.axes["place"]
    positions = lookup(table.columns[column], places, ("*",))
    report_unknown(table, column, positions == BAD, places.labels, "the sites or the customers", reader.findings)
    return positions
