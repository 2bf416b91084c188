"""Checks of a whole network for sense: figures and names that are each legal, but odd beside the others."""

import re
from collections.abc import Iterator

import numpy as np

from fuzzygen.model.linear import Axis
from fuzzygen.network.data.distance import great_circle_km, per_unit
from fuzzygen.network.data.kinds import NODE_KINDS
from fuzzygen.network.data.network import Network
from fuzzygen.support.arrays import Floats
from fuzzygen.support.findings import Findings
from fuzzygen.support.wording import amount, listing, quoted
from fuzzygen.tables.vocabulary import plain

_FAR_KM, _SAMPLE = 1000, 200
_ORDERS_APART = 2000


def ask_about_oddities(network: Network, findings: Findings) -> None:
    """Ask about names that look alike, places that look misplaced, and costs that are orders of magnitude apart."""
    axes = [*(network.nodes[kind].axis for kind in NODE_KINDS), network.products, network.modes]
    for axis in *axes, *(sites.technologies for sites in network.echelons):
        groups = [listing([*map(quoted, alike)]) for alike in _look_alikes(axis)]
        if groups:
            names = listing(groups, 3, "and also")
            about = f"{axis.name}s: {names} look alike"
            assumption = f"they are separate {axis.name}s"
            findings.confirm(
                about, f"{axis.name}s", f"{names} look alike.", assumption, "If they are one, spell them alike."
            )
    for kind, doubt in _misplaced(network):
        findings.confirm(f"{kind}s: positions", f"{kind}s", doubt, "the positions are right as typed", "Check them.")
    if message := _costs_apart(network):
        findings.confirm("sizes of the costs", "costs", message, "the costs are right as typed", "Check their units.")


def _look_alikes(axis: Axis) -> Iterator[list[str]]:
    """Alike but for accents, punctuation, a doubled letter, or two letters changing places."""
    from rapidfuzz.distance import OSA

    by_letters: dict[str, list[tuple[str, str]]] = {}
    for label in axis.labels if 1 < len(axis) <= 20_000 else ():
        bare = re.sub(r"(?<!\d) | (?!\d)", "", plain(label))
        bare = re.sub(r"([a-z])\1", r"\1", bare) if len(bare) > 4 else bare
        numbers = re.findall(r"\d+", bare)
        if len(bare) > 1:
            by_letters.setdefault("".join(sorted(bare)) + str(numbers) if len(bare) > 5 else bare, []).append(
                (bare, label)
            )
    for (first, label), *others in by_letters.values():
        if alike := [other for bare, other in others if OSA.distance(first, bare) <= 1]:
            yield [label, *alike]


def _misplaced(network: Network) -> Iterator[tuple[str, str]]:
    """Places far from all those of other kinds, which would be near some if their figures were mended."""
    places = {kind: network.nodes[kind].coordinates for kind in NODE_KINDS}
    for kind, own in places.items():
        others = np.concatenate([_sample(found) for other, found in places.items() if other != kind])
        known = np.flatnonzero(~np.isnan(own[:, 0]))[: 50 * _SAMPLE]
        if len(others) < 2 or not len(known):
            continue
        as_typed = _nearest(own[known], others)
        mends = {
            "latitude and longitude were swapped": own[known, ::-1],
            "the longitude had the other sign": own[known] * [1, -1],
        }
        for mend, moved in mends.items():
            odd = (as_typed > _FAR_KM) & (np.abs(moved[:, 0]) <= 90) & (_nearest(moved, others) < as_typed / 8)
            if odd.any():
                names = listing([quoted(network.nodes[kind].axis.labels[node]) for node in known[odd]], 4)
                far = f"{names} would be over {as_typed[odd].min():,.0f} km from any other kind of place"
                yield kind, f"{far}, but near if {mend}."
                break


def _sample(places: Floats) -> Floats:
    known = places[~np.isnan(places[:, 0])]
    return known[:: len(known) // _SAMPLE + 1]


def _nearest(places: Floats, others: Floats) -> Floats:
    return np.asarray(great_circle_km(places[:, None], others[None]).min(axis=1))


def _costs_apart(network: Network) -> str:
    fixed = np.concatenate([sites["fixed_cost"] for sites in network.echelons])
    rates = [
        np.median(cost[cost > 0]) for lanes in network.links if ((cost := per_unit(network, lanes, "cost")) > 0).any()
    ]
    if not (fixed.any() and rates and network.high.any()):
        return ""
    opening, moving = float(np.median(fixed[fixed > 0])), float(sum(rates) * network.high.sum())
    if opening > _ORDERS_APART * moving:
        fact = "so transport has almost no say in the answer"
    elif _ORDERS_APART / 4 * fixed.sum() < moving:
        fact = "so fixed costs have almost no say in the answer"
    else:
        return ""
    sizes = f"Opening a site costs about {amount(opening)}, and moving all the demand about {amount(round(moving, 2))}"
    return f"{sizes}, {fact}."
