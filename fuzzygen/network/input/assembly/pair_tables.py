"""The recipes and the distances."""

from dataclasses import replace
from graphlib import CycleError

import numpy as np

from fuzzygen.network.data.bill_of_materials import parts_first
from fuzzygen.network.data.members import Pairs
from fuzzygen.network.input.labels import axes
from fuzzygen.network.input.labels.axes import ALL, BAD
from fuzzygen.network.input.reading.matching import over_axis, report_repeats, resolve
from fuzzygen.network.input.reading.reader import Reader
from fuzzygen.support.arrays import Ints
from fuzzygen.support.wording import short
from fuzzygen.tables.table import Table


def recipes(reader: Reader) -> Pairs:
    stack, products = reader.stacks["recipes"], reader.axes["product"]
    product, part = (reader.keys(stack, products, name, wild=False) for name in ("product", "part"))
    report_repeats(stack, [product, part], reader.findings)
    sound = np.flatnonzero((product >= 0) & (part >= 0))
    record = sound[np.unique((product * len(products) + part)[sound], return_index=True)[1]]
    axes, quantity = (products, replace(products, name="part")), reader.numbers(stack, "quantity").crisp[record]
    found = Pairs("recipe", {"quantity": quantity}, axes, product[record], part[record])
    try:
        parts_first(found)
    except CycleError as error:
        circle = error.args[1][::-1]
        line = record[(found.first == circle[0]) & (found.second == circle[1])][0]
        chain = ", which uses ".join(short(products.labels[member]) for member in circle[1:])
        message = (
            f"{stack.where(line)}: {short(products.labels[circle[0]])} uses {chain}. Take a row out of this circle."
        )
        reader.findings.errors.add(stack.name, "circle", message)
    return found


def distances(reader: Reader) -> Pairs:
    stack, places = reader.stacks["distances"], reader.axes["place"]

    def end(table: Table, name: str) -> Ints:
        if name not in table.columns:
            return np.full(len(table), ALL)
        found = axes.lookup(table.columns[name], places, "*")
        axes.report_unknown(table, name, found == BAD, places.labels, "the sites or the customers", reader.findings)
        return found

    origin, destination = stack.each(lambda table: end(table, "from")), stack.each(lambda table: end(table, "to"))
    km, reaches = reader.numbers(stack, "km"), [over_axis(keys, len(places)) for keys in (origin, destination)]
    (first, second), record = resolve(
        stack, [km], reaches, reader.findings, lambda pairs: reader.limits.check_columns(stack.name, pairs)
    )
    return Pairs("distance", {"km": km.crisp[record]}, (places, places), first, second)
