"""Applies an entry's `split`, `rename` and `dates` to a table's labels."""

import numpy as np

from fuzzygen.network.input.mapping.document import Entry
from fuzzygen.support.findings import Findings
from fuzzygen.support.wording import fold_label
from fuzzygen.tables.cells.grid import cell_of
from fuzzygen.tables.dates import ask_for_span, group_dates
from fuzzygen.tables.table import Table


def relabel(entry: Entry, table: Table, span: str, findings: Findings) -> bool:
    """Change the table's labels. Return whether an answer grouped its dates, so that its rows must be added up."""
    needed = [*entry.split, *entry.rename]
    if entry.dates or entry.quantiles:
        needed.append("period")
    for name in needed:
        if name not in table.columns:
            raise entry.error(f"{table.source.name} gives no {name}. Name it in columns.")
    for name, separator in entry.split.items():
        _split(table, name, separator)
    for name, renames in entry.rename.items():
        new_labels = {fold_label(old): cell_of(label) for old, label in renames.items()}
        column = table.columns[name]
        cells = [new_labels.get(fold_label(text), cell) for text, cell in zip(column.texts, column.cells, strict=True)]
        table.columns[name] = column.renamed(cells)
    span = entry.dates or span
    if not span and entry.spec.name == "demand" and "period" in table.columns:
        span = ask_for_span(table, findings)
    if span:
        group_dates(table, span, entry.day_first, findings)
    return bool(span) and not entry.dates


def _split(table: Table, name: str, separator: str) -> None:
    """Repeat each record once for each of the labels that its cell lists."""
    column = table.columns[name]
    parts_of_cell = []
    for text in column.texts:
        parts_of_cell.append([part.strip() for part in text.split(separator) if part.strip()])
    parts_of_record = [parts_of_cell[code] for code in column.codes.tolist()]
    table.aliases = {}
    table.take(np.repeat(np.arange(len(table)), [len(parts) for parts in parts_of_record]))
    table.columns[name] = table.columns[name].with_cells(part for parts in parts_of_record for part in parts)
