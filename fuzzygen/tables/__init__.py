"""Turns CSV files, workbooks and data frames into tables whose every cell remembers where it came from.

A table passes through these forms:

1. A `Grid` is the bare cells of a file or a sheet. `formats/` reads it, and `discovery/` splits it into its tables.
2. A `Sheet` is the rows below the headings. `layout/` decides which column is which field, and which rows are data.
3. A `Table` has a column for each field of its `TableSpec`, and a record for each row that counts.
4. `ValueReader` reads a column of a table as checked numbers.

The layers above supply the `TableSpec`s. What this package knows of them by name is in `domain.py` and `words.toml`.
"""
