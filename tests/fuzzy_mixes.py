"""Seeded mixes of the network's rules, with fuzzy figures and options on top."""

import random

from mixes import random_mix

FEATURES = ("triangles", "type_2", "capacity", "hours", "costs", "shape", "goals")
_MEASURES = ("credibility", "credibility", "credibility", "expected", "possibility", "necessity")  # the default most
_SHAPES = ("0.3:0.6,0.7:0.9", "0.5:0.2", "exponential:2", "exponential:-3", "hyperbolic")
_LOW_AND_HIGH = slice(3, 5)  # the columns of the table of demand


def fuzzy_mix(seed, features=None):
    """Return the tables and the options of a network with some of the `FEATURES`. By default the seed picks them."""
    rng = random.Random(seed)
    tables = random_mix(seed, room=2)
    features = features or {FEATURES[seed % len(FEATURES)], rng.choice(FEATURES)}
    options = {"measure": rng.choice(_MEASURES)}
    _reshape_demand(tables["demand"], features, rng)
    if "capacity" in features:
        _make_fuzzy(tables["sites"], "capacity", rng)
        _make_fuzzy(tables["lanes"], "capacity", rng)
    if "hours" in features:
        tables["warehouse_usage"] = [["product", "hours"], ["a", 1]]
        _make_fuzzy(tables["warehouse_usage"], "hours", rng, chance=1)
        _make_fuzzy(tables["production"], "hours", rng, chance=1)
    if "costs" in features:
        _make_fuzzy(tables["sites"], "fixed_cost", rng)
        _make_fuzzy(tables["lanes"], "cost", rng)
        _make_fuzzy(tables["holding"], "cost", rng)
    if "shape" in features:
        options["shape"] = rng.choice(_SHAPES)
    if "goals" in features:
        tables["goals"] = [["goal"], ["cost"], ["distance"]]
    return tables, options


def _reshape_demand(table, features, rng):
    """Turn each interval of demand into a type-2 interval, or into one fuzzy number, if the features ask for that."""
    heading, *rows = table
    for row in rows:
        low, high = row[_LOW_AND_HIGH]
        inner = sorted(round(rng.uniform(low, high), 2) for _ in range(2))
        if "type_2" in features:
            row[_LOW_AND_HIGH] = [_cell([low, inner[0]]), _cell([inner[1], high])]
        elif "triangles" in features:
            row[_LOW_AND_HIGH] = [_cell([low, *inner[: rng.randint(0, 2)], high])]
    if len(rows[0]) < len(heading):
        heading[_LOW_AND_HIGH] = ["demand"]


def _make_fuzzy(table, column, rng, chance=0.7):
    """Replace each number in a column, with some chance, by a fuzzy number near it."""
    if not table or column not in table[0]:
        return
    position = table[0].index(column)
    for row in table[1:]:
        if row[position] and rng.random() < chance:
            corner_count = rng.randint(2, 4)
            corners = [round(row[position] * rng.uniform(0.8, 1.25), 2) for _ in range(corner_count)]
            row[position] = _cell(sorted(corners))


def _cell(corners):
    return "..".join(map(str, corners))
