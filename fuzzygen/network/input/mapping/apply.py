"""A mapping and its files to the tables."""

import math
from pathlib import Path

from fuzzygen.network.input.finding import learn
from fuzzygen.network.input.mapping.document import Entry, Scalar, read_document
from fuzzygen.network.input.mapping.extract import extract
from fuzzygen.network.input.mapping.files import Files
from fuzzygen.network.input.mapping.records import Record, as_table, combined, join, records_of
from fuzzygen.network.input.schema import TABLE, TABLES
from fuzzygen.support.errors import InputError
from fuzzygen.support.findings import Findings
from fuzzygen.support.limits import Limits
from fuzzygen.support.wording import quoted
from fuzzygen.tables import units
from fuzzygen.tables.grid import Source, cell_of
from fuzzygen.tables.table import Column, Table
from fuzzygen.tables.values import Values


def is_mapping(source: object) -> bool:
    return isinstance(source, Path) and source.suffix.lower() == ".toml" and not source.is_dir()


def mapped_tables(path: Path, limits: Limits, findings: Findings) -> list[Table]:
    entries, settings = read_document(path, limits, findings)
    files, known, raw = Files(path.parent, limits, findings), dict[str, set[str]](), dict[Entry, list[Table]]()
    for entry in sorted(entries, key=lambda entry: TABLES.index(entry.spec)):
        for file in files.paths(entry) if entry.source else [None]:
            if table := extract(entry, files.block(entry, file) if file else None, known, findings):
                _set_factors(entry, table, files, file)
                raw.setdefault(entry, []).append(table)
                learn(known, table)
    findings.raise_errors()
    files.account()
    values, tables = Values([table for own in raw.values() for table in own], findings), []
    for spec in TABLES:
        records: list[Record] = []
        for entry in (entry for entry in raw if entry.spec is spec):
            new = [record for table in raw[entry] for record in records_of(table, values, findings)]
            records = join(entry, records, combined(entry, new), findings)
        for entry in (entry for entry in raw if entry.spec is spec):
            tables += [
                _whole(entry, as_table(table, [one for one in records if one.table is table])) for table in raw[entry]
            ]
    findings.raise_errors()
    for needed in ("demand",), ("sites", "suppliers", "plants", "warehouses"):
        if not any(table.spec.name in needed and len(table) for table in tables):
            raise InputError(f"{path.name} gives no {needed[-2:][0]}. Add a source for it, under [[{needed[-2:][0]}]].")
    return [*tables, _settings(path, settings)] if settings else tables


def _set_factors(entry: Entry, table: Table, files: Files, file: Path | None) -> None:
    for name, given in entry.factors.items():
        factor = math.prod(files.factor(entry, file, one) for one in (given if isinstance(given, list) else [given]))
        if not 0 <= factor < math.inf:
            raise entry.error(f"the factor for {name} is {factor}. Write a number, 0 or more.")
        table.factors[name] = factor
    for name, heading in table.headings.items():
        unit = units.read(heading)
        is_scaled = "scale" in unit.above | unit.below or unit.load or unit.above.get("length", 1) != 1
        if table.spec[name].kind == "number" and is_scaled and name not in entry.factors:
            message = f"{entry.where}: {quoted(heading)} has a unit, but {name} has no factor, so it is used as typed."
            files.findings.warnings.add(entry.where, "unit", f"{message} Add one to factors, if only 1.")


def _whole(entry: Entry, table: Table) -> Table:
    if not len(table):
        table.notes.append("joined to the rows above" if not entry.adds else "added to the rows above")
        table.columns = {}
    for field in entry.spec.fields if len(table) else ():
        if field.required and not table.columns.keys() & {field.name, field.unless}:
            raise entry.error(f"{entry.spec.name} needs a {field.name}. Name it in columns, or give it in constants.")
    return table


def _settings(path: Path, settings: dict[str, Scalar]) -> Table:
    columns = {"setting": Column.of(list(settings), 0, 0), "value": Column.of([*map(cell_of, settings.values())], 0, 1)}
    return Table(TABLE["settings"], Source(path.name, "settings", ",", [_line_of(path, "[settings]")]), columns)


def _line_of(path: Path, start: str) -> int:
    lines = path.read_text(encoding="utf-8", errors="replace").splitlines()
    return next((number for number, line in enumerate(lines, 1) if line.strip().startswith(start)), 1)
