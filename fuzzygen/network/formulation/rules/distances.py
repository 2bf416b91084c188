"""The rule that gives lanes their lengths. `data/distance.py` works them out."""

import math
from dataclasses import replace

from fuzzygen.network.data.fields import advanced_number
from fuzzygen.network.formulation.rule import Parameter, Rule, Structure
from fuzzygen.tables.spec import Field, TableSpec

_LANE_KM = advanced_number("km", "Its length, if not that in distances or between the coordinates.", math.nan)
_LISTED_KM = replace(_LANE_KM, note="By road: circuity is not applied.", required=True, advanced=False)
_COST_PER_KM = advanced_number("cost_per_km", "For one unit and one km, beside cost.")


class Distances(Rule):
    """A lane's length is the first of these that is known. It adds no rows.

    ```text
    km = the lane's own
       | that in the table of distances, this way round or else the other
       | circuity · the great circle, on a sphere of radius 6,371.0088 km
       | circuity · the straight line on the plane
    a unit costs cost + cost per km · km
    ```
    """

    title = "Distances"
    parameters = (
        Parameter(_COST_PER_KM, "lane", wording="{kind} lane cost per km"),
        Parameter(_LANE_KM, "lane", wording="{kind} lane km"),
        Parameter(_LISTED_KM, "pair", kinds=("distance",), wording="distance"),
    )
    tables = (
        TableSpec(
            "distances",
            "Between places, by name. One figure serves both ways round, unless both are given.",
            (
                Field("from", "label", "One place.", required=True),
                Field("to", "label", "The other.", required=True),
                _LISTED_KM,
            ),
            matrix=("from", "to", "km"),
            advanced=True,
        ),
    )
    # It only adds to the cost of a unit, by the same amount in every period.
    preserves = Structure.ALL
