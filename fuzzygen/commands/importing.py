"""`import`: draft a mapping for files of any shape, or write the clean tables that one gives."""

import re
from collections.abc import Sequence
from pathlib import Path

from fuzzygen.network.input.load import load
from fuzzygen.network.input.mapping.apply import mapped_tables
from fuzzygen.network.input.mapping.blocks import blocks_of
from fuzzygen.network.input.mapping.draft import Drafter
from fuzzygen.network.input.mapping.files import sheets_of
from fuzzygen.network.input.mapping.writing import as_toml
from fuzzygen.network.input.schema import TABLES
from fuzzygen.support.disk import csv_text, write_text
from fuzzygen.support.drafts import remove_dead_drafts
from fuzzygen.support.errors import InputError
from fuzzygen.support.findings import Findings
from fuzzygen.support.limits import Limits
from fuzzygen.tables.sources import DELIMITED
from fuzzygen.tables.spec import Field
from fuzzygen.tables.table import Table
from fuzzygen.tables.workbook import SUFFIXES


def draft_mapping(given: Sequence[Path], to: Path, limits: Limits) -> int:
    """Returns how many questions it has. A folder stands for its CSV files and workbooks."""
    if to.suffix.lower() != ".toml":
        raise InputError(f"--to {to} must end in .toml.")
    remove_dead_drafts(to.parent, lambda name: name == to.name)
    if to.exists():
        raise InputError(f"{to} already exists, and import never overwrites. Choose a new name.")
    files = [
        file
        for path in given
        for file in (sorted(path.iterdir()) if path.is_dir() else [path])
        if file is path or (file.suffix.lower() in (*DELIMITED, *SUFFIXES) and not file.name.startswith((".", "~$")))
    ]
    sheets = [(file, name, grid) for file in dict.fromkeys(files) for name, grid in sheets_of(file, limits).items()]
    blocks = [block for sheet in sheets if not sheet[2].source.marks.hidden for block in blocks_of(*sheet)]
    text = as_toml(Drafter(blocks), to.parent)
    write_text(to, text)
    return len(re.findall(r"^question = ", text, re.MULTILINE))


def write_tables(mapping: Path, folder: Path, limits: Limits) -> Sequence[str]:
    """Returns the warnings about the data."""
    file_names = {f"{spec.name}.csv" for spec in TABLES}
    remove_dead_drafts(folder, lambda name: name in file_names)
    if folder.exists() and not (folder.is_dir() and not any(folder.iterdir())):
        raise InputError(f"{folder} already exists, and import never overwrites. Choose a new name for --tables.")
    warnings, tables = load(mapping, {}, limits).warnings, mapped_tables(mapping, limits, Findings())
    for spec in TABLES:
        own = [table for table in tables if table.spec is spec and len(table)]
        if fields := [field for field in spec.fields if any(field.name in table.columns for table in own)]:
            rows = [[_cell(table, field, record) for field in fields] for table in own for record in range(len(table))]
            write_text(folder / f"{spec.name}.csv", "\ufeff" + csv_text([[field.name for field in fields], *rows]))
    return warnings


def _cell(table: Table, field: Field, record: int) -> str:
    """What another source gives and this one lacks is spelt out."""
    if field.name in table.columns:
        return table.columns[field.name].text(record)
    if field.kind == "label":
        return "" if field.name == "mode" else "*"
    return "" if field.blank_ok else "unlimited" if field.unlimited_ok else "0"
