"""A folder or workbook to a checked instance."""

import logging
from collections.abc import Mapping, Sequence, Set
from dataclasses import dataclass
from pathlib import Path

from fuzzygen.network.data import Network
from fuzzygen.network.input import labels, suspects
from fuzzygen.network.input.assemble import assemble
from fuzzygen.network.input.complete import check_whole, with_settings
from fuzzygen.network.input.reader import Reader
from fuzzygen.network.input.schema import TABLES
from fuzzygen.network.input.settings import checked_settings
from fuzzygen.network.kinds import NODE_KINDS
from fuzzygen.support.findings import Findings
from fuzzygen.support.limits import Limits
from fuzzygen.support.wording import folded
from fuzzygen.tables.layout import has_headings, lay_out
from fuzzygen.tables.sources import find_grids
from fuzzygen.tables.spec import plain
from fuzzygen.tables.table import Table
from fuzzygen.tables.values import Values

_DECLARES = {
    **{f"{kind}s": [kind] for kind in NODE_KINDS},
    "sites": [],
    "recipes": [],
    "periods": ["period"],
    "demand": ["customer", "period"],
}

_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Reading:
    """How one table was read."""

    table: str
    source: str
    records: int
    notes: tuple[str, ...]


@dataclass(frozen=True)
class Loaded:
    instance: Network
    readings: tuple[Reading, ...]
    warnings: tuple[str, ...]


def load(
    path: Path | Mapping[str, object], overrides: Mapping[str, float | str], limits: Limits, added: Sequence[Table] = ()
) -> Loaded:
    """`added` are further rows for any of the tables."""
    findings, settings = Findings(), checked_settings(overrides)
    tables, unreadable = _tables(path, limits, findings)
    values = Values([*tables.values(), *added], findings)
    if unreadable & _DECLARES.keys():
        # With the labels unknown, only the numbers can be checked.
        for table in tables.values():
            for field in table.spec.fields:
                if field.kind == "number" and field.unless not in table.columns:
                    values.read(table, field.name)
        findings.raise_errors()
    reader = Reader([*tables.values(), *added], values, limits, findings)
    instance = assemble(reader)
    findings.raise_errors()
    instance = with_settings(instance, settings, limits)
    check_whole(instance)
    limits.check_columns(
        path.name if isinstance(path, Path) else "The tables",
        (sum(map(len, instance.lanes.values())) + instance.initial_stock.size) * len(instance.periods),
    )
    suspects.warn_of_network(instance, findings)
    suspects.warn_of_idle_data(instance, {name for table in tables.values() for name in table.columns}, findings)
    readings = [Reading(name, t.source.name, len(t), (t.source.how, *t.notes)) for name, t in tables.items()]
    return Loaded(instance, tuple(readings), tuple(findings.warnings.lines()))


def _needed(filled: Set[str], present: Set[str]) -> list[str]:
    """With no plants and no suppliers, the warehouses are the sources."""
    if "sites" in filled:
        return ["demand"]
    needs_plants = filled & {"inbound", "direct"} or not filled & {"suppliers", "warehouses"}
    needs_warehouses = filled & {"inbound", "outbound"} and "warehouses" not in present
    needs = {"plants": needs_plants, "demand": True, "warehouses": needs_warehouses}
    return [name for name, is_needed in needs.items() if is_needed]


def _tables(path: Path | Mapping[str, object], limits: Limits, findings: Findings) -> tuple[dict[str, Table], set[str]]:
    """The tables that could be laid out, and the names of those that could not."""
    grids = find_grids(path, TABLES, limits, findings)
    tables: dict[str, Table] = {}
    unreadable: set[str] = set()
    known: dict[str, set[str]] = {}
    for spec in (spec for spec in TABLES if spec.name in grids):
        grid = grids.pop(spec.name)
        if grid and spec.advanced and grid.rows and not has_headings(grid, spec, known):
            message = f"{grid.source.name} has none of the headings of our {spec.name} table, and is not used."
            findings.warnings.add(grid.source.name, "foreign table", message)
        elif table := grid and lay_out(grid, spec, known, findings):
            tables[spec.name] = table
            _log.debug("%s: %d rows from %s", spec.name, len(table), table.source.name)
            suspects.warn_if_blank(table, findings)
            _learn(known, table)
        else:
            unreadable.add(spec.name)
    filled = {name for name, table in tables.items() if len(table)} | unreadable
    for name in (name for name in _needed(filled, tables.keys()) if name not in filled):
        unreadable.add(name)
        if source := name in tables and tables.pop(name).source.name:
            findings.errors.add(source, "empty", f"{source} has no rows. Add at least one.")
        else:
            findings.errors.add("", "missing table", _missing(path, name))
    return tables, unreadable


def _learn(known: dict[str, set[str]], table: Table) -> None:
    """Note the labels that a table declares, by which a later one may be known for a matrix."""
    for kind in _DECLARES.get(table.spec.name, ()):
        known.setdefault(kind, set()).update(labels.spellings(kind, [table]))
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
    return f"{subject} has no {name} table. {cure}; `fuzzygen init` writes an example."
