"""Asks about names and figures in a network that are each legal, but odd beside the others."""

import re
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from fuzzygen.model.linear import Axis
from fuzzygen.network.data.distance import great_circle_km, total_per_unit
from fuzzygen.network.data.kinds import NODE_KINDS
from fuzzygen.network.data.members import Nodes
from fuzzygen.network.data.network import Network
from fuzzygen.support.arrays import Floats
from fuzzygen.support.findings import Findings
from fuzzygen.support.wording import format_amount, format_list, quoted
from fuzzygen.tables.vocabulary import plain

_MOST_LABELS = 20_000  # a longer axis is not searched for slips, to save time
# In a shorter name, a doubled letter or two letters in another order are likely to be meant.
_SHORTEST_WITH_DOUBLED_LETTER = 5
_SHORTEST_WITH_SWAPPED_LETTERS = 6

_FAR_KM = 1000  # a place is suspect if it is this far from every place of another kind,
_NEARER_BY = 8  # and a correction would divide that distance by more than this
# These two bound the table of distances that the check needs.
_MOST_PLACES_CHECKED = 10_000
_SAMPLE_SIZE = 200

# Beyond these ratios, one kind of cost has almost no effect on the answer.
_MOST_FIXED_TO_TRANSPORT = 2000  # opening a typical site, against moving all the demand
_MOST_TRANSPORT_TO_FIXED = 500  # moving all the demand, against opening every site


class _Spelling(NamedTuple):
    """A label, with what is left of it without accents, punctuation, spaces and doubled letters."""

    label: str
    letters: str


def ask_about_oddities(network: Network, findings: Findings) -> None:
    """Ask about names that look alike, places that look misplaced, and costs that are orders of magnitude apart."""
    axes = [network.nodes[kind].axis for kind in NODE_KINDS]
    axes += [network.products, network.modes]
    axes += [sites.technologies for sites in network.echelons]
    for axis in axes:
        _ask_about_similar_labels(axis, findings)
    _ask_about_positions(network, findings)
    _ask_about_costs(network, findings)


def _ask_about_similar_labels(axis: Axis, findings: Findings) -> None:
    groups = [format_list(list(map(quoted, labels))) for labels in _similar_labels(axis)]
    if groups:
        names = format_list(groups, most=3, last="and also")
        findings.confirm(
            about=f"{axis.name}s: {names} look alike",
            where=f"{axis.name}s",
            doubt=f"{names} look alike.",
            assumption=f"they are separate {axis.name}s",
            cure="If they are one, spell them alike.",
        )


def _similar_labels(axis: Axis) -> Iterator[list[str]]:
    """Yield groups of labels that differ only by accents, punctuation, a doubled letter, or two swapped letters."""
    from rapidfuzz.distance import OSA

    if not 1 < len(axis) <= _MOST_LABELS:
        return
    # Only labels with the same key are compared, so the work does not grow with the square of their number.
    by_key: dict[str, list[_Spelling]] = {}
    for label in axis.labels:
        letters = _bare_letters(label)
        if len(letters) > 1:
            by_key.setdefault(_anagram_key(letters), []).append(_Spelling(label, letters))
    for first, *others in by_key.values():
        similar = [other.label for other in others if OSA.distance(first.letters, other.letters) <= 1]
        if similar:
            yield [first.label, *similar]


def _bare_letters(label: str) -> str:
    letters = re.sub(r"(?<!\d) | (?!\d)", "", plain(label))  # a space stays only between two digits
    if len(letters) < _SHORTEST_WITH_DOUBLED_LETTER:
        return letters
    return re.sub(r"([a-z])\1", r"\1", letters)


def _anagram_key(letters: str) -> str:
    """Return a key that does not change if letters are swapped, but does if the digits of a number are."""
    if len(letters) < _SHORTEST_WITH_SWAPPED_LETTERS:
        return letters
    numbers = re.findall(r"\d+", letters)
    return "".join(sorted(letters)) + str(numbers)


def _ask_about_positions(network: Network, findings: Findings) -> None:
    samples = {kind: _sample_of_coordinates(network.nodes[kind]) for kind in NODE_KINDS}
    for kind in NODE_KINDS:
        others = np.concatenate([sample for other_kind, sample in samples.items() if other_kind != kind])
        doubt = _describe_misplaced(network.nodes[kind], others)
        if doubt:
            findings.confirm(
                about=f"{kind}s: positions",
                where=f"{kind}s",
                doubt=doubt,
                assumption="the positions are right as typed",
                cure="Check them.",
            )


def _sample_of_coordinates(nodes: Nodes) -> Floats:
    coordinates = nodes.coordinates[~np.isnan(nodes["latitude"])]
    step = len(coordinates) // _SAMPLE_SIZE + 1
    return coordinates[::step]


def _describe_misplaced(nodes: Nodes, others: Floats) -> str | None:
    """Return a sentence on any nodes that are far from all the `others`, but would be near without a common slip."""
    located = np.flatnonzero(~np.isnan(nodes["latitude"]))[:_MOST_PLACES_CHECKED]
    if len(others) < 2 or not len(located):
        return None
    as_typed = nodes.coordinates[located]
    km_as_typed = _km_to_nearest(as_typed, others)
    corrections = {
        "latitude and longitude were swapped": as_typed[:, ::-1],
        "the longitude had the other sign": as_typed * [1, -1],
    }
    for correction, corrected in corrections.items():
        has_valid_latitude = np.abs(corrected[:, 0]) <= 90
        is_much_nearer = _km_to_nearest(corrected, others) < km_as_typed / _NEARER_BY
        is_misplaced = (km_as_typed > _FAR_KM) & has_valid_latitude & is_much_nearer
        if is_misplaced.any():
            names = format_list([quoted(nodes.axis.labels[node]) for node in located[is_misplaced]], most=4)
            km = km_as_typed[is_misplaced].min()
            return f"{names} would be over {km:,.0f} km from any other kind of place, but near if {correction}."
    return None


def _km_to_nearest(places: Floats, others: Floats) -> Floats:
    return np.asarray(great_circle_km(places[:, None], others[None]).min(axis=1))


def _ask_about_costs(network: Network, findings: Findings) -> None:
    """Ask if the fixed costs and the costs of transport are so far apart that one of them may be in the wrong unit."""
    fixed_costs = np.concatenate([sites["fixed_cost"] for sites in network.echelons])
    rates = _median_rates(network)
    if not fixed_costs.any() or not rates or not network.high.any():
        return
    opening = float(np.median(fixed_costs[fixed_costs > 0]))
    transport = float(sum(rates) * network.high.sum())
    if opening > _MOST_FIXED_TO_TRANSPORT * transport:
        effect = "so transport has almost no say in the answer"
    elif transport > _MOST_TRANSPORT_TO_FIXED * fixed_costs.sum():
        effect = "so fixed costs have almost no say in the answer"
    else:
        return
    findings.confirm(
        about="sizes of the costs",
        where="costs",
        doubt=f"Opening a site costs about {format_amount(opening)}, "
        f"and moving all the demand about {format_amount(round(transport, 2))}, {effect}.",
        assumption="the costs are right as typed",
        cure="Check their units.",
    )


def _median_rates(network: Network) -> list[np.float64]:
    """Return the median of the positive costs for a unit, for each kind of lane that has any."""
    rates = []
    for lanes in network.lane_groups:
        costs = total_per_unit(network, lanes, "cost")
        if (costs > 0).any():
            rates.append(np.median(costs[costs > 0]))
    return rates
