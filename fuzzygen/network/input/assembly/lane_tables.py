"""The four tables of lanes, read as one. The most specific row for a lane gives all its figures."""

from dataclasses import dataclass, replace

import numpy as np

from fuzzygen.network.data.distance import lane_km
from fuzzygen.network.data.kinds import LANE_KINDS, NODE_KINDS, OPEN, SITE_KINDS, LaneKind
from fuzzygen.network.data.members import Lanes
from fuzzygen.network.data.network import Network
from fuzzygen.network.data.routes import has_limits
from fuzzygen.network.formulation.rules import PARAMETERS
from fuzzygen.network.input.assembly.made_lanes import usable
from fuzzygen.network.input.labels.axes import ALL, BAD
from fuzzygen.network.input.reading.fuzzy_cells import FigureArray, with_figures
from fuzzygen.network.input.reading.matching import over_axis, resolve
from fuzzygen.network.input.reading.reader import Reader
from fuzzygen.support.arrays import Bools, Ints
from fuzzygen.support.findings import Messages
from fuzzygen.support.wording import quoted
from fuzzygen.tables.stack import Stack
from fuzzygen.tables.table import Table

_PARAMETERS = [parameter for parameter in PARAMETERS if parameter.owner == "lane"]
_DESTINATIONS = [kind for kind in NODE_KINDS if kind != "supplier"]
NO_DISTANCE = "Give its km, a row in distances, or coordinates or a city for both places."


@dataclass(frozen=True)
class _Ends:
    """Each record's position among each kind that its table allows, or BAD."""

    origin: dict[str, Ints]
    technology: dict[str, Ints]
    destination: dict[str, Ints]


class LaneTables:
    def __init__(self, reader: Reader, network: Network) -> None:
        self._reader, self._network, self._findings = reader, network, reader.findings
        self._rows: dict[str, tuple[Stack, Ints]] = {}  # for each kind of lane, the record that gives each
        names = [*(kind.name for kind in LANE_KINDS.values() if kind.usual), "lanes"]
        self._tables = [table for name in names for table in reader.stacks[name].tables]
        self._ends = {table: self._read_ends(table) for table in self._tables}
        self._costs = {table: self._read_costs(table) for table in self._tables}
        self._covers, self._gives = ({table: np.zeros(len(table), bool) for table in self._tables} for _ in range(2))

    def lanes(self) -> dict[str, Lanes]:
        found = {kind.name: self._of_kind(kind) for kind in LANE_KINDS.values()}
        for table in self._tables:
            self._warn_of_idle_rows(table)
        return found

    def _read_ends(self, table: Table) -> _Ends:
        reader, facilities = self._reader, self._network.facilities
        if kind := LANE_KINDS.get(table.spec.name):
            sites = facilities[kind.origin]
            return _Ends(
                {kind.origin: reader.positions(table, sites.axis)},
                {kind.origin: reader.positions(table, sites.technologies)},
                {kind.destination: reader.positions(table, reader.axes[kind.destination])},
            )
        return _Ends(
            reader.places(table, "from", SITE_KINDS, "from_type"),
            reader.technologies(table, facilities.values()),
            reader.places(table, "to", _DESTINATIONS, "to_type"),
        )

    def _read_costs(self, table: Table) -> FigureArray:
        """A row needs a cost or a cost for each km. Beside the second, a blank first is 0."""
        if "cost_per_km" not in table.columns:
            return self._reader.figures(table, "cost")
        neither = np.all(
            [table.columns[name].blank for name in ("cost", "cost_per_km") if name in table.columns], axis=0
        )
        self._findings.errors.add_each(
            table.source.name,
            "no cost",
            np.flatnonzero(neither),
            lambda record: (
                f"{table.where(record, 'cost_per_km')}: cost and cost_per_km are both blank. Fill in one (0 for none)."
            ),
        )
        return self._reader.figures(table, "cost", replace(table.spec["cost"], blank_ok=True))

    def _of_kind(self, kind: LaneKind) -> Lanes:
        reader, network, sites = self._reader, self._network, self._network.facilities[kind.origin]
        tables = [table for table in self._tables if table.spec.name in (kind.name, "lanes")]
        stack = Stack([table for table in tables if len(table)] or tables[:1])
        origin = stack.each(lambda table: self._ends[table].origin[kind.origin])
        technology = stack.each(lambda table: self._ends[table].technology[kind.origin])
        destination = stack.each(lambda table: self._ends[table].destination[kind.destination])
        product, origin = reader.keys(stack, network.products), np.where(destination == BAD, BAD, origin)
        from_, to = (
            reader.over_facilities(stack, sites, origin, technology),
            over_axis(destination, len(reader.axes[kind.destination])),
        )
        reaches = [
            replace(from_, stars=from_.stars + ((origin == ALL) & self._untyped(stack, "from_type"))),
            reader.over(stack, "mode", wild=False),
            replace(to, stars=to.stars + ((destination == ALL) & self._untyped(stack, "to_type"))),
            over_axis(product, len(network.products)),
        ]
        figures = {one.name: reader.numbers(stack, one.name) for one in _PARAMETERS if one.name != "cost"}
        figures["cost"] = FigureArray.concatenate([self._costs[table] for table in stack.tables])
        given = [numbers for name, numbers in figures.items() if name == "cost" or stack.has(name)]
        if len(given) > 1:
            limited = has_limits({name: column.crisp for name, column in figures.items()})
            given += [FigureArray(1.0 * (limited & (keys == ALL))) for keys in (product, technology)]
        keys, record = resolve(
            stack,
            given,
            reaches,
            self._findings,
            lambda lanes: reader.limits.check_columns(stack.name, lanes * len(network.periods)),
        )
        facility, mode, to_node, of_product = keys
        made, named = np.zeros(len(record), bool), ((product == ALL)[record], (technology == ALL)[record])
        lanes = Lanes(kind.name, {}, facility, mode, to_node, of_product, made, *named)
        kept = usable(network, lanes)
        self._mark(stack, self._covers, record)
        if not kept.all():
            lanes, record = lanes.take(kept), record[kept]
        lanes = with_figures(lanes, {one.name: figures[one.name].take(record) for one in _PARAMETERS})
        self._mark(stack, self._gives, record)
        self._rows[kind.name] = stack, record
        too_slow = lanes["lead_time"] >= len(network.periods)
        self._report(
            self._findings.warnings,
            lanes,
            too_slow,
            "lead_time",
            "is not used: nothing would arrive by the last period.",
        )
        cramped = lanes["minimum"] > lanes["capacity"]
        self._report(
            self._findings.warnings, lanes, cramped, "minimum", "cannot open: its minimum is above its capacity."
        )
        return lanes

    def _untyped(self, stack: Stack, name: str) -> Bools:
        def of(table: Table) -> Bools:
            return (
                np.isnan(self._reader.column(table, name)) if table.spec.name == "lanes" else np.zeros(len(table), bool)
            )

        return stack.each(of)

    def _mark(self, stack: Stack, marks: dict[Table, Bools], records: Ints) -> None:
        marked = np.zeros(len(stack), bool)
        marked[records] = True
        for table in stack.tables:
            marks[table] |= marked[: len(table)]
            marked = marked[len(table) :]

    def require_distances(self, network: Network) -> None:
        """Report the lanes that go by distance, but whose length the finished network does not tell."""
        for lanes in network.lanes.values():
            for column in "cost_per_km", "co2_per_km":
                if lanes[column].any():
                    unknown = (lanes[column] > 0) & np.isnan(lane_km(network, lanes))
                    fact = f"has a {column}, but no distance. {NO_DISTANCE}"
                    self._report(self._findings.errors, lanes, unknown, column, fact)

    def _report(self, messages: Messages, lanes: Lanes, faulty: Bools, column: str, fact: str) -> None:
        """Add a message for each row that gives a faulty lane."""
        stack, record = self._rows[lanes.kind]
        rows, first = np.unique(record[faulty], return_index=True)
        lane = np.flatnonzero(faulty)[first]
        messages.add_each(
            stack.name,
            f"{column} of a lane",
            range(len(rows)),
            lambda i: f"{stack.where(rows[i], column)}: {describe_lane(self._network, lanes, lane[i])} {fact}",
        )

    def _warn_of_idle_rows(self, table: Table) -> None:
        ends, reader = self._ends[table], self._reader
        idle = self._covers[table] & ~self._gives[table]
        if len(self._findings.errors) or not idle.any():
            return
        named = np.all(
            [np.any([own >= 0 for own in end.values()], axis=0) for end in (ends.origin, ends.destination)], axis=0
        )
        binding = (reader.column(table, "status") == OPEN) & (
            reader.column(table, "minimum") + reader.column(table, "fixed_cost") > 0
        )
        why = "its origin has no product that its destination, which must be another place, can use"
        self._findings.errors.add_each(
            table.source.name,
            "idle lane",
            np.flatnonzero(idle & named & binding),
            lambda record: f"{table.where(record, 'status')}: this lane is kept open, but {why}. Clear its status.",
        )
        self._findings.warnings.add_each(
            table.source.name,
            "idle lane",
            np.flatnonzero(
                idle & named & ~binding & (table.is_advanced | (reader.positions(table, self._network.products) >= 0))
            ),
            lambda record: f"{table.where(record)} is not used: {why}.",
        )


def describe_lane(network: Network, lanes: Lanes, lane: int) -> str:
    sites = network.origins(lanes)
    ends = sites.labels(lanes.facility[lane])[0], network.destinations(lanes).axis.labels[lanes.destination[lane]]
    return f"the lane from {quoted(ends[0])} to {quoted(ends[1])}"
