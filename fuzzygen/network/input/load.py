"""A folder or workbook to a checked instance."""

import logging
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from fuzzygen.network.data import Network
from fuzzygen.network.input import labels, suspects
from fuzzygen.network.input.assemble import Assembler
from fuzzygen.network.input.made_lanes import with_settings
from fuzzygen.network.input.schema import TABLES
from fuzzygen.network.input.settings import checked_settings
from fuzzygen.support.findings import Findings
from fuzzygen.support.limits import Limits
from fuzzygen.tables.layout import lay_out
from fuzzygen.tables.sources import find_grids
from fuzzygen.tables.table import Table
from fuzzygen.tables.values import Values

_DECLARES = {
    "plants": ["plant"],
    "warehouses": ["warehouse"],
    "periods": ["period"],
    "demand": ["customer", "period"],
    "customers": ["customer"],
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


def load(path: Path | Mapping[str, object], overrides: Mapping[str, float | str], limits: Limits) -> Loaded:
    findings, settings = Findings(), checked_settings(overrides)
    tables, unreadable = _tables(path, limits, findings)
    values = Values(tables.values(), findings)
    if unreadable & _DECLARES.keys():
        # With the labels unknown, only the numbers can be checked.
        for table in tables.values():
            for name in table.columns.keys() & {field.name for field in table.spec.fields if field.kind == "number"}:
                values.read(table, name)
        findings.raise_errors()
    instance = Assembler(tables, values, limits, findings).network()
    findings.raise_errors()
    instance = with_settings(instance, settings, limits)
    limits.check_columns(
        path.name if isinstance(path, Path) else "The tables",
        (sum(map(len, instance.lanes.values())) + instance.initial_stock.size) * len(instance.periods),
    )
    suspects.warn_of_network(instance, findings)
    readings = [Reading(name, t.source.name, len(t), (t.source.how, *t.notes)) for name, t in tables.items()]
    return Loaded(instance, tuple(readings), tuple(findings.warnings.lines()))


def _tables(path: Path | Mapping[str, object], limits: Limits, findings: Findings) -> tuple[dict[str, Table], set[str]]:
    """The tables that could be laid out, and the names of those that could not."""
    grids = find_grids(path, TABLES, limits, findings)
    needed = ["plants", "demand"] + (["warehouses"] if grids.keys() & {"inbound", "outbound"} else [])
    tables: dict[str, Table] = {}
    unreadable = set()
    known: dict[str, set[str]] = {}
    for spec in TABLES:
        present, grid = spec.name in grids, grids.pop(spec.name, None)
        table = grid and lay_out(grid, spec, known, findings)
        if table and (len(table) or spec.name not in needed[:2]):
            tables[spec.name] = table
            _log.debug("%s: %d rows from %s", spec.name, len(table), table.source.name)
            suspects.warn_if_blank(table, findings)
            for kind in _DECLARES.get(spec.name, ()):
                known.setdefault(kind, set()).update(labels.spellings(kind, [table]))
        elif present or spec.name in needed:
            unreadable.add(spec.name)
            if table:
                findings.errors.add(table.source.name, "empty", f"{table.source.name} has no rows. Add at least one.")
            elif not present:
                subject, cure = "The dict", f'Add "{spec.name}" to it'
                if isinstance(path, Path):
                    subject, cure = str(path), f"Add {spec.name}.csv" if path.is_dir() else "Add a sheet of that name"
                message = f"{subject} has no {spec.name} table. {cure}; `fuzzygen init` writes an example."
                findings.errors.add("", "missing table", message)
    return tables, unreadable
