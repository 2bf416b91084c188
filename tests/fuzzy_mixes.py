"""Seeded mixes of the network's rules, with fuzzy figures and options on top."""

import random

from mixes import random_mix

FEATURES = ("triangles", "type_2", "capacity", "hours", "costs", "shape", "goals")
_SHAPES = ("0.3:0.6,0.7:0.9", "0.5:0.2", "exponential:2", "exponential:-3", "hyperbolic")


def _blurred(rows, column, rng, chance=0.7):
    if not rows or column not in rows[0]:
        return
    at = rows[0].index(column)
    for row in (row for row in rows[1:] if row[at] and rng.random() < chance):
        corners = sorted(round(row[at] * rng.uniform(0.8, 1.25), 2) for _ in range(rng.randint(2, 4)))
        row[at] = "..".join(map(str, corners))


def fuzzy_mix(seed, features=None):
    """The tables, and the options."""
    rng, tables = random.Random(seed), random_mix(seed, room=2)
    features = features or {FEATURES[seed % len(FEATURES)], rng.choice(FEATURES)}
    options = {"measure": rng.choice(["credibility"] * 3 + ["expected", "possibility", "necessity"])}
    heading, *demand = tables["demand"]
    for row in demand:
        low, high = row[3:5]
        inner = sorted(round(rng.uniform(low, high), 2) for _ in range(2))
        if "type_2" in features:
            row[3:5] = f"{low}..{inner[0]}", f"{inner[1]}..{high}"
        elif "triangles" in features:
            row[3:5] = ["..".join(map(str, [low, *inner[: rng.randint(0, 2)], high]))]
    if len(demand[0]) < len(heading):
        heading[3:5] = ["demand"]
    if "capacity" in features:
        _blurred(tables["sites"], "capacity", rng)
        _blurred(tables["lanes"], "capacity", rng)
    if "hours" in features:
        tables["warehouse_usage"] = [["product", "hours"], ["a", 1]]
        for name in "warehouse_usage", "production":
            _blurred(tables[name], "hours", rng, 1)
    if "costs" in features:
        for name, column in ("sites", "fixed_cost"), ("lanes", "cost"), ("holding", "cost"):
            _blurred(tables[name], column, rng)
    if "shape" in features:
        options["shape"] = rng.choice(_SHAPES)
    if "goals" in features:
        tables["goals"] = [["goal"], ["cost"], ["distance"]]
    return tables, options
