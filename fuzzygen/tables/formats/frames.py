"""Tables in memory to grids: a data frame of any library that narwhals knows, or a list of dicts."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from fuzzygen.support.errors import InputError
from fuzzygen.tables.cells.grid import Grid, Source
from fuzzygen.tables.formats.python_values import cell_from


def grid_of(name: str, table: object) -> Grid:
    if (
        isinstance(table, Sequence)
        and not isinstance(table, str | bytes)
        and all(isinstance(row, Mapping) for row in table)
    ):
        headings = list(dict.fromkeys(key for row in table for key in row))
        columns, how = [[row.get(key) for row in table] for key in headings], "a list of dicts"
    else:
        frame = _frame(name, table)
        headings, how = frame.columns, f"a {frame.implementation} frame"
        columns = [_values(series) for series in frame.iter_columns()]
    rows = zip(*(map(cell_from, column) for column in columns), strict=True)
    return Grid(Source(name, how, in_memory=True), [[cell_from(heading) for heading in headings], *rows])


def library_of(tables: Mapping[str, object]) -> str | None:
    """The library of the first frame."""
    import narwhals

    frames = (
        narwhals.from_native(table, pass_through=True) for table in tables.values() if not isinstance(table, Sequence)
    )
    return next((str(frame.implementation) for frame in frames if hasattr(frame, "implementation")), None)


def _frame(name: str, table: Any) -> Any:
    import narwhals

    # pandas keeps labels in an index, if it has a name or holds text; any other only numbers the rows.
    if narwhals.dependencies.is_pandas_like_dataframe(table):
        is_named = any(level is not None for level in table.index.names)
        if is_named or _holds_text(table.index):
            table = table.reset_index(names=None if is_named else "", drop=set(table.index.names) <= set(table.columns))
    try:
        frame = narwhals.from_native(table)
    except (TypeError, ValueError) as error:
        cure = (
            "Give each column a name of its own."
            if isinstance(error, ValueError)
            else "Give a data frame, or a list of dicts."
        )
        raise InputError(f"The table {name} is a {type(table).__name__} that cannot be read. {cure}") from error
    return frame.collect() if isinstance(frame, narwhals.LazyFrame) else frame


def _holds_text(index: Any) -> bool:
    """Whether every entry that is not blank is a text. The index may be categorical."""
    if index.dtype.kind in "iufbmM":
        return False
    labels = [label for label in index if cell_from(label) != ""]
    return bool(labels) and all(isinstance(label, str | bytes) for label in labels)


def _values(series: Any) -> list[Any]:
    import narwhals

    values: list[Any] = series.to_list()
    if series.dtype == narwhals.Float32:
        # The list holds them as doubles, which hides how few of their digits count.
        return [np.float32(value) if isinstance(value, float) else value for value in values]
    return values
