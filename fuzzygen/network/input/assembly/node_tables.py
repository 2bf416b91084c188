"""Reads the facilities and the nodes. Each parameter is read in the way that its declaration in a rule implies."""

import math
from dataclasses import replace

import numpy as np

from fuzzygen.model.linear import Axis
from fuzzygen.network.data.kinds import NODE_KINDS, SITE_KINDS
from fuzzygen.network.data.members import Facilities, Nodes
from fuzzygen.network.formulation.rule import Parameter
from fuzzygen.network.formulation.rules import PARAMETERS
from fuzzygen.network.input.assembly.demand_table import read_demand
from fuzzygen.network.input.labels import axes
from fuzzygen.network.input.reading.coverage import Coverage
from fuzzygen.network.input.reading.fuzzy_cells import FigureArray, with_figures
from fuzzygen.network.input.reading.matching import distinct_pairs, match_rows, report_repeats
from fuzzygen.network.input.reading.reader import ColumnReader
from fuzzygen.tables.stack import TableStack
from fuzzygen.tables.table import Table


def read_facilities(reader: ColumnReader, kind: str) -> Facilities:
    """Return the facilities of one kind of site, without the figures of the production and handling tables."""
    stack = reader.stacks[f"{kind}s"]
    site_axis = reader.axes[kind]
    technologies = _declare_technologies(reader, kind)
    node = reader.stacked_positions(stack, site_axis, wildcards=False)
    technology = reader.stacked_positions(stack, technologies, wildcards=False)
    report_repeats(stack, [node, technology], reader.findings)
    records = distinct_pairs(node, technology, len(technologies))
    is_store = kind == "warehouse" and any(len(reader.axes[source]) for source in ("supplier", "plant"))
    sites = Facilities(
        kind=kind,
        values={},
        axis=site_axis,
        technologies=technologies,
        node=node[records],
        technology=technology[records],
        role="store" if is_store else "source",
    )

    group = reader.stacked_positions(stack, reader.axes["group"])[records]
    figures = {"group": FigureArray(np.where(group >= 0, group, np.nan))}
    for parameter in _parameters_of("facility", kind):
        if parameter.table.startswith("{kind}"):
            figures[parameter.name] = _read_facility_table(reader, parameter, sites)
        elif not parameter.table and parameter.name not in figures:
            figures[parameter.name] = reader.stacked_figures(stack, parameter.field.name).take(records)
    return with_figures(sites, figures)


def _declare_technologies(reader: ColumnReader, kind: str) -> Axis:
    tables = reader.stacks[f"{kind}s"].tables
    has_unnamed = any(_has_unnamed_technology(table) for table in tables if len(table))
    labels = reader.spellings("technology", f"{kind}s").values()
    return axes.declare("technology", labels, with_blank=has_unnamed)


def _has_unnamed_technology(table: Table) -> bool:
    """Return whether some row names no technology. A blank cell is allowed only in the table of all sites."""
    if "technology" not in table.columns:
        return True
    return table.whole is not None and bool(table.columns["technology"].blank.any())


def _read_facility_table(reader: ColumnReader, parameter: Parameter, sites: Facilities) -> FigureArray:
    """Return a parameter of the facilities that has a table of its own, such as plant_capacity."""
    stack = reader.stacks[parameter.table_for(sites.kind)]
    node = reader.stacked_positions(stack, sites.axis)
    technology = reader.stacked_positions(stack, sites.technologies)
    return _read_parameter(reader, parameter, stack, reader.facility_coverage(stack, sites, node, technology))


def report_repeated_labels(reader: ColumnReader) -> None:
    """Report each customer, period or group that its own table lists twice."""
    for kind in "customer", "period", "group":
        # Coordinates in the demand table may well come more than once for a customer.
        tables = [table for table in reader.stacks[f"{kind}s"].tables if not _is_part_of_demand(table)]
        if tables:
            stack = TableStack(tables)
            positions = reader.stacked_positions(stack, reader.axes[kind], wildcards=kind != "period")
            report_repeats(stack, [positions], reader.findings)


def _is_part_of_demand(table: Table) -> bool:
    return table.whole is not None and table.whole.spec.name == "demand"


def read_nodes(reader: ColumnReader, kind: str) -> Nodes:
    """Return the nodes of one kind: sites, customers with their demand, or groups of sites."""
    figures = read_demand(reader) if kind == "customer" else {}
    errors_before = len(reader.findings.errors)
    for parameter in _parameters_of("node", kind):
        if parameter.name not in figures:
            stack = reader.stacks[parameter.table_for(kind)]
            declares_sites = kind in SITE_KINDS and not parameter.table
            members = reader.coverage(stack, kind, wildcards=not declares_sites)
            figures[parameter.name] = _read_parameter(reader, parameter, stack, members)
    nodes = with_figures(Nodes(kind, {}, reader.axes[kind]), figures)
    # A faulty coordinate is read as nan, and would be reported a second time as missing.
    if kind in NODE_KINDS and len(reader.findings.errors) == errors_before:
        _report_half_positions(reader, nodes, "latitude", "longitude")
        _report_half_positions(reader, nodes, "x", "y")
    return nodes


def _report_half_positions(reader: ColumnReader, nodes: Nodes, first: str, second: str) -> None:
    """Report the rows of the nodes that have only one of two coordinates."""
    stack = reader.stacks[f"{nodes.kind}s"]
    faulty_nodes = np.flatnonzero(np.isnan(nodes[first]) != np.isnan(nodes[second]))
    node_of_record = reader.coverage(stack, nodes.kind, wildcards=nodes.kind not in SITE_KINDS).first
    reader.findings.errors.add_each(
        stack.name,
        "half a position",
        np.flatnonzero(np.isin(node_of_record, faulty_nodes)),
        lambda record: f"{stack.where(record)} has only one of {first} and {second}. Give both or neither.",
    )


def _parameters_of(owner: str, kind: str) -> list[Parameter]:
    return [parameter for parameter in PARAMETERS if parameter.owner == owner and parameter.is_read_for(kind)]


def _read_parameter(reader: ColumnReader, parameter: Parameter, stack: TableStack, members: Coverage) -> FigureArray:
    """Return a parameter for each member and each label that it goes by, with its default where no row gives it."""
    column = parameter.field.name
    coverages = [members, *(reader.coverage(stack, axis_name) for axis_name in parameter.by)]
    shape = [coverage.size for coverage in coverages]
    reader.limits.check_columns(stack.name, math.prod(shape))
    if not stack.has(column):
        return FigureArray(np.full(shape, parameter.default, np.float64))
    # A table that lacks the column says nothing, so its default must not compete with another table's figure.
    is_given = stack.concatenate(lambda table: np.full(len(table), column in table.columns))
    figures = reader.stacked_figures(stack, column)
    figures = replace(figures, crisp=np.where(is_given, figures.crisp, np.nan))
    matched = match_rows(stack, [figures], coverages, reader.findings)
    return figures.take(matched.records).scatter(matched.positions, shape, parameter.default)
