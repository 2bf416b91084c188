import math
from dataclasses import replace

from fuzzygen.network.fields import optional
from fuzzygen.network.kinds import NODE_KINDS
from fuzzygen.network.rule import Parameter, Rule


class Geography(Rule):
    """With a rate set, each lane that no table lists is made from the coordinates. It adds no rows.

    ```text
    cost = rate · circuity · great-circle km        on a sphere of radius 6,371.0088 km
    ```
    """

    title = "Lanes from coordinates"
    parameters = tuple(
        Parameter(replace(optional(name, note, synonyms, math.nan), span=(-most, most)), "node", tuple(NODE_KINDS))
        for name, note, synonyms, most in (
            ("latitude", "Degrees north.", "lat,latitud", 90),
            ("longitude", "Degrees east.", "lon,lng,long,longitud", 180),
        )
    )
    settings = (
        optional("inbound_cost_per_km", "Makes the inbound lanes that no table lists, at this rate.", "", math.nan),
        optional("outbound_cost_per_km", "Makes the outbound lanes that no table lists, at this rate.", "", math.nan),
        optional("circuity", "Road distance over great-circle distance.", "", 1),
        optional("max_outbound_km", "Drops the made outbound lanes that are longer by road.", "", math.inf),
    )
