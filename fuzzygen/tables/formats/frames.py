"""Reads a table in memory as a grid. It may be a list of dicts, or a data frame of any library that narwhals knows."""

from collections.abc import Mapping, Sequence
from typing import Any, TypeGuard

import numpy as np

from fuzzygen.support.errors import InputError
from fuzzygen.tables.cells.grid import Grid, Source
from fuzzygen.tables.formats.python_values import cell_from

_KINDS_WITHOUT_TEXT = "iufbmM"  # NumPy's letters for numbers, truth values and times


def grid_of(name: str, table: object) -> Grid:
    """Return the cells of a frame or a list of dicts, with the headings in the first row."""
    if _is_list_of_dicts(table):
        how = "a list of dicts"
        headings = list(dict.fromkeys(key for row in table for key in row))
        columns = [_values_under(heading, table) for heading in headings]
    else:
        frame = _eager_frame(name, table)
        how = f"a {frame.implementation} frame"
        headings = frame.columns
        columns = [_values_in(series) for series in frame.iter_columns()]
    heading_row = [cell_from(heading) for heading in headings]
    rows = zip(*(map(cell_from, column) for column in columns), strict=True)
    return Grid(Source(name, how, in_memory=True), [heading_row, *rows])


def library_of(tables: Mapping[str, object]) -> str | None:
    """Return the name of the library of the first frame among some tables, or None if there is no frame."""
    import narwhals

    for table in tables.values():
        if not isinstance(table, Sequence):
            frame = narwhals.from_native(table, pass_through=True)
            if hasattr(frame, "implementation"):
                return str(frame.implementation)
    return None


def _is_list_of_dicts(table: object) -> TypeGuard[Sequence[Mapping[Any, Any]]]:
    if not isinstance(table, Sequence) or isinstance(table, str | bytes):
        return False
    return all(isinstance(row, Mapping) for row in table)


def _values_under(heading: object, rows: Sequence[Mapping[Any, Any]]) -> list[Any]:
    return [row.get(heading) for row in rows]


def _eager_frame(name: str, table: Any) -> Any:
    """Return a table as a narwhals frame whose values have been computed."""
    import narwhals

    if narwhals.dependencies.is_pandas_like_dataframe(table):
        table = _with_index_as_columns(table)
    try:
        frame = narwhals.from_native(table)
    except (TypeError, ValueError) as error:
        if isinstance(error, ValueError):
            cure = "Give each column a name of its own."
        else:
            cure = "Give a data frame, or a list of dicts."
        raise InputError(f"The table {name} is a {type(table).__name__} that cannot be read. {cure}") from error
    return frame.collect() if isinstance(frame, narwhals.LazyFrame) else frame


def _with_index_as_columns(table: Any) -> Any:
    """Return a pandas frame with the labels of its index as columns.

    An index holds labels if it has a name or holds text. Any other only numbers the rows.
    """
    is_named = any(level is not None for level in table.index.names)
    if not is_named and not _holds_text(table.index):
        return table
    is_in_columns_already = set(table.index.names) <= set(table.columns)
    return table.reset_index(names=None if is_named else "", drop=is_in_columns_already)


def _holds_text(index: Any) -> bool:
    """Return whether every entry that is not blank is a text. The index may be categorical."""
    if index.dtype.kind in _KINDS_WITHOUT_TEXT:
        return False
    labels = [label for label in index if cell_from(label) != ""]
    return bool(labels) and all(isinstance(label, str | bytes) for label in labels)


def _values_in(series: Any) -> list[Any]:
    import narwhals

    values: list[Any] = series.to_list()
    if series.dtype == narwhals.Float32:
        # The list holds them as doubles, which hides how few of their digits count.
        return [np.float32(value) if isinstance(value, float) else value for value in values]
    return values
