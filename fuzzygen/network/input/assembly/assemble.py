"""Laid-out tables to a network. Each parameter is read in the way that its declaration implies."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from fuzzygen.fuzzy.goals_table import read_goals
from fuzzygen.network.data.kinds import NODE_KINDS, SITE_KINDS
from fuzzygen.network.data.members import Facilities, Nodes
from fuzzygen.network.data.network import GOALS, Network
from fuzzygen.network.formulation.rule import Parameter
from fuzzygen.network.formulation.rules import PARAMETERS
from fuzzygen.network.input.assembly import pair_tables
from fuzzygen.network.input.assembly.demand_table import read_demand
from fuzzygen.network.input.assembly.lane_tables import LaneTables
from fuzzygen.network.input.assembly.work_tables import with_work
from fuzzygen.network.input.labels import axes
from fuzzygen.network.input.places.locate import with_places
from fuzzygen.network.input.reading.fuzzy_cells import FigureArray, with_figures
from fuzzygen.network.input.reading.matching import Reach, report_repeats, resolve
from fuzzygen.network.input.reading.reader import Reader
from fuzzygen.network.input.settings import read_settings
from fuzzygen.support.arrays import Floats
from fuzzygen.tables.stack import Stack


def assemble(reader: Reader, overrides: Mapping[str, float]) -> Network:
    """Return the network that the tables give. The `overrides` of its settings decide which places need a position."""
    axes, findings, stacks = reader.axes, reader.findings, reader.stacks
    facilities = with_work(reader, {kind: _facilities(reader, kind) for kind in SITE_KINDS})
    for kind in "customer", "period", "group":
        # Coordinates from the demand table come once for each of its rows.
        own = [table for table in stacks[f"{kind}s"].tables if not (table.whole and table.whole.spec.name == "demand")]
        if own:
            report_repeats(Stack(own), [reader.keys(Stack(own), axes[kind], wild=kind != "period")], findings)
    network = Network(
        nodes={kind: _nodes(reader, kind) for kind in (*NODE_KINDS, "group")},
        facilities=facilities,
        lanes={},
        pairs={"recipe": pair_tables.recipes(reader), "distance": pair_tables.distances(reader)},
        products=axes["product"],
        periods=axes["period"],
        modes=axes["mode"],
        demanded=np.array(reader.demanded()),
        settings=read_settings(stacks["settings"].tables, reader.values, findings),
    )
    goals = read_goals(stacks["goals"].tables[0], reader.values, dict.fromkeys(GOALS, 1.0), findings)
    lane_tables = LaneTables(reader, network)
    network = replace(network, lanes=lane_tables.lanes(), goals=goals)
    if not len(findings.errors):
        network = with_places(reader, network, overrides)
    if not len(findings.errors):
        lane_tables.require_distances(network)
    return network


def _filled(reader: Reader, parameter: Parameter, stack: Stack, members: Reach) -> FigureArray:
    """A dense array of the parameter's default, overwritten wherever a row speaks."""
    reaches = [members, *(reader.over(stack, kind) for kind in parameter.by)]
    shape = [reach.size for reach in reaches]
    reader.limits.check_columns(stack.name, int(np.prod(shape)))
    if not stack.has(parameter.field.name):
        return FigureArray(np.full(shape, parameter.default, np.float64))
    has = stack.each(lambda table: np.full(len(table), parameter.field.name in table.columns))
    figures = reader.numbers(stack, parameter.field.name)
    figures = replace(figures, crisp=np.where(has, figures.crisp, np.nan))
    position, record = resolve(stack, [figures], reaches, reader.findings)
    return figures.take(record).scatter(position, shape, parameter.default)


def _facilities(reader: Reader, kind: str) -> Facilities:
    stack, axis = reader.stacks[f"{kind}s"], reader.axes[kind]
    unnamed = any(
        "technology" not in table.columns or (table.whole is not None and table.columns["technology"].blank.any())
        for table in stack.tables
        if len(table)
    )
    technologies = axes.declare("technology", reader.spellings("technology", f"{kind}s").values(), blank=unnamed)
    node, technology = (reader.keys(stack, found, wild=False) for found in (axis, technologies))
    report_repeats(stack, [node, technology], reader.findings)
    sound = np.flatnonzero((node >= 0) & (technology >= 0))
    row = sound[np.unique((node * len(technologies) + technology)[sound], return_index=True)[1]]
    is_fed = kind == "warehouse" and any(len(reader.axes[source]) for source in ("supplier", "plant"))
    sites = Facilities(kind, {}, axis, technologies, node[row], technology[row], "store" if is_fed else "source")
    values = {"group": FigureArray(_groups(reader, stack)[row])}
    for parameter in (one for one in PARAMETERS if one.owner == "facility" and one.is_read_for(kind)):
        if parameter.table.startswith("{kind}"):
            other = reader.stacks[parameter.table_for(kind)]
            reach = reader.over_facilities(other, sites, reader.keys(other, axis), reader.keys(other, technologies))
            values[parameter.name] = _filled(reader, parameter, other, reach)
        elif not parameter.table and parameter.name not in values:
            values[parameter.name] = reader.numbers(stack, parameter.field.name).take(row)
    return with_figures(sites, values)


def _groups(reader: Reader, stack: Stack) -> Floats:
    """Each record's group, or nan."""
    found = reader.keys(stack, reader.axes["group"])
    return np.where(found >= 0, found, np.nan)


def _nodes(reader: Reader, kind: str) -> Nodes:
    values, errors_before = read_demand(reader) if kind == "customer" else {}, len(reader.findings.errors)
    for parameter in PARAMETERS:
        if parameter.owner == "node" and parameter.is_read_for(kind) and parameter.name not in values:
            stack = reader.stacks[parameter.table_for(kind)]
            wild = bool(parameter.table) or kind not in SITE_KINDS
            values[parameter.name] = _filled(reader, parameter, stack, reader.over(stack, kind, wild=wild))
    nodes = with_figures(Nodes(kind, {}, reader.axes[kind]), values)
    if errors_before == len(reader.findings.errors) and kind in NODE_KINDS:
        _check_position(reader, nodes, "latitude", "longitude")
        _check_position(reader, nodes, "x", "y")
    return nodes


def _check_position(reader: Reader, nodes: Nodes, one: str, other: str) -> None:
    stack, halves = reader.stacks[f"{nodes.kind}s"], np.flatnonzero(np.isnan(nodes[one]) != np.isnan(nodes[other]))
    reader.findings.errors.add_each(
        stack.name,
        "half a position",
        np.flatnonzero(np.isin(reader.over(stack, nodes.kind, wild=nodes.kind not in SITE_KINDS).first, halves)),
        lambda record: f"{stack.where(record)} has only one of {one} and {other}. Give both or neither.",
    )
