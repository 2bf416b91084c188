"""The tables of an instance, laid out, from wherever they are."""

import logging
from collections.abc import Collection, Mapping, Set
from pathlib import Path

from fuzzygen.network.input import labels, suspects
from fuzzygen.network.input.schema import TABLES
from fuzzygen.network.kinds import NODE_KINDS
from fuzzygen.support.findings import Findings
from fuzzygen.support.limits import Limits
from fuzzygen.support.wording import folded
from fuzzygen.tables.headings import heading_row
from fuzzygen.tables.layout import lay_out
from fuzzygen.tables.sources import find_grids
from fuzzygen.tables.table import Table
from fuzzygen.tables.vocabulary import plain

DECLARES = {
    **{f"{kind}s": [kind] for kind in NODE_KINDS},
    "sites": [],
    "recipes": [],
    "periods": ["period"],
    "demand": ["customer", "period"],
}

_log = logging.getLogger(__name__)


def _are_enough(names: Collection[str]) -> bool:
    has_lanes = any(name in names for name in ("inbound", "outbound", "direct", "lanes", "settings"))
    return has_lanes and set(_needed(set(names), set(names))) <= set(names)


def _needed(filled: Set[str], present: Set[str]) -> list[str]:
    """With no plants and no suppliers, the warehouses are the sources."""
    if "sites" in filled:
        return ["demand"]
    needs_plants = filled & {"inbound", "direct"} or not filled & {"suppliers", "warehouses"}
    needs_warehouses = filled & {"inbound", "outbound"} and "warehouses" not in present
    needs = {"plants": needs_plants, "demand": True, "warehouses": needs_warehouses}
    return [name for name, is_needed in needs.items() if is_needed]


def find_tables(path: Path | Mapping[str, object], limits: Limits, findings: Findings) -> tuple[list[Table], set[str]]:
    """The tables that could be laid out, and the names of those that could not."""
    grids = find_grids(path, TABLES, _are_enough, limits, findings)
    tables: dict[str, Table] = {}
    unreadable: set[str] = set()
    known: dict[str, set[str]] = {}
    for spec in (spec for spec in TABLES if spec.name in grids):
        grid = grids.pop(spec.name)
        if grid and spec.advanced and grid.rows and heading_row(grid, spec, known) is None:
            message = f"{grid.source.name} has none of the headings of our {spec.name} table, and is not used."
            findings.warnings.add(grid.source.name, "foreign table", message)
        elif table := grid and lay_out(grid, spec, known, findings):
            tables[spec.name] = table
            _log.debug("%s: %d rows from %s", spec.name, len(table), table.source.name)
            suspects.warn_if_blank(table, findings)
            learn(known, table)
        else:
            unreadable.add(spec.name)
    filled = {name for name, table in tables.items() if len(table)} | unreadable
    for name in (name for name in _needed(filled, tables.keys()) if name not in filled):
        unreadable.add(name)
        if source := name in tables and tables.pop(name).source.name:
            findings.errors.add(source, "empty", f"{source} has no rows. Add at least one.")
        else:
            findings.errors.add("", "missing table", _missing(path, name))
    return list(tables.values()), unreadable


def learn(known: dict[str, set[str]], table: Table) -> None:
    """Note the labels that a table declares, by which a later one may be known for a matrix."""
    for kind in (kind for kind in DECLARES.get(table.spec.name, ()) if kind in table.columns and len(table)):
        known.setdefault(kind, set()).update(labels.spellings(kind, [table]))
        known[kind].update(map(folded, table.aliases[kind].texts) if kind in table.aliases else ())
    if table.spec.name == "sites":
        kinds, types = table.spec["type"].choices, table.columns["type"]
        for record in (record for record in range(len(table)) if plain(types.text(record)) in kinds):
            kind = list(NODE_KINDS)[int(kinds[plain(types.text(record))])]
            known.setdefault(kind, set()).add(folded(table.columns["site"].text(record)))
    for end, never in ("from", "customer"), ("to", "supplier"):
        known[end] = {label for kind in NODE_KINDS if kind != never for label in known.get(kind, ())}


def _missing(path: Path | Mapping[str, object], name: str) -> str:
    subject, cure = "The dict", f'Add "{name}" to it'
    if isinstance(path, Path):
        subject, cure = str(path), f"Add {name}.csv" if path.is_dir() else "Add a sheet of that name"
    return (
        f"{subject} has no {name} table. {cure}; `fuzzygen init` writes an example, "
        "and `fuzzygen import` maps files of other shapes."
    )
