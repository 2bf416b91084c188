"""The tables and fields of a supply network that this package knows by name, each with the reason.

Most reading is driven by a `TableSpec` alone. Some layouts can only be understood by what the figures mean, and the
code that reads those takes its names from here. The tables and fields themselves are defined in the network layer,
so one that is renamed there must be renamed here and in `words.toml`.
"""

# Tables

DEMAND_TABLE = "demand"
"""It often comes from another system, as dated order lines or as a pivot table with subtotals."""

SITES_TABLE = "sites"
"""Its name is so general that a title such as "Candidate sites" does not overrule the headings below it."""

LANES_TABLE = "lanes"
"""It takes a lane of any kind, so it wins where headings such as "Ship from" and "Ship to" fit several tables."""

DISTANCES_TABLE = "distances"
"""A distance is the same in both directions, so nobody is asked which way round its matrix is."""

SETTINGS_TABLE = "settings"
"""Its first column lists names, which must not be taken for headings that run down the side."""

# Keys

PERIOD = "period"
"""Its labels may be dates, be split between a year and a month, or run across the top of a table."""

PRODUCT = "product"
"""Its labels may run across the top of a table, or stand below their customer in one column."""

MODE = "mode"
"""It is the likely meaning of an unknown column that tells apart two rows for one lane."""

TECHNOLOGY = "technology"
"""It is the likely meaning of an unknown column that tells apart two rows for one site."""

KEYS_OF_NODES = frozenset({"plant", "warehouse", "customer"})
"""A heading such as "Name", which could mean several of these, is weak evidence of which table it heads."""

KEYS_THAT_MAY_BE_BLANK = (MODE,)
"""A blank in these has a meaning of its own, so it is not filled in from the row above."""

KEYS_THAT_MAY_BE_BLANK_IF_ADVANCED = (MODE, PRODUCT, TECHNOLOGY)
"""The same, for the tables that few networks have."""

WILDCARD = "*"
"""It stands for every label of a key, so it says nothing of which key a column is."""

# The fields of demand

DEMAND = "demand"
"""It is the single forecast, which the demand table needs if it has none of `FORECASTS`."""

LOW = "low"
LIKELY = "likely"
HIGH = "high"

RANGE_ENDS = (LOW, HIGH)
"""A less usual heading for one of these, such as "Min qty", counts only if the other end has a column too."""

FORECASTS = (LOW, LIKELY, HIGH)
"""Two or three columns across the top may be these, in rising order."""

CASE = "case"
"""It says which of `FORECASTS` a row holds, so it tells rows apart as a key does."""

ORDER = "order"
"""It marks rows as order lines, whose labels may repeat. Its cells are codes, even where they look like numbers."""

# Places

TYPE = "type"
"""It says what kind of site a row is. Two kinds may share a name, so it tells rows apart as a key does."""

STATE = "state"
"""Its heading may mean a province, or a status such as "inactive", so its words are examined even when it is used."""

PLACE_NAMES = ("city", STATE, "country")
"""One of these may name the rows of a table that has no other names."""

POSTCODE = "postcode"
"""It is the only kind of place whose cells may be numbers."""

LATITUDE = "latitude"
"""One that is out of range has probably been swapped with the longitude, and the message says so."""

COORDINATES = (LATITUDE, "longitude")
"""These may be written in degrees, minutes and seconds."""

# Costs, capacities and distances

KM = "km"
"""A matrix of lanes that has this in its corner holds distances, where costs may have been expected."""

END_OF_LANE_FOR_WORD = {"demand": "to", "supply": "from"}
"""The textbook transportation table has these words in its corner."""

COST = "cost"
"""A field with this word in its name may be the sum of two columns."""

AMOUNTS_WITH_WORDS = (COST, "fixed_cost", "unit_cost", "capacity")
"""Under a heading that hints at one of these, a cell such as "$500/month" is an amount and not a label."""

MAIN_FIGURES = ("capacity", "fixed_cost", "unit_cost")
"""A question about an unused column says which of these the table lacks, since the column may be meant for one."""

RARE_FIGURES = ("stretch", "storage")
"""Such a question offers these as answers only if the heading hints at them."""

FIELDS_IN_WORDS = {LOW: "low forecast", HIGH: "high forecast", "running_cost": "cost of each period that it is open"}
"""These are the fields whose names would not explain themselves in a question."""
