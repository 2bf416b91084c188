"""Assembles the tables into a network, one kind of member after another."""

from collections.abc import Mapping
from dataclasses import replace

from fuzzygen.fuzzy.goals_table import read_goals
from fuzzygen.network.data.kinds import NODE_KINDS, SITE_KINDS
from fuzzygen.network.data.network import GOAL_NAMES, Network
from fuzzygen.network.input.assembly.lane_tables import LaneTables
from fuzzygen.network.input.assembly.node_tables import read_facilities, read_nodes, report_repeated_labels
from fuzzygen.network.input.assembly.pair_tables import read_distances, read_recipes
from fuzzygen.network.input.assembly.work_tables import with_work_tables
from fuzzygen.network.input.places.locate import with_places
from fuzzygen.network.input.reading.reader import ColumnReader
from fuzzygen.network.input.settings import read_settings

_GOAL_SIGNS = dict.fromkeys(GOAL_NAMES, 1.0)  # every goal of a network is minimised


def assemble(reader: ColumnReader, overrides: Mapping[str, float]) -> Network:
    """Return the network that the tables give. It is of use only if no error was added to the reader's findings.

    The `overrides` of its settings are not applied here. They only decide which places need a position.
    """
    findings = reader.findings
    facilities = {kind: read_facilities(reader, kind) for kind in SITE_KINDS}
    facilities = with_work_tables(reader, facilities)
    report_repeated_labels(reader)
    network = Network(
        nodes={kind: read_nodes(reader, kind) for kind in (*NODE_KINDS, "group")},
        facilities=facilities,
        lanes={},
        pairs={"recipe": read_recipes(reader), "distance": read_distances(reader)},
        products=reader.axes["product"],
        periods=reader.axes["period"],
        modes=reader.axes["mode"],
        is_demanded=reader.demanded_products(),
        settings=read_settings(reader.stacks["settings"].tables, reader.values, findings),
        goals=read_goals(reader.stacks["goals"].tables[0], reader.values, _GOAL_SIGNS, findings),
    )
    # The lanes come last, since the rest of the network decides which of them are of use.
    lane_tables = LaneTables(reader, network)
    network = replace(network, lanes=lane_tables.read_lanes())
    if not findings.errors:
        network = with_places(reader, network, overrides)
    if not findings.errors:
        lane_tables.report_missing_distances(network)
    return network
