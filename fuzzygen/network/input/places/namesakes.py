"""Gathers the towns that a name may mean, and picks out the likely ones.

Each candidate has a weight: its population, reduced if the name is only one of its alternate names. A candidate is
likely if its weight is not tiny beside the heaviest, or if the address or the rest of the network speaks for it.
"""

from dataclasses import dataclass

from fuzzygen.network.input.places.postcodes import find_zip_code, has_form_of, postal_town
from fuzzygen.network.input.places.query import Query
from fuzzygen.network.input.places.regions import COUNTRIES_WITH_STATES, Region
from fuzzygen.network.input.places.spelling import town_key
from fuzzygen.network.input.places.surroundings import Surroundings
from fuzzygen.network.input.places.towns import (
    CITY_POPULATION,
    Town,
    cities_also_called,
    km_between,
    lies_in,
    towns_named,
)

MOST_CANDIDATES = 5
LARGE_CITY_POPULATION = 100_000
METROPOLIS_POPULATION = 500_000

# Portland, Maine has just over a tenth of the people of Portland, Oregon. Frankfurt (Oder) has just under a tenth.
_TINY_SHARE = 0.1
# A state or a postcode that cannot be checked may be there to point at a much smaller namesake.
_TINY_SHARE_IF_UNCHECKED = 0.01
# People seldom shorten a name if a larger town has the short name in full.
_TINY_SHARE_IF_SHORTENED = 0.25
_MUCH_LARGER = 3
_SMALLEST_RIVAL_TO_OVERSEAS = 2_000
# Two entries this close are a town and its district, or one town listed twice.
_SAME_PLACE_KM = 25
_SAME_POSTAL_TOWN_KM = 60

# These are the shares of its population that a town weighs, by how the name fits it.
_TRUE_NAME = 1.0
_SHORTENED_NAME = 0.5  # This is Porto for Porto de Moz.
_OTHER_SPELLING = 0.3  # This is Milano for Milan.
_OTHER_NAME = 0.1  # This is Wien for Vienna.
_OBSCURE_NAME = 0.01  # This is Portland for Sandusky, which had that name long ago.
_SIMILAR_PERCENT = 60


@dataclass(frozen=True)
class Candidate:
    """A candidate is a town that a name may mean, with a measure of how well the name fits it."""

    town: Town
    fit: float = _TRUE_NAME

    @property
    def weight(self) -> float:
        """The town's population, reduced by how poorly the name fits it."""
        return self.fit * self.town.population

    @property
    def has_true_name(self) -> bool:
        """Whether the name is the town's main name, in full or shortened."""
        return self.fit >= _SHORTENED_NAME

    @property
    def has_obscure_name(self) -> bool:
        """Whether the name is one that few people would use for the town, such as a former name."""
        return self.fit == _OBSCURE_NAME


def likely_candidates(query: Query, surroundings: Surroundings) -> list[Candidate]:
    """Return the towns that the query is likely to mean, best first."""
    candidates = _gather(query, with_villages=False)
    if _villages_may_matter(query, candidates, surroundings):
        candidates = _gather(query, with_villages=True)
    if len(candidates) <= 1:
        return candidates

    candidates = _without_overseas(candidates, surroundings)
    heaviest, *others = candidates
    favoured = [candidate for candidate in others if _is_favoured(candidate, heaviest, surroundings)]
    rivals = [candidate for candidate in others if _is_rival(candidate, heaviest, query)]
    # The heaviest must stay on the list, however many namesakes the surroundings favour.
    likely = [*favoured[: MOST_CANDIDATES - 1], heaviest, *rivals, *_best_of_each_region(query, candidates)]
    return list(dict.fromkeys(likely))[:MOST_CANDIDATES]


def _gather(query: Query, *, with_villages: bool) -> list[Candidate]:
    """Return the distinct towns of this name in the query's regions, heaviest first."""
    key = query.key
    towns = towns_named(key, with_villages=with_villages)
    candidates = [Candidate(town, _fit_of_main_name(key, town)) for town in towns]
    candidates += [Candidate(town, _fit_of_alternate_name(key, town)) for town in cities_also_called(key)]
    candidates = [candidate for candidate in candidates if lies_in(candidate.town, query.regions)]

    plausible = [candidate for candidate in candidates if not candidate.has_obscure_name]
    for town in _postal_towns(query):
        # An address means the postal town, not a hamlet of the same name in the same state.
        plausible = [candidate for candidate in plausible if not _is_village_in(candidate.town, town.region)]
        distances = [km_between(town.position, candidate.town.position) for candidate in plausible]
        if all(km > _SAME_POSTAL_TOWN_KM for km in distances):
            plausible.append(Candidate(town))

    distinct: list[Candidate] = []
    for candidate in sorted(plausible or candidates, key=lambda candidate: (-candidate.weight, candidate.town)):
        if not any(_is_same_place(candidate.town, kept.town) for kept in distinct):
            distinct.append(candidate)
    return distinct


def _is_village_in(town: Town, region: Region) -> bool:
    return town.population < CITY_POPULATION and region.contains(town.region)


def _is_same_place(town: Town, other: Town) -> bool:
    # A degree of latitude is 111 km, so this cheap test settles nearly every pair.
    if abs(town.latitude - other.latitude) > 1:
        return False
    return km_between(town.position, other.position) < _SAME_PLACE_KM


def _postal_towns(query: Query) -> list[Town]:
    states = [region for region in query.regions if region.country == "US" and region.state]
    towns = [postal_town(query.city, state) for state in states]
    return [town for town in towns if town]


def _fit_of_main_name(key: str, town: Town) -> float:
    is_shortened = town_key(town.name).startswith(f"{key} ") and " / " not in town.name
    return _SHORTENED_NAME if is_shortened else _TRUE_NAME


def _fit_of_alternate_name(key: str, town: Town) -> float:
    from rapidfuzz import fuzz

    main_key = town_key(town.name)
    is_other_script = not key.isascii()
    is_part_of_name = f" {key} " in f" {main_key} "
    if is_other_script or is_part_of_name or fuzz.ratio(key, main_key) >= _SIMILAR_PERCENT:
        return _OTHER_SPELLING
    # Few towns in these countries have a name in another language, but many have a former name.
    is_new_world = town.region.country in COUNTRIES_WITH_STATES
    well_known_population = METROPOLIS_POPULATION if is_new_world else LARGE_CITY_POPULATION
    return _OTHER_NAME if town.population >= well_known_population else _OBSCURE_NAME


def _villages_may_matter(query: Query, cities: list[Candidate], surroundings: Surroundings) -> bool:
    """Return whether a village could be likely beside these cities, so that the large file must be opened."""
    if not cities:
        return True
    # The Postal Service gives a name to only one town in a state.
    if query.is_in_us and _postal_towns(query):
        return False
    heaviest = cities[0]
    tiny_share = _TINY_SHARE_IF_UNCHECKED if query.unchecked_state or query.postcode else _TINY_SHARE
    if heaviest.weight * tiny_share < CITY_POPULATION:
        return True
    return not query.regions and surroundings.is_overseas(heaviest.town)


def _is_rival(candidate: Candidate, heaviest: Candidate, query: Query) -> bool:
    """Return whether the candidate is likely by its size, wherever the rest of the network is."""
    if heaviest.has_true_name and not candidate.has_true_name:
        if any(region.state for region in query.regions):
            return False
        return candidate.fit == _OTHER_SPELLING and candidate.town.population > heaviest.town.population
    # An alternate name never silently beats a city's own name.
    if candidate.has_true_name and not heaviest.has_true_name and candidate.weight >= CITY_POPULATION:
        return True
    share = candidate.weight / heaviest.weight
    if _may_be_pointed_at(candidate.town, query):
        return share >= _TINY_SHARE_IF_UNCHECKED
    if candidate.fit == _SHORTENED_NAME and heaviest.fit == _TRUE_NAME:
        return share >= _TINY_SHARE_IF_SHORTENED
    return share >= _TINY_SHARE


def _may_be_pointed_at(town: Town, query: Query) -> bool:
    """Return whether a part of the address that cannot be checked may belong to this town."""
    if query.unchecked_state:
        return True
    if not query.postcode:
        return False
    # A real ZIP code has been checked already, and it lies elsewhere.
    if town.region.is_in_us and find_zip_code(query.postcode):
        return False
    return has_form_of(query.postcode, town.region)


def _is_favoured(candidate: Candidate, heaviest: Candidate, surroundings: Surroundings) -> bool:
    """Return whether the candidate is likely because it is where the rest of the network is."""
    if not surroundings.favours(candidate.town, over=heaviest.town):
        return False
    if candidate.weight >= min(CITY_POPULATION, _TINY_SHARE * heaviest.weight):
        return True
    return candidate.weight >= _SMALLEST_RIVAL_TO_OVERSEAS and surroundings.is_overseas(heaviest.town)


def _without_overseas(candidates: list[Candidate], surroundings: Surroundings) -> list[Candidate]:
    """Drop the namesakes on other continents, unless they are much larger than the one within the network's reach."""
    weights = [candidate.weight for candidate in candidates if surroundings.is_within_reach(candidate.town)]
    much_larger = _MUCH_LARGER * max(weights, default=0)
    return [
        candidate
        for candidate in candidates
        if candidate.town.population >= much_larger or not surroundings.is_overseas(candidate.town)
    ]


def _best_of_each_region(query: Query, candidates: list[Candidate]) -> list[Candidate]:
    """Return a town for each reading of an ambiguous region, because size does not say whether IN is Indiana."""
    if len(query.regions) < 2:
        return []
    best = []
    for region in query.regions:
        inside = [candidate for candidate in candidates if region.contains(candidate.town.region)]
        best += [candidate for candidate in inside[:1] if candidate.has_true_name]
    return best
