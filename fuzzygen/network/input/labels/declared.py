"""The labels that the tables declare, and the tables that a network cannot do without."""

from collections.abc import Iterable, Set

from fuzzygen.network.data.kinds import NODE_KINDS
from fuzzygen.network.input.labels import axes
from fuzzygen.support.wording import folded
from fuzzygen.tables.table import Table
from fuzzygen.tables.vocabulary import plain

Labels = dict[str, set[str]]
"""The folded labels of each kind. Under `from` and `to` are the places where a lane may start and end."""

DECLARES = {
    **{f"{kind}s": [kind] for kind in NODE_KINDS},
    "sites": [],
    "recipes": ["part"],
    "periods": ["period"],
    "demand": ["customer", "product", "period"],
}


def labels_in(tables: Iterable[Table]) -> Labels:
    """Return the labels that some tables declare."""
    known: Labels = {}
    for table in tables:
        learn(known, table)
    return known


def learn(known: Labels, table: Table) -> None:
    """Add the labels that one table declares."""
    for kind in DECLARES.get(table.spec.name, ()):
        if kind in table.columns and len(table):
            own = known.setdefault(kind, set())
            own.update(axes.spellings(kind, [table]))
            own.update(table.aliases[kind].labels if kind in table.aliases else ())
    if table.spec.name == "sites" and {"site", "type"} <= table.columns.keys():
        for record in range(len(table)):
            position = table.spec["type"].choices.get(plain(table.columns["type"].text(record)))
            if position is not None:
                kind = list(NODE_KINDS)[int(position)]
                known.setdefault(kind, set()).add(folded(table.columns["site"].text(record)))
    for end, never in ("from", "customer"), ("to", "supplier"):
        known[end] = {label for kind in NODE_KINDS if kind != never for label in known.get(kind, ())}


def needed_tables(filled: Set[str], present: Set[str]) -> list[str]:
    """Return the tables that must have rows, given those that have. With no plants, warehouses are the sources."""
    if "sites" in filled:
        return ["demand"]
    needs_plants = filled & {"inbound", "direct"} or not filled & {"suppliers", "warehouses"}
    needs_warehouses = filled & {"inbound", "outbound"} and "warehouses" not in present
    needs = {"plants": needs_plants, "demand": True, "warehouses": needs_warehouses}
    return [name for name, is_needed in needs.items() if is_needed]
