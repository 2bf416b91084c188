"""The labels that the tables declare, and the tables that a network cannot do without."""

from collections.abc import Iterable, Set

from fuzzygen.network.data.kinds import NODE_KINDS
from fuzzygen.network.input.labels import axes
from fuzzygen.support.wording import fold_label
from fuzzygen.tables.table import Table
from fuzzygen.tables.vocabulary import plain

Labels = dict[str, set[str]]
"""The folded labels of each kind. Under `from` and `to` are the places where a lane may start and end."""

DECLARING_COLUMNS = {
    **{f"{kind}s": [kind] for kind in NODE_KINDS},
    "sites": [],
    "recipes": ["part"],
    "periods": ["period"],
    "demand": ["customer", "product", "period"],
}
"""The tables that declare labels, each with the columns that do. In `sites`, each row's type gives its kind."""


def labels_in(tables: Iterable[Table]) -> Labels:
    """Return the labels that some tables declare."""
    known: Labels = {}
    for table in tables:
        add_labels(known, table)
    return known


def add_labels(known: Labels, table: Table) -> None:
    """Add the labels that one table declares to those that are known."""
    for kind in DECLARING_COLUMNS.get(table.spec.name, ()):
        if kind in table.columns and len(table):
            labels = known.setdefault(kind, set())
            labels.update(axes.spellings(kind, [table]))
            if kind in table.aliases:
                labels.update(table.aliases[kind].labels)
    if table.spec.name == "sites" and {"site", "type"} <= table.columns.keys():
        _add_sites(known, table)
    known["from"] = _places_except(known, "customer")
    known["to"] = _places_except(known, "supplier")


def _add_sites(known: Labels, sites: Table) -> None:
    """Add each place in a table of sites under the kind that its row states."""
    for record in range(len(sites)):
        position = sites.spec["type"].choices.get(plain(sites.columns["type"].text(record)))
        if position is not None:
            kind = list(NODE_KINDS)[int(position)]
            known.setdefault(kind, set()).add(fold_label(sites.columns["site"].text(record)))


def _places_except(known: Labels, excluded_kind: str) -> set[str]:
    return {label for kind in NODE_KINDS if kind != excluded_kind for label in known.get(kind, ())}


def needed_tables(filled: Set[str], present: Set[str]) -> list[str]:
    """Return the tables that must have rows, given those that have rows (`filled`) and those that exist (`present`)."""
    if "sites" in filled:
        return ["demand"]
    needed = []
    has_other_sources = filled & {"suppliers", "warehouses"}  # with no plants, the warehouses are the sources
    if filled & {"inbound", "direct"} or not has_other_sources:
        needed.append("plants")
    needed.append("demand")
    if filled & {"inbound", "outbound"} and "warehouses" not in present:
        needed.append("warehouses")
    return needed
