"""Sites, differences and conditions as parts of a sentence."""

import math
from collections.abc import Sequence

from fuzzygen.model.tolerances import DEFAULT_GAP
from fuzzygen.network.data.members import Facilities
from fuzzygen.network.data.network import Network
from fuzzygen.network.plan import NetworkPlan
from fuzzygen.network.solution import NetworkSolution
from fuzzygen.report.network import decisions
from fuzzygen.support.wording import listing, rough, rounded_down, short

_MOST_NAMED = 8
NamedSite = tuple[str, str]
"""A kind of site, and one of them in words."""


def technology_in_words(sites: Facilities, facility: int) -> str:
    """A label that is only a code gets the word "technology" before it."""
    label = short(sites.labels(facility)[1] or "")
    return f"technology {label}" if label and (len(label) < 3 or label[0].isdigit()) else label


def site_in_words(plan: NetworkSolution, sites: Facilities, facility: int) -> str:
    """Its name, its technology, and when it runs if that is not throughout."""
    words = short(sites.labels(facility)[0])
    technology = technology_in_words(sites, facility)
    notes = [decisions.when(plan, sites, facility).strip()]
    if technology.startswith("technology "):
        words += f" with {technology}"
    else:
        notes.insert(0, technology)
    return f"{words} ({', '.join(filter(None, notes))})" if any(notes) else words


def sites_in_words(named: Sequence[NamedSite]) -> str:
    """A list of the sites of each kind."""
    parts = []
    for kind in dict.fromkeys(kind for kind, _ in named):
        names = [name for own, name in named if own == kind]
        parts.append(f"{kind}{'s' if len(names) > 1 else ''} {listing(names, _MOST_NAMED)}")
    return "; ".join(parts) if len(parts) > 2 else ", and ".join(parts)


def _all_open(plan: NetworkSolution) -> list[NamedSite]:
    named = []
    for sites in plan.instance.echelons:
        named += [(sites.kind, site_in_words(plan, sites, facility)) for facility in plan.open_facilities(sites)]
    return named


def change(before: NetworkPlan, after: NetworkPlan) -> str:
    """How the second plan's sites differ, as the end of a sentence about that plan."""
    was = _all_open(before.operation)
    now = _all_open(after.operation)
    added = [site for site in now if site not in was]
    dropped = [site for site in was if site not in now]
    if added and dropped:
        return f"has {sites_in_words(added)}, in place of {sites_in_words(dropped)}"
    if added:
        return f"also opens {sites_in_words(added)}"
    if dropped:
        return f"does without {sites_in_words(dropped)}"
    return "has the same sites"


def more_or_less(difference: float, base: float) -> str:
    """A difference in cost, with its share of the base."""
    if abs(difference) <= DEFAULT_GAP * abs(base):
        return "the same"
    size = abs(difference)
    decimals = 1 if size > 0.001 * base else 3
    share = f" ({size / base:.{decimals}%})" if base else ""
    return f"{rough(size)}{share} {'more' if difference > 0 else 'less'}"


def share_of_stretch(level: float) -> str:
    """What a level allows, rounded up."""
    return f"up to {1 - rounded_down(level, 2):.0%} of the stretch"


def within_limits(network: Network) -> str:
    """The settings that may be why a network can serve no more, if it has any."""
    limits = [name for name in ("max_co2", "service_share") if 0 < network.settings[name] < math.inf]
    return f" within {listing(limits)}" if limits else ""
