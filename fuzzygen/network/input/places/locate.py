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

_Node = tuple[str, int]
"""A place's kind, and its position among those of that kind."""


class _Given(NamedTuple):
    address: Address
    where: str


def with_places(reader: ColumnReader, network: Network, overrides: Mapping[str, float]) -> Network:
    """Return the network with the positions that it needs, as far as addresses give them."""
    addresses = _addresses(reader, network)
    if not addresses or any((~np.isnan(network.nodes[kind]["x"])).any() for kind in NODE_KINDS):
        return network
    needed = _needed(network.with_settings(**overrides), addresses, reader.findings)
    wanted = [node for node in addresses if needed[node[0]][node[1]]]
    if not wanted:
        return network
    known = np.concatenate([network.nodes[kind].coordinates for kind in NODE_KINDS])
    near = [(latitude, longitude) for latitude, longitude in known.tolist() if not math.isnan(latitude)]
    try:
        matches = look_up([addresses[node][0].address for node in wanted], near)
    except NotInstalledError as error:
        address, where = addresses[wanted[0]][0]
        raise NotInstalledError(f"{where}: {quoted(str(address))} needs coordinates. {error}") from error
    positions = {kind: network.nodes[kind].coordinates for kind in NODE_KINDS}
    for (kind, node), match in zip(wanted, matches, strict=True):
        address, where = addresses[kind, node][0]
        _ask_about_other_addresses(network.nodes[kind].axis.labels[node], addresses[kind, node], reader.findings)
        place = _chosen(address, match, where, reader.findings)
        if place:
            positions[kind][node] = place.latitude, place.longitude
            label = quoted(network.nodes[kind].axis.labels[node])
            reader.places_found.append(f"{kind} {label} is {place.name}, at {place.latitude:g}, {place.longitude:g}")
    for kind, own in positions.items():
        network = network.with_values(network.nodes[kind], latitude=own[:, 0], longitude=own[:, 1])
    return network


def _addresses(reader: ColumnReader, network: Network) -> dict[_Node, list[_Given]]:
    """Return the addresses of each place that has no coordinates, in the order of the tables."""
    found: dict[_Node, list[_Given]] = {}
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
                    found.setdefault((kind, node), []).append(_Given(address, table.where(record, parts[0])))
    return found


def _ask_about_other_addresses(label: str, given: list[_Given], findings: Findings) -> None:
    first = given[0].address
    for other, where in given[1:]:
        parts = zip(astuple(first), astuple(other), strict=True)
        if any(one and two and fold_label(one) != fold_label(two) for one, two in parts):
            findings.confirm(
                f"place: {label} in {first} and in {other}",
                where,
                f"{quoted(label)} is in {quoted(str(other))} here, but in {quoted(str(first))} at {given[0].where}.",
                f"it is one place, in {quoted(str(first))}",
                "If they are two places, give each a name of its own.",
            )
            return


def _needed(network: Network, addresses: Mapping[_Node, object], findings: Findings) -> dict[str, Bools]:
    """Return, for each kind, which places are at an end of a lane whose length matters and is unknown."""
    needed = {kind: np.zeros(len(network.nodes[kind]), bool) for kind in NODE_KINDS}
    for lanes in network.lanes.values():
        origins = network.origins(lanes)
        destinations = network.destinations(lanes)
        matters = (lanes["cost_per_km"] > 0) | (lanes["co2_per_km"] > 0)
        has_goal = any(goal.name == "distance" for goal in network.goals)
        matters |= destinations.kind == "customer" and (bool(network.settings["service_share"]) or has_goal)
        if matters.any():
            lacking = matters & np.isnan(lane_km(network, lanes))
            needed[origins.kind][origins.node[lanes.facility[lacking]]] = True
            needed[destinations.kind][lanes.destination[lacking]] = True
        if not math.isnan(network.settings.get(f"{lanes.kind}_cost_per_km", math.nan)):
            for kind, wanted in _ends_of_made_lanes(network, lanes, addresses, findings).items():
                needed[kind] |= wanted
    return needed


def _ends_of_made_lanes(
    network: Network, lanes: Lanes, addresses: Mapping[_Node, object], findings: Findings
) -> dict[str, Bools]:
    """A place with listed lanes needs no position, so it gets lanes by distance only if the user says so."""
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
        optional = [node for node in np.unique(np.concatenate(ends)).tolist() if (kind, node) in addresses]
        optional = [node for node in optional if wanted[kind][node]]
        if optional and not _gets_more_lanes(lanes.kind, kind, [nodes.axis.labels[n] for n in optional], findings):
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


def _chosen(address: Address, match: Match, where: str, findings: Findings) -> Place | None:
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
