"""The gazetteer is asked about an `Address`, and answers with a `Match` that holds the likely places."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Address:
    """An address holds the cells that say where a place is, as the user typed them."""

    city: str = ""
    state: str = ""
    country: str = ""
    postcode: str = ""

    def __str__(self) -> str:
        parts = (self.city, self.state, self.country, self.postcode)
        return ", ".join(part.strip() for part in parts if part.strip())


@dataclass(frozen=True)
class Place:
    """A place is a position with a name for people.

    The name is unique among the candidates of one address. Users' answers are stored under it, so its form must not
    change, and it must not depend on the other addresses.
    """

    name: str
    latitude: float
    longitude: float

    @property
    def position(self) -> tuple[float, float]:
        """The latitude and the longitude."""
        return (self.latitude, self.longitude)


@dataclass(frozen=True)
class Match:
    """A match holds the likely places for one address, best first.

    One place and no `doubt` means that the place is sure. A `doubt` is a sentence that says why the user should be
    asked. If there are no places, `fault` gives the cause and the cure.
    """

    places: tuple[Place, ...]
    doubt: str = ""
    fault: str = ""
