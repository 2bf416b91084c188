"""Gives coordinates to the places that have only an address, and whose position a cost or a rule needs."""

import math
from collections.abc import Mapping
from dataclasses import astuple
from typing import NamedTuple

import numpy as np

from fuzzygen.network.data.distance import is_located, lane_km
from fuzzygen.network.data.kinds import NODE_KINDS
from fuzzygen.network.data.members import Lanes
from fuzzygen.network.data.network import Network
from fuzzygen.network.input.labels import axes
from fuzzygen.network.input.places.gazetteer import Address, Match, NotInstalledError, Place, look_up
from fuzzygen.network.input.reading.reader import ColumnReader
from fuzzygen.network.input.schema import ADDRESS
from fuzzygen.support.arrays import Bools
from fuzzygen.support.findings import Findings
from fuzzygen.support.questions import Question
from fuzzygen.support.wording import fold_label, format_list, quoted
from fuzzygen.tables.cells.column import group_numbers


class _NodeId(NamedTuple):
    """A node is named by its kind, and by its position among the nodes of that kind."""

    kind: str
    position: int


class _GivenAddress(NamedTuple):
    """An address is given at some place in the tables, which messages name."""

    address: Address
    where: str


def with_places(reader: ColumnReader, network: Network, overrides: Mapping[str, float]) -> Network:
    """Return the network with the positions that it needs, as far as addresses give them.

    A network that has any position on a plane, by x and y, is left as it is.
    """
    addresses = _addresses(reader, network)
    if not addresses or any((~np.isnan(network.nodes[kind]["x"])).any() for kind in NODE_KINDS):
        return network
    needed = _nodes_needing_positions(network.with_settings(**overrides), addresses, reader.findings)
    wanted = [node for node in addresses if needed[node.kind][node.position]]
    if not wanted:
        return network

    matches = _look_up_near(network, [addresses[node][0] for node in wanted])
    coordinates = {kind: network.nodes[kind].coordinates for kind in NODE_KINDS}
    for node, match in zip(wanted, matches, strict=True):
        label = network.nodes[node.kind].axis.labels[node.position]
        _ask_about_other_addresses(label, addresses[node], reader.findings)
        first = addresses[node][0]
        place = _choose_place(first.address, match, first.where, reader.findings)
        if place:
            coordinates[node.kind][node.position] = place.position
            reader.places_found.append(
                f"{node.kind} {quoted(label)} is {place.name}, at {place.latitude:g}, {place.longitude:g}"
            )
    for kind, points in coordinates.items():
        network = network.with_values(network.nodes[kind], latitude=points[:, 0], longitude=points[:, 1])
    return network


def _look_up_near(network: Network, addresses: list[_GivenAddress]) -> list[Match]:
    """Return a match for each address, with the positions that the network already has as evidence."""
    known = np.concatenate([network.nodes[kind].coordinates for kind in NODE_KINDS])
    near = [(latitude, longitude) for latitude, longitude in known.tolist() if not math.isnan(latitude)]
    try:
        return look_up([given.address for given in addresses], near)
    except NotInstalledError as error:
        first = addresses[0]
        raise NotInstalledError(f"{first.where}: {quoted(str(first.address))} needs coordinates. {error}") from error


def _addresses(reader: ColumnReader, network: Network) -> dict[_NodeId, list[_GivenAddress]]:
    """Return the addresses of each place that has no coordinates, in the order of the tables."""
    addresses: dict[_NodeId, list[_GivenAddress]] = {}
    for kind in NODE_KINDS:
        nodes = network.nodes[kind]
        for table in [*reader.stacks[f"{kind}s"].tables, *reader.stacks["demand"].tables]:
            parts = [field.name for field in ADDRESS if field.name in table.columns]
            if not parts or kind not in table.columns:
                continue
            node_of_record = axes.lookup(table.columns[kind], nodes.axis)
            records = np.flatnonzero(~np.all([table.columns[part].blank for part in parts], axis=0))
            codes = [table.columns[name].codes[records] for name in (kind, *parts)]
            first_records = records[np.sort(np.unique(group_numbers(codes, len(records)), return_index=True)[1])]
            for record in first_records.tolist():
                node = int(node_of_record[record])
                if node >= 0 and math.isnan(nodes["latitude"][node]):
                    address = Address(**{part: table.columns[part].text(record) for part in parts})
                    given = _GivenAddress(address, table.where(record, parts[0]))
                    addresses.setdefault(_NodeId(kind, node), []).append(given)
    return addresses


def _ask_about_other_addresses(label: str, given: list[_GivenAddress], findings: Findings) -> None:
    first = given[0].address
    for other, where in given[1:]:
        parts = zip(astuple(first), astuple(other), strict=True)
        if any(part and other_part and fold_label(part) != fold_label(other_part) for part, other_part in parts):
            findings.confirm(
                f"place: {label} in {first} and in {other}",
                where,
                f"{quoted(label)} is in {quoted(str(other))} here, but in {quoted(str(first))} at {given[0].where}.",
                f"it is one place, in {quoted(str(first))}",
                "If they are two places, give each a name of its own.",
            )
            return


def _nodes_needing_positions(
    network: Network, addresses: Mapping[_NodeId, object], findings: Findings
) -> dict[str, Bools]:
    """Return, for each kind, which places are at an end of a lane whose length matters and is unknown."""
    needed = {kind: np.zeros(len(network.nodes[kind]), bool) for kind in NODE_KINDS}
    for lanes in network.lanes.values():
        origins = network.origins(lanes)
        destinations = network.destinations(lanes)
        matters = (lanes["cost_per_km"] > 0) | (lanes["co2_per_km"] > 0)
        has_goal = any(goal.name == "distance" for goal in network.goals)
        if destinations.kind == "customer" and (network.settings["service_share"] or has_goal):
            matters[:] = True
        if matters.any():
            lacking = matters & np.isnan(lane_km(network, lanes))
            needed[origins.kind][origins.node[lanes.facility[lacking]]] = True
            needed[destinations.kind][lanes.destination[lacking]] = True
        if not math.isnan(network.settings.get(f"{lanes.kind}_cost_per_km", math.nan)):
            for kind, wanted in _ends_of_made_lanes(network, lanes, addresses, findings).items():
                needed[kind] |= wanted
    return needed


def _ends_of_made_lanes(
    network: Network, lanes: Lanes, addresses: Mapping[_NodeId, object], findings: Findings
) -> dict[str, Bools]:
    """Return, for the kind at each end, which places need a position so that a setting can make their lanes.

    A place with listed lanes needs no position, so it gets lanes by distance only if the user says so.
    """
    origins = network.origins(lanes)
    destinations = network.destinations(lanes)
    if not (len(origins) and len(destinations)):
        return {}
    listed = {
        origins.kind: [origins.node[other.facility] for other in network.lanes_from(origins.kind)],
        destinations.kind: [other.destination for other in network.lanes_to(destinations.kind)],
    }
    wanted = {}
    for kind, ends in listed.items():
        nodes = network.nodes[kind]
        wanted[kind] = ~is_located(network, nodes)
        with_lanes = np.unique(np.concatenate(ends)).tolist()
        optional = [node for node in with_lanes if _NodeId(kind, node) in addresses and wanted[kind][node]]
        labels = [nodes.axis.labels[node] for node in optional]
        if optional and not _gets_more_lanes(lanes.kind, kind, labels, findings):
            wanted[kind][optional] = False
    return wanted


def _gets_more_lanes(lanes: str, kind: str, names: list[str], findings: Findings) -> bool:
    question = Question(
        about=f"{kind}s: {lanes} lanes from addresses",
        where=f"{kind}s",
        doubt=f"some have listed lanes and an address, but no coordinates: {format_list([*map(quoted, names)], 4)}. "
        f"Should {lanes}_cost_per_km make more lanes for them?",
        choices={"no": "they have only their listed lanes", "yes": "they are looked up, and get lanes by distance too"},
        assumed="no",
        cure="If it should, give them coordinates.",
    )
    return findings.ask(question) == "yes"


def _choose_place(address: Address, match: Match, where: str, findings: Findings) -> Place | None:
    """Return the place that an address means, asking if it is in doubt. If there is none, report that."""
    if not match.places:
        findings.errors.add("places", "unknown place", f"{where}: {match.fault}")
        return None
    if not match.doubt:
        return match.places[0]
    places = {place.name: place for place in match.places}
    question = Question(
        about=f"place: {address}",
        where=where,
        doubt=f"where is {quoted(str(address))}? {match.doubt}",
        choices={name: f"it is {name}" for name in places},
        assumed=match.places[0].name,
        cure="Add its state or its country, or give its latitude and longitude.",
    )
    return places[str(findings.ask(question))]
