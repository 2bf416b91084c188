"""The production and handling tables. The most specific row for a facility and product gives all its figures."""

from collections.abc import Mapping

import numpy as np

from fuzzygen.network.data.kinds import NODE_KINDS
from fuzzygen.network.data.members import Facilities
from fuzzygen.network.formulation.rules.production import Production
from fuzzygen.network.input.labels.axes import ALL, BAD
from fuzzygen.network.input.reading.fuzzy_cells import with_figures
from fuzzygen.network.input.reading.matching import resolve
from fuzzygen.network.input.reading.reader import Reader
from fuzzygen.support.arrays import Ints
from fuzzygen.tables.stack import Stack


def with_work(reader: Reader, facilities: Mapping[str, Facilities]) -> dict[str, Facilities]:
    done = {}
    for spec in Production.tables:
        stack, kinds = (
            reader.stacks[spec.name],
            [kind for kind in facilities if NODE_KINDS[kind].work_table == spec.name],
        )
        nodes = [reader.places(table, "site", kinds, "type") for table in stack.tables]
        technologies = [reader.technologies(table, (facilities[kind] for kind in kinds)) for table in stack.tables]
        for kind in kinds:
            node, technology = (np.concatenate([own[kind] for own in found]) for found in (nodes, technologies))
            done[kind] = _with_work(reader, stack, facilities[kind], node, technology)
    return {kind: done[kind] for kind in facilities}


def _with_work(reader: Reader, stack: Stack, sites: Facilities, node: Ints, technology: Ints) -> Facilities:
    reaches = [reader.over_facilities(stack, sites, node, technology), reader.over(stack, "product")]
    figures = {one: reader.numbers(stack, one.field.name) for one in Production.parameters if one.name != "carries"}
    position, record = resolve(stack, list(figures.values()), reaches, reader.findings)
    shape, values = [reach.size for reach in reaches], {}
    for parameter, numbers in figures.items():
        values[parameter.name] = numbers.take(record).scatter(position, shape, parameter.default)
    # A row for any site with some technology lists the sites that have it.
    anywhere = technology[(node == ALL) & (technology != BAD)]
    listed = (
        np.isin(sites.node, node) | sites.at_any(np.isin(sites.technology, anywhere))[sites.node] | (ALL in anywhere)
    )
    carries = np.outer(~listed, np.array(reader.demanded()) | (sites.kind == "warehouse"))
    carries[position] = True
    return with_figures(sites.with_values(carries=carries), values)
