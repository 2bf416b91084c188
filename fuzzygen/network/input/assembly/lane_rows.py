"""Reads the ends and the cost of each row in one table of lanes."""

from dataclasses import dataclass, replace

import numpy as np

from fuzzygen.network.data.kinds import LANE_KINDS, NODE_KINDS, SITE_KINDS
from fuzzygen.network.data.network import Network
from fuzzygen.network.input.reading.fuzzy_cells import FigureArray
from fuzzygen.network.input.reading.mixed_kinds import read_places, read_technologies
from fuzzygen.network.input.reading.reader import ColumnReader
from fuzzygen.support.arrays import Bools, Ints
from fuzzygen.tables.table import Table

_DESTINATION_KINDS = [kind for kind in NODE_KINDS if kind != "supplier"]


@dataclass(frozen=True)
class LaneEnds:
    """The ends of each record, as a position for each kind of place that its table allows, or `ALL` or `BAD`."""

    origin: dict[str, Ints]
    technology: dict[str, Ints]
    destination: dict[str, Ints]

    @property
    def are_both_named(self) -> Bools:
        """Whether each record names its origin and its destination, with no wildcard."""
        names_origin = np.any([positions >= 0 for positions in self.origin.values()], axis=0)
        names_destination = np.any([positions >= 0 for positions in self.destination.values()], axis=0)
        return np.asarray(names_origin & names_destination)


def read_ends(reader: ColumnReader, network: Network, table: Table) -> LaneEnds:
    """Return the ends of the records in a table for one kind of lane, or in the table for any kind."""
    kind = LANE_KINDS.get(table.spec.name)
    if kind is None:
        return LaneEnds(
            origin=read_places(reader, table, "from", SITE_KINDS, "from_type"),
            technology=read_technologies(table, network.facilities.values(), reader.findings),
            destination=read_places(reader, table, "to", _DESTINATION_KINDS, "to_type"),
        )
    sites = network.facilities[kind.origin]
    return LaneEnds(
        origin={kind.origin: reader.positions(table, sites.axis)},
        technology={kind.origin: reader.positions(table, sites.technologies)},
        destination={kind.destination: reader.positions(table, reader.axes[kind.destination])},
    )


def read_costs(reader: ColumnReader, table: Table) -> FigureArray:
    """Return each record's cost for a unit. It may be blank, and is then 0, where the row has a cost for each km."""
    if "cost_per_km" not in table.columns:
        return reader.figures(table, "cost")
    has_no_cost = table.columns["cost_per_km"].blank
    if "cost" in table.columns:
        has_no_cost = has_no_cost & table.columns["cost"].blank
    fault = "cost and cost_per_km are both blank. Fill in one (0 for none)."
    reader.findings.errors.add_each(
        table.source.name,
        "no cost",
        np.flatnonzero(has_no_cost),
        lambda record: f"{table.where(record, 'cost_per_km')}: {fault}",
    )
    return reader.figures(table, "cost", replace(table.spec["cost"], blank_ok=True))
