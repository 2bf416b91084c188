"""The rule that gives places their coordinates. The lanes are made from them while the tables are read."""

import math
from dataclasses import replace

from fuzzygen.network.data.fields import optional_number
from fuzzygen.network.data.kinds import NODE_KINDS
from fuzzygen.network.formulation.rule import Parameter, Rule, Structure

_FARTHEST_KM = 1e15  # as for any other figure: solvers take larger numbers for infinite


def _coordinate(name: str, note: str, most: float, *, advanced: bool = False) -> Parameter:
    field = replace(optional_number(name, note, math.nan), allowed_range=(-most, most), advanced=advanced)
    return Parameter(field, "node", kinds=tuple(NODE_KINDS))


class Geography(Rule):
    """With a rate set, each lane that no table lists is made from its distance. It adds no rows.

    ```text
    cost = rate · km
    ```
    """

    title = "Lanes from coordinates"
    parameters = (
        _coordinate("latitude", "Degrees north.", 90),
        _coordinate("longitude", "Degrees east.", 180),
        _coordinate("x", "Km east, on a plane.", _FARTHEST_KM, advanced=True),
        _coordinate("y", "Km north, on a plane.", _FARTHEST_KM, advanced=True),
    )
    settings = (
        optional_number("inbound_cost_per_km", "Makes the inbound lanes that no table lists, at this rate.", math.nan),
        optional_number(
            "outbound_cost_per_km", "Makes the outbound lanes that no table lists, at this rate.", math.nan
        ),
        optional_number("circuity", "Road distance over the straight distance between coordinates.", 1),
        optional_number("max_outbound_km", "Drops the made outbound lanes that are longer by road.", math.inf),
    )
    # A lane that it makes is like any other.
    preserves = Structure.ALL
