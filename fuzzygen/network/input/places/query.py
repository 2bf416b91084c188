"""Takes an address apart into a town's name and the regions that the town may be in."""

import re
from dataclasses import dataclass, replace

from fuzzygen.network.input.places.address import Address
from fuzzygen.network.input.places.postcodes import country_by_form
from fuzzygen.network.input.places.regions import Region, countries_named, states_named
from fuzzygen.network.input.places.spelling import town_key
from fuzzygen.network.input.places.towns import cities_also_called, towns_named

_POSTCODE_AT_END = re.compile(r"(?:^|[ ,]+)([0-9]{5}(?:-[0-9]{4})?)$")
_LONGEST_CODE = 3
_MOST_WORDS_IN_REGION = 3


@dataclass(frozen=True)
class Query:
    """A query is an address as it was understood.

    `regions` has one entry for each way to read the state and the country: "Salem, IN" is in Indiana or in India.
    It is empty if the town may be anywhere. `unchecked_state` is a part of the address that fits none of the regions,
    most often a state of a country whose states are not known.
    """

    city: str
    postcode: str
    regions: tuple[Region, ...] = ()
    unchecked_state: str = ""

    @property
    def key(self) -> str:
        """The key by which the town's name is compared."""
        return town_key(self.city)

    @property
    def may_be_in_us(self) -> bool:
        """Whether some reading of the address is in the United States, or it names no region."""
        return not self.regions or any(region.is_in_us for region in self.regions)

    @property
    def is_in_us(self) -> bool:
        """Whether the address names a region, and every reading of it is in the United States."""
        return bool(self.regions) and all(region.is_in_us for region in self.regions)


def parse(address: Address) -> Query:
    """Read an address. Its city cell may hold the state, the country and a ZIP code too, as in "Dallas, TX 75201"."""
    cell = " ".join(address.city.split())
    postcode = address.postcode.strip()
    ending = _POSTCODE_AT_END.search(cell)
    if ending:
        cell = cell[: ending.start()]
        postcode = postcode or ending[1]

    city, *qualifiers = _split_city_cell(cell)
    query = Query(city, postcode, tuple(countries_named(address.country)))
    for qualifier in reversed(qualifiers):
        query = _narrowed(query, qualifier, states_named(qualifier) + countries_named(qualifier))

    state = address.state.strip()
    if town_key(state):
        query = _narrowed(query, state, _regions_in_state_column(state))

    country = country_by_form(postcode)
    if country:
        regions = _overlap(query.regions, [country])
        query = replace(query, regions=regions or query.regions)
    return query


def _regions_in_state_column(state: str) -> list[Region]:
    # A short code in this column is a state, such as TO for Turin, even if a country has the same code.
    if len(state) <= _LONGEST_CODE:
        return states_named(state)
    return states_named(state) or countries_named(state)


def _split_city_cell(cell: str) -> list[str]:
    """Return the town's name, and then whatever follows it in the cell."""
    parts = [part.strip() for part in cell.split(",") if town_key(part)]
    if len(parts) != 1:
        return parts or [""]
    words = parts[0].split()
    for length in range(min(_MOST_WORDS_IN_REGION, len(words) - 1), 0, -1):
        ending = " ".join(words[-length:])
        if _is_region(ending) and not _is_one_name(parts[0], ending):
            return [" ".join(words[:-length]), ending]
    return parts


def _is_region(name: str) -> bool:
    return bool(states_named(name) or countries_named(name))


def _is_one_name(text: str, ending: str) -> bool:
    """Return whether an ending is part of the name, as in "Port Washington" but not in "Seattle Washington"."""
    if _is_region(text):
        return True
    # The end of "Frankfurt a.M." is not the code of Armenia.
    if len(town_key(ending)) <= _LONGEST_CODE and not ending.isupper() and not text.islower():
        return True
    key = town_key(text)
    if cities_also_called(key) or towns_named(key, with_villages=False):
        return True
    # A code in capitals after a name in mixed case is plain enough, which spares opening the larger file.
    if ending.isupper() and not text.isupper():
        return False
    return bool(towns_named(key, with_villages=True))


def _narrowed(query: Query, qualifier: str, meanings: list[Region]) -> Query:
    """Return the query within the regions that a qualifier may mean. One that fits none is kept as unchecked."""
    regions = _overlap(query.regions, meanings)
    if not regions:
        return replace(query, unchecked_state=qualifier)
    return replace(query, regions=regions)


def _overlap(regions: tuple[Region, ...], others: list[Region]) -> tuple[Region, ...]:
    """Return the regions that lie in both lists. An empty `regions` stands for the whole world."""
    shared = set() if regions else set(others)
    for region in regions:
        for other in others:
            if region.contains(other):
                shared.add(other)
            elif other.contains(region):
                shared.add(region)
    return tuple(sorted(shared))
