"""Reads the four tables of lanes as one. The most specific row for a lane gives all its figures.

The tables inbound, outbound and direct each hold one kind of lane. A row of the table "lanes" may be of any kind, and
with a wildcard it may be of several. So each kind of lane is read from its own table, if it has one, and that table.
"""

from typing import NamedTuple

import numpy as np

from fuzzygen.network.data.distance import lane_km
from fuzzygen.network.data.kinds import LANE_KINDS, OPEN, LaneKind
from fuzzygen.network.data.members import Lanes
from fuzzygen.network.data.network import Network
from fuzzygen.network.data.routes import has_limits
from fuzzygen.network.formulation.rules import PARAMETERS
from fuzzygen.network.input.assembly.lane_rows import read_costs, read_ends
from fuzzygen.network.input.assembly.made_lanes import is_usable
from fuzzygen.network.input.labels.axes import ALL, BAD
from fuzzygen.network.input.reading.coverage import Coverage
from fuzzygen.network.input.reading.fuzzy_cells import FigureArray, with_figures
from fuzzygen.network.input.reading.matching import match_rows
from fuzzygen.network.input.reading.reader import ColumnReader
from fuzzygen.support.arrays import Bools, Ints
from fuzzygen.support.findings import Messages
from fuzzygen.support.wording import quoted
from fuzzygen.tables.stack import TableStack
from fuzzygen.tables.table import Table

NO_DISTANCE = "Give its km, a row in distances, or coordinates or a city for both places."
"""The cure for a lane whose length is needed and unknown."""

_COLUMNS = [parameter.name for parameter in PARAMETERS if parameter.owner == "lane"]
_TABLE_NAMES = [*(kind.name for kind in LANE_KINDS.values() if kind.is_standard), "lanes"]


class _LaneKeys(NamedTuple):
    """The positions of each record's labels for one kind of lane. Each may also be `ALL` or `BAD`."""

    origin: Ints
    technology: Ints
    destination: Ints
    product: Ints


class _LaneSources(NamedTuple):
    """The tables of one kind of lane, and the record in them that gives each lane."""

    stack: TableStack
    records: Ints


class LaneTables:
    """The tables of lanes of a network. It remembers which row gave each lane, so that a message can name the row."""

    def __init__(self, reader: ColumnReader, network: Network) -> None:
        self._reader = reader
        self._network = network
        self._findings = reader.findings
        self._tables = [table for name in _TABLE_NAMES for table in reader.stacks[name].tables]
        self._ends = {table: read_ends(reader, network, table) for table in self._tables}
        self._costs = {table: read_costs(reader, table) for table in self._tables}
        self._sources: dict[str, _LaneSources] = {}
        # Whether each record is the most specific for some lane, and whether for some lane that is of use.
        self._is_matched = {table: np.zeros(len(table), bool) for table in self._tables}
        self._is_used = {table: np.zeros(len(table), bool) for table in self._tables}

    def read_lanes(self) -> dict[str, Lanes]:
        """Return the listed lanes of each kind, without those that can carry nothing."""
        lanes = {kind.name: self._read_kind(kind) for kind in LANE_KINDS.values()}
        for table in self._tables:
            self._report_unused_rows(table)
        return lanes

    def report_missing_distances(self, network: Network) -> None:
        """Report the lanes whose cost or emissions go by distance, but whose length the finished network lacks."""
        for lanes in network.lanes.values():
            for column in "cost_per_km", "co2_per_km":
                if lanes[column].any():
                    lacks_distance = (lanes[column] > 0) & np.isnan(lane_km(network, lanes))
                    fact = f"has a {column}, but no distance. {NO_DISTANCE}"
                    self._report(self._findings.errors, lanes, lacks_distance, column, fact)

    def _read_kind(self, kind: LaneKind) -> Lanes:
        stack = self._stack_for(kind)
        keys = self._read_keys(stack, kind)
        coverages = self._coverages(stack, kind, keys)
        figures = self._read_figures(stack)

        def check_size(n_lanes: int) -> None:
            self._reader.limits.check_columns(stack.name, n_lanes * len(self._network.periods))

        compared = _columns_to_compare(stack, figures, keys)
        (facility, mode, destination, product), records = match_rows(
            stack, compared, coverages, self._findings, check_size
        )
        lanes = Lanes(
            kind=kind.name,
            values={},
            facility=facility,
            mode=mode,
            destination=destination,
            product=product,
            is_generated=np.zeros(len(records), bool),
            all_products=(keys.product == ALL)[records],
            all_technologies=(keys.technology == ALL)[records],
        )
        _mark(self._is_matched, stack, records)
        usable = is_usable(self._network, lanes)
        if not usable.all():
            lanes = lanes.take(usable)
            records = records[usable]
        _mark(self._is_used, stack, records)
        self._sources[kind.name] = _LaneSources(stack, records)

        lanes = with_figures(lanes, {column: figures[column].take(records) for column in _COLUMNS})
        self._warn_of_blocked_lanes(lanes)
        return lanes

    def _stack_for(self, kind: LaneKind) -> TableStack:
        tables = [table for table in self._tables if table.spec.name in (kind.name, "lanes")]
        with_rows = [table for table in tables if len(table)]
        return TableStack(with_rows or tables[:1])

    def _read_keys(self, stack: TableStack, kind: LaneKind) -> _LaneKeys:
        origin = stack.concatenate(lambda table: self._ends[table].origin[kind.origin])
        destination = stack.concatenate(lambda table: self._ends[table].destination[kind.destination])
        return _LaneKeys(
            # A row for another kind of lane must cause no warning about its origin here.
            origin=np.where(destination == BAD, BAD, origin),
            technology=stack.concatenate(lambda table: self._ends[table].technology[kind.origin]),
            destination=destination,
            product=self._reader.stacked_positions(stack, self._network.products),
        )

    def _coverages(self, stack: TableStack, kind: LaneKind, keys: _LaneKeys) -> list[Coverage]:
        """Return the facilities, modes, destinations and products that each record covers."""
        reader = self._reader
        origins = reader.facility_coverage(stack, self._network.facilities[kind.origin], keys.origin, keys.technology)
        destinations = Coverage.of_axis(keys.destination, len(reader.axes[kind.destination]))
        return [
            origins.across_kinds((keys.origin == ALL) & self._states_no_kind(stack, "from_type")),
            reader.coverage(stack, "mode", wildcards=False),
            destinations.across_kinds((keys.destination == ALL) & self._states_no_kind(stack, "to_type")),
            Coverage.of_axis(keys.product, len(self._network.products)),
        ]

    def _states_no_kind(self, stack: TableStack, type_column: str) -> Bools:
        """Return whether each record leaves open which kind of place one of its ends is."""

        def in_table(table: Table) -> Bools:
            if table.spec.name != "lanes":
                return np.zeros(len(table), bool)
            return np.isnan(self._reader.numbers(table, type_column))

        return stack.concatenate(in_table)

    def _read_figures(self, stack: TableStack) -> dict[str, FigureArray]:
        figures = {column: self._reader.stacked_figures(stack, column) for column in _COLUMNS if column != "cost"}
        figures["cost"] = FigureArray.concatenate([self._costs[table] for table in stack.tables])
        return figures

    def _warn_of_blocked_lanes(self, lanes: Lanes) -> None:
        warnings = self._findings.warnings
        is_too_slow = lanes["lead_time"] >= len(self._network.periods)
        self._report(warnings, lanes, is_too_slow, "lead_time", "is not used: nothing would arrive by the last period.")
        is_too_small = lanes["minimum"] > lanes["capacity"]
        self._report(warnings, lanes, is_too_small, "minimum", "cannot open: its minimum is above its capacity.")

    def _report(self, messages: Messages, lanes: Lanes, is_faulty: Bools, column: str, fact: str) -> None:
        """Add one message for each row that gives a faulty lane. It names the first such lane."""
        stack, records = self._sources[lanes.kind]
        faulty_records, first_of_record = np.unique(records[is_faulty], return_index=True)
        examples = np.flatnonzero(is_faulty)[first_of_record]

        def describe(position: int) -> str:
            lane = describe_lane(self._network, lanes, examples[position])
            return f"{stack.where(faulty_records[position], column)}: {lane} {fact}"

        messages.add_each(stack.name, f"{column} of a lane", range(len(faulty_records)), describe)

    def _report_unused_rows(self, table: Table) -> None:
        """Report the rows that name both ends of a lane that can carry nothing. It is an error to keep one open."""
        reader = self._reader
        is_unused = self._is_matched[table] & ~self._is_used[table]
        if self._findings.errors or not is_unused.any():
            return
        is_unused &= self._ends[table].are_both_named
        has_commitment = reader.numbers(table, "minimum") + reader.figures(table, "fixed_cost").crisp > 0
        is_binding = (reader.numbers(table, "status") == OPEN) & has_commitment
        why = "its origin has no product that its destination, which must be another place, can use"
        self._findings.errors.add_each(
            table.source.name,
            "idle lane",
            np.flatnonzero(is_unused & is_binding),
            lambda record: f"{table.where(record, 'status')}: this lane is kept open, but {why}. Clear its status.",
        )
        names_product = reader.positions(table, self._network.products) >= 0
        self._findings.warnings.add_each(
            table.source.name,
            "idle lane",
            np.flatnonzero(is_unused & ~is_binding & (table.is_advanced | names_product)),
            lambda record: f"{table.where(record)} is not used: {why}.",
        )


def _columns_to_compare(stack: TableStack, figures: dict[str, FigureArray], keys: _LaneKeys) -> list[FigureArray]:
    """Return the columns in which two equally specific rows for one lane must agree."""
    columns = [column for name, column in figures.items() if name == "cost" or stack.has(name)]
    if len(columns) > 1:
        # A limit that all products or technologies share differs from the same limit on one of them.
        is_limited = has_limits({name: column.crisp for name, column in figures.items()})
        for positions in keys.product, keys.technology:
            shares_limits = is_limited & (positions == ALL)
            columns.append(FigureArray(shares_limits.astype(np.float64)))
    return columns


def _mark(flags: dict[Table, Bools], stack: TableStack, records: Ints) -> None:
    """Set the flags of some records of a stack, in the array of the table that each belongs to."""
    is_marked = np.zeros(len(stack), bool)
    is_marked[records] = True
    start = 0
    for table in stack.tables:
        flags[table] |= is_marked[start : start + len(table)]
        start += len(table)


def describe_lane(network: Network, lanes: Lanes, lane: int) -> str:
    """Return the words with which a message names one lane."""
    origin, _ = network.origins(lanes).labels(lanes.facility[lane])
    destination = network.destinations(lanes).axis.labels[lanes.destination[lane]]
    return f"the lane from {quoted(origin)} to {quoted(destination)}"
