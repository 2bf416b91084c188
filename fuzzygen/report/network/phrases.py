"""Sites, differences and conditions as parts of a sentence."""

import math
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from fuzzygen.model.tolerances import DEFAULT_GAP
from fuzzygen.network.data.members import Facilities
from fuzzygen.network.data.network import Network
from fuzzygen.network.plan import NetworkPlan
from fuzzygen.network.solution import NetworkSolution
from fuzzygen.support.wording import format_list, format_rounded, rounded_down, shortened_label

_MOST_NAMED = 8
_LONGEST_CODE = 2  # characters of a technology's label. A longer one is taken for a word.
_LONGEST_PERIOD_NUMBER = 3  # digits. A longer one is a year or a date.
_SMALL_SHARE = 0.001  # a percentage with one decimal cannot show less


class SitePhrase(NamedTuple):
    """A site in words, such as "Leeds (automated)", with its kind, such as "warehouse"."""

    kind: str
    words: str


def period_name(label: str) -> str:
    """Return a period's label for a sentence. A small number gets the word "period" before it."""
    if label.isdigit() and len(label) <= _LONGEST_PERIOD_NUMBER:
        return f"period {label}"
    return shortened_label(label, 20)


def running_time(solution: NetworkSolution, sites: Facilities, facility: int) -> str:
    """Return when an open facility runs, such as " from period 2", with the space. It is empty for all periods."""
    start, stop = solution.span(sites, facility)
    periods = solution.instance.periods.labels
    if start > 0:
        return f" from {period_name(periods[start])}"
    if stop < len(periods):
        return f" to the end of {period_name(periods[stop - 1])}"
    return ""


def technology_in_words(sites: Facilities, facility: int) -> str:
    """Return a facility's technology, if it has one. A mere code gets the word "technology" before it."""
    _, technology = sites.labels(facility)
    if not technology:
        return ""
    label = shortened_label(technology)
    is_code = len(label) <= _LONGEST_CODE or label[0].isdigit()
    return f"technology {label}" if is_code else label


def site_in_words(solution: NetworkSolution, sites: Facilities, facility: int) -> str:
    """Return an open facility's site and technology for a sentence, and when it runs if that is not throughout."""
    site, _ = sites.labels(facility)
    words = shortened_label(site)
    notes = []
    technology = technology_in_words(sites, facility)
    if technology.startswith("technology "):
        words += f" with {technology}"
    elif technology:
        notes.append(technology)
    when = running_time(solution, sites, facility).strip()
    if when:
        notes.append(when)
    return f"{words} ({', '.join(notes)})" if notes else words


def list_of_kind(kind: str, names: Sequence[str], most: int = _MOST_NAMED) -> str:
    """Return a list such as "plant Leeds" or "plants Leeds and York"."""
    noun = f"{kind}s" if len(names) > 1 else kind
    return f"{noun} {format_list(names, most)}"


def sites_in_words(sites: Sequence[SitePhrase]) -> str:
    """Return the sites grouped by kind, such as "plant Leeds, and warehouses Hull and York"."""
    by_kind = defaultdict(list)
    for site in sites:
        by_kind[site.kind].append(site.words)
    parts = [list_of_kind(kind, names) for kind, names in by_kind.items()]
    return "; ".join(parts) if len(parts) > 2 else ", and ".join(parts)


def open_facility_names(solution: NetworkSolution, sites: Facilities) -> list[str]:
    """Return the open facilities of one kind in the short form that tables use, such as "Leeds (A) from period 2"."""
    return [
        sites.describe(facility) + running_time(solution, sites, facility)
        for facility in solution.open_facilities(sites)
    ]


def describe_network(plan: NetworkPlan, most: int = _MOST_NAMED) -> str:
    """Return a plan's open facilities for a table's cell, with up to `most` named of each kind."""
    solution = plan.operation
    parts = []
    for sites in solution.instance.echelons:
        names = open_facility_names(solution, sites)
        if names:
            parts.append(list_of_kind(sites.kind, names, most))
    if not parts:
        return "no site"
    *earlier, last = parts
    return f"{', '.join(earlier)}, and {last}" if earlier else last


def describe_change(before: NetworkPlan, after: NetworkPlan) -> str:
    """Return how the second plan's sites differ from the first's, as the end of a sentence about the second."""
    old_sites = _open_sites(before.operation)
    new_sites = _open_sites(after.operation)
    added = [site for site in new_sites if site not in old_sites]
    dropped = [site for site in old_sites if site not in new_sites]
    if added and dropped:
        return f"has {sites_in_words(added)}, in place of {sites_in_words(dropped)}"
    if added:
        return f"also opens {sites_in_words(added)}"
    if dropped:
        return f"does without {sites_in_words(dropped)}"
    return "has the same sites"


def _open_sites(solution: NetworkSolution) -> list[SitePhrase]:
    phrases = []
    for sites in solution.instance.echelons:
        for facility in solution.open_facilities(sites):
            phrases.append(SitePhrase(sites.kind, site_in_words(solution, sites, facility)))
    return phrases


def more_or_less(difference: float, base: float) -> str:
    """Return a difference in cost with its share of the base, such as "120 (1.5%) more"."""
    size = abs(difference)
    if size <= DEFAULT_GAP * abs(base):
        return "the same"
    decimals = 1 if size > _SMALL_SHARE * base else 3
    share = f" ({size / base:.{decimals}%})" if base else ""
    direction = "more" if difference > 0 else "less"
    return f"{format_rounded(size)}{share} {direction}"


def share_of_stretch(level: float) -> str:
    """Return how much of the stretch in capacity a level allows, rounded up."""
    return f"up to {1 - rounded_down(level, 2):.0%} of the stretch"


def within_limits(network: Network) -> str:
    """Return the settings that may be why a network can serve no more, such as " within max_co2", or nothing."""
    limits = [name for name in ("max_co2", "service_share") if 0 < network.settings[name] < math.inf]
    return f" within {format_list(limits)}" if limits else ""
